#include "store/administer.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "store/catalog.h"
#include "store/job_upkeep.h"
#include "store/program_upkeep.h"
#include "store/records.h"

#define SELECTED "($1 = 1 OR namespace = $2) AND ($3 = 1 OR predicate = $4)"
#define SELECTION(selection)                                                                           \
    sql_integer(!(selection).namespace), sql_text((selection).namespace ? (selection).namespace : ""), \
        sql_integer(!(selection).predicate), sql_text((selection).predicate ? (selection).predicate : "")
#define TOTALS "CAST(sum(" TABLES ") AS BIGINT), CAST(sum(" ANSWERS ") AS BIGINT), CAST(sum(bytes) AS BIGINT)"

static json_t *json_of_time(int64_t microseconds)
{
    time_t seconds = microseconds / 1000000;
    struct tm parts;
    char text[40];
    if (!gmtime_r(&seconds, &parts) || !strftime(text, sizeof text, "%Y-%m-%dT%H:%M:%SZ", &parts))
        return json_null();
    return json_string(text);
}

static json_t *finish(struct backend *backend, json_t *result)
{
    if (!result)
        backend_fail(backend, FAILURE_OTHER, "out of memory");
    if (!backend->failure)
        return result;
    json_decref(result);
    return NULL;
}

static bool add_predicate(void *data, const struct sql_value *columns)
{
    return json_array_append_new(
               data,
               json_pack("{so so sI sI sI sI so}", "namespace", json_of_span(columns[0].span), "predicate",
                         json_of_span(columns[1].span), "versions", (json_int_t)columns[2].integer, "tables",
                         (json_int_t)columns[3].integer, "answers", (json_int_t)columns[4].integer, "bytes",
                         (json_int_t)columns[5].integer, "last_used", json_of_time(columns[6].integer))) == 0;
}

json_t *administer_list(struct backend *backend, struct selection selection)
{
    json_t *predicates = json_array();
    backend_run(backend,
                (struct statement){"SELECT namespace, predicate, "
                                   "count(DISTINCT CASE WHEN " TABLES " > 0 THEN fingerprint END), " TOTALS
                                   ", max(used) FROM slgd_segments WHERE " SELECTED
                                   " GROUP BY namespace, predicate ORDER BY namespace, predicate",
                                   {SELECTION(selection)},
                                   add_predicate,
                                   predicates});
    return finish(backend, json_pack("{so}", "predicates", predicates));
}

json_t *json_of_totals(struct totals totals)
{
    return json_pack("{sI sI sI sI}", "segments", (json_int_t)totals.segments, "tables",
                     (json_int_t)totals.tables, "answers", (json_int_t)totals.answers, "bytes",
                     (json_int_t)totals.bytes);
}

static int64_t newest_id(struct backend *backend)
{
    return backend_ask(backend, (struct statement){"SELECT max(id) FROM slgd_segments"});
}

struct drop_step {
    struct selection selection;
    struct batch batch;
    int64_t last_id;
    int64_t id; /* of the last segment that was taken or passed over */
};

static bool is_selected(const char *wanted, struct span text)
{
    return !wanted || (strlen(wanted) == text.length && memcmp(wanted, text.start, text.length) == 0);
}

static bool take_if_selected(void *data, const struct sql_value *columns)
{
    struct drop_step *step = data;
    if (columns[0].integer > step->last_id)
        return false;
    if (is_selected(step->selection.namespace, columns[4].span) &&
        is_selected(step->selection.predicate, columns[5].span) && !batch_take(&step->batch, columns))
        return false;
    step->id = columns[0].integer;
    return true;
}

/* Rows are selected here and not in the SQL, so that a step reads a bounded number even if none matches. */
struct dropping administer_drop_step(struct backend *backend, struct selection selection,
                                     struct dropping before)
{
    struct dropping after = before;
    if (!after.last_id)
        after.last_id = newest_id(backend);
    struct drop_step step = {selection, {backend}, after.last_id, before.id};
    backend_run(backend,
                (struct statement){"SELECT " BATCH_COLUMNS ", namespace, predicate FROM slgd_segments"
                                   " WHERE id > $1 ORDER BY id LIMIT " SPELLED(STEP_MAX),
                                   {sql_integer(before.id)},
                                   take_if_selected,
                                   &step});
    if (!batch_remove(&step.batch))
        return after;
    after.id = step.id;
    after.is_done = step.id == before.id || step.id >= after.last_id;
    after.totals.segments += step.batch.totals.segments;
    after.totals.tables += step.batch.totals.tables;
    after.totals.answers += step.batch.totals.answers;
    after.totals.bytes += step.batch.totals.bytes;
    return after;
}

struct drop {
    struct selection selection;
    struct dropping committed, tried;
};

static void try_drop_step(struct backend *backend, void *data)
{
    struct drop *drop = data;
    drop->tried = administer_drop_step(backend, drop->selection, drop->committed);
}

json_t *administer_drop(struct backend *backend, struct selection selection)
{
    struct drop drop = {selection};
    while (!drop.committed.is_done && backend_transact(backend, ACCESS_REMOVE, try_drop_step, &drop))
        drop.committed = drop.tried;
    if (!backend->failure)
        backend_tidy(backend);
    return finish(backend, json_of_totals(drop.committed.totals));
}

/* Goes through the segments that a store held when the walk began, oldest first. */
struct walk {
    struct selection selection;
    int64_t id, last_id;
    int64_t found; /* the id after that one, or 0 at the end */
    enum {
        SEGMENT_SOUND,
        SEGMENT_DAMAGED,
        SEGMENT_GONE
    } state;
    char *namespace;
    struct segment segment;
};

static void start_walk(struct backend *backend, void *data)
{
    ((struct walk *)data)->last_id = newest_id(backend);
}

static void forget_segment(struct walk *walk)
{
    segment_free(&walk->segment);
    free(walk->namespace);
    walk->namespace = NULL;
    walk->found = 0;
}

static bool keep_description(void *data, const struct sql_value *columns)
{
    struct walk *walk = data;
    struct segment *segment = &walk->segment;
    walk->found = columns[0].integer;
    segment->name.namespace = walk->namespace = strndup(columns[1].span.start, columns[1].span.length);
    if (columns[2].span.length == STORE_FINGERPRINT_SIZE)
        memcpy(segment->name.fingerprint, columns[2].span.start, STORE_FINGERPRINT_SIZE);
    segment->name.digest = columns[3].integer;
    segment->predicate = strndup(columns[4].span.start, columns[4].span.length);
    segment->tables = columns[5].integer;
    segment->answers = columns[6].integer;
    segment->used = columns[7].integer;
    return false;
}

static void read_content(struct backend *backend, struct walk *walk)
{
    struct reading reading = {0};
    struct segment *segment = &walk->segment;
    int64_t first = 0;
    do {
        catalog_read_blocks(backend, &segment->name, first, &reading);
        struct fields content = fields_of(&reading.content);
        if (first == 0)
            bytes_add(&segment->index, fields_take(&content));
        bytes_add(&segment->blocks, (struct span){content.start, content.length});
        first = reading.next;
    } while (first > 0 && !backend->failure);
    walk->state = reading.id ? SEGMENT_SOUND : SEGMENT_DAMAGED;
    reading_free(&reading);
}

static void read_next_segment(struct backend *backend, void *data)
{
    struct walk *walk = data;
    forget_segment(walk);
    backend_run(backend, (struct statement){
                             "SELECT id, namespace, fingerprint, digest, predicate, " TABLES ", " ANSWERS ","
                             " used FROM slgd_segments WHERE id > $5 AND id <= $6 AND " SELECTED
                             " ORDER BY id LIMIT 1",
                             {SELECTION(walk->selection), sql_integer(walk->id), sql_integer(walk->last_id)},
                             keep_description,
                             walk});
    if (!walk->found)
        return;
    if (walk->namespace)
        read_content(backend, walk);
    if (!walk->namespace || !walk->segment.predicate || walk->segment.index.has_failed ||
        walk->segment.blocks.has_failed)
        backend_fail(backend, FAILURE_OTHER, "out of memory");
    /* It may have been evicted while it was being read. */
    if (walk->state == SEGMENT_DAMAGED &&
        !backend_ask(backend, (struct statement){"SELECT id FROM slgd_segments WHERE id = $1",
                                                 {sql_integer(walk->found)}}))
        walk->state = SEGMENT_GONE;
}

static void add_segment(struct backend *backend, void *data)
{
    catalog_add(backend, &((struct walk *)data)->segment);
}

static void remove_found(struct backend *backend, void *data)
{
    remove_segment(backend, ((struct walk *)data)->found);
}

static json_t *describe_damaged(const struct walk *walk)
{
    return json_pack("{so so sI}", "namespace", json_of_span(span_of(walk->namespace)), "predicate",
                     json_of_span(span_of(walk->segment.predicate)), "segment", (json_int_t)walk->found);
}

/*
 * Checks the selected segments, and copies them unless `to` is NULL. A failure of `to` is reported in
 * `from`.
 */
static json_t *walk_segments(struct backend *from, struct selection selection, struct backend *to,
                             bool drop_damaged)
{
    struct walk walk = {selection};
    struct totals totals = {0};
    json_t *damaged = json_array();
    backend_transact(from, ACCESS_READ, start_walk, &walk);
    while (!from->failure && backend_transact(from, ACCESS_READ, read_next_segment, &walk) && walk.found) {
        walk.id = walk.found;
        if (walk.state == SEGMENT_DAMAGED) {
            json_array_append_new(damaged, describe_damaged(&walk));
            if (drop_damaged)
                backend_transact(from, ACCESS_REMOVE, remove_found, &walk);
        } else if (walk.state == SEGMENT_SOUND) {
            totals.segments++;
            totals.tables += walk.segment.tables;
            totals.answers += walk.segment.answers;
            totals.bytes += segment_size(&walk.segment);
            backend_copy_to(from, to, add_segment, &walk);
        }
    }
    forget_segment(&walk);
    json_t *result = json_of_totals(totals);
    json_object_set_new(result, "damaged", damaged);
    if (!selection.predicate) {
        programs_walk(from, selection.namespace, to, result);
        jobs_walk(from, selection.namespace, to, result);
    }
    return finish(from, result);
}

json_t *administer_check(struct backend *backend, struct selection selection, bool drop_damaged)
{
    return walk_segments(backend, selection, NULL, drop_damaged);
}

json_t *administer_copy(struct backend *from, struct selection selection, struct backend *to)
{
    bool are_open = backend_transact(from, ACCESS_READ, NULL, NULL) && backend_copy_to(from, to, NULL, NULL);
    return are_open ? walk_segments(from, selection, to, false) : NULL;
}
