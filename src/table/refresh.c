/*
 * What each kind of change outdates. A changed fact at once outdates the tables that made a matching call.
 * The rest waits for tables_refresh: a changed rule outdates the tables that run it, and any change outdates
 * the coarse tables that reach it.
 */
#include "table/growth.h"
#include "table/inputs.h"
#include "table/merge.h"
#include "table/replaced_facts.h"
#include "term/flag_modes.h"
#include "term/walk.h"

static void note_changed(struct tabling *tabling, struct dependency_node *node, enum origin origin)
{
    if (node->changed_from == 0) {
        node->next_changed = tabling->changes.changed;
        tabling->changes.changed = node;
    }
    node->changed_from |= (uint8_t)origin;
}

static void on_change(struct engine *engine, struct predicate *predicate)
{
    note_changed(engine->tabling, predicate->dependencies, origin_now(engine));
    predicate->dependencies->rules_changed_from |= (uint8_t)origin_now(engine);
}

/*
 * The change counts as one to rules until all the fact's readers are found. So if this raises, the next
 * refresh still outdates them.
 */
static void on_fact(struct engine *engine, struct predicate *predicate, const struct clause *fact)
{
    struct dependency_node *node = predicate->dependencies;
    if (node->cleared)
        return;
    uint8_t rules_changed_from = node->rules_changed_from;
    on_change(engine, predicate);
    if (!is_followed_by_pattern(node))
        return;
    enum origin origin = origin_now(engine);
    struct input_source *sources = node->sources;
    term *heap_top = engine->heap_top;
    term head = fact->is_flat || !sources ? clause_head(fact) : clause_instantiate(engine, fact);
    bool extends =
        sources && !clause_is_erased(fact) && origin == FROM_OUTSIDE && term_is_ground(engine, head);
    for (struct input_source *source = sources; source; source = source->next) {
        term key = key_of_head(engine, source, head);
        if (source->extends && extends)
            growth_add_fact(engine, source, key, head);
        else
            outdate_readers(engine, source, key, origin);
    }
    engine->heap_top = heap_top;
    node->rules_changed_from = rules_changed_from;
}

static void on_clauses_replaced(struct engine *engine, struct predicate *predicate,
                                const struct clause_set *old, uint64_t old_generation)
{
    if (is_followed_by_pattern(predicate->dependencies) &&
        outdate_for_replaced_facts(engine, predicate, old, old_generation))
        note_changed(engine->tabling, predicate->dependencies, origin_now(engine));
    else
        on_change(engine, predicate);
}

/* A program often replaces its facts by clearing them, and adding them again with a few changed. */
static void before_clearing(struct engine *engine, struct predicate *predicate)
{
    struct dependency_node *node = predicate->dependencies;
    if (node->cleared || !node->sources || origin_now(engine) == FROM_INSIDE)
        return;
    node->cleared = predicate->clauses;
    node->cleared_at = engine->database->generation;
    note_changed(engine->tabling, node, FROM_OUTSIDE);
    engine->tabling->changes.fresh_at = 0;
}

static void follow_clearings(struct engine *engine)
{
    for (struct dependency_node *node = engine->tabling->changes.changed; node; node = node->next_changed) {
        if (node->cleared)
            on_clauses_replaced(engine, node->predicate, node->cleared, node->cleared_at);
        node->cleared = NULL;
    }
}

void clearings_list_sets(struct engine *engine, address_set *in_use)
{
    for (struct dependency_node *node = engine->tabling->changes.changed; node; node = node->next_changed)
        if (node->cleared)
            address_set_add(engine, in_use, node->cleared);
}

const struct change_hooks tabling_change_hooks = {on_change, on_fact, on_clauses_replaced, before_clearing};

/*
 * A global variable that tables themselves write, such as a counter of calls, is taken to be bookkeeping.
 * Only a write to one that they merely read outdates them.
 */
enum {
    GLOBAL_IS_READ = 1,
    GLOBAL_IS_WRITTEN = 2,
};

void note_global_read(struct engine *engine, unsigned space, term key)
{
    struct changes *changes = &engine->tabling->changes;
    *word_map_insert(engine, &changes->globals_used[space], key) |= GLOBAL_IS_READ;
    read_log_add(engine, &changes->globals[space], key);
}

void note_global_write(struct engine *engine, unsigned space, term key)
{
    struct changes *changes = &engine->tabling->changes;
    if (origin_now(engine) == FROM_INSIDE) {
        *word_map_insert(engine, &changes->globals_used[space], key) |= GLOBAL_IS_WRITTEN;
        return;
    }
    const uint64_t *uses = word_map_find(&changes->globals_used[space], key);
    if (uses && *uses == GLOBAL_IS_READ) {
        outdate_readers(engine, &changes->globals[space], key, FROM_OUTSIDE);
        outdate_coarse_tables(engine, true);
    }
}

void note_evaluation_ended(struct engine *engine)
{
    engine->tabling->changes.ended_at = program_generation(engine);
    engine->tabling->changes.settings_ended_at = engine->settings_generation;
}

/*
 * Outdates a predicate's tables that are of one of these kinds (see table_kind), and have all these effects.
 */
static void outdate_tables(struct engine *engine, struct tabled_predicate *tabled, unsigned kinds,
                           unsigned effects, unsigned origins)
{
    enum origin origin = origins & FROM_OUTSIDE ? FROM_OUTSIDE : FROM_INSIDE;
    if (origin == FROM_INSIDE)
        kinds &= ~KINDS_TAINTED;
    if (!(tabled->kinds_held & kinds) || (tabled->effects & effects) != effects)
        return;
    vector_each (table, &tabled->set.tables)
        if ((table_kind(*table) & kinds) && ((*table)->effects & effects) == effects)
            outdate_table(engine, *table, origin);
    if (effects == 0)
        tabled->kinds_held &= ~kinds;
}

void outdate_coarse_tables(struct engine *engine, bool only_tainted)
{
    vector_each (tabled, &engine->tabling->predicates)
        if (only_tainted || (predicate_traits(engine, *tabled) & MAY_READ_INPUTS))
            outdate_tables(engine, *tabled, KINDS_COARSE & (only_tainted ? KINDS_TAINTED : KINDS_ALL), 0,
                           FROM_OUTSIDE);
}

/*
 * Outdates the tables that run changed rules, and says whether to go on to the callers. The walk stops at a
 * tabled predicate unless that has only now been tabled: until now, its callers' tables ran its rules.
 */
static bool outdate_runners(struct engine *engine, struct dependency_node *node, enum origin origin)
{
    if (!tabled_of(node->predicate))
        return true;
    outdate_tables(engine, node->tabled, KINDS_ALL, 0, origin);
    return !node->was_wrapped;
}

/*
 * A call may read a more general table only if that table's rules are logical. So when they change, such
 * tables and their readers are outdated, even if the answers would be the same.
 */
static bool outdate_sharers(struct engine *engine, struct dependency_node *node, enum origin origin)
{
    if (!node->tabled)
        return true;
    node->tabled->is_above_change |= (uint8_t)origin;
    if (node->tabled->is_shared)
        outdate_tables(engine, node->tabled, KINDS_ALL, 0, origin);
    for (size_t i = 0; node->tabled->is_shared && i < node->tabled->set.tables.count; i++)
        outdate_readers(engine, &engine->tabling->changes.tables[false],
                        make_address(node->tabled->set.tables.items[i]), origin);
    return true;
}

static bool outdate_coarse(struct engine *engine, struct dependency_node *node, enum origin origin)
{
    const struct table_store *store = engine->tabling->store;
    node->changes_below++;
    if (!node->tabled)
        return true;
    node->tabled->has_met_change |= node->tabled->set.tables.count > 0;
    outdate_tables(engine, node->tabled, KINDS_COARSE, 0, origin);
    if (store && store->invalidated)
        store->invalidated(store->context, engine, node->tabled);
    return true;
}

/*
 * Visits the predicates that have changed from this origin, and the callers of each for which `visit` is
 * true.
 */
static void visit_callers(struct engine *engine, enum origin origin, bool of_rules,
                          bool (*visit)(struct engine *, struct dependency_node *, enum origin))
{
    struct changes *changes = &engine->tabling->changes;
    uint64_t walk = ++changes->walks;
    size_t base = engine->work.count;
    for (struct dependency_node *node = changes->changed; node; node = node->next_changed)
        if ((of_rules ? node->rules_changed_from : node->changed_from) & origin)
            vector_push(engine, &engine->work, (term)node);
    while (engine->work.count > base) {
        struct dependency_node *node = (struct dependency_node *)vector_pop(&engine->work);
        if (node->last_walk == walk)
            continue;
        node->last_walk = walk;
        if (visit(engine, node, origin))
            dependency_push_callers(engine, node);
    }
}

/*
 * Traces the predicates above changed rules again, so that their remaining tables hear of later changes.
 * Outdates the tables whose meta-calls are no longer within their scope.
 */
static void trace_again(struct engine *engine)
{
    vector_each (item, &engine->tabling->predicates) {
        struct tabled_predicate *tabled = *item;
        if (tabled->is_above_change && !scopes_trace_again(engine, tabled))
            outdate_tables(engine, tabled, KINDS_ALL, 0, tabled->is_above_change);
        tabled->is_above_change = 0;
    }
}

/* Does nothing unless rules have changed. Says whether they have. */
static bool follow_rules(struct engine *engine, enum origin origin)
{
    bool has_changed = false;
    for (struct dependency_node *node = engine->tabling->changes.changed; node; node = node->next_changed) {
        if (!(node->rules_changed_from & origin))
            continue;
        has_changed = true;
        for (struct input_source *source = node->sources; source; source = source->next)
            outdate_readers(engine, source, NO_TERM, origin);
    }
    if (has_changed) {
        visit_callers(engine, origin, true, outdate_runners);
        visit_callers(engine, origin, true, outdate_sharers);
    }
    return has_changed;
}

/* Each step can be taken again, so a raise loses nothing. */
static void follow_predicates(struct engine *engine)
{
    struct changes *changes = &engine->tabling->changes;
    if (changes->has_retired)
        inputs_sweep(engine);
    follow_clearings(engine);
    for (enum origin origin = FROM_OUTSIDE; origin <= FROM_INSIDE; origin++) {
        changes->must_trace |= follow_rules(engine, origin);
        visit_callers(engine, origin, false, outdate_coarse);
    }
    for (struct dependency_node *node; (node = changes->changed);) {
        if (node->rules_changed_from)
            dependency_untrace(node);
        node->changed_from = node->rules_changed_from = 0;
        changes->changed = node->next_changed;
    }
    if (changes->must_trace)
        trace_again(engine);
    changes->must_trace = false;
}

static bool flags_agree(const struct flags *left, const struct flags *right)
{
    return left->unknown == right->unknown && left->prefer_rationals == right->prefer_rationals &&
           left->iso == right->iso && flag_modes_packed(left) == flag_modes_packed(right);
}

/*
 * Any change of a setting outdates all untainted tables, which can safely be evaluated again. Tainted ones
 * are outdated only if a flag in flags_agree was changed from outside evaluation.
 */
static void follow_settings(struct engine *engine)
{
    struct changes *changes = &engine->tabling->changes;
    bool is_outside =
        origin_now(engine) == FROM_OUTSIDE && engine->settings_generation != changes->settings_ended_at;
    enum origin origin =
        is_outside && !flags_agree(&engine->flags, &changes->flags_seen) ? FROM_OUTSIDE : FROM_INSIDE;
    vector_each (tabled, &engine->tabling->predicates) {
        (*tabled)->has_met_change = true;
        outdate_tables(engine, *tabled, KINDS_ALL, 0, origin);
    }
    changes->settings_seen = engine->settings_generation;
    changes->flags_seen = engine->flags;
}

static void follow_program(struct engine *engine)
{
    struct changes *changes = &engine->tabling->changes;
    bool is_outside = origin_now(engine) == FROM_OUTSIDE && program_generation(engine) != changes->ended_at;
    vector_each (tabled, &engine->tabling->predicates)
        outdate_tables(engine, *tabled, KINDS_ALL, EFFECT_READS_PROGRAM,
                       is_outside ? FROM_OUTSIDE : FROM_INSIDE);
    changes->has_program_readers = !is_outside;
}

void tables_refresh(struct engine *engine)
{
    struct changes *changes = &engine->tabling->changes;
    if (changes->fresh_at == program_generation(engine))
        return;
    merges_forget(engine);
    follow_predicates(engine);
    if (changes->has_program_readers)
        follow_program(engine);
    if (changes->settings_seen != engine->settings_generation)
        follow_settings(engine);
    changes->fresh_at = program_generation(engine);
}
