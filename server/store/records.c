#include "store/records.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/random.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

/*
 * See docs/store.md. EACH is applied to every statement; the rest is what the two dialects spell differently.
 */
/* clang-format off */
#define RECORDS_SCHEMA(EACH, INTEGER, BYTES, RISING)                                                          \
    EACH("CREATE TABLE slgd_programs (namespace TEXT NOT NULL, name TEXT NOT NULL,"                           \
         " oldest " INTEGER " NOT NULL, latest " INTEGER " NOT NULL, bytes " INTEGER " NOT NULL,"             \
         " PRIMARY KEY (namespace, name))")                                                                   \
    EACH("CREATE TABLE slgd_versions (namespace TEXT NOT NULL, name TEXT NOT NULL,"                           \
         " version " INTEGER " NOT NULL, base " INTEGER " NOT NULL, stamp " INTEGER " NOT NULL,"              \
         " parent " INTEGER " NOT NULL, bytes " INTEGER " NOT NULL, content " BYTES " NOT NULL,"              \
         " PRIMARY KEY (namespace, name, version))")                                                          \
    EACH("CREATE TABLE slgd_jobs (number " RISING " PRIMARY KEY, id TEXT NOT NULL UNIQUE,"                    \
         " namespace TEXT NOT NULL, key TEXT NOT NULL, state TEXT NOT NULL, turn " INTEGER " NOT NULL,"       \
         " program TEXT NOT NULL, version " INTEGER " NOT NULL, stamp " INTEGER " NOT NULL,"                  \
         " attempts " INTEGER ZERO ", deaths " INTEGER ZERO ", lapses " INTEGER ZERO ","                      \
         " spent_ms " INTEGER ZERO ", holder " INTEGER ZERO ", leased_until " INTEGER ZERO ","                \
         " answers " INTEGER ZERO ","                                                                         \
         " request " BYTES " NOT NULL, outcome " BYTES ", UNIQUE (namespace, key))")                          \
    EACH("CREATE INDEX slgd_jobs_in_turn ON slgd_jobs (turn, number) WHERE " JOB_UNFINISHED)                  \
    EACH("CREATE INDEX slgd_jobs_by_state ON slgd_jobs (namespace, state, turn)")                             \
    EACH("CREATE INDEX slgd_jobs_by_age ON slgd_jobs (namespace, number)")                                    \
    EACH("CREATE TABLE slgd_answers (job " INTEGER " NOT NULL REFERENCES slgd_jobs ON DELETE CASCADE,"        \
         " holder " INTEGER " NOT NULL, beyond " INTEGER " NOT NULL, content " BYTES " NOT NULL,"             \
         " PRIMARY KEY (job, holder, beyond))")
/* clang-format on */
#define ZERO " NOT NULL DEFAULT 0"
#define AS_ITEM(statement) statement,
#define AS_STEP(statement) statement ";"

#define POSTGRES_EXISTS "SELECT count(to_regclass('slgd_answers'))"

bool records_exist(struct backend *backend)
{
    if (!backend->has_records)
        backend->has_records = backend_ask(
            backend, (struct statement){"SELECT count(*) FROM sqlite_schema WHERE name = 'slgd_answers'",
                                        .postgres_sql = POSTGRES_EXISTS});
    return backend->has_records;
}

void records_create(struct backend *backend)
{
    static const char *const for_sqlite[] = {RECORDS_SCHEMA(AS_ITEM, "INTEGER", "BLOB", "INTEGER")};
    /* One statement with a lock of its own, since the queue's statements take no other. */
    /* clang-format off */
    static const char for_postgres[] =
        "DO $$ BEGIN PERFORM pg_advisory_xact_lock(hashtext('slgd_store'));"
        RECORDS_SCHEMA(AS_STEP, "BIGINT", "BYTEA", "BIGINT GENERATED ALWAYS AS IDENTITY")
        "ALTER TABLE slgd_versions ALTER content SET STORAGE EXTERNAL;"
        "EXCEPTION WHEN duplicate_table OR unique_violation THEN NULL; END $$";
    /* clang-format on */
    if (records_exist(backend))
        return;
    if (backend_is_postgres(backend))
        backend_run(backend, (struct statement){for_postgres});
    else
        for (size_t i = 0; i < sizeof for_sqlite / sizeof *for_sqlite; i++)
            backend_run(backend, (struct statement){for_sqlite[i]});
}

int64_t record_stamp(void)
{
    uint64_t bits = 0;
    /* A short request cannot fail once the system has started. */
    if (getrandom(&bits, sizeof bits, 0) != sizeof bits)
        abort();
    return (int64_t)(bits >> 1 | 1);
}

static uint64_t checksum(struct span content, uint64_t seed)
{
    return XXH3_64bits_withSeed(content.start, content.length, seed);
}

void record_seal(struct bytes *content, uint64_t seed)
{
    bytes_add_number(content, checksum(bytes_span(content), seed));
}

bool record_unseal(struct span *content, uint64_t seed)
{
    struct fields fields = {content->start, content->length};
    uint64_t sealed = fields_take_last_number(&fields);
    content->length = fields.length;
    return !fields.has_failed && sealed == checksum(*content, seed);
}

void record_copy_text(char *target, size_t size, struct sql_value column)
{
    snprintf(target, size, "%.*s", (int)column.span.length, column.span.start);
}

json_t *json_of_span(struct span text)
{
    json_t *string = json_stringn(text.start, text.length);
    return string ? string : json_string("?");
}
