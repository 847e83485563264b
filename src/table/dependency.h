/*
 * What tables depend on.
 *
 * The clauses show most of it: each predicate has a node that lists its callees. The rest is seen while a
 * table is evaluated, as each meta-call reports its goal. A change to a predicate then follows both kinds of
 * edge backwards, to just the tables that reach it: see refresh.c.
 *
 * A scope is what a call can be seen to reach before it runs: its predicate, and the closures among its
 * arguments. A table whose meta-calls stayed inside is a function of the scope alone. Any other has
 * EFFECT_LEFT_SCOPE or EFFECT_READS_PROGRAM.
 */
#ifndef SLGD_TABLE_DEPENDENCY_H
#define SLGD_TABLE_DEPENDENCY_H

#include "table/first_library.h"
#include "table/table.h"

struct dependency_node {
    struct predicate *predicate;
    struct tabled_predicate *tabled; /* NULL if it never was */
    struct first_entry first;
    predicate_vector callees;
    bool calls_unseen;    /* by a meta-call or a reflective built-in of its own */
    bool calls_data;      /* some goal that it runs is not shown by its clauses */
    bool may_format_goal; /* with ~@ */
    bool has_qualified_goals;
    bool has_conditions; /* an if-then-else or a negation */
    void *store_state;

    struct clause_progress read;
    bool has_rules, was_wrapped;

    /* A traced node is up to date, is watched, and is among the callers of its callees, which are traced. */
    bool is_traced;
    uint64_t epoch;          /* counts the times that it has been untraced */
    struct word_map callers; /* from a node to the epoch in which it called */
    struct dependency_node *next_untraced;

    /* For refresh.c. */
    uint8_t changed_from, rules_changed_from; /* the origins of the changes that it has yet to follow */
    struct dependency_node *next_changed;
    uint64_t last_walk;
    uint64_t changes_below; /* counts the changes to this predicate and to all that it reaches */
    struct input_source *sources;
    uint64_t read_whole_by; /* the serial of a component that has logged it as a whole */
    /*
     * If all its clauses have been erased at once, the old set. The next refresh compares that with the
     * clauses that it has by then.
     */
    const struct clause_set *cleared;
    uint64_t cleared_at;

    /* The last meta-call that reached it. */
    const struct scope *last_scope;
    uint64_t last_epoch;
    bool was_in_scope;
};

/* What the predicates that a scope reaches might do. */
enum scope_trait {
    MAY_COMMIT = 1, /* see watch.h */
    MAY_WRITE = 2,
    MAY_READ_INPUTS = 4, /* facts, or the tables of another predicate */
    MAY_READ_GLOBALS = 8,
};

struct scope {
    struct tabled_predicate *tabled;
    struct scope *next;
    /* Found on demand, and valid for one epoch of the predicate's node. */
    uint64_t traced_epoch, members_epoch;
    struct word_map members;
    bool may_be_left;
    unsigned traits;
    size_t fact_count;
    uint64_t facts_counted_at;
    /* What its tables' meta-calls have reached, in order and as the keys of a map. */
    predicate_vector used;
    struct word_map is_used;
    void *store_state;
    size_t closure_count;
    struct predicate *closures[];
};

/*
 * Whether each call of the predicate is logged with its bound arguments, so that a changed fact outdates
 * only the tables that made a matching call.
 */
static inline bool is_followed_by_pattern(const struct dependency_node *node)
{
    unsigned flags = node->predicate->flags;
    return !(flags & PREDICATE_LIBRARY) && ((flags & PREDICATE_DYNAMIC) || !node->has_rules);
}

/* Of the library, and neither a hook nor tabled. */
static inline bool is_fixed(const struct predicate *predicate)
{
    return module_of_clauses(predicate) == ATOM_SYSTEM && !predicate->wrapper;
}

/*
 * Brings the nodes of a predicate, and of all that it reaches, up to date. Its callees are what its clauses,
 * its table hooks or its CHR rules name. A name in a program gives the program's predicate, defined or not,
 * and also the library's if there is one. The callees of a library predicate are only the hooks and tabled
 * predicates that it reaches, or reached in the first release.
 */
struct dependency_node *dependency_trace(struct engine *engine, struct predicate *predicate);

/* Fills a lasting vector with what a predicate's clauses call directly. Says whether they call data too. */
bool callees_list(struct engine *engine, const struct predicate *predicate, predicate_vector *callees);
/* Whether it is declared to call some argument, so that the clauses which call it show that goal. */
bool takes_goals(struct engine *engine, struct predicate *predicate);

/* The rest is for the table layer itself. */

struct dependency_node *dependency_node(struct engine *engine, struct predicate *predicate);
/* Adds an edge, so that a change to `callee` outdates the tables that reach `caller`. */
void dependency_add(struct engine *engine, struct dependency_node *caller, struct predicate *callee);
/* Untraces a node, and whatever reaches it. */
void dependency_untrace(struct dependency_node *node);
/* Pushes a node's callers on the work stack. */
void dependency_push_callers(struct engine *engine, const struct dependency_node *node);
/* Brings a node's callees up to date. */
void callees_read(struct engine *engine, struct dependency_node *node);

/* The scope of a call with these interned arguments, traced. */
struct scope *scope_of_call(struct engine *engine, struct tabled_predicate *tabled, const term *key);
unsigned scope_traits(struct engine *engine, struct scope *scope);
/* The scope traits of a predicate's calls, judged without their closures. */
unsigned predicate_traits(struct engine *engine, struct tabled_predicate *tabled);
size_t scope_fact_count(struct engine *engine, struct scope *scope);
bool scope_reaches(struct engine *engine, struct scope *scope, const struct predicate *predicate);
/* Whether a meta-call of the predicate stays within the scope. */
bool scope_covers(struct engine *engine, struct scope *scope, struct predicate *predicate);
/* Makes a change to the predicate reach the scope's tables from now on. */
void scope_keep_use(struct engine *engine, struct scope *scope, struct predicate *predicate);
/* Traces the scopes of a predicate that has tables. Says whether they still cover all that they have used. */
bool scopes_trace_again(struct engine *engine, struct tabled_predicate *tabled);
/*
 * Notes that the table being evaluated has reached a predicate by a meta-call. Sets EFFECT_LEFT_SCOPE if the
 * scope does not cover that predicate.
 */
void scope_note_use(struct engine *engine, struct scope *scope, struct predicate *predicate);

#endif
