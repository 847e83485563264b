/*
 * Advice on the common reasons why a query does not end. A query may also just be large, so a value counts
 * as running away only if it has kept growing from the first entries to the last, and is made by the
 * program: a term that it builds, or a number that it computes.
 */
#include <math.h>

#include "compile/goal_map.h"
#include "debug/report.h"
#include "debug/runaway.h"
#include "table/evaluation.h"
#include "term/number.h"
#include "term/walk.h"

#define ENTRIES_MIN 24 /* of a table or a set of tables, for a trend to show */
#define SAMPLE_SIZE 8
#define PARTS_COUNTED_MAX 20000
#define RECURSION_DEPTH_MIN 50

enum trend {
    TREND_NONE,
    TREND_RISING,
    TREND_FALLING,
    TREND_LARGER, /* of terms that are not numbers */
};

/* One argument of a predicate's calls, or one cell of a table's rows. */
struct series {
    const struct table_set *calls;
    const struct table *answers;
    size_t cell;
};

static term entry_of(struct series series, size_t index)
{
    return series.calls ? series.calls->tables.items[index]->key[series.cell]
                        : table_cell(series.answers, index, series.cell);
}

static double count_parts(struct engine *engine, term value)
{
    size_t base = engine->work.count;
    size_t count = 0;
    vector_push(engine, &engine->work, value);
    for (; engine->work.count > base && count < PARTS_COUNTED_MAX; count++) {
        term part = vector_pop(&engine->work);
        if (is_compound(part))
            work_push_cells(engine, arguments_of(part), arity_of(part));
    }
    engine->work.count = base;
    return (double)count;
}

static bool is_tame_number(term value)
{
    return is_small(value) || is_float(value) || (is_number(value) && box_size(value) < 8);
}

struct sample {
    double least, greatest;
    bool has_terms;
};

static struct sample sample_of(struct engine *engine, struct series series, size_t first)
{
    struct sample sample = {INFINITY, -INFINITY};
    for (size_t i = first; i < first + SAMPLE_SIZE; i++) {
        term entry = entry_of(series, i);
        double measure = is_tame_number(entry) ? number_to_double(entry)
                         : is_number(entry)    ? 1e200 * (double)box_size(entry)
                                               : count_parts(engine, entry);
        sample = (struct sample){fmin(sample.least, measure), fmax(sample.greatest, measure),
                                 sample.has_terms || !is_number(entry)};
    }
    return sample;
}

static enum trend trend_of(struct engine *engine, struct series series)
{
    size_t count = series.calls ? series.calls->tables.count : series.answers->count;
    if (count < ENTRIES_MIN)
        return TREND_NONE;
    struct sample early = sample_of(engine, series, 0);
    struct sample middle = sample_of(engine, series, count / 16 > SAMPLE_SIZE ? count / 16 : SAMPLE_SIZE);
    struct sample late = sample_of(engine, series, count - SAMPLE_SIZE);
    if (late.has_terms)
        return late.greatest > early.greatest &&
                       (late.greatest > middle.greatest || late.greatest >= PARTS_COUNTED_MAX)
                   ? TREND_LARGER
                   : TREND_NONE;
    if (early.greatest < middle.greatest && middle.greatest < late.greatest)
        return TREND_RISING;
    return early.least > middle.least && middle.least > late.least ? TREND_FALLING : TREND_NONE;
}

static bool computes(const struct engine *engine, term goal, term variable)
{
    bool is_arithmetic = name_of(goal) == ATOM_IS || is_atom_named(engine, name_of(goal), "succ") ||
                         is_atom_named(engine, name_of(goal), "plus") ||
                         is_atom_named(engine, name_of(goal), "#=");
    for (size_t i = 0; is_arithmetic && i < arity_of(goal); i++)
        if (argument_of(goal, i) == variable)
            return true;
    return false;
}

/* Whether some rule computes this argument of its head or, with `in_calls`, of a recursive call. */
static bool is_computed(struct engine *engine, const struct predicate *predicate, size_t argument,
                        bool in_calls)
{
    for (size_t i = 0; predicate->clauses && i < predicate->clauses->members.count; i++) {
        const struct clause *clause = predicate->clauses->members.items[i];
        if (!clause->is_rule || clause_is_erased(clause))
            continue;
        goal_cells goals = rule_goals(engine, clause);
        term variable = in_calls ? NO_TERM : argument_of(clause_head(clause), argument);
        vector_each (goal, &goals)
            if (in_calls && functor_of(deref(**goal)) == predicate->functor)
                variable = argument_of(deref(**goal), argument);
        vector_each (goal, &goals)
            if (variable != NO_TERM && is_variable(variable) && computes(engine, deref(**goal), variable))
                return true;
    }
    return false;
}

static struct buffer begin_sentence(struct engine *engine, const char *opening,
                                    const struct predicate *predicate)
{
    struct buffer text = {0};
    buffer_add_text(engine, &text, text_of(opening));
    write_briefly(engine, &text, shown_indicator(engine, predicate));
    return text;
}

static void add_table_directive(struct engine *engine, struct buffer *text, term specification,
                                const char *options)
{
    buffer_add_text(engine, text, text_of("`:- table "));
    write_briefly(engine, text, specification);
    buffer_add_format(engine, text, "%s.`", options);
}

term advice_on_calls(struct engine *engine, const struct tabled_predicate *tabled)
{
    for (size_t i = 0; i < tabled->arity; i++) {
        enum trend trend = trend_of(engine, (struct series){&tabled->set, .cell = i});
        if (trend == TREND_NONE ||
            (trend != TREND_LARGER && !is_computed(engine, tabled->predicate, i, true)))
            continue;
        struct buffer text = begin_sentence(engine, "each call of ", tabled->predicate);
        if (trend == TREND_LARGER) {
            buffer_add_format(
                engine, &text,
                " makes one with a larger argument %zu; to cut the calls off at a depth, declare ", i + 1);
            add_table_directive(engine, &text, make_indicator(engine, tabled->predicate->functor),
                                " as subgoal_abstract(3)");
        } else {
            buffer_add_format(engine, &text,
                              " makes one with a %s number as argument %zu; if nothing ends that, test the "
                              "number before the recursive call",
                              trend == TREND_RISING ? "greater" : "smaller", i + 1);
        }
        return report_string(engine, &text);
    }
    return NO_TERM;
}

static term advice_on_constraints(struct engine *engine, const struct table *table)
{
    const struct tabled_predicate *tabled = table_owner(table);
    bool are_larger =
        trend_of(engine, (struct series){.answers = table, .cell = table->width + NOTE_CONSTRAINTS}) ==
        TREND_LARGER;
    if (!are_larger)
        return NO_TERM;
    struct buffer text = begin_sentence(engine, "the answers of ", tabled->predicate);
    buffer_add_text(
        engine, &text,
        text_of(" carry more and more constraints; if those on variables outside the call can be dropped, "
                "give it a projection, as in `:- table_chr ... with [projection(project)].`"));
    return report_string(engine, &text);
}

/* The trend of an argument of the answers. It has one only if the call leaves it open. */
static enum trend answer_trend(struct engine *engine, const struct table *table, size_t argument)
{
    const struct tabled_predicate *tabled = table_owner(table);
    if (!is_numbered(table->key[argument]))
        return TREND_NONE;
    enum trend trend =
        trend_of(engine, (struct series){.answers = table, .cell = header_size(table->key[argument])});
    return trend == TREND_LARGER || is_computed(engine, tabled->predicate, argument, false) ? trend
                                                                                            : TREND_NONE;
}

static term declared_mode(struct engine *engine, const struct tabled_predicate *tabled, size_t argument)
{
    if (tabled->kinds[argument] == ARGUMENT_INDEX)
        return make_term(engine, ATOM_NUMBERED, atom_named(engine, "_"));
    term modes = declared(tabled->declaration, DECLARED_MODES);
    for (; argument > 0; argument--)
        modes = argument_of(modes, 1);
    return argument_of(modes, 0);
}

term advice_on_answers(struct engine *engine, const struct table *table)
{
    static const char *const cures[] = {
        [TREND_RISING] = "min", [TREND_FALLING] = "max", [TREND_LARGER] = "first"};
    const struct tabled_predicate *tabled = table_owner(table);
    bool is_constrained = is_constrained_row(table, table->count - 1);
    term on_constraints = is_constrained ? advice_on_constraints(engine, table) : NO_TERM;
    if (on_constraints != NO_TERM)
        return on_constraints;
    term modes = make_general(engine, tabled->predicate->functor);
    size_t count = 0;
    struct buffer text = begin_sentence(engine, "the answers of ", tabled->predicate);
    for (size_t i = 0; i < tabled->arity; i++) {
        enum trend trend = answer_trend(engine, table, i);
        arguments_of(modes)[i] =
            trend == TREND_NONE ? declared_mode(engine, tabled, i) : atom_named(engine, cures[trend]);
        if (trend != TREND_NONE)
            buffer_add_format(engine, &text, "%s argument %zu", count++ == 0 ? " keep growing in" : " and",
                              i + 1);
    }
    if (count == 0)
        return NO_TERM;
    buffer_add_text(engine, &text, text_of("; bound that in the rules"));
    if (!is_constrained) {
        buffer_add_text(engine, &text, text_of(" or, if one value is enough, keep it with a mode, as in "));
        add_table_directive(engine, &text, modes, "");
    }
    return report_string(engine, &text);
}

static bool has_part(term compound, term part)
{
    for (size_t i = 0; i < arity_of(compound); i++)
        if (argument_of(compound, i) == part)
            return true;
    return false;
}

/*
 * Whether the frame's goal comes first in its clause, and does not merely walk down an argument of the head.
 */
static bool is_left_call(struct engine *engine, const struct call_frame *frame)
{
    if (!frame->goal || !frame->clause->is_rule || frame->predicate->wrapper ||
        rule_goals(engine, frame->clause).items[0] != frame->goal)
        return false;
    term head = clause_head(frame->clause);
    term goal = deref(*frame->goal);
    bool descends = false;
    bool keeps_some = false;
    for (size_t i = 0; i < arity_of(head) && i < arity_of(goal); i++) {
        bool is_part = has_part(argument_of(head, i), argument_of(goal, i));
        if (is_part && is_pair(argument_of(head, i)))
            return false;
        descends |= is_part;
        keeps_some |= argument_of(head, i) == argument_of(goal, i);
    }
    return !descends || keeps_some;
}

term advice_on_recursion(struct engine *engine, const backtrace *frames)
{
    size_t depth = 0;
    vector_each (frame, frames) {
        depth = is_left_call(engine, frame) ? depth + 1 + frame->repeats : 0;
        if (depth < RECURSION_DEPTH_MIN)
            continue;
        struct buffer text = begin_sentence(engine, "", frame->predicate);
        buffer_add_text(
            engine, &text,
            text_of(" is left-recursive, and such a search never ends without a table; declare "));
        add_table_directive(engine, &text, make_indicator(engine, frame->predicate->functor), "");
        return report_string(engine, &text);
    }
    return NO_TERM;
}
