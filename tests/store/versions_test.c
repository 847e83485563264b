/* A raised version, or another host, retires the tables that it can reach and no others. */
#include <stdio.h>
#include <utf8proc.h>

#include "engines.h"
#include "library/startup.h"
#include "table/stored/parts.h"
#include "table/word_list.h"

static const struct part_version unraised[] = {{0}};

static struct outcome ask_under(const struct part_version *versions, struct memory_shelf *shelf,
                                const char *program, const char *goal)
{
    struct engine *engine = engine_create((size_t)1 << 30);
    run_step(engine, (struct step){program, "true", &shelf->shelf, versions});
    struct outcome outcome = ask_and_save(engine, goal);
    machine_destroy(engine);
    ck_assert_msg(strcmp(outcome.text, "true") == 0, "%s: %s", program, outcome.text);
    return outcome;
}

enum fate {
    REUSED,
    RETIRED,
};

#define CLPFD ":- use_module(library(clpfd)).\n"
#define CALLS_DATA "t(X) :- goal(G), call(G, [1], X).\n"
#define MODEL "start(0).\n"
#define MODEL_CHECK "model_check(model(start, up), invariant(integer), holds)"

/* Each program tables t/1. */
static const struct {
    struct part_version part;
    enum fate fate;
    const char *program, *goal;
} cases[] = {
    {{"core", 2}, RETIRED, "t(1)."},
    {{"core", 1}, REUSED, "t(1)."},
    {{"last", 1, "last/2"}, REUSED, "t(X) :- last([1], X)."},
    {{"last", 2, "last/2"}, RETIRED, "t(X) :- findall(Y, u(Y), X).\nu(X) :- last([1], X)."},
    {{"last", 2, "last/2"}, REUSED, "t(X) :- findall(Y, member(Y, [last]), X).\nu(X) :- last([1], X)."},
    {{"last", 2, "last/2"}, REUSED, "t(X) :- last([1], X).\nlast(_, 2)."},
    {{"last", 2, "last/2"}, RETIRED, "t(X) :- lists:last([1], X).\nlast(_, 2)."},
    {{"sorting", 2, "sort/2"}, RETIRED, "t(X) :- list_to_ord_set([1], X)."},
    {{"assoc", 2, "collections/assoc.pl"}, RETIRED, "t(X) :- empty_assoc(X)."},
    {{"assoc", 2, "collections/assoc.pl"}, REUSED, "t(X) :- last([1], X)."},

    {{"last", 2, "last/2"}, RETIRED, CALLS_DATA "goal(last)."},
    {{"last", 2, "last/2"}, REUSED, CALLS_DATA "goal(length).\nother(last)."},
    {{"last", 2, "last/2"}, RETIRED, CALLS_DATA "goal(G) :- atom_concat(la, st, G)."},
    {{"last", 2, "last/2"}, RETIRED, CALLS_DATA "goal(far).\nfar(L, X) :- last(L, X)."},
    {{"last", 2, "last/2"}, REUSED, CALLS_DATA "goal(far).\nfar(L, X) :- length(L, X)."},
    {{"last", 2, "last/2"}, RETIRED, "t(X) :- G = last([1], X), maplist(once, [G])."},
    {{"last", 2, "last/2"}, RETIRED, "t(X) :- apply(last, [[1], X])."},
    {{"last", 2, "last/2"}, RETIRED, "t(X) :- call(call, call, call, call, call, call, last, [1], X)."},
    {{"last", 2, "last/2"}, RETIRED, "t(G) :- G.", "t(last([1], _))"},
    {{"last", 2, "last/2"}, REUSED, "t(G) :- G.", "t(length([1], _))"},
    {{"last", 2, "last/2"}, RETIRED, "t(G) :- G.", "numlist(1, 500, L), t((L = L, last(L, _)))"},
    {{"last", 2, "last/2"}, RETIRED, "t(X) :- format(atom(X), '~p', [a]).\nportray(_) :- last([1], _)."},
    {{"last", 2, "last/2"}, REUSED, "t(X) :- format(atom(X), '~w', [a + b]).\nu(X) :- last([1], X)."},
    {{"last", 2, "last/2"},
     REUSED,
     "t(X) :- phrase(integer(N), `12`), atom_concat(a, N, X), debug(a, b, [])."},
    {{"last", 2, "last/2"}, REUSED, "t(X) :- F = '~w', format(atom(X), F, [a])."},
    {{"nested", 2, "last/2", "calls:table"}, REUSED, "t(X) :- last([1], X)."},
    {{"nested", 2, "last/2", "calls:table"},
     RETIRED,
     ":- table u/1.\nt(X) :- last([1], X) ; fail, u(X).\nu(1)."},
    {{"nested", 2, "last/2", "calls:table"}, RETIRED, CALLS_DATA "goal(last)."},

    {{"clpfd", 2, "clpfd/"}, REUSED, MODEL "up(N, A, 1) :- N < 1, atom_concat(u, p, A).", MODEL_CHECK},
    {{"clpfd", 2, "clpfd/"}, RETIRED, CLPFD MODEL "up(N, a, 1) :- N #< 1.", MODEL_CHECK},
    {{"clpfd", 2, "clpfd/"},
     RETIRED,
     MODEL "up(N, a, 1) :- atom_concat(#, <, G), call(G, N, 1).",
     MODEL_CHECK},
    {{"clpfd", 2, "clpfd/"}, REUSED, CLPFD "t(X) :- transpose([[1]], X)."},
    {{"clpfd", 2, "clpfd/"}, RETIRED, CLPFD "t(X) :- X #> 1."},
    {{"clpfd", 2, "clpfd/"}, RETIRED, CLPFD "t(1).", "X #> 0, t(X)"},
    {{"clpfd", 2, "clpfd/"}, REUSED, CLPFD "t(1).", "t(X), X #> 0"},
    {{"clpfd", 2, "clpfd/"}, REUSED, "t(X) :- dif(X, 1), copy_term(X, _, _)."},
    {{"clpq", 2, "clpq/"}, RETIRED, "t(1).", "{X > 0}, t(X)"},
    {{"clpq", 2, "clpq/"}, REUSED, CLPFD "t(X) :- X #> 1."},
    {{"chr", 2, "$chr_constraint/3"}, RETIRED, ":- chr_constraint c/0.\nt(1) :- c."},
    {{"chr", 2, "$chr_constraint/3"}, REUSED, ":- chr_constraint c/0.\nt(1)."},

    {{"moded", 2, "table:moded"}, RETIRED, ":- table u(min).\nt(X) :- u(X).\nu(1)."},
    {{"moded", 2, "table:moded"}, RETIRED, ":- table u(min).\nt(X) :- G = u, call(G, X).\nu(1)."},
    {{"moded", 2, "table:moded"}, REUSED, ":- table u(min).\nt(1).\nu(1)."},
    {{"sums", 2, "table:sum"}, REUSED, ":- table u(min).\nt(X) :- u(X).\nu(1)."},
    {{"depth", 2, "table:depth"}, RETIRED, ":- table u/1 as subgoal_abstract(1).\nt(X) :- u(X).\nu(1)."},
    {{"both", 2, "last/2", "sort/2"}, REUSED, "t(X) :- last([1], X)."},
    {{"both", 2, "last/2", "sort/2"}, RETIRED, "t(X) :- last([1], X), sort([], _)."},
};

START_TEST(a_version_retires_what_it_reaches)
{
    struct memory_shelf shelf = memory_shelf_open();
    const struct part_version raised[] = {cases[_i].part, {0}};
    const char *goal = cases[_i].goal ? cases[_i].goal : "t(_)";
    char program[TEXT_MAX];
    snprintf(program, sizeof program, ":- table t/1.\n%s", cases[_i].program);
    ask_under(unraised, &shelf, program, goal);
    struct outcome after = ask_under(raised, &shelf, program, goal);
    ck_assert_msg(cases[_i].fate == REUSED ? after.computed == 0 : after.reused == 0, "%s", program);
    ck_assert_uint_eq(ask_under(raised, &shelf, program, goal).computed, 0);
    memory_shelf_close(&shelf);
}
END_TEST

START_TEST(names_are_followed_as_facts_come_and_go)
{
    const struct part_version raised[] = {{"last", 2, "last/2"}, {0}};
    const char *program = ":- table t/1.\n:- dynamic goal/1.\n" CALLS_DATA "goal(length).";
    const char *goal = "t(_), assertz(goal(last)), t(_)";
    struct memory_shelf shelf = memory_shelf_open();
    ask_under(unraised, &shelf, program, "t(_)");
    ask_under(unraised, &shelf, program, goal);
    struct outcome outcome =
        ask_under(raised, &shelf, program, "t(_), assertz(goal(last)), t(_), retract(goal(last)), t(_)");
    ck_assert_uint_eq(outcome.computed, 1);
    ck_assert_uint_eq(outcome.reused, 2);
    memory_shelf_close(&shelf);
}
END_TEST

static bool is_reached(struct engine *engine, const char *word)
{
    const struct part_version versions[] = {{"part", 2, word}, {0}};
    struct part_finder finder = {engine, versions, .library.lasting = true};
    for (size_t i = 0; i < engine->database->predicates.count; i++) {
        struct predicate *predicate = engine->database->predicates.items[i];
        char buffer[WORD_SIZE];
        struct text indicator = indicator_word(engine, predicate->functor, buffer);
        if (is_unused_hook(predicate) && word_list_has(word, indicator))
            return true;
        if (module_of_clauses(predicate) == ATOM_SYSTEM && !(predicate->flags & PREDICATE_PRIVATE) &&
            (buffer[0] != '$' || buffer[1] == '/') && parts_of_predicate(&finder, predicate).lists[0])
            return true;
    }
    return false;
}

static void check_words(struct engine *engine, const char *list)
{
    char words[TEXT_MAX];
    snprintf(words, sizeof words, "%s", list ? list : "");
    for (char *rest = words, *word; (word = strtok_r(rest, " ", &rest));)
        ck_assert_msg(!strchr(word, '/') || is_reached(engine, word),
                      "versions.c names %s, which no program reaches", word);
}

/* A misspelt name, or a file that has moved, would otherwise let wrong tables through. */
ENGINE_TEST(every_part_can_be_reached)
{
    for (const struct part_version *part = part_versions; part->name; part++) {
        check_words(engine, part->reached_by);
        check_words(engine, part->together_with);
        check_words(engine, part->and_with);
    }
    ck_assert(!is_reached(engine, "collections/absent.pl"));
}

/* These two stand in for the libraries' own, and so let this program be one host or another. */
static const char *libc_version = "one";
static const char *unicode_version = "one";

const char *gnu_get_libc_version(void);

const char *gnu_get_libc_version(void)
{
    return libc_version;
}

const char *utf8proc_unicode_version(void)
{
    return unicode_version;
}

static const struct {
    const char *body;
    bool uses_libm, uses_unicode;
} host_cases[] = {
    {"X is sqrt(2) * pi / 2 ** 3"},
    {"upcase_atom(a, X), char_type(a, alpha), term_to_atom(_, 'f(x)')"},
    {"atom_length('é', X)"},
    {"X is sin(1)", true},
    {"E = log(2), X is E", true},
    {"X is 2 ** 0.5", true},
    {"X is atan2(1, 2)", true},
    {"upcase_atom('é', X)", false, true},
    {"char_type('é', to_lower(X))", false, true},
    {"once(char_type(X, digit))", false, true},
    {"term_to_atom(X, 'é')", false, true},
    {"format(atom(X), '~q', ['\\x378\\'])", false, true},
    {"Y is exp(1), format(atom(X), '~w', [é(Y)])", true, true},
};

/* The caller is computed from a table that is reused, and must inherit its host. */
START_TEST(a_table_is_keyed_by_what_it_used_of_the_host)
{
    struct memory_shelf shelf = memory_shelf_open();
    char program[TEXT_MAX];
    snprintf(program, sizeof program, ":- table t/1, u/1.\nt(X) :- u(X).\nu(X) :- %s.", host_cases[_i].body);
    libc_version = unicode_version = "one";
    ask_anew(&shelf, program, "u(_)");
    ck_assert_uint_eq(ask_anew(&shelf, program, "t(_)").reused, 1);
    libc_version = "another";
    ck_assert_uint_eq(ask_anew(&shelf, program, "t(_)").computed, host_cases[_i].uses_libm ? 2 : 0);
    unicode_version = "another";
    ck_assert_uint_eq(ask_anew(&shelf, program, "t(_)").computed, host_cases[_i].uses_unicode ? 2 : 0);
    libc_version = unicode_version = "one";
    ck_assert_uint_eq(ask_anew(&shelf, program, "t(_)").computed, 0);
    memory_shelf_close(&shelf);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_version_retires_what_it_reaches, 0, count_of(cases));
    tcase_add_test(tests, names_are_followed_as_facts_come_and_go);
    tcase_add_test(tests, every_part_can_be_reached);
    tcase_add_loop_test(tests, a_table_is_keyed_by_what_it_used_of_the_host, 0, count_of(host_cases));
}
