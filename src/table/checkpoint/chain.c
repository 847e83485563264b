#include "table/checkpoint/chain.h"

#include <endian.h>
#include <stdlib.h>

#include "chr/chr.h"
#include "table/checkpoint/executable.h"
#include "table/checkpoint/image.h"
#include "table/stored/record.h"

/* This must differ from the call's own hash, or a lookup would take the signpost for the call's table. */
static uint32_t signpost_hash(struct stored *stored, const struct table *leader)
{
    return call_hash(&stored->hasher, leader->key, table_key_size(leader)) ^ CHECKPOINT_SIGNPOST_HASH;
}

bool chain_is_signposted(struct stored *stored, const struct table *leader)
{
    struct scope_state *state = reuse_state_to_search(stored, leader);
    return state && state->is_signpost_sought && state->has_checkpoints &&
           reuse_has_signpost(stored, state, signpost_hash(stored, leader));
}

struct chain_place chain_place_of(struct stored *stored, const struct table *leader)
{
    struct chain_place place = {
        scope_state_of_table(stored, leader)->indexes[REACH_SCOPE].fingerprint,
        .signpost = {htole32(CHECKPOINT_SIGNPOST_HASH), htole32(signpost_hash(stored, leader))}};
    term key = intern_compound(stored->engine, FUNCTOR(ATOM_TUPLE, table_key_size(leader)), leader->key);
    struct digester *digester = &stored->fingerprinter.digester;
    struct text executable = executable_identity();
    digester_begin(digester, "checkpoint");
    digester_add_digest(digester, &place.tables);
    digester_add_term(digester, key);
    form_add(stored->engine, &digester->bytes, executable.bytes, executable.length);
    place.pieces = digester_end(digester);
    return place;
}

struct fingerprint chain_surroundings(struct stored *stored, const struct table *leader, enum reach reach,
                                      unsigned premises)
{
    struct engine *engine = stored->engine;
    struct scope_state *state = scope_state_of_table(stored, leader);
    if (!scope_state_is_current(stored, state, reach))
        scope_state_update(stored, leader->scope, state, reach);
    struct digester *digester = &stored->fingerprinter.digester;
    digester_begin(digester, "surroundings");
    digester_add_digest(digester, &state->indexes[reach].fingerprint);
    for (size_t i = 0; (premises & PREMISE_TABLE_NUMBERS) && i < tabled_count(engine); i++)
        digester_add_term(digester, predicate_term(engine, tabled_at(engine, i)->predicate));
    digester_add_term(digester, ATOM_NIL);
    for (size_t i = 0; (premises & PREMISE_CONSTRAINT_NUMBERS) && chr_constraint_at(engine, i); i++)
        digester_add_term(digester, predicate_term(engine, chr_constraint_at(engine, i)));
    return digester_end(digester);
}

struct listing {
    struct engine *engine;
    piece_vector pieces;
};

/* A piece whose label has the wrong size is listed with a zeroed label, so that it can still be removed. */
static void add_piece(void *context, uint64_t position, uint64_t name, struct text index)
{
    (void)position;
    struct listing *listing = context;
    struct listed_piece piece = {name};
    if (index.length == sizeof piece.label)
        memcpy(&piece.label, index.bytes, sizeof piece.label);
    scratch_push(listing->engine, &listing->pieces, piece);
}

static int most_work_first(const void *left_item, const void *right_item)
{
    const struct listed_piece *left = left_item, *right = right_item;
    return (left->label.microseconds < right->label.microseconds) -
           (left->label.microseconds > right->label.microseconds);
}

static piece_vector list_pieces(struct stored *stored, const struct chain_place *place)
{
    struct listing listing = {stored->engine};
    for (struct segment_range range = {SEGMENTS_ALL, 0, POSITION_END};
         range.before && stored->shelf->list(stored->shelf, &place->pieces, &range, add_piece, &listing);)
        poll_interrupt(stored->engine);
    if (listing.pieces.count > 1)
        qsort(listing.pieces.items, listing.pieces.count, sizeof *listing.pieces.items, most_work_first);
    return listing.pieces;
}

/*
 * The pieces are sorted with the most work first, and each has more than the one before it in its chain. So
 * one pass finds the whole chain.
 */
static piece_vector follow(struct engine *engine, const piece_vector *pieces, uint64_t id)
{
    piece_vector chain = {0};
    vector_each (piece, pieces) {
        if (id != 0 && piece->label.id == id) {
            scratch_push(engine, &chain, *piece);
            id = piece->label.earlier;
        }
    }
    if (id == 0)
        return chain;
    scratch_free(engine, chain.items);
    return (piece_vector){0};
}

piece_vector chain_ending_in(struct stored *stored, const struct chain_place *place, uint64_t id)
{
    piece_vector pieces = list_pieces(stored, place);
    piece_vector chain = follow(stored->engine, &pieces, id);
    scratch_free(stored->engine, pieces.items);
    return chain;
}

static bool fits(struct stored *stored, const struct piece_label *label)
{
    const struct evaluation *leader = member_at(stored->engine, 0);
    if (label->reach >= REACH_COUNT ||
        ((label->premises & PREMISE_FIRST_ATOM) && label->first_atom < leader->first_atom))
        return false;
    struct fingerprint here = chain_surroundings(stored, leader->table, label->reach, label->premises);
    return memcmp(&here, &label->surroundings, sizeof here) == 0;
}

piece_vector chain_choose(struct stored *stored, const struct chain_place *place)
{
    piece_vector pieces = list_pieces(stored, place), chain = {0};
    for (size_t i = 0; i < pieces.count && chain.count == 0; i++)
        if (fits(stored, &pieces.items[i].label))
            chain = follow(stored->engine, &pieces, pieces.items[i].label.id);
    scratch_free(stored->engine, pieces.items);
    return chain;
}

void chain_put_up_signpost(struct stored *stored, const struct chain_place *place, struct text predicate)
{
    signpost_put_up(stored->shelf, &place->tables, predicate,
                    (struct text){(const char *)place->signpost, sizeof place->signpost});
}

struct signpost_search {
    const struct chain_place *place;
    uint64_t name;
    bool is_found;
};

static void note_signpost(void *context, uint64_t position, uint64_t name, struct text index)
{
    (void)position;
    struct signpost_search *search = context;
    if (index.length == sizeof search->place->signpost &&
        memcmp(index.bytes, search->place->signpost, index.length) == 0)
        *search = (struct signpost_search){search->place, name, true};
}

void chain_remove(struct stored *stored, const struct chain_place *place)
{
    struct shelf *shelf = stored->shelf;
    struct signpost_search search = {place};
    shelf->find(shelf, &place->tables, le32toh(place->signpost[1]), &(bool){false}, note_signpost, &search);
    piece_vector pieces = list_pieces(stored, place);
    vector_each (piece, &pieces)
        shelf->discard(shelf, &place->pieces, piece->name);
    if (search.is_found)
        shelf->discard(shelf, &place->tables, search.name);
    scratch_free(stored->engine, pieces.items);
}
