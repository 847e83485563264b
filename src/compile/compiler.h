/* The compiler's entry points. They leave garbage on the heap, and move nothing. */
#ifndef SLGD_COMPILE_COMPILER_H
#define SLGD_COMPILE_COMPILER_H

#include "compile/database.h"

/* A predicate with more clauses is selected through its indexes. */
#define SELECTION_CLAUSES_MAX 64

/*
 * Compiles a body whose arguments arrive in the first registers. The terms are used up: their variables are
 * overwritten. `owner` may be NULL.
 *
 * Beside Prolog, a body may use '$match'(Term, Pattern): a test that Term is an instance of Pattern, in
 * which new variables take their values from Term and all others are compared with ==. It may also use
 * '$call_with_mark'(Name), which calls the library's Name/1 on the mark that a cut there would go back to.
 */
struct code_block *compile_body(struct engine *engine, const term *arguments, size_t arity, term body,
                                term module, struct predicate *owner);
/* Passes a program's clause body through the database's rewrite_body hook, if one is set. */
term body_to_compile(struct engine *engine, term body, term module);
void compile_clause(struct engine *engine, struct predicate *predicate, struct clause *clause);
/* Compiles a static predicate's clauses, and the code that chooses among them. Gives its start. */
const code *compile_selection(struct engine *engine, struct predicate *predicate);

#endif
