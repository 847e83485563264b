#include "domain/integer/intervals.h"

#include <stdlib.h>

#include "term/error.h"
#include "term/walk.h"

/* A set being written. All its cells are allocated first, since arithmetic may use the heap meanwhile. */
struct builder {
    term *start, *next, *end;
};

static struct builder builder_open(struct engine *engine, size_t intervals)
{
    term *cells = heap_allocate(engine, 1 + 2 * intervals);
    return (struct builder){cells, cells + 1, cells + 1 + 2 * intervals};
}

static void builder_add(struct builder *builder, struct range range)
{
    *builder->next++ = range.low;
    *builder->next++ = range.high;
}

static term builder_close(struct engine *engine, struct builder *builder)
{
    size_t arity = (size_t)(builder->next - builder->start) - 1;
    *builder->start = FUNCTOR(ATOM_TUPLE, arity);
    if (engine->heap_top == builder->end)
        engine->heap_top = builder->next;
    else
        while (builder->next < builder->end)
            *builder->next++ = ZERO;
    return arity > 0 ? tag_pointer(builder->start, TAG_STRUCTURE) : NO_TERM;
}

term intervals_of_range(struct engine *engine, struct range range)
{
    return range_is_empty(range) ? NO_TERM : make_term(engine, ATOM_TUPLE, range.low, range.high);
}

static int compare_lows(const void *left, const void *right)
{
    term first = ((const struct range *)left)->low;
    term second = ((const struct range *)right)->low;
    return endpoint_less(second, first) - endpoint_less(first, second);
}

static void sort_ranges(range_vector *ranges)
{
    for (size_t i = 1; i < ranges->count; i++) {
        if (endpoint_less(ranges->items[i].low, ranges->items[i - 1].low)) {
            qsort(ranges->items, ranges->count, sizeof *ranges->items, compare_lows);
            return;
        }
    }
}

term intervals_of_ranges(struct engine *engine, range_vector *ranges)
{
    sort_ranges(ranges);
    struct builder builder = builder_open(engine, ranges->count);
    term *high = NULL;
    vector_each (range, ranges) {
        if (range_is_empty(*range))
            continue;
        if (high && !endpoint_less(endpoint_add(engine, *high, ONE), range->low)) {
            *high = endpoint_max(*high, range->high);
        } else {
            builder_add(&builder, *range);
            high = builder.next - 1;
        }
    }
    scratch_free(engine, ranges->items);
    *ranges = (range_vector){0};
    return builder_close(engine, &builder);
}

void intervals_append_to(struct engine *engine, term set, range_vector *ranges)
{
    for (size_t i = 0; i < intervals_count(set); i++)
        scratch_push(engine, ranges, intervals_at(set, i));
}

void intervals_list_values(struct engine *engine, term set, term_vector *values)
{
    for (size_t i = 0; i < intervals_count(set); i++) {
        struct range range = intervals_at(set, i);
        for (; !range_is_empty(range); range.low = endpoint_add(engine, range.low, ONE))
            scratch_push(engine, values, range.low);
    }
}

/* The index of the interval that holds a value, or SIZE_MAX. */
static size_t find_interval(term set, term value)
{
    size_t first = 0;
    for (size_t count = intervals_count(set); count > 1;) {
        size_t half = count / 2;
        if (!endpoint_less(value, intervals_at(set, first + half).low))
            first += half;
        count -= half;
    }
    return range_covers(intervals_at(set, first), (struct range){value, value}) ? first : SIZE_MAX;
}

bool intervals_contain(term set, term value)
{
    return find_interval(set, value) != SIZE_MAX;
}

term intervals_size(struct engine *engine, term set)
{
    struct range hull = intervals_hull(set);
    size_t count = intervals_count(set);
    if (is_small(hull.low) && is_small(hull.high)) {
        int64_t size = (int64_t)count;
        for (size_t i = 0; i < count; i++)
            size += small_value(intervals_at(set, i).high) - small_value(intervals_at(set, i).low);
        if (fits_small(size))
            return make_small(size);
    }
    term size = make_small((int64_t)count);
    for (size_t i = 0; i < count; i++) {
        struct range range = intervals_at(set, i);
        size = endpoint_add(engine, size, endpoint_subtract(engine, range.high, range.low));
    }
    return size;
}

term intervals_intersect(struct engine *engine, term set, term other)
{
    size_t count = intervals_count(set);
    size_t other_count = intervals_count(other);
    struct builder builder = builder_open(engine, count + other_count);
    size_t whole = 0;
    for (size_t i = 0, j = 0; i < count && j < other_count;) {
        struct range left = intervals_at(set, i);
        struct range right = intervals_at(other, j);
        struct range common = range_meet(left, right);
        if (!range_is_empty(common))
            builder_add(&builder, common);
        whole += common.low == left.low && common.high == left.high;
        if (endpoint_less(right.high, left.high))
            j++;
        else
            i++;
    }
    if (whole < count)
        return builder_close(engine, &builder);
    engine->heap_top = builder.start;
    return set;
}

term intervals_remove(struct engine *engine, term set, term value)
{
    size_t index = find_interval(set, value);
    if (index == SIZE_MAX)
        return set;
    struct range split = intervals_at(set, index);
    struct range below = {split.low, endpoint_add(engine, value, MINUS_ONE)};
    struct range above = {endpoint_add(engine, value, ONE), split.high};
    size_t count = intervals_count(set);
    struct builder builder = builder_open(engine, count + 1);
    for (size_t i = 0; i < index; i++)
        builder_add(&builder, intervals_at(set, i));
    if (!range_is_empty(below))
        builder_add(&builder, below);
    if (!range_is_empty(above))
        builder_add(&builder, above);
    for (size_t i = index + 1; i < count; i++)
        builder_add(&builder, intervals_at(set, i));
    return builder_close(engine, &builder);
}

term intervals_unite(struct engine *engine, term set, term other)
{
    range_vector ranges = {0};
    intervals_append_to(engine, set, &ranges);
    intervals_append_to(engine, other, &ranges);
    return intervals_of_ranges(engine, &ranges);
}

term intervals_complement(struct engine *engine, term set)
{
    struct builder builder = builder_open(engine, intervals_count(set) + 1);
    term low = MINUS_INFINITY;
    for (size_t i = 0; i < intervals_count(set); i++) {
        struct range range = intervals_at(set, i);
        if (range.low != MINUS_INFINITY)
            builder_add(&builder, (struct range){low, endpoint_add(engine, range.low, MINUS_ONE)});
        low = endpoint_add(engine, range.high, ONE);
    }
    if (low != PLUS_INFINITY)
        builder_add(&builder, (struct range){low, PLUS_INFINITY});
    return builder_close(engine, &builder);
}

term intervals_shift(struct engine *engine, term set, term sign, term offset)
{
    size_t count = intervals_count(set);
    struct builder builder = builder_open(engine, count);
    for (size_t i = 0; i < count; i++) {
        struct range range = range_scale(engine, intervals_at(set, sign == ONE ? i : count - 1 - i), sign);
        builder_add(&builder, range_add(engine, range, (struct range){offset, offset}));
    }
    return builder_close(engine, &builder);
}

/* NO_TERM unless it is an integer or the infinity of that name. */
static term read_endpoint(struct engine *engine, term written, const char *name, term infinity)
{
    if (is_variable(written))
        raise_instantiation(engine);
    return is_integer(written) ? written : is_atom_named(engine, written, name) ? infinity : NO_TERM;
}

static struct range read_range(struct engine *engine, term part, term whole)
{
    if (is_variable(part))
        raise_instantiation(engine);
    struct range range = {is_integer(part) ? part : NO_TERM, part};
    if (arity_of(part) == 2 && is_atom_named(engine, name_of(part), ".."))
        range = (struct range){read_endpoint(engine, argument_of(part, 0), "inf", MINUS_INFINITY),
                               read_endpoint(engine, argument_of(part, 1), "sup", PLUS_INFINITY)};
    if (range.low == NO_TERM || range.high == NO_TERM)
        raise_domain(engine, "clpfd_domain", whole);
    return range;
}

term intervals_read(struct engine *engine, term written)
{
    if (!has_functor(written, FUNCTOR(ATOM_BIT_OR, 2)))
        return intervals_of_range(engine, read_range(engine, written, written));
    if (!term_is_acyclic(engine, written))
        raise_domain(engine, "clpfd_domain", written);
    range_vector ranges = {0};
    term_vector pending = {0};
    scratch_push(engine, &pending, written);
    while (pending.count > 0) {
        term part = vector_pop(&pending);
        if (has_functor(part, FUNCTOR(ATOM_BIT_OR, 2))) {
            scratch_push(engine, &pending, argument_of(part, 1));
            scratch_push(engine, &pending, argument_of(part, 0));
        } else {
            scratch_push(engine, &ranges, read_range(engine, part, written));
        }
    }
    scratch_free(engine, pending.items);
    return intervals_of_ranges(engine, &ranges);
}

term endpoint_write(struct engine *engine, term endpoint)
{
    return is_infinite(endpoint) ? atom_named(engine, endpoint == MINUS_INFINITY ? "inf" : "sup") : endpoint;
}

term intervals_write(struct engine *engine, term set)
{
    term written = NO_TERM;
    for (size_t i = 0; i < intervals_count(set); i++) {
        struct range range = intervals_at(set, i);
        term part = range.low;
        if (intervals_count(set) == 1 || !endpoint_equal(range.low, range.high))
            part = make_named(engine, "..", endpoint_write(engine, range.low),
                              endpoint_write(engine, range.high));
        written = i == 0 ? part : make_term(engine, ATOM_BIT_OR, written, part);
    }
    return written;
}
