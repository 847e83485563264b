/* slg store: looks after a store, directly or through a daemon. */
#include <signal.h>
#include <stdlib.h>

#include "command/commands.h"
#include "command/figures.h"
#include "command/remote.h"
#include "store/administer.h"

static const struct report_column predicate_columns[] = {
    {"namespace", "namespace", CELL_TEXT}, {"predicate", "predicate", CELL_TEXT},
    {"versions", "versions", CELL_COUNT},  {"tables", "tables", CELL_COUNT},
    {"answers", "answers", CELL_COUNT},    {"size", "bytes", CELL_BYTES},
    {"last used", "last_used", CELL_TEXT}, {0},
};

static const struct report_column damage_columns[] = {
    {"damaged segment", "segment", CELL_TEXT},
    {"namespace", "namespace", CELL_TEXT},
    {"predicate", "predicate", CELL_TEXT},
    {0},
};

static const struct report_column program_trouble_columns[] = {
    {"program", "name", CELL_TEXT},
    {"namespace", "namespace", CELL_TEXT},
    {"version", "version", CELL_TEXT},
    {"trouble", "trouble", CELL_TEXT},
    {0},
};

static const struct report_column job_trouble_columns[] = {
    {"job", "job", CELL_TEXT},
    {"namespace", "namespace", CELL_TEXT},
    {"trouble", "trouble", CELL_TEXT},
    {0},
};

struct request {
    const struct options *options;
    struct selection selection;
    json_t *result;
};

static void list_predicates(struct backend *backend, void *data)
{
    struct request *request = data;
    json_decref(request->result);
    request->result = administer_list(backend, request->selection);
}

static void run_list(struct backend *backend, struct request *request)
{
    backend_transact(backend, ACCESS_READ, list_predicates, request);
}

static void run_drop(struct backend *backend, struct request *request)
{
    request->result = administer_drop(backend, request->selection);
}

static void run_check(struct backend *backend, struct request *request)
{
    request->result = administer_check(backend, request->selection, request->options->repair);
}

static void run_copy(struct backend *backend, struct request *request)
{
    struct backend target;
    if (backend_open(&target, request->options->arguments[1]))
        request->result = administer_copy(backend, request->selection, &target);
    else
        backend_fail(backend, target.failure, "%s", target.sentence);
    backend_close(&target);
}

static const struct action {
    const char *name;
    void (*run)(struct backend *backend, struct request *request);
    const char *method; /* NULL if a daemon cannot be asked */
    const char *done;
    bool needs_target;
} actions[] = {
    {"list", run_list, "store.list"},
    {"drop", run_drop, "store.drop", "dropped"},
    {"check", run_check, NULL, "checked"},
    {"copy", run_copy, NULL, "copied", true},
};

static double member(struct span object, const char *name)
{
    return json_number(scan_member(object, name));
}

static double count_items(struct span object, const char *name)
{
    double count = 0;
    json_each (item, scan_member(object, name))
        count++;
    return count;
}

static void print_totals(const struct action *action, const struct options *options, struct span result)
{
    double programs = member(result, "programs") + count_items(result, "troubled_programs");
    double damaged = count_items(result, "damaged");
    printf("%s %s, %s, %s", action->done, figure_count(member(result, "tables"), "table").text,
           figure_count(member(result, "answers"), "answer").text,
           figure_bytes(member(result, "bytes")).text);
    if (member(result, "versions") > 0)
        printf(", and %s of %s", figure_count(member(result, "versions"), "version").text,
               figure_count(programs, "program").text);
    if (member(result, "jobs") > 0)
        printf(", and %s", figure_count(member(result, "jobs"), "job").text);
    if (damaged > 0)
        printf("; %s %s", options->repair ? "dropped" : "passed over",
               figure_count(damaged, "damaged segment").text);
    putchar('\n');
}

static enum exit_status print_result(const struct action *action, const struct options *options,
                                     struct span result)
{
    static const struct {
        const char *member;
        const struct report_column *columns;
    } troubles[] = {{"damaged", damage_columns},
                    {"troubled_programs", program_trouble_columns},
                    {"troubled_jobs", job_trouble_columns}};
    double trouble_count = 0;
    for (size_t i = 0; i < COUNT_OF(troubles); i++) {
        trouble_count += count_items(result, troubles[i].member);
        if (!options->json)
            print_report(stdout, scan_member(result, troubles[i].member), troubles[i].columns);
    }
    if (options->json)
        printf("%.*s\n", (int)result.length, result.start);
    else if (action->done)
        print_totals(action, options, result);
    else
        print_report(stdout, scan_member(result, "predicates"), predicate_columns);
    return trouble_count > 0 ? EXIT_NO_ANSWERS : EXIT_OK;
}

static enum exit_status act_directly(const struct action *action, struct request *request)
{
    struct backend backend;
    signal(SIGXFSZ, SIG_IGN); /* a limit on the size of files is then a full disk like any other */
    if (backend_open(&backend, request->options->db)) {
        backend.must_exist = true;
        action->run(&backend, request);
    }
    enum exit_status status = backend.failure == FAILURE_REFUSED ? EXIT_BAD_INPUT : EXIT_ERROR;
    if (backend.failure) {
        report_error("%s", backend.sentence);
    } else {
        char *text = checked(json_dumps(request->result, JSON_COMPACT));
        status = print_result(action, request->options, span_of(text));
        free(text);
    }
    json_decref(request->result);
    backend_close(&backend);
    return status;
}

static enum exit_status act_through_daemon(const struct action *action, const struct request *request)
{
    char *predicate = request->selection.predicate ? json_quote(request->selection.predicate) : NULL;
    char *members = predicate ? format_text("\"predicate\":%s", predicate) : NULL;
    struct remote remote;
    enum exit_status status = remote_open(&remote, request->options);
    if (status == EXIT_OK)
        status = remote_call(&remote, action->method, members ? members : "")
                     ? print_result(action, request->options, remote.reply)
                     : remote_report(&remote);
    remote_close(&remote);
    free(members);
    free(predicate);
    return status;
}

static bool is_indicator(const char *text)
{
    const char *slash = strrchr(text, '/');
    return slash && slash > text && slash[1] && strspn(slash + 1, "0123456789") == strlen(slash + 1);
}

static bool check_usage(const struct action *action, const struct options *options, const char *predicate)
{
    size_t needed = 1 + action->needs_target;
    if (options->argument_count < needed)
        return report_error("`slg store copy` needs the store to copy to");
    if (options->argument_count > needed + 1)
        return report_error("`slg store %s` takes at most one predicate", action->name);
    if (predicate && !is_indicator(predicate))
        return report_error("%s is not a predicate; write NAME/ARITY, such as path/2", predicate);
    if (options->repair && action->run != run_check)
        return report_error("--repair belongs to `slg store check`");
    if (options->connect && !action->method)
        return report_error("`slg store %s` works on the store itself; name it with --db", action->name);
    if (options->connect && options->namespace)
        return report_error("a daemon shows only the token's namespace; give --namespace with --db");
    return true;
}

static enum exit_status run_store(const struct options *options)
{
    const struct action *action = NULL;
    for (size_t i = 0; i < COUNT_OF(actions) && options->argument_count > 0; i++)
        if (strcmp(actions[i].name, options->arguments[0]) == 0)
            action = &actions[i];
    if (!action) {
        report_error("`slg store` must be followed by list, drop, check or copy");
        return EXIT_BAD_INPUT;
    }
    size_t place = 1 + action->needs_target;
    const char *predicate = options->argument_count > place ? options->arguments[place] : NULL;
    struct request request = {options, {options->namespace, predicate}};
    if (!check_usage(action, options, predicate))
        return EXIT_BAD_INPUT;
    return options->connect ? act_through_daemon(action, &request) : act_directly(action, &request);
}

const struct command store_command = {
    "store",
    "list|drop|check|copy WHERE [NAME/ARITY] [OPTION]...",
    "Look after the stored tables",
    "list shows what is stored, and drop removes it. check verifies every checksum.\n"
    "copy adds the tables to another store, of either kind, and makes it if need be.\n"
    "Unless a predicate is named, check and copy cover the published programs and the jobs too.\n"
    "All four are safe while daemons use the store. With --connect, list and drop ask a daemon.\n"
    "Exit status: 0 done, 1 damage was found, 2 a mistake in usage, 3 the store failed.\n",
    OPTIONS_JSON | OPTIONS_DB | OPTIONS_STORE | OPTIONS_CONNECTION,
    run_store,
};
