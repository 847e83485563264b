#include "command/printer.h"

#include "command/remote.h"

/* CSV has a column for conditions only if some answer needs it, so this much is held back to find out. */
#define HELD_BYTES (1 << 20)

enum answer_format format_of(const struct options *options)
{
    if (options->json)
        return FORMAT_JSON;
    if (options->dot)
        return FORMAT_DOT;
    return options->csv ? FORMAT_CSV : FORMAT_TOPLEVEL;
}

FILE *output_stream(enum answer_format format)
{
    return format == FORMAT_TOPLEVEL ? stdout : stderr;
}

static struct span unquoted(struct printer *printer, struct span string)
{
    printer->text.length = 0;
    json_add_text(&printer->text, string);
    return bytes_span(&printer->text);
}

static void put(struct span text, FILE *stream)
{
    fwrite_unlocked(text.start, 1, text.length, stream);
}

void printer_end_line(struct printer *printer)
{
    if (printer->answer_is_open)
        put(span_of(" ;\n"), stdout);
    if (printer->output_is_open)
        put(span_of("\n"), output_stream(printer->format));
    printer->answer_is_open = printer->output_is_open = false;
}

void print_warnings(struct printer *printer, struct span warnings)
{
    json_each (warning, warnings) {
        printer_end_line(printer);
        report_warning("%s", unquoted(printer, warning).start);
    }
}

void print_output(struct printer *printer, struct span output)
{
    struct span text = unquoted(printer, output);
    if (text.length == 0)
        return;
    if (printer->answer_is_open)
        printer_end_line(printer);
    put(text, output_stream(printer->format));
    printer->output_is_open = text.start[text.length - 1] != '\n';
}

static size_t skip_digits(struct span text, size_t from)
{
    while (from < text.length && text.start[from] >= '0' && text.start[from] <= '9')
        from++;
    return from;
}

/* As the daemon writes one: -3, -1r3, -2.5e-7, -1.0Inf. */
static bool is_negative_number(struct span text)
{
    size_t end = skip_digits(text, 1);
    if (text.start[0] != '-' || end == 1)
        return false;
    bool is_float = end < text.length && text.start[end] == '.';
    if (is_float || (end < text.length && text.start[end] == 'r'))
        end = skip_digits(text, end + 1);
    if (is_float && end + 1 < text.length && text.start[end] == 'e')
        end = skip_digits(text, end + 1 + (text.start[end + 1] == '-' || text.start[end + 1] == '+'));
    return end == text.length || (is_float && end + strlen("Inf") == text.length &&
                                  memcmp(text.start + end, "Inf", strlen("Inf")) == 0);
}

/* Whether a spreadsheet would run this text as a formula, unless an apostrophe is put first. */
static bool starts_formula(struct span text)
{
    return text.length > 0 && text.start[0] != '\0' && strchr("=+-@\t\r", text.start[0]);
}

/* An empty field is quoted, or a row of one would be a blank line. */
static void add_field(const struct printer *printer, struct bytes *row, struct span text, bool may_be_number)
{
    bool is_guarded =
        !printer->is_bare && starts_formula(text) && !(may_be_number && is_negative_number(text));
    bool is_plain =
        text.length > 0 && text.start[0] != ' ' && text.start[text.length - 1] != ' ' && !is_guarded;
    for (size_t i = 0; i < text.length && is_plain; i++)
        is_plain = text.start[i] != ',' && text.start[i] != '"' && (unsigned char)text.start[i] >= ' ';
    if (is_plain) {
        bytes_add(row, text);
        return;
    }
    bytes_add(row, span_of(is_guarded ? "\"'" : "\""));
    for (const char *c = text.start; c < text.start + text.length; c++)
        bytes_add(row, *c == '"' ? span_of("\"\"") : (struct span){c, 1});
    bytes_add(row, span_of("\""));
}

static bool is_among(struct span name, struct span names)
{
    json_each (other, names)
        if (other.length == name.length && memcmp(other.start, name.start, name.length) == 0)
            return true;
    return false;
}

/* The bindings' names or values, with commas between. */
static void add_fields(struct printer *printer, struct bytes *row, struct span answer, bool names)
{
    struct span name;
    struct span value;
    struct span signed_texts = scan_member(answer, "signed_texts");
    const char *cursor = scan_member(answer, "bindings").start;
    for (size_t count = 0; cursor && scan_next_member(&cursor, &name, &value); count++) {
        bytes_add(row, span_of(count ? "," : ""));
        add_field(printer, row, unquoted(printer, names ? name : value), !is_among(name, signed_texts));
    }
}

/* What an answer holds subject to: its constraints, and `undefined` if it is not known to be true. */
static struct span condition_of(struct printer *printer, struct span answer)
{
    struct bytes *text = &printer->text;
    text->length = 0;
    json_each (constraint, scan_member(answer, "constraints")) {
        bytes_add(text, span_of(text->length ? ", " : ""));
        json_add_text(text, constraint);
    }
    if (scan_equals(scan_member(answer, "truth"), "undefined"))
        bytes_add(text, span_of(text->length ? ", undefined" : "undefined"));
    if (text->length == 0 && printer->csv.header.length == 0)
        bytes_add(text, span_of("true"));
    return bytes_span(text);
}

static struct span next_held(const char **cursor)
{
    size_t length;
    memcpy(&length, *cursor, sizeof length);
    *cursor += sizeof length + length;
    return (struct span){*cursor - length, length};
}

static void put_row(const struct printer *printer, struct span fields, struct span condition)
{
    put(fields, stdout);
    if (fields.length > 0 && (printer->csv.has_conditions || condition.length > 0))
        put(span_of(","), stdout);
    put(condition, stdout);
    put(span_of("\n"), stdout);
}

static void release_rows(struct printer *printer)
{
    struct bytes *held = &printer->csv.held_rows;
    const char *cursor = checked_text(held);
    if (!printer->csv.has_begun && held->length > 0)
        put_row(printer, bytes_span(&printer->csv.header),
                span_of(printer->csv.has_conditions ? "condition" : ""));
    printer->csv.has_begun = true;
    while (cursor < held->start + held->length) {
        struct span fields = next_held(&cursor);
        put_row(printer, fields, next_held(&cursor));
    }
    held->length = 0;
}

/* A held row is two pieces, its fields and its condition, each after its length. */
static void hold(struct printer *printer, struct bytes *piece)
{
    checked_text(piece);
    bytes_add(&printer->csv.held_rows, (struct span){(const char *)&piece->length, sizeof piece->length});
    bytes_add(&printer->csv.held_rows, bytes_span(piece));
    piece->length = 0;
}

static void note_condition(struct printer *printer)
{
    if (!printer->csv.has_begun) {
        printer->csv.has_conditions = true;
    } else if (!printer->csv.has_conditions && !printer->csv.has_warned) {
        report_warning("answer %zu is the first with a condition, which is in a field that the header lacks",
                       printer->answers);
        printer->csv.has_warned = true;
    }
}

static void print_row(struct printer *printer, struct span answer)
{
    if (printer->answers == 1)
        add_fields(printer, &printer->csv.header, answer, true);
    struct bytes piece = {0};
    add_fields(printer, &piece, answer, false);
    hold(printer, &piece);
    struct span condition = condition_of(printer, answer);
    if (condition.length > 0) {
        add_field(printer, &piece, condition, false);
        note_condition(printer);
    }
    hold(printer, &piece);
    bytes_free(&piece);
    if (printer->csv.has_begun || printer->csv.has_conditions || printer->csv.held_rows.length > HELD_BYTES)
        release_rows(printer);
}

void print_answer(struct printer *printer, struct span answer)
{
    printer->answers++;
    switch (printer->format) {
    case FORMAT_TOPLEVEL:
        printer_end_line(printer);
        put(unquoted(printer, scan_member(answer, "text")), stdout);
        printer->answer_is_open = true;
        break;
    case FORMAT_JSON:
        put(answer, stdout);
        put(span_of("\n"), stdout);
        break;
    case FORMAT_CSV:
        print_row(printer, answer);
        break;
    case FORMAT_DOT:
        break;
    }
}

void printer_finish(struct printer *printer, bool is_exhausted)
{
    if (printer->answer_is_open) {
        puts(".");
    } else {
        printer_end_line(printer);
        if (printer->format == FORMAT_TOPLEVEL && is_exhausted) {
            set_colour(stdout, COLOUR_RED);
            fputs("false.", stdout);
            set_colour(stdout, COLOUR_PLAIN);
            putchar('\n');
        }
    }
    release_rows(printer);
    bytes_free(&printer->text);
    bytes_free(&printer->csv.header);
    bytes_free(&printer->csv.held_rows);
    flush_output();
}
