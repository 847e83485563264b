#include "domain/rational/zone_tree.h"

#include <math.h>

#include "domain/rational/zone.h"
#include "term/error.h"

#define LEAF_ENTRIES 6
#define SAMPLES 9
#define CELLS_MAX ((ZONE_VARIABLES_MAX + 1) * (ZONE_VARIABLES_MAX + 1))
/* As a share of the largest magnitude, far more than a few sums can lose. */
#define ROUNDING 1e-12

struct zone_entry {
    size_t item;
    term matrix;
};

struct range {
    double least, most;
};

struct zone_node {
    struct zone_node
        *children[2]; /* NULL in a leaf; the first has the zones whose `cell` is below `threshold` */
    size_t cell;
    double threshold;
    size_t count, built_count; /* the zones that it has been given: by now, and when it was built */
    VECTOR(struct zone_entry) entries;
    size_t range_count; /* 0 in the root, which most trees never outgrow */
    struct range ranges[];
};

static size_t side_of(term matrix)
{
    return (size_t)sqrt((double)(arity_of(matrix) - 1));
}

bool zone_of_goals(term goals, term *variables, term *matrix)
{
    if (!is_pair(goals) || cells_of(goals)[1] != ATOM_NIL)
        return false;
    term goal = cells_of(goals)[0];
    if (!has_functor(goal, FUNCTOR(ATOM_CLPQ_ZONE, 2)))
        return false;
    *variables = arguments_of(goal)[0];
    *matrix = arguments_of(goal)[1];
    size_t side = 1;
    for (term list = *variables; is_pair(list); list = cells_of(list)[1])
        side++;
    return side <= ZONE_VARIABLES_MAX + 1 && has_functor(*matrix, FUNCTOR(ATOM_TUPLE, 1 + side * side));
}

static inline double cell_value(term matrix, size_t cell)
{
    term bound = arguments_of(matrix)[1 + cell];
    if (!is_small(bound))
        return INFINITY;
    double constant = (double)(small_value(bound) >> 1);
    return arguments_of(matrix)[0] == make_small(1) ? constant
                                                    : constant / (double)small_value(arguments_of(matrix)[0]);
}

static double larger_magnitude(double largest, double value)
{
    return isfinite(value) && fabs(value) > largest ? fabs(value) : largest;
}

static struct zone_node *node_create(struct engine *engine, size_t range_count)
{
    struct zone_node *node = memory_allocate(engine, sizeof *node + range_count * sizeof *node->ranges);
    *node = (struct zone_node){.range_count = range_count};
    for (size_t cell = 0; cell < range_count; cell++)
        node->ranges[cell] = (struct range){INFINITY, -INFINITY};
    return node;
}

static void node_free(struct engine *engine, struct zone_node *node)
{
    if (!node)
        return;
    node_free(engine, node->children[0]);
    node_free(engine, node->children[1]);
    vector_free(engine, &node->entries);
    memory_free(engine, node, sizeof *node + node->range_count * sizeof *node->ranges);
}

void zone_tree_free(struct engine *engine, struct zone_tree *tree)
{
    node_free(engine, tree->root);
    tree->root = NULL;
}

static void widen_range(struct range *range, double least, double most)
{
    range->least = least < range->least ? least : range->least;
    range->most = most > range->most ? most : range->most;
}

static void widen_ranges(struct zone_node *node, term matrix)
{
    for (size_t cell = 0; cell < node->range_count; cell++) {
        double value = cell_value(matrix, cell);
        widen_range(&node->ranges[cell], value, value);
    }
}

/* Picks the cell and the threshold that halve a sample best. False if its zones all look the same. */
static bool choose_split(struct zone_node *node, const struct zone_entry *entries, size_t count, size_t cells)
{
    size_t samples = count < SAMPLES ? count : SAMPLES, best = 0;
    for (size_t cell = 0; cell < cells && best < samples / 2; cell++) {
        double values[SAMPLES];
        for (size_t i = 0; i < samples; i++)
            values[i] = cell_value(entries[i * count / samples].matrix, cell);
        for (size_t i = 0; i < samples; i++) {
            size_t below = 0;
            for (size_t j = 0; j < samples; j++)
                below += values[j] < values[i];
            size_t smaller = below < samples - below ? below : samples - below;
            if (smaller > best) {
                best = smaller;
                node->cell = cell;
                node->threshold = values[i];
            }
        }
    }
    return best > 0;
}

static bool goes_second(const struct zone_node *node, term matrix)
{
    return cell_value(matrix, node->cell) >= node->threshold;
}

/* Fills a node that has no children and no entries. */
static void build(struct engine *engine, struct zone_node *node, struct zone_entry *entries, size_t count,
                  size_t cells)
{
    node->count = node->built_count = count;
    if (count <= LEAF_ENTRIES || !choose_split(node, entries, count, cells)) {
        for (size_t i = 0; i < count; i++) {
            vector_push(engine, &node->entries, entries[i]);
            widen_ranges(node, entries[i].matrix);
        }
        return;
    }
    size_t firsts = 0;
    for (size_t i = 0; i < count; i++) {
        struct zone_entry entry = entries[i];
        if (goes_second(node, entry.matrix))
            continue;
        entries[i] = entries[firsts];
        entries[firsts++] = entry;
    }
    /* The second child is what makes it a branch, so a lack of memory leaves a tree that can be walked. */
    for (size_t side = 0; side < 2; side++)
        node->children[side] = node_create(engine, cells);
    build(engine, node->children[0], entries, firsts, cells);
    build(engine, node->children[1], entries + firsts, count - firsts, cells);
    for (size_t side = 0; side < 2; side++)
        for (size_t cell = 0; cell < node->range_count; cell++)
            widen_range(&node->ranges[cell], node->children[side]->ranges[cell].least,
                        node->children[side]->ranges[cell].most);
}

static bool is_branch(const struct zone_node *node)
{
    return node->children[1] != NULL;
}

static struct zone_entry *gather_entries(const struct zone_node *node, struct zone_entry *next)
{
    if (is_branch(node))
        return gather_entries(node->children[1], gather_entries(node->children[0], next));
    vector_each (entry, &node->entries)
        *next++ = *entry;
    return next;
}

static void rebuild(struct engine *engine, struct zone_node *node, size_t cells)
{
    struct zone_entry *entries = scratch_allocate(engine, node->count * sizeof *entries);
    size_t count = (size_t)(gather_entries(node, entries) - entries);
    for (size_t side = 0; side < 2; side++) {
        node_free(engine, node->children[side]);
        node->children[side] = NULL;
    }
    vector_free(engine, &node->entries);
    build(engine, node, entries, count, cells);
    scratch_free(engine, entries);
}

/* Waiting for it to double spreads the cost, even where no better split is to be had. */
static bool needs_rebuilding(const struct zone_node *node)
{
    if (node->count <= LEAF_ENTRIES || node->count < 2 * node->built_count)
        return false;
    return !is_branch(node) || 4 * node->children[0]->count < node->count ||
           4 * node->children[1]->count < node->count;
}

void zone_tree_add(struct engine *engine, struct zone_tree *tree, size_t item, term matrix)
{
    if (!tree->root) {
        tree->root = node_create(engine, 0);
        tree->size = side_of(matrix);
    }
    size_t cells = tree->size * tree->size;
    for (size_t cell = 0; cell < cells; cell++)
        tree->largest = larger_magnitude(tree->largest, cell_value(matrix, cell));
    for (struct zone_node *node = tree->root;; node = node->children[goes_second(node, matrix)]) {
        if (needs_rebuilding(node))
            rebuild(engine, node, cells);
        node->count++;
        widen_ranges(node, matrix);
        if (!is_branch(node)) {
            vector_push(engine, &node->entries, {item, matrix});
            return;
        }
    }
}

/* A search in the terms of the tree's own matrices. */
struct probe {
    const struct zone_search *search;
    size_t size;
    double room;
    double *limits; /* the least, or the most, that each cell may be; or the zone to unite with */
};

static bool is_beyond(const struct probe *probe, size_t cell, double least, double most)
{
    return probe->search->relation == ZONES_AROUND ? most < probe->limits[cell] - probe->room
                                                   : least > probe->limits[cell] + probe->room;
}

static double least_hull(const struct probe *probe, const struct range *ranges, size_t row, size_t column)
{
    size_t cell = row * probe->size + column;
    return probe->limits[cell] > ranges[cell].least ? probe->limits[cell] : ranges[cell].least;
}

/* As leaves_gap in zone.c, for all the zones in these ranges at once. */
static bool all_leave_gap(const struct probe *probe, const struct range *ranges)
{
    struct {
        uint8_t row, column;
    } tighter[CELLS_MAX];
    size_t count = 0, size = probe->size;
    for (size_t k = 0; k < size; k++)
        for (size_t l = 0; l < size; l++)
            if (ranges[k * size + l].most < probe->limits[k * size + l] - probe->room) {
                tighter[count].row = (uint8_t)k;
                tighter[count++].column = (uint8_t)l;
            }
    for (size_t i = 0; i < size && count > 0; i++) {
        for (size_t j = 0; j < size; j++) {
            double own = probe->limits[i * size + j] + probe->room;
            for (size_t other = 0; own < ranges[i * size + j].least && other < count; other++) {
                size_t k = tighter[other].row, l = tighter[other].column;
                if (least_hull(probe, ranges, i, l) + least_hull(probe, ranges, k, j) >
                    own + ranges[k * size + l].most)
                    return true;
            }
        }
    }
    return false;
}

static bool rules_out_node(const struct probe *probe, const struct zone_node *node)
{
    if (probe->search->relation == ZONES_UNITING)
        return node->range_count > 0 && all_leave_gap(probe, node->ranges);
    for (size_t cell = 0; cell < node->range_count; cell++)
        if (is_beyond(probe, cell, node->ranges[cell].least, node->ranges[cell].most))
            return true;
    return false;
}

static bool rules_out_zone(const struct probe *probe, term matrix)
{
    for (size_t cell = 0; probe->search->relation != ZONES_UNITING && cell < probe->size * probe->size;
         cell++) {
        double value = cell_value(matrix, cell);
        if (is_beyond(probe, cell, value, value))
            return true;
    }
    return false;
}

/* Without a probe, it visits every zone. */
static void visit_node(struct zone_node *node, const struct probe *probe, zone_visitor *visit, void *context)
{
    if (probe && rules_out_node(probe, node))
        return;
    for (size_t side = 0; side < 2 && is_branch(node); side++)
        visit_node(node->children[side], probe, visit, context);
    for (size_t i = node->entries.count; i-- > 0;) {
        struct zone_entry *entry = &node->entries.items[i];
        if (!(probe && rules_out_zone(probe, entry->matrix)) && !visit(context, entry->item))
            *entry = vector_pop(&node->entries);
    }
}

void zone_tree_visit_all(struct zone_tree *tree, zone_visitor *visit, void *context)
{
    if (tree->root)
        visit_node(tree->root, NULL, visit, context);
}

/* Each cell of the outer zone bounds one of the inner, give or take their offsets. Gives the largest
 * magnitude. */
static double set_linked_limits(struct probe *probe)
{
    const struct zone_search *search = probe->search;
    bool is_outer = search->relation == ZONES_AROUND;
    size_t own_size = side_of(search->matrix), outer_size = is_outer ? probe->size : own_size;
    double largest = 0;
    for (size_t cell = 0; cell < probe->size * probe->size; cell++)
        probe->limits[cell] = is_outer ? -INFINITY : INFINITY;
    for (size_t i = 0; i < outer_size; i++) {
        struct zone_link from = search->links[i];
        largest = larger_magnitude(largest, from.offset);
        for (size_t j = 0; j < outer_size && from.place != ZONE_UNLINKED; j++) {
            struct zone_link to = search->links[j];
            if (to.place == ZONE_UNLINKED)
                continue;
            double value =
                cell_value(search->matrix, is_outer ? from.place * own_size + to.place : i * own_size + j);
            largest = larger_magnitude(largest, value);
            if (is_outer) {
                probe->limits[i * outer_size + j] = value + from.offset - to.offset;
            } else {
                double *limit = &probe->limits[from.place * probe->size + to.place];
                *limit = fmin(*limit, value - from.offset + to.offset);
            }
        }
    }
    return largest;
}

static double set_own_limits(struct probe *probe)
{
    double largest = 0;
    for (size_t row = 0; row < probe->size; row++) {
        for (size_t column = 0; column < probe->size; column++) {
            size_t cell = row * probe->size + column;
            probe->limits[cell] = cell_value(probe->search->matrix, cell);
            largest = larger_magnitude(largest, probe->limits[cell]);
        }
    }
    return largest;
}

void zone_tree_search(struct engine *engine, struct zone_tree *tree, const struct zone_search *search)
{
    poll_interrupt(engine);
    /* The visitor itself compares a few zones on the same variables faster than a probe is made. */
    if (!tree->root || (!search->links && !is_branch(tree->root))) {
        zone_tree_visit_all(tree, search->visit, search->context);
        return;
    }
    term *heap_top = engine->heap_top;
    struct probe probe = {search, tree->size,
                          .limits = arena_allocate(engine, tree->size * tree->size * sizeof(double))};
    double largest = search->links ? set_linked_limits(&probe) : set_own_limits(&probe);
    probe.room = fmax(largest, tree->largest) * ROUNDING;
    visit_node(tree->root, &probe, search->visit, search->context);
    engine->heap_top = heap_top;
}
