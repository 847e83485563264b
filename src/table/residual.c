/*
 * The residual program: a rule for each derivation of a conditional answer, whose body is its delays. It is
 * solved once, when its component is complete. What stays undefined keeps its rules as terms, in the
 * form that library/tabling/residual.pl describes.
 *
 * The list in ROOT_DELAYS holds, newest first:
 *
 *     atom * 2 + is_negative                   a literal of an incomplete table
 *     '$tuple'(Literal, Goal)                  the same for an answer with variables; Goal is the
 *                                              caller's instance of it
 *     '$tuple'(Columns, Constraints, History)  no literal, but the head that they are being added to
 *     any other goal                           a literal that is known to be undefined
 */
#include "table/answer.h"
#include "table/doubt.h"
#include "table/settled.h"
#include "term/error.h"
#include "term/walk.h"

uint32_t residual_atom_new(struct engine *engine, struct table *table, uint32_t row)
{
    if (engine->tabling->atoms.count >= NO_POSITION / 2)
        raise_out_of_memory(engine);
    vector_push(engine, &engine->tabling->atoms, {table, row, false});
    return (uint32_t)engine->tabling->atoms.count - 1;
}

void delay_answer(struct engine *engine, const struct table *table, size_t row, const term *columns)
{
    term state = row_state(table, row);
    if (is_pair(state)) {
        doubt_if_truth_is_lost(engine, table);
        delay_literal(engine, table_goal(engine, table, columns));
    } else if (settled_truth(engine, (size_t)small_value(state)) != TRUTH_TRUE) {
        term literal = make_small(small_value(state) * 2);
        delay_literal(engine, table->flags & TABLE_HAS_PATTERNS
                                  ? make_term(engine, ATOM_TUPLE, literal, table_goal(engine, table, columns))
                                  : literal);
    }
}

term delays_under_head(struct engine *engine, term delays, const term *columns, size_t width)
{
    term head =
        make_term(engine, ATOM_TUPLE, make_list(engine, columns, width, ATOM_NIL), ATOM_NIL, ATOM_NIL);
    return make_pair(engine, head, delays);
}

static bool is_head(term delay)
{
    return has_functor(delay, FUNCTOR(ATOM_TUPLE, 3));
}

static bool has_instance(term delay)
{
    return has_functor(delay, FUNCTOR(ATOM_TUPLE, 2));
}

term delayed_literal(term delay)
{
    return is_head(delay) ? NO_TERM : has_instance(delay) ? argument_of(delay, 0) : delay;
}

void residual_add_rule(struct engine *engine, uint32_t head, term delays)
{
    struct tabling *tabling = engine->tabling;
    bool has_variables = false;
    vector_push(engine, &tabling->rules, {head, tabling->literals.count, ATOM_NIL});
    for (term rest = delays; rest != ATOM_NIL; rest = argument_of(rest, 1)) {
        term delay = argument_of(rest, 0);
        if (is_head(delay))
            continue;
        vector_push(engine, &tabling->literals, intern_alone(engine, delayed_literal(delay)));
        has_variables |= has_instance(delay) || is_pattern(engine, *vector_top(&tabling->literals));
    }
    if (has_variables)
        vector_top(&tabling->rules)->delays = intern_alone(engine, delays);
}

struct settling {
    struct engine *engine;
    struct tabling *tabling;
    size_t first_atom, first_rule;
    struct ground_program program; /* its first rules are the component's, in the same order */
    const uint8_t *truths;
};

static const term *literals_end(const struct tabling *tabling, size_t rule)
{
    bool is_last = rule + 1 == tabling->rules.count;
    return tabling->literals.items +
           (is_last ? tabling->literals.count : tabling->rules.items[rule + 1].first_literal);
}

static void begin_rule(struct settling *settling, size_t head)
{
    scratch_push(
        settling->engine, &settling->program.rules,
        {.head = (uint32_t)(head - settling->first_atom), .first_literal = settling->program.literals.count});
}

static void add_literal(struct settling *settling, int64_t literal)
{
    scratch_push(settling->engine, &settling->program.literals,
                 (uint32_t)((size_t)literal - 2 * settling->first_atom));
    vector_top(&settling->program.rules)->literal_count++;
}

/* A table has an answer if any of its rows holds. Those with constraints got their rules in negation.c. */
static void add_table_rules(struct settling *settling, size_t atom, const struct table *table)
{
    for (size_t row = 0; row < table->count; row++) {
        term state = table_note(table, row, NOTE_CONDITIONS);
        if (state == ANSWER_REMOVED || is_constrained_row(table, row))
            continue;
        begin_rule(settling, atom);
        if (is_small(state))
            add_literal(settling, 2 * small_value(state));
    }
}

static void build_program(struct settling *settling)
{
    const struct tabling *tabling = settling->tabling;
    settling->program.atom_count = tabling->atoms.count - settling->first_atom;
    for (size_t rule = settling->first_rule; rule < tabling->rules.count; rule++) {
        begin_rule(settling, tabling->rules.items[rule].head);
        const term *literal = tabling->literals.items + tabling->rules.items[rule].first_literal;
        for (; literal < literals_end(tabling, rule); literal++) {
            if (is_small(*literal))
                add_literal(settling, small_value(*literal));
            else
                vector_top(&settling->program.rules)->rests_on_undefined = true;
        }
    }
    for (size_t atom = settling->first_atom; atom < tabling->atoms.count; atom++) {
        struct residual_atom known = tabling->atoms.items[atom];
        if (known.is_true)
            begin_rule(settling, atom);
        else if (known.table && known.row == NO_POSITION)
            add_table_rules(settling, atom, known.table);
    }
}

term residual_goal(struct engine *engine, term delay)
{
    if (!is_small(delay))
        return has_instance(delay) ? argument_of(delay, 1) : delay;
    struct residual_atom atom = engine->tabling->atoms.items[small_value(delay) / 2];
    if (atom.row == NO_POSITION)
        return make_term(engine, ATOM_TNOT, table_goal(engine, atom.table, NULL));
    term *columns = heap_allocate(engine, atom.table->width + 2);
    row_instantiate(engine, atom.table, atom.row, columns);
    return table_goal(engine, atom.table, columns);
}

/* The list that the rule was made from. */
static term delays_of_rule(struct settling *settling, size_t rule)
{
    struct tabling *tabling = settling->tabling;
    struct residual_rule kept = tabling->rules.items[rule];
    tabling->variables.count = 0;
    if (kept.delays != ATOM_NIL)
        return pattern_instantiate(settling->engine, kept.delays, &tabling->variables);
    const term *first = tabling->literals.items + kept.first_literal;
    return make_list(settling->engine, first, (size_t)(literals_end(tabling, rule) - first), ATOM_NIL);
}

/* The undefined literals of a rule, in the order in which they were delayed. */
static term undefined_body(struct settling *settling, size_t rule)
{
    struct engine *engine = settling->engine;
    term body = ATOM_NIL, head = NO_TERM;
    for (term delays = delays_of_rule(settling, rule); delays != ATOM_NIL; delays = argument_of(delays, 1)) {
        term delay = argument_of(delays, 0), literal = delayed_literal(delay);
        if (is_head(delay))
            head = delay;
        else if (!is_small(literal) ||
                 settling->truths[(size_t)small_value(literal) / 2 - settling->first_atom] == TRUTH_UNDEFINED)
            body = make_pair(engine, residual_goal(engine, delay), body);
    }
    if (term_is_ground(engine, body))
        return body;
    if (head == NO_TERM)
        return make_term(engine, ATOM_TUPLE, body, make_variable(engine), ATOM_NIL, ATOM_NIL);
    return make_term(engine, ATOM_TUPLE, body, argument_of(head, 0), argument_of(head, 1),
                     argument_of(head, 2));
}

/* For each atom, the list of its bodies that are undefined; NO_TERM if it has none. */
static const term *gather_bodies(struct settling *settling)
{
    const struct tabling *tabling = settling->tabling;
    term *bodies = scratch_allocate_zeroed(settling->engine, settling->program.atom_count * sizeof(term));
    for (size_t rule = tabling->rules.count; rule-- > settling->first_rule;) {
        const struct ground_rule *solved = &settling->program.rules.items[rule - settling->first_rule];
        term *list = &bodies[solved->head];
        if (!solved->is_false && settling->truths[solved->head] == TRUTH_UNDEFINED &&
            tabling->atoms.items[tabling->rules.items[rule].head].table)
            *list = make_pair(settling->engine, undefined_body(settling, rule),
                              *list == NO_TERM ? ATOM_NIL : *list);
    }
    return bodies;
}

static void note_truths(struct settling *settling)
{
    struct engine *engine = settling->engine;
    const term *bodies = gather_bodies(settling);
    for (size_t i = 0; i < settling->program.atom_count; i++) {
        struct residual_atom atom = engine->tabling->atoms.items[settling->first_atom + i];
        if (!atom.table || atom.row == NO_POSITION || atom.is_true)
            continue;
        term state = settling->truths[i] == TRUTH_TRUE ? ATOM_NIL : ANSWER_REMOVED;
        if (settling->truths[i] == TRUTH_UNDEFINED)
            state = intern_alone(engine, bodies[i]);
        table_set_note(engine, atom.table, atom.row, NOTE_CONDITIONS, state);
    }
}

bool residual_settle(struct engine *engine, size_t first_atom, size_t first_rule)
{
    uint64_t serial = engine->memory.next_serial;
    term *heap_top = engine->heap_top;
    struct settling settling = {engine, engine->tabling, first_atom, first_rule};
    build_program(&settling);
    settling.truths = well_founded_model(engine, &settling.program);
    bool is_final = !settled_review(engine, first_atom, settling.truths);
    if (is_final)
        note_truths(&settling);
    engine->heap_top = heap_top;
    scratch_release(engine, serial);
    return is_final;
}
