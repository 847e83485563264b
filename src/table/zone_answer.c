#include "table/zone_answer.h"

#include "domain/rational/rational.h"
#include "domain/rational/zone.h"
#include "table/answer.h"
#include "table/merge.h"
#include "table/zone_group.h"
#include "term/walk.h"

bool zone_answer_encode(struct engine *engine, const struct evaluation *evaluation)
{
    unsigned flags = table_owner(evaluation->table)->flags;
    if (!(flags & TABLED_PLAIN_NOTES) ||
        (flags & (TABLED_CHR | TABLED_SORTS_GOALS | TABLED_PROJECTS_ANSWERS)) || !has_only_rationals(engine))
        return false;
    term columns = return_slots(engine)[ANSWER_FRAME_COLUMNS];
    if (engine->copied_module != NO_TERM && engine->copied_module != ATOM_CLPQ) {
        term modules = attribute_modules(engine, columns);
        if (!is_pair(modules) || cells_of(modules)[0] != ATOM_CLPQ || cells_of(modules)[1] != ATOM_NIL)
            return false;
    }
    term parts = rational_answer_parts(engine, columns);
    if (parts == NO_TERM)
        return false;
    row_intern(engine, arguments_of(columns), evaluation->table->width, parts, ATOM_NIL);
    return true;
}

/* False unless the constraints of a row are one zone. */
static bool is_sole_zone(term parts, term *variables, term *matrix)
{
    return is_pair(parts) && cells_of(parts)[1] == ATOM_NIL &&
           zone_of_goals(arguments_of(cells_of(parts)[0])[1], variables, matrix);
}

bool zone_answer_post(struct engine *engine, term constraints)
{
    term variables, matrix;
    return is_sole_zone(constraints, &variables, &matrix) &&
           rational_post_zone(engine, pattern_instantiate(engine, variables, &engine->tabling->variables),
                              matrix);
}

static bool read_sole_zone(struct engine *engine, const struct table *table, size_t row, struct zone *zone)
{
    term variables, matrix;
    if (!is_sole_zone(table_note(table, row, NOTE_CONSTRAINTS), &variables, &matrix))
        return false;
    zone_read(engine, zone, variables, matrix);
    return true;
}

/* The rivals of a new row, on the work stack. */
struct contest {
    struct engine *engine;
    struct evaluation *evaluation;
    size_t row, base;
    struct zone own, rival;
};

static size_t rival_at(const struct contest *contest, size_t index)
{
    return (size_t)small_value(contest->engine->work.items[index]);
}

/* Puts the new row's rivals on the work stack. Gives false if one has other columns, or is not a zone. */
static bool find_rivals(struct contest *contest, enum rivalry rivalry)
{
    struct engine *engine = contest->engine;
    const struct table *table = contest->evaluation->table;
    engine->work.count = contest->base;
    rivals_push(engine, contest->evaluation, contest->row, rivalry);
    for (size_t i = contest->base; i < engine->work.count; i++)
        if (!cells_equal(table_row(table, rival_at(contest, i)), table_row(table, contest->row),
                         table->width) ||
            !read_sole_zone(engine, table, rival_at(contest, i), &contest->rival))
            return false;
    return true;
}

static struct zone *rival_zone(struct contest *contest, size_t index)
{
    read_sole_zone(contest->engine, contest->evaluation->table, rival_at(contest, index), &contest->rival);
    return &contest->rival;
}

/* Removes a rival, and proposes its union with the new row, which is already in contest->rival. */
static size_t propose_union(struct contest *contest, size_t rival)
{
    struct engine *engine = contest->engine;
    const struct table *table = contest->evaluation->table;
    term parts = intern_alone(engine, rational_parts(engine, zone_goals(engine, &contest->rival)));
    row_remove(engine, contest->evaluation, rival);
    term_vector *cells = &engine->tabling->cells;
    vector_reserve(engine, cells, table->width + NOTE_COUNT);
    cells_copy(cells->items, table_row(table, rival), table->width);
    cells->items[table->width + NOTE_CONDITIONS] = cells->items[table->width + NOTE_HISTORY] = ATOM_NIL;
    cells->items[table->width + NOTE_CONSTRAINTS] = parts;
    return row_propose(engine, contest->evaluation, true);
}

/*
 * Compares contest->row with its rivals, and then sets it to NO_ROW, or to a union that must be compared in
 * its turn. Gives false if the library must do the comparing.
 */
static bool compare_once(struct contest *contest)
{
    struct engine *engine = contest->engine;
    size_t row = contest->row;
    if (!read_sole_zone(engine, contest->evaluation->table, row, &contest->own) ||
        !find_rivals(contest, RIVALS_COVERING))
        return false;
    for (size_t i = contest->base; i < engine->work.count; i++) {
        if (zone_is_within(engine, &contest->own, rival_zone(contest, i))) {
            contest->row = NO_ROW;
            return true;
        }
    }
    if (!find_rivals(contest, RIVALS_COVERED))
        return false;
    for (size_t i = contest->base; i < engine->work.count; i++)
        if (zone_is_within(engine, rival_zone(contest, i), &contest->own))
            row_remove(engine, contest->evaluation, rival_at(contest, i));
    if (!find_rivals(contest, RIVALS_ALIKE))
        return false;
    for (size_t i = contest->base; i < engine->work.count; i++) {
        if (zone_unite(engine, rival_zone(contest, i), &contest->own)) {
            contest->row = propose_union(contest, rival_at(contest, i));
            return true;
        }
    }
    row_derived(engine, contest->evaluation, row, true, ATOM_NIL);
    contest->row = NO_ROW;
    return true;
}

const code *zone_answer_add(struct engine *engine, struct evaluation *evaluation)
{
    struct tabling *tabling = engine->tabling;
    if (tabling->cells.items[evaluation->table->width + NOTE_CONSTRAINTS] == ATOM_NIL)
        return chr_answer_add(engine, evaluation);
    struct contest contest;
    contest.engine = engine;
    contest.evaluation = evaluation;
    contest.row = row_propose(engine, evaluation, false);
    contest.base = engine->work.count;
    uint64_t work = tabling->work;
    while (contest.row != NO_ROW && compare_once(&contest))
        work = tabling->work;
    engine->work.count = contest.base;
    if (contest.row == NO_ROW)
        return control_fail(engine);
    /* The library will now go through the same rivals, so do not count that work twice. */
    tabling->work = work;
    control_registers(engine)[0] = table_owner(evaluation->table)->declaration;
    control_registers(engine)[1] = make_small((int64_t)contest.row);
    return_redirect(engine, &tabling->after_answer);
    return control_call(engine, library_predicate(engine, "$compare_uniting", 2));
}
