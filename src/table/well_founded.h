/* The well-founded model of a ground program, without recursion. It knows nothing of tables. */
#ifndef SLGD_TABLE_WELL_FOUNDED_H
#define SLGD_TABLE_WELL_FOUNDED_H

#include "term/vector.h"

enum truth {
    TRUTH_UNDEFINED,
    TRUTH_TRUE,
    TRUTH_FALSE,
};

struct ground_rule {
    uint32_t head;
    uint32_t literal_count;
    size_t first_literal;
    bool rests_on_undefined; /* on something outside the program, so it can never make its head true */
    bool is_false;           /* set by the solver */
};

/* In scratch memory. A literal is atom * 2 + is_negative. */
struct ground_program {
    size_t atom_count;
    VECTOR(struct ground_rule) rules;
    VECTOR(uint32_t) literals;
};

/* Gives an enum truth for each atom. It leaves scratch memory for the caller to release. */
uint8_t *well_founded_model(struct engine *engine, struct ground_program *program);

#endif
