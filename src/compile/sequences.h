/*
 * Runs of instructions that are common enough to have one handler, which spares the jumps between them.
 *
 * Only the handler word of the run's first instruction differs. The others stay in place with handlers of
 * their own, so a jump may still lead into the middle, and nothing but the dispatch loop needs to know of
 * sequences. An instruction that always jumps, or that is returned to, can only be the last of a sequence.
 */
#ifndef SLGD_COMPILE_SEQUENCES_H
#define SLGD_COMPILE_SEQUENCES_H

#include <stddef.h>

#include "compile/instructions.h"

#define SEQUENCE_LENGTH_MAX 5

/* clang-format off */
#define THEN_EACH_UNIFY(X, ...) \
    X(__VA_ARGS__, UNIFY_VARIABLE) X(__VA_ARGS__, UNIFY_VALUE) X(__VA_ARGS__, UNIFY_CONSTANT)
#define THEN_EACH_SET(X, ...) \
    X(__VA_ARGS__, SET_VARIABLE) X(__VA_ARGS__, SET_VALUE) X(__VA_ARGS__, SET_CONSTANT)
#define THEN_EACH_COMPARISON(X, ...) \
    X(__VA_ARGS__, LESS) X(__VA_ARGS__, GREATER) X(__VA_ARGS__, AT_MOST) X(__VA_ARGS__, AT_LEAST) \
    X(__VA_ARGS__, EQUAL) X(__VA_ARGS__, UNEQUAL)
#define ONE_TO_THREE(X, repeated, ...) \
    X(repeated, __VA_ARGS__) X(repeated, repeated, __VA_ARGS__) X(repeated, repeated, repeated, __VA_ARGS__)

#define SEQUENCES(X) \
    /* Taking terms apart. */ \
    THEN_EACH_UNIFY(X, GET_STRUCTURE) \
    THEN_EACH_UNIFY(X, GET_STRUCTURE, UNIFY_VARIABLE) \
    THEN_EACH_UNIFY(X, GET_STRUCTURE, UNIFY_VALUE) \
    THEN_EACH_UNIFY(X, GET_STRUCTURE, UNIFY_VARIABLE, UNIFY_VARIABLE) \
    THEN_EACH_UNIFY(X, UNIFY_VARIABLE) \
    THEN_EACH_UNIFY(X, UNIFY_VALUE) \
    X(GET_STRUCTURE, UNIFY_CONSTANT, UNIFY_VARIABLE) \
    X(UNIFY_VARIABLE, UNIFY_VARIABLE, UNIFY_VARIABLE) \
    X(GET_LIST, UNIFY_CONSTANT) \
    X(GET_LIST, UNIFY_CONSTANT, UNIFY_VARIABLE) \
    X(GET_LIST, UNIFY_VARIABLE, UNIFY_VALUE) \
    X(GET_LIST, UNIFY_VALUE, UNIFY_VALUE) \
    X(GET_PAIR_VARIABLES, GET_PAIR_VARIABLES) \
    X(GET_PAIR_VARIABLES, GET_PAIR_VALUE_VARIABLE) \
    X(GET_PAIR_VARIABLES, SKIP_UNLESS_EVENT) \
    X(GET_CONSTANT, GET_VALUE) \
    X(TEST_FUNCTOR, GET_CELL) \
    X(GET_CELL, GET_CELL) \
    X(GET_CELL, SWITCH) \
    X(GET_CELL, SWITCH_CLASH) \
    /* Building them. */ \
    THEN_EACH_SET(X, PUT_STRUCTURE) \
    THEN_EACH_SET(X, PUT_STRUCTURE, SET_VARIABLE) \
    THEN_EACH_SET(X, PUT_STRUCTURE, SET_VALUE) \
    THEN_EACH_SET(X, PUT_STRUCTURE, SET_CONSTANT) \
    THEN_EACH_SET(X, SET_VARIABLE) \
    THEN_EACH_SET(X, SET_VALUE) \
    THEN_EACH_SET(X, SET_CONSTANT) \
    X(PUT_LIST, SET_VALUE, SET_CONSTANT) \
    X(PUT_LIST, SET_VALUE, SET_VARIABLE) \
    X(PUT_PAIR, PUT_PAIR) \
    /* Guards and arithmetic. */ \
    THEN_EACH_COMPARISON(X, SKIP_UNLESS_EVENT) \
    THEN_EACH_COMPARISON(X, ADD) \
    THEN_EACH_COMPARISON(X, SUBTRACT) \
    X(SKIP_UNLESS_EVENT, IDENTICAL_CONSTANT) \
    X(ORDER, IDENTICAL_CONSTANT) \
    X(LOAD, IDENTICAL_CONSTANT) \
    X(LOAD, LOAD, IDENTICAL) \
    X(LOAD, LOAD, ADD) \
    X(LOAD, ADD_CONSTANT) \
    X(LOAD, SUBTRACT_CONSTANT) \
    /* Cuts and conditions. */ \
    X(SKIP_UNLESS_EVENT, NECK_CUT) \
    X(SKIP_UNLESS_EVENT, NECK_CUT, PROCEED) \
    X(GET_CONSTANT, SKIP_UNLESS_EVENT) \
    X(GET_VALUE, SKIP_UNLESS_EVENT) \
    X(SKIP_UNLESS_EVENT, GET_CHOICE) \
    X(GET_CHOICE, TRY_ELSE) \
    X(SAVE, TRY_ELSE) \
    X(SAVE, SAVE, TRY_ELSE) \
    X(TRUST_ELSE, LOAD) \
    X(LOAD, CUT) \
    X(LOAD, CUT, LOAD) \
    /* Filling a frame, and reading it. */ \
    X(ALLOCATE, SAVE) \
    X(ALLOCATE, SAVE, SAVE) \
    X(ALLOCATE, SAVE, SAVE, SAVE) \
    X(ALLOCATE, GET_LEVEL, SAVE, SAVE) \
    X(PUT_VARIABLE, ALLOCATE, SAVE, SAVE) \
    X(PUT_VARIABLE, ALLOCATE, SAVE, SAVE, SAVE) \
    X(PUT_VARIABLE, PUT_VARIABLE) \
    X(PUT_VARIABLE, SAVE) \
    X(PUT_VARIABLE, SAVE, LOAD) \
    ONE_TO_THREE(X, SAVE, SAVE) \
    ONE_TO_THREE(X, LOAD, LOAD) \
    ONE_TO_THREE(X, MOVE, MOVE) \
    /* Calls and returns. */ \
    ONE_TO_THREE(X, SAVE, CALL) \
    ONE_TO_THREE(X, MOVE, CALL) \
    ONE_TO_THREE(X, LOAD, CALL) \
    ONE_TO_THREE(X, MOVE, EXECUTE) \
    ONE_TO_THREE(X, LOAD, DEALLOCATE_EXECUTE) \
    X(LOAD, LOAD, LOAD, LOAD, DEALLOCATE_EXECUTE) \
    X(SAVE, MOVE, CALL) \
    X(SAVE, MOVE, MOVE, CALL) \
    X(PUT_CONSTANT, CALL) \
    X(PUT_CONSTANT, EXECUTE) \
    X(PUT_CONSTANT, DEALLOCATE_EXECUTE) \
    X(ADD_CONSTANT, EXECUTE) \
    X(SUBTRACT_CONSTANT, EXECUTE) \
    X(GET_PAIR_VARIABLES, EXECUTE) \
    X(GET_PAIR_VARIABLES, GET_PAIR_VALUE_VARIABLE, EXECUTE) \
    X(GET_CONSTANT, PROCEED) \
    X(GET_VALUE, PROCEED) \
    X(UNIFY_VALUE, PROCEED) \
    X(UNIFY_VALUE, UNIFY_VALUE, PROCEED) \
    X(GET_PAIR_VALUE_VARIABLE, PROCEED) \
    X(LOAD, GET_VALUE, DEALLOCATE_PROCEED)
/* clang-format on */

/* Calls macro(name, a, b, c, d, e) with a name for the sequence, and its instructions padded with NONE. */
#define SPELL_OUT(macro, ...) SPELL_OUT_PADDED(macro, __VA_ARGS__, NONE, NONE, NONE, NONE, NONE)
#define SPELL_OUT_PADDED(macro, a, b, c, d, e, ...) macro(a##_##b##_##c##_##d##_##e, a, b, c, d, e)

/* An instruction, as the assembler lists it. */
struct emitted {
    enum opcode opcode;
    size_t offset;
    size_t follower; /* the number of the later instruction that it usually goes on to */
    /* From sequences_choose. */
    size_t handler; /* an opcode, or OPCODE_COUNT and on for the sequences */
    size_t jumps;   /* that are made from here to the end, going from follower to follower */
};

/* Gives each instruction the handler that leaves the fewest jumps. */
void sequences_choose(struct emitted *instructions, size_t count);

#endif
