/* Making reports (see debug.h), and the brief texts of goals that go into them. */
#ifndef SLGD_DEBUG_REPORT_H
#define SLGD_DEBUG_REPORT_H

#include "table/table.h"
#include "term/heap.h"

/* To make a report with members, add them to a zeroed vector. report_finish frees the vector. */
void report_add(struct engine *engine, term_vector *members, const char *name, term value);
void report_add_count(struct engine *engine, term_vector *members, const char *name, size_t count);
term report_finish(struct engine *engine, term_vector *members);
/* The buffer's text as a string. Frees the buffer. */
term report_string(struct engine *engine, struct buffer *text);

/* With its module in front, if a query would need that to reach it. */
term shown_indicator(struct engine *engine, const struct predicate *predicate);
term shown_goal(struct engine *engine, const struct predicate *predicate, const term *arguments);

/* Writes the first few dozen parts of any term, in bounded time. It may be cyclic, or an interned pattern. */
void write_briefly(struct engine *engine, struct buffer *text, term value);
/* The same for a table's call, with these terms for its columns unless they are NULL. */
void write_call_briefly(struct engine *engine, struct buffer *text, const struct table *table,
                        const term *columns);
void write_row_briefly(struct engine *engine, struct buffer *text, const struct table *table, size_t row);

#endif
