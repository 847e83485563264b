/* A checkpoint is a cache: whatever happens to it, or while it is written or read, the answers are right. */
#include <stdlib.h>
#include <zstd.h>

#include "support.h"
#include "ticking.h"
#include "vm/machine.h"

#define RING(rules)                                                                                   \
    ":- table reach/1, odd/1.\n:- dynamic size/1.\nsize(40).\nreach(0).\nodd(N) :- tnot(reach(N)).\n" \
    "reach(Y) :- reach(X), tick, size(Size), Y is (X + 1) mod Size" rules ".\n"
#define COUNT "aggregate_all(count, reach(_), R)"

static const struct schedule unbroken = {0}, stopped = {.pulse_every = 7, .stop_at = 20};

/* Gives how many tables were resumed. */
static size_t expect_answer(struct engine *engine, const char *goal, struct schedule schedule,
                            const char *wanted)
{
    struct attempt_outcome outcome = ticking_ask(engine, goal, schedule);
    ck_assert_str_eq(outcome.text, wanted);
    free(outcome.text);
    return outcome.resumed;
}

static struct memory_shelf shelf_after_stop(const char *program)
{
    struct memory_shelf shelf = memory_shelf_open();
    struct engine *engine = ticking_open(&shelf, program, 0);
    expect_answer(engine, COUNT, stopped, "interrupted");
    machine_destroy(engine);
    return shelf;
}

START_TEST(a_resumed_table_repeats_no_work_and_removes_its_checkpoint)
{
    struct memory_shelf shelf = shelf_after_stop(RING(""));
    struct engine *engine = ticking_open(&shelf, RING(""), 9);
    ck_assert_uint_gt(checkpoint_segments(&shelf), 0);
    struct attempt_outcome rest = ticking_ask(engine, COUNT, unbroken);
    ck_assert_str_eq(rest.text, "40");
    ck_assert_uint_eq(rest.ticks, 40 - stopped.stop_at);
    ck_assert_uint_eq(checkpoint_segments(&shelf), 0);
    expect_answer(engine, "retract(size(_)), assertz(size(50)), " COUNT, unbroken, "50");
    free(rest.text);
    machine_destroy(engine);
    memory_shelf_close(&shelf);
}
END_TEST

static const struct {
    const char *first, *second, *goal, *wanted;
} unusable[] = {
    {RING(", flag(steps, N, N + 1)"), RING(", flag(steps, N, N + 1)"), COUNT, "40"},
    {RING(""), RING(", Y < 10"), COUNT, "10"},
    {RING(""), RING(""), "retract(size(_)), assertz(size(5)), " COUNT, "5"},
    {RING(", G = limit, call(G, Y)") "limit(Y) :- Y < 30.",
     RING(", G = limit, call(G, Y)") "limit(Y) :- Y < 9.", COUNT, "9"},
    {RING(", write(x)"), RING(", write(x)"), "with_output_to(string(S), reach(_)), string_length(S, R)",
     "40"},
};

START_TEST(a_tainted_or_foreign_checkpoint_is_not_used)
{
    struct memory_shelf shelf = shelf_after_stop(unusable[_i].first);
    struct engine *engine = ticking_open(&shelf, unusable[_i].second, 0);
    ck_assert_uint_eq(expect_answer(engine, unusable[_i].goal, unbroken, unusable[_i].wanted), 0);
    machine_destroy(engine);
    memory_shelf_close(&shelf);
}
END_TEST

START_TEST(a_chain_that_has_lost_a_piece_is_not_used)
{
    struct memory_shelf shelf = shelf_after_stop(RING(""));
    struct shelved_segment *first = shelf.segments;
    while (!is_piece(first))
        first++;
    first->is_gone = true;
    struct engine *engine = ticking_open(&shelf, RING(""), 0);
    ck_assert_uint_eq(expect_answer(engine, COUNT, unbroken, "40"), 0);
    machine_destroy(engine);
    memory_shelf_close(&shelf);
}
END_TEST

/* Leaves the engine with no table, and the shelf with no table or checkpoint, of earlier rounds. */
static void start_round(struct engine *engine, struct memory_shelf *shelf)
{
    expect_answer(engine, "abolish_all_tables, R = done", unbroken, "done");
    for (size_t i = 0; i < shelf->count; i++)
        shelf->segments[i].is_gone = true;
}

/* Says whether the allocation came. */
static bool ask_failing_at(struct engine *engine, struct schedule schedule, size_t step)
{
    engine->memory.allocations_to_fail = step;
    free(ticking_ask(engine, COUNT, schedule).text);
    bool has_failed = engine->memory.allocations_to_fail == 0;
    engine->memory.allocations_to_fail = 0;
    return has_failed;
}

START_TEST(lack_of_memory_at_any_step_spoils_nothing)
{
    struct memory_shelf shelf = memory_shelf_open();
    struct engine *engine = ticking_open(&shelf, RING(", ( odd(Y) ; true )"), 0);
    size_t resumed = 0;
    bool has_failed = true;
    for (size_t step = 1; has_failed; step += 1 + step / 200) {
        start_round(engine, &shelf);
        has_failed = ask_failing_at(engine, stopped, step);
        has_failed |= ask_failing_at(engine, stopped, step);
        resumed += expect_answer(engine, COUNT, unbroken, "40");
    }
    ck_assert_uint_gt(resumed, 0);
    machine_destroy(engine);
    memory_shelf_close(&shelf);
}
END_TEST

/* Changes bytes inside the compressed frame's content, as no checksum would let through. */
static void mutate(struct bytes *frame, uint64_t *seed)
{
    char content[1 << 16];
    size_t size = ZSTD_decompress(content, sizeof content, frame->start, frame->length);
    ck_assert(!ZSTD_isError(size));
    for (size_t count = 1 + random_below(seed, 2); count > 0; count--) {
        size_t place = random_below(seed, size);
        content[place] = (char)(random_below(seed, 2) ? (int)random_below(seed, 128) : content[place] + 8);
    }
    ck_assert(bytes_reserve(frame, ZSTD_compressBound(size)));
    frame->length = ZSTD_compress(frame->start, frame->capacity, content, size, 1);
}

static const char *const fuzzed[] = {
    RING(", ( odd(Y) ; true )"),
    RING(", catch(inner(f(Y, \"s\", 1.5), _), _, true)") ":- table inner(_, min).\ninner(K, X) :- reach(X), "
                                                         "K \\== X.",
};

/* Such a piece may hold other answers, so all that is asked is that reading and running it is safe. */
START_TEST(a_forged_piece_does_no_harm)
{
    const char *rounds = getenv("SLGD_ROUNDS");
    struct memory_shelf shelf = memory_shelf_open();
    struct engine *engine = ticking_open(&shelf, fuzzed[_i], 0);
    size_t refused = 0;
    for (uint64_t round = 1, seed = 1; round <= (rounds ? strtoull(rounds, NULL, 10) : 100); round++) {
        start_round(engine, &shelf);
        expect_answer(engine, COUNT, stopped, "interrupted");
        struct shelved_segment *piece = &shelf.segments[shelf.count - 1];
        for (size_t passed = random_below(&seed, 2); !is_piece(piece) || passed-- > 0;)
            piece--;
        mutate(&piece->blocks[0], &seed);
        struct attempt_outcome outcome = ticking_ask(engine, COUNT, (struct schedule){0, 1000, true});
        refused += outcome.resumed == 0;
        free(outcome.text);
    }
    ck_assert_uint_gt(refused, 0);
    machine_destroy(engine);
    memory_shelf_close(&shelf);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_resumed_table_repeats_no_work_and_removes_its_checkpoint);
    tcase_add_loop_test(tests, a_tainted_or_foreign_checkpoint_is_not_used, 0, count_of(unusable));
    tcase_add_test(tests, a_chain_that_has_lost_a_piece_is_not_used);
    tcase_add_test(tests, lack_of_memory_at_any_step_spoils_nothing);
    tcase_add_loop_test(tests, a_forged_piece_does_no_harm, 0, count_of(fuzzed));
}
