/* What comparing two answers with CHR constraints has shown: see merge.h. */
#include "table/answer.h"
#include "table/merge.h"

static bool has_chr_part(const struct table *table, size_t row)
{
    term parts = table_note(table, row, NOTE_CONSTRAINTS);
    while (is_pair(parts) &&
           !(is_structure(cells_of(parts)[0]) && arguments_of(cells_of(parts)[0])[0] == ATOM_CHR))
        parts = cells_of(parts)[1];
    return is_pair(parts);
}

/*
 * The merge entry for comparing two rows. A ground column that is equal in both is left out of the key, so
 * one entry serves whatever its value is.
 */
static size_t entry_of_rows(struct engine *engine, const struct table *table, const term *first,
                            const term *second)
{
    term_vector *key = &engine->tabling->cells;
    vector_reserve(engine, key, 2 * table->width + 5);
    term *cell = key->items;
    *cell++ = table_owner(table)->declaration;
    for (enum note note = NOTE_CONSTRAINTS; note <= NOTE_HISTORY; note++) {
        *cell++ = row_note(table, first, note);
        *cell++ = row_note(table, second, note);
    }
    for (size_t i = 0; i < table->width; i++) {
        if (first[i] != second[i] || is_pattern(engine, first[i])) {
            *cell++ = first[i];
            *cell++ = second[i];
        }
    }
    return merge_entry(engine, key->items, (size_t)(cell - key->items));
}

/*
 * The cell that remembers whether row `strong` entails row `weak`: true, false, or NO_TERM if unknown. The
 * converse is usually asked too, so it has the other cell of the same entry.
 */
static term *entailment_cell(struct engine *engine, const struct table *table, size_t strong, size_t weak)
{
    const term *own = table_row(table, strong), *other = table_row(table, weak);
    bool is_converse = row_note(table, own, NOTE_CONSTRAINTS) > row_note(table, other, NOTE_CONSTRAINTS);
    size_t entry = entry_of_rows(engine, table, is_converse ? other : own, is_converse ? own : other);
    return merge_outcome(engine, entry) + is_converse;
}

static term recall_entailment(struct engine *engine, const struct table *table, size_t strong, size_t weak)
{
    return has_chr_part(table, weak) ? *entailment_cell(engine, table, strong, weak) : NO_TERM;
}

static term recall_covering(struct engine *engine, struct evaluation *evaluation, size_t row)
{
    size_t base = engine->work.count;
    rivals_push(engine, evaluation, row, RIVALS_COVERING);
    term holds = ATOM_FALSE;
    for (size_t i = base; i < engine->work.count && holds == ATOM_FALSE; i++)
        holds = recall_entailment(engine, evaluation->table, row, (size_t)small_value(engine->work.items[i]));
    engine->work.count = base;
    return holds;
}

static bool remove_covered(struct engine *engine, struct evaluation *evaluation, size_t row)
{
    size_t base = engine->work.count, end = base;
    rivals_push(engine, evaluation, row, RIVALS_COVERED);
    term holds = ATOM_FALSE;
    for (size_t i = base; i < engine->work.count && holds != NO_TERM; i++) {
        holds = recall_entailment(engine, evaluation->table, (size_t)small_value(engine->work.items[i]), row);
        if (holds == ATOM_TRUE)
            engine->work.items[end++] = engine->work.items[i];
    }
    for (size_t i = base; i < end && holds != NO_TERM; i++)
        row_remove(engine, evaluation, (size_t)small_value(engine->work.items[i]));
    engine->work.count = base;
    return holds != NO_TERM;
}

bool compare_from_memory(struct engine *engine, struct evaluation *evaluation, size_t row)
{
    uint64_t work = engine->tabling->work;
    term is_covered = recall_covering(engine, evaluation, row);
    if (is_covered == ATOM_TRUE)
        return true;
    if (is_covered == NO_TERM || !remove_covered(engine, evaluation, row)) {
        /* The library will now go through the same rivals, so do not count that work twice. */
        engine->tabling->work = work;
        return false;
    }
    row_derived(engine, evaluation, row, true, ATOM_NIL);
    return true;
}

static enum status row_has_chr_part(struct engine *engine, term *arguments)
{
    const struct evaluation *evaluation = require_evaluation(engine);
    return status_of(has_chr_part(evaluation->table, require_row(engine, evaluation, arguments[0])));
}

static term *cell_of_rows(struct engine *engine, const term *arguments)
{
    const struct evaluation *evaluation = require_evaluation(engine);
    size_t strong = require_row(engine, evaluation, arguments[0]);
    return entailment_cell(engine, evaluation->table, strong, require_row(engine, evaluation, arguments[1]));
}

/* '$known_entailment'(Strong, Weak, Holds) */
static enum status known_entailment(struct engine *engine, term *arguments)
{
    arguments[2] = *cell_of_rows(engine, arguments);
    engine->tabling->merges.reads_compared = engine->tabling->changes.reads;
    return status_of(arguments[2] != NO_TERM);
}

static enum status note_entailment(struct engine *engine, term *arguments)
{
    if (merge_was_pure(engine, engine->tabling->merges.reads_compared))
        *cell_of_rows(engine, arguments) = arguments[2] == ATOM_TRUE ? ATOM_TRUE : ATOM_FALSE;
    return STATUS_SUCCESS;
}

const struct builtin entailment_builtins[] = {
    {"$has_chr_part", 1, row_has_chr_part, BUILTIN_TEST},
    {"$known_entailment", 3, known_entailment, BUILTIN_TEST, .results = 1},
    {"$note_entailment", 3, note_entailment, BUILTIN_TEST},
    {0},
};
