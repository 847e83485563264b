#include "domain/integer/propagation.h"

#include "domain/integer/linear.h"
#include "term/require.h"
#include "term/unify.h"

/*
 * X #> Y, Y #> X moves bounds one step at a time, for ever if they are infinite. So in one propagation a
 * variable that keeps a wide domain wakes its propagators only so many times. No wrong answer comes of that,
 * since binding a variable always wakes them.
 */
#define WIDE_DOMAIN ((int64_t)1 << 20)
#define WAKES_WHILE_WIDE 1024
#define WAKES_WHILE_INFINITE 16
/*
 * A product can double the length of a bound at each turn. So a variable whose domain is infinite, and has a
 * bound of more words than this, wakes its propagators only once in a propagation.
 */
#define HUGE_BOUND_WORDS 16

static const struct {
    bool (*propagate)(struct propagation *run, struct propagator *propagator);
    term (*describe)(struct propagation *run, struct propagator *propagator);
} kinds[] = {
#define X(kind, name) {propagate_##name, describe_##name},
    PROPAGATOR_KINDS(X)
#undef X
};

struct propagation propagation_begin(struct engine *engine)
{
    /* The allocator's serial numbers never repeat, which is all that a stamp needs. */
    return (struct propagation){engine, atom_named(engine, "clpfd"),
                                make_small((int64_t)++engine->memory.next_serial)};
}

static inline void schedule(struct propagation *run, struct propagator *propagator)
{
    if (propagator_kind(propagator) == PROPAGATE_NOTHING || propagator->stamp == run->stamp)
        return;
    struct propagator_queue *queue =
        propagator_kind(propagator) < PROPAGATE_DISTINCT ? &run->quick : &run->slow;
    propagator->stamp = run->stamp;
    propagator->next = make_address(NULL);
    if (queue->first)
        queue->last->next = make_address(propagator);
    else
        queue->first = propagator;
    queue->last = propagator;
}

enum status propagation_finish(struct propagation *run, bool is_consistent)
{
    while (is_consistent && (run->quick.first || run->slow.first)) {
        struct propagator_queue *queue = run->quick.first ? &run->quick : &run->slow;
        struct propagator *propagator = queue->first;
        queue->first = address_value(propagator->next);
        propagator->stamp = ZERO;
        poll_interrupt(run->engine);
        if (propagator_kind(propagator) != PROPAGATE_NOTHING)
            is_consistent = kinds[propagator_kind(propagator)].propagate(run, propagator);
    }
    return status_of(is_consistent);
}

term propagator_describe(struct propagation *run, struct propagator *propagator)
{
    enum propagator_kind kind = propagator_kind(propagator);
    return kind == PROPAGATE_NOTHING ? NO_TERM : kinds[kind].describe(run, propagator);
}

static void wake(struct propagation *run, const struct fd_variable *variable, enum fd_event event)
{
    for (size_t i = event; i < FD_EVENT_COUNT; i++)
        for (term list = variable->watchers[i]; list != ATOM_NIL; list = cells_of(list)[1])
            schedule(run, first_watcher(list));
}

term fd_require_operand(struct engine *engine, term operand)
{
    return is_variable(operand) ? operand : require_integer(engine, operand);
}

term fd_domain(const struct propagation *run, term operand)
{
    const struct fd_variable *variable = fd_variable_of(run, deref(operand));
    return variable ? variable->domain : intervals_of_range(run->engine, fd_range(run, operand));
}

bool fd_contains(const struct propagation *run, term operand, term value)
{
    operand = fd_operand(run, operand);
    if (!is_variable(operand))
        return endpoint_equal(operand, value);
    const struct fd_variable *variable = fd_variable_of(run, operand);
    return !variable || intervals_contain(variable->domain, value);
}

static struct fd_variable *attach(struct propagation *run, term variable, term domain)
{
    term attribute = make_term(run->engine, ATOM_TUPLE, domain, ATOM_NIL, ATOM_NIL, ATOM_NIL, ZERO, ZERO);
    attribute_put(run->engine, variable, run->module, attribute);
    return (struct fd_variable *)cells_of(attribute);
}

static struct fd_variable *ensure_variable(struct propagation *run, term variable)
{
    struct fd_variable *known = fd_variable_of(run, variable);
    return known ? known : attach(run, variable, intervals_of_range(run->engine, ALL_INTEGERS));
}

void fd_declare(struct propagation *run, term operand)
{
    operand = fd_operand(run, operand);
    if (is_variable(operand))
        ensure_variable(run, operand);
}

static bool has_one_attribute(term variable)
{
    return arguments_of(attributes_of(variable))[2] == ATOM_NIL;
}

/* The machine need not hear of a binding that concerns no other solver. */
static void bind_to_integer(struct propagation *run, term variable, const struct fd_variable *known,
                            term value)
{
    if (known && has_one_attribute(variable))
        bind_plain(run->engine, variable, value);
    else
        bind_variable(run->engine, variable, value);
    if (known)
        wake(run, known, ON_VALUE);
}

static bool is_huge(term bound)
{
    return is_box(bound) && box_size(bound) > HUGE_BOUND_WORDS;
}

static bool may_wake(struct propagation *run, struct fd_variable *variable, struct range hull)
{
    if (is_small(hull.low) && is_small(hull.high) &&
        small_value(hull.high) - small_value(hull.low) < WIDE_DOMAIN)
        return true;
    int64_t changes = variable->stamp == run->stamp ? small_value(variable->changes) : 0;
    variable->stamp = run->stamp;
    variable->changes = make_small(changes + 1);
    if (!is_infinite(hull.low) && !is_infinite(hull.high))
        return changes < WAKES_WHILE_WIDE;
    return changes < (is_huge(hull.low) || is_huge(hull.high) ? 1 : WAKES_WHILE_INFINITE);
}

/* The domain is a subset of the one before. */
static bool set_domain(struct propagation *run, term variable, struct fd_variable *known, term domain)
{
    if (domain == NO_TERM)
        return false;
    struct range hull = intervals_hull(domain);
    if (endpoint_equal(hull.low, hull.high)) {
        bind_to_integer(run, variable, known, hull.low);
    } else if (!known) {
        attach(run, variable, domain);
    } else if (domain != known->domain) {
        struct range before = intervals_hull(known->domain);
        assign(run->engine, &known->domain, domain);
        if (may_wake(run, known, hull))
            wake(run, known, before.low == hull.low && before.high == hull.high ? ON_DOMAIN : ON_BOUNDS);
    }
    return true;
}

bool fd_restrict(struct propagation *run, term operand, term set)
{
    operand = fd_operand(run, operand);
    if (set == NO_TERM || !is_variable(operand))
        return set != NO_TERM && intervals_contain(set, operand);
    struct fd_variable *known = fd_variable_of(run, operand);
    return set_domain(run, operand, known,
                      known ? intervals_intersect(run->engine, known->domain, set) : set);
}

bool fd_narrow(struct propagation *run, term operand, struct range range)
{
    operand = fd_operand(run, operand);
    struct fd_variable *known = fd_variable_of(run, operand);
    if (known && range_covers(range, intervals_hull(known->domain)))
        return true;
    if (known && intervals_count(known->domain) == 1)
        return set_domain(run, operand, known,
                          intervals_of_range(run->engine, range_meet(intervals_hull(known->domain), range)));
    return fd_restrict(run, operand, intervals_of_range(run->engine, range));
}

bool fd_fix(struct propagation *run, term operand, term value)
{
    if (!fd_contains(run, operand, value))
        return false;
    operand = deref(operand);
    if (is_variable(operand))
        bind_to_integer(run, operand, fd_variable_of(run, operand), value);
    return true;
}

bool fd_remove(struct propagation *run, term operand, term value)
{
    operand = fd_operand(run, operand);
    if (!is_variable(operand))
        return !endpoint_equal(operand, value);
    struct fd_variable *known = ensure_variable(run, operand);
    term domain = intervals_remove(run->engine, known->domain, value);
    return domain == known->domain || set_domain(run, deref(operand), known, domain);
}

static void watch(struct propagation *run, struct fd_variable *variable, struct propagator *propagator,
                  enum fd_event event)
{
    term *watchers = &variable->watchers[event];
    assign(run->engine, watchers,
           make_pair(run->engine, tag_pointer(&propagator->header, TAG_STRUCTURE), *watchers));
}

bool fd_hand_over(struct propagation *run, const struct fd_variable *bound, term value)
{
    if (!fd_restrict(run, value, bound->domain))
        return false;
    for (size_t event = 0; is_variable(deref(value)) && event < FD_EVENT_COUNT; event++) {
        for (term list = bound->watchers[event]; list != ATOM_NIL; list = cells_of(list)[1]) {
            struct propagator *propagator = first_watcher(list);
            if (propagator_kind(propagator) <= PROPAGATE_AT_MOST && !linear_merge(run, propagator, value))
                return false;
            if (propagator_kind(propagator) != PROPAGATE_NOTHING && is_variable(deref(value)))
                watch(run, ensure_variable(run, deref(value)), propagator, event);
        }
    }
    wake(run, bound, ON_VALUE);
    return true;
}

bool fd_alias(struct propagation *run, term left, term right)
{
    term younger = left > right ? left : right;
    term older = left > right ? right : left;
    const struct fd_variable *bound = fd_variable_of(run, younger);
    if (!bound || !has_one_attribute(younger))
        return unify(run->engine, left, right);
    bind_plain(run->engine, younger, older);
    return fd_hand_over(run, bound, older);
}

struct propagator *propagator_create(struct propagation *run, enum propagator_kind kind, term data,
                                     size_t count)
{
    term cells = allocate_compound(run->engine, FUNCTOR(ATOM_TUPLE, PROPAGATOR_FIXED_ARITY + count));
    struct propagator *propagator = (struct propagator *)cells_of(cells);
    propagator->kind = make_small(kind);
    propagator->stamp = propagator->next = ZERO;
    propagator->data = data;
    return propagator;
}

void propagator_start(struct propagation *run, struct propagator *propagator, enum fd_event event)
{
    for (size_t i = 0; i < propagator_size(propagator); i++) {
        term operand = fd_operand(run, propagator->operands[i]);
        if (is_variable(operand))
            watch(run, ensure_variable(run, operand), propagator, event);
        propagator->operands[i] = deref(operand);
    }
    schedule(run, propagator);
}

void propagator_post(struct propagation *run, enum propagator_kind kind, term data, const term *operands,
                     size_t count, enum fd_event event)
{
    struct propagator *propagator = propagator_create(run, kind, data, count);
    for (size_t i = 0; i < count; i++)
        propagator->operands[i] = operands[i];
    propagator_start(run, propagator, event);
}
