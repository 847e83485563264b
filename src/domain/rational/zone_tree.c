#include "domain/rational/zone_tree.h"

#include <math.h>

#include "domain/rational/zone.h"
#include "term/error.h"

#define LEAF_ENTRIES 8
#define SAMPLES 9
/* Floats are compared BLOCK at a time, so a matrix is padded with zeros to a whole number of blocks. */
#define BLOCK 8
#define CELLS_MAX ((ZONE_VARIABLES_MAX + 1) * (ZONE_VARIABLES_MAX + 1) + BLOCK)
/* Relative allowances for rounding, far larger than the error of a few additions. */
#define DOUBLE_ROUNDING 1e-12
#define FLOAT_ROUNDING 0x1p-22
/* Nearer to 0 than this, floats are fine enough without an origin. */
#define FAR_FROM_ZERO 4096

struct zone_node {
    /* NULL in a leaf. The first has the zones whose `cell` is below `threshold`. */
    struct zone_node *children[2];
    uint32_t cell;
    float threshold;
    uint32_t count, built_count; /* the zones that it has been given: by now, and when it was built */
    uint32_t entries, capacity;  /* of a leaf */
    float *matrices;             /* of its entries, and then their items */
    float ranges[];              /* the most of each cell, then the least; the root has none */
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

static size_t width_of(const struct zone_tree *tree)
{
    return (tree->size * tree->size + BLOCK - 1) / BLOCK * BLOCK;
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

/* No rounding here can put two bounds of one cell in the wrong order, though it may make them equal. */
static inline float measured(const struct zone_tree *tree, size_t cell, double value)
{
    return (float)(tree->origin ? value - tree->origin[cell / tree->size] + tree->origin[cell % tree->size]
                                : value);
}

static void pad(const struct zone_tree *tree, float *cells)
{
    for (size_t cell = tree->size * tree->size; cell < width_of(tree); cell++)
        cells[cell] = 0;
}

static void read_matrix(const struct zone_tree *tree, term matrix, float *restrict cells)
{
    const term *bounds = arguments_of(matrix) + 1;
    size_t count = tree->size * tree->size;
    if (!tree->origin && arguments_of(matrix)[0] == ONE) {
        for (size_t cell = 0; cell < count; cell++)
            cells[cell] = is_small(bounds[cell]) ? (float)(double)(small_value(bounds[cell]) >> 1) : INFINITY;
    } else {
        for (size_t cell = 0; cell < count; cell++)
            cells[cell] = measured(tree, cell, cell_value(matrix, cell));
    }
    pad(tree, cells);
}

static bool is_branch(const struct zone_node *node)
{
    return node->children[1] != NULL;
}

static size_t *items_of(const struct zone_node *leaf, size_t width)
{
    return (size_t *)(leaf->matrices + leaf->capacity * width);
}

static size_t leaf_bytes(size_t capacity, size_t width)
{
    return capacity * (width * sizeof(float) + sizeof(size_t));
}

static size_t node_bytes(size_t range_width)
{
    return sizeof(struct zone_node) + 2 * range_width * sizeof(float);
}

static struct zone_node *node_create(struct engine *engine, size_t range_width)
{
    struct zone_node *node = memory_allocate(engine, node_bytes(range_width));
    *node = (struct zone_node){0};
    for (size_t cell = 0; cell < range_width; cell++) {
        node->ranges[cell] = -INFINITY;
        node->ranges[range_width + cell] = INFINITY;
    }
    return node;
}

/* Frees what is below a node. */
static void node_clear(struct engine *engine, struct zone_node *node, size_t width)
{
    for (size_t side = 0; side < 2 && node->children[side]; side++) {
        node_clear(engine, node->children[side], width);
        memory_free(engine, node->children[side], node_bytes(width));
    }
    memory_free(engine, node->matrices, leaf_bytes(node->capacity, width));
    *node = (struct zone_node){0};
}

void zone_tree_free(struct engine *engine, struct zone_tree *tree)
{
    if (tree->root) {
        node_clear(engine, tree->root, width_of(tree));
        memory_free(engine, tree->root, node_bytes(0));
    }
    if (tree->origin)
        memory_free(engine, tree->origin, tree->size * sizeof *tree->origin);
    *tree = (struct zone_tree){0};
}

static inline bool is_anywhere_below(const float *left, const float *right, size_t width)
{
    for (size_t block = 0; block < width; block += BLOCK) {
        int is_below = 0;
        for (size_t cell = 0; cell < BLOCK; cell++)
            is_below |= left[block + cell] < right[block + cell];
        if (is_below)
            return true;
    }
    return false;
}

/* Says whether that changed them. */
static bool widen_ranges(float *restrict most, float *restrict least, const float *restrict cells,
                         size_t width)
{
    int is_wider = 0;
    for (size_t cell = 0; cell < width / BLOCK * BLOCK; cell++) {
        is_wider |= (cells[cell] > most[cell]) | (cells[cell] < least[cell]);
        most[cell] = cells[cell] > most[cell] ? cells[cell] : most[cell];
        least[cell] = cells[cell] < least[cell] ? cells[cell] : least[cell];
    }
    return is_wider;
}

static bool widen_node(struct zone_node *node, const float *cells, size_t width)
{
    return widen_ranges(node->ranges, node->ranges + width, cells, width);
}

static void leaf_reserve(struct engine *engine, struct zone_node *leaf, size_t capacity, size_t width)
{
    struct zone_node old = *leaf;
    leaf->matrices = memory_allocate(engine, leaf_bytes(capacity, width));
    leaf->capacity = (uint32_t)capacity;
    if (old.capacity == 0)
        return;
    memcpy(leaf->matrices, old.matrices, old.entries * width * sizeof(float));
    memcpy(items_of(leaf, width), items_of(&old, width), old.entries * sizeof(size_t));
    memory_free(engine, old.matrices, leaf_bytes(old.capacity, width));
}

struct zone_entry {
    size_t item;
    const float *cells;
};

static void leaf_add(struct engine *engine, struct zone_node *leaf, struct zone_entry entry, size_t width)
{
    if (leaf->entries == leaf->capacity)
        leaf_reserve(engine, leaf, leaf->capacity + leaf->capacity / 2 + 1, width);
    memcpy(leaf->matrices + leaf->entries * width, entry.cells, width * sizeof(float));
    items_of(leaf, width)[leaf->entries++] = entry.item;
}

static void leaf_remove(struct zone_node *leaf, size_t index, size_t width)
{
    leaf->entries--;
    memmove(leaf->matrices + index * width, leaf->matrices + leaf->entries * width, width * sizeof(float));
    items_of(leaf, width)[index] = items_of(leaf, width)[leaf->entries];
}

/* Picks the cell and the threshold that halve a sample best. False if its zones all look the same. */
static bool choose_split(struct zone_node *node, const struct zone_entry *entries, size_t count, size_t width)
{
    const float *samples[SAMPLES];
    size_t best = 0;
    for (size_t i = 0; i < SAMPLES; i++)
        samples[i] = entries[i * count / SAMPLES].cells;
    for (size_t cell = 0; cell < width && best < SAMPLES / 2; cell++) {
        for (size_t i = 0; i < SAMPLES; i++) {
            size_t below = 0;
            for (size_t j = 0; j < SAMPLES; j++)
                below += samples[j][cell] < samples[i][cell];
            size_t smaller = below < SAMPLES - below ? below : SAMPLES - below;
            if (smaller > best) {
                best = smaller;
                node->cell = (uint32_t)cell;
                node->threshold = samples[i][cell];
            }
        }
    }
    return best > 0;
}

static bool goes_second(const struct zone_node *node, const float *cells)
{
    return cells[node->cell] >= node->threshold;
}

/* Fills a node that has no children and no entries. Its own ranges are left to the caller. */
static void build(struct engine *engine, struct zone_node *node, struct zone_entry *entries, size_t count,
                  size_t width)
{
    node->count = node->built_count = (uint32_t)count;
    if (count <= LEAF_ENTRIES || !choose_split(node, entries, count, width)) {
        leaf_reserve(engine, node, count + 1, width);
        for (size_t i = 0; i < count; i++)
            leaf_add(engine, node, entries[i], width);
        return;
    }
    /* A node counts as a branch only once it has its second child, so a raise here leaves a valid tree. */
    for (size_t side = 0; side < 2; side++)
        node->children[side] = node_create(engine, width);
    size_t firsts = 0;
    for (size_t i = 0; i < count; i++) {
        struct zone_entry entry = entries[i];
        bool is_second = goes_second(node, entry.cells);
        widen_node(node->children[is_second], entry.cells, width);
        if (is_second)
            continue;
        entries[i] = entries[firsts];
        entries[firsts++] = entry;
    }
    build(engine, node->children[0], entries, firsts, width);
    build(engine, node->children[1], entries + firsts, count - firsts, width);
}

/* Copies the entries below a node, and gives how many there now are. */
static size_t gather_entries(const struct zone_node *node, struct zone_entry *entries, float *matrices,
                             size_t count, size_t width)
{
    for (size_t side = 0; side < 2 && is_branch(node); side++)
        count = gather_entries(node->children[side], entries, matrices, count, width);
    for (size_t i = 0; i < node->entries; i++, count++) {
        memcpy(matrices + count * width, node->matrices + i * width, width * sizeof(float));
        entries[count] = (struct zone_entry){items_of(node, width)[i], matrices + count * width};
    }
    return count;
}

static void rebuild(struct engine *engine, struct zone_node *node, size_t width)
{
    struct zone_entry *entries = scratch_allocate(engine, node->count * sizeof *entries);
    float *matrices = scratch_allocate(engine, node->count * width * sizeof *matrices);
    size_t count = gather_entries(node, entries, matrices, 0, width);
    node_clear(engine, node, width);
    build(engine, node, entries, count, width);
    scratch_free(engine, matrices);
    scratch_free(engine, entries);
}

/*
 * Whether a node is an overfull leaf or a lopsided branch. It must also have doubled since it was built,
 * which spreads the cost of rebuilding even where no better split exists.
 */
static bool needs_rebuilding(const struct zone_node *node)
{
    if (node->count <= LEAF_ENTRIES || node->count < 2 * node->built_count)
        return false;
    return !is_branch(node) || node->children[0]->count < node->count / 4 ||
           node->children[1]->count < node->count / 4;
}

static double corner_of(term matrix, size_t size, size_t row)
{
    double least = -cell_value(matrix, row), most = cell_value(matrix, row * size);
    return isfinite(least) ? least : isfinite(most) ? most : 0;
}

static void plant(struct engine *engine, struct zone_tree *tree, term matrix)
{
    tree->size = side_of(matrix);
    bool is_far = false;
    for (size_t row = 0; row < tree->size; row++)
        is_far |= fabs(corner_of(matrix, tree->size, row)) > FAR_FROM_ZERO;
    if (is_far && !tree->origin)
        tree->origin = memory_allocate(engine, tree->size * sizeof *tree->origin);
    for (size_t row = 0; tree->origin && row < tree->size; row++)
        tree->origin[row] = corner_of(matrix, tree->size, row);
    tree->root = node_create(engine, 0);
}

/* Says whether the zone may lie outside the node's ranges. It cannot if it lies inside those of a child. */
static bool insert(struct engine *engine, struct zone_node *node, struct zone_entry entry, size_t width)
{
    if (needs_rebuilding(node))
        rebuild(engine, node, width);
    node->count++;
    if (!is_branch(node)) {
        leaf_add(engine, node, entry, width);
        return true;
    }
    struct zone_node *child = node->children[goes_second(node, entry.cells)];
    return insert(engine, child, entry, width) && widen_node(child, entry.cells, width);
}

void zone_tree_add(struct engine *engine, struct zone_tree *tree, size_t item, term matrix)
{
    if (!tree->root)
        plant(engine, tree, matrix);
    float cells[CELLS_MAX];
    read_matrix(tree, matrix, cells);
    insert(engine, tree->root, (struct zone_entry){item, cells}, width_of(tree));
}

/* A cell of a matrix. Its index is the sum of the two. */
struct place {
    uint16_t row_start, column;
};

/* A bound that is tighter in the searched zone than in the others, and one that is tighter in the others. */
struct crossing {
    struct place own, other;
};

/* A search in the terms of the tree's own matrices. */
struct probe {
    const struct zone_search *search;
    size_t size, width;
    const float *limits; /* the least, or the most, that each cell may be; or the zone to unite with */
    double room;
    struct crossing last_gap; /* neighbours tend to fail alike */
};

static inline size_t index_of(struct place place)
{
    return (size_t)place.row_start + place.column;
}

/* Lists the cells in which the left matrix is below the right, and gives their number. */
static inline size_t list_below(const struct probe *probe, const float *left, const float *right,
                                struct place *places)
{
    static const int bits[BLOCK] = {1, 2, 4, 8, 16, 32, 64, 128};
    size_t count = 0, row_start = 0;
    for (size_t block = 0; block < probe->width; block += BLOCK) {
        int below = 0;
        for (size_t cell = 0; cell < BLOCK; cell++)
            below |= -(left[block + cell] < right[block + cell]) & bits[cell];
        for (; below != 0; below &= below - 1) {
            size_t cell = block + (size_t)__builtin_ctz((unsigned)below);
            while (cell >= row_start + probe->size)
                row_start += probe->size;
            places[count++] = (struct place){(uint16_t)row_start, (uint16_t)(cell - row_start)};
        }
    }
    return count;
}

/* As leaves_gap in zone.c, for all the zones in some ranges at once. The two bounds are known to cross. */
static inline bool shows_gap(const struct probe *probe, const float *most, const float *least,
                             struct crossing at)
{
    const float *own = probe->limits;
    size_t out = (size_t)at.own.row_start + at.other.column,
           back = (size_t)at.other.row_start + at.own.column;
    double first = own[out] > least[out] ? own[out] : least[out];
    double second = own[back] > least[back] ? own[back] : least[back];
    double broken = own[index_of(at.own)], other = most[index_of(at.other)];
    double excess = first + second - broken - other;
    return excess > 0 &&
           (excess == INFINITY || excess > probe->room + FLOAT_ROUNDING * (fabs(first) + fabs(second) +
                                                                           fabs(broken) + fabs(other)));
}

static bool find_gap(struct probe *probe, const float *most, const float *least)
{
    struct place owns[CELLS_MAX], others[CELLS_MAX];
    size_t other_count = list_below(probe, most, probe->limits, others);
    size_t own_count = other_count > 0 ? list_below(probe, probe->limits, least, owns) : 0;
    for (size_t i = 0; i < own_count; i++) {
        for (size_t j = 0; j < other_count; j++) {
            if (shows_gap(probe, most, least, (struct crossing){owns[i], others[j]})) {
                probe->last_gap = (struct crossing){owns[i], others[j]};
                return true;
            }
        }
    }
    return false;
}

static inline bool all_leave_gap(struct probe *probe, const float *most, const float *least)
{
    size_t own = index_of(probe->last_gap.own), other = index_of(probe->last_gap.other);
    /* NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): no matrix is empty. */
    return (probe->limits[own] < least[own] && most[other] < probe->limits[other] &&
            shows_gap(probe, most, least, probe->last_gap)) ||
           find_gap(probe, most, least);
}

static inline bool rules_out(struct probe *probe, const float *most, const float *least)
{
    enum zone_relation relation = probe->search->relation;
    return relation == ZONES_AROUND   ? is_anywhere_below(most, probe->limits, probe->width)
           : relation == ZONES_WITHIN ? is_anywhere_below(probe->limits, least, probe->width)
                                      : relation == ZONES_UNITING && all_leave_gap(probe, most, least);
}

static bool is_over(const struct zone_search *search)
{
    return search->is_over && *search->is_over;
}

static void visit_leaf(struct zone_node *leaf, struct probe *probe)
{
    const struct zone_search *search = probe->search;
    size_t width = probe->width;
    for (size_t i = 0; i < leaf->entries; i++)
        __builtin_prefetch(leaf->matrices + i * width);
    for (size_t i = leaf->entries; i-- > 0 && !is_over(search);) {
        const float *cells = leaf->matrices + i * width;
        if (!rules_out(probe, cells, cells) && !search->visit(search->context, items_of(leaf, width)[i]))
            leaf_remove(leaf, i, width);
    }
}

static bool rules_out_node(struct probe *probe, const struct zone_node *node)
{
    return rules_out(probe, node->ranges, node->ranges + probe->width);
}

/*
 * The searched zone's own side goes first, and its ranges are not read unless it is a leaf, since they seldom
 * rule it out. The threshold alone may rule out the other side.
 */
static void visit_node(struct zone_node *node, struct probe *probe)
{
    if (!is_branch(node)) {
        visit_leaf(node, probe);
        return;
    }
    enum zone_relation relation = probe->search->relation;
    bool side = relation != ZONES_ALL && goes_second(node, probe->limits);
    struct zone_node *near = node->children[side];
    struct zone_node *far = relation == (side ? ZONES_AROUND : ZONES_WITHIN) ? NULL : node->children[!side];
    if (far) {
        __builtin_prefetch(far);
        __builtin_prefetch(far->ranges + (relation == ZONES_WITHIN ? probe->width : BLOCK));
    }
    if (is_branch(near) || !rules_out_node(probe, near))
        visit_node(near, probe);
    if (far && !is_over(probe->search) && !rules_out_node(probe, far))
        visit_node(far, probe);
}

/* Each cell of the outer zone bounds one of the inner, give or take their offsets. */
static void set_linked_limits(const struct zone_tree *tree, const struct zone_search *search, float *limits)
{
    bool is_outer = search->relation == ZONES_AROUND;
    size_t own_size = side_of(search->matrix), outer_size = is_outer ? tree->size : own_size;
    for (size_t cell = 0; cell < tree->size * tree->size; cell++)
        limits[cell] = is_outer ? -INFINITY : INFINITY;
    pad(tree, limits);
    for (size_t i = 0; i < outer_size; i++) {
        struct zone_link from = search->links[i];
        for (size_t j = 0; j < outer_size && from.place != ZONE_UNLINKED; j++) {
            struct zone_link to = search->links[j];
            if (to.place == ZONE_UNLINKED)
                continue;
            double value =
                cell_value(search->matrix, is_outer ? from.place * own_size + to.place : i * own_size + j);
            double shift = from.offset - to.offset;
            double room =
                DOUBLE_ROUNDING * ((isfinite(value) ? fabs(value) : 0) + fabs(from.offset) + fabs(to.offset));
            size_t cell = is_outer ? i * outer_size + j : from.place * tree->size + to.place;
            limits[cell] = is_outer ? measured(tree, cell, value + shift - room)
                                    : fminf(limits[cell], measured(tree, cell, value - shift + room));
        }
    }
}

/* What measuring from the origin may have lost, beyond a share of the result. */
static double rounding_of_origin(const struct zone_tree *tree)
{
    double sum = 0;
    for (size_t row = 0; tree->origin && row < tree->size; row++)
        sum += fabs(tree->origin[row]);
    return sum * DOUBLE_ROUNDING;
}

void zone_tree_search(struct engine *engine, struct zone_tree *tree, const struct zone_search *search)
{
    poll_interrupt(engine);
    if (!tree->root)
        return;
    float limits[CELLS_MAX];
    if (search->links)
        set_linked_limits(tree, search, limits);
    else if (search->relation != ZONES_ALL)
        read_matrix(tree, search->matrix, limits);
    struct probe probe = {search, tree->size, width_of(tree), limits, rounding_of_origin(tree)};
    visit_node(tree->root, &probe);
}
