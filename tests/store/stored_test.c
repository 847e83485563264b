/* Engines that share a shelf: what they reuse, what they must not, and what it costs. */
#include <stdio.h>
#include <stdlib.h>

#include "engines.h"
#include "table/tabling.h"

#define PATHS ":- table path/2.\npath(X, Y) :- edge(X, Y).\npath(X, Y) :- path(X, Z), edge(Z, Y).\n"

static const struct {
    const char *program, *goal;
} kinds[] = {
    {":- table t/1.\nt([]). t('[]'). t(''). t('a\\0\\é'). t(\"s\"). t(\"\"). t(-0.0). t(1.5e300). t(f()).\n"
     "t(X) :- X is inf. t(X) :- member(E, [2**60-1, -(2**60), 2**60, -(2**200), 1 rdiv 3, -(2**70) rdiv 3]), "
     "X is E.",
     "findall(X, t(X), R)"},
    {":- table t/3.\nt(X, X, f(Y, Z, Y)) :- Z = [_|_].\nt(g(A), _, A).",
     "findall(t(A, B, C), t(A, B, C), R), numbervars(R, 0, _)"},
    {":- table t/0, u/1.\nt.\nu(_) :- fail.", "t, \\+ u(_), R = yes"},
    {":- table t(_, min, max).\nt(a, 3, 1). t(a, 2, 5). t(b, 1, 1).", "findall(K-A-B, t(K, A, B), R)"},
    {":- table t(_, lattice(join/3)).\nt(_, [1]). t(_, [_]).\njoin(A, B, C) :- append(A, B, C).",
     "findall(K-V, t(K, V), R), numbervars(R, 0, _)"},
    {":- table p/1, q/0.\np(f(_)) :- tnot(q).\nq :- tnot(p(f(1))).",
     "findall(X-T, (p(X), '$answer_truth'(T)), R), numbervars(R, 0, _)"},
    {":- table t/1 as max_answers(2).\nt(X) :- between(1, inf, X).",
     "findall(X-T, call_tv(t(X), T), R), numbervars(R, 0, _)"},
    {":- use_module(library(clpb)).\n:- table t/3.\nt(X, Y, Z) :- sat(X # Y # L), sat(L =< Z).",
     "sat(A + C), t(A, B, C), sat_count(+[1, A, B, C], R)"},
    {":- use_module(library(clpr)).\n:- table t/2.\nt(X, Y) :- {X >= 0.5, Y = X / 3}.",
     "{A =< 5}, t(A, R), maximize(A)"},
    {":- table t/2.\nt(X, Y) :- dif(X, f(Y)).", "t(A, B), ( A = f(B) -> R = lost ; R = kept )"},
    {":- table t/2.\nt(X, Y) :- {X >= 1, Y = X + 1 / 3}.", "{A =< 5}, t(A, B), sup(B, R)"},
    {":- chr_constraint le/2.\nle(A, B), le(B, C) ==> le(A, C).\n:- table_chr t(chr).\nt(X) :- le(1, X), "
     "le(X, 5).",
     "t(X), findall(C, find_chr_constraint(C), R), numbervars(R, 0, _)"},
    {":- table t/1.\nt(A) :- format(atom(A), '~w', [a + b]).", "t(R)"},
    {":- table t/1.\nt(X) :- name(G), call(G, X).\nname(f).\nf(1).", "t(R)"},
};

START_TEST(every_kind_of_table_comes_back_the_same)
{
    struct memory_shelf shelf = memory_shelf_open();
    struct outcome cold = ask_anew(&shelf, kinds[_i].program, kinds[_i].goal);
    struct outcome warm = ask_anew(&shelf, kinds[_i].program, kinds[_i].goal);
    ck_assert_msg(!strstr(cold.text, "error") && !strstr(cold.text, "failed"), "%s", cold.text);
    ck_assert_str_eq(warm.text, cold.text);
    ck_assert_uint_eq(shelf.tables, cold.computed);
    ck_assert_uint_gt(warm.reused, 0);
    ck_assert_uint_eq(warm.computed, 0);
    memory_shelf_close(&shelf);
}
END_TEST

/* With `one`, t(R) gives 1, and with `two` it gives 2. */
static const struct {
    const char *common, *one, *two;
} dependencies[] = {
    {"t(X) :- once(f(X)).", "f(1). f(2).", "f(2). f(1)."},
    {"t(X) :- ( f(a, b) -> X = 1 ; X = 2 ).", "f(_, _).", "f(A, A)."},
    {"t(X) :- f(Y), ( atom(Y) -> X = 1 ; X = 2 ).", "f('[]').", "f([])."},
    {"t(X) :- f(Y), ( atom(Y) -> X = 1 ; X = 2 ).", "f(a).", "f(\"a\")."},
    {"t(X) :- catch((f -> X = 0 ; X = 2), _, X = 1).", "", ":- dynamic f/0."},
    {"t(X) :- catch((f -> X = 0 ; X = 2), _, X = 1).", "", ":- set_prolog_flag(unknown, fail)."},
    {"t(X) :- Y is 1 / 2, ( float(Y) -> X = 1 ; X = 2 ).", "", ":- set_prolog_flag(prefer_rationals, true)."},
    {":- table u/1.\nu(a). u(b).\nt(X) :- aggregate_all(count, (u(Y), atom(Y)), X).",
     ":- set_prolog_flag(max_answers_for_subgoal, 1), set_prolog_flag(max_answers_for_subgoal_action, "
     "complete_soundly).",
     ""},
    {":- table u/1 as answer_abstract(0).\nu(a). u(f(f(a))).\nt(X) :- aggregate_all(count, u(_), X).",
     ":- set_prolog_flag(max_table_answer_size_action, fail).",
     ":- set_prolog_flag(max_table_answer_size_action, bounded_rationality)."},
    {"t(X) :- make_propagator(p(X), P), init_propagator(Y, P), Y = 0.", "clpfd:run_propagator(p(1), _).",
     "clpfd:run_propagator(p(2), _)."},
    {"t(X) :- if_(c, X = 1, X = 2).", "c(true).", "c(false)."},
    {"t(X) :- tfilter(c, [1, 2], [X]).", "c(1, true). c(2, false).", "c(1, false). c(2, true)."},
    {"t(X) :- {Y = 1}, ( integer(Y) -> X = 1 ; X = 2 ).", ":- use_module(library(clpq)).",
     ":- use_module(library(clpr))."},
    {"t(X) :- last([1], X).", "", "last(_, 2)."},
    {"t(X) :- atom_concat(la, st, G), call(G, [1], X).", "", "last(_, 2)."},
    {"t(X) :- atom_concat(f, f, G), catch(call(G, X), _, X = 1).", "", "ff(2)."},
    {"t(X) :- phrase(g(X), []).", "g(1) --> [].", "g(2) --> []."},
    {"t(X) :- foldl([_, _, Y]>>f(Y), [a], 0, X).", "f(1).", "f(2)."},
    {"t(X) :- freeze(Y, f(X)), Y = 1.", "f(1).", "f(2)."},
    {"t(X) :- setof(Y, Z^f(Y, Z), [X]).", "f(1, a).", "f(2, a)."},
    {":- dynamic f/1.\nt(X) :- clause(f(X), true).", "f(1).", "f(2)."},
    {"t(X) :- ( current_predicate(f/_) -> X = 2 ; X = 1 ).", "", "f."},
    {"t(X) :- format(atom(A), '~w', [is_a(b, c)]), ( A == 'is_a(b,c)' -> X = 1 ; X = 2 ).", "",
     ":- op(700, xfx, is_a)."},
    {"t(X) :- term_to_atom(T, '\"a\"'), ( string(T) -> X = 1 ; X = 2 ).", "",
     ":- set_prolog_flag(double_quotes, codes)."},
    {"t(X) :- current_prolog_flag(mine, X).", ":- create_prolog_flag(mine, 1, []).",
     ":- create_prolog_flag(mine, 2, [])."},
    {"t(X) :- m(X).", ":- table m(min).\nm(1). m(2).", ":- table m(max).\nm(1). m(2)."},
    {"t(X) :- aggregate_all(count, f, X).", ":- table f/0.\nf. f.", "f. f."},
    {":- chr_constraint c/1.\nt(X) :- c(X).\nc(X) <=> g(Y) | X = Y.", "g(1).", "g(2)."},
    {"t(X) :- put_attr(Y, mine, X), Y = a.", "mine:attr_unify_hook(1, _).", "mine:attr_unify_hook(2, _)."},
    {"t(X) :- recorded(k, X).", ":- recordz(k, 1).", ":- recordz(k, 2)."},
    {"t(X) :- flag(k, X, X).", ":- flag(k, _, 1).", ":- flag(k, _, 2)."},
    {"t(X) :- ( predicate_property(f, discontiguous) -> X = 2 ; X = 1 ).\nf.", "", ":- discontiguous f/0."},
    {"t(X) :- ( predicate_property(f, P), P == (multifile) -> X = 2 ; X = 1 ).\nf.", "", ":- multifile f/0."},
    {"t(X) :- ( predicate_property(f, dynamic) -> X = 2 ; X = 1 ).", "f.", ":- dynamic f/0.\nf."},
    {"t(X) :- ( predicate_property(f, tabled) -> X = 2 ; X = 1 ).", "f.", ":- table f/0.\nf."},
    {"t(X) :- predicate_property(f, number_of_clauses(X)).", "f.", "f. f."},
    {"t(X) :- predicate_property(f(_), meta_predicate(f(X))).\nf(_).", ":- meta_predicate f(1).",
     ":- meta_predicate f(2)."},
    {"t(X) :- with_output_to(string(S), listing(f/0)), ( S == \"f.\\n\\n\" -> X = 1 ; X = 2 ).\nf.", "",
     ":- multifile f/0."},
    {"t(X) :- current_op(X, xfx, to).", ":- op(1, xfx, to).", ":- op(2, xfx, to)."},
    {"t(X) :- ( current_prolog_flag(gc, true) -> X = 1 ; X = 2 ).", "", ":- set_prolog_flag(gc, false)."},
    {"t(X) :- once(( current_predicate(P/7), atom_length(P, X) )).", "a(_,_,_,_,_,_,_). bb(_,_,_,_,_,_,_).",
     "bb(_,_,_,_,_,_,_). a(_,_,_,_,_,_,_)."},
    {":- table u/2.\nt(X) :- u(f, X).\nu(G, X) :- call(G, X).", "f(1).", "f(2)."},
};

START_TEST(whatever_changes_the_answers_changes_the_key)
{
    struct memory_shelf shelf = memory_shelf_open();
    char program[TEXT_MAX];
    snprintf(program, TEXT_MAX, ":- table t/1.\n%s\n%s", dependencies[_i].common, dependencies[_i].one);
    ck_assert_str_eq(ask_anew(&shelf, program, "t(R)").text, "1");
    snprintf(program, TEXT_MAX, ":- table t/1.\n%s\n%s", dependencies[_i].common, dependencies[_i].two);
    ck_assert_str_eq(ask_anew(&shelf, program, "t(R)").text, "2");
    memory_shelf_close(&shelf);
}
END_TEST

/* After the change, t(R) gives 2 where it gave 1. */
static const struct {
    const char *condition, *change;
} reflections[] = {
    {"predicate_property(f(_), discontiguous)", "discontiguous(f/1)"},
    {"predicate_property(f(_), multifile)", "multifile(f/1)"},
    {"predicate_property(f(_), meta_predicate(_))", "meta_predicate(f(0))"},
    {"predicate_property(f(_), tabled)", "table(f/1)"},
    {"predicate_property(f(_), number_of_clauses(2))", "assertz(f(2))"},
    {"predicate_property(g, defined)", "dynamic(g/0)"},
    {"predicate_property(H, dynamic), H == g", "dynamic(g/0)"},
    {"current_predicate(g/_)", "assertz(g)"},
    {"clause(f(2), true)", "assertz(f(2))"},
    {"current_op(_, _, to)", "op(700, xfx, to)"},
    {"current_prolog_flag(mine, _)", "create_prolog_flag(mine, 1, [])"},
    {"with_output_to(string(S), listing(f/1)), sub_atom(S, _, _, _, multifile)", "multifile(f/1)"},
};

START_TEST(a_table_follows_what_it_has_reflected_on)
{
    struct memory_shelf shelf = memory_shelf_open();
    char program[TEXT_MAX];
    snprintf(program, TEXT_MAX, ":- table t/1.\n:- dynamic f/1.\nf(1).\nt(X) :- ( %s -> X = 2 ; X = 1 ).",
             reflections[_i].condition);
    for (int pass = 0; pass < 2; pass++) {
        struct engine *engine = open_engine(&shelf, program);
        ck_assert_str_eq(ask_and_save(engine, "t(R)").text, "1");
        ck_assert_str_eq(ask_and_save(engine, reflections[_i].change).text, "true");
        ck_assert_str_eq(ask_and_save(engine, "t(R)").text, "2");
        machine_destroy(engine);
    }
    memory_shelf_close(&shelf);
}
END_TEST

START_TEST(a_table_follows_a_declaration_that_is_unloaded)
{
    struct memory_shelf shelf = memory_shelf_open();
    struct engine *engine = open_engine(&shelf, ":- meta_predicate f(0).");
    ask_and_save(engine,
                 "assertz(f(_)), assertz((t :- predicate_property(f(_), meta_predicate(_)))), table(t/0)");
    ck_assert_str_eq(ask_and_save(engine, "t").text, "true");
    ck_assert_str_eq(run_step(engine, (struct step){"", "t"}).text, "failed");
    machine_destroy(engine);
    memory_shelf_close(&shelf);
}
END_TEST

static enum status stop_loading(struct engine *engine, term *arguments)
{
    (void)arguments;
    engine_interrupt(engine, INTERRUPT_TIMEOUT);
    return STATUS_SUCCESS;
}

START_TEST(an_undone_load_leaves_no_restraint_and_no_import)
{
    static const struct builtin builtins[] = {{"stop_loading", 0, stop_loading}, {0}};
    const char *goal = "findall(X, t(X), R)";
    struct memory_shelf shelf = memory_shelf_open();
    struct engine *engine = open_engine(&shelf, "");
    builtins_define(engine, builtins);
    ask_and_save(engine, "assertz((t(X) :- member(N, [1, 2]), {X = N})), table(t/1)");
    struct step undone = {":- set_prolog_flag(max_answers_for_subgoal, 1). :- use_module(library(clpr)).\n"
                          ":- stop_loading, repeat, fail.",
                          "true"};
    ck_assert_int_eq(engine_protect(engine, take_step, &undone), STATUS_EXCEPTION);
    engine->interrupt = INTERRUPT_NONE;
    ck_assert_str_eq(ask_and_save(engine, goal).text, "[1,2]");
    ck_assert_str_eq(run_step(engine, (struct step){":- use_module(library(clpr)).", goal}).text,
                     "[1.0,2.0]");
    ck_assert_str_eq(run_step(engine, (struct step){"", goal}).text, "[1,2]");
    machine_destroy(engine);
    memory_shelf_close(&shelf);
}
END_TEST

START_TEST(the_order_of_operators_is_not_that_of_their_making)
{
    const char *programs[] = {":- op(1, xfx, [p, q, r, s, t, u]).", ":- op(1, xfx, [u, t, s, r, q, p])."};
    struct memory_shelf shelf = memory_shelf_open();
    for (size_t i = 0; i < count_of(programs); i++)
        ck_assert_str_eq(ask_anew(&shelf, programs[i], "findall(N, current_op(1, xfx, N), R)").text,
                         "[p,q,r,s,t,u]");
    memory_shelf_close(&shelf);
}
END_TEST

static const struct {
    const char *one, *two, *goal;
} irrelevancies[] = {
    {PATHS "edge(a, b).", "other(1).\nedge(a,b). % remark\n:- op(700, xfx, to).\n" PATHS, "path(a, R)"},
    {":- table t/1.\nt(X) :- f(X, _).\nf(1, Y) :- Y = Y.",
     "f(1, B) :- B = B.\n:- table t/1.\nt(A) :- f(A, _Any).", "t(R)"},
    {":- table t/1.\nt(L) :- maplist(f, [1], L).\nf(1, 2).",
     ":- table t/1.\nt(L) :- maplist(f, [1], L).\nf(1, 2).\ng.", "t(R)"},
    {":- table t/2.\nt(G, X) :- call(G, X).\nf(1).", ":- table t/2.\nt(G, X) :- call(G, X).\nf(1).\ng(2).",
     "t(f, R)"},
    {":- table t/1.\n:- dynamic f/1.\nt(X) :- f(X).\nf(1).\nf(2).",
     ":- table t/1.\n:- dynamic f/1.\nt(X) :- f(X).\n:- assertz(f(2)), assertz(f(3)), asserta(f(1)), "
     "retract(f(3)).",
     "t(R)"},
};

START_TEST(what_does_not_matter_leaves_the_key)
{
    struct memory_shelf shelf = memory_shelf_open();
    struct outcome cold = ask_anew(&shelf, irrelevancies[_i].one, irrelevancies[_i].goal);
    struct outcome warm = ask_anew(&shelf, irrelevancies[_i].two, irrelevancies[_i].goal);
    ck_assert_str_eq(warm.text, cold.text);
    ck_assert_uint_eq(warm.reused, 1);
    ck_assert_uint_eq(warm.computed, 0);
    memory_shelf_close(&shelf);
}
END_TEST

/* One engine changes its facts step by step; another is given the result at once, and must find the table. */
START_TEST(a_digest_kept_up_equals_one_taken_afresh)
{
    const char *program = ":- dynamic f/1.\n:- table sum/1.\nsum(S) :- aggregate_all(sum(X), f(X), S).\n"
                          ":- forall(between(1, 3000, X), assertz(f(X))).";
    const char *verbs[] = {"assertz(f(%d))", "asserta(f(%d))", "ignore(retract(f(%d)))",
                           "forall((f(X), abs(X - %d) < 200), retractall(f(X)))"};
    struct memory_shelf shelf = memory_shelf_open();
    struct engine *engine = open_engine(&shelf, program);
    char history[TEXT_MAX] = "";
    uint64_t seed = 7;
    for (int round = 1; round <= 32; round++) {
        char *edit = history + strlen(history);
        size_t length =
            (size_t)snprintf(edit, 80, verbs[random_below(&seed, 4)], (int)random_below(&seed, 3000));
        memcpy(edit + length, ",", 2);
        char goal[TEXT_MAX + 16];
        snprintf(goal, sizeof goal, "%s sum(R)", edit);
        struct outcome kept_up = ask_and_save(engine, goal);
        if (round % 8 != 0)
            continue;
        snprintf(goal, sizeof goal, "%s sum(R)", history);
        struct outcome afresh = ask_anew(&shelf, program, goal);
        ck_assert_uint_eq(afresh.computed, 0);
        ck_assert_str_eq(afresh.text, kept_up.text);
        ck_assert_str_eq(afresh.text, ask_and_save(engine, "aggregate_all(sum(X), f(X), R)").text);
    }
    machine_destroy(engine);
    memory_shelf_close(&shelf);
}
END_TEST

START_TEST(a_clause_with_exponential_sharing_is_hashed)
{
    const char *program = ":- dynamic f/1.\n:- table t/0.\nt :- \\+ f(none).\n"
                          "grow(0, T, T) :- !.\ngrow(N, T, U) :- M is N - 1, grow(M, T - T, U).\n"
                          ":- grow(80, a, T), assertz(f(T)).";
    struct memory_shelf shelf = memory_shelf_open();
    ck_assert_uint_eq(ask_anew(&shelf, program, "t").computed, 1);
    ck_assert_uint_eq(ask_anew(&shelf, program, "t").computed, 0);
    memory_shelf_close(&shelf);
}
END_TEST

START_TEST(a_reused_table_goes_stale_like_any_other)
{
    const char *program = ":- dynamic f/1.\n:- table near/1, far/1, above/1.\nnear(X) :- f(X).\n"
                          "far(X) :- atom_concat(f, '', G), call(G, X).\nabove(X) :- far(X).\nf(1).";
    struct memory_shelf shelf = memory_shelf_open();
    ask_anew(&shelf, program, "near(_), far(_)");
    struct engine *engine = open_engine(&shelf, program);
    ck_assert_uint_eq(ask_and_save(engine, "near(_), above(_)").reused, 2);
    ck_assert_str_eq(ask_and_save(engine, "retract(f(1)), assertz(f(2)), near(A), above(B), R = A-B").text,
                     "2-2");
    machine_destroy(engine);
    memory_shelf_close(&shelf);
}
END_TEST

#define SQUARES ":- table square/2.\nsquare(N, S) :- S is N * N."

START_TEST(a_miss_asks_nothing_and_a_hit_fetches_one_segment)
{
    struct memory_shelf shelf = memory_shelf_open();
    ask_anew(&shelf, SQUARES, "forall(between(1, 30000, N), square(N, _))");
    ck_assert_uint_gt(shelf.count, 4);
    ck_assert_uint_eq(shelf.listings, 1);
    ck_assert_str_eq(ask_anew(&shelf, SQUARES, "square(20000, R)").text, "400000000");
    ck_assert_uint_eq(shelf.fetches, 1);
    shelf.listings = 0;
    struct outcome outcome =
        ask_anew(&shelf, SQUARES, "forall(between(29001, 32000, N), (square(N, S), S =:= N * N))");
    ck_assert_str_eq(outcome.text, "true");
    ck_assert_uint_eq(outcome.reused, 1000);
    ck_assert_uint_le(shelf.listings, 8);
    memory_shelf_close(&shelf);
}
END_TEST

START_TEST(a_lookup_does_not_pay_for_the_number_of_small_segments)
{
    struct memory_shelf shelf = memory_shelf_open();
    struct engine *engine = open_engine(&shelf, SQUARES);
    for (int i = 1; i <= 400; i++) {
        char goal[TEXT_MAX];
        snprintf(goal, sizeof goal, "forall(between(%d, %d, N), square(N, _))", i * 10,
                 i * 10 + (i == 9 ? 5 : 0));
        ask_and_save(engine, goal);
    }
    machine_destroy(engine);
    const char *goals[] = {"square(10, _)", "square(92, _)", "square(95, _)", "square(7, _)"};
    for (size_t i = 0; i < count_of(goals); i++) {
        shelf.listings = 0;
        ck_assert_uint_eq(ask_anew(&shelf, SQUARES, goals[i]).reused, i < 3);
        ck_assert_uint_le(shelf.listings, 8);
    }
    shelf.listings = 0;
    ck_assert_uint_eq(ask_anew(&shelf, SQUARES, "forall(between(1, 9000, N), square(N, _))").reused, 406);
    ck_assert_uint_le(shelf.listings, 250);
    memory_shelf_close(&shelf);
}
END_TEST

START_TEST(tables_that_share_a_long_list_take_linear_space)
{
    const char *program = ":- table size/2.\nsize([], 0).\nsize([_|T], N) :- size(T, M), N is M + 1.";
    const char *goal = "numlist(1, 20000, L), size(L, R)";
    struct memory_shelf shelf = memory_shelf_open();
    ask_anew(&shelf, program, goal);
    ck_assert_uint_lt(shelf.bytes, 20000 * 30);
    struct outcome warm = ask_anew(&shelf, program, goal);
    ck_assert_str_eq(warm.text, "20000");
    ck_assert_uint_eq(warm.computed, 0);
    memory_shelf_close(&shelf);
}
END_TEST

#define LARGE ":- table t/2.\nt(N, f(A, _)) :- between(1, 40000, N), atom_concat(a, N, A)."
#define CHECK_LARGE "aggregate_all(count, (t(N, F), F = f(A, V), var(V), atom_concat(a, N, A)), R)"

START_TEST(a_large_table_is_read_as_it_is_needed)
{
    struct memory_shelf shelf = memory_shelf_open();
    ask_anew(&shelf, LARGE, "t(_, _)");
    struct engine *engine = open_engine(&shelf, LARGE);
    size_t atoms = engine->atoms.entries.count;
    ck_assert_uint_eq(ask_and_save(engine, "t(_, _)").reused, 1);
    ck_assert_uint_lt(engine->atoms.entries.count - atoms, 10000);
    /* The rest no longer depends on the shelf. */
    shelf.segments[0].is_gone = true;
    ask_and_save(engine, "garbage_collect_atoms");
    struct outcome rest = ask_and_save(engine, CHECK_LARGE);
    ck_assert_str_eq(rest.text, "40000");
    ck_assert_uint_eq(rest.computed, 0);
    machine_destroy(engine);
    memory_shelf_close(&shelf);
}
END_TEST

START_TEST(a_segment_that_does_not_decode_is_condemned)
{
    struct memory_shelf shelf = memory_shelf_open();
    ask_anew(&shelf, LARGE, "t(_, _)");
    shelf.segments[0].blocks[0].length--;
    ck_assert_uint_eq(ask_anew(&shelf, LARGE, "t(_, _)").computed, 1);
    ck_assert_uint_eq(shelf.condemnations, 1);

    shelf.segments[1].blocks[3].length--;
    struct engine *engine = open_engine(&shelf, LARGE);
    ck_assert_ptr_nonnull(strstr(ask_and_save(engine, CHECK_LARGE).text, "stored table is damaged"));
    ck_assert_str_eq(ask_and_save(engine, CHECK_LARGE).text, "40000");
    machine_destroy(engine);
    memory_shelf_close(&shelf);
}
END_TEST

START_TEST(a_table_that_labels_at_random_is_not_stored)
{
    const char *program = ":- use_module(library(clpfd)).\n:- table plain/1, value/1, variable/1, bit/1.\n"
                          "plain(X) :- X in 1..3, labeling([down], [X]).\n"
                          "value(X) :- X in 1..3, labeling([random_value(1)], [X]).\n"
                          "variable(X) :- X in 1..3, labeling([random_variable(1)], [X]).\n"
                          "bit(X) :- random_labeling(1, [X]).";
    const char *goal = "plain(_), value(_), variable(_), bit(_)";
    struct memory_shelf shelf = memory_shelf_open();
    ask_anew(&shelf, program, goal);
    struct outcome warm = ask_anew(&shelf, program, goal);
    ck_assert_uint_eq(warm.computed, 3);
    ck_assert_uint_eq(warm.reused, 1);
    memory_shelf_close(&shelf);
}
END_TEST

START_TEST(a_table_that_sets_a_limit_is_not_stored_but_one_under_a_limit_is)
{
    const char *program = ":- table inner/1, timed/1, deep/1, counted/1. inner(1).\n"
                          "timed(X) :- call_with_time_limit(1000, inner(X)).\n"
                          "deep(X) :- call_with_depth_limit(inner(X), 9, _).\n"
                          "counted(X) :- call_with_inference_limit(inner(X), 9, _).";
    const char *goal = "timed(_), deep(_), counted(_)";
    struct memory_shelf shelf = memory_shelf_open();
    ask_anew(&shelf, program, goal);
    struct outcome warm = ask_anew(&shelf, program, goal);
    ck_assert_uint_eq(warm.computed, 3);
    ck_assert_uint_eq(warm.reused, 1);
    memory_shelf_close(&shelf);
}
END_TEST

START_TEST(an_interrupt_leaves_tables_for_the_next_time)
{
    struct memory_shelf shelf = memory_shelf_open();
    struct engine *engine = open_engine(&shelf, SQUARES);
    run_step(engine, (struct step){NULL, "square(3, _)"});
    engine->interrupt = INTERRUPT_CANCEL;
    ck_assert_pstr_eq(stored_save(engine), NULL);
    ck_assert_uint_eq(shelf.tables, 0);
    engine->interrupt = INTERRUPT_NONE;
    ask_and_save(engine, "true");
    ck_assert_uint_eq(shelf.tables, 1);
    machine_destroy(engine);
    memory_shelf_close(&shelf);
}
END_TEST

/* Every allocation of saving, and of reusing, fails in its turn. Whatever is then read must be right. */
START_TEST(lack_of_memory_at_any_step_spoils_nothing)
{
    const char *program = ":- table t/2.\nt(K, f(K, \"s\", _)).\nt(K, [K|a]).";
    struct memory_shelf shelf = memory_shelf_open();
    struct engine *writer = open_engine(&shelf, program);
    struct engine *reader = open_engine(&shelf, program);
    for (size_t step = 1, unused = 0; unused == 0; step++) {
        char goal[TEXT_MAX];
        snprintf(goal, sizeof goal, "findall(V, t(%zu, V), [f(%zu, \"s\", _), [%zu|a]])", step, step, step);
        run_step(writer, (struct step){NULL, goal});
        writer->memory.allocations_to_fail = step;
        stored_save(writer);
        unused = writer->memory.allocations_to_fail;
        writer->memory.allocations_to_fail = 0;

        struct step failing = {NULL, goal};
        reader->memory.allocations_to_fail = step;
        engine_protect(reader, take_step, &failing);
        unused = unused && reader->memory.allocations_to_fail;
        reader->memory.allocations_to_fail = 0;
        ck_assert_str_eq(ask_and_save(reader, goal).text, "true");
    }
    ck_assert_uint_gt(tabling_counts(reader).reused, 0);
    ck_assert_uint_eq(shelf.condemnations, 0);
    machine_destroy(reader);
    machine_destroy(writer);
    memory_shelf_close(&shelf);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_kind_of_table_comes_back_the_same, 0, count_of(kinds));
    tcase_add_loop_test(tests, whatever_changes_the_answers_changes_the_key, 0, count_of(dependencies));
    tcase_add_loop_test(tests, what_does_not_matter_leaves_the_key, 0, count_of(irrelevancies));
    tcase_add_loop_test(tests, a_table_follows_what_it_has_reflected_on, 0, count_of(reflections));
    tcase_add_test(tests, a_table_follows_a_declaration_that_is_unloaded);
    tcase_add_test(tests, an_undone_load_leaves_no_restraint_and_no_import);
    tcase_add_test(tests, the_order_of_operators_is_not_that_of_their_making);
    tcase_add_test(tests, a_digest_kept_up_equals_one_taken_afresh);
    tcase_add_test(tests, a_clause_with_exponential_sharing_is_hashed);
    tcase_add_test(tests, a_reused_table_goes_stale_like_any_other);
    tcase_add_test(tests, a_miss_asks_nothing_and_a_hit_fetches_one_segment);
    tcase_add_test(tests, a_lookup_does_not_pay_for_the_number_of_small_segments);
    tcase_add_test(tests, tables_that_share_a_long_list_take_linear_space);
    tcase_add_test(tests, a_large_table_is_read_as_it_is_needed);
    tcase_add_test(tests, a_segment_that_does_not_decode_is_condemned);
    tcase_add_test(tests, a_table_that_labels_at_random_is_not_stored);
    tcase_add_test(tests, a_table_that_sets_a_limit_is_not_stored_but_one_under_a_limit_is);
    tcase_add_test(tests, an_interrupt_leaves_tables_for_the_next_time);
    tcase_add_test(tests, lack_of_memory_at_any_step_spoils_nothing);
}
