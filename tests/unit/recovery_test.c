/* Whatever stops a query, at whatever step, the engine gives the full result when asked again. */
#include "load/load.h"
#include "support.h"
#include "vm/machine.h"

static const char program[] =
    ":- use_module(library(clpq)).\n"
    ":- chr_constraint le/2.\n"
    "le(A, B) <=> number(A), number(B) | A =< B.\n"
    "le(A, X) \\ le(B, X) <=> number(A), number(B), A >= B | tick.\n"
    ":- table path/2, win/1, far(_, lattice(least/3)), above/1.\n"
    ":- table_chr window(_, chr).\n"
    ":- dynamic edge/2.\n"
    "edge(a, b). edge(b, c). edge(c, a). edge(c, d). edge(d, f(1.5, \"s\")).\n"
    "path(X, Y) :- tick, edge(X, Z), tick, path(Z, Y), tick.\n"
    "path(X, Y) :- edge(X, Y), tick.\n"
    "win(X) :- edge(X, Y), tick, tnot(win(Y)), tick.\n"
    "least(A, B, C) :- tick, C is min(A, B).\n"
    "far(a, 0).\n"
    "far(Y, N) :- far(X, M), tick, edge(X, Y), N is M + 2 ** 70.\n"
    "window(a, T) :- le(1, T).\n"
    "window(Y, T) :- window(X, T), tick, edge(X, Y), le(2, T).\n"
    "above(X) :- {X >= 2}.\n"
    "above(X) :- above(Y), tick, {X >= Y + 1}.\n"
    "count(Goal, N) :- findall(Goal, Goal, All), length(All, N).\n"
    "work([P, W, F, T, A]) :- count(path(_, _), P), count((member(X, [a, b, c, d]), win(X)), W),\n"
    "    count(far(_, _), F), count(window(_, _), T), count(above(_), A).\n";

#define FULL_RESULT "[16,4,5,5,1]"

static size_t ticks_left;
static bool stops_by_interrupt;

static enum status tick(struct engine *engine, term *arguments)
{
    (void)arguments;
    if (ticks_left == 0 || --ticks_left > 0)
        return STATUS_SUCCESS;
    if (!stops_by_interrupt)
        raise_ball(engine, atom_named(engine, "stopped"));
    engine_interrupt(engine, INTERRUPT_CANCEL);
    return STATUS_SUCCESS;
}

static void load_program(struct engine *engine)
{
    static const struct builtin builtins[] = {{"tick", 0, tick, BUILTIN_TEST}, {0}};
    builtins_define(engine, builtins);
    load_text(engine, program);
}

static void stop_at_every_tick(struct engine *engine, const char *stopped)
{
    load_program(engine);
    size_t step = 1;
    for (;; step++) {
        ask(engine, "abolish_all_tables");
        ticks_left = step;
        const char *result = ask(engine, "work(R)");
        engine_interrupt(engine, INTERRUPT_NONE);
        if (ticks_left > 0)
            break;
        ck_assert_str_eq(result, stopped);
        ck_assert_str_eq(ask(engine, "work(R)"), FULL_RESULT);
    }
    ck_assert_uint_gt(step, 50);
}

ENGINE_TEST(an_exception_at_any_step_leaves_no_partial_table)
{
    stops_by_interrupt = false;
    stop_at_every_tick(engine, "stopped");
}

ENGINE_TEST(an_interrupt_at_any_step_leaves_no_partial_table)
{
    stops_by_interrupt = true;
    stop_at_every_tick(engine, "interrupted");
}

static enum status ask_once(struct engine *engine, void *goal)
{
    ask(engine, goal);
    return STATUS_SUCCESS;
}

static enum status reload(struct engine *engine, void *text)
{
    term diagnostics;
    return program_load(engine, &(struct source){text_of("test.pl"), text_of(text)}, 1, &diagnostics);
}

/* Says whether the allocation that was to fail came at all. */
static bool fail_allocation(struct engine *engine, size_t number,
                            enum status (*body)(struct engine *, void *), void *data)
{
    engine->memory.allocations_to_fail = number;
    engine_protect(engine, body, data);
    bool came = engine->memory.allocations_to_fail == 0;
    engine->memory.allocations_to_fail = 0;
    return came;
}

static void fail_each_allocation(struct engine *engine, char *goal)
{
    load_program(engine);
    size_t number = 1;
    for (; fail_allocation(engine, number, ask_once, goal); number += 1 + number / 400)
        ck_assert_str_eq(ask(engine, "retractall(edge(_, z)), work(R)"), FULL_RESULT);
    ck_assert_uint_gt(number, 50);
}

ENGINE_TEST(any_allocation_of_a_query_may_fail)
{
    fail_each_allocation(engine, "abolish_all_tables, work(_)");
}

ENGINE_TEST(any_allocation_of_following_a_change_may_fail)
{
    fail_each_allocation(engine, "assertz(edge(d, z)), work(_)");
}

ENGINE_TEST(any_allocation_of_a_load_may_fail)
{
    static char other[] = ":- table path/2. :- chr_constraint c/1. c(X) <=> X = 1. path(1, 2). work(none).";
    load_program(engine);
    size_t number = 1;
    for (; fail_allocation(engine, number, reload, other); number++) {
        const char *result = ask(engine, "work(R)");
        if (strcmp(result, "none") == 0)
            load_text(engine, program);
        else
            ck_assert_str_eq(result, FULL_RESULT);
    }
    ck_assert_uint_gt(number, 20);
}

ENGINE_TEST(garbage_of_every_kind_is_reclaimed)
{
    load_text(engine, ":- dynamic kept/2. :- table seen/2.\n"
                      "seen(Name, Big) :- kept(Name, Big).\n"
                      "turn(N) :- atom_concat(atom_, N, Name), Big is 7 ** 90 + N, assertz((kept(Name, "
                      "f(Big)) :- N > 0)),\n"
                      "    call((seen(Name, _), true)), retract((kept(Name, _) :- _)).\n"
                      "turns(From, To) :- forall(between(From, To, N), turn(N)).\n");
    /* Each turn leaves about a kilobyte behind, and the limit is a few megabytes above the start. */
    machine_set_memory_limit(engine, engine->memory.used + ((size_t)6 << 20));
    ck_assert_str_eq(ask(engine, "turns(1, 40000), R = done"), "done");
    ck_assert_uint_lt(engine->atoms.entries.count - engine->atoms.pinned, 20000);
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, an_exception_at_any_step_leaves_no_partial_table);
    tcase_add_test(tests, an_interrupt_at_any_step_leaves_no_partial_table);
    tcase_add_test(tests, any_allocation_of_a_query_may_fail);
    tcase_add_test(tests, any_allocation_of_following_a_change_may_fail);
    tcase_add_test(tests, any_allocation_of_a_load_may_fail);
    tcase_add_test(tests, garbage_of_every_kind_is_reclaimed);
}
