/* Loading, reloading and unloading sources, and updating facts. */
#include "builtin/output.h"
#include "compile/database.h"
#include "load/load.h"
#include "support.h"
#include "vm/query.h"

#define SOURCES_MAX 4

/* Takes names and texts in turn. Gives a line for each diagnostic, after "refused" if the load failed. */
#define load(engine, ...) load_pairs(engine, (const char *[]){__VA_ARGS__, NULL})
#define assert_answer(goal, wanted) ck_assert_str_eq(ask(engine, goal), wanted)

static const char *load_pairs(struct engine *engine, const char **pairs)
{
    struct source sources[SOURCES_MAX];
    size_t count = 0;
    for (; *pairs; pairs += 2)
        sources[count++] = (struct source){text_of(pairs[0]), text_of(pairs[1])};
    term list;
    struct buffer lines = {0};
    if (program_load(engine, sources, count, &list) != STATUS_SUCCESS)
        buffer_add_text(engine, &lines, text_of("refused\n"));
    for (; is_pair(list); list = argument_of(list, 1)) {
        term item = argument_of(list, 0);
        buffer_add_format(engine, &lines, "%s:%d:%d: %s: %s\n", atom_text(engine, argument_of(item, 1)).bytes,
                          (int)small_value(argument_of(item, 2)), (int)small_value(argument_of(item, 3)),
                          atom_text(engine, argument_of(item, 0)).bytes,
                          string_text(argument_of(item, 4)).bytes);
    }
    buffer_add_byte(engine, &lines, '\0');
    return lines.items;
}

static bool unload(struct engine *engine, const char *name)
{
    term diagnostics;
    return program_unload(engine, text_of(name), &diagnostics) == STATUS_SUCCESS;
}

static void assert_holds(const char *text, const char *part)
{
    ck_assert_msg(strstr(text, part), "no \"%s\" in: %.1000s", part, text);
}

static bool is_defined(struct engine *engine, const char *head)
{
    return predicate_resolve(engine, functor_of(parse(engine, head)), ATOM_USER) != NULL;
}

ENGINE_TEST(reports_every_error_with_its_place)
{
    const char *lines =
        load(engine, "a.pl", "a(1 2).\n  :- atom_length(_, _).\natom(x).\nb :- 3.\n", "b.pl",
             ":- use_module(library(socket)).\n:- consult(missing).\n:- endif.\n:- if(true).");
    assert_holds(lines, "refused\na.pl:1:5: error: syntax error: ");
    assert_holds(lines,
                 "a.pl:2:3: error: atom_length/2: arguments are not sufficiently instantiated\n"
                 "a.pl:3:1: error: no permission to modify static procedure atom/1, which is built in\n"
                 "a.pl:4:1: error: type error: expected callable, but found 3 (an integer)\n"
                 "b.pl:1:1: warning: library(socket) is not available\n"
                 "b.pl:2:1: error: no source is named missing;");
    assert_holds(lines, "b.pl:3:1: error: this endif belongs to no :- if\n"
                        "b.pl:4:1: error: this :- if has no :- endif\n");
}

ENGINE_TEST(a_reload_keeps_whether_a_module_is_the_main_one)
{
    const char *part = ":- module(part, []). last(_, own).";
    struct source sources[] = {{text_of("main.pl"), text_of(":- use_module(part).")},
                               {text_of("part.pl"), text_of(part)}};
    term diagnostics;
    ck_assert(program_load(engine, sources, count_of(sources), &diagnostics) == STATUS_SUCCESS);
    assert_answer("last([1], R)", "1");
    ck_assert_str_eq(load(engine, "part.pl", part), "");
    assert_answer("last([1], R)", "1");
}

ENGINE_TEST(a_refused_load_forgets_the_library_that_it_read)
{
    assert_holds(load(engine, "a.pl", ":- use_module(library(oset)). p(."), ": error: ");
    assert_answer("oset_power([a], R)", "[[],[a]]");
}

ENGINE_TEST(warns_of_what_has_no_effect)
{
    static const char *const unheeded[] = {
        ":- set_prolog_flag(max_rational_size, 3).",
        ":- dynamic p/1 as trie.",
        ":- expects_dialect(sicstus).",
        ":- chr_option(check_guard_bindings, off).",
        ":- chr_constraint c/0. c ==> true pragma no_history.",
    };
    for (size_t i = 0; i < count_of(unheeded); i++) {
        const char *lines = load(engine, "a.pl", unheeded[i]);
        assert_holds(lines, ": warning: ");
        assert_holds(lines, " has no effect: ");
    }
    ck_assert_str_eq(load(engine, "a.pl",
                          ":- set_prolog_flag(write_attributes, ignore). :- expects_dialect(swi).\n"
                          ":- initialization(throw(never), restore_state)."),
                     "");
    assert_answer("forall(between(1, 2, _), (term_string(_, \"a\", [comments(_), cycles(false)]),"
                  " with_output_to(atom(a), write_term(a, [brace_terms(true)])))), R = done",
                  "done");
    ck_assert(
        text_equal(output_pending(engine), text_of("Warning: the read option comments has no effect\n"
                                                   "Warning: the write option brace_terms has no effect\n")));
}

ENGINE_TEST(warns_and_still_loads)
{
    ck_assert_str_eq(load(engine, "a.pl",
                          "parent(a, Kid).\n"
                          "elder(X) :- parent(X), maplist(parnet(X), []), kept(X).\n"
                          "parent(b, _Known).\n"
                          ":- 1 > 2.\n"
                          "keep :- maplist([X]>>(assertz(kept(X)), lost), [1]).\n"),
                     "a.pl:1:11: warning: singleton variable Kid\n"
                     "a.pl:2:13: warning: undefined predicate parent/1; did you mean parent/2?\n"
                     "a.pl:2:32: warning: undefined predicate parnet/2; did you mean parent/2?\n"
                     "a.pl:3:1: warning: the clauses of parent/2 are not together; if that is meant, declare "
                     "it discontiguous\n"
                     "a.pl:4:1: warning: the directive failed: 1>2\n"
                     "a.pl:5:41: warning: undefined predicate lost/0\n");
    assert_answer("findall(P, parent(P, _), R)", "[a,b]");
    ck_assert_str_eq(
        load(engine, "b.pl", ":- style_check([-singleton, -discontiguous]). p(X). q. p(Y) :- kept(_)."), "");
}

ENGINE_TEST(limits_the_number_of_diagnostics)
{
    struct buffer text = {0};
    for (int i = 0; i < 3000; i++)
        buffer_add_text(engine, &text, text_of("a b.\n"));
    buffer_add_byte(engine, &text, '\0');
    const char *lines = load(engine, "a.pl", text.items);
    assert_holds(lines, "a.pl:1001:3: error: there are more than 1000 errors");
    ck_assert_ptr_null(strstr(lines, "a.pl:1002"));
}

ENGINE_TEST(a_refused_load_changes_nothing)
{
    load(engine, "a.pl", ":- dynamic d/1. :- meta_predicate p(0). d(1). p(old). :- nb_setval(k, 1).");
    assert_holds(load(engine, "a.pl", "p(new). :- assertz(d(2)), nb_setval(k, 2), op(200, xfx, zz).", "b.pl",
                      ":- set_prolog_flag(double_quotes, atom). q. :- throw(oops)."),
                 "error: uncaught exception: oops");
    assert_answer("p(P), findall(D, d(D), Ds), nb_getval(k, K), R = [P, Ds, K, \"s\"]", "[old,[1],1,\"s\"]");
    assert_answer("current_op(_, _, zz) ; current_predicate(q/0)", "failed");
    assert_answer("predicate_property(p(_), meta_predicate(R))", "p(0)");
    ck_assert(!unload(engine, "b.pl"));
    ck_assert(unload(engine, "a.pl"));
    ck_assert(!is_defined(engine, "d(_)"));
}

ENGINE_TEST(a_reload_replaces_what_the_name_held)
{
    const char *text = ":- dynamic d/1, e/1. d(1). :- assertz(d(2)). gone. last(_, mine).";
    load(engine, "a.pl", text);
    assert_answer("assertz(d(3))", "true");
    load(engine, "a.pl", text);
    assert_answer("findall(D, d(D), R)", "[3,1,2]");
    ck_assert_str_eq(load(engine, "a.pl", "e(1)."), "");
    assert_answer("findall(D, d(D), Ds), last([x], L), R = Ds-L", "[3]-x");
    assert_answer("predicate_property(e(_), dynamic)", "failed");
    ck_assert(!is_defined(engine, "gone"));
}

ENGINE_TEST(two_sources_share_only_what_is_declared)
{
    load(engine, "a.pl", ":- multifile m/1. :- dynamic d/1. m(a). d(a). own(a).");
    ck_assert_str_eq(load(engine, "b.pl", "own(b). own(c)."),
                     "refused\nb.pl:1:1: error: own/1 is already defined in a.pl; rename one, or declare it "
                     "multifile or dynamic\n");
    ck_assert_str_eq(
        load(engine, "b.pl", "m(b). d(b). own(b).", "a.pl", ":- multifile m/1. :- dynamic d/1. m(a)."), "");
    ck_assert(unload(engine, "a.pl"));
    assert_answer("findall(X, (m(X) ; d(X) ; own(X)), R)", "[b,b,b]");
}

ENGINE_TEST(a_named_source_is_read_at_its_directive)
{
    const char *naming = ":- op(200, xfx, to). p(1). :- include('parts/rules'). p(4).\n"
                         ":- if(fail). :- consult(unused). :- endif.";
    ck_assert_str_eq(load(engine, "app/main.pl", naming, "app/parts/rules.pl",
                          "p(2 to 3). :- ['../main', \"../util\"].", "app/util.P", "util.", "app/unused.pl",
                          "not ( read"),
                     "");
    assert_answer("util, findall(X, p(X), R)", "[1,2 to 3,4]");
    ck_assert_str_eq(load(engine, "first.pl", "q(1).", "second.pl", ":- include(first). q(2)."), "");
    assert_answer("consult(first), findall(X, q(X), R)", "[1,2]");
}

ENGINE_TEST(reads_files_as_they_are_saved)
{
    ck_assert_str_eq(
        load(engine, "a.pl", "\xEF\xBB\xBF#!/bin/slg\r\np('a\\\r\nb').\r\nq(X). end_of_file. junk"),
        "a.pl:4:3: warning: singleton variable X\n");
    assert_answer("p(R)", "ab");
}

ENGINE_TEST(initialization_waits_for_a_clean_source)
{
    ck_assert_str_eq(load(engine, "a.pl",
                          ":- initialization(main, main). :- initialization(assertz(ran(first))).\n"
                          "main :- assertz(ran(main)), halt."),
                     "");
    assert_answer("findall(X, ran(X), R)", "[first,main]");
    ck_assert_ptr_null(strstr(load(engine, "b.pl", ":- initialization(throw(ran)). a b."), "ran"));
}

ENGINE_TEST(loads_under_an_open_query)
{
    load(engine, "a.pl", "p(1). p(2). p(3).");
    term goal = parse(engine, "p(X)");
    query_open(engine, goal, goal);
    ck_assert_int_eq(query_next(engine), STATUS_SUCCESS);
    load(engine, "a.pl", "p(new). :- numlist(1, 1000, _), garbage_collect.");
    load(engine, "a.pl", "p(broken). a b.");
    ck_assert_int_eq(query_next(engine), STATUS_SUCCESS);
    ck_assert_str_eq(show(engine, query_kept(engine)), "p(2)");
    query_close(engine);
    assert_answer("findall(X, p(X), R)", "[new]");
}

static enum status interrupt_engine(struct engine *engine, term *arguments)
{
    (void)arguments;
    engine_interrupt(engine, INTERRUPT_TIMEOUT);
    return STATUS_SUCCESS;
}

static enum status load_protected(struct engine *engine, void *text)
{
    term diagnostics;
    return program_load(engine, &(struct source){text_of("a.pl"), text_of(text)}, 1, &diagnostics);
}

ENGINE_TEST(an_interrupt_stops_and_undoes_a_load)
{
    static const struct builtin builtins[] = {{"time_is_up", 0, interrupt_engine}, {0}};
    builtins_define(engine, builtins);
    load(engine, "a.pl", "p(old).");
    char text[] = "p(new). :- catch((time_is_up, repeat, fail), _, true).";
    ck_assert_int_eq(engine_protect(engine, load_protected, text), STATUS_EXCEPTION);
    ck_assert(engine->ball == NO_TERM && engine->interrupt == INTERRUPT_TIMEOUT);
    engine->interrupt = INTERRUPT_NONE;
    assert_answer("p(R)", "old");
}

ENGINE_TEST(a_load_survives_the_failure_of_any_allocation)
{
    char text[] = ":- dynamic d/1. :- op(200, xfx, zz). p(new, X) :- nowhere. d(1). d(2). g --> [a].";
    load_protected(engine, text);
    load(engine, "a.pl", "p(old, _).");
    for (size_t count = 1;; count++) {
        engine->memory.allocations_to_fail = count;
        enum status status = engine_protect(engine, load_protected, text);
        engine->memory.allocations_to_fail = 0;
        if (status == STATUS_SUCCESS)
            break;
        assert_answer("\\+ current_predicate(d/1), findall(X, p(X, _), R)", "[old]");
    }
    assert_answer("findall(X, d(X), R)", "[1,2]");
}

static void unwatch(struct engine *engine, struct predicate *predicate)
{
    (void)engine;
    predicate->flags &= ~(unsigned)PREDICATE_WATCHED;
}

static void unwatch_for_fact(struct engine *engine, struct predicate *predicate, const struct clause *fact)
{
    (void)fact;
    unwatch(engine, predicate);
}

static void unwatch_for_clauses(struct engine *engine, struct predicate *predicate,
                                const struct clause_set *old, uint64_t generation)
{
    (void)old;
    (void)generation;
    unwatch(engine, predicate);
}

/* Those of kept/1, edited/1 and longer/1 that a load reports as changed, by their initials. */
static const char *changed_by(struct engine *engine, const char *text)
{
    static const char *const heads[] = {"kept(_)", "edited(_)", "longer(_)"};
    struct predicate *predicates[count_of(heads)];
    static const struct change_hooks hooks = {unwatch, unwatch_for_fact, unwatch_for_clauses, unwatch};
    engine->database->change_hooks = &hooks;
    for (size_t i = 0; i < count_of(heads); i++) {
        predicates[i] = predicate_find(engine, functor_of(parse(engine, heads[i])), ATOM_USER);
        predicates[i]->flags |= PREDICATE_WATCHED;
    }
    load(engine, "a.pl", text);
    struct buffer initials = {0};
    for (size_t i = 0; i < count_of(heads); i++)
        if (!(predicates[i]->flags & PREDICATE_WATCHED))
            buffer_add_byte(engine, &initials, heads[i][0]);
    buffer_add_byte(engine, &initials, '\0');
    return initials.items;
}

ENGINE_TEST(a_reload_gives_notice_only_of_real_changes)
{
    load(engine, "a.pl", "kept(X) :- edited(X). edited(\"a\"). longer(1).");
    ck_assert_str_eq(changed_by(engine, "kept(Y) :- edited(Y). edited(\"b\"). longer(1). longer(2)."), "el");
    ck_assert_str_eq(
        changed_by(engine, "kept(Y) :- edited(Y). :- true. edited(\"b\"). longer(1). longer(2)."), "el");
    ck_assert_str_eq(
        changed_by(engine, ":- dynamic longer/1. kept(Z) :- edited(Z). edited(\"b\"). longer(1). longer(2)."),
        "l");
}

ENGINE_TEST(tables_outlast_a_reload_that_leaves_their_clauses_alone)
{
    load(engine, "a.pl", ":- table t/1. t(X) :- write(ran), e(X). e(1). other(1).");
    assert_answer("t(R)", "1");
    output_clear(engine);
    load(engine, "a.pl", ":- table t/1. t(Y) :- write(ran), e(Y). e(1). other(2).");
    assert_answer("t(R)", "1");
    ck_assert_uint_eq(output_pending(engine).length, 0);
    load(engine, "a.pl", ":- table t/1. t(Y) :- e(Y). e(2). :- t(2). a b.");
    assert_answer("t(R)", "1");
    load(engine, "a.pl", ":- table t/1. t(Y) :- write(ran), e(Y). e(3).");
    assert_answer("t(R)", "3");
}

ENGINE_TEST(looks_for_undefined_predicates_in_chr_rules)
{
    ck_assert_str_eq(load(engine, "a.pl",
                          ":- chr_constraint c/1.\nc(X) <=> assertz(seen(X)), nowhere.\np :- c(1), seen(_)."),
                     "a.pl:2:28: warning: undefined predicate nowhere/0\n");
}

static enum status add_protected(struct engine *engine, void *list)
{
    term add = parse(engine, list);
    facts_update(engine, add, parse(engine, "[edge(_, _)]"), NULL);
    return STATUS_SUCCESS;
}

ENGINE_TEST(updates_facts_all_or_nothing)
{
    load(engine, "a.pl",
         ":- dynamic edge/2. edge(a, b). edge(a, c). edge(b, c). edge(a, z) :- fail. fixed(1).");
    term add = parse(engine, "[edge(a, d), fresh(1)]");
    struct fact_counts counts =
        facts_update(engine, add, parse(engine, "[edge(a, _), edge(x, y), unknown]"), NULL);
    ck_assert(counts.added == 2 && counts.removed == 2);
    ck_assert(!is_defined(engine, "unknown"));
    char refused[][32] = {"[other, fixed(2)]", "[other, (a :- b)]", "[other, 1]", "[other|_]"};
    for (size_t i = 0; i < count_of(refused); i++)
        ck_assert_int_eq(engine_protect(engine, add_protected, refused[i]), STATUS_EXCEPTION);
    ck_assert(!is_defined(engine, "other"));
    assert_answer("fresh(1), findall(X-Y, edge(X, Y), R)", "[b-c,a-d]");
}

static const char *describe(struct engine *engine, const char *ball)
{
    struct buffer sentence = {0};
    describe_exception(engine, &sentence, parse(engine, ball));
    buffer_add_byte(engine, &sentence, '\0');
    return sentence.items;
}

ENGINE_TEST(describes_any_exception)
{
    ck_assert_str_eq(describe(engine, "error(existence_error(procedure, apend/3), _)"),
                     "unknown procedure apend/3; did you mean append/3?");
    ck_assert_str_eq(describe(engine, "error(_, _)"), "uncaught exception: error(_,_)");
    engine_interrupt(engine, INTERRUPT_CANCEL);
    struct buffer sentence = {0};
    describe_exception(engine, &sentence, NO_TERM);
    ck_assert(text_equal(buffer_text(&sentence), text_of("interrupted")));
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, reports_every_error_with_its_place);
    tcase_add_test(tests, a_reload_keeps_whether_a_module_is_the_main_one);
    tcase_add_test(tests, a_refused_load_forgets_the_library_that_it_read);
    tcase_add_test(tests, warns_of_what_has_no_effect);
    tcase_add_test(tests, warns_and_still_loads);
    tcase_add_test(tests, limits_the_number_of_diagnostics);
    tcase_add_test(tests, a_refused_load_changes_nothing);
    tcase_add_test(tests, a_reload_replaces_what_the_name_held);
    tcase_add_test(tests, two_sources_share_only_what_is_declared);
    tcase_add_test(tests, a_named_source_is_read_at_its_directive);
    tcase_add_test(tests, reads_files_as_they_are_saved);
    tcase_add_test(tests, initialization_waits_for_a_clean_source);
    tcase_add_test(tests, loads_under_an_open_query);
    tcase_add_test(tests, an_interrupt_stops_and_undoes_a_load);
    tcase_add_test(tests, a_load_survives_the_failure_of_any_allocation);
    tcase_add_test(tests, a_reload_gives_notice_only_of_real_changes);
    tcase_add_test(tests, tables_outlast_a_reload_that_leaves_their_clauses_alone);
    tcase_add_test(tests, looks_for_undefined_predicates_in_chr_rules);
    tcase_add_test(tests, updates_facts_all_or_nothing);
    tcase_add_test(tests, describes_any_exception);
}
