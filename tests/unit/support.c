#include "support.h"

#include "library/startup.h"
#include "load/load.h"
#include "syntax/reader.h"
#include "syntax/writer.h"
#include "term/hash.h"
#include "vm/machine.h"
#include "vm/query.h"

#define MEMORY_LIMIT ((size_t)4 << 30)
#define TIMEOUT_SECONDS 280

struct body {
    void (*run)(struct engine *engine);
};

static enum status run_body(struct engine *engine, void *data)
{
    ((const struct body *)data)->run(engine);
    return STATUS_SUCCESS;
}

void run_with_engine(void (*body)(struct engine *engine))
{
    struct engine *engine = engine_create(MEMORY_LIMIT);
    ck_assert_ptr_nonnull(engine);
    ck_assert_msg(engine_protect(engine, run_body, &(struct body){body}) == STATUS_SUCCESS,
                  "the test raised");
    machine_destroy(engine);
}

static struct reading read_whole(struct engine *engine, const char *text)
{
    struct reading reading = read_only_term(engine, text_of(text), READ_VARIABLE_NAMES);
    ck_assert_msg(!reading.error.name, "%.200s: %s", text, reading.error.message);
    return reading;
}

term parse(struct engine *engine, const char *text)
{
    return read_whole(engine, text).value;
}

const char *show(struct engine *engine, term value)
{
    struct buffer text = {0};
    write_term(engine, &text, value, (struct write_options){.quoted = true, .numbervars = true});
    buffer_add_byte(engine, &text, '\0');
    return text.items;
}

void load_text(struct engine *engine, const char *program)
{
    term diagnostics;
    enum status status =
        program_load(engine, &(struct source){text_of("test.pl"), text_of(program)}, 1, &diagnostics);
    ck_assert_msg(status == STATUS_SUCCESS, "%.1000s", show(engine, diagnostics));
}

const char *ask(struct engine *engine, const char *goal)
{
    struct reading reading = read_whole(engine, goal);
    term result = ATOM_TRUE;
    for (term names = reading.variable_names; is_pair(names); names = argument_of(names, 1))
        if (is_atom_named(engine, argument_of(argument_of(names, 0), 0), "R"))
            result = argument_of(argument_of(names, 0), 1);
    query_open(engine, reading.value, result);
    enum status status = query_next(engine);
    const char *text = "failed";
    if (status != STATUS_FAILURE) {
        result = status == STATUS_SUCCESS ? query_kept(engine) : query_exception(engine);
        text = result == NO_TERM ? "interrupted" : show(engine, result);
    }
    query_close(engine);
    return text;
}

uint64_t random_below(uint64_t *seed, uint64_t bound)
{
    *seed += HASH_SEED;
    return hash_mix(hash_mix(0, *seed), *seed) % bound;
}

int main(void)
{
    Suite *suite = suite_create("unit");
    TCase *tests = tcase_create("all");
    tcase_set_timeout(tests, TIMEOUT_SECONDS);
    add_tests(tests);
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    bool passed = srunner_ntests_run(runner) > 0 && srunner_ntests_failed(runner) == 0;
    srunner_free(runner);
    return passed ? 0 : 1;
}
