#include "table/absorption.h"

#include "table/answer.h"
#include "term/order.h"

#define ABSORPTIONS 2048

/*
 * The new values that an old one is known to absorb, as bits in a group of neighbouring values (see
 * row_bitmaps.h). It is valid for only one scope and one component: any other must run the join itself, to
 * learn what it depends on.
 */
struct absorption {
    const struct scope *scope;
    uint64_t component; /* its serial */
    term old, new_group;
    uint32_t new_bits;
};

/*
 * Fills in the entry for joining `new` into `old`. Gives false if such a join may not be remembered, as when
 * an impure built-in has run or output has been written.
 */
static inline bool describe(const struct engine *engine, const struct table *table, term old, term new,
                            struct absorption *absorption)
{
    *absorption = (struct absorption){table->scope, top_component(engine->tabling)->reads.serial, old,
                                      new & ~GROUP_BITS, row_bit(&new, 1)};
    return table_owner(table)->abstracted_count == 1 && absorption->component != 0 &&
           !(engine->effects & (EFFECT_IMPURE | EFFECT_WRITES));
}

static inline struct absorption *place_of(const struct engine *engine, const struct absorption *wanted)
{
    return &engine->tabling
                ->absorptions[hash_mix(hash_step(HASH_SEED, wanted->old), wanted->new_group) % ABSORPTIONS];
}

/* The bits in a cache entry, or 0 if the entry is about another join. */
static inline uint32_t known_bits(const struct absorption *place, const struct absorption *wanted)
{
    return place->old == wanted->old && place->new_group == wanted->new_group &&
                   place->scope == wanted->scope && place->component == wanted->component
               ? place->new_bits
               : 0;
}

static inline bool is_remembered(const struct engine *engine, const struct table *table, term old, term new)
{
    struct absorption wanted;
    return engine->tabling->absorptions && describe(engine, table, old, new, &wanted) &&
           (known_bits(place_of(engine, &wanted), &wanted) & wanted.new_bits);
}

static inline bool is_before(struct engine *engine, term left, term right)
{
    return is_small(left) && is_small(right) ? small_value(left) < small_value(right)
                                             : term_compare(engine, left, right) < 0;
}

static inline bool value_absorbs(struct engine *engine, const struct table *table, enum argument_kind kind,
                                 term old, term new)
{
    switch (kind) {
    case ARGUMENT_MIN:
        return !is_before(engine, new, old);
    case ARGUMENT_MAX:
        return !is_before(engine, old, new);
    case ARGUMENT_FIRST:
        return true;
    case ARGUMENT_LAST:
        return old == new;
    case ARGUMENT_LATTICE:
        return is_remembered(engine, table, old, new);
    default:
        return false;
    }
}

static inline bool is_ground_and_true(const struct evaluation *evaluation)
{
    return evaluation->first_conditional == NO_TERM && !(evaluation->table->flags & TABLE_HAS_PATTERNS);
}

bool row_absorbs(struct engine *engine, const struct evaluation *evaluation, size_t row, const term *cells)
{
    const struct table *table = evaluation->table;
    if (!is_ground_and_true(evaluation))
        return false;
    const struct tabled_predicate *tabled = table_owner(table);
    const uint8_t *kind = tabled->kinds + tabled->arity;
    for (size_t column = table->width; column-- > evaluation->key_width;) {
        while (*--kind == ARGUMENT_INDEX)
            continue;
        if (!value_absorbs(engine, table, *kind, table_cell(table, row, column), cells[column]))
            return false;
    }
    return true;
}

void absorption_note(struct engine *engine, const struct evaluation *evaluation, size_t row,
                     const term *columns, uint64_t reads)
{
    struct tabling *tabling = engine->tabling;
    const struct table *table = evaluation->table;
    if (!is_ground_and_true(evaluation) || reads != tabling->changes.reads ||
        (!tabling->absorptions && table->count <= UNBATCHED_ROWS_MAX))
        return;
    term old = table_cell(table, row, table->width - 1), new = deref(columns[table->width - 1]);
    struct absorption absorption;
    if ((is_pointer(new) && !is_interned(&engine->ground, new)) ||
        !describe(engine, table, old, new, &absorption))
        return;
    if (!tabling->absorptions)
        tabling->absorptions = memory_allocate_zeroed(engine, ABSORPTIONS * sizeof absorption);
    struct absorption *place = place_of(engine, &absorption);
    absorption.new_bits |= known_bits(place, &absorption);
    *place = absorption;
}

void absorptions_forget(struct engine *engine)
{
    memory_free(engine, engine->tabling->absorptions, ABSORPTIONS * sizeof(struct absorption));
    engine->tabling->absorptions = NULL;
}
