/*
 * What an edge does to a zone, and which constants its source must tell apart. These zones are exact, and
 * carry no limits of their own. Limits are a term with a lower and an upper one for each clock, or [] if no
 * clock is ever compared.
 */
#include "domain/timed/edge.h"

#include "domain/rational/arena.h"
#include "term/error.h"
#include "term/intern.h"
#include "term/require.h"

static term triple(struct engine *engine, term name, size_t first, int64_t second, int64_t third)
{
    return make_term(engine, name, make_small((int64_t)first), make_small(second), make_small(third));
}

term edge_term(struct engine *engine, const struct edge *edge)
{
    term tests = ATOM_NIL, origins = ATOM_NIL;
    term test_name = atom_named(engine, "test"), origin_name = atom_named(engine, "origin");
    for (size_t i = edge->tests.count; i-- > 0;) {
        struct edge_test test = edge->tests.items[i];
        tests =
            make_pair(engine, triple(engine, test_name, test.clock, (int64_t)test.other, test.bound), tests);
    }
    for (size_t i = edge->origins.count; i-- > 0;) {
        struct origin origin = edge->origins.items[i];
        origins = make_pair(engine, triple(engine, origin_name, origin.clock, origin.offset, origin.ceiling),
                            origins);
    }
    return intern_alone(engine, make_named(engine, "edge", make_small((int64_t)edge->clocks),
                                           make_small((int64_t)edge->size),
                                           edge->has_delay ? ATOM_TRUE : ATOM_FALSE, tests, origins));
}

static int64_t integer_at(struct engine *engine, term compound, size_t index)
{
    if (!is_structure(compound) || arity_of(compound) <= index || !is_small(argument_of(compound, index)))
        raise_expected(engine, "clock_edge", compound);
    return small_value(argument_of(compound, index));
}

static size_t index_at(struct engine *engine, term compound, size_t index, size_t end)
{
    size_t value = (size_t)integer_at(engine, compound, index);
    if (value >= end)
        raise_expected(engine, "clock_edge", compound);
    return value;
}

static struct edge require_edge(struct engine *engine, term value)
{
    struct edge edge = {.size = index_at(engine, value, 1, CLOCKS_MAX + 1)};
    edge.clocks = index_at(engine, value, 0, edge.size);
    if (arity_of(value) != 5 || delay_clock(&edge) == edge.size)
        raise_expected(engine, "clock_edge", value);
    edge.has_delay = argument_of(value, 2) == ATOM_TRUE;
    for (term list = argument_of(value, 3); is_pair(list); list = argument_of(list, 1)) {
        term test = argument_of(list, 0);
        arena_push(engine, &edge.tests,
                   {index_at(engine, test, 0, edge.size), index_at(engine, test, 1, edge.size),
                    integer_at(engine, test, 2)});
    }
    for (term list = argument_of(value, 4); is_pair(list); list = argument_of(list, 1)) {
        term origin = argument_of(list, 0);
        arena_push(engine, &edge.origins,
                   {index_at(engine, origin, 0, edge.size), integer_at(engine, origin, 1),
                    integer_at(engine, origin, 2)});
    }
    return edge;
}

static struct clock_limits *require_limits(struct engine *engine, term value, size_t clocks)
{
    struct clock_limits *limits = clock_limits_create(engine, clocks + 1);
    for (size_t i = 0; value != ATOM_NIL && i < clocks; i++)
        limits[i + 1] =
            (struct clock_limits){integer_at(engine, value, 2 * i), integer_at(engine, value, 2 * i + 1)};
    return limits;
}

/* Lets a clock have any value from 0 up. */
static void free_clock(struct clock_zone *zone, size_t clock)
{
    for (size_t other = 0; other < zone->size; other++) {
        if (other == clock)
            continue;
        zone->cells[other * zone->size + clock] = zone->cells[other * zone->size];
        zone->cells[clock * zone->size + other] = UNBOUNDED;
    }
}

/* The zone of the source in the edge's own matrix, after the delay. */
static struct clock_zone delayed_zone(struct engine *engine, const struct edge *edge, term packed)
{
    struct clock_zone source = clock_zone_unpack(engine, packed),
                      zone = clock_zone_create(engine, edge->size);
    if (source.size != edge->clocks + 1)
        raise_expected(engine, "clock_zone", packed);
    for (size_t i = 0; i < zone.size; i++) {
        const int64_t *row = source.cells + (i < source.size ? i : 0) * source.size;
        for (size_t j = 0; j < zone.size; j++)
            zone.cells[i * zone.size + j] = row[j < source.size ? j : 0];
    }
    if (edge->has_delay)
        clock_zone_delay(&zone);
    for (size_t clock = delay_clock(edge) + 1; clock < zone.size; clock++)
        free_clock(&zone, clock);
    return zone;
}

static bool passes_tests(struct clock_zone *zone, const struct edge *edge)
{
    vector_each (test, &edge->tests)
        if (!clock_zone_constrain(zone, test->clock, test->other, test->bound))
            return false;
    return true;
}

/* The zone of some clocks that come from these origins, as measured against the one that `zero` names. */
static term zone_of_origins(struct engine *engine, const struct clock_zone *zone, size_t zero,
                            const struct origin *origins, size_t count)
{
    struct clock_zone result = clock_zone_create(engine, count + 1);
    for (size_t i = 0; i <= count; i++) {
        struct origin from = i > 0 ? origins[i - 1] : (struct origin){zero};
        for (size_t j = 0; j <= count; j++) {
            struct origin to = j > 0 ? origins[j - 1] : (struct origin){zero};
            result.cells[i * result.size + j] = bound_add(zone->cells[from.clock * zone->size + to.clock],
                                                          bound_at_most(from.offset - to.offset));
        }
    }
    return clock_zone_pack(engine, &result);
}

/* '$edge_image'(+Edge, +Zone, -Next): fails if no point of the zone can take the edge. */
static enum status find_image(struct engine *engine, term *arguments)
{
    struct edge edge = require_edge(engine, arguments[0]);
    struct clock_zone zone = delayed_zone(engine, &edge, arguments[1]);
    if (!passes_tests(&zone, &edge))
        return STATUS_FAILURE;
    arguments[2] = zone_of_origins(engine, &zone, 0, edge.origins.items, edge.origins.count);
    return STATUS_SUCCESS;
}

/*
 * '$edge_domain'(+Edge, +Zone, -Part): Part is the points of Zone that can take the edge. Their values
 * before the delay are found by measuring each clock against the delay's clock, which was 0 then.
 */
static enum status find_domain(struct engine *engine, term *arguments)
{
    struct edge edge = require_edge(engine, arguments[0]);
    struct clock_zone zone = delayed_zone(engine, &edge, arguments[1]);
    if (!passes_tests(&zone, &edge))
        return STATUS_FAILURE;
    struct origin *origins = arena_allocate(engine, edge.clocks * sizeof *origins);
    for (size_t i = 0; i < edge.clocks; i++)
        origins[i] = (struct origin){i + 1};
    arguments[2] = zone_of_origins(engine, &zone, delay_clock(&edge), origins, edge.clocks);
    return STATUS_SUCCESS;
}

/* The limits of an edge's source, while they are being raised. */
struct needs {
    const struct edge *edge;
    struct clock_limits *limits;
    bool joins_sides, has_risen;
};

static void need(struct needs *needs, size_t clock, int64_t lower, int64_t upper)
{
    if (clock == 0 || clock > needs->edge->clocks)
        return;
    if (needs->joins_sides)
        lower = upper = lower > upper ? lower : upper;
    struct clock_limits *limits = &needs->limits[clock];
    needs->has_risen |= lower > limits->lower || upper > limits->upper;
    limits->lower = lower > limits->lower ? lower : limits->lower;
    limits->upper = upper > limits->upper ? upper : limits->upper;
}

/* Whether one side of a test acts as 0. The delay's clock does: X - Delay is X's value before the delay. */
static bool is_constant_side(const struct edge *edge, size_t clock)
{
    return clock == 0 || clock == delay_clock(edge);
}

static void need_for_test(struct needs *needs, const struct edge_test *test)
{
    int64_t constant = test->bound >> 1;
    need(needs, test->clock, NEVER_COMPARED,
         is_constant_side(needs->edge, test->other) ? constant : ALWAYS_COMPARED);
    need(needs, test->other, is_constant_side(needs->edge, test->clock) ? -constant : ALWAYS_COMPARED,
         NEVER_COMPARED);
}

static int64_t limit_before(int64_t limit, int64_t offset)
{
    return limit == ALWAYS_COMPARED ? limit : limit - offset;
}

/*
 * '$edge_needs'(+Edge, +Sides, +After, +Known, -Limits): the limits Known of the source, raised to what the
 * edge tests and to the limits After of its target. They are `same` if none rose. With `joined` for Sides, a
 * test counts on both sides. Fails if the target compares a clock with more than its ceiling.
 */
static enum status raise_limits(struct engine *engine, term *arguments)
{
    struct edge edge = require_edge(engine, arguments[0]);
    const struct clock_limits *after = require_limits(engine, arguments[2], edge.origins.count);
    struct needs needs = {&edge, require_limits(engine, arguments[3], edge.clocks),
                          is_atom_named(engine, arguments[1], "joined")};
    vector_each (test, &edge.tests)
        need_for_test(&needs, test);
    vector_each (origin, &edge.origins) {
        after++;
        if (after->lower > origin->ceiling || after->upper > origin->ceiling)
            return STATUS_FAILURE;
        need(&needs, origin->clock, limit_before(after->lower, origin->offset),
             limit_before(after->upper, origin->offset));
    }
    if (!needs.has_risen) {
        arguments[4] = atom_named(engine, "same");
        return STATUS_SUCCESS;
    }
    arguments[4] = allocate_compound(engine, FUNCTOR(ATOM_TUPLE, 2 * edge.clocks));
    for (size_t i = 0; i < edge.clocks; i++) {
        arguments_of(arguments[4])[2 * i] = make_small(needs.limits[i + 1].lower);
        arguments_of(arguments[4])[2 * i + 1] = make_small(needs.limits[i + 1].upper);
    }
    return STATUS_SUCCESS;
}

enum {
    NODE_ZONE,
    NODE_DEPTH,
};

/*
 * '$keep_zone'(+Node, +Limits, +Nodes, -Kept): a node is a term that starts with a zone and a depth. Fails if
 * one of Nodes that is no deeper covers the new one. Otherwise Kept has the new one, and the others but for
 * those that it covers and that are no shallower. Their zones become [].
 */
static enum status keep_zone(struct engine *engine, term *arguments)
{
    int64_t depth = integer_at(engine, arguments[0], NODE_DEPTH);
    term zone = argument_of(arguments[0], NODE_ZONE);
    const struct clock_limits *limits = require_limits(engine, arguments[1], clock_zone_clocks(engine, zone));
    struct telling_clocks beyond = {0}, short_of = {0};
    require_list(engine, arguments[2]);
    for (term list = arguments[2]; is_pair(list); list = argument_of(list, 1)) {
        term old = argument_of(list, 0);
        if (integer_at(engine, old, NODE_DEPTH) <= depth &&
            clock_zone_covers_under(engine, argument_of(old, NODE_ZONE), zone, limits, &beyond))
            return STATUS_FAILURE;
    }
    arguments[3] = make_pair(engine, arguments[0], arguments[2]);
    for (term last = arguments[3], list = arguments[2]; is_pair(list); list = argument_of(list, 1)) {
        term old = argument_of(list, 0);
        if (integer_at(engine, old, NODE_DEPTH) >= depth &&
            clock_zone_covers_under(engine, zone, argument_of(old, NODE_ZONE), limits, &short_of)) {
            assign(engine, &arguments_of(old)[NODE_ZONE], ATOM_NIL);
            assign(engine, &cells_of(last)[1], argument_of(list, 1));
        } else {
            last = list;
        }
    }
    return STATUS_SUCCESS;
}

const struct builtin edge_builtins[] = {
    {"$edge_image", 3, find_image, BUILTIN_TEST, .results = 1},
    {"$edge_domain", 3, find_domain, BUILTIN_TEST, .results = 1},
    {"$edge_needs", 5, raise_limits, BUILTIN_TEST, .results = 1},
    {"$keep_zone", 4, keep_zone, .results = 1},
    {0},
};
