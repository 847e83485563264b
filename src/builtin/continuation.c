/*
 * Delimited continuations. reset/3 pushes a frame, and shift/1 copies the frames above it into a list of
 * '$cont'(Site, Slot...), innermost first. A term never holds an address: Site numbers a return address,
 * whose code is then kept for good. So a continuation means nothing in another session, and taints a table.
 */
#include "builtin/builtins.h"
#include "term/require.h"
#include "term/unify.h"
#include "vm/control.h"
#include "vm/exception.h"

enum {
    RESET_BALL,
    RESET_CONTINUATION,
    RESET_FRAME_SIZE,
};

struct site {
    const code *address;
    size_t earlier; /* the number, from 1, of the last site with this address; or 0 */
    bool has_condition;
    /* For each live slot: 0 if it holds a term. For a cut mark, its rank by age in the frame, from 1. */
    uint32_t ranks[];
};

struct continuations {
    struct native_return reset_exit;
    VECTOR(struct site *) sites;
    struct word_map latest_sites; /* by address */
};

static term *enter_reset(struct engine *engine)
{
    return return_push(engine, &engine->builtins->continuations->reset_exit, RESET_FRAME_SIZE);
}

static const code *reset(struct engine *engine, void *data)
{
    (void)data;
    engine->effects |= EFFECT_IMPURE;
    cells_copy(enter_reset(engine), control_registers(engine) + 1, RESET_FRAME_SIZE);
    return control_call(engine, machine_of(engine)->call);
}

static const code *leave_reset(struct engine *engine, term continuation)
{
    term wanted = return_slots(engine)[RESET_CONTINUATION];
    return_pop(engine);
    return unify(engine, wanted, continuation) ? control_succeed(engine) : control_fail(engine);
}

static const code *reset_exit(struct engine *engine, void *data)
{
    (void)data;
    return leave_reset(engine, make_small(0));
}

static size_t site_bytes(const code *address)
{
    return sizeof(struct site) + map_at(address)->count * sizeof(uint32_t);
}

static void rank_marks(struct site *site, const term *slots)
{
    const struct frame_map *map = map_at(site->address);
    for (size_t i = 0; i < map->count; i++) {
        term mark = slots[map->slots[i]];
        site->ranks[i] = is_header(mark, HEADER_MARK);
        for (size_t j = 0; site->ranks[i] > 0 && j < map->count; j++) {
            term other = slots[map->slots[j]];
            site->ranks[i] += is_header(other, HEADER_MARK) && mark_choice(other) > mark_choice(mark);
        }
        site->has_condition |= site->ranks[i] > 0 && mark_barrier(mark) == BARRIER_CONDITION;
    }
}

/* The number of the current frame's site, from 1. */
static size_t find_site(struct engine *engine)
{
    struct continuations *state = engine->builtins->continuations;
    const code *address = machine_of(engine)->continuation;
    uint64_t *latest = word_map_insert(engine, &state->latest_sites, (uintptr_t)address);
    vector_reserve(engine, &state->sites, 1);
    struct site *site = memory_allocate_zeroed(engine, site_bytes(address));
    site->address = address;
    site->earlier = *latest;
    rank_marks(site, return_slots(engine));
    for (size_t number = *latest; number > 0; number = state->sites.items[number - 1]->earlier) {
        if (memcmp(state->sites.items[number - 1]->ranks, site->ranks,
                   map_at(address)->count * sizeof(uint32_t)) == 0) {
            memory_free(engine, site, site_bytes(address));
            return number;
        }
    }
    vector_push(engine, &state->sites, site);
    return *latest = state->sites.count;
}

/* Pops the current frame. That of a catch/3 is saved with its recovery in place of its first slot. */
static term take_frame(struct engine *engine)
{
    struct machine *machine = machine_of(engine);
    const struct frame_map *map = map_at(machine->continuation);
    term site = make_small((int64_t)find_site(engine));
    term saved = allocate_compound(engine, FUNCTOR(atom_named(engine, "$cont"), 1 + map->count));
    term *cells = arguments_of(saved);
    cells[0] = site;
    for (size_t i = 0; i < map->count; i++) {
        term slot = machine->frame->slots[map->slots[i]];
        cells[1 + i] = is_header(slot, HEADER_MARK) ? ATOM_CUT : slot;
    }
    if (is_catch_exit(machine, machine->continuation))
        cells[1 + CATCH_FRAME_EXITED] = catch_suspend(machine);
    frame_pop(machine);
    return saved;
}

/* The frame of a table, a time limit or a findall/3 stands for work that cannot be left and entered again. */
static bool can_be_taken(struct engine *engine, const struct frame *frame, const code *address)
{
    if (address->handler == instruction(engine, OP_NATIVE).handler)
        return is_catch_exit(machine_of(engine), address) ||
               address == machine_of(engine)->observer.traced_return ||
               address == return_address(&engine->builtins->continuations->reset_exit);
    const struct frame_map *map = map_at(address);
    for (size_t i = 0; i < map->count; i++) {
        term slot = frame->slots[map->slots[i]];
        if (is_header(slot, HEADER_MARK) && mark_barrier(slot) == BARRIER_FINDALL)
            return false;
    }
    return true;
}

static const struct frame *find_reset(struct engine *engine, term ball)
{
    const code *exit = return_address(&engine->builtins->continuations->reset_exit);
    const struct frame *frame = machine_of(engine)->frame;
    for (const code *address = machine_of(engine)->continuation; can_be_taken(engine, frame, address);
         address = frame->continuation, frame = frame->parent)
        if (address == exit && can_unify(engine, frame->slots[RESET_BALL], ball))
            return frame;
    raise_explained(engine, make_named(engine, "existence_error", atom_named(engine, "reset"), ball),
                    "no reset/3 takes this ball, short of a table, a findall/3 or a time limit");
}

static const code *shift(struct engine *engine, void *data)
{
    (void)data;
    engine->effects |= EFFECT_IMPURE;
    term ball = control_registers(engine)[0];
    const struct frame *target = find_reset(engine, ball);
    term_vector frames = {0};
    while (machine_of(engine)->frame != target) {
        term saved = take_frame(engine);
        scratch_push(engine, &frames, saved);
    }
    term list = make_list(engine, frames.items, frames.count, ATOM_NIL);
    scratch_free(engine, frames.items);
    unify(engine, target->slots[RESET_BALL], ball);
    return leave_reset(engine, make_named(engine, "call_continuation", list));
}

static const struct site *require_site(struct engine *engine, term saved)
{
    const struct continuations *state = engine->builtins->continuations;
    bool has_form = is_structure(saved) && is_atom_named(engine, name_of(saved), "$cont") &&
                    arity_of(saved) > 0 && is_small(argument_of(saved, 0));
    size_t index = has_form ? (size_t)small_value(argument_of(saved, 0)) - 1 : SIZE_MAX;
    if (index >= state->sites.count ||
        arity_of(saved) != 1 + map_at(state->sites.items[index]->address)->count)
        raise_expected(engine, "continuation", saved);
    return state->sites.items[index];
}

/*
 * Pushes a saved frame again. A cut in it goes back no further than the call of the continuation. A soft cut
 * disables a choice point, so a frame with a condition gets dummy ones for its marks.
 */
static void restore_frame(struct engine *engine, term saved)
{
    struct machine *machine = machine_of(engine);
    const struct site *site = require_site(engine, saved);
    const struct frame_map *map = map_at(site->address);
    const term *cells = arguments_of(saved) + 1;
    if (is_catch_exit(machine, site->address)) {
        catch_enter(machine, cells[CATCH_FRAME_CATCHER], cells[CATCH_FRAME_EXITED]);
        return;
    }
    struct choice *first = machine->choice;
    uint32_t ranks = 0;
    for (size_t i = 0; site->has_condition && i < map->count; i++)
        for (; ranks < site->ranks[i]; ranks++)
            choice_push(machine, machine->discard_choice, 0, 0);
    struct frame *frame = frame_push(machine, map->size);
    for (size_t i = 0; i < map->count; i++) {
        struct choice *choice = machine->choice;
        for (uint32_t rank = ranks; site->ranks[i] > 0 && rank > site->ranks[i] && choice != first; rank--)
            choice = choice->previous;
        frame->slots[map->slots[i]] =
            site->ranks[i] == 0 ? cells[i]
                                : make_mark(choice, site->has_condition ? BARRIER_CONDITION : BARRIER_CUT);
    }
    machine->continuation = site->address;
}

static const code *call_continuation(struct engine *engine, void *data)
{
    (void)data;
    engine->effects |= EFFECT_IMPURE;
    term_vector frames = require_items(engine, deref(control_registers(engine)[0]));
    while (frames.count > 0)
        restore_frame(engine, vector_pop(&frames));
    scratch_free(engine, frames.items);
    return control_succeed(engine);
}

static void list_code(struct engine *engine, address_set *in_use)
{
    vector_each (site, &engine->builtins->continuations->sites)
        address_set_add(engine, in_use, (*site)->address);
}

void continuations_open(struct engine *engine)
{
    static const struct extension extension = {.list_code = list_code};
    static const struct builtin builtins[] = {
        {"reset", 3, .flags = BUILTIN_IMPURE, .control = reset},
        {"shift", 1, .flags = BUILTIN_IMPURE, .control = shift},
        {"shift_for_copy", 1, .flags = BUILTIN_IMPURE, .control = shift},
        {"call_continuation", 1, .flags = BUILTIN_IMPURE, .control = call_continuation},
        {0},
    };
    struct continuations *state = memory_allocate_zeroed(engine, sizeof *state);
    state->latest_sites.lasting = true;
    native_return_assemble(engine, &state->reset_exit, RESET_FRAME_SIZE, reset_exit, NULL);
    engine->builtins->continuations = state;
    machine_extend(engine, &extension);
    builtins_define(engine, builtins);
}
