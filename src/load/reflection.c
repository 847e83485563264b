#include "load/reflection.h"

#include "load/change.h"
#include "load/ownership.h"
#include "term/require.h"
#include "vm/machine.h"

static const struct {
    const char *name;
    unsigned flag;
} declarations[] = {
    {"dynamic", PREDICATE_DYNAMIC},
    {"discontiguous", PREDICATE_DISCONTIGUOUS},
    {"multifile", PREDICATE_MULTIFILE},
};

/* How a meta_predicate declaration writes each meta-use, from META_QUANTIFIED on. */
static const term meta_symbols[] = {ATOM_CARET, ATOM_QUOTIENT, ATOM_COLON};

/*
 * A client may add facts to user before it loads the module that declares their predicate dynamic. That
 * module then imports user's predicate instead of getting an empty one. Says whether it did.
 */
static bool adopt_supplied(struct engine *engine, struct predicate *predicate)
{
    struct predicate *users = predicate_find(engine, predicate->functor, ATOM_USER);
    if (predicate_is_defined(predicate) || !predicate_is_defined(users) ||
        !(users->flags & PREDICATE_SUPPLIED) || imports_lead_to(users, predicate))
        return false;
    predicate_declare(engine, (struct claim){.predicate = predicate, .imported = users});
    return true;
}

/* '$declare'(+Kind, +Indicator) */
static enum status declare(struct engine *engine, term *arguments)
{
    term module = ATOM_USER;
    term functor = require_qualified_indicator(engine, arguments[1], &module);
    struct claim claim = {.predicate = predicate_to_change(engine, functor, module)};
    for (size_t i = 0; i < count_of(declarations); i++)
        if (is_atom_named(engine, arguments[0], declarations[i].name))
            claim.flags = PREDICATE_DEFINED | declarations[i].flag;
    if (!(claim.flags & PREDICATE_DYNAMIC) || !adopt_supplied(engine, claim.predicate))
        predicate_declare(engine, claim);
    return STATUS_SUCCESS;
}

static uint64_t meta_use_named(struct engine *engine, term specifier)
{
    if (is_small(specifier) && (uint64_t)small_value(specifier) < META_QUANTIFIED - META_CALLED)
        return META_CALLED + (uint64_t)small_value(specifier);
    for (size_t i = 0; i < count_of(meta_symbols); i++)
        if (specifier == meta_symbols[i])
            return META_QUANTIFIED + i;
    if (is_variable(specifier))
        raise_instantiation(engine);
    if (!is_atom(specifier))
        raise_domain(engine, "meta_argument_specifier", specifier);
    return META_DATA;
}

uint64_t meta_uses_declared(struct engine *engine, term head)
{
    uint64_t uses = 0;
    for (size_t i = 0; i < arity_of(head) && i < META_ARGUMENTS_MAX; i++)
        uses |= meta_use_named(engine, argument_of(head, i)) << (4 * i);
    return uses;
}

static enum status declare_meta_predicate(struct engine *engine, term *arguments)
{
    term module = ATOM_USER;
    term head = require_head(engine, arguments[0], &module);
    predicate_declare(engine,
                      (struct claim){.predicate = predicate_to_change(engine, functor_of(head), module),
                                     .meta_uses = meta_uses_declared(engine, head)});
    return STATUS_SUCCESS;
}

/* '$declare_transparent'(+Indicator) yields to a meta_predicate declaration. */
static enum status declare_transparent(struct engine *engine, term *arguments)
{
    term module = ATOM_USER;
    term functor = require_qualified_indicator(engine, arguments[0], &module);
    struct predicate *predicate = predicate_to_change(engine, functor, module);
    if (is_named_module(module) && !predicate->meta_uses && functor_arity(functor) < META_ARGUMENTS_MAX)
        predicate_declare(engine, (struct claim){.predicate = predicate, .meta_uses = META_TRANSPARENT});
    return STATUS_SUCCESS;
}

static term make_meta_head(struct engine *engine, const struct predicate *predicate)
{
    term head = make_general(engine, predicate->functor);
    for (size_t i = 0; i < arity_of(head); i++) {
        enum meta_use use = meta_use_of(predicate, i);
        if (use >= META_QUANTIFIED)
            arguments_of(head)[i] = meta_symbols[use - META_QUANTIFIED];
        else
            arguments_of(head)[i] =
                use == META_DATA ? atom_named(engine, "?") : make_small(use - META_CALLED);
    }
    return head;
}

static bool is_core(const struct predicate *predicate)
{
    return predicate->builtin || (predicate->flags & PREDICATE_PROTECTED);
}

static term origin_of(struct engine *engine, const struct predicate *predicate)
{
    if (!(predicate->flags & PREDICATE_LIBRARY))
        return atom_named(engine, "program");
    if (predicate->flags & PREDICATE_DYNAMIC)
        return atom_named(engine, "hook");
    return atom_named(engine, is_core(predicate) ? "core" : "library");
}

/*
 * '$predicate'(+Head, -Origin, -Clauses, -Declarations) fails unless it is defined. Origin is program, hook,
 * core or library, and Clauses is their number.
 */
static enum status describe_predicate(struct engine *engine, term *arguments)
{
    term module = ATOM_USER;
    term head = strip_modules(engine, arguments[0], &module);
    if (!is_callable(head))
        return STATUS_FAILURE;
    note_use(engine, functor_of(head), module);
    struct predicate *predicate = predicate_visible(engine, functor_of(head), module);
    if (!predicate)
        return STATUS_FAILURE;
    note_facts(engine, predicate, NULL, false);
    arguments[1] = origin_of(engine, predicate);
    arguments[2] = make_small(predicate->clauses ? (int64_t)predicate->clauses->live : 0);
    arguments[3] = ATOM_NIL;
    if (predicate->meta_uses == META_TRANSPARENT)
        arguments[3] = make_pair(engine, atom_named(engine, "transparent"), ATOM_NIL);
    else if (predicate->meta_uses)
        arguments[3] = make_pair(
            engine, make_named(engine, "meta_predicate", make_meta_head(engine, predicate)), ATOM_NIL);
    for (size_t i = count_of(declarations); i-- > 0;)
        if (predicate->flags & declarations[i].flag)
            arguments[3] = make_pair(engine, atom_named(engine, declarations[i].name), arguments[3]);
    return STATUS_SUCCESS;
}

/* '$declared_meta_predicate'(+Head, -Declared): the declaration in user, even if there is no clause yet. */
static enum status declared_meta_predicate(struct engine *engine, term *arguments)
{
    const struct predicate *predicate =
        is_callable(arguments[0]) ? predicate_find(engine, functor_of(arguments[0]), ATOM_USER) : NULL;
    if (!predicate || !predicate->meta_uses)
        return STATUS_FAILURE;
    arguments[1] = make_meta_head(engine, predicate);
    return STATUS_SUCCESS;
}

/*
 * '$is_current'(+Indicator) succeeds if the predicate is defined. As in SWI-Prolog, a library predicate that
 * a program may override does not count.
 */
static enum status is_current(struct engine *engine, term *arguments)
{
    term module = ATOM_USER;
    term functor = require_qualified_indicator(engine, arguments[0], &module);
    note_use(engine, functor, module);
    const struct predicate *predicate = predicate_visible(engine, functor, module);
    if (predicate && module_of_clauses(predicate) == ATOM_SYSTEM)
        return status_of(is_core(predicate) && !engine->flags.iso);
    return status_of(predicate != NULL);
}

/* '$indicator'(+Indicator, -Name, -Arity) */
static enum status split_indicator(struct engine *engine, term *arguments)
{
    term functor = require_indicator(engine, arguments[0]);
    arguments[1] = functor_name(functor);
    arguments[2] = make_small((int64_t)functor_arity(functor));
    return STATUS_SUCCESS;
}

/*
 * Adds the predicate to the list if it is visible in `module`. A variable stands for any module but system.
 */
static void list_if_visible(struct engine *engine, const struct predicate *predicate, term module, term *list)
{
    if (is_variable(module) ? predicate->module == ATOM_SYSTEM : predicate->module != module)
        return;
    const struct predicate *meant =
        predicate_visible(engine, predicate->functor, module == ATOM_SYSTEM ? ATOM_USER : predicate->module);
    if (imports_lead_to(predicate, meant) && (meant == predicate || meant->module != ATOM_SYSTEM))
        *list = make_pair(
            engine,
            make_term(engine, ATOM_COLON, predicate->module, make_indicator(engine, predicate->functor)),
            *list);
}

/*
 * '$predicates'(?Module, ?Name, -Indicators): each Module:Name/Arity that a module defines or imports from
 * another. For system, the library's that user sees.
 */
static enum status list_predicates(struct engine *engine, term *arguments)
{
    arguments[2] = ATOM_NIL;
    if (is_atom(arguments[1])) {
        const struct predicate *predicate = predicates_elsewhere(engine, arguments[1]);
        for (; predicate; predicate = predicate->next_elsewhere)
            list_if_visible(engine, predicate, arguments[0], &arguments[2]);
        for (predicate = atom_entry(engine, arguments[1])->predicates; predicate;
             predicate = predicate->next_of_name)
            list_if_visible(engine, predicate, arguments[0], &arguments[2]);
        return STATUS_SUCCESS;
    }
    vector_each (predicate, &engine->database->predicates)
        if (atom_text(engine, functor_name((*predicate)->functor)).bytes[0] != '$')
            list_if_visible(engine, *predicate, arguments[0], &arguments[2]);
    return STATUS_SUCCESS;
}

/* '$source_rules'(+Source, -Rules): Module:Rule for each rule that Source gave the program's predicates. */
static enum status list_source_rules(struct engine *engine, term *arguments)
{
    arguments[1] = ATOM_NIL;
    vector_each (predicate, &engine->database->predicates) {
        if (!(*predicate)->clauses || ((*predicate)->flags & PREDICATE_LIBRARY))
            continue;
        vector_each (clause, &(*predicate)->clauses->members)
            if ((*clause)->is_rule && (*clause)->source == arguments[0] && !clause_is_erased(*clause))
                arguments[1] = make_pair(
                    engine,
                    make_term(engine, ATOM_COLON, (*predicate)->module, clause_instantiate(engine, *clause)),
                    arguments[1]);
    }
    return STATUS_SUCCESS;
}

/* '$as_body'(+Goal, -Body) */
static enum status as_body(struct engine *engine, term *arguments)
{
    arguments[1] = convert_body(engine, arguments[0]);
    return STATUS_SUCCESS;
}

/* '$reads_program' does nothing. Its flag marks the calling table as depending on the whole program. */
static enum status reads_program(struct engine *engine, term *arguments)
{
    (void)engine;
    (void)arguments;
    return STATUS_SUCCESS;
}

const struct builtin reflection_builtins[] = {
    {"$reads_program", 0, reads_program, BUILTIN_READS_PROGRAM | BUILTIN_TEST},
    {"$source_rules", 2, list_source_rules, BUILTIN_IMPURE | BUILTIN_TEST, .results = 1},
    {"$as_body", 2, as_body, BUILTIN_TEST, .results = 1},
    {"$declare", 2, declare, BUILTIN_IMPURE | BUILTIN_TEST},
    {"$declare_meta_predicate", 1, declare_meta_predicate, BUILTIN_IMPURE | BUILTIN_TEST},
    {"$declare_transparent", 1, declare_transparent, BUILTIN_IMPURE | BUILTIN_TEST},
    {"$declared_meta_predicate", 2, declared_meta_predicate, BUILTIN_READS_PROGRAM | BUILTIN_TEST,
     .results = 1},
    {"$predicate", 4, describe_predicate, BUILTIN_TEST, .results = 3},
    {"$is_current", 1, is_current, BUILTIN_TEST},
    {"$indicator", 3, split_indicator, BUILTIN_TEST, .results = 2},
    {"$predicates", 3, list_predicates, BUILTIN_READS_PROGRAM | BUILTIN_TEST, .results = 1},
    {0},
};
