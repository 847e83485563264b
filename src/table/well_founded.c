/*
 * Simplification and answer completion. Truth values are propagated by counting, and each undefined atom
 * keeps one rule as its support: a rule that is not false, and whose positive literals are supported without
 * a cycle. When supports are lost, only the atoms that rested on them look for new ones, and those that find
 * none are an unfounded set, and false.
 */
#include "table/well_founded.h"

#include "term/error.h"

#define NO_RULE UINT32_MAX

/* For each key, a run of rules. */
struct rule_index {
    size_t *starts;
    uint32_t *rules;
};

struct solver {
    struct engine *engine;
    struct ground_program *program;
    uint8_t *truths;
    uint32_t *supports;    /* by atom */
    uint32_t *open_rules;  /* by atom: how many are not false */
    uint32_t *unproved;    /* by rule: how many literals are not yet true */
    uint32_t *unsupported; /* by rule, while supports are being sought */
    struct rule_index by_literal, by_head;
    VECTOR(uint32_t) decided, suspects, founded;
};

#define each_rule(rule, index, key)                                  \
    for (const uint32_t *rule = (index).rules + (index).starts[key]; \
         rule < (index).rules + (index).starts[(key) + 1]; (rule)++)

static void *zeroed(struct solver *solver, size_t count, size_t size)
{
    return scratch_allocate_zeroed(solver->engine, (count + 1) * size);
}

static const uint32_t *keys_of(const struct ground_program *program, size_t rule, bool by_head, size_t *count)
{
    *count = by_head ? 1 : program->rules.items[rule].literal_count;
    return by_head ? &program->rules.items[rule].head
                   : program->literals.items + program->rules.items[rule].first_literal;
}

static struct rule_index index_rules(struct solver *solver, bool by_head)
{
    const struct ground_program *program = solver->program;
    size_t key_count = by_head ? program->atom_count : 2 * program->atom_count;
    struct rule_index index = {
        zeroed(solver, key_count, sizeof(size_t)),
        zeroed(solver, by_head ? program->rules.count : program->literals.count, sizeof(uint32_t))};
    for (size_t rule = 0, count; rule < program->rules.count; rule++)
        for (const uint32_t *keys = keys_of(program, rule, by_head, &count); count-- > 0;)
            index.starts[keys[count]]++;
    for (size_t key = 1; key <= key_count; key++)
        index.starts[key] += index.starts[key - 1];
    for (size_t rule = program->rules.count, count; rule-- > 0;)
        for (const uint32_t *keys = keys_of(program, rule, by_head, &count); count-- > 0;)
            index.rules[--index.starts[keys[count]]] = (uint32_t)rule;
    return index;
}

static void decide(struct solver *solver, uint32_t atom, enum truth truth)
{
    if (solver->truths[atom] != TRUTH_UNDEFINED)
        return;
    solver->truths[atom] = (uint8_t)truth;
    scratch_push(solver->engine, &solver->decided, atom);
}

static void withdraw_support(struct solver *solver, uint32_t rule)
{
    uint32_t head = solver->program->rules.items[rule].head;
    if (solver->supports[head] != rule || solver->truths[head] != TRUTH_UNDEFINED)
        return;
    solver->supports[head] = NO_RULE;
    scratch_push(solver->engine, &solver->suspects, head);
}

static void falsify(struct solver *solver, uint32_t number)
{
    struct ground_rule *rule = &solver->program->rules.items[number];
    if (rule->is_false)
        return;
    rule->is_false = true;
    if (--solver->open_rules[rule->head] == 0)
        decide(solver, rule->head, TRUTH_FALSE);
    withdraw_support(solver, number);
}

static void propagate(struct solver *solver)
{
    while (solver->decided.count > 0) {
        uint32_t atom = vector_pop(&solver->decided);
        size_t true_literal = 2 * (size_t)atom + (solver->truths[atom] == TRUTH_FALSE);
        each_rule (rule, solver->by_literal, true_literal)
            if (--solver->unproved[*rule] == 0)
                decide(solver, solver->program->rules.items[*rule].head, TRUTH_TRUE);
        each_rule (rule, solver->by_literal, true_literal ^ 1)
            falsify(solver, *rule);
    }
}

static bool is_suspect(const struct solver *solver, uint32_t atom)
{
    return solver->truths[atom] == TRUTH_UNDEFINED && solver->supports[atom] == NO_RULE;
}

static uint32_t count_unsupported(const struct solver *solver, const struct ground_rule *rule)
{
    uint32_t count = 0;
    for (size_t i = 0; i < rule->literal_count; i++) {
        uint32_t literal = solver->program->literals.items[rule->first_literal + i];
        count += literal % 2 == 0 && is_suspect(solver, literal / 2);
    }
    return count;
}

static void find_supports(struct solver *solver)
{
    const struct ground_rule *rules = solver->program->rules.items;
    vector_each (atom, &solver->suspects) {
        each_rule (rule, solver->by_head, *atom) {
            solver->unsupported[*rule] = count_unsupported(solver, &rules[*rule]);
            if (solver->unsupported[*rule] == 0)
                scratch_push(solver->engine, &solver->founded, *rule);
        }
    }
    while (solver->founded.count > 0) {
        uint32_t support = vector_pop(&solver->founded);
        if (rules[support].is_false || !is_suspect(solver, rules[support].head))
            continue;
        solver->supports[rules[support].head] = support;
        each_rule (rule, solver->by_literal, 2 * (size_t)rules[support].head)
            if (is_suspect(solver, rules[*rule].head) && --solver->unsupported[*rule] == 0)
                scratch_push(solver->engine, &solver->founded, *rule);
    }
}

static void falsify_unfounded(struct solver *solver)
{
    for (size_t i = 0; i < solver->suspects.count; i++) {
        uint32_t atom = solver->suspects.items[i];
        if (!is_suspect(solver, atom))
            continue;
        each_rule (rule, solver->by_literal, 2 * (size_t)atom)
            withdraw_support(solver, *rule);
    }
    find_supports(solver);
    vector_each (atom, &solver->suspects)
        if (is_suspect(solver, *atom))
            decide(solver, *atom, TRUTH_FALSE);
    solver->suspects.count = 0;
}

uint8_t *well_founded_model(struct engine *engine, struct ground_program *program)
{
    if (program->rules.count >= NO_RULE)
        raise_out_of_memory(engine);
    struct solver solver = {engine, program};
    solver.truths = zeroed(&solver, program->atom_count, sizeof(uint8_t));
    solver.supports = zeroed(&solver, program->atom_count, sizeof(uint32_t));
    solver.open_rules = zeroed(&solver, program->atom_count, sizeof(uint32_t));
    solver.unproved = zeroed(&solver, program->rules.count, sizeof(uint32_t));
    solver.unsupported = zeroed(&solver, program->rules.count, sizeof(uint32_t));
    solver.by_literal = index_rules(&solver, false);
    solver.by_head = index_rules(&solver, true);
    for (size_t number = 0; number < program->rules.count; number++) {
        const struct ground_rule *rule = &program->rules.items[number];
        solver.open_rules[rule->head]++;
        solver.unproved[number] = rule->literal_count + rule->rests_on_undefined;
        if (solver.unproved[number] == 0)
            decide(&solver, rule->head, TRUTH_TRUE);
    }
    for (uint32_t atom = 0; atom < program->atom_count; atom++) {
        solver.supports[atom] = NO_RULE;
        scratch_push(engine, &solver.suspects, atom);
    }
    for (propagate(&solver); solver.suspects.count > 0; propagate(&solver)) {
        poll_interrupt(engine);
        falsify_unfounded(&solver);
    }
    return solver.truths;
}
