/* Format 1 is frozen: every version must get the same tables out of format-1.db, by the same hashes. */
#include <endian.h>

#include "store/catalog.h"
#include "support.h"
#include "table/stored/call_hash.h"
#include "table/stored/segment_reader.h"
#include "term/intern.h"

struct fetch {
    const char *predicate;
    struct segment_name name;
    struct reading reading;
};

static bool keep_name(void *data, const struct sql_value *columns)
{
    struct segment_name *name = data;
    memcpy(name->fingerprint, columns[0].span.start, sizeof name->fingerprint);
    name->digest = columns[1].integer;
    return false;
}

static void fetch_segment(struct backend *backend, void *data)
{
    struct fetch *fetch = data;
    backend_run(backend, (struct statement){"SELECT fingerprint, digest FROM slgd_segments"
                                            " WHERE predicate = $1 AND tables > 0",
                                            {sql_text(fetch->predicate)},
                                            keep_name,
                                            &fetch->name});
    catalog_read_blocks(backend, &fetch->name, 0, &fetch->reading);
}

static bool equals_text(struct engine *engine, const term *cells, size_t count, const char *text)
{
    term wanted = intern_alone(engine, parse(engine, text));
    term list = ATOM_NIL;
    while (count-- > 0)
        list = intern_compound(engine, FUNCTOR_LIST, (term[]){cells[count], list});
    return list == wanted;
}

/* Checks a predicate's last table. The rows are given end to end, which numbers their variables rightly only
 * because one row has any. */
static void check_table(struct engine *engine, const char *predicate, const char *key, const char *rows)
{
    struct backend backend;
    struct fetch fetch = {predicate, {"default"}};
    backend_open(&backend, "tests/store/format-1.db");
    backend.must_exist = true;
    ck_assert_msg(backend_transact(&backend, ACCESS_READ, fetch_segment, &fetch), "%s", backend.sentence);
    struct fields blocks = fields_of(&fetch.reading.content);
    struct span index = fields_take(&blocks);
    struct span block = fields_take(&blocks);
    struct segment_reader *reader = segment_reader_create(engine);
    segment_reader_add_block(reader, (struct text){block.start, block.length});

    struct table_heading heading;
    struct row_cursor cursor;
    size_t last = index.length / sizeof(uint32_t) - 1;
    ck_assert(segment_reader_open_table(reader, last, &heading, &cursor));
    ck_assert_msg(equals_text(engine, heading.key, heading.key_size, key), "the key of %s", predicate);
    uint32_t hash = htole32(call_hash(&(struct call_hasher){engine}, heading.key, heading.key_size));
    ck_assert_mem_eq(index.start + last * sizeof hash, &hash, sizeof hash);
    const term *cells = NULL;
    size_t count = 0;
    ck_assert(segment_reader_read_rows(reader, &cursor, &cells, &count));
    ck_assert_msg(equals_text(engine, cells, count * heading.width, rows), "the rows of %s", predicate);
    reading_free(&fetch.reading);
    backend_close(&backend);
}

ENGINE_TEST(the_fixture_decodes)
{
    check_table(engine, "value/2", "[key(a, x, 1), _, []]",
                "[[], '[]', 'é', \"text\", -1.5, -7, f(), [a, b], g(X, _, X), 1180591620717411303424, -1r3]");
    check_table(engine, "reach/2", "[a, _, []]", "[b, c]");
    check_table(engine, "maybe/0", "[[]]", "[[[tnot(maybe)]]]");
    check_table(engine, "worded/1", "[_, []]", "['1+2']");
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_fixture_decodes);
}
