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
    struct zone_tree tree;
    uint32_t next; /* for the trie */
};

bool row_has_zone(const struct table *table, size_t row);
/* These two take a row that has a zone. */
bool zone_group_takes(const struct zone_group *group, const struct table *table, size_t row);
void zone_group_add(struct engine *engine, struct zone_group *group, const struct table *table, size_t row);

/*
 * Visits the group's rows whose zones may have this kinship with that of `row`, which may be any row of the
 * table.
 */
void zone_group_visit(struct engine *engine, struct zone_group *group, const struct table *table, size_t row,
                      enum kinship kinship, row_visitor *visit, void *context);

#endif
