#include "command/ask.h"

#include <stdlib.h>
#include <unistd.h>

#include "command/causes.h"
#include "command/diagnostics.h"
#include "command/figures.h"
#include "command/profile.h"
#include "command/progress.h"
#include "command/proof.h"
#include "command/stepping.h"
#include "command/work_done.h"

#define LARGEST_PAGE 8192
#define QUICK_PAGE_SECONDS 0.05

enum ending {
    ENDING_NONE,
    ENDING_EXHAUSTED,
    ENDING_STOPPED,
    ENDING_INTERRUPTED,
    ENDING_ABORTED,
    ENDING_TIME_UP,
    ENDING_ERROR
};

struct asking {
    struct remote *remote;
    struct question question;
    struct printer printer;
    struct proof_graph graph;
    size_t page_size;
    const char *step; /* for the tracer */
    double started;   /* moved later by the time spent waiting for the user */
    struct progress_line progress;
    struct work_done work;
};

static double seconds_taken(const struct asking *asking)
{
    return seconds_now() - asking->started;
}

static bool time_is_up(const struct asking *asking)
{
    return asking->question.timeout > 0 && seconds_taken(asking) >= asking->question.timeout;
}

static void show_progress(void *context, const char *method, const char *params)
{
    struct asking *asking = context;
    if (strcmp(method, "query.progress") != 0 || seconds_taken(asking) < PROGRESS_DELAY_SECONDS)
        return;
    if (isatty(fileno(output_stream(asking->printer.format))))
        printer_end_line(&asking->printer);
    flush_output();
    struct span progress = span_of(params);
    progress_show(&asking->progress, "%s: %s, %s, %s", figure_duration(1000 * seconds_taken(asking)).text,
                  figure_count(json_number(scan_member(progress, "tables")), "table").text,
                  figure_count(json_number(scan_member(progress, "answers")), "answer").text,
                  figure_bytes(json_number(scan_member(progress, "memory_bytes"))).text);
}

static void add_goal(struct bytes *members, const struct question *question)
{
    char *goal = json_quote(question->goal);
    bytes_add_format(members, ",\"goal\":%s", goal);
    free(goal);
    if (question->format != FORMAT_JSON)
        bytes_add_format(members, ",\"format\":\"%s\"", question->format == FORMAT_CSV ? "cells" : "text");
    if (question->depth)
        bytes_add_format(members, ",\"depth\":%zu", question->depth - 1);
    if (question->shows_profile || question->folded_path)
        bytes_add(members, span_of(",\"profile\":true"));
    if (question->shows_progress)
        bytes_add(members, span_of(",\"progress\":true"));
}

static bool fetch_page(struct asking *asking, bool is_first)
{
    const struct question *question = &asking->question;
    size_t wanted = question->limit - asking->printer.answers;
    struct bytes members = {0};
    bytes_add_format(&members, "\"limit\":%zu",
                     question->limit && wanted < asking->page_size ? wanted : asking->page_size);
    if (question->timeout > 0) {
        double left = question->timeout - seconds_taken(asking);
        bytes_add_format(&members, ",\"timeout_ms\":%zu", 1 + (left > 0 ? whole_milliseconds(left) : 0));
    }
    if (!question->is_explained)
        bytes_add_format(&members, ",\"step\":\"%s\"", asking->step);
    if (is_first)
        add_goal(&members, question);
    const char *opening = question->is_explained ? "query.explain" : "query.run";
    bool fetched = remote_call(asking->remote, is_first ? opening : "query.next", checked_text(&members));
    bytes_free(&members);
    progress_erase(&asking->progress);
    return fetched;
}

struct page {
    struct span answers, output, stats, warnings, more, failures, port;
};

/* An error's data is read as a page too. */
static struct page read_page(struct span reply)
{
    struct page page;
    SCAN_MEMBERS(reply, {"answers", &page.answers}, {"output", &page.output}, {"stats", &page.stats},
                 {"warnings", &page.warnings}, {"more", &page.more}, {"port", &page.port},
                 {"failures", &page.failures});
    return page;
}

/* Takes an answer, or a page with failures. */
static void print_explanation(struct asking *asking, struct span holder)
{
    struct forest forest = forest_open(holder);
    printer_end_line(&asking->printer);
    if (asking->printer.format == FORMAT_DOT)
        graph_add(&asking->graph, &forest);
    else if (forest.root_count > 0)
        print_trees(&forest);
    else
        puts("% no clause matches");
    forest_close(&forest);
}

static void print_failures(struct asking *asking, struct span failures)
{
    if (asking->printer.format != FORMAT_JSON) {
        print_explanation(asking, asking->remote->reply);
        return;
    }
    struct span rest = scan_member(asking->remote->reply, "continuations");
    printf("{\"failures\":%.*s", (int)failures.length, failures.start);
    if (rest.start)
        printf(",\"continuations\":%.*s", (int)rest.length, rest.start);
    puts("}");
}

static void print_page(struct asking *asking, const struct page *page)
{
    print_warnings(&asking->printer, page->warnings);
    print_output(&asking->printer, page->output);
    if (page->failures.start)
        print_failures(asking, page->failures);
    json_each (answer, page->answers) {
        if (asking->question.is_explained && asking->printer.format != FORMAT_JSON)
            print_explanation(asking, answer);
        if (asking->question.changes) {
            answer_changes_add(asking->question.changes, answer);
            asking->printer.answers++;
        } else {
            print_answer(&asking->printer, answer);
        }
    }
    if (page->stats.start)
        asking->work = work_done_of(page->stats);
}

/* Pages grow while they come quickly. They stay at one answer while there is output, to keep it in place. */
static void resize_page(struct asking *asking, const struct page *page, double seconds)
{
    if (asking->question.ask_user || page->output.length > strlen("\"\""))
        asking->page_size = 1;
    else if (seconds > QUICK_PAGE_SECONDS)
        asking->page_size = (asking->page_size + 1) / 2;
    else if (asking->page_size < LARGEST_PAGE)
        asking->page_size *= 2;
}

static bool user_wants_more(struct asking *asking)
{
    double asked = seconds_now();
    enum wish wish = asking->question.ask_user();
    asking->started += seconds_now() - asked;
    if (wish == WISH_ALL)
        asking->question.ask_user = NULL;
    if (wish != WISH_STOP)
        printer_end_line(&asking->printer);
    flush_output();
    return wish != WISH_STOP;
}

static bool user_steps_on(struct asking *asking, struct span port)
{
    double asked = seconds_now();
    printer_end_line(&asking->printer);
    asking->step = ask_step(port);
    asking->started += seconds_now() - asked;
    return asking->step != NULL;
}

static enum ending take_page(struct asking *asking, bool is_first)
{
    double requested = seconds_now();
    size_t answers_before = asking->printer.answers;
    bool fetched = fetch_page(asking, is_first);
    while (is_first && asking->question.serve && asking->question.serve(asking->question.context))
        fetched = fetch_page(asking, true);
    struct page page = read_page(asking->remote->reply);
    resize_page(asking, &page, seconds_now() - requested);
    print_page(asking, &page);
    if (!fetched)
        return asking->remote->code == RPC_TIME_LIMIT && time_is_up(asking) ? ENDING_TIME_UP : ENDING_ERROR;
    if (!scan_is_true(page.more))
        return ENDING_EXHAUSTED;
    if (flush_output() != 0 || (asking->question.limit && asking->printer.answers >= asking->question.limit))
        return ENDING_STOPPED;
    if (was_interrupted())
        return ENDING_INTERRUPTED;
    if (page.port.start)
        return user_steps_on(asking, page.port) ? ENDING_NONE : ENDING_ABORTED;
    if (asking->question.ask_user && asking->printer.answers > answers_before && !user_wants_more(asking))
        return ENDING_STOPPED;
    return time_is_up(asking) ? ENDING_TIME_UP : ENDING_NONE;
}

static enum exit_status report_ending(const struct asking *asking, enum ending ending)
{
    const struct remote *remote = asking->remote;
    if (ending == ENDING_EXHAUSTED || ending == ENDING_STOPPED)
        return asking->printer.answers > 0 ? EXIT_OK : EXIT_NO_ANSWERS;
    if (ending == ENDING_ABORTED)
        return EXIT_NO_ANSWERS;
    if (ending == ENDING_TIME_UP)
        report_error("the time limit of %g s was reached", asking->question.timeout);
    else if (ending == ENDING_INTERRUPTED || remote->code == RPC_CANCELLED)
        report_error("the query was cancelled");
    else if (show_goal_diagnostics(remote->reply, asking->question.goal))
        return EXIT_BAD_INPUT;
    else
        return remote_report(remote);
    show_causes(remote->reply);
    return EXIT_ERROR;
}

static bool was_cut_short(const struct asking *asking, enum ending ending)
{
    return ending == ENDING_INTERRUPTED || ending == ENDING_TIME_UP ||
           (ending == ENDING_ERROR && remote_was_stopped(asking->remote));
}

static void print_summary(const struct asking *asking, enum ending ending)
{
    set_colour(stderr, COLOUR_DIM);
    fprintf(stderr, "%% %s%s in %s; ", figure_count((double)asking->printer.answers, "answer").text,
            ending == ENDING_STOPPED ? " (there may be more)" : "",
            figure_duration(asking->work.milliseconds).text);
    print_work_done(&asking->work);
    set_colour(stderr, COLOUR_PLAIN);
    fputc('\n', stderr);
}

/* False if it cannot be written. */
static bool report_profile(const struct question *question, struct span reply)
{
    if (!question->shows_profile && !question->folded_path)
        return true;
    struct span profile = scan_member(reply, "profile");
    if (profile.start && question->shows_profile)
        show_profile(profile);
    return !profile.start || !question->folded_path || write_folded_stacks(profile, question->folded_path);
}

void print_tables(struct remote *remote)
{
    static const struct report_column columns[] = {
        {"predicate", "predicate", CELL_TEXT},
        {"tables", "tables", CELL_COUNT},
        {"reused", "reused", CELL_COUNT},
        {"answers", "answers", CELL_COUNT},
        {"memory", "bytes", CELL_BYTES},
        {"not stored because", "unstored", CELL_TEXT},
        {0},
    };
    if (remote_call(remote, "tables.list", ""))
        print_report(stderr, scan_member(remote->reply, "predicates"), columns);
}

enum exit_status ask(struct remote *remote, const struct question *question)
{
    struct asking asking = {
        remote, *question, {question->format, question->is_bare}, .page_size = 1, .started = seconds_now()};
    asking.step = question->is_stepped ? "creep" : "run";
    asking.question.shows_progress &= is_capable_terminal(stderr);
    slg_listen(remote->client, show_progress, &asking);
    enum ending ending = take_page(&asking, true);
    while (ending == ENDING_NONE)
        ending = take_page(&asking, false);
    slg_listen(remote->client, NULL, NULL);

    if (ending != ENDING_EXHAUSTED && ending != ENDING_STOPPED)
        printer_end_line(&asking.printer);
    printer_finish(&asking.printer, ending == ENDING_EXHAUSTED && !question->changes);
    if (question->format == FORMAT_DOT)
        graph_finish(&asking.graph);
    if (question->changes)
        answer_changes_finish(question->changes, ending == ENDING_EXHAUSTED || ending == ENDING_STOPPED);
    enum exit_status status = report_ending(&asking, ending);
    /* A query that is cut short between two pages gives its profile when it is closed. */
    bool is_written = report_profile(question, remote->reply);
    if (ending != ENDING_EXHAUSTED && ending != ENDING_ERROR && remote_call(remote, "query.close", ""))
        is_written &= report_profile(question, remote->reply);
    status = is_written ? status : EXIT_ERROR;
    if (question->shows_tables && status != EXIT_BAD_INPUT)
        print_tables(remote);
    if (question->shows_summary && status <= EXIT_NO_ANSWERS)
        print_summary(&asking, ending);
    else if (was_cut_short(&asking, ending))
        print_work_saved(&asking.work);
    return status;
}
