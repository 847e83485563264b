/*
 * Writing and reading runs of numbers and fields. A number is eight bytes, the lowest first. A field is a
 * number, followed by that many bytes.
 */
#ifndef SLGD_STORE_FIELDS_H
#define SLGD_STORE_FIELDS_H

#include <stdint.h>

#include "wire/bytes.h"

void bytes_add_number(struct bytes *bytes, uint64_t number);
void bytes_add_field(struct bytes *bytes, struct span field);

/* What is still to be read. Taking more than there is gives nothing or 0, and the failure sticks. */
struct fields {
    const char *start;
    size_t length;
    bool has_failed;
};

static inline struct fields fields_of(const struct bytes *bytes)
{
    return (struct fields){bytes_span(bytes).start, bytes->length};
}

uint64_t fields_take_number(struct fields *fields);
struct span fields_take(struct fields *fields);
/* These two take from the end. */
struct span fields_take_last_bytes(struct fields *fields, size_t length);
uint64_t fields_take_last_number(struct fields *fields);

#endif
