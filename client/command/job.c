/* slg job: keeps queries in the store for daemons to run, and collects their answers. */
#include "command/job.h"

#include <stdlib.h>

#include "command/commands.h"
#include "command/figures.h"
#include "input/text_file.h"

static bool is_state(const char *word)
{
    static const char *const states[] = {"queued", "running", "done", "failed", "cancelled"};
    for (size_t i = 0; i < COUNT_OF(states); i++)
        if (strcmp(states[i], word) == 0)
            return true;
    return false;
}

bool job_call(struct remote *remote, const char *method, const char *id, const char *others)
{
    char *quoted = json_quote(id);
    char *members = format_text("\"job\":%s%s", quoted, others);
    bool has_succeeded = remote_call(remote, method, members);
    free(members);
    free(quoted);
    return has_succeeded;
}

/* Gathers every page into one JSON array. `state` may be NULL. */
static bool list_jobs(struct remote *remote, const char *state, struct bytes *array)
{
    size_t count = 0;
    bytes_add(array, span_of("["));
    do {
        char members[96];
        snprintf(members, sizeof members, "\"limit\":10000,\"offset\":%zu%s%s%s", count,
                 state ? ",\"state\":\"" : "", state ? state : "", state ? "\"" : "");
        if (!remote_call(remote, "job.list", members))
            return false;
        json_each (job, scan_member(remote->reply, "jobs")) {
            bytes_add(array, span_of(count++ > 0 ? "," : ""));
            bytes_add(array, job);
        }
    } while (scan_is_true(scan_member(remote->reply, "more")));
    bytes_add(array, span_of("]"));
    checked_text(array);
    return true;
}

static enum exit_status add_ids_in_state(struct remote *remote, const char *state, struct job_ids *ids)
{
    struct bytes jobs = {0};
    bool is_listed = list_jobs(remote, state, &jobs);
    json_each (job, is_listed ? bytes_span(&jobs) : (struct span){0})
        array_push(ids->items, ids->count, {json_text(scan_member(job, "job"))});
    bytes_free(&jobs);
    return is_listed ? EXIT_OK : remote_report(remote);
}

static enum exit_status add_ids_from_input(struct job_ids *ids)
{
    char *text = text_file_read("-", NULL), *rest;
    if (!text)
        return EXIT_BAD_INPUT;
    for (char *word = strtok_r(text, " \t\n", &rest); word; word = strtok_r(NULL, " \t\n", &rest))
        array_push(ids->items, ids->count, {checked(strdup(word))});
    free(text);
    return EXIT_OK;
}

static enum exit_status choose_jobs(struct remote *remote, const struct options *options, struct job_ids *ids)
{
    enum exit_status status = EXIT_OK;
    for (size_t i = 1; i < options->argument_count && status == EXIT_OK; i++) {
        const char *word = options->arguments[i];
        if (is_state(word))
            status = add_ids_in_state(remote, word, ids);
        else if (strcmp(word, "-") == 0)
            status = add_ids_from_input(ids);
        else
            array_push(ids->items, ids->count, {checked(strdup(word))});
    }
    return status;
}

static enum exit_status run_submit(struct remote *remote, const struct options *options, struct job_ids *ids)
{
    enum exit_status status = jobs_submit(remote, options, ids);
    if (status == EXIT_OK && options->wait)
        return jobs_wait(remote, options, ids);
    for (size_t i = 0; i < ids->count; i++)
        printf(options->json ? "{\"job\":\"%s\"}\n" : "%s\n", ids->items[i]);
    return status;
}

static enum exit_status run_wait(struct remote *remote, const struct options *options, struct job_ids *ids)
{
    enum exit_status status = choose_jobs(remote, options, ids);
    return status == EXIT_OK ? jobs_wait(remote, options, ids) : status;
}

static enum exit_status run_list(struct remote *remote, const struct options *options, struct job_ids *ids)
{
    static const struct report_column columns[] = {
        {"job", "job", CELL_TEXT},
        {"state", "state", CELL_TEXT},
        {"attempts", "attempts", CELL_COUNT},
        {"time", "time_ms", CELL_MILLISECONDS},
        {"answers", "answer_count", CELL_COUNT},
        {"program", "program", CELL_TEXT},
        {"version", "version", CELL_COUNT},
        {"key", "key", CELL_TEXT},
        {0},
    };
    (void)ids;
    struct bytes jobs = {0};
    bool is_listed = list_jobs(remote, options->argument_count > 1 ? options->arguments[1] : NULL, &jobs);
    json_each (job, is_listed && options->json ? bytes_span(&jobs) : (struct span){0})
        printf("%.*s\n", (int)job.length, job.start);
    if (is_listed && !options->json)
        print_report(stdout, bytes_span(&jobs), columns);
    bytes_free(&jobs);
    return is_listed ? EXIT_OK : remote_report(remote);
}

/* Cancels or drops each job. A job that is not found is reported, and the rest are still done. */
static enum exit_status call_for_each(struct remote *remote, const struct options *options,
                                      struct job_ids *ids)
{
    const char *method = strcmp(options->arguments[0], "drop") == 0 ? "job.drop" : "job.cancel";
    enum exit_status status = choose_jobs(remote, options, ids);
    for (size_t i = 0; i < ids->count && (remote->code == SLG_OK || remote->code == RPC_NOT_FOUND); i++) {
        if (!job_call(remote, method, ids->items[i], "")) {
            report_error("%s: %s", ids->items[i], slg_message(remote->client));
            status = EXIT_ERROR;
        }
    }
    return status;
}

static const struct action {
    const char *name;
    enum exit_status (*run)(struct remote *remote, const struct options *options, struct job_ids *ids);
} actions[] = {
    {"submit", run_submit},    {"wait", run_wait},      {"list", run_list},
    {"cancel", call_for_each}, {"drop", call_for_each},
};

static bool check_submission(const struct options *options)
{
    if (!options->goal)
        return report_error("a goal is needed, as in `slg job submit FILE -g 'path(a, X)'`");
    if (options->program && options->argument_count - 1 + options->facts_count > 0)
        return report_error("a job runs either a published program, or files and facts");
    return true;
}

static bool check_usage(const struct action *action, const struct options *options)
{
    if (action->run == run_submit)
        return check_submission(options);
    if (options->goal || options->limit || options->timeout > 0 || options->memory_mb || options->program ||
        options->facts_count || options->each || options->key || options->wait)
        return report_error("the options that describe a job belong to `slg job submit`");
    if (action->run != run_list)
        return options->argument_count > 1 ||
               report_error("`slg job %s` needs the jobs: ids, states, or - for ids on standard input",
                            action->name);
    return options->argument_count == 1 ||
           (options->argument_count == 2 && is_state(options->arguments[1])) ||
           report_error("`slg job list` takes at most one of queued, running, done, failed and cancelled");
}

static enum exit_status run_job(const struct options *options)
{
    const struct action *action = NULL;
    for (size_t i = 0; i < COUNT_OF(actions) && options->argument_count > 0; i++)
        if (strcmp(actions[i].name, options->arguments[0]) == 0)
            action = &actions[i];
    if (!action)
        report_error("`slg job` must be followed by submit, wait, list, cancel or drop");
    if (!action || !check_usage(action, options))
        return EXIT_BAD_INPUT;
    struct options chosen = *options;
    chosen.wait |= action->run == run_wait;
    struct remote remote;
    struct job_ids ids = {0};
    enum exit_status status = remote_open(&remote, &chosen);
    if (status == EXIT_OK)
        status = action->run(&remote, &chosen, &ids);
    remote_close(&remote);
    for (size_t i = 0; i < ids.count; i++)
        free(ids.items[i]);
    free(ids.items);
    return status;
}

const struct command job_command = {
    "job",
    "submit|wait|list|cancel|drop [FILE|JOB]... [OPTION]...",
    "Run queries that outlive their client and their daemon",
    "submit prints the ids of its jobs, and wait their answers. A JOB is an id; or queued, running, done,\n"
    "failed or cancelled, for all in that state; or - for the ids on standard input.\n"
    "The first row of an --each file names variables of the goal, and its answers are printed as CSV.\n"
    "Without --connect, a private daemon runs the store's jobs for as long as slg waits.\n"
    "Exit status: 0 answers, 1 none, 2 a mistake in usage, 3 a job failed, or any other error.\n"
    "\n"
    "Examples:\n"
    "  slg job submit model.pl -g 'check(12, Verdict)' | slg job wait -\n"
    "  slg job submit --program roads -g 'distance(From, To, D)' --each pairs.csv --wait\n",
    OPTIONS_QUESTION | OPTIONS_JSON | OPTIONS_LIMITS | OPTIONS_FILES | OPTIONS_FACTS | OPTIONS_PROGRAM |
        OPTIONS_JOB | OPTIONS_DB | OPTIONS_CONNECTION,
    run_job,
};
