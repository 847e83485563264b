/* Files are polled, which also works where an editor replaces them, and on network file systems. */
#include "command/watch.h"

#include <fts.h>
#include <sys/stat.h>
#include <unistd.h>

#include "command/workspace.h"

#define POLL_MICROSECONDS 100000

static void add_stamp(struct bytes *stamps, const char *path)
{
    char *paths[] = {(char *)path, NULL};
    FTS *walk = checked(fts_open(paths, FTS_LOGICAL | FTS_NOCHDIR, NULL));
    for (const FTSENT *entry; (entry = fts_read(walk));) {
        const struct stat *file = entry->fts_statp;
        if (entry->fts_info == FTS_F)
            bytes_add_format(stamps, "%s %ju %jd %jd.%ld\n", entry->fts_path, (uintmax_t)file->st_ino,
                             (intmax_t)file->st_size, (intmax_t)file->st_ctim.tv_sec, file->st_ctim.tv_nsec);
    }
    fts_close(walk);
}

/* Says whether they differ from those that were there. */
static bool take_stamps(const struct workspace *workspace, struct bytes *stamps)
{
    const struct options *options = workspace->options;
    struct bytes taken = {0};
    for (size_t i = 0; i < options->facts_count; i++)
        add_stamp(&taken, options->facts[i].path);
    for (size_t i = 0; i < options->files.count; i++)
        add_stamp(&taken, options->files.items[i]);
    for (size_t i = 0; i < workspace->path_count; i++)
        add_stamp(&taken, workspace->paths[i]);
    bool differ = strcmp(checked_text(&taken), checked_text(stamps)) != 0;
    bytes_free(stamps);
    *stamps = taken;
    return differ;
}

/* A file may be saved in several writes, so it must also have come to rest. False after Ctrl-C. */
static bool await_change(const struct workspace *workspace, struct bytes *stamps)
{
    for (bool has_changed = false; !was_interrupted(); usleep(POLL_MICROSECONDS)) {
        bool is_changing = take_stamps(workspace, stamps);
        if (has_changed && !is_changing)
            return true;
        has_changed |= is_changing;
    }
    return false;
}

/* The stamps come before each load, so that a change during it is not missed. */
static enum exit_status keep_asking(struct workspace *workspace, const struct question *question)
{
    struct bytes stamps = {0};
    take_stamps(workspace, &stamps);
    enum exit_status status = workspace_load(workspace);
    for (;;) {
        if (status == EXIT_OK && !was_interrupted())
            ask(&workspace->remote, question);
        if (flush_output() != 0 || !await_change(workspace, &stamps) || !workspace_recover(workspace))
            break;
        workspace->remote.code = 0;
        status = workspace_make(workspace);
    }
    bytes_free(&stamps);
    return was_interrupted() ? EXIT_OK : EXIT_ERROR;
}

enum exit_status watch(const struct options *options, struct question question)
{
    bool reads_input = false;
    for (size_t i = 0; i < options->argument_count; i++)
        reads_input |= strcmp(options->arguments[i], "-") == 0;
    if (options->csv || reads_input) {
        report_error(options->csv ? "--watch prints text or --json, and not --csv"
                                  : "--watch needs files, and cannot watch standard input");
        return EXIT_BAD_INPUT;
    }
    struct answer_changes changes = {question.format};
    question.changes = &changes;
    struct workspace workspace;
    question.serve = workspace_serve;
    question.context = &workspace;
    enum exit_status status = workspace_open(&workspace, options);
    if (status == EXIT_OK)
        status = keep_asking(&workspace, &question);
    workspace_close(&workspace);
    answer_changes_free(&changes);
    return status;
}
