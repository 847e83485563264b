/* Turns a clause's control constructs into steps with labels. What is still to do waits on a stack. */
#include "compile/module.h"
#include "compile/shortcut.h"
#include "term/error.h"
#include "term/walk.h"

/* A condition of more steps than this gets a choice point, even if it is only tests. */
#define INLINE_CONDITION_MAX 256

struct context {
    term cut; /* the mark that ! goes back to */
    bool is_last;
    term module;
    bool is_fallback; /* this is the general case of a shortcut (see shortcut.h), so try no shortcut again */
};

/* A goal to flatten or, if that is NO_TERM, a step to add. */
struct task {
    term goal;
    struct context context;
    struct step step;
};

struct flattener {
    struct engine *engine;
    struct clause_steps *clause;
    VECTOR(struct task) tasks;
    VECTOR(size_t) calls_at_fork; /* by label */
    size_t calls;
    bool calls_every_goal; /* as in struct database */
};

static term new_variable(struct flattener *flattener)
{
    if (flattener->clause->first_steps.count >= REGISTER_COUNT / 4)
        raise_representation(flattener->engine, "max_clause_variables");
    scratch_push(flattener->engine, &flattener->clause->first_steps, NO_STEP);
    return make_numbered(flattener->clause->first_steps.count - 1);
}

static size_t new_label(struct flattener *flattener, bool after_choice)
{
    scratch_push(flattener->engine, &flattener->clause->labels, {.after_choice = after_choice});
    scratch_push(flattener->engine, &flattener->calls_at_fork, SIZE_MAX);
    return flattener->clause->labels.count - 1;
}

static bool is_new(const struct flattener *flattener, term value)
{
    return is_numbered(value) && flattener->clause->first_steps.items[variable_number(value)] == NO_STEP;
}

static void note_occurrence(void *context, size_t variable)
{
    struct clause_steps *clause = context;
    if (clause->first_steps.items[variable] == NO_STEP)
        clause->first_steps.items[variable] = clause->steps.count;
}

static void add_step(struct flattener *flattener, struct step step)
{
    struct clause_steps *clause = flattener->clause;
    flattener->calls += step.kind == STEP_CALL || step.kind == STEP_TRY;
    if (step.kind == STEP_FORK)
        flattener->calls_at_fork.items[step.label] = flattener->calls;
    if (step.kind == STEP_LABEL) {
        clause->labels.items[step.label].position = clause->steps.count;
        clause->labels.items[step.label].crosses_calls =
            flattener->calls > flattener->calls_at_fork.items[step.label];
    }
    step.goal = clause->goals.current;
    step_visit_variables(&step, note_occurrence, clause);
    scratch_push(flattener->engine, &clause->steps, step);
}

/* Counts subterms off a budget, and says whether it sufficed. */
static bool fits(term value, size_t *budget)
{
    if (*budget == 0)
        return false;
    --*budget;
    value = deref(value);
    for (size_t i = 0; i < arity_of(value); i++)
        if (!fits(arguments_of(value)[i], budget))
            return false;
    return true;
}

/* The term itself if it is small, and otherwise a variable that holds it. */
static term small_term(struct flattener *flattener, term value)
{
    size_t budget = SMALL_TERM_MAX;
    if (fits(value, &budget))
        return deref(value);
    term variable = new_variable(flattener);
    const term *block = copy_to_block(flattener->engine, value, COPY_PLAIN, NULL);
    size_t size = (size_t)(flattener->engine->heap_top - block);
    add_step(flattener, (struct step){STEP_RECORD, .left = variable, .block = block, .number = size});
    return variable;
}

static void add_binary(struct flattener *flattener, struct step step, term goal)
{
    step.left = small_term(flattener, arguments_of(goal)[0]);
    step.right = small_term(flattener, arguments_of(goal)[1]);
    add_step(flattener, step);
}

static term small_goal(struct flattener *flattener, term goal)
{
    if (!is_compound(goal))
        return goal;
    term copy = allocate_compound(flattener->engine, functor_of(goal));
    for (size_t i = 0; i < arity_of(goal); i++)
        arguments_of(copy)[i] = small_term(flattener, arguments_of(goal)[i]);
    return copy;
}

#define TAGS(first, second) ((1 << (first)) | (1 << (second)))

static const struct inline_goal {
    term functor;
    enum step_kind kind;
    enum opcode opcode;
    size_t number;
} inline_goals[] = {
    {FUNCTOR(ATOM_UNIFY, 2), STEP_UNIFY},
    {FUNCTOR(ATOM_IS, 2), STEP_IS},
    {FUNCTOR(ATOM_MATCH, 2), STEP_MATCH},
    {FUNCTOR(ATOM_LESS, 2), STEP_COMPARE, OP_LESS},
    {FUNCTOR(ATOM_GREATER, 2), STEP_COMPARE, OP_GREATER},
    {FUNCTOR(ATOM_AT_MOST, 2), STEP_COMPARE, OP_AT_MOST},
    {FUNCTOR(ATOM_AT_LEAST, 2), STEP_COMPARE, OP_AT_LEAST},
    {FUNCTOR(ATOM_EQUAL, 2), STEP_COMPARE, OP_EQUAL},
    {FUNCTOR(ATOM_UNEQUAL, 2), STEP_COMPARE, OP_UNEQUAL},
    {FUNCTOR(ATOM_IDENTICAL, 2), STEP_TEST, OP_IDENTICAL},
    {FUNCTOR(ATOM_NOT_IDENTICAL, 2), STEP_TEST, OP_NOT_IDENTICAL},
    {FUNCTOR(ATOM_VAR, 1), STEP_TEST, OP_TEST_TAGS, TAGS(TAG_VARIABLE, TAG_ATTRIBUTED)},
    {FUNCTOR(ATOM_NONVAR, 1), STEP_TEST, OP_TEST_TAGS, 0xFF ^ TAGS(TAG_VARIABLE, TAG_ATTRIBUTED)},
    {FUNCTOR(ATOM_COMPOUND, 1), STEP_TEST, OP_TEST_TAGS, TAGS(TAG_STRUCTURE, TAG_LIST)},
    {FUNCTOR(ATOM_ATOMIC, 1), STEP_TEST, OP_TEST_TAGS, TAGS(TAG_ATOM, TAG_SMALL) | 1 << TAG_BOX},
    {FUNCTOR(ATOM_ATOM, 1), STEP_TEST, OP_TEST_TYPE, TYPE_ATOM},
    {FUNCTOR(ATOM_NUMBER, 1), STEP_TEST, OP_TEST_TYPE, TYPE_NUMBER},
    {FUNCTOR(ATOM_INTEGER, 1), STEP_TEST, OP_TEST_TYPE, TYPE_INTEGER},
    {FUNCTOR(ATOM_FLOAT, 1), STEP_TEST, OP_TEST_TYPE, TYPE_FLOAT},
    {FUNCTOR(ATOM_STRING, 1), STEP_TEST, OP_TEST_TYPE, TYPE_STRING},
    {FUNCTOR(ATOM_CALLABLE, 1), STEP_TEST, OP_TEST_TYPE, TYPE_CALLABLE},
};

static bool means_library(struct flattener *flattener, term goal, term module)
{
    return predicate_link(flattener->engine, functor_of(goal), module)->flags & PREDICATE_LIBRARY;
}

static const struct inline_goal *find_inline(struct flattener *flattener, term goal, term module)
{
    for (size_t i = 0; i < count_of(inline_goals); i++)
        if (has_functor(goal, inline_goals[i].functor))
            return means_library(flattener, goal, module) ? &inline_goals[i] : NULL;
    return NULL;
}

static const struct builtin *deterministic_builtin(const struct predicate *predicate)
{
    const struct builtin *builtin = predicate->builtin;
    return builtin && builtin->function && !(builtin->flags & BUILTIN_NONDETERMINISTIC) ? builtin : NULL;
}

struct variable_count {
    size_t variable, count;
};

static void count_occurrence(void *context, size_t variable)
{
    struct variable_count *wanted = context;
    wanted->count += variable == wanted->variable;
}

/* Whether an argument is a new variable that the goal has nowhere else. */
static bool has_new_result(const struct flattener *flattener, term goal, size_t position)
{
    term result = argument_of(goal, position);
    size_t budget = SMALL_TERM_MAX;
    if (!is_new(flattener, result) || !fits(goal, &budget))
        return false;
    struct variable_count occurrences = {variable_number(result), 0};
    term_visit_variables(goal, count_occurrence, &occurrences);
    return occurrences.count == 1;
}

static void add_builtin(struct flattener *flattener, struct step step, term goal)
{
    const struct builtin *builtin = step.predicate->builtin;
    term call = small_goal(flattener, goal);
    term wanted[BUILTIN_ARITY_MAX] = {NO_TERM};
    for (size_t i = builtin->arity - builtin->results; i < builtin->arity; i++) {
        if (!has_new_result(flattener, goal, i)) {
            wanted[i] = arguments_of(call)[i];
            arguments_of(call)[i] = new_variable(flattener);
        }
    }
    step.left = call;
    add_step(flattener, step);
    for (size_t i = 0; i < builtin->arity; i++)
        if (wanted[i] != NO_TERM)
            add_step(flattener, (struct step){STEP_UNIFY, .left = arguments_of(call)[i], .right = wanted[i]});
}

/* A large pattern is matched a layer at a time. */
static void add_match(struct flattener *flattener, term goal, size_t otherwise)
{
    struct engine *engine = flattener->engine;
    size_t base = engine->work.count;
    work_push_cells(engine, (term[]){small_term(flattener, arguments_of(goal)[0]), arguments_of(goal)[1]}, 2);
    while (engine->work.count > base) {
        term subject = vector_pop(&engine->work);
        term pattern = deref(vector_pop(&engine->work));
        size_t budget = SMALL_TERM_MAX;
        bool is_large = !fits(pattern, &budget);
        if (is_large)
            pattern = make_compound(engine, name_of(pattern), arity_of(pattern), arguments_of(pattern));
        for (size_t i = is_large ? arity_of(pattern) : 0; i-- > 0;) {
            term part = argument_of(pattern, i);
            if (is_compound(part)) {
                arguments_of(pattern)[i] = new_variable(flattener);
                work_push_cells(engine, (term[]){arguments_of(pattern)[i], part}, 2);
            }
        }
        add_step(flattener, (struct step){STEP_MATCH, .left = subject, .right = pattern, .label = otherwise});
    }
}

/* These enumerate if their first argument is unbound, and otherwise do what a quicker built-in does. */
static const struct {
    const char *name, *quicker;
    size_t arity;
} detours[] = {{"arg", "$arg", 3}};

static bool add_detour(struct flattener *flattener, struct predicate *predicate, term goal)
{
    struct engine *engine = flattener->engine;
    for (size_t i = 0; i < count_of(detours) && (predicate->flags & PREDICATE_LIBRARY); i++) {
        if (arity_of(goal) == detours[i].arity && is_atom_named(engine, name_of(goal), detours[i].name)) {
            struct predicate *quicker = library_predicate(engine, detours[i].quicker, detours[i].arity);
            enum step_kind kind = is_numbered(argument_of(goal, 0)) ? STEP_DETOUR : STEP_BUILTIN;
            add_builtin(flattener, (struct step){kind, .predicate = quicker, .detour = predicate}, goal);
            return true;
        }
    }
    return false;
}

static void add_computation(struct flattener *flattener, enum opcode opcode, term result, term left,
                            term right)
{
    term operands = make_pair(flattener->engine, deref(left), deref(right));
    add_step(flattener, (struct step){STEP_COMPUTE, opcode, .left = result, .right = operands});
}

/* Whether it is compare/3 with a new variable for the order, which then needs no cell. */
static bool is_plain_comparison(const struct flattener *flattener, term goal)
{
    return arity_of(goal) == 3 && is_atom_named(flattener->engine, name_of(goal), "compare") &&
           has_new_result(flattener, goal, 0);
}

/* The goal as `callee` must have it from a clause of this module. */
static term qualified_goal(struct flattener *flattener, term goal, const struct predicate *callee,
                           term module)
{
    struct engine *engine = flattener->engine;
    unsigned wanted = arguments_to_qualify(callee, module);
    if (wanted == 0)
        return goal;
    goal = make_compound(engine, name_of(goal), arity_of(goal), arguments_of(goal));
    for (; wanted != 0; wanted &= wanted - 1) {
        term *argument = &arguments_of(goal)[__builtin_ctz(wanted)];
        if (!is_numbered(deref(*argument))) {
            *argument = qualify(engine, module, *argument);
            continue;
        }
        term qualified = new_variable(flattener);
        add_computation(flattener, OP_QUALIFY, qualified, module, *argument);
        *argument = qualified;
    }
    return goal;
}

/* Whether a tracer is to see the goal, which must then be a call. */
static bool is_traced(const struct flattener *flattener, term goal, term module)
{
    return flattener->calls_every_goal && module != ATOM_SYSTEM && goal != ATOM_TRUE &&
           atom_text(flattener->engine, name_of(goal)).bytes[0] != '$';
}

/* Adds a goal as steps in line, and gives true; or gives false if the goal needs a call. */
static bool add_simple_goal(struct flattener *flattener, term goal, term module, size_t otherwise)
{
    if (goal == ATOM_TRUE)
        return true;
    if (is_traced(flattener, goal, module))
        return false;
    if (is_plain_comparison(flattener, goal)) {
        add_computation(flattener, OP_ORDER, argument_of(goal, 0), arguments_of(goal)[1],
                        arguments_of(goal)[2]);
        return true;
    }
    const struct inline_goal *form = find_inline(flattener, goal, module);
    if (!form) {
        struct predicate *predicate = predicate_link(flattener->engine, functor_of(goal), module);
        if (deterministic_builtin(predicate))
            add_builtin(flattener, (struct step){STEP_BUILTIN, .predicate = predicate, .label = otherwise},
                        qualified_goal(flattener, goal, predicate, module));
        return deterministic_builtin(predicate) != NULL;
    }
    struct step step = {form->kind, form->opcode, .number = form->number, .label = otherwise};
    if (form->kind == STEP_MATCH) {
        add_match(flattener, goal, otherwise);
    } else if (arity_of(goal) == 2) {
        add_binary(flattener, step, goal);
    } else {
        step.left = small_term(flattener, arguments_of(goal)[0]);
        add_step(flattener, step);
    }
    return true;
}

/* Whether a goal binds nothing but variables that are new, so that its failure leaves nothing to undo. */
static bool is_test(struct flattener *flattener, term goal, term module)
{
    if (goal == ATOM_TRUE || !is_callable(goal))
        return goal == ATOM_TRUE;
    const struct inline_goal *form = find_inline(flattener, goal, module);
    if (form)
        return (form->kind != STEP_UNIFY && form->kind != STEP_IS) || has_new_result(flattener, goal, 0);
    const struct builtin *builtin =
        deterministic_builtin(predicate_link(flattener->engine, functor_of(goal), module));
    if (!builtin || !(builtin->flags & BUILTIN_TEST))
        return is_plain_comparison(flattener, goal);
    for (size_t i = builtin->arity - builtin->results; i < builtin->arity; i++)
        if (!has_new_result(flattener, goal, i))
            return false;
    return true;
}

/* Adds a condition as tests, if that is all it is. Otherwise it adds nothing. */
static bool add_tests(struct flattener *flattener, term condition, term module, size_t otherwise)
{
    struct engine *engine = flattener->engine;
    struct clause_steps *clause = flattener->clause;
    size_t start = clause->steps.count;
    size_t base = engine->work.count;
    bool only_tests = true;
    add_step(flattener, (struct step){STEP_BRANCH, .label = otherwise});
    vector_push(engine, &engine->work, condition);
    while (only_tests && engine->work.count > base) {
        term goal_module = module;
        term goal = deref(vector_pop(&engine->work));
        if (has_functor(goal, FUNCTOR(ATOM_COMMA, 2))) {
            work_push_cells(engine, arguments_of(goal), 2);
            continue;
        }
        goal = strip_modules(engine, goal, &goal_module);
        goal_list_seek(&clause->goals, goal);
        only_tests = clause->steps.count - start < INLINE_CONDITION_MAX &&
                     is_test(flattener, goal, goal_module) &&
                     add_simple_goal(flattener, goal, goal_module, otherwise);
    }
    engine->work.count = base;
    /* The steps are dropped, but their variables still count as seen, which can only make the code slower. */
    if (!only_tests) {
        clause->goals.current = clause->steps.items[start].goal;
        clause->steps.count = start;
    }
    return only_tests;
}

static void plan_goal(struct flattener *flattener, term goal, struct context context)
{
    scratch_push(flattener->engine, &flattener->tasks, {.goal = goal, .context = context});
}

static void plan_step(struct flattener *flattener, struct step step)
{
    scratch_push(flattener->engine, &flattener->tasks, {.step = step});
}

/* Plans the second branch, and then the first. Gives the label of the second. */
static size_t plan_branches(struct flattener *flattener, term first, term second, struct context context)
{
    size_t otherwise = new_label(flattener, true);
    size_t join = context.is_last ? LABEL_FAIL : new_label(flattener, false);
    if (!context.is_last) {
        add_step(flattener, (struct step){STEP_FORK, .label = join});
        plan_step(flattener, (struct step){STEP_LABEL, .label = join});
        plan_step(flattener, (struct step){STEP_JOIN, .label = join});
    }
    plan_goal(flattener, second, context);
    plan_step(flattener, (struct step){STEP_LABEL, .label = otherwise});
    if (!context.is_last)
        plan_step(flattener, (struct step){STEP_JOIN, .label = join});
    plan_goal(flattener, first, context);
    return otherwise;
}

static term add_mark(struct flattener *flattener, enum barrier barrier)
{
    term mark = new_variable(flattener);
    add_step(flattener, (struct step){STEP_MARK, .left = mark, .number = barrier});
    return mark;
}

/* Runs a goal under a new choice point, to which its cuts are local, and then the step `ending`. */
static void add_opaque(struct flattener *flattener, term goal, struct context context, size_t otherwise,
                       enum barrier barrier, enum step_kind ending)
{
    term before = ending == STEP_CUT ? add_mark(flattener, barrier) : NO_TERM;
    add_step(flattener, (struct step){STEP_TRY, .label = otherwise});
    term after = add_mark(flattener, barrier);
    plan_step(flattener, (struct step){ending, .left = ending == STEP_CUT ? before : after});
    plan_goal(flattener, goal, (struct context){after, false, context.module});
}

static void add_conditional(struct flattener *flattener, term condition, term then, term otherwise,
                            struct context context, enum barrier barrier)
{
    term module = context.module;
    term bare = strip_modules(flattener->engine, condition, &module);
    /* A negated test swaps the branches. It must define no variable, since the other branch would see it. */
    if (has_functor(bare, FUNCTOR(ATOM_NOT, 1)) && is_callable(argument_of(bare, 0))) {
        const struct inline_goal *form = find_inline(flattener, argument_of(bare, 0), module);
        if (form && (form->kind == STEP_TEST || form->kind == STEP_COMPARE)) {
            term swapped = then;
            then = otherwise;
            otherwise = swapped;
            condition = make_term(flattener->engine, ATOM_COLON, module, argument_of(bare, 0));
        }
    }
    size_t label = plan_branches(flattener, then, otherwise, context);
    if (add_tests(flattener, condition, context.module, label))
        flattener->clause->labels.items[label].after_choice = false;
    else
        add_opaque(flattener, condition, context, label, barrier, STEP_CUT);
}

static void add_disjunction(struct flattener *flattener, term left, term right, struct context context)
{
    if (has_functor(left, FUNCTOR(ATOM_ARROW, 2))) {
        add_conditional(flattener, arguments_of(left)[0], arguments_of(left)[1], right, context,
                        BARRIER_CONDITION);
    } else if (has_functor(left, FUNCTOR(ATOM_SOFT_ARROW, 2))) {
        size_t label = plan_branches(flattener, arguments_of(left)[1], right, context);
        add_opaque(flattener, arguments_of(left)[0], context, label, BARRIER_CONDITION, STEP_SOFT_CUT);
    } else {
        add_step(flattener, (struct step){STEP_TRY, .label = plan_branches(flattener, left, right, context)});
    }
}

static void add_findall(struct flattener *flattener, const term *parts, struct context context)
{
    struct engine *engine = flattener->engine;
    add_simple_goal(flattener, atom_named(engine, "$bag_open"), ATOM_SYSTEM, LABEL_FAIL);
    term collect = make_term(engine, ATOM_COMMA, library_goal(engine, "$bag_add", parts[0]), ATOM_FAIL);
    size_t label = plan_branches(flattener, collect, library_goal(engine, "$bag_close", parts[2]), context);
    add_opaque(flattener, parts[1], context, label, BARRIER_FINDALL, STEP_KEEP);
}

static bool add_control(struct flattener *flattener, term goal, struct context context)
{
    struct engine *engine = flattener->engine;
    const term *parts = is_compound(goal) ? arguments_of(goal) : NULL;
    switch (is_structure(goal) ? functor_of(goal) : NO_TERM) {
    case FUNCTOR(ATOM_COMMA, 2):
        plan_goal(flattener, parts[1], context);
        plan_goal(flattener, parts[0], (struct context){context.cut, false, context.module});
        return true;
    case FUNCTOR(ATOM_SEMICOLON, 2):
    case FUNCTOR(ATOM_BAR, 2):
        add_disjunction(flattener, deref(parts[0]), parts[1], context);
        return true;
    case FUNCTOR(ATOM_ARROW, 2):
    case FUNCTOR(ATOM_SOFT_ARROW, 2):
        add_disjunction(flattener, goal, ATOM_FAIL, context);
        return true;
    case FUNCTOR(ATOM_NOT, 1):
        add_conditional(flattener, parts[0], ATOM_FAIL, ATOM_TRUE, context, BARRIER_NEGATION);
        return true;
    case FUNCTOR(ATOM_ONCE, 1):
        add_conditional(flattener, parts[0], ATOM_TRUE, ATOM_FAIL, context, BARRIER_CUT);
        return true;
    case FUNCTOR(ATOM_FINDALL, 3):
        add_findall(flattener, parts, context);
        return true;
    case FUNCTOR(ATOM_FORALL, 2):
        if (!means_library(flattener, goal, context.module))
            return false;
        term counterexample = make_term(engine, ATOM_COMMA, parts[0], make_term(engine, ATOM_NOT, parts[1]));
        add_conditional(flattener, counterexample, ATOM_FAIL, ATOM_TRUE, context, BARRIER_NEGATION);
        return true;
    default:
        return false;
    }
}

static bool add_shortcut(struct flattener *flattener, term goal, struct context context)
{
    const struct builtin *builtin =
        predicate_link(flattener->engine, functor_of(goal), context.module)->builtin;
    size_t budget = SMALL_TERM_MAX;
    struct shortcut shortcut;
    if (!builtin || !builtin->on_integers || context.is_fallback || flattener->calls_every_goal ||
        !fits(goal, &budget) || !shortcut_find(flattener->clause, goal, builtin->on_integers, &shortcut))
        return false;
    context.is_fallback = true;
    add_conditional(flattener, shortcut.condition, shortcut.arithmetic, goal, context, BARRIER_CONDITION);
    return true;
}

static void add_goal(struct flattener *flattener, term goal, struct context context)
{
    goal = strip_modules(flattener->engine, goal, &context.module);
    if (!is_callable(goal))
        goal = make_term(flattener->engine, ATOM_CALL, goal);
    if (!is_control_construct(goal))
        goal_list_seek(&flattener->clause->goals, goal);
    /*
     * A clause that calls trace/0 is still running when the tracer starts, so the goals after that call must
     * already be compiled for tracing.
     */
    if (is_atom(goal) && is_atom_named(flattener->engine, goal, "trace"))
        flattener->calls_every_goal = context.module != ATOM_SYSTEM;
    if (has_functor(goal, FUNCTOR(ATOM_CALL_WITH_MARK, 1)) && is_atom(argument_of(goal, 0)))
        goal = make_term(flattener->engine, argument_of(goal, 0), context.cut);
    if (add_control(flattener, goal, context) || add_shortcut(flattener, goal, context))
        return;
    if (goal == ATOM_FAIL || goal == ATOM_FALSE) {
        add_step(flattener, (struct step){STEP_FAIL});
        return;
    }
    if (goal == ATOM_CUT) {
        add_step(flattener, (struct step){STEP_CUT, .left = context.cut});
    } else if (!add_simple_goal(flattener, goal, context.module, LABEL_FAIL)) {
        struct predicate *predicate = predicate_link(flattener->engine, functor_of(goal), context.module);
        if (arity_of(goal) > flattener->clause->widest_call)
            flattener->clause->widest_call = arity_of(goal);
        if (is_traced(flattener, goal, context.module) || !add_detour(flattener, predicate, goal)) {
            goal = qualified_goal(flattener, goal, predicate, context.module);
            add_step(flattener, (struct step){STEP_CALL, .is_last = context.is_last,
                                              .left = small_goal(flattener, goal), .predicate = predicate});
            return;
        }
    }
    if (context.is_last)
        add_step(flattener, (struct step){STEP_PROCEED});
}

static void number_variables(struct flattener *flattener, const term *arguments, size_t arity, term body)
{
    term_vector variables = {0};
    term_variables(flattener->engine, make_list(flattener->engine, arguments, arity, body), &variables);
    vector_each (variable, &variables)
        *cells_of(*variable) = new_variable(flattener);
}

static void add_head(struct flattener *flattener, const term *arguments, size_t arity)
{
    struct clause_steps *clause = flattener->clause;
    for (size_t i = 0; i < arity; i++) {
        term parameter =
            is_new(flattener, deref(arguments[i])) ? deref(arguments[i]) : new_variable(flattener);
        note_occurrence(clause, variable_number(parameter));
        scratch_push(flattener->engine, &clause->parameters, variable_number(parameter));
    }
    for (size_t i = 0; i < arity; i++) {
        term parameter = make_numbered(clause->parameters.items[i]);
        if (parameter != deref(arguments[i]))
            add_step(flattener, (struct step){STEP_UNIFY, .is_head = true, .left = parameter,
                                              .right = small_term(flattener, arguments[i])});
    }
    clause->widest_call = arity;
}

void flatten(struct clause_steps *steps, const term *arguments, size_t arity, term body, term module)
{
    struct flattener flattener = {.engine = steps->engine, .clause = steps};
    if (module != ATOM_SYSTEM) {
        flattener.calls_every_goal = steps->engine->database->calls_every_goal;
        steps->goals = goal_list_of(steps->engine, body);
    }
    new_label(&flattener, false);
    number_variables(&flattener, arguments, arity, body);
    term level = new_variable(&flattener);
    steps->level = variable_number(level);
    add_head(&flattener, arguments, arity);
    plan_goal(&flattener, body, (struct context){level, true, module});
    while (flattener.tasks.count > 0) {
        struct task task = vector_pop(&flattener.tasks);
        poll_interrupt(flattener.engine);
        if (task.goal == NO_TERM)
            add_step(&flattener, task.step);
        else
            add_goal(&flattener, task.goal, task.context);
    }
}
