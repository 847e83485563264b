/* Changing a program's clauses: what a source, the database built-ins and facts_update have in common. */
#ifndef SLGD_LOAD_CHANGE_H
#define SLGD_LOAD_CHANGE_H

#include "compile/module.h"

struct clause_parts {
    term head, body;
    bool is_matching; /* it was written Head => Body */
    term head_module, body_module;
    const struct clause_origin *origin; /* NULL unless it was read from a source */
};

/* A number that no other clause of the session has: the database's generation when it was added. */
static inline int64_t clause_number(const struct clause *clause)
{
    return clause->order < 0 ? -clause->order : clause->order;
}

/* The clause with that clause_number, or NULL if it has been erased. */
struct clause *clause_numbered(const struct predicate *predicate, int64_t number);

/* A callable term without its modules. *module is changed if it has any. */
term require_head(struct engine *engine, term head, term *module);
bool is_rule_or_directive(const struct engine *engine, term callable);
/* A rule written with => becomes one that matches its arguments, tests its guard and commits. */
struct clause_parts clause_split(struct engine *engine, term clause);

/*
 * The predicate that a source's clause or declaration belongs to: the module's own, or one that it imports
 * and may add to. Raises if a program may not have one.
 */
struct predicate *predicate_to_change(struct engine *engine, term functor, term module);
/* The one that assertz/1 and its kin change. NULL if it is not defined; raises unless it is dynamic. */
struct predicate *dynamic_predicate_find(struct engine *engine, term functor, term module);
/* The same, but makes it dynamic if it is not defined. */
struct predicate *dynamic_predicate_ensure(struct engine *engine, term functor, term module);

/* A copy of the control constructs, with call(Variable) for each variable that stands as a goal. */
term convert_body(struct engine *engine, term body);
/* The clause belongs to the source being loaded, if there is one. */
struct clause *clause_add(struct engine *engine, struct predicate *predicate, struct clause_parts parts,
                          bool at_end);
bool clause_unify(struct engine *engine, const struct clause *clause, term head, term body);
/* Binds nothing. A body of NO_TERM stands for any. */
bool clause_would_unify(struct engine *engine, const struct clause *clause, struct clause_parts parts);
/* Erases the clauses that would unify, and counts them. */
size_t clauses_erase_unifying(struct engine *engine, struct predicate *predicate, struct clause_parts parts);

#endif
