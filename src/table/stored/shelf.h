/*
 * Where segments are kept. The host supplies this; the engine knows nothing of databases. A shelf gives back
 * only bytes that it was given, or nothing, and reports its own troubles. Whatever waits may raise an
 * interrupt.
 */
#ifndef SLGD_TABLE_STORED_SHELF_H
#define SLGD_TABLE_STORED_SHELF_H

#include "term/text.h"

struct fingerprint {
    uint8_t bytes[32];
};

/* A receiver's text is valid only until it returns. A receiver may raise. */
typedef void index_receiver(void *context, uint64_t position, uint64_t name, struct text index);
typedef void block_receiver(void *context, struct text block);

/* A segment is small if `find` can find every call in it. */
enum segment_sizes {
    SEGMENTS_ALL,
    SEGMENTS_LARGE,
    SEGMENTS_SMALL,
};

/* Segments have positions, which rise from 1 in the order of their commits. */
struct segment_range {
    enum segment_sizes sizes;
    uint64_t after, before;
};

#define POSITION_END ((uint64_t)INT64_MAX)

struct shelf {
    /* Gives some of the indexes in a range, newest first, and lowers `before`: to 0 once none is left. */
    bool (*list)(struct shelf *shelf, const struct fingerprint *fingerprint, struct segment_range *range,
                 index_receiver *receive, void *context);
    /*
     * Gives the indexes that have this hash among their last few. `is_thorough` asks for those that have it
     * anywhere, and is cleared unless the shelf has given them all.
     */
    bool (*find)(struct shelf *shelf, const struct fingerprint *fingerprint, uint32_t call_hash,
                 bool *is_thorough, index_receiver *receive, void *context);
    /* True if it gave every block. */
    bool (*fetch)(struct shelf *shelf, const struct fingerprint *fingerprint, uint64_t name,
                  block_receiver *receive, void *context);
    /* Reports a segment that does not decode. */
    void (*condemn)(struct shelf *shelf, const struct fingerprint *fingerprint, uint64_t name);
    /*
     * The engine is about to compute this call, for this program. Waits if another session is doing so.
     * Gives true if the table may have been stored meanwhile.
     */
    bool (*claim)(struct shelf *shelf, const struct fingerprint *program, uint32_t call_hash);

    /* A segment that is begun and not ended is forgotten. */
    void (*begin)(struct shelf *shelf, const struct fingerprint *fingerprint, struct text predicate);
    void (*add_block)(struct shelf *shelf, struct text block);
    void (*end)(struct shelf *shelf, size_t tables, size_t answers, struct text index);
    /* The segment is of no more use. */
    void (*discard)(struct shelf *shelf, const struct fingerprint *fingerprint, uint64_t name);
    /* Waits for all that it has been handed since the last time, and says whether it has kept it. */
    bool (*commit)(struct shelf *shelf);
};

#endif
