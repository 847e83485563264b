/*
 * A CSV or TSV file as facts. Opening reads it through once, to check every row and to settle what the user
 * left unsaid: the separator, whether there is a header, and the decimal mark. What stays in doubt is
 * reported, with the option that settles it.
 */
#ifndef SLG_INPUT_DATA_FILE_H
#define SLG_INPUT_DATA_FILE_H

#include "input/rows.h"
#include "wire/bytes.h"

enum header {
    HEADER_UNKNOWN,
    HEADER_PRESENT,
    HEADER_ABSENT
};

/* Zero means "not said". */
struct data_format {
    enum header header;
    char separator;
    char decimal_mark;
    bool all_atoms;
    size_t skipped_lines;
};

struct data_file {
    const char *path;
    struct data_format format;
    size_t arity; /* 0 if the file is empty */
    char *text;
    struct row_reader rows;
};

/* Returns false after reporting why. Close the file in either case. */
bool data_file_open(struct data_file *file, const char *path, struct data_format format,
                    const char *encoding);
/* Steps to the next row of data. */
bool data_file_next(struct data_file *file);
/* Writes that row's fields as JSON terms, with commas between them. */
void data_file_write_row(const struct data_file *file, struct bytes *json);
void data_file_close(struct data_file *file);

#endif
