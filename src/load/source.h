/* Reading one source: its terms, conditional compilation, and the sources that it names. */
#ifndef SLGD_LOAD_SOURCE_H
#define SLGD_LOAD_SOURCE_H

#include "load/loader.h"
#include "syntax/reader.h"

/* What lasts from a directive to the end of its source. An included source shares its includer's. */
struct scope {
    term owner, module; /* the source, or its outermost includer; and the current module */
    bool checks_singletons, checks_contiguity;
    term outer_double_quotes,
        outer_back_quotes; /* to be put back, if it has declared a module; else NO_TERM */
};

struct open_source {
    struct batch_source *source;
    struct open_source *outer;
    size_t depth;
    struct scope scope;
    struct predicate *last;      /* the program's predicate that had the last clause */
    bool follows_last;           /* the previous term was its clause, and another fact needs no checks */
    size_t term_start, term_end; /* the offsets of the term being loaded */
    size_t counted, line;        /* an offset no later than that term, and its line */
    VECTOR(struct conditional) conditionals;
};

/* Why a source is read. */
enum reading_cause {
    READING_SENT, /* the client sent it, so user imports its exports */
    READING_NAMED,
    READING_INCLUDED,
};

/* Its clauses go to `module`, until it declares its own. */
void source_read(struct engine *engine, struct load *load, struct batch_source *source, term module,
                 enum reading_cause cause);
/* The line of the term being loaded. */
size_t source_line(struct open_source *open);
/* The origin of a clause made from the term being loaded. The excerpt points into the source's text. */
struct clause_origin source_origin(const struct engine *engine, struct open_source *open, bool wants_excerpt);
/* NULL if the load has no such text. */
struct batch_source *batch_source_named(const struct load *load, term name);
/* Puts a module's operators into force. */
void source_module_set(struct engine *engine, term module);

/* What library/loader/loader.pl and its directives need to know and do. */
extern const struct builtin directive_builtins[];

#endif
