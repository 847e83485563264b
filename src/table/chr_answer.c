/* The usual answer with CHR constraints is added here. library/tabling/answers.pl can add any answer. */
#include "chr/chr.h"
#include "table/answer.h"
#include "table/merge.h"

/* Goals are compared pair by pair, so a longer list is left to the library to sort. */
#define PAIRED_GOALS_MAX 32

static bool are_surely_distinct(term interned_goals)
{
    size_t count = 0;
    for (term goals = interned_goals; goals != ATOM_NIL; goals = cells_of(goals)[1]) {
        if (++count > PAIRED_GOALS_MAX)
            return false;
        for (term earlier = interned_goals; earlier != goals; earlier = cells_of(earlier)[1])
            if (cells_of(earlier)[0] == cells_of(goals)[0])
                return false;
    }
    return true;
}

bool chr_answer_encode(struct engine *engine, const struct evaluation *evaluation)
{
    unsigned flags = table_owner(evaluation->table)->flags;
    if (!(flags & TABLED_PLAIN_NOTES) || root_get(engine, ROOT_ATTRIBUTED) != ATOM_NIL ||
        root_get(engine, ROOT_DELAYS) != ATOM_NIL)
        return false;
    size_t width = evaluation->table->width;
    term columns = return_slots(engine)[ANSWER_FRAME_COLUMNS];
    term history = ATOM_NIL;
    term goals =
        flags & TABLED_KEEPS_HISTORY ? chr_encode(engine, columns, &history) : chr_goals(engine, columns);
    if (engine->copied_module != NO_TERM &&
        attribute_modules(engine, make_pair(engine, columns, goals)) != ATOM_NIL)
        return false;
    if (flags & TABLED_KEEPS_HISTORY)
        history = chr_note_missed_rules(engine, goals, history);
    term parts = goals == ATOM_NIL
                     ? ATOM_NIL
                     : make_pair(engine, make_term(engine, ATOM_MINUS, ATOM_CHR, goals), ATOM_NIL);
    row_intern(engine, arguments_of(columns), width, parts, history);
    return !(flags & TABLED_SORTS_GOALS) || goals == ATOM_NIL ||
           are_surely_distinct(
               argument_of(cells_of(engine->tabling->cells.items[width + NOTE_CONSTRAINTS])[0], 1));
}

const code *chr_answer_add(struct engine *engine, struct evaluation *evaluation)
{
    struct tabling *tabling = engine->tabling;
    bool is_plain = !(evaluation->flags & TABLED_CHR);
    if (is_plain && !evaluation->has_constrained &&
        tabling->cells.items[evaluation->table->width + NOTE_CONSTRAINTS] == ATOM_NIL)
        return add_unconstrained_row(engine, evaluation);
    size_t row = row_propose(engine, evaluation, false);
    if (row == NO_ROW)
        return control_fail(engine);
    if (!is_plain && !(evaluation->flags & TABLED_SUBSUMES)) {
        row_derived(engine, evaluation, row, true, ATOM_NIL);
    } else if (!compare_from_memory(engine, evaluation, row)) {
        control_registers(engine)[0] = table_owner(evaluation->table)->declaration;
        control_registers(engine)[1] = make_small((int64_t)row);
        return_redirect(engine, &tabling->after_answer);
        return control_call(engine, tabling->compare_answer);
    }
    return control_fail(engine);
}

/* '$add_projected'(Declaration, Columns, Goal): the last call of the library, after a projection. */
static const code *add_projected(struct engine *engine, void *data)
{
    (void)data;
    struct evaluation *evaluation = require_evaluation(engine);
    if (returns_to(engine, &engine->tabling->after_answer) && chr_answer_encode(engine, evaluation))
        return chr_answer_add(engine, evaluation);
    return control_call(engine, engine->tabling->encode_answer);
}

const struct builtin chr_answer_builtins[] = {
    {"$add_projected", 3, .control = add_projected},
    {0},
};
