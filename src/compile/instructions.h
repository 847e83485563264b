/*
 * The machine's instructions. Each is a word for its handler, then a word for each operand.
 *
 *     d  register to write    r  register to read    y  slot of the current frame
 *     c  constant             f  functor             n  count
 *     L  label; for a test, where to go if it fails
 *
 * An instruction reads all its operands before it writes any. The word before every return address is the
 * map of the frame that is current there.
 */
#ifndef SLGD_COMPILE_INSTRUCTIONS_H
#define SLGD_COMPILE_INSTRUCTIONS_H

#define INSTRUCTIONS(X)                                                                                    \
    /* data.inc */                                                                                         \
    X(MOVE)          /* d r */                                                                             \
    X(SAVE)          /* y r */                                                                             \
    X(LOAD)          /* d y */                                                                             \
    X(PUT_CONSTANT)  /* d c */                                                                             \
    X(PUT_VARIABLE)  /* d: a new variable */                                                               \
    X(PUT_PAIR)      /* d r r: a whole pair */                                                             \
    X(PUT_LIST)      /* d: a pair, whose cells the next two instructions set */                            \
    X(PUT_STRUCTURE) /* d f: the same for a structure */                                                   \
    X(SET_VARIABLE)  /* d */                                                                               \
    X(SET_VALUE)     /* r */                                                                               \
    X(SET_CONSTANT)  /* c */                                                                               \
    X(PUT_RECORD)    /* d record: a copy of a large term */                                                \
    X(FILL)          /* n r: sets the Nth cell of that copy */                                             \
    X(QUALIFY)       /* d r r: a term with this module, unless it has one */                               \
    /* unify.inc */                                                                                        \
    X(GET_CONSTANT)            /* r c: unifies with an atom or a small integer */                          \
    X(GET_VALUE)               /* r r */                                                                   \
    X(GET_LIST)                /* r: reads a pair or starts to write one, for the next two instructions */ \
    X(GET_STRUCTURE)           /* r f: the same for a structure */                                         \
    X(GET_PAIR_VARIABLES)      /* r d d: a whole pair of two new variables */                              \
    X(GET_PAIR_VALUE_VARIABLE) /* r r d: a whole pair with a known head */                                 \
    X(UNIFY_VARIABLE)          /* d */                                                                     \
    X(UNIFY_VALUE)             /* r */                                                                     \
    X(UNIFY_CONSTANT)          /* c */                                                                     \
    /* test.inc */                                                                                         \
    X(TEST_TAGS)              /* r n L: n has a bit for each tag that passes */                            \
    X(TEST_TYPE)              /* r n L: n is an enum type_test */                                          \
    X(TEST_FUNCTOR)           /* r f L */                                                                  \
    X(GET_CELL)               /* d r n: the Nth cell of a compound term */                                 \
    X(IDENTICAL)              /* r r L */                                                                  \
    X(NOT_IDENTICAL)          /* r r L */                                                                  \
    X(IDENTICAL_CONSTANT)     /* r c L */                                                                  \
    X(NOT_IDENTICAL_CONSTANT) /* r c L */                                                                  \
    X(NOT_CLASHING)           /* r c L: passes unless it is bound, with another index key */               \
    X(ORDER)                  /* d r r: as compare/3 */                                                    \
    /* arithmetic.inc; a form with a constant follows the form with a register */                          \
    X(LESS)          /* r r L */                                                                           \
    X(LESS_CONSTANT) /* r c L */                                                                           \
    X(GREATER)                                                                                             \
    X(GREATER_CONSTANT)                                                                                    \
    X(AT_MOST)                                                                                             \
    X(AT_MOST_CONSTANT)                                                                                    \
    X(AT_LEAST)                                                                                            \
    X(AT_LEAST_CONSTANT)                                                                                   \
    X(EQUAL)                                                                                               \
    X(EQUAL_CONSTANT)                                                                                      \
    X(UNEQUAL)                                                                                             \
    X(UNEQUAL_CONSTANT)                                                                                    \
    X(ADD)          /* d r r */                                                                            \
    X(ADD_CONSTANT) /* d r c */                                                                            \
    X(SUBTRACT)                                                                                            \
    X(SUBTRACT_CONSTANT)                                                                                   \
    X(MULTIPLY)                                                                                            \
    X(MULTIPLY_CONSTANT)                                                                                   \
    X(QUOTIENT)                                                                                            \
    X(QUOTIENT_CONSTANT)                                                                                   \
    X(MODULO)                                                                                              \
    X(MODULO_CONSTANT)                                                                                     \
    X(MINIMUM)                                                                                             \
    X(MINIMUM_CONSTANT)                                                                                    \
    X(MAXIMUM)                                                                                             \
    X(MAXIMUM_CONSTANT)                                                                                    \
    X(BIT_AND)                                                                                             \
    X(BIT_AND_CONSTANT)                                                                                    \
    X(BIT_OR)                                                                                              \
    X(BIT_OR_CONSTANT)                                                                                     \
    X(SHIFT_LEFT)                                                                                          \
    X(SHIFT_LEFT_CONSTANT)                                                                                 \
    X(SHIFT_RIGHT)                                                                                         \
    X(SHIFT_RIGHT_CONSTANT)                                                                                \
    X(APPLY)    /* d evaluable r...: any other function */                                                 \
    X(EVALUATE) /* d r */                                                                                  \
    /* control.inc */                                                                                      \
    X(ALLOCATE) /* n: pushes a frame of n slots */                                                         \
    X(DEALLOCATE)                                                                                          \
    X(CALL)               /* predicate map */                                                              \
    X(EXECUTE)            /* predicate: a last call */                                                     \
    X(DEALLOCATE_EXECUTE) /* predicate */                                                                  \
    X(NOTED_EXECUTE)      /* predicate: a last call that a backtrace can still show */                     \
    X(PROCEED)                                                                                             \
    X(DEALLOCATE_PROCEED)                                                                                  \
    X(JUMP)              /* L */                                                                           \
    X(SKIP_UNLESS_EVENT) /* L: skips the code that lets woken goals run */                                 \
    X(SET_CONTINUATION)  /* map: describes the current frame to one pushed in the middle of a clause */    \
    X(BUILTIN)           /* builtin L r... d...: a deterministic built-in, in line */                      \
    X(NATIVE)            /* function data: C code that says where to go next */                            \
    X(STOP)              /* n: leaves the machine with an enum status */                                   \
    /* choice.inc */                                                                                       \
    X(FAIL)                                                                                                \
    X(TRY_ELSE)     /* L map: a choice point within a clause */                                            \
    X(TRUST_ELSE)   /* removes it, at L */                                                                 \
    X(TRY_CLAUSE)   /* n L: saves n arguments, and goes to a clause */                                     \
    X(RETRY_CLAUSE) /* L */                                                                                \
    X(TRUST_CLAUSE) /* L */                                                                                \
    X(GET_LEVEL)    /* d: marks the choice point that the clause's cut goes back to */                     \
    X(SET_LEVEL)    /* r: the reverse */                                                                   \
    X(GET_CHOICE)   /* d n: marks the newest choice point; n is an enum barrier */                         \
    X(CUT)          /* r */                                                                                \
    X(NECK_CUT)     /* a cut before any call */                                                            \
    X(SOFT_CUT)     /* r: removes just the marked choice point */                                          \
    /* select.inc */                                                                                       \
    X(SWITCH)                /* r L(variable) L(pair) n (key L)...: n + 1 cases: see switch_cases.h */     \
    X(SWITCH_ORDER)          /* r r L(less) L(equal) L(greater) L(not small integers) */                   \
    X(SWITCH_ORDER_CONSTANT) /* r c L L L L */                                                             \
    X(SWITCH_TAGS)           /* r n n L(a tag in the first set) L(in the second) L(any other) */           \
    X(SWITCH_FREE)           /* r L(a variable whose binding cannot fail) L(other) */                      \
    X(SWITCH_CLASH)          /* r r L(they plainly do not unify) L(other) */                               \
    X(NOTE_FACTS)            /* predicate L: tells tabling of a call of a few static facts */              \
    X(SELECT)                /* predicate: finds clauses through its indexes */                            \
    X(SELECT_NEXT)                                                                                         \
    X(FLAT_FACTS) /* see flat_facts.h: unifies with the facts that have the call's key */                  \
    X(FLAT_NEXT)

enum opcode {
#define X(name) OP_##name,
    INSTRUCTIONS(X)
#undef X
    OPCODE_COUNT,
};

/* The type tests that a tag does not settle. */
enum type_test {
    TYPE_ATOM,
    TYPE_NUMBER,
    TYPE_INTEGER,
    TYPE_FLOAT,
    TYPE_STRING,
    TYPE_CALLABLE,
};

/* Why a choice point is marked. A tabled call cannot wait for answers while a mark is still needed. */
enum barrier {
    BARRIER_CUT,
    BARRIER_CONDITION,
    BARRIER_NEGATION,
    BARRIER_FINDALL,
};

#endif
