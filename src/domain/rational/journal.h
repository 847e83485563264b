/*
 * A journal of the linear constraints that a goal posts, as it wrote them. The tableau has the same
 * solutions, but no longer shows which variable stood for what. domain/timed/edge_reading.c reads a journal.
 *
 * While one is kept, it takes the place of the non-linear constraints in ROOT_RATIONAL. Whatever it cannot
 * record raises '$not_journaled'.
 */
#ifndef SLGD_DOMAIN_RATIONAL_JOURNAL_H
#define SLGD_DOMAIN_RATIONAL_JOURNAL_H

#include "compile/builtin.h"
#include "domain/rational/tableau.h"

/* The cells of a journal. Its lists have the newest first. */
struct journal {
    term functor;
    term inputs;   /* the unknowns of the variables that it was begun with, in their order */
    term entries;  /* see make_entry */
    term ceilings; /* each is Unknown-Ceiling: see '$journal_ceiling'/2 */
    term length;   /* of the entries */
    term effort;   /* counts on through backtracking */
};

/* An entry is a constraint as a term: Relation-Row, where the row is over any unknowns. */
term make_entry(struct engine *engine, const struct sum *sum, enum relation relation);

static inline enum relation entry_relation(term entry)
{
    return (enum relation)small_value(argument_of(entry, 0));
}

/* Its monomials lie in the entry. */
static inline struct sum entry_sum(term entry)
{
    struct row *row = (struct row *)cells_of(argument_of(entry, 1));
    return (struct sum){row->monomials, row_length(row), .constant = row->constant};
}

/* NULL unless one is being kept. */
static inline struct journal *current_journal(const struct engine *engine)
{
    term root = root_get(engine, ROOT_RATIONAL);
    return unlikely(is_structure(root)) ? (struct journal *)cells_of(root) : NULL;
}

/* The records of all the non-linear constraints: see posting.h. */
static inline term all_waiting(const struct engine *engine)
{
    return current_journal(engine) ? ATOM_NIL : root_get(engine, ROOT_RATIONAL);
}

_Noreturn void journal_refuse(struct engine *engine);
/* Counts a unit of work, and refuses a goal that seems to have no end. */
void journal_spend(struct engine *engine, struct journal *journal);
void journal_add(struct engine *engine, struct journal *journal, const struct sum *sum,
                 enum relation relation);

extern const struct builtin journal_builtins[];

#endif
