/*
 * Code that chooses among the clauses of a small static predicate. It is a tree of switches: on the call's
 * arguments, then on the parts of those, then on the tests that clauses start with. A choice point is made
 * only if several clauses are left, and the first is not sure to cut the others away. A set of clauses is a
 * word with a bit for each.
 */
#include "compile/compiler.h"
#include "compile/opening.h"
#include "compile/switch_cases.h"

#define SWITCHED_ARGUMENTS_MAX 8
#define SWITCHED_PARTS_MAX 4 /* of a compound argument */
#define PROBED_DEPTH_MAX 2

/*
 * The switches on any one path, and the words of code, beyond which no further switch is made. Those on the
 * keys of the heads pay best, so the finer ones run out of room first.
 */
#define HEAD_SWITCHES_MAX 3
#define HEAD_CODE_MAX 3584
#define FINE_SWITCHES_MAX 7
#define FINE_CODE_MAX 1024

struct selector {
    struct assembler assembler;
    size_t arity, count;
    struct opening openings[SELECTION_CLAUSES_MAX];
    size_t labels[SELECTION_CLAUSES_MAX];
};

/* What is known at a point of the tree. */
struct knowledge {
    uint64_t clauses;        /* that may still apply */
    uint64_t tested, passed; /* those whose guards have been looked at, and those whose guards hold */
    size_t switches;
    struct call_shape shape;
};

static size_t select_among(struct selector *selector, struct knowledge known);

static size_t smaller(size_t left, size_t right)
{
    return left < right ? left : right;
}

static size_t first_of(uint64_t clauses)
{
    return (size_t)__builtin_ctzll(clauses);
}

static uint64_t bit_of_first(uint64_t clauses)
{
    return clauses & -clauses;
}

static size_t start_here(struct selector *selector)
{
    size_t label = label_new(&selector->assembler);
    label_here(&selector->assembler, label);
    return label;
}

/* Gives the register that holds a place. The parts of arguments are loaded into those after the arguments. */
static size_t load_place(struct selector *selector, const struct call_shape *shape, size_t place)
{
    const struct place *wanted = &shape->places[place];
    if (wanted->parent == NO_PLACE)
        return wanted->index;
    size_t whole = load_place(selector, shape, wanted->parent);
    emit(&selector->assembler, OP_GET_CELL, selector->arity + place, whole,
         wanted->index + (shape->places[wanted->parent].key != FUNCTOR_LIST));
    return selector->arity + place;
}

static void emit_labels(struct selector *selector, const size_t *labels, size_t count)
{
    for (size_t i = 0; i < count; i++)
        emit_label(&selector->assembler, labels[i]);
}

static size_t try_in_turn(struct selector *selector, uint64_t clauses)
{
    if ((clauses & (clauses - 1)) == 0)
        return clauses == 0 ? LABEL_FAIL : selector->labels[first_of(clauses)];
    size_t label = start_here(selector);
    for (uint64_t rest = clauses; rest != 0; rest &= rest - 1) {
        if (rest == clauses)
            emit(&selector->assembler, OP_TRY_CLAUSE, selector->arity);
        else
            emit_bare(&selector->assembler, rest & (rest - 1) ? OP_RETRY_CLAUSE : OP_TRUST_CLAUSE);
        emit_label(&selector->assembler, selector->labels[first_of(rest)]);
    }
    return label;
}

/* The last switches: on what the first clause will do */

static bool commits(const struct selector *selector, const struct knowledge *known, size_t clause,
                    size_t *result)
{
    const struct opening *opening = &selector->openings[clause];
    return (opening->guard == opening->count || ((known->passed >> clause) & 1)) &&
           opening_commits(opening, &known->shape, result);
}

/* The clauses as far as the first that is sure to reach its cut. */
static uint64_t within_reach(const struct selector *selector, const struct knowledge *known)
{
    size_t result;
    for (uint64_t rest = known->clauses; rest != 0; rest &= rest - 1)
        if (commits(selector, known, first_of(rest), &result) && result == NO_PLACE)
            return known->clauses & ~(rest & (rest - 1));
    return known->clauses;
}

/* The argument of the head that is this variable, or NO_PLACE. */
static size_t argument_named(const struct opening *opening, term part)
{
    for (size_t i = 0; is_variable(part) && i < smaller(arity_of(opening->head), SWITCHED_ARGUMENTS_MAX); i++)
        if (argument_of(opening->head, i) == part)
            return i;
    return NO_PLACE;
}

/* A first clause that has one variable at two places, as in a search of a list, is passed over if they clash.
 */
static size_t switch_on_repetition(struct selector *selector, struct knowledge known)
{
    const struct opening *opening = &selector->openings[first_of(known.clauses)];
    size_t in_turn = try_in_turn(selector, known.clauses);
    for (size_t place = 0; place < known.shape.count; place++) {
        size_t argument = argument_named(opening, opening_part(opening, &known.shape, place));
        if (argument == NO_PLACE || argument == place ||
            known.shape.places[place].standing == PLACE_UNBOUND ||
            known.shape.places[argument].standing == PLACE_UNBOUND)
            continue;
        known.clauses &= known.clauses - 1;
        size_t without_it = select_among(selector, known);
        size_t label = start_here(selector);
        size_t subject = load_place(selector, &known.shape, place);
        emit(&selector->assembler, OP_SWITCH_CLASH, argument, subject);
        emit_labels(selector, (size_t[]){without_it, in_turn}, 2);
        return label;
    }
    return in_turn;
}

/* A first clause that has only a result to bind before its cut needs no choice point, if that is unbound. */
static size_t switch_on_result(struct selector *selector, const struct knowledge *known, size_t otherwise)
{
    size_t result;
    if (!commits(selector, known, first_of(known->clauses), &result))
        return otherwise;
    size_t label = start_here(selector);
    size_t subject = load_place(selector, &known->shape, result);
    emit(&selector->assembler, OP_SWITCH_FREE, subject);
    emit_labels(selector, (size_t[]){selector->labels[first_of(known->clauses)], otherwise}, 2);
    return label;
}

/* Guards */

enum order {
    ORDER_LESS = 1,
    ORDER_EQUAL = 2,
    ORDER_GREATER = 4,
};

#define TAG_BIT(name) (1U << TAG_##name)
#define VARIABLE_TAGS (TAG_BIT(VARIABLE) | TAG_BIT(ATTRIBUTED))
#define COMPOUND_TAGS (TAG_BIT(STRUCTURE) | TAG_BIT(LIST))
#define ATOMIC_TAGS (TAG_BIT(SMALL) | TAG_BIT(BOX) | TAG_BIT(ATOM))

/* A variable settles no test, since the head may yet bind it. */
static const struct guard_form {
    term functor;
    unsigned passes, fails; /* orders for a comparison, and otherwise tags */
} guard_forms[] = {
    {FUNCTOR(ATOM_LESS, 2), ORDER_LESS},
    {FUNCTOR(ATOM_GREATER, 2), ORDER_GREATER},
    {FUNCTOR(ATOM_AT_MOST, 2), ORDER_LESS | ORDER_EQUAL},
    {FUNCTOR(ATOM_AT_LEAST, 2), ORDER_GREATER | ORDER_EQUAL},
    {FUNCTOR(ATOM_EQUAL, 2), ORDER_EQUAL},
    {FUNCTOR(ATOM_UNEQUAL, 2), ORDER_LESS | ORDER_GREATER},
    {FUNCTOR(ATOM_VAR, 1), 0, COMPOUND_TAGS | ATOMIC_TAGS},
    {FUNCTOR(ATOM_NONVAR, 1), COMPOUND_TAGS | ATOMIC_TAGS, 0},
    {FUNCTOR(ATOM_COMPOUND, 1), COMPOUND_TAGS, ATOMIC_TAGS},
    {FUNCTOR(ATOM_ATOMIC, 1), ATOMIC_TAGS, COMPOUND_TAGS},
    {FUNCTOR(ATOM_ATOM, 1), 0, COMPOUND_TAGS | TAG_BIT(SMALL) | TAG_BIT(BOX)},
    {FUNCTOR(ATOM_INTEGER, 1), TAG_BIT(SMALL), COMPOUND_TAGS | TAG_BIT(ATOM)},
    {FUNCTOR(ATOM_NUMBER, 1), TAG_BIT(SMALL), COMPOUND_TAGS | TAG_BIT(ATOM)},
};

/* A test of a place, or a comparison of it with a later place or with a small integer. */
struct guard {
    size_t left; /* NO_PLACE if the clause has no such goal */
    size_t right;
    term constant;
    unsigned passes, fails;
};

static bool is_comparison(struct guard guard)
{
    return guard.right != NO_PLACE || guard.constant != NO_TERM;
}

/* NULL if the clause has no guard that a switch could settle. */
static const struct guard_form *form_of(const struct opening *opening)
{
    for (size_t i = 0; i < count_of(guard_forms) && opening->guard < opening->count; i++)
        if (has_functor(opening->goals[opening->guard], guard_forms[i].functor))
            return &guard_forms[i];
    return NULL;
}

static bool is_guarded(const struct opening *opening, term part)
{
    if (!is_variable(part) || !form_of(opening))
        return false;
    term goal = opening->goals[opening->guard];
    return part == argument_of(goal, 0) || part == argument_of(goal, arity_of(goal) - 1);
}

static struct guard guard_of(const struct opening *opening, const struct call_shape *shape)
{
    const struct guard none = {NO_PLACE, NO_PLACE};
    const struct guard_form *form = form_of(opening);
    if (!form)
        return none;
    term goal = opening->goals[opening->guard];
    struct guard guard = {opening_place_of(opening, shape, argument_of(goal, 0)), NO_PLACE, NO_TERM,
                          form->passes, form->fails};
    if (arity_of(goal) == 1 || guard.left == NO_PLACE)
        return guard;
    guard.right = opening_place_of(opening, shape, argument_of(goal, 1));
    guard.constant = is_small(argument_of(goal, 1)) ? argument_of(goal, 1) : NO_TERM;
    if (guard.right < guard.left)
        return (struct guard){guard.right, guard.left, NO_TERM,
                              (guard.passes & ORDER_EQUAL) | (guard.passes & ORDER_LESS) << 2 |
                                  guard.passes >> 2};
    return is_comparison(guard) ? guard : none;
}

static size_t select_after_test(struct selector *selector, struct knowledge known, uint64_t passed,
                                uint64_t failed)
{
    known.passed |= passed;
    known.clauses &= ~failed;
    return select_among(selector, known);
}

/* One switch settles the guards of all the clauses that compare the same two things. */
static size_t switch_on_order(struct selector *selector, struct knowledge known, struct guard tested)
{
    uint64_t alike = 0;
    uint64_t passing[3] = {0};
    for (uint64_t rest = known.clauses; rest != 0; rest &= rest - 1) {
        struct guard guard = guard_of(&selector->openings[first_of(rest)], &known.shape);
        if (guard.left != tested.left || guard.right != tested.right || guard.constant != tested.constant)
            continue;
        alike |= bit_of_first(rest);
        for (size_t order = 0; order < count_of(passing); order++)
            passing[order] |= (guard.passes >> order) & 1 ? bit_of_first(rest) : 0;
    }
    known.tested |= alike;
    size_t targets[count_of(passing) + 1];
    for (size_t order = 0; order < count_of(passing); order++)
        targets[order] = order > 0 && passing[order] == passing[order - 1]
                             ? targets[order - 1]
                             : select_after_test(selector, known, passing[order], alike & ~passing[order]);
    targets[count_of(passing)] = try_in_turn(selector, known.clauses);
    size_t label = start_here(selector);
    size_t left = load_place(selector, &known.shape, tested.left);
    uint64_t right =
        tested.right == NO_PLACE ? tested.constant : load_place(selector, &known.shape, tested.right);
    emit(&selector->assembler, tested.right == NO_PLACE ? OP_SWITCH_ORDER_CONSTANT : OP_SWITCH_ORDER, left,
         right);
    emit_labels(selector, targets, count_of(targets));
    return label;
}

static unsigned possible_tags(const struct place *place)
{
    if (place->standing == PLACE_UNBOUND)
        return VARIABLE_TAGS;
    if (place->standing != PLACE_KEYED)
        return COMPOUND_TAGS | ATOMIC_TAGS | (place->standing == PLACE_UNSEEN ? VARIABLE_TAGS : 0);
    return is_immediate(place->key)                ? 1U << tag_of(place->key)
           : is_header(place->key, HEADER_FUNCTOR) ? COMPOUND_TAGS
                                                   : TAG_BIT(BOX);
}

static size_t switch_on_type(struct selector *selector, struct knowledge known, struct guard guard,
                             uint64_t clause)
{
    unsigned possible = possible_tags(&known.shape.places[guard.left]);
    unsigned passes = selector->openings[first_of(clause)].has_cut ? guard.passes : 0;
    const unsigned tags[] = {possible & passes, possible & guard.fails, possible & ~passes & ~guard.fails};
    size_t targets[count_of(tags)];
    known.tested |= clause;
    for (size_t i = 0; i < count_of(tags); i++) {
        targets[i] = tags[i] ? select_after_test(selector, known, i == 0 ? clause : 0, i == 1 ? clause : 0)
                             : LABEL_FAIL;
        if (tags[i] == possible)
            return targets[i];
    }
    size_t label = start_here(selector);
    size_t subject = load_place(selector, &known.shape, guard.left);
    emit(&selector->assembler, OP_SWITCH_TAGS, subject, tags[0], tags[1]);
    emit_labels(selector, targets, count_of(targets));
    return label;
}

/* Keys */

static term key_of(term part)
{
    return part == NO_TERM ? KEY_ANY : index_key(part);
}

static term key_at(const struct selector *selector, const struct knowledge *known, size_t clause,
                   size_t place)
{
    return key_of(opening_part(&selector->openings[clause], &known->shape, place));
}

static void add_places(struct call_shape *shape, size_t parent, size_t count)
{
    for (size_t i = 0; i < count && shape->count < PLACES_MAX; i++)
        shape->places[shape->count++] = (struct place){(uint8_t)parent, (uint8_t)i};
}

static size_t select_after_key(struct selector *selector, struct knowledge known, size_t place,
                               enum standing standing, term key)
{
    for (uint64_t rest = known.clauses; rest != 0 && standing != PLACE_UNBOUND; rest &= rest - 1) {
        term own = key_at(selector, &known, first_of(rest), place);
        if (own != KEY_ANY && own != key)
            known.clauses &= ~bit_of_first(rest);
    }
    known.shape.places[place].standing = standing;
    known.shape.places[place].key = key;
    if (is_header(key, HEADER_FUNCTOR))
        add_places(&known.shape, place, smaller(functor_arity(key), SWITCHED_PARTS_MAX));
    return select_among(selector, known);
}

static size_t switch_on_key(struct selector *selector, const struct knowledge *known, size_t place)
{
    code cases[2 * 2 * SELECTION_CLAUSES_MAX] = {0};
    size_t mask = 1;
    while (mask + 1 < 2 * (size_t)__builtin_popcountll(known->clauses))
        mask = mask * 2 + 1;
    size_t on_other = select_after_key(selector, *known, place, PLACE_OTHER, KEY_ANY);
    size_t on_pair = on_other;
    for (uint64_t rest = known->clauses; rest != 0; rest &= rest - 1) {
        term key = key_at(selector, known, first_of(rest), place);
        code *found = switch_find_case(cases, mask, key);
        if (found[0].value == key)
            continue;
        found[0].value = key;
        found[1].number = select_after_key(selector, *known, place, PLACE_KEYED, key);
        if (key == FUNCTOR_LIST)
            on_pair = found[1].number;
    }
    size_t on_variable = select_after_key(selector, *known, place, PLACE_UNBOUND, KEY_ANY);
    size_t label = start_here(selector);
    size_t subject = load_place(selector, &known->shape, place);
    emit(&selector->assembler, OP_SWITCH, subject);
    emit_labels(selector, (size_t[]){on_variable, on_pair}, 2);
    emit_operand(&selector->assembler, mask);
    for (const code *each = cases; each <= cases + 2 * mask; each += 2) {
        emit_operand(&selector->assembler, each[0].value);
        emit_label(&selector->assembler, each[0].value == KEY_ANY ? on_other : each[1].number);
    }
    return label;
}

static bool heads_differ(const struct selector *selector, uint64_t clauses, size_t argument)
{
    term first = index_key(argument_of(selector->openings[first_of(clauses)].head, argument));
    for (uint64_t rest = clauses; rest != 0; rest &= rest - 1)
        if (index_key(argument_of(selector->openings[first_of(rest)].head, argument)) != first)
            return true;
    return false;
}

/* A variable that is tested or repeated counts as a difference, so that the terms around it are opened. */
static bool parts_differ(const struct opening *one, term left, const struct opening *other, term right,
                         size_t depth)
{
    if (key_of(left) != key_of(right) ||
        (depth > 0 && (is_guarded(one, left) || argument_named(one, left) != NO_PLACE)))
        return true;
    for (size_t i = 0; i < smaller(arity_of(left), SWITCHED_PARTS_MAX) && depth < PROBED_DEPTH_MAX; i++)
        if (parts_differ(one, opening_resolve(one, arguments_of(left)[i]), other,
                         opening_resolve(other, arguments_of(right)[i]), depth + 1))
            return true;
    return false;
}

static bool openings_differ(const struct selector *selector, const struct knowledge *known, size_t place)
{
    const struct opening *first = &selector->openings[first_of(known->clauses)];
    term part = opening_part(first, &known->shape, place);
    for (uint64_t rest = known->clauses & (known->clauses - 1); rest != 0; rest &= rest - 1) {
        const struct opening *other = &selector->openings[first_of(rest)];
        if (parts_differ(first, part, other, opening_part(other, &known->shape, place), 0))
            return true;
    }
    return false;
}

/* Emits the code after all that it leads to, and gives its label. */
static size_t select_among(struct selector *selector, struct knowledge known)
{
    known.clauses = within_reach(selector, &known);
    if ((known.clauses & (known.clauses - 1)) == 0)
        return try_in_turn(selector, known.clauses);
    size_t words = selector->assembler.words.count;
    bool has_room_for_heads = known.switches < HEAD_SWITCHES_MAX && words < HEAD_CODE_MAX;
    bool has_room = known.switches++ < FINE_SWITCHES_MAX && words < FINE_CODE_MAX;
    for (size_t i = 0; has_room_for_heads && i < smaller(selector->arity, SWITCHED_ARGUMENTS_MAX); i++)
        if (known.shape.places[i].standing == PLACE_UNSEEN && heads_differ(selector, known.clauses, i))
            return switch_on_key(selector, &known, i);
    for (size_t i = 0; has_room && i < known.shape.count; i++)
        if (known.shape.places[i].standing == PLACE_UNSEEN && openings_differ(selector, &known, i))
            return switch_on_key(selector, &known, i);
    /* There is always room for one guard. */
    for (uint64_t rest = known.clauses & ~known.tested; rest != 0 && (has_room || !known.tested);
         rest &= rest - 1) {
        struct guard guard = guard_of(&selector->openings[first_of(rest)], &known.shape);
        if (guard.left != NO_PLACE)
            return is_comparison(guard) ? switch_on_order(selector, known, guard)
                                        : switch_on_type(selector, known, guard, bit_of_first(rest));
    }
    return switch_on_result(selector, &known,
                            has_room ? switch_on_repetition(selector, known)
                                     : try_in_turn(selector, known.clauses));
}

const code *compile_selection(struct engine *engine, struct predicate *predicate)
{
    struct selector selector = {.arity = functor_arity(predicate->functor)};
    /* A tracer must see the goals that a clause starts with, even those that are bound to fail. */
    bool reads_bodies = !engine->database->calls_every_goal || module_of_clauses(predicate) == ATOM_SYSTEM;
    const code *entries[SELECTION_CLAUSES_MAX];
    struct clause_cursor cursor;
    for (cursor_open(engine, &cursor, predicate->clauses, NULL, 0); cursor_has_next(&cursor);
         selector.count++) {
        struct clause *clause = cursor_next(&cursor);
        if (!clause->code)
            compile_clause(engine, predicate, clause);
        entries[selector.count] = clause->code->words;
        selector.openings[selector.count] = opening_of(clause, reads_bodies);
    }
    if (selector.count < 2)
        return selector.count == 0 ? engine->database->fail : entries[0];
    selector.assembler = assembler_open(engine);
    for (size_t i = 0; i < selector.count; i++)
        selector.labels[i] = label_external(&selector.assembler, entries[i]);
    struct knowledge known = {UINT64_MAX >> (SELECTION_CLAUSES_MAX - selector.count)};
    add_places(&known.shape, NO_PLACE, smaller(selector.arity, SWITCHED_ARGUMENTS_MAX));
    size_t start = select_among(&selector, known);
    /* No switch is needed if the first clause always cuts the others away. */
    if (start <= selector.labels[selector.count - 1]) {
        size_t only = start;
        start = start_here(&selector);
        emit_bare(&selector.assembler, OP_JUMP);
        emit_label(&selector.assembler, only);
    }
    size_t offset = label_offset(&selector.assembler, start);
    predicate->selection_code = assembler_finish(&selector.assembler, predicate);
    predicate->selection_code->is_selection = true;
    return predicate->selection_code->words + offset;
}
