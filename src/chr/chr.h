/*
 * Constraint Handling Rules: what the other layers need of them.
 *
 * The store hangs from ROOT_CHR, is [] when empty, and is made of heap terms alone. Prolog reaches it
 * through:
 *
 *     '$chr_goals'(+Variables, -Goals)
 *     '$chr_encode'(+Variables, -Goals, -History)
 *     '$chr_order'(+Variables, +Goals, -Ordered)
 *     '$chr_keep_history'(+Goals, +History, +NewGoals, -NewHistory)
 *     '$chr_post'(+Goals)                 calls them in turn: the goal encoding
 *     '$chr_restore'(+Goals, +History)    the suspension encoding
 *
 * The first four are the functions below, and library/chr/restoration.pl has the others. '$chr_restore' adds
 * the constraints with fresh identifiers and then activates them. The propagation rules that had fired among
 * them do not fire again. Their variables may have been bound since they were encoded, but each must be in
 * its place. With History [], every rule is free to fire.
 */
#ifndef SLGD_CHR_CHR_H
#define SLGD_CHR_CHR_H

#include "compile/module.h"

/*
 * The library's dynamic predicates that hold a CHR program, without source names or lines. Outside user, a
 * constraint's name and each goal has its module in front, here and in the lists of goals below.
 */
enum chr_part {
    CHR_CONSTRAINTS, /* '$chr_constraint'(Name, Arity, Arguments), each Mode-Type */
    CHR_RULES,       /* '$chr_rule'(Name, Removed, Kept, Guard, Body), each head active(H) or passive(H) */
    CHR_TYPES,       /* '$chr_type'(Type, Definition) */
    CHR_OPTIONS,     /* '$chr_option'(Name, Value) */
    CHR_PART_COUNT,
};

void chr_open(struct engine *engine);

/*
 * While this is on, rules are compiled to tell library/explain/firings.pl of each firing. They do the same
 * in every other way.
 */
void chr_report_firings(struct engine *engine, bool is_on);

struct predicate *chr_part(const struct engine *engine, enum chr_part part);
bool chr_is_constraint(const struct engine *engine, const struct predicate *predicate);
/* Gives each rule's guard and body, and its heads that name a module, to be read in place. */
void chr_visit_goals(struct engine *engine, void (*visit)(void *context, term goal), void *context);

/*
 * The list of the constraints in the store, over their live variables. Its order depends neither on the order
 * of posting nor on the age of variables: those of the term `variables` compare by their place in it.
 */
term chr_goals(struct engine *engine, term variables);
/* The same, with the propagation history as a ground term, which is [] if there is none. */
term chr_encode(struct engine *engine, term variables, term *history);
/* The history to save with these goals: `fired`, with a note added if they may have missed a rule. */
term chr_note_missed_rules(struct engine *engine, term goals, term fired);
/* Any list of goals in the order of chr_goals. */
term chr_order(struct engine *engine, term variables, term goals);
/* The part of a history that is among goals identical to some of `new_goals`, with their new positions. */
term chr_keep_history(struct engine *engine, term goals, term history, term new_goals);

/* For checkpoints. A CHR store names constraints by number, and suspensions by unique identifiers. */

/* The predicate of the constraint with this number, or NULL if there are not so many. */
const struct predicate *chr_constraint_at(const struct engine *engine, size_t number);
size_t chr_identifiers_used(const struct engine *engine);
void chr_reserve_identifiers(struct engine *engine, size_t count);
/* Mends, in place, a store from a process with the same constraints. False if the term is no store. */
bool chr_store_adopt(struct engine *engine, term store);

#endif
