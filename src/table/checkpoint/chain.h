/*
 * Where the pieces of checkpoints lie on the shelf.
 *
 * Each piece is a segment. Its fingerprint is made from the leader's fingerprint, the leader's call and the
 * exact executable. In place of an index it has a label, which names the piece before it, so pieces form a
 * chain. Sessions that work on the same call at once leave several chains, and eviction may leave pieces
 * that belong to none.
 *
 * A miss asks for pieces only if it finds a signpost among the leader's tables (see stored/state.h). The
 * signpost lists CHECKPOINT_SIGNPOST_HASH, and a hash of the call.
 */
#ifndef SLGD_TABLE_CHECKPOINT_CHAIN_H
#define SLGD_TABLE_CHECKPOINT_CHAIN_H

#include "table/stored/state.h"

/* A label is stored as it lies in memory, since only the executable that wrote it will read it. */
struct piece_label {
    uint64_t id, earlier;  /* 0 for none */
    uint64_t microseconds; /* of work in the chain up to here, which is more than in the piece before */
    uint32_t first_atom;
    uint16_t reach, premises;
    struct fingerprint surroundings; /* the leader's fingerprint for that reach, and those premises */
};

struct listed_piece {
    uint64_t name;
    struct piece_label label;
};

typedef VECTOR(struct listed_piece) piece_vector;

struct chain_place {
    struct fingerprint tables, pieces;
    uint32_t signpost[2];
};

/* Whether the leader's call has a signpost. */
bool chain_is_signposted(struct stored *stored, const struct table *leader);
struct chain_place chain_place_of(struct stored *stored, const struct table *leader);
struct fingerprint chain_surroundings(struct stored *stored, const struct table *leader, enum reach reach,
                                      unsigned premises);

/* These give their pieces newest first, in scratch memory. */

/* The whole chain that ends in a piece; none if it has lost one. */
piece_vector chain_ending_in(struct stored *stored, const struct chain_place *place, uint64_t id);
/* The whole chain with the most work in it, among those that fit the top component. */
piece_vector chain_choose(struct stored *stored, const struct chain_place *place);

void chain_put_up_signpost(struct stored *stored, const struct chain_place *place, struct text predicate);
/* Takes all the pieces and the signpost off the shelf. */
void chain_remove(struct stored *stored, const struct chain_place *place);

#endif
