/* slg job wait: follows jobs to their ends, and prints their answers as slg query would. */
#include <stdlib.h>
#include <unistd.h>

#include "command/causes.h"
#include "command/figures.h"
#include "command/job.h"
#include "command/printer.h"
#include "command/progress.h"
#include "command/term_text.h"

#define WAIT_MS 30000
#define WAIT_WITH_PROGRESS_MS 400
#define PAGE_ANSWERS 8192
/* A job outlives its daemon, so it is worth waiting for that to be restarted. */
#define RECONNECT_SECONDS 60
#define RECONNECT_PAUSE_US 250000

struct waiting {
    struct remote *remote;
    const struct options *options;
    const struct job_ids *ids;
    size_t place; /* of the job in hand */
    double started;
    bool shows_progress;
    struct progress_line progress;
    struct printer printer;
    struct bytes columns; /* the variables of the first answer in a CSV */
    size_t answers, failures;
};

static bool reconnect(const struct waiting *waiting)
{
    if (waiting->remote->code != SLG_CONNECTION_FAILED || !waiting->options->connect)
        return false;
    for (double end = seconds_now() + RECONNECT_SECONDS; seconds_now() < end;) {
        usleep(RECONNECT_PAUSE_US);
        if (slg_connect(waiting->remote->client, waiting->options->connect) == SLG_OK)
            return true;
    }
    return false;
}

static bool has_ended(struct span report)
{
    struct span state = scan_member(report, "state");
    return !scan_equals(state, "queued") && !scan_equals(state, "running");
}

static bool is_stopping(const struct remote *remote)
{
    return remote->code == RPC_TOO_MANY && scan_equals(scan_member(remote->reply, "limit"), "stopping");
}

static void show_progress(struct waiting *waiting)
{
    if (!waiting->shows_progress)
        return;
    flush_output();
    progress_show(&waiting->progress, "%s: job %zu of %zu is %s",
                  figure_duration(1000 * (seconds_now() - waiting->started)).text, waiting->place + 1,
                  waiting->ids->count,
                  scan_equals(scan_member(waiting->remote->reply, "state"), "queued") ? "queued" : "running");
}

/* Leaves a page of the job that has ended in the remote's reply. */
static bool fetch_page(struct waiting *waiting, size_t offset)
{
    struct remote *remote = waiting->remote;
    char members[96];
    snprintf(members, sizeof members, ",\"wait_ms\":%d,\"offset\":%zu,\"limit\":%d",
             waiting->shows_progress ? WAIT_WITH_PROGRESS_MS : WAIT_MS, offset, PAGE_ANSWERS);
    double give_up_at = seconds_now() + RECONNECT_SECONDS;
    while (!job_call(remote, "job.get", waiting->ids->items[waiting->place], members) ||
           !has_ended(remote->reply)) {
        if (remote->code == SLG_OK) {
            give_up_at = seconds_now() + RECONNECT_SECONDS;
            show_progress(waiting);
        } else if (is_stopping(remote)) {
            usleep(RECONNECT_PAUSE_US);
        } else if (seconds_now() > give_up_at || !reconnect(waiting)) {
            break;
        }
    }
    progress_erase(&waiting->progress);
    return remote->code == SLG_OK;
}

/* In a job of cells, every term is text already. */
static void add_text(struct bytes *text, struct span term, bool is_cell)
{
    if (is_cell)
        json_add_text(text, term);
    else
        term_text_add(text, term);
}

static void write_as_line(struct bytes *json, struct span answer, bool has_cells)
{
    struct bytes line = {0};
    struct span name, value;
    for (const char *cursor = scan_member(answer, "bindings").start;
         cursor && scan_next_member(&cursor, &name, &value);) {
        bytes_add(&line, span_of(line.length > 0 ? ", " : ""));
        json_add_text(&line, name);
        bytes_add(&line, span_of(" = "));
        add_text(&line, value, has_cells);
    }
    json_each (constraint, scan_member(answer, "constraints")) {
        bytes_add(&line, span_of(line.length > 0 ? ", " : ""));
        add_text(&line, constraint, has_cells);
    }
    if (scan_equals(scan_member(answer, "truth"), "undefined"))
        bytes_add(&line, span_of(line.length > 0 ? ", undefined" : "undefined"));
    bytes_add(json, span_of("{\"text\":"));
    json_add_string(json, span_of(line.length > 0 ? checked_text(&line) : "true"));
    bytes_add(json, span_of("}"));
    bytes_free(&line);
}

static struct span text_in(struct span term)
{
    return scan_kind_of(term) == SCAN_STRING ? term : scan_member(term, "string");
}

static void add_cell(struct bytes *json, struct span term)
{
    struct bytes text = {0};
    add_text(&text, text_in(term).start ? text_in(term) : term, text_in(term).start);
    json_add_string(json, bytes_span(&text));
    bytes_free(&text);
}

static void start_item(struct bytes *json)
{
    if (json->length > 0 && !strchr("[{", json->start[json->length - 1]))
        bytes_add(json, span_of(","));
}

static void write_as_cells(struct bytes *json, struct span answer)
{
    struct span bindings = scan_member(answer, "bindings"), name, value;
    bytes_add(json, span_of("{\"bindings\":{"));
    for (const char *cursor = bindings.start; cursor && scan_next_member(&cursor, &name, &value);) {
        start_item(json);
        bytes_add_format(json, "%.*s:", (int)name.length, name.start);
        add_cell(json, value);
    }
    bytes_add(json, span_of("},\"signed_texts\":["));
    for (const char *cursor = bindings.start; cursor && scan_next_member(&cursor, &name, &value);) {
        if (text_in(value).start) {
            start_item(json);
            bytes_add(json, name);
        }
    }
    bytes_add(json, span_of("],\"constraints\":["));
    json_each (constraint, scan_member(answer, "constraints")) {
        start_item(json);
        add_cell(json, constraint);
    }
    bool is_undefined = scan_equals(scan_member(answer, "truth"), "undefined");
    bytes_add_format(json, "],\"truth\":\"%s\"}", is_undefined ? "undefined" : "true");
}

/* A job's answers have the format that it was submitted with, which may not be the one that is wanted now. */
static void print_in_format(struct waiting *waiting, struct span answer, bool has_cells)
{
    enum answer_format format = waiting->printer.format;
    struct bytes json = {0};
    if (format == FORMAT_TOPLEVEL && !scan_member(answer, "text").start)
        write_as_line(&json, answer, has_cells);
    else if (format == FORMAT_CSV && !has_cells)
        write_as_cells(&json, answer);
    else if (format == FORMAT_JSON && waiting->ids->count > 1)
        bytes_add_format(&json, "{\"job\":\"%s\",%.*s", waiting->ids->items[waiting->place],
                         (int)answer.length - 1, answer.start + 1);
    print_answer(&waiting->printer, json.length > 0 ? span_of(checked_text(&json)) : answer);
    bytes_free(&json);
}

static bool fits_columns(struct waiting *waiting, struct span answers)
{
    struct span first, name, value;
    if (waiting->printer.format != FORMAT_CSV || !answers.start || !scan_next_item(&answers.start, &first))
        return true;
    struct bytes names = {0};
    for (const char *cursor = scan_member(first, "bindings").start;
         cursor && scan_next_member(&cursor, &name, &value);)
        bytes_add(&names, name);
    if (waiting->answers == 0)
        bytes_add(&waiting->columns, bytes_span(&names));
    bool fits = strcmp(checked_text(&names), checked_text(&waiting->columns)) == 0;
    bytes_free(&names);
    return fits ||
           report_error("job %s has other variables than those before it, so it needs a CSV of its own",
                        waiting->ids->items[waiting->place]);
}

static void report_failure(struct waiting *waiting, struct span report)
{
    struct span error = scan_member(report, "error");
    char *message = json_text(scan_member(error, "message"));
    waiting->failures++;
    flush_output();
    if (error.start)
        report_error("job %s failed: %s", waiting->ids->items[waiting->place], message);
    else
        report_error("job %s was cancelled", waiting->ids->items[waiting->place]);
    show_causes(scan_member(error, "data"));
    free(message);
}

static void begin_job(struct waiting *waiting, struct span report)
{
    if (waiting->printer.format == FORMAT_TOPLEVEL && waiting->ids->count > 1)
        printf("%% job %s\n", waiting->ids->items[waiting->place]);
    print_warnings(&waiting->printer, scan_member(report, "warnings"));
    print_output(&waiting->printer, scan_member(report, "output"));
}

static void end_job(struct waiting *waiting, struct span report)
{
    struct printer *printer = &waiting->printer;
    bool is_done = scan_equals(scan_member(report, "state"), "done");
    if (!is_done)
        printer_end_line(printer);
    if (printer->format == FORMAT_TOPLEVEL) {
        printer_finish(printer, is_done);
        *printer = (struct printer){FORMAT_TOPLEVEL};
    }
    if (!is_done)
        report_failure(waiting, report);
}

static enum exit_status print_job(struct waiting *waiting)
{
    struct remote *remote = waiting->remote;
    size_t offset = 0;
    do {
        if (!fetch_page(waiting, offset))
            return remote_report(remote);
        struct span answers = scan_member(remote->reply, "answers");
        bool has_cells = scan_equals(scan_member(remote->reply, "format"), "cells");
        if (!fits_columns(waiting, answers))
            return EXIT_BAD_INPUT;
        if (offset == 0)
            begin_job(waiting, remote->reply);
        json_each (answer, answers) {
            print_in_format(waiting, answer, has_cells);
            offset++;
            waiting->answers++;
        }
    } while (scan_is_true(scan_member(remote->reply, "more")) && flush_output() == 0);
    end_job(waiting, remote->reply);
    return EXIT_OK;
}

static void print_summary(const struct waiting *waiting)
{
    set_colour(stderr, COLOUR_DIM);
    fprintf(stderr, "%% %s from %s", figure_count((double)waiting->answers, "answer").text,
            figure_count((double)waiting->ids->count, "job").text);
    if (waiting->failures > 0)
        fprintf(stderr, ", of which %zu failed or were cancelled", waiting->failures);
    set_colour(stderr, COLOUR_PLAIN);
    fputc('\n', stderr);
}

enum exit_status jobs_wait(struct remote *remote, const struct options *options, const struct job_ids *ids)
{
    enum answer_format format = options->each && !options->json ? FORMAT_CSV : format_of(options);
    struct waiting waiting = {remote,
                              options,
                              ids,
                              .started = seconds_now(),
                              .shows_progress = !options->quiet && is_capable_terminal(stderr),
                              .printer = {format, options->bare}};
    enum exit_status status = EXIT_OK;
    for (; waiting.place < ids->count && status == EXIT_OK && flush_output() == 0; waiting.place++)
        status = print_job(&waiting);
    printer_finish(&waiting.printer, false);
    bytes_free(&waiting.columns);
    if (status != EXIT_OK)
        return status;
    if (!options->quiet)
        print_summary(&waiting);
    return waiting.failures > 0 ? EXIT_ERROR : waiting.answers > 0 ? EXIT_OK : EXIT_NO_ANSWERS;
}
