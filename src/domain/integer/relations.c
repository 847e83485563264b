/* The propagators of relations that are not arithmetic. Each is described as Kind-Operands. */
#include "domain/integer/linear.h"

static term describe_as(struct propagation *run, term kind, const term *operands, size_t count)
{
    return make_term(run->engine, ATOM_MINUS, kind, make_list(run->engine, operands, count, ATOM_NIL));
}

static term describe_all(struct propagation *run, term kind, const struct propagator *propagator)
{
    return describe_as(run, kind, propagator->operands, propagator_size(propagator));
}

static size_t count_variables(const term *operands, size_t count)
{
    size_t variables = 0;
    for (size_t i = 0; i < count; i++)
        variables += is_variable(deref(operands[i]));
    return variables;
}

bool propagate_distance(struct propagation *run, struct propagator *propagator)
{
    term left = fd_operand(run, propagator->operands[0]);
    term right = fd_operand(run, propagator->operands[1]);
    if (is_variable(left) && is_variable(right))
        return true;
    term known = is_variable(left) ? right : left;
    term other = is_variable(left) ? left : right;
    return propagator_retire(run, propagator) &&
           fd_remove(run, other, endpoint_add(run->engine, known, propagator->data)) &&
           fd_remove(run, other, endpoint_subtract(run->engine, known, propagator->data));
}

term describe_distance(struct propagation *run, struct propagator *propagator)
{
    return describe_all(run, make_named(run->engine, "distance", propagator->data), propagator);
}

bool propagate_member(struct propagation *run, struct propagator *propagator)
{
    term truth = fd_operand(run, propagator->operands[0]);
    term set = propagator->data;
    if (!is_variable(truth))
        return propagator_retire(run, propagator) &&
               fd_restrict(run, propagator->operands[1],
                           truth == ONE ? set : intervals_complement(run->engine, set));
    term domain = fd_domain(run, propagator->operands[1]);
    term common = intervals_intersect(run->engine, domain, set);
    if (common != NO_TERM && common != domain)
        return true;
    return propagator_retire(run, propagator) && fd_fix(run, truth, common == domain ? ONE : ZERO);
}

term describe_member(struct propagation *run, struct propagator *propagator)
{
    term set = intervals_write(run->engine, propagator->data);
    return describe_all(run, make_named(run->engine, "member", set), propagator);
}

bool propagate_different(struct propagation *run, struct propagator *propagator)
{
    term value = fd_operand(run, propagator->operands[0]);
    if (is_variable(value))
        return true;
    size_t own = (size_t)small_value(propagator->operands[1]);
    const term *all = arguments_of(propagator->data);
    for (size_t i = 0, count = arity_of(propagator->data); i < count; i++)
        if (i != own && !fd_remove(run, all[i], value))
            return false;
    return true;
}

/* all_different/1 has a propagator for each variable. Only that of the first unbound one describes it. */
term describe_different(struct propagation *run, struct propagator *propagator)
{
    const term *all = arguments_of(propagator->data);
    size_t count = arity_of(propagator->data);
    if (propagator->operands[2] == ZERO || !is_variable(deref(propagator->operands[0])) ||
        count_variables(all, (size_t)small_value(propagator->operands[1])) > 0 ||
        count_variables(all, count) < 2)
        return NO_TERM;
    return describe_as(run, atom_named(run->engine, "all_different"), all, count);
}

term describe_distinct(struct propagation *run, struct propagator *propagator)
{
    if (propagator->data == ZERO || count_variables(propagator->operands, propagator_size(propagator)) < 2)
        return NO_TERM;
    return describe_all(run, atom_named(run->engine, "all_distinct"), propagator);
}

bool propagate_element(struct propagation *run, struct propagator *propagator)
{
    struct engine *engine = run->engine;
    const term *items = propagator->operands + 1; /* counted from 1 */
    term value = propagator->operands[1];
    struct range places = {ONE, make_small((int64_t)propagator_size(propagator) - 2)};
    if (!fd_narrow(run, propagator->operands[0], places))
        return false;
    term index = deref(propagator->operands[0]);
    if (!is_variable(index))
        return propagator_retire(run, propagator) &&
               linear_post_multiple(run, ONE, items[small_value(index)], value);
    term_vector candidates = {0};
    range_vector indexes = {0}, values = {0};
    bool is_settled = !is_variable(deref(value));
    intervals_list_values(engine, fd_domain(run, index), &candidates);
    vector_each (candidate, &candidates) {
        term item = fd_operand(run, items[small_value(*candidate)]);
        size_t before = values.count;
        if (is_variable(item)) {
            term common = intervals_intersect(engine, fd_domain(run, item), fd_domain(run, value));
            if (common != NO_TERM)
                intervals_append_to(engine, common, &values);
            is_settled = is_settled && common == NO_TERM;
        } else if (fd_contains(run, value, item)) {
            scratch_push(engine, &values, {item, item});
        }
        if (values.count > before)
            scratch_push(engine, &indexes, {*candidate, *candidate});
    }
    scratch_free(engine, candidates.items);
    if (is_settled)
        propagator_retire(run, propagator);
    term value_set = intervals_of_ranges(engine, &values);
    return fd_restrict(run, index, intervals_of_ranges(engine, &indexes)) &&
           fd_restrict(run, value, value_set);
}

term describe_element(struct propagation *run, struct propagator *propagator)
{
    return describe_all(run, atom_named(run->engine, "element"), propagator);
}

static bool is_possible_row(struct propagation *run, const struct propagator *propagator, term row)
{
    for (size_t i = 0; i < propagator_size(propagator); i++)
        if (!fd_contains(run, propagator->operands[i], arguments_of(row)[i]))
            return false;
    return true;
}

/* The list is copied only as far as the last row that goes. */
static void drop_impossible_rows(struct propagation *run, struct propagator *propagator)
{
    term kept = propagator->data;
    term *link = &kept;
    for (term rows = kept; rows != ATOM_NIL; rows = cells_of(rows)[1]) {
        if (is_possible_row(run, propagator, cells_of(rows)[0]))
            continue;
        for (term earlier = *link; earlier != rows; earlier = cells_of(earlier)[1]) {
            *link = make_pair(run->engine, cells_of(earlier)[0], ATOM_NIL);
            link = &cells_of(*link)[1];
        }
        *link = cells_of(rows)[1];
    }
    if (kept != propagator->data)
        assign(run->engine, &propagator->data, kept);
}

bool propagate_table(struct propagation *run, struct propagator *propagator)
{
    drop_impossible_rows(run, propagator);
    if (propagator->data == ATOM_NIL)
        return false;
    if (count_variables(propagator->operands, propagator_size(propagator)) < 2)
        propagator_retire(run, propagator);
    for (size_t i = 0; i < propagator_size(propagator); i++) {
        if (!is_variable(deref(propagator->operands[i])))
            continue;
        range_vector column = {0};
        for (term rows = propagator->data; rows != ATOM_NIL; rows = cells_of(rows)[1]) {
            term value = arguments_of(cells_of(rows)[0])[i];
            if (column.count == 0 || vector_top(&column)->low != value)
                scratch_push(run->engine, &column, {value, value});
        }
        if (!fd_restrict(run, propagator->operands[i], intervals_of_ranges(run->engine, &column)))
            return false;
    }
    return true;
}

term describe_table(struct propagation *run, struct propagator *propagator)
{
    return describe_all(run, make_named(run->engine, "tuples", propagator->data), propagator);
}

/*
 * A path of known successors may close only when it has taken in every node. Each path is followed from its
 * start; a node that none reaches lies on a cycle. The successors are kept different by other propagators.
 */
bool propagate_circuit(struct propagation *run, struct propagator *propagator)
{
    size_t count = propagator_size(propagator);
    size_t *successors = scratch_allocate(run->engine, count * (sizeof(size_t) + sizeof(bool)));
    bool *is_entered = memset(successors + count, false, count);
    bool is_consistent = true;
    size_t open_ends = 0;
    for (size_t node = 0; node < count; node++) {
        term next = fd_operand(run, propagator->operands[node]);
        successors[node] = is_small(next) ? (size_t)small_value(next) - 1 : SIZE_MAX;
        if (successors[node] >= count)
            open_ends++;
        else if (is_entered[successors[node]])
            is_consistent = false;
        else
            is_entered[successors[node]] = true;
    }
    size_t reached = 0;
    for (size_t start = 0; is_consistent && start < count; start++) {
        if (open_ends > 0 ? is_entered[start] : start > 0)
            continue;
        size_t end = start;
        for (reached++; successors[end] < count && successors[end] != start; reached++)
            end = successors[end];
        if (open_ends > 1)
            is_consistent = fd_remove(run, propagator->operands[end], make_small((int64_t)start + 1));
    }
    scratch_free(run->engine, successors);
    return is_consistent && reached == count;
}

term describe_circuit(struct propagation *run, struct propagator *propagator)
{
    return describe_all(run, atom_named(run->engine, "circuit"), propagator);
}
