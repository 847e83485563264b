/* Walks a clause's steps, and makes the code for its calls, choices and cuts. */
#include "compile/generator.h"
#include "term/bits.h"

/*
 * Emits a call that is seldom made, and that register allocation therefore ignores. The code saves every
 * register in use in a frame of its own, and restores them afterwards.
 */
static void emit_rare_call(struct generator *generator, struct predicate *predicate,
                           const struct operand *arguments)
{
    struct assembler *assembler = &generator->assembler;
    VECTOR(size_t) places = {0};
    VECTOR(size_t) slots = {0};
    transfer_vector transfers = {0};
    size_t level = generator->clause->level;
    bool holds_level = has_value(generator, level) && generator->variables[level].place == IN_LEVEL;
    size_t level_place = holds_level ? register_claim(generator, NOWHERE) : NOWHERE;
    if (holds_level)
        emit(assembler, OP_GET_LEVEL, level_place);
    for (size_t place = 0; place < generator->owners.count; place++) {
        if (generator->owners.items[place] != NOWHERE) {
            scratch_push(generator->engine, &slots, places.count);
            scratch_push(generator->engine, &places, place);
        }
    }
    if (generator->has_frame) {
        emit_bare(assembler, OP_SET_CONTINUATION);
        emit_frame_map(generator, NULL);
    }
    emit(assembler, OP_ALLOCATE, places.count);
    for (size_t i = 0; i < places.count; i++)
        emit(assembler, OP_SAVE, i, places.items[i]);
    for (size_t i = 0; arguments && i < functor_arity(predicate->functor); i++)
        scratch_push(generator->engine, &transfers, {i, arguments[i].place, NOWHERE});
    emit_transfers(generator, &transfers);
    emit(assembler, OP_CALL, (uintptr_t)predicate);
    emit_map(assembler, places.count, slots.items, slots.count);
    for (size_t i = 0; i < places.count; i++)
        emit(assembler, OP_LOAD, places.items[i], i);
    emit_bare(assembler, OP_DEALLOCATE);
    if (holds_level) {
        emit(assembler, OP_SET_LEVEL, level_place);
        operand_release(generator, (struct operand){level_place, TEMPORARY});
    }
}

/*
 * Lets the goals that bindings have woken run before a test, a cut or a choice. Any call runs them, so this
 * calls true/0 if an event is pending.
 */
static void emit_wake_point(struct generator *generator)
{
    size_t after = label_new(&generator->assembler);
    emit_bare(&generator->assembler, OP_SKIP_UNLESS_EVENT);
    emit_label(&generator->assembler, after);
    emit_rare_call(generator, predicate_link(generator->engine, FUNCTOR(ATOM_TRUE, 0), ATOM_SYSTEM), NULL);
    label_here(&generator->assembler, after);
    generator->may_have_woken = false;
}

static void generate_builtin(struct generator *generator, const struct step *step)
{
    struct assembler *assembler = &generator->assembler;
    const struct builtin *builtin = step->predicate->builtin;
    size_t inputs = builtin->arity - builtin->results;
    size_t released = step->kind == STEP_DETOUR ? 0 : inputs;
    size_t after = label_new(assembler);
    struct operand operands[BUILTIN_ARITY_MAX] = {0};
    for (size_t i = 0; i < inputs; i++)
        operands[i] = generate_term(generator, arguments_of(step->left)[i], NOWHERE);
    for (size_t i = 0; i < released; i++)
        operand_release(generator, operands[i]);
    for (size_t i = inputs; i < builtin->arity; i++)
        operands[i] = variable_define(generator, variable_number(argument_of(step->left, i)));
    if (step->kind == STEP_DETOUR) {
        size_t bound = label_new(assembler);
        emit(assembler, OP_TEST_TAGS, operands[0].place, 1 << TAG_VARIABLE | 1 << TAG_ATTRIBUTED);
        emit_label(assembler, bound);
        for (size_t i = inputs; i < builtin->arity; i++)
            emit(assembler, OP_PUT_VARIABLE, operands[i].place);
        emit_rare_call(generator, step->detour, operands);
        emit_bare(assembler, OP_JUMP);
        emit_label(assembler, after);
        label_here(assembler, bound);
    }
    emit(assembler, OP_BUILTIN, (uintptr_t)builtin);
    emit_label(assembler, step->label);
    for (size_t i = 0; i < builtin->arity; i++)
        emit_operand(assembler, operands[i].place);
    label_here(assembler, after);
    for (size_t i = released; i < builtin->arity; i++)
        operand_release(generator, operands[i]);
    generator->may_have_woken |= !(builtin->flags & BUILTIN_TEST);
}

/* Calls and returns run woken goals by themselves. A head is unified whole before any of them runs. */
static bool must_wake_before(const struct generator *generator, const struct step *step)
{
    switch (step->kind) {
    case STEP_UNIFY:
        return !step->is_head &&
               !(is_numbered(step->left) && !has_value(generator, variable_number(step->left)));
    case STEP_CALL:
    case STEP_PROCEED:
    case STEP_RECORD:
    case STEP_FORK:
    case STEP_JOIN:
    case STEP_LABEL:
        return false;
    default:
        return true;
    }
}

/*
 * A last call leaves no frame. So one to a public library predicate, or to an undefined one, is noted:
 * otherwise a backtrace could not show where the program made it.
 */
static bool must_note_last_call(const struct generator *generator, const struct predicate *callee)
{
    bool is_public = (callee->flags & (PREDICATE_LIBRARY | PREDICATE_PRIVATE)) == PREDICATE_LIBRARY;
    return generator->clause->goals.goals.count > 0 && (is_public || !predicate_is_defined(callee));
}

static void generate_call(struct generator *generator, const struct step *step)
{
    struct assembler *assembler = &generator->assembler;
    term goal = step->left;
    transfer_vector transfers = {0};
    VECTOR(size_t) built = {0};
    for (size_t i = 0; i < arity_of(goal); i++) {
        term argument = argument_of(goal, i);
        if (is_compound(argument) && !is_constant(generator, argument)) {
            scratch_push(generator->engine, &built, generate_term(generator, argument, i).place);
            scratch_push(generator->engine, &transfers, {i, *vector_top(&built), NOWHERE});
        } else if (is_numbered(argument) && !has_value(generator, variable_number(argument))) {
            variable_use(generator, variable_number(argument));
        }
    }
    for (size_t i = 0; i < arity_of(goal); i++)
        if (is_numbered(argument_of(goal, i)))
            scratch_push(generator->engine, &transfers,
                         transfer_of(generator, variable_number(argument_of(goal, i)), i));
    if (!step->is_last)
        variables_save(generator, NULL);
    emit_transfers(generator, &transfers);
    for (size_t i = 0; i < arity_of(goal); i++)
        if (is_constant(generator, argument_of(goal, i)))
            emit(assembler, OP_PUT_CONSTANT, i, constant_of(generator, argument_of(goal, i)));
    enum opcode last = generator->has_frame ? OP_DEALLOCATE_EXECUTE : OP_EXECUTE;
    if (step->is_last && must_note_last_call(generator, step->predicate)) {
        if (generator->has_frame)
            emit_bare(assembler, OP_DEALLOCATE);
        last = OP_NOTED_EXECUTE;
    }
    emit(assembler, step->is_last ? last : OP_CALL, (uintptr_t)step->predicate);
    if (!step->is_last)
        emit_frame_map(generator, NULL);
    vector_each (place, &built)
        operand_release(generator, (struct operand){*place, TEMPORARY});
    registers_forget(generator);
    generator->reachable = !step->is_last;
    generator->may_have_woken = false;
}

/*
 * A branch often starts by unifying a variable with a pattern. If the two plainly clash, the other branch is
 * taken at once, by a label past its TRUST_ELSE.
 */
static void look_before_trying(struct generator *generator, const struct step *step)
{
    const struct step *first = step + 1 + (step[1].kind == STEP_MARK);
    if (first->kind != STEP_UNIFY)
        return;
    term variable = is_numbered(first->left) ? first->left : first->right;
    term pattern = is_numbered(first->left) ? first->right : first->left;
    if (!is_numbered(variable) || !has_value(generator, variable_number(variable)) ||
        !(is_immediate(pattern) || is_compound(pattern)))
        return;
    size_t untried = generator->snapshots[step->label].untried = label_new(&generator->assembler);
    size_t place = variable_use(generator, variable_number(variable)).place;
    emit(&generator->assembler, OP_NOT_CLASHING, place, index_key(pattern));
    emit_label(&generator->assembler, untried);
}

static void generate_try(struct generator *generator, const struct step *step)
{
    const uint64_t *needed = generator->clause->labels.items[step->label].needed;
    variables_save(generator, needed);
    look_before_trying(generator, step);
    emit_bare(&generator->assembler, OP_TRY_ELSE);
    emit_label(&generator->assembler, step->label);
    emit_frame_map(generator, needed);
    snapshot_take(generator, step->label, false);
}

static void generate_mark(struct generator *generator, const struct step *step)
{
    size_t mark = variable_number(step->left);
    if (!generator->variables[mark].dying)
        emit(&generator->assembler, OP_GET_CHOICE, variable_define(generator, mark).place, step->number);
}

static void generate_cut(struct generator *generator, const struct step *step)
{
    size_t mark = variable_number(step->left);
    if (generator->variables[mark].place == IN_LEVEL) {
        emit_bare(&generator->assembler, OP_NECK_CUT);
        return;
    }
    emit(&generator->assembler, step->kind == STEP_CUT ? OP_CUT : OP_SOFT_CUT,
         variable_use(generator, mark).place);
    /* Cutting a call's choice points may leave a cleanup goal to run. */
    generator->may_have_woken = generator->has_frame;
}

/* A variable that some other branch gives a value to must have one on this branch too. */
static void define_shared_variables(struct generator *generator, const struct step_label *label)
{
    for (size_t word = 0; word < bit_words(generator->clause->first_steps.count); word++) {
        for (uint64_t bits = label->needed[word]; bits != 0; bits &= bits - 1) {
            size_t variable = word * 64 + (size_t)__builtin_ctzll(bits);
            if (!has_value(generator, variable) &&
                generator->clause->first_steps.items[variable] < label->position)
                variable_use(generator, variable);
        }
    }
}

/* The first branch to arrive settles where the variables are, and the others follow it. */
static void generate_join(struct generator *generator, const struct step *step)
{
    const struct step_label *label = &generator->clause->labels.items[step->label];
    struct snapshot *snapshot = &generator->snapshots[step->label];
    define_shared_variables(generator, label);
    if (label->crosses_calls)
        variables_save(generator, label->needed);
    if (!snapshot->reached)
        snapshot_take(generator, step->label, !label->crosses_calls);
    transfer_vector transfers = {0};
    vector_each (placement, &snapshot->placements)
        if (placement->place < IN_LEVEL)
            scratch_push(generator->engine, &transfers,
                         transfer_of(generator, placement->variable, placement->place));
    emit_transfers(generator, &transfers);
    snapshot->may_have_woken |= generator->may_have_woken;
    if (step + 1 != &generator->clause->steps.items[label->position]) {
        emit_bare(&generator->assembler, OP_JUMP);
        emit_label(&generator->assembler, step->label);
    }
    generator->reachable = false;
}

static void generate_label(struct generator *generator, const struct step *step)
{
    snapshot_restore(generator, step->label);
    label_here(&generator->assembler, step->label);
    if (generator->reachable && generator->clause->labels.items[step->label].after_choice)
        emit_bare(&generator->assembler, OP_TRUST_ELSE);
    if (generator->snapshots[step->label].untried != LABEL_FAIL)
        label_here(&generator->assembler, generator->snapshots[step->label].untried);
}

static void generate_exit(struct generator *generator, enum opcode opcode)
{
    emit_bare(&generator->assembler, opcode);
    generator->reachable = false;
}

static void generate_step(struct generator *generator, const struct step *step)
{
    switch (step->kind) {
    case STEP_CALL:
        generate_call(generator, step);
        break;
    case STEP_BUILTIN:
    case STEP_DETOUR:
        generate_builtin(generator, step);
        break;
    case STEP_BRANCH:
        snapshot_take(generator, step->label, true);
        break;
    case STEP_TRY:
        generate_try(generator, step);
        break;
    case STEP_MARK:
        generate_mark(generator, step);
        break;
    case STEP_CUT:
    case STEP_SOFT_CUT:
        generate_cut(generator, step);
        break;
    case STEP_KEEP:
        break;
    case STEP_FORK:
        if (generator->clause->labels.items[step->label].crosses_calls)
            frame_ensure(generator);
        break;
    case STEP_JOIN:
        generate_join(generator, step);
        break;
    case STEP_FAIL:
        generate_exit(generator, OP_FAIL);
        break;
    case STEP_PROCEED:
        generate_exit(generator, generator->has_frame ? OP_DEALLOCATE_PROCEED : OP_PROCEED);
        break;
    default:
        generate_data_step(generator, step);
    }
}

static void count_use(void *context, size_t variable)
{
    ((struct generator *)context)->variables[variable].uses++;
}

static void clear_uses(void *context, size_t variable)
{
    ((struct generator *)context)->variables[variable].uses = 0;
}

/* A variable that the step's label needs keeps its register until the step is over. */
static void hold_for_label(struct generator *generator, const struct step *step, size_t variable)
{
    if (step->label != LABEL_FAIL && bit_test(generator->clause->labels.items[step->label].needed, variable))
        generator->variables[variable].uses++;
}

static void run_step(struct generator *generator, const struct step *step)
{
    const size_t *dying = generator->clause->dying.items;
    generator->step = step;
    if (generator->may_have_woken && must_wake_before(generator, step))
        emit_wake_point(generator);
    emit_goal_mark(&generator->assembler, &generator->clause->goals, step->goal, generator->has_frame);
    step_visit_variables(step, count_use, generator);
    for (size_t i = step->dying; i < step->dying + step->dying_count; i++) {
        generator->variables[dying[i]].dying = true;
        hold_for_label(generator, step, dying[i]);
    }
    generate_step(generator, step);
    step_visit_variables(step, clear_uses, generator);
    for (size_t i = step->dying; i < step->dying + step->dying_count; i++) {
        generator->variables[dying[i]].dying = false;
        generator->variables[dying[i]].uses = 0;
        variable_forget(generator, dying[i]);
    }
}

static void enter_clause(struct generator *generator)
{
    const struct clause_steps *clause = generator->clause;
    const uint64_t *needed = clause->labels.items[LABEL_FAIL].needed;
    for (size_t i = 0; i < clause->first_steps.count; i++)
        generator->variables[i] =
            (struct variable_state){.place = NOWHERE, .slot = NOWHERE, .index = NOWHERE};
    for (size_t i = 0; i < clause->parameters.count; i++)
        if (bit_test(needed, clause->parameters.items[i]))
            variable_activate(generator, clause->parameters.items[i], i, false);
    if (bit_test(needed, clause->level))
        variable_activate(generator, clause->level, IN_LEVEL, false);
    for (size_t i = LABEL_FAIL + 1; i < clause->labels.count; i++)
        label_new(&generator->assembler);
}

struct code_block *generate(const struct clause_steps *steps, struct predicate *owner)
{
    struct engine *engine = steps->engine;
    struct generator generator = {
        .engine = engine, .clause = steps, .first_spare = steps->widest_call, .reachable = true};
    generator.assembler = assembler_open(engine);
    generator.variables = scratch_allocate(engine, steps->first_steps.count * sizeof *generator.variables);
    generator.snapshots = scratch_allocate_zeroed(engine, steps->labels.count * sizeof *generator.snapshots);
    enter_clause(&generator);
    vector_each (step, &steps->steps) {
        if (step->kind == STEP_LABEL)
            generate_label(&generator, step);
        else if (generator.reachable)
            run_step(&generator, step);
    }
    vector_each (word, &generator.frame_size_words)
        generator.assembler.words.items[*word].number = generator.frame_size;
    vector_each (map, &generator.frame_size_maps)
        generator.assembler.maps.items[*map].number = generator.frame_size;
    return assembler_finish(&generator.assembler, owner);
}
