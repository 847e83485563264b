/*
 * Fuzzes the reader of checkpoints. Random bytes would never pass for one, so the input is a list of changes
 * to one that is sound: two bytes for a place, and one to add to the byte there. Reading it may succeed or
 * not, but what is read is discarded before it runs.
 */
#include <stdlib.h>
#include <zstd.h>

#include "library/startup.h"
#include "load/load.h"
#include "memory_shelf.h"
#include "syntax/reader.h"
#include "table/checkpoint/chain.h"
#include "table/checkpoint/checkpoint.h"
#include "vm/query.h"

#define MEMORY_LIMIT ((size_t)64 << 20)
#define PIECE_SIZE_MAX 65536
#define STEPS_SAVED 8

int LLVMFuzzerInitialize(int *count, char ***arguments);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const char program[] =
    ":- use_module(library(chr)).\n:- chr_constraint mark/1.\n:- table n/2, odd/1, least(_, min).\n"
    "n(0, f(_, \"s\", 1.5)).\n"
    "n(Y, D) :- dif(D, 1), mark(D), G = (n(X, D), step), catch(G, x, true), X < 5, Y is X + 1, "
    "tnot(odd(X)).\n"
    "odd(X) :- freeze(V, least(_, Y)), V = 1, step, Y > X + 3.\n"
    "least(0, Y) :- n(Y, D), var(D).\n";

static struct {
    struct engine *engine;
    struct memory_shelf shelf;
    size_t steps_left;
    size_t piece; /* its place on the shelf */
    uint8_t plain[PIECE_SIZE_MAX];
    size_t size;
} trial;

/* Lets so many steps be saved, and stops at the next. */
static enum status step(struct engine *engine, term *arguments)
{
    (void)arguments;
    if (trial.steps_left == 0)
        engine_interrupt(engine, INTERRUPT_CANCEL);
    else if (--trial.steps_left == 0)
        pulse_beat(engine);
    return STATUS_SUCCESS;
}

static enum status ask(struct engine *engine, void *data)
{
    (void)data;
    stored_refresh(engine);
    query_open(engine, read_only_term(engine, text_of("abolish_all_tables, n(_, _)"), 0).value, ATOM_NIL);
    query_next(engine);
    query_close(engine);
    return STATUS_SUCCESS;
}

static enum status write_checkpoint(struct engine *engine, void *data)
{
    static const struct builtin builtins[] = {{"step", 0, step, BUILTIN_TEST}, {0}};
    term diagnostics;
    builtins_define(engine, builtins);
    stored_attach(engine, &trial.shelf.shelf, part_versions, true);
    if (program_load(engine, &(struct source){text_of("fuzz.pl"), text_of(program)}, 1, &diagnostics) !=
        STATUS_SUCCESS)
        abort();
    trial.steps_left = STEPS_SAVED;
    ask(engine, data);
    pulse_forget_stop(engine);
    stored_restrict(engine, true);
    return STATUS_SUCCESS;
}

/* A solver takes its own records on trust, so what has been read must not run. */
static const code *resume_and_stop(void *context, struct engine *engine)
{
    checkpoint_resume(context, engine);
    engine_interrupt(engine, INTERRUPT_CANCEL);
    raise_ball(engine, NO_TERM);
}

static void close_trial(void)
{
    machine_destroy(trial.engine);
    memory_shelf_close(&trial.shelf);
}

int LLVMFuzzerInitialize(int *count, char ***arguments)
{
    (void)count;
    (void)arguments;
    trial.shelf = memory_shelf_open();
    trial.engine = engine_create(MEMORY_LIMIT);
    engine_protect(trial.engine, write_checkpoint, NULL);
    if (tabling_counts(trial.engine).checkpoints != 1)
        abort();
    while (trial.shelf.segments[trial.piece].index.length != sizeof(struct piece_label))
        trial.piece++;
    const struct bytes *block = trial.shelf.segments[trial.piece].blocks;
    trial.size = ZSTD_decompress(trial.plain, sizeof trial.plain, block->start, block->length);
    stored_of(trial.engine)->callbacks.resume = resume_and_stop;
    return atexit(close_trial);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static uint8_t changed[PIECE_SIZE_MAX], packed[2 * PIECE_SIZE_MAX];
    memcpy(changed, trial.plain, trial.size);
    for (; size >= 3; data += 3, size -= 3)
        changed[(data[0] | (size_t)data[1] << 8) % trial.size] += data[2];
    struct bytes *block = trial.shelf.segments[trial.piece].blocks;
    bytes_free(block);
    bytes_add(block, (struct span){(const char *)packed,
                                   ZSTD_compress(packed, sizeof packed, changed, trial.size, 1)});
    engine_protect(trial.engine, ask, NULL);
    pulse_forget_stop(trial.engine);
    return 0;
}
