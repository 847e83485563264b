#include "compile/sequences.h"

#include <stdint.h>

/* A sequence's key has a byte for each instruction, the first one lowest, and zeros after the last. */
#define OP_NONE (-1)
#define KEY_BYTE(opcode, position) ((uint64_t)((opcode) + 1) << (8 * (position)))

_Static_assert(OPCODE_COUNT < UINT8_MAX, "an opcode must fit in a byte of a key");

enum {
    NO_SEQUENCE = OPCODE_COUNT - 1,
#define NUMBER(name, ...) SEQUENCE_##name,
#define X(...) SPELL_OUT(NUMBER, __VA_ARGS__)
    SEQUENCES(X)
#undef X
};

static size_t sequence_of(uint64_t key)
{
    switch (key) {
#define CASE(name, a, b, c, d, e)                                                                \
    case KEY_BYTE(OP_##a, 0) | KEY_BYTE(OP_##b, 1) | KEY_BYTE(OP_##c, 2) | KEY_BYTE(OP_##d, 3) | \
        KEY_BYTE(OP_##e, 4):                                                                     \
        return SEQUENCE_##name;
#define X(...) SPELL_OUT(CASE, __VA_ARGS__)
        SEQUENCES(X)
#undef X
    default:
        return NO_SEQUENCE;
    }
}

/* Chooses the handler of instruction `first`. Those of the later instructions must be chosen already. */
static void choose_handler(struct emitted *instructions, size_t count, size_t first)
{
    struct emitted *chosen = &instructions[first];
    uint64_t key = 0;
    chosen->jumps = SIZE_MAX;
    for (size_t length = 0, next = first; length < SEQUENCE_LENGTH_MAX && next < count; length++) {
        key |= KEY_BYTE(instructions[next].opcode, length);
        next = instructions[next].follower;
        size_t jumps = 1 + (next < count ? instructions[next].jumps : 0);
        if (jumps <= chosen->jumps && (length == 0 || sequence_of(key) != NO_SEQUENCE)) {
            chosen->handler = length == 0 ? chosen->opcode : sequence_of(key);
            chosen->jumps = jumps;
        }
    }
}

void sequences_choose(struct emitted *instructions, size_t count)
{
    for (size_t first = count; first-- > 0;)
        choose_handler(instructions, count, first);
}
