#include "domain/rational/network.h"

#include "domain/rational/bound.h"
#include "domain/rational/journal.h"
#include "domain/rational/simplex.h"
#include "term/attribute.h"
#include "term/walk.h"

/* A longer computation is no step from one zone to the next, and goes to the tableau. */
#define POINTS_MAX (ZONE_VARIABLES_MAX + 8)
#define ENTRIES_MAX 256
#define MONOMIALS_MAX 4
#define CONSTANT_MAX ((int64_t)1 << 40)
/* A constraint on new variables alone looks at this many of the newest variables for a network to join. */
#define RECENT_VARIABLES 6

/* The cells of a network. Its numbers are multiples of one over the zone's denominator. */
struct network {
    term functor;
    term zone, founders; /* the matrix that it began with, and the unknowns of that */
    term members;        /* the founders and all later ones */
    term entries;        /* as in a journal */
    term entry_count;
    term size;
    term bounds; /* a box that is never changed, since copies share it */
};

/* The cells of a span: head - tail + offset. */
struct span {
    term functor;
    term network, head, tail, offset;
};

static const struct span *span_of(const struct unknown *member)
{
    return (const struct span *)cells_of(member->row);
}

static struct network *network_of(const struct unknown *member)
{
    return (struct network *)cells_of(span_of(member)->network);
}

static size_t index_of(term number)
{
    return (size_t)small_value(number);
}

static term denominator_of(const struct network *network)
{
    return arguments_of(network->zone)[0];
}

static int64_t *bounds_in(term box)
{
    return (int64_t *)(cells_of(box) + 1);
}

/* The last bound is never 0, so the box passes for a big integer. */
static term allocate_bounds(struct engine *engine, size_t size)
{
    term *box = heap_allocate(engine, 1 + size * size);
    box[0] = MAKE_HEADER(HEADER_BIG, size * size, 2 * size * size);
    return tag_pointer(box, TAG_BOX);
}

static inline void enrol(struct engine *engine, struct network *network, struct unknown *unknown, size_t head,
                         size_t tail, int64_t offset)
{
    assign(engine, &unknown->row,
           make_term(engine, ATOM_TUPLE, tag_pointer(&network->functor, TAG_STRUCTURE),
                     make_small((int64_t)head), make_small((int64_t)tail), make_small(offset)));
    assign(engine, &unknown->flags, make_small(small_value(unknown->flags) | FLAG_NETWORK));
    assign(engine, &network->members, make_pair(engine, unknown_term(unknown), network->members));
}

/*
 * No networks while a journal is kept or a call is watched (see table/watch.h). A network links variables
 * that a tableau would leave apart, so a watch would count them all as its call's.
 */
static bool may_use_networks(const struct engine *engine)
{
    return root_get(engine, ROOT_WATCHED) == ATOM_NIL && !current_journal(engine);
}

static bool has_new_variables(const struct zone *zone)
{
    for (size_t i = 1; i < zone->size; i++) {
        if (!is_variable(zone->variables[i]) || is_attributed(zone->variables[i]))
            return false;
        for (size_t earlier = 1; earlier < i; earlier++)
            if (zone->variables[earlier] == zone->variables[i])
                return false;
    }
    return true;
}

bool network_found(struct engine *engine, const struct zone *zone, term matrix)
{
    if (!may_use_networks(engine) || !has_new_variables(zone))
        return false;
    term box = allocate_bounds(engine, zone->size);
    for (size_t i = 0; i < zone->size * zone->size; i++)
        bounds_in(box)[i] = bound_of(zone->cells[i]);
    struct network *network = arena_allocate(engine, sizeof *network);
    *network = (struct network){FUNCTOR(ATOM_TUPLE, sizeof *network / sizeof(term) - 1),
                                .zone = matrix,
                                .members = ATOM_NIL,
                                .entries = ATOM_NIL,
                                .entry_count = ZERO,
                                .size = make_small((int64_t)zone->size),
                                .bounds = box};
    for (size_t i = 1; i < zone->size; i++)
        enrol(engine, network, unknown_ensure(engine, zone->variables[i]), i, 0, 0);
    network->founders = network->members;
    return true;
}

void network_dissolve(struct engine *engine, const struct unknown *member)
{
    const struct network *network = network_of(member);
    struct solver solver = solver_begin(engine);
    term list = network->members;
    for (struct unknown *unknown; (unknown = next_unknown(&list));) {
        assign(engine, &unknown->row, NONE);
        unknown_set_flag(engine, unknown, FLAG_NETWORK, false);
    }
    struct zone zone = {1, .denominator = small_value(denominator_of(network)),
                        .cells = arguments_of(network->zone) + 1};
    struct unknown *founders[ZONE_VARIABLES_MAX + 1];
    for (list = network->founders; next_unknown(&list);)
        zone.size++;
    list = network->founders;
    for (size_t i = zone.size; i-- > 1;)
        founders[i] = next_unknown(&list);
    constraint_vector differences = zone_constraints(engine, &zone);
    vector_each (difference, &differences) {
        struct monomial monomials[2];
        for (size_t i = 0; i < (*difference)->count; i++)
            monomials[i] = (struct monomial){unknown_term(founders[(*difference)->entries[i].dimension + 1]),
                                             (*difference)->entries[i].coefficient};
        simplex_add(&solver,
                    &(struct sum){monomials, (*difference)->count, .constant = (*difference)->constant},
                    (*difference)->relation);
        simplex_settle(&solver);
    }
    size_t count = index_of(network->entry_count);
    const term *entries = list_to_cells(network->entries, heap_allocate(engine, count));
    while (count-- > 0) {
        struct sum sum = entry_sum(deref(entries[count]));
        simplex_add(&solver, &sum, entry_relation(deref(entries[count])));
        simplex_settle(&solver);
    }
}

/* An unknown is loose if it has no constraint but its own bounds. It can then still become any span. */
static bool is_loose(const struct unknown *unknown)
{
    return !is_basic(unknown) && unknown->column_length == ZERO && unknown->waiting == ATOM_NIL &&
           !has_flag(unknown, ~(FLAG_STRICT << SIDE_LOWER | FLAG_STRICT << SIDE_UPPER));
}

static bool is_moderate(int64_t number)
{
    return number < CONSTANT_MAX && number > -CONSTANT_MAX;
}

static bool scale_up(struct engine *engine, const struct network *network, term value, int64_t *scaled)
{
    value = fraction_multiply(engine, value, denominator_of(network));
    *scaled = small_value(value);
    return is_small(value) && is_moderate(*scaled);
}

/* The bound that a loose unknown has on itself, or on its negation for the lower side. */
static bool read_bound(struct engine *engine, const struct network *network, const struct unknown *loose,
                       enum side side, int64_t *bound)
{
    int64_t constant;
    *bound = UNBOUNDED;
    if (loose->bounds[side] == NONE)
        return true;
    if (!scale_up(engine, network, loose->bounds[side], &constant))
        return false;
    *bound = bound_at_most(side == SIDE_UPPER ? constant : -constant) - is_strict(loose, side);
    return true;
}

/* A loose unknown that a constraint brings into the network. */
struct newcomer {
    struct unknown *unknown;
    bool is_negated; /* in the constraint */
    size_t head, tail;
    int64_t offset;
};

/* A constraint on its way in. Nothing is changed until all of it is known to fit. */
struct draft {
    struct solver *solver;
    struct network *network;
    size_t size;
    term bounds; /* the network's own, until one is tightened */
    bool may_fix;
    size_t added[MONOMIALS_MAX], subtracted[MONOMIALS_MAX], pairs; /* the sum so far, as points */
    int64_t constant;
    struct newcomer newcomers[2];
    size_t newcomer_count;
};

/* Adds head - tail to the sum, and cancels what it can. */
static void add_points(struct draft *draft, size_t head, size_t tail, bool is_negated)
{
    size_t added = is_negated ? tail : head, subtracted = is_negated ? head : tail;
    for (size_t i = draft->pairs; i-- > 0;) {
        if (draft->subtracted[i] == added)
            added = draft->added[i];
        else if (draft->added[i] == subtracted)
            subtracted = draft->subtracted[i];
        else
            continue;
        draft->pairs--;
        draft->added[i] = draft->added[draft->pairs];
        draft->subtracted[i] = draft->subtracted[draft->pairs];
    }
    draft->added[draft->pairs] = added;
    draft->subtracted[draft->pairs] = subtracted;
    draft->pairs += added != subtracted;
}

/* Gives the draft bounds of its own, perhaps with a new point that nothing bounds. */
static void copy_bounds(struct draft *draft, bool adds_point)
{
    size_t old_size = draft->size, size = old_size + adds_point;
    const int64_t *old = bounds_in(draft->bounds);
    draft->bounds = allocate_bounds(draft->solver->engine, size);
    draft->size = size;
    int64_t *bounds = bounds_in(draft->bounds);
    if (!adds_point) {
        memcpy(bounds, old, size * size * sizeof *bounds);
        return;
    }
    for (size_t i = 0; i < old_size; i++) {
        memcpy(bounds + i * size, old + i * old_size, old_size * sizeof *bounds);
        bounds[i * size + old_size] = bounds[old_size * size + i] = UNBOUNDED;
    }
    bounds[size * size - 1] = AT_MOST_ZERO;
}

static bool are_tied(const int64_t *bounds, size_t size, size_t first, size_t second)
{
    return bound_add(bounds[first * size + second], bounds[second * size + first]) == AT_MOST_ZERO;
}

static inline bool tighten(struct draft *draft, size_t head, size_t tail, int64_t bound)
{
    if (bound >= bounds_in(draft->bounds)[head * draft->size + tail])
        return true;
    if (draft->bounds == draft->network->bounds)
        copy_bounds(draft, false);
    if (!bounds_tighten(bounds_in(draft->bounds), draft->size, head, tail, bound))
        return false;
    draft->may_fix |= are_tied(bounds_in(draft->bounds), draft->size, head, tail);
    return true;
}

static const struct unknown *recent_member(struct engine *engine)
{
    term list = attributed_variables(engine);
    for (size_t i = 0; i < RECENT_VARIABLES && list != ATOM_NIL; i++, list = argument_of(list, 1)) {
        const struct unknown *unknown = unknown_find(engine, argument_of(list, 0));
        if (unknown && is_in_network(unknown))
            return unknown;
    }
    return NULL;
}

/*
 * Takes the sum's members into the draft, and lists its loose unknowns. Gives the anchor: its first member,
 * or a recent one for an equation such as Clock = 0 + Delay. NULL if it cannot fit.
 */
static const struct unknown *read_sum(struct draft *draft, const struct sum *sum, bool *is_anchor_negated)
{
    const struct unknown *anchor = NULL;
    vector_each (monomial, sum) {
        struct unknown *unknown = unknown_at(monomial->unknown);
        bool is_negated = monomial->coefficient == MINUS_ONE;
        if (!fraction_is_unit(monomial->coefficient))
            return NULL;
        if (!is_in_network(unknown)) {
            if (!is_loose(unknown) || draft->newcomer_count == count_of(draft->newcomers) ||
                (draft->newcomer_count > 0 && draft->newcomers[0].unknown == unknown))
                return NULL;
            draft->newcomers[draft->newcomer_count++] = (struct newcomer){unknown, is_negated};
            continue;
        }
        if (!anchor) {
            anchor = unknown;
            *is_anchor_negated = is_negated;
        }
        const struct span *span = span_of(unknown);
        if (span->network != span_of(anchor)->network)
            return NULL;
        add_points(draft, index_of(span->head), index_of(span->tail), is_negated);
        draft->constant += is_negated ? -small_value(span->offset) : small_value(span->offset);
    }
    if (anchor || draft->newcomer_count < 2 ||
        draft->newcomers[0].is_negated == draft->newcomers[1].is_negated)
        return anchor;
    *is_anchor_negated = draft->newcomers[0].is_negated;
    return recent_member(draft->solver->engine);
}

/*
 * The first newcomer spans a new point and the anchor's tail, so that the tail cancels. One that is added to
 * the anchor, as a delay is, goes first.
 */
static void place_newcomer(struct draft *draft, const struct unknown *anchor, bool is_anchor_negated)
{
    struct newcomer *first = &draft->newcomers[0];
    if (draft->newcomer_count == 2 && first->is_negated != is_anchor_negated) {
        struct newcomer second = draft->newcomers[1];
        draft->newcomers[1] = *first;
        *first = second;
    }
    size_t tail = index_of(span_of(anchor)->tail), point = draft->size;
    first->head = first->is_negated == is_anchor_negated ? tail : point;
    first->tail = first->is_negated == is_anchor_negated ? point : tail;
    copy_bounds(draft, true);
    add_points(draft, first->head, first->tail, first->is_negated);
}

/* An equation is solved for its last newcomer. Any other constraint bounds the points. */
static bool impose_sum(struct draft *draft, enum relation relation)
{
    size_t added = draft->pairs ? draft->added[0] : 0, subtracted = draft->pairs ? draft->subtracted[0] : 0;
    if (relation != RELATION_EQUAL)
        return tighten(draft, subtracted, added,
                       bound_at_most(draft->constant) - (relation == RELATION_ABOVE));
    if (draft->newcomer_count == 0)
        return tighten(draft, subtracted, added, bound_at_most(draft->constant)) &&
               tighten(draft, added, subtracted, bound_at_most(-draft->constant));
    struct newcomer *subject = &draft->newcomers[draft->newcomer_count - 1];
    subject->head = subject->is_negated ? added : subtracted;
    subject->tail = subject->is_negated ? subtracted : added;
    subject->offset = subject->is_negated ? draft->constant : -draft->constant;
    draft->may_fix |= are_tied(bounds_in(draft->bounds), draft->size, added, subtracted);
    return true;
}

static enum network_outcome impose_bounds(struct draft *draft, const struct newcomer *newcomer)
{
    int64_t lower, upper;
    if (!is_bounded(newcomer->unknown))
        return NETWORK_TAKEN;
    if (!read_bound(draft->solver->engine, draft->network, newcomer->unknown, SIDE_LOWER, &lower) ||
        !read_bound(draft->solver->engine, draft->network, newcomer->unknown, SIDE_UPPER, &upper))
        return NETWORK_DECLINED;
    return tighten(draft, newcomer->tail, newcomer->head,
                   bound_add(lower, bound_at_most(newcomer->offset))) &&
                   tighten(draft, newcomer->head, newcomer->tail,
                           bound_add(upper, bound_at_most(-newcomer->offset)))
               ? NETWORK_TAKEN
               : NETWORK_CONFLICT;
}

static bool wakes_others(const struct unknown *unknown)
{
    term variable = deref(unknown->variable);
    return has_attributes(variable) && argument_of(attributes_of(variable), 2) != ATOM_NIL;
}

/*
 * Whether fixing a variable could wake other goals. If so the tableau must take over, since it decides the
 * order in which variables are bound.
 */
static bool may_wake_others(const struct draft *draft)
{
    term list = draft->network->members;
    for (const struct unknown *member; (member = next_unknown(&list));)
        if (wakes_others(member))
            return true;
    for (size_t i = 0; i < draft->newcomer_count; i++)
        if (wakes_others(draft->newcomers[i].unknown))
            return true;
    return false;
}

static void commit(const struct draft *draft, const struct sum *sum, enum relation relation)
{
    struct solver *solver = draft->solver;
    struct engine *engine = solver->engine;
    struct network *network = draft->network;
    for (const struct newcomer *next = draft->newcomers; next < draft->newcomers + draft->newcomer_count;
         next++)
        enrol(engine, network, next->unknown, next->head, next->tail, next->offset);
    if (draft->bounds != network->bounds) {
        assign(engine, &network->bounds, draft->bounds);
        assign(engine, &network->size, make_small((int64_t)draft->size));
    }
    assign(engine, &network->entries, make_pair(engine, make_entry(engine, sum, relation), network->entries));
    assign(engine, &network->entry_count, make_small(small_value(network->entry_count) + 1));
    term list = draft->may_fix ? network->members : ATOM_NIL;
    for (const struct unknown *member; (member = next_unknown(&list));)
        if (is_variable(deref(member->variable)) &&
            are_tied(bounds_in(draft->bounds), draft->size, index_of(span_of(member)->head),
                     index_of(span_of(member)->tail)))
            solver->fixed = make_pair(engine, unknown_term(member), solver->fixed);
}

enum network_outcome network_add(struct solver *solver, const struct sum *sum, enum relation relation)
{
    if (sum->count > MONOMIALS_MAX || relation == RELATION_DIFFERENT || !may_use_networks(solver->engine))
        return NETWORK_DECLINED;
    struct draft draft;
    draft.solver = solver;
    draft.pairs = draft.newcomer_count = 0;
    draft.constant = 0;
    draft.may_fix = false;
    bool is_anchor_negated = false;
    const struct unknown *anchor = read_sum(&draft, sum, &is_anchor_negated);
    size_t new_points = draft.newcomer_count - (relation == RELATION_EQUAL && draft.newcomer_count > 0);
    if (!anchor || new_points > 1)
        return NETWORK_DECLINED;
    draft.network = network_of(anchor);
    draft.size = index_of(draft.network->size);
    draft.bounds = draft.network->bounds;
    int64_t constant;
    if (draft.size + new_points > POINTS_MAX || index_of(draft.network->entry_count) == ENTRIES_MAX ||
        !scale_up(solver->engine, draft.network, sum->constant, &constant) ||
        !is_moderate(draft.constant += constant))
        return NETWORK_DECLINED;
    if (new_points > 0)
        place_newcomer(&draft, anchor, is_anchor_negated);
    if (draft.pairs > 1)
        return NETWORK_DECLINED;
    enum network_outcome outcome = impose_sum(&draft, relation) ? NETWORK_TAKEN : NETWORK_CONFLICT;
    for (size_t i = 0; i < draft.newcomer_count && outcome == NETWORK_TAKEN; i++)
        outcome = impose_bounds(&draft, &draft.newcomers[i]);
    if (outcome == NETWORK_TAKEN && draft.may_fix && may_wake_others(&draft))
        return NETWORK_DECLINED;
    if (outcome == NETWORK_TAKEN)
        commit(&draft, sum, relation);
    return outcome;
}

term network_value(struct engine *engine, const struct unknown *member)
{
    const struct span *span = span_of(member);
    const struct network *network = network_of(member);
    int64_t bound =
        bounds_in(network->bounds)[index_of(span->head) * index_of(network->size) + index_of(span->tail)];
    return fraction_divide(engine, make_small((bound >> 1) + small_value(span->offset)),
                           denominator_of(network));
}

/* A variable of a projection. A loose one is the common tail itself, give or take its own bounds. */
struct target {
    size_t point;
    int64_t upper, lower; /* bounds on the variable less the point, and on the negation of that */
};

static const struct span *common_span(const struct unknown *const *unknowns, size_t size)
{
    const struct span *first = NULL;
    for (size_t i = 1; i < size; i++) {
        if (!is_in_network(unknowns[i])) {
            if (!is_loose(unknowns[i]))
                return NULL;
        } else if (!first) {
            first = span_of(unknowns[i]);
        } else if (span_of(unknowns[i])->network != first->network ||
                   span_of(unknowns[i])->tail != first->tail) {
            return NULL;
        }
    }
    return first;
}

static bool read_target(struct engine *engine, const struct span *common, const struct unknown *unknown,
                        struct target *target)
{
    if (is_in_network(unknown)) {
        int64_t offset = small_value(span_of(unknown)->offset);
        *target =
            (struct target){index_of(span_of(unknown)->head), bound_at_most(offset), bound_at_most(-offset)};
        return true;
    }
    const struct network *network = (const struct network *)cells_of(common->network);
    target->point = index_of(common->tail);
    return read_bound(engine, network, unknown, SIDE_UPPER, &target->upper) &&
           read_bound(engine, network, unknown, SIDE_LOWER, &target->lower);
}

bool network_project(struct engine *engine, const term *variables, size_t count, struct zone *zone)
{
    const struct unknown *unknowns[ZONE_VARIABLES_MAX + 2];
    size_t size = 1;
    zone->variables[0] = ZERO;
    for (size_t i = 0; i < count; i++) {
        if (!(unknowns[size] = unknown_find(engine, variables[i])))
            continue;
        if (size > ZONE_VARIABLES_MAX)
            return false;
        zone->variables[size++] = variables[i];
    }
    const struct span *common = common_span(unknowns, size);
    if (!common)
        return false;
    struct target targets[ZONE_VARIABLES_MAX + 1];
    targets[0] = (struct target){index_of(common->tail), AT_MOST_ZERO, AT_MOST_ZERO};
    bool are_points = true; /* as clocks are: their bounds are then those of the network */
    for (size_t i = 1; i < size; i++) {
        if (!read_target(engine, common, unknowns[i], &targets[i]))
            return false;
        are_points &= targets[i].upper == AT_MOST_ZERO && targets[i].lower == AT_MOST_ZERO;
    }
    const struct network *network = (const struct network *)cells_of(common->network);
    term *cell = heap_allocate(engine, size * size);
    zone->size = size;
    zone->denominator = small_value(denominator_of(network));
    zone->cells = cell;
    for (size_t i = 0; i < size; i++) {
        const int64_t *row = bounds_in(network->bounds) + targets[i].point * index_of(network->size);
        for (size_t j = 0; j < size; j++) {
            int64_t bound = row[targets[j].point];
            if (!are_points && i != j)
                bound = bound_add(bound_add(targets[i].upper, bound), targets[j].lower);
            if (bound != UNBOUNDED && !is_moderate(bound))
                return false;
            *cell++ = bound == UNBOUNDED ? NONE : make_small(bound);
        }
    }
    return true;
}
