/* The state with which tables follow changes. See inputs.h. */
#ifndef SLGD_TABLE_CHANGES_H
#define SLGD_TABLE_CHANGES_H

#include "builtin/globals.h"
#include "table/table.h"

enum source_kind {
    SOURCE_TABLES,  /* a key is a table's address */
    SOURCE_FACTS,   /* a key is the one bound argument, a tuple of several, or [] for none */
    SOURCE_GLOBALS, /* a key is the name of a global variable or a counter */
};

/*
 * A source is something that tables read by key. For facts, it is a predicate together with the arguments
 * that the calls bind: edge(a, _) and edge(b, _) read the keys a and b of one source.
 */
struct input_source {
    enum source_kind kind;
    bool extends; /* what is added to it extends its readers, and does not outdate them: see growth.h */
    uint32_t bound;
    struct predicate *predicate;
    struct input_source *next; /* of the same predicate */
    struct word_map readers;   /* by key: see outdate.c */
};

struct input {
    struct input_source *source;
    term key;
};

/* Remembers some of what is on the log, so that a loop does not put it there again and again. */
#define READ_FILTER_SIZE 1024

struct filtered_read {
    struct input input;
    uint64_t serial; /* of the component */
};

struct changes {
    /* The program_generation at the last tables_refresh. While it holds, there is no change to follow. */
    uint64_t fresh_at;
    uint64_t settings_seen;
    struct flags flags_seen;
    uint64_t ended_at, settings_ended_at; /* the same counts, when the last evaluation ended */
    struct dependency_node *changed;
    uint64_t walks;  /* over the callers of changed predicates */
    bool must_trace; /* rules have changed, and the predicates above them are not traced again yet */
    bool has_program_readers;

    VECTOR(struct input) log;
    struct filtered_read *filter;
    uint64_t serial; /* of the newest component */
    uint64_t reads;  /* so far, whether they were logged or not */
    VECTOR(struct input_source *) sources;
    struct input_source tables[2]; /* by `extends` */
    struct input_source globals[GLOBAL_SPACE_COUNT];
    struct word_map globals_used[GLOBAL_SPACE_COUNT]; /* by key: see refresh.c */

    VECTOR(struct inputs *) inputs; /* a table holds a place here, from 1 */
    /* Made but not yet adopted; held here so that a raise does not leak them. */
    struct inputs *unadopted;
    bool has_retired;      /* some inputs may name a retired table */
    uint64_t coarse_count; /* how often a table has become coarse */
    size_t offered;        /* the store has had the chance to record the inputs before this place */
    size_t indexed;        /* the inputs before this place are among their sources' readers */
    VECTOR(struct reader_link) links;

    VECTOR(struct check) checks;
    VECTOR(struct check_run) runs;
    size_t check_floor; /* the number of evaluations when the innermost run began */
};

/* See growth.h. */
struct growth {
    VECTOR(struct dormant *) unfiled; /* those of the components under way */
    struct dormant **chains;          /* those of complete tables, by a hash of what they wait for */
    size_t chain_count, filed_count;
    struct dormant *useless; /* taken out of their chains, and freed at the next reclaiming */
    struct consumer *unkept; /* saved but not yet made dormant; held here so that a raise does not leak it */
    struct mould *spare_mould, *recent_moulds[64];
    VECTOR(struct waking) wakings;
    size_t next_waking;
    bool is_due;             /* the next tabled call must first resume the woken consumers */
    uint64_t work_limit;     /* for the woken consumers that are being resumed */
    uint64_t coarse_count;   /* changes.coarse_count when the resuming began */
    struct word_map indexes; /* by table: an evaluation that only finds its rows */
};

#endif
