#include "command/work_done.h"

#include "command/figures.h"
#include "command/remote.h"

struct work_done work_done_of(struct span stats)
{
    return (struct work_done){
        .milliseconds = json_number(scan_member(stats, "time_ms")),
        .computed = json_number(scan_member(stats, "tables_computed")),
        .reused = json_number(scan_member(stats, "tables_reused")),
        .resumed = json_number(scan_member(stats, "tables_resumed")),
        .stored = json_number(scan_member(stats, "tables_stored")),
        .checkpoints = json_number(scan_member(stats, "checkpoints_saved")),
        .checked = json_number(scan_member(stats, "tables_checked")),
        .kept = json_number(scan_member(stats, "tables_kept")),
        .recomputed = json_number(scan_member(stats, "tables_recomputed")),
    };
}

void print_work_done(const struct work_done *work)
{
    fprintf(stderr, "%s computed, %.0f reused", figure_count(work->computed, "table").text, work->reused);
    if (work->resumed > 0)
        fprintf(stderr, ", %.0f resumed from a checkpoint", work->resumed);
    if (work->checked + work->recomputed > 0)
        fprintf(stderr, "; after changes, %.0f checked, %.0f kept, %.0f computed again", work->checked,
                work->kept, work->recomputed);
}

void print_work_saved(const struct work_done *work)
{
    if (work->resumed > 0)
        fprintf(stderr, "%% resumed %s from a checkpoint\n", figure_count(work->resumed, "table").text);
    if (work->stored + work->checkpoints == 0)
        return;
    fprintf(stderr, "%% saved %s%s%s; ask again to go on from there\n",
            work->stored > 0 ? figure_count(work->stored, "complete table").text : "",
            work->stored > 0 && work->checkpoints > 0 ? " and " : "",
            work->checkpoints > 0 ? "a checkpoint of the unfinished work" : "");
}
