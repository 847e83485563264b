/*
 * slg repl: the toplevel. It runs the few goals that concern files itself, and sends the rest to the daemon.
 */
#include <stdlib.h>

#include "command/ask.h"
#include "command/commands.h"
#include "command/editor.h"
#include "command/load.h"
#include "command/workspace.h"
#include "input/scanner.h"

#define CONTROL(letter) ((letter) - '@')

#define TOPLEVEL_HELP                                                                  \
    "End a goal with a full stop. After an answer, ; or space asks for the next,\n"    \
    "a asks for all, and Enter stops. Tab completes a name. Ctrl-C cancels a query.\n" \
    "  [file].   load file.pl, and what it includes\n"                                 \
    "  [user].   type clauses, up to Ctrl-D or `end_of_file.`\n"                       \
    "  trace.    step through the next goals; h at a port lists the keys\n"            \
    "  make.     load again the files that have changed\n"                             \
    "  why Goal. show a proof of each answer, or why there is none\n"                  \
    "  why.      the same for the last goal, which runs again\n"                       \
    "  help.     show this\n"                                                          \
    "  halt.     leave, as does Ctrl-D\n"

struct toplevel {
    struct workspace workspace;
    struct editor *editor;
    struct bytes input; /* typed, and not yet used */
    char *last_goal;    /* or NULL */
    size_t typed_sources;
    bool is_halted;
    enum exit_status worst; /* of the goals so far; failing is no fault */
};

static enum wish ask_user(void)
{
    for (;;) {
        int key = read_key();
        if (key == EOF || key == CONTROL('C') || key == CONTROL('D') || strchr(".\r\nq", key))
            return WISH_STOP;
        if (strchr("; \tn", key))
            return WISH_NEXT;
        if (strchr("a*", key))
            return WISH_ALL;
        putchar('\a');
        flush_output();
    }
}

static void complete_predicate(void *context, const char *prefix, struct bytes *names)
{
    static const char goal[] =
        "findall(_Name, (predicate_property(_Head, defined), functor(_Head, _Name, _), "
        "sub_atom(_Name, 0, _, _, Prefix)), _Names), sort(_Names, Names)";
    struct remote *remote = &((struct toplevel *)context)->workspace.remote;
    char *quoted = json_quote(prefix);
    char *members = format_text("\"goal\":\"%s\",\"bindings\":{\"Prefix\":%s}", goal, quoted);
    if (remote_call(remote, "query.run", members)) {
        json_each (answer, scan_member(remote->reply, "answers")) {
            json_each (name, scan_member(scan_member(answer, "bindings"), "Names")) {
                json_add_text(names, name);
                bytes_add(names, (struct span){"", 1});
            }
        }
    }
    checked_text(names);
    free(members);
    free(quoted);
}

/* Takes the first `length` bytes of the input, without the layout around them. */
static char *take_input(struct toplevel *toplevel, size_t length)
{
    const char *text = checked_text(&toplevel->input);
    size_t start = strspn(text, " \t\r\n");
    char *taken = checked(strndup(text + start, start < length ? length - start : 0));
    bytes_drop(&toplevel->input, length);
    return taken;
}

/* Reads up to a full stop. The caller frees the result. NULL at the end of the input. */
static char *read_clause(struct toplevel *toplevel, const char *first_prompt)
{
    for (;;) {
        const char *text = checked_text(&toplevel->input);
        const char *end = skip_clause(text);
        if (end)
            return take_input(toplevel, (size_t)(end - text));
        bool is_blank = scan(text).kind == LEXEME_END_OF_TEXT;
        if (is_blank)
            toplevel->input.length = 0;
        enum line_outcome outcome =
            editor_read_line(toplevel->editor, is_blank ? first_prompt : "|    ", &toplevel->input);
        if (outcome == OUTCOME_END)
            return is_blank ? NULL : take_input(toplevel, toplevel->input.length);
        if (outcome == OUTCOME_INTERRUPTED)
            toplevel->input.length = 0;
        forget_interrupt();
    }
}

static bool is_word(const char *clause, const char *word)
{
    struct lexeme first = scan(clause);
    enum lexeme_kind next = scan(first.end).kind;
    return lexeme_is(first, word) && (next == LEXEME_FULL_STOP || next == LEXEME_END_OF_TEXT);
}

static enum exit_status load_typed_clauses(struct toplevel *toplevel)
{
    struct bytes text = {0};
    char *clause;
    while ((clause = read_clause(toplevel, "|: ")) && !is_word(clause, "end_of_file")) {
        bytes_add_format(&text, "%s\n", clause);
        free(clause);
    }
    free(clause);
    struct sources sources = {toplevel->workspace.options->encoding};
    char *name = format_text("user-%zu", ++toplevel->typed_sources);
    enum exit_status status = EXIT_BAD_INPUT;
    if (sources_add_text(&sources, name, checked_text(&text)))
        status = load_sources(&toplevel->workspace.remote, &sources, stdout);
    sources_free(&sources);
    free(name);
    return status;
}

struct consulting {
    struct workspace *workspace;
    bool names_user, has_failed;
};

static void want_file(void *context, const char *path, const char *place)
{
    (void)place;
    struct consulting *consulting = context;
    if (strcmp(path, "user") == 0)
        consulting->names_user = true;
    else
        consulting->has_failed |= !workspace_want(consulting->workspace, path);
}

static enum exit_status finish_consulting(struct toplevel *toplevel, const struct consulting *consulting)
{
    enum exit_status status = workspace_load(&toplevel->workspace);
    if (status == EXIT_OK && consulting->has_failed)
        return EXIT_BAD_INPUT;
    return status == EXIT_OK && consulting->names_user ? load_typed_clauses(toplevel) : status;
}

static enum exit_status say_true(enum exit_status status)
{
    if (status == EXIT_OK)
        puts("true.");
    return status;
}

static enum exit_status ask_daemon(struct toplevel *toplevel, const char *goal, bool is_explained)
{
    const struct options *options = toplevel->workspace.options;
    char *kept = checked(strdup(goal));
    free(toplevel->last_goal);
    struct question question = {
        .goal = toplevel->last_goal = kept,
        .is_explained = is_explained,
        .depth = is_explained ? options->depth : 0,
        .format = FORMAT_TOPLEVEL,
        .timeout = options->timeout,
        .is_stepped = editor_is_interactive(toplevel->editor),
        .shows_progress = true,
        .shows_summary = options->stats,
        .shows_tables = options->stats,
        .ask_user = editor_is_interactive(toplevel->editor) ? ask_user : NULL,
        .serve = workspace_serve,
        .context = &toplevel->workspace,
    };
    return ask(&toplevel->workspace.remote, &question);
}

/* A program may have its own why/0 or why/1. Then only `why Goal`, with the space, is the toplevel's. */
static bool asks_why(struct toplevel *toplevel, const char *goal)
{
    struct lexeme first = scan(goal);
    if (!lexeme_is(first, "why"))
        return false;
    if (*first.end != '(' && !is_word(goal, "why"))
        return scan(first.end).start > first.end && !strchr(",;|=:*", *scan(first.end).start);
    struct remote *remote = &toplevel->workspace.remote;
    return remote_call(remote, "query.run", "\"goal\":\"current_predicate(why/_)\"") &&
           scan_member(remote->reply, "answers").length == strlen("[]");
}

static enum exit_status explain_goal(struct toplevel *toplevel, const char *typed)
{
    const char *goal = is_word(typed, "why") ? toplevel->last_goal : scan(scan(typed).end).start;
    if (goal)
        return ask_daemon(toplevel, goal, true);
    report_error("no goal has been asked yet; try `why Goal.`");
    return EXIT_BAD_INPUT;
}

static enum exit_status run_goal(struct toplevel *toplevel, const char *goal)
{
    if (lexeme_is(scan(goal), "?-")) /* pasted with its prompt */
        goal = scan(scan(goal).end).start;
    struct consulting consulting = {&toplevel->workspace};
    if (scan_loading_goal(goal, want_file, &consulting))
        return say_true(finish_consulting(toplevel, &consulting));
    if (is_word(goal, "make"))
        return say_true(workspace_make(&toplevel->workspace));
    if (is_word(goal, "halt") || is_word(goal, "end_of_file"))
        toplevel->is_halted = true;
    else if (is_word(goal, "help"))
        fputs(TOPLEVEL_HELP, stdout);
    else
        return asks_why(toplevel, goal) ? explain_goal(toplevel, goal) : ask_daemon(toplevel, goal, false);
    return EXIT_OK;
}

static void note_status(struct toplevel *toplevel, enum exit_status status)
{
    if (status != EXIT_NO_ANSWERS && status > toplevel->worst)
        toplevel->worst = status;
}

/* At a terminal the user has seen each error and gone on. A script's errors make its exit status. */
static enum exit_status converse(struct toplevel *toplevel)
{
    bool is_interactive = editor_is_interactive(toplevel->editor);
    if (is_interactive)
        puts("slg " SLGD_VERSION ". Type `help.` for help, and `halt.` to leave.");
    note_status(toplevel, workspace_load(&toplevel->workspace));
    while (!toplevel->is_halted && flush_output() == 0) {
        if (was_interrupted() && !is_interactive)
            return EXIT_ERROR;
        forget_interrupt();
        if (!workspace_recover(&toplevel->workspace))
            return EXIT_ERROR;
        char *goal = read_clause(toplevel, "?- ");
        if (!goal)
            break;
        editor_remember(toplevel->editor, goal);
        note_status(toplevel, run_goal(toplevel, goal));
        if (is_interactive && !toplevel->is_halted)
            putchar('\n');
        free(goal);
    }
    return is_interactive ? EXIT_OK : toplevel->worst;
}

static enum exit_status run_repl(const struct options *options)
{
    struct toplevel toplevel = {0};
    enum exit_status status = workspace_open(&toplevel.workspace, options);
    if (status == EXIT_OK) {
        toplevel.editor = editor_open(complete_predicate, &toplevel);
        status = converse(&toplevel);
        editor_close(toplevel.editor);
    }
    bytes_free(&toplevel.input);
    free(toplevel.last_goal);
    workspace_close(&toplevel.workspace);
    return status;
}

const struct command repl_command = {
    "repl",
    "[FILE]... [OPTION]...",
    "Load programs and answer goals as they are typed",
    TOPLEVEL_HELP
    "\nWhen input is not a terminal, every answer is printed, and an error sets the exit status.\n",
    OPTIONS_DEPTH | OPTIONS_SESSION | OPTIONS_FACTS | OPTIONS_DB | OPTIONS_CONNECTION,
    run_repl,
};
