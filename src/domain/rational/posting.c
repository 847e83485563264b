#include "domain/rational/posting.h"

#include "arithmetic/operations.h"
#include "domain/rational/expression.h"
#include "domain/rational/journal.h"
#include "domain/rational/network.h"
#include "domain/rational/reals.h"
#include "term/attribute.h"
#include "term/error.h"
#include "term/unify.h"
#include "term/walk.h"

static term skip_posted(term records)
{
    while (records != ATOM_NIL && delayed_at(cells_of(records)[0])->constraint == NONE)
        records = cells_of(records)[1];
    return records;
}

bool has_waiting(term records)
{
    return skip_posted(records) != ATOM_NIL;
}

static void enlist(struct engine *engine, term *list, term record)
{
    assign(engine, list, make_pair(engine, record, skip_posted(*list)));
}

static void delay(struct solver *solver, term constraint, bool is_real)
{
    struct engine *engine = solver->engine;
    if (current_journal(engine))
        journal_refuse(engine);
    term record = make_term(engine, ATOM_TUPLE, constraint, ZERO, make_small(is_real));
    term_vector variables = {0};
    term_variables(engine, constraint, &variables);
    vector_each (variable, &variables) {
        struct unknown *unknown = unknown_ensure(engine, deref(*variable));
        ensure_in_tableau(engine, unknown);
        enlist(engine, &unknown->waiting, record);
    }
    scratch_free(engine, variables.items);
    enlist(engine, &engine->heap_base[ROOT_RATIONAL], record);
}

bool solver_add(struct solver *solver, const struct sum *sum, enum relation relation)
{
    struct journal *journal = current_journal(solver->engine);
    if (journal)
        journal_add(solver->engine, journal, sum, relation);
    enum network_outcome outcome = network_add(solver, sum, relation);
    if (outcome != NETWORK_DECLINED)
        return outcome == NETWORK_TAKEN;
    ensure_sum_in_tableau(solver->engine, sum);
    return simplex_add(solver, sum, relation);
}

static bool add(struct solver *solver, const struct sum *sum, enum relation relation, term source,
                bool is_real)
{
    if (!is_real)
        return solver_add(solver, sum, relation);
    if (current_journal(solver->engine))
        journal_refuse(solver->engine);
    ensure_sum_in_tableau(solver->engine, sum);
    return simplex_add_rounded(solver, sum, relation, source);
}

bool solver_post(struct solver *solver, term constraint, bool is_real)
{
    struct sum sum;
    enum relation relation;
    enum reading_result result = read_constraint(solver, constraint, &sum, &relation);
    if (result != READ_NONLINEAR)
        return result == READ_LINEAR && add(solver, &sum, relation, constraint, is_real);
    delay(solver, constraint, is_real);
    return true;
}

static bool retry(struct solver *solver, struct delayed *delayed)
{
    if (delayed->constraint == NONE)
        return true;
    struct sum sum;
    enum relation relation;
    enum reading_result result = read_constraint(solver, delayed->constraint, &sum, &relation);
    if (result != READ_LINEAR)
        return result == READ_NONLINEAR;
    term constraint = delayed->constraint;
    assign(solver->engine, &delayed->constraint, NONE);
    return add(solver, &sum, relation, constraint, delayed->is_real == ONE);
}

/*
 * Queues the non-linear constraints that waited on an unknown. If the unknown has been unified with another,
 * its `heir`, they wait on that from now on, and the unknown gives up its variable.
 */
static void retire(struct solver *solver, struct unknown *unknown, struct unknown *heir)
{
    struct engine *engine = solver->engine;
    for (term list = unknown->waiting; list != ATOM_NIL; list = cells_of(list)[1]) {
        solver->woken = make_pair(engine, cells_of(list)[0], solver->woken);
        if (heir)
            enlist(engine, &heir->waiting, cells_of(list)[0]);
    }
    assign(engine, &unknown->waiting, ATOM_NIL);
    if (heir)
        assign(engine, &unknown->variable, NONE);
}

bool solver_unify(struct solver *solver, struct unknown *unknown, term value)
{
    struct engine *engine = solver->engine;
    struct monomial monomials[] = {{unknown_term(unknown), MINUS_ONE}, {NONE, ONE}};
    bool is_real = has_flag(unknown, FLAG_REAL);
    if (!is_variable(value)) {
        if (is_real && !is_number(value))
            raise_type(engine, "number", value);
        if (!is_real && !is_rational(value))
            raise_not_rational(engine, value);
        retire(solver, unknown, NULL);
        struct sum sum = {monomials, 1, .constant = is_real ? exact_value(engine, value) : value};
        return add(solver, &sum, RELATION_EQUAL, value, is_real);
    }
    struct unknown *other = unknown_find(solver->engine, value);
    if (!other) {
        attribute_put(engine, value, ATOM_CLPQ, unknown_term(unknown));
        return true;
    }
    if (is_real || unknown->waiting != ATOM_NIL)
        ensure_in_tableau(engine, other);
    retire(solver, unknown, other);
    if (is_real)
        unknown_set_flag(engine, other, FLAG_REAL, true);
    monomials[1].unknown = unknown_term(other);
    return solver_add(solver, &(struct sum){monomials, 2, .constant = ZERO}, RELATION_EQUAL);
}

static bool bind_fixed(struct solver *solver, struct unknown *unknown)
{
    if (has_flag(unknown, FLAG_CEILING))
        journal_refuse(solver->engine);
    term variable = deref(unknown->variable);
    /*
     * Something else may have bound the variable. solver_unify will then be called, and compare the values.
     */
    if (!is_variable(variable))
        return true;
    if (unknown_find(solver->engine, variable) == unknown)
        attribute_remove(solver->engine, variable, ATOM_CLPQ);
    retire(solver, unknown, NULL);
    term value = is_in_network(unknown) ? network_value(solver->engine, unknown) : row_of(unknown)->constant;
    if (has_flag(unknown, FLAG_REAL))
        value = make_float(solver->engine, float_operand(solver->engine, value));
    return unify(solver->engine, variable, value);
}

enum outcome solver_propagate(struct solver *solver)
{
    while (solver->suspects != ATOM_NIL || solver->fixed != ATOM_NIL || solver->woken != ATOM_NIL) {
        enum outcome outcome = simplex_settle(solver);
        if (outcome != OUTCOME_DONE)
            return outcome;
        for (struct unknown *unknown; (unknown = next_unknown(&solver->fixed));)
            if (!bind_fixed(solver, unknown))
                return OUTCOME_IMPOSSIBLE;
        if (solver->woken == ATOM_NIL)
            return OUTCOME_DONE;
        const term *pair = cells_of(solver->woken);
        solver->woken = pair[1];
        if (!retry(solver, delayed_at(pair[0])))
            return OUTCOME_IMPOSSIBLE;
    }
    return OUTCOME_DONE;
}
