#include "load/diagnostics.h"

#include <stdlib.h>

#include "load/loader.h"
#include "load/wording.h"
#include "syntax/reader.h"

struct diagnostic {
    enum severity severity;
    size_t place;
    size_t start, length;     /* of its message */
    struct record *backtrace; /* may be NULL */
};

static const char *const severity_names[SEVERITY_COUNT] = {"error", "warning"};

void report_terms(struct engine *engine, enum severity severity, size_t place, const char *format,
                  const term *terms)
{
    struct diagnostics *diagnostics = &engine->loader->load->diagnostics;
    if (diagnostics_are_full(diagnostics, severity))
        return;
    struct buffer message = {0};
    if (++diagnostics->counts[severity] > DIAGNOSTICS_MAX)
        buffer_add_format(engine, &message, "there are more than %d %ss: the rest are left out",
                          DIAGNOSTICS_MAX, severity_names[severity]);
    else
        word_sentence(engine, &message, format, terms);
    vector_reserve(engine, &diagnostics->messages, message.count + 1);
    vector_push(engine, &diagnostics->items, {severity, place, diagnostics->messages.count, message.count});
    memcpy(diagnostics->messages.items + diagnostics->messages.count, buffer_text(&message).bytes,
           message.count);
    diagnostics->messages.count += message.count;
    buffer_free(engine, &message);
}

void diagnostics_add_backtrace(struct engine *engine, struct diagnostics *diagnostics, term backtrace)
{
    vector_top(&diagnostics->items)->backtrace = record_create(engine, backtrace, COPY_PLAIN);
}

void diagnostics_mark(struct marker *marker, const struct diagnostics *diagnostics)
{
    vector_each (item, &diagnostics->items)
        marker_mark_record(marker, item->backtrace);
}

static int compare_places(const void *left_item, const void *right_item)
{
    const struct diagnostic *left = left_item;
    const struct diagnostic *right = right_item;
    if (left->place != right->place)
        return left->place < right->place ? -1 : 1;
    return (left->start > right->start) - (left->start < right->start);
}

term diagnostics_list(struct engine *engine, struct load *load)
{
    struct diagnostics *diagnostics = &load->diagnostics;
    if (diagnostics->items.count > 1)
        qsort(diagnostics->items.items, diagnostics->items.count, sizeof(struct diagnostic), compare_places);
    term_vector found = {0};
    const struct batch_source *source = NULL;
    struct text_position position = TEXT_START;
    vector_each (item, &diagnostics->items) {
        const struct batch_source *holder = source_at(load, item->place);
        position = text_locate(holder->text, holder == source ? position : TEXT_START,
                               item->place - holder->first_place);
        source = holder;
        struct text message = {diagnostics->messages.items + item->start, item->length};
        term parts[] = {atom_named(engine, severity_names[item->severity]),
                        source->name,
                        make_small((int64_t)position.line),
                        make_small((int64_t)position.column),
                        make_string(engine, message),
                        item->backtrace ? record_instantiate(engine, item->backtrace) : NO_TERM};
        scratch_push(engine, &found,
                     make_compound(engine, atom_named(engine, "diagnostic"),
                                   count_of(parts) - !item->backtrace, parts));
    }
    term list = make_list(engine, found.items, found.count, ATOM_NIL);
    scratch_free(engine, found.items);
    return list;
}

void diagnostics_free(struct engine *engine, struct diagnostics *diagnostics)
{
    vector_each (item, &diagnostics->items)
        record_free(engine, item->backtrace);
    vector_free(engine, &diagnostics->items);
    vector_free(engine, &diagnostics->messages);
}
