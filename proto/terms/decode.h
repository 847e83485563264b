/* Builds terms from JSON in one pass, straight onto the heap. docs/protocol.md has the forms. */
#ifndef SLGD_TERMS_DECODE_H
#define SLGD_TERMS_DECODE_H

#include "term/text.h"
#include "term/word_map.h"
#include "wire/scan.h"

/* Set `engine`. The terms that one decoder reads share their variables by name. All is scratch memory. */
struct decoder {
    struct engine *engine;
    struct word_map variables; /* by the atom of their name */
    struct buffer text;
    const char *fault;   /* why decode_term gave NO_TERM */
    struct span culprit; /* the JSON at fault */
};

/* `json` lies in an array or object that has passed scan_check. NO_TERM if it is no term. */
term decode_term(struct decoder *decoder, struct span json);
/* The text of a JSON string or number, followed by a NUL. It holds until the decoder is next used. */
struct text decode_text(struct decoder *decoder, struct span json);
/* Ties each variable of a list of Name = Variable to its name. */
void decoder_share_variables(struct decoder *decoder, term names);
void decoder_close(struct decoder *decoder);

#endif
