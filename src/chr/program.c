#include "chr/program.h"

#include <stdio.h>

#include "chr/assembly.h"
#include "compile/compiler.h"
#include "term/require.h"
#include "term/walk.h"
#include "vm/machine.h"

struct constraint *constraint_of(const struct engine *engine, const struct predicate *predicate)
{
    const uint64_t *number = predicate ? word_map_find(&engine->chr->numbers, (uintptr_t)predicate) : NULL;
    struct constraint *constraint = number && *number ? constraint_numbered(engine, *number - 1) : NULL;
    return constraint && constraint->declaration ? constraint : NULL;
}

struct constraint *constraint_called(const struct engine *engine, term *goal)
{
    term module = ATOM_USER;
    *goal = strip_modules(engine, *goal, &module);
    return is_callable(*goal) ? constraint_of(engine, predicate_resolve(engine, functor_of(*goal), module))
                              : NULL;
}

static struct constraint *constraint_ensure(struct engine *engine, term functor, term module)
{
    struct chr *chr = engine->chr;
    struct predicate *predicate = predicate_ensure(engine, functor, module);
    uint64_t *number = word_map_insert(engine, &chr->numbers, (uintptr_t)predicate);
    if (*number != 0)
        return constraint_numbered(engine, *number - 1);
    if (chr->constraints.count == CONSTRAINT_COUNT_MAX)
        raise_representation(engine, "max_chr_constraints");
    vector_reserve(engine, &chr->constraints, 1);
    struct constraint *constraint =
        memory_allocate_zeroed(engine, sizeof *constraint + functor_arity(functor) * sizeof(bool));
    constraint->functor = functor;
    constraint->number = chr->constraints.count;
    constraint->predicate = predicate;
    constraint->compiled_at = NOT_COMPILED;
    native_assemble(engine, constraint->entry, constraint_enter, constraint);
    vector_push(engine, &chr->constraints, constraint);
    *number = chr->constraints.count;
    return constraint;
}

term constraint_argument(const struct constraint *constraint, size_t position)
{
    term arguments =
        constraint->declaration ? argument_of(clause_head(constraint->declaration), 2) : ATOM_NIL;
    for (; position > 0 && is_pair(arguments); position--)
        arguments = argument_of(arguments, 1);
    return is_pair(arguments) ? argument_of(arguments, 0) : ATOM_NIL;
}

static void note_declarations(struct engine *engine)
{
    size_t rank = 0;
    each_live_clause (clause, chr_part(engine, CHR_CONSTRAINTS)->clauses) {
        term fact = clause_head(clause);
        term module = ATOM_USER;
        term name = require_atom(engine, strip_owner(engine, argument_of(fact, 0), &module));
        struct constraint *constraint =
            constraint_ensure(engine, FUNCTOR(name, require_size(engine, argument_of(fact, 1))), module);
        if (!constraint->declaration) {
            constraint->declaration = clause;
            constraint->rank = rank++;
        }
    }
    vector_each (item, &engine->chr->constraints) {
        struct constraint *constraint = *item;
        if ((constraint->predicate->wrapper == constraint->entry) != (constraint->declaration != NULL))
            predicate_wrap(engine, constraint->predicate, constraint->declaration ? constraint->entry : NULL);
    }
}

/*
 * A hash of a rule's text. `seen` counts equal hashes, so that two rules that read alike get different
 * identities, and both fire.
 */
static uint64_t identify(struct engine *engine, const struct clause *rule, struct word_map *seen)
{
    term *heap_top = engine->heap_top;
    term copy = clause_instantiate(engine, rule);
    term_vector variables = {0};
    term_variables(engine, copy, &variables);
    for (size_t i = 0; i < variables.count; i++)
        *cells_of(variables.items[i]) = make_term(engine, ATOM_NUMBERED, make_small((int64_t)i));
    uint64_t hash;
    term_hash(engine, copy, 2 * rule->size, &hash);
    scratch_free(engine, variables.items);
    engine->heap_top = heap_top;
    return hash_mix(hash, (*word_map_insert(engine, seen, hash | 1))++);
}

/* A rule with an undeclared head is left out: the declaration may be still to come. */
static void note_rules(struct engine *engine)
{
    size_t number = 0;
    head_vector heads = {0};
    struct word_map seen = {0};
    each_live_clause (clause, chr_part(engine, CHR_RULES)->clauses) {
        heads.count = 0;
        number++;
        if (!rule_read_heads(engine, clause_head(clause), &heads))
            continue;
        uint64_t identity = heads.items[0].is_removed ? 0 : identify(engine, clause, &seen);
        vector_each (head, &heads) {
            struct constraint *constraint = head->constraint;
            if (constraint->rules.count == 0 || vector_top(&constraint->rules)->number != number)
                vector_push(engine, &constraint->rules, {clause, number, identity});
        }
    }
    scratch_free(engine, heads.items);
    word_map_free(engine, &seen);
}

void chr_visit_goals(struct engine *engine, void (*visit)(void *context, term goal), void *context)
{
    each_live_clause (clause, chr_part(engine, CHR_RULES)->clauses) {
        visit(context, argument_of(clause_head(clause), RULE_GUARD));
        visit(context, argument_of(clause_head(clause), RULE_BODY));
        for (size_t side = RULE_REMOVED; side <= RULE_KEPT; side++)
            for (term list = argument_of(clause_head(clause), side); is_pair(list);
                 list = argument_of(list, 1))
                if (has_functor(rule_head_goal(list), FUNCTOR(ATOM_COLON, 2)))
                    visit(context, rule_head_goal(list));
    }
}

bool program_checks_types(struct engine *engine)
{
    bool checks = true;
    each_live_clause (clause, chr_part(engine, CHR_OPTIONS)->clauses) {
        term name = argument_of(clause_head(clause), 0);
        term value = argument_of(clause_head(clause), 1);
        if (is_atom_named(engine, name, "debug"))
            checks = is_atom_named(engine, value, "on");
        else if (is_atom_named(engine, name, "optimize") && is_atom_named(engine, value, "full"))
            checks = false;
    }
    return checks;
}

static struct part_version version_of(const struct predicate *part)
{
    const struct clause_set *set = part->clauses;
    if (!set || set->live == 0)
        return (struct part_version){0, 0};
    return (struct part_version){set->live, (*vector_top(&set->members))->order};
}

static void forget_code(struct engine *engine)
{
    vector_each (constraint, &engine->chr->constraints)
        (*constraint)->compiled_at = NOT_COMPILED;
}

bool program_refresh(struct engine *engine)
{
    struct chr *chr = engine->chr;
    struct part_version versions[CHR_PART_COUNT];
    for (size_t part = 0; part < CHR_PART_COUNT; part++)
        versions[part] = version_of(chr->parts[part]);
    if (memcmp(versions, chr->versions, sizeof versions) == 0)
        return false;
    /* Spoil the noted version first, so that if this raises, the next call refreshes again. */
    chr->versions[0].live = SIZE_MAX;
    chr->generation++;
    forget_code(engine);
    vector_each (constraint, &chr->constraints) {
        (*constraint)->declaration = NULL;
        (*constraint)->rules.count = 0;
    }
    note_declarations(engine);
    note_rules(engine);
    memcpy(chr->versions, versions, sizeof versions);
    return true;
}

struct predicate *routine_create(struct engine *engine, size_t arity)
{
    char name[32];
    snprintf(name, sizeof name, "chr routine %zu", engine->chr->routines.count);
    struct predicate *routine = library_predicate(engine, name, arity);
    routine->flags |= PREDICATE_DEFINED | PREDICATE_PRIVATE;
    vector_push(engine, &engine->chr->routines, routine);
    return routine;
}

term routine_call(struct engine *engine, const struct predicate *routine, const term *arguments)
{
    term goal = make_goal(engine, functor_name(routine->functor), functor_arity(routine->functor), arguments);
    return in_library(engine, goal);
}

void routine_define(struct engine *engine, struct predicate *routine, const term *parameters, term body)
{
    term *heap_top = engine->heap_top;
    size_t arity = functor_arity(routine->functor);
    term head = make_compound(engine, ATOM_TUPLE, arity, parameters);
    term copy = term_copy(engine, make_pair(engine, head, body), COPY_PLAIN);
    routine->selection_code = compile_body(engine, arguments_of(argument_of(copy, 0)), arity,
                                           argument_of(copy, 1), ATOM_USER, NULL);
    predicate_select_with(routine, routine->selection_code->words);
    engine->heap_top = heap_top;
}

/* Discards the code of all routines and actions. The routines' names can then be used again. */
static void retire_routines(struct engine *engine)
{
    predicate_vector *routines = &engine->chr->routines;
    for (; routines->count > 0; routines->count--) {
        struct predicate *routine = *vector_top(routines);
        code_retire(engine, routine->selection_code);
        routine->selection_code = NULL;
        predicate_select_with(routine, engine->database->fail);
    }
    actions_free(engine);
}

/* Whether no other query is open. One that is may be in the middle of a rule, and still need its routines. */
static bool is_only_query(struct engine *engine)
{
    const struct choice *outer = machine_of(engine)->query->previous;
    return !outer || !outer->previous;
}

static enum status refresh(struct engine *engine, term *arguments)
{
    (void)arguments;
    if (program_refresh(engine) && is_only_query(engine))
        retire_routines(engine);
    return STATUS_SUCCESS;
}

static enum status check_body(struct engine *engine, term *arguments)
{
    require_body(engine, arguments[0]);
    return STATUS_SUCCESS;
}

static enum status is_declared(struct engine *engine, term *arguments)
{
    return status_of(constraint_called(engine, &(term){arguments[0]}) != NULL);
}

static enum status check_name(struct engine *engine, term *arguments)
{
    term functor = require_indicator(engine, arguments[0]);
    const struct predicate *library = predicate_find(engine, functor, ATOM_SYSTEM);
    if (functor_arity(functor) > CONSTRAINT_ARITY_MAX)
        raise_representation(engine, "max_constraint_arity");
    if (library && (library->flags & PREDICATE_PROTECTED))
        raise_permission(engine, "modify", "static_procedure", arguments[0]);
    return STATUS_SUCCESS;
}

static enum status has_clauses(struct engine *engine, term *arguments)
{
    term module = ATOM_USER;
    term functor = require_qualified_indicator(engine, arguments[0], &module);
    const struct predicate *predicate = predicate_find(engine, functor, module);
    return status_of(predicate && predicate->clauses && predicate->clauses->live > 0);
}

void chr_set_tracer(struct engine *engine, enum chr_tracer tracer, bool is_on)
{
    unsigned tracers = is_on ? engine->chr->tracers | tracer : engine->chr->tracers & ~tracer;
    if (!tracers != !engine->chr->tracers)
        forget_code(engine);
    engine->chr->tracers = (uint8_t)tracers;
}

void chr_report_firings(struct engine *engine, bool is_on)
{
    if (engine->chr->reports_firings == is_on)
        return;
    engine->chr->reports_firings = is_on;
    forget_code(engine);
}

static enum status set_tracing(struct engine *engine, term *arguments)
{
    chr_set_tracer(engine, CHR_TRACER_OWN, arguments[0] == ATOM_TRUE);
    return STATUS_SUCCESS;
}

const struct builtin chr_program_builtins[] = {
    {"chr_refresh", 0, refresh, BUILTIN_IMPURE},
    {"chr_check_body", 1, check_body},
    {"chr_check_name", 1, check_name},
    {"chr_has_clauses", 1, has_clauses, BUILTIN_TEST | BUILTIN_READS_PROGRAM},
    {"$chr_is_constraint", 1, is_declared, BUILTIN_TEST | BUILTIN_READS_PROGRAM},
    {"chr_set_tracing", 1, set_tracing, BUILTIN_IMPURE},
    {0},
};
