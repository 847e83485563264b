/*
 * Predicates and their clauses.
 *
 * A predicate belongs to a module, which is named by an atom. The library's is `system`, and its clauses see
 * only the library. In any other module a name means the first of these that is defined:
 *
 *     1. the module's own predicate, or the one that it imports;
 *     2. the same in its base, which is `user` unless the module has set another, and so on up;
 *     3. the library's;
 *     4. that of the only module which defines the name. To call it is a trespass, which gets a warning;
 *     5. the export of a library that is read on demand. Such a library is a module like a program's.
 *
 * A goal that is held as data, and names no module, is user's. See module.h for how callers keep that true.
 *
 * A predicate is never freed. Clauses and code that have been replaced are retired, and freed by
 * database_reclaim once nothing runs them.
 */
#ifndef SLGD_COMPILE_DATABASE_H
#define SLGD_COMPILE_DATABASE_H

#include "compile/builtin.h"
#include "compile/clause_set.h"
#include "term/address_set.h"
#include "term/word_map.h"

enum predicate_flag {
    /* Its definition: change these through predicate_set_flags. */
    PREDICATE_DEFINED = 1, /* a call fails, and is no error, if there is no clause */
    PREDICATE_DYNAMIC = 2,
    PREDICATE_DISCONTIGUOUS = 4,
    PREDICATE_MULTIFILE = 8,
    PREDICATE_DEFINITION = 15,

    PREDICATE_LIBRARY = 16,
    PREDICATE_PROTECTED = 32, /* a program may not define its own */
    PREDICATE_LINKED = 64,    /* a program's compiled code relies on what it is now */
    PREDICATE_WATCHED = 128,  /* its changes are reported to the change hooks */
    PREDICATE_JOURNALED = 256,
    PREDICATE_RUNNING = 512,        /* for the length of database_reclaim */
    PREDICATE_PRIVATE = 1024,       /* of the library, and hidden from programs */
    PREDICATE_BYPASSED = 1 << 11,   /* compiled code relies on its being neither defined nor imported */
    PREDICATE_TRESPASSED = 1 << 12, /* its name has led to a trespass, which has been noted */
    PREDICATE_ASSERTED = 1 << 13,   /* a clause in its module would create it */
    PREDICATE_SUPPLIED = 1 << 14,   /* it has had facts from outside the program */
    PREDICATE_ON_DEMAND = 1 << 20,  /* its module is a library that is read on demand */
};

/* What a meta-predicate does with an argument. META_CALLED + N: calls it with N more arguments. */
enum meta_use {
    META_DATA,
    META_CALLED,
    META_QUANTIFIED = META_CALLED + 10, /* ^: a goal under Variable^ */
    META_GRAMMAR,                       /* //: a grammar body */
    META_NAMES_PREDICATE,               /* ':': a head, a clause or an indicator */
};

#define META_ARGUMENTS_MAX 16
/* All the meta-uses of a module_transparent predicate. No declaration of arguments gives this value. */
#define META_TRANSPARENT ((uint64_t)15 << 60)

struct predicate {
    const code *entry;          /* where a call goes: the wrapper, or else the selection */
    const code *entry_for_pair; /* where that leads if the first argument is a pair */
    const code *selection;      /* tries the clauses */
    term functor, module;
    unsigned flags;
    uint16_t qualified_arguments; /* a bit for each argument that carries its caller's module */
    uint64_t meta_uses;           /* four bits for each argument */
    struct clause_set *clauses;   /* NULL until it has had one */
    const struct builtin *builtin;
    const code *wrapper; /* for a table or a constraint */
    const code *check;   /* for det/1: where a call goes if there is no wrapper; or NULL */
    struct code_block *selection_code;
    struct predicate *imported;           /* what it stands for while it is not defined, or NULL */
    struct predicate *next_of_name;       /* in user and system, or else in its own module */
    struct predicate *next_elsewhere;     /* of its name, in modules other than those two */
    struct dependency_node *dependencies; /* belongs to the table layer */
    code stub[NATIVE_SIZE];
};

typedef VECTOR(struct predicate *) predicate_vector;

/* How tables hear of changes. Each is called once the change has been made. */
struct change_hooks {
    /* Anything about it may differ. Must not raise. */
    void (*predicate_changed)(struct engine *engine, struct predicate *predicate);
    void (*fact_changed)(struct engine *engine, struct predicate *predicate,
                         const struct clause *added_or_erased);
    /* Only the predicate's clauses have changed. Before, they were those of `old` in that generation. */
    void (*clauses_replaced)(struct engine *engine, struct predicate *predicate, const struct clause_set *old,
                             uint64_t old_generation);
    /*
     * Unlike the others, this is called beforehand: all the predicate's clauses may be about to be erased,
     * and many of them added again. Must not raise.
     */
    void (*will_clear)(struct engine *engine, struct predicate *predicate);
};

typedef term body_rewriter(struct engine *engine, term body, term module);

struct database {
    const void *const *handlers; /* by opcode, and then by sequence */
    code fail[1];
    native_function *prepare; /* the selection of a predicate that has changed; its data is the predicate */
    const struct change_hooks *change_hooks;
    /* Whether this predicate of the library was added after the first release. */
    bool (*is_newer)(const struct engine *engine, const struct predicate *library);
    body_rewriter *rewrite_body; /* may be NULL */
    bool calls_every_goal;       /* the program's built-ins are not put in line, so that a tracer sees them */

    predicate_vector predicates;
    /* Predicates in user and system are found through their name's atom; all others through these maps. */
    struct word_map by_module_and_name, elsewhere_by_name;
    /* An undefined predicate for each name that has led to a trespass; the host collects them. */
    predicate_vector trespasses;
    /*
     * A module's properties are kept as marker predicates, so that rollback, unloading and fingerprints need
     * no special code for them.
     */
    term module_marker; /* defined in each module that a source declares */
    term main_marker;   /* defined in a module whose source the client first loaded directly */
    term base_marker;   /* in a module that has set its base, it imports the base's */
    bool has_bases;
    struct word_map on_demand_modules;
    struct word_map on_demand_exports; /* from a functor to the one among those that exports it */
    struct word_map library_modules;   /* the M for which M:Goal means the library's Goal */
    /* Known not to be in library_modules, so that repeated meta-calls skip the lookup. */
    term last_program_module;
    struct word_map library_exports; /* from a functor to the one among those that exports it */
    uint64_t generation;             /* grows with every change to a predicate */
    uint64_t code_generation;        /* grows whenever a block of code is made or freed */
    uint64_t link_generation;        /* counts the times that a name has come to mean another predicate */
    uint64_t renamings; /* counts the times that a program has taken or given up one of library_modules */

    uint64_t shared_generation; /* clauses that are no newer lie in pages that other processes share */
    uint64_t shared_runs;       /* how often such clauses have been run without being compiled */

    VECTOR(struct code_block *) retired_code;
    VECTOR(struct clause_set *) retired_sets;

    VECTOR(struct journal_entry) journal;
    uint64_t journal_generation;
    bool journaling;
};

void database_open(struct engine *engine, const void *const *handlers, native_function *prepare);

/* Whether a module is neither user nor the library's. */
static inline bool is_named_module(term module)
{
    return module != ATOM_USER && module != ATOM_SYSTEM;
}

static inline bool has_modules(const struct engine *engine)
{
    return engine->database->by_module_and_name.count > 0;
}

static inline bool predicate_is_defined(const struct predicate *predicate)
{
    return predicate && ((predicate->flags & PREDICATE_DEFINED) || predicate->wrapper);
}

/* The module's own, defined or not; or NULL. */
struct predicate *predicate_find(const struct engine *engine, term functor, term module);
/* The first on the chain next_elsewhere, or NULL. */
struct predicate *predicates_elsewhere(const struct engine *engine, term name);

static inline enum meta_use meta_use_of(const struct predicate *predicate, size_t argument)
{
    return argument < META_ARGUMENTS_MAX ? (enum meta_use)((predicate->meta_uses >> (4 * argument)) & 15)
                                         : META_DATA;
}

/*
 * The module in which a predicate's clause bodies run. A dynamic predicate of the library is a hook whose
 * clauses come from programs, so those run in user.
 */
static inline term module_of_clauses(const struct predicate *predicate)
{
    bool is_library = (predicate->flags & (PREDICATE_LIBRARY | PREDICATE_DYNAMIC)) == PREDICATE_LIBRARY;
    return is_library || predicate->module != ATOM_SYSTEM ? predicate->module : ATOM_USER;
}

/* Finds it, or makes it, undefined. */
struct predicate *predicate_ensure(struct engine *engine, term functor, term module);
/* The defined predicate that a name means in a module, or NULL. */
struct predicate *predicate_resolve(const struct engine *engine, term functor, term module);
/* The same, without a trespass. */
struct predicate *predicate_visible(const struct engine *engine, term functor, term module);
/*
 * Finds the predicate for compiled code to call. It is never NULL, and the code is compiled anew if the name
 * comes to mean another. If the module might define the name while that code runs, this gives the module's
 * own undefined predicate, which passes calls on until then.
 */
struct predicate *predicate_link(struct engine *engine, term functor, term module);
/* A predicate of the library, which must exist. */
struct predicate *library_predicate(struct engine *engine, const char *name, size_t arity);

term strip_qualified(const struct engine *engine, term goal, term *module);

/* Takes the modules off M:Goal, and follows them to a module. Gives the goal, dereferenced. */
static inline term strip_modules(const struct engine *engine, term goal, term *module)
{
    goal = deref(goal);
    return has_functor(goal, FUNCTOR(ATOM_COLON, 2)) ? strip_qualified(engine, goal, module) : goal;
}

void builtins_define(struct engine *engine, const struct builtin *builtins);
void predicate_set_flags(struct engine *engine, struct predicate *predicate, unsigned definition);
/* NULL ends an import. The chain of imports from `exported` must not lead back. */
void predicate_set_import(struct engine *engine, struct predicate *predicate, struct predicate *exported);
/* Sends calls to other code, or with NULL back to the clauses. A rollback does not undo it. */
void predicate_wrap(struct engine *engine, struct predicate *predicate, const code *wrapper);
/* From now on, each body of the program passes through this before it is compiled. */
void database_rewrite_bodies(struct engine *engine, body_rewriter *rewrite);
/* Sets calls_every_goal. If that is a change, the program's clauses will be compiled again. */
void database_call_every_goal(struct engine *engine, bool calls_every_goal);
/* Sets where the clauses are tried from, until they next change. */
void predicate_select_with(struct predicate *predicate, const code *selection);

/*
 * Adds Head or Head :- Body, whose head has no module, and defines the predicate. Raises if the body is not
 * callable.
 */
struct clause *predicate_add_clause_from(struct engine *engine, struct predicate *predicate, term clause,
                                         bool at_end, const struct clause_origin *origin);

static inline struct clause *predicate_add_clause(struct engine *engine, struct predicate *predicate,
                                                  term clause, bool at_end, term source)
{
    return predicate_add_clause_from(engine, predicate, clause, at_end, &(struct clause_origin){source});
}

/* Calls that have started still see the clause. Does nothing if it is already erased. */
void predicate_erase_clause(struct engine *engine, struct predicate *predicate, struct clause *clause);
/*
 * Call before erasing all of a predicate's clauses. Tables then wait to see which clauses are added again,
 * and are outdated only by the difference.
 */
void predicate_will_clear(struct engine *engine, struct predicate *predicate);
/* Erases the clauses from one source, or all if that is NO_TERM. */
void predicate_erase_clauses(struct engine *engine, struct predicate *predicate, term source);
bool predicate_has_clause_from(const struct predicate *predicate, term source);
/* Restores a predicate's clauses to those that `old`, which may be NULL, had in that generation. */
void predicate_restore_clauses(struct engine *engine, struct predicate *predicate,
                               const struct clause_set *old, uint64_t generation);

/* After database_begin, every change to clauses and definitions can be undone. Transactions do not nest. */
void database_begin(struct engine *engine);
void database_commit(struct engine *engine);
void database_rollback(struct engine *engine);

void code_retire(struct engine *engine, struct code_block *block);
/* Adds the sets that a rollback would need. */
void database_list_journaled(struct engine *engine, address_set *in_use);
/* Frees what was retired, but for the blocks that hold one of these addresses and the sets among them. */
void database_reclaim(struct engine *engine, const address_set *in_use);
void database_mark(struct marker *marker);

/* For the database's own files. */

struct journal_entry {
    struct predicate *predicate;
    unsigned definition;
    struct clause_set *clauses;
    struct predicate *imported;
};

/* Call before every change: it does all the allocating that predicate_changed and a rollback need. */
void predicate_will_change(struct engine *engine, struct predicate *predicate);
void predicate_changed(struct engine *engine, struct predicate *predicate);
/* The same, but the caller tells the change hooks. */
void predicate_changed_quietly(struct engine *engine, struct predicate *predicate);

#endif
