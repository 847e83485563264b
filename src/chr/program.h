/*
 * The CHR program as it now stands. Loading only notes which constraints there are, and which rules each is
 * in. A constraint is compiled when it is first called, into actions (see action.h) and routines: hidden
 * predicates, each of one body.
 */
#ifndef SLGD_CHR_PROGRAM_H
#define SLGD_CHR_PROGRAM_H

#include "chr/chr.h"
#include "chr/key.h"

#define CONSTRAINT_COUNT_MAX ((size_t)1 << 20)

struct rule_source {
    const struct clause *clause;
    size_t number;
    uint64_t identity; /* from its text alone, so that a history outlasts changes to other rules */
};

#define NOT_COMPILED UINT64_MAX

/* Never freed, and never renumbered, so that stores and running code outlast a change of program. */
struct constraint {
    term functor;
    size_t number;
    struct predicate *predicate;
    code entry[NATIVE_SIZE];

    const struct clause *declaration; /* NULL if it no longer has one */
    size_t rank;                      /* in the order of declaration */
    VECTOR(struct rule_source) rules;

    uint64_t compiled_at; /* the database's link generation, or NOT_COMPILED */
    const struct action *start;
    VECTOR(key_set) indexes;
    bool propagates;
    bool may_miss_rules; /* it is in a rule for which rule_may_be_missed holds */
    bool watched[];      /* by argument: binding a variable in it may let a rule fire */
};

/* Tells one state of a dynamic predicate from any other. */
struct part_version {
    size_t live;
    int64_t newest;
};

struct chr {
    VECTOR(struct constraint *) constraints; /* by number */
    struct word_map numbers;                 /* by predicate, plus one */
    struct predicate *parts[CHR_PART_COUNT];
    struct part_version versions[CHR_PART_COUNT];
    int64_t generation; /* counts the changes of program */
    predicate_vector routines;
    VECTOR(struct action *) actions;
    const struct action *volatile running; /* for backtraces and profiles; NULL while the machine runs */
    int64_t last_identifier; /* backtracking does not take it back, so saved computations never clash */
    uint8_t tracers;         /* a set of enum chr_tracer */
    bool reports_firings;
    bool may_miss_rules; /* some constraint has had may_miss_rules set */
};

static inline struct constraint *constraint_numbered(const struct engine *engine, size_t number)
{
    return engine->chr->constraints.items[number];
}

static inline size_t constraint_arity(const struct constraint *constraint)
{
    return functor_arity(constraint->functor);
}

/* The declared constraint that a predicate is, or NULL. Takes NULL too. */
struct constraint *constraint_of(const struct engine *engine, const struct predicate *predicate);
/* The same for what a goal calls. It takes the modules off the goal. */
struct constraint *constraint_called(const struct engine *engine, term *goal);
/* Whether the program leaves the checking of declared types on. */
bool program_checks_types(struct engine *engine);
/* Mode-Type, as declared for an argument, to be read in place; or [] if it is not. */
term constraint_argument(const struct constraint *constraint, size_t position);
void constraint_compile(struct engine *engine, struct constraint *constraint);

static inline void constraint_prepare(struct engine *engine, struct constraint *constraint)
{
    if (unlikely(constraint->compiled_at != engine->database->link_generation))
        constraint_compile(engine, constraint);
}

enum chr_tracer {
    CHR_TRACER_OWN = 1,     /* chr_trace/0 */
    CHR_TRACER_GENERAL = 2, /* trace/0 */
};

/* While any is on, rules are compiled to announce what they do. */
void chr_set_tracer(struct engine *engine, enum chr_tracer tracer, bool is_on);

/* Catches up with the clauses of the parts, and says whether they had changed. */
bool program_refresh(struct engine *engine);

struct predicate *routine_create(struct engine *engine, size_t arity);
/* A goal that calls it with the first of these arguments. */
term routine_call(struct engine *engine, const struct predicate *routine, const term *arguments);
void routine_define(struct engine *engine, struct predicate *routine, const term *parameters, term body);

/* What a call to a constraint runs. Its data is the constraint. */
const code *constraint_enter(struct engine *engine, void *data);

extern const struct builtin chr_program_builtins[], chr_activation_builtins[], chr_encoding_builtins[],
    chr_inspection_builtins[], chr_guard_builtins[], chr_restoration_builtins[];

#endif
