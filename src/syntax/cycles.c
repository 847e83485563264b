#include "syntax/cycles.h"

#include "term/heap.h"

enum visit {
    UNVISITED,
    ENTERED,
    LEFT,
};

struct step {
    term compound;
    size_t next;
};

/* A depth-first search: a cycle starts at a term that is met again before it has been left. */
struct cycles cycles_find(struct engine *engine, term value)
{
    struct cycles cycles = {0};
    struct word_map visits = {0};
    VECTOR(struct step) path = {0};
    scratch_push(engine, &path, {make_term(engine, ATOM_TUPLE, value), 0});
    while (path.count > 0) {
        struct step *step = vector_top(&path);
        if (step->next == arity_of(step->compound)) {
            *word_map_insert(engine, &visits, vector_pop(&path).compound) = LEFT;
            continue;
        }
        term child = argument_of(step->compound, step->next++);
        uint64_t *visit = is_compound(child) ? word_map_insert(engine, &visits, child) : NULL;
        if (visit && *visit == UNVISITED) {
            *visit = ENTERED;
            scratch_push(engine, &path, {child, 0});
        } else if (visit && *visit == ENTERED && !word_map_find(&cycles.numbers, child)) {
            scratch_push(engine, &cycles.starts, child);
            *word_map_insert(engine, &cycles.numbers, child) = cycles.starts.count;
        }
    }
    scratch_free(engine, path.items);
    word_map_free(engine, &visits);
    return cycles;
}

/* Copies just the top of a compound term. Its argument cells go on the work stack, to be copied later. */
static term copy_top(struct engine *engine, term compound)
{
    term copy = make_compound(engine, name_of(compound), arity_of(compound), arguments_of(compound));
    for (size_t i = 0; i < arity_of(copy); i++)
        vector_push(engine, &engine->work, (term)&arguments_of(copy)[i]);
    return copy;
}

term cycles_cut(struct engine *engine, term value, term_vector *equations)
{
    struct cycles cycles = cycles_find(engine, value);
    struct word_map copies = {0};
    size_t base = engine->work.count;
    vector_each (start, &cycles.starts) {
        term variable = *word_map_insert(engine, &copies, *start) = make_variable(engine);
        scratch_push(engine, equations, make_term(engine, ATOM_UNIFY, variable, copy_top(engine, *start)));
    }
    term whole = copy_top(engine, make_term(engine, ATOM_TUPLE, value));
    while (engine->work.count > base) {
        term *cell = cells_of(vector_pop(&engine->work));
        term original = deref(*cell);
        if (!is_compound(original))
            continue;
        term *copy = word_map_insert(engine, &copies, original);
        if (*copy == NO_TERM)
            *copy = copy_top(engine, original);
        *cell = *copy;
    }
    word_map_free(engine, &copies);
    cycles_free(engine, &cycles);
    return argument_of(whole, 0);
}

void cycles_free(struct engine *engine, struct cycles *cycles)
{
    scratch_free(engine, cycles->starts.items);
    word_map_free(engine, &cycles->numbers);
}
