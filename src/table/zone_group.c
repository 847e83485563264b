#include "table/zone_group.h"

#include "domain/rational/zone.h"
#include "table/answer_set.h"

/* A row's columns and zone, as they lie interned. */
struct zoned_row {
    const term *columns;
    term variables, matrix;
};

/* The rational solver's part comes first, if there is one. */
static bool read_row(const struct table *table, size_t row, struct zoned_row *zoned)
{
    term parts = table_note(table, row, NOTE_CONSTRAINTS);
    if (!is_pair(parts))
        return false;
    zoned->columns = table_wide_row(table, row);
    return has_functor(cells_of(parts)[0], FUNCTOR(ATOM_MINUS, 2)) &&
           zone_of_goals(arguments_of(cells_of(parts)[0])[1], &zoned->variables, &zoned->matrix);
}

static struct zoned_row zoned_row(const struct table *table, size_t row)
{
    struct zoned_row zoned = {table_wide_row(table, row)};
    read_row(table, row, &zoned);
    return zoned;
}

term row_zone_variables(const struct table *table, size_t row)
{
    struct zoned_row zoned;
    return read_row(table, row, &zoned) ? zoned.variables : NO_TERM;
}

bool zone_group_takes(const struct zone_group *group, const struct table *table, const term *columns,
                      term variables)
{
    return group->variables == variables &&
           cells_equal(table_wide_row(table, group->first_row), columns, table->width);
}

void zone_group_add(struct engine *engine, struct zone_group *group, const struct table *table, size_t row)
{
    group->has_kin |= cells_of(table_note(table, row, NOTE_CONSTRAINTS))[1] != ATOM_NIL;
    zone_tree_add(engine, &group->tree, row, zoned_row(table, row).matrix);
}

/* The row of a zone's matrix that a variable has, or 0. */
static size_t place_among(term variables, term variable)
{
    for (size_t place = 1; is_pair(variables); place++, variables = cells_of(variables)[1])
        if (cells_of(variables)[0] == variable)
            return place;
    return 0;
}

/*
 * Links a variable of the outer zone to what the inner row has in its place. Gives false unless that is a
 * rational number or a variable of the inner zone.
 */
static bool link_variable(const struct zoned_row *inner, term value, struct zone_link *link)
{
    if (is_small(value))
        *link = (struct zone_link){0, (double)small_value(value)};
    else if (is_numbered(value))
        *link = (struct zone_link){place_among(inner->variables, value)};
    return is_numbered(value) ? link->place > 0 : is_rational(value);
}

/*
 * Matches the outer head with the inner, to find what the outer zone's variables stand for. Gives false if
 * the outer row cannot contain the inner.
 */
static bool link_zones(struct engine *engine, const struct zoned_row *outer, const struct zoned_row *inner,
                       size_t width, struct zone_link *links)
{
    links[0] = (struct zone_link){0};
    for (size_t place = 1; place <= ZONE_VARIABLES_MAX; place++)
        links[place] = (struct zone_link){ZONE_UNLINKED};
    size_t base = engine->work.count;
    const term *generals = outer->columns, *specifics = inner->columns;
    bool matches = true;
    for (size_t count = width;;) {
        for (size_t i = 0; i < count && matches; i++) {
            term general = generals[i], specific = specifics[i];
            if (is_numbered(general)) {
                size_t place = place_among(outer->variables, general);
                matches = place == 0 || link_variable(inner, specific, &links[place]);
            } else if (!is_pattern(engine, general)) {
                matches = general == specific;
            } else if ((matches = is_compound(specific) && functor_of(specific) == functor_of(general))) {
                vector_push(engine, &engine->work, specific);
                vector_push(engine, &engine->work, general);
            }
        }
        if (!matches || engine->work.count == base)
            break;
        term general = vector_pop(&engine->work);
        count = arity_of(general);
        generals = arguments_of(general);
        specifics = arguments_of(vector_pop(&engine->work));
    }
    engine->work.count = base;
    return matches;
}

void zone_group_visit(struct engine *engine, struct zone_group *group, const struct table *table, size_t row,
                      enum kinship kinship, row_visitor *visit, void *context)
{
    struct zoned_row own, first = zoned_row(table, group->first_row);
    if (row == NO_ROW || !read_row(table, row, &own)) {
        zone_tree_search(engine, &group->tree, &(struct zone_search){ZONES_ALL, .visit = visit, context});
        return;
    }
    enum zone_relation relation = kinship == KIN_SPECIFIC  ? ZONES_WITHIN
                                  : kinship == KIN_GENERAL ? ZONES_AROUND
                                                           : ZONES_UNITING;
    struct zone_search search = {relation, own.matrix, NULL, visit, context};
    struct zone_link links[ZONE_VARIABLES_MAX + 1];
    if (!zone_group_takes(group, table, own.columns, own.variables)) {
        if (relation == ZONES_UNITING ||
            !link_zones(engine, relation == ZONES_AROUND ? &first : &own,
                        relation == ZONES_AROUND ? &own : &first, table->width, links))
            return;
        search.links = links;
    }
    zone_tree_search(engine, &group->tree, &search);
}
