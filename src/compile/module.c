/* What a name means in a module, and terms that name modules. */
#include "compile/module.h"

#include "term/require.h"

/* The first that is defined, going along imports; or NULL. */
static struct predicate *definition_of(struct predicate *predicate)
{
    while (predicate && !predicate_is_defined(predicate))
        predicate = predicate->imported;
    return predicate;
}

bool module_has(const struct engine *engine, term module, term marker)
{
    return predicate_is_defined(predicate_find(engine, marker, module));
}

term module_base(const struct engine *engine, term module)
{
    const struct database *database = engine->database;
    const struct predicate *marker =
        database->has_bases ? predicate_find(engine, database->base_marker, module) : NULL;
    return marker && marker->imported ? marker->imported->module : ATOM_USER;
}

static struct predicate *sole_definer(const struct engine *engine, term functor, term module)
{
    struct predicate *definer = NULL;
    return module != ATOM_SYSTEM && count_definers(engine, functor, &definer) == 1 ? definer : NULL;
}

/*
 * Whether a library predicate gives way to a module's predicate of the same name, for a call from user. A
 * program written for a system without modules expects that. It applies if only one module defines the name,
 * and either that is the program's main module or the first release's library lacked the name.
 */
static bool gives_way(const struct engine *engine, const struct predicate *library, term module)
{
    if (module != ATOM_USER || !has_modules(engine) ||
        (library->flags & (PREDICATE_DYNAMIC | PREDICATE_PROTECTED)))
        return false;
    const struct predicate *definer = sole_definer(engine, library->functor, module);
    return definer && (module_has(engine, definer->module, engine->database->main_marker) ||
                       engine->database->is_newer(engine, library));
}

struct predicate *predicate_visible(const struct engine *engine, term functor, term module)
{
    term base = module;
    for (; is_named_module(base); base = module_base(engine, base)) {
        struct predicate *own = definition_of(predicate_find(engine, functor, base));
        if (own)
            return own;
    }
    struct predicate *found = NULL;
    struct predicate *predicate = atom_entry(engine, functor_name(functor))->predicates;
    for (; predicate; predicate = predicate->next_of_name) {
        if (predicate->functor != functor)
            continue;
        if (predicate->module == ATOM_USER) {
            struct predicate *users = base == ATOM_SYSTEM ? NULL : definition_of(predicate);
            if (users)
                return users;
        } else if (predicate_is_defined(predicate) &&
                   (module == ATOM_SYSTEM || !(predicate->flags & PREDICATE_PRIVATE))) {
            found = predicate;
        }
    }
    return found && gives_way(engine, found, module) ? NULL : found;
}

size_t count_definers(const struct engine *engine, term functor, struct predicate **definer)
{
    size_t count = 0;
    struct predicate *other = predicates_elsewhere(engine, functor_name(functor));
    for (; other && count < 2; other = other->next_elsewhere) {
        if (other->functor == functor && predicate_is_defined(other) &&
            !(other->flags & PREDICATE_ON_DEMAND)) {
            *definer = other;
            count++;
        }
    }
    return count;
}

term unread_library_with(const struct engine *engine, term functor)
{
    const uint64_t *library = word_map_find(&engine->database->on_demand_exports, functor);
    return library && !module_has(engine, *library, engine->database->module_marker) ? *library : NO_TERM;
}

/* What a name means when no predicate of that name is visible: steps 4 and 5 in database.h. */
static struct predicate *last_resort(const struct engine *engine, term functor, term module)
{
    struct predicate *definer = sole_definer(engine, functor, module);
    if (definer || module == ATOM_SYSTEM)
        return definer;
    const uint64_t *library = word_map_find(&engine->database->on_demand_exports, functor);
    return library ? definition_of(predicate_find(engine, functor, *library)) : NULL;
}

struct predicate *predicate_resolve(const struct engine *engine, term functor, term module)
{
    struct predicate *visible = predicate_visible(engine, functor, module);
    return visible ? visible : last_resort(engine, functor, module);
}

struct predicate *predicate_reach(struct engine *engine, term functor, term module)
{
    struct predicate *meant = predicate_visible(engine, functor, module);
    if (meant || !(meant = last_resort(engine, functor, module)) || (meant->flags & PREDICATE_ON_DEMAND))
        return meant;
    struct predicate *name = predicate_ensure(engine, functor, module);
    if (!(name->flags & PREDICATE_TRESPASSED))
        vector_push(engine, &engine->database->trespasses, name);
    name->flags |= PREDICATE_TRESPASSED;
    return meant;
}

bool predicate_is_reached_from(const struct engine *engine, const struct predicate *predicate, term module)
{
    return predicate_resolve(engine, predicate->functor, module) == predicate;
}

/* Visits a predicate and its chain of imports. Says whether the chain ends in a definition. */
static bool visit_imports(struct predicate *predicate, predicate_visitor *visit, void *context)
{
    for (; predicate; predicate = predicate->imported) {
        visit(context, predicate);
        if (predicate_is_defined(predicate))
            return true;
    }
    return false;
}

void predicate_visit_candidates(struct engine *engine, term functor, term module, predicate_visitor *visit,
                                void *context)
{
    struct predicate *library = predicate_visible(engine, functor, ATOM_SYSTEM);
    if (library && module != ATOM_SYSTEM && (library->flags & PREDICATE_PRIVATE))
        library = NULL;
    if (module == ATOM_SYSTEM || (library && (library->flags & PREDICATE_PROTECTED))) {
        visit_imports(library, visit, context);
        return;
    }
    term base = module;
    for (; is_named_module(base); base = module_base(engine, base))
        if (visit_imports(predicate_ensure(engine, functor, base), visit, context))
            return;
    visit_imports(library, visit, context);
    if ((base == ATOM_USER && visit_imports(predicate_ensure(engine, functor, ATOM_USER), visit, context)) ||
        (library && !gives_way(engine, library, module)))
        return;
    /* A module that comes to define the name changes user's predicate too: see will_change_meaning. */
    if (base != ATOM_USER)
        visit(context, predicate_ensure(engine, functor, ATOM_USER));
    struct predicate *other = predicates_elsewhere(engine, functor_name(functor));
    for (; other; other = other->next_elsewhere)
        if (other->functor == functor && predicate_is_defined(other))
            visit(context, other);
}

static bool library_exports_name(const struct engine *engine, term goal)
{
    if (!is_callable(goal) || is_control_construct(goal))
        return false;
    const struct predicate *named = atom_entry(engine, name_of(goal))->predicates;
    while (named && (named->flags & (PREDICATE_LIBRARY | PREDICATE_PRIVATE)) != PREDICATE_LIBRARY)
        named = named->next_of_name;
    return named != NULL;
}

/* A program may declare a module with the same name as one of the library's, and then the name is its own. */
static bool stands_for_library(const struct engine *engine, term module, term goal)
{
    struct database *database = engine->database;
    if (!is_named_module(module) || module == database->last_program_module)
        return false;
    if (!word_map_find(&database->library_modules, module)) {
        database->last_program_module = module;
        return false;
    }
    return library_exports_name(engine, goal) && !module_has(engine, module, database->module_marker);
}

static term strip_names(const struct engine *engine, term value, term *module)
{
    /* The bound stops the loop on a cyclic term, which then names no predicate. */
    size_t most = (size_t)(engine->heap_top - engine->heap_base);
    for (; most > 0 && has_functor(value, FUNCTOR(ATOM_COLON, 2)) && is_atom(argument_of(value, 0)); most--) {
        *module = argument_of(value, 0);
        value = argument_of(value, 1);
    }
    return value;
}

term strip_qualified(const struct engine *engine, term goal, term *module)
{
    term bare = strip_names(engine, goal, module);
    if (bare != goal && stands_for_library(engine, *module, bare))
        *module = ATOM_SYSTEM;
    return bare;
}

term strip_owner(const struct engine *engine, term head, term *module)
{
    head = strip_names(engine, deref(head), module);
    if (*module == ATOM_SYSTEM)
        *module = ATOM_USER;
    return head;
}

term require_qualified_indicator(struct engine *engine, term indicator, term *module)
{
    term functor = require_indicator(engine, indicator);
    indicator = strip_owner(engine, indicator, module);
    strip_owner(engine, argument_of(indicator, 0), module);
    return functor;
}

term predicate_indicator(struct engine *engine, const struct predicate *predicate)
{
    return qualify_if_named(engine, predicate->module, make_indicator(engine, predicate->functor));
}

term qualify(struct engine *engine, term module, term value)
{
    value = deref(value);
    return has_functor(value, FUNCTOR(ATOM_COLON, 2)) ? value : make_term(engine, ATOM_COLON, module, value);
}

uint16_t arguments_qualified_by(uint64_t meta_uses)
{
    unsigned arguments = 0;
    for (size_t i = 0; i < META_ARGUMENTS_MAX && meta_uses != META_TRANSPARENT; i++)
        arguments |= (unsigned)(((meta_uses >> (4 * i)) & 15) != META_DATA) << i;
    return (uint16_t)arguments;
}

/* '$qualify'(+Module, ?Term, -Qualified) */
static enum status qualify_argument(struct engine *engine, term *arguments)
{
    arguments[2] = qualify(engine, arguments[0], arguments[1]);
    return STATUS_SUCCESS;
}

const struct builtin module_builtins[] = {
    {"$qualify", 3, qualify_argument, BUILTIN_TEST | BUILTIN_ISO, .results = 1},
    {0},
};
