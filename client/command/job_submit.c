/* slg job submit: one job, or a sweep of them. */
#include <inttypes.h>
#include <stdlib.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "command/files.h"
#include "command/gather.h"
#include "command/job.h"
#include "command/load.h"
#include "command/progress.h"

#define JOBS_BETWEEN_PROGRESS 64

struct submitting {
    struct remote *remote;
    const struct options *options;
    struct job_ids *ids;
    struct bytes common; /* the members that every job has */
};

/* A sweep's answers are meant for a CSV table, so they are kept as cells unless JSON is asked for. */
static const char *format_for(const struct options *options)
{
    if (options->json)
        return "terms";
    return options->csv || options->each ? "cells" : "text";
}

static bool describe_jobs(struct bytes *members, const struct options *options)
{
    struct sources sources = {options->encoding};
    bool is_read = gather_sources(&sources, options, 1);
    bytes_add_format(members, "\"format\":\"%s\",\"goal\":", format_for(options));
    json_add_string(members, span_of(options->goal));
    if (!options->program) {
        bytes_add(members, span_of(","));
        add_sources_member(members, &sources);
    }
    is_read &= add_files_member(members, options);
    if (options->limit)
        bytes_add_format(members, ",\"limit\":%zu", options->limit);
    add_session_members(members, options);
    sources_free(&sources);
    return is_read;
}

/*
 * Adds a job's key. In a sweep it includes a hash of the row's values, and not the row's number, so each row
 * finds its own job again after the file has been edited.
 */
static void add_key(struct bytes *members, const char *key, struct span bindings)
{
    char *whole = bindings.length > 0 ? format_text("%s/%016" PRIx64, key,
                                                    (uint64_t)XXH3_64bits(bindings.start, bindings.length))
                                      : format_text("%s", key);
    bytes_add(members, span_of(",\"key\":"));
    json_add_string(members, span_of(whole));
    free(whole);
}

static enum exit_status submit(struct submitting *submitting, struct span bindings)
{
    struct bytes *members = &submitting->common;
    struct remote *remote = submitting->remote;
    size_t common_length = members->length;
    bytes_add(members, bindings);
    if (submitting->options->key)
        add_key(members, submitting->options->key, bindings);
    bool is_submitted = remote_call(remote, "job.submit", checked_text(members));
    members->length = common_length;
    if (!is_submitted)
        return remote_report(remote);
    /* All of a sweep runs on one version, even if the program is updated meanwhile. */
    struct span version = scan_member(remote->reply, "version");
    if (version.start && submitting->ids->count == 0 && !submitting->options->at_version)
        bytes_add_format(members, ",\"version\":%.0f", json_number(version));
    array_push(submitting->ids->items, submitting->ids->count,
               {json_text(scan_member(remote->reply, "job"))});
    return EXIT_OK;
}

static void write_row(const struct data_file *file, struct bytes *array)
{
    array->length = 0;
    bytes_add(array, span_of("["));
    data_file_write_row(file, array);
    bytes_add(array, span_of("]"));
    checked_text(array);
}

static bool names_variables(const struct data_file *file, struct span names)
{
    if (file->arity == 0)
        return report_error("%s is empty; its first row must name variables of the goal", file->path);
    json_each (name, names) {
        bool may_be_variable = scan_kind_of(name) == SCAN_STRING && name.length > 2 &&
                               (name.start[1] & 0x80 || strchr("_ABCDEFGHIJKLMNOPQRSTUVWXYZ", name.start[1]));
        if (!may_be_variable)
            return report_error("%s:%zu: the first row must name variables of the goal, and %.*s is none",
                                file->path, file->rows.line, (int)name.length, name.start);
    }
    return true;
}

static void write_bindings(struct bytes *bindings, struct span names, struct span values)
{
    bindings->length = 0;
    struct span value;
    json_each (name, names) {
        scan_next_item(&values.start, &value);
        bytes_add(bindings, span_of(bindings->length > 0 ? "," : ",\"bindings\":{"));
        bytes_add(bindings, name);
        bytes_add(bindings, span_of(":"));
        bytes_add(bindings, value);
    }
    bytes_add(bindings, span_of("}"));
    checked_text(bindings);
}

static enum exit_status submit_rows(struct submitting *submitting, struct data_file *file)
{
    struct bytes names = {0}, values = {0}, bindings = {0};
    struct progress_line progress = {0};
    bool shows_progress = !submitting->options->quiet && is_capable_terminal(stderr);
    write_row(file, &names);
    enum exit_status status = names_variables(file, bytes_span(&names)) ? EXIT_OK : EXIT_BAD_INPUT;
    while (status == EXIT_OK && data_file_next(file)) {
        write_row(file, &values);
        write_bindings(&bindings, bytes_span(&names), bytes_span(&values));
        status = submit(submitting, bytes_span(&bindings));
        if (status == EXIT_OK && shows_progress && submitting->ids->count % JOBS_BETWEEN_PROGRESS == 0)
            progress_show(&progress, "%zu jobs submitted ", submitting->ids->count);
    }
    progress_erase(&progress);
    bytes_free(&names);
    bytes_free(&values);
    bytes_free(&bindings);
    return status;
}

static enum exit_status submit_sweep(struct submitting *submitting)
{
    const struct options *options = submitting->options;
    struct data_format format = options->default_format;
    format.header = HEADER_PRESENT;
    struct data_file file;
    enum exit_status status = data_file_open(&file, options->each, format, options->encoding)
                                  ? submit_rows(submitting, &file)
                                  : EXIT_BAD_INPUT;
    data_file_close(&file);
    return status;
}

enum exit_status jobs_submit(struct remote *remote, const struct options *options, struct job_ids *ids)
{
    struct submitting submitting = {remote, options, ids};
    enum exit_status status = EXIT_BAD_INPUT;
    if (describe_jobs(&submitting.common, options))
        status = options->each ? submit_sweep(&submitting) : submit(&submitting, span_of(""));
    bytes_free(&submitting.common);
    return status;
}
