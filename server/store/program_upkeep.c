#include "store/program_upkeep.h"

#include "store/programs.h"

struct walk {
    const char *namespace; /* NULL for all */
    struct program_name name;
    int64_t oldest, latest; /* the second is 0 when there are no more programs */
    struct version reached, version;
    struct bytes content;
    bool is_dropped, is_rivalled;
};

static bool keep_program(void *data, const struct sql_value *columns)
{
    struct walk *walk = data;
    record_copy_text(walk->name.namespace, sizeof walk->name.namespace, columns[0]);
    record_copy_text(walk->name.name, sizeof walk->name.name, columns[1]);
    walk->oldest = columns[2].integer;
    walk->latest = columns[3].integer;
    return false;
}

static void find_next_program(struct backend *backend, void *data)
{
    struct walk *walk = data;
    struct program_name after = walk->name;
    walk->latest = 0;
    if (records_exist(backend))
        backend_run(backend, (struct statement){
                                 "SELECT namespace, name, oldest, latest FROM slgd_programs"
                                 " WHERE (namespace, name) > ($1, $2) AND $3 IN ('', namespace)"
                                 " AND oldest <= latest ORDER BY namespace, name LIMIT 1",
                                 {PROGRAM_NAME(&after), sql_text(walk->namespace ? walk->namespace : "")},
                                 keep_program,
                                 walk});
}

static bool keep_version(void *data, const struct sql_value *columns)
{
    struct walk *walk = data;
    walk->version = version_of_row(columns);
    bytes_add(&walk->content, columns[4].span);
    return false;
}

static void read_next_version(struct backend *backend, void *data)
{
    struct walk *walk = data;
    walk->version = (struct version){0};
    bytes_free(&walk->content);
    backend_run(backend,
                (struct statement){"SELECT " VERSION_COLUMNS ", content FROM slgd_versions WHERE " OF_PROGRAM
                                   " AND version > $3 ORDER BY version LIMIT 1",
                                   {PROGRAM_NAME(&walk->name), sql_integer(walk->reached.number)},
                                   keep_version,
                                   walk});
    if (walk->content.has_failed)
        backend_fail(backend, FAILURE_OTHER, "out of memory");
    if (!walk->version.number)
        walk->is_dropped =
            !programs_find(backend, &walk->name, walk->latest).number &&
            backend_ask(backend, (struct statement){"SELECT oldest FROM slgd_programs WHERE " OF_PROGRAM,
                                                    {PROGRAM_NAME(&walk->name)}}) > walk->latest;
}

static bool is_sound(const struct walk *walk)
{
    struct version version = walk->version;
    struct span content = bytes_span(&walk->content);
    bool follows = version.parent
                       ? version.parent == walk->reached.stamp && version.base == walk->reached.base &&
                             version.number == walk->reached.number + 1
                       : version.base == version.number;
    return follows && programs_unseal(&content, version);
}

/*
 * A version is added only at the end of the same history, so that nothing of the target's is lost or mixed.
 */
static void add_version(struct backend *backend, void *data)
{
    struct walk *walk = data;
    struct version version = walk->version;
    records_create(backend);
    int64_t stamp = backend_ask(
        backend, (struct statement){"SELECT stamp FROM slgd_versions WHERE " OF_PROGRAM " AND version = $3",
                                    {PROGRAM_NAME(&walk->name), sql_integer(version.number)}});
    int64_t latest =
        backend_ask(backend, (struct statement){"SELECT latest FROM slgd_programs WHERE " OF_PROGRAM,
                                                {PROGRAM_NAME(&walk->name)}});
    bool is_empty = !programs_find(backend, &walk->name, 0).number;
    bool is_next = version.parent ? latest == version.number - 1 && !is_empty : latest < version.number;
    walk->is_rivalled = stamp != version.stamp && !is_next;
    if (is_next)
        programs_insert(backend, &walk->name, version, bytes_span(&walk->content));
}

/*
 * Copies the program's oldest version number. Dropped versions that are kept only because later ones build
 * on them then cannot be opened in the copy either.
 */
static void copy_oldest(struct backend *backend, void *data)
{
    const struct walk *walk = data;
    backend_run(
        backend,
        (struct statement){"UPDATE slgd_programs SET oldest = $3 WHERE " OF_PROGRAM
                           " AND oldest < $3 AND oldest >= (SELECT base FROM slgd_versions WHERE " OF_PROGRAM
                           " AND version = $3)",
                           {PROGRAM_NAME(&walk->name), sql_integer(walk->oldest)}});
}

/* Gives NULL, or what is wrong with the version after walk->reached. */
static const char *walk_versions(struct backend *from, struct backend *to, struct walk *walk, int64_t *count)
{
    walk->reached = (struct version){0};
    walk->is_dropped = walk->is_rivalled = false;
    for (; walk->reached.number < walk->latest; walk->reached = walk->version, ++*count) {
        if (from->failure || !backend_transact(from, ACCESS_READ, read_next_version, walk) ||
            walk->is_dropped)
            return NULL;
        if (!is_sound(walk))
            return "it is damaged or missing";
        backend_copy_to(from, to, add_version, walk);
        if (walk->is_rivalled)
            return "the target has another history of this program";
    }
    backend_copy_to(from, to, copy_oldest, walk);
    return NULL;
}

void programs_walk(struct backend *from, const char *namespace, struct backend *to, json_t *result)
{
    struct walk walk = {namespace};
    int64_t programs = 0, versions = 0;
    json_t *troubled = json_array();
    while (!from->failure && backend_transact(from, ACCESS_READ, find_next_program, &walk) && walk.latest) {
        const char *trouble = walk_versions(from, to, &walk, &versions);
        int64_t number = walk.version.number ? walk.version.number : walk.latest;
        programs += !trouble;
        if (trouble)
            json_array_append_new(troubled, json_pack("{so so sI ss}", "namespace",
                                                      json_of_span(span_of(walk.name.namespace)), "name",
                                                      json_of_span(span_of(walk.name.name)), "version",
                                                      (json_int_t)number, "trouble", trouble));
    }
    bytes_free(&walk.content);
    json_object_set_new(result, "programs", json_integer(programs));
    json_object_set_new(result, "versions", json_integer(versions));
    json_object_set_new(result, "troubled_programs", troubled);
}
