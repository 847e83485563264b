#include "table/stored/parts.h"

#include "domain/domains.h"
#include "table/word_list.h"
#include "term/error.h"
#include "term/walk.h"

/* A call with more subterms is taken to name everything, so that a recursion down a list stays linear. */
#define SUBTERMS_SEARCHED 256

/* The built-ins that can make an atom from text, and so any name. One that reads the program can too. */
static const char name_makers[] =
    "atom_codes/2 atom_chars/2 char_code/2 atom_string/2 string_to_atom/2 name/2 atom_concat/3 text_concat/3 "
    "atomic_list_concat/2 atomic_list_concat/3 sub_atom/5 upcase_atom/2 downcase_atom/2 normalize_space/2 "
    "format/3 $close_capture/1 read_term/3 $evaluables/1";

struct library_node {
    predicate_vector callees;
    struct parts own, reached;
    bool is_read, is_reach_known;
};

static void add_list(struct parts *parts, size_t list)
{
    parts->lists[list / 64] |= (uint64_t)1 << (list % 64);
}

static bool has_list(const struct parts *parts, size_t list)
{
    return (parts->lists[list / 64] >> (list % 64)) & 1;
}

static void add_everything(struct parts *parts)
{
    memset(parts->lists, 0xff, sizeof parts->lists);
}

static const char *words_of(const struct part_version *part, size_t list)
{
    const char *const lists[LISTS_PER_PART] = {part->reached_by, part->together_with, part->and_with};
    return lists[list];
}

static void add_word(const struct part_finder *finder, struct parts *parts, struct text word)
{
    for (size_t i = 0; finder->versions[i].name; i++) {
        if (finder->versions[i].version == FIRST_VERSION)
            continue;
        for (size_t list = 0; list < LISTS_PER_PART; list++)
            if (word_list_has(words_of(&finder->versions[i], list), word))
                add_list(parts, LISTS_PER_PART * i + list);
    }
}

static void add_name_between(const struct part_finder *finder, struct parts *parts, const char *before,
                             struct text name, const char *after)
{
    char word[WORD_SIZE];
    snprintf(word, sizeof word, "%s%.*s%s", before, (int)name.length, name.bytes, after);
    add_word(finder, parts, text_of(word));
}

static void add_file(const struct part_finder *finder, struct parts *parts, term file)
{
    struct text path = atom_text(finder->engine, file);
    for (size_t length = 1; length <= path.length; length++)
        if (length == path.length || path.bytes[length - 1] == '/')
            add_word(finder, parts, (struct text){path.bytes, length});
}

static void add_declaration(const struct part_finder *finder, struct parts *parts, term declaration)
{
    struct engine *engine = finder->engine;
    size_t base = engine->work.count;
    work_push_cells(engine, arguments_of(declaration), arity_of(declaration));
    while (engine->work.count > base) {
        term cell = vector_pop(&engine->work);
        if (is_pair(cell))
            work_push_cells(engine, arguments_of(cell), 2);
        else if (is_callable(cell))
            add_name_between(finder, parts, "table:", atom_text(engine, name_of(cell)), "");
    }
}

static struct parts own_parts(const struct part_finder *finder, const struct predicate *predicate)
{
    struct parts parts = {0};
    if (tabled_of(predicate))
        add_declaration(finder, &parts, tabled_of(predicate)->declaration);
    if (!(predicate->flags & PREDICATE_LIBRARY) || is_unused_hook(predicate))
        return parts;
    char buffer[WORD_SIZE];
    struct text indicator = indicator_word(finder->engine, predicate->functor, buffer);
    add_word(finder, &parts, indicator);
    const char *domain = domain_of_builtin(predicate->builtin);
    if (domain)
        add_name_between(finder, &parts, "", text_of(domain), "/");
    parts.calls_data = functor_name(predicate->functor) == ATOM_CALL;
    parts.makes_names = word_list_has(name_makers, indicator) ||
                        (predicate->builtin && (predicate->builtin->flags & BUILTIN_READS_PROGRAM));
    return parts;
}

/*
 * These predicates dispatch to every solver, but only for constraints that were posted elsewhere. The search
 * stops at them, since a solver that matters is reached where its constraints are posted.
 */
static bool posts_nothing_new(const struct engine *engine, const struct predicate *predicate)
{
    const char prefix[] = "$solver_";
    char buffer[WORD_SIZE];
    struct text indicator = indicator_word(engine, predicate->functor, buffer);
    return strncmp(buffer, prefix, strlen(prefix)) == 0 ||
           word_list_has("satisfiability/2 without_locals/4 $post_constraints/2 $error_sentence/3",
                         indicator);
}

static void read_library_node(const struct part_finder *finder, struct predicate *predicate,
                              struct library_node *node)
{
    node->own = own_parts(finder, predicate);
    if (!predicate->clauses || posts_nothing_new(finder->engine, predicate))
        return;
    node->own.calls_data |= callees_list(finder->engine, predicate, &node->callees);
    term file = NO_TERM;
    vector_each (clause, &predicate->clauses->members)
        if ((*clause)->source != file)
            add_file(finder, &node->own, file = (*clause)->source);
}

static struct library_node *library_node(struct part_finder *finder, struct predicate *predicate)
{
    uint64_t *place = word_map_insert(finder->engine, &finder->library, (uintptr_t)predicate);
    if (!*place)
        *place = (uintptr_t)memory_allocate_zeroed(finder->engine, sizeof(struct library_node));
    struct library_node *node = (struct library_node *)*place;
    if (!node->is_read)
        read_library_node(finder, predicate, node);
    node->is_read = true;
    return node;
}

/*
 * How the search came to a library predicate, which decides what it means if that calls a variable. Under a
 * meta-predicate, the variable is an argument, which the caller's clause shows. Under one of the library's
 * tables, which take whole models, it is a goal in the tabled call. Otherwise it may be anything.
 */
enum route {
    UNDER_META_PREDICATE = 1,
    UNDER_TABLE,
    DIRECT,
};

struct library_visit {
    struct predicate *predicate;
    enum route route;
};

static enum route route_through(struct engine *engine, struct library_visit visit)
{
    if (takes_goals(engine, visit.predicate))
        return UNDER_META_PREDICATE;
    return tabled_of(visit.predicate) ? UNDER_TABLE : visit.route;
}

static struct parts search_library(struct part_finder *finder, struct predicate *root)
{
    struct engine *engine = finder->engine;
    struct parts parts = {0};
    struct word_map routes = {0};
    VECTOR(struct library_visit) pending = {0};
    scratch_push(engine, &pending, {root, DIRECT});
    while (pending.count > 0) {
        struct library_visit visit = vector_pop(&pending);
        enum route route = route_through(engine, visit);
        uint64_t *taken = word_map_insert(engine, &routes, (uintptr_t)visit.predicate);
        if (*taken >= route)
            continue;
        *taken = route;
        const struct library_node *node = library_node(finder, visit.predicate);
        struct parts own = node->own;
        own.calls_arguments = own.calls_data && route == UNDER_TABLE;
        own.calls_data &= route == DIRECT;
        parts_add(&parts, &own);
        vector_each (callee, &node->callees)
            if (module_of_clauses(*callee) == ATOM_SYSTEM)
                scratch_push(engine, &pending, {*callee, route});
    }
    scratch_free(engine, pending.items);
    word_map_free(engine, &routes);
    return parts;
}

static const struct parts *library_parts(struct part_finder *finder, struct predicate *predicate)
{
    struct library_node *node = library_node(finder, predicate);
    if (!node->is_reach_known)
        node->reached = search_library(finder, predicate);
    node->is_reach_known = true;
    return &node->reached;
}

struct parts parts_of_predicate(struct part_finder *finder, struct predicate *predicate)
{
    if (module_of_clauses(predicate) == ATOM_SYSTEM)
        return *library_parts(finder, predicate);
    struct parts parts = own_parts(finder, predicate);
    parts.calls_data = predicate->dependencies->calls_data;
    vector_each (callee, &predicate->dependencies->callees)
        if (tabled_of(*callee))
            add_word(finder, &parts, text_of("calls:table"));
    return parts;
}

static void add_if_public(struct part_finder *finder, struct parts *parts, struct predicate *predicate)
{
    if (!predicate || module_of_clauses(predicate) != ATOM_SYSTEM || (predicate->flags & PREDICATE_PRIVATE))
        return;
    parts_add(parts, library_parts(finder, predicate));
    if (!dependency_node(finder->engine, predicate)->first.is_listed &&
        atom_text(finder->engine, functor_name(predicate->functor)).bytes[0] != '$')
        add_word(finder, parts, text_of("new:name"));
}

/* Adds the library's predicates of this name at every arity, since call/N can add arguments to a term. */
static void add_named(struct part_finder *finder, struct parts *parts, term name)
{
    for (struct predicate *named = atom_entry(finder->engine, name)->predicates; named;
         named = named->next_of_name)
        add_if_public(finder, parts, named);
}

/* The addresses of the functors of a rule's head and goals. */
static struct word_map find_goals(struct engine *engine, const struct clause *rule)
{
    struct word_map goals = {0};
    size_t base = engine->work.count;
    work_push_cells(engine, arguments_of(rule->cells[0]), 2);
    while (engine->work.count > base) {
        term goal = deref(vector_pop(&engine->work));
        if (is_structure(goal) && (*word_map_insert(engine, &goals, (uintptr_t)cells_of(goal)))++ == 0 &&
            is_control_construct(goal))
            work_push_cells(engine, arguments_of(goal), arity_of(goal));
    }
    return goals;
}

static void add_names_in_clause(struct part_finder *finder, struct parts *parts, const struct clause *clause)
{
    struct engine *engine = finder->engine;
    struct word_map goals = clause->is_rule ? find_goals(engine, clause) : (struct word_map){0};
    for (const term *cell = clause->cells; cell < clause->cells + clause->size; cell++) {
        if (is_box_header(*cell))
            cell += header_size(*cell);
        else if (is_atom(*cell))
            add_named(finder, parts, *cell);
        else if (!is_header(*cell, HEADER_FUNCTOR))
            continue;
        else if (cell != cells_of(clause->cells[0]) && !word_map_find(&goals, (uintptr_t)cell))
            add_named(finder, parts, functor_name(*cell));
        else if (!is_control_functor(*cell))
            add_if_public(finder, parts, predicate_find(engine, *cell, ATOM_SYSTEM));
    }
    word_map_free(engine, &goals);
}

void named_parts_update(struct part_finder *finder, struct named_parts *named, const struct clause_set *set)
{
    if (!clause_set_only_grew(set, &named->read))
        *named = (struct named_parts){0};
    for (size_t i = named->read.members; set && i < set->members.count; i++) {
        poll_interrupt(finder->engine);
        if (!clause_is_erased(set->members.items[i]))
            add_names_in_clause(finder, &named->parts, set->members.items[i]);
    }
    named->read = clause_set_progress(set);
}

void parts_add_named(struct parts *parts, const struct parts *named)
{
    parts_add(parts, named);
    if (parts->calls_data && parts->makes_names)
        add_everything(parts);
}

static struct parts named_in_arguments(struct part_finder *finder, const term *arguments, size_t arity)
{
    struct engine *engine = finder->engine;
    struct parts named = {0};
    size_t base = engine->work.count;
    size_t subterms = arity;
    work_push_cells(engine, arguments, arity);
    while (engine->work.count > base) {
        term cell = vector_pop(&engine->work);
        subterms += arity_of(cell);
        if (subterms > SUBTERMS_SEARCHED) {
            add_everything(&named);
            break;
        }
        if (is_callable(cell) && !is_pair(cell))
            add_named(finder, &named, name_of(cell));
        if (is_compound(cell))
            work_push_cells(engine, arguments_of(cell), arity_of(cell));
    }
    engine->work.count = base;
    return named;
}

struct parts parts_of_call(struct part_finder *finder, struct parts parts, const term *key, size_t arity)
{
    for (term constraints = key[arity]; is_pair(constraints); constraints = arguments_of(constraints)[1]) {
        term labelled = arguments_of(constraints)[0];
        if (has_functor(labelled, FUNCTOR(ATOM_MINUS, 2)) && is_atom(arguments_of(labelled)[0]))
            add_name_between(finder, &parts, "", atom_text(finder->engine, arguments_of(labelled)[0]), "/");
    }
    if (calls_unseen_goals(&parts)) {
        struct parts named = named_in_arguments(finder, key, arity);
        parts_add_named(&parts, &named);
    }
    return parts;
}

struct fingerprint parts_fingerprint(const struct part_finder *finder, struct digester *digester,
                                     struct parts parts, struct fingerprint unversioned)
{
    if (calls_unseen_goals(&parts))
        add_word(finder, &parts, text_of("calls:table"));
    digest_vector raised = {0};
    for (size_t i = 0; finder->versions[i].name; i++) {
        const struct part_version *part = &finder->versions[i];
        bool counts = part->version != FIRST_VERSION;
        for (size_t list = 0; list < LISTS_PER_PART; list++)
            counts &= !words_of(part, list) || has_list(&parts, LISTS_PER_PART * i + list);
        if (!counts)
            continue;
        digester_begin(digester, part->name);
        digester_add_number(digester, part->version);
        scratch_push(finder->engine, &raised, digester_end(digester));
    }
    if (raised.count == 0)
        return unversioned;
    digester_begin(digester, "versions");
    digester_add_digest(digester, &unversioned);
    digester_add_digest_set(digester, &raised);
    scratch_free(finder->engine, raised.items);
    return digester_end(digester);
}
