/* Scopes: which predicates a call shows that it reaches, and whether its meta-calls keep to them. */
#include "chr/chr.h"
#include "table/watch.h"
#include "term/walk.h"

/* How much of a call is searched for closures. One that is missed costs reuse, and nothing more. */
#define SUBTERMS_SEARCHED 64
#define CLOSURES_MAX 32

struct closures {
    size_t count;
    struct predicate *items[CLOSURES_MAX];
};

static struct dependency_node *root_of(const struct scope *scope)
{
    return scope->tabled->predicate->dependencies;
}

/* The closures count as callees of the predicate, so its epoch covers them too. */
static struct scope *scope_trace_afresh(struct engine *engine, struct scope *scope)
{
    struct dependency_node *root = root_of(scope);
    dependency_trace(engine, root->predicate);
    for (size_t i = 0; i < scope->closure_count; i++)
        dependency_add(engine, root, scope->closures[i]);
    vector_each (used, &scope->used)
        dependency_add(engine, root, *used);
    scope->traced_epoch = root->epoch;
    return scope;
}

static inline struct scope *scope_trace(struct engine *engine, struct scope *scope)
{
    return likely(scope->traced_epoch == root_of(scope)->epoch) ? scope : scope_trace_afresh(engine, scope);
}

static inline bool knows_members(const struct scope *scope)
{
    return scope->members_epoch == root_of(scope)->epoch && scope->traced_epoch == scope->members_epoch;
}

static void add_member(struct engine *engine, struct scope *scope, struct predicate *predicate)
{
    if ((*word_map_insert(engine, &scope->members, (uintptr_t)predicate))++ == 0)
        vector_push(engine, &engine->work, (term)predicate);
}

/*
 * The traits of a predicate apart from its callees. A program's clauses can commit by a condition or run an
 * unknown goal, but all else they do through library predicates, which have their own traits.
 */
static unsigned own_traits(const struct engine *engine, const struct dependency_node *node)
{
    const struct predicate *predicate = node->predicate;
    if (module_of_clauses(predicate) == ATOM_SYSTEM)
        return library_traits(engine, predicate);
    if (node->calls_data || node->may_format_goal)
        return MAY_COMMIT | MAY_WRITE | MAY_READ_INPUTS;
    bool selects_answers =
        tabled_of(predicate) && (node->tabled->flags & (TABLED_RESTRAINED | TABLED_MODED | TABLED_ORDERED));
    return node->has_conditions || selects_answers || chr_is_constraint(engine, predicate) ? MAY_COMMIT : 0;
}

static bool holds_facts(const struct dependency_node *node)
{
    return (node->predicate->flags & PREDICATE_DEFINED) && is_followed_by_pattern(node);
}

/*
 * Fills in `members`, whose keys are all the predicates that the scope reaches, and what follows from them.
 */
static void find_members(struct engine *engine, struct scope *scope)
{
    if (scope->members_epoch == root_of(scope_trace(engine, scope))->epoch)
        return;
    size_t base = engine->work.count;
    word_map_free(engine, &scope->members);
    scope->may_be_left = false;
    scope->traits = 0;
    add_member(engine, scope, scope->tabled->predicate);
    for (size_t i = 0; i < scope->closure_count; i++)
        add_member(engine, scope, scope->closures[i]);
    while (engine->work.count > base) {
        const struct dependency_node *node =
            ((const struct predicate *)vector_pop(&engine->work))->dependencies;
        scope->may_be_left |= node->calls_unseen;
        scope->traits |= own_traits(engine, node);
        if (holds_facts(node) || (tabled_of(node->predicate) && node->tabled != scope->tabled))
            scope->traits |= MAY_READ_INPUTS;
        vector_each (callee, &node->callees)
            add_member(engine, scope, *callee);
    }
    scope->members_epoch = root_of(scope)->epoch;
}

static struct scope *scope_create(struct engine *engine, struct tabled_predicate *tabled,
                                  const struct closures *closures)
{
    struct scope *scope = memory_allocate(engine, sizeof *scope + closures->count * sizeof *closures->items);
    *scope = (struct scope){
        .tabled = tabled, .members.lasting = true, .is_used.lasting = true, .closure_count = closures->count};
    memcpy(scope->closures, closures->items, closures->count * sizeof *closures->items);
    return scope;
}

static void add_closure(struct closures *closures, struct predicate *predicate)
{
    for (size_t i = 0; i < closures->count; i++)
        if (closures->items[i] == predicate)
            return;
    if (closures->count < CLOSURES_MAX)
        closures->items[closures->count++] = predicate;
}

static void add_if_named(struct closures *closures, struct predicate *named, term closure)
{
    if (!(named->flags & PREDICATE_LIBRARY) && functor_arity(named->functor) >= arity_of(closure) &&
        (predicate_is_defined(named) || named->imported))
        add_closure(closures, named);
}

/* The program's predicates that a term would name in any module, given enough arguments. */
static void find_closures(struct engine *engine, term cell, struct closures *closures)
{
    size_t base = engine->work.count;
    for (size_t budget = SUBTERMS_SEARCHED; budget > 0; budget--) {
        if (is_callable(cell) && !is_pair(cell)) {
            struct predicate *named = atom_entry(engine, name_of(cell))->predicates;
            for (; named; named = named->next_of_name)
                add_if_named(closures, named, cell);
            named = has_modules(engine) ? predicates_elsewhere(engine, name_of(cell)) : NULL;
            for (; named && closures->count < CLOSURES_MAX; named = named->next_elsewhere)
                add_if_named(closures, named, cell);
        }
        if (is_compound(cell))
            work_push_cells(engine, arguments_of(cell), arity_of(cell) < budget ? arity_of(cell) : budget);
        if (engine->work.count == base)
            break;
        cell = vector_pop(&engine->work);
    }
    engine->work.count = base;
}

static struct scope *scope_with(struct engine *engine, struct tabled_predicate *tabled,
                                const struct closures *closures)
{
    size_t bytes = closures->count * sizeof *closures->items;
    uint64_t hash = HASH_SEED;
    for (size_t i = 0; i < closures->count; i++)
        hash = hash_mix(hash, (uintptr_t)closures->items[i]);
    uint64_t *chain = word_map_insert(engine, &tabled->scopes, hash | 1);
    for (struct scope *scope = (struct scope *)*chain; scope; scope = scope->next)
        if (scope->closure_count == closures->count && memcmp(scope->closures, closures->items, bytes) == 0)
            return scope;
    struct scope *scope = scope_create(engine, tabled, closures);
    scope->next = (struct scope *)*chain;
    *chain = (uintptr_t)scope;
    return scope;
}

static inline struct scope *plain_scope_of(struct engine *engine, struct tabled_predicate *tabled)
{
    if (unlikely(!tabled->plain_scope))
        tabled->plain_scope = scope_create(engine, tabled, &(struct closures){0});
    return scope_trace(engine, tabled->plain_scope);
}

unsigned scope_traits(struct engine *engine, struct scope *scope)
{
    if (unlikely(!knows_members(scope)))
        find_members(engine, scope);
    return scope->traits;
}

/*
 * Closures need not be looked at: a clause can call one only through a variable, and such a call already
 * counts as MAY_COMMIT, MAY_WRITE and MAY_READ_INPUTS.
 */
unsigned predicate_traits(struct engine *engine, struct tabled_predicate *tabled)
{
    tables_refresh(engine);
    return scope_traits(engine, plain_scope_of(engine, tabled));
}

__attribute__((noinline)) static struct scope *
scope_by_closures(struct engine *engine, struct tabled_predicate *tabled, const term *key)
{
    struct closures closures;
    closures.count = 0;
    struct scope *plain = plain_scope_of(engine, tabled);
    for (size_t i = 0; i < tabled->arity; i++)
        if (is_callable(key[i]))
            find_closures(engine, key[i], &closures);
    if (closures.count == 0)
        return plain;
    find_members(engine, plain);
    return plain->may_be_left ? scope_trace(engine, scope_with(engine, tabled, &closures)) : plain;
}

struct scope *scope_of_call(struct engine *engine, struct tabled_predicate *tabled, const term *key)
{
    struct scope *plain = tabled->plain_scope;
    return plain && knows_members(plain) && !plain->may_be_left ? plain
                                                                : scope_by_closures(engine, tabled, key);
}

size_t scope_fact_count(struct engine *engine, struct scope *scope)
{
    if (scope->facts_counted_at == program_generation(engine) + 1)
        return scope->fact_count;
    find_members(engine, scope);
    scope->fact_count = 0;
    for (size_t i = 0; i < scope->members.capacity; i++) {
        const struct predicate *member = (const struct predicate *)scope->members.entries[i].key;
        if (member && member->clauses && holds_facts(member->dependencies))
            scope->fact_count += member->clauses->live;
    }
    scope->facts_counted_at = program_generation(engine) + 1;
    return scope->fact_count;
}

bool scope_reaches(struct engine *engine, struct scope *scope, const struct predicate *predicate)
{
    find_members(engine, scope);
    return word_map_find(&scope->members, (uintptr_t)predicate) != NULL;
}

bool scope_covers(struct engine *engine, struct scope *scope, struct predicate *predicate)
{
    if (scope_reaches(engine, scope, predicate))
        return true;
    /* The library's own clauses are in every fingerprint, so only what they lead to counts. */
    if (!is_fixed(predicate))
        return false;
    bool covers = true;
    vector_each (callee, &dependency_trace(engine, predicate)->callees)
        covers &= scope_reaches(engine, scope, *callee);
    return covers;
}

void scope_keep_use(struct engine *engine, struct scope *scope, struct predicate *predicate)
{
    dependency_add(engine, root_of(scope_trace(engine, scope)), predicate);
    vector_reserve(engine, &scope->used, 1);
    if ((*word_map_insert(engine, &scope->is_used, (uintptr_t)predicate))++ == 0)
        vector_push(engine, &scope->used, predicate);
}

void scope_note_use(struct engine *engine, struct scope *scope, struct predicate *predicate)
{
    struct dependency_node *node = dependency_node(engine, predicate);
    if (node->last_scope != scope || node->last_epoch != root_of(scope)->epoch) {
        scope_keep_use(engine, scope, predicate);
        node->was_in_scope = scope_covers(engine, scope, predicate);
        node->last_scope = scope;
        node->last_epoch = root_of(scope)->epoch;
    }
    if (!node->was_in_scope)
        engine->effects |= EFFECT_LEFT_SCOPE;
}

static bool covers_its_uses(struct engine *engine, struct scope *scope)
{
    bool covers = true;
    vector_each (used, &scope_trace(engine, scope)->used)
        covers &= scope_covers(engine, scope, *used);
    return covers;
}

bool scopes_trace_again(struct engine *engine, struct tabled_predicate *tabled)
{
    if (tabled->set.tables.count == 0)
        return true;
    bool covers = covers_its_uses(engine, tabled->plain_scope);
    for (size_t i = 0; i < tabled->scopes.capacity; i++)
        for (struct scope *scope = (struct scope *)tabled->scopes.entries[i].value; scope;
             scope = scope->next)
            covers &= covers_its_uses(engine, scope);
    return covers;
}
