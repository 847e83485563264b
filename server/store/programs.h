/*
 * Published programs in the database. A program is a chain of versions, each of which holds one *change*: a
 * JSON object of sources and facts. A *base* is a version that starts from nothing. Rows are never altered,
 * and each has a random *stamp* and that of the version before it, so a stamp stands for the whole chain.
 *
 * The row of a program that has been dropped stays, so that its versions go on rising.
 *
 * Call these within backend_transact.
 */
#ifndef SLGD_STORE_PROGRAMS_H
#define SLGD_STORE_PROGRAMS_H

#include "store/records.h"
#include "wire/protocol.h"

struct program_name {
    char namespace[NAMESPACE_SIZE], name[PROGRAM_NAME_SIZE];
};

struct version {
    int64_t number; /* 0 if there is no such version */
    int64_t base, stamp;
    int64_t parent; /* the stamp of the version that it changes, or 0 for a base */
};

/* Finds a version by its number, or the latest if that is 0. */
struct version programs_find(struct backend *backend, const struct program_name *name, int64_t number);

enum addition_verdict {
    ADDITION_DONE,
    ADDITION_OVERTAKEN, /* the latest version is not the one that was expected */
    ADDITION_TOO_MANY,
    ADDITION_TOO_LARGE,
};

struct addition {
    struct version version; /* give its stamp and parent; the rest is filled in */
    struct span content;    /* from programs_seal */
    int64_t expected;       /* the latest version's number, 0 for none, or -1 for any */
    int64_t programs_max, bytes_max;
};

void programs_seal(struct bytes *change, struct version version);
/* Adding the same stamp again changes nothing. */
enum addition_verdict programs_add(struct backend *backend, const struct program_name *name,
                                   struct addition *addition);

/* The state of reading a program's changes in order. At first `reached` has the number before the base's. */
struct chain {
    struct version reached;
    struct bytes changes; /* a field for each */
    enum {
        CHAIN_SOUND,
        CHAIN_BROKEN, /* the next version is gone, or is not one that follows `reached` */
        CHAIN_DAMAGED,
    } state;
};

/* Reads a few megabytes, or one change, towards the version `last`, and moves `reached` past them. */
void programs_read(struct backend *backend, const struct program_name *name, int64_t last,
                   struct chain *chain);

/* [{"name", "version", "oldest", "bytes"}] */
json_t *programs_list(struct backend *backend, const char *namespace);
/*
 * Drops the versions before `before`, but never the latest; or, if `before` is 0, all of them. False if
 * there is no such program.
 */
bool programs_drop(struct backend *backend, const struct program_name *name, int64_t before);

/* What programs.c and program_upkeep.c share. */

#define OF_PROGRAM "namespace = $1 AND name = $2"
#define PROGRAM_NAME(program) sql_text((program)->namespace), sql_text((program)->name)
#define VERSION_COLUMNS "version, base, stamp, parent"

struct version version_of_row(const struct sql_value *columns);
bool programs_unseal(struct span *change, struct version version);
/* Inserts a version, and counts it in its program's row, which it makes if need be. */
void programs_insert(struct backend *backend, const struct program_name *name, struct version version,
                     struct span content);

#endif
