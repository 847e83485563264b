/* Adding and removing facts from outside the engine. */
#include "load/change.h"
#include "load/load.h"
#include "term/require.h"

struct update {
    term_vector add, remove;
    const struct fact_places *places;
    struct fact_counts counts;
};

/* The module of the predicate that a fact is for. An unqualified fact goes where a query would look. */
static term home_of(struct engine *engine, term *fact)
{
    term module = NO_TERM;
    *fact = require_head(engine, *fact, &module);
    if (module != NO_TERM)
        return module;
    term functor = functor_of(*fact);
    struct predicate *definer = NULL;
    if (count_definers(engine, functor, &definer) == 0 || predicate_visible(engine, functor, ATOM_USER))
        return ATOM_USER;
    if (!predicate_reach(engine, functor, ATOM_USER))
        raise_explained(engine,
                        make_named(engine, "permission_error", atom_named(engine, "modify"),
                                   atom_named(engine, "ambiguous_procedure"),
                                   make_indicator(engine, functor)),
                        "several modules define it; write Module:Fact");
    return definer->module;
}

/* Checks every fact before any is changed, so that a bad one causes no rollback, which would drop tables. */
static term_vector require_facts(struct engine *engine, term list)
{
    term_vector facts = require_items(engine, deref(list));
    vector_each (item, &facts) {
        term fact = *item;
        term module = home_of(engine, &fact);
        if (is_rule_or_directive(engine, fact))
            raise_type(engine, "fact", fact);
        dynamic_predicate_find(engine, functor_of(fact), module);
    }
    return facts;
}

/* Moves on to the place of the next fact. Gives NULL if the facts have none. */
static const struct clause_origin *next_origin(const struct update *update, struct clause_origin *origin)
{
    const struct fact_places *places = update->places;
    if (!places)
        return NULL;
    size_t index = update->counts.added;
    origin->source = places->source;
    origin->line = index < places->line_count ? places->lines[index] : origin->line + 1;
    return origin;
}

static enum status apply_update(struct engine *engine, void *data)
{
    struct update *update = data;
    struct clause_origin origin = {0};
    vector_each (fact, &update->remove) {
        poll_interrupt(engine);
        term module = home_of(engine, fact);
        struct predicate *predicate = dynamic_predicate_find(engine, functor_of(*fact), module);
        if (predicate)
            update->counts.removed +=
                clauses_erase_unifying(engine, predicate, (struct clause_parts){*fact, ATOM_TRUE});
    }
    vector_each (fact, &update->add) {
        poll_interrupt(engine);
        term module = home_of(engine, fact);
        struct predicate *predicate = dynamic_predicate_ensure(engine, functor_of(*fact), module);
        struct clause_parts parts = {*fact, ATOM_TRUE, .origin = next_origin(update, &origin)};
        clause_add(engine, predicate, parts, true);
        predicate->flags |= PREDICATE_SUPPLIED;
        update->counts.added++;
    }
    return STATUS_SUCCESS;
}

struct fact_counts facts_update(struct engine *engine, term add, term remove,
                                const struct fact_places *places)
{
    struct update update = {.add = require_facts(engine, add), .places = places};
    update.remove = require_facts(engine, remove);
    database_begin(engine);
    if (engine_protect(engine, apply_update, &update) == STATUS_EXCEPTION) {
        database_rollback(engine);
        raise_ball(engine, engine->ball);
    }
    database_commit(engine);
    scratch_free(engine, update.add.items);
    scratch_free(engine, update.remove.items);
    return update.counts;
}
