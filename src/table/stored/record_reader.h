/* Takes the row of a record apart (see record.h). It trusts no cell. */
#ifndef SLGD_TABLE_STORED_RECORD_READER_H
#define SLGD_TABLE_STORED_RECORD_READER_H

#include "table/call.h"
#include "table/stored/record.h"

enum item_kind {
    ITEM_UNUSABLE, /* it is damaged, or names what the program does not have */
    ITEM_MEMBER,
    ITEM_TABLE,
    ITEM_FACTS,
    ITEM_LEADER,
    ITEM_SUMMARY,
};

struct item {
    enum item_kind kind;
    const term *arguments;
    struct predicate *predicate;
    const term *cells, *next;
};

/* The item that begins at `first`, before `end`. */
struct item item_at(struct engine *engine, const term *first, const term *end);
/* The call of facts that an ITEM_FACTS describes. */
struct input item_pattern(struct engine *engine, struct item item);
/* The table in memory that any other item names, or NULL. Leaves the call's key in tabling->cells. */
struct table *item_find_table(struct engine *engine, struct item item, struct call *call);

/*
 * Gives true to end the search. The row is valid until the receiver returns or reads from the shelf. The
 * receiver may raise.
 */
typedef bool record_receiver(void *context, const term *row, size_t size);

/* Gives the records under a table's call, the newest first as far as may be. */
void records_find(struct stored *stored, struct table *table, record_receiver *receive, void *context);

#endif
