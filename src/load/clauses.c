/*
 * A reference is '$clause'(Name, Arity, Number), with a module on the name unless that is user. It holds no
 * address, so one that outlives its clause just finds nothing.
 */
#include "load/clauses.h"

#include "load/change.h"
#include "load/loader.h"
#include "term/order.h"
#include "term/require.h"
#include "term/unify.h"
#include "vm/machine.h"

#define CHANGES (BUILTIN_IMPURE | BUILTIN_TEST)
/* Above this many clauses, retractall/1 first checks whether it can erase them all at once. */
#define FEW_CLAUSES 64

term make_reference(struct engine *engine, const struct predicate *predicate, const struct clause *clause)
{
    return make_named(
        engine, "$clause", qualify_if_named(engine, predicate->module, functor_name(predicate->functor)),
        make_small((int64_t)functor_arity(predicate->functor)), make_small(clause_number(clause)));
}

struct referent {
    struct predicate *predicate;
    struct clause *clause; /* NULL if it has been erased */
};

static struct referent follow_reference(struct engine *engine, term reference)
{
    term module = ATOM_USER;
    bool has_form = has_functor(reference, FUNCTOR(atom_named(engine, "$clause"), 3));
    term name = has_form ? strip_owner(engine, argument_of(reference, 0), &module) : reference;
    if (!has_form || !is_atom(name) || !is_small(argument_of(reference, 1)) ||
        !is_small(argument_of(reference, 2)))
        raise_expected(engine, "db_reference", reference);
    term functor = FUNCTOR(name, small_value(argument_of(reference, 1)) & HEADER_SIZE_MAX);
    struct predicate *predicate = predicate_visible(engine, functor, module);
    if (!predicate || module_of_clauses(predicate) == ATOM_SYSTEM)
        return (struct referent){0};
    return (struct referent){predicate, clause_numbered(predicate, small_value(argument_of(reference, 2)))};
}

/* `reference` may be NULL. */
static enum status assert_clause(struct engine *engine, term clause, bool at_end, const term *reference)
{
    if (reference)
        require_variable(engine, *reference);
    struct clause_parts parts = clause_split(engine, clause);
    term functor = functor_of(parts.head);
    struct predicate *predicate = dynamic_predicate_find(engine, functor, parts.head_module);
    if (!predicate) {
        /* A clause that is refused must not leave its predicate defined. */
        clause_draft(engine, make_term(engine, ATOM_NECK, parts.head, parts.body));
        predicate = dynamic_predicate_ensure(engine, functor, parts.head_module);
    }
    const struct clause *added = clause_add(engine, predicate, parts, at_end);
    return status_of(!reference || unify(engine, *reference, make_reference(engine, predicate, added)));
}

static enum status assert_first(struct engine *engine, term *arguments)
{
    return assert_clause(engine, arguments[0], false, NULL);
}

static enum status assert_last(struct engine *engine, term *arguments)
{
    return assert_clause(engine, arguments[0], true, NULL);
}

static enum status assert_first_referenced(struct engine *engine, term *arguments)
{
    return assert_clause(engine, arguments[0], false, &arguments[1]);
}

static enum status assert_last_referenced(struct engine *engine, term *arguments)
{
    return assert_clause(engine, arguments[0], true, &arguments[1]);
}

static enum status retract_all(struct engine *engine, term *arguments)
{
    term module = ATOM_USER;
    term head = require_head(engine, arguments[0], &module);
    /* Programs for XSB also write Head :- _. */
    if (has_functor(head, FUNCTOR(ATOM_NECK, 2)) && is_variable(argument_of(head, 1)) && !engine->flags.iso)
        head = require_head(engine, argument_of(head, 0), &module);
    struct predicate *predicate = dynamic_predicate_ensure(engine, functor_of(head), module);
    if (predicate->clauses && predicate->clauses->live > FEW_CLAUSES &&
        terms_are_variants(engine, head, make_general(engine, predicate->functor)))
        predicate_erase_clauses(engine, predicate, NO_TERM);
    else
        clauses_erase_unifying(engine, predicate, (struct clause_parts){head, NO_TERM});
    return STATUS_SUCCESS;
}

static enum status erase(struct engine *engine, term *arguments)
{
    struct referent referent = follow_reference(engine, arguments[0]);
    if (referent.clause)
        predicate_erase_clause(engine, referent.predicate, referent.clause);
    return status_of(referent.clause != NULL);
}

/* '$clause_source'(+Reference, -Source) fails if it has been erased. Source is [] if a query asserted it. */
static enum status clause_source(struct engine *engine, term *arguments)
{
    const struct clause *clause = follow_reference(engine, arguments[0]).clause;
    arguments[1] = clause ? clause->source : ATOM_NIL;
    return status_of(clause);
}

static enum status abolish(struct engine *engine, term *arguments)
{
    term module = ATOM_USER;
    term functor = require_qualified_indicator(engine, arguments[0], &module);
    struct predicate *predicate = predicate_to_change(engine, functor, module);
    if (engine->flags.iso || predicate->wrapper)
        dynamic_predicate_find(engine, functor, module);
    predicate_erase_clauses(engine, predicate, NO_TERM);
    if (!(predicate->flags & PREDICATE_LIBRARY) && !predicate->wrapper)
        predicate_set_flags(engine, predicate, 0);
    return STATUS_SUCCESS;
}

/* A search is a choice point with these arguments. */
enum {
    SEARCH_HEAD,
    SEARCH_BODY,
    SEARCH_REFERENCE, /* [] if none is wanted */
    SEARCH_ARITY,
};

struct clause_search {
    struct clause_cursor cursor;
    struct predicate *predicate;
};

/*
 * The next solution of clause/2,3, or of retract/1 if `retracts` is not NULL. As ISO requires, a clause that
 * was erased after the call began is still found.
 */
static const code *try_next_clause(struct engine *engine, void *retracts)
{
    struct machine *machine = machine_of(engine);
    const term *arguments = machine->choice->arguments;
    struct clause_search *search = choice_state(machine->choice);
    struct clause *clause = cursor_next(&search->cursor);
    if (!cursor_has_next(&search->cursor))
        choice_pop(machine);
    if (!clause_unify(engine, clause, arguments[SEARCH_HEAD], arguments[SEARCH_BODY]))
        return go_fail(machine);
    if (arguments[SEARCH_REFERENCE] != ATOM_NIL &&
        !unify(engine, arguments[SEARCH_REFERENCE], make_reference(engine, search->predicate, clause)))
        return go_fail(machine);
    if (retracts) {
        engine->effects |= EFFECT_IMPURE;
        predicate_erase_clause(engine, search->predicate, clause);
    }
    return go_return(machine);
}

/* Takes its arguments from the registers. */
static const code *search_clauses(struct engine *engine, struct predicate *predicate, const code *retry)
{
    struct machine *machine = machine_of(engine);
    term head = machine->x[SEARCH_HEAD];
    struct clause_search search = {.predicate = predicate};
    if (predicate)
        note_facts(engine, predicate, arguments_of(head), false);
    cursor_open(engine, &search.cursor, predicate ? predicate->clauses : NULL, arguments_of(head),
                arity_of(head));
    if (!cursor_has_next(&search.cursor))
        return go_fail(machine);
    *(struct clause_search *)choice_state(choice_push(machine, retry, SEARCH_ARITY, sizeof search)) = search;
    return retry;
}

static const code *search_visible(struct engine *engine, term reference)
{
    term *arguments = machine_of(engine)->x;
    term module = ATOM_USER;
    arguments[SEARCH_HEAD] = require_head(engine, arguments[SEARCH_HEAD], &module);
    arguments[SEARCH_REFERENCE] = reference;
    term body = deref(arguments[SEARCH_BODY]);
    if (engine->flags.iso && !is_variable(body))
        require_callable(engine, body);
    term functor = functor_of(arguments[SEARCH_HEAD]);
    note_use(engine, functor, module);
    struct predicate *predicate = predicate_reach(engine, functor, module);
    if (predicate && !(predicate->flags & PREDICATE_DYNAMIC) &&
        (engine->flags.iso || (predicate->flags & PREDICATE_LIBRARY)))
        raise_permission(engine, "access", "private_procedure", make_indicator(engine, functor));
    return search_clauses(engine, predicate, engine->loader->retry_clause);
}

static const code *find_clause(struct engine *engine, void *data)
{
    (void)data;
    return search_visible(engine, ATOM_NIL);
}

static const code *find_referenced_clause(struct engine *engine, void *data)
{
    (void)data;
    struct machine *machine = machine_of(engine);
    term reference = deref(machine->x[SEARCH_REFERENCE]);
    if (is_variable(reference))
        return search_visible(engine, reference);
    struct referent referent = follow_reference(engine, reference);
    term head = strip_owner(engine, machine->x[SEARCH_HEAD], &(term){ATOM_USER});
    if (referent.clause && has_functor(head, FUNCTOR(ATOM_COLON, 2)) && is_variable(argument_of(head, 0))) {
        unify(engine, argument_of(head, 0), module_of_clauses(referent.predicate));
        head = argument_of(head, 1);
    }
    bool unifies = referent.clause && clause_unify(engine, referent.clause, head, machine->x[SEARCH_BODY]);
    return unifies ? go_return(machine) : go_fail(machine);
}

static const code *retract_clause(struct engine *engine, void *data)
{
    (void)data;
    term *arguments = machine_of(engine)->x;
    struct clause_parts parts = clause_split(engine, arguments[0]);
    arguments[SEARCH_HEAD] = parts.head;
    arguments[SEARCH_BODY] = parts.body;
    arguments[SEARCH_REFERENCE] = ATOM_NIL;
    return search_clauses(engine, dynamic_predicate_find(engine, functor_of(parts.head), parts.head_module),
                          engine->loader->retry_retract);
}

/* A reference depends on the session's history, so whatever gives or takes one is impure. */
static const struct builtin clause_builtins[] = {
    {"asserta", 1, assert_first, BUILTIN_ISO | CHANGES},
    {"assertz", 1, assert_last, BUILTIN_ISO | CHANGES},
    {"assert", 1, assert_last, CHANGES},
    {"asserta", 2, assert_first_referenced, BUILTIN_IMPURE},
    {"assertz", 2, assert_last_referenced, BUILTIN_IMPURE},
    {"assert", 2, assert_last_referenced, BUILTIN_IMPURE},
    {"retractall", 1, retract_all, BUILTIN_ISO | CHANGES},
    {"erase", 1, erase, CHANGES},
    {"$clause_source", 2, clause_source, BUILTIN_IMPURE | BUILTIN_TEST, .results = 1},
    {"abolish", 1, abolish, BUILTIN_ISO | CHANGES},
    {"clause", 2, .flags = BUILTIN_ISO, .control = find_clause},
    {"clause", 3, .flags = BUILTIN_IMPURE, .control = find_referenced_clause},
    {"retract", 1, .flags = BUILTIN_ISO | BUILTIN_IMPURE, .control = retract_clause},
    {0},
};

void clauses_open(struct engine *engine)
{
    struct loader *loader = engine->loader;
    loader->matches = FUNCTOR(atom_named(engine, "=>"), 2);
    loader->no_match = FUNCTOR(atom_named(engine, "$no_matching_rule"), 1);
    native_assemble(engine, loader->retry_clause, try_next_clause, NULL);
    native_assemble(engine, loader->retry_retract, try_next_clause, loader);
    builtins_define(engine, clause_builtins);
}
