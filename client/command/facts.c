#include "command/facts.h"

#include <stdlib.h>
#include <sys/stat.h>

#include "command/load.h"
#include "command/term_text.h"

/* Rows go in messages of about this size, so that a file of any size passes the daemon's limit. */
#define BATCH_BYTES (512 << 10)

/* Stand-ins for a file's hash: for a pipe, which cannot be read twice, and for a file sent only in part. */
#define READ_ONCE 0
#define PARTLY_SENT 1

/* The `lines` of facts.update, which may leave out the last rows if each is on the line after the one before.
 */
struct line_list {
    struct bytes numbers;
    size_t listed, last; /* lines; the rows between these two have not been written */
};

static void line_list_add(struct line_list *list, size_t line)
{
    if (list->numbers.length == 0 || line != list->last + 1) {
        while (list->listed < list->last)
            bytes_add_format(&list->numbers, "%zu,", ++list->listed);
        bytes_add_format(&list->numbers, "%zu,", list->listed = line);
    }
    list->last = line;
}

/* Writes the parameters for a batch that starts with the file's current row. Gives whether rows are left. */
static bool write_batch(struct bytes *members, struct data_file *file, const char *opening)
{
    struct line_list lines = {0};
    bool has_row = true;
    for (members->length = 0; has_row && members->length < BATCH_BYTES; has_row = data_file_next(file)) {
        bytes_add(members, span_of(members->length ? "," : "\"add\":["));
        bytes_add(members, span_of(opening));
        data_file_write_row(file, members);
        bytes_add(members, span_of("]}"));
        line_list_add(&lines, file->rows.line);
    }
    bytes_add_format(members, "],\"lines\":[%.*s],\"source\":", (int)lines.numbers.length - 1,
                     checked_text(&lines.numbers));
    json_add_string(members, span_of(file->path));
    bytes_free(&lines.numbers);
    return has_row;
}

static enum exit_status send_rows(struct remote *remote, struct data_file *file, struct span name)
{
    char *functor = checked(slg_quote(name.start, name.length));
    char *opening = format_text("{\"functor\":%s,\"args\":[", functor);
    struct bytes members = {0};
    bool sent = true;
    for (bool has_row = data_file_next(file); has_row && sent && !was_interrupted();) {
        has_row = write_batch(&members, file, opening);
        sent = remote_call(remote, "facts.update", checked_text(&members));
    }
    bytes_free(&members);
    free(opening);
    free(functor);
    if (sent && !was_interrupted())
        return EXIT_OK;
    report_error("%s: %s", file->path, sent ? "cancelled" : slg_message(remote->client));
    return remote->code == RPC_EXCEPTION ? EXIT_BAD_INPUT : EXIT_ERROR;
}

struct source facts_declaration(struct span name, size_t arity)
{
    struct bytes text = {0};
    bytes_add(&text, span_of(":- dynamic(("));
    term_text_add_atom(&text, name);
    bytes_add_format(&text, ")/%zu).\n", arity);
    return (struct source){format_text("--facts %.*s/%zu", (int)name.length, name.start, arity),
                           checked_text(&text)};
}

static enum exit_status declare_predicate(struct remote *remote, struct span name, size_t arity)
{
    struct source source = facts_declaration(name, arity);
    enum exit_status status = load_sources(remote, &(struct sources){.items = &source, .count = 1}, stderr);
    free(source.name);
    free(source.text);
    return status;
}

static bool have_same_name(const struct facts_option *left, const struct facts_option *right)
{
    return left->name.length == right->name.length &&
           memcmp(left->name.start, right->name.start, left->name.length) == 0;
}

/* Several files may fill one predicate, which only the first must declare. */
static bool is_declared(const struct facts_option *facts, const struct sent_facts *sent, size_t index)
{
    for (size_t i = 0; i < index; i++)
        if (sent[i].arity == sent[index].arity && have_same_name(&facts[i], &facts[index]))
            return true;
    return false;
}

/* FNV-1a. A file that cannot be read hashes as an empty one. */
static uint64_t hash_file(const char *path)
{
    struct stat status;
    if (strcmp(path, "-") == 0 || (stat(path, &status) == 0 && !S_ISREG(status.st_mode)))
        return READ_ONCE;
    uint64_t hash = 0xcbf29ce484222325;
    FILE *file = fopen(path, "rb");
    for (int byte; file && (byte = getc_unlocked(file)) != EOF;)
        hash = (hash ^ (uint64_t)byte) * 0x100000001b3;
    if (file)
        fclose(file);
    return hash;
}

static enum exit_status send_file(struct remote *remote, const struct facts_option *facts,
                                  struct sent_facts *sent, size_t index, struct data_file *file)
{
    enum exit_status status = EXIT_OK;
    if ((sent[index].arity = file->arity) == 0)
        report_warning("%s has no rows, so it defines nothing", file->path);
    else if (!is_declared(facts, sent, index))
        status = declare_predicate(remote, facts[index].name, file->arity);
    return status == EXIT_OK ? send_rows(remote, file, facts[index].name) : status;
}

static bool open_file(const struct options *options, size_t index, struct data_file *file)
{
    return data_file_open(file, options->facts[index].path, options->facts[index].format, options->encoding);
}

enum exit_status facts_load(struct remote *remote, const struct options *options, struct sent_facts *sent)
{
    struct sent_facts *records = sent ? sent : checked(calloc(options->facts_count + 1, sizeof *records));
    enum exit_status status = EXIT_OK;
    for (size_t i = 0; i < options->facts_count && status == EXIT_OK; i++) {
        struct data_file file;
        if (sent)
            sent[i].hash = hash_file(options->facts[i].path);
        status = open_file(options, i, &file) ? send_file(remote, options->facts, records, i, &file)
                                              : EXIT_BAD_INPUT;
        data_file_close(&file);
    }
    if (!sent)
        free(records);
    return status;
}

static enum exit_status remove_facts(struct remote *remote, struct span name, size_t arity)
{
    char *functor = checked(slg_quote(name.start, name.length));
    struct bytes members = {0};
    bytes_add_format(&members, "\"remove\":[{\"functor\":%s,\"args\":[", functor);
    for (size_t i = 0; i < arity; i++)
        bytes_add_format(&members, "%s{\"var\":\"A%zu\"}", i ? "," : "", i);
    bytes_add(&members, span_of("]}]"));
    bool removed = remote_call(remote, "facts.update", checked_text(&members));
    bytes_free(&members);
    free(functor);
    return removed ? EXIT_OK : remote_report(remote);
}

/* One of the files of a name, as it is now. */
struct reread_file {
    size_t index;
    uint64_t hash;
    struct data_file file;
};

struct reread_files {
    struct reread_file *items;
    size_t count;
    bool has_changed;
};

/* All the files for the same predicate name as file `first`; or none, if an earlier file has that name. */
static struct reread_files files_named_as(const struct options *options, const struct sent_facts *sent,
                                          size_t first)
{
    struct reread_files files = {0};
    for (size_t i = 0; i < options->facts_count; i++) {
        if (!have_same_name(&options->facts[i], &options->facts[first]))
            continue;
        if (i < first)
            break;
        uint64_t hash = hash_file(options->facts[i].path);
        files.has_changed |= hash != sent[i].hash;
        array_push(files.items, files.count, {i, hash});
    }
    return files;
}

static bool open_again(const struct options *options, struct reread_files *files)
{
    for (struct reread_file *item = files->items; item < files->items + files->count; item++) {
        const char *path = options->facts[item->index].path;
        if (item->hash == READ_ONCE)
            return report_error("%s cannot be read twice, so its predicate keeps its old facts", path);
        fprintf(stderr, "%% loading %s\n", path);
        if (!open_file(options, item->index, &item->file))
            return false;
    }
    return true;
}

static enum exit_status replace_facts(struct remote *remote, const struct options *options,
                                      struct sent_facts *sent, struct reread_files *files)
{
    enum exit_status status = EXIT_OK;
    for (size_t i = 0; i < files->count && status == EXIT_OK; i++) {
        size_t index = files->items[i].index;
        sent[index].hash = PARTLY_SENT;
        if (sent[index].arity > 0)
            status = remove_facts(remote, options->facts[index].name, sent[index].arity);
    }
    for (size_t i = 0; i < files->count && status == EXIT_OK; i++) {
        struct reread_file *item = &files->items[i];
        status = send_file(remote, options->facts, sent, item->index, &item->file);
        if (status == EXIT_OK)
            sent[item->index].hash = item->hash;
    }
    return status;
}

enum exit_status facts_reload(struct remote *remote, const struct options *options, struct sent_facts *sent,
                              bool *has_changed)
{
    enum exit_status status = EXIT_OK;
    for (size_t first = 0; first < options->facts_count && status == EXIT_OK; first++) {
        struct reread_files files = files_named_as(options, sent, first);
        if (files.has_changed && open_again(options, &files)) {
            *has_changed = true;
            status = replace_facts(remote, options, sent, &files);
        } else if (files.has_changed) {
            status = EXIT_BAD_INPUT;
        }
        for (size_t i = 0; i < files.count; i++)
            data_file_close(&files.items[i].file);
        free(files.items);
    }
    return status;
}
