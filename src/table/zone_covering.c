/*
 * Covering in a table whose first two columns are a discrete state and a zone of clocks (see
 * domain/timed/clock_zone.h). The table's clauses call '$admit_zone' before they give an answer, so a
 * covered zone is never interned.
 */
#include "domain/timed/clock_zone.h"
#include "table/answer_batch.h"
#include "table/answer_trie.h"
#include "table/searching.h"
#include "term/error.h"

enum {
    COLUMN_STATE,
    COLUMN_ZONE,
    COLUMN_DEPTH,
};

struct admission {
    struct engine *engine;
    struct evaluation *evaluation;
    term state, zone, depth;
    bool is_covered;
    struct telling_clocks beyond, short_of; /* where the new zone went further than another, and less far */
};

static bool may_replace(const struct admission *admission, const term *cells)
{
    return admission->depth == NO_TERM || cells[COLUMN_DEPTH] == admission->depth;
}

/* A row that the new zone covers can go at once: if another covers the new zone, it covers that row too. */
static bool compare_with_row(void *context, size_t row)
{
    struct admission *admission = context;
    const term *cells = table_row(admission->evaluation->table, row);
    if (admission->is_covered || cells[COLUMN_STATE] != admission->state)
        return true;
    poll_interrupt(admission->engine);
    admission->is_covered =
        clock_zone_covers(admission->engine, cells[COLUMN_ZONE], admission->zone, &admission->beyond);
    if (admission->is_covered || !may_replace(admission, cells) ||
        !clock_zone_covers(admission->engine, admission->zone, cells[COLUMN_ZONE], &admission->short_of))
        return true;
    row_remove(admission->engine, admission->evaluation, row);
    return false;
}

static enum status admit(struct engine *engine, const term *arguments, term depth)
{
    struct evaluation *evaluation = require_evaluation(engine);
    if (evaluation->table->width <= (depth == NO_TERM ? COLUMN_ZONE : COLUMN_DEPTH) ||
        evaluation->flags & TABLED_MODED)
        raise_domain(engine, "zone_table", table_goal(engine, evaluation->table, NULL));
    if (has_batched_answers(evaluation))
        batch_flush(engine, evaluation);
    if (!evaluation->trie)
        evaluation->trie = answer_trie_create(engine, 1);
    answer_trie_extend(engine, evaluation->trie, evaluation->table, evaluation->table->count);
    struct admission admission = {engine, evaluation, intern_alone(engine, arguments[0]), arguments[1],
                                  depth};
    answer_trie_visit(engine, evaluation->trie, &admission.state, KIN_SPECIFIC, compare_with_row, &admission);
    return status_of(!admission.is_covered);
}

/*
 * '$admit_zone'(State, Zone): fails if an answer of the current table covers it, and removes those that it
 * covers.
 */
static enum status admit_zone(struct engine *engine, term *arguments)
{
    return admit(engine, arguments, NO_TERM);
}

/* '$admit_zone'(State, Zone, Depth): removes only those with this depth in their third column. */
static enum status admit_zone_at_depth(struct engine *engine, term *arguments)
{
    return admit(engine, arguments, arguments[2]);
}

const struct builtin zone_covering_builtins[] = {
    {"$admit_zone", 2, admit_zone, BUILTIN_TEST},
    {"$admit_zone", 3, admit_zone_at_depth, BUILTIN_TEST},
    {0},
};
