/*
 * Random programs are stopped at random steps and resumed, mostly in new sessions, until they end. Their
 * answers must be those of an unbroken run without a store, in the same order, even if a checkpoint is
 * damaged. SLGD_SEED, SLGD_ROUNDS and SLGD_KIND choose the runs.
 */
#include <stdio.h>
#include <stdlib.h>

#include "support.h"
#include "ticking.h"
#include "vm/machine.h"

#ifdef SLGD_SANITIZE
#define ROUNDS 1
#else
#define ROUNDS 3
#endif
#define PREDICATES 3
#define STOPS_MAX 4
#define TICKS_MAX 8000

/*
 * A table p(X, Y, D) joins nodes by a value. A kind of program says how it is declared, what the value of an
 * edge is, and what is done to a value before and after the call that gives it.
 */
static const struct kind {
    const char *declaration, *rules;
    size_t nodes_max;
    bool negates;
    bool is_unordered; /* the order depends on which general tables are in memory */
} kinds[] = {
    {"table @/3", "start(a). start(f(_, \"s\")). before(_, _). after(D, D).", 14},
    {"table @/3", "start(1). before(_, _). after(D, D).", 24},
    {"table @/3", "start(1). before(_, _). after(D, D).", 12, .negates = true},
    {"table @/3 as subsumptive", "start(1). start(2). before(_, _). after(D, D).", 10, .is_unordered = true},
    {"table @(_, _, min)", "start(1). before(_, _). after(C, D) :- D is C + 1.", 20},
    {"table @(_, _, max)", "start(1). before(_, _). after(C, D) :- D is min(C + 1, 9).", 14},
    {"table @(_, _, first)", "start(1). before(_, _). after(C, f(C)).", 20},
    {"table @(_, _, lattice(shorter/3))",
     "start([x]). before(_, _). after(C, [y|C]). shorter(A, B, C) :- length(A, M), length(B, N), (N < M -> C "
     "= B ; C = A).",
     14},
    {"table @(_, _, po(=< /2))", "start(1). before(_, _). after(C, D) :- D is C + 1.", 8},
    {"table @(_, _, min)", "start(1). before(_, _). after(C, D) :- D is C + 1.", 6, .negates = true},
    {"table @/3",
     ":- use_module(library(clpq)). start(D) :- {D >= 1r2}. before(_, D) :- {D =< 6}. after(C, D) :- {D >= C "
     "+ 1}.",
     6},
    {"table @/3",
     ":- use_module(library(clpq)). start(D) :- {D = 1}. before(C, D) :- {D = C + 1, C >= 0, D =< 3}. "
     "after(_, _).",
     5},
    {"table @/3",
     ":- use_module(library(clpq)). start(D) :- ({D >= 2} -> true ; D = 1). before(C, _) :- {C =< 4}. "
     "after(D, D).",
     5},
    {"table @/3",
     ":- use_module(library(clpfd)). start(D) :- D in 1..2. before(C, D) :- D #= C + 1, D in 0..3. after(_, "
     "D) :- label([D]).",
     6},
    {"table @/3", "start(D) :- dif(D, 0). start(1). before(_, D) :- dif(D, 2). after(D, D).", 6,
     .negates = true},
    {"table_chr @(_, _, chr)",
     ":- use_module(library(chr)). :- chr_constraint least/2, sign/1, marked/1."
     " least(D, A) \\ least(D, B) <=> A >= B | true. sign(K), marked(K) <=> true."
     " start(D) :- least(D, 1)."
     " before(_, _) :- foldl([K, _, _]>>sign(K), [a, b, c, d, e, f, g, h, i, j, k], _, _)."
     " after(D, D) :- maplist(marked, [k, a, j, b, i, c, h, d, g, e, f]), least(D, 2).",
     5},
    {"table @/3 as monotonic",
     "start(268435455). start(1). before(_, _). after(C, D) :- C > 1, D is min(C + 1, 268435457).", 14},
    {"table @/3 as max_answers(50)", "start(1). before(_, _). after(D, D).", 20},
    {"table @/3",
     ":- use_module(library(clpb)). start(D-E) :- sat(D + E). before(C-_, _) :- sat(C =< _)."
     " after(C-E, D-E) :- sat(D =:= ~C).",
     4},
    {"table @/3",
     ":- use_module(library(clpq)). start(X-Y) :- {X = 0, Y >= 0}. before(_, _)."
     " after(A-B, X-Y) :- {T >= 0, X = B + T, Y = A + T, X =< 3, X - Y < 2}.",
     5},
};

/* These lead from X to Z with the value C. @ is any of the tables. The last depends on their order. */
static const char *const steps[] = {
    "@(X, Z, C)",
    "@(X, Z, C)",
    "@(A, Z, C), A = X",
    "edge(X, W), @(W, Z, C)",
    "@(X, W, C), tick, @(W, Z, U), ignore(U = 9)", /* CHR constraints on U would pile up for ever */
    "catch(@(X, Z, C), never, true)",
    "G = (@(X, W, C), tick, edge(W, Z)), call(G)",
    "maplist(@, [X], [Z], [C])",
    "freeze(V, @(X, Z, C)), V = 1",
    "@(X, W, C), inner(W, Z)",
    "@(X, Z, C), catch(doomed(X, Z), doom, true)",
    "B is 2 ** 80, K = k(\"s\", 1.5, B, 1r3, 1152921504606846975, U, U), @(X, Z, C), arg(3, K, B)",
    "S = s(0), @(X, Z, C), arg(1, S, N), M is N + 1, nb_setarg(1, S, M), M mod 7 > 0",
};

static const char *const negations[] = {"tnot(joined(Y, Z))", "tnot(joined(Y, X))", "tnot(winning(Y))",
                                        "true"};

static const char *const common = ":- table inner/2, doomed/2, joined/2, winning/1.\n"
                                  "inner(X, X).\n"
                                  "inner(X, Y) :- inner(X, Z), tick, edge(Z, Y), Y > Z.\n"
                                  "doomed(X, _) :- p0(X, _, _), fail.\n"
                                  "doomed(_, _) :- throw(doom).\n"
                                  "joined(X, Y) :- p0(A, B, _), A-B = X-Y.\n"
                                  "winning(X) :- edge(X, Y), tnot(winning(Y)).\n"
                                  "answers(G, L) :- findall(P-Cs-Ds, (call_delays(G, D), copy_term(G-D, "
                                  "P-Ds, Cs)), All), arrange(All, L).\n";

#define GOAL                                                                                                 \
    "catch(maplist(answers, [p0(_, _, _), p1(_, _, _), p2(0, _, _)], R), error(R, _), true), numbervars(R, " \
    "0, _)"

static void add_naming(FILE *text, const char *pattern, uint64_t *seed, int own)
{
    for (; *pattern; pattern++)
        if (*pattern == '@')
            fprintf(text, "p%d", own >= 0 ? own : (int)random_below(seed, PREDICATES));
        else
            fputc(*pattern, text);
}

static void add_predicate(FILE *text, const struct kind *kind, uint64_t *seed, int number)
{
    fputs(":- ", text);
    add_naming(text, kind->declaration, seed, number);
    fprintf(text, ".\np%d(X, Y, D) :- edge(X, Y), start(D).\n", number);
    for (size_t clauses = 1 + random_below(seed, 2); clauses > 0; clauses--) {
        fprintf(text, "p%d(X, Y, D) :- before(C, D), ", number);
        add_naming(text, steps[random_below(seed, count_of(steps) - kind->is_unordered)], seed, -1);
        fprintf(text, ", tick, after(C, D), edge(Z, Y), %s.\n",
                kind->negates ? negations[random_below(seed, count_of(negations))] : "true");
    }
}

static char *invent_program(const struct kind *kind, uint64_t *seed)
{
    char *program = NULL;
    size_t size = 0, nodes = kind->nodes_max / 2 + 1 + random_below(seed, kind->nodes_max / 2);
    FILE *text = open_memstream(&program, &size);
    fprintf(text, "%s\n%s", kind->rules, common);
    fprintf(text, "arrange(All, L) :- %s(All, L).\n", kind->is_unordered ? "msort" : "=");
    for (size_t edge = 0; edge < nodes * 3 / 2; edge++)
        fprintf(text, "edge(%zu, %zu).\n", edge % nodes, (size_t)random_below(seed, nodes));
    for (int number = 0; number < PREDICATES; number++)
        add_predicate(text, kind, seed, number);
    fclose(text);
    return program;
}

static struct schedule choose_schedule(uint64_t *seed, size_t ticks, bool stops)
{
    return (struct schedule){1 + random_below(seed, ticks / 12 + 1),
                             stops ? 1 + random_below(seed, ticks / 2 + 1) : 0, random_below(seed, 3) == 0};
}

static void damage_last_piece(struct memory_shelf *shelf)
{
    for (size_t i = shelf->count; i-- > 0;) {
        if (is_piece(&shelf->segments[i])) {
            shelf->segments[i].blocks[0].length /= 2;
            return;
        }
    }
}

/* Gives how many tables were resumed. */
static size_t run_in_parts(const char *program, struct attempt_outcome whole, uint64_t *seed, uint64_t round)
{
    struct memory_shelf shelf = memory_shelf_open();
    struct engine *engine = ticking_open(&shelf, program, 0);
    size_t resumed = 0;
    for (size_t stops = 0;; stops++) {
        struct attempt_outcome part =
            ticking_ask(engine, GOAL, choose_schedule(seed, whole.ticks, stops < STOPS_MAX));
        bool has_ended = strcmp(part.text, "interrupted") != 0;
        ck_assert_msg(!has_ended || strcmp(part.text, whole.text) == 0, "seed %llu:\n%.2500s\n%.500s\n%.500s",
                      (unsigned long long)round, program, whole.text, part.text);
        resumed += part.resumed;
        free(part.text);
        if (has_ended)
            break;
        if (random_below(seed, 5) == 0)
            damage_last_piece(&shelf);
        if (random_below(seed, 4) > 0) {
            machine_destroy(engine);
            engine = ticking_open(&shelf, program, random_below(seed, 100));
        }
    }
    ck_assert_uint_eq(shelf.condemnations, 0);
    machine_destroy(engine);
    memory_shelf_close(&shelf);
    return resumed;
}

static uint64_t setting(const char *name, uint64_t otherwise)
{
    const char *text = getenv(name);
    return text ? strtoull(text, NULL, 10) : otherwise;
}

/* It goes on until something has been resumed, since a program may be too short or too long to try. */
START_TEST(a_resumed_run_gives_the_answers_of_an_unbroken_one)
{
    const uint64_t first = setting("SLGD_SEED", 1), rounds = setting("SLGD_ROUNDS", ROUNDS), patience = 20;
    size_t resumed = 0;
    for (uint64_t round = first; round < first + rounds || (resumed == 0 && round < first + patience);
         round++) {
        uint64_t seed = round * count_of(kinds) + (uint64_t)_i;
        char *program = invent_program(&kinds[_i], &seed);
        struct engine *engine = ticking_open(NULL, program, 0);
        struct attempt_outcome whole = ticking_ask(engine, GOAL, (struct schedule){0, TICKS_MAX, true});
        machine_destroy(engine);
        if (whole.ticks < TICKS_MAX)
            resumed += run_in_parts(program, whole, &seed, round);
        free(whole.text);
        free(program);
    }
    ck_assert_uint_gt(resumed, 0);
}
END_TEST

void add_tests(TCase *tests)
{
    int first = (int)setting("SLGD_KIND", 0), end = getenv("SLGD_KIND") ? first + 1 : (int)count_of(kinds);
    tcase_add_loop_test(tests, a_resumed_run_gives_the_answers_of_an_unbroken_one, first, end);
}
