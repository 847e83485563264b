/*
 * The rows of an incomplete table that have the same head, and whose rational constraints are zones on the
 * same variables. The trie finds a group by its head, and the group finds rows by their zones.
 */
#ifndef SLGD_TABLE_ZONE_GROUP_H
#define SLGD_TABLE_ZONE_GROUP_H

#include "domain/rational/zone_tree.h"
#include "table/answer_trie.h"

struct zone_group {
    size_t first_row;
    term variables; /* of its zones */
    struct zone_tree tree;
    /*
     * Whether a zone with this head may have to be compared with anything but these zones: a row of the group
     * has other constraints too, or the trie has seen a row outside it whose head may match.
     */
    bool has_kin;
    uint32_t next, kin_sought; /* for the trie */
};

/* The variables of a row's zone, or NO_TERM if it has none. */
term row_zone_variables(const struct table *table, size_t row);
bool zone_group_takes(const struct zone_group *group, const struct table *table, const term *columns,
                      term variables);
void zone_group_add(struct engine *engine, struct zone_group *group, const struct table *table, size_t row);

/*
 * Visits the group's rows whose zones may have this kinship with that of `row`, which may be any row of the
 * table. For NO_ROW it visits them all.
 */
void zone_group_visit(struct engine *engine, struct zone_group *group, const struct table *table, size_t row,
                      enum kinship kinship, row_visitor *visit, void *context);

#endif
