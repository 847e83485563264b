/* Code for the steps that build, unify, test and compute. The recursion is bounded: see steps.h. */
#include "arithmetic/evaluate.h"
#include "compile/generator.h"

static struct operand temporary(size_t place)
{
    return (struct operand){place, TEMPORARY};
}

static bool is_unset(const struct generator *generator, term value)
{
    return is_numbered(value) && !has_value(generator, variable_number(value));
}

bool is_constant(const struct generator *generator, term value)
{
    return is_atomic(value) || (is_compound(value) && is_interned(&generator->engine->ground, value));
}

term constant_of(struct generator *generator, term value)
{
    return intern_alone(generator->engine, value);
}

static size_t put_constant(struct generator *generator, term value, size_t wanted)
{
    size_t place = register_claim(generator, wanted);
    emit(&generator->assembler, OP_PUT_CONSTANT, place, constant_of(generator, value));
    return place;
}

/* Emits an instruction whose one operand is the new variable's register. */
static void emit_defining(struct generator *generator, enum opcode opcode, term variable)
{
    struct operand defined = variable_define(generator, variable_number(variable));
    emit(&generator->assembler, opcode, defined.place);
    operand_release(generator, defined);
}

static size_t put_compound(struct generator *generator, term value, size_t wanted)
{
    struct assembler *assembler = &generator->assembler;
    struct operand parts[SMALL_TERM_MAX];
    size_t arity = arity_of(value);
    size_t ready = 0;
    for (size_t i = 0; i < arity; i++) {
        term part = argument_of(value, i);
        bool is_inline = is_constant(generator, part) || is_unset(generator, part);
        parts[i] = is_inline ? temporary(NOWHERE) : generate_term(generator, part, NOWHERE);
        ready += !is_inline;
    }
    if (is_pair(value) && ready == 2) {
        operand_release(generator, parts[0]);
        operand_release(generator, parts[1]);
        size_t place = register_claim(generator, wanted);
        emit(assembler, OP_PUT_PAIR, place, parts[0].place, parts[1].place);
        return place;
    }
    size_t place = register_claim(generator, wanted);
    if (is_pair(value))
        emit(assembler, OP_PUT_LIST, place);
    else
        emit(assembler, OP_PUT_STRUCTURE, place, functor_of(value));
    for (size_t i = 0; i < arity; i++) {
        term part = argument_of(value, i);
        if (parts[i].place == NOWHERE && is_constant(generator, part)) {
            emit(assembler, OP_SET_CONSTANT, constant_of(generator, part));
        } else if (parts[i].place == NOWHERE && is_unset(generator, part)) {
            emit_defining(generator, OP_SET_VARIABLE, part);
        } else {
            struct operand known =
                parts[i].place == NOWHERE ? generate_term(generator, part, NOWHERE) : parts[i];
            emit(assembler, OP_SET_VALUE, known.place);
            operand_release(generator, known);
        }
    }
    return place;
}

struct operand generate_term(struct generator *generator, term value, size_t wanted)
{
    value = deref(value);
    if (is_numbered(value))
        return variable_use(generator, variable_number(value));
    return temporary(is_constant(generator, value) ? put_constant(generator, value, wanted)
                                                   : put_compound(generator, value, wanted));
}

/* Makes a new variable stand for a value. */
static void define_as(struct generator *generator, term variable, struct operand value)
{
    operand_release(generator, value);
    bool is_spent = value.variable == TEMPORARY || !has_value(generator, value.variable);
    size_t place = register_claim(
        generator, is_spent ? value.place : register_wanted(generator, variable_number(variable)));
    if (place != value.place)
        emit(&generator->assembler, OP_MOVE, place, value.place);
    variable_adopt(generator, variable_number(variable), place);
}

/* A register for a part of a term that is being taken apart: the part's own, if it is a new variable. */
static struct operand receive(struct generator *generator, term part)
{
    return is_unset(generator, part) ? variable_define(generator, variable_number(part))
                                     : temporary(register_claim(generator, NOWHERE));
}

static void get_term(struct generator *generator, struct operand subject, term pattern);

static void finish_receiving(struct generator *generator, struct operand received, term part)
{
    if (received.variable == TEMPORARY)
        get_term(generator, received, part);
    else
        operand_release(generator, received);
}

static bool is_received(const struct generator *generator, term part)
{
    return is_unset(generator, part) || (is_compound(part) && !is_constant(generator, part)) || is_box(part);
}

static bool get_whole_pair(struct generator *generator, struct operand subject, term pattern)
{
    term head = argument_of(pattern, 0);
    term tail = argument_of(pattern, 1);
    if (!is_received(generator, tail) || head == tail || !(is_received(generator, head) || is_numbered(head)))
        return false;
    bool receives_head = is_received(generator, head);
    struct operand first = receives_head ? temporary(NOWHERE) : generate_term(generator, head, NOWHERE);
    operand_release(generator, subject);
    if (!receives_head)
        operand_release(generator, first);
    struct operand second = receive(generator, tail);
    if (receives_head)
        first = receive(generator, head);
    emit(&generator->assembler, receives_head ? OP_GET_PAIR_VARIABLES : OP_GET_PAIR_VALUE_VARIABLE,
         subject.place, first.place, second.place);
    if (receives_head)
        finish_receiving(generator, first, head);
    finish_receiving(generator, second, tail);
    return true;
}

static void get_compound(struct generator *generator, struct operand subject, term pattern)
{
    struct assembler *assembler = &generator->assembler;
    struct operand parts[SMALL_TERM_MAX];
    size_t arity = arity_of(pattern);
    if (is_pair(pattern))
        emit(assembler, OP_GET_LIST, subject.place);
    else
        emit(assembler, OP_GET_STRUCTURE, subject.place, functor_of(pattern));
    operand_release(generator, subject);
    for (size_t i = 0; i < arity; i++) {
        term part = argument_of(pattern, i);
        parts[i] = temporary(NOWHERE);
        if (is_immediate(part)) {
            emit(assembler, OP_UNIFY_CONSTANT, part);
        } else if (is_unset(generator, part)) {
            emit_defining(generator, OP_UNIFY_VARIABLE, part);
        } else if (is_received(generator, part)) {
            parts[i] = receive(generator, part);
            emit(assembler, OP_UNIFY_VARIABLE, parts[i].place);
        } else {
            struct operand known = generate_term(generator, part, NOWHERE);
            emit(assembler, OP_UNIFY_VALUE, known.place);
            operand_release(generator, known);
        }
    }
    for (size_t i = 0; i < arity; i++)
        if (parts[i].place != NOWHERE)
            get_term(generator, parts[i], argument_of(pattern, i));
}

/* Unifies, and releases the subject. */
static void get_term(struct generator *generator, struct operand subject, term pattern)
{
    if (is_unset(generator, pattern)) {
        define_as(generator, pattern, subject);
        return;
    }
    generator->may_have_woken = true;
    if (is_immediate(pattern)) {
        emit(&generator->assembler, OP_GET_CONSTANT, subject.place, pattern);
        operand_release(generator, subject);
    } else if (is_numbered(pattern) || is_constant(generator, pattern)) {
        struct operand other = generate_term(generator, pattern, NOWHERE);
        emit(&generator->assembler, OP_GET_VALUE, subject.place, other.place);
        operand_release(generator, subject);
        operand_release(generator, other);
    } else if (!is_pair(pattern) || !get_whole_pair(generator, subject, pattern)) {
        get_compound(generator, subject, pattern);
    }
}

static size_t wanted_for(const struct generator *generator, term result)
{
    return is_unset(generator, result) ? register_wanted(generator, variable_number(result)) : NOWHERE;
}

static void generate_unify(struct generator *generator, term left, term right)
{
    /* The side that is built, or already there, goes first; the other is the pattern. */
    if (is_unset(generator, left) ||
        (!is_numbered(left) && is_numbered(right) && !is_unset(generator, right))) {
        term swapped = left;
        left = right;
        right = swapped;
    }
    get_term(generator, generate_term(generator, left, wanted_for(generator, right)), right);
}

static void emit_test(struct generator *generator, enum opcode opcode, struct operand subject,
                      uint64_t operand)
{
    emit(&generator->assembler, opcode, subject.place, operand);
    emit_label(&generator->assembler, generator->step->label);
}

static void generate_identity(struct generator *generator, enum opcode opcode, struct operand subject,
                              term other)
{
    if (is_immediate(other)) {
        emit_test(generator, opcode == OP_IDENTICAL ? OP_IDENTICAL_CONSTANT : OP_NOT_IDENTICAL_CONSTANT,
                  subject, other);
    } else {
        struct operand second = generate_term(generator, other, NOWHERE);
        emit_test(generator, opcode, subject, second.place);
        operand_release(generator, second);
    }
    operand_release(generator, subject);
}

static void generate_match(struct generator *generator, struct operand subject, term pattern)
{
    if (is_unset(generator, pattern)) {
        define_as(generator, pattern, subject);
        return;
    }
    if (is_numbered(pattern) || is_constant(generator, pattern)) {
        generate_identity(generator, OP_IDENTICAL, subject, pattern);
        return;
    }
    if (is_pair(pattern))
        emit_test(generator, OP_TEST_TAGS, subject, 1 << TAG_LIST);
    else
        emit_test(generator, OP_TEST_FUNCTOR, subject, functor_of(pattern));
    for (size_t i = 0; i < arity_of(pattern); i++) {
        term part = argument_of(pattern, i);
        const struct variable_state *state =
            is_numbered(part) ? &generator->variables[variable_number(part)] : NULL;
        bool is_unused = is_unset(generator, part) && state->dying && state->uses == 1;
        struct operand received = receive(generator, part);
        if (!is_unused)
            emit(&generator->assembler, OP_GET_CELL, received.place, subject.place,
                 i + is_structure(pattern));
        if (received.variable == TEMPORARY)
            generate_match(generator, received, part);
        else
            operand_release(generator, received);
    }
    operand_release(generator, subject);
}

static enum opcode inline_operation(term expression)
{
    static const struct {
        term name;
        enum opcode opcode;
    } operations[] = {
        {ATOM_PLUS, OP_ADD},
        {ATOM_MINUS, OP_SUBTRACT},
        {ATOM_TIMES, OP_MULTIPLY},
        {ATOM_QUOTIENT, OP_QUOTIENT},
        {ATOM_MOD, OP_MODULO},
        {ATOM_MIN, OP_MINIMUM},
        {ATOM_MAX, OP_MAXIMUM},
        {ATOM_BIT_AND, OP_BIT_AND},
        {ATOM_BIT_OR, OP_BIT_OR},
        {ATOM_SHIFT_LEFT, OP_SHIFT_LEFT},
        {ATOM_SHIFT_RIGHT, OP_SHIFT_RIGHT},
    };
    for (size_t i = 0; i < count_of(operations); i++)
        if (has_functor(expression, FUNCTOR(operations[i].name, 2)))
            return operations[i].opcode;
    return OP_APPLY;
}

static bool is_operation(const struct generator *generator, term expression)
{
    return is_callable(expression) && !is_pair(expression) &&
           evaluable_find(generator->engine, functor_of(expression));
}

/* Anything but an operation is left as a term, for the instruction that uses it to evaluate. */
static struct operand generate_expression(struct generator *generator, term expression, size_t wanted)
{
    expression = deref(expression);
    if (!is_operation(generator, expression))
        return generate_term(generator, expression, wanted);
    enum opcode opcode = inline_operation(expression);
    bool ends_in_constant = opcode != OP_APPLY && is_small(argument_of(expression, 1));
    size_t count = arity_of(expression) - ends_in_constant;
    struct operand operands[EVALUABLE_ARITY_MAX];
    for (size_t i = 0; i < count; i++)
        operands[i] = generate_expression(generator, arguments_of(expression)[i], NOWHERE);
    for (size_t i = 0; i < count; i++)
        operand_release(generator, operands[i]);
    size_t place = register_claim(generator, wanted);
    emit(&generator->assembler, opcode + ends_in_constant, place);
    if (opcode == OP_APPLY)
        emit_operand(&generator->assembler,
                     (uintptr_t)evaluable_find(generator->engine, functor_of(expression)));
    for (size_t i = 0; i < count; i++)
        emit_operand(&generator->assembler, operands[i].place);
    if (ends_in_constant)
        emit_operand(&generator->assembler, argument_of(expression, 1));
    return temporary(place);
}

static void generate_is(struct generator *generator, term result, term expression)
{
    struct operand value = generate_expression(generator, expression, wanted_for(generator, result));
    if (!is_operation(generator, expression) && !is_number(expression)) {
        operand_release(generator, value);
        size_t place = register_claim(generator, wanted_for(generator, result));
        emit(&generator->assembler, OP_EVALUATE, place, value.place);
        value = temporary(place);
    }
    get_term(generator, value, result);
}

static void generate_comparison(struct generator *generator, const struct step *step)
{
    struct operand left = generate_expression(generator, step->left, NOWHERE);
    if (is_small(step->right)) {
        emit_test(generator, step->opcode + 1, left, step->right);
    } else {
        struct operand right = generate_expression(generator, step->right, NOWHERE);
        emit_test(generator, step->opcode, left, right.place);
        operand_release(generator, right);
    }
    operand_release(generator, left);
}

static void generate_test(struct generator *generator, const struct step *step)
{
    struct operand subject = generate_term(generator, step->left, NOWHERE);
    if (step->right != NO_TERM) {
        generate_identity(generator, step->opcode, subject, step->right);
        return;
    }
    emit_test(generator, step->opcode, subject, step->number);
    operand_release(generator, subject);
}

static void generate_computation(struct generator *generator, const struct step *step)
{
    struct operand left = generate_term(generator, arguments_of(step->right)[0], NOWHERE);
    struct operand right = generate_term(generator, arguments_of(step->right)[1], NOWHERE);
    operand_release(generator, left);
    operand_release(generator, right);
    struct operand result = variable_define(generator, variable_number(step->left));
    emit(&generator->assembler, step->opcode, result.place, left.place, right.place);
    operand_release(generator, result);
}

static void generate_record(struct generator *generator, const struct step *step)
{
    struct operand copy = variable_define(generator, variable_number(step->left));
    emit(&generator->assembler, OP_PUT_RECORD, copy.place);
    emit_record(&generator->assembler, step->block, step->number);
    for (size_t i = 0; i < step->number; i++) {
        if (is_box_header(step->block[i])) {
            i += header_size(step->block[i]);
        } else if (is_numbered(step->block[i])) {
            struct operand value = variable_use(generator, variable_number(step->block[i]));
            emit(&generator->assembler, OP_FILL, i, value.place);
            operand_release(generator, value);
        }
    }
    operand_release(generator, copy);
}

void generate_data_step(struct generator *generator, const struct step *step)
{
    switch (step->kind) {
    case STEP_UNIFY:
        generate_unify(generator, step->left, step->right);
        break;
    case STEP_IS:
        generate_is(generator, step->left, step->right);
        break;
    case STEP_COMPUTE:
        generate_computation(generator, step);
        break;
    case STEP_MATCH:
        generate_match(generator, generate_term(generator, step->left, NOWHERE), step->right);
        break;
    case STEP_TEST:
        generate_test(generator, step);
        break;
    case STEP_COMPARE:
        generate_comparison(generator, step);
        break;
    default:
        generate_record(generator, step);
    }
}
