/*
 * How a clause opens: its head, the unifications that its body starts with, one test, and perhaps a cut. The
 * code that selects clauses holds this against what it has learnt of a call, to drop the clauses that would
 * fail, and those that a cut would remove.
 */
#ifndef SLGD_COMPILE_OPENING_H
#define SLGD_COMPILE_OPENING_H

#include "compile/clause.h"

#define OPENING_GOALS_MAX 8
#define PLACES_MAX 24
#define NO_PLACE PLACES_MAX

enum standing {
    PLACE_UNSEEN,
    PLACE_UNBOUND,
    PLACE_KEYED,
    PLACE_OTHER, /* bound, with a key that no clause has there */
};

/* An argument of the call, or an argument of the compound term at an earlier place. */
struct place {
    uint8_t parent; /* NO_PLACE for the call itself */
    uint8_t index;
    enum standing standing;
    term key;
};

struct call_shape {
    size_t count;
    struct place places[PLACES_MAX];
};

/* Its terms are read in place, in the clause. */
struct opening {
    term head;
    term goals[OPENING_GOALS_MAX]; /* those before the cut, if that comes early enough */
    size_t count;
    size_t guard; /* the first goal that is no unification, or `count` */
    bool has_cut;
};

struct opening opening_of(const struct clause *clause, bool reads_body);

/* What a leading unification makes of a term if it is a variable, and otherwise the term; dereferenced. */
term opening_resolve(const struct opening *opening, term part);
/* What the clause has at a place, resolved; or NO_TERM, if it has a variable above it. */
term opening_part(const struct opening *opening, const struct call_shape *shape, size_t place);
/* A place at which the clause has this variable, or NO_PLACE. */
size_t opening_place_of(const struct opening *opening, const struct call_shape *shape, term variable);

/*
 * Whether a call of this shape is sure to reach the cut, once the guard is known to pass. *result is then
 * NO_PLACE, or the one place that must first be seen to hold a variable whose binding cannot fail.
 */
bool opening_commits(const struct opening *opening, const struct call_shape *shape, size_t *result);

#endif
