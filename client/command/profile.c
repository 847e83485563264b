#include "command/profile.h"

#include <errno.h>
#include <stdlib.h>

#include "command/diagnostics.h"
#include "command/figures.h"
#include "command/remote.h"

#define ROWS_SHOWN 15
#define SAMPLES_TRUSTED 20

static double number_in(struct span object, const char *member)
{
    return json_number(scan_member(object, member));
}

static void show_member(struct span object, const char *member)
{
    char *text = json_text(scan_member(object, member));
    show_text(text);
    free(text);
}

static void show_row(struct span row, double whole)
{
    fprintf(stderr, "%5.1f%% %8s %5.1f%%  ", 100 * number_in(row, "self_us") / whole,
            figure_duration(number_in(row, "self_us") / 1000).text, 100 * number_in(row, "total_us") / whole);
    show_member(row, "name");
    if (number_in(row, "line") > 0) {
        fputs(" at ", stderr);
        show_member(row, "source");
        fprintf(stderr, ":%.0f", number_in(row, "line"));
    }
    fputc('\n', stderr);
}

static void show_rows(struct span profile, const char *member, const char *heading)
{
    size_t count = 0;
    json_each (row, scan_member(profile, member)) {
        if (count == 0)
            fprintf(stderr, "\n%6s %8s %6s  %s\n", "self", "", "total", heading);
        if (count++ < ROWS_SHOWN)
            show_row(row, number_in(profile, "time_us"));
    }
    if (count > ROWS_SHOWN)
        fprintf(stderr, "%24sand %zu more\n", "", count - ROWS_SHOWN);
}

static void show_unindexed(struct span search)
{
    begin_hint();
    show_member(search, "predicate");
    fprintf(stderr, " was searched without an index: %.0f calls, with %.0f clauses to try. ",
            number_in(search, "calls"), number_in(search, "clauses"));
    size_t count = 0;
    json_each (position, scan_member(search, "bound"))
        fprintf(stderr, "%s argument %.0f", count++ == 0 ? "The calls bind" : " and", json_number(position));
    fputs(count > 0 ? ", which does not tell the clauses apart; put what does in an argument of its own.\n"
                    : "The calls bind no argument; bind one before the call, and not by a test after it.\n",
          stderr);
}

void show_profile(struct span profile)
{
    double samples = number_in(profile, "samples");
    flush_output();
    fprintf(stderr, "%% profile: %s of processor time in %s%s\n",
            figure_duration(number_in(profile, "time_us") / 1000).text, figure_count(samples, "sample").text,
            samples < SAMPLES_TRUSTED ? ", which is too few to rely on" : "");
    show_rows(profile, "predicates", "predicate");
    show_rows(profile, "tables", "table");
    show_rows(profile, "rules", "CHR rule");
    json_each (search, scan_member(profile, "unindexed")) {
        fputc('\n', stderr);
        show_unindexed(search);
    }
}

static void write_stack(FILE *file, struct span stack)
{
    const char *separator = "";
    json_each (frame, scan_member(stack, "frames")) {
        char *name = json_text(frame);
        /* The folded format has no quoting, so semicolons and control characters are replaced. */
        for (char *at = name; *at; at++)
            if (*at == ';' || (unsigned char)*at < ' ')
                *at = '_';
        fprintf(file, "%s%s", separator, name);
        separator = ";";
        free(name);
    }
    fprintf(file, " %.0f\n", number_in(stack, "time_us"));
}

bool write_folded_stacks(struct span profile, const char *path)
{
    FILE *file = fopen(path, "w");
    if (file)
        json_each (stack, scan_member(profile, "stacks"))
            write_stack(file, stack);
    return (file && fclose(file) == 0) || report_error("cannot write %s: %s", path, strerror(errno));
}
