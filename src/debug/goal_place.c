/*
 * A clause keeps its text, but no positions, so a goal is found by counting its name from the end. In `p :-
 * q, r, q.` the first q has one more q after it in the term, so it is the last token q but one. Counting
 * from the end suits grammar rules, CHR rules and => rules too, whose heads are rearranged.
 */
#include "debug/goal_place.h"

#include "chr/rule.h"
#include "compile/goal_map.h"
#include "syntax/reader.h"
#include "syntax/writer.h"
#include "term/walk.h"

const struct clause *clause_of_order(const struct engine *engine, const struct predicate *predicate,
                                     int64_t order)
{
    const struct predicate *holder =
        chr_is_constraint(engine, predicate) ? chr_part(engine, CHR_RULES) : predicate;
    if (!holder->clauses)
        return NULL;
    /* The members are in the order of their generations. One that is erased may still be running. */
    struct clause *const *members = holder->clauses->members.items;
    for (size_t low = 0, high = holder->clauses->members.count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (members[middle]->order == order)
            return members[middle];
        if (__builtin_llabs(members[middle]->order) < __builtin_llabs(order))
            low = middle + 1;
        else
            high = middle;
    }
    return NULL;
}

void write_rule_name(struct engine *engine, struct buffer *text, const struct clause *rule)
{
    term name = argument_of(clause_head(rule), RULE_NAME);
    if (arity_of(name) == 1) {
        write_term(engine, text, argument_of(name, 0),
                   (struct write_options){.quoted = true, .max_depth = 5});
        return;
    }
    size_t number = 0;
    vector_each (member, &chr_part(engine, CHR_RULES)->clauses->members)
        number += !clause_is_erased(*member) && (*member)->order <= rule->order;
    buffer_add_format(engine, text, "rule(%zu)", number);
}

static const term *marked_goal(struct engine *engine, const term *body, term functor, size_t *ordinal)
{
    goal_cells goals = body_goals(engine, body);
    const term *found = NULL;
    vector_each (goal, &goals)
        if (!found && functor_of(deref(**goal)) == functor && (*ordinal)-- == 0)
            found = *goal;
    scratch_free(engine, (void *)goals.items);
    return found;
}

const term *goal_at(struct engine *engine, const struct clause *clause, const struct code_block *block,
                    const code *address)
{
    const struct goal_mark *mark = goal_mark_at(block, address);
    if (!mark)
        return NULL;
    size_t ordinal = mark->ordinal;
    const term *parts = arguments_of(clause->cells[0]);
    if (clause->is_rule)
        return marked_goal(engine, &parts[1], mark->functor, &ordinal);
    const term *in_guard = marked_goal(engine, &parts[RULE_GUARD], mark->functor, &ordinal);
    return in_guard ? in_guard : marked_goal(engine, &parts[RULE_BODY], mark->functor, &ordinal);
}

struct name_count {
    size_t all, after_goal;
};

static struct name_count count_name(struct engine *engine, const struct clause *clause, const term *goal)
{
    term name = name_of(deref(*goal));
    struct name_count count = {0};
    bool is_past = false;
    size_t base = engine->work.count;
    vector_push(engine, &engine->work, (term)clause->cells);
    /* A clause that shares its subterms may have far more of them than it has cells. */
    for (size_t steps = 0; engine->work.count > base && steps < 64 * (size_t)clause->size; steps++) {
        const term *cell = cells_of(vector_pop(&engine->work));
        term value = deref(*cell);
        bool has_name = is_callable(value) && name_of(value) == name;
        count.all += has_name;
        count.after_goal += has_name && is_past;
        is_past |= cell == goal;
        for (size_t i = arity_of(value); i-- > 0;)
            vector_push(engine, &engine->work, (term)&arguments_of(value)[i]);
    }
    engine->work.count = base;
    return count;
}

static size_t goal_offset(struct engine *engine, const struct clause *clause, const term *goal)
{
    const struct clause_excerpt *excerpt = clause_excerpt(clause);
    term name = name_of(deref(*goal));
    VECTOR(size_t) starts = {0};
    struct lexer lexer = {engine, {excerpt->bytes, excerpt->end}, excerpt->start, ATOM_STRING};
    for (struct token token; (token = lexer_next(&lexer)).kind != TOKEN_END_OF_TEXT;)
        if (token.kind == TOKEN_NAME ? token.value == name : token.punctuation == '{' && name == ATOM_CURLY)
            scratch_push(engine, &starts, token.start);
    struct name_count count = count_name(engine, clause, goal);
    size_t offset = starts.count == 1 ? starts.items[0] : excerpt->start;
    if (starts.count == count.all && count.after_goal < count.all)
        offset = starts.items[starts.count - 1 - count.after_goal];
    buffer_free(engine, &lexer.spelling);
    scratch_free(engine, starts.items);
    return offset;
}

struct goal_place goal_place(struct engine *engine, const struct clause *clause, const term *goal)
{
    const struct clause_excerpt *excerpt = clause_excerpt(clause);
    if (!excerpt)
        return (struct goal_place){clause->line};
    size_t offset = goal ? goal_offset(engine, clause, goal) : excerpt->start;
    struct text_position position =
        text_locate((struct text){excerpt->bytes, excerpt->length}, TEXT_START, offset);
    size_t start = offset;
    size_t end = offset;
    while (start > 0 && excerpt->bytes[start - 1] != '\n')
        start--;
    while (end < excerpt->length && excerpt->bytes[end] != '\n')
        end++;
    return (struct goal_place){
        clause->line + position.line - 1, position.column, {excerpt->bytes + start, end - start}};
}
