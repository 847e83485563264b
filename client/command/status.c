/* slg status: what a running daemon is, and its sessions. */
#include <stdlib.h>

#include "command/commands.h"
#include "command/figures.h"
#include "command/remote.h"
#include "wire/address.h"

static const struct report_column session_columns[] = {
    {"session", "session", CELL_TEXT},
    {"state", "state", CELL_TEXT},
    {"age", "age_ms", CELL_MILLISECONDS},
    {"idle", "idle_ms", CELL_MILLISECONDS},
    {"memory", "memory_bytes", CELL_BYTES},
    {"tables", "tables", CELL_COUNT},
    {"answers", "answers", CELL_COUNT},
    {"queued", "queued", CELL_COUNT},
    {"kept", "keep", CELL_TEXT},
    {0},
};

static void print_status(const char *address, struct span info, struct span sessions)
{
    char *name = json_text(scan_member(info, "name"));
    char *version = json_text(scan_member(info, "version"));
    double count = 0;
    json_each (session, sessions)
        count++;
    printf("%s %s at %s: %s\n", name, version, address, figure_count(count, "session").text);
    print_report(stdout, sessions, session_columns);
    free(version);
    free(name);
}

static enum exit_status show_status(struct remote *remote, const struct options *options)
{
    if (!remote_call(remote, "server.info", ""))
        return remote_report(remote);
    char *info = checked(strdup(remote->reply.start));
    bool is_listed = remote_call(remote, "session.list", "");
    struct span sessions = scan_member(remote->reply, "sessions");
    if (is_listed && options->json)
        printf("{\"server\":%s,\"sessions\":%.*s}\n", info, (int)sessions.length, sessions.start);
    else if (is_listed)
        print_status(options->connect, span_of(info), sessions);
    free(info);
    return is_listed ? EXIT_OK : remote_report(remote);
}

static enum exit_status run_status(const struct options *given)
{
    if (given->argument_count > 0) {
        report_error("`slg status` takes no arguments; name the daemon with --connect %s",
                     given->arguments[0]);
        return EXIT_BAD_INPUT;
    }
    struct options options = *given;
    if (!options.connect)
        options.connect = ADDRESS_DEFAULT;
    struct remote remote;
    enum exit_status status = remote_open(&remote, &options);
    if (status == EXIT_OK)
        status = show_status(&remote, &options);
    remote_close(&remote);
    return status;
}

const struct command status_command = {
    "status",
    "[OPTION]...",
    "Show a running daemon's sessions",
    "Without --connect or SLG_CONNECT, it asks " ADDRESS_DEFAULT ".\n"
    "Only the sessions of the token's namespace are shown.\n"
    "Exit status: 0 the daemon answered, 2 a mistake in usage, 3 it did not.\n",
    OPTIONS_JSON | OPTIONS_CONNECTION,
    run_status,
};
