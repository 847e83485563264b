/* Counts, sizes and times as people read them, and tables of them. */
#ifndef SLG_COMMAND_FIGURES_H
#define SLG_COMMAND_FIGURES_H

#include <stdio.h>

#include "wire/bytes.h"

struct figure {
    char text[48];
};

/* "1 answer", "10252 tables". */
struct figure figure_count(double count, const char *noun);
struct figure figure_bytes(double bytes);
struct figure figure_duration(double milliseconds);

enum cell_kind {
    CELL_TEXT,
    CELL_COUNT,
    CELL_BYTES,
    CELL_MILLISECONDS
};

struct report_column {
    const char *heading;
    const char *member;
    enum cell_kind kind;
};

/*
 * Prints a JSON array of objects, one a line. `columns` ends with a zeroed entry. A column that no row has
 * is left out.
 */
void print_report(FILE *stream, struct span rows, const struct report_column *columns);

#endif
