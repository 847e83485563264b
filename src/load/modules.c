#include "load/modules.h"

#include "load/ownership.h"
#include "syntax/operator.h"
#include "term/require.h"
#include "vm/machine.h"

static const struct predicate *end_of_imports(const struct predicate *predicate)
{
    while (!predicate_is_defined(predicate) && predicate->imported)
        predicate = predicate->imported;
    return predicate;
}

/* Imports a predicate, and gives NULL. If the module imports another under that name, gives that instead. */
static const struct predicate *import(struct engine *engine, term module, struct predicate *exported)
{
    struct predicate *own = predicate_ensure(engine, exported->functor, module);
    if (imports_lead_to(exported, own))
        return NULL;
    if (own->imported && !(own->imported->flags & (PREDICATE_LIBRARY | PREDICATE_ON_DEMAND))) {
        if (end_of_imports(own->imported) != end_of_imports(exported))
            return own->imported;
        exported = own->imported;
    }
    predicate_declare(engine, (struct claim){.predicate = own, .imported = exported});
    return NULL;
}

/*
 * '$import'(+Module, +Indicator, -Rival): Rival is [] on success. If Module already imports that name from
 * elsewhere, that import stays and Rival is the module that it comes from.
 */
static enum status import_predicate(struct engine *engine, term *arguments)
{
    term exporter = ATOM_USER;
    term functor = require_qualified_indicator(engine, arguments[1], &exporter);
    const struct predicate *library = predicate_find(engine, functor, ATOM_SYSTEM);
    const struct predicate *rival = NULL;
    if (require_atom(engine, arguments[0]) != ATOM_SYSTEM &&
        !(library && (library->flags & PREDICATE_PROTECTED)))
        rival = import(engine, arguments[0], predicate_ensure(engine, functor, exporter));
    arguments[2] = rival ? rival->module : ATOM_NIL;
    return STATUS_SUCCESS;
}

/* '$import_library'(+Module, +Library): the module then means these predicates, whatever user defines. */
static enum status import_library(struct engine *engine, term *arguments)
{
    const struct word_map *exports = &engine->database->library_exports;
    for (size_t i = 0; is_named_module(require_atom(engine, arguments[0])) && i < exports->capacity; i++) {
        if (!exports->entries[i].key || exports->entries[i].value != arguments[1])
            continue;
        struct predicate *exported = predicate_find(engine, exports->entries[i].key, ATOM_SYSTEM);
        if (exported && !(exported->flags & (PREDICATE_PROTECTED | PREDICATE_DYNAMIC)))
            import(engine, arguments[0], exported);
    }
    return STATUS_SUCCESS;
}

/* '$set_base'(+Module, +Base) */
static enum status set_base(struct engine *engine, term *arguments)
{
    term marker = engine->database->base_marker;
    struct predicate *own = predicate_ensure(engine, marker, require_atom(engine, arguments[0]));
    struct predicate *base = predicate_ensure(engine, marker, require_atom(engine, arguments[1]));
    if (!is_named_module(own->module) || imports_lead_to(base, own))
        raise_permission(engine, "add_import", "module", arguments[1]);
    predicate_declare(engine, (struct claim){.predicate = own, .imported = base});
    return STATUS_SUCCESS;
}

/* '$base'(+Module, -Base) fails for system. */
static enum status get_base(struct engine *engine, term *arguments)
{
    term module = require_atom(engine, arguments[0]);
    arguments[1] = is_named_module(module) ? module_base(engine, module) : ATOM_SYSTEM;
    return status_of(module != ATOM_SYSTEM);
}

/* The predicate that a goal would call, or NULL. Takes the modules off the goal. */
static const struct predicate *callee_of(struct engine *engine, term *goal, term module)
{
    *goal = strip_modules(engine, *goal, &module);
    if (!is_callable(*goal))
        return NULL;
    note_use(engine, functor_of(*goal), module);
    return predicate_resolve(engine, functor_of(*goal), module);
}

/*
 * '$home_goal'(+Goal, -Home): Home is Goal, qualified with the module of the predicate that it calls unless
 * that is user or system.
 */
static enum status home_goal(struct engine *engine, term *arguments)
{
    term goal = arguments[0];
    const struct predicate *callee = callee_of(engine, &goal, ATOM_USER);
    arguments[1] = callee ? qualify_if_named(engine, callee->module, goal) : arguments[0];
    return STATUS_SUCCESS;
}

/*
 * '$goal_seen_from'(+Module, +Goal, -Shown): Shown is Goal without its qualifier, if the bare goal calls the
 * same predicate from Module. Otherwise it is Goal.
 */
static enum status goal_seen_from(struct engine *engine, term *arguments)
{
    term goal = arguments[1];
    bool is_qualified = has_functor(goal, FUNCTOR(ATOM_COLON, 2));
    const struct predicate *callee = is_qualified ? callee_of(engine, &goal, ATOM_USER) : NULL;
    bool is_plain = callee && callee_of(engine, &goal, require_atom(engine, arguments[0])) == callee;
    arguments[2] = is_plain ? goal : arguments[1];
    return STATUS_SUCCESS;
}

/* '$source_module'(-Module): that of the source being read, or else user. */
static enum status source_module(struct engine *engine, term *arguments)
{
    arguments[0] = engine->operators->module;
    return STATUS_SUCCESS;
}

/*
 * '$has_modules' succeeds if the program has modules. Tables do not record that they asked, so use it only
 * to choose between ways that give the same result.
 */
static enum status any_modules(struct engine *engine, term *arguments)
{
    (void)arguments;
    return status_of(has_modules(engine));
}

const struct builtin import_builtins[] = {
    {"$has_modules", 0, any_modules, BUILTIN_TEST},
    {"$import", 3, import_predicate, BUILTIN_IMPURE | BUILTIN_TEST, .results = 1},
    {"$import_library", 2, import_library, BUILTIN_IMPURE | BUILTIN_TEST},
    {"$set_base", 2, set_base, BUILTIN_IMPURE | BUILTIN_TEST},
    {"$base", 2, get_base, BUILTIN_READS_PROGRAM | BUILTIN_TEST, .results = 1},
    {"$home_goal", 2, home_goal, BUILTIN_TEST, .results = 1},
    {"$goal_seen_from", 3, goal_seen_from, BUILTIN_TEST, .results = 1},
    {"$source_module", 1, source_module, BUILTIN_READS_PROGRAM | BUILTIN_TEST, .results = 1},
    {0},
};
