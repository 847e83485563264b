/*
 * A row's path is its columns in prefix order. A ground term is one symbol, however large; a pattern is its
 * functor and then its arguments.
 */
#include "table/answer_trie.h"

#include "table/answer_set.h"
#include "table/zone_group.h"
#include "term/walk.h"

#define NONE 0 /* as a node or a link: the root is nobody's child, and links count from 1 */
#define WILDCARD make_numbered(0)

struct trie_node {
    term symbol;
    uint32_t first_child, next_sibling;
    uint32_t first_row, first_group;
};

/* What is left of the query is a list in `items`, so that searches that branch can share it. */
struct query_item {
    term cell;
    uint32_t next;
};

struct search {
    uint32_t node, item;
    size_t skipped; /* whole terms of the tree that a variable of the query still has to pass over */
};

struct answer_trie {
    const struct table *table;
    size_t width;
    VECTOR(struct trie_node) nodes;
    VECTOR(uint32_t) next_rows; /* by row */
    VECTOR(struct zone_group) groups;
    struct word_map children, groups_by_head;
    uint32_t arrivals; /* of a new group, or of a row in a leaf that had none: either may be kin to a group */
    VECTOR(struct query_item) items;
    VECTOR(struct search) searches;
};

struct answer_trie *answer_trie_create(struct engine *engine, size_t width)
{
    struct answer_trie *trie = memory_allocate(engine, sizeof *trie);
    *trie = (struct answer_trie){.width = width, .children.lasting = true, .groups_by_head.lasting = true};
    return trie;
}

void answer_trie_free(struct engine *engine, struct answer_trie *trie)
{
    vector_each (group, &trie->groups)
        zone_tree_free(engine, &group->tree);
    vector_free(engine, &trie->groups);
    vector_free(engine, &trie->nodes);
    vector_free(engine, &trie->next_rows);
    vector_free(engine, &trie->items);
    vector_free(engine, &trie->searches);
    word_map_free(engine, &trie->children);
    word_map_free(engine, &trie->groups_by_head);
    memory_free(engine, trie, sizeof *trie);
}

/*
 * Edges are found by hash alone. A collision makes a search miss a row or offer a needless one, and neither
 * makes an answer wrong.
 */
static uint64_t edge_key(uint32_t parent, term symbol)
{
    return hash_mix(hash_mix(HASH_SEED, parent), symbol) | 1;
}

static uint32_t find_child(const struct answer_trie *trie, uint32_t parent, term symbol)
{
    const struct trie_node *first = &trie->nodes.items[trie->nodes.items[parent].first_child];
    if (first->next_sibling == NONE)
        return first->symbol == symbol ? trie->nodes.items[parent].first_child : NONE;
    const uint64_t *child = word_map_find(&trie->children, edge_key(parent, symbol));
    return child ? (uint32_t)*child : NONE;
}

static uint32_t ensure_child(struct engine *engine, struct answer_trie *trie, uint32_t parent, term symbol)
{
    uint32_t newest = trie->nodes.items[parent].first_child;
    if (newest != NONE && trie->nodes.items[newest].symbol == symbol)
        return newest;
    uint64_t *child = word_map_insert(engine, &trie->children, edge_key(parent, symbol));
    if (*child == NONE) {
        vector_push(engine, &trie->nodes, {symbol, NONE, trie->nodes.items[parent].first_child, NONE});
        *child = trie->nodes.items[parent].first_child = (uint32_t)trie->nodes.count - 1;
    }
    return (uint32_t)*child;
}

static uint32_t ensure_leaf(struct engine *engine, struct answer_trie *trie, const term *columns)
{
    uint32_t node = 0;
    size_t base = engine->work.count;
    work_push_cells(engine, columns, trie->width);
    while (engine->work.count > base) {
        term cell = vector_pop(&engine->work);
        bool descends = is_pattern(engine, cell) && !is_numbered(cell);
        node = ensure_child(engine, trie, node,
                            descends            ? functor_of(cell)
                            : is_numbered(cell) ? WILDCARD
                                                : cell);
        if (descends)
            work_push_cells(engine, arguments_of(cell), arity_of(cell));
    }
    return node;
}

static uint64_t head_key(const struct answer_trie *trie, const term *columns, term variables)
{
    uint64_t key = hash_mix(HASH_SEED, variables);
    for (size_t i = 0; i < trie->width; i++)
        key = hash_mix(key, columns[i]);
    return key | 1;
}

/* If two keys collide, a head gets a second group, which is then kin to its first. */
static struct zone_group *find_group(struct answer_trie *trie, const term *columns, term variables)
{
    const uint64_t *link = word_map_find(&trie->groups_by_head, head_key(trie, columns, variables));
    struct zone_group *group = link && *link != NONE ? &trie->groups.items[*link - 1] : NULL;
    return group && zone_group_takes(group, trie->table, columns, variables) ? group : NULL;
}

static struct zone_group *ensure_group(struct engine *engine, struct answer_trie *trie, size_t row,
                                       term variables)
{
    const term *columns = table_wide_row(trie->table, row);
    struct zone_group *group = find_group(trie, columns, variables);
    if (group)
        return group;
    uint32_t node = ensure_leaf(engine, trie, columns);
    struct trie_node *leaf = &trie->nodes.items[node];
    vector_push(engine, &trie->groups, {row, variables, .next = leaf->first_group});
    leaf->first_group = (uint32_t)trie->groups.count;
    trie->arrivals++;
    *word_map_insert(engine, &trie->groups_by_head, head_key(trie, columns, variables)) = leaf->first_group;
    return vector_top(&trie->groups);
}

void answer_trie_extend(struct engine *engine, struct answer_trie *trie, const struct table *table,
                        size_t end)
{
    trie->table = table;
    if (trie->nodes.count == 0)
        vector_push(engine, &trie->nodes, {NO_TERM});
    for (size_t row = trie->next_rows.count; row < end; row++) {
        vector_push(engine, &trie->next_rows, NONE);
        if (row_state(table, row) == ANSWER_REMOVED)
            continue;
        term variables = trie->width == table->width ? row_zone_variables(table, row) : NO_TERM;
        if (variables != NO_TERM) {
            zone_group_add(engine, ensure_group(engine, trie, row, variables), table, row);
            continue;
        }
        uint32_t node = ensure_leaf(engine, trie, table_row(table, row));
        struct trie_node *leaf = &trie->nodes.items[node];
        trie->arrivals += leaf->first_row == NONE;
        trie->next_rows.items[row] = leaf->first_row;
        leaf->first_row = (uint32_t)row + 1;
    }
}

static uint32_t prepend_cells(struct engine *engine, struct answer_trie *trie, const term *cells,
                              size_t count, uint32_t rest)
{
    while (count-- > 0) {
        vector_push(engine, &trie->items, {cells[count], rest});
        rest = (uint32_t)trie->items.count;
    }
    return rest;
}

static void follow(struct engine *engine, struct answer_trie *trie, uint32_t child, uint32_t item,
                   size_t skipped)
{
    if (child != NONE)
        vector_push(engine, &trie->searches, {child, item, skipped});
}

static void skip_term(struct engine *engine, struct answer_trie *trie, struct search search)
{
    for (uint32_t child = trie->nodes.items[search.node].first_child; child != NONE;
         child = trie->nodes.items[child].next_sibling) {
        term symbol = trie->nodes.items[child].symbol;
        follow(engine, trie, child, search.item,
               search.skipped - 1 + (is_header(symbol, HEADER_FUNCTOR) ? functor_arity(symbol) : 0));
    }
}

static void follow_ground_terms(struct engine *engine, struct answer_trie *trie, uint32_t node, term functor,
                                uint32_t rest)
{
    for (uint32_t child = trie->nodes.items[node].first_child; child != NONE;
         child = trie->nodes.items[child].next_sibling)
        if (is_compound(trie->nodes.items[child].symbol) &&
            functor_of(trie->nodes.items[child].symbol) == functor)
            follow(engine, trie, child, rest, 0);
}

static void match_item(struct engine *engine, struct answer_trie *trie, struct search search,
                       enum kinship kinship)
{
    struct query_item item = trie->items.items[search.item - 1];
    bool is_ground = !is_pattern(engine, item.cell);
    if (kinship == KIN_GENERAL || (kinship == KIN_ALIKE && is_numbered(item.cell)))
        follow(engine, trie, find_child(trie, search.node, WILDCARD), item.next, 0);
    else if (is_numbered(item.cell))
        skip_term(engine, trie, (struct search){search.node, item.next, 1});
    else if (!is_ground && kinship == KIN_SPECIFIC)
        follow_ground_terms(engine, trie, search.node, functor_of(item.cell), item.next);
    if (is_ground)
        follow(engine, trie, find_child(trie, search.node, item.cell), item.next, 0);
    if (!is_compound(item.cell) || (is_ground && kinship != KIN_GENERAL))
        return;
    uint32_t child = find_child(trie, search.node, functor_of(item.cell));
    if (child != NONE)
        follow(engine, trie, child,
               prepend_cells(engine, trie, arguments_of(item.cell), arity_of(item.cell), item.next), 0);
}

static void begin_search(struct engine *engine, struct answer_trie *trie, const term *columns)
{
    trie->items.count = trie->searches.count = 0;
    vector_push(engine, &trie->searches, {0, prepend_cells(engine, trie, columns, trie->width, NONE), 0});
}

/* NULL once the search has no more. */
static struct trie_node *next_leaf(struct engine *engine, struct answer_trie *trie, enum kinship kinship)
{
    while (trie->searches.count > 0) {
        struct search search = vector_pop(&trie->searches);
        if (search.skipped > 0)
            skip_term(engine, trie, search);
        else if (search.item != NONE)
            match_item(engine, trie, search, kinship);
        else
            return &trie->nodes.items[search.node];
    }
    return NULL;
}

void answer_trie_visit(struct engine *engine, struct answer_trie *trie, const term *columns,
                       enum kinship kinship, row_visitor *visit, void *context)
{
    const struct table *table = trie->table;
    bool is_next_row = table->form == ROWS_WIDE && columns == table_wide_row(table, trie->next_rows.count);
    begin_search(engine, trie, columns);
    for (struct trie_node *leaf; (leaf = next_leaf(engine, trie, kinship));) {
        for (uint32_t *link = &leaf->first_row; *link != NONE;) {
            uint32_t *next = &trie->next_rows.items[*link - 1];
            if (visit(context, *link - 1))
                link = next;
            else
                *link = *next;
        }
        for (uint32_t link = leaf->first_group; link != NONE; link = trie->groups.items[link - 1].next)
            zone_group_visit(engine, &trie->groups.items[link - 1], table,
                             is_next_row ? trie->next_rows.count : NO_ROW, kinship, visit, context);
    }
}

static bool finds_kin(struct engine *engine, struct answer_trie *trie, const struct zone_group *group,
                      enum kinship kinship)
{
    begin_search(engine, trie, table_wide_row(trie->table, group->first_row));
    for (const struct trie_node *leaf; (leaf = next_leaf(engine, trie, kinship));)
        if (leaf->first_row != NONE ||
            (leaf->first_group != NONE &&
             (&trie->groups.items[leaf->first_group - 1] != group || group->next != NONE)))
            return true;
    return false;
}

struct zone_group *answer_trie_group(struct engine *engine, struct answer_trie *trie, const term *columns,
                                     term variables)
{
    struct zone_group *group = find_group(trie, columns, variables);
    if (group && !group->has_kin && group->kin_sought != trie->arrivals) {
        group->has_kin =
            finds_kin(engine, trie, group, KIN_GENERAL) || finds_kin(engine, trie, group, KIN_SPECIFIC);
        group->kin_sought = trie->arrivals;
    }
    return group;
}
