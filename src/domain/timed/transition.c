/*
 * These built-ins need a well-formed edge and location whose constants are integers. For any other they give
 * symbolic(ClockCount) in place of a zone. They give beyond_bounds(Clock) if a clock is compared beyond its
 * declared bounds.
 */
#include "domain/timed/transition.h"

#include "domain/rational/arena.h"
#include "domain/timed/description.h"
#include "term/require.h"

static bool apply_from(struct clock_zone *zone, const struct description *description, size_t first)
{
    for (size_t i = first; i < description->operations.count; i++) {
        const struct operation *operation = &description->operations.items[i];
        if (!operation->is_test)
            clock_zone_assign(zone, operation->clock, operation->other, operation->value);
        else if (!clock_zone_constrain(zone, operation->clock, operation->other, operation->value))
            return false;
    }
    return true;
}

static term enter_location(struct clock_zone *zone, const struct description *description)
{
    if (!apply_from(zone, description, 0))
        return NO_TERM;
    zone->is_urgent = description->is_urgent;
    if (!zone->is_urgent) {
        clock_zone_delay(zone);
        apply_from(zone, description, description->invariant_start);
    }
    zone->limits = description->limits;
    clock_zone_extrapolate(description->engine, zone);
    return clock_zone_pack(description->engine, zone);
}

/*
 * The points that can take an edge. Each clock is traced back through the assignments to a clock of the
 * source plus a constant, so that every test becomes a test on the source's zone.
 */
static term find_enabling(struct clock_zone *zone, const struct description *description)
{
    struct operation *origins = arena_allocate(description->engine, zone->size * sizeof *origins);
    for (size_t clock = 0; clock < zone->size; clock++)
        origins[clock] = (struct operation){.other = clock};
    vector_each (operation, &description->operations) {
        struct operation own = origins[operation->clock], other = origins[operation->other];
        if (!operation->is_test)
            origins[operation->clock] =
                (struct operation){.other = other.other, .value = other.value + operation->value};
        else if (!clock_zone_constrain(zone, own.other, other.other,
                                       operation->value + 2 * (other.value - own.value)))
            return NO_TERM;
    }
    if (!zone->is_urgent)
        clock_zone_rewind(zone);
    return clock_zone_pack(description->engine, zone);
}

static term declined(struct engine *engine, const char *reason, size_t number)
{
    return make_named(engine, reason, make_small((int64_t)number));
}

/*
 * '$zone_start'(+Sides, +ClockCount, +Location, -Zone): Sides is apart or joined. It sets joins_limits for
 * this zone and all that follow from it.
 */
static enum status start_zone(struct engine *engine, term *arguments)
{
    struct description description = {engine, require_size(engine, arguments[1]) + 1};
    if (description.size > CLOCKS_MAX + 1)
        raise_representation(engine, "max_clocks");
    struct clock_zone zone = clock_zone_create(engine, description.size);
    zone.joins_limits = is_atom_named(engine, arguments[0], "joined");
    arguments[3] = describe(&description, ATOM_NIL, arguments[2])
                       ? enter_location(&zone, &description)
                       : declined(engine, "symbolic", zone.size - 1);
    return status_of(arguments[3] != NO_TERM);
}

static enum status follow(struct engine *engine, term *arguments,
                          term (*apply)(struct clock_zone *, const struct description *))
{
    struct clock_zone zone = clock_zone_unpack(engine, arguments[0]);
    struct description description = {engine, zone.size};
    bool is_described = describe(&description, arguments[1], arguments[2]);
    size_t clock = is_described ? clock_beyond(&description, zone.limits) : 0;
    arguments[3] = !is_described ? declined(engine, "symbolic", zone.size - 1)
                   : clock > 0   ? declined(engine, "beyond_bounds", clock)
                                 : apply(&zone, &description);
    return status_of(arguments[3] != NO_TERM);
}

/* '$zone_step'(+Source, +Edge, +Location, -Zone) */
static enum status step_zone(struct engine *engine, term *arguments)
{
    return follow(engine, arguments, enter_location);
}

/*
 * '$zone_enabling'(+Source, +Edge, +Location, -Zone): a point of Source can take the edge, now or after a
 * delay, if it lies in Zone.
 */
static enum status enabling_zone(struct engine *engine, term *arguments)
{
    return follow(engine, arguments, find_enabling);
}

/*
 * '$zone_minus'(+Zone, +Removed, -Pieces): each piece breaks one bound of Removed, and keeps those before it.
 */
static enum status subtract_zone(struct engine *engine, term *arguments)
{
    struct clock_zone kept = clock_zone_unpack(engine, arguments[0]),
                      piece = clock_zone_unpack(engine, arguments[0]);
    struct clock_zone removed = clock_zone_unpack(engine, arguments[1]);
    size_t size = kept.size;
    if (removed.size != size)
        raise_expected(engine, "clock_zone", arguments[1]);
    term pieces = ATOM_NIL;
    for (size_t cell = 0; cell < size * size; cell++) {
        int64_t bound = removed.cells[cell];
        if (bound >= kept.cells[cell])
            continue;
        poll_interrupt(engine);
        memcpy(piece.cells, kept.cells, size * size * sizeof *kept.cells);
        if (!clock_zone_constrain(&kept, cell / size, cell % size, bound)) {
            pieces = make_pair(engine, arguments[0], ATOM_NIL);
            break;
        }
        clock_zone_constrain(&piece, cell % size, cell / size, bound_complement(bound));
        pieces = make_pair(engine, clock_zone_pack(engine, &piece), pieces);
    }
    arguments[2] = pieces;
    return STATUS_SUCCESS;
}

const struct builtin transition_builtins[] = {
    {"$zone_start", 4, start_zone, BUILTIN_TEST, .results = 1},
    {"$zone_step", 4, step_zone, BUILTIN_TEST, .results = 1},
    {"$zone_enabling", 4, enabling_zone, BUILTIN_TEST, .results = 1},
    {"$zone_minus", 3, subtract_zone, BUILTIN_TEST, .results = 1},
    {0},
};
