/* Decodes any JSON as a term. What is a term must be written as JSON that gives the same text once more. */
#include <stdlib.h>

#include "term/error.h"
#include "terms/decode.h"
#include "terms/encode.h"
#include "vm/machine.h"

#define MEMORY_LIMIT ((size_t)256 << 20)
#define RUNS_PER_ENGINE 10000

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

/* Gives the array of terms as it is written back, or nothing if it is no such array. */
static struct text rewrite(struct engine *engine, struct text json)
{
    struct scan_verdict verdict = scan_check((struct span){json.bytes, json.length}, SCAN_DEPTH_MAX);
    if (verdict.fault)
        return (struct text){0};
    struct decoder decoder = {engine};
    term value = decode_term(&decoder, verdict.value);
    if ((value == NO_TERM) != (decoder.fault != NULL))
        abort();
    struct buffer written = {0};
    if (value != NO_TERM)
        encode_term(&(struct encoder){engine, &written, MEMORY_LIMIT, ATOM_NIL}, value);
    return (struct text){written.items, written.count};
}

static enum status check(struct engine *engine, void *input)
{
    uint64_t serial = engine->memory.next_serial;
    struct buffer array = {0};
    buffer_add_byte(engine, &array, '[');
    buffer_add_text(engine, &array, *(const struct text *)input);
    buffer_add_byte(engine, &array, ']');
    struct text once = rewrite(engine, buffer_text(&array));
    if (once.bytes && !text_equal(once, rewrite(engine, once)))
        abort();
    scratch_release(engine, serial);
    return STATUS_SUCCESS;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    /* Atoms pile up, so the engine is replaced now and then. */
    static struct engine *engine;
    static size_t runs;
    if (runs++ % RUNS_PER_ENGINE == 0) {
        if (engine)
            machine_destroy(engine);
        engine = machine_create(MEMORY_LIMIT);
    }
    if (!engine)
        abort();
    term *heap_top = engine->heap_top;
    if (engine_protect(engine, check, &(struct text){(const char *)bytes, size}) != STATUS_SUCCESS)
        abort();
    engine->heap_top = heap_top;
    return 0;
}
