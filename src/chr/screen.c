#include "chr/screen.h"

static const struct {
    term name;
    unsigned orders;
} relations[] = {
    {ATOM_LESS, ORDER_LESS},       {ATOM_AT_MOST, ORDER_LESS | ORDER_EQUAL},
    {ATOM_EQUAL, ORDER_EQUAL},     {ATOM_AT_LEAST, ORDER_EQUAL | ORDER_GREATER},
    {ATOM_GREATER, ORDER_GREATER}, {ATOM_UNEQUAL, ORDER_LESS | ORDER_GREATER},
};

static const term operations[] = {
    [SCREEN_ADD] = ATOM_PLUS,
    [SCREEN_SUBTRACT] = ATOM_MINUS,
    [SCREEN_MULTIPLY] = ATOM_TIMES,
    [SCREEN_MODULO] = ATOM_MOD,
};

static unsigned orders_of(term test)
{
    for (size_t i = 0; i < count_of(relations); i++)
        if (has_functor(test, FUNCTOR(relations[i].name, 2)))
            return relations[i].orders;
    return 0;
}

static unsigned mirrored(unsigned orders)
{
    return (orders & ORDER_EQUAL) | (orders & ORDER_LESS ? ORDER_GREATER : 0) |
           (orders & ORDER_GREATER ? ORDER_LESS : 0);
}

/* A side with no operation is read as Side + 0. */
static struct screen read_sides(term left, term right, unsigned orders)
{
    struct screen screen = {orders << SCREEN_ORDERS_SHIFT, {left, make_small(0), right}};
    for (size_t operation = 0; operation < count_of(operations); operation++) {
        if (has_functor(left, FUNCTOR(operations[operation], 2))) {
            screen.code |= operation << SCREEN_OPERATION_SHIFT;
            screen.operands[0] = argument_of(left, 0);
            screen.operands[1] = argument_of(left, 1);
        }
    }
    return screen;
}

/* Replaces the partner's arguments by their positions. False unless there is one, and the rest is known. */
static bool place_operands(struct screen *screen, term partner, const struct word_map *known)
{
    for (size_t i = 0; i < SCREEN_OPERAND_COUNT; i++) {
        term operand = screen->operands[i];
        if (is_small(operand) || word_map_find(known, operand))
            continue;
        size_t position = 0;
        while (position < arity_of(partner) && argument_of(partner, position) != operand)
            position++;
        if (position == arity_of(partner))
            return false;
        screen->operands[i] = make_small((int64_t)position);
        screen->code |= 1U << i;
    }
    return screen->code % (1 << SCREEN_ORDERS_SHIFT) != 0;
}

term screen_search(struct engine *engine, term search, const term_vector *tests, term partner,
                   const struct word_map *known)
{
    vector_each (test, tests) {
        unsigned orders = orders_of(*test);
        if (orders == 0)
            continue;
        term left = argument_of(*test, 0);
        term right = argument_of(*test, 1);
        struct screen screen =
            is_compound(right) ? read_sides(right, left, mirrored(orders)) : read_sides(left, right, orders);
        if (place_operands(&screen, partner, known))
            return make_term(engine, ATOM_TUPLE, search, make_small((int64_t)screen.code), screen.operands[0],
                             screen.operands[1], screen.operands[2]);
    }
    return search;
}
