#include "term/walk.h"

#include "term/attribute.h"
#include "term/error.h"
#include "term/hash.h"

bool revisit_guard_check(struct engine *engine, struct revisit_guard *guard, term left, term right)
{
    /* The key and the left term together determine the right one. */
    uint64_t key = hash_mix(HASH_SEED, left) ^ right;
    const uint64_t *seen = key ? word_map_find(&guard->seen, key) : NULL;
    if (seen && *seen == left) {
        guard->steps--;
        return true;
    }
    if (key &&
        (guard->steps % REVISIT_GUARD_REMEMBERS_EVERY == 0 || arity_of(left) > REVISIT_GUARD_WIDE_ARITY)) {
        poll_interrupt(engine);
        guard->lowest = guard->seen.count == 0 || left < guard->lowest ? left : guard->lowest;
        guard->highest = left > guard->highest ? left : guard->highest;
        *word_map_insert(engine, &guard->seen, key) = left;
    }
    return false;
}

struct variable_walk {
    size_t base;
    struct revisit_guard guard;
};

static struct variable_walk walk_open(struct engine *engine, term value)
{
    struct variable_walk walk = {.base = engine->work.count};
    vector_push(engine, &engine->work, value);
    return walk;
}

/*
 * Gives the first argument that may hold a variable, and pushes the other such arguments on the work stack.
 * Gives an atomic term if there is none.
 */
specialised term walk_into(struct engine *engine, term compound)
{
    const term *cells = arguments_of(compound);
    term first = ATOM_NIL;
    for (size_t i = arity_of(compound); i-- > 0;) {
        if (is_immediate(cells[i]))
            continue;
        if (first != ATOM_NIL)
            vector_push(engine, &engine->work, first);
        first = cells[i];
    }
    return deref(first);
}

/* The next occurrence of a variable, or NO_TERM. */
static term walk_next(struct engine *engine, struct variable_walk *walk)
{
    while (engine->work.count > walk->base) {
        term value = deref(vector_pop(&engine->work));
        while (is_compound(value) && !is_interned(&engine->ground, value) &&
               !is_revisit(engine, &walk->guard, value, 0))
            value = walk_into(engine, value);
        if (is_variable(value))
            return value;
    }
    return NO_TERM;
}

static void walk_close(struct engine *engine, struct variable_walk *walk)
{
    engine->work.count = walk->base;
    revisit_guard_close(engine, &walk->guard);
}

term term_first_variable(struct engine *engine, term value)
{
    value = deref(value);
    if (!is_compound(value))
        return is_variable(value) ? value : NO_TERM;
    struct variable_walk walk = walk_open(engine, value);
    term variable = walk_next(engine, &walk);
    walk_close(engine, &walk);
    return variable;
}

bool term_contains_variable(struct engine *engine, term value, term variable)
{
    struct variable_walk walk = walk_open(engine, value);
    term found = walk_next(engine, &walk);
    while (found != NO_TERM && found != variable)
        found = walk_next(engine, &walk);
    walk_close(engine, &walk);
    return found != NO_TERM;
}

static void collect_variables(struct engine *engine, term value, term_vector *variables, bool attributed)
{
    size_t forwarded = engine->forwarded.count;
    struct variable_walk walk = walk_open(engine, value);
    for (term variable; (variable = walk_next(engine, &walk)) != NO_TERM;) {
        if (attributed && !is_attributed(variable))
            continue;
        scratch_push(engine, variables, variable);
        forward_cell(engine, cells_of(variable), ATOM_NIL);
        if (attributed)
            vector_push(engine, &engine->work, attributes_of(variable));
    }
    walk_close(engine, &walk);
    forwarding_undo(engine, forwarded);
}

void term_variables(struct engine *engine, term value, term_vector *variables)
{
    collect_variables(engine, value, variables, false);
}

term list_variables(struct engine *engine, term value, term tail)
{
    term_vector variables = {0};
    term_variables(engine, value, &variables);
    term list = make_list(engine, variables.items, variables.count, tail);
    scratch_free(engine, variables.items);
    return list;
}

void term_attributed_variables(struct engine *engine, term value, term_vector *variables)
{
    collect_variables(engine, value, variables, true);
}

static bool may_be_cyclic(const struct engine *engine, term value)
{
    return is_compound(value) && is_on_heap(engine, value);
}

/*
 * A quick proof that a term is acyclic, which spares most terms the search with marks. It walks the term as
 * a tree, and gives up after more arguments than the heap has cells, which means sharing or a cycle.
 */
static bool is_small_tree(struct engine *engine, term value)
{
    const size_t pending_max = (size_t)1 << 22;
    size_t base = engine->work.count;
    ptrdiff_t budget = engine->heap_top - engine->heap_base;
    vector_push(engine, &engine->work, value);
    while (engine->work.count > base && engine->work.count - base < pending_max && budget > 0) {
        value = deref(vector_pop(&engine->work));
        if (may_be_cyclic(engine, value)) {
            poll_interrupt(engine);
            budget -= (ptrdiff_t)arity_of(value);
            work_push_cells(engine, arguments_of(value), arity_of(value));
        }
    }
    bool finished = engine->work.count == base;
    engine->work.count = base;
    return finished;
}

bool term_is_acyclic(struct engine *engine, term value)
{
    enum {
        UNSEEN,
        ON_PATH,
        FINISHED
    };
    if (is_small_tree(engine, value))
        return true;
    struct word_map states = {0};
    size_t base = engine->work.count;
    bool acyclic = true;
    vector_push(engine, &engine->work, value);
    while (acyclic && engine->work.count > base) {
        value = vector_pop(&engine->work);
        /* NO_TERM stands above a term whose arguments have all been walked. */
        if (value == NO_TERM) {
            *word_map_find(&states, vector_pop(&engine->work)) = FINISHED;
            continue;
        }
        value = deref(value);
        if (!may_be_cyclic(engine, value))
            continue;
        poll_interrupt(engine);
        uint64_t *state = word_map_insert(engine, &states, value);
        acyclic = *state != ON_PATH;
        if (*state == UNSEEN) {
            *state = ON_PATH;
            work_push_cells(engine, (term[]){NO_TERM, value}, 2);
            work_push_cells(engine, arguments_of(value), arity_of(value));
        }
    }
    engine->work.count = base;
    word_map_free(engine, &states);
    return acyclic;
}

static uint64_t hash_node(const struct engine *engine, term value)
{
    if (is_small(value))
        return value;
    if (is_box(value))
        return hash_words(cells_of(value), box_size(value));
    return (uint64_t)atom_entry(engine, name_of(value))->hash << 32 | arity_of(value) << 3;
}

bool term_hash(struct engine *engine, term value, size_t limit, uint64_t *hash)
{
    size_t base = engine->work.count;
    *hash = HASH_SEED;
    for (value = deref(value); !is_variable(value); value = deref(vector_pop(&engine->work))) {
        *hash = hash_mix(*hash, hash_node(engine, value));
        if (is_compound(value))
            work_push_cells(engine, arguments_of(value), arity_of(value) < limit ? arity_of(value) : limit);
        if (--limit == 0 || engine->work.count == base)
            break;
        poll_interrupt(engine);
    }
    engine->work.count = base;
    return !is_variable(value);
}

/* Brent's method: a cycle is found when the walk returns to where it stood at the last power of two. */
term list_skip(term list, size_t *length)
{
    size_t count = 0;
    term checkpoint = NO_TERM;
    for (list = deref(list); is_pair(list) && list != checkpoint; list = deref(cells_of(list)[1])) {
        if ((count & (count - 1)) == 0)
            checkpoint = list;
        count++;
    }
    *length = count;
    return list;
}
