/* What the unit tests share. A test file defines add_tests; main is here. */
#ifndef SLGD_TESTS_SUPPORT_H
#define SLGD_TESTS_SUPPORT_H

#include <check.h>

#include "term/error.h"

void add_tests(TCase *tests);

/* A test whose body has a fresh `engine`, under engine_protect. It fails if the body raises. */
#define ENGINE_TEST(name)                           \
    static void name##_body(struct engine *engine); \
    START_TEST(name)                                \
    {                                               \
        run_with_engine(name##_body);               \
    }                                               \
    END_TEST                                        \
    static void name##_body(struct engine *engine)

void run_with_engine(void (*body)(struct engine *engine));

term parse(struct engine *engine, const char *text);
/* As writeq/1 prints it. The text lasts as long as the engine. */
const char *show(struct engine *engine, term value);
void load_text(struct engine *engine, const char *program);
/* R in the goal's first answer, or "failed", or the uncaught ball, or "interrupted". */
const char *ask(struct engine *engine, const char *goal);

/* The next number of a seeded sequence, below `bound`. */
uint64_t random_below(uint64_t *seed, uint64_t bound);

#endif
