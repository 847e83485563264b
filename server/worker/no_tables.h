/* Stands in for the parts of table/tabling.h that have yet to land: there are no tables until then. */
#include "table/tabling.h"
#include "term/vector.h"
#if !defined(LARGEST_TABLES_MAX)
struct table_counts {
    uint64_t computed, reused; /* tables evaluated, and tables read from the store */
    uint64_t tables, answers;  /* in memory now */
};

struct table_summary {
    term functor;
    size_t tables, answers, bytes;
    size_t computed, reused;
    const char *unstored; /* why some of its tables are not stored, or NULL */
};

typedef VECTOR(struct table_summary) table_summaries;

/* One for each predicate that has tables, in the order of declaration. In scratch memory. */

#define LARGEST_TABLES_MAX 5

struct largest_tables {
    size_t count;
    struct table_summary summaries[LARGEST_TABLES_MAX];
};

/* The predicates whose tables took the most, unfinished ones included, when memory last ran out. */

/* Drops the complete tables of a predicate or, with NO_TERM, of all. False if it is not tabled. */
#define tabling_counts(engine) ((struct table_counts){0})
#define tabling_summarise(engine) ((table_summaries){0})
#define tabling_largest(engine) ((struct largest_tables){0})
static inline bool tabling_abolish(struct engine *engine, term functor)
{
    return engine && functor == NO_TERM;
}
#endif
