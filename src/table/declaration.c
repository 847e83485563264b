/* Makes predicates tabled, as the facts that library/tabling/declarations.pl derives from the sources say. */
#include "compile/module.h"
#include "table/evaluation.h"
#include "table/known_calls.h"
#include "term/require.h"

struct tabled_predicate *tabled_of(const struct predicate *predicate)
{
    struct tabled_predicate *tabled = predicate->dependencies ? predicate->dependencies->tabled : NULL;
    return tabled && tabled->declaration != NO_TERM ? tabled : NULL;
}

static struct tabled_predicate *tabled_create(struct engine *engine, struct predicate *predicate)
{
    struct dependency_node *node = dependency_node(engine, predicate);
    size_t arity = functor_arity(predicate->functor);
    vector_reserve(engine, &engine->tabling->predicates, 1);
    struct tabled_predicate *tabled = memory_allocate(engine, sizeof *tabled + arity);
    *tabled =
        (struct tabled_predicate){predicate, tabled_count(engine), arity, NO_TERM, .scopes.lasting = true};
    native_assemble(engine, tabled->entry, call_tabled, tabled);
    vector_push(engine, &engine->tabling->predicates, tabled);
    return node->tabled = tabled;
}

static struct tabled_predicate *tabled_ensure(struct engine *engine, struct predicate *predicate)
{
    struct tabled_predicate *tabled = dependency_node(engine, predicate)->tabled;
    return tabled ? tabled : tabled_create(engine, predicate);
}

static enum argument_kind kind_of(struct engine *engine, term mode)
{
    static const char *const names[] = {"index", "chr", "min",     "max", "first",
                                        "last",  "sum", "lattice", "po"};
    for (enum argument_kind kind = 0; kind < count_of(names); kind++)
        if (is_callable(mode) && is_atom_named(engine, name_of(mode), names[kind]) &&
            arity_of(mode) == (kind >= ARGUMENT_LATTICE))
            return kind;
    raise_domain(engine, "table_mode", mode);
}

static unsigned flags_of(const struct engine *engine, term declaration)
{
    term compaction = declared(declaration, DECLARED_COMPACTION);
    term abstraction = declared(declaration, DECLARED_CALL_ABSTRACTION);
    if (is_atom_named(engine, compaction, "constrained"))
        return (is_compound(abstraction) ? TABLED_ABSTRACTS_CALLS : TABLED_PROJECTS_CALLS) |
               (declared_property(engine, declaration, "subsumptive") ? TABLED_SUBSUMPTIVE : 0);
    if (is_atom_named(engine, compaction, "moded"))
        return TABLED_MODED;
    if (is_atom_named(engine, compaction, "ordered"))
        return TABLED_ORDERED | TABLED_HOOKED;
    bool is_hooked = is_compound(declared(declaration, DECLARED_PROJECTION)) ||
                     is_compound(declared(declaration, DECLARED_CANONICAL_FORM)) || is_compound(compaction);
    return TABLED_CHR | (is_hooked ? TABLED_HOOKED : 0) |
           (is_atom_named(engine, compaction, "subsumption") ? TABLED_SUBSUMES : 0) |
           (is_atom_named(engine, abstraction, "full") ? 0 : TABLED_ABSTRACTS_CALLS);
}

static unsigned restraint_flags_of(const struct engine *engine, term declaration)
{
    bool of_answers = declared_property(engine, declaration, "answer_size") ||
                      declared_property(engine, declaration, "answer_count");
    bool of_calls = declared_property(engine, declaration, "subgoal_size");
    return (of_answers ? TABLED_RESTRAINED | TABLED_HOOKED : 0) |
           (of_calls ? TABLED_RESTRAINED | TABLED_ABSTRACTS_CALLS : 0);
}

static unsigned encoding_flags_of(const struct engine *engine, term declaration, unsigned flags)
{
    term form = declared(declaration, DECLARED_CANONICAL_FORM);
    bool sorts = is_compound(form) && is_atom_named(engine, argument_of(form, 0), "sort");
    bool is_hooked = (flags & (TABLED_MODED | TABLED_ORDERED)) || (is_compound(form) && !sorts) ||
                     is_compound(declared(declaration, DECLARED_COMPACTION)) ||
                     declared(declaration, DECLARED_PROPERTIES) != ATOM_NIL;
    bool keeps_history = is_atom_named(engine, declared(declaration, DECLARED_ENCODING), "suspension");
    return (is_hooked ? 0 : TABLED_PLAIN_NOTES) | (keeps_history ? TABLED_KEEPS_HISTORY : 0) |
           (sorts ? TABLED_SORTS_GOALS : 0) |
           (is_compound(declared(declaration, DECLARED_PROJECTION)) ? TABLED_PROJECTS_ANSWERS : 0);
}

static void undeclare(struct engine *engine, struct tabled_predicate *tabled)
{
    tables_drop(engine, tabled, NULL, NULL);
    known_calls_forget(engine, tabled, NO_TERM);
    if (tabled->predicate->wrapper == tabled->entry)
        predicate_wrap(engine, tabled->predicate, NULL);
    tabled->declaration = NO_TERM;
}

static struct tabled_predicate *declare(struct engine *engine, term indicator, term declaration, term module)
{
    term functor = module == ATOM_SYSTEM ? require_indicator(engine, indicator)
                                         : require_qualified_indicator(engine, indicator, &module);
    struct tabled_predicate *tabled = tabled_ensure(engine, predicate_ensure(engine, functor, module));
    if (!is_declaration(engine, declaration) ||
        require_list(engine, declared(declaration, DECLARED_MODES)) != tabled->arity)
        raise_domain(engine, "table_declaration", make_indicator(engine, tabled->predicate->functor));
    declaration = intern_alone(engine, declaration);
    if (declaration == tabled->declaration && tabled->predicate->wrapper == tabled->entry)
        return tabled;
    undeclare(engine, tabled);
    /*
     * A dropped table that is still being read needs the old `kinds`, so the new declaration gets a new
     * struct.
     */
    if (tabled->abstracted_count > 0 && engine->tabling->retired.count > 0)
        tabled = tabled_create(engine, tabled->predicate);
    tabled->flags = flags_of(engine, declaration) | restraint_flags_of(engine, declaration);
    tabled->flags |= encoding_flags_of(engine, declaration, tabled->flags);
    tabled->is_monotonic = declared_property(engine, declaration, "monotonic") &&
                           !(tabled->flags & (TABLED_MODED | TABLED_CHR | TABLED_HOOKED));
    tabled->abstracted_count = 0;
    term modes = declared(declaration, DECLARED_MODES);
    for (size_t i = 0; i < tabled->arity; i++, modes = argument_of(modes, 1)) {
        tabled->kinds[i] = (uint8_t)kind_of(engine, argument_of(modes, 0));
        tabled->abstracted_count += tabled->kinds[i] != ARGUMENT_INDEX;
    }
    predicate_wrap(engine, tabled->predicate, tabled->entry);
    tabled->declaration = declaration;
    return tabled;
}

void declarations_read_library(struct engine *engine)
{
    vector_each (clause, &library_predicate(engine, "$library_table", 2)->clauses->members) {
        term fact = clause_head(*clause);
        declare(engine, argument_of(fact, 0), declaration_make(engine, argument_of(fact, 1)), ATOM_SYSTEM);
    }
}

static void undeclare_all_but(struct engine *engine, const struct word_map *named)
{
    for (size_t i = 0; i < tabled_count(engine); i++) {
        struct tabled_predicate *tabled = tabled_at(engine, i);
        if (tabled->declaration != NO_TERM && !(tabled->predicate->flags & PREDICATE_LIBRARY) &&
            !word_map_find(named, (uintptr_t)tabled))
            undeclare(engine, tabled);
    }
}

/*
 * '$install_tables': tables the predicates in '$table_declaration'/2, reading just the new facts if none has
 * gone.
 */
static enum status install_tables(struct engine *engine, term *arguments)
{
    (void)arguments;
    struct tabling *tabling = engine->tabling;
    if (tabling->evaluations.count > 0)
        return STATUS_FAILURE;
    const struct clause_set *facts = library_predicate(engine, "$table_declaration", 2)->clauses;
    bool only_grew = clause_set_only_grew(facts, &tabling->declarations_read);
    struct word_map named = {0};
    for (size_t i = only_grew ? tabling->declarations_read.members : 0; facts && i < facts->members.count;
         i++) {
        if (clause_is_erased(facts->members.items[i]))
            continue;
        term fact = clause_head(facts->members.items[i]);
        struct tabled_predicate *tabled =
            declare(engine, argument_of(fact, 0), argument_of(fact, 1), ATOM_USER);
        word_map_insert(engine, &named, (uintptr_t)tabled);
    }
    if (!only_grew)
        undeclare_all_but(engine, &named);
    tabling->declarations_read = clause_set_progress(facts);
    word_map_free(engine, &named);
    return STATUS_SUCCESS;
}

/* '$install_tables'(Declarations): the same from a list of Indicator-Declaration. */
static enum status install_listed_tables(struct engine *engine, term *arguments)
{
    if (engine->tabling->evaluations.count > 0)
        return STATUS_FAILURE;
    require_list(engine, arguments[0]);
    engine->tabling->declarations_read = (struct clause_progress){0};
    struct word_map named = {0};
    for (term list = arguments[0]; is_pair(list); list = argument_of(list, 1)) {
        term pair = argument_of(list, 0);
        if (!has_functor(pair, FUNCTOR(ATOM_MINUS, 2)))
            raise_type(engine, "pair", pair);
        word_map_insert(engine, &named,
                        (uintptr_t)declare(engine, argument_of(pair, 0), argument_of(pair, 1), ATOM_USER));
    }
    undeclare_all_but(engine, &named);
    word_map_free(engine, &named);
    return STATUS_SUCCESS;
}

struct visit {
    const struct dependency_node *node;
    size_t next_callee;
};

enum visit_state {
    UNVISITED,
    ON_PATH,
    ON_CYCLE, /* on the path too */
    FINISHED,
};

/* Every cycle has an edge back to a predicate on the path of a depth-first search. */
static term add_cycle_heads(struct engine *engine, struct word_map *states, struct predicate *start,
                            term heads)
{
    VECTOR(struct visit) path = {0};
    for (struct predicate *next = start; next || path.count > 0;) {
        uint64_t *state = next ? word_map_find(states, (uintptr_t)next) : NULL;
        if (state && *state == UNVISITED) {
            *state = ON_PATH;
            scratch_push(engine, &path, {dependency_trace(engine, next), 0});
        } else if (state && *state == ON_PATH) {
            *state = ON_CYCLE;
            heads = make_pair(engine, predicate_indicator(engine, next), heads);
        }
        next = NULL;
        struct visit *top = path.count > 0 ? vector_top(&path) : NULL;
        if (top && top->next_callee < top->node->callees.count)
            next = top->node->callees.items[top->next_callee++];
        else if (top)
            *word_map_find(states, (uintptr_t)vector_pop(&path).node->predicate) = FINISHED;
    }
    scratch_free(engine, path.items);
    return heads;
}

/*
 * '$cycle_heads'(Source, Indicators): tabling these breaks each cycle of calls among a source's predicates.
 */
static enum status cycle_heads(struct engine *engine, term *arguments)
{
    const predicate_vector *predicates = &engine->database->predicates;
    struct word_map states = {0};
    tables_refresh(engine);
    vector_each (predicate, predicates)
        if (!(*predicate)->wrapper && !((*predicate)->flags & PREDICATE_LIBRARY) &&
            predicate_has_clause_from(*predicate, arguments[0]))
            *word_map_insert(engine, &states, (uintptr_t)*predicate) = UNVISITED;
    arguments[1] = ATOM_NIL;
    for (size_t i = 0; i < predicates->count; i++)
        arguments[1] = add_cycle_heads(engine, &states, predicates->items[i], arguments[1]);
    word_map_free(engine, &states);
    return STATUS_SUCCESS;
}

static enum status is_defined(struct engine *engine, term *arguments)
{
    term module = ATOM_USER;
    term functor = require_qualified_indicator(engine, arguments[0], &module);
    return status_of(predicate_resolve(engine, functor, module) != NULL);
}

static enum status is_protected(struct engine *engine, term *arguments)
{
    const struct predicate *library =
        predicate_find(engine, require_indicator(engine, arguments[0]), ATOM_SYSTEM);
    return status_of(library && (library->flags & PREDICATE_PROTECTED));
}

const struct builtin declaration_builtins[] = {
    {"$install_tables", 0, install_tables, BUILTIN_IMPURE},
    {"$install_tables", 1, install_listed_tables, BUILTIN_IMPURE},
    {"$is_defined", 1, is_defined, BUILTIN_READS_PROGRAM | BUILTIN_TEST},
    {"$is_protected", 1, is_protected, BUILTIN_TEST},
    {"$cycle_heads", 2, cycle_heads, BUILTIN_IMPURE, .results = 1},
    {0},
};
