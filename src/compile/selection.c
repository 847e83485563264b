/*
 * Code that chooses among the clauses of a small static predicate. It switches on arguments, then on the
 * comparison that a clause starts with, and makes a choice point only if several clauses are left. A set
 * of clauses is a word with a bit for each.
 */
#include "compile/compiler.h"
#include "compile/switch_cases.h"
#include "term/intern.h"

#define SWITCHED_ARGUMENTS_MAX 8
#define SWITCHES_MAX 3       /* on any one path, which bounds the recursion */
#define NESTED_CODE_MAX 2048 /* words, beyond which no further switch is made */

enum order {
    ORDER_LESS = 1,
    ORDER_EQUAL = 2,
    ORDER_GREATER = 4,
};

/* A clause's first goal, if it compares an argument with another or with a small integer. */
struct guard {
    unsigned passes; /* the orders for which it holds; 0 if there is no such goal */
    size_t left;
    term right;   /* a small integer, or an argument's position as a numbered cell */
    bool commits; /* the head cannot fail, and a cut follows */
};

struct selector {
    struct assembler assembler;
    size_t arity, count;
    const struct clause *clauses[SELECTION_CLAUSES_MAX];
    size_t labels[SELECTION_CLAUSES_MAX];
    struct guard guards[SELECTION_CLAUSES_MAX];
};

static unsigned orders_passed(term goal)
{
    switch (is_structure(goal) ? functor_of(goal) : NO_TERM) {
    case FUNCTOR(ATOM_LESS, 2):
        return ORDER_LESS;
    case FUNCTOR(ATOM_GREATER, 2):
        return ORDER_GREATER;
    case FUNCTOR(ATOM_AT_MOST, 2):
        return ORDER_LESS | ORDER_EQUAL;
    case FUNCTOR(ATOM_AT_LEAST, 2):
        return ORDER_GREATER | ORDER_EQUAL;
    case FUNCTOR(ATOM_EQUAL, 2):
        return ORDER_EQUAL;
    case FUNCTOR(ATOM_UNEQUAL, 2):
        return ORDER_LESS | ORDER_GREATER;
    default:
        return 0;
    }
}

static size_t position_in(term head, term variable)
{
    size_t position = 0;
    while (position < arity_of(head) && argument_of(head, position) != variable)
        position++;
    return is_variable(variable) ? position : arity_of(head);
}

static term first_goal(term body)
{
    return has_functor(body, FUNCTOR(ATOM_COMMA, 2)) ? argument_of(body, 0) : body;
}

static struct guard find_guard(const struct clause *clause)
{
    term head = clause_head(clause);
    term body = clause_body(clause);
    term test = first_goal(body);
    struct guard guard = {orders_passed(test)};
    if (guard.passes == 0 || arity_of(head) > SELECTION_CLAUSES_MAX)
        return (struct guard){0};
    guard.left = position_in(head, argument_of(test, 0));
    guard.right = argument_of(test, 1);
    size_t right = position_in(head, guard.right);
    if (guard.left == arity_of(head) || (right == arity_of(head) && !is_small(guard.right)))
        return (struct guard){0};
    if (right < guard.left) {
        guard.passes = (guard.passes & ORDER_EQUAL) | (guard.passes & ORDER_LESS) << 2 | guard.passes >> 2;
        guard.right = make_numbered(guard.left);
        guard.left = right;
    } else if (right < arity_of(head)) {
        guard.right = make_numbered(right);
    }
    guard.commits = body != test && first_goal(argument_of(body, 1)) == ATOM_CUT;
    for (size_t i = 0; i < arity_of(head); i++)
        guard.commits &= position_in(head, argument_of(head, i)) == i;
    return guard;
}

static size_t first_of(uint64_t clauses)
{
    return (size_t)__builtin_ctzll(clauses);
}

static term key_of(const struct selector *selector, size_t clause, size_t argument)
{
    return index_key(argument_of(clause_head(selector->clauses[clause]), argument));
}

static uint64_t matching(const struct selector *selector, uint64_t clauses, size_t argument, term key)
{
    for (uint64_t rest = clauses; rest != 0; rest &= rest - 1) {
        term own = key_of(selector, first_of(rest), argument);
        if (own != KEY_ANY && own != key)
            clauses &= ~(rest & -rest);
    }
    return clauses;
}

static bool tells_apart(const struct selector *selector, uint64_t clauses, size_t argument)
{
    for (uint64_t rest = clauses; rest != 0; rest &= rest - 1)
        if (key_of(selector, first_of(rest), argument) != key_of(selector, first_of(clauses), argument))
            return true;
    return false;
}

static size_t start_here(struct selector *selector)
{
    size_t label = label_new(&selector->assembler);
    label_here(&selector->assembler, label);
    return label;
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

/* The clauses worth trying when the operands of `tested` stand in this order. */
static uint64_t passing(const struct selector *selector, uint64_t clauses, struct guard tested,
                        enum order order)
{
    uint64_t passed = 0;
    for (uint64_t rest = clauses; rest != 0; rest &= rest - 1) {
        struct guard guard = selector->guards[first_of(rest)];
        bool is_tested = guard.passes != 0 && guard.left == tested.left && guard.right == tested.right;
        if (is_tested && !(guard.passes & order))
            continue;
        passed |= rest & -rest;
        if (is_tested && guard.commits)
            break;
    }
    return passed;
}

static size_t switch_on_guard(struct selector *selector, uint64_t clauses)
{
    struct guard guard = clauses & (clauses - 1) ? selector->guards[first_of(clauses)] : (struct guard){0};
    if (guard.passes == 0)
        return try_in_turn(selector, clauses);
    size_t targets[] = {try_in_turn(selector, passing(selector, clauses, guard, ORDER_LESS)),
                        try_in_turn(selector, passing(selector, clauses, guard, ORDER_EQUAL)),
                        try_in_turn(selector, passing(selector, clauses, guard, ORDER_GREATER)),
                        try_in_turn(selector, clauses)};
    size_t label = start_here(selector);
    if (is_small(guard.right))
        emit(&selector->assembler, OP_SWITCH_ORDER_CONSTANT, guard.left, guard.right);
    else
        emit(&selector->assembler, OP_SWITCH_ORDER, guard.left, header_size(guard.right));
    for (size_t i = 0; i < count_of(targets); i++)
        emit_label(&selector->assembler, targets[i]);
    return label;
}

static size_t select_among(struct selector *selector, uint64_t clauses, size_t argument, size_t switches);

static size_t switch_on_argument(struct selector *selector, uint64_t clauses, size_t argument,
                                 size_t switches)
{
    code cases[2 * 2 * SELECTION_CLAUSES_MAX] = {0};
    size_t mask = 1;
    while (mask + 1 < 2 * (size_t)__builtin_popcountll(clauses))
        mask = mask * 2 + 1;
    size_t on_other =
        select_among(selector, matching(selector, clauses, argument, KEY_ANY), argument + 1, switches);
    size_t on_pair = on_other;
    for (uint64_t rest = clauses; rest != 0; rest &= rest - 1) {
        term key = key_of(selector, first_of(rest), argument);
        code *found = switch_find_case(cases, mask, key);
        if (found[0].value == key)
            continue;
        found[0].value = key;
        found[1].number =
            select_among(selector, matching(selector, clauses, argument, key), argument + 1, switches);
        if (key == FUNCTOR_LIST)
            on_pair = found[1].number;
    }
    size_t on_variable = select_among(selector, clauses, argument + 1, switches);
    size_t label = start_here(selector);
    emit(&selector->assembler, OP_SWITCH, argument);
    emit_label(&selector->assembler, on_variable);
    emit_label(&selector->assembler, on_pair);
    emit_operand(&selector->assembler, mask);
    for (const code *each = cases; each <= cases + 2 * mask; each += 2) {
        emit_operand(&selector->assembler, each[0].value);
        emit_label(&selector->assembler, each[0].value == KEY_ANY ? on_other : each[1].number);
    }
    return label;
}

/* Emits the code after all that it leads to, and gives its label. */
static size_t select_among(struct selector *selector, uint64_t clauses, size_t argument, size_t switches)
{
    bool may_switch = switches < SWITCHES_MAX && selector->assembler.words.count < NESTED_CODE_MAX;
    for (; may_switch && argument < selector->arity && argument < SWITCHED_ARGUMENTS_MAX; argument++)
        if (tells_apart(selector, clauses, argument))
            return switch_on_argument(selector, clauses, argument, switches + 1);
    return switch_on_guard(selector, clauses);
}

const code *compile_selection(struct engine *engine, struct predicate *predicate)
{
    struct selector selector = {.arity = functor_arity(predicate->functor)};
    struct clause_cursor cursor;
    for (cursor_open(engine, &cursor, predicate->clauses, NULL, 0); cursor_has_next(&cursor);) {
        struct clause *clause = cursor_next(&cursor);
        if (!clause->code)
            compile_clause(engine, predicate, clause);
        selector.clauses[selector.count++] = clause;
    }
    if (selector.count < 2)
        return selector.count == 0 ? engine->database->fail : selector.clauses[0]->code->words;
    selector.assembler = assembler_open(engine);
    for (size_t i = 0; i < selector.count; i++) {
        selector.labels[i] = label_external(&selector.assembler, selector.clauses[i]->code->words);
        selector.guards[i] = find_guard(selector.clauses[i]);
    }
    size_t start = select_among(&selector, UINT64_MAX >> (SELECTION_CLAUSES_MAX - selector.count), 0, 0);
    size_t offset = label_offset(&selector.assembler, start);
    predicate->selection_code = assembler_finish(&selector.assembler, predicate);
    predicate->selection_code->is_selection = true;
    return predicate->selection_code->words + offset;
}
