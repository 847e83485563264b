/*
 * The state at the bottom of an engine: memory, atoms, heap and trail. Each layer above keeps its own state
 * behind one pointer here, whose type is private to it.
 */
#ifndef SLGD_TERM_ENGINE_H
#define SLGD_TERM_ENGINE_H

#include <signal.h>

#include "term/atom.h"
#include "term/intern_pool.h"

/* The first cells of the heap: backtrackable variables that never move. Each starts as []. */
enum root {
    ROOT_CHR,          /* the CHR store */
    ROOT_RATIONAL,     /* the state of the rational solver */
    ROOT_INTEGER,      /* the state of the integer solver */
    ROOT_ATTRIBUTED,   /* see attributed_variables */
    ROOT_GUARD,        /* not [] while a CHR guard runs */
    ROOT_DELAYS,       /* the conditions on the answer being derived */
    ROOT_WATCHED,      /* see table/watch.h */
    ROOT_TABLED_COUNT, /* a tabled call sets aside the roots above */
    ROOT_GLOBALS = ROOT_TABLED_COUNT,
    ROOT_ONLOOKER, /* see table/onlooker.c */
    ROOT_COUNT,
};

enum interrupt {
    INTERRUPT_NONE,
    INTERRUPT_CANCEL,
    INTERRUPT_TIMEOUT,
    INTERRUPT_ALARM, /* of call_with_time_limit/2: the machine ends it, and throws a ball in its place */
};

/* What running code did that a table must know. */
enum effect {
    EFFECT_IMPURE = 1,        /* changed or read state that is no part of the program */
    EFFECT_READS_PROGRAM = 2, /* may depend on any predicate, operator or flag */
    EFFECT_LEFT_SCOPE = 4,    /* made a meta-call of a predicate outside the table's scope */
    EFFECT_WRITES = 8,        /* wrote something, or captured what was written */
    EFFECT_GROWN = 16,        /* was extended (see table/growth.h), or read a table that was */
    EFFECT_ASSIGNS = 32,      /* changed a term in a way that backtracking does not undo */
    EFFECT_USES_LIBM = 64,    /* these two used what may differ between hosts: see host.h */
    EFFECT_USES_UNICODE = 128,
};

/* The flags that choose among a few ways to work. The default is 0: see flag_modes.h. */
enum flag_mode {
    MODE_OCCURS_CHECK,
    MODE_FLOAT_OVERFLOW,
    MODE_FLOAT_ZERO_DIVISION,
    MODE_FLOAT_UNDEFINED,
    MODE_FLOAT_UNDERFLOW,
    MODE_FLOAT_ROUNDING,
    MODE_COUNT,
};

/* The Prolog flags that C code reads. The atoms are always known or pinned ones. */
struct flags {
    term double_quotes, back_quotes; /* codes, chars, atom or string */
    term unknown;                    /* error or fail */
    bool prefer_rationals, iso;
    uint8_t modes[MODE_COUNT];
};

struct trail_entry {
    term *cell;
    term old;
};

struct engine {
    term *heap_top;
    term *heap_boundary; /* a change to a cell below it must be trailed */
    /* The one flag that the machine polls: it stops when heap_top reaches this. NULL stops it at once. */
    term *volatile event_threshold;
    struct trail_entry *trail_top;
    term wakes;       /* '$wake'(Attributes, Value, Earlier) for the attributed variables just bound, or [] */
    term *heap_floor; /* backtracking frees nothing below it */
    term *heap_base, *heap_limit;
    struct trail_entry *trail_base, *trail_limit;
    unsigned effects;
    volatile sig_atomic_t interrupt;
    struct flags flags;
    uint64_t settings_generation; /* counts the changes to operators and Prolog flags */
    uint64_t clock;               /* orders the uses of tables and the starts of captures */

    term_vector work;                     /* the stack of any walk over a term; leave it as it was found */
    VECTOR(struct trail_entry) forwarded; /* cells overwritten for the length of a walk */
    struct intern_pool ground, patterns;
    struct atom_table atoms;
    size_t reclaimable, reclaim_threshold; /* bytes that may have become garbage off the heap */

    struct protection *protection;
    term ball; /* what was raised; NO_TERM for an interrupt or a lack of memory */

    struct operators *operators;
    struct arithmetic *arithmetic;
    struct database *database;
    struct tabling *tabling;
    struct chr *chr;
    struct builtin_state *builtins;
    struct loader *loader;

    /*
     * Which module's attributes have been copied: NO_TERM for none, or [] for several. It is only a hint
     * that saves searches.
     */
    term copied_module;

    struct region heap, trail;
    struct memory memory;
};

/* Prepares a zeroed engine, whose limit can later be set no higher than `memory_limit`. */
bool engine_open(struct engine *engine, size_t memory_limit);
void engine_close(struct engine *engine);

static inline const struct atom *atom_entry(const struct engine *engine, term atom)
{
    return engine->atoms.entries.items[atom_index(atom)];
}

static inline void engine_request_event(struct engine *engine)
{
    engine->event_threshold = NULL;
}

/* Stops what runs, past every catch/3. Safe in a signal handler. It holds until set to INTERRUPT_NONE. */
static inline void engine_interrupt(struct engine *engine, enum interrupt reason)
{
    engine->interrupt = reason;
    engine_request_event(engine);
}

static inline void engine_note_reclaimable(struct engine *engine, size_t size)
{
    engine->reclaimable += size;
    if (unlikely(engine->reclaimable > engine->reclaim_threshold))
        engine_request_event(engine);
}

#endif
