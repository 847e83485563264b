/* Loading programs into an engine, and changing them from outside. Call these under engine_protect. */
#ifndef SLGD_LOAD_LOAD_H
#define SLGD_LOAD_LOAD_H

#include "term/text.h"

struct source {
    struct text name, text; /* UTF-8 */
};

void loader_open(struct engine *engine);

/*
 * Loads sources, each in place of any earlier one of its name. *diagnostics is a list of
 * diagnostic(Severity, Source, Line, Column, Message), good until the engine next runs: Severity is error or
 * warning, Source an atom and Message a string. Unless it succeeds, nothing has changed. It fails if there
 * is an error among them, and raises on an interrupt or a lack of memory.
 */
enum status program_load(struct engine *engine, const struct source *sources, size_t count,
                         term *diagnostics);

#endif
