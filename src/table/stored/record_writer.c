/* Hands the shelf the records of the components whose tables it has just been given. */
#include "table/stored/summary.h"
#include "term/error.h"

/* A record's inputs are prefetched this many records ahead, and its table half as many. */
#define FETCHED_AHEAD 16

struct due_record {
    struct inputs *inputs;
    size_t member;
};

/* The records that go under one fingerprint, in the order in which their components completed. */
struct due_group {
    const struct call_index *index;
    VECTOR(struct due_record) records;
};

struct due_groups {
    VECTOR(struct due_group) list;
    struct word_map places; /* by index, from 1 */
};

struct record_writer {
    struct stored *stored;
    struct summaries *summaries;
    term_vector row;
    /* The last item of each kind that was made, since the next is mostly the same. */
    struct {
        const void *subject;
        uint64_t detail;
        term item;
    } recent[16];
};

/*
 * Whether a record can refer to this table. One with both constraints and abstracted arguments is ruled out:
 * when its key is read back from a record, the constraints would lose their link to those arguments.
 */
static bool can_be_named(const struct table *table)
{
    const struct tabled_predicate *tabled = table_owner(table);
    return table->version != 0 && !(table->flags & (TABLE_STALE | TABLE_RETIRED)) &&
           (tabled->abstracted_count == 0 || table->key[tabled->arity] == ATOM_NIL);
}

static bool can_be_recorded(struct engine *engine, struct inputs *inputs)
{
    if (inputs->state != INPUTS_FRESH || inputs->base || inputs->has_grown)
        return false;
    for (size_t i = 0; i < inputs->member_count; i++) {
        const struct table *member = members_of(inputs)[i];
        if (!can_be_named(member) || (reach_of_effects(member->effects) & REACH_PROGRAM))
            return false;
    }
    for (const struct input *input = inputs->items; input < inputs->items + inputs->count; input++)
        if (input_table(input) && !can_be_named(input_table(input)))
            return false;
    return scope_traits(engine, members_of(inputs)[0]->scope) & MAY_READ_INPUTS;
}

static term *recent_item(struct record_writer *writer, const void *subject, uint64_t detail)
{
    size_t slot = hash_mix((uintptr_t)subject, detail) % count_of(writer->recent);
    if (writer->recent[slot].subject != subject || writer->recent[slot].detail != detail) {
        writer->recent[slot].subject = subject;
        writer->recent[slot].detail = detail;
        writer->recent[slot].item = NO_TERM;
    }
    return &writer->recent[slot].item;
}

static void add_item(struct record_writer *writer, term item, const term *cells, size_t count)
{
    scratch_push(writer->stored->engine, &writer->row, item);
    for (size_t i = 0; i < count; i++)
        scratch_push(writer->stored->engine, &writer->row, cells[i]);
}

static term version_term(const struct record_writer *writer, const struct table *table)
{
    return writer->stored->versions.items[table->version - 1].name;
}

/*
 * Lists what the scope's meta-calls reached. A predicate outside the scope is left out: the table that
 * reached it has no record, so it cannot be this one.
 */
static term uses_of(struct stored *stored, struct scope *scope)
{
    struct engine *engine = stored->engine;
    term uses = ATOM_NIL;
    vector_each (used, &scope->used)
        if (scope_covers(engine, scope, *used))
            uses = make_pair(engine, use_term(stored, *used), uses);
    return intern_alone(engine, uses);
}

static void add_member(struct record_writer *writer, const struct table *table)
{
    struct engine *engine = writer->stored->engine;
    term *item = recent_item(writer, table->scope, table->version);
    if (*item == NO_TERM) {
        enum reach reach = reach_of_effects(table->effects);
        term arguments[] = {predicate_term(engine, table_owner(table)->predicate),
                            version_term(writer, table), make_small(reach),
                            rules_term(writer->stored, table, reach), uses_of(writer->stored, table->scope)};
        *item = make_item(engine, "member", count_of(arguments), arguments);
    }
    add_item(writer, *item, table->key, table_key_size(table));
}

static void add_table(struct record_writer *writer, const struct table *table)
{
    struct engine *engine = writer->stored->engine;
    struct tabled_predicate *tabled = table_owner(table);
    term *item = recent_item(writer, tabled, table->version);
    if (*item == NO_TERM) {
        term sharing = tabled->is_shared ? make_small(predicate_traits(engine, tabled) & MAY_COMMIT)
                                         : atom_named(engine, "any");
        term arguments[] = {predicate_term(engine, tabled->predicate), version_term(writer, table), sharing};
        *item = make_item(engine, "table", count_of(arguments), arguments);
    }
    add_item(writer, *item, table->key, tabled->arity + 1);
}

static void add_facts(struct record_writer *writer, struct input pattern)
{
    struct engine *engine = writer->stored->engine;
    term *item = recent_item(writer, pattern.source, 0);
    if (*item == NO_TERM)
        *item = source_term(engine, pattern.source);
    struct facts_digest digest = digest_of_pattern(writer->stored, pattern);
    add_item(writer, *item, (term[]){pattern.key, digest.halves[0], digest.halves[1]}, 3);
}

static void make_row(struct record_writer *writer, struct inputs *inputs, size_t member)
{
    struct engine *engine = writer->stored->engine;
    writer->row.count = 0;
    if (member > 0) {
        const struct table *leader = members_of(inputs)[0];
        term predicate = predicate_term(engine, table_owner(leader)->predicate);
        add_item(writer, make_item(engine, "leader", 1, &predicate), leader->key, table_key_size(leader));
        return;
    }
    for (size_t i = 0; i < inputs->member_count; i++)
        add_member(writer, members_of(inputs)[i]);
    summaries_write(writer->summaries, inputs, &writer->row);
    for (const struct input *input = inputs->items; input < inputs->items + inputs->count; input++) {
        if (input_table(input))
            add_table(writer, input_table(input));
        else
            add_facts(writer, *input);
    }
}

static void add_due(struct stored *stored, struct due_groups *groups, struct due_record record)
{
    struct engine *engine = stored->engine;
    const struct call_index *index = record_index(stored, members_of(record.inputs)[record.member]);
    uint64_t *place = word_map_insert(engine, &groups->places, (uintptr_t)index);
    if (*place == 0) {
        scratch_push(engine, &groups->list, {index});
        *place = groups->list.count;
    }
    scratch_push(engine, &groups->list.items[*place - 1].records, record);
}

static struct table *table_of_record(const struct due_record *record)
{
    return members_of(record->inputs)[record->member];
}

static void write_group(struct record_writer *writer, struct segment_writer *segments,
                        const struct due_group *group)
{
    struct engine *engine = writer->stored->engine;
    const struct due_record *records = group->records.items;
    struct buffer label = {0};
    segment_writer_start(segments, &group->index->fingerprint,
                         predicate_label(engine, &label, table_owner(table_of_record(records))),
                         SEGMENT_OF_RECORDS);
    for (size_t i = 0; i < group->records.count; i++) {
        if (i + FETCHED_AHEAD < group->records.count) {
            __builtin_prefetch(records[i + FETCHED_AHEAD].inputs);
            __builtin_prefetch(table_of_record(&records[i + FETCHED_AHEAD / 2]));
        }
        const struct table *table = table_of_record(&records[i]);
        make_row(writer, records[i].inputs, records[i].member);
        struct table_heading heading = {table->key, table_key_size(table), 0, writer->row.count, 1};
        segment_writer_add_table(segments, &heading);
        segment_writer_add_rows(segments, writer->row.items, 1);
    }
    segment_writer_finish(segments);
    buffer_free(engine, &label);
}

void records_save(struct stored *stored, struct segment_writer *segments)
{
    struct engine *engine = stored->engine;
    struct changes *changes = &engine->tabling->changes;
    term *heap_top = engine->heap_top;
    struct due_groups groups = {0};
    struct record_writer writer = {stored, summaries_open(stored)};
    for (; changes->offered < changes->inputs.count; changes->offered++) {
        struct inputs *inputs = changes->inputs.items[changes->offered];
        if (inputs->is_stored || !can_be_recorded(engine, inputs))
            continue;
        summaries_consider(writer.summaries, inputs);
        for (size_t member = inputs->member_count; member-- > 0;)
            add_due(stored, &groups, (struct due_record){inputs, member});
    }
    vector_each (group, &groups.list) {
        write_group(&writer, segments, group);
        scratch_free(engine, group->records.items);
    }
    summaries_close(writer.summaries);
    scratch_free(engine, writer.row.items);
    scratch_free(engine, groups.list.items);
    word_map_free(engine, &groups.places);
    engine->heap_top = heap_top;
}
