/* Copying frames off the stack and back, for a computation that waits for a table's answers. */
#include "vm/control.h"
#include "vm/exception.h"

static inline struct frame_span save_slots(struct engine *engine, const struct frame *frame,
                                           const code *continuation, const struct native_return *last,
                                           const struct native_return *wall)
{
    const struct machine *machine = machine_of(engine);
    for (size_t count = 1;; count++, continuation = frame->continuation, frame = frame->parent) {
        if ((const char *)frame == stack_end(machine) || continuation == return_address(wall))
            return (struct frame_span){0, BARRIER_CONDITION};
        const struct frame_map *map = map_at(continuation);
        term *values = heap_allocate(engine, map->count);
        for (size_t i = 0; i < map->count; i++) {
            values[i] = frame->slots[map->slots[i]];
            if (is_header(values[i], HEADER_MARK))
                return (struct frame_span){0, mark_barrier(values[i])};
        }
        if (continuation == return_address(last))
            return (struct frame_span){count};
    }
}

struct frame_span frames_save_slots(struct engine *engine, const struct native_return *last,
                                    const struct native_return *wall)
{
    return save_slots(engine, machine_of(engine)->frame, machine_of(engine)->continuation, last, wall);
}

bool retry_frames_can_be_saved(struct engine *engine, const struct choice *retry,
                               const struct native_return *last, const struct native_return *wall)
{
    term *heap_top = engine->heap_top;
    bool can_be_saved = save_slots(engine, retry->frame, retry->continuation, last, wall).count > 0;
    engine->heap_top = heap_top;
    return can_be_saved;
}

bool frames_can_be_saved(struct engine *engine, const struct native_return *last,
                         const struct native_return *wall)
{
    const struct choice here = {.frame = machine_of(engine)->frame,
                                .continuation = machine_of(engine)->continuation};
    return retry_frames_can_be_saved(engine, &here, last, wall);
}

term frames_find_slot(struct engine *engine, const struct native_return *last, size_t frames_max,
                      bool (*is_wanted)(const struct engine *, term slot))
{
    const struct machine *machine = machine_of(engine);
    const struct frame *frame = machine->frame;
    const code *continuation = machine->continuation;
    for (;
         frames_max > 0 && (const char *)frame != stack_end(machine) && continuation != return_address(last);
         frames_max -= continuation != machine->observer.traced_return, continuation = frame->continuation,
                                                                        frame = frame->parent) {
        const struct frame_map *map = map_at(continuation);
        for (size_t i = 0; i < map->count; i++)
            if (is_wanted(engine, frame->slots[map->slots[i]]))
                return frame->slots[map->slots[i]];
    }
    return NO_TERM;
}

void frames_save_addresses(struct engine *engine, const code **addresses, size_t count)
{
    const struct frame *frame = machine_of(engine)->frame;
    addresses[0] = machine_of(engine)->continuation;
    for (size_t i = 1; i < count; i++, frame = frame->parent)
        addresses[i] = frame->continuation;
}

const term *frames_restore(struct engine *engine, const code *const *addresses, size_t count,
                           const term *slots_end, term (*recovery)(struct engine *, const void *context),
                           const void *context)
{
    struct machine *machine = machine_of(engine);
    const term *values = slots_end;
    for (size_t i = count; i-- > 0;) {
        const struct frame_map *map = map_at(addresses[i]);
        values -= map->count;
        if (is_catch_exit(machine, addresses[i])) {
            catch_enter(machine, values[CATCH_FRAME_CATCHER], recovery(engine, context));
            continue;
        }
        struct frame *frame = frame_push(machine, map->size);
        for (size_t slot = 0; slot < map->count; slot++)
            frame->slots[map->slots[slot]] = values[slot];
        machine->continuation = addresses[i];
    }
    return values;
}
