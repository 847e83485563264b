#include "compile/goal_map.h"

#include "compile/clause.h"
#include "term/word_map.h"

/*
 * The compiler meets goals nearly in order, so a search starts at the current one. A goal that the compiler
 * made up is never found, and this bound keeps that search short in a huge body.
 */
#define GOALS_SEARCHED_MAX 256

struct listed_goal {
    term goal;
    size_t ordinal;
};

/* A bit for each argument that is compiled in line as a goal. */
static unsigned goal_arguments(term goal)
{
    if (has_functor(goal, FUNCTOR(ATOM_FINDALL, 3)) || has_functor(goal, FUNCTOR(ATOM_COLON, 2)))
        return 2;
    bool is_inline = is_control_construct(goal) || has_functor(goal, FUNCTOR(ATOM_ONCE, 1)) ||
                     has_functor(goal, FUNCTOR(ATOM_FORALL, 2));
    return is_inline ? (1U << arity_of(goal)) - 1 : 0;
}

goal_cells body_goals(struct engine *engine, const term *body)
{
    goal_cells goals = {0};
    size_t base = engine->work.count;
    vector_push(engine, &engine->work, (term)body);
    while (engine->work.count > base) {
        const term *cell = cells_of(vector_pop(&engine->work));
        term goal = deref(*cell);
        if (is_callable(goal) && !is_control_construct(goal))
            scratch_push(engine, &goals, cell);
        unsigned inner = goal_arguments(goal);
        for (size_t i = 2; i-- > 0;)
            if (inner & (1U << i))
                vector_push(engine, &engine->work, (term)&arguments_of(goal)[i]);
    }
    return goals;
}

struct goal_list goal_list_of(struct engine *engine, term body)
{
    struct goal_list list = {0};
    if (body == ATOM_TRUE)
        return list;
    struct word_map counts = {0};
    goal_cells cells = body_goals(engine, &body);
    vector_each (cell, &cells) {
        term goal = deref(**cell);
        size_t ordinal = (*word_map_insert(engine, &counts, functor_of(goal)))++;
        scratch_push(engine, &list.goals, {goal, ordinal});
    }
    return list;
}

void goal_list_seek(struct goal_list *list, term goal)
{
    if (goal == ATOM_TRUE || goal == ATOM_FAIL)
        return;
    for (size_t distance = 0; distance < list->goals.count && distance < GOALS_SEARCHED_MAX; distance++) {
        /* A place before the first goal wraps around to a huge number, and so fails the test below. */
        size_t candidates[] = {list->current + distance, list->current - distance - 1};
        for (size_t i = 0; i < count_of(candidates); i++) {
            if (candidates[i] < list->goals.count && list->goals.items[candidates[i]].goal == goal) {
                list->current = candidates[i] + 1;
                return;
            }
        }
    }
}

void emit_goal_mark(struct assembler *assembler, const struct goal_list *list, size_t goal, bool has_frame)
{
    if (list->goals.count == 0)
        return;
    const struct listed_goal *listed = goal > 0 ? &list->goals.items[goal - 1] : NULL;
    struct goal_mark mark = {listed ? functor_of(listed->goal) : NO_TERM, (uint32_t)assembler->words.count,
                             listed ? (unsigned)listed->ordinal & INT32_MAX : 0, has_frame};
    scratch_reserve(assembler->engine, &assembler->goal_marks, 1);
    struct goal_mark *next = &assembler->goal_marks.items[assembler->goal_marks.count];
    if (assembler->goal_marks.count == 0 || next[-1].functor != mark.functor ||
        next[-1].ordinal != mark.ordinal || next[-1].has_frame != mark.has_frame)
        assembler->goal_marks.items[assembler->goal_marks.count++] = mark;
}

goal_cells rule_goals(struct engine *engine, const struct clause *rule)
{
    return body_goals(engine, &arguments_of(rule->cells[0])[1]);
}

term clause_place(struct engine *engine, const struct clause *clause)
{
    return clause->line ? make_term(engine, ATOM_COLON, clause->source, make_small(clause->line)) : ATOM_NIL;
}

const struct goal_mark *goal_mark_at(const struct code_block *block, const code *address)
{
    const struct goal_mark *marks = (const struct goal_mark *)(block->words + block->size);
    size_t count = block->goal_mark_count;
    while (count > 1 && marks[count - 1].offset > address - block->words)
        count--;
    return count > 0 ? &marks[count - 1] : NULL;
}
