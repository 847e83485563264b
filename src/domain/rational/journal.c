#include "domain/rational/journal.h"

#include "term/error.h"
#include "term/require.h"

/* A recursion that only the values of its inputs would have ended runs into one of these. */
#define LENGTH_MAX 1024
#define EFFORT_MAX (1 << 17)

void journal_refuse(struct engine *engine)
{
    raise_ball(engine, atom_named(engine, "$not_journaled"));
}

void journal_spend(struct engine *engine, struct journal *journal)
{
    if (small_value(journal->effort) == EFFORT_MAX)
        journal_refuse(engine);
    journal->effort = make_small(small_value(journal->effort) + 1);
}

term make_entry(struct engine *engine, const struct sum *sum, enum relation relation)
{
    term record = allocate_compound(engine, FUNCTOR(ATOM_TUPLE, 1 + 2 * sum->count));
    struct row *row = (struct row *)cells_of(record);
    row->constant = sum->constant;
    for (size_t i = 0; i < sum->count; i++)
        row->monomials[i] = sum->items[i];
    return make_term(engine, ATOM_MINUS, make_small(relation), record);
}

void journal_add(struct engine *engine, struct journal *journal, const struct sum *sum,
                 enum relation relation)
{
    journal_spend(engine, journal);
    if (sum->count == 0)
        return;
    if (relation == RELATION_DIFFERENT || small_value(journal->length) == LENGTH_MAX)
        journal_refuse(engine);
    vector_each (monomial, sum)
        if (has_flag(unknown_at(monomial->unknown), FLAG_CEILING | FLAG_REAL))
            journal_refuse(engine);
    assign(engine, &journal->entries, make_pair(engine, make_entry(engine, sum, relation), journal->entries));
    assign(engine, &journal->length, make_small(small_value(journal->length) + 1));
}

/* '$begin_journal'(+Variables): it is kept until backtracking. */
static enum status begin_journal(struct engine *engine, term *arguments)
{
    term_vector inputs = require_items(engine, arguments[0]);
    vector_each (input, &inputs)
        *input = unknown_term(unknown_ensure(engine, require_variable(engine, deref(*input))));
    term unknowns = make_list(engine, inputs.items, inputs.count, ATOM_NIL);
    scratch_free(engine, inputs.items);
    root_set(engine, ROOT_RATIONAL, make_term(engine, ATOM_TUPLE, unknowns, ATOM_NIL, ATOM_NIL, ZERO, ZERO));
    return STATUS_SUCCESS;
}

static enum status keeps_journal(struct engine *engine, term *arguments)
{
    (void)arguments;
    return status_of(current_journal(engine) != NULL);
}

/*
 * '$journal_ceiling'(+Variable, +Ceiling): where the store has the variable above the ceiling, the goal means
 * any value above it. The store does not know that, so no later constraint may have the variable.
 */
static enum status note_ceiling(struct engine *engine, term *arguments)
{
    struct journal *journal = current_journal(engine);
    struct unknown *unknown = unknown_find(engine, arguments[0]);
    if (!journal || !unknown)
        journal_refuse(engine);
    unknown_set_flag(engine, unknown, FLAG_CEILING, true);
    term ceiling = make_term(engine, ATOM_MINUS, unknown_term(unknown), arguments[1]);
    assign(engine, &journal->ceilings, make_pair(engine, ceiling, journal->ceilings));
    return STATUS_SUCCESS;
}

const struct builtin journal_builtins[] = {
    {"$begin_journal", 1, begin_journal},
    {"$keeps_journal", 0, keeps_journal, BUILTIN_TEST},
    {"$journal_ceiling", 2, note_ceiling},
    {0},
};
