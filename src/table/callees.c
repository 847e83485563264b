/* Reads from a predicate's clauses which predicates it calls. */
#include "builtin/text_argument.h"
#include "chr/chr.h"
#include "compile/module.h"
#include "table/evaluation.h"
#include "term/error.h"

/* A goal that will be called with `extra` more arguments. */
struct pending_goal {
    term goal;
    size_t extra;
    term module;
    bool is_grammar;
};

struct reading {
    struct engine *engine;
    predicate_vector *callees; /* a lasting vector */
    struct word_map seen;
    VECTOR(struct pending_goal) pending;
    bool calls_unseen, calls_data, may_format_goal, has_qualified_goals, has_conditions;
};

static void add_callee(void *context, struct predicate *callee)
{
    struct reading *reading = context;
    uint64_t *seen = word_map_insert(reading->engine, &reading->seen, (uintptr_t)callee);
    if (!*seen)
        vector_push(reading->engine, reading->callees, callee);
    *seen = true;
}

static void add_goal(struct reading *reading, term goal, size_t extra, term module)
{
    scratch_push(reading->engine, &reading->pending, {goal, extra, module, false});
}

/* What fingerprints assume that a predicate does with an argument: see first_library.h. */
static enum meta_use shown_use(struct engine *engine, struct predicate *predicate, size_t argument)
{
    const struct first_entry *first = &dependency_node(engine, predicate)->first;
    return meta_use_of(first->is_listed ? &(struct predicate){.meta_uses = first->meta_uses} : predicate,
                       argument);
}

static bool takes_goals_from(struct engine *engine, struct predicate *predicate, size_t first)
{
    for (size_t i = first; predicate->meta_uses && i < functor_arity(predicate->functor); i++) {
        enum meta_use use = shown_use(engine, predicate, i);
        if (use != META_DATA && use != META_NAMES_PREDICATE)
            return true;
    }
    return false;
}

bool takes_goals(struct engine *engine, struct predicate *predicate)
{
    return takes_goals_from(engine, predicate, 0);
}

/* The directive ~@ calls an argument. */
static bool may_format_a_goal(const struct engine *engine, term goal, size_t arity)
{
    if (arity < 2 || arity > 3 || !is_atom_named(engine, name_of(goal), "format"))
        return false;
    term directives = arity - 2 < arity_of(goal) ? argument_of(goal, arity - 2) : ATOM_NIL;
    if (directives == ATOM_NIL || !(is_atom(directives) || is_string(directives)))
        return true;
    struct text text = holder_text(engine, directives);
    return memchr(text.bytes, '@', text.length) != NULL;
}

static void add_meta_arguments(struct reading *reading, struct predicate *callee, term goal, term module)
{
    for (size_t i = 0; i < arity_of(goal); i++) {
        enum meta_use use = shown_use(reading->engine, callee, i);
        term argument = argument_of(goal, i);
        while (use == META_QUANTIFIED && has_functor(argument, FUNCTOR(ATOM_CARET, 2)))
            argument = argument_of(argument, 1);
        size_t extra = use == META_GRAMMAR ? 2 : use < META_QUANTIFIED ? use - META_CALLED : 0;
        if (use != META_DATA)
            scratch_push(reading->engine, &reading->pending,
                         {argument, extra, module == ATOM_SYSTEM ? ATOM_USER : module, use == META_GRAMMAR});
    }
}

static void read_goal(struct reading *reading, struct pending_goal pending)
{
    struct engine *engine = reading->engine;
    term goal = strip_modules(engine, pending.goal, &pending.module);
    reading->calls_unseen |= is_variable(goal);
    reading->calls_data |= is_variable(goal);
    reading->has_qualified_goals |= goal != deref(pending.goal);
    if (!is_callable(goal) || arity_of(goal) + pending.extra > ARITY_MAX ||
        (pending.is_grammar && is_pair(goal)))
        return;
    if (is_control_construct(goal) && (pending.extra == 0 || pending.is_grammar)) {
        reading->has_conditions |=
            name_of(goal) == ATOM_ARROW || name_of(goal) == ATOM_SOFT_ARROW || name_of(goal) == ATOM_NOT;
        for (size_t i = arity_of(goal); i-- > 0;) {
            pending.goal = arguments_of(goal)[i];
            scratch_push(engine, &reading->pending, pending);
        }
        return;
    }
    if (pending.is_grammar && has_functor(goal, FUNCTOR(ATOM_CURLY, 1))) {
        add_goal(reading, arguments_of(goal)[0], 0, pending.module);
        return;
    }
    term functor = FUNCTOR(name_of(goal), arity_of(goal) + pending.extra);
    predicate_visit_candidates(engine, functor, pending.module, add_callee, reading);
    struct predicate *meant = predicate_resolve(engine, functor, pending.module);
    if (meant && meant->meta_uses)
        add_meta_arguments(reading, meant, goal, pending.module);
    reading->calls_data |=
        is_control_functor(functor) || (meant && takes_goals_from(engine, meant, arity_of(goal)));
    reading->may_format_goal |= may_format_a_goal(engine, goal, functor_arity(functor));
}

static void read_pending(struct reading *reading)
{
    while (reading->pending.count > 0) {
        poll_interrupt(reading->engine);
        read_goal(reading, vector_pop(&reading->pending));
    }
}

/* Says whether there were rules among them. */
static bool read_clauses(struct reading *reading, const struct predicate *predicate, size_t first)
{
    bool has_rules = false;
    reading->calls_unseen |= predicate->builtin && (predicate->builtin->flags & BUILTIN_READS_PROGRAM);
    for (size_t i = first; predicate->clauses && i < predicate->clauses->members.count; i++) {
        const struct clause *clause = predicate->clauses->members.items[i];
        if (!clause->is_rule || clause_is_erased(clause))
            continue;
        has_rules = true;
        add_goal(reading, clause_body(clause), 0, module_of_clauses(predicate));
        read_pending(reading);
    }
    return has_rules;
}

static void add_rule_goal(void *context, term goal)
{
    add_goal(context, goal, 0, ATOM_USER);
    read_pending(context);
}

/* All CHR rules count as one program, which is reached through the predicate that holds them. */
static void add_chr_program(struct reading *reading)
{
    add_callee(reading, chr_part(reading->engine, CHR_RULES));
}

static void add_hook(struct reading *reading, term option, size_t arity)
{
    if (is_compound(option))
        add_goal(reading, arguments_of(option)[0], arity, ATOM_USER);
}

static void read_declaration(struct reading *reading, const struct tabled_predicate *tabled)
{
    term modes = declared(tabled->declaration, DECLARED_MODES);
    for (size_t i = 0; i < tabled->arity; i++, modes = argument_of(modes, 1))
        add_hook(reading, argument_of(modes, 0), tabled->kinds[i] == ARGUMENT_PO ? 2 : 3);
    add_hook(reading, declared(tabled->declaration, DECLARED_PROJECTION), 1);
    add_hook(reading, declared(tabled->declaration, DECLARED_CANONICAL_FORM), 2);
    add_hook(reading, declared(tabled->declaration, DECLARED_COMPACTION), 3);
    add_hook(reading, declared(tabled->declaration, DECLARED_CALL_ABSTRACTION), 3);
    read_pending(reading);
    /* The machine and the tables run these without a goal in any clause. */
    add_callee(reading, library_predicate(reading->engine, "$attr_unify_hook", 3));
    add_callee(reading, library_predicate(reading->engine, "$attribute_goals", 4));
    if (tabled->flags & TABLED_CHR)
        add_chr_program(reading);
}

static void reading_close(struct reading *reading)
{
    word_map_free(reading->engine, &reading->seen);
    scratch_free(reading->engine, reading->pending.items);
}

bool callees_list(struct engine *engine, const struct predicate *predicate, predicate_vector *callees)
{
    struct reading reading = {engine, callees};
    callees->count = 0;
    read_clauses(&reading, predicate, 0);
    reading_close(&reading);
    return reading.calls_data;
}

/*
 * The library never changes, so a library predicate's node lists just the hooks and the tables that it leads
 * to.
 */
static void read_library(struct engine *engine, struct dependency_node *node)
{
    struct reading reading = {engine, &node->callees};
    node->callees.count = 0;
    add_callee(&reading, node->predicate);
    for (size_t i = 0; i < node->callees.count; i++)
        if (module_of_clauses(node->callees.items[i]) == ATOM_SYSTEM)
            read_clauses(&reading, node->callees.items[i], 0);
    size_t kept = 0;
    vector_each (callee, &node->callees)
        if (!is_fixed(*callee) && ((*callee)->flags & PREDICATE_LIBRARY))
            node->callees.items[kept++] = *callee;
    node->callees.count = kept;
    node->calls_unseen = node->first.is_listed ? node->first.calls_unseen : reading.calls_unseen;
    word_map_free(engine, &reading.seen);
    reading.seen = (struct word_map){0};
    first_entry_visit(engine, &node->first, add_callee, &reading);
    reading_close(&reading);
}

void callees_read(struct engine *engine, struct dependency_node *node)
{
    struct predicate *predicate = node->predicate;
    if (module_of_clauses(predicate) == ATOM_SYSTEM) {
        read_library(engine, node);
        return;
    }
    const struct clause_set *set = predicate->clauses;
    bool lost_only_facts = set && set->serial == node->read.serial && !node->has_rules;
    bool has_only_clauses =
        !predicate->wrapper && !node->was_wrapped && predicate != chr_part(engine, CHR_RULES);
    bool goes_on = has_only_clauses && (lost_only_facts || (set && clause_set_only_grew(set, &node->read)));
    size_t first = goes_on || lost_only_facts ? node->read.members : 0;
    struct reading reading = {engine,
                              &node->callees,
                              .calls_unseen = goes_on && node->calls_unseen,
                              .calls_data = goes_on && node->calls_data,
                              .may_format_goal = goes_on && node->may_format_goal,
                              .has_qualified_goals = goes_on && node->has_qualified_goals,
                              .has_conditions = goes_on && node->has_conditions};
    node->read = (struct clause_progress){0};
    if (!goes_on)
        node->callees.count = 0;
    vector_each (callee, &node->callees)
        *word_map_insert(engine, &reading.seen, (uintptr_t)*callee) = true;
    node->has_rules = read_clauses(&reading, predicate, first) || (goes_on && node->has_rules);
    if (tabled_of(predicate))
        read_declaration(&reading, node->tabled);
    else if (chr_is_constraint(engine, predicate))
        add_chr_program(&reading);
    if (predicate == chr_part(engine, CHR_RULES)) {
        for (enum chr_part part = 0; part < CHR_PART_COUNT; part++)
            add_callee(&reading, chr_part(engine, part));
        chr_visit_goals(engine, add_rule_goal, &reading);
    }
    node->was_wrapped = predicate->wrapper != NULL;
    node->calls_unseen = reading.calls_unseen;
    node->calls_data = reading.calls_data;
    node->may_format_goal = reading.may_format_goal;
    node->has_conditions = reading.has_conditions;
    node->has_qualified_goals = reading.has_qualified_goals;
    node->read = clause_set_progress(set);
    reading_close(&reading);
}
