/*
 * If a change could make a table's answers, or their order, differ from those that an earlier build stored,
 * raise the version of the narrowest part that shows it, or add a line with version 2. The tables that reach
 * that part are then computed again, and all others stay reusable. A raised part keeps its name.
 *
 * A word says where a program enters the part:
 *
 *     copy_term/3           a built-in, a library predicate or a hook
 *     collections/assoc.pl  any predicate of this file of src/library
 *     clpfd/                any predicate of this folder, this solver's built-ins, or its constraints
 *     table:moded           a table with this name in its declaration: see table/declaration_term.h
 *     calls:table           a goal that may be tabled
 *     new:name              the name of a predicate newer than the first release, as data that may be called
 *
 * What only the machine calls, such as tabling/answers.pl or a solver's projection, is named by the solvers
 * or the declarations that lead there. What is reached through a constant has its version in constants.c.
 */
#include "table/stored/versions.h"

#include <stddef.h>

#define MODED "table:moded table:ordered"
#define TABLE_CHR "table:subsumption table:variants table:combination"
#define NEGATION "tnot/1 not_exists/1"

const struct part_version part_versions[] = {
    /* Every table reaches these two. */
    {"core", 1},
    {"tabling", 1},

    {"negation", 1, NEGATION},
    {"moded tables", 1, MODED},
    {"orders and lattices with negation", 2, "table:ordered table:lattice", NEGATION},
    /* The other modes raised an error where they now answer, so only a table that caught it can be wrong. */
    {"caught modes with negation", 2, "table:moded", NEGATION, "catch/3"},
    {"residual programs", 2, "call_residual_program/2 delays_residual_program/2 get_returns_and_dls/3"},
    {"subsumptive tables", 2, "table:subsumptive"},
    {"shared tables", 2, "table:subsumptive clpq/ clpfd/ " TABLE_CHR, "calls:table"},
    {"subgoal_abstract", 1, "table:depth"},

    {"chr", 3, "$chr_constraint/3 chr/ " TABLE_CHR},
    {"clpq", 3, "clpq/"},
    {"clpfd", 4, "clpfd/"},
    {"coroutines", 2, "constraints/coroutines.pl"},
    {"attributes", 2, "put_attr/3"},
    {"attributes with negation", 2, "put_attr/3", NEGATION},

    /* Each release that adds a predicate to the library raises this one. */
    {"list of predicates", 2, "predicate_property/2 new:name"},
    {"list of functions", 2, "current_arithmetic_function/1"},
    {"list of operators", 2, "current_op/3"},
    {"files", 2,
     "io/files.pl io/refusals.pl stream_property/2 set_stream/2 get_byte/2 peek_byte/2 put_byte/2"},
    {"most general terms", 2, "is_most_general_term/1"},
    {"blobs", 2, "blob/2"},
    {"bounded numbers", 2, "bounded_number/3"},
    {"reading dicts", 2, "term_to_atom/2 term_string/2 term_string/3 atom_to_term/3 read_term_from_atom/3",
     "catch/3"},
    {"determinism errors", 2, "$/1", "catch/3"},
    {"numbered clauses", 2, "portray_clause/1"},
    {"captured output", 2, "$open_capture/1", "calls:table"},
    {"backtraces", 2, "catch_with_backtrace/3"},
    {"metered calls", 2, "call_with_depth_limit/3 call_with_inference_limit/3"},
    /* The corrections to ground models need constraints, so their solvers cover those. */
    {"model_check", 2, "model_check/symbolic.pl model_check/clocks.pl"},
    {0},
};

_Static_assert(sizeof part_versions / sizeof *part_versions <= PARTS_MAX + 1, "raise PARTS_MAX");
