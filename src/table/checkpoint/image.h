/*
 * The image of the top component, at a moment when its leader is between two feedings. No clause is running
 * then, so its tables, its consumers, its queues and its residual program are all that there is.
 *
 * An image is written in pieces, each with what is new since the one before. Positions count from the
 * leader's. A list is a count and then its items or, where it says "each", items that follow a 1, up to a 0.
 *
 *     what every session counts on: effects, commitment, serial numbers, doubts, the sharing of calls
 *     the new tables: predicate, key
 *     the new residual atoms; each that has become true; the new rules
 *     each table that has changed: its counts, its new rows, each changed state, its batch
 *     by its number, each positive consumer that is new, or the cursor of one that has moved; then 0
 *     the queues: of negations, of fallbacks, of ready consumers, of changed tables
 *     the consumer that is being fed, if any, as it now is
 *
 * Indexes are built anew. What the component has read is not kept, so a resumed one is coarse, as a table
 * from the store is: see inputs.h.
 */
#ifndef SLGD_TABLE_CHECKPOINT_IMAGE_H
#define SLGD_TABLE_CHECKPOINT_IMAGE_H

#include "table/checkpoint/site.h"
#include "table/evaluation.h"

/* The flags that an incomplete table may have. */
#define IMAGE_TABLE_FLAGS (TABLE_HAS_PATTERNS | TABLE_DERIVED | TABLE_NARROWED)

/* What an image takes to be the same in the session that reads it, beside the fingerprint. */
enum premise {
    PREMISE_TABLE_NUMBERS = 1,      /* the library's frames name tabled predicates by number */
    PREMISE_CONSTRAINT_NUMBERS = 2, /* a CHR store names its constraints by number */
    PREMISE_FIRST_ATOM = 4,         /* terms name residual atoms by number */
};

/* A table as the pieces so far describe it. The next piece holds only what differs from this. */
struct table_shadow {
    uint32_t count, fed, atom, judged, traits;
    bool has_batch;
    byte_vector states; /* an enum row_kind for each row, if it has notes */
};

/* The component as the pieces so far describe it. A zeroed one means that there are no pieces yet. */
struct image {
    VECTOR(struct table_shadow) tables;
    VECTOR(uint32_t) cursors; /* by a consumer's number */
    byte_vector atoms;        /* whether each is true */
    size_t rules;
    size_t first_atom;
    unsigned premises;
    struct code_map code_map; /* only while a piece is written */
};

/* Bits of a shadow's traits, above the table's flags. */
enum {
    TRAIT_HAS_CONSTRAINED = 1 << 16,
    TRAIT_HAS_TRUE_ANSWER = 1 << 17,
    TRAIT_IS_PROVED = 1 << 18,
    TRAIT_IS_CUT_SHORT = 1 << 19,
};

static inline struct evaluation *member_at(const struct engine *engine, size_t position)
{
    return evaluation_at(engine->tabling, top_component(engine->tabling)->leader + position);
}

static inline size_t member_count(const struct engine *engine)
{
    return engine->tabling->evaluations.count - top_component(engine->tabling)->leader;
}

/* image_writer.c */

/* About how many cells the next piece would have. */
size_t image_growth(struct engine *engine, const struct image *image);
/*
 * Writes the next piece. `fed` is the consumer whose choice point is the newest, or NULL. After a raise the
 * image must be cleared.
 */
void image_write(struct stream_writer *stream, struct image *image, const struct consumer *fed);
/* Brings the image up to date once the pieces hold the whole component. Its consumers must be numbered. */
void image_note(struct engine *engine, struct image *image);
void image_clear(struct engine *engine, struct image *image);

/* image_reader.c */

/* A zeroed one is ready, once it has the first atom. It lies in lasting memory. */
struct image_reader {
    struct stream_reader stream;
    size_t first_atom;
    VECTOR(struct consumer *) consumers; /* the positive ones, by number */
    size_t negation_count, fallback_count;
    struct consumer *unlinked;
    struct consumer *fed, *fed_now;
    unsigned effects;
    term doubts;
};

/*
 * Adds a piece to the top component, whose generator was pushed just before the first. After a raise the
 * component can only be discarded.
 */
void image_read(struct image_reader *reader);
/* Call after the last piece. It raises unless they all make sense together. */
void image_finish(struct image_reader *reader, struct image *image);
/* Gives where the machine goes on. */
const code *image_enter(struct image_reader *reader);
void image_reader_free(struct image_reader *reader);

/* consumer_form.c */
void put_consumer(struct stream_writer *stream, struct written_sites *sites, struct image *image,
                  const struct consumer *consumer);
/* Reads a consumer. It is also left in reader->unlinked, so that a raise does not leak it. */
struct consumer *take_consumer(struct image_reader *reader, site_vector *sites);
/*
 * Whether a list of delays names only atoms of the image that have a table. A list longer than `size` is
 * refused, since it must be cyclic.
 */
bool are_delays_sound(const struct image_reader *reader, term delays, size_t size);
bool is_literal_sound(const struct image_reader *reader, term literal);

#endif
