#include "table/stored/format.h"

#include <endian.h>

#include "term/intern.h"
#include "term/number.h"

void form_add(struct engine *engine, byte_vector *bytes, const void *added, size_t size)
{
    if (size == 0)
        return;
    memcpy(form_reserve(engine, bytes, size), added, size);
    bytes->count += size;
}

static void add_sized(struct engine *engine, byte_vector *bytes, enum definition_kind kind, struct text text)
{
    form_add_varint(engine, bytes, (uint64_t)text.length << 3 | kind);
    form_add(engine, bytes, text.bytes, text.length);
}

static size_t magnitude_size(mpz_srcptr value)
{
    return (mpz_sizeinbase(value, 2) + 7) / 8;
}

/* The value must not be zero. */
static void add_magnitude(struct engine *engine, byte_vector *bytes, mpz_srcptr value)
{
    mpz_export(form_reserve(engine, bytes, magnitude_size(value)), NULL, -1, 1, 0, 0, value);
    bytes->count += magnitude_size(value);
}

static void add_rational(struct engine *engine, byte_vector *bytes, term rational)
{
    struct number_view view;
    mpq_srcptr value = view_rational(rational, &view);
    uint64_t size = magnitude_size(mpq_numref(value)) * 2 + (mpq_sgn(value) < 0);
    form_add_varint(engine, bytes, size << 3 | (is_integer(rational) ? DEFINE_INTEGER : DEFINE_RATIONAL));
    add_magnitude(engine, bytes, mpq_numref(value));
    if (is_integer(rational))
        return;
    form_add_varint(engine, bytes, magnitude_size(mpq_denref(value)) * 2);
    add_magnitude(engine, bytes, mpq_denref(value));
}

void form_add_atomic(struct engine *engine, byte_vector *bytes, term atomic)
{
    if (atomic == ATOM_NIL) {
        form_add_varint(engine, bytes, DEFINE_NIL);
    } else if (is_atom(atomic)) {
        add_sized(engine, bytes, DEFINE_ATOM, atom_text(engine, atomic));
    } else if (is_string(atomic)) {
        add_sized(engine, bytes, DEFINE_STRING, string_text(atomic));
    } else if (is_float(atomic)) {
        uint64_t bits = htole64(cells_of(atomic)[1]);
        add_sized(engine, bytes, DEFINE_FLOAT, (struct text){(const char *)&bits, sizeof bits});
    } else {
        add_rational(engine, bytes, atomic);
    }
}

struct unread input_take(struct unread *input, uint64_t size)
{
    if (input->spoiled || size > input_left(input)) {
        input_spoil(input);
        return *input;
    }
    input->next += size;
    return (struct unread){input->next - size, input->next};
}

static struct text take_text(struct unread *input, uint64_t size)
{
    struct unread taken = input_take(input, size);
    return (struct text){(const char *)taken.next, input_left(&taken)};
}

static term take_float(struct engine *engine, struct unread *input, uint64_t size)
{
    uint64_t bits = 0;
    double value;
    struct text text = take_text(input, size);
    if (text.length == sizeof bits)
        memcpy(&bits, text.bytes, sizeof bits);
    else
        input_spoil(input);
    bits = le64toh(bits);
    memcpy(&value, &bits, sizeof value);
    return make_float(engine, value);
}

static void take_integer(struct unread *input, uint64_t size, mpz_ptr value)
{
    struct text magnitude = take_text(input, size / 2);
    mpz_import(value, magnitude.length, -1, 1, 0, 0, magnitude.bytes);
    if (size % 2)
        mpz_neg(value, value);
}

static term take_rational(struct engine *engine, struct unread *input, uint64_t size, bool has_denominator)
{
    mpq_t value;
    mpq_init(value);
    take_integer(input, size, mpq_numref(value));
    if (has_denominator)
        take_integer(input, input_varint(input), mpq_denref(value));
    term rational = make_small(0);
    if (mpz_sgn(mpq_denref(value)) > 0) {
        mpq_canonicalize(value);
        rational = make_from_mpq(engine, value);
    } else {
        input_spoil(input);
    }
    mpq_clear(value);
    return rational;
}

term input_atomic(struct engine *engine, struct unread *input, enum definition_kind kind, uint64_t size)
{
    if (kind == DEFINE_NIL)
        return ATOM_NIL;
    if (kind == DEFINE_ATOM)
        return atom_intern(engine, take_text(input, size));
    term *heap_top = engine->heap_top;
    term box = kind == DEFINE_STRING  ? make_string(engine, take_text(input, size))
               : kind == DEFINE_FLOAT ? take_float(engine, input, size)
                                      : take_rational(engine, input, size, kind == DEFINE_RATIONAL);
    term interned = intern_alone(engine, box);
    engine->heap_top = heap_top;
    return interned;
}
