#include "chr/testing.h"

#include "chr/goals.h"
#include "chr/guard.h"
#include "term/walk.h"

/* A deeper expression is left to the machine. */
#define EXPRESSION_DEPTH_MAX 8

struct testing {
    struct assembly *assembly;
    const struct action *otherwise;
    link_vector doubts; /* links to where undecided tests go */
};

static bool is_unary(const struct engine *engine, term expression)
{
    return arity_of(expression) == 1 &&
           (name_of(expression) == ATOM_MINUS || is_atom_named(engine, name_of(expression), "abs"));
}

static bool has_actions(const struct engine *engine, term expression, size_t depth)
{
    if (!is_compound(expression))
        return is_variable(expression) || is_small(expression);
    bool has = depth < EXPRESSION_DEPTH_MAX &&
               (is_unary(engine, expression) || arithmetic_action(functor_of(expression), false));
    for (size_t i = 0; has && i < arity_of(expression); i++)
        has = has_actions(engine, argument_of(expression, i), depth + 1);
    return has;
}

static struct action *note_doubt(struct testing *testing, struct action *action)
{
    scratch_push(testing->assembly->engine, &testing->doubts, &action->unsure);
    return action;
}

static struct operand add_operation(struct testing *testing, term name, struct operand left,
                                    struct operand right)
{
    action_function *run = arithmetic_action(FUNCTOR(name, 2), false);
    return cell_operand(note_doubt(testing, add_action(testing->assembly, run, NULL, left, right))->result);
}

static struct operand add_expression(struct testing *testing, term expression)
{
    if (!is_compound(expression))
        return assembly_operand(testing->assembly, expression, false);
    struct operand first = add_expression(testing, argument_of(expression, 0));
    if (arity_of(expression) == 2)
        return add_operation(testing, name_of(expression), first,
                             add_expression(testing, argument_of(expression, 1)));
    struct operand negated = add_operation(testing, ATOM_MINUS, constant_operand(make_small(0)), first);
    return name_of(expression) == ATOM_MINUS ? negated : add_operation(testing, ATOM_MAX, first, negated);
}

/*
 * Adds the actions of a comparison. If the left side is a binary operation, one action computes and
 * compares.
 */
static struct action *add_sides(struct testing *testing, term left, term right)
{
    struct operand other = add_expression(testing, right);
    if (arity_of(left) != 2) {
        struct operand own = add_expression(testing, left);
        return add_action(testing->assembly, run_compare, testing->otherwise, own, other);
    }
    struct operand first = add_expression(testing, argument_of(left, 0));
    struct operand second = add_expression(testing, argument_of(left, 1));
    return add_action(testing->assembly, arithmetic_action(functor_of(left), true), testing->otherwise, first,
                      second, other);
}

static unsigned mirrored(unsigned orders)
{
    return (orders & ORDER_EQUAL) | (orders & ORDER_LESS ? ORDER_GREATER : 0) |
           (orders & ORDER_GREATER ? ORDER_LESS : 0);
}

/* These two, and add_test, say whether actions can try it. If not, they add nothing. */

static bool add_comparison(struct testing *testing, term test)
{
    const struct engine *engine = testing->assembly->engine;
    term left = argument_of(test, 0), right = argument_of(test, 1);
    if (!has_actions(engine, left, 0) || !has_actions(engine, right, 0))
        return false;
    if (arity_of(right) == 2)
        note_doubt(testing, add_sides(testing, right, left))->number = mirrored(comparison_orders(test));
    else
        note_doubt(testing, add_sides(testing, left, right))->number = comparison_orders(test);
    return true;
}

static bool add_evaluation(struct testing *testing, term pattern, term expression)
{
    if (!has_actions(testing->assembly->engine, expression, 0))
        return false;
    struct operand value = add_expression(testing, expression);
    /* Add 0 to a lone variable, so that it is evaluated: it may be bound to an expression. */
    if (is_variable(expression))
        value = add_operation(testing, ATOM_PLUS, value, constant_operand(make_small(0)));
    assembly_match(testing->assembly, value, pattern, testing->otherwise);
    return true;
}

static void add_term_test(struct assembly *assembly, term test, const struct action *otherwise)
{
    struct engine *engine = assembly->engine;
    struct operand operands[BUILTIN_ARITY_MAX];
    for (size_t i = 0; i < arity_of(test); i++)
        operands[i] = assembly_operand(assembly, argument_of(test, i), false);
    term functor = functor_of(test);
    action_function *run = functor == FUNCTOR(ATOM_IDENTICAL, 2)       ? run_identical
                           : functor == FUNCTOR(ATOM_NOT_IDENTICAL, 2) ? run_not_identical
                                                                       : type_test_action(functor);
    struct action *action = action_create(engine, run ? run : run_builtin, arity_of(test), operands);
    action->builtin = predicate_link(engine, functor, ATOM_USER)->builtin;
    assembly_add(assembly, action, otherwise);
}

static bool add_test(struct testing *testing, term test)
{
    struct assembly *assembly = testing->assembly;
    if (!is_compound(test))
        return test == ATOM_TRUE;
    if (comparison_orders(test) != 0)
        return add_comparison(testing, test);
    if (has_functor(test, FUNCTOR(ATOM_IS, 2)))
        return add_evaluation(testing, argument_of(test, 0), argument_of(test, 1));
    if (has_functor(test, FUNCTOR(ATOM_MATCH, 2)))
        assembly_match(assembly, assembly_operand(assembly, argument_of(test, 0), false),
                       argument_of(test, 1), testing->otherwise);
    else
        add_term_test(assembly, test, testing->otherwise);
    return true;
}

void add_early_test(struct assembly *assembly, term test, const struct action *otherwise)
{
    struct testing testing = {assembly, otherwise};
    if (comparison_orders(test) != 0 || test_is_total(assembly->engine, test))
        add_test(&testing, test);
    vector_each (doubt, &testing.doubts)
        scratch_push(assembly->engine, &assembly->loose_ends, *doubt);
}

/* The same test for the machine. */
static term test_goal(struct engine *engine, term test)
{
    if (has_functor(test, FUNCTOR(ATOM_MATCH, 2)))
        return in_library(engine, test);
    if (!has_functor(test, FUNCTOR(ATOM_IS, 2)))
        return test;
    term value = make_variable(engine);
    return both(engine, make_term(engine, ATOM_IS, value, argument_of(test, 1)),
                matching(engine, value, argument_of(test, 0)));
}

void add_guard_tests(struct assembly *assembly, const struct action *otherwise)
{
    struct engine *engine = assembly->engine;
    const term_vector *tests = &assembly->rule->guard.tests;
    size_t before = assembly->environment.count;
    struct testing testing = {assembly, otherwise};
    size_t added = 0;
    assembly->is_in_guard = true;
    while (added < tests->count && add_test(&testing, tests->items[added]))
        added++;
    if (added == tests->count && testing.doubts.count == 0)
        return;

    struct predicate *routine = routine_create(engine, before);
    const struct action *exit = exit_create(engine, routine);
    vector_each (doubt, &testing.doubts)
        **doubt = exit;
    if (added < tests->count)
        assembly_go_to(assembly, exit);
    term condition = ATOM_TRUE;
    for (size_t i = tests->count; i-- > 0;) {
        condition = both(engine, test_goal(engine, tests->items[i]), condition);
        assembly_define_all(assembly, tests->items[i]);
    }
    assembly_decide(assembly, routine, condition, ATOM_TRUE, otherwise);
}
