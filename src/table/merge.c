/*
 * When the last goal of a tabled clause reads a row, all that is left to do is to post the row's constraints
 * and to encode the store. So the notes of the next answer depend only on the row's notes and on the
 * signature of the store, and can be remembered: see merge.h.
 *
 * A merge that is not known runs as '$merge_row'/4, which reports how it ended. Its outcome is false, or the
 * new constraints and history. No outcome is remembered if it left a choice point, or bound a variable of
 * the answer.
 */
#include "table/merge.h"

#include "chr/signature.h"
#include "table/answer.h"
#include "table/zone_answer.h"

/*
 * Looking up a merge costs time, which is wasted if merges seldom repeat. So each miss adds to a predicate's
 * debt, and each hit pays some off. Above DEBT_MAX, only one merge in every few is looked up.
 */
#define DEBT_OF_MISS 8
#define CREDIT_OF_HIT 32
#define DEBT_MAX (4096 * DEBT_OF_MISS)

static bool has_only_chr_roots(const struct engine *engine)
{
    for (enum root root = 0; root < ROOT_TABLED_COUNT; root++)
        if (root != ROOT_CHR && root_get(engine, root) != ATOM_NIL)
            return false;
    return true;
}

static bool may_remember(struct engine *engine, term constraints)
{
    const struct tabling *tabling = engine->tabling;
    if (!returns_to_answer(engine) || argument_of(cells_of(constraints)[0], 0) != ATOM_CHR)
        return false;
    struct tabled_predicate *tabled = table_owner(evaluation_at(tabling, tabling->current)->table);
    if ((tabled->flags & (TABLED_PLAIN_NOTES | TABLED_PROJECTS_ANSWERS)) != TABLED_PLAIN_NOTES ||
        engine->effects != 0 || engine->wakes != ATOM_NIL || !has_only_chr_roots(engine))
        return false;
    if (tabled->merge_debt <= DEBT_MAX)
        return true;
    tabled->merge_debt--;
    return false;
}

/* Gives NO_MERGE if the state has no signature. The variables of the answer's columns are put in a tuple. */
static size_t entry_of_merge(struct engine *engine, const struct table *table, term constraints, term history,
                             term *variables)
{
    struct signature signature;
    signature_open(engine, &signature);
    /* The columns only give their variables the numbers that those will have in the new row. */
    signature_add_terms(engine, &signature, answer_columns(engine), table->width);
    size_t count = numbering_count(engine, &signature.numbering);
    *variables = allocate_compound(engine, FUNCTOR(ATOM_TUPLE, count));
    for (size_t i = 0; i < count; i++)
        arguments_of(*variables)[i] = numbering_variable(engine, &signature.numbering, i);

    const term_vector *returned = &engine->tabling->variables;
    const term head[] = {
        NO_TERM, make_address(table->scope), table_owner(table)->declaration,     constraints,
        history, make_small((int64_t)count), make_small((int64_t)returned->count)};
    memcpy(signature.words, head, sizeof head);
    signature.count = count_of(head);
    signature_add_terms(engine, &signature, returned->items, returned->count);
    signature_add_store(engine, &signature);
    return signature_close(engine, &signature) ? merge_entry(engine, signature.words, signature.count)
                                               : NO_MERGE;
}

static const code *replay(struct engine *engine, struct evaluation *evaluation, const term *outcome)
{
    if (outcome[0] == ATOM_FALSE)
        return control_fail(engine);
    attempt_spend(engine, 1);
    size_t width = evaluation->table->width;
    row_intern(engine, answer_columns(engine), width, ATOM_NIL, ATOM_NIL);
    engine->tabling->cells.items[width + NOTE_CONSTRAINTS] = outcome[0];
    engine->tabling->cells.items[width + NOTE_HISTORY] = outcome[1];
    return chr_answer_add(engine, evaluation);
}

static const code *post_notes(struct engine *engine, struct predicate *poster, term constraints, term history)
{
    control_registers(engine)[0] = pattern_instantiate(engine, constraints, &engine->tabling->variables);
    control_registers(engine)[1] = pattern_instantiate(engine, history, &engine->tabling->variables);
    return control_call(engine, poster);
}

const code *post_row_constraints(struct engine *engine, term constraints, term history)
{
    struct tabling *tabling = engine->tabling;
    if (zone_answer_post(engine, constraints))
        return control_succeed(engine);
    if (!may_remember(engine, constraints))
        return post_notes(engine, tabling->post_constraints, constraints, history);
    struct evaluation *evaluation = evaluation_at(tabling, tabling->current);
    uint32_t *debt = &table_owner(evaluation->table)->merge_debt;
    term variables;
    size_t entry = entry_of_merge(engine, evaluation->table, constraints, history, &variables);
    if (entry != NO_MERGE && *merge_outcome(engine, entry) != NO_TERM) {
        *debt -= *debt < CREDIT_OF_HIT ? *debt : CREDIT_OF_HIT;
        return replay(engine, evaluation, merge_outcome(engine, entry));
    }
    *debt += DEBT_OF_MISS;
    struct open_merge *open = &tabling->merges.open;
    *open = (struct open_merge){entry, open->serial + 1, tabling->changes.reads, tabling->work,
                                retry_newest(engine)};
    control_registers(engine)[2] = variables;
    control_registers(engine)[3] = make_small(open->serial);
    return post_notes(engine, tabling->merge_row, constraints, history);
}

/* Ends the open merge and gives its entry; or NO_MERGE if it has already ended, or may not be remembered. */
static size_t close_merge(struct engine *engine, term serial)
{
    struct open_merge *open = &engine->tabling->merges.open;
    bool is_wanted = serial == make_small(open->serial) && open->work == engine->tabling->work &&
                     merge_was_pure(engine, open->reads);
    size_t entry = is_wanted ? open->entry : NO_MERGE;
    open->entry = NO_MERGE;
    return entry;
}

static bool are_distinct_variables(struct engine *engine, term tuple)
{
    struct numbering numbering = numbering_begin(engine);
    for (size_t i = 0; i < arity_of(tuple) && is_variable(argument_of(tuple, i)); i++)
        intern(engine, &numbering, argument_of(tuple, i));
    bool are_distinct = numbering_count(engine, &numbering) == arity_of(tuple);
    numbering_end(engine, &numbering);
    return are_distinct;
}

/* '$merge_succeeded'(Variables, Serial): the newest choice point should be that of '$merge_row'/4. */
static const code *merge_succeeded(struct engine *engine, void *data)
{
    (void)data;
    struct tabling *tabling = engine->tabling;
    size_t entry = close_merge(engine, deref(control_registers(engine)[1]));
    if (entry == NO_MERGE || !returns_to_answer(engine) ||
        retry_newest(engine)->previous != tabling->merges.open.choice || !has_constraints(engine) ||
        !has_only_chr_roots(engine) || !are_distinct_variables(engine, deref(control_registers(engine)[0])))
        return control_succeed(engine);
    struct evaluation *evaluation = evaluation_at(tabling, tabling->current);
    if (!chr_answer_encode(engine, evaluation))
        return control_succeed(engine);
    const term *notes = tabling->cells.items + evaluation->table->width;
    cells_copy(merge_outcome(engine, entry), notes + NOTE_CONSTRAINTS, MERGE_OUTCOME_CELLS);
    attempt_spend(engine, 1);
    return chr_answer_add(engine, evaluation);
}

/* '$merge_exhausted'(Serial): always fails. */
static enum status merge_exhausted(struct engine *engine, term *arguments)
{
    size_t entry = close_merge(engine, arguments[0]);
    if (entry != NO_MERGE)
        *merge_outcome(engine, entry) = ATOM_FALSE;
    return STATUS_FAILURE;
}

const struct builtin merge_builtins[] = {
    {"$merge_succeeded", 2, .control = merge_succeeded},
    {"$merge_exhausted", 1, merge_exhausted},
    {0},
};
