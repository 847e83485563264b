/* slg query and slg explain: they load, ask and print. */
#include <sys/stat.h>

#include "command/ask.h"
#include "command/commands.h"
#include "command/facts.h"
#include "command/files.h"
#include "command/load.h"
#include "command/watch.h"

static struct question question_of(const struct options *options)
{
    return (struct question){
        .goal = options->goal,
        .format = format_of(options),
        .is_bare = options->bare,
        .limit = options->limit,
        .timeout = options->timeout,
        .shows_profile = options->profile,
        .folded_path = options->folded,
        .shows_progress = !options->quiet,
        .shows_summary = !options->quiet,
        .shows_tables = options->stats,
    };
}

struct run {
    const struct options *options;
    struct sources *sources;
    struct remote remote;
};

/* Opens a session with all but the sources, in place of any earlier one. */
static enum exit_status start_session(struct run *run)
{
    enum exit_status status = remote_open_session(&run->remote, run->options);
    struct sent_files files = {0};
    if (status == EXIT_OK)
        status = files_send(&run->remote, run->options, &files, &(bool){false});
    sent_files_free(&files);
    return status == EXIT_OK ? facts_load(&run->remote, run->options, NULL) : status;
}

static enum exit_status start_trace(struct run *run)
{
    bool is_ready =
        !run->options->trace || remote_call(&run->remote, "query.run", "\"goal\":\"system:trace\"");
    return is_ready ? EXIT_OK : remote_report(&run->remote);
}

/* Not so a pipe, or standard input. */
static bool can_be_read_again(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && (S_ISREG(status.st_mode) || S_ISDIR(status.st_mode));
}

static bool can_start_over(const struct options *options)
{
    bool can = true;
    for (size_t i = 0; i < options->facts_count; i++)
        can &= can_be_read_again(options->facts[i].path);
    for (size_t i = 0; i < options->files.count; i++)
        can &= can_be_read_again(options->files.items[i]);
    return can;
}

/* The goal starts over in a new session, where nothing is left of its first attempt. */
static bool serve_afresh(void *context)
{
    struct run *run = context;
    if (!scan_member(run->remote.reply, "sought").start || !can_start_over(run->options) ||
        !serve_sought(&run->remote, run->sources))
        return false;
    if (start_session(run) == EXIT_OK) {
        send_with_sought(&run->remote, run->sources);
        start_trace(run);
    }
    return true;
}

static enum exit_status load_and_ask(const struct options *options, struct sources *sources,
                                     struct question question)
{
    struct run run = {options, sources};
    question.serve = serve_afresh;
    question.context = &run;
    enum exit_status status = remote_open(&run.remote, options);
    if (status == EXIT_OK)
        status = start_session(&run);
    if (status == EXIT_OK)
        status = load_sources(&run.remote, sources, output_stream(question.format));
    if (status == EXIT_OK)
        status = start_trace(&run);
    if (status == EXIT_OK)
        status = was_interrupted() ? EXIT_ERROR : ask(&run.remote, &question);
    remote_close(&run.remote);
    return status;
}

static enum exit_status read_and_ask(const struct options *options, struct question question)
{
    struct sources sources = {options->encoding};
    bool is_read = true;
    for (size_t i = 0; i < options->argument_count; i++)
        is_read &= sources_add_file(&sources, options->arguments[i]);
    enum exit_status status = is_read ? load_and_ask(options, &sources, question) : EXIT_BAD_INPUT;
    sources_free(&sources);
    return status;
}

static enum exit_status run_query(const struct options *options)
{
    if (!options->goal) {
        report_error("a goal is needed, as in `slg query FILE -g 'path(a, X)'`; `slg repl` is the toplevel");
        return EXIT_BAD_INPUT;
    }
    if (options->watch && options->trace) {
        report_error("--trace does not go with --watch; put `trace,` in front of the goal");
        return EXIT_BAD_INPUT;
    }
    if (options->watch)
        return watch(options, question_of(options));
    return read_and_ask(options, question_of(options));
}

const struct command query_command = {
    "query",
    "[FILE]... -g GOAL [OPTION]...",
    "Load programs, run a goal and print its answers",
    "A FILE of - is standard input. Files that a program includes or consults are sent with it.\n"
    "The options under --facts go with the --facts before them; before the first, with all.\n"
    "Without --connect, a private daemon runs, and keeps tables in slgd/tables.db in your cache folder.\n"
    "With --trace, --profile or --folded, the store is not used unless --persist says so.\n"
    "Exit status: 0 answers, 1 none, 2 a mistake in usage or in loading, 3 any other error.\n"
    "\n"
    "Examples:\n"
    "  slg query shipping.pl -g 'truckload(30, 300, Day)'\n"
    "  slg query path.pl --facts edge=edges.csv --header -g 'path(a, To)' --csv\n",
    OPTIONS_QUESTION | OPTIONS_WATCH | OPTIONS_OBSERVE | OPTIONS_JSON | OPTIONS_SESSION | OPTIONS_FACTS |
        OPTIONS_DB | OPTIONS_CONNECTION,
    run_query,
};

static enum exit_status run_explain(const struct options *options)
{
    struct question question = question_of(options);
    question.is_explained = true;
    question.depth = options->depth;
    if (!options->goal)
        report_error("a goal is needed, as in `slg explain FILE -g 'path(a, c)'`");
    else if (options->json && options->dot)
        report_error("give --json or --dot, not both");
    else
        return read_and_ask(options, question);
    return EXIT_BAD_INPUT;
}

const struct command explain_command = {
    "explain",
    "[FILE]... -g GOAL [OPTION]...",
    "Show a proof of each answer, or why there is none",
    "A proof goes down to facts, and gives the line of each clause. For a goal without answers, each clause\n"
    "that matches is shown with the goal at which it got furthest. Files and exit status are as for query.\n"
    "\n"
    "Examples:\n"
    "  slg explain path.pl -g 'path(a, c)'\n"
    "  slg explain path.pl -g 'path(a, To)' -n 3 --dot | dot -Tsvg > proofs.svg\n",
    OPTIONS_EXPLAIN | OPTIONS_DEPTH | OPTIONS_JSON | OPTIONS_SESSION | OPTIONS_FACTS | OPTIONS_DB |
        OPTIONS_CONNECTION,
    run_explain,
};
