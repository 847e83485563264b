/* The life of a component's inputs, and of a table that is evaluated again. */
#include "table/inputs.h"

#include "table/doubt.h"
#include "table/growth.h"
#include "term/error.h"

static size_t inputs_bytes(size_t count, size_t member_count)
{
    return sizeof(struct inputs) + count * sizeof(struct input) + member_count * sizeof(struct table *);
}

static void inputs_free(struct engine *engine, struct inputs *inputs)
{
    memory_free(engine, inputs, inputs_bytes(inputs->count, inputs->member_count));
}

struct inputs *inputs_create(struct engine *engine, size_t count, size_t member_count)
{
    struct changes *changes = &engine->tabling->changes;
    if (unlikely(changes->unadopted)) {
        inputs_free(engine, changes->unadopted);
        changes->unadopted = NULL;
    }
    if (count > UINT32_MAX || changes->inputs.count >= UINT32_MAX - 1)
        raise_out_of_memory(engine);
    vector_reserve(engine, &changes->inputs, 1);
    struct inputs *inputs = memory_allocate(engine, inputs_bytes(count, member_count));
    *inputs = (struct inputs){.count = (uint32_t)count, .member_count = (uint32_t)member_count};
    return changes->unadopted = inputs;
}

static bool names_table_with(const struct input *items, size_t count, unsigned flags)
{
    for (size_t i = 0; i < count; i++)
        if (input_table(&items[i]) && (input_table(&items[i])->flags & flags))
            return true;
    return false;
}

struct inputs *inputs_from_log(struct engine *engine, size_t member_count)
{
    const struct changes *changes = &engine->tabling->changes;
    const struct component_reads *reads = &top_component(engine->tabling)->reads;
    const struct input *items = changes->log.items + reads->first;
    size_t count = changes->log.count - reads->first;
    /* Only a tainted component can have changed what it read. */
    bool is_tainted = engine->effects & EFFECT_IMPURE;
    if (!reads->is_recorded || (is_tainted && names_table_with(items, count, TABLE_STALE | TABLE_RETIRED)))
        return NULL;
    struct inputs *inputs = inputs_create(engine, count, member_count);
    inputs->is_tainted = is_tainted;
    for (size_t i = 0; i < count; i++)
        inputs->items[i] = items[i];
    return inputs;
}

void inputs_adopt(struct engine *engine, struct inputs *inputs)
{
    struct changes *changes = &engine->tabling->changes;
    if (changes->unadopted == inputs)
        changes->unadopted = NULL;
    changes->inputs.items[changes->inputs.count++] = inputs;
    for (size_t i = 0; i < inputs->member_count; i++) {
        struct table *table = members_of(inputs)[i];
        table->inputs = (uint32_t)changes->inputs.count;
        table_owner(table)->kinds_held |= table_kind(table);
    }
}

void inputs_forget(struct engine *engine, struct inputs *inputs)
{
    if (inputs->state == INPUTS_FORGOTTEN)
        return;
    inputs->state = INPUTS_FORGOTTEN;
    engine_note_reclaimable(engine, inputs_bytes(inputs->count, inputs->member_count));
    for (size_t i = 0; i < inputs->member_count; i++) {
        struct table *table = members_of(inputs)[i];
        table->inputs = 0;
        table->flags &= (uint16_t)~TABLE_GROWS;
        if (!(table->flags & TABLE_STALE))
            note_coarse(engine, table);
    }
}

static bool names_retired_table(struct inputs *inputs)
{
    for (size_t i = 0; i < inputs->member_count; i++)
        if (members_of(inputs)[i]->flags & TABLE_RETIRED)
            return true;
    return names_table_with(inputs->items, inputs->count, TABLE_RETIRED);
}

static struct inputs *owner_of(struct inputs *inputs)
{
    return inputs->base ? inputs->base : inputs;
}

/*
 * If the log names a retired table, which will be freed, the whole log is dropped, and the components under
 * way stop being recorded.
 */
static void sweep_log(struct tabling *tabling)
{
    struct changes *changes = &tabling->changes;
    for (size_t i = 0; i < changes->log.count; i++) {
        if (!names_table_with(&changes->log.items[i], 1, TABLE_RETIRED))
            continue;
        vector_each (component, &tabling->components)
            component->reads = (struct component_reads){0};
        changes->log.count = 0;
    }
}

void inputs_sweep(struct engine *engine)
{
    struct changes *changes = &engine->tabling->changes;
    changes->has_retired = false;
    sweep_log(engine->tabling);
    vector_each (inputs, &changes->inputs)
        if (owner_of(*inputs)->state != INPUTS_FORGOTTEN && names_retired_table(*inputs))
            inputs_forget(engine, owner_of(*inputs));
}

void inputs_reclaim(struct engine *engine)
{
    struct changes *changes = &engine->tabling->changes;
    if (engine->tabling->retired.count > 0)
        inputs_sweep(engine);
    growth_reclaim(engine);
    readers_free(engine);
    vector_each (inputs, &changes->inputs)
        if (owner_of(*inputs)->state == INPUTS_FORGOTTEN)
            (*inputs)->state = INPUTS_FORGOTTEN;
    size_t count = changes->inputs.count;
    size_t offered = changes->offered;
    changes->inputs.count = 0;
    for (size_t i = 0; i < count; i++) {
        struct inputs *inputs = changes->inputs.items[i];
        changes->offered -= i < offered && inputs->state == INPUTS_FORGOTTEN;
        if (inputs->state == INPUTS_FORGOTTEN)
            inputs_free(engine, inputs);
        else if (i == changes->inputs.count)
            changes->inputs.count++;
        else
            inputs_adopt(engine, inputs);
    }
    if (changes->inputs.count == 0)
        vector_free(engine, &changes->inputs);
}

static void mark_items(struct marker *marker, const struct input *items, size_t count)
{
    for (size_t i = 0; i < count; i++)
        marker_mark(marker, items[i].key);
}

void inputs_mark(struct marker *marker)
{
    const struct changes *changes = &marker->engine->tabling->changes;
    mark_items(marker, changes->log.items, changes->log.count);
    vector_each (inputs, &changes->inputs)
        mark_items(marker, (*inputs)->items, (*inputs)->count);
}

static term doubts_or_nil(const struct engine *engine, const struct table *table)
{
    return table->flags & TABLE_DOUBTFUL ? doubts_of(engine, table) : ATOM_NIL;
}

/*
 * Equal rows are not enough. The old table's readers inherited its effects and doubts, and may have relied
 * on its being logical.
 */
bool tables_agree(struct engine *engine, struct table *old, struct table *new)
{
    if (old->count != new->count || old->notes != new->notes ||
        (new->effects & ~old->effects & ~EFFECT_GROWN) || ((old->flags ^ new->flags) & TABLE_COMMITTED) ||
        doubts_or_nil(engine, old) != doubts_or_nil(engine, new))
        return false;
    if (old->count == 0)
        return true;
    table_read_through(engine, old, old->count - 1);
    table_read_through(engine, new, new->count - 1);
    return table_rows_equal(old, new);
}

struct table *table_supersede(struct engine *engine, struct table *old, struct table *new, bool agree)
{
    if (!agree) {
        table_retire(engine, old);
        return new;
    }
    const unsigned of_rows = TABLE_HAS_PATTERNS | TABLE_NARROWED | TABLE_DOUBTFUL | TABLE_HAS_INDEX;
    old->flags = (uint16_t)((old->flags & of_rows) | (new->flags & ~of_rows));
    old->scope = new->scope;
    old->effects = new->effects;
    old->version = new->version;
    table_unlink(engine, new);
    table_retire(engine, new);
    table_link(engine, old);
    note_complete(engine, old);
    return old;
}
