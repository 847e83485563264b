/*
 * A discrimination tree over an incomplete table's rows, to find those that may be more general or more
 * specific than another. It reads all variables as one, so what it finds must still be checked. Rows
 * whose constraints are zones are told apart by those too: see zone_group.h.
 */
#ifndef SLGD_TABLE_ANSWER_TRIE_H
#define SLGD_TABLE_ANSWER_TRIE_H

#include "table/rows.h"

enum kinship {
    KIN_GENERAL,
    KIN_SPECIFIC,
    KIN_ALIKE, /* with the same head, and constraints that may unite */
};

/* It indexes the first `width` columns. */
struct answer_trie *answer_trie_create(struct engine *engine, size_t width);
void answer_trie_free(struct engine *engine, struct answer_trie *trie);
/* Adds the rows before `end` that it does not have yet, and that have not been removed. */
void answer_trie_extend(struct engine *engine, struct answer_trie *trie, const struct table *table,
                        size_t end);

typedef bool row_visitor(void *context, size_t row);
/*
 * Visits, in no set order, the rows that may have this kinship with `columns`. A row for which the visitor
 * gives false is never visited again. If `columns` points at the table's first row that is not yet in the
 * trie, that row's zone narrows the search too.
 */
void answer_trie_visit(struct engine *engine, struct answer_trie *trie, const term *columns,
                       enum kinship kinship, row_visitor *visit, void *context);

/*
 * The group of the rows with these columns and a zone on these variables, or NULL. The pointer, and the
 * group's has_kin, hold until the trie is next extended.
 */
struct zone_group *answer_trie_group(struct engine *engine, struct answer_trie *trie, const term *columns,
                                     term variables);

#endif
