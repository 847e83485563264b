/*
 * All that tabling does with the machine. It runs as natives: functions that take over from the dispatch
 * loop, and end by saying where it goes on. In the other direction the machine knows only `struct
 * table_hooks` and `struct extension`, both in machine.h.
 */
#ifndef SLGD_VM_CONTROL_H
#define SLGD_VM_CONTROL_H

#include "vm/machine.h"

/* The arguments of the call being made. */
static inline term *control_registers(struct engine *engine)
{
    return machine_of(engine)->x;
}

static inline struct table_hooks *control_hooks(struct engine *engine)
{
    return &machine_of(engine)->tables;
}

/* Makes sure that an error raised now does not name the built-in that led here. */
static inline void control_forget_builtin(struct engine *engine)
{
    machine_of(engine)->builtin = NULL;
}

/* Makes an error raised now name the caller. */
static inline void control_blame_caller(struct engine *engine)
{
    machine_of(engine)->origin = machine_of(engine)->continuation;
}

/* A native ends with one of these four. */

static inline const code *control_fail(struct engine *engine)
{
    return backtrack(machine_of(engine));
}

static inline const code *control_succeed(struct engine *engine)
{
    return go_return(machine_of(engine));
}

static inline const code *control_call(struct engine *engine, struct predicate *predicate)
{
    return go_call(machine_of(engine), predicate);
}

/* Runs a predicate's clauses, past the wrapper that tables it. */
static inline const code *control_run_clauses(struct engine *engine, const struct predicate *predicate)
{
    machine_of(engine)->level = machine_of(engine)->choice;
    return predicate->selection;
}

/* A retry is a choice point whose alternative is a native. It keeps the first `width` registers. */

/* Gives room for the native's own state. */
static inline void *retry_push(struct engine *engine, const code *native, size_t width, size_t state_bytes)
{
    return choice_state(choice_push(machine_of(engine), native, width, state_bytes));
}

static inline const struct choice *retry_newest(struct engine *engine)
{
    return machine_of(engine)->choice;
}

static inline void *retry_state(struct engine *engine)
{
    return choice_state(machine_of(engine)->choice);
}

/* The registers that the newest retry saved. They can still be read after retry_pop, until the next push. */
static inline const term *retry_arguments(struct engine *engine)
{
    return machine_of(engine)->choice->arguments;
}

static inline void retry_pop(struct engine *engine)
{
    choice_pop(machine_of(engine));
}

/* Pops the newest retry, and puts its arguments back in the registers. */
static inline void retry_leave(struct engine *engine)
{
    choice_load_arguments(machine_of(engine), machine_of(engine)->choice);
    retry_pop(engine);
}

/* Undoes the bindings and assignments since the newest retry was pushed. */
static inline void retry_undo(struct engine *engine)
{
    trail_undo(engine, machine_of(engine)->choice->trail_top);
}

/* The newest retry of this native. There must be one. */
static inline struct choice *retry_find(struct engine *engine, const code *native)
{
    struct choice *choice = machine_of(engine)->choice;
    while (choice->alternative != native)
        choice = choice->previous;
    return choice;
}

/* Removes the choice points above the newest retry of this native. */
static inline void retry_cut_to(struct engine *engine, const code *native)
{
    cut_to(machine_of(engine), retry_find(engine, native));
}

/* Visits the state of each retry of this native that is newer than `kept`, newest first. */
static inline void retries_visit(struct engine *engine, const code *native, const struct choice *kept,
                                 void (*visit)(void *context, const void *state), void *context)
{
    for (struct choice *choice = machine_of(engine)->choice; choice != kept; choice = choice->previous)
        if (choice->alternative == native)
            visit(context, choice_state(choice));
}

/*
 * Marks the newest choice point. Keep the mark in a frame, run a goal, and pass the mark to control_commit
 * to keep only that goal's first solution.
 */

static inline term control_mark(struct engine *engine)
{
    return make_mark(machine_of(engine)->choice, BARRIER_CONDITION);
}

static inline void control_commit(struct engine *engine, term mark)
{
    cut_to(machine_of(engine), mark_choice(mark));
}

/* The first change that has been made since the marked choice point. */
static inline const struct trail_entry *trail_since_mark(term mark)
{
    return mark_choice(mark)->trail_top;
}

/* The same since the oldest choice point that a cut to the mark would remove. */
static inline const struct trail_entry *trail_of_cut(struct engine *engine, term mark)
{
    const struct trail_entry *first = engine->trail_top;
    for (const struct choice *choice = machine_of(engine)->choice; choice < mark_choice(mark);
         choice = choice->previous)
        first = choice->trail_top;
    return first;
}

/* A return is a frame whose goal, once it succeeds, comes back to a native. */

static inline const code *return_address(const struct native_return *site)
{
    return &site->words[1];
}

static inline bool returns_to(struct engine *engine, const struct native_return *site)
{
    return machine_of(engine)->continuation == return_address(site);
}

/* Makes the current frame come back to another native, whose frame has the same size. */
static inline void return_redirect(struct engine *engine, const struct native_return *site)
{
    machine_of(engine)->continuation = return_address(site);
}

/* Pushes a frame that returns to a native. Gives its slots, which the caller must fill. */
static inline term *return_push(struct engine *engine, const struct native_return *site, size_t size)
{
    term *slots = frame_push(machine_of(engine), size)->slots;
    return_redirect(engine, site);
    return slots;
}

static inline term *return_slots(struct engine *engine)
{
    return machine_of(engine)->frame->slots;
}

static inline void return_pop(struct engine *engine)
{
    frame_pop(machine_of(engine));
}

/* The code of goals with control constructs: see call.c. */

/* The block that holds an address, or NULL. */
const struct code_block *compiled_goal_at(struct engine *engine, const code *address);
/* A goal that has this code, with a new variable for each argument. */
term compiled_goal_shape(struct engine *engine, const struct code_block *block);
/* Compiles a goal into a block that the caller owns. This overwrites the registers. */
struct code_block *compile_goal(struct engine *engine, term body);

/* The frames from the current one out to a return can be saved, and pushed again later: see frames.c. */

struct frame_span {
    size_t count;         /* 0 if they cannot be saved */
    enum barrier barrier; /* then this is why */
};

/*
 * Appends the live slots, innermost first, to the heap. They cannot be saved if a cut or the like still
 * needs one of the present choice points, or if the stack ends or `wall` comes before `last` does.
 */
struct frame_span frames_save_slots(struct engine *engine, const struct native_return *last,
                                    const struct native_return *wall);
/* Whether frames could be saved: the current ones, or those that a retry goes back to. */
bool frames_can_be_saved(struct engine *engine, const struct native_return *last,
                         const struct native_return *wall);
bool retry_frames_can_be_saved(struct engine *engine, const struct choice *retry,
                               const struct native_return *last, const struct native_return *wall);
/* The innermost live slot that is wanted, among so many frames and before `last`; or NO_TERM. */
term frames_find_slot(struct engine *engine, const struct native_return *last, size_t frames_max,
                      bool (*is_wanted)(const struct engine *, term slot));
void frames_save_addresses(struct engine *engine, const code **addresses, size_t count);
/*
 * Pushes saved frames again. It reads their slots backwards from `slots_end`, and gives where they began. A
 * catch/3 among the frames can no longer undo to its start, so it gets a new recovery goal.
 */
const term *frames_restore(struct engine *engine, const code *const *addresses, size_t count,
                           const term *slots_end, term (*recovery)(struct engine *, const void *context),
                           const void *context);

#endif
