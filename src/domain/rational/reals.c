#include "domain/rational/reals.h"

#include <math.h>

#include "domain/rational/simplex.h"
#include "term/error.h"
#include "term/number.h"
#include "term/walk.h"

/* The absolute tolerance is SWI-Prolog's. The relative one allows for the last four bits of a large float. */
#define ABSOLUTE_TOLERANCE 1e-10
#define RELATIVE_TOLERANCE 0x1p-48

static double largest_float(struct engine *engine, term source)
{
    double largest = 0;
    size_t base = engine->work.count;
    vector_push(engine, &engine->work, source);
    while (engine->work.count > base) {
        term cell = deref(vector_pop(&engine->work));
        poll_interrupt(engine);
        if (is_float(cell))
            largest = fmax(largest, fabs(float_value(cell)));
        else if (is_compound(cell))
            work_push_cells(engine, arguments_of(cell), arity_of(cell));
    }
    return largest;
}

bool is_rounding_error(struct engine *engine, term difference, term source)
{
    double size = fabs(number_to_double(difference));
    return size <= ABSOLUTE_TOLERANCE || size <= RELATIVE_TOLERANCE * largest_float(engine, source);
}

bool simplex_add_rounded(struct solver *solver, const struct sum *sum, enum relation relation, term source)
{
    tableau_expand(solver, sum);
    bool is_zero = solver->sum.count == 0 && is_rounding_error(solver->engine, solver->sum.constant, source);
    return simplex_add(solver, is_zero ? &(struct sum){.constant = ZERO} : sum, relation);
}
