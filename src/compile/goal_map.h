/*
 * Which goal of a program's clause each stretch of its code belongs to. Only backtraces read this.
 *
 * A body may be rewritten before it is compiled, and a CHR rule becomes several bodies. So a goal is not
 * known by its position, but as the Nth goal with its functor, which such rewriting leaves true.
 */
#ifndef SLGD_COMPILE_GOAL_MAP_H
#define SLGD_COMPILE_GOAL_MAP_H

#include "compile/code.h"

/* A mark covers the code from its own offset up to that of the next mark. */
struct goal_mark {
    term functor; /* NO_TERM in the head */
    uint32_t offset;
    unsigned ordinal : 31;
    unsigned has_frame : 1; /* the clause has pushed its frame by then */
};

struct clause;

/* The cells of the goals that the compiler takes a body apart into, in the order of the text. */
typedef VECTOR(const term *) goal_cells;
goal_cells body_goals(struct engine *engine, const term *body);
goal_cells rule_goals(struct engine *engine, const struct clause *rule);

/* Source:Line, or [] if the clause has no line. */
term clause_place(struct engine *engine, const struct clause *clause);

/* The mark of the instruction that holds an address, or NULL if the block has no marks. */
const struct goal_mark *goal_mark_at(const struct code_block *block, const code *address);

/* For the compiler. A zeroed list marks nothing. */
struct goal_list {
    VECTOR(struct listed_goal) goals;
    size_t current; /* counted from 1; the head is 0 */
};

struct goal_list goal_list_of(struct engine *engine, term body);
/* Makes a goal the current one, unless the compiler has made it up. */
void goal_list_seek(struct goal_list *list, term goal);
/* Says that the code which follows belongs to a goal of the list. */
void emit_goal_mark(struct assembler *assembler, const struct goal_list *list, size_t goal, bool has_frame);

#endif
