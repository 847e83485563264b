/* The errors and warnings of one load. */
#ifndef SLGD_LOAD_DIAGNOSTICS_H
#define SLGD_LOAD_DIAGNOSTICS_H

#include "term/marker.h"
#include "term/text.h"

/* The most diagnostics of each severity. One extra diagnostic then says that the rest are left out. */
#define DIAGNOSTICS_MAX 1000

struct load;

enum severity {
    SEVERITY_ERROR,
    SEVERITY_WARNING,
    SEVERITY_COUNT,
};

struct diagnostics {
    VECTOR(struct diagnostic) items;
    VECTOR(char) messages;
    size_t counts[SEVERITY_COUNT];
};

static inline bool diagnostics_are_full(const struct diagnostics *diagnostics, enum severity severity)
{
    return diagnostics->counts[severity] > DIAGNOSTICS_MAX;
}

/*
 * Adds a diagnostic to the load under way. Each ~ in the format stands for the next term, and a functor is
 * written as Name/Arity.
 */
void report_terms(struct engine *engine, enum severity severity, size_t place, const char *format,
                  const term *terms);
#define report(engine, severity, place, format, ...) \
    report_terms(engine, severity, place, format, (term[]){__VA_ARGS__})

/* Attaches a backtrace to the newest diagnostic. */
void diagnostics_add_backtrace(struct engine *engine, struct diagnostics *diagnostics, term backtrace);
void diagnostics_mark(struct marker *marker, const struct diagnostics *diagnostics);

/* The diagnostics in the form that program_load gives, sorted by place. */
term diagnostics_list(struct engine *engine, struct load *load);
void diagnostics_free(struct engine *engine, struct diagnostics *diagnostics);

#endif
