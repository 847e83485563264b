#include "load/change.h"

#include "load/loader.h"
#include "term/require.h"
#include "term/unify.h"
#include "term/walk.h"

/* A body with more goals than this is checked for cycles. */
#define UNCHECKED_GOALS_MAX 4096

/* A set's members are in the order of their numbers. */
struct clause *clause_numbered(const struct predicate *predicate, int64_t number)
{
    size_t low = 0;
    size_t high = predicate->clauses ? predicate->clauses->members.count : 0;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        struct clause *clause = predicate->clauses->members.items[middle];
        if (clause_number(clause) == number)
            return clause_is_erased(clause) ? NULL : clause;
        if (clause_number(clause) < number)
            low = middle + 1;
        else
            high = middle;
    }
    return NULL;
}

term require_head(struct engine *engine, term head, term *module)
{
    head = strip_owner(engine, head, module);
    if (has_functor(head, FUNCTOR(ATOM_COLON, 2)))
        raise_expected(engine, "module", argument_of(head, 0));
    return require_callable(engine, head);
}

bool is_rule_or_directive(const struct engine *engine, term callable)
{
    term name = name_of(callable);
    if (arity_of(callable) == 1)
        return name == ATOM_NECK || is_atom_named(engine, name, "?-");
    return arity_of(callable) == 2 && (name == ATOM_NECK || functor_of(callable) == engine->loader->matches ||
                                       is_atom_named(engine, name, "-->"));
}

static struct clause_parts split_matching(struct engine *engine, term rule, term module)
{
    term pattern = argument_of(rule, 0);
    term body = make_term(engine, ATOM_COMMA, ATOM_CUT, argument_of(rule, 1));
    if (has_functor(pattern, FUNCTOR(ATOM_COMMA, 2))) {
        body = make_term(engine, ATOM_COMMA, argument_of(pattern, 1), body);
        pattern = argument_of(pattern, 0);
    }
    term head_module = module;
    pattern = require_head(engine, pattern, &head_module);
    term head = make_general(engine, functor_of(pattern));
    for (size_t i = arity_of(head); i-- > 0;)
        body = make_term(engine, ATOM_COMMA,
                         make_term(engine, ATOM_MATCH, argument_of(head, i), argument_of(pattern, i)), body);
    return (struct clause_parts){head, body, true, head_module, module};
}

struct clause_parts clause_split(struct engine *engine, term clause)
{
    term module = ATOM_USER;
    clause = require_head(engine, clause, &module);
    if (has_functor(clause, engine->loader->matches))
        return split_matching(engine, clause, module);
    struct clause_parts parts = {clause, ATOM_TRUE, false, module, module};
    if (has_functor(clause, FUNCTOR(ATOM_NECK, 2))) {
        parts.head = require_head(engine, argument_of(clause, 0), &parts.head_module);
        parts.body = argument_of(clause, 1);
    }
    return parts;
}

static _Noreturn void raise_static(struct engine *engine, term indicator)
{
    raise_permission(engine, "modify", "static_procedure", indicator);
}

/*
 * The predicate that a change made in `module` refers to: the module's own, a hook (a dynamic predicate of
 * the library), or one imported from another of the program's modules. May be NULL. A module other than user
 * shares only the hooks whose names start with $, and so has its own term_expansion/2 and the like.
 */
static struct predicate *named_predicate(struct engine *engine, term functor, term module)
{
    struct predicate *predicate = predicate_find(engine, functor, module);
    if (predicate_is_defined(predicate))
        return predicate;
    struct predicate *library = predicate_find(engine, functor, ATOM_SYSTEM);
    if (functor == FUNCTOR(ATOM_NECK, 2) || (library && (library->flags & PREDICATE_PROTECTED)))
        raise_static(engine, make_indicator(engine, functor));
    if (library && (library->flags & PREDICATE_DYNAMIC) &&
        (module == ATOM_USER || atom_text(engine, functor_name(functor)).bytes[0] == '$'))
        return library;
    while (predicate && !predicate_is_defined(predicate) && predicate->imported &&
           !(predicate->imported->flags & (PREDICATE_LIBRARY | PREDICATE_ON_DEMAND)))
        predicate = predicate->imported;
    return predicate;
}

struct predicate *predicate_to_change(struct engine *engine, term functor, term module)
{
    struct predicate *predicate = named_predicate(engine, functor, module);
    bool is_open = predicate && (predicate->flags & (PREDICATE_DYNAMIC | PREDICATE_MULTIFILE));
    return is_open ? predicate : predicate_ensure(engine, functor, module);
}

/*
 * A query in user may change a dynamic predicate that just one module defines, without importing it. Gives
 * that predicate, or NULL. During a load, or if user's own clauses assert the name, the name means user's.
 */
static struct predicate *trespass_to_change(struct engine *engine, term functor,
                                            const struct predicate *users)
{
    struct predicate *definer = NULL;
    if (engine->loader->load || (users && (users->flags & PREDICATE_ASSERTED)) ||
        count_definers(engine, functor, &definer) != 1 || !(definer->flags & PREDICATE_DYNAMIC))
        return NULL;
    return predicate_reach(engine, functor, ATOM_USER) == definer ? definer : NULL;
}

/*
 * The module whose predicate is changed when `module` asserts or retracts this name. That is `module`
 * itself, with two exceptions for a name that it neither defines nor imports: in a module for XSB the name
 * is user's, and a unit of tests shares the dynamic predicates of the module around it.
 */
static term module_to_change(struct engine *engine, term functor, term module)
{
    const struct predicate *own = is_named_module(module) ? predicate_find(engine, functor, module) : NULL;
    if (!is_named_module(module) || predicate_is_defined(own) || (own && own->imported))
        return module;
    if (module_has(engine, module, engine->loader->xsb_marker))
        return ATOM_USER;
    const struct predicate *seen = module_has(engine, module, engine->loader->unit_marker)
                                       ? predicate_visible(engine, functor, module)
                                       : NULL;
    return seen && (seen->flags & PREDICATE_DYNAMIC) ? module_of_clauses(seen) : module;
}

struct predicate *dynamic_predicate_find(struct engine *engine, term functor, term module)
{
    module = module_to_change(engine, functor, module);
    struct predicate *predicate = named_predicate(engine, functor, module);
    if (!predicate_is_defined(predicate))
        return module == ATOM_USER ? trespass_to_change(engine, functor, predicate) : NULL;
    if (predicate->flags & PREDICATE_DYNAMIC)
        return predicate;
    if (predicate->wrapper || (predicate->clauses && predicate->clauses->live > 0))
        raise_static(engine, predicate_indicator(engine, predicate));
    return NULL;
}

struct predicate *dynamic_predicate_ensure(struct engine *engine, term functor, term module)
{
    struct predicate *predicate = dynamic_predicate_find(engine, functor, module);
    if (predicate)
        return predicate;
    module = module_to_change(engine, functor, module);
    predicate = named_predicate(engine, functor, module);
    if (!predicate)
        predicate = predicate_ensure(engine, functor, module);
    predicate_declare(engine,
                      (struct claim){.predicate = predicate, .flags = PREDICATE_DEFINED | PREDICATE_DYNAMIC});
    return predicate;
}

term convert_body(struct engine *engine, term body)
{
    size_t base = engine->work.count;
    term *root = heap_allocate(engine, 1);
    *root = body;
    vector_push(engine, &engine->work, (term)root);
    for (size_t count = 0; engine->work.count > base; count++) {
        term *cell = cells_of(vector_pop(&engine->work));
        term goal = deref(*cell);
        if (count == UNCHECKED_GOALS_MAX && !term_is_acyclic(engine, body))
            raise_type(engine, "acyclic_term", body);
        if (is_variable(goal))
            *cell = make_term(engine, ATOM_CALL, goal);
        if (!is_control_construct(goal))
            continue;
        *cell = make_compound(engine, name_of(goal), arity_of(goal), arguments_of(goal));
        for (size_t i = 0; i < arity_of(goal); i++)
            vector_push(engine, &engine->work, (term)&arguments_of(*cell)[i]);
    }
    return *root;
}

/* A predicate of => rules ends with a clause that raises, so each new rule must move that to the end. */
static void renew_last_resort(struct engine *engine, struct predicate *predicate)
{
    term no_match = engine->loader->no_match;
    for (size_t i = predicate->clauses->members.count; i-- > 0;) {
        struct clause *clause = predicate->clauses->members.items[i];
        if (!clause_is_erased(clause) && has_functor(clause_body(clause), no_match)) {
            predicate_erase_clause(engine, predicate, clause);
            break;
        }
    }
    term head = make_general(engine, predicate->functor);
    term last_resort = make_term(engine, ATOM_NECK, head, make_term(engine, functor_name(no_match), head));
    predicate_add_clause(engine, predicate, last_resort, true, engine->loader->source);
}

struct clause *clause_add(struct engine *engine, struct predicate *predicate, struct clause_parts parts,
                          bool at_end)
{
    term clause = parts.head;
    if (parts.body != ATOM_TRUE) {
        term body = convert_body(engine, parts.body);
        if (parts.body_module != module_of_clauses(predicate))
            body = make_term(engine, ATOM_COLON, parts.body_module, body);
        clause = make_term(engine, ATOM_NECK, parts.head, body);
    }
    struct clause_origin unplaced = {engine->loader->source};
    struct clause *added =
        predicate_add_clause_from(engine, predicate, clause, at_end, parts.origin ? parts.origin : &unplaced);
    if (parts.is_matching)
        renew_last_resort(engine, predicate);
    return added;
}

bool clause_unify(struct engine *engine, const struct clause *clause, term head, term body)
{
    if (clause->is_flat)
        return unify(engine, head, clause_head(clause)) && unify(engine, body, ATOM_TRUE);
    term copy = clause_instantiate(engine, clause);
    if (!clause->is_rule)
        return unify(engine, head, copy) && unify(engine, body, ATOM_TRUE);
    return unify(engine, head, arguments_of(copy)[0]) && unify(engine, body, arguments_of(copy)[1]);
}

bool clause_would_unify(struct engine *engine, const struct clause *clause, struct clause_parts parts)
{
    term *heap_top = engine->heap_top;
    struct trial trial = trial_begin(engine);
    bool unifies =
        clause_unify(engine, clause, parts.head, parts.body == NO_TERM ? make_variable(engine) : parts.body);
    trial_undo(engine, trial);
    engine->heap_top = heap_top;
    return unifies;
}

size_t clauses_erase_unifying(struct engine *engine, struct predicate *predicate, struct clause_parts parts)
{
    size_t count = 0;
    if (bound_arguments(arguments_of(parts.head), arity_of(parts.head)) == 0)
        predicate_will_clear(engine, predicate);
    struct clause_cursor cursor;
    cursor_open(engine, &cursor, predicate->clauses, arguments_of(parts.head), arity_of(parts.head));
    while (cursor_has_next(&cursor)) {
        struct clause *clause = cursor_next(&cursor);
        if (clause_would_unify(engine, clause, parts)) {
            predicate_erase_clause(engine, predicate, clause);
            count++;
        }
    }
    return count;
}
