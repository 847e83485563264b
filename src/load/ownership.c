#include "load/ownership.h"

#include "load/loader.h"
#include "term/marker.h"

struct loaded_source *source_find(const struct engine *engine, term name)
{
    vector_each (source, &engine->loader->ownership.sources)
        if (source->name == name)
            return source;
    return NULL;
}

term source_unit(const struct engine *engine, term name)
{
    const struct loaded_source *source = source_find(engine, name);
    return source ? source->unit : name;
}

static void set_meta_uses(struct engine *engine, const struct ownership *ownership, bool in_force)
{
    vector_each (claim, &ownership->claims)
        if (claim->meta_uses)
            predicate_set_meta_uses(engine, claim->predicate, in_force ? claim->meta_uses : 0);
}

/* Enters the predicates that lose a claim in `touched`, with the flags that other sources still claim. */
static void withdraw_claims(struct engine *engine, term source, struct word_map *touched)
{
    struct ownership *ownership = &engine->loader->ownership;
    vector_each (claim, &ownership->claims) {
        if (claim->source == source)
            word_map_insert(engine, touched, (uintptr_t)claim->predicate);
        if (claim->source == source && claim->imported)
            predicate_set_import(engine, claim->predicate, NULL);
    }
    set_meta_uses(engine, ownership, false);
    size_t kept = 0;
    vector_each (claim, &ownership->claims) {
        if (claim->source == source)
            continue;
        uint64_t *flags = word_map_find(touched, (uintptr_t)claim->predicate);
        if (flags)
            *flags |= claim->flags;
        ownership->claims.items[kept++] = *claim;
    }
    ownership->claims.count = kept;
    set_meta_uses(engine, ownership, true);
    vector_each (claim, &ownership->claims)
        if (claim->imported && !claim->predicate->imported &&
            !imports_lead_to(claim->imported, claim->predicate))
            predicate_set_import(engine, claim->predicate, claim->imported);
}

/* Clauses that were asserted outlast the source that made their predicate dynamic. */
static void redefine(struct engine *engine, struct predicate *predicate, unsigned claimed)
{
    if (predicate->clauses && predicate->clauses->live > 0)
        claimed |= PREDICATE_DEFINED | (predicate->flags & PREDICATE_DYNAMIC);
    if (!(predicate->flags & PREDICATE_LIBRARY))
        predicate_set_flags(engine, predicate, claimed);
}

static void take_away(struct engine *engine, term source)
{
    struct word_map touched = {0};
    vector_each (predicate, &engine->database->predicates) {
        if (module_of_clauses(*predicate) == ATOM_SYSTEM || !predicate_has_clause_from(*predicate, source))
            continue;
        word_map_insert(engine, &touched, (uintptr_t)*predicate);
        predicate_erase_clauses(engine, *predicate, source);
    }
    withdraw_claims(engine, source, &touched);
    vector_each (predicate, &engine->database->predicates) {
        const uint64_t *claimed = word_map_find(&touched, (uintptr_t)*predicate);
        if (claimed)
            redefine(engine, *predicate, (unsigned)*claimed);
    }
    word_map_free(engine, &touched);
}

void source_reset(struct engine *engine, term name)
{
    if (source_find(engine, name))
        take_away(engine, name);
    else
        vector_push(engine, &engine->loader->ownership.sources, {name, name});
}

void source_remove(struct engine *engine, term name)
{
    struct ownership *ownership = &engine->loader->ownership;
    size_t kept = 0;
    vector_each (source, &ownership->sources) {
        if (source->unit == name)
            source->unit = source->name;
        if (source->name != name)
            ownership->sources.items[kept++] = *source;
    }
    ownership->sources.count = kept;
}

void predicate_declare(struct engine *engine, struct claim claim)
{
    struct loader *loader = engine->loader;
    struct predicate *predicate = claim.predicate;
    if (predicate->flags & PREDICATE_LIBRARY)
        return;
    claim.source = loader->source;
    if (loader->load)
        vector_push(engine, &loader->ownership.claims, claim);
    predicate_set_flags(engine, predicate, predicate->flags | claim.flags);
    if (claim.meta_uses)
        predicate_set_meta_uses(engine, predicate, claim.meta_uses);
    if (claim.imported)
        predicate_set_import(engine, predicate, claim.imported);
}

void ownership_save(struct engine *engine, struct ownership *saved)
{
    vector_each (source, &engine->loader->ownership.sources)
        vector_push(engine, &saved->sources, *source);
    vector_each (claim, &engine->loader->ownership.claims)
        vector_push(engine, &saved->claims, *claim);
}

void ownership_restore(struct engine *engine, struct ownership *saved)
{
    struct ownership abandoned = engine->loader->ownership;
    set_meta_uses(engine, &abandoned, false);
    set_meta_uses(engine, saved, true);
    engine->loader->ownership = *saved;
    *saved = abandoned;
}

void ownership_free(struct engine *engine, struct ownership *ownership)
{
    vector_free(engine, &ownership->sources);
    vector_free(engine, &ownership->claims);
}

void ownership_mark(struct marker *marker, const struct ownership *ownership)
{
    vector_each (source, &ownership->sources) {
        marker_mark(marker, source->name);
        if (source->module != NO_TERM)
            marker_mark(marker, source->module);
        if (source->text != NO_TERM)
            marker_mark(marker, source->text);
    }
}
