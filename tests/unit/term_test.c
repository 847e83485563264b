#include "support.h"
#include "term/copy.h"
#include "term/intern.h"
#include "term/order.h"
#include "term/unify.h"
#include "term/walk.h"

ENGINE_TEST(variants_intern_to_one_cell)
{
    term first = intern_alone(engine, parse(engine, "f(X, [1.5, \"s\"|Y], X)"));
    ck_assert_uint_eq(first, intern_alone(engine, parse(engine, "f(A, [1.5, \"s\"|B], A)")));
    ck_assert_uint_ne(first, intern_alone(engine, parse(engine, "f(A, [1.5, \"s\"|A], A)")));
    term_vector variables = {0};
    ck_assert(terms_are_variants(engine, pattern_instantiate(engine, first, &variables),
                                 parse(engine, "f(P, [1.5, \"s\"|Q], P)")));
    ck_assert_uint_eq(variables.count, 2);
}

ENGINE_TEST(a_record_keeps_sharing_and_cycles)
{
    term pair = parse(engine, "X - [Y, g(Y, X)|X]");
    ck_assert(unify(engine, argument_of(pair, 0), argument_of(pair, 1)));
    term copy = record_instantiate(engine, record_create(engine, pair, COPY_PLAIN));
    ck_assert(!term_is_acyclic(engine, copy));
    ck_assert(terms_are_variants(engine, pair, copy));
    ck_assert(!terms_identical(engine, pair, copy));
    ck_assert(unify(engine, pair, copy));
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, variants_intern_to_one_cell);
    tcase_add_test(tests, a_record_keeps_sharing_and_cycles);
}
