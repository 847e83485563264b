/* The profile, as a report. */
#include <stdlib.h>

#include "chr/chr.h"
#include "debug/debugger.h"
#include "debug/goal_place.h"
#include "debug/report.h"

/* A search without an index is pointed out if it could account for a twentieth of the time. */
#define SCANS_MIN 8
#define SCANNED_CLAUSES_MIN 50
#define NANOSECONDS_PER_CLAUSE 10
#define NOTEWORTHY_SHARE 20

static const struct clause *rule_of(const struct engine *engine, struct subject subject)
{
    return clause_of_order(engine, chr_part(engine, CHR_RULES), (int64_t)subject.detail);
}

static void write_table_pattern(struct engine *engine, struct buffer *text, struct subject subject)
{
    static const char *const signs[] = {
        [ARGUMENT_OPEN] = "-", [ARGUMENT_GROUND] = "+", [ARGUMENT_PARTIAL] = "?"};
    term indicator = shown_indicator(engine, subject.predicate);
    if (has_functor(indicator, FUNCTOR(ATOM_COLON, 2)))
        buffer_add_format(engine, text, "%s:", atom_text(engine, argument_of(indicator, 0)).bytes);
    write_briefly(engine, text, functor_name(subject.predicate->functor));
    size_t arity = functor_arity(subject.predicate->functor);
    for (size_t i = 0; i < arity && i < ARGUMENT_STATES_MAX; i++)
        buffer_add_format(engine, text, "%c%s", i == 0 ? '(' : ',',
                          signs[(subject.detail >> (ARGUMENT_STATE_BITS * i)) & 3]);
    buffer_add_text(engine, text, text_of(arity > ARGUMENT_STATES_MAX ? ",...)" : arity > 0 ? ")" : ""));
}

/* A subject's name, as a string or an indicator. In a stack, a prefix marks tables and CHR rules. */
static term name_of_subject(struct engine *engine, struct subject subject, bool has_prefix)
{
    static const char *const prefixes[] = {
        [SUBJECT_PREDICATE] = "", [SUBJECT_TABLE] = "table ", [SUBJECT_RULE] = "CHR "};
    if (subject.kind == SUBJECT_PREDICATE && subject.predicate)
        return shown_indicator(engine, subject.predicate);
    struct buffer text = {0};
    buffer_add_text(engine, &text, text_of(has_prefix ? prefixes[subject.kind] : ""));
    if (subject.kind == SUBJECT_TABLE)
        write_table_pattern(engine, &text, subject);
    else if (subject.kind == SUBJECT_RULE && rule_of(engine, subject))
        write_rule_name(engine, &text, rule_of(engine, subject));
    else if (subject.kind == SUBJECT_RULE)
        buffer_add_text(engine, &text, text_of("(a former rule)"));
    else if (subject.detail != 0)
        buffer_add_format(engine, &text, "(library: %s)", atom_text(engine, subject.detail).bytes);
    else
        buffer_add_text(engine, &text, text_of("(the query)"));
    return report_string(engine, &text);
}

static const struct clause *first_clause(const struct engine *engine, struct subject subject)
{
    if (subject.kind == SUBJECT_RULE)
        return rule_of(engine, subject);
    const struct clause_set *set = subject.predicate ? subject.predicate->clauses : NULL;
    for (size_t i = 0; set && i < set->members.count; i++)
        if (!clause_is_erased(set->members.items[i]))
            return set->members.items[i];
    return NULL;
}

static void add_time(struct engine *engine, term_vector *members, const char *name, uint64_t nanoseconds)
{
    report_add_count(engine, members, name, nanoseconds / 1000);
}

static term tally_report(struct engine *engine, const struct tally *tally)
{
    term_vector members = {0};
    const struct clause *clause = first_clause(engine, tally->subject);
    report_add(engine, &members, "name", name_of_subject(engine, tally->subject, false));
    add_time(engine, &members, "self_us", tally->self);
    add_time(engine, &members, "total_us", tally->total);
    if (clause && clause->line > 0) {
        report_add(engine, &members, "source", make_string(engine, atom_text(engine, clause->source)));
        report_add_count(engine, &members, "line", clause->line);
    }
    return report_finish(engine, &members);
}

static int compare_times(const void *left_item, const void *right_item)
{
    const struct tally *left = left_item;
    const struct tally *right = right_item;
    if (left->self != right->self)
        return left->self < right->self ? -1 : 1;
    return (left->total > right->total) - (left->total < right->total);
}

/* The greatest time first. */
static term tallies_report(struct engine *engine, const struct profiler *profiler, enum subject_kind kind)
{
    VECTOR(struct tally) tallies = {0};
    vector_each (tally, &profiler->tallies)
        if (tally->subject.kind == kind && tally->total > 0)
            scratch_push(engine, &tallies, *tally);
    if (tallies.count > 1)
        qsort(tallies.items, tallies.count, sizeof *tallies.items, compare_times);
    term list = ATOM_NIL;
    vector_each (tally, &tallies)
        list = make_pair(engine, tally_report(engine, tally), list);
    return list;
}

static term stacks_report(struct engine *engine, const struct profiler *profiler)
{
    term *names = scratch_allocate(engine, (profiler->tallies.count + 1) * sizeof(term));
    for (size_t i = 0; i < profiler->tallies.count; i++)
        names[i] = name_of_subject(engine, profiler->tallies.items[i].subject, true);
    term list = ATOM_NIL;
    for (size_t number = profiler->nodes.count; number > 0; number--) {
        uint64_t nanoseconds = profiler->nodes.items[number - 1].nanoseconds;
        if (nanoseconds == 0)
            continue;
        term frames = ATOM_NIL;
        for (size_t node = number; node != 0; node = profiler->nodes.items[node - 1].parent)
            frames = make_pair(engine, names[profiler->nodes.items[node - 1].tally - 1], frames);
        term_vector members = {0};
        report_add(engine, &members, "frames", frames);
        add_time(engine, &members, "time_us", nanoseconds);
        list = make_pair(engine, report_finish(engine, &members), list);
    }
    return list;
}

static uint64_t time_in(const struct profiler *profiler, const struct predicate *predicate)
{
    vector_each (tally, &profiler->tallies)
        if (tally->subject.kind == SUBJECT_PREDICATE && tally->subject.predicate == predicate)
            return tally->self;
    return 0;
}

/*
 * Whether searches without an index took a noteworthy share of the time. A search by clause/2 or retract/1
 * is sampled as its caller's time, so its cost is estimated from the number of clauses. There is no estimate
 * if no argument was bound, since such a call may want only the first clause, as from a queue.
 */
static bool is_searched_slowly(const struct profiler *profiler, const struct predicate *predicate)
{
    const struct clause_set *set = predicate->clauses;
    if (!set || (predicate->flags & PREDICATE_LIBRARY) || set->scans < SCANS_MIN ||
        set->live < SCANNED_CLAUSES_MIN || profiler->samples == 0)
        return false;
    double noteworthy = (double)profiler->nanoseconds / NOTEWORTHY_SHARE;
    return (double)time_in(profiler, predicate) > noteworthy ||
           (set->scan_bound != 0 &&
            (double)set->scans * (double)set->live * NANOSECONDS_PER_CLAUSE > noteworthy);
}

static term unindexed_report(struct engine *engine, const struct predicate *predicate)
{
    const struct clause_set *set = predicate->clauses;
    term bound = ATOM_NIL;
    for (size_t i = INDEXED_ARGUMENTS_MAX; i-- > 0;)
        if ((set->scan_bound >> i) & 1)
            bound = make_pair(engine, make_small((int64_t)i + 1), bound);
    term_vector members = {0};
    report_add(engine, &members, "predicate", shown_indicator(engine, predicate));
    report_add_count(engine, &members, "clauses", set->live);
    report_add_count(engine, &members, "calls", set->scans);
    report_add(engine, &members, "bound", bound);
    return report_finish(engine, &members);
}

term profiler_report(struct engine *engine)
{
    const struct profiler *profiler = &debugger_of(engine)->profiler;
    profiler_sample(engine, false);
    profiler_digest(engine);
    term unindexed = ATOM_NIL;
    vector_each (predicate, &engine->database->predicates)
        if (is_searched_slowly(profiler, *predicate))
            unindexed = make_pair(engine, unindexed_report(engine, *predicate), unindexed);
    term_vector members = {0};
    report_add_count(engine, &members, "samples", profiler->samples);
    add_time(engine, &members, "time_us", profiler->nanoseconds);
    report_add(engine, &members, "predicates", tallies_report(engine, profiler, SUBJECT_PREDICATE));
    report_add(engine, &members, "tables", tallies_report(engine, profiler, SUBJECT_TABLE));
    report_add(engine, &members, "rules", tallies_report(engine, profiler, SUBJECT_RULE));
    report_add(engine, &members, "stacks", stacks_report(engine, profiler));
    report_add(engine, &members, "unindexed", unindexed);
    return report_finish(engine, &members);
}
