/*
 * A signature is a row of words that says all that rules can see of a small store. Rules that run from two
 * states with the same signature do the same thing. Identifiers and variables appear by their order alone.
 *
 * Each word is an interned cell or a functor. While a signature is open its variables are numbered, and must
 * not be read or bound.
 */
#ifndef SLGD_CHR_SIGNATURE_H
#define SLGD_CHR_SIGNATURE_H

#include "term/intern.h"

#define SIGNATURE_WORDS_MAX 256

struct signature {
    struct numbering numbering;
    bool is_void; /* the state is too large, or has something that a signature cannot say */
    size_t count;
    term words[SIGNATURE_WORDS_MAX];
};

static inline void signature_open(const struct engine *engine, struct signature *signature)
{
    signature->numbering = numbering_begin(engine);
    signature->is_void = false;
    signature->count = 0;
}

static inline void signature_add_word(struct signature *signature, term word)
{
    if (signature->count < SIGNATURE_WORDS_MAX)
        signature->words[signature->count++] = word;
    else
        signature->is_void = true;
}

void signature_add_terms(struct engine *engine, struct signature *signature, const term *terms, size_t count);
void signature_add_store(struct engine *engine, struct signature *signature);
/* Says whether the signature can be used. */
bool signature_close(struct engine *engine, struct signature *signature);

#endif
