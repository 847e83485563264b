/*
 * A screen is one comparison of a guard, in a form that a search can apply to partners without returning to
 * the machine:
 *
 *     (Search, Code, Operand, Operand, Operand)        First Operation Second Relation Third
 *
 * It only passes over a partner for which the comparison is false on small integers. The guard still decides.
 */
#ifndef SLGD_CHR_SCREEN_H
#define SLGD_CHR_SCREEN_H

#include "arithmetic/small.h"
#include "chr/rule.h"

#define SCREEN_OPERAND_COUNT 3

enum {
    SCREEN_SEARCH,
    SCREEN_CODE,
    SCREEN_OPERANDS
};

enum screen_operation {
    SCREEN_ADD,
    SCREEN_SUBTRACT,
    SCREEN_MULTIPLY,
    SCREEN_MODULO
};

/* The code is | operation | orders that pass: 3 | operands that are positions in the partner: 3 |. */
#define SCREEN_ORDERS_SHIFT 3
#define SCREEN_OPERATION_SHIFT 6

enum screen_order {
    ORDER_LESS = 1,
    ORDER_EQUAL = 2,
    ORDER_GREATER = 4
};

/* The search with a screen made of one of the tests, or else as it is. */
term screen_search(struct engine *engine, term search, const term_vector *tests, term partner,
                   const struct word_map *known);

struct screen {
    uint64_t code;
    term operands[SCREEN_OPERAND_COUNT];
};

static inline struct screen screen_open(term search)
{
    struct screen screen = {(uint64_t)small_value(arguments_of(search)[SCREEN_CODE])};
    for (size_t i = 0; i < SCREEN_OPERAND_COUNT; i++)
        screen.operands[i] = argument_of(search, SCREEN_OPERANDS + i);
    return screen;
}

/* An argument that was unbound when it was stored is not followed. */
static inline term screen_operand(const struct screen *screen, size_t index, const term *arguments)
{
    term operand = screen->operands[index];
    return (screen->code >> index) & 1 ? arguments[small_value(operand)] : operand;
}

static inline bool screen_operate(enum screen_operation operation, term left, term right, term *result)
{
    if (operation == SCREEN_ADD)
        return small_add(left, right, result);
    if (operation == SCREEN_MODULO)
        return small_modulo(left, right, result);
    return operation == SCREEN_SUBTRACT ? small_subtract(left, right, result)
                                        : small_multiply(left, right, result);
}

static inline bool screen_passes(const struct screen *screen, const term *arguments)
{
    term first = screen_operand(screen, 0, arguments);
    term second = screen_operand(screen, 1, arguments);
    term third = screen_operand(screen, 2, arguments);
    term value;
    if (((first ^ TAG_SMALL) | (second ^ TAG_SMALL) | (third ^ TAG_SMALL)) & 7 ||
        !screen_operate(screen->code >> SCREEN_OPERATION_SHIFT, first, second, &value))
        return true;
    unsigned order = ((int64_t)value >= (int64_t)third) + ((int64_t)value > (int64_t)third);
    return (screen->code >> (SCREEN_ORDERS_SHIFT + order)) & 1;
}

#endif
