/* Hashes of whole terms, which are the same in every session. */
#include "builtin/builtins.h"
#include "builtin/text_argument.h"
#include "term/error.h"
#include "term/hash.h"
#include "term/intern.h"
#include "term/unify.h"
#include "term/walk.h"

#define TERM_HASH_BITS 24
#define CYCLIC_SUBTERMS_HASHED 256
/* A subterm that took this many steps is remembered, so that sharing cannot make the walk exponential. */
#define REMEMBERED_COST 64

struct open_compound {
    term value;
    size_t next;
    size_t cost;
    uint64_t hash;
};

static uint64_t hash_text(uint64_t hash, struct text text)
{
    for (size_t offset = 0; offset < text.length; offset += sizeof(uint64_t)) {
        uint64_t word = 0;
        memcpy(&word, text.bytes + offset,
               text.length - offset < sizeof word ? text.length - offset : sizeof word);
        hash = hash_mix(hash, word);
    }
    return hash_mix(hash, text.length);
}

/* Hashes a term without its arguments. */
static uint64_t hash_node(const struct engine *engine, uint64_t seed, term value)
{
    if (is_box(value))
        return hash_text(hash_mix(seed, TAG_BOX),
                         (struct text){(const char *)cells_of(value), box_size(value) * sizeof(term)});
    if (!is_callable(value))
        return hash_mix(hash_mix(seed, TAG_SMALL), value);
    seed = hash_mix(seed, arity_of(value) << 4 | (name_of(value) == ATOM_NIL) << 3 | tag_of(value));
    return hash_text(seed, atom_text(engine, name_of(value)));
}

/* Takes a finite term without unbound variables. */
static uint64_t hash_tree(struct engine *engine, uint64_t seed, term value)
{
    VECTOR(struct open_compound) path = {0};
    struct word_map remembered = {0};
    struct open_compound current = {value, 0, 1, hash_node(engine, seed, value)};
    for (;;) {
        if (current.next < arity_of(current.value)) {
            term child = argument_of(current.value, current.next++);
            const uint64_t *known = is_compound(child) ? word_map_find(&remembered, child) : NULL;
            scratch_push(engine, &path, current);
            current = known ? (struct open_compound){child, arity_of(child), 1, *known}
                            : (struct open_compound){child, 0, 1, hash_node(engine, seed, child)};
            continue;
        }
        poll_interrupt(engine);
        if (path.count == 0)
            break;
        struct open_compound finished = current;
        if (finished.cost >= REMEMBERED_COST)
            *word_map_insert(engine, &remembered, finished.value) = finished.hash;
        current = vector_pop(&path);
        current.cost += finished.cost >= REMEMBERED_COST ? 1 : finished.cost;
        current.hash = hash_mix(hash_mix(current.hash, seed), finished.hash);
    }
    scratch_free(engine, path.items);
    word_map_free(engine, &remembered);
    return current.hash;
}

/* Leaves the hash unbound for a term that is not ground. */
static enum status hash_ground(struct engine *engine, term *arguments)
{
    uint64_t hash;
    if (!term_is_ground(engine, arguments[0]))
        return STATUS_SUCCESS;
    if (term_is_acyclic(engine, arguments[0]))
        hash = hash_tree(engine, HASH_SEED, arguments[0]);
    else
        term_hash(engine, arguments[0], CYCLIC_SUBTERMS_HASHED, &hash);
    return unify_status(engine, arguments[1], make_small((int64_t)(hash >> (64 - TERM_HASH_BITS))));
}

static enum status hash_variant(struct engine *engine, term *arguments, size_t digits)
{
    if (!term_is_acyclic(engine, arguments[0]))
        raise_type(engine, "acyclic_term", arguments[0]);
    term_vector variables = {0};
    term_variables(engine, arguments[0], &variables);
    size_t forwarded = engine->forwarded.count;
    for (size_t i = 0; i < variables.count; i++)
        forward_cell(engine, cells_of(variables.items[i]), make_numbered(i));
    struct buffer text = {0};
    while (text.count < digits) {
        uint64_t hash = hash_tree(engine, hash_mix(HASH_SEED, text.count), deref(arguments[0]));
        for (unsigned bits = 64; bits > 0; bits -= 4)
            buffer_add_byte(engine, &text, "0123456789abcdef"[(hash >> (bits - 4)) & 15]);
    }
    forwarding_undo(engine, forwarded);
    scratch_free(engine, variables.items);
    text.count = digits;
    arguments[1] = take_text(engine, &text, ATOM_ATOM);
    return STATUS_SUCCESS;
}

static enum status short_variant_hash(struct engine *engine, term *arguments)
{
    return hash_variant(engine, arguments, 16);
}

static enum status long_variant_hash(struct engine *engine, term *arguments)
{
    return hash_variant(engine, arguments, 40);
}

const struct builtin hash_builtins[] = {
    {"term_hash", 2, hash_ground},
    {"variant_hash", 2, short_variant_hash, BUILTIN_TEST, .results = 1},
    {"variant_sha1", 2, long_variant_hash, BUILTIN_TEST, .results = 1},
    {0},
};
