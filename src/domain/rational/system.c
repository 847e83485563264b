#include "domain/rational/system.h"

#include <stdlib.h>

#include "term/error.h"

struct constraint *constraint_create(struct engine *engine, enum relation relation, term constant,
                                     size_t room)
{
    struct constraint *constraint = arena_allocate(engine, sizeof *constraint + room * sizeof(struct entry));
    *constraint = (struct constraint){.relation = relation, .constant = constant};
    return constraint;
}

static int compare_entries(const void *left, const void *right)
{
    size_t first = ((const struct entry *)left)->dimension, second = ((const struct entry *)right)->dimension;
    return (first > second) - (first < second);
}

void constraint_sort(struct constraint *constraint)
{
    struct entry *entries = constraint->entries;
    if (constraint->count > 8) {
        qsort(entries, constraint->count, sizeof *entries, compare_entries);
        return;
    }
    for (size_t i = 1; i < constraint->count; i++) {
        struct entry entry = entries[i];
        size_t place = i;
        for (; place > 0 && entries[place - 1].dimension > entry.dimension; place--)
            entries[place] = entries[place - 1];
        entries[place] = entry;
    }
}

term constraint_coefficient(const struct constraint *constraint, size_t dimension)
{
    for (size_t i = 0; i < constraint->count; i++)
        if (constraint->entries[i].dimension == dimension)
            return constraint->entries[i].coefficient;
    return ZERO;
}

struct constraint *constraint_cancel(struct engine *engine, const struct constraint *first,
                                     const struct constraint *second, size_t dimension)
{
    poll_interrupt(engine);
    term factor = fraction_divide(engine, fraction_negate(engine, constraint_coefficient(first, dimension)),
                                  constraint_coefficient(second, dimension));
    term constant = fraction_add_product(engine, first->constant, second->constant, factor);
    struct constraint *result =
        constraint_create(engine, first->relation, constant, first->count + second->count - 2);
    const struct entry *left = first->entries, *left_end = left + first->count;
    const struct entry *right = second->entries, *right_end = right + second->count;
    while (left < left_end || right < right_end) {
        bool from_left = right == right_end || (left < left_end && left->dimension <= right->dimension);
        struct entry entry = from_left ? *left++ : (struct entry){right->dimension, ZERO};
        if (right < right_end && right->dimension == entry.dimension)
            entry.coefficient = fraction_add_product(engine, entry.coefficient, right++->coefficient, factor);
        if (entry.coefficient != ZERO)
            result->entries[result->count++] = entry;
    }
    return result;
}

static void scale(struct engine *engine, struct constraint *constraint, term factor)
{
    constraint->constant = fraction_multiply(engine, constraint->constant, factor);
    for (size_t i = 0; i < constraint->count; i++)
        constraint->entries[i].coefficient =
            fraction_multiply(engine, constraint->entries[i].coefficient, factor);
}

/* Adds 1 or -1 to each count that the constraint is in. */
static void tally(struct system *system, const struct constraint *constraint, int change)
{
    for (size_t i = 0; i < constraint->count; i++) {
        const struct entry *entry = &constraint->entries[i];
        struct dimension *dimension = &system->dimensions.items[entry->dimension];
        if (is_inequality(constraint))
            dimension->bounds[side_through(entry->coefficient, SIDE_LOWER)] += (size_t)change;
        else
            dimension->others += (size_t)change;
    }
    system->live += (size_t)change;
    if (constraint->relation == RELATION_DIFFERENT)
        system->disequations += (size_t)change;
}

void system_drop(struct system *system, struct constraint *constraint)
{
    constraint->is_dropped = true;
    tally(system, constraint, -1);
}

constraint_vector system_uses(struct system *system, size_t dimension)
{
    constraint_vector *uses = &system->dimensions.items[dimension].uses;
    size_t kept = 0;
    for (size_t i = 0; i < uses->count; i++)
        if (!uses->items[i]->is_dropped)
            uses->items[kept++] = uses->items[i];
    uses->count = kept;
    return *uses;
}

static bool have_same_entries(const struct constraint *left, const struct constraint *right)
{
    if (left->count != right->count)
        return false;
    for (size_t i = 0; i < left->count; i++)
        if (left->entries[i].dimension != right->entries[i].dimension ||
            !fraction_equal(left->entries[i].coefficient, right->entries[i].coefficient))
            return false;
    return true;
}

/* The inequality with the same entries, or NULL. */
static struct constraint *find_parallel(struct system *system, const struct constraint *constraint)
{
    const struct dimension *dimensions = system->dimensions.items;
    size_t rarest = constraint->entries[0].dimension;
    for (size_t i = 1; i < constraint->count; i++)
        if (dimensions[constraint->entries[i].dimension].uses.count < dimensions[rarest].uses.count)
            rarest = constraint->entries[i].dimension;
    /* The newest come first: where a dimension has many uses, they are the ones that have few entries. */
    const constraint_vector *uses = &dimensions[rarest].uses;
    for (size_t i = uses->count; i-- > 0;) {
        struct constraint *other = uses->items[i];
        if (!other->is_dropped && have_same_entries(constraint, other) && is_inequality(other))
            return other;
    }
    return NULL;
}

static bool merge_with_parallel(struct system *system, const struct constraint *inequality)
{
    struct constraint *parallel = find_parallel(system, inequality);
    if (!parallel)
        return false;
    int order = fraction_compare(inequality->constant, parallel->constant);
    if (order < 0 || (order == 0 && inequality->relation == RELATION_ABOVE)) {
        parallel->constant = inequality->constant;
        parallel->relation = inequality->relation;
    }
    return true;
}

void system_add(struct system *system, struct constraint *constraint)
{
    struct engine *engine = system->engine;
    if (constraint->count == 0)
        return;
    term first = constraint->entries[0].coefficient;
    term divisor = is_inequality(constraint) ? fraction_magnitude(engine, first) : first;
    if (divisor != ONE)
        scale(engine, constraint, fraction_divide(engine, ONE, divisor));
    if (is_inequality(constraint)) {
        if (merge_with_parallel(system, constraint))
            return;
        system->oblique += !is_difference(constraint);
    }
    arena_push(engine, &system->constraints, constraint);
    for (size_t i = 0; i < constraint->count; i++)
        arena_push(engine, &system->dimensions.items[constraint->entries[i].dimension].uses, constraint);
    tally(system, constraint, 1);
}

void system_sharpen(struct system *system)
{
    for (size_t i = 0; system->disequations > 0 && i < system->constraints.count; i++) {
        struct constraint *disequation = system->constraints.items[i];
        if (disequation->relation != RELATION_DIFFERENT)
            continue;
        poll_interrupt(system->engine);
        for (int signs = 0; signs < 2 && !disequation->is_dropped; signs++) {
            scale(system->engine, disequation, MINUS_ONE);
            struct constraint *parallel = find_parallel(system, disequation);
            if (parallel && fraction_equal(parallel->constant, disequation->constant)) {
                parallel->relation = RELATION_ABOVE;
                system_drop(system, disequation);
            }
        }
    }
}
