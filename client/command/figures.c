#include "command/figures.h"

#include <stdlib.h>

#include "command/remote.h"

struct figure figure_count(double count, const char *noun)
{
    struct figure figure;
    snprintf(figure.text, sizeof figure.text, "%.0f %s%s", count, noun, count == 1 ? "" : "s");
    return figure;
}

static struct figure in_unit(double amount, const char *unit)
{
    struct figure figure;
    snprintf(figure.text, sizeof figure.text, "%.*f %s", amount < 10 && amount != (int)amount, amount, unit);
    return figure;
}

struct figure figure_bytes(double bytes)
{
    static const char *const units[] = {"B", "KB", "MB", "GB"};
    size_t unit = 0;
    for (; bytes >= 1024 && unit + 1 < COUNT_OF(units); unit++)
        bytes /= 1024;
    return in_unit(bytes, units[unit]);
}

struct figure figure_duration(double milliseconds)
{
    double minutes = milliseconds / 60000;
    if (minutes < 2)
        return milliseconds < 1000 ? in_unit(milliseconds, "ms") : in_unit(milliseconds / 1000, "s");
    return minutes < 120 ? in_unit(minutes, "min") : in_unit(minutes / 60, "h");
}

static char *cell_text(struct span row, const struct report_column *column)
{
    struct span value = scan_member(row, column->member);
    if (scan_kind_of(value) == SCAN_BOOLEAN)
        return format_text("%s", scan_is_true(value) ? "yes" : "no");
    if (scan_kind_of(value) != SCAN_NUMBER)
        return json_text(value);
    double number = json_number(value);
    if (column->kind == CELL_BYTES || column->kind == CELL_MILLISECONDS)
        return format_text("%s", (column->kind == CELL_BYTES ? figure_bytes : figure_duration)(number).text);
    return format_text("%.0f", number);
}

static int text_width(const char *text)
{
    int width = 0;
    for (; *text; text++)
        width += (*text & 0xC0) != 0x80;
    return width;
}

static int column_width(struct span rows, const struct report_column *column)
{
    int widest = 0;
    json_each (row, rows) {
        char *text = cell_text(row, column);
        if (text_width(text) > widest)
            widest = text_width(text);
        free(text);
    }
    return widest == 0 || widest > text_width(column->heading) ? widest : text_width(column->heading);
}

/* Prints a row, or the headings if it is absent. Padding waits for more text, so no line ends in spaces. */
static void print_line(FILE *stream, struct span row, const struct report_column *columns, const int *widths)
{
    for (int i = 0, owed = 0; columns[i].heading; i++) {
        if (widths[i] == 0)
            continue;
        char *text = row.start ? cell_text(row, &columns[i]) : format_text("%s", columns[i].heading);
        int padding = widths[i] - text_width(text);
        int before = columns[i].kind == CELL_TEXT ? 0 : padding;
        if (*text)
            fprintf(stream, "%*s%s", owed + before, "", text);
        owed = (*text ? padding - before : owed + padding) + 2;
        free(text);
    }
    fputc('\n', stream);
}

void print_report(FILE *stream, struct span rows, const struct report_column *columns)
{
    int *widths = NULL;
    size_t count = 0;
    bool has_rows = false;
    while (columns[count].heading) {
        int width = column_width(rows, &columns[count]);
        array_push(widths, count, {width});
        has_rows |= width > 0;
    }
    if (has_rows) {
        print_line(stream, (struct span){0}, columns, widths);
        json_each (row, rows)
            print_line(stream, row, columns, widths);
    }
    free(widths);
}
