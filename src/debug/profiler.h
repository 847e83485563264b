/*
 * The profiler. A timer that counts processor time asks the machine for an event, and the event takes a
 * sample: the instruction that met it, the stack, and the time since the last one. The signal's handler notes
 * what an event would come too late to see: a search through clauses, or a CHR rule that is being tried.
 *
 * Samples hold raw addresses. They are tallied in batches, and always before any code is freed.
 */
#ifndef SLGD_DEBUG_PROFILER_H
#define SLGD_DEBUG_PROFILER_H

#include "compile/database.h"

enum subject_kind {
    SUBJECT_PREDICATE,
    SUBJECT_TABLE,
    SUBJECT_RULE,
    SUBJECT_KIND_COUNT,
};

/* Something that time is spent in. */
struct subject {
    enum subject_kind kind;
    const struct predicate *predicate; /* may be NULL, but not for a table */
    /*
     * Of a table, an enum argument_state for each argument. Of a rule, its order. Without a predicate, the
     * name of a file of the library, or 0 for the query itself.
     */
    uint64_t detail;
};

#define ARGUMENT_STATE_BITS 2
#define ARGUMENT_STATES_MAX 32

enum argument_state {
    ARGUMENT_OPEN,
    ARGUMENT_GROUND,
    ARGUMENT_PARTIAL,
};

/* A sample is a run of these steps, innermost first. Its last step holds the sample's time. */
struct raw_step {
    const void *address; /* in code; or else NULL */
    bool is_last_call;   /* see struct stack_step */
    struct subject subject;
    uint64_t nanoseconds;
};

struct tally {
    struct subject subject;
    uint64_t self, total; /* nanoseconds with it as the innermost of its kind, and with it anywhere */
    size_t last_sample;
};

/* A node of the tree of stacks. Both numbers count from 1, and the root's parent is 0. */
struct stack_node {
    uint32_t parent, tally;
    uint64_t nanoseconds;
};

struct profiler {
    bool is_open, is_sampling;
    volatile sig_atomic_t is_due;
    const void *volatile searched;        /* see clauses_being_searched */
    const struct action *volatile action; /* of CHR */
    uint64_t sampled_at, next_sample_at;  /* on the thread's processor clock */
    VECTOR(struct raw_step) steps;

    size_t samples;
    uint64_t nanoseconds;
    VECTOR(struct tally) tallies;
    VECTOR(struct stack_node) nodes;
    struct word_map tally_numbers, node_numbers;
};

/* profiler.c */
void profiler_install(void);
void profiler_at_event(struct engine *engine);
/* Tallies the raw steps. Never raises. */
void profiler_digest(struct engine *engine);

/* profile_tally.c */
enum status tally_samples(struct engine *engine, void *unused);

#endif
