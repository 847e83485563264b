/* From compiled code back to a goal of a clause, and from there to the place where it was written. */
#ifndef SLGD_DEBUG_GOAL_PLACE_H
#define SLGD_DEBUG_GOAL_PLACE_H

#include "compile/database.h"

/* A predicate's clause or, for a constraint, the fact that holds a CHR rule. NULL if it is gone. */
const struct clause *clause_of_order(const struct engine *engine, const struct predicate *predicate,
                                     int64_t order);
/* Appends the name of such a CHR rule, or else its number. */
void write_rule_name(struct engine *engine, struct buffer *text, const struct clause *rule);
/* The cell of the clause that holds the goal being run at an address of its code, or NULL. */
const term *goal_at(struct engine *engine, const struct clause *clause, const struct code_block *block,
                    const code *address);

struct goal_place {
    size_t line;      /* 0 if the clause was not read from a source */
    size_t column;    /* 0 if the clause has no excerpt */
    struct text text; /* of that line, within the excerpt */
};

/* Where the goal's name stands. If the goal is NULL, or was made by an expansion, where the clause starts. */
struct goal_place goal_place(struct engine *engine, const struct clause *clause, const term *goal);

#endif
