/* Wakes dormant consumers, and merges what they derive into their tables. */
#include "table/answer.h"
#include "table/dormant.h"
#include "table/doubt.h"
#include "term/error.h"
#include "term/unify.h"

/*
 * All woken consumers are resumed before the next tabled call, even if that call does not need them. A table
 * that has become infinite must not hold up the call, so the work is limited to this much for each answer in
 * memory. The tables that are left then become dirty.
 */
#define WORK_PER_ANSWER 4
#define WORK_MIN ((uint64_t)1 << 18)

static void wake(struct engine *engine, struct input input, term fact)
{
    for (struct dormant **place = dormants_of(engine, input); *place;
         place = dormants_from(engine, &(*place)->next, input)) {
        if (!(*place)->is_woken)
            vector_push(engine, &engine->tabling->growth.wakings, {*place, fact});
        (*place)->is_woken = fact == ATOM_NIL;
    }
}

void growth_add_fact(struct engine *engine, struct input_source *source, term key, term head)
{
    struct input input = {source, key};
    if (!*dormants_of(engine, input))
        return;
    engine->tabling->growth.is_due = true;
    wake(engine, input, intern_alone(engine, head));
}

static const struct waking *current_waking(const struct growth *growth)
{
    return growth->next_waking < growth->wakings.count ? &growth->wakings.items[growth->next_waking] : NULL;
}

static bool is_live(const struct dormant *dormant)
{
    return dormant && !is_useless(dormant);
}

static void give_up_current(struct engine *engine)
{
    struct growth *growth = &engine->tabling->growth;
    const struct dormant *dormant = current_waking(growth)->dormant;
    if (is_live(dormant))
        outdate_table(engine, dormant->owner, FROM_OUTSIDE);
    growth->next_waking++;
}

static const code *begin_increment(struct engine *engine, struct waking waking)
{
    struct tabling *tabling = engine->tabling;
    struct consumer *consumer = mould_fill(waking.dormant->mould, waking.dormant->values);
    const struct table *owner = waking.dormant->owner;
    struct table *read = awaited_table(waking.dormant);
    struct table *increment = table_create_beside(engine, owner, ATOM_TRUE);
    increment->flags = TABLE_DERIVED | TABLE_SAVED;
    generator_push(engine, increment, PURPOSE_GROW);
    top_component(tabling)->attempt.work_limit = tabling->growth.work_limit;
    consumer->owner = tabling->current;
    size_t width = read ? read->width : arity_of(waking.fact);
    consumer_resume(engine, consumer, width, owner);
    if (read)
        return feed_rows(engine, read, waking.dormant->cursor);
    for (size_t i = 0; i < width; i++)
        if (!unify(engine, control_registers(engine)[i], arguments_of(waking.fact)[i]))
            return control_fail(engine);
    return control_succeed(engine);
}

static void end_growth(struct engine *engine)
{
    struct growth *growth = &engine->tabling->growth;
    /* A table that became coarse meanwhile may have read one that grew afterwards. */
    if (growth->coarse_count != engine->tabling->changes.coarse_count)
        outdate_coarse_tables(engine, false);
    growth->wakings.count = growth->next_waking = 0;
    growth->work_limit = 0;
}

/* '$grow_next': runs the next increment. Fails if there is none. */
static const code *grow_next(struct engine *engine, void *data)
{
    (void)data;
    struct tabling *tabling = engine->tabling;
    struct growth *growth = &tabling->growth;
    if (tabling->evaluations.count > 0)
        return control_fail(engine);
    if (growth->work_limit == 0) {
        growth->work_limit = tabling->work + WORK_PER_ANSWER * tabling->counts.answers + WORK_MIN;
        growth->coarse_count = tabling->changes.coarse_count;
    }
    growth->is_due = false;
    tables_refresh(engine);
    if (tabling->changes.has_retired)
        inputs_sweep(engine);
    for (const struct waking *waking; (waking = current_waking(growth)); give_up_current(engine))
        if (is_live(waking->dormant) && waking->dormant->inputs->state == INPUTS_FRESH &&
            tabling->work <= growth->work_limit)
            return begin_increment(engine, *waking);
    end_growth(engine);
    return control_fail(engine);
}

/* '$give_up_growing': the increment has raised. Evaluating its table will raise the same, if it is called. */
static enum status give_up_growing(struct engine *engine, term *arguments)
{
    (void)arguments;
    if (engine->tabling->evaluations.count == 0 && current_waking(&engine->tabling->growth))
        give_up_current(engine);
    return STATUS_SUCCESS;
}

void growth_unwind(struct engine *engine)
{
    struct growth *growth = &engine->tabling->growth;
    if (engine->tabling->evaluations.count == 0)
        growth->is_due = growth->wakings.count > 0;
}

static struct evaluation *index_of(struct engine *engine, struct table *table)
{
    uint64_t *place = word_map_insert(engine, &engine->tabling->growth.indexes, (uintptr_t)table);
    if (!*place) {
        struct evaluation *index = memory_allocate(engine, sizeof *index);
        *index = (struct evaluation){.table = table, .key_width = table->width};
        *place = (uintptr_t)index;
        table->flags |= TABLE_HAS_INDEX;
    }
    answer_set_index(engine, (struct evaluation *)*place);
    return (struct evaluation *)*place;
}

void growth_free_index(struct engine *engine, const struct table *table)
{
    uint64_t *place = word_map_find(&engine->tabling->growth.indexes, (uintptr_t)table);
    answer_set_free_index(engine, (struct evaluation *)*place);
    memory_free(engine, (struct evaluation *)*place, sizeof(struct evaluation));
    *place = 0;
}

/*
 * Tells a table's readers that it is growing. This is done before the first new row is added, so that a
 * raise cannot leave a row that they have not heard of.
 */
static void announce_rows(struct engine *engine, struct table *table)
{
    struct changes *changes = &engine->tabling->changes;
    outdate_readers(engine, &changes->tables[false], make_address(table), FROM_OUTSIDE);
    wake(engine, (struct input){&changes->tables[true], make_address(table)}, ATOM_NIL);
    table_note_saved(table);
    table->version = 0;
    table->effects |= EFFECT_GROWN;
    table_owner(table)->effects |= EFFECT_GROWN;
}

static void merge_rows(struct engine *engine, struct table *table, const struct table *increment)
{
    bool is_announced = false;
    struct evaluation *index = increment->count > 0 ? index_of(engine, table) : NULL;
    table->flags |= increment->flags & TABLE_HAS_PATTERNS;
    for (size_t row = 0; row < increment->count; row++) {
        struct answer_place place = answer_find(index, table_row(increment, row), ATOM_NIL);
        if (place.row != NO_ROW)
            continue;
        if (!is_announced)
            announce_rows(engine, table);
        is_announced = true;
        answer_record(engine, index, &place, table_row(increment, row), ATOM_NIL);
    }
    engine->tabling->work += increment->count;
}

static void add_inputs(struct engine *engine, const struct dormant *dormant)
{
    size_t first = top_component(engine->tabling)->first_dormant;
    dormants_reserve(engine, first);
    if (top_component(engine->tabling)->reads.first < engine->tabling->changes.log.count) {
        struct inputs *more = inputs_from_log(engine, 0);
        more->base = dormant->inputs;
        dormant->inputs->has_grown = true;
        inputs_adopt(engine, more);
    }
    dormants_adopt(engine, first, dormant->inputs, dormant->owner);
}

static bool may_merge(struct engine *engine, const struct dormant *dormant)
{
    return is_live(dormant) && dormant->inputs->state == INPUTS_FRESH && may_grow(engine) &&
           !(engine->effects & ~dormant->owner->effects & ~EFFECT_GROWN) &&
           engine->tabling->doubts.count == 0;
}

const code *growth_merge(struct engine *engine)
{
    struct tabling *tabling = engine->tabling;
    struct dormant *dormant = current_waking(&tabling->growth)->dormant;
    if (may_merge(engine, dormant)) {
        const struct table *read = awaited_table(dormant);
        size_t fed = read ? read->count : 0;
        add_inputs(engine, dormant);
        merge_rows(engine, dormant->owner, evaluation_at(tabling, 0)->table);
        /* The consumer may read the very table that it has just extended, and must then be woken again. */
        if (read && read->count > fed)
            vector_push(engine, &tabling->growth.wakings, {dormant, ATOM_NIL});
        dormant->is_woken = read && read->count > fed;
        dormant->cursor = (uint32_t)fed;
        tabling->growth.next_waking++;
    } else {
        give_up_current(engine);
    }
    generator_discard(engine);
    return control_succeed(engine);
}

const struct builtin growth_builtins[] = {
    {"$grow_next", 0, .control = grow_next},
    {"$give_up_growing", 0, give_up_growing},
    {0},
};
