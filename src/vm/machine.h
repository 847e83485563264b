/*
 * The machine's registers and its stack, for code that takes over from it: control built-ins and tables.
 *
 * Frames and choice points share one stack, which grows downwards: newer means lower. `continuation` is the
 * return address, and the word before it maps `frame`.
 *
 * An event is anything that must wait for a safe moment: an interrupt, woken goals, a collection. The
 * machine looks for one at each call and each return, and nowhere else does a term move.
 */
#ifndef SLGD_VM_MACHINE_H
#define SLGD_VM_MACHINE_H

#include "compile/database.h"

struct frame {
    struct frame *parent;
    const code *continuation;
    term slots[];
};

struct choice {
    struct choice *previous;
    const code *alternative; /* runs with this choice point still in place, and the arguments not restored */
    struct frame *frame;
    const code *continuation;
    term *heap_top;
    struct trail_entry *trail_top;
    uint32_t arity;
    uint32_t state_size; /* words after the arguments: not terms, but what they point at is not reclaimed */
    term arguments[];
};

/* How a layer above takes part in the machine's upkeep. Any member may be NULL. */
struct extension {
    /* Adds the code that it may still run. */
    void (*list_code)(struct engine *engine, address_set *in_use);
    /* Frees what it has retired and, under pressure, what it can do without. */
    void (*reclaim)(struct engine *engine, const address_set *in_use, bool under_pressure);
    void (*mark)(struct marker *marker);
    /* An exception is about to remove the choice points newer than this one. Must not raise. */
    void (*unwind)(struct engine *engine, const struct choice *kept);
    /* Called at each event, before anything is reclaimed. Must not raise, nor move a term. */
    void (*attend)(struct engine *engine);
};

/*
 * Tuples of ground cells, each `width` long, to be matched with a call's arguments. If `matched` is the
 * number of an argument, that one is already known to match in every tuple.
 */
struct tuple_run {
    const term *first, *end;
    size_t width;
    const term *arguments;
    size_t matched;
};

/* Where the machine tells tabling of what it does. See control.h for the other direction. */
struct table_hooks {
    /* Told of each predicate that a meta-call or clause/2 reaches, defined or not. NULL outside tables. */
    void (*note_use)(struct engine *engine, term functor, term module);
    /* While note_use is set, these are told of each search of clauses, and of each global variable read. */
    void (*note_facts)(struct engine *engine, struct predicate *predicate, const term *arguments,
                       bool is_call);
    void (*note_global_read)(struct engine *engine, unsigned space, term key);
    void (*note_global_write)(struct engine *engine, unsigned space, term key);
    /* Told of a program's meta-call, with its arguments in the registers, while ROOT_WATCHED is set. */
    void (*watch_meta_call)(struct engine *engine, const struct predicate *callee);
    /*
     * Where a tabled clause returns. If a call returns there, each fact that matches it is an answer, so
     * take_facts is offered them all at once. If it takes them, the call fails.
     */
    const code *answer_return;
    bool (*take_facts)(struct engine *engine, const struct tuple_run *run);
};

/* How src/debug looks on. Any member may be NULL. */
struct observer {
    struct debugger *debugger;
    /* An exception that someone will want explained is about to unwind the stack. Must not raise. */
    void (*before_unwinding)(struct engine *engine);
    /* An exception is to be explained if the catch/3 that takes it has a recovery goal with this functor. */
    term explaining_recovery;
    /* Ends each event, in place of going on to the predicate or, if that is NULL, to the continuation. */
    const code *(*at_event)(struct engine *engine, struct predicate *predicate);
    bool sees_every_call; /* each event then asks for the next */
    const code
        *traced_return; /* where a traced call returns; its frame holds only terms, and changes nothing */
};

/* The latest NOTED_EXECUTE, and where its callee returns to. */
struct last_call {
    const code *site;
    const struct frame *frame;
    const code *continuation;
};

/* The slots of the frame under woken goals. */
enum {
    WAKE_PREDICATE,
    WAKE_ARGUMENTS,
    WAKE_FRAME_SIZE,
};

/* What a name meant to a recent meta-call. It holds until the next change to any predicate. */
struct recent_callee {
    term functor, module;
    uint64_t generation;
    struct predicate *predicate;
};

#define RECENT_CALLEES 32

struct bag {
    size_t start, count;
};

/* An open call_with_time_limit/2. */
struct time_limit {
    struct choice *choice;
    struct choice *first_to_end; /* the choice point of whichever ends first: this limit or one around it */
    double end;                  /* when that one ends, on the monotonic clock */
};

struct machine {
    struct engine engine;
    struct frame *frame;
    const code *continuation;
    struct choice *choice;
    struct choice *level;   /* where the cut of the clause being entered goes back to */
    struct choice *cleanup; /* the newest choice point with a cleanup goal, or the end of the stack */
    char *stack_limit;
    const code *origin;            /* of the last instruction that could raise; NULL in a native */
    const struct builtin *builtin; /* the one running, or NULL */
    bool keeps_choice;
    struct table_hooks tables;
    struct last_call last_call;
    const code *event_site; /* the instruction that met the event being handled; NULL if a native did */
    struct observer observer;

    struct choice *query;             /* the base of the innermost open query */
    struct record *exception;         /* the ball being handled, or that ended the query */
    bool lacks_memory;                /* memory has run out, and the unwinding has not undone anything yet */
    struct record *outer_exception;   /* set aside while cleanup goals run */
    VECTOR(struct record *) cleanups; /* goals that are due */
    VECTOR(struct time_limit) time_limits;
    term_vector bag_cells;
    VECTOR(struct bag) bags;
    struct word_map compiled_goals; /* code blocks, by the interned shape of a goal */
    struct recent_callee recent_callees[RECENT_CALLEES];
    VECTOR(const struct extension *) extensions;

    struct region stack;
    term *collect_at;
    size_t collect_trail_at;
    size_t collections;

    /* Fixed code and predicates. */
    struct predicate *call, *wake, *succeed;
    code stop_failure[2], stop_success[2], select_next[1], flat_next[1], discard_choice[2];
    code catch_alternative[NATIVE_SIZE], cleanup_alternative[NATIVE_SIZE], retry_builtin[NATIVE_SIZE];
    struct native_return solved, catch_exit, after_wake, after_cleanups;

    term x[REGISTER_COUNT];
};

/* Maps a machine, or gives NULL. Its limit can later be lowered, and raised again as far as this. */
struct engine *machine_create(size_t memory_limit);
void machine_destroy(struct engine *engine);
void machine_set_memory_limit(struct engine *engine, size_t limit);
void machine_extend(struct engine *engine, const struct extension *extension);
/*
 * Runs the extensions' `attend` hooks. A built-in that waits long calls this, since no event is handled
 * meanwhile.
 */
void machine_attend(struct engine *engine);
/* Whether the next event will have the extensions free what they can do without. */
bool is_about_to_evict(const struct engine *engine);
/*
 * If the machine is going through a predicate's clauses, or has just returned from one, an address in its
 * stub or its code; or else NULL. Safe in a signal handler, where the address may be any.
 */
const void *clauses_being_searched(const struct machine *machine);
/* Compiles now what its first call would. */
void predicate_prepare(struct engine *engine, struct predicate *predicate);

static inline struct machine *machine_of(struct engine *engine)
{
    return (struct machine *)engine;
}

static inline char *stack_end(const struct machine *machine)
{
    return machine->stack.base + machine->stack.reserved;
}

static inline char *stack_top(const struct machine *machine)
{
    return (char *)machine->frame < (char *)machine->choice ? (char *)machine->frame
                                                            : (char *)machine->choice;
}

void stack_grow(struct machine *machine, const char *new_top);

static inline void *stack_allocate(struct machine *machine, size_t size)
{
    char *new_top = stack_top(machine) - size;
    if (unlikely(new_top < machine->stack_limit))
        stack_grow(machine, new_top);
    return new_top;
}

/* The caller fills the slots, and sets a continuation that maps them. */
static inline struct frame *frame_push(struct machine *machine, size_t size)
{
    struct frame *frame = stack_allocate(machine, sizeof *frame + size * sizeof(term));
    frame->parent = machine->frame;
    frame->continuation = machine->continuation;
    return machine->frame = frame;
}

static inline void frame_pop(struct machine *machine)
{
    machine->continuation = machine->frame->continuation;
    machine->frame = machine->frame->parent;
}

static inline const struct frame_map *map_at(const code *continuation)
{
    return continuation[-1].map;
}

/* Saves the first `arity` registers, and leaves room for `state_bytes` of the caller's own. */
static inline struct choice *choice_push(struct machine *machine, const code *alternative, size_t arity,
                                         size_t state_bytes)
{
    struct choice *choice = stack_allocate(machine, sizeof *choice + arity * sizeof(term) + state_bytes);
    choice->previous = machine->choice;
    choice->alternative = alternative;
    choice->frame = machine->frame;
    choice->continuation = machine->continuation;
    choice->heap_top = machine->engine.heap_boundary = machine->engine.heap_top;
    choice->trail_top = machine->engine.trail_top;
    choice->arity = (uint32_t)arity;
    choice->state_size = (uint32_t)(state_bytes / sizeof(term));
    cells_copy(choice->arguments, machine->x, arity);
    return machine->choice = choice;
}

static inline void *choice_state(struct choice *choice)
{
    return choice->arguments + choice->arity;
}

static inline void choice_load_arguments(struct machine *machine, const struct choice *choice)
{
    cells_copy(machine->x, choice->arguments, choice->arity);
}

/* Makes an older choice point the newest, without regard to cleanup goals. */
static inline void choice_reset(struct machine *machine, struct choice *choice)
{
    term *floor = machine->engine.heap_floor;
    machine->choice = choice;
    machine->engine.heap_boundary = choice->heap_top > floor ? choice->heap_top : floor;
}

/* The popped choice point can still be read until the next push. */
static inline void choice_pop(struct machine *machine)
{
    choice_reset(machine, machine->choice->previous);
}

/* Undoes all since the newest choice point, and gives its alternative. */
static inline const code *backtrack(struct machine *machine)
{
    const struct choice *choice = machine->choice;
    trail_undo(&machine->engine, choice->trail_top);
    machine->engine.heap_top = machine->engine.heap_boundary;
    machine->engine.wakes = ATOM_NIL;
    machine->frame = choice->frame;
    machine->continuation = choice->continuation;
    return choice->alternative;
}

void cleanups_schedule(struct machine *machine, const struct choice *kept);

static inline void cut_to(struct machine *machine, struct choice *choice)
{
    if (unlikely(machine->cleanup < choice))
        cleanups_schedule(machine, choice);
    choice_reset(machine, choice);
}

#define MARK_BARRIER_SHIFT 6
#define MARK_CHOICE_SHIFT 8

static inline term make_mark(const struct choice *choice, enum barrier barrier)
{
    return (term)choice << MARK_CHOICE_SHIFT | (term)barrier << MARK_BARRIER_SHIFT |
           MAKE_HEADER(HEADER_MARK, 0, 0);
}

static inline struct choice *mark_choice(term mark)
{
    return (struct choice *)(mark >> MARK_CHOICE_SHIFT);
}

static inline enum barrier mark_barrier(term mark)
{
    return (enum barrier)((mark >> MARK_BARRIER_SHIFT) & 3);
}

static inline bool has_event(const struct machine *machine)
{
    return unlikely(machine->engine.heap_top >= machine->engine.event_threshold);
}

/* Handles an event before a call to `predicate`, or with NULL before a return. Gives where to go. */
const code *handle_event(struct machine *machine, struct predicate *predicate);

/* For a native that has taken over a call: the goal, made from the arguments in the registers. */
static inline term goal_in_registers(struct machine *machine, term functor)
{
    size_t arity = functor_arity(functor);
    return arity == 0 ? functor_name(functor)
                      : make_compound(&machine->engine, functor_name(functor), arity, machine->x);
}

/* A native ends with one of these three. */

static inline const code *go_call(struct machine *machine, struct predicate *predicate)
{
    machine->level = machine->choice;
    return has_event(machine) ? handle_event(machine, predicate) : predicate->entry;
}

static inline const code *go_return(struct machine *machine)
{
    return has_event(machine) ? handle_event(machine, NULL) : machine->continuation;
}

static inline const code *go_fail(const struct machine *machine)
{
    return machine->engine.database->fail;
}

/* For a nondeterministic built-in that has more to try, whether this try succeeds or fails. */
static inline void builtin_keep_choice(struct engine *engine)
{
    machine_of(engine)->keeps_choice = true;
}

/* Tells tabling that a predicate's clauses are being searched. If `arguments` is NULL, all count as read. */
static inline void note_facts(struct engine *engine, struct predicate *predicate, const term *arguments,
                              bool is_call)
{
    if (machine_of(engine)->tables.note_use)
        machine_of(engine)->tables.note_facts(engine, predicate, arguments, is_call);
}

static inline void note_use(struct engine *engine, term functor, term module)
{
    if (machine_of(engine)->tables.note_use)
        machine_of(engine)->tables.note_use(engine, functor, module);
}

#endif
