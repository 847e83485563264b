/* Turns the tests of a guard into actions. */
#ifndef SLGD_CHR_TESTING_H
#define SLGD_CHR_TESTING_H

#include "chr/assembly.h"

/*
 * Adds a test whose variables all have values, to be tried before every partner has been found. It never
 * raises, and lets pass whatever it cannot decide.
 */
void add_early_test(struct assembly *assembly, term test, const struct action *otherwise);
/* Adds all the tests, in their order. Where actions cannot decide one, a routine tries them all again. */
void add_guard_tests(struct assembly *assembly, const struct action *otherwise);

#endif
