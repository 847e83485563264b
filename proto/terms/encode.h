/* Writes terms as JSON, straight into a buffer. docs/protocol.md has the forms. */
#ifndef SLGD_TERMS_ENCODE_H
#define SLGD_TERMS_ENCODE_H

#include "term/text.h"
#include "term/word_map.h"

/* What lies deeper is written as Prolog text, since most JSON parsers recurse. */
#define ENCODE_DEPTH_MAX 200

/* The names of the variables of one answer. The maps are scratch memory. */
struct naming {
    struct word_map by_variable; /* atoms */
    struct word_map taken;       /* by atom */
};

/*
 * Starts from a list of Name = Variable. A variable with several names gets the first that does not start
 * with _, or else the first.
 */
struct naming naming_open(struct engine *engine, term names);
void naming_close(struct engine *engine, struct naming *naming);

/* Set the first four members. The terms that one encoder writes share their variables' names. */
struct encoder {
    struct engine *engine;
    struct buffer *json;
    size_t json_limit; /* the length that the buffer may reach */
    term names;        /* as for naming_open */
    bool has_met_attributes;
    bool is_naming;
    struct naming naming;
    size_t last_number;
};

/* Raises representation_error(acyclic_term), or resource_error(page_bytes) past the limit. */
void encode_term(struct encoder *encoder, term value);
void encode_check_size(const struct encoder *encoder, size_t extra);
void encode_require_acyclic(struct engine *engine, term value);
void encoder_close(struct encoder *encoder);

void encode_string(struct engine *engine, struct buffer *json, struct text text);

/* Adds text that is JSON already. */
static inline void encode_raw(struct engine *engine, struct buffer *json, const char *raw)
{
    size_t length = strlen(raw);
    scratch_reserve(engine, json, length);
    memcpy(json->items + json->count, raw, length); /* NOLINT(bugprone-not-null-terminated-result) */
    json->count += length;
}

#endif
