#include "command/files.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "input/text_file.h"
#include "wire/base64.h"
#include "wire/unicode.h"

/* Files share a request until it has this many bytes. */
#define BATCH_BYTES (1 << 20)

struct sent_file {
    char *path;
    off_t size;
    struct timespec changed;
};

static int is_shown(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

static bool list_path(struct sent_files *files, const char *path, bool is_named);

static bool list_folder(struct sent_files *files, const char *folder)
{
    struct dirent **entries;
    int count = scandir(folder, &entries, is_shown, NULL);
    if (count < 0)
        return report_error("cannot read %s: %s", folder, strerror(errno));
    bool is_listed = true;
    for (int i = 0; i < count; i++) {
        char *path =
            format_text("%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/", entries[i]->d_name);
        is_listed &= list_path(files, path, false);
        free(path);
        free(entries[i]);
    }
    free((void *)entries);
    return is_listed;
}

/*
 * Inside a folder, links and pipes are skipped: a link may lead to what the user did not mean to send, and a
 * pipe may never end.
 */
static bool list_path(struct sent_files *files, const char *path, bool is_named)
{
    struct stat status;
    if ((is_named ? stat(path, &status) : lstat(path, &status)) != 0)
        return report_error("cannot read %s: %s", path, strerror(errno));
    if (S_ISDIR(status.st_mode))
        return list_folder(files, path);
    if (is_named || S_ISREG(status.st_mode))
        array_push(files->items, files->count, {checked(strdup(path)), status.st_size, status.st_ctim});
    return true;
}

static int compare_paths(const void *left, const void *right)
{
    return strcmp(((const struct sent_file *)left)->path, ((const struct sent_file *)right)->path);
}

static bool list_files(struct sent_files *files, const struct options *options)
{
    bool is_listed = true;
    for (size_t i = 0; i < options->files.count; i++)
        is_listed &= list_path(files, options->files.items[i], true);
    if (files->count > 0)
        qsort(files->items, files->count, sizeof *files->items, compare_paths);
    return is_listed;
}

static const struct sent_file *find_file(const struct sent_files *files, const struct sent_file *file)
{
    return files->count > 0 ? bsearch(file, files->items, files->count, sizeof *file, compare_paths) : NULL;
}

static bool is_utf8(struct span content)
{
    for (size_t offset = 0, length; offset < content.length; offset += length)
        if (!(length = utf8_length((struct span){content.start + offset, content.length - offset})))
            return false;
    return true;
}

static void add_string(struct bytes *members, const char *before, struct span text)
{
    bytes_add(members, span_of(before));
    json_add_string(members, text);
}

static bool add_content(struct bytes *members, const char *path, const char *encoding)
{
    size_t length;
    char *content = whole_file_read(path, &length);
    if (!content)
        return false;
    bool is_binary = memchr(content, '\0', length) != NULL;
    if (encoding && !is_binary && !is_utf8((struct span){content, length})) {
        free(content);
        if (!(content = text_file_read(path, encoding)))
            return false;
        length = strlen(content);
    }
    if (!is_binary && is_utf8((struct span){content, length})) {
        add_string(members, ",\"text\":", (struct span){content, length});
    } else {
        bytes_add(members, span_of(",\"base64\":\""));
        base64_encode(members, (struct span){content, length});
        bytes_add(members, span_of("\""));
    }
    free(content);
    return true;
}

/*
 * Another name under which to send a file, or NULL. A session has no working directory, and a program makes
 * paths from those of its sources. So if the user has mixed absolute and relative names, a file is sent
 * under both. Otherwise it has one, so that stored tables do not depend on where slg runs.
 */
static char *second_name(const struct options *options, const char *path)
{
    char *here = getcwd(NULL, 0);
    char *name = NULL;
    if (here && *path == '/' && strncmp(path, here, strlen(here)) == 0 && path[strlen(here)] == '/')
        name = format_text(".%s", path + strlen(here));
    for (size_t i = 0; here && *path != '/' && !name && i < options->argument_count; i++)
        if (options->arguments[i][0] == '/')
            name = format_text("%s/%s", here, path);
    free(here);
    return name;
}

static bool add_file(struct bytes *members, const struct options *options, const char *path)
{
    add_string(members, "{\"name\":", span_of(path));
    char *also = second_name(options, path);
    if (also)
        add_string(members, ",\"also\":", span_of(also));
    free(also);
    return add_content(members, path, options->encoding) && bytes_add(members, span_of("}"));
}

bool add_files_member(struct bytes *members, const struct options *options)
{
    struct sent_files found = {0};
    bool is_read = list_files(&found, options);
    for (size_t i = 0; is_read && i < found.count; i++) {
        bytes_add(members, span_of(i == 0 ? ",\"files\":[" : ","));
        is_read = add_file(members, options, found.items[i].path);
    }
    bytes_add(members, span_of(found.count > 0 ? "]" : ""));
    sent_files_free(&found);
    return is_read;
}

static enum exit_status send_batch(struct remote *remote, struct bytes *members)
{
    if (members->length == 0)
        return EXIT_OK;
    bytes_add(members, span_of("]"));
    bool is_sent = remote_call(remote, "program.load", checked_text(members));
    bytes_free(members);
    return is_sent ? EXIT_OK : remote_report(remote);
}

static enum exit_status send_changed(struct remote *remote, const struct options *options,
                                     const struct sent_files *found, const struct sent_files *sent,
                                     bool *has_changed)
{
    struct bytes members = {0};
    enum exit_status status = EXIT_OK;
    for (size_t i = 0; i < found->count && status == EXIT_OK; i++) {
        const struct sent_file *file = &found->items[i];
        const struct sent_file *before = find_file(sent, file);
        if (before && before->size == file->size && before->changed.tv_sec == file->changed.tv_sec &&
            before->changed.tv_nsec == file->changed.tv_nsec)
            continue;
        *has_changed = true;
        bytes_add(&members, span_of(members.length == 0 ? "\"sources\":[],\"files\":[" : ","));
        if (!add_file(&members, options, file->path))
            status = EXIT_BAD_INPUT;
        else if (members.length >= BATCH_BYTES)
            status = send_batch(remote, &members);
    }
    if (status == EXIT_OK)
        status = send_batch(remote, &members);
    bytes_free(&members);
    return status;
}

static void withdraw(struct remote *remote, const char *name)
{
    struct bytes members = {0};
    add_string(&members, "\"name\":", span_of(name));
    remote_call(remote, "program.unload", checked_text(&members));
    bytes_free(&members);
}

enum exit_status files_send(struct remote *remote, const struct options *options, struct sent_files *sent,
                            bool *has_changed)
{
    struct sent_files found = {0};
    bool is_listed = list_files(&found, options);
    for (size_t i = 0; i < sent->count; i++) {
        if (find_file(&found, &sent->items[i]))
            continue;
        char *also = second_name(options, sent->items[i].path);
        withdraw(remote, sent->items[i].path);
        if (also)
            withdraw(remote, also);
        free(also);
        *has_changed = true;
    }
    enum exit_status status =
        is_listed ? send_changed(remote, options, &found, sent, has_changed) : EXIT_BAD_INPUT;
    for (size_t i = 0; status != EXIT_OK && i < found.count; i++)
        found.items[i].size = -1;
    sent_files_free(sent);
    *sent = found;
    return status;
}

void sent_files_free(struct sent_files *sent)
{
    for (size_t i = 0; i < sent->count; i++)
        free(sent->items[i].path);
    free(sent->items);
    *sent = (struct sent_files){0};
}
