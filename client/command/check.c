/* slg check: has the session turn a timed model into a program (see client/timed), loads that and asks it. */
#include <stdlib.h>

#include "command/ask.h"
#include "command/commands.h"
#include "command/diagnostics.h"
#include "command/figures.h"
#include "command/load.h"
#include "command/progress.h"
#include "command/remote.h"
#include "command/translator.h"
#include "command/work_done.h"
#include "input/text_file.h"

/* The reporter calls the program that the model is translated into, so the two are loaded together. */
#define REPORTER "report.pl"

struct check {
    const struct options *options;
    struct sources model; /* one source, for diagnostics to quote */
    char *labels;         /* as a JSON array */
    struct remote remote;
    double started;
    struct progress_line progress;
};

static void add_quoted(struct bytes *json, const char *text)
{
    char *quoted = json_quote(text);
    bytes_add(json, span_of(quoted));
    free(quoted);
}

static char *label_array(const char *labels)
{
    struct bytes json = {0};
    char *copy = checked(strdup(labels ? labels : "")), *rest;
    bytes_add(&json, span_of("["));
    for (char *label = strtok_r(copy, ", ", &rest); label; label = strtok_r(NULL, ", ", &rest)) {
        bytes_add(&json, span_of(json.length > 1 ? "," : ""));
        add_quoted(&json, label);
    }
    bytes_add(&json, span_of("]"));
    free(copy);
    return checked_text(&json);
}

static void add_source(struct sources *sources, const char *name, char *text)
{
    array_push(sources->items, sources->count, {checked(strdup(name)), text});
}

/* Loads the translator or, if there is a program, that and the reporter. */
static enum exit_status load_stage(struct check *check, char *program)
{
    struct sources sources = {0};
    if (program)
        add_source(&sources, "model.pl", program);
    for (const struct translator_file *file = translator_files; file->name; file++)
        if ((strcmp(file->name, REPORTER) == 0) == (program != NULL))
            add_source(&sources, file->name, checked(strdup(file->text.start)));
    enum exit_status status = load_sources(&check->remote, &sources, stderr);
    sources_free(&sources);
    return status;
}

static struct span binding(const struct check *check, const char *name)
{
    json_each (answer, scan_member(check->remote.reply, "answers"))
        return scan_member(scan_member(answer, "bindings"), name);
    return (struct span){0};
}

/* The caller frees it. */
static char *answered_text(const struct check *check)
{
    return json_text(scan_member(binding(check, "Text"), "string"));
}

/* The term is diagnostic(Severity, Line, Column, Message). Line 0 is no place in the file. */
static bool show_mistake(const struct check *check, struct span term)
{
    struct span parts[4] = {0};
    const char *cursor = scan_member(term, "args").start;
    for (size_t i = 0; cursor && i < COUNT_OF(parts); i++)
        scan_next_item(&cursor, &parts[i]);
    bool is_error = scan_equals(parts[0], "error");
    char *message = json_text(scan_member(parts[3], "string"));
    show_message_at(&check->model.items[0], (size_t)json_number(parts[1]), (size_t)json_number(parts[2]),
                    is_error, message);
    free(message);
    return is_error;
}

static void show_progress(void *context, const char *method, const char *params)
{
    struct check *check = context;
    double seconds = seconds_now() - check->started;
    if (strcmp(method, "query.progress") != 0 || seconds < PROGRESS_DELAY_SECONDS)
        return;
    struct span progress = span_of(params);
    progress_show(&check->progress, "%s: %s, %s", figure_duration(1000 * seconds).text,
                  figure_count(json_number(scan_member(progress, "answers")), "state").text,
                  figure_bytes(json_number(scan_member(progress, "memory_bytes"))).text);
}

static enum exit_status report_stage(const struct check *check)
{
    char *output = json_text(scan_member(check->remote.reply, "output"));
    fputs(output, stderr);
    free(output);
    bool has_error = false;
    json_each (diagnostic, binding(check, "Diagnostics"))
        has_error |= show_mistake(check, diagnostic);
    if (!binding(check, "Text").start) {
        report_error("the daemon gave no result");
        return EXIT_ERROR;
    }
    return has_error ? EXIT_BAD_INPUT : EXIT_OK;
}

/* The goal may read Form, _Model and Labels, and gives Diagnostics and Text. */
static enum exit_status report_failure(const struct remote *remote)
{
    if (was_interrupted())
        report_error("the check was cancelled");
    enum exit_status status = was_interrupted() ? EXIT_ERROR : remote_report(remote);
    struct work_done work = work_done_of(scan_member(remote->reply, "stats"));
    if (remote_was_stopped(remote))
        print_work_saved(&work);
    return status;
}

static enum exit_status run_stage(struct check *check, const char *goal, const char *form, const char *model)
{
    struct bytes members = {0};
    bytes_add_format(
        &members, "\"goal\":\"once(%s)\",\"progress\":%s,\"bindings\":{\"Form\":\"%s\",\"Labels\":%s", goal,
        !check->options->quiet && is_capable_terminal(stderr) ? "true" : "false", form, check->labels);
    if (model) {
        bytes_add(&members, span_of(",\"_Model\":{\"string\":"));
        add_quoted(&members, model);
        bytes_add(&members, span_of("}"));
    }
    bytes_add(&members, span_of("}"));
    bool is_answered = !was_interrupted() && remote_call(&check->remote, "query.run", checked_text(&members));
    bytes_free(&members);
    progress_erase(&check->progress);
    return is_answered ? report_stage(check) : report_failure(&check->remote);
}

static enum exit_status translate(struct check *check, const char *form, char **text)
{
    enum exit_status status =
        run_stage(check, "timed_translate:translated(Form, _Model, Labels, Diagnostics, Text)", form,
                  check->model.items[0].text);
    *text = status == EXIT_OK ? answered_text(check) : NULL;
    return status;
}

static void print_result(const struct check *check, const char *drawing)
{
    struct span stats = scan_member(check->remote.reply, "stats");
    char *text = answered_text(check);
    if (check->options->json)
        printf("{%s,\"stats\":%.*s}\n", text, (int)stats.length, stats.start);
    else
        fputs(*text || !drawing ? text : drawing, stdout);
    free(text);
    if (check->options->quiet || check->options->json)
        return;
    flush_output();
    set_colour(stderr, COLOUR_DIM);
    struct work_done work = work_done_of(stats);
    fprintf(stderr, "%% in %s; ", figure_duration(1000 * (seconds_now() - check->started)).text);
    print_work_done(&work);
    set_colour(stderr, COLOUR_PLAIN);
    fputc('\n', stderr);
}

/* The drawing of the network stands in for that of a trace, if there is none. */
static enum exit_status ask_program(struct check *check, char *program)
{
    const struct options *options = check->options;
    const char *form = options->json ? "json" : options->dot ? "dot" : "text";
    char *drawing = NULL;
    enum exit_status status = load_stage(check, program);
    if (status == EXIT_OK && options->dot)
        status = translate(check, "drawing", &drawing);
    if (status == EXIT_OK && (options->never || !options->dot))
        status =
            run_stage(check, "timed_report:reported(Form, Labels, Verdict, Diagnostics, Text)", form, NULL);
    if (status == EXIT_OK) {
        print_result(check, drawing);
        status = scan_equals(binding(check, "Verdict"), "fails") ? EXIT_NO_ANSWERS : EXIT_OK;
    }
    free(drawing);
    if (options->stats && status <= EXIT_NO_ANSWERS)
        print_tables(&check->remote);
    return status;
}

static enum exit_status check_in_session(struct check *check)
{
    char *program = NULL;
    slg_listen(check->remote.client, show_progress, check);
    enum exit_status status = load_stage(check, NULL);
    if (status == EXIT_OK)
        status = translate(check, "program", &program);
    if (status != EXIT_OK)
        return status;
    if (!check->options->prints_program)
        return ask_program(check, program);
    fputs(program, stdout);
    free(program);
    return EXIT_OK;
}

static bool check_usage(const struct options *options)
{
    if (options->argument_count != 1)
        return report_error("one model is needed, as in `slg check fischer.tck --never cs1,cs2`");
    if (options->json + options->dot + options->prints_program > 1)
        return report_error("give at most one of --json, --dot and --prolog");
    if (options->prints_program && options->never)
        return report_error("--prolog checks nothing, so it does not go with --never");
    return true;
}

static enum exit_status run_check(const struct options *options)
{
    char *text = check_usage(options) ? text_file_read(options->arguments[0], options->encoding) : NULL;
    if (!text)
        return EXIT_BAD_INPUT;
    struct check check = {options, .labels = label_array(options->never), .started = seconds_now()};
    add_source(&check.model, options->arguments[0], text);
    enum exit_status status = remote_open(&check.remote, options);
    if (status == EXIT_OK)
        status = remote_open_session(&check.remote, options);
    if (status == EXIT_OK)
        status = check_in_session(&check);
    remote_close(&check.remote);
    sources_free(&check.model);
    free(check.labels);
    return status;
}

const struct command check_command = {
    "check",
    "MODEL.tck [--never LABEL,...] [OPTION]...",
    "Check a network of timed automata, in TChecker's format",
    "Without --never, it explores the model and counts its states. A MODEL of - is standard input.\n"
    "A search that ends is stored, and the next property of the same model reads it.\n"
    "Exit status: 0 holds, 1 fails, 2 a mistake in usage or in the model, 3 any other error.\n"
    "\n"
    "Examples:\n"
    "  slg check crossing.tck --never train_in,gate_open\n"
    "  slg check crossing.tck --dot | dot -Tsvg > crossing.svg\n",
    OPTIONS_CHECK | OPTIONS_JSON | OPTIONS_LIMITS | OPTIONS_FILES | OPTIONS_DB | OPTIONS_CONNECTION,
    run_check,
};
