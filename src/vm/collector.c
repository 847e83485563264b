/*
 * The heap collector marks cells in a bitmap and slides them down. Sliding keeps their order, on which
 * backtracking and the age of variables depend. A cell's new place is the number of marks below it, which
 * a running count for each word of the bitmap gives at once.
 */
#include "term/bits.h"
#include "term/walk.h"
#include "vm/internal.h"

#define MARK_QUEUE_SIZE 16

struct collector {
    struct machine *machine;
    struct engine *engine;
    uint64_t *marks;
    size_t *marks_below;
    uint64_t *slots;                 /* a bit for each word of the stack that holds a live term */
    VECTOR(struct choice *) choices; /* newest first */
};

static size_t stack_index(const struct machine *machine, const void *word)
{
    return (size_t)((const term *)stack_end(machine) - (const term *)word);
}

static uint64_t *allocate_stack_bits(struct machine *machine)
{
    return scratch_allocate_zeroed(&machine->engine,
                                   bit_words(stack_index(machine, stack_top(machine))) * sizeof(uint64_t));
}

/*
 * A frame may be reached again from a choice point, with other slots live, so those are visited. Its
 * ancestors have the same maps as before, so the walk stops there.
 */
static void visit_frames(struct machine *machine, const struct stack_visitor *visitor, uint64_t *seen,
                         struct frame *frame, const code *continuation)
{
    for (; (char *)frame != stack_end(machine); continuation = frame->continuation, frame = frame->parent) {
        const struct frame_map *map = map_at(continuation);
        for (size_t i = 0; i < map->count; i++)
            visitor->slot(visitor->context, &frame->slots[map->slots[i]]);
        if (visitor->address)
            visitor->address(visitor->context, continuation);
        if (!bit_claim(seen, stack_index(machine, frame)))
            return;
    }
}

void stack_visit(struct machine *machine, const struct stack_visitor *visitor)
{
    uint64_t *seen = allocate_stack_bits(machine);
    visit_frames(machine, visitor, seen, machine->frame, machine->continuation);
    for (struct choice *choice = machine->choice; choice; choice = choice->previous) {
        visit_frames(machine, visitor, seen, choice->frame, choice->continuation);
        for (size_t i = 0; i < choice->arity; i++)
            visitor->slot(visitor->context, &choice->arguments[i]);
        if (!visitor->address)
            continue;
        visitor->address(visitor->context, choice->alternative);
        for (size_t i = 0; i < choice->state_size; i++)
            visitor->address(visitor->context, (const void *)choice->arguments[choice->arity + i]);
    }
    scratch_free(&machine->engine, seen);
}

static inline bool is_movable(const struct engine *engine, term value)
{
    return is_pointer(value) && is_on_heap(engine, value);
}

static inline size_t cell_index(const struct collector *collector, const term *cell)
{
    return (size_t)(cell - collector->engine->heap_base);
}

static inline void mark_cell(struct collector *collector, const term *cell)
{
    if (bit_claim(collector->marks, cell_index(collector, cell)) && is_movable(collector->engine, *cell))
        vector_push(collector->engine, &collector->engine->work, *cell);
}

static inline void mark_cells_of(struct collector *collector, term value)
{
    const term *cells = cells_of(value);
    switch (tag_of(value)) {
    case TAG_STRUCTURE:
        if (bit_claim(collector->marks, cell_index(collector, cells)))
            for (size_t i = functor_arity(*cells); i > 0; i--)
                mark_cell(collector, &cells[i]);
        break;
    case TAG_BOX:
        if (!bit_test(collector->marks, cell_index(collector, cells)))
            for (size_t i = 0; i < box_size(value); i++)
                bit_set(collector->marks, cell_index(collector, &cells[i]));
        break;
    default:
        if (is_pair(value) || (is_attributed(value) && *cells == value))
            mark_cell(collector, &cells[1]);
        mark_cell(collector, &cells[0]);
    }
}

/* Terms pass through a short queue, which gives their cells time to arrive from memory. */
static void mark_pending(struct collector *collector, size_t base)
{
    term_vector *work = &collector->engine->work;
    term queue[MARK_QUEUE_SIZE];
    for (size_t first = 0, end = 0; first < end || work->count > base; first++) {
        for (; end - first < MARK_QUEUE_SIZE && work->count > base; end++)
            __builtin_prefetch(cells_of(queue[end % MARK_QUEUE_SIZE] = vector_pop(work)));
        mark_cells_of(collector, queue[first % MARK_QUEUE_SIZE]);
    }
}

static void mark_term(struct collector *collector, term value)
{
    size_t base = collector->engine->work.count;
    if (is_movable(collector->engine, value))
        mark_cells_of(collector, value);
    mark_pending(collector, base);
}

static void mark_slot(void *context, term *slot)
{
    struct collector *collector = context;
    if (bit_claim(collector->slots, stack_index(collector->machine, slot)))
        mark_term(collector, *slot);
}

/*
 * Backtracking to a choice point needs only the first change to each cell that is older than it. Cuts leave
 * many other entries behind, which would keep their old values alive. Such entries get a NULL cell, and
 * compact_trail drops them.
 */
static void drop_needless_entries(struct collector *collector)
{
    struct engine *engine = collector->engine;
    struct trail_entry *end = engine->trail_top;
    vector_each (choice, &collector->choices) {
        const term *boundary =
            (*choice)->heap_top > engine->heap_floor ? (*choice)->heap_top : engine->heap_floor;
        for (struct trail_entry *entry = (*choice)->trail_top; entry < end; entry++)
            if (entry->cell >= boundary || !bit_claim(collector->marks, cell_index(collector, entry->cell)))
                entry->cell = NULL;
        for (const struct trail_entry *entry = (*choice)->trail_top; entry < end; entry++)
            if (entry->cell)
                bit_clear(collector->marks, cell_index(collector, entry->cell));
        end = (*choice)->trail_top;
    }
}

static void mark_trail(struct collector *collector)
{
    const struct engine *engine = collector->engine;
    for (const struct trail_entry *entry = engine->trail_base; entry < engine->trail_top; entry++) {
        if (!entry->cell || entry->old == (term)entry->cell)
            continue;
        /*
         * Backtracking will unbind this variable. If it had attributes, they are in the next cell, so both
         * cells are marked, as a pair.
         */
        bool was_attributed = entry->old == tag_pointer(entry->cell, TAG_ATTRIBUTED);
        mark_term(collector, was_attributed ? tag_pointer(entry->cell, TAG_LIST) : entry->old);
    }
}

static inline term *new_place(const struct collector *collector, const term *cell)
{
    size_t index = cell_index(collector, cell);
    uint64_t lower = collector->marks[index / 64] & (((uint64_t)1 << (index % 64)) - 1);
    return collector->engine->heap_base + collector->marks_below[index / 64] + __builtin_popcountll(lower);
}

static inline term relocated(const struct collector *collector, term value)
{
    return is_movable(collector->engine, value)
               ? tag_pointer(new_place(collector, cells_of(value)), tag_of(value))
               : value;
}

static void compact_trail(struct collector *collector)
{
    struct engine *engine = collector->engine;
    struct trail_entry *kept = engine->trail_base;
    for (size_t i = collector->choices.count; i-- > 0;) {
        struct choice *choice = collector->choices.items[i];
        const struct trail_entry *entry = choice->trail_top;
        const struct trail_entry *end =
            i > 0 ? collector->choices.items[i - 1]->trail_top : engine->trail_top;
        choice->trail_top = kept;
        choice->heap_top = new_place(collector, choice->heap_top);
        for (; entry < end; entry++)
            if (entry->cell && bit_test(collector->marks, cell_index(collector, entry->cell)))
                *kept++ =
                    (struct trail_entry){new_place(collector, entry->cell), relocated(collector, entry->old)};
    }
    engine->trail_top = kept;
}

static void relocate_slots(struct collector *collector)
{
    struct machine *machine = collector->machine;
    for (size_t word = 0; word < bit_words(stack_index(machine, stack_top(machine))); word++) {
        for (uint64_t bits = collector->slots[word]; bits != 0; bits &= bits - 1) {
            term *slot = (term *)stack_end(machine) - (word * 64 + (size_t)__builtin_ctzll(bits));
            *slot = relocated(collector, *slot);
        }
    }
}

static void slide(struct collector *collector, size_t words)
{
    term *base = collector->engine->heap_base;
    term *target = base;
    size_t raw = 0;
    for (size_t word = 0; word < words; word++) {
        for (uint64_t bits = collector->marks[word]; bits != 0; bits &= bits - 1) {
            term cell = base[word * 64 + (size_t)__builtin_ctzll(bits)];
            *target++ = raw > 0 ? cell : relocated(collector, cell);
            raw = raw > 0 ? raw - 1 : is_box_header(cell) ? header_size(cell) : 0;
        }
    }
    collector->engine->heap_top = target;
}

static void mark_roots(struct collector *collector, size_t arity)
{
    struct engine *engine = collector->engine;
    for (size_t root = 0; root < ROOT_COUNT; root++)
        mark_term(collector, (term)&engine->heap_base[root]);
    for (size_t i = 0; i < arity; i++)
        mark_term(collector, collector->machine->x[i]);
    mark_term(collector, engine->wakes);
    stack_visit(collector->machine, &(struct stack_visitor){mark_slot, NULL, collector});
    mark_trail(collector);
}

void collect_heap(struct machine *machine, size_t arity)
{
    struct engine *engine = &machine->engine;
    uint64_t serial = engine->memory.next_serial;
    size_t words = bit_words((size_t)(engine->heap_top - engine->heap_base));
    struct collector collector = {machine, engine};
    collector.marks = scratch_allocate_zeroed(engine, words * sizeof *collector.marks);
    collector.marks_below = scratch_allocate(engine, words * sizeof *collector.marks_below);
    collector.slots = allocate_stack_bits(machine);
    for (struct choice *choice = machine->choice; choice; choice = choice->previous)
        scratch_push(engine, &collector.choices, choice);

    drop_needless_entries(&collector);
    mark_roots(&collector, arity);
    for (size_t word = 0, total = 0; word < words; word++) {
        collector.marks_below[word] = total;
        total += (size_t)__builtin_popcountll(collector.marks[word]);
    }

    compact_trail(&collector);
    relocate_slots(&collector);
    for (size_t i = 0; i < arity; i++)
        machine->x[i] = relocated(&collector, machine->x[i]);
    engine->wakes = relocated(&collector, engine->wakes);
    engine->heap_floor = new_place(&collector, engine->heap_floor);
    slide(&collector, words);
    choice_reset(machine, machine->choice);
    machine->collections++;
    scratch_release(engine, serial);
}
