#include "compile/shortcut.h"

static bool is_seen(const struct clause_steps *clause, term variable)
{
    return clause->first_steps.items[variable_number(variable)] != NO_STEP;
}

static void add_test(struct engine *engine, term *condition, term type, term variable)
{
    *condition =
        make_term(engine, ATOM_COMMA, *condition, in_library(engine, make_term(engine, type, variable)));
}

/* Whether an expression's outermost operation always gives an integer for integers, and never raises. */
static bool is_total(term expression)
{
    switch (is_structure(expression) ? functor_of(expression) : NO_TERM) {
    case FUNCTOR(ATOM_PLUS, 2):
    case FUNCTOR(ATOM_MINUS, 2):
    case FUNCTOR(ATOM_MINUS, 1):
    case FUNCTOR(ATOM_TIMES, 2):
    case FUNCTOR(ATOM_MIN, 2):
    case FUNCTOR(ATOM_MAX, 2):
        return true;
    case FUNCTOR(ATOM_QUOTIENT, 2):
    case FUNCTOR(ATOM_MOD, 2):
        return is_integer(argument_of(expression, 1)) && argument_of(expression, 1) != make_small(0);
    default:
        return is_integer(expression);
    }
}

static bool test_operands(const struct clause_steps *clause, term expression, term *condition)
{
    if (is_numbered(expression)) {
        add_test(clause->engine, condition, ATOM_INTEGER, expression);
        return is_seen(clause, expression);
    }
    for (size_t i = 0; i < arity_of(expression); i++)
        if (!test_operands(clause, argument_of(expression, i), condition))
            return false;
    return is_total(expression);
}

bool shortcut_find(const struct clause_steps *clause, term goal, term comparison, struct shortcut *shortcut)
{
    struct engine *engine = clause->engine;
    term left = argument_of(goal, 0);
    term right = argument_of(goal, 1);
    shortcut->condition = ATOM_TRUE;
    if (comparison != ATOM_EQUAL || (!is_numbered(left) && !is_numbered(right))) {
        shortcut->arithmetic = in_library(engine, make_term(engine, comparison, left, right));
        return test_operands(clause, left, &shortcut->condition) &&
               test_operands(clause, right, &shortcut->condition);
    }
    term result = is_numbered(left) ? left : right;
    term expression = is_numbered(left) ? right : left;
    if (is_seen(clause, result))
        add_test(engine, &shortcut->condition, ATOM_VAR, result);
    shortcut->arithmetic = in_library(engine, make_term(engine, ATOM_IS, result, expression));
    return test_operands(clause, expression, &shortcut->condition);
}
