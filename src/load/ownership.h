/*
 * Which sources are loaded, and what each has declared. A clause names its own source, so together these are
 * all that a source holds.
 */
#ifndef SLGD_LOAD_OWNERSHIP_H
#define SLGD_LOAD_OWNERSHIP_H

#include "compile/module.h"

struct loaded_source {
    term name;
    term unit;                /* the outermost source that includes it, or its own name */
    term module;              /* the one that it was last read into, or NO_TERM if it has not been read */
    term text;                /* as an atom, if it waits for a goal to ask for it; or else NO_TERM */
    struct text library_text; /* of a library on demand; its bytes are NULL for a program's source */
    bool is_main;             /* when it was first read, no other source had named it */
};

static inline bool is_library_source(const struct loaded_source *source)
{
    return source->library_text.bytes != NULL;
}

struct claim {
    term source;
    struct predicate *predicate;
    unsigned flags;
    uint64_t meta_uses;
    struct predicate *imported;
};

struct ownership {
    VECTOR(struct loaded_source) sources;
    VECTOR(struct claim) claims;
};

/* NULL if there is none. The pointer holds until the next source is added or removed. */
struct loaded_source *source_find(const struct engine *engine, term name);
term source_unit(const struct engine *engine, term name);
/* Removes a source's clauses and declarations. A source that is not known yet is registered. */
void source_reset(struct engine *engine, term name);
/* Forgets the name of a source that has been reset. */
void source_remove(struct engine *engine, term name);

/* Puts a claim into force, on behalf of the source being loaded if there is one. claim.source is ignored. */
void predicate_declare(struct engine *engine, struct claim claim);

void ownership_save(struct engine *engine, struct ownership *saved);
/* Exchanges the records in force for saved ones. Never raises. */
void ownership_restore(struct engine *engine, struct ownership *saved);
void ownership_free(struct engine *engine, struct ownership *ownership);
void ownership_mark(struct marker *marker, const struct ownership *ownership);

#endif
