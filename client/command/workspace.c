#include "command/workspace.h"

#include <stdlib.h>

#include "command/load.h"
#include "command/printer.h"

static bool is_same_file(const char *left, const char *right)
{
    char *real_left = realpath(left, NULL);
    char *real_right = realpath(right, NULL);
    bool is_same = real_left && real_right && strcmp(real_left, real_right) == 0;
    free(real_left);
    free(real_right);
    return is_same;
}

/* A file keeps the name under which it first came, or the daemon would take it for a second source. */
static const char *known_name(const struct workspace *workspace, const char *path)
{
    for (const struct consulted *file = workspace->files; file < workspace->files + workspace->count;
         file++) {
        if (is_same_file(file->path, path))
            return file->path;
        for (size_t i = 0; i < file->loaded.count; i++)
            if (is_same_file(file->loaded.items[i].name, path))
                return file->loaded.items[i].name;
    }
    return path;
}

static void note_path(struct workspace *workspace, const char *path)
{
    for (size_t i = 0; i < workspace->path_count; i++)
        if (strcmp(workspace->paths[i], path) == 0)
            return;
    array_push(workspace->paths, workspace->path_count, checked(strdup(path)));
}

static void note_paths(struct workspace *workspace, const struct sources *sources)
{
    for (size_t i = 0; i < sources->count; i++)
        note_path(workspace, sources->items[i].name);
    for (size_t i = 0; i < sources->missing_count; i++)
        note_path(workspace, sources->missing[i].path);
}

static bool read_again(struct workspace *workspace, struct consulted *file)
{
    sources_free(&file->wanted);
    bool is_read = sources_add_file(&file->wanted, file->path);
    for (size_t i = 0; i < workspace->served_count; i++)
        sources_serve(&file->wanted, workspace->served[i]);
    note_paths(workspace, &file->wanted);
    if (!is_read)
        sources_free(&file->wanted);
    return is_read;
}

bool workspace_want(struct workspace *workspace, const char *path)
{
    char *found = sources_locate(path);
    if (!found)
        return report_error("there is no file %s, with or without .pl", path);
    const char *name = known_name(workspace, found);
    size_t index = 0;
    while (index < workspace->count && strcmp(workspace->files[index].path, name) != 0)
        index++;
    struct sources none = {workspace->options->encoding};
    if (index == workspace->count)
        array_push(workspace->files, workspace->count, {checked(strdup(name)), none, none});
    free(found);
    return read_again(workspace, &workspace->files[index]);
}

/*
 * Notes the sources from `first` on as sent at the program's request. From now on each is read, watched and
 * sent along with the user's files whose folders hold it.
 */
static void note_served(struct workspace *workspace, const struct sources *sources, size_t first)
{
    for (size_t i = first; i < sources->count; i++) {
        const char *path = sources->items[i].name;
        note_path(workspace, path);
        array_push(workspace->served, workspace->served_count, checked(strdup(path)));
        for (struct consulted *file = workspace->files; file < workspace->files + workspace->count; file++)
            sources_serve(file->wanted.count > 0 ? &file->wanted : &file->loaded, path);
    }
}

bool workspace_serve(void *context)
{
    struct workspace *workspace = context;
    if (!scan_member(workspace->remote.reply, "sought").start)
        return false;
    struct sources all = {workspace->options->encoding};
    for (size_t i = 0; i < workspace->count; i++)
        sources_add_copies(&all, &workspace->files[i].loaded);
    size_t known = all.count;
    bool has_more = serve_sought(&workspace->remote, &all);
    if (has_more) {
        report_warning("the goal runs again, now that %s has been sent", all.items[known].name);
        note_served(workspace, &all, known);
        remote_call(&workspace->remote, "query.close", "");
        send_sources(&workspace->remote,
                     &(struct sources){.items = all.items + known, .count = all.count - known});
    }
    sources_free(&all);
    return has_more;
}

enum exit_status workspace_load(struct workspace *workspace)
{
    struct sources batch = {workspace->options->encoding};
    for (size_t i = 0; i < workspace->count; i++)
        sources_add_copies(&batch, &workspace->files[i].wanted);
    size_t known = batch.count;
    enum exit_status status =
        load_sources(&workspace->remote, &batch, output_stream(format_of(workspace->options)));
    note_served(workspace, &batch, known);
    sources_free(&batch);
    for (struct consulted *file = workspace->files; file < workspace->files + workspace->count; file++) {
        if (status == EXIT_OK && file->wanted.count > 0) {
            struct sources earlier = file->loaded;
            file->loaded = file->wanted;
            file->wanted = earlier;
        }
        sources_free(&file->wanted);
    }
    return status;
}

static void forget_loaded(struct workspace *workspace)
{
    for (size_t i = 0; i < workspace->count; i++)
        sources_free(&workspace->files[i].loaded);
}

static enum exit_status make_programs(struct workspace *workspace)
{
    bool is_read = true;
    for (struct consulted *file = workspace->files; file < workspace->files + workspace->count; file++) {
        is_read &= read_again(workspace, file);
        if (sources_equal(&file->wanted, &file->loaded))
            sources_free(&file->wanted);
        else if (file->wanted.count > 0 && !workspace->options->quiet)
            fprintf(stderr, "%% loading %s\n", file->path);
    }
    enum exit_status status = workspace_load(workspace);
    return status == EXIT_OK && !is_read ? EXIT_BAD_INPUT : status;
}

/*
 * Changed facts make every file load again, since a program may add facts of its own to the same predicates,
 * and its directives may have read them.
 */
enum exit_status workspace_make(struct workspace *workspace)
{
    bool has_changed = false;
    enum exit_status of_facts =
        files_send(&workspace->remote, workspace->options, &workspace->readable, &has_changed);
    if (of_facts == EXIT_OK)
        of_facts = facts_reload(&workspace->remote, workspace->options, workspace->facts, &has_changed);
    if (has_changed)
        forget_loaded(workspace);
    enum exit_status of_programs = of_facts == EXIT_ERROR ? EXIT_ERROR : make_programs(workspace);
    return of_programs == EXIT_OK ? of_facts : of_programs;
}

static enum exit_status start_session(struct workspace *workspace)
{
    enum exit_status status = remote_open(&workspace->remote, workspace->options);
    if (status == EXIT_OK)
        status = remote_open_session(&workspace->remote, workspace->options);
    sent_files_free(&workspace->readable);
    if (status == EXIT_OK)
        status = files_send(&workspace->remote, workspace->options, &workspace->readable, &(bool){false});
    return status == EXIT_OK ? facts_load(&workspace->remote, workspace->options, workspace->facts) : status;
}

enum exit_status workspace_open(struct workspace *workspace, const struct options *options)
{
    *workspace = (struct workspace){options};
    workspace->facts = checked(calloc(options->facts_count + 1, sizeof *workspace->facts));
    for (size_t i = 0; i < options->argument_count; i++)
        if (!workspace_want(workspace, options->arguments[i]))
            return EXIT_BAD_INPUT;
    return start_session(workspace);
}

bool workspace_recover(struct workspace *workspace)
{
    int code = workspace->remote.code;
    if (code != RPC_SESSION_DIED && code != RPC_NO_SESSION && code != SLG_CONNECTION_FAILED)
        return true;
    report_warning("starting a new session from the files: asserted facts and typed clauses are lost");
    remote_close(&workspace->remote);
    if (start_session(workspace) != EXIT_OK)
        return false;
    forget_loaded(workspace);
    make_programs(workspace);
    return true;
}

void workspace_close(struct workspace *workspace)
{
    remote_close(&workspace->remote);
    for (struct consulted *file = workspace->files; file < workspace->files + workspace->count; file++) {
        sources_free(&file->loaded);
        sources_free(&file->wanted);
        free(file->path);
    }
    for (size_t i = 0; i < workspace->path_count; i++)
        free(workspace->paths[i]);
    free(workspace->paths);
    for (size_t i = 0; i < workspace->served_count; i++)
        free(workspace->served[i]);
    free(workspace->served);
    free(workspace->files);
    free(workspace->facts);
    sent_files_free(&workspace->readable);
}
