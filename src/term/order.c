#include "term/order.h"

#include <math.h>

#include "term/error.h"
#include "term/number.h"
#include "term/pair_walk.h"

#define INSERTION_SORT_MAX 8

enum rank {
    RANK_VARIABLE,
    RANK_NUMBER,
    RANK_STRING,
    RANK_NIL,
    RANK_ATOM,
    RANK_COMPOUND,
};

static enum rank rank_of(term value)
{
    if (is_variable(value))
        return RANK_VARIABLE;
    if (is_compound(value))
        return RANK_COMPOUND;
    if (is_atom(value))
        return value == ATOM_NIL ? RANK_NIL : RANK_ATOM;
    return is_string(value) ? RANK_STRING : RANK_NUMBER;
}

static int compare_words(uint64_t left, uint64_t right)
{
    return (left > right) - (left < right);
}

static int compare_smalls(term left, term right)
{
    return ((int64_t)left > (int64_t)right) - ((int64_t)left < (int64_t)right);
}

static bool is_nan(term number)
{
    return is_float(number) && isnan(float_value(number));
}

/* NaN comes first. Of two equal values a float comes before a rational, and -0.0 before 0.0. */
static int compare_numbers(term left, term right)
{
    int order = number_compare(left, right);
    if (order == NUMBERS_UNORDERED && is_nan(left) != is_nan(right))
        return is_nan(left) ? -1 : 1;
    if (order != 0 && order != NUMBERS_UNORDERED)
        return order;
    if (is_float(left) && is_float(right))
        return compare_words(cells_of(right)[1], cells_of(left)[1]);
    return is_float(right) - is_float(left);
}

static int compare_names(const struct engine *engine, term left, term right)
{
    if (left == right)
        return 0;
    if (left == ATOM_NIL || right == ATOM_NIL)
        return left == ATOM_NIL ? -1 : 1;
    /* Most names differ early, and the NUL after each ends the loop. */
    const unsigned char *first = (const unsigned char *)atom_entry(engine, left)->bytes;
    const unsigned char *second = (const unsigned char *)atom_entry(engine, right)->bytes;
    for (; *first == *second && *first != 0; first++)
        second++;
    if (*first != *second)
        return compare_words(*first, *second);
    return text_compare(atom_text(engine, left), atom_text(engine, right));
}

/* Compares all but the arguments. */
static inline int compare_nodes(const struct engine *engine, term left, term right, bool by_age)
{
    if (is_small(left) && is_small(right))
        return compare_smalls(left, right);
    enum rank rank = rank_of(left);
    if (rank != rank_of(right))
        return compare_words(rank, rank_of(right));
    switch (rank) {
    case RANK_VARIABLE:
        return by_age ? compare_words(left, right) : 0;
    case RANK_NUMBER:
        return compare_numbers(left, right);
    case RANK_STRING:
        return text_compare(string_text(left), string_text(right));
    case RANK_COMPOUND:
        if (arity_of(left) != arity_of(right))
            return compare_words(arity_of(left), arity_of(right));
        return compare_names(engine, name_of(left), name_of(right));
    default:
        return compare_names(engine, left, right);
    }
}

/* Both terms must be dereferenced. */
static int compare_terms(struct engine *engine, term left, term right, bool by_age)
{
    struct revisit_guard guard = {0};
    struct pair_walk walk = pair_walk_open(engine, &guard);
    int order = 0;
    do {
        poll_interrupt(engine);
        if (have_same_functor(left, right))
            pair_walk_enter(engine, &walk, left, right);
        else if (is_small(left) && is_small(right))
            order = compare_smalls(left, right);
        else
            order = compare_nodes(engine, left, right, by_age);
    } while (order == 0 && pair_walk_next(engine, &walk, &left, &right));
    pair_walk_close(engine, &walk);
    return order;
}

/* The first arguments that differ mostly settle the order, and then no walk is needed. */
int term_compare(struct engine *engine, term left, term right)
{
    term first = left = deref(left);
    term second = right = deref(right);
    if (left == right)
        return 0;
    if (have_same_functor(left, right)) {
        size_t i = 0;
        while (i < arity_of(left) && (first = argument_of(left, i)) == (second = argument_of(right, i)))
            i++;
        if (i == arity_of(left))
            return 0;
    }
    if (is_small(first) && is_small(second))
        return compare_smalls(first, second);
    if (is_atom(first) && is_atom(second))
        return compare_names(engine, first, second);
    return compare_terms(engine, left, right, true);
}

int term_compare_shape(struct engine *engine, term left, term right)
{
    return compare_terms(engine, deref(left), deref(right), false);
}

bool compound_terms_identical(struct engine *engine, term left, term right)
{
    if (is_interned(&engine->ground, left) && is_interned(&engine->ground, right))
        return false;
    return is_box(left) ? boxes_equal(left, right) : term_compare(engine, left, right) == 0;
}

/* Records that `from` stands for `to`, and says whether that agrees with what came before. */
static bool pair_up(struct engine *engine, struct word_map *partners, term from, term to)
{
    uint64_t *partner = word_map_insert(engine, partners, from);
    if (*partner == 0)
        *partner = to;
    return *partner == to;
}

bool terms_are_variants(struct engine *engine, term left, term right)
{
    if (deref(left) == deref(right))
        return true;
    size_t base = engine->work.count;
    struct revisit_guard guard = {0};
    struct word_map rightward = {0};
    struct word_map leftward = {0};
    bool variants = true;
    work_push_cells(engine, (term[]){left, right}, 2);
    while (variants && engine->work.count > base) {
        left = deref(vector_pop(&engine->work));
        right = deref(vector_pop(&engine->work));
        if (is_variable(left) && is_variable(right)) {
            variants = pair_up(engine, &rightward, left, right) && pair_up(engine, &leftward, right, left);
            continue;
        }
        poll_interrupt(engine);
        variants = compare_nodes(engine, left, right, true) == 0;
        if (!variants || !is_compound(left) || (left == right && is_interned(&engine->ground, left)) ||
            is_revisit(engine, &guard, left, right))
            continue;
        /* Identical arguments are not skipped, since each variable in them must be paired with itself. */
        for (size_t i = arity_of(left); i-- > 0;)
            work_push_cells(engine, (term[]){arguments_of(left)[i], arguments_of(right)[i]}, 2);
    }
    engine->work.count = base;
    revisit_guard_close(engine, &guard);
    word_map_free(engine, &rightward);
    word_map_free(engine, &leftward);
    return variants;
}

struct sorting {
    struct engine *engine;
    term_order *order;
    const void *context;
};

static inline bool is_after(const struct sorting *sorting, term left, term right)
{
    poll_interrupt(sorting->engine);
    if (sorting->order)
        return sorting->order(sorting->engine, left, right, sorting->context) > 0;
    if (is_small(left) && is_small(right))
        return (int64_t)left > (int64_t)right;
    return term_compare(sorting->engine, left, right) > 0;
}

static void insertion_sort(const struct sorting *sorting, term *items, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        term item = items[i];
        size_t place = i;
        for (; place > 0 && is_after(sorting, items[place - 1], item); place--)
            items[place] = items[place - 1];
        items[place] = item;
    }
}

/* Merges items[0, middle) with items[middle, count), in place but for a copy of the first half. */
static void merge(const struct sorting *sorting, term *items, size_t middle, size_t count, term *spare)
{
    if (!is_after(sorting, items[middle - 1], items[middle]))
        return;
    memcpy(spare, items, middle * sizeof *items);
    size_t left = 0;
    size_t right = middle;
    while (left < middle) {
        bool take_right = right < count && is_after(sorting, spare[left], items[right]);
        items[left + right - middle] = take_right ? items[right] : spare[left];
        right += take_right;
        left += !take_right;
    }
}

static size_t at_most(size_t value, size_t limit)
{
    return value < limit ? value : limit;
}

void terms_sort(struct engine *engine, term *items, size_t count, term_order *order, const void *context)
{
    const struct sorting sorting = {engine, order, context};
    for (size_t start = 0; start < count; start += INSERTION_SORT_MAX)
        insertion_sort(&sorting, items + start, at_most(count - start, INSERTION_SORT_MAX));
    if (count <= INSERTION_SORT_MAX)
        return;
    term *spare = scratch_allocate(engine, count * sizeof *spare);
    for (size_t run = INSERTION_SORT_MAX; run < count; run *= 2) {
        for (size_t start = 0; start + run < count; start += 2 * run)
            merge(&sorting, items + start, run, at_most(count - start, 2 * run), spare);
    }
    scratch_free(engine, spare);
}
