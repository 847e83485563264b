/* Making and finding predicates, and keeping compiled code in step with what the names mean. */
#include "compile/module.h"
#include "term/error.h"
#include "term/heap.h"

void database_open(struct engine *engine, const void *const *handlers, native_function *prepare)
{
    struct database *database = memory_allocate_zeroed(engine, sizeof *database);
    engine->database = database;
    database->handlers = handlers;
    database->prepare = prepare;
    database->fail[0] = instruction(engine, OP_FAIL);
    database->library_modules.lasting = true;
    database->library_exports.lasting = true;
    database->by_module_and_name.lasting = true;
    database->elsewhere_by_name.lasting = true;
    database->on_demand_modules.lasting = true;
    database->on_demand_exports.lasting = true;
    database->main_marker = FUNCTOR(atom_named(engine, "$main_module"), 0);
    database->base_marker = FUNCTOR(atom_named(engine, "$base_module"), 0);
    database->module_marker = FUNCTOR(atom_named(engine, "$module"), 0);
    builtins_define(engine, module_builtins);
}

void predicate_select_with(struct predicate *predicate, const code *selection)
{
    predicate->selection = selection;
    const code *unwrapped = predicate->check ? predicate->check : selection;
    predicate->entry = predicate->wrapper ? predicate->wrapper : unwrapped;
    predicate->entry_for_pair = predicate->entry;
}

static void forget_selection(struct engine *engine, struct predicate *predicate)
{
    code_retire(engine, predicate->selection_code);
    predicate->selection_code = NULL;
    predicate_select_with(predicate,
                          native_assemble(engine, predicate->stub, engine->database->prepare, predicate));
}

static uint64_t module_and_name(term module, term functor)
{
    return FUNCTOR(functor_name(functor), atom_index(module));
}

static struct predicate *first_in(const struct word_map *chains, uint64_t key)
{
    const uint64_t *first = word_map_find(chains, key);
    return first ? (struct predicate *)*first : NULL;
}

struct predicate *predicate_find(const struct engine *engine, term functor, term module)
{
    struct predicate *predicate =
        is_named_module(module)
            ? first_in(&engine->database->by_module_and_name, module_and_name(module, functor))
            : atom_entry(engine, functor_name(functor))->predicates;
    while (predicate && (predicate->functor != functor || predicate->module != module))
        predicate = predicate->next_of_name;
    return predicate;
}

struct predicate *predicates_elsewhere(const struct engine *engine, term name)
{
    return first_in(&engine->database->elsewhere_by_name, name);
}

static struct predicate *predicate_create(struct engine *engine, term functor, term module)
{
    struct database *database = engine->database;
    uint64_t *in_module = NULL;
    uint64_t *elsewhere = NULL;
    if (is_named_module(module)) {
        in_module = word_map_insert(engine, &database->by_module_and_name, module_and_name(module, functor));
        elsewhere = word_map_insert(engine, &database->elsewhere_by_name, functor_name(functor));
    }
    vector_reserve(engine, &database->predicates, 1);
    struct predicate *predicate = memory_allocate(engine, sizeof *predicate);
    *predicate = (struct predicate){
        .functor = functor, .module = module, .flags = module == ATOM_SYSTEM ? PREDICATE_LIBRARY : 0};
    if (in_module) {
        if (word_map_find(&database->on_demand_modules, module))
            predicate->flags |= PREDICATE_ON_DEMAND;
        predicate->next_of_name = (struct predicate *)*in_module;
        predicate->next_elsewhere = (struct predicate *)*elsewhere;
        *in_module = *elsewhere = (uintptr_t)predicate;
    } else {
        struct atom *name = engine->atoms.entries.items[atom_index(functor_name(functor))];
        predicate->next_of_name = name->predicates;
        name->predicates = predicate;
    }
    vector_push(engine, &database->predicates, predicate);
    forget_selection(engine, predicate);
    return predicate;
}

struct predicate *predicate_ensure(struct engine *engine, term functor, term module)
{
    struct predicate *predicate = predicate_find(engine, functor, module);
    if (!predicate && functor_arity(functor) > ARITY_MAX)
        raise_representation(engine, "max_procedure_arity");
    return predicate ? predicate : predicate_create(engine, functor, module);
}

/*
 * Notes that compiled code relies on a predicate. The flags are written only if they change, since a write
 * would copy a page that is shared with the process that loaded the library.
 */
static void note_reliance(void *unused, struct predicate *predicate)
{
    (void)unused;
    unsigned flag =
        predicate_is_defined(predicate) ? PREDICATE_LINKED : PREDICATE_LINKED | PREDICATE_BYPASSED;
    if (!(predicate->flags & PREDICATE_PROTECTED) && (predicate->flags & flag) != flag)
        predicate->flags |= flag;
}

struct predicate *predicate_link(struct engine *engine, term functor, term module)
{
    struct predicate *meant = predicate_visible(engine, functor, module);
    if (module == ATOM_SYSTEM)
        return meant ? meant : predicate_ensure(engine, functor, module);
    if (!meant || needs_context(meant, module) ||
        !((meant->flags & PREDICATE_LIBRARY) ||
          imports_lead_to(predicate_find(engine, functor, module), meant))) {
        struct predicate *own = predicate_ensure(engine, functor, module);
        own->flags |= PREDICATE_LINKED;
        return own;
    }
    /*
     * When user calls a library predicate, only that one is flagged. code_relies_on takes the flag to mean
     * that user's was bypassed too, so no undefined predicate need be made in user.
     */
    if (module == ATOM_USER && (meant->module == ATOM_USER || !predicate_find(engine, functor, module)))
        note_reliance(NULL, meant);
    else
        predicate_visit_candidates(engine, functor, module, note_reliance, NULL);
    return meant;
}

struct predicate *predicate_link_through(struct engine *engine, term functor, term module)
{
    struct predicate *linked = predicate_link(engine, functor, module);
    if (predicate_is_defined(linked) || !has_modules(engine))
        return linked;
    predicate_visit_candidates(engine, functor, module, note_reliance, NULL);
    struct predicate *meant = predicate_resolve(engine, functor, module);
    return meant ? meant : linked;
}

void predicate_forward(struct engine *engine, struct predicate *predicate, struct predicate *meant)
{
    predicate_visit_candidates(engine, predicate->functor, predicate->module, note_reliance, NULL);
    predicate->stub[0] = instruction(engine, OP_EXECUTE);
    predicate->stub[1].predicate = meant;
}

struct predicate *library_predicate(struct engine *engine, const char *name, size_t arity)
{
    return predicate_ensure(engine, FUNCTOR(atom_named(engine, name), arity), ATOM_SYSTEM);
}

void builtins_define(struct engine *engine, const struct builtin *builtins)
{
    for (; builtins->name; builtins++) {
        struct predicate *predicate = library_predicate(engine, builtins->name, builtins->arity);
        predicate->builtin = builtins;
        predicate->flags |= PREDICATE_DEFINED | (builtins->flags & BUILTIN_ISO ? PREDICATE_PROTECTED : 0);
    }
}

static void discard_code(struct engine *engine, struct predicate *predicate)
{
    if (module_of_clauses(predicate) != ATOM_SYSTEM) {
        forget_selection(engine, predicate);
        for (size_t i = 0; predicate->clauses && i < predicate->clauses->members.count; i++) {
            struct clause *clause = predicate->clauses->members.items[i];
            code_retire(engine, clause->code);
            clause->code = NULL;
        }
    }
}

/* Has all of the program compiled anew. The flags are cleared last, so that they outlast a raise. */
static void relink(struct engine *engine)
{
    struct database *database = engine->database;
    database->link_generation++;
    vector_each (predicate, &database->predicates)
        discard_code(engine, *predicate);
    vector_each (predicate, &database->predicates)
        if ((*predicate)->flags & PREDICATE_LINKED)
            (*predicate)->flags &= ~(unsigned)(PREDICATE_LINKED | PREDICATE_BYPASSED);
}

void database_rewrite_bodies(struct engine *engine, body_rewriter *rewrite)
{
    if (engine->database->rewrite_body == rewrite)
        return;
    relink(engine);
    engine->database->rewrite_body = rewrite;
}

void database_call_every_goal(struct engine *engine, bool calls_every_goal)
{
    if (engine->database->calls_every_goal == calls_every_goal)
        return;
    relink(engine);
    engine->database->calls_every_goal = calls_every_goal;
}

static void tell_watchers(struct engine *engine, struct predicate *predicate)
{
    if (predicate->flags & PREDICATE_WATCHED)
        engine->database->change_hooks->predicate_changed(engine, predicate);
}

static bool code_relies_on(const struct engine *engine, const struct predicate *predicate)
{
    const struct predicate *library = predicate_visible(engine, predicate->functor, ATOM_SYSTEM);
    if (predicate_is_defined(predicate))
        return (predicate->flags & PREDICATE_LINKED) && (library || has_modules(engine));
    return (predicate->flags & PREDICATE_BYPASSED) ||
           (predicate->module == ATOM_USER && library && (library->flags & PREDICATE_LINKED));
}

/* Call before a program's predicate becomes defined or undefined, or imports another. */
static void will_change_meaning(struct engine *engine, const struct predicate *predicate)
{
    struct database *database = engine->database;
    if (predicate->flags & PREDICATE_LIBRARY)
        return;
    bool must_relink = code_relies_on(engine, predicate);
    /*
     * Code and tables that found this name undefined, or found it only by trespass, depend on user's
     * predicate of that name. So the change is reported as one to that predicate.
     */
    struct predicate *users =
        is_named_module(predicate->module) ? predicate_find(engine, predicate->functor, ATOM_USER) : NULL;
    bool may_hide_library =
        is_named_module(predicate->module) && predicate_visible(engine, predicate->functor, ATOM_SYSTEM);
    must_relink |= may_hide_library;
    if (users && (may_hide_library || !predicate_visible(engine, users->functor, ATOM_USER))) {
        must_relink |= (users->flags & PREDICATE_BYPASSED) != 0;
        tell_watchers(engine, users);
    }
    /*
     * The program is declaring or dropping a module with the name of one of the library's, such as lists.
     * That may change the meaning of any goal lists:Goal.
     */
    if (predicate->functor == database->module_marker &&
        word_map_find(&database->library_modules, predicate->module)) {
        must_relink = true;
        database->renamings++;
        vector_each (other, &database->predicates)
            tell_watchers(engine, *other);
    }
    if (predicate->functor == database->base_marker) {
        must_relink = database->has_bases = true;
        vector_each (other, &database->predicates)
            if ((*other)->module == predicate->module)
                tell_watchers(engine, *other);
    }
    if (must_relink)
        relink(engine);
}

void predicate_changed_quietly(struct engine *engine, struct predicate *predicate)
{
    engine->database->generation++;
    if (predicate->clauses)
        predicate->clauses->lookups = 0;
    if (!(predicate->flags & PREDICATE_DYNAMIC) || predicate->selection_code)
        forget_selection(engine, predicate);
}

void predicate_changed(struct engine *engine, struct predicate *predicate)
{
    predicate_changed_quietly(engine, predicate);
    tell_watchers(engine, predicate);
}

void predicate_set_flags(struct engine *engine, struct predicate *predicate, unsigned definition)
{
    unsigned changes = (predicate->flags ^ definition) & PREDICATE_DEFINITION;
    if (changes == 0)
        return;
    if (changes & PREDICATE_DEFINED)
        will_change_meaning(engine, predicate);
    predicate_will_change(engine, predicate);
    predicate->flags ^= changes;
    forget_selection(engine, predicate);
    predicate_changed(engine, predicate);
}

void predicate_wrap(struct engine *engine, struct predicate *predicate, const code *wrapper)
{
    if (!(predicate->flags & PREDICATE_DEFINED))
        will_change_meaning(engine, predicate);
    /* How a body is rewritten may depend on whether its goals are constraints, which a wrapper changes. */
    if (engine->database->rewrite_body)
        relink(engine);
    predicate_will_change(engine, predicate);
    predicate->wrapper = wrapper;
    forget_selection(engine, predicate);
    predicate_changed(engine, predicate);
}

void predicate_set_import(struct engine *engine, struct predicate *predicate, struct predicate *exported)
{
    if (predicate->imported == exported)
        return;
    will_change_meaning(engine, predicate);
    predicate_will_change(engine, predicate);
    predicate->imported = exported;
    forget_selection(engine, predicate);
    predicate_changed(engine, predicate);
}

void predicate_set_meta_uses(struct engine *engine, struct predicate *predicate, uint64_t meta_uses)
{
    if (predicate->meta_uses == meta_uses)
        return;
    predicate->meta_uses = meta_uses;
    predicate->qualified_arguments = arguments_qualified_by(meta_uses);
    if (has_modules(engine) && (predicate->flags & PREDICATE_LINKED)) {
        bool was_unlimited = engine->memory.unlimited;
        engine->memory.unlimited = true;
        relink(engine);
        engine->memory.unlimited = was_unlimited;
    }
    engine->database->generation++;
    tell_watchers(engine, predicate);
}
