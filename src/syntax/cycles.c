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

void cycles_free(struct engine *engine, struct cycles *cycles)
{
    scratch_free(engine, cycles->starts.items);
    word_map_free(engine, &cycles->numbers);
}
