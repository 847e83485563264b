/* Seeded properties: what is written with quotes reads back as the same term, whatever the operators. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "support.h"
#include "syntax/decimal.h"
#include "syntax/reader.h"
#include "syntax/writer.h"
#include "term/number.h"
#include "term/order.h"

#define TERMS_PER_SEED 4000
#define DEPTH_MAX 4

static const char *const names[] = {
    "a", "B c", "",    "-",  "-",       "+",    "\\+", "^",   "**",   "=",    ":-", ",",
    "|", ";",   "mod", "is", "dynamic", "{}",   "[]",  "[|]", ".",    "$",    "/*", "!",
    "é", "→",   "e",   "r",  "tnot",    "from", "?",   "pre", "post", "both", "++", "x y",
};

struct generator {
    struct engine *engine;
    uint64_t seed;
    term variables[2];
};

static uint64_t below(struct generator *generator, uint64_t bound)
{
    return random_below(&generator->seed, bound);
}

static term random_name(struct generator *generator)
{
    return atom_named(generator->engine, names[below(generator, count_of(names))]);
}

static term random_float(struct generator *generator)
{
    uint64_t bits = below(generator, 1ULL << 32) << 32 | below(generator, 1ULL << 32);
    double value;
    memcpy(&value, &bits, sizeof value);
    if (isnan(value) || below(generator, 2))
        value = ((double)below(generator, 2000) - 1000) * pow(10, (double)below(generator, 30) - 12);
    return make_float(generator->engine, value);
}

static term random_text(struct generator *generator)
{
    struct buffer text = {0};
    for (uint64_t length = below(generator, 4); length > 0; length--)
        buffer_add_character(generator->engine, &text,
                             (int32_t)below(generator, below(generator, 4) ? 0x80 : 0xD800));
    term value =
        make_text(generator->engine, buffer_text(&text), below(generator, 2) ? ATOM_ATOM : ATOM_STRING);
    buffer_free(generator->engine, &text);
    return value;
}

static term random_leaf(struct generator *generator)
{
    static const char *const literals[] = {"[]",      "1r3",    "-1r3", "-0.0", "100", "-1152921504606846977",
                                           "-1.0Inf", "-1.5NaN"};
    switch (below(generator, 8)) {
    case 0:
        return make_small((int64_t)below(generator, 5) - 2);
    case 1:
        return random_float(generator);
    case 2:
        return random_text(generator);
    case 3:
        return generator->variables[below(generator, 2)];
    case 4:
        return parse(generator->engine, literals[below(generator, count_of(literals))]);
    default:
        return random_name(generator);
    }
}

static term random_term(struct generator *generator, int depth)
{
    static const size_t arities[] = {0, 1, 1, 1, 2, 2, 2, 2, 3};
    if (depth == DEPTH_MAX || below(generator, 4) == 0)
        return random_leaf(generator);
    term arguments[3];
    size_t arity = arities[below(generator, count_of(arities))];
    for (size_t i = 0; i < arity; i++)
        arguments[i] = random_term(generator, depth + 1);
    return make_compound(generator->engine, random_name(generator), arity, arguments);
}

static void check_terms(struct engine *engine, uint64_t seed)
{
    struct generator generator = {engine, seed, {make_variable(engine), make_variable(engine)}};
    for (size_t i = 0; i < TERMS_PER_SEED; i++) {
        term value = random_term(&generator, DEPTH_MAX - 1 - (int)(i * DEPTH_MAX / TERMS_PER_SEED));
        struct buffer text = {0};
        write_term(
            engine, &text, value,
            (struct write_options){.quoted = true, .spaced = i % 3 == 1, .ignore_operators = i % 7 == 0});
        term again = read_only_term(engine, buffer_text(&text), 0).value;
        if (again == NO_TERM || !terms_are_variants(engine, value, again))
            ck_abort_msg("%.*s does not read back", (int)text.count, text.items);
        buffer_free(engine, &text);
    }
}

ENGINE_TEST(terms_read_back_under_the_standard_operators)
{
    for (uint64_t seed = 1; seed <= 10; seed++)
        check_terms(engine, seed);
}

ENGINE_TEST(terms_read_back_under_a_program_s_operators)
{
    ck_assert_str_eq(ask(engine,
                         "op(300, fy, pre), op(150, yf, post), op(800, xf, ++), op(600, fx, both), "
                         "op(650, xfy, both), op(700, xfx, ['x y', e]), op(200, fy, 'B c'), op(100, xf, r)"),
                     "true");
    for (uint64_t seed = 11; seed <= 20; seed++)
        check_terms(engine, seed);
}

/* The C library is the reference: it gives the nearest decimal of each length. */
static void check_shortest(double value)
{
    char ours[48], shorter[48], nearest[48];
    struct decimal decimal = shortest_decimal(value);
    int length = snprintf(NULL, 0, "%" PRIu64, decimal.digits);
    snprintf(ours, sizeof ours, "%" PRIu64 "e%d", decimal.digits, decimal.exponent);
    snprintf(shorter, sizeof shorter, "%.*e", length > 1 ? length - 2 : 0, value);
    snprintf(nearest, sizeof nearest, "%.*e", length - 1, value);
    if (strtod(ours, NULL) != value || (length > 1 && strtod(shorter, NULL) == value) ||
        (strtod(nearest, NULL) == value && strtold(nearest, NULL) != strtold(ours, NULL)))
        ck_abort_msg("%a became %s", value, ours);
}

START_TEST(floats_have_the_fewest_and_nearest_digits)
{
    uint64_t seed = 1;
    for (int exponent = -60; exponent <= 60; exponent++) {
        check_shortest(ldexp(1, exponent));
        check_shortest(nextafter(pow(10, exponent), 0));
        for (size_t i = 0; i < 300; i++) {
            check_shortest(ldexp(1 + ldexp((double)random_below(&seed, 1ULL << 52), -52), exponent));
            check_shortest(ldexp((double)random_below(&seed, 1 << 20), exponent));
            check_shortest((double)random_below(&seed, 100000) / pow(10, abs(exponent) % 18));
        }
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, terms_read_back_under_the_standard_operators);
    tcase_add_test(tests, terms_read_back_under_a_program_s_operators);
    tcase_add_test(tests, floats_have_the_fewest_and_nearest_digits);
}
