/*
 * Meta-calls. A goal with control constructs is compiled, as a clause whose arguments are those of the
 * goals in it. The code is kept by the goal's shape, so calling such a goal again costs one walk over it.
 * One that is too large for that is interpreted.
 */
#include "compile/compiler.h"
#include "term/error.h"
#include "term/walk.h"
#include "vm/control.h"
#include "vm/internal.h"

#define GOAL_ARGUMENTS_MAX (REGISTER_COUNT / 16)
#define UNCHECKED_GOALS_MAX 4096

/*
 * Finds a goal's shape: the functors of its constructs and simple goals in prefix order, with the atom M for
 * each M:Goal. Puts the simple goals' arguments in the registers.
 */
static void take_apart(struct machine *machine, term body, term_vector *shape, size_t *arity)
{
    struct engine *engine = &machine->engine;
    size_t base = engine->work.count;
    term module = ATOM_USER;
    vector_push(engine, &engine->work, body);
    while (engine->work.count > base) {
        term goal = vector_pop(&engine->work);
        /* NO_TERM marks the end of a qualified goal. The module to go back to is next on the stack. */
        if (goal == NO_TERM) {
            module = vector_pop(&engine->work);
            continue;
        }
        goal = deref(goal);
        if (shape->count == UNCHECKED_GOALS_MAX && !term_is_acyclic(engine, body))
            raise_type(engine, "acyclic_term", body);
        if (is_variable(goal))
            goal = make_term(engine, ATOM_CALL, goal);
        if (!is_callable(goal))
            raise_type(engine, "callable", body);
        bool is_qualified = has_functor(goal, FUNCTOR(ATOM_COLON, 2)) && is_control_construct(goal);
        scratch_push(engine, shape, is_qualified ? argument_of(goal, 0) : functor_of(goal));
        if (is_qualified) {
            vector_push(engine, &engine->work, module);
            vector_push(engine, &engine->work, NO_TERM);
            strip_qualified(engine, goal, &module);
        }
        if (is_control_construct(goal)) {
            work_push_cells(engine, arguments_of(goal) + is_qualified, arity_of(goal) - is_qualified);
            continue;
        }
        if (*arity + arity_of(goal) <= GOAL_ARGUMENTS_MAX && is_compound(goal))
            cells_copy(machine->x + *arity, arguments_of(goal), arity_of(goal));
        *arity += arity_of(goal);
        note_use(engine, functor_of(goal), module);
    }
}

struct source_keeping {
    struct code_block *block;
    const term *source;
    size_t size;
};

/* A goal's block keeps the goal as its last record. */
static enum status keep_source(struct engine *engine, void *data)
{
    const struct source_keeping *keeping = data;
    vector_reserve(engine, &keeping->block->records, 1);
    vector_push(engine, &keeping->block->records, record_from_block(engine, keeping->source, keeping->size));
    return STATUS_SUCCESS;
}

static struct code_block *compile_shape(struct engine *engine, const term *shape, size_t size)
{
    term_vector parameters = {0};
    size_t base = engine->work.count;
    term *body = heap_allocate(engine, 1);
    vector_push(engine, &engine->work, (term)body);
    for (size_t i = 0; i < size; i++) {
        term *hole = cells_of(vector_pop(&engine->work));
        *hole = make_general(engine, is_atom(shape[i]) ? FUNCTOR(ATOM_COLON, 2) : shape[i]);
        if (is_atom(shape[i]))
            arguments_of(*hole)[0] = shape[i];
        if (is_control_construct(*hole))
            work_push_cells(engine, arguments_of(*hole) + is_atom(shape[i]),
                            arity_of(*hole) - is_atom(shape[i]));
        else
            for (size_t argument = 0; argument < arity_of(*hole); argument++)
                scratch_push(engine, &parameters, arguments_of(*hole)[argument]);
    }
    engine->work.count = base;
    const term *source = copy_to_block(engine, *body, COPY_PLAIN, NULL);
    size_t source_size = (size_t)(engine->heap_top - source);
    struct code_block *block = compile_body(engine, parameters.items, parameters.count,
                                            body_to_compile(engine, *body, ATOM_USER), ATOM_USER, NULL);
    if (engine_protect(engine, keep_source, &(struct source_keeping){block, source, source_size}) ==
        STATUS_EXCEPTION) {
        code_block_free(engine, block);
        raise_ball(engine, engine->ball);
    }
    scratch_free(engine, parameters.items);
    return block;
}

static const code *call_compiled(struct machine *machine, term body)
{
    struct engine *engine = &machine->engine;
    enum {
        SHAPE_HEADER,
        SHAPE_GENERATION,
        SHAPE_GOALS
    };
    term_vector shape = {0};
    size_t arity = 0;
    scratch_push(engine, &shape, NO_TERM);
    scratch_push(engine, &shape, engine->database->link_generation);
    take_apart(machine, body, &shape, &arity);
    if (arity > GOAL_ARGUMENTS_MAX || shape.count > GOAL_ARGUMENTS_MAX) {
        scratch_free(engine, shape.items);
        machine->x[0] = body;
        return go_call(machine, library_predicate(engine, "$call_large", 1));
    }
    shape.items[SHAPE_HEADER] = MAKE_HEADER(HEADER_STRING, shape.count - 1, 0);
    term key = intern_pool_add(engine, &engine->patterns, TAG_BOX, shape.items, shape.count);
    uint64_t *compiled = word_map_insert(engine, &machine->compiled_goals, key);
    if (*compiled == 0) {
        *compiled = (uintptr_t)compile_shape(engine, shape.items + SHAPE_GOALS, shape.count - SHAPE_GOALS);
        engine_note_reclaimable(engine, ((const struct code_block *)*compiled)->size * sizeof(code));
    }
    scratch_free(engine, shape.items);
    machine->level = machine->choice;
    return ((const struct code_block *)*compiled)->words;
}

struct code_block *compile_goal(struct engine *engine, term body)
{
    term_vector shape = {0};
    size_t arity = 0;
    take_apart(machine_of(engine), body, &shape, &arity);
    if (arity > GOAL_ARGUMENTS_MAX || shape.count > GOAL_ARGUMENTS_MAX)
        raise_representation(engine, "goal_size");
    struct code_block *block = compile_shape(engine, shape.items, shape.count);
    scratch_free(engine, shape.items);
    return block;
}

const struct code_block *compiled_goal_at(struct engine *engine, const code *address)
{
    const struct word_map *goals = &machine_of(engine)->compiled_goals;
    for (size_t i = 0; i < goals->capacity; i++) {
        const struct code_block *block = (const struct code_block *)goals->entries[i].value;
        if (block && code_block_holds(block, address))
            return block;
    }
    vector_each (block, &engine->database->retired_code)
        if (!(*block)->predicate && (*block)->records.count > 0 && code_block_holds(*block, address))
            return *block;
    return NULL;
}

term compiled_goal_shape(struct engine *engine, const struct code_block *block)
{
    return record_instantiate(engine, *vector_top(&block->records));
}

void compiled_goals_retire(struct machine *machine)
{
    struct word_map *goals = &machine->compiled_goals;
    for (size_t i = 0; i < goals->capacity; i++) {
        code_retire(&machine->engine, (struct code_block *)goals->entries[i].value);
        goals->entries[i].value = 0;
    }
    word_map_free(&machine->engine, goals);
}

/* NULL for a control construct, and if the module sees no such predicate. */
static inline struct predicate *visible_callee(struct machine *machine, term functor, term module)
{
    uint64_t generation = machine->engine.database->generation;
    struct recent_callee *recent =
        &machine->recent_callees[(header_extra(functor) + functor_arity(functor)) % RECENT_CALLEES];
    if (unlikely(recent->functor != functor || recent->module != module || recent->generation != generation))
        *recent = (struct recent_callee){
            functor, module, generation,
            is_control_functor(functor) ? NULL : predicate_visible(&machine->engine, functor, module)};
    return recent->predicate;
}

/* For a control construct, a name that the module does not see, and any goal that a table must hear of. */
__attribute__((noinline)) static const code *call_with_care(struct machine *machine, term functor,
                                                            term module)
{
    struct engine *engine = &machine->engine;
    if (is_control_functor(functor)) {
        term goal = make_compound(engine, functor_name(functor), functor_arity(functor), machine->x);
        return call_compiled(machine,
                             module == ATOM_USER ? goal : make_term(engine, ATOM_COLON, module, goal));
    }
    note_use(engine, functor, module);
    struct predicate *predicate = visible_callee(machine, functor, module);
    if (unlikely(!predicate))
        predicate = predicate_reach(engine, functor, module);
    if (unlikely(root_get(engine, ROOT_WATCHED) != ATOM_NIL) && predicate && module != ATOM_SYSTEM)
        machine->tables.watch_meta_call(engine, predicate);
    return predicate ? go_call_from(machine, predicate, module) : call_unknown(machine, functor, module);
}

/* As strip_modules. Nearly every meta-call in a module names that module once, as the last one did. */
static inline term strip_for_call(const struct engine *engine, term goal, term *module)
{
    goal = deref(goal);
    if (!has_functor(goal, FUNCTOR(ATOM_COLON, 2)))
        return goal;
    term bare = argument_of(goal, 1);
    if (arguments_of(goal)[0] != engine->database->last_program_module ||
        has_functor(bare, FUNCTOR(ATOM_COLON, 2)))
        return strip_qualified(engine, goal, module);
    *module = arguments_of(goal)[0];
    return bare;
}

static const code *call_goal(struct engine *engine, void *data)
{
    struct machine *machine = machine_of(engine);
    size_t extra = functor_arity(((const struct predicate *)data)->functor) - 1;
    term module = ATOM_USER;
    term goal = strip_for_call(engine, machine->x[0], &module);
    if (!is_callable(goal))
        raise_expected(engine, "callable", goal);
    size_t own = arity_of(goal);
    if (own + extra > ARITY_MAX)
        raise_representation(engine, "max_procedure_arity");
    if (own == 0)
        cells_copy(machine->x, machine->x + 1, extra);
    else if (own > 1)
        memmove(machine->x + own, machine->x + 1, extra * sizeof(term));
    cells_copy(machine->x, arguments_of(goal), own);
    term functor = FUNCTOR(name_of(goal), own + extra);
    struct predicate *callee = visible_callee(machine, functor, module);
    if (unlikely(!callee || machine->tables.note_use || root_get(engine, ROOT_WATCHED) != ATOM_NIL))
        return call_with_care(machine, functor, module);
    return go_call_from(machine, callee, module);
}

static const code *succeed(struct engine *engine, void *data)
{
    (void)data;
    return machine_of(engine)->continuation;
}

const struct builtin call_builtins[] = {
    {"true", 0, .flags = BUILTIN_ISO, .control = succeed},
    {"call", 1, .flags = BUILTIN_ISO, .control = call_goal},
    {"call", 2, .flags = BUILTIN_ISO, .control = call_goal},
    {"call", 3, .flags = BUILTIN_ISO, .control = call_goal},
    {"call", 4, .flags = BUILTIN_ISO, .control = call_goal},
    {"call", 5, .flags = BUILTIN_ISO, .control = call_goal},
    {"call", 6, .flags = BUILTIN_ISO, .control = call_goal},
    {"call", 7, .flags = BUILTIN_ISO, .control = call_goal},
    {"call", 8, .flags = BUILTIN_ISO, .control = call_goal},
    {"call", 9, .control = call_goal},
    {"call", 10, .control = call_goal},
    {"call", 11, .control = call_goal},
    {"call", 12, .control = call_goal},
    {0},
};
