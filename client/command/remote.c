#include "command/remote.h"

#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "command/causes.h"
#include "input/text_file.h"

/* A daemon stops a session within a second of being asked. After this long, Ctrl-C gives up on it. */
#define PATIENCE_SECONDS 3

static struct slg *volatile interruptible;
static volatile sig_atomic_t interrupted;
static volatile double interrupted_at;

static void on_interrupt(int number)
{
    if (!interrupted) {
        interrupted_at = seconds_now();
    } else if (seconds_now() - interrupted_at > PATIENCE_SECONDS) {
        signal(number, SIG_DFL);
        raise(number);
    }
    interrupted = true;
    if (interruptible)
        slg_cancel(interruptible);
}

bool was_interrupted(void)
{
    return interrupted;
}

void forget_interrupt(void)
{
    interrupted = false;
}

/* The slgd beside slg was built with it. Failing that, the library looks on PATH. */
static void choose_daemon(struct slg *client)
{
    char *self = realpath("/proc/self/exe", NULL);
    if (!self)
        return;
    char *beside = format_text("%.*s/slgd", (int)(strrchr(self, '/') - self), self);
    if (access(beside, X_OK) == 0)
        slg_set(client, "daemon", beside);
    free(beside);
    free(self);
}

static bool choose_token(struct slg *client, const char *path)
{
    const char *inherited = getenv("SLG_TOKEN");
    char *text = path ? text_file_read(path, NULL) : checked(strdup(inherited ? inherited : ""));
    if (!text)
        return false;
    char *rest;
    const char *token = strtok_r(text, " \t\r\n", &rest);
    bool is_sound = token ? !strtok_r(NULL, " \t\r\n", &rest) : !path;
    if (is_sound)
        slg_set(client, "token", token);
    free(text);
    return is_sound || report_error("%s should hold one token and nothing else", path ? path : "SLG_TOKEN");
}

enum exit_status remote_open(struct remote *remote, const struct options *options)
{
    *remote = (struct remote){checked(slg_create())};
    if (!options->connect)
        choose_daemon(remote->client);
    else if (!choose_token(remote->client, options->token_file))
        return EXIT_BAD_INPUT;
    slg_set(remote->client, "db", options->db);
    if (options->wait) {
        char *cores = format_text("%ld", sysconf(_SC_NPROCESSORS_ONLN));
        slg_set(remote->client, "job_workers", cores);
        free(cores);
    }
    slg_set(remote->client, "ca_file", options->ca_file);
    remote->code = slg_connect(remote->client, options->connect);
    return remote->code == SLG_OK ? EXIT_OK : remote_report(remote);
}

static void close_session(struct remote *remote)
{
    if (remote->session)
        remote_call(remote, "session.close", "");
    free(remote->session);
    remote->session = NULL;
}

void remote_close(struct remote *remote)
{
    close_session(remote);
    interruptible = NULL;
    slg_destroy(remote->client);
    remote->client = NULL;
}

void add_session_members(struct bytes *members, const struct options *options)
{
    if (options->program) {
        bytes_add(members, span_of(",\"program\":"));
        json_add_string(members, span_of(options->program));
    }
    if (options->at_version)
        bytes_add_format(members, ",\"version\":%zu", options->at_version);
    if (options->memory_mb)
        bytes_add_format(members, ",\"memory_mb\":%zu", options->memory_mb);
    if (options->timeout > 0)
        bytes_add_format(members, ",\"timeout_ms\":%zu", whole_milliseconds(options->timeout));
}

enum exit_status remote_open_session(struct remote *remote, const struct options *options)
{
    close_session(remote);
    /* A table that comes from the store leaves nothing to trace or to measure. */
    bool is_observed = options->trace || options->profile || options->folded;
    struct bytes members = {0};
    bytes_add_format(&members, "\"persist\":\"%s\"",
                     options->persist ? options->persist
                     : is_observed    ? "off"
                                      : "readwrite");
    add_session_members(&members, options);
    bool opened = remote_call(remote, "session.open", checked_text(&members));
    bytes_free(&members);
    if (!opened)
        return remote_report(remote);
    struct span id = scan_member(remote->reply, "session");
    remote->session = format_text("%.*s", (int)id.length, id.start ? id.start : "");
    interruptible = remote->client;
    sigaction(SIGINT, &(struct sigaction){.sa_handler = on_interrupt, .sa_flags = SA_RESTART}, NULL);
    return EXIT_OK;
}

bool remote_call(struct remote *remote, const char *method, const char *members)
{
    struct bytes params = {0};
    bytes_add(&params, span_of("{"));
    if (remote->session)
        bytes_add_format(&params, "\"session\":%s%s", remote->session, *members ? "," : "");
    bytes_add(&params, span_of(members));
    bytes_add(&params, span_of("}"));
    const char *reply;
    remote->code = slg_call(remote->client, method, checked_text(&params), &reply);
    remote->reply = span_of(reply);
    bytes_free(&params);
    return remote->code == SLG_OK;
}

bool remote_was_stopped(const struct remote *remote)
{
    return remote->code == RPC_TIME_LIMIT || remote->code == RPC_CANCELLED || remote->code == RPC_SIZE_LIMIT;
}

enum exit_status remote_report(const struct remote *remote)
{
    const char *message = slg_message(remote->client);
    const char *advice = "";
    if (remote->code == RPC_NOT_AUTHORISED)
        advice = " (the token comes from SLG_TOKEN or --token-file)";
    else if (remote->code == SLG_CONNECTION_FAILED && strstr(message, "certificate"))
        advice = " (--ca-file names the certificates to trust)";
    report_error("%s%s", message, advice);
    show_causes(remote->reply);
    return remote->code == RPC_LOAD_ERROR || remote->code == SLG_MISUSE ? EXIT_BAD_INPUT : EXIT_ERROR;
}

char *json_quote(const char *text)
{
    return checked(slg_quote(text, strlen(text)));
}

char *json_text(struct span string)
{
    struct bytes text = {0};
    json_add_text(&text, string);
    return checked_text(&text);
}

void json_add_text(struct bytes *text, struct span string)
{
    if (scan_kind_of(string) == SCAN_STRING && bytes_reserve(text, string.length))
        text->length += scan_unquote(string, text->start + text->length);
    checked_text(text);
}

void json_add_string(struct bytes *json, struct span text)
{
    char *quoted = checked(slg_quote(text.start, text.length));
    bytes_add(json, span_of(quoted));
    free(quoted);
}

double json_number(struct span number)
{
    return scan_kind_of(number) == SCAN_NUMBER ? strtod(number.start, NULL) : 0;
}
