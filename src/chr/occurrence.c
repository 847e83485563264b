/*
 * An occurrence is a nest of loops, one for each partner. For the first head of
 * `p(X), q(X, Y) ==> Y > 0 | r(Y)`, its actions are:
 *
 *             find the first q with key X and load its Y, or go on to the next occurrence
 *     found:  unless Y > 0, and the rule has not fired on these two, go to again
 *             store p if it has no suspension, note the firing, and exit to a routine that calls r(Y)
 *             return if p has been removed
 *     again:  find another q with key X and go to found, or go on to the next occurrence
 *
 * A rule that removes the active constraint ends with its body, which is therefore a last call.
 */
#include "chr/occurrence.h"

#include "chr/goals.h"
#include "chr/guard.h"
#include "chr/history.h"
#include "chr/testing.h"
#include "term/bits.h"

#define LOADS_MAX 64

struct loop {
    struct partner partner;
    struct action *first;        /* looks for the first partner */
    size_t cursor;               /* its register; the next one holds the partner's suspension */
    struct action *again;        /* looks for the next partner */
    const struct action *resume; /* the same, for an inner loop that has run out */
};

struct occurrence {
    struct engine *engine;
    const struct rule *rule;
    const struct head *active;
    const struct action *next;
    struct assembly assembly;
    struct loop *loops;
    size_t loop_count;
    uint64_t tried_early; /* a bit for each test of the guard */
};

/* The register of a head's suspension. */
static size_t register_of(const struct occurrence *occurrence, const struct head *head)
{
    for (size_t i = 0; i < occurrence->loop_count; i++)
        if (occurrence->loops[i].partner.head == head)
            return occurrence->loops[i].cursor + 1;
    return arity_of(occurrence->active->goal);
}

static term suspension_variable(const struct occurrence *occurrence, const struct head *head)
{
    return occurrence->assembly.environment.items[register_of(occurrence, head)];
}

static struct operand suspension_of(struct occurrence *occurrence, const struct head *head)
{
    return assembly_operand(&occurrence->assembly, suspension_variable(occurrence, head), false);
}

/*
 * Where to go when a match fails inside `depth` loops: to the innermost loop's next partner or, if depth is
 * 0, to the next occurrence.
 */
static const struct action *advance(const struct occurrence *occurrence, size_t depth)
{
    return depth == 0 ? occurrence->next : occurrence->loops[depth - 1].again;
}

static void match_active(struct occurrence *occurrence)
{
    struct assembly *assembly = &occurrence->assembly;
    term goal = occurrence->active->goal;
    for (size_t i = 0; i <= arity_of(goal); i++) {
        bool is_parameter = i < arity_of(goal) && assembly_is_new(assembly, argument_of(goal, i));
        assembly_define(assembly, is_parameter ? argument_of(goal, i) : make_variable(occurrence->engine));
    }
    for (size_t i = 0; i < arity_of(goal); i++) {
        term parameter = assembly->environment.items[i];
        if (parameter != argument_of(goal, i))
            assembly_match(assembly, assembly_operand(assembly, parameter, false), argument_of(goal, i),
                           occurrence->next);
    }
}

/*
 * Adds the guard's tests whose variables have values by now, to reject partners early. Each is made again
 * with the rest of the guard, since a body that runs in between may bind its variables.
 */
static void add_early_tests(struct occurrence *occurrence, size_t depth)
{
    const term_vector *tests = &occurrence->rule->guard.tests;
    for (size_t i = 0; i < tests->count; i++)
        if (variables_cover(occurrence->engine, &occurrence->assembly.cells, tests->items[i]) &&
            bit_claim(&occurrence->tried_early, i))
            add_early_test(&occurrence->assembly, tests->items[i], advance(occurrence, depth));
}

/* Nested loops may run long without a body, so the outer ones let the machine handle its events. */
static const struct action *resumption(struct engine *engine, const struct loop *loop)
{
    struct action *poll = action_create(engine, run_poll, 0, NULL);
    poll->next = loop->again;
    poll->otherwise = exit_create(engine, entrance_to(engine, loop->cursor + 1, loop->again));
    return poll;
}

/* The search itself loads the arguments that are new variables, if something needs them. */
static uint64_t define_loads(struct occurrence *occurrence, term goal)
{
    uint64_t loads = 0;
    for (size_t i = 0; i < arity_of(goal) && i < LOADS_MAX; i++) {
        term argument = argument_of(goal, i);
        if (assembly_is_new(&occurrence->assembly, argument) && rule_shares(occurrence->rule, argument)) {
            assembly_define(&occurrence->assembly, argument);
            loads |= (uint64_t)1 << i;
        }
    }
    return loads;
}

/* Where to go if the store has no such constraint: past the next occurrences that first search for it. */
static const struct action *past_searches_for(const struct constraint *constraint, const struct action *next)
{
    const struct action *search = next->first_search;
    return search && search->search.group == constraint->number ? search->search.if_empty : next;
}

static void open_loop(struct occurrence *occurrence, size_t depth)
{
    struct engine *engine = occurrence->engine;
    struct assembly *assembly = &occurrence->assembly;
    struct loop *loop = &occurrence->loops[depth];
    const struct head *head = loop->partner.head;
    struct operand operands[1 + KEYS_MAX] = {suspension_of(occurrence, occurrence->active)};
    size_t count = 0;
    for_each_key (keys, loop->partner.keys)
        operands[++count] = assembly_operand(assembly, key_value(keys, arguments_of(head->goal)), true);
    loop->cursor = assembly->environment.count;
    term *cursor = assembly_define(assembly, make_variable(engine));
    assembly_define(assembly, make_variable(engine));

    struct action *first = loop->first =
        action_create(engine, first_search_action(count), 1 + count, operands);
    loop->again = action_create(engine, next_search_action(count), 1 + count, operands);
    assembly_add(assembly, first, depth == 0 ? occurrence->next : occurrence->loops[depth - 1].resume);
    scratch_push(engine, &assembly->loose_ends, &loop->again->next);
    loop->again->otherwise = first->otherwise;
    loop->again->result = first->result = cursor;
    first->search.group = head->constraint->number;
    first->search.keys = loop->partner.keys;
    first->search.loads = define_loads(occurrence, head->goal);
    first->search.again = loop->again;
    first->search.if_empty = past_searches_for(head->constraint, first->otherwise);
    loop->again->search = first->search;
    if (depth + 1 < occurrence->loop_count)
        loop->resume = resumption(engine, loop);
}

static bool is_seen_by_search(const struct loop *loop, size_t position)
{
    for_each_key (keys, loop->partner.keys)
        if (key_position(keys) == position && key_part(keys) == 0)
            return true;
    return position < LOADS_MAX && (loop->again->search.loads >> position) & 1;
}

/* The search has compared the keys, and has passed over the active constraint. */
static void match_partner(struct occurrence *occurrence, const struct loop *loop)
{
    struct assembly *assembly = &occurrence->assembly;
    const struct head *head = loop->partner.head;
    struct operand suspension = suspension_of(occurrence, head);
    for (const struct loop *outer = occurrence->loops; outer < loop; outer++)
        if (outer->partner.head->constraint == head->constraint)
            add_action(assembly, run_is_another, loop->again, suspension,
                       suspension_of(occurrence, outer->partner.head));
    for (size_t i = 0; i < arity_of(head->goal); i++) {
        term pattern = argument_of(head->goal, i);
        if (!is_seen_by_search(loop, i) && (!is_variable(pattern) || rule_shares(occurrence->rule, pattern)))
            assembly_match_argument(assembly, suspension, SUSPENSION_ARGUMENTS + i, pattern, loop->again);
    }
}

/* Adds an action whose operands are the firing: see history.h. */
static void add_on_firing(struct occurrence *occurrence, action_function *run)
{
    const struct rule *rule = occurrence->rule;
    size_t count = FIRING_HEADS + rule->heads.count;
    struct operand *operands = scratch_allocate(occurrence->engine, count * sizeof *operands);
    operands[FIRING_ACTIVE] = suspension_of(occurrence, occurrence->active);
    operands[FIRING_RULE] = constant_operand(rule_code(rule->source.identity, !rule_may_be_missed(rule)));
    for (size_t i = 0; i < rule->heads.count; i++)
        operands[FIRING_HEADS + i] = suspension_of(occurrence, &rule->heads.items[i]);
    assembly_add(&occurrence->assembly, action_create(occurrence->engine, run, count, operands),
                 advance(occurrence, occurrence->loop_count));
}

static term tracing(const struct occurrence *occurrence)
{
    struct engine *engine = occurrence->engine;
    const struct rule *rule = occurrence->rule;
    term removed = ATOM_NIL;
    term kept = ATOM_NIL;
    for (size_t i = rule->heads.count; i-- > 0;) {
        term *side = rule->heads.items[i].is_removed ? &removed : &kept;
        *side = make_pair(engine, suspension_variable(occurrence, &rule->heads.items[i]), *side);
    }
    return library_goal(engine, "chr_trace_rule", rule->name, make_small((int64_t)rule->source.number),
                        removed, kept);
}

/* Has the machine run the guard's goals that are not tests, and then announce the firing to a trace. */
static void add_rest_of_guard(struct occurrence *occurrence)
{
    struct engine *engine = occurrence->engine;
    struct assembly *assembly = &occurrence->assembly;
    const struct guard *guard = &occurrence->rule->guard;
    if (guard->rest == ATOM_TRUE && !engine->chr->tracers)
        return;
    const struct head *active = occurrence->active;
    term goal = make_goal(engine, name_of(active->goal), arity_of(active->goal), assembly->environment.items);
    term rest = guard_rest(engine, guard, suspension_variable(occurrence, active),
                           qualify_if_named(engine, active->constraint->predicate->module, goal));
    struct predicate *routine = routine_create(engine, assembly->environment.count);
    assembly_go_to(assembly, exit_create(engine, routine));
    assembly_define_all(assembly, guard->rest);
    assembly_decide(assembly, routine, rest, engine->chr->tracers ? tracing(occurrence) : ATOM_TRUE,
                    advance(occurrence, occurrence->loop_count));
}

static void add_body(struct occurrence *occurrence, term afterwards)
{
    struct engine *engine = occurrence->engine;
    struct assembly *assembly = &occurrence->assembly;
    term goal = both(engine, occurrence->rule->body, afterwards);
    struct predicate *routine =
        goal == ATOM_TRUE ? NULL : routine_create(engine, assembly->environment.count);
    if (routine)
        routine_define(engine, routine, assembly->environment.items, goal);
    assembly_go_to(assembly, exit_create(engine, routine));
}

/* After a body, the search goes on in the outermost loop whose partner has gone. */
static void add_body_and_go_on(struct occurrence *occurrence)
{
    struct engine *engine = occurrence->engine;
    struct assembly *assembly = &occurrence->assembly;
    size_t depth = 0;
    while (depth < occurrence->loop_count && !occurrence->loops[depth++].partner.head->is_removed)
        continue;
    if (occurrence->rule->body != ATOM_TRUE) {
        size_t needed = 1 + (depth == 0 ? register_of(occurrence, occurrence->active)
                                        : occurrence->loops[depth - 1].cursor);
        const struct action **link;
        add_body(occurrence,
                 routine_call(engine, entrance_create(engine, needed, &link), assembly->environment.items));
        scratch_push(engine, &assembly->loose_ends, link);
        add_action(assembly, run_is_alive, exit_create(engine, NULL),
                   suspension_of(occurrence, occurrence->active));
        for (const struct loop *loop = occurrence->loops; loop + 1 < occurrence->loops + depth; loop++)
            add_action(assembly, run_is_alive, loop->again, suspension_of(occurrence, loop->partner.head));
    }
    assembly_go_to(assembly, advance(occurrence, depth));
}

/* The active constraint is stored only when a body could notice that it is missing. */
static void add_commit(struct occurrence *occurrence)
{
    struct assembly *assembly = &occurrence->assembly;
    const struct rule *rule = occurrence->rule;
    vector_each (head, &rule->heads)
        if (head->is_removed)
            add_action(assembly, run_remove, NULL, suspension_of(occurrence, head));
    if (occurrence->active->is_removed) {
        add_body(occurrence, ATOM_TRUE);
        return;
    }
    if (rule->body != ATOM_TRUE || rule_is_propagation(rule))
        assembly_add(assembly, storing_action(occurrence->engine, occurrence->active->constraint), NULL);
    if (rule_is_propagation(rule))
        add_on_firing(occurrence, run_note_firing);
    add_body_and_go_on(occurrence);
}

const struct action *occurrence_compile(struct engine *engine, const struct rule *rule,
                                        const struct head *active, const struct action *next)
{
    const struct partner *partners = rule_plan_join(engine, rule, active);
    struct occurrence occurrence = {engine, rule,           active,
                                    next,   {engine, rule}, .loop_count = rule->heads.count - 1};
    occurrence.loops = scratch_allocate_zeroed(engine, rule->heads.count * sizeof *occurrence.loops);
    const struct action *start = NULL;
    scratch_push(engine, &occurrence.assembly.loose_ends, &start);

    match_active(&occurrence);
    for (size_t depth = 0; depth < occurrence.loop_count; depth++) {
        occurrence.loops[depth].partner = partners[depth];
        add_early_tests(&occurrence, depth);
        open_loop(&occurrence, depth);
        match_partner(&occurrence, &occurrence.loops[depth]);
    }
    add_guard_tests(&occurrence.assembly, advance(&occurrence, occurrence.loop_count));
    if (rule_is_propagation(rule))
        add_on_firing(&occurrence, run_is_novel);
    if (rule_may_be_missed(rule))
        add_on_firing(&occurrence, run_was_not_missed);
    add_rest_of_guard(&occurrence);
    add_commit(&occurrence);
    if (occurrence.loop_count > 0)
        occurrence.assembly.first_added->first_search = occurrence.loops[0].first;
    return start;
}
