/*
 * Evaluating a component again, when a moded table in it has met conditional values.
 *
 * Such values are aggregated in provisional rows (see moded.c), whose only use is to show what might follow
 * from them. If any of those is not false when the residual program has been solved, the component's tables
 * are thrown away, and it is evaluated again. Literals that were settled are then not delayed. This is the
 * alternating fixpoint: it ends with an evaluation that meets no conditional value, or else with one that
 * settles nothing new, and then a value is undefined.
 *
 * A goal that looks for one exact value of an aggregate is not monotone, so it may have been settled wrongly.
 * Each evaluation therefore checks what it assumed, and corrects it.
 *
 * A goal may also be false only because a provisional row was cut short before it reached the value that the
 * goal needs. The last evaluation is consistent all the same, but it may have chosen one of several models
 * where the well-founded one is undefined. That gets a warning.
 */
#include "table/settled.h"

#include "table/answer_set.h"
#include "table/doubt.h"
#include "term/error.h"

/* The values of tabling->settled: | how often it has changed | enum truth: 2 | */
#define TRUTH_BITS 2
#define CHANGES_MAX 4

static enum truth truth_noted(const uint64_t *note)
{
    return note ? (enum truth)(*note & ((1 << TRUTH_BITS) - 1)) : TRUTH_UNDEFINED;
}

/* A term that stands for the same atom in every evaluation. */
static term atom_identity(struct engine *engine, struct residual_atom atom)
{
    const struct table *table = atom.table;
    size_t key_size = table_key_size(table);
    term *cells = heap_allocate(engine, key_size + table->width + 2);
    size_t count = key_size;
    cells_copy(cells, table->key, key_size);
    cells[count++] = make_small((int64_t)table_owner(table)->number);
    if (atom.row != NO_POSITION) {
        cells_copy(cells + count, table_row(table, atom.row), table->width);
        count += table->width;
        cells[count++] = table_note(table, atom.row, NOTE_CONSTRAINTS);
    }
    term identity = intern_compound(engine, FUNCTOR(ATOM_TUPLE, count), cells);
    engine->heap_top = cells;
    return identity;
}

enum truth settled_truth(struct engine *engine, size_t atom)
{
    const struct tabling *tabling = engine->tabling;
    if (likely(tabling->settled.count == 0))
        return TRUTH_UNDEFINED;
    return truth_noted(word_map_find(&tabling->settled, atom_identity(engine, tabling->atoms.items[atom])));
}

static bool is_provisional(struct residual_atom atom)
{
    return atom.row != NO_POSITION && table_note(atom.table, atom.row, NOTE_CONSTRAINTS) == ROW_PROVISIONAL;
}

/* A moded table with a conditional value that is not false, or NULL. */
static const struct table *unsettled_table(const struct tabling *tabling, size_t first_atom,
                                           const uint8_t *truths)
{
    for (size_t i = first_atom; i < tabling->atoms.count; i++) {
        struct residual_atom atom = tabling->atoms.items[i];
        if (atom.table && truths[i - first_atom] != TRUTH_FALSE && is_provisional(atom))
            return atom.table;
    }
    return NULL;
}

static _Noreturn void refuse(struct engine *engine, term answer, const char *reason)
{
    control_forget_builtin(engine);
    raise_explained(engine,
                    make_named(engine, "permission_error", atom_named(engine, "aggregate"),
                               atom_named(engine, "undefined_answer"), answer),
                    reason);
}

/* Says whether the next evaluation will assume something else of this atom. */
static bool learn(struct engine *engine, size_t atom, enum truth truth, bool only_corrects)
{
    struct tabling *tabling = engine->tabling;
    bool is_row = tabling->atoms.items[atom].row != NO_POSITION;
    /* A false answer will not be derived again, so there is no need to remember it. */
    if (is_row && truth == TRUTH_FALSE)
        truth = TRUTH_UNDEFINED;
    enum truth assumed = settled_truth(engine, atom);
    if (truth == assumed || (only_corrects && assumed == TRUTH_UNDEFINED))
        return false;
    uint64_t *note =
        word_map_insert(engine, &tabling->settled, atom_identity(engine, tabling->atoms.items[atom]));
    uint64_t changes = (*note >> TRUTH_BITS) + 1;
    if (changes > CHANGES_MAX)
        refuse(engine, residual_goal(engine, make_small((int64_t)atom * 2)),
               "the value of a moded table depends on this goal, whose truth depends on that value");
    *note = changes << TRUTH_BITS | truth;
    return true;
}

/* Whether some negated table is false that has waited for answers, and so might have gained from more. */
static bool has_waited_in_vain(const struct tabling *tabling, size_t first_atom, const uint8_t *truths)
{
    for (size_t position = top_component(tabling)->leader; position < tabling->evaluations.count;
         position++) {
        const struct consumer *consumer = evaluation_at(tabling, position)->consumers;
        for (; consumer; consumer = consumer->next) {
            uint32_t atom = evaluation_at(tabling, consumer->owner)->atom;
            if (atom != NO_POSITION && truths[atom - first_atom] == TRUTH_FALSE)
                return true;
        }
    }
    return false;
}

static void doubt_if_cut_short(struct engine *engine, size_t first_atom, const uint8_t *truths)
{
    const struct tabling *tabling = engine->tabling;
    size_t position = top_component(tabling)->leader;
    while (position < tabling->evaluations.count && !evaluation_at(tabling, position)->is_cut_short)
        position++;
    if (position < tabling->evaluations.count && has_waited_in_vain(tabling, first_atom, truths))
        doubt_note(engine, DOUBT_CUT_SHORT, evaluation_at(tabling, position)->table);
}

bool settled_review(struct engine *engine, size_t first_atom, const uint8_t *truths)
{
    struct tabling *tabling = engine->tabling;
    const struct table *unsettled = unsettled_table(tabling, first_atom, truths);
    doubt_if_cut_short(engine, first_atom, truths);
    if (!unsettled && tabling->settled.count == 0)
        return false;
    if (tabling->settled.count == 0)
        tabling->settled_for = vector_top(&tabling->components)->leader;
    bool has_learned = false;
    for (size_t atom = first_atom; atom < tabling->atoms.count; atom++) {
        enum truth truth = truths[atom - first_atom];
        /* While provisional rows remain, an atom may look undefined only because of them. */
        if (tabling->atoms.items[atom].table && !is_provisional(tabling->atoms.items[atom]) &&
            !(unsettled && truth == TRUTH_UNDEFINED))
            has_learned |= learn(engine, atom, truth, !unsettled);
    }
    if (unsettled && !has_learned) {
        tabling->variables.count = 0;
        refuse(engine,
               pattern_instantiate(engine, evaluation_at(tabling, unsettled->position)->first_conditional,
                                   &tabling->variables),
               "a moded table cannot hold an answer that is undefined");
    }
    return has_learned;
}

void settled_release(struct engine *engine)
{
    if (engine->tabling->settled.count > 0 &&
        engine->tabling->evaluations.count <= engine->tabling->settled_for)
        word_map_free(engine, &engine->tabling->settled);
}

void settled_mark(struct marker *marker)
{
    const struct tabling *tabling = marker->engine->tabling;
    for (size_t i = 0; i < tabling->settled.capacity; i++)
        if (tabling->settled.entries[i].key)
            marker_mark(marker, tabling->settled.entries[i].key);
    vector_each (evaluation, &tabling->evaluations)
        if (evaluation->first_conditional != NO_TERM)
            marker_mark(marker, evaluation->first_conditional);
}
