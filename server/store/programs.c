#include "store/programs.h"

#define CHANGES_AT_ONCE 1024
#define CHANGE_BYTES_AT_ONCE ((int64_t)8 << 20)

struct version version_of_row(const struct sql_value *columns)
{
    return (struct version){columns[0].integer, columns[1].integer, columns[2].integer, columns[3].integer};
}

static bool keep_version(void *data, const struct sql_value *columns)
{
    *(struct version *)data = version_of_row(columns);
    return false;
}

struct version programs_find(struct backend *backend, const struct program_name *name, int64_t number)
{
    struct version version = {0};
    if (records_exist(backend))
        backend_run(backend, (struct statement){
                                 "SELECT " VERSION_COLUMNS " FROM slgd_versions WHERE " OF_PROGRAM
                                 " AND version = (SELECT CASE WHEN $3 = 0 THEN latest"
                                 " WHEN $3 >= oldest THEN $3 END FROM slgd_programs WHERE " OF_PROGRAM ")",
                                 {PROGRAM_NAME(name), sql_integer(number)},
                                 keep_version,
                                 &version});
    return version;
}

void programs_seal(struct bytes *change, struct version version)
{
    record_seal(change, (uint64_t)(version.stamp ^ version.parent));
}

bool programs_unseal(struct span *change, struct version version)
{
    return record_unseal(change, (uint64_t)(version.stamp ^ version.parent));
}

void programs_insert(struct backend *backend, const struct program_name *name, struct version version,
                     struct span content)
{
    struct sql_value size = sql_integer((int64_t)content.length);
    backend_run(backend, (struct statement){
                             "INSERT INTO slgd_versions VALUES ($1, $2, $3, $4, $5, $6, $7, $8)",
                             {PROGRAM_NAME(name), sql_integer(version.number), sql_integer(version.base),
                              sql_integer(version.stamp), sql_integer(version.parent), size,
                              sql_bytes(content.start, content.length)}});
    backend_run(backend, (struct statement){"INSERT INTO slgd_programs VALUES ($1, $2, $3, $3, $4)"
                                            " ON CONFLICT (namespace, name) DO UPDATE"
                                            " SET latest = $3, bytes = slgd_programs.bytes + $4",
                                            {PROGRAM_NAME(name), sql_integer(version.number), size}});
}

/* Whether this version is there already, as when a commit's acknowledgement was lost and it is run again. */
static bool was_added(struct backend *backend, const struct program_name *name, struct version *version)
{
    struct version found = {0};
    if (version->number)
        found = programs_find(backend, name, version->number);
    return found.stamp == version->stamp;
}

static enum addition_verdict judge(struct backend *backend, const struct program_name *name,
                                   const struct addition *addition, struct version latest)
{
    struct sql_value namespace = sql_text(name->namespace);
    if ((addition->expected >= 0 && addition->expected != latest.number) ||
        (addition->version.parent && addition->version.parent != latest.stamp))
        return ADDITION_OVERTAKEN;
    if (!latest.number &&
        backend_ask(backend, (struct statement){"SELECT count(*) FROM slgd_programs WHERE namespace = $1"
                                                " AND oldest <= latest",
                                                {namespace}}) >= addition->programs_max)
        return ADDITION_TOO_MANY;
    int64_t held = backend_ask(
        backend,
        (struct statement){"SELECT CAST(sum(bytes) AS BIGINT) FROM slgd_programs WHERE namespace = $1",
                           {namespace}});
    return held + (int64_t)addition->content.length > addition->bytes_max ? ADDITION_TOO_LARGE
                                                                          : ADDITION_DONE;
}

enum addition_verdict programs_add(struct backend *backend, const struct program_name *name,
                                   struct addition *addition)
{
    struct version *version = &addition->version;
    records_create(backend);
    if (was_added(backend, name, version))
        return ADDITION_DONE;
    struct version latest = programs_find(backend, name, 0);
    enum addition_verdict verdict = judge(backend, name, addition, latest);
    if (verdict != ADDITION_DONE)
        return verdict;
    version->number =
        1 + backend_ask(backend, (struct statement){"SELECT latest FROM slgd_programs WHERE " OF_PROGRAM,
                                                    {PROGRAM_NAME(name)}});
    version->base = version->parent ? latest.base : version->number;
    programs_insert(backend, name, *version, addition->content);
    return ADDITION_DONE;
}

struct extent {
    int64_t last, bytes;
};

static bool extend(void *data, const struct sql_value *columns)
{
    struct extent *extent = data;
    extent->last = columns[0].integer;
    extent->bytes += columns[1].integer;
    return extent->bytes < CHANGE_BYTES_AT_ONCE;
}

static bool follow(void *data, const struct sql_value *columns)
{
    struct chain *chain = data;
    struct version version = version_of_row(columns);
    struct span change = columns[4].span;
    if (!programs_unseal(&change, version))
        chain->state = CHAIN_DAMAGED;
    else if (version.number != chain->reached.number + 1 || version.parent != chain->reached.stamp)
        chain->state = CHAIN_BROKEN;
    if (chain->state != CHAIN_SOUND)
        return false;
    chain->reached = version;
    bytes_add_field(&chain->changes, change);
    return true;
}

#define IN_RANGE \
    " FROM slgd_versions WHERE " OF_PROGRAM " AND version > $3 AND version <= $4 ORDER BY version"

void programs_read(struct backend *backend, const struct program_name *name, int64_t last,
                   struct chain *chain)
{
    struct sql_value after = sql_integer(chain->reached.number);
    struct extent extent = {0};
    /* The sizes come first, because PostgreSQL sends all the rows that are selected, wanted or not. */
    if (records_exist(backend))
        backend_run(backend,
                    (struct statement){"SELECT version, bytes" IN_RANGE " LIMIT " SPELLED(CHANGES_AT_ONCE),
                                       {PROGRAM_NAME(name), after, sql_integer(last)},
                                       extend,
                                       &extent});
    if (extent.last)
        backend_run(backend, (struct statement){"SELECT " VERSION_COLUMNS ", content" IN_RANGE,
                                                {PROGRAM_NAME(name), after, sql_integer(extent.last)},
                                                follow,
                                                chain});
    if (chain->changes.has_failed)
        backend_fail(backend, FAILURE_OTHER, "out of memory");
    else if (chain->state == CHAIN_SOUND && chain->reached.number == after.integer)
        chain->state = CHAIN_BROKEN;
}

static bool add_description(void *data, const struct sql_value *columns)
{
    json_array_append_new(data,
                          json_pack("{so sI sI sI}", "name", json_of_span(columns[0].span), "version",
                                    (json_int_t)columns[1].integer, "oldest", (json_int_t)columns[2].integer,
                                    "bytes", (json_int_t)columns[3].integer));
    return true;
}

json_t *programs_list(struct backend *backend, const char *namespace)
{
    json_t *programs = json_array();
    if (records_exist(backend))
        backend_run(backend, (struct statement){"SELECT name, latest, oldest, bytes FROM slgd_programs"
                                                " WHERE namespace = $1 AND oldest <= latest ORDER BY name",
                                                {sql_text(namespace)},
                                                add_description,
                                                programs});
    return programs;
}

bool programs_drop(struct backend *backend, const struct program_name *name, int64_t before)
{
    struct version latest = programs_find(backend, name, 0);
    if (!latest.number)
        return false;
    /* The oldest version that stays still needs the changes since its base. */
    struct version oldest = {latest.number + 1, latest.number + 1};
    if (before)
        oldest = before < latest.number ? programs_find(backend, name, before) : latest;
    if (!oldest.number)
        return true;
    backend_run(backend, (struct statement){"DELETE FROM slgd_versions WHERE " OF_PROGRAM " AND version < $3",
                                            {PROGRAM_NAME(name), sql_integer(oldest.base)}});
    backend_run(backend, (struct statement){"UPDATE slgd_programs SET oldest = $3, bytes = (SELECT"
                                            " coalesce(sum(bytes), 0) FROM slgd_versions WHERE " OF_PROGRAM
                                            ") WHERE " OF_PROGRAM,
                                            {PROGRAM_NAME(name), sql_integer(oldest.number)}});
    return true;
}
