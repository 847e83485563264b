/* Tabling, as the host of an engine sees it. The functions may raise, so call them under engine_protect. */
#ifndef SLGD_TABLE_TABLING_H
#define SLGD_TABLE_TABLING_H

#include "term/text.h"
#include "term/vector.h"

void tabling_open(struct engine *engine);
/* Call once the library is loaded. */
void tabling_start(struct engine *engine);

/*
 * The counts only grow, except `tables` and `answers`. Safe to read at any moment, even in a signal handler.
 */
struct table_counts {
    uint64_t computed, reused;     /* tables evaluated, and tables read from the store */
    uint64_t resumed, checkpoints; /* unfinished tables taken from checkpoints, and pieces of those saved */
    uint64_t checked, kept, recomputed; /* after changes: see inputs.h. The last are among the computed. */
    uint64_t tables, answers;           /* in memory now */
};

struct table_counts tabling_counts(const struct engine *engine);

struct table_summary {
    const struct predicate *predicate;
    size_t tables, answers, bytes;
    size_t computed, reused;
    const char *unstored; /* why some of its tables are not stored, or NULL */
};

typedef VECTOR(struct table_summary) table_summaries;

/* One for each predicate that has tables, in the order of declaration. In scratch memory. */
table_summaries tabling_summarise(struct engine *engine);

/*
 * Adds the next warning about a doubtful result, if there is one. Each is given once, until they are
 * forgotten.
 */
bool tabling_take_warning(struct engine *engine, struct buffer *sentence);
void tabling_forget_warnings(struct engine *engine);

/* Drops the complete tables of a predicate or, with NO_TERM, of all. False if it is not tabled. */
bool tabling_abolish(struct engine *engine, term functor, term module);

#endif
