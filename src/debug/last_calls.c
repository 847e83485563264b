/*
 * A clause's frame is gone once it has made its last call. But if a goal has called p, and the next frame is
 * of q, then p has led to q by last calls alone. Where only one last goal of p can do that, it is the one.
 */
#include "chr/rule.h"
#include "compile/goal_map.h"
#include "debug/backtrace.h"

/* The search gives up after looking at so many clauses. */
#define CLAUSES_MAX 4096

struct search {
    struct engine *engine;
    const struct predicate *target;
    struct word_map passed; /* the predicates that are known to be on the way, and cannot be its next step */
    size_t clauses_seen;
};

static const struct predicate *callee_of(struct engine *engine, term goal, term module)
{
    goal = strip_modules(engine, goal, &module);
    return is_callable(goal) ? predicate_resolve(engine, functor_of(goal), module) : NULL;
}

const struct predicate *frame_callee(struct engine *engine, const struct call_frame *frame)
{
    if (!frame->goal)
        return NULL;
    /* A goal's own qualifier is not in its cell, so a name that two modules define could mislead. */
    term goal = deref(*frame->goal);
    const struct predicate *callee = callee_of(engine, goal, module_of_clauses(frame->predicate));
    bool is_ambiguous = false;
    for (const struct predicate *other = predicates_elsewhere(engine, name_of(goal)); other;
         other = other->next_elsewhere)
        is_ambiguous |= other != callee && other->functor == functor_of(goal) && predicate_is_defined(other);
    return is_ambiguous ? NULL : callee;
}

static void add_last_goals(struct engine *engine, backtrace *goals, const struct predicate *predicate,
                           const struct clause *clause)
{
    size_t base = engine->work.count;
    vector_push(engine, &engine->work,
                (term)&arguments_of(clause->cells[0])[clause->is_rule ? 1 : RULE_BODY]);
    while (engine->work.count > base) {
        const term *cell = cells_of(vector_pop(&engine->work));
        term goal = deref(*cell);
        if (!is_control_construct(goal))
            scratch_push(engine, goals, {predicate, clause, cell});
        else if (arity_of(goal) == 2)
            vector_push(engine, &engine->work, (term)&arguments_of(goal)[1]);
        if (has_functor(goal, FUNCTOR(ATOM_SEMICOLON, 2)) || has_functor(goal, FUNCTOR(ATOM_BAR, 2)))
            vector_push(engine, &engine->work, (term)&arguments_of(goal)[0]);
    }
}

static backtrace last_goals_of(struct search *search, const struct predicate *predicate)
{
    backtrace goals = {0};
    const struct constraint *constraint = constraint_of(search->engine, predicate);
    for (size_t i = 0; constraint && i < constraint->rules.count && search->clauses_seen++ < CLAUSES_MAX; i++)
        add_last_goals(search->engine, &goals, predicate, constraint->rules.items[i].clause);
    for (size_t i = 0; predicate->clauses && i < predicate->clauses->members.count; i++) {
        const struct clause *clause = predicate->clauses->members.items[i];
        if (clause->is_rule && !clause_is_erased(clause) && search->clauses_seen++ < CLAUSES_MAX)
            add_last_goals(search->engine, &goals, predicate, clause);
    }
    return goals;
}

/* The library's meta-predicates may lead anywhere. */
static bool hides_its_calls(const struct predicate *predicate)
{
    return (predicate->flags & PREDICATE_LIBRARY) &&
           (predicate->meta_uses != 0 || (predicate->builtin && predicate->builtin->control));
}

static bool may_lead_to_target(struct search *search, const struct predicate *first)
{
    struct engine *engine = search->engine;
    struct word_map seen = {0};
    VECTOR(const struct predicate *) pending = {0};
    scratch_push(engine, &pending, first);
    while (pending.count > 0) {
        const struct predicate *predicate = vector_pop(&pending);
        if (!predicate || word_map_find(&search->passed, (uintptr_t)predicate) ||
            (*word_map_insert(engine, &seen, (uintptr_t)predicate))++ > 0)
            continue;
        if (predicate == search->target || hides_its_calls(predicate) || search->clauses_seen >= CLAUSES_MAX)
            return true;
        /* A tabled predicate cannot be on the way: its call would have left a frame on the stack. */
        if ((predicate->flags & PREDICATE_LIBRARY) || tabled_of(predicate))
            continue;
        backtrace goals = last_goals_of(search, predicate);
        vector_each (goal, &goals)
            scratch_push(engine, &pending, frame_callee(engine, goal));
    }
    return false;
}

/* The last call by which a predicate led to the target. The frame has no goal unless just one can have. */
static struct call_frame find_last_call(struct search *search, const struct predicate *predicate)
{
    struct call_frame found = {predicate};
    size_t count = 0;
    if (predicate != search->target)
        word_map_insert(search->engine, &search->passed, (uintptr_t)predicate);
    backtrace goals = last_goals_of(search, predicate);
    vector_each (goal, &goals)
        if (count < 2 && may_lead_to_target(search, frame_callee(search->engine, goal)) && count++ == 0)
            found = *goal;
    return count == 1 && search->clauses_seen < CLAUSES_MAX ? found : (struct call_frame){predicate};
}

void add_last_calls(struct engine *engine, backtrace *frames, const struct predicate *callee)
{
    if (frames->count == 0)
        return;
    struct search search = {engine, vector_top(frames)->predicate};
    backtrace outermost_first = {0};
    while (callee && !(callee->flags & PREDICATE_LIBRARY)) {
        scratch_push(engine, &outermost_first, find_last_call(&search, callee));
        callee = frame_callee(engine, vector_top(&outermost_first));
        if (callee == search.target)
            break;
    }
    while (outermost_first.count > 0)
        scratch_push(engine, frames, vector_pop(&outermost_first));
}

void add_last_calls_of_goal(struct engine *engine, backtrace *frames, term goal)
{
    if (frames->count == 0)
        return;
    struct search search = {engine, vector_top(frames)->predicate};
    const struct predicate *found = NULL;
    goal_cells goals = body_goals(engine, &goal);
    vector_each (cell, &goals) {
        const struct predicate *callee = callee_of(engine, **cell, ATOM_USER);
        if (callee == found || !may_lead_to_target(&search, callee))
            continue;
        if (found)
            return;
        found = callee;
    }
    if (found != search.target)
        add_last_calls(engine, frames, found);
}
