/* Adding and removing facts from outside the engine. */
#include "load/change.h"
#include "load/load.h"
#include "term/require.h"

struct update {
    term_vector add, remove;
    struct fact_counts counts;
};

/* Checking all first spares a refused update the rollback, which would drop tables. */
static term_vector require_facts(struct engine *engine, term list)
{
    term_vector facts = require_items(engine, deref(list));
    vector_each (fact, &facts) {
        *fact = require_head(engine, *fact);
        if (is_rule_or_directive(engine, *fact))
            raise_type(engine, "fact", *fact);
        dynamic_predicate_find(engine, functor_of(*fact));
    }
    return facts;
}

static enum status apply_update(struct engine *engine, void *data)
{
    struct update *update = data;
    vector_each (fact, &update->remove) {
        poll_interrupt(engine);
        struct predicate *predicate = dynamic_predicate_find(engine, functor_of(*fact));
        if (predicate)
            update->counts.removed +=
                clauses_erase_unifying(engine, predicate, (struct clause_parts){*fact, ATOM_TRUE});
    }
    vector_each (fact, &update->add) {
        poll_interrupt(engine);
        clause_add(engine, dynamic_predicate_ensure(engine, functor_of(*fact)),
                   (struct clause_parts){*fact, ATOM_TRUE}, true);
        update->counts.added++;
    }
    return STATUS_SUCCESS;
}

struct fact_counts facts_update(struct engine *engine, term add, term remove)
{
    struct update update = {.add = require_facts(engine, add)};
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
