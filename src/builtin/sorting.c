/*
 * Sorting lists. Every sort is stable.
 *
 * The keys of a long list mostly have one shape, and start with an integer, a float or an atom. That start
 * gives each a rank, and then only the keys of equal rank need comparing as terms.
 */
#include <math.h>

#include "builtin/builtins.h"
#include "builtin/radix_sort.h"
#include "term/number.h"
#include "term/order.h"
#include "term/require.h"

#define RANKED_COUNT_MIN 96
#define RANKED_DEPTH_MAX 4

struct sort_order {
    /* The key of an item lies at the end of this path of argument positions. */
    const term *path;
    size_t path_length;
    bool descending, keeps_duplicates;
};

static term key_of(const struct sort_order *order, term item)
{
    for (size_t i = 0; i < order->path_length; i++)
        item = argument_of(item, (size_t)small_value(order->path[i]) - 1);
    return item;
}

static inline int compare_keys(struct engine *engine, term left, term right, const void *context)
{
    const struct sort_order *order = context;
    term first = key_of(order, order->descending ? right : left);
    term second = key_of(order, order->descending ? left : right);
    if (is_small(first) && is_small(second))
        return ((int64_t)first > (int64_t)second) - ((int64_t)first < (int64_t)second);
    return term_compare(engine, first, second);
}

static void sort_by_comparing(struct engine *engine, term *items, size_t count,
                              const struct sort_order *order)
{
    bool is_standard = order->path_length == 0 && !order->descending;
    terms_sort(engine, items, count, is_standard ? NULL : compare_keys, order);
}

/*
 * The number or atom by which a key is ranked, found by following first arguments: 3 in f(3-a, b). NO_TERM
 * if the key differs from `model` in a functor on the way, or in the type of that part.
 */
static term leading_part(term key, term model)
{
    for (size_t depth = 0; depth < RANKED_DEPTH_MAX && arity_of(model) > 0; depth++) {
        if (!is_compound(key) || functor_of(key) != functor_of(model))
            return NO_TERM;
        key = argument_of(key, 0);
        model = argument_of(model, 0);
    }
    if (is_float(key))
        return is_float(model) && !isnan(float_value(key)) ? key : NO_TERM;
    return is_immediate(key) && tag_of(key) == tag_of(model) && key != ATOM_NIL ? key : NO_TERM;
}

/* A smaller rank means an earlier term. An atom is ranked by its first bytes. */
static uint64_t rank_of(const struct engine *engine, term part)
{
    if (is_small(part))
        return (uint64_t)(small_value(part) - SMALL_MIN);
    if (is_float(part)) {
        const uint64_t sign = (uint64_t)1 << 63;
        return cells_of(part)[1] & sign ? ~cells_of(part)[1] : cells_of(part)[1] | sign;
    }
    struct text text = atom_text(engine, part);
    uint64_t rank = 0;
    for (size_t i = 0; i < sizeof rank; i++)
        rank = rank << 8 | (i < text.length ? (unsigned char)text.bytes[i] : 0);
    return rank;
}

static bool rank_items(const struct engine *engine, term_vector items, const struct sort_order *order,
                       struct ranked_term *ranked)
{
    term model = key_of(order, items.items[0]);
    for (size_t i = 0; i < items.count; i++) {
        term part = leading_part(key_of(order, items.items[i]), model);
        if (part == NO_TERM)
            return false;
        ranked[i] = (struct ranked_term){rank_of(engine, part) ^ (order->descending ? UINT64_MAX : 0),
                                         items.items[i]};
    }
    return true;
}

/* Sorts by rank, or gives false and does nothing if some key cannot be ranked. */
static bool sort_by_rank(struct engine *engine, term_vector items, const struct sort_order *order)
{
    struct ranked_term *ranked = scratch_allocate(engine, items.count * sizeof *ranked);
    bool is_ranked = rank_items(engine, items, order, ranked);
    if (is_ranked) {
        bool ranks_decide = is_number(key_of(order, items.items[0]));
        radix_sort(engine, ranked, items.count);
        for (size_t start = 0, end = 0; start < items.count; start = end) {
            for (; end < items.count && ranked[end].rank == ranked[start].rank; end++)
                items.items[end] = ranked[end].value;
            if (!ranks_decide)
                sort_by_comparing(engine, items.items + start, end - start, order);
        }
    }
    scratch_free(engine, ranked);
    return is_ranked;
}

static bool is_in_order(struct engine *engine, term_vector items, const struct sort_order *order)
{
    for (size_t i = 1; i < items.count; i++)
        if (compare_keys(engine, items.items[i - 1], items.items[i], order) > 0)
            return false;
    return true;
}

/* Frees the items. */
static term sort_items(struct engine *engine, term_vector items, const struct sort_order *order)
{
    if (items.count < RANKED_COUNT_MIN ||
        (!is_in_order(engine, items, order) && !sort_by_rank(engine, items, order)))
        sort_by_comparing(engine, items.items, items.count, order);
    size_t kept = 0;
    vector_each (item, &items)
        if (order->keeps_duplicates || kept == 0 ||
            !terms_identical(engine, key_of(order, items.items[kept - 1]), key_of(order, *item)))
            items.items[kept++] = *item;
    term sorted = make_list(engine, items.items, kept, ATOM_NIL);
    scratch_free(engine, items.items);
    return sorted;
}

static enum status sort(struct engine *engine, term *arguments)
{
    arguments[1] = sort_items(engine, require_items(engine, arguments[0]), &(struct sort_order){0});
    return STATUS_SUCCESS;
}

static enum status sort_keeping_duplicates(struct engine *engine, term *arguments)
{
    arguments[1] = sort_items(engine, require_items(engine, arguments[0]),
                              &(struct sort_order){.keeps_duplicates = true});
    return STATUS_SUCCESS;
}

static enum status sort_pairs(struct engine *engine, term *arguments)
{
    term_vector items = require_items(engine, arguments[0]);
    vector_each (item, &items)
        if (!has_functor(*item, FUNCTOR(ATOM_MINUS, 2)))
            raise_expected(engine, "pair", *item);
    arguments[1] =
        sort_items(engine, items, &(struct sort_order){(term[]){make_small(1)}, 1, .keeps_duplicates = true});
    return STATUS_SUCCESS;
}

static term_vector require_path(struct engine *engine, term key)
{
    if (key == make_small(0))
        return (term_vector){0};
    if (!is_integer(key) && !is_pair(key) && key != ATOM_NIL)
        raise_expected(engine, "sort_key", key);
    term_vector path = require_items(engine, is_integer(key) ? make_pair(engine, key, ATOM_NIL) : key);
    vector_each (position, &path)
        if (require_small(engine, *position) < 1)
            raise_domain(engine, "not_less_than_one", *position);
    return path;
}

static void require_key(struct engine *engine, const term_vector *path, term item)
{
    vector_each (position, path) {
        size_t index = require_size(engine, *position) - 1;
        if (index >= arity_of(require_compound(engine, item)))
            raise_error(engine, make_named(engine, "existence_error", atom_named(engine, "argument"),
                                           *position, item));
        item = argument_of(item, index);
    }
}

static struct sort_order require_order(struct engine *engine, term name)
{
    static const char *const names[] = {"<", ">", "=<", ">="};
    const char *text = atom_text(engine, require_atom(engine, name)).bytes;
    for (size_t i = 0; i < count_of(names); i++)
        if (strcmp(text + (text[0] == '@'), names[i]) == 0)
            return (struct sort_order){.descending = i & 1, .keeps_duplicates = i & 2};
    raise_domain(engine, "order", name);
}

static enum status sort_on_key(struct engine *engine, term *arguments)
{
    term_vector path = require_path(engine, arguments[0]);
    struct sort_order order = require_order(engine, arguments[1]);
    order.path = path.items;
    order.path_length = path.count;
    term_vector items = require_items(engine, arguments[2]);
    vector_each (item, &items)
        require_key(engine, &path, *item);
    arguments[3] = sort_items(engine, items, &order);
    scratch_free(engine, path.items);
    return STATUS_SUCCESS;
}

const struct builtin sorting_builtins[] = {
    {"sort", 2, sort, BUILTIN_ISO | BUILTIN_TEST, .results = 1},
    {"msort", 2, sort_keeping_duplicates, BUILTIN_TEST, .results = 1},
    {"keysort", 2, sort_pairs, BUILTIN_ISO | BUILTIN_TEST, .results = 1},
    {"sort", 4, sort_on_key, BUILTIN_TEST, .results = 1},
    {0},
};
