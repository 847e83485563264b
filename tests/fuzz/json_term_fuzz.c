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
    if (once.bytes) {
        struct text twice = rewrite(engine, once);
        if (!twice.bytes || !text_equal(once, twice))
            abort();
    }
    scratch_release(engine, serial);
    return STATUS_SUCCESS;
}

/* A fresh engine for each input would cost more than decoding it, but atoms pile up in an old one. */
static struct engine *current;

static void drop_engine(void)
{
    if (current)
        machine_destroy(current);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    static size_t runs;
    /* The leak checker does not look inside an engine, which is mapped. */
    if (runs == 0)
        atexit(drop_engine);
    if (runs++ % RUNS_PER_ENGINE == 0) {
        drop_engine();
        current = machine_create(MEMORY_LIMIT);
    }
    if (!current)
        abort();
    term *heap_top = current->heap_top;
    if (engine_protect(current, check, &(struct text){(const char *)bytes, size}) != STATUS_SUCCESS)
        abort();
    current->heap_top = heap_top;
    return 0;
}
