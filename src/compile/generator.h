/*
 * The state of code generation, shared by registers.c, generate_data.c and generate.c.
 *
 * Instructions work on registers alone. A variable is saved in a slot of the frame when a call or a choice
 * point would lose it, and loaded when next used; the frame is pushed only on the paths that need one.
 */
#ifndef SLGD_COMPILE_GENERATOR_H
#define SLGD_COMPILE_GENERATOR_H

#include "compile/steps.h"

#define NOWHERE SIZE_MAX
#define IN_LEVEL (SIZE_MAX - 1)  /* as a place: the machine's own cut level */
#define TEMPORARY (SIZE_MAX - 1) /* as a register's owner */

struct variable_state {
    size_t place; /* a register, IN_LEVEL or NOWHERE */
    size_t slot;  /* NOWHERE until first saved on some path */
    size_t index; /* in `active`, or NOWHERE if it has no value or is not needed */
    size_t uses;  /* still to come in this step */
    bool saved;
    bool dying; /* in this step */
};

struct placement {
    size_t variable, place;
    bool saved;
};

/* Where each variable is, and whether there is a frame, when the code reaches a label. */
struct snapshot {
    bool reached, has_frame, may_have_woken;
    size_t untried; /* a label for coming here without a choice point, or LABEL_FAIL */
    VECTOR(struct placement) placements;
};

/* A value in a register, until operand_release. */
struct operand {
    size_t place;
    size_t variable; /* TEMPORARY if it is no variable's */
};

struct transfer {
    size_t target;
    size_t source; /* a register, or NOWHERE */
    size_t slot;   /* where the value is loaded from if `source` is NOWHERE */
};

typedef VECTOR(struct transfer) transfer_vector;

struct generator {
    struct engine *engine;
    const struct clause_steps *clause;
    const struct step *step;
    struct assembler assembler;
    struct variable_state *variables;
    VECTOR(size_t) active;
    VECTOR(size_t) owners; /* by register: a variable, TEMPORARY or NOWHERE */
    size_t first_spare;    /* no register from widest_call up to here is free */
    struct snapshot *snapshots;
    size_t frame_size;
    VECTOR(size_t) frame_size_words, frame_size_maps; /* to mend at the end */
    bool reachable, has_frame;
    bool may_have_woken; /* goals may be waiting to run */
};

static inline bool has_value(const struct generator *generator, size_t variable)
{
    return generator->variables[variable].index != NOWHERE;
}

/* Takes the wanted register if it is free, and otherwise one that no call has an argument in. */
size_t register_claim(struct generator *generator, size_t wanted);
/* The register that the next call wants a variable in, or NOWHERE. */
size_t register_wanted(const struct generator *generator, size_t variable);

void variable_activate(struct generator *generator, size_t variable, size_t place, bool saved);
void variable_forget(struct generator *generator, size_t variable);
/* Gives a new variable the register that a temporary value is in. Counts as a use. */
void variable_adopt(struct generator *generator, size_t variable, size_t place);
/* A register for a new variable, which the caller writes. Release it only after emitting that. */
struct operand variable_define(struct generator *generator, size_t variable);
/* Loads a variable, or makes it an unbound one if it has no value yet. */
struct operand variable_use(struct generator *generator, size_t variable);
/* Frees the register, unless its variable is needed again. */
void operand_release(struct generator *generator, struct operand operand);

void frame_ensure(struct generator *generator);
/* Saves the variables in `needed` or, if that is NULL, those that outlive this step. */
void variables_save(struct generator *generator, const uint64_t *needed);
void registers_forget(struct generator *generator);
void emit_frame_map(struct generator *generator, const uint64_t *needed);
struct transfer transfer_of(const struct generator *generator, size_t variable, size_t target);
/* Makes all the transfers as if at once. */
void emit_transfers(struct generator *generator, transfer_vector *transfers);

void snapshot_take(struct generator *generator, size_t label, bool keeps_registers);
void snapshot_restore(struct generator *generator, size_t label);

/* generate_data.c */
bool is_constant(const struct generator *generator, term value);
term constant_of(struct generator *generator, term value);
struct operand generate_term(struct generator *generator, term value, size_t wanted);
void generate_data_step(struct generator *generator, const struct step *step);

#endif
