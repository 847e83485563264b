#include "debug/runaway.h"

#include "debug/debugger.h"
#include "debug/report.h"
#include "table/evaluation.h"

#define LATEST_SHOWN 3

/* What one predicate's tables were doing. */
struct activity {
    const struct tabled_predicate *tabled;
    struct table_summary summary;
    const struct table *fullest; /* of those that are unfinished; may be NULL */
    size_t used;                 /* how many are unfinished, or have been read for this request */
};

static struct activity activity_of(struct engine *engine, const struct tabled_predicate *tabled)
{
    struct activity activity = {tabled, tabled_summarise(engine, tabled)};
    vector_each (item, &tabled->set.tables) {
        const struct table *table = *item;
        bool is_complete = table->flags & TABLE_COMPLETE;
        activity.used += !is_complete || table->last_use > debugger_of(engine)->request_began;
        if (!is_complete && (!activity.fullest || table->count > activity.fullest->count))
            activity.fullest = table;
    }
    return activity;
}

static bool grows_by_answers(const struct activity *activity)
{
    return activity->fullest && activity->fullest->count > 0 && activity->fullest->count >= activity->used;
}

/* The last few answers or calls of a predicate, as strings, oldest first. */
static term latest_of(struct engine *engine, const struct activity *activity)
{
    const struct table_set *set = &activity->tabled->set;
    const struct table *table = grows_by_answers(activity) ? activity->fullest : NULL;
    term latest = ATOM_NIL;
    for (size_t i = table ? table->count : set->tables.count, shown = 0; i-- > 0 && shown < LATEST_SHOWN;) {
        if (table && row_state(table, i) == ANSWER_REMOVED)
            continue;
        struct buffer text = {0};
        if (table)
            write_row_briefly(engine, &text, table, i);
        else
            write_call_briefly(engine, &text, set->tables.items[i], NULL);
        latest = make_pair(engine, report_string(engine, &text), latest);
        shown++;
    }
    return latest;
}

/* Tables that the request has not used count only if it is memory that has run out. */
static size_t find_largest(struct engine *engine, struct activity *largest)
{
    size_t count = 0;
    vector_each (tabled, &engine->tabling->predicates) {
        struct activity activity = activity_of(engine, *tabled);
        size_t place = count;
        if ((machine_of(engine)->lacks_memory ? activity.summary.tables : activity.used) == 0 ||
            (place == STOPPED_TABLES_MAX && largest[--place].summary.bytes >= activity.summary.bytes))
            continue;
        count = place + 1;
        for (; place > 0 && largest[place - 1].summary.bytes < activity.summary.bytes; place--)
            largest[place] = largest[place - 1];
        largest[place] = activity;
    }
    return count;
}

static term add_advice(struct engine *engine, term sentence, term advice)
{
    return sentence == NO_TERM ? advice : make_pair(engine, sentence, advice);
}

void runaway_note(struct engine *engine, const backtrace *frames)
{
    struct debugger *debugger = debugger_of(engine);
    struct activity largest[STOPPED_TABLES_MAX];
    size_t count = find_largest(engine, largest);
    term advice = add_advice(engine, advice_on_recursion(engine, frames), ATOM_NIL);
    term latest = ATOM_NIL;
    for (size_t i = count; i-- > 0;) {
        const struct activity *activity = &largest[i];
        debugger->stop.summaries[i] = activity->summary;
        latest = make_pair(engine, latest_of(engine, activity), latest);
        if (!activity->fullest || (activity->tabled->predicate->flags & PREDICATE_LIBRARY))
            continue;
        advice = add_advice(engine,
                            grows_by_answers(activity) ? advice_on_answers(engine, activity->fullest)
                                                       : advice_on_calls(engine, activity->tabled),
                            advice);
    }
    debugger->stop.count = count;
    debugger->stop_texts = record_create(engine, make_pair(engine, advice, latest), COPY_PLAIN);
}

struct stop_report debug_stop_report(struct engine *engine)
{
    const struct debugger *debugger = debugger_of(engine);
    if (!debugger->stop_texts)
        return (struct stop_report){.advice = ATOM_NIL};
    struct stop_report report = debugger->stop;
    term texts = record_instantiate(engine, debugger->stop_texts);
    report.advice = argument_of(texts, 0);
    for (size_t i = 0; i < report.count; i++) {
        texts = argument_of(texts, 1);
        report.latest[i] = argument_of(texts, 0);
    }
    return report;
}
