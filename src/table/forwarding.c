#include "table/forwarding.h"

#include "table/answer_batch.h"
#include "term/error.h"

#define COLUMNS_MAX 16
#define NO_COLUMN SIZE_MAX

/* A column of the tuples, or a constant. */
struct operand {
    size_t column; /* NO_COLUMN for a constant */
    term constant;
};

struct forwarding {
    struct operand answer[COLUMNS_MAX];
    size_t width;
    /* What the call requires of a tuple, by binding an argument or by repeating a variable. */
    struct {
        size_t column;
        struct operand equal;
    } tests[COLUMNS_MAX];
    size_t test_count;
};

static inline term operand_value(struct operand operand, const term *tuple)
{
    return operand.column == NO_COLUMN ? operand.constant : tuple[operand.column];
}

/*
 * Finds where a term's value comes from: it is a constant, or a variable that is one of the arguments, and
 * then the first such column. Gives false if it is neither.
 */
static inline bool find_operand(const struct engine *engine, term value, const term *arguments, size_t count,
                                struct operand *operand)
{
    *operand = (struct operand){NO_COLUMN, value};
    if (tag_of(value) != TAG_VARIABLE)
        return !is_pointer(value) || is_interned(&engine->ground, value);
    for (operand->column = 0; operand->column < count; operand->column++)
        if (arguments[operand->column] == value)
            return true;
    return false;
}

specialised bool plan_forwarding(struct engine *engine, const struct evaluation *evaluation,
                                 const struct tuple_run *run, struct forwarding *plan)
{
    size_t width = evaluation->table->width, arity = run->width;
    if (!batch_takes_plans(evaluation, answer_route(engine, evaluation)) || width > COLUMNS_MAX ||
        arity > COLUMNS_MAX)
        return false;
    term arguments[COLUMNS_MAX];
    plan->width = width;
    plan->test_count = 0;
    for (size_t column = 0; column < arity; column++) {
        arguments[column] = NO_TERM;
        if (column == run->matched)
            continue;
        term argument = arguments[column] = deref(run->arguments[column]);
        if (unlikely(find_operand(engine, argument, arguments, column, &plan->tests[plan->test_count].equal)))
            plan->tests[plan->test_count++].column = column;
        else if (tag_of(argument) != TAG_VARIABLE)
            return false;
    }
    const term *answer = answer_columns(engine);
    for (size_t i = 0; i < width; i++)
        if (!find_operand(engine, deref(answer[i]), arguments, arity, &plan->answer[i]))
            return false;
    return true;
}

specialised void forward(struct engine *engine, struct evaluation *evaluation, const struct forwarding *plan,
                         const term *tuple, const term *end, size_t arity)
{
    size_t width = plan->width;
    while (tuple < end) {
        term *cells = batch_next_row(engine, evaluation);
        size_t count = evaluation->batch->count;
        for (; tuple < end && count < BATCH_ROWS; tuple += arity, cells += width, count++)
            for (size_t i = 0; i < width; i++)
                cells[i] = operand_value(plan->answer[i], tuple);
        evaluation->batch->count = (uint32_t)count;
        if (count == BATCH_ROWS) {
            batch_flush(engine, evaluation);
            poll_interrupt(engine);
        }
    }
}

static bool passes_tests(const struct forwarding *plan, const term *tuple)
{
    for (size_t i = 0; i < plan->test_count; i++)
        if (tuple[plan->tests[i].column] != operand_value(plan->tests[i].equal, tuple))
            return false;
    return true;
}

bool forward_facts(struct engine *engine, const struct tuple_run *run)
{
    struct evaluation *evaluation = evaluation_at(engine->tabling, engine->tabling->current);
    struct forwarding plan;
    if (!plan_forwarding(engine, evaluation, run, &plan))
        return false;
    if (plan.test_count == 0) {
        forward(engine, evaluation, &plan, run->first, run->end, run->width);
        return true;
    }
    for (const term *tuple = run->first; tuple < run->end; tuple += run->width)
        if (passes_tests(&plan, tuple))
            forward(engine, evaluation, &plan, tuple, tuple + run->width, run->width);
    return true;
}

/* A call that binds a table's columns finds its rows through an index instead: see row_index.h. */
bool forward_rows(struct engine *engine, const struct table *source, const term *columns, uint32_t *next)
{
    struct evaluation *evaluation = evaluation_at(engine->tabling, engine->tabling->current);
    struct tuple_run run = {.width = source->width, .arguments = columns, .matched = NO_COLUMN};
    struct forwarding plan;
    if (source == evaluation->table || source->notes > 0 || source->width == 0 ||
        (source->flags & (TABLE_HAS_PATTERNS | TABLE_PARTLY_READ)) ||
        table_owner(source)->abstracted_count > 0 || !plan_forwarding(engine, evaluation, &run, &plan) ||
        plan.test_count > 0)
        return false;
    term unpacked[BATCH_ROWS * PACKED_STRIDE_MAX];
    for (size_t first = *next; first < source->count; first += BATCH_ROWS) {
        size_t count = source->count - first < BATCH_ROWS ? source->count - first : BATCH_ROWS;
        const term *rows = table_rows(source, first, count, unpacked);
        forward(engine, evaluation, &plan, rows, rows + count * run.width, run.width);
    }
    *next = source->count;
    return true;
}
