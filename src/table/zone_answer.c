#include "table/zone_answer.h"

#include "domain/rational/rational.h"
#include "domain/rational/zone.h"
#include "table/answer.h"
#include "table/merge.h"
#include "table/zone_group.h"
#include "term/order.h"
#include "term/walk.h"

/* The constraints of the answer being derived, or NO_TERM if the library must project them. */
static term answer_parts(struct engine *engine, const struct evaluation *evaluation)
{
    unsigned flags = table_owner(evaluation->table)->flags;
    if (!(flags & TABLED_PLAIN_NOTES) ||
        (flags & (TABLED_CHR | TABLED_SORTS_GOALS | TABLED_PROJECTS_ANSWERS)) || !has_only_rationals(engine))
        return NO_TERM;
    term columns = return_slots(engine)[ANSWER_FRAME_COLUMNS];
    if (engine->copied_module != NO_TERM && engine->copied_module != ATOM_CLPQ) {
        term modules = attribute_modules(engine, columns);
        if (!is_pair(modules) || cells_of(modules)[0] != ATOM_CLPQ || cells_of(modules)[1] != ATOM_NIL)
            return NO_TERM;
    }
    return rational_answer_parts(engine, columns);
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

/* A new zone, and its rivals on the work stack. */
struct contest {
    struct engine *engine;
    struct evaluation *evaluation;
    term variables, matrix; /* the variables are interned, and the matrix lies on the heap */
    size_t row, base;
    struct zone own, rival;
    bool is_covered;
};

enum outcome_of_round {
    ROUND_SETTLED,
    ROUND_UNITED,   /* the contest now has the union, which must be compared in its turn */
    ROUND_DEFERRED, /* the library must compare the contest's row */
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

static bool check_cover(void *context, size_t row)
{
    struct contest *contest = context;
    const struct table *table = contest->evaluation->table;
    contest->is_covered = row_state(table, row) == ATOM_NIL &&
                          read_sole_zone(contest->engine, table, row, &contest->rival) &&
                          zone_is_within(contest->engine, &contest->own, &contest->rival);
    return row_state(table, row) != ANSWER_REMOVED;
}

static bool push_rival(void *context, size_t row)
{
    struct contest *contest = context;
    if (row_state(contest->evaluation->table, row) == ANSWER_REMOVED)
        return false;
    vector_push(contest->engine, &contest->engine->work, make_small((int64_t)row));
    return true;
}

/* The group that the new zone would join, or NULL. Its columns are in tabling->cells. */
static struct zone_group *own_group(const struct contest *contest)
{
    struct engine *engine = contest->engine;
    struct evaluation *evaluation = contest->evaluation;
    if (!evaluation->trie)
        return NULL;
    answer_trie_extend(engine, evaluation->trie, evaluation->table, evaluation->table->count);
    return answer_trie_group(engine, evaluation->trie, engine->tabling->cells.items, contest->variables);
}

static bool group_covers(struct contest *contest, struct zone_group *group)
{
    contest->is_covered = false;
    zone_tree_search(contest->engine, &group->tree,
                     &(struct zone_search){ZONES_AROUND, contest->matrix, NULL, check_cover, contest,
                                           &contest->is_covered});
    return contest->is_covered;
}

/* Puts on the work stack, oldest first, the rows of a group that the new zone may cover or unite with. */
static void find_neighbours(struct contest *contest, struct zone_group *group)
{
    struct engine *engine = contest->engine;
    engine->work.count = contest->base;
    zone_tree_search(engine, &group->tree,
                     &(struct zone_search){ZONES_UNITING, contest->matrix, NULL, push_rival, contest});
    terms_sort(engine, engine->work.items + contest->base, engine->work.count - contest->base, NULL, NULL);
}

static bool some_rival_covers(struct contest *contest)
{
    for (size_t i = contest->base; i < contest->engine->work.count; i++)
        if (zone_is_within(contest->engine, &contest->own, rival_zone(contest, i)))
            return true;
    return false;
}

static void remove_covered_rivals(struct contest *contest)
{
    for (size_t i = contest->base; i < contest->engine->work.count; i++)
        if (zone_is_within(contest->engine, rival_zone(contest, i), &contest->own))
            row_remove(contest->engine, contest->evaluation, rival_at(contest, i));
}

static term intern_pair(struct engine *engine, term functor, term first, term second)
{
    return intern_compound(engine, functor, (const term[]){first, second});
}

/* The new zone as a row's note, in the form that is_sole_zone reads. */
static term intern_zone(const struct contest *contest)
{
    struct engine *engine = contest->engine;
    term matrix = intern_compound(engine, functor_of(contest->matrix), arguments_of(contest->matrix));
    term goal = intern_pair(engine, FUNCTOR(ATOM_CLPQ_ZONE, 2), contest->variables, matrix);
    term part = intern_pair(engine, FUNCTOR(ATOM_MINUS, 2), ATOM_CLPQ,
                            intern_pair(engine, FUNCTOR_LIST, goal, ATOM_NIL));
    return intern_pair(engine, FUNCTOR_LIST, part, ATOM_NIL);
}

/* Gives the row in tabling->cells these constraints, and proposes it. False if the table has seen it. */
static bool propose(struct contest *contest, term constraints, bool is_union)
{
    contest->engine->tabling->cells.items[contest->evaluation->table->width + NOTE_CONSTRAINTS] = constraints;
    contest->row = row_propose(contest->engine, contest->evaluation, is_union);
    return contest->row != NO_ROW;
}

/* Removes a rival, and goes on with its union with the new zone, which is already in contest->rival. */
static enum outcome_of_round take_union(struct contest *contest, size_t rival)
{
    struct engine *engine = contest->engine;
    row_remove(engine, contest->evaluation, rival);
    term goals = zone_goals(engine, &contest->rival);
    if (!zone_of_goals(goals, &contest->variables, &contest->matrix))
        return propose(contest, ATOM_NIL, true) ? ROUND_DEFERRED : ROUND_SETTLED;
    contest->variables = intern_alone(engine, contest->variables);
    return ROUND_UNITED;
}

static enum outcome_of_round unite_or_accept(struct contest *contest)
{
    struct engine *engine = contest->engine;
    for (size_t i = contest->base; i < engine->work.count; i++)
        if (row_state(contest->evaluation->table, rival_at(contest, i)) == ATOM_NIL &&
            zone_unite(engine, rival_zone(contest, i), &contest->own))
            return take_union(contest, rival_at(contest, i));
    row_derived(engine, contest->evaluation, contest->row, true, ATOM_NIL);
    return ROUND_SETTLED;
}

/* Compares a proposed row with all the rows that its head may match. */
static enum outcome_of_round compare_with_kin(struct contest *contest)
{
    if (!find_rivals(contest, RIVALS_COVERING))
        return ROUND_DEFERRED;
    if (some_rival_covers(contest))
        return ROUND_SETTLED;
    if (!find_rivals(contest, RIVALS_COVERED))
        return ROUND_DEFERRED;
    remove_covered_rivals(contest);
    return find_rivals(contest, RIVALS_ALIKE) ? unite_or_accept(contest) : ROUND_DEFERRED;
}

/* Most zones are covered by one of their own group. Those are never interned, and get no row. */
static enum outcome_of_round play_round(struct contest *contest, bool is_union)
{
    zone_read(contest->engine, &contest->own, contest->variables, contest->matrix);
    struct zone_group *group = own_group(contest);
    if ((group && group_covers(contest, group)) || !propose(contest, intern_zone(contest), is_union))
        return ROUND_SETTLED;
    if (!group || group->has_kin)
        return compare_with_kin(contest);
    find_neighbours(contest, group);
    remove_covered_rivals(contest);
    return unite_or_accept(contest);
}

static enum outcome_of_round play(struct contest *contest)
{
    struct tabling *tabling = contest->engine->tabling;
    enum outcome_of_round outcome = ROUND_UNITED;
    for (bool is_union = false; outcome == ROUND_UNITED; is_union = true) {
        uint64_t work = tabling->work;
        outcome = play_round(contest, is_union);
        /* The library will go through the same rivals, so do not count that work twice. */
        if (outcome == ROUND_DEFERRED)
            tabling->work = work;
    }
    contest->engine->work.count = contest->base;
    return outcome;
}

const code *zone_answer_add(struct engine *engine, struct evaluation *evaluation)
{
    term parts = answer_parts(engine, evaluation);
    if (parts == NO_TERM)
        return NULL;
    struct contest contest;
    contest.engine = engine;
    contest.evaluation = evaluation;
    contest.base = engine->work.count;
    /* Of a zone, only the variables are interned yet. They are numbered with the columns. */
    bool is_zone = is_sole_zone(parts, &contest.variables, &contest.matrix);
    size_t width = evaluation->table->width;
    row_intern(engine, answer_columns(engine), width, is_zone ? contest.variables : parts, ATOM_NIL);
    if (parts == ATOM_NIL)
        return chr_answer_add(engine, evaluation);
    term interned = contest.variables = engine->tabling->cells.items[width + NOTE_CONSTRAINTS];
    if (is_zone ? play(&contest) == ROUND_SETTLED : !propose(&contest, interned, false))
        return control_fail(engine);
    control_registers(engine)[0] = table_owner(evaluation->table)->declaration;
    control_registers(engine)[1] = make_small((int64_t)contest.row);
    return_redirect(engine, &engine->tabling->after_answer);
    return control_call(engine, library_predicate(engine, "$compare_uniting", 2));
}
