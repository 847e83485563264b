/* CHR across loads and queries: what a program's own text cannot test. */
#include "support.h"

#include "debug/debug.h"
#include "load/load.h"
#include "term/text.h"
#include "vm/machine.h"
#include "vm/query.h"

#define STORE "findall(C, find_chr_constraint(C), R)"

static const char *diagnose(struct engine *engine, const char *name, const char *text)
{
    term diagnostics;
    program_load(engine, &(struct source){text_of(name), text_of(text)}, 1, &diagnostics);
    return show(engine, diagnostics);
}

static void load_as(struct engine *engine, const char *name, const char *text)
{
    ck_assert_str_eq(diagnose(engine, name, text), "[]");
}

static void unload(struct engine *engine, const char *name)
{
    term diagnostics;
    ck_assert_int_eq(program_unload(engine, text_of(name), &diagnostics), STATUS_SUCCESS);
}

static void open_at_first_answer(struct engine *engine, const char *goal)
{
    term pair = parse(engine, goal);
    query_open(engine, argument_of(pair, 1), argument_of(pair, 0));
    ck_assert_int_eq(query_next(engine), STATUS_SUCCESS);
}

static void commit(struct engine *engine, const char *goal)
{
    query_open(engine, parse(engine, goal), ATOM_NIL);
    ck_assert_int_eq(query_next(engine), STATUS_SUCCESS);
    query_commit(engine);
}

ENGINE_TEST(faulty_programs_are_refused_with_the_place_and_cause)
{
    static const struct {
        const char *text, *cause;
    } faults[] = {
        {"a(X), b(X) <=> true.", "b/1 is the head of a rule"},
        {":- chr_constraint b/1. b(1).", "b/1 is a CHR constraint, and cannot have clauses"},
        {":- chr_constraint b(+tint).", "the type tint"},
        {":- chr_constraint b(int).", "does not declare a constraint"},
        {":- chr_constraint b/x.", "does not declare a constraint"},
        {":- chr_constraint atom/1.", "atom/1"},
        {":- chr_type 3 ---> a.", "does not define a type"},
        {"a(_), 3 <=> true.", "must be a constraint, not 3"},
        {"a(X) \\ a(X) ==> true.", "removes nothing"},
        {"name @ a(_).", "neither <=> nor ==>"},
        {"a(_) <=> true pragma passive(_).", "names no head"},
        {"a(_) <=> true pragma quick.", "quick is not a pragma"},
        {"a(_) <=> true | 3.", "callable"},
    };
    load_as(engine, "base", ":- chr_constraint a/1. a(0) <=> true.");
    for (size_t i = 0; i < count_of(faults); i++) {
        struct buffer text = {0};
        buffer_add_format(engine, &text, "fine.\n%s", faults[i].text);
        buffer_add_byte(engine, &text, '\0');
        const char *diagnostics = diagnose(engine, "faulty", text.items);
        ck_assert_msg(strstr(diagnostics, "diagnostic(error,faulty,2,") &&
                          strstr(diagnostics, faults[i].cause),
                      "%s gave %s", faults[i].text, diagnostics);
        ck_assert_str_eq(ask(engine, "a(0), a(1), " STORE), "[a(1)]");
        ck_assert_str_eq(ask(engine, "catch(b(1), error(R, _), true)"), "existence_error(procedure,b/1)");
    }
}

ENGINE_TEST(rules_come_and_go_with_their_sources)
{
    load_as(engine, "base", ":- chr_constraint a/1, b/1. a(1) <=> b(one).");
    ck_assert_str_eq(ask(engine, "a(1), a(2), " STORE), "[a(2),b(one)]");
    load_as(engine, "more", "a(_) <=> b(other).");
    ck_assert_str_eq(ask(engine, "a(1), a(2), " STORE), "[b(other),b(one)]");
    load_as(engine, "more", "a(_) <=> b(edited).");
    ck_assert_str_eq(ask(engine, "a(2), " STORE), "[b(edited)]");
    unload(engine, "more");
    ck_assert_str_eq(ask(engine, "a(2), " STORE), "[a(2)]");
    unload(engine, "base");
    ck_assert_str_eq(ask(engine, "catch(a(1), error(R, _), true)"), "existence_error(procedure,a/1)");
}

ENGINE_TEST(a_body_follows_the_meaning_of_a_name)
{
    load_as(engine, "base", ":- chr_constraint a/1. a(X) <=> last([1, 2], X).");
    ck_assert_str_eq(ask(engine, "a(R)"), "2");
    load_as(engine, "more", "last(_, mine).");
    ck_assert_str_eq(ask(engine, "a(R)"), "mine");
}

ENGINE_TEST(a_committed_store_starts_later_queries)
{
    load_as(engine, "base", ":- chr_constraint a/1, b/1. a(X) ==> b(X). a(X), a(X) <=> true.");
    commit(engine, "a(1)");
    ck_assert_str_eq(ask(engine, "a(1), " STORE), "[b(1),b(1)]");
    ck_assert_str_eq(ask(engine, "a(1), a(2), fail"), "failed");
    ck_assert_str_eq(ask(engine, "a(1), throw(out)"), "out");
    commit(engine, "a(2)");
    ck_assert_str_eq(ask(engine, STORE), "[a(2),a(1),b(2),b(1)]");
}

ENGINE_TEST(a_committed_store_adapts_to_new_rules)
{
    load_as(engine, "base", ":- chr_constraint item/2.");
    load_as(engine, "passing", ":- chr_constraint guest/0.");
    commit(engine, "numlist(1, 40, Ns), maplist(item, Ns, Ns), item(_, open), guest");
    unload(engine, "passing");
    load_as(engine, "more", ":- chr_constraint get/2. item(K, V) \\ get(K, R) <=> R = V.");
    ck_assert_str_eq(ask(engine, "get(17, R)"), "17");
    ck_assert_str_eq(ask(engine, "find_chr_constraint(item(K, open)), get(K, R)"), "open");
    ck_assert_str_eq(ask(engine, "find_chr_constraint(item(key, open)), get(key, R)"), "open");
    ck_assert_str_eq(ask(engine, "aggregate_all(count, find_chr_constraint(_), R)"), "41");
}

ENGINE_TEST(a_committed_history_outlasts_a_change_of_earlier_rules)
{
    load_as(engine, "base", ":- chr_constraint a/1, b/1.");
    load_as(engine, "first", "a(X) ==> X == never | b(first).");
    load_as(engine, "second", "a(X) ==> X \\== never | b(second).");
    commit(engine, "a(_)");
    unload(engine, "first");
    ck_assert_str_eq(ask(engine, "find_chr_constraint(a(1)), " STORE), "[a(1),b(second)]");
}

ENGINE_TEST(an_open_query_finishes_the_rule_that_it_is_in)
{
    load_as(engine, "base", ":- chr_constraint a/1, b/1. a(X), b(Y) ==> member(X, [Y, 1, 2]).");
    open_at_first_answer(engine, "X-(b(2), b(1), a(X))");
    ck_assert_str_eq(show(engine, query_kept(engine)), "1");
    load_as(engine, "base", ":- chr_constraint c/1. c(X), c(Y) ==> X = Y.");
    ck_assert_str_eq(ask(engine, "garbage_collect, c(R), c(3)"), "3");
    for (size_t i = 0; i < 3; i++)
        ck_assert_int_eq(query_next(engine), STATUS_SUCCESS);
    ck_assert_str_eq(show(engine, query_kept(engine)), "2");
    ck_assert_int_eq(query_next(engine), STATUS_FAILURE);
    query_close(engine);
}

ENGINE_TEST(reloading_reuses_the_routines)
{
    size_t counts[2];
    for (size_t i = 0; i < count_of(counts); i++) {
        load_as(engine, "base", ":- chr_constraint a/1. a(X) \\ a(Y) <=> X < Y | true.");
        ck_assert_str_eq(ask(engine, "a(2), a(1), " STORE), "[a(1)]");
        counts[i] = engine->database->predicates.count;
    }
    ck_assert_uint_eq(counts[0], counts[1]);
}

ENGINE_TEST(a_thousand_rules_run)
{
    struct buffer text = {0};
    buffer_add_format(engine, &text, ":- chr_constraint shared/1, c1000/1.\n");
    for (int i = 0; i < 1000; i++)
        buffer_add_format(engine, &text,
                          ":- chr_constraint c%d/1.\nshared(K) \\ c%d(X) <=> X >= 0 | Y is X + K, c%d(Y).\n",
                          i, i, i + 1);
    buffer_add_byte(engine, &text, '\0');
    load_text(engine, text.items);
    ck_assert_str_eq(ask(engine, "c0(0), shared(2), find_chr_constraint(c1000(R))"), "2000");
}

ENGINE_TEST(a_failed_allocation_while_compiling_leaves_the_rules_whole)
{
    const char *goal = "a(1, X), a(X, 3), once(find_chr_constraint(a(_, R))), aggregate_all(count, "
                       "find_chr_constraint(_), 3)";
    for (size_t count = 1;; count += 1 + count / 16) {
        load_as(engine, "base", ":- chr_constraint a/2. a(X, Y), a(Y, Z) ==> a(X, Z).");
        query_open(engine, parse(engine, goal), ATOM_NIL);
        engine->memory.allocations_to_fail = count;
        query_next(engine);
        bool has_failed = engine->memory.allocations_to_fail == 0;
        engine->memory.allocations_to_fail = 0;
        query_close(engine);
        ck_assert_str_eq(ask(engine, goal), "3");
        if (!has_failed)
            break;
    }
}

/* The bytes of stack and heap in use at the last step of a loop, where it leaves a choice. */
static size_t space_at_the_end(struct engine *engine, const char *loop, int steps)
{
    struct buffer goal = {0};
    buffer_add_format(engine, &goal, "none-(N = %d, %s)%c", steps, loop, 0);
    open_at_first_answer(engine, goal.items);
    ck_assert(query_may_have_more(engine));
    const struct machine *machine = machine_of(engine);
    size_t bytes = (size_t)(stack_end(machine) - (const char *)machine->choice) +
                   (size_t)(machine->choice->heap_top - machine->query->heap_top) * sizeof(term);
    query_close(engine);
    return bytes;
}

ENGINE_TEST(loops_of_rules_need_no_more_space_than_their_store)
{
    load_text(engine, ":- chr_constraint count/1, clock/0, tick/1, slot/2, churn/2, bind/2.\n"
                      "stop :- garbage_collect, ( true ; true ).\n"
                      "count(0) <=> stop.\n"
                      "count(N) <=> M is N - 1, count(M).\n"
                      "tick(0) <=> stop.\n"
                      "clock \\ tick(N) <=> M is N - 1, tick(M).\n"
                      "churn(_, 0) <=> stop.\n"
                      "churn(Key, N), slot(Key, _) <=> slot(Key, N), M is N - 1, churn(Key, M).\n"
                      "bind(go, 0) <=> stop.\n"
                      "bind(go, N) <=> M is N - 1, bind(Y, M), Y = go.\n");
    static const char *const loops[] = {
        "count(N)",
        "clock, tick(N)",
        "numlist(1, 12, Keys), maplist(slot, Keys, Keys), churn(7, N)",
        "slot(Key, 0), churn(Key, N)",
        "bind(go, N)",
    };
    const int steps = 5000;
    for (size_t i = 0; i < count_of(loops); i++)
        ck_assert_msg(space_at_the_end(engine, loops[i], steps) <
                          space_at_the_end(engine, loops[i], 1) + steps,
                      "%s keeps a byte or more for each step", loops[i]);
}

ENGINE_TEST(wide_constraints_and_many_heads_compile)
{
    struct buffer text = {0};
    buffer_add_format(engine, &text, ":- chr_constraint wide/1024, link/2, go/1, ring/1.\ngo(X), wide(");
    for (int i = 0; i < 1022; i++)
        buffer_add_format(engine, &text, "_, ");
    buffer_add_format(engine, &text, "X, Y) ==> Y = found.\nring(Last) \\ link(N0, N1)");
    for (int i = 1; i < 12; i++)
        buffer_add_format(engine, &text, ", link(N%d, N%d)", i, i + 1);
    buffer_add_format(engine, &text, " <=> N0 == N12 | Last = N11.%c", 0);
    load_text(engine, text.items);
    ck_assert_str_eq(ask(engine, "functor(W, wide, 1024), arg(1023, W, 5), arg(1024, W, R), W, go(5)"),
                     "found");
    ck_assert_str_eq(ask(engine, "numlist(1, 12, As), append([1], Rest, As), append(Rest, [1], Bs), "
                                 "maplist(link, As, Bs), ring(R), \\+ find_chr_constraint(link(_, _))"),
                     "11");
    ck_assert(strstr(diagnose(engine, "wider", ":- chr_constraint wider/1025."), "max_constraint_arity"));
}

ENGINE_TEST(an_error_in_a_rule_names_its_constraint)
{
    load_text(engine, ":- chr_constraint positive/1. positive(X) <=> X > 0 | true.");
    query_open(engine, parse(engine, "positive(_)"), ATOM_NIL);
    ck_assert_int_eq(query_next(engine), STATUS_EXCEPTION);
    ck_assert_ptr_nonnull(strstr(show(engine, debug_backtrace(engine)), "[{[predicate=positive/1,"));
    query_close(engine);
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, faulty_programs_are_refused_with_the_place_and_cause);
    tcase_add_test(tests, rules_come_and_go_with_their_sources);
    tcase_add_test(tests, a_body_follows_the_meaning_of_a_name);
    tcase_add_test(tests, a_committed_store_starts_later_queries);
    tcase_add_test(tests, a_committed_store_adapts_to_new_rules);
    tcase_add_test(tests, a_committed_history_outlasts_a_change_of_earlier_rules);
    tcase_add_test(tests, an_open_query_finishes_the_rule_that_it_is_in);
    tcase_add_test(tests, reloading_reuses_the_routines);
    tcase_add_test(tests, a_thousand_rules_run);
    tcase_add_test(tests, loops_of_rules_need_no_more_space_than_their_store);
    tcase_add_test(tests, wide_constraints_and_many_heads_compile);
    tcase_add_test(tests, an_error_in_a_rule_names_its_constraint);
    tcase_add_test(tests, a_failed_allocation_while_compiling_leaves_the_rules_whole);
}
