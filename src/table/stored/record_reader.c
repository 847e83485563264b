#include "table/stored/record_reader.h"

#include "table/stored/summary.h"

static enum item_kind kind_of(const struct engine *engine, term item)
{
    static const struct {
        const char *name;
        size_t arity;
    } forms[] = {[ITEM_MEMBER] = {"member", 5},
                 [ITEM_TABLE] = {"table", 3},
                 [ITEM_FACTS] = {"facts", 2},
                 [ITEM_LEADER] = {"leader", 1},
                 [ITEM_SUMMARY] = {"summary", SUMMARY_ARITY}};
    for (enum item_kind kind = ITEM_MEMBER; is_structure(item) && kind < count_of(forms); kind++)
        if (arity_of(item) == forms[kind].arity && is_atom_named(engine, name_of(item), forms[kind].name))
            return is_pattern(engine, item) ? ITEM_UNUSABLE : kind;
    return ITEM_UNUSABLE;
}

static bool is_sound_pattern(struct engine *engine, struct item item)
{
    const struct input_source *source = source_of_term(engine, item.cells[-1]);
    size_t count = source ? (size_t)__builtin_popcount(source->bound) : 0;
    return source && !is_pattern(engine, item.cells[0]) &&
           (count < 2 || has_functor(item.cells[0], FUNCTOR(ATOM_TUPLE, count)));
}

static size_t cells_described(struct item item)
{
    if (item.kind == ITEM_FACTS)
        return 1 + DIGEST_CELLS;
    if (item.kind != ITEM_SUMMARY)
        return functor_arity(item.predicate->functor) + 1;
    term size = item.arguments[SUMMARY_SIZE];
    return is_small(size) && small_value(size) >= 0 ? DIGEST_CELLS + (size_t)small_value(size) : SIZE_MAX;
}

struct item item_at(struct engine *engine, const term *first, const term *end)
{
    const struct item unusable = {ITEM_UNUSABLE, .next = end};
    struct item item = {kind_of(engine, *first), .cells = first + 1};
    if (item.kind == ITEM_UNUSABLE)
        return unusable;
    item.arguments = arguments_of(*first);
    item.predicate = predicate_of_term(engine, item.arguments[ITEM_PREDICATE]);
    if (!item.predicate)
        return unusable;
    size_t size = cells_described(item);
    if (size > (size_t)(end - item.cells) ||
        !(item.kind == ITEM_FACTS ? is_sound_pattern(engine, item) : tabled_of(item.predicate) != NULL))
        return unusable;
    item.next = item.cells + size;
    return item;
}

struct input item_pattern(struct engine *engine, struct item item)
{
    uint32_t bound = (uint32_t)small_value(item.arguments[ITEM_BOUND]);
    return (struct input){source_of_facts(engine, item.predicate, bound, false),
                          bound ? item.cells[0] : ATOM_NIL};
}

/* The key is built and interned again, so that its variables are numbered as the engine needs. */
struct table *item_find_table(struct engine *engine, struct item item, struct call *call)
{
    struct tabled_predicate *tabled = tabled_of(item.predicate);
    term_vector *variables = &engine->tabling->variables;
    term *heap_top = engine->heap_top;
    term *terms = heap_allocate(engine, tabled->arity + 1);
    variables->count = 0;
    for (size_t i = 0; i <= tabled->arity; i++)
        terms[i] = pattern_instantiate(engine, item.cells[i], variables);
    *call = call_make(engine, tabled, terms, tabled->abstracted_count > 0 ? ATOM_NIL : terms[tabled->arity]);
    engine->heap_top = heap_top;
    return call_find(engine, *call);
}

struct record_search {
    struct stored *stored;
    const struct table *table;
    const struct call_index *index;
    record_receiver *receive;
    void *context;
};

static bool try_record(void *context, struct listed_segment *listed, size_t number)
{
    const struct record_search *search = context;
    size_t key_size = table_key_size(search->table);
    struct open_segment *segment =
        reuse_open_segment(search->stored, &search->index->fingerprint, listed->name);
    struct table_heading heading;
    struct row_cursor cursor;
    const term *row = NULL;
    size_t count = 0;
    if (segment && segment_reader_open_table(segment->reader, number, &heading, &cursor)) {
        if (heading.key_size != key_size || !cells_equal(heading.key, search->table->key, key_size))
            return false;
        cursor.apart = SIZE_MAX;
        if (heading.row_count == 1 && heading.width > 0 &&
            segment_reader_read_rows(segment->reader, &cursor, &row, &count))
            return search->receive(search->context, row, heading.width);
    }
    listed->is_gone = true;
    if (segment)
        reuse_condemn(search->stored, segment);
    return false;
}

void records_find(struct stored *stored, struct table *table, record_receiver *receive, void *context)
{
    if (!reuse_may_have_record(stored, table))
        return;
    struct call_index *index = record_index(stored, table);
    struct record_search search = {stored, table, index, receive, context};
    call_index_search(index, stored->shelf, call_hash(&stored->hasher, table->key, table_key_size(table)),
                      try_record, &search);
}
