/* slg program: publishes programs, and looks after them. */
#include <stdint.h>
#include <stdlib.h>

#include "command/commands.h"
#include "command/figures.h"
#include "command/files.h"
#include "command/gather.h"
#include "command/load.h"

/* For what a message holds besides the program. */
#define ENVELOPE_BYTES 160
#define PIECE_BYTES_MAX ((size_t)4 << 20)

static void add_terms(struct bytes *members, const char *name, struct texts terms)
{
    bytes_add_format(members, ",\"%s\":[", name);
    for (size_t i = 0; i < terms.count; i++) {
        bytes_add(members, span_of(i == 0 ? "{\"text\":" : ",{\"text\":"));
        json_add_string(members, span_of(terms.items[i]));
        bytes_add(members, span_of("}"));
    }
    bytes_add(members, span_of("]"));
}

/* Leaves the upload's id, as a member, in `members`. Quoting a piece at most doubles it. */
static bool upload(struct remote *remote, struct span text, size_t message_bytes, struct bytes *members)
{
    size_t most = (message_bytes - ENVELOPE_BYTES) / 2;
    most = most < PIECE_BYTES_MAX ? most : PIECE_BYTES_MAX;
    for (struct span piece; text.length > 0;
         text = (struct span){text.start + piece.length, text.length - piece.length}) {
        piece = (struct span){text.start, text.length < most ? text.length : most};
        while (piece.length < text.length && (text.start[piece.length] & 0xC0) == 0x80)
            piece.length--; /* to the start of a character */
        bytes_add(members, span_of(members->length > 0 ? ",\"text\":" : "\"text\":"));
        json_add_string(members, piece);
        if (!remote_call(remote, "program.upload", checked_text(members)))
            return false;
        members->length = 0;
        bytes_add(members, span_of("\"upload\":"));
        bytes_add(members, scan_member(remote->reply, "upload"));
    }
    return true;
}

/* `change` is a JSON object. */
static bool send_change(struct remote *remote, const char *method, const struct options *options,
                        struct span change)
{
    if (!remote_call(remote, "server.info", ""))
        return false;
    size_t message_bytes =
        (size_t)json_number(scan_member(scan_member(remote->reply, "limits"), "message_bytes"));
    struct bytes members = {0};
    bool is_sent = change.length + 2 * strlen(options->arguments[1]) + ENVELOPE_BYTES <= message_bytes
                       ? bytes_add(&members, (struct span){change.start + 1, change.length - 2})
                       : upload(remote, change, message_bytes, &members);
    bytes_add(&members, span_of(",\"name\":"));
    json_add_string(&members, span_of(options->arguments[1]));
    if (options->if_version)
        bytes_add_format(&members, ",\"if_version\":%zu", options->if_version - 1);
    is_sent = is_sent && remote_call(remote, method, checked_text(&members));
    bytes_free(&members);
    return is_sent;
}

static void print_version(const struct remote *remote, const struct options *options)
{
    if (options->json) {
        printf("%.*s\n", (int)remote->reply.length, remote->reply.start);
        return;
    }
    printf("%s is at version %.0f", options->arguments[1],
           json_number(scan_member(remote->reply, "version")));
    if (options->added.count + options->removed.count > 0)
        printf(": %s added, %.0f removed",
               figure_count(json_number(scan_member(remote->reply, "added")), "fact").text,
               json_number(scan_member(remote->reply, "removed")));
    putchar('\n');
}

/* Returns false after reporting a file that cannot be read. */
static bool propose_version(struct remote *remote, const struct options *options,
                            const struct sources *sources, bool is_update)
{
    struct bytes change = {0};
    bytes_add(&change, span_of("{"));
    add_sources_member(&change, sources);
    bool is_read = add_files_member(&change, options);
    if (is_update) {
        add_terms(&change, "add", options->added);
        add_terms(&change, "remove", options->removed);
    }
    bytes_add(&change, span_of("}"));
    if (is_read)
        send_change(remote, is_update ? "program.update" : "program.publish", options,
                    span_of(checked_text(&change)));
    bytes_free(&change);
    return is_read;
}

/* An update that has taken effect is not made again, since its facts would then be added twice. */
static enum exit_status make_version(struct remote *remote, const struct options *options, bool is_update)
{
    struct sources sources = {options->encoding};
    struct options attempt = *options;
    bool is_read =
        gather_sources(&sources, options, 2) && propose_version(remote, options, &sources, is_update);
    while (is_read && !(is_update && remote->code == SLG_OK) && serve_sought(remote, &sources)) {
        attempt.if_version += attempt.if_version > 0 && remote->code == SLG_OK;
        is_read = propose_version(remote, &attempt, &sources, is_update);
    }
    enum exit_status status =
        is_read ? report_load(remote, &sources, options->json ? stderr : stdout) : EXIT_BAD_INPUT;
    if (status == EXIT_OK)
        print_version(remote, options);
    sources_free(&sources);
    return status;
}

static enum exit_status run_publish(struct remote *remote, const struct options *options)
{
    return make_version(remote, options, false);
}

static enum exit_status run_update(struct remote *remote, const struct options *options)
{
    return make_version(remote, options, true);
}

static enum exit_status run_list(struct remote *remote, const struct options *options)
{
    static const struct report_column columns[] = {
        {"program", "name", CELL_TEXT},       {"version", "version", CELL_COUNT},
        {"oldest", "oldest", CELL_COUNT},     {"size", "bytes", CELL_BYTES},
        {"sessions", "sessions", CELL_COUNT}, {0},
    };
    if (!remote_call(remote, "program.list", ""))
        return remote_report(remote);
    if (options->json)
        printf("%.*s\n", (int)remote->reply.length, remote->reply.start);
    else
        print_report(stdout, scan_member(remote->reply, "programs"), columns);
    return EXIT_OK;
}

static enum exit_status run_drop(struct remote *remote, const struct options *options)
{
    struct bytes members = {0};
    bytes_add(&members, span_of("\"name\":"));
    json_add_string(&members, span_of(options->arguments[1]));
    if (options->before)
        bytes_add_format(&members, ",\"before\":%zu", options->before);
    bool is_dropped = remote_call(remote, "program.drop", checked_text(&members));
    bytes_free(&members);
    return is_dropped ? EXIT_OK : remote_report(remote);
}

static const struct action {
    const char *name, *arguments;
    size_t least, most; /* of its arguments */
    enum exit_status (*run)(struct remote *remote, const struct options *options);
} actions[] = {
    {"publish", "NAME FILE...", 1, SIZE_MAX, run_publish},
    {"update", "NAME [FILE]...", 1, SIZE_MAX, run_update},
    {"list", "no arguments", 0, 0, run_list},
    {"drop", "NAME", 1, 1, run_drop},
};

static bool check_usage(const struct action *action, const struct options *options)
{
    if (!action)
        return report_error("`slg program` must be followed by publish, update, list or drop");
    size_t count = options->argument_count - 1, terms = options->added.count + options->removed.count;
    bool makes_version = action->most == SIZE_MAX;
    if (count < action->least || count > action->most)
        return report_error("`slg program %s` takes %s", action->name, action->arguments);
    if (terms > 0 && action->run != run_update)
        return report_error("--add and --remove belong to `slg program update`");
    if (options->before && action->run != run_drop)
        return report_error("--before belongs to `slg program drop`");
    if (!makes_version && (options->facts_count || options->if_version))
        return report_error("--facts and --if-version belong to `slg program publish` and `update`");
    if (makes_version && count - 1 + options->facts_count + terms == 0)
        return report_error("`slg program %s` needs files or facts after the program's name", action->name);
    return true;
}

static enum exit_status run_program(const struct options *options)
{
    const struct action *action = NULL;
    for (size_t i = 0; i < COUNT_OF(actions) && options->argument_count > 0; i++)
        if (strcmp(actions[i].name, options->arguments[0]) == 0)
            action = &actions[i];
    if (!check_usage(action, options) || !action)
        return EXIT_BAD_INPUT;
    struct remote remote;
    enum exit_status status = remote_open(&remote, options);
    if (status == EXIT_OK)
        status = action->run(&remote, options);
    remote_close(&remote);
    return status;
}

const struct command program_command = {
    "program",
    "publish|update|list|drop [NAME] [FILE]... [OPTION]...",
    "Keep a program in the store, for sessions and jobs to share",
    "publish makes a version from the files alone. update makes one from the latest: a file or a --facts\n"
    "predicate replaces the one of its name, and then facts are removed and added.\n"
    "Exit status: 0 done, 2 a mistake in usage or in loading, 3 any other error.\n"
    "\n"
    "Examples:\n"
    "  slg program publish roads path.pl --facts edge=edges.csv\n"
    "  slg program update roads --add 'edge(a, b)' --remove 'edge(c, _)'\n"
    "  slg query --program roads -g 'path(a, To)'\n",
    OPTIONS_JSON | OPTIONS_FILES | OPTIONS_FACTS | OPTIONS_VERSIONS | OPTIONS_DB | OPTIONS_CONNECTION,
    run_program,
};
