/* Prints a query's answers on standard output: as a toplevel does, as JSON, or as CSV. */
#ifndef SLG_COMMAND_PRINTER_H
#define SLG_COMMAND_PRINTER_H

#include <stdio.h>

#include "command/options.h"

enum answer_format {
    FORMAT_TOPLEVEL,
    FORMAT_JSON,
    FORMAT_CSV,
    FORMAT_DOT /* only proofs are printed */
};

/* Set the first two, and zero the rest. */
struct printer {
    enum answer_format format;
    bool is_bare; /* CSV is not guarded against spreadsheets */
    size_t answers;
    bool answer_is_open; /* it still lacks its ";" or "." */
    bool output_is_open; /* the program's output stopped within a line */
    struct bytes text;
    struct {
        struct bytes header, held_rows;
        bool has_begun, has_conditions, has_warned;
    } csv;
};

enum answer_format format_of(const struct options *options);
/* Where the program's own output goes: it must not get into JSON or CSV. */
FILE *output_stream(enum answer_format format);

/* These three take the JSON of a page's `warnings`, of its `output`, and of one of its answers. */
void print_warnings(struct printer *printer, struct span warnings);
void print_output(struct printer *printer, struct span output);
void print_answer(struct printer *printer, struct span answer);
/* Ends the line that is open, on the understanding that the search goes on. */
void printer_end_line(struct printer *printer);
/* Frees the printer. `is_exhausted` says that the search ended by finding nothing more. */
void printer_finish(struct printer *printer, bool is_exhausted);

#endif
