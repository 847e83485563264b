#include "chr/rule.h"

#include "chr/goals.h"
#include "chr/guard.h"
#include "compile/goal_map.h"
#include "term/walk.h"

void variables_note(struct engine *engine, struct word_map *set, term value)
{
    term_vector variables = {0};
    term_variables(engine, value, &variables);
    vector_each (variable, &variables)
        ++*word_map_insert(engine, set, *variable);
    scratch_free(engine, variables.items);
}

static size_t count_in(const struct word_map *set, term variable)
{
    const uint64_t *count = word_map_find(set, variable);
    return count ? *count : 0;
}

bool variables_cover(struct engine *engine, const struct word_map *set, term value)
{
    term_vector variables = {0};
    term_variables(engine, value, &variables);
    bool covers = true;
    vector_each (variable, &variables)
        covers &= count_in(set, *variable) > 0;
    scratch_free(engine, variables.items);
    return covers;
}

bool rule_read_heads(struct engine *engine, term fact, head_vector *heads)
{
    for (size_t side = RULE_REMOVED; side <= RULE_KEPT; side++) {
        for (term list = argument_of(fact, side); is_pair(list); list = argument_of(list, 1)) {
            term marked = argument_of(list, 0);
            term goal = rule_head_goal(list);
            struct constraint *constraint = constraint_called(engine, &goal);
            if (!constraint)
                return false;
            scratch_push(
                engine, heads,
                {goal, constraint, side == RULE_REMOVED, is_atom_named(engine, name_of(marked), "passive")});
        }
    }
    return heads->count > 0;
}

/* A goal that reports a firing of the rule, if anything is listening. Only then is the fact built. */
static term firing_report(struct engine *engine, const struct clause *clause, term fact)
{
    term log = make_variable(engine);
    return conditional(engine, library_goal(engine, "$firing_log", log),
                       library_goal(engine, "note_firing", log, fact, clause_place(engine, clause)),
                       ATOM_TRUE);
}

struct rule rule_read(struct engine *engine, struct rule_source source)
{
    term fact = clause_instantiate(engine, source.clause);
    fact = source.clause->is_rule ? argument_of(fact, 0) : fact;
    struct rule rule = {source, argument_of(fact, RULE_NAME), argument_of(fact, RULE_BODY)};
    if (strip_modules(engine, rule.body, &(term){ATOM_USER}) == ATOM_TRUE)
        rule.body = ATOM_TRUE;
    if (engine->chr->reports_firings)
        rule.body = both(engine, firing_report(engine, source.clause, fact), rule.body);
    rule_read_heads(engine, fact, &rule.heads);
    struct word_map known = {0};
    vector_each (head, &rule.heads) {
        variables_note(engine, &known, head->goal);
        for (size_t i = 0; i < arity_of(head->goal); i++)
            variables_note(engine, &rule.mentions, argument_of(head->goal, i));
    }
    variables_note(engine, &rule.mentions, argument_of(fact, RULE_GUARD));
    variables_note(engine, &rule.in_body, rule.body);
    rule.guard = guard_read(engine, argument_of(fact, RULE_GUARD), &known);
    return rule;
}

bool rule_has_passive_head(const struct rule *rule)
{
    vector_each (head, &rule->heads)
        if (head->is_passive)
            return true;
    return false;
}

bool rule_shares(const struct rule *rule, term variable)
{
    return count_in(&rule->mentions, variable) > 1 || count_in(&rule->in_body, variable) > 0;
}

bool rule_inspects(const struct rule *rule, term argument)
{
    return !is_variable(argument) || count_in(&rule->mentions, argument) > 1;
}

/*
 * How narrow a search for a head is likely to be: none, some or all of its variables are known. The grades
 * are coarse on purpose. Programs may count on partners being sought in the order written, as in other
 * systems, so that order is changed only for a large gain.
 */
enum promise {
    PROMISE_UNRELATED,
    PROMISE_JOINED,
    PROMISE_KNOWN,
};

static enum promise promise_of(struct engine *engine, const struct head *head, const struct word_map *known)
{
    term_vector variables = {0};
    term_variables(engine, head->goal, &variables);
    size_t count = 0;
    vector_each (variable, &variables)
        count += count_in(known, *variable) > 0;
    scratch_free(engine, variables.items);
    return count == variables.count ? PROMISE_KNOWN : count > 0 ? PROMISE_JOINED : PROMISE_UNRELATED;
}

/* Whole arguments come first. An argument that is partly known gives the parts that are. */
static key_set known_keys(struct engine *engine, term goal, const struct word_map *known)
{
    key_set keys = 0;
    size_t count = 0;
    size_t arity = arity_of(goal) <= KEY_POSITION_MAX ? arity_of(goal) : KEY_POSITION_MAX + 1;
    for (size_t i = 0; i < arity && count < KEYS_MAX; i++)
        if (variables_cover(engine, known, argument_of(goal, i)))
            keys |= make_key(i, 0) << (KEY_BITS * count++);
    key_set whole = keys;
    for (size_t i = 0; i < arity; i++) {
        term argument = argument_of(goal, i);
        for (size_t part = 1; part <= arity_of(argument) && part <= KEY_PART_MAX && count < KEYS_MAX; part++)
            if (!has_key_at(whole, i) && variables_cover(engine, known, argument_of(argument, part - 1)))
                keys |= make_key(i, part) << (KEY_BITS * count++);
    }
    return keys;
}

/* Moves the most promising to the front. Equals keep the order of the rule. */
static void choose_partner(struct engine *engine, struct partner *partners, size_t count,
                           const struct word_map *known)
{
    size_t best = 0;
    enum promise best_promise = promise_of(engine, partners[0].head, known);
    for (size_t i = 1; i < count; i++) {
        enum promise promise = promise_of(engine, partners[i].head, known);
        if (promise > best_promise) {
            best = i;
            best_promise = promise;
        }
    }
    const struct head *head = partners[best].head;
    memmove(partners + 1, partners, best * sizeof *partners);
    partners[0] = (struct partner){head, known_keys(engine, head->goal, known)};
}

struct partner *rule_plan_join(struct engine *engine, const struct rule *rule, const struct head *active)
{
    struct partner *partners = scratch_allocate(engine, rule->heads.count * sizeof *partners);
    struct word_map known = {0};
    size_t count = 0;
    variables_note(engine, &known, active->goal);
    vector_each (head, &rule->heads)
        if (head != active)
            partners[count++].head = head;
    for (size_t i = 0; i < count; i++) {
        choose_partner(engine, partners + i, count - i, &known);
        variables_note(engine, &known, partners[i].head->goal);
    }
    word_map_free(engine, &known);
    return partners;
}
