#include "command/load.h"

#include <stdlib.h>

#include "command/diagnostics.h"

/* Rows go in messages of about this size, so that a file of any size passes the daemon's limit. */
#define BATCH_BYTES (512 << 10)

static void add_source(struct bytes *members, const struct source *source)
{
    char *name = json_quote(source->name);
    char *text = json_quote(source->text);
    bytes_add_format(members, "{\"name\":%s,\"text\":", name);
    bytes_add(members, span_of(text));
    bytes_add(members, span_of("}"));
    free(text);
    free(name);
}

enum exit_status load_sources(struct remote *remote, const struct sources *sources, FILE *output)
{
    if (sources->count == 0)
        return EXIT_OK;
    struct bytes members = {0};
    for (size_t i = 0; i < sources->count; i++) {
        bytes_add(&members, span_of(i == 0 ? "\"sources\":[" : ","));
        add_source(&members, &sources->items[i]);
    }
    bytes_add(&members, span_of("]"));
    bool loaded = remote_call(remote, "program.load", checked_text(&members));
    bytes_free(&members);

    char *written = json_text(scan_member(remote->reply, "output"));
    if (*written)
        fprintf(output, "%s%s", written, written[strlen(written) - 1] == '\n' ? "" : "\n");
    free(written);
    if (show_diagnostics(remote->reply, sources))
        return EXIT_BAD_INPUT;
    return loaded ? EXIT_OK : remote_report(remote);
}

static enum exit_status send_rows(struct remote *remote, struct data_file *file, struct span name)
{
    char *functor = checked(slg_quote(name.start, name.length));
    char *opening = format_text("{\"functor\":%s,\"args\":[", functor);
    struct bytes members = {0};
    bool sent = true;
    for (bool has_row = data_file_next(file); has_row && sent && !was_interrupted();) {
        members.length = 0;
        for (; has_row && members.length < BATCH_BYTES; has_row = data_file_next(file)) {
            bytes_add(&members, span_of(members.length ? "," : "\"add\":["));
            bytes_add(&members, span_of(opening));
            data_file_write_row(file, &members);
            bytes_add(&members, span_of("]}"));
        }
        bytes_add(&members, span_of("]"));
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

/* The predicate must exist even if the file has only its header. */
static enum exit_status declare_predicate(struct remote *remote, struct span name, size_t arity)
{
    struct bytes text = {0};
    bytes_add(&text, span_of(":- dynamic(('"));
    for (const char *c = name.start; c < name.start + name.length; c++)
        bytes_add_format(&text, "%s%c", *c == '\'' || *c == '\\' ? "\\" : "", *c);
    bytes_add_format(&text, "')/%zu).", arity);
    struct source source = {format_text("--facts %.*s/%zu", (int)name.length, name.start, arity),
                            checked_text(&text)};
    enum exit_status status = load_sources(remote, &(struct sources){.items = &source, .count = 1}, stderr);
    free(source.name);
    free(source.text);
    return status;
}

/* Several files may fill one predicate, which only the first must declare. */
static bool is_declared(const struct facts_option *facts, const size_t *arities, size_t index)
{
    struct span name = facts[index].name;
    for (size_t i = 0; i < index; i++)
        if (arities[i] == arities[index] && facts[i].name.length == name.length &&
            memcmp(facts[i].name.start, name.start, name.length) == 0)
            return true;
    return false;
}

enum exit_status load_facts(struct remote *remote, const struct options *options)
{
    size_t *arities = checked(calloc(options->facts_count + 1, sizeof *arities));
    enum exit_status status = EXIT_OK;
    for (size_t i = 0; i < options->facts_count && status == EXIT_OK; i++) {
        const struct facts_option *facts = &options->facts[i];
        struct data_file file;
        if (!data_file_open(&file, facts->path, facts->format, options->encoding))
            status = EXIT_BAD_INPUT;
        else if ((arities[i] = file.arity) == 0)
            report_warning("%s has no rows, so it defines nothing", facts->path);
        else if (!is_declared(options->facts, arities, i))
            status = declare_predicate(remote, facts->name, file.arity);
        if (status == EXIT_OK)
            status = send_rows(remote, &file, facts->name);
        data_file_close(&file);
    }
    free(arities);
    return status;
}
