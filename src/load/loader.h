/*
 * The state that this folder's files share.
 *
 * A load reads its sources in C, one term at a time, and gives each term that is more than a plain fact to
 * library/loader/loader.pl, as a query of its own. That calls back through the built-ins of directives.c,
 * which may read another source in their turn.
 *
 * A place is an offset into all the texts of one load, laid end to end.
 */
#ifndef SLGD_LOAD_LOADER_H
#define SLGD_LOAD_LOADER_H

#include "load/diagnostics.h"
#include "load/ownership.h"
#include "load/postponed.h"

enum progress {
    PROGRESS_WAITING,
    PROGRESS_DORMANT,     /* it is read only if a directive or goal names it */
    PROGRESS_PASSED_OVER, /* named only by directives that conditional compilation left out */
    PROGRESS_STARTED,
};

struct batch_source {
    term name;
    struct text text;
    size_t first_place;
    enum progress progress;
    bool is_kept; /* its text is from an earlier load, and what it holds has not been taken away */
};

struct placed_clause {
    struct predicate *predicate;
    int64_t number; /* see clause_numbered */
    size_t place;
};

struct load {
    VECTOR(struct batch_source) sources;
    struct open_source *current; /* the innermost source being read, or NULL */
    size_t place;                /* of the term being loaded */
    bool has_news;               /* the program has changed since '$after_load'/2 last ran */
    bool is_stopped;            /* a step has raised, so the load must end even if a directive catches that */
    struct word_map inclusions; /* each source that has been included, with the module that it went into */
    VECTOR(struct placed_clause) placed; /* the clauses added, except the program's facts */
    size_t searched;                     /* how many of those have been searched for libraries on demand */
    struct word_map scattered;           /* the predicates already warned of as discontiguous */
    struct diagnostics diagnostics;
    struct postponed postponed;
    struct ownership earlier; /* for a rollback */
    struct record *ball;      /* what stopped it, kept through the rollback */
};

struct loader {
    struct load *load; /* NULL unless one is under way */
    term source;       /* the owner of the clauses added now, or [] */
    struct ownership ownership;
    struct word_map sought_paths;
    struct transactions *transactions;
    const struct predicate *residual_hooks;
    term matches, no_match;       /* the functors =>/2 and '$no_matching_rule'/1 */
    term unit_marker, xsb_marker; /* defined in each unit of tests, and in each of XSB's modules */
    code retry_clause[NATIVE_SIZE], retry_retract[NATIVE_SIZE];
};

/* Runs a goal of the library once, and undoes its bindings. Raises what it raises. */
bool run_once(struct engine *engine, term goal);
/* A load of its own, in the midst of a query, for a source whose text was kept. Raises its first error. */
void load_kept_source(struct engine *engine, term name, term module);
/* The source whose text holds a place. */
const struct batch_source *source_at(const struct load *load, size_t place);

#endif
