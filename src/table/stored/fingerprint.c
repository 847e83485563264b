#include "table/stored/fingerprint.h"

#include "builtin/settings.h"
#include "syntax/operator.h"
#include "table/declaration_term.h"
#include "table/evaluation.h"
#include "table/stored/components.h"
#include "table/stored/host_digest.h"
#include "term/flag_modes.h"

/* Every fingerprint starts from this, which never changes. Corrections raise the versions in versions.c. */
#define FIRST_SEMANTICS "1"

/* The store_state of a dependency node. */
struct node_state {
    struct clause_digest clauses;
    struct named_parts own_names;
    /* What its component of the call graph reaches. Valid while `known_in` equals edition_of the node. */
    struct reach_digest reach;
    uint64_t known_in;
    /* The parts that the names in those clauses lead to, valid likewise. Found only if a scope calls data. */
    struct parts named;
    uint64_t named_in;
};

static struct node_state *state_of(struct engine *engine, struct dependency_node *node)
{
    if (!node->store_state)
        node->store_state = memory_allocate_zeroed(engine, sizeof(struct node_state));
    return node->store_state;
}

/* Rises with any change to what a node reaches. */
static uint64_t edition_of(const struct dependency_node *node)
{
    return node->epoch + node->changes_below + 1;
}

static bool is_known(const struct dependency_node *node)
{
    const struct node_state *state = node->store_state;
    return state && node->is_traced && state->known_in == edition_of(node);
}

static bool are_names_known(const struct dependency_node *node)
{
    const struct node_state *state = node->store_state;
    return state && state->named_in == edition_of(node);
}

/* The library's own clauses are not hashed: the versions of its parts stand for them. */
static bool has_fixed_clauses(const struct predicate *predicate)
{
    return module_of_clauses(predicate) == ATOM_SYSTEM;
}

static void add_name(struct digester *digester, const struct predicate *predicate)
{
    digester_add_term(digester, functor_name(predicate->functor));
    digester_add_number(digester, functor_arity(predicate->functor));
    digester_add_number(digester, is_named_module(predicate->module) ? 2 : predicate->module == ATOM_SYSTEM);
    if (is_named_module(predicate->module))
        digester_add_term(digester, predicate->module);
}

struct fingerprint digest_clauses(struct fingerprinter *fingerprinter, struct predicate *predicate)
{
    struct engine *engine = fingerprinter->digester.engine;
    struct clause_digest *clauses = &state_of(engine, dependency_node(engine, predicate))->clauses;
    if (!has_fixed_clauses(predicate))
        clause_digest_update(&fingerprinter->digester, clauses, predicate->clauses);
    return clauses->digest;
}

static struct fingerprint digest_definition(struct digester *digester, struct predicate *predicate,
                                            unsigned flags, struct fingerprint clauses)
{
    struct engine *engine = digester->engine;
    const struct tabled_predicate *tabled = tabled_of(predicate);
    const struct dependency_node *node = dependency_node(engine, predicate);
    term declaration = tabled ? declaration_for_keys(engine, tabled->declaration) : ATOM_NIL;
    digester_begin(digester, "predicate");
    add_name(digester, predicate);
    digester_add_number(digester, predicate->flags & flags);
    digester_add_number(digester,
                        has_fixed_clauses(predicate) ? node->first.meta_uses : predicate->meta_uses);
    digester_add_number(digester, predicate->wrapper != NULL);
    digester_add_term(digester, declaration);
    digester_add_digest(digester, &clauses);
    if (predicate->imported)
        add_name(digester, predicate->imported);
    return digester_end(digester);
}

static struct fingerprint own_digest(struct fingerprinter *fingerprinter, struct predicate *predicate,
                                     unsigned flags)
{
    return digest_definition(&fingerprinter->digester, predicate, flags,
                             digest_clauses(fingerprinter, predicate));
}

struct fingerprint digest_predicate(struct fingerprinter *fingerprinter, struct predicate *predicate,
                                    bool with_clauses)
{
    return digest_definition(&fingerprinter->digester, predicate, PREDICATE_DEFINED | PREDICATE_DYNAMIC,
                             with_clauses ? digest_clauses(fingerprinter, predicate)
                                          : (struct fingerprint){0});
}

void digester_add_call_context(struct digester *digester, const struct predicate *predicate)
{
    const struct flags *flags = &digester->engine->flags;
    add_name(digester, predicate);
    digester_add_term(digester, flags->unknown);
    digester_add_number(digester, flags->prefer_rationals);
    digester_add_number(digester, flags->iso);
    /* Left out at their defaults, as in the keys of the first release. */
    if (flag_modes_packed(flags) != 0)
        digester_add_number(digester, flag_modes_packed(flags));
}

/* A name that the program defines for itself does not lead into the library. */
static bool may_be_run(const struct engine *engine, const struct dependency_node *caller,
                       const struct predicate *callee)
{
    return !has_fixed_clauses(callee) || has_fixed_clauses(caller->predicate) ||
           caller->has_qualified_goals ||
           predicate_resolve(engine, callee->functor, module_of_clauses(caller->predicate)) == callee;
}

/*
 * Whether an edge of the call graph enters fingerprints. What the library has gained since the first release
 * is left out unless the program uses it, so that the fingerprints of that release stay valid.
 */
static bool is_keyed(const struct engine *engine, const struct dependency_node *caller,
                     const struct predicate *callee)
{
    if (!has_fixed_clauses(caller->predicate))
        return callee->dependencies->first.is_listed || may_be_run(engine, caller, callee);
    return first_entry_leads_to(engine, &caller->first, callee) ||
           !(has_fixed_clauses(callee) || is_unused_hook(callee));
}

static void digest_component(void *context, struct dependency_node *const *members, size_t count)
{
    struct fingerprinter *fingerprinter = context;
    struct digester *digester = &fingerprinter->digester;
    struct engine *engine = digester->engine;
    struct reach_digest reach = {0};
    digest_vector digests = {0};
    for (size_t i = 0; i < count; i++) {
        struct predicate *predicate = members[i]->predicate;
        struct parts own = parts_of_predicate(&fingerprinter->finder, predicate);
        parts_add(&reach.parts, &own);
        scratch_push(engine, &digests, digest_predicate(fingerprinter, predicate, true));
        vector_each (callee, &members[i]->callees) {
            if (!is_known((*callee)->dependencies) || !is_keyed(engine, members[i], *callee))
                continue;
            const struct reach_digest *below = &state_of(engine, (*callee)->dependencies)->reach;
            scratch_push(engine, &digests, below->clauses);
            if (may_be_run(engine, members[i], *callee))
                parts_add(&reach.parts, &below->parts);
        }
    }
    digester_begin(digester, "component");
    digester_add_digest_set(digester, &digests);
    reach.clauses = digester_end(digester);
    scratch_free(engine, digests.items);
    for (size_t i = 0; i < count; i++) {
        struct node_state *state = members[i]->store_state;
        state->reach = reach;
        state->known_in = edition_of(members[i]);
    }
}

static const struct reach_digest *find_reach(struct fingerprinter *fingerprinter, struct predicate *predicate)
{
    static const struct component_visitor visitor = {is_known, digest_component};
    struct engine *engine = fingerprinter->digester.engine;
    components_visit(engine, dependency_trace(engine, predicate), &visitor, fingerprinter);
    return &state_of(engine, predicate->dependencies)->reach;
}

/*
 * The facts of '$table_declaration' are full of atoms such as `table` that also name predicates. A program
 * never gets them as data, so they do not count as names that it might call.
 */
static bool holds_table_declarations(const struct engine *engine, const struct predicate *predicate)
{
    return is_atom_named(engine, functor_name(predicate->functor), "$table_declaration");
}

static void add_own_names(struct part_finder *finder, struct parts *parts, struct predicate *predicate)
{
    if (has_fixed_clauses(predicate) || holds_table_declarations(finder->engine, predicate))
        return;
    struct node_state *state = state_of(finder->engine, dependency_node(finder->engine, predicate));
    named_parts_update(finder, &state->own_names, predicate->clauses);
    struct parts own = parts_of_predicate(finder, predicate);
    parts_add(parts, &own);
    parts_add(parts, &state->own_names.parts);
}

static void name_component(void *context, struct dependency_node *const *members, size_t count)
{
    struct part_finder *finder = context;
    struct parts named = {0};
    for (size_t i = 0; i < count; i++) {
        add_own_names(finder, &named, members[i]->predicate);
        vector_each (callee, &members[i]->callees)
            if (are_names_known((*callee)->dependencies))
                parts_add(&named, &state_of(finder->engine, (*callee)->dependencies)->named);
    }
    for (size_t i = 0; i < count; i++) {
        struct node_state *state = members[i]->store_state;
        state->named = named;
        state->named_in = edition_of(members[i]);
    }
}

/* Call find_reach first. */
static const struct parts *find_names(struct part_finder *finder, const struct predicate *predicate)
{
    static const struct component_visitor visitor = {are_names_known, name_component};
    components_visit(finder->engine, predicate->dependencies, &visitor, finder);
    return &state_of(finder->engine, predicate->dependencies)->named;
}

/* The roots of a scope, by number: 0 is its predicate, and the rest are its closures. */
static struct predicate *scope_root(const struct scope *scope, size_t number)
{
    return number == 0 ? scope->tabled->predicate : scope->closures[number - 1];
}

struct reach_digest digest_scope(struct fingerprinter *fingerprinter, const struct scope *scope)
{
    struct digester *digester = &fingerprinter->digester;
    struct engine *engine = digester->engine;
    struct reach_digest whole = {0};
    digest_vector reaches = {0};
    for (size_t i = 0; i <= scope->closure_count; i++) {
        const struct reach_digest *reach = find_reach(fingerprinter, scope_root(scope, i));
        scratch_push(engine, &reaches, reach->clauses);
        parts_add(&whole.parts, &reach->parts);
    }
    for (size_t i = 0; calls_unseen_goals(&whole.parts) && i <= scope->closure_count; i++)
        parts_add_named(&whole.parts, find_names(&fingerprinter->finder, scope_root(scope, i)));
    digester_begin(digester, FIRST_SEMANTICS);
    digester_add_call_context(digester, scope->tabled->predicate);
    digester_add_digest_set(digester, &reaches);
    scratch_free(engine, reaches.items);
    whole.clauses = digester_end(digester);
    return whole;
}

static struct fingerprint digest_operators(struct digester *digester)
{
    struct engine *engine = digester->engine;
    const struct word_map *definitions = &engine->operators->definitions;
    digest_vector digests = {0};
    for (size_t i = 0; i < definitions->capacity; i++) {
        if (!definitions->entries[i].key || !definitions->entries[i].value)
            continue;
        digester_begin(digester, "operator");
        struct operator_key key = operator_key_read(definitions->entries[i].key);
        digester_add_term(digester, key.name);
        if (key.module != ATOM_USER)
            digester_add_term(digester, key.module);
        digester_add_number(digester, definitions->entries[i].value);
        scratch_push(engine, &digests, digester_end(digester));
    }
    digester_begin(digester, "operators");
    if (engine->operators->module != ATOM_USER)
        digester_add_term(digester, engine->operators->module);
    digester_add_digest_set(digester, &digests);
    scratch_free(engine, digests.items);
    return digester_end(digester);
}

static bool is_of_program(const struct predicate *predicate)
{
    return !has_fixed_clauses(predicate) &&
           ((predicate->flags & PREDICATE_DEFINITION) || predicate->wrapper || predicate->meta_uses ||
            predicate->imported);
}

/*
 * A fingerprint of the whole program covers these hooks of the library, in this order, with or without
 * clauses. Any other hook counts only once it has clauses, so that the library can be rearranged and
 * extended without changing a fingerprint.
 */
static const struct {
    const char *name;
    size_t arity;
} keyed_hooks[] = {
    {"$chr_constraint", 3},  {"$chr_rule", 5},       {"$chr_type", 2},          {"$chr_option", 2},
    {"$attribute_goals", 4}, {"$record", 2},         {"$debug_topic", 1},       {"$has_type", 2},
    {"$initialization", 4},  {"term_expansion", 2},  {"term_expansion", 4},     {"goal_expansion", 2},
    {"goal_expansion", 4},   {"message_hook", 3},    {"$message", 3},           {"$test_unit", 2},
    {"$test_case", 4},       {"$open_test_unit", 2}, {"$table_declaration", 2}, {"$auto_table", 1},
    {"$attr_unify_hook", 3},
};

static bool follows_keyed_hooks(const struct engine *engine, const struct predicate *predicate)
{
    if (!(predicate->flags & PREDICATE_LIBRARY))
        return is_of_program(predicate);
    if (has_fixed_clauses(predicate) || is_unused_hook(predicate))
        return false;
    for (size_t i = 0; i < count_of(keyed_hooks); i++)
        if (functor_arity(predicate->functor) == keyed_hooks[i].arity &&
            is_atom_named(engine, functor_name(predicate->functor), keyed_hooks[i].name))
            return false;
    return true;
}

/* A program's predicates stay in the order of their making, which current_predicate/1 shows. */
static struct fingerprint digest_program(struct fingerprinter *fingerprinter)
{
    struct digester *digester = &fingerprinter->digester;
    struct engine *engine = digester->engine;
    digest_vector digests = {0};
    scratch_push(engine, &digests, digest_operators(digester));
    for (size_t i = 0; i < count_of(keyed_hooks); i++) {
        struct predicate *hook = library_predicate(engine, keyed_hooks[i].name, keyed_hooks[i].arity);
        scratch_push(engine, &digests, own_digest(fingerprinter, hook, PREDICATE_DEFINITION));
    }
    vector_each (predicate, &engine->database->predicates)
        if (follows_keyed_hooks(engine, *predicate))
            scratch_push(engine, &digests, own_digest(fingerprinter, *predicate, PREDICATE_DEFINITION));
    digester_begin(digester, "program");
    digester_add_term(digester, engine->flags.double_quotes);
    digester_add_term(digester, engine->flags.back_quotes);
    digester_add_term(digester, settings_other_flags(engine));
    vector_each (digest, &digests)
        digester_add_digest(digester, digest);
    scratch_free(engine, digests.items);
    return digester_end(digester);
}

static const struct parts *named_in_program(struct fingerprinter *fingerprinter)
{
    struct engine *engine = fingerprinter->digester.engine;
    if (fingerprinter->names_known_at != program_generation(engine) + 1) {
        fingerprinter->names = (struct parts){0};
        for (size_t i = 0; i < engine->database->predicates.count; i++)
            if (is_of_program(engine->database->predicates.items[i]))
                add_own_names(&fingerprinter->finder, &fingerprinter->names,
                              engine->database->predicates.items[i]);
        fingerprinter->names_known_at = program_generation(engine) + 1;
    }
    return &fingerprinter->names;
}

/* Unless it calls data, a table runs nothing outside its scope but portray/1, which writing calls. */
static struct reach_digest with_program(struct fingerprinter *fingerprinter, struct reach_digest scope)
{
    struct digester *digester = &fingerprinter->digester;
    struct engine *engine = digester->engine;
    struct predicate *portray =
        predicate_resolve(engine, FUNCTOR(atom_named(engine, "portray"), 1), ATOM_USER);
    if (portray)
        parts_add(&scope.parts, &find_reach(fingerprinter, portray)->parts);
    if (calls_unseen_goals(&scope.parts))
        parts_add_named(&scope.parts, named_in_program(fingerprinter));
    if (fingerprinter->program_known_at != program_generation(engine) + 1) {
        fingerprinter->program = digest_program(fingerprinter);
        fingerprinter->program_known_at = program_generation(engine) + 1;
    }
    digester_begin(digester, "scope and program");
    digester_add_digest(digester, &scope.clauses);
    digester_add_digest(digester, &fingerprinter->program);
    scope.clauses = digester_end(digester);
    return scope;
}

static struct fingerprint with_host(struct digester *digester, struct fingerprint portable,
                                    struct fingerprint host)
{
    digester_begin(digester, "on a host");
    digester_add_digest(digester, &portable);
    digester_add_digest(digester, &host);
    return digester_end(digester);
}

struct fingerprint fingerprint_of(struct fingerprinter *fingerprinter, struct reach_digest scope,
                                  enum reach reach)
{
    struct digester *digester = &fingerprinter->digester;
    if (reach & REACH_PROGRAM)
        scope = with_program(fingerprinter, scope);
    if ((reach & REACH_HOST) && !fingerprinter->is_host_known) {
        fingerprinter->libm = digest_libm(digester);
        fingerprinter->unicode = digest_unicode(digester);
        fingerprinter->is_host_known = true;
    }
    if (reach & REACH_LIBM)
        scope.clauses = with_host(digester, scope.clauses, fingerprinter->libm);
    if (reach & REACH_UNICODE)
        scope.clauses = with_host(digester, scope.clauses, fingerprinter->unicode);
    return parts_fingerprint(&fingerprinter->finder, digester, scope.parts, scope.clauses);
}

struct fingerprint fingerprint_outline(struct fingerprinter *fingerprinter)
{
    const size_t hashed_clauses_max = 256;
    struct digester *digester = &fingerprinter->digester;
    struct engine *engine = digester->engine;
    if (fingerprinter->outline_known_at == program_generation(engine) + 1)
        return fingerprinter->outline;
    digest_vector digests = {0};
    size_t unhashed = 0;
    vector_each (predicate, &engine->database->predicates) {
        if (!is_of_program(*predicate) || !(*predicate)->clauses)
            continue;
        if ((*predicate)->clauses->live > hashed_clauses_max)
            unhashed += (*predicate)->clauses->live;
        else
            scratch_push(engine, &digests, own_digest(fingerprinter, *predicate, 0));
    }
    digester_begin(digester, "outline");
    digester_add_number(digester, unhashed);
    digester_add_digest_set(digester, &digests);
    scratch_free(engine, digests.items);
    fingerprinter->outline_known_at = program_generation(engine) + 1;
    return fingerprinter->outline = digester_end(digester);
}
