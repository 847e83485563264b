/*
 * Terms: tagged 64-bit cells.
 *
 * The low three bits are the tag. A variable is a heap cell that refers to itself; variables live nowhere
 * else, so no pointer ever leads from the heap into the stack. An attributed variable is the same with its
 * own tag, and the cell after it holds its attributes.
 *
 * A header opens a structure or a box, and is never a term:
 *
 *     | extra: 28 | size: 30 | kind: 3 | 111 |
 *
 * In a functor, size is the arity and extra the atom. In a box, size counts the raw words that follow.
 *
 * Heap terms move when the collector runs, which is only between instructions: a C function may hold terms
 * until it returns to the machine, and no longer.
 */
#ifndef SLGD_TERM_TERM_H
#define SLGD_TERM_TERM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define likely(condition) __builtin_expect(!!(condition), 1)
#define unlikely(condition) __builtin_expect(!!(condition), 0)
/* For a function that is worth a copy for each constant that it is called with. */
#define specialised static inline __attribute__((always_inline))
#define count_of(array) (sizeof(array) / sizeof((array)[0]))

struct engine;

typedef uint64_t term;

enum status {
    STATUS_FAILURE,
    STATUS_SUCCESS,
    STATUS_EXCEPTION,
};

enum tag {
    TAG_VARIABLE = 0,
    TAG_STRUCTURE = 1,
    TAG_LIST = 2,
    TAG_SMALL = 3,
    TAG_ATTRIBUTED = 4,
    TAG_BOX = 5,
    TAG_ATOM = 6,
    TAG_HEADER = 7,
};

enum header_kind {
    HEADER_FUNCTOR,
    HEADER_MARK,     /* a choice point, as the machine keeps it for a cut */
    HEADER_NUMBERED, /* the Nth variable of a pattern: see intern.h */
    HEADER_FORWARD,  /* left in a cell for the length of a copy */
    HEADER_FLOAT,
    HEADER_BIG,
    HEADER_RATIONAL,
    HEADER_STRING,
};

#define NO_TERM ((term)0)
#define SMALL_MAX (((int64_t)1 << 60) - 1)
#define SMALL_MIN (-((int64_t)1 << 60))
#define HEADER_SIZE_MAX (((size_t)1 << 30) - 1)
#define HEADER_EXTRA_MAX (((size_t)1 << 28) - 1)

#define MAKE_ATOM(index) (((term)(index) << 3) | TAG_ATOM)
#define MAKE_HEADER(kind, size, extra) \
    (((term)(extra) << 36) | ((term)(size) << 6) | ((term)(kind) << 3) | TAG_HEADER)
#define FUNCTOR(atom, arity) MAKE_HEADER(HEADER_FUNCTOR, arity, (atom) >> 3)

static inline enum status status_of(bool succeeded)
{
    return succeeded ? STATUS_SUCCESS : STATUS_FAILURE;
}

static inline enum tag tag_of(term value)
{
    return (enum tag)(value & 7);
}

static inline term *cells_of(term value)
{
    return (term *)(value & ~(term)7);
}

static inline term tag_pointer(const term *cells, enum tag tag)
{
    return (term)cells + tag;
}

static inline bool is_pointer(term value)
{
    return (0x37 >> tag_of(value)) & 1;
}

/* The tests below expect a dereferenced term. */

static inline bool is_variable(term value)
{
    return (value & 3) == 0;
}

static inline bool is_attributed(term value)
{
    return tag_of(value) == TAG_ATTRIBUTED;
}

static inline bool is_structure(term value)
{
    return tag_of(value) == TAG_STRUCTURE;
}

static inline bool is_pair(term value)
{
    return tag_of(value) == TAG_LIST;
}

static inline bool is_compound(term value)
{
    return (unsigned)tag_of(value) - 1 < 2;
}

static inline bool is_small(term value)
{
    return tag_of(value) == TAG_SMALL;
}

/* True of [] as well, which atom/1 rejects. */
static inline bool is_atom(term value)
{
    return tag_of(value) == TAG_ATOM;
}

static inline bool is_box(term value)
{
    return tag_of(value) == TAG_BOX;
}

/* An atom or a small integer: equal to another term only if the cells are equal. */
static inline bool is_immediate(term value)
{
    return is_small(value) || is_atom(value);
}

static inline bool is_atomic(term value)
{
    return is_immediate(value) || is_box(value);
}

static inline bool is_callable(term value)
{
    return is_atom(value) || is_compound(value);
}

static inline term deref(term value)
{
    if (likely(!is_variable(value)))
        return value;
    for (term previous = value;; previous = value) {
        value = *cells_of(previous);
        if (!is_variable(value) || value == previous)
            return value;
    }
}

static inline bool fits_small(int64_t value)
{
    return value >= SMALL_MIN && value <= SMALL_MAX;
}

static inline term make_small(int64_t value)
{
    return ((term)value << 3) | TAG_SMALL;
}

static inline int64_t small_value(term value)
{
    return (int64_t)value >> 3;
}

/* An aligned C pointer, disguised as an integer so that the collector leaves it alone. */
static inline term make_address(const void *pointer)
{
    return (term)pointer | TAG_SMALL;
}

static inline void *address_value(term value)
{
    return cells_of(value);
}

static inline size_t atom_index(term atom)
{
    return atom >> 3;
}

static inline enum header_kind header_kind(term header)
{
    return (enum header_kind)((header >> 3) & 7);
}

static inline bool is_header(term cell, enum header_kind kind)
{
    return (cell & 63) == MAKE_HEADER(kind, 0, 0);
}

static inline bool is_box_header(term cell)
{
    return (cell & 0x27) == 0x27;
}

static inline size_t header_size(term header)
{
    return (header >> 6) & HEADER_SIZE_MAX;
}

static inline size_t header_extra(term header)
{
    return header >> 36;
}

static inline term functor_name(term functor)
{
    return MAKE_ATOM(header_extra(functor));
}

static inline size_t functor_arity(term functor)
{
    return header_size(functor);
}

static inline bool is_box_of(term value, enum header_kind kind)
{
    return is_box(value) && header_kind(*cells_of(value)) == kind;
}

static inline bool is_float(term value)
{
    return is_box_of(value, HEADER_FLOAT);
}

static inline bool is_string(term value)
{
    return is_box_of(value, HEADER_STRING);
}

static inline bool is_integer(term value)
{
    return is_small(value) || is_box_of(value, HEADER_BIG);
}

/* True of integers as well. */
static inline bool is_rational(term value)
{
    return is_integer(value) || is_box_of(value, HEADER_RATIONAL);
}

static inline bool is_number(term value)
{
    return is_small(value) || (is_box(value) && header_kind(*cells_of(value)) != HEADER_STRING);
}

static inline bool has_functor(term value, term functor)
{
    return is_structure(value) && *cells_of(value) == functor;
}

/* The argument cells of a compound term, not dereferenced. */
static inline term *arguments_of(term compound)
{
    return cells_of(compound) + (tag_of(compound) & 1);
}

/* An argument, counted from 0, dereferenced. */
static inline term argument_of(term compound, size_t index)
{
    return deref(arguments_of(compound)[index]);
}

static inline size_t arity_of(term value)
{
    return is_structure(value) ? functor_arity(*cells_of(value)) : is_pair(value) ? 2 : 0;
}

static inline bool cells_equal(const term *left, const term *right, size_t size)
{
    for (size_t i = 0; i < size; i++)
        if (left[i] != right[i])
            return false;
    return true;
}

/*
 * Copies a few cells without the cost of calling memcpy. The empty asm keeps the compiler from turning the
 * loop into that call.
 */
static inline void cells_copy(term *target, const term *source, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        target[i] = source[i];
        __asm__("");
    }
}

#include "term/known_atoms.h"

#define FUNCTOR_LIST FUNCTOR(ATOM_LIST, 2)

/* The functor of a compound term, or Name/0 of an atom. */
static inline term functor_of(term callable)
{
    return is_structure(callable) ? *cells_of(callable)
           : is_pair(callable)    ? FUNCTOR_LIST
                                  : FUNCTOR(callable, 0);
}

static inline term name_of(term callable)
{
    return functor_name(functor_of(callable));
}

#endif
