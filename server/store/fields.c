#include "store/fields.h"

#include <endian.h>

void bytes_add_number(struct bytes *bytes, uint64_t number)
{
    uint64_t little = htole64(number);
    bytes_add(bytes, (struct span){(const char *)&little, sizeof little});
}

void bytes_add_field(struct bytes *bytes, struct span field)
{
    bytes_add_number(bytes, field.length);
    bytes_add(bytes, field);
}

struct span fields_take_last_bytes(struct fields *fields, size_t length)
{
    if (fields->has_failed || length > fields->length) {
        *fields = (struct fields){"", 0, true};
        return span_of("");
    }
    fields->length -= length;
    return (struct span){fields->start + fields->length, length};
}

static struct span take_first_bytes(struct fields *fields, size_t length)
{
    length = fields_take_last_bytes(fields, length).length;
    fields->start += length;
    return (struct span){fields->start - length, length};
}

static uint64_t number_in(struct span bytes)
{
    uint64_t little = 0;
    memcpy(&little, bytes.start, bytes.length);
    return le64toh(little);
}

uint64_t fields_take_number(struct fields *fields)
{
    return number_in(take_first_bytes(fields, sizeof(uint64_t)));
}

uint64_t fields_take_last_number(struct fields *fields)
{
    return number_in(fields_take_last_bytes(fields, sizeof(uint64_t)));
}

struct span fields_take(struct fields *fields)
{
    return take_first_bytes(fields, fields_take_number(fields));
}
