/* Where each variable is: in which register, and whether in its slot. */
#include "compile/generator.h"
#include "term/bits.h"
#include "term/error.h"

#define WANTED_ARGUMENTS_MAX 32

static bool is_free(struct generator *generator, size_t place)
{
    while (generator->owners.count <= place)
        scratch_push(generator->engine, &generator->owners, NOWHERE);
    return generator->owners.items[place] == NOWHERE;
}

size_t register_claim(struct generator *generator, size_t wanted)
{
    if (wanted == NOWHERE || !is_free(generator, wanted)) {
        while (!is_free(generator, generator->first_spare))
            generator->first_spare++;
        wanted = generator->first_spare;
    }
    generator->owners.items[wanted] = TEMPORARY;
    return wanted;
}

static void register_free(struct generator *generator, size_t place)
{
    if (place >= IN_LEVEL)
        return;
    generator->owners.items[place] = NOWHERE;
    if (place >= generator->clause->widest_call && place < generator->first_spare)
        generator->first_spare = place;
}

size_t register_wanted(const struct generator *generator, size_t variable)
{
    if (generator->step->next_call == NO_STEP)
        return NOWHERE;
    term goal = generator->clause->steps.items[generator->step->next_call].left;
    for (size_t i = 0; i < arity_of(goal) && i < WANTED_ARGUMENTS_MAX; i++)
        if (argument_of(goal, i) == make_numbered(variable))
            return i;
    return NOWHERE;
}

static void variable_place(struct generator *generator, size_t variable, size_t place)
{
    generator->variables[variable].place = place;
    if (place < IN_LEVEL) {
        is_free(generator, place);
        generator->owners.items[place] = variable;
    }
}

void variable_activate(struct generator *generator, size_t variable, size_t place, bool saved)
{
    generator->variables[variable].index = generator->active.count;
    generator->variables[variable].saved = saved;
    scratch_push(generator->engine, &generator->active, variable);
    variable_place(generator, variable, place);
}

void variable_forget(struct generator *generator, size_t variable)
{
    struct variable_state *state = &generator->variables[variable];
    if (state->index == NOWHERE)
        return;
    size_t moved = vector_pop(&generator->active);
    generator->active.items[state->index] = moved;
    generator->variables[moved].index = state->index;
    state->index = NOWHERE;
    register_free(generator, state->place);
}

void operand_release(struct generator *generator, struct operand operand)
{
    if (operand.variable == TEMPORARY) {
        register_free(generator, operand.place);
        return;
    }
    struct variable_state *state = &generator->variables[operand.variable];
    if (--state->uses == 0 && state->dying)
        variable_forget(generator, operand.variable);
}

void variable_adopt(struct generator *generator, size_t variable, size_t place)
{
    variable_activate(generator, variable, place, false);
    operand_release(generator, (struct operand){place, variable});
}

struct operand variable_define(struct generator *generator, size_t variable)
{
    size_t place = register_claim(generator, register_wanted(generator, variable));
    variable_activate(generator, variable, place, false);
    return (struct operand){place, variable};
}

struct operand variable_use(struct generator *generator, size_t variable)
{
    struct variable_state *state = &generator->variables[variable];
    if (!has_value(generator, variable)) {
        emit(&generator->assembler, OP_PUT_VARIABLE, variable_define(generator, variable).place);
    } else if (state->place >= IN_LEVEL) {
        size_t place = register_claim(generator, register_wanted(generator, variable));
        if (state->place == IN_LEVEL)
            emit(&generator->assembler, OP_GET_LEVEL, place);
        else
            emit(&generator->assembler, OP_LOAD, place, state->slot);
        variable_place(generator, variable, place);
    }
    return (struct operand){state->place, variable};
}

void frame_ensure(struct generator *generator)
{
    if (generator->has_frame)
        return;
    emit(&generator->assembler, OP_ALLOCATE, 0);
    scratch_push(generator->engine, &generator->frame_size_words, generator->assembler.words.count - 1);
    generator->has_frame = true;
}

static bool is_needed(const struct generator *generator, size_t variable, const uint64_t *needed)
{
    return needed ? bit_test(needed, variable) : !generator->variables[variable].dying;
}

void variables_save(struct generator *generator, const uint64_t *needed)
{
    frame_ensure(generator);
    size_t level = generator->clause->level;
    /* The cut level is loaded first, so that the SAVE instructions are adjacent and can share one handler. */
    if (has_value(generator, level) && generator->variables[level].place == IN_LEVEL)
        variable_use(generator, level);
    vector_each (variable, &generator->active) {
        struct variable_state *state = &generator->variables[*variable];
        if (state->saved || !is_needed(generator, *variable, needed))
            continue;
        if (state->slot == NOWHERE)
            state->slot = generator->frame_size++;
        emit(&generator->assembler, OP_SAVE, state->slot, state->place);
        state->saved = true;
    }
}

void registers_forget(struct generator *generator)
{
    vector_each (variable, &generator->active) {
        register_free(generator, generator->variables[*variable].place);
        generator->variables[*variable].place = NOWHERE;
    }
}

void emit_frame_map(struct generator *generator, const uint64_t *needed)
{
    VECTOR(size_t) slots = {0};
    vector_each (variable, &generator->active)
        if (generator->variables[*variable].saved && is_needed(generator, *variable, needed))
            scratch_push(generator->engine, &slots, generator->variables[*variable].slot);
    scratch_push(generator->engine, &generator->frame_size_maps, generator->assembler.maps.count);
    emit_map(&generator->assembler, 0, slots.items, slots.count);
    scratch_free(generator->engine, slots.items);
}

struct transfer transfer_of(const struct generator *generator, size_t variable, size_t target)
{
    return (struct transfer){target, generator->variables[variable].place,
                             generator->variables[variable].slot};
}

static bool is_pending_move(const struct transfer *transfer)
{
    return transfer->source != NOWHERE && transfer->source != transfer->target;
}

static bool is_read(const transfer_vector *transfers, size_t place)
{
    vector_each (transfer, transfers)
        if (is_pending_move(transfer) && transfer->source == place)
            return true;
    return false;
}

/* Every move left is on a cycle. Copying one source aside opens its cycle. */
static void break_cycle(struct generator *generator, transfer_vector *transfers, size_t source, size_t spare)
{
    emit(&generator->assembler, OP_MOVE, spare, source);
    vector_each (transfer, transfers)
        if (is_pending_move(transfer) && transfer->source == source)
            transfer->source = spare;
}

void emit_transfers(struct generator *generator, transfer_vector *transfers)
{
    size_t spare = generator->owners.count + generator->clause->widest_call;
    for (bool progress = true; progress;) {
        size_t blocked = NOWHERE;
        progress = false;
        vector_each (transfer, transfers) {
            if (!is_pending_move(transfer))
                continue;
            if (is_read(transfers, transfer->target)) {
                blocked = transfer->source;
                continue;
            }
            emit(&generator->assembler, OP_MOVE, transfer->target, transfer->source);
            transfer->source = transfer->target;
            progress = true;
        }
        if (!progress && blocked != NOWHERE) {
            break_cycle(generator, transfers, blocked, spare);
            progress = true;
        }
        poll_interrupt(generator->engine);
    }
    vector_each (transfer, transfers)
        if (transfer->source == NOWHERE)
            emit(&generator->assembler, OP_LOAD, transfer->target, transfer->slot);
    scratch_free(generator->engine, transfers->items);
}

void snapshot_take(struct generator *generator, size_t label, bool keeps_registers)
{
    struct snapshot *snapshot = &generator->snapshots[label];
    snapshot->reached = true;
    snapshot->has_frame = generator->has_frame;
    vector_each (variable, &generator->active) {
        const struct variable_state *state = &generator->variables[*variable];
        if (bit_test(generator->clause->labels.items[label].needed, *variable))
            scratch_push(generator->engine, &snapshot->placements,
                         {*variable, keeps_registers ? state->place : NOWHERE, state->saved});
    }
}

void snapshot_restore(struct generator *generator, size_t label)
{
    const struct snapshot *snapshot = &generator->snapshots[label];
    while (generator->active.count > 0)
        variable_forget(generator, *vector_top(&generator->active));
    vector_each (placement, &snapshot->placements)
        variable_activate(generator, placement->variable, placement->place, placement->saved);
    generator->reachable = snapshot->reached;
    generator->has_frame = snapshot->has_frame;
    generator->may_have_woken = snapshot->may_have_woken;
}
