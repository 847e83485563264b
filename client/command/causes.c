#include "command/causes.h"

#include <stdlib.h>

#include "command/diagnostics.h"
#include "command/figures.h"
#include "command/remote.h"

#define FRAMES_SHOWN 12
#define FRAMES_SHOWN_AFTER_STOP 4 /* where a query happened to be matters less than what grew */

static size_t count_in(struct span object, const char *member)
{
    return (size_t)json_number(scan_member(object, member));
}

static void print_string(const char *before, struct span string)
{
    if (!string.start)
        return;
    char *text = json_text(string);
    fputs(before, stderr);
    show_text(text);
    free(text);
}

static void show_source_of(struct span frame)
{
    char *text = json_text(scan_member(frame, "text"));
    if (*text)
        show_line(text, count_in(frame, "line"), count_in(frame, "column"));
    free(text);
}

static void show_frame(struct span frame, bool is_innermost)
{
    fputs(is_innermost ? "  in " : "  called from ", stderr);
    struct span rule = scan_member(frame, "rule");
    print_string("the CHR rule ", rule);
    print_string(rule.start ? " of " : "", scan_member(frame, "predicate"));
    print_string(" at ", scan_member(frame, "source"));
    if (count_in(frame, "line") > 0)
        fprintf(stderr, ":%zu", count_in(frame, "line"));
    if (count_in(frame, "times") > 0)
        fprintf(stderr, ", %zu times", count_in(frame, "times"));
    print_string(", for the table ", scan_member(frame, "table"));
    fputc('\n', stderr);
}

static void show_frames(struct span frames, size_t shown_max)
{
    size_t count = 0;
    json_each (frame, frames) {
        if (count < shown_max)
            show_frame(frame, count == 0);
        if (count++ == 0)
            show_source_of(frame);
    }
    if (count > shown_max)
        fputs("  called from ...\n", stderr);
}

static void show_table(struct span table)
{
    print_string("  ", scan_member(table, "predicate"));
    fprintf(stderr, " has %s in %s (%s); the latest:\n",
            figure_count(json_number(scan_member(table, "answers")), "answer").text,
            figure_count(json_number(scan_member(table, "tables")), "table").text,
            figure_bytes(json_number(scan_member(table, "bytes"))).text);
    json_each (entry, scan_member(table, "latest")) {
        print_string("      ", entry);
        fputc('\n', stderr);
    }
}

void show_causes(struct span data)
{
    struct span tables = scan_member(data, "tables");
    json_each (table, tables)
        show_table(table);
    show_frames(scan_member(data, "backtrace"), tables.start ? FRAMES_SHOWN_AFTER_STOP : FRAMES_SHOWN);
    json_each (sentence, scan_member(data, "advice")) {
        begin_hint();
        print_string("", sentence);
        fputc('\n', stderr);
    }
}
