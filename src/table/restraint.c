/* The built-ins of library/tabling/restraints.pl. */
#include "table/answer.h"
#include "term/require.h"
#include "term/walk.h"

/* '$size_at_most'(Term, Limit): it has no more compound subterms than that. A cyclic term has more. */
static enum status size_at_most(struct engine *engine, term *arguments)
{
    size_t limit = require_size(engine, arguments[1]), size = 0, base = engine->work.count;
    vector_push(engine, &engine->work, arguments[0]);
    while (engine->work.count > base && size <= limit) {
        term cell = deref(vector_pop(&engine->work));
        if (!is_compound(cell))
            continue;
        size++;
        poll_interrupt(engine);
        work_push_cells(engine, arguments_of(cell), arity_of(cell));
    }
    engine->work.count = base;
    return status_of(size <= limit);
}

/*
 * '$answers_before'(Columns, Constraints, History, Count): fails if the current table has seen this answer.
 */
static enum status count_answers_before(struct engine *engine, term *arguments)
{
    struct evaluation *evaluation = require_evaluation(engine);
    size_t width = evaluation->table->width;
    if (require_list(engine, arguments[0]) != width)
        raise_domain(engine, "columns", arguments[0]);
    row_intern(engine, list_to_cells(arguments[0], heap_allocate(engine, width)), width, arguments[1],
               arguments[2]);
    term *cells = engine->tabling->cells.items;
    arguments[3] = make_small(evaluation->table->count);
    return status_of(answer_find(evaluation, cells, cells[width + NOTE_CONSTRAINTS]).row == NO_ROW);
}

/* '$stop_answering': nothing more runs for the current table. */
static const code *stop_answering(struct engine *engine, void *data)
{
    (void)data;
    require_evaluation(engine)->is_proved = true;
    retry_cut_to(engine, engine->tabling->schedule);
    return control_succeed(engine);
}

const struct builtin restraint_builtins[] = {
    {"$size_at_most", 2, size_at_most, BUILTIN_TEST},
    {"$answers_before", 4, count_answers_before, BUILTIN_TEST, .results = 1},
    {"$stop_answering", 0, .control = stop_answering},
    {0},
};
