/*
 * Notes that a result came from something that differs between hosts. A stored table is then keyed by it too.
 */
#ifndef SLGD_TERM_HOST_H
#define SLGD_TERM_HOST_H

#include "term/engine.h"
#include "term/text.h"

/* For the functions whose last digit IEEE 754 leaves open. */
static inline void note_libm_used(struct engine *engine)
{
    engine->effects |= EFFECT_USES_LIBM;
}

/* Beyond ASCII, a character's class and case come from tables that grow with each version of Unicode. */
static inline void note_character_classified(struct engine *engine, int32_t character)
{
    if (character >= 0x80)
        engine->effects |= EFFECT_USES_UNICODE;
}

static inline void note_text_classified(struct engine *engine, struct text text)
{
    uint64_t bits = 0;
    size_t i = 0;
    for (uint64_t word; i + sizeof word <= text.length; i += sizeof word) {
        memcpy(&word, text.bytes + i, sizeof word);
        bits |= word;
    }
    for (; i < text.length; i++)
        bits |= (uint8_t)text.bytes[i];
    note_character_classified(engine, bits & 0x8080808080808080 ? 0x80 : 0);
}

#endif
