#include "chr/ordering.h"

#include "term/order.h"
#include "term/walk.h"

static int compare_goals(struct engine *engine, term left, term right, const void *context)
{
    (void)context;
    return term_compare_shape(engine, cells_of(left)[0], cells_of(right)[0]);
}

/* Makes each variable of a term read as '$VAR'(N), until the forwarding is undone. */
static void name_variables(struct engine *engine, term value, int64_t *count)
{
    term_vector variables = {0};
    term_variables(engine, value, &variables);
    vector_each (variable, &variables)
        forward_cell(engine, cells_of(*variable), make_term(engine, ATOM_NUMBERED, make_small((*count)++)));
    scratch_free(engine, variables.items);
}

void order_canonically(struct engine *engine, term variables, term *pairs, size_t count)
{
    if (count < 2)
        return;
    size_t forwarded = engine->forwarded.count;
    int64_t named = 0;
    name_variables(engine, variables, &named);
    terms_sort(engine, pairs, count, compare_goals, NULL);
    forwarding_undo(engine, forwarded);
}
