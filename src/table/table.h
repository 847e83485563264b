/*
 * Tables in memory.
 *
 * A table's key is its call: an interned cell for each argument (see term/intern.h), then one for the
 * constraints of the call, all numbered together. An abstracted argument, `chr` or moded, is [] in the key
 * and stands for one more variable. The call's variables are the table's columns: the numbered ones, and
 * then the abstracted ones.
 *
 * A row is an interned cell for each column, followed by as many notes as the table needs. The columns, the
 * constraints and the history are numbered together, and the conditions by themselves.
 */
#ifndef SLGD_TABLE_TABLE_H
#define SLGD_TABLE_TABLE_H

#include "compile/database.h"
#include "table/declaration_term.h"
#include "term/intern.h"

/* A note that a table has no room for is []. */
enum note {
    NOTE_CONDITIONS,  /* [] if the answer is true; if undefined, a list of the bodies that might derive it */
    NOTE_CONSTRAINTS, /* its constraints: a list of Solver-Goals */
    NOTE_HISTORY,     /* the propagation history of its CHR constraints */
    NOTE_COUNT,
};

enum table_flag {
    TABLE_COMPLETE = 1,
    TABLE_HAS_PATTERNS = 2, /* some column of some row is not ground */
    TABLE_SAVED = 4,        /* the store has it, or has been offered it */
    TABLE_PARTLY_READ = 8,  /* it came from the store, and only the first `capacity` rows are there yet */
    TABLE_COMMITTED = 16,   /* it was watched, and its component committed: see watch.h */
    TABLE_DERIVED = 32,     /* it only filters a more general table, so it is not counted, listed or stored */
    TABLE_NARROWED = 64,    /* calls that bind its columns read it: see row_index.h */
    TABLE_DOUBTFUL = 128,   /* see doubt.h */
    TABLE_STALE = 256,      /* a change may have reached it: see inputs.h */
    TABLE_RETIRED = 512,    /* it is in no set, and is freed once nothing reads it */
    TABLE_RENEWING = 1024,  /* it is stale, and is being evaluated again or checked by the store */
    TABLE_UNRECORDED = 2048,  /* it is stale, and the store may know better than memory what it read */
    TABLE_PLACEHOLDER = 4096, /* it is stale, has never had rows, and holds a call's place in the set */
    TABLE_GROWS = 8192,       /* see growth.h */
    TABLE_HAS_INDEX = 16384,  /* growth.c keeps an index of its rows */
    TABLE_OF_REPLAY = 32768,  /* it was made while an answer was being explained: see explain/explain.h */
};

#define TABLE_ROWS_MAX ((uint32_t)1 << 31)

struct table {
    struct scope *scope;
    union { /* see rows.h */
        term *wide_rows;
        struct packed_rows *packed_rows;
        struct ranged_rows *ranged_rows;
    };
    uint32_t count, capacity;
    uint32_t width : 24;
    uint8_t form; /* an enum row_form */
    uint8_t notes, effects;
    uint16_t flags;
    uint32_t inputs;  /* see inputs.h; 0 if it has none */
    uint32_t version; /* the store's name for where it has these rows, or 0 */
    union {
        uint64_t position; /* of an incomplete table, on the stack of evaluations */
        uint64_t last_use; /* of a complete one */
    };
    term key[]; /* followed by the inline row */
};

/* The tables of one predicate, with an index by key. */
struct table_set {
    VECTOR(struct table *) tables;
    uint64_t *slots; /* open addressing: | hash of the arguments: 32 | place in `tables`, from 1: 32 | */
    size_t capacity;
};

enum argument_kind {
    ARGUMENT_INDEX,
    ARGUMENT_CHR,
    ARGUMENT_MIN,
    ARGUMENT_MAX,
    ARGUMENT_FIRST,
    ARGUMENT_LAST,
    ARGUMENT_SUM,
    ARGUMENT_LATTICE,
    ARGUMENT_PO,
};

/* What a table declaration asks for, decoded. */
enum tabled_flag {
    TABLED_MODED = 1,               /* one row for each key */
    TABLED_SUBSUMPTIVE = 2,         /* a call may read the table of any that it is an instance of */
    TABLED_ORDERED = 4,             /* moded by a partial order */
    TABLED_CHR = 8,                 /* declared with table_chr */
    TABLED_HOOKED = 16,             /* every answer goes through the library */
    TABLED_SUBSUMES = 32,           /* answers without constraints are compared too */
    TABLED_PROJECTS_CALLS = 64,     /* constraints of the built-in domains enter a call */
    TABLED_ABSTRACTS_CALLS = 128,   /* every call goes through the library */
    TABLED_RESTRAINED = 256,        /* see library/tabling/restraints.pl */
    TABLED_PLAIN_NOTES = 512,       /* no hook, mode or property has a say in its notes: see chr_answer.c */
    TABLED_KEEPS_HISTORY = 1024,    /* encoding(suspension) */
    TABLED_SORTS_GOALS = 2048,      /* canonical_form(sort) */
    TABLED_PROJECTS_ANSWERS = 4096, /* projection(P) */
};

struct tabled_predicate {
    struct predicate *predicate;
    size_t number; /* its place in the list of all */
    size_t arity;
    term declaration; /* interned; NO_TERM if it is no longer tabled */
    unsigned flags;
    size_t abstracted_count;
    struct table_set set;
    struct scope *plain_scope; /* of calls without closures */
    struct word_map scopes;    /* the others, chained by a hash of their closures */
    unsigned effects;          /* of any of its tables */
    unsigned kinds_held;       /* any table_kind that one of its tables may be of */
    bool is_monotonic;
    bool is_shared; /* some call has relied on a table of it being logical: see watch.h */
    bool has_met_change;
    uint8_t is_above_change; /* the origins of changes to rules that it reaches, until it is traced again */
    /* The call's own table won the last race against a wider one: see library/tabling/widening.pl. */
    bool widening_lost;
    uint32_t merge_debt;  /* see merge.c */
    term_vector outlines; /* of its calls, if it is subsumptive: see library/tabling/sharing.pl */
    size_t computed, reused;
    size_t unsaved;                  /* tables for which table_is_unsaved holds */
    struct known_calls *known_calls; /* NULL until it is needed */
    void *store_state;
    code entry[NATIVE_SIZE];
    uint8_t kinds[]; /* an enum argument_kind for each argument */
};

struct consumer;

/*
 * Where complete tables are kept between sessions. After tables_refresh, a store can save each table for
 * which table_is_unsaved holds, and then call table_note_saved, at any time between two answers.
 */
struct table_store {
    void *context;
    /*
     * Asked before a new table is computed. If it has the table, it calls table_prepare_rows, writes the
     * rows, and sets TABLE_HAS_PATTERNS, TABLE_COMMITTED, the version and the effects; EFFECT_READS_PROGRAM,
     * if the whole program was in its key. It may raise. It may also set TABLE_PARTLY_READ, and leave all but
     * `capacity` rows for later.
     */
    bool (*fill)(void *context, struct engine *engine, struct table *table);
    /* These may be NULL. */
    void (*read_more)(void *context, struct engine *engine, struct table *table); /* raises `capacity` */
    void (*forget)(void *context, struct engine *engine,
                   struct table *table); /* a partly read one is freed */
    /*
     * `propose` takes a stale table without inputs. It gives a stored table that is right if the tables
     * which that one read are unchanged, or NULL. Each call of `pursue` then gives a stale table that must
     * be renewed first. When it gives NULL, it has replaced the table or given up. Both may raise.
     */
    struct proposal *(*propose)(void *context, struct engine *engine, struct table *table);
    struct table *(*pursue)(void *context, struct engine *engine, struct proposal *proposal);
    void (*withdraw)(void *context, struct proposal *proposal);
    /* False if `propose` would surely give nothing. May raise. */
    bool (*may_propose)(void *context, struct table *table);
    /* Something that the predicate reaches has changed. */
    void (*invalidated)(void *context, struct engine *engine, struct tabled_predicate *tabled);
    const char *(*why_unstored)(void *context, const struct tabled_predicate *tabled);
    void (*mark)(void *context, struct marker *marker);

    /*
     * Checkpoints: see checkpoint/checkpoint.h. Once `fill` has set may_resume, has_checkpoint is asked
     * before each generator starts.
     */
    bool (*has_checkpoint)(void *context, const struct table *leader);
    /* Rebuilds the top component, and gives where to go on. After NULL, the component must be discarded. */
    const code *(*resume)(void *context, struct engine *engine);
    /* There has been a pulse, and the top component is between two feedings: see image_write for `fed`. */
    void (*pause)(void *context, struct engine *engine, const struct consumer *fed);
    /* The evaluations from this position on have ended. Must not raise. */
    void (*ended)(void *context, size_t first, bool is_complete);
};

/* The store must outlast the engine, or be replaced by NULL. */
void tables_attach_store(struct engine *engine, const struct table_store *store);
/* Marks the tables that changes have made stale. */
void tables_refresh(struct engine *engine);
/* Every predicate that has ever been tabled. */
size_t tabled_count(const struct engine *engine);
struct tabled_predicate *tabled_at(const struct engine *engine, size_t number);
/* NULL if it is not tabled. */
struct tabled_predicate *tabled_of(const struct predicate *predicate);

/* Room for one row without notes, which a table uses until it needs more. */
static inline term *table_inline_row(const struct table *table, size_t arity)
{
    return (term *)table->key + arity + 1;
}

static inline bool table_is_unsaved(const struct table *table)
{
    return (table->flags & (TABLE_COMPLETE | TABLE_SAVED | TABLE_STALE)) == TABLE_COMPLETE &&
           !(table->effects & (EFFECT_IMPURE | EFFECT_GROWN));
}

/*
 * A complete table is of one of four kinds, each a bit: 1 has inputs, 2 has inputs and is tainted, 4 is
 * coarse, and 8 is coarse and tainted. The kind decides which changes outdate it.
 */
enum {
    KINDS_COARSE = 4 | 8,
    KINDS_TAINTED = 2 | 8,
    KINDS_ALL = 15,
};

/* The bit of a table's kind; 0 if it is incomplete or dirty. */
static inline unsigned table_kind(const struct table *table)
{
    unsigned kind = table->inputs                                                       ? 1
                    : (table->flags & (TABLE_COMPLETE | TABLE_STALE)) == TABLE_COMPLETE ? 4
                                                                                        : 0;
    return table->effects & EFFECT_IMPURE ? kind << 1 : kind;
}

void table_note_saved(struct table *table);

/* The rest is for the table layer itself. */

struct table *table_create(struct engine *engine, struct scope *scope, const term *key, size_t width);
/*
 * Makes a table with another's arguments and these constraints. tabling->unlinked holds it until it is
 * linked.
 */
struct table *table_create_beside(struct engine *engine, const struct table *other, term constraints);
void table_free_unlinked(struct engine *engine);
void table_free(struct engine *engine, struct table *table);
size_t table_bytes(const struct table *table);
void table_mark(struct marker *marker, const struct table *table);

/*
 * Builds the call. Its variables are left in `variables`, and its constraints in *constraints if that is not
 * NULL.
 */
void table_instantiate_call(struct engine *engine, const struct table *table, term *arguments,
                            term_vector *variables, term *constraints);
/* The same from a key alone. */
void key_instantiate(struct engine *engine, const struct tabled_predicate *tabled, const term *key,
                     term *arguments, term_vector *variables, term *constraints);
/* The call as a term, with its columns bound to `columns` unless that is NULL. */
term table_goal(struct engine *engine, const struct table *table, const term *columns);

/* A search for the tables whose calls have the same arguments, whatever their constraints. */
struct table_probe {
    size_t slot;
    uint32_t hash;
};

/*
 * Calls that differ only in the low bits of their last integer share a cache line, since recursion meets them
 * in turn. Probing goes on to the next line, which keeps such runs from piling up.
 */
#define NEARBY_CALLS 8
#define TABLE_PROBE_STEP (NEARBY_CALLS + 1)

/* A cheap step of a hash. It mixes poorly, so the last step must be hash_mix. */
static inline uint64_t hash_step(uint64_t hash, uint64_t word)
{
    uint64_t product = (hash ^ word) * UINT64_C(0xd6e8feb86659fd93);
    return product << 29 | product >> 35;
}

specialised struct table_probe table_probe_open(const struct table_set *set, const term *key, size_t arity)
{
    const term nearby = (NEARBY_CALLS - 1) << 3;
    uint64_t mixed = HASH_SEED;
    term last_integer = 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < arity; i++) {
        mixed = hash_step(mixed, is_small(key[i]) ? last_integer : key[i]);
        last_integer = is_small(key[i]) ? key[i] : last_integer;
    }
    uint32_t hash = (uint32_t)(hash_mix(mixed, last_integer & ~nearby) ^ (last_integer & nearby) >> 3);
    return (struct table_probe){hash & (set->capacity - 1), hash};
}

specialised struct table *table_probe_next(const struct table_set *set, struct table_probe *probe,
                                           const term *key, size_t arity)
{
    for (uint64_t slot; set->capacity > 0 && (slot = set->slots[probe->slot]) != 0;) {
        probe->slot = (probe->slot + TABLE_PROBE_STEP) & (set->capacity - 1);
        if (slot >> 32 != probe->hash)
            continue;
        struct table *table = set->tables.items[(uint32_t)slot - 1];
        term difference = 0;
#pragma GCC unroll 4
        for (size_t i = 0; i < arity; i++)
            difference |= table->key[i] ^ key[i];
        if (likely(difference == 0))
            return table;
    }
    return NULL;
}

void table_set_grow(struct engine *engine, struct table_set *set);

/* After this, table_set_add cannot raise. */
static inline void table_set_reserve(struct engine *engine, struct table_set *set)
{
    if (unlikely(set->tables.count == set->tables.capacity || set->tables.count * 2 >= set->capacity))
        table_set_grow(engine, set);
}

void table_set_add(struct table_set *set, struct table *table, size_t arity);
/* The last table takes the place of the one removed. */
void table_set_remove(struct table_set *set, const struct table *table, size_t arity);
void table_set_free(struct engine *engine, struct table_set *set);

#endif
