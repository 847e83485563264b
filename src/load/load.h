/*
 * Loading programs into an engine, and changing them from outside. Call these under engine_protect. They may
 * be called while a query is open, and all but facts_update may move every heap term.
 */
#ifndef SLGD_LOAD_LOAD_H
#define SLGD_LOAD_LOAD_H

#include "term/text.h"

struct source {
    struct text name, text; /* UTF-8 */
    bool is_on_demand;      /* it is not read until a directive or a goal names it */
    bool is_file;           /* for the program to read; its text is any bytes */
};

void loader_open(struct engine *engine);
/*
 * Registers a library that is read on demand, as a source named after its module. The text is not copied,
 * and must outlast the engine.
 */
void loader_offer_library(struct engine *engine, term module, struct text text);

/*
 * Loads sources, each in place of any earlier one of its name. Unless it succeeds, nothing has changed. It
 * fails if the sources have an error, and raises on an interrupt (NO_TERM) or a lack of memory (NO_TERM, or
 * a resource_error).
 *
 * *diagnostics is a list of diagnostic(Severity, Source, Line, Column, Message), valid until the engine next
 * runs. Severity is error or warning, Source an atom and Message a string. An error that the program's own
 * clauses raised has their backtrace (see debug/debug.h) as a sixth argument.
 */
enum status program_load(struct engine *engine, const struct source *sources, size_t count,
                         term *diagnostics);

/*
 * Removes a source's clauses and declarations, and is otherwise like program_load. If no source has that
 * name, it removes the file of that name. If there is neither, it fails and *diagnostics is [].
 */
enum status program_unload(struct engine *engine, struct text name, term *diagnostics);

/*
 * Gives a list of the paths, as atoms, at which the program has looked for a source in vain since the last
 * call. A path may lack its extension.
 */
term take_sought_paths(struct engine *engine);
/* Gives a list of strings: a warning for each trespass (see compile/database.h) that has had none yet. */
term take_trespass_warnings(struct engine *engine);

/* Whether the program defines a hook that adds residual goals to answers: see residual_goals/1. */
bool program_adds_to_answers(const struct engine *engine);

struct fact_counts {
    size_t added, removed;
};

/* Where added facts were read. Those beyond the last of the lines follow it, one on each line. */
struct fact_places {
    term source;
    const uint32_t *lines;
    size_t line_count;
};

/*
 * Removes the facts that unify with an item of the list `remove`, then adds those of the list `add`. It
 * raises for an item that is no fact, or whose predicate is static, and then nothing has changed.
 * `places` may be NULL.
 */
struct fact_counts facts_update(struct engine *engine, term add, term remove,
                                const struct fact_places *places);

/*
 * Appends a sentence of bounded length that says what an exception means. It runs a query, so take what you
 * need from query_exception and debug_backtrace first.
 */
void describe_exception(struct engine *engine, struct buffer *sentence, term ball);

#endif
