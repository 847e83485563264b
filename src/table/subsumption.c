/*
 * The built-ins with which library/tabling/answers.pl adds an answer that must be compared with others.
 * They work on the current table, and name its rows by number.
 *
 * A proposed row counts as removed until it is accepted. One that never is stays in the index, so that
 * deriving it again costs no second comparison.
 */
#include "domain/domains.h"
#include "table/answer.h"
#include "table/answer_trie.h"
#include "term/order.h"
#include "term/require.h"
#include "term/walk.h"

#define UNINDEXED_ROWS_MAX 16

size_t require_row(struct engine *engine, const struct evaluation *evaluation, term number)
{
    size_t row = require_size(engine, number);
    if (row >= evaluation->table->count)
        raise_existence(engine, "answer", number);
    return row;
}

size_t row_propose(struct engine *engine, struct evaluation *evaluation, bool revives)
{
    const struct table *table = evaluation->table;
    term *cells = engine->tabling->cells.items;
    struct answer_place place = answer_find(evaluation, cells, cells[table->width + NOTE_CONSTRAINTS]);
    if (place.row == NO_ROW || (revives && row_state(table, place.row) == ANSWER_REMOVED))
        return answer_propose(engine, evaluation, &place, cells);
    row_derived(engine, evaluation, place.row, false, root_get(engine, ROOT_DELAYS));
    return NO_ROW;
}

static enum status propose(struct engine *engine, term *arguments, bool revives)
{
    struct evaluation *evaluation = require_evaluation(engine);
    struct table *table = evaluation->table;
    if (require_list(engine, arguments[0]) != table->width)
        raise_domain(engine, "columns", arguments[0]);
    const term *columns = list_to_cells(arguments[0], heap_allocate(engine, table->width));
    row_intern(engine, columns, table->width, arguments[1], arguments[2]);
    size_t row = row_propose(engine, evaluation, revives);
    arguments[3] = make_small((int64_t)row);
    return status_of(row != NO_ROW);
}

/* '$propose_answer'(Columns, Constraints, History, Row): fails if the table has seen it. */
static enum status propose_answer(struct engine *engine, term *arguments)
{
    return propose(engine, arguments, false);
}

/* The same for one that replaces others, and so must be there even if it was once removed. */
static enum status propose_replacement(struct engine *engine, term *arguments)
{
    return propose(engine, arguments, true);
}

static enum status accept_answer(struct engine *engine, term *arguments)
{
    struct evaluation *evaluation = require_evaluation(engine);
    row_derived(engine, evaluation, require_row(engine, evaluation, arguments[0]), true,
                root_get(engine, ROOT_DELAYS));
    return STATUS_SUCCESS;
}

static enum status remove_answer(struct engine *engine, term *arguments)
{
    struct evaluation *evaluation = require_evaluation(engine);
    row_remove(engine, evaluation, require_row(engine, evaluation, arguments[0]));
    return STATUS_SUCCESS;
}

static enum status has_constrained_answers(struct engine *engine, term *arguments)
{
    (void)arguments;
    return status_of(require_evaluation(engine)->has_constrained);
}

/* '$answer_terms'(Row, Columns, Constraints, History) */
static enum status answer_terms(struct engine *engine, term *arguments)
{
    const struct evaluation *evaluation = require_evaluation(engine);
    size_t width = evaluation->table->width;
    term *cells = heap_allocate(engine, width + 2);
    row_instantiate(engine, evaluation->table, require_row(engine, evaluation, arguments[0]), cells);
    arguments[1] = make_list(engine, cells, width, ATOM_NIL);
    arguments[2] = cells[width];
    arguments[3] = cells[width + 1];
    return STATUS_SUCCESS;
}

struct rival_search {
    struct engine *engine;
    const struct table *table;
    const term *cells; /* of the new row */
    size_t width;
    enum rivalry rivalry;
    term domain_goals; /* the sole_part of the new row */
    bool spares_unconstrained;
    bool is_provisional; /* then its rivals are the other provisional rows: see moded.c */
};

static bool may_subsume(const struct engine *engine, const term *general, const term *specific, size_t width)
{
    for (size_t i = 0; i < width; i++)
        if (general[i] != specific[i] && !is_pattern(engine, general[i]))
            return false;
    return true;
}

/* The goals of constraints [Solver-Goals] that have no other part and are not CHR's, or []. */
static term sole_part(const struct table *table, const term *cells)
{
    term constraints = row_note(table, cells, NOTE_CONSTRAINTS);
    return is_pair(constraints) && argument_of(constraints, 1) == ATOM_NIL &&
                   argument_of(argument_of(constraints, 0), 0) != ATOM_CHR
               ? argument_of(argument_of(constraints, 0), 1)
               : ATOM_NIL;
}

static bool is_ruled_out(const struct rival_search *search, const term *cells)
{
    if (search->domain_goals == ATOM_NIL || !cells_equal(cells, search->cells, search->width))
        return false;
    term own = search->domain_goals, other = sole_part(search->table, cells);
    if (search->rivalry == RIVALS_COVERED)
        return domain_rules_out(QUESTION_ENTAILS, other, own);
    return domain_rules_out(search->rivalry == RIVALS_ALIKE ? QUESTION_UNITES : QUESTION_ENTAILS, own, other);
}

/* Rivals are gathered on the work stack. A removed row older than the new one never comes back. */
static bool consider_rival(void *context, size_t row)
{
    const struct rival_search *search = context;
    const term *cells = table_row(search->table, row);
    term state = row_state(search->table, row);
    if (state == ANSWER_REMOVED)
        return false;
    bool is_spared =
        search->spares_unconstrained && row_note(search->table, cells, NOTE_CONSTRAINTS) == ATOM_NIL;
    bool is_rival;
    if (search->rivalry == RIVALS_COVERING)
        is_rival = state == ATOM_NIL && may_subsume(search->engine, cells, search->cells, search->width);
    else if (search->rivalry == RIVALS_COVERED)
        is_rival = !is_spared && may_subsume(search->engine, search->cells, cells, search->width);
    else
        is_rival = !is_spared && is_small(state) == search->is_provisional &&
                   cells_equal(cells, search->cells, search->width);
    if (is_rival && !is_ruled_out(search, cells))
        vector_push(search->engine, &search->engine->work, make_small((int64_t)row));
    return true;
}

static void visit_rivals(struct evaluation *evaluation, size_t new_row, struct rival_search *search)
{
    static const enum kinship kinships[] = {
        [RIVALS_COVERING] = KIN_GENERAL, [RIVALS_COVERED] = KIN_SPECIFIC, [RIVALS_ALIKE] = KIN_ALIKE};
    struct engine *engine = search->engine;
    if (new_row <= UNINDEXED_ROWS_MAX) {
        for (size_t row = 0; row < new_row; row++)
            consider_rival(search, row);
        return;
    }
    if (!evaluation->trie)
        evaluation->trie = answer_trie_create(engine, search->width);
    answer_trie_extend(engine, evaluation->trie, search->table, new_row);
    answer_trie_visit(engine, evaluation->trie, search->cells, kinships[search->rivalry], consider_rival,
                      search);
}

/*
 * A conditional answer replaces no other, so unless it is provisional only the rows that cover it are
 * sought.
 */
void rivals_push(struct engine *engine, struct evaluation *evaluation, size_t row, enum rivalry rivalry)
{
    const struct table *table = evaluation->table;
    const struct tabled_predicate *tabled = table_owner(table);
    struct rival_search search = {engine,
                                  table,
                                  table_row(table, row),
                                  table->width -
                                      (tabled->flags & TABLED_ORDERED ? tabled->abstracted_count : 0),
                                  rivalry,
                                  sole_part(table, table_row(table, row)),
                                  .spares_unconstrained = !(tabled->flags & (TABLED_CHR | TABLED_ORDERED))};
    bool is_spared =
        search.spares_unconstrained && row_note(table, search.cells, NOTE_CONSTRAINTS) == ATOM_NIL;
    search.is_provisional = row_note(table, search.cells, NOTE_CONSTRAINTS) == ROW_PROVISIONAL;
    size_t base = engine->work.count;
    if ((rivalry == RIVALS_COVERED || !is_spared) &&
        (rivalry == RIVALS_COVERING || search.is_provisional || root_get(engine, ROOT_DELAYS) == ATOM_NIL))
        visit_rivals(evaluation, row, &search);
    size_t count = engine->work.count - base;
    engine->tabling->work += count;
    /* Sorting small integers leaves the work stack where it is. */
    terms_sort(engine, engine->work.items + base, count, NULL, NULL);
}

static enum status list_rivals(struct engine *engine, term *arguments, enum rivalry rivalry)
{
    struct evaluation *evaluation = require_evaluation(engine);
    size_t base = engine->work.count;
    rivals_push(engine, evaluation, require_row(engine, evaluation, arguments[0]), rivalry);
    arguments[1] = make_list(engine, engine->work.items + base, engine->work.count - base, ATOM_NIL);
    engine->work.count = base;
    return STATUS_SUCCESS;
}

static enum status covering_answers(struct engine *engine, term *arguments)
{
    return list_rivals(engine, arguments, RIVALS_COVERING);
}

static enum status covered_answers(struct engine *engine, term *arguments)
{
    return list_rivals(engine, arguments, RIVALS_COVERED);
}

static enum status alike_answers(struct engine *engine, term *arguments)
{
    return list_rivals(engine, arguments, RIVALS_ALIKE);
}

/* '$set_constraints_aside': until backtracking. */
static enum status set_constraints_aside(struct engine *engine, term *arguments)
{
    (void)arguments;
    roots_set_aside(engine);
    return STATUS_SUCCESS;
}

static term with_module(struct engine *engine, term modules, term module)
{
    for (term known = modules; known != ATOM_NIL; known = cells_of(known)[1])
        if (cells_of(known)[0] == module)
            return modules;
    return make_pair(engine, module, modules);
}

/*
 * Whether a module's attributes must be searched for variables of other solvers. That is costly for a whole
 * tableau, so it is done only if a variable with some other module's attribute has been copied.
 */
static bool may_hide_modules(const struct engine *engine, term module)
{
    return engine->copied_module != NO_TERM && engine->copied_module != module;
}

/* Adds the modules of a term's variables, and marks those as seen. Gives the list of their attributes. */
static term visit_attributes(struct engine *engine, term value, term *modules)
{
    term values = ATOM_NIL;
    term_vector variables = {0};
    term_variables(engine, value, &variables);
    vector_each (variable, &variables) {
        if (!has_other_attributes(*variable))
            continue;
        for (term chain = attributes_of(*variable); chain != ATOM_NIL; chain = arguments_of(chain)[2]) {
            if (arguments_of(chain)[0] == ATOM_CHR)
                continue;
            *modules = with_module(engine, *modules, arguments_of(chain)[0]);
            if (may_hide_modules(engine, arguments_of(chain)[0]))
                values = make_pair(engine, argument_of(chain, 1), values);
        }
        forward_cell(engine, cells_of(*variable), ATOM_NIL);
    }
    scratch_free(engine, variables.items);
    return values;
}

/*
 * A copy of a constrained variable is not in the engine's list of attributed variables. So once any has been
 * copied, the term and the attributes must be searched too.
 */
term attribute_modules(struct engine *engine, term value)
{
    size_t forwarded = engine->forwarded.count;
    term unseen = attributed_variables(engine);
    if (engine->copied_module != NO_TERM)
        unseen = make_pair(engine, value, unseen);
    term modules = ATOM_NIL;
    while (unseen != ATOM_NIL)
        unseen = visit_attributes(engine, unseen, &modules);
    forwarding_undo(engine, forwarded);
    return modules;
}

static enum status list_attribute_modules(struct engine *engine, term *arguments)
{
    arguments[1] = attribute_modules(engine, arguments[0]);
    return STATUS_SUCCESS;
}

const struct builtin subsumption_builtins[] = {
    {"$propose_answer", 4, propose_answer, BUILTIN_TEST, .results = 1},
    {"$propose_replacement", 4, propose_replacement, BUILTIN_TEST, .results = 1},
    {"$accept_answer", 1, accept_answer, BUILTIN_TEST},
    {"$remove_answer", 1, remove_answer, BUILTIN_TEST},
    {"$has_constrained_answers", 0, has_constrained_answers, BUILTIN_TEST},
    {"$answer_terms", 4, answer_terms, BUILTIN_TEST, .results = 3},
    {"$covering_answers", 2, covering_answers, BUILTIN_TEST, .results = 1},
    {"$covered_answers", 2, covered_answers, BUILTIN_TEST, .results = 1},
    {"$alike_answers", 2, alike_answers, BUILTIN_TEST, .results = 1},
    {"$set_constraints_aside", 0, set_constraints_aside},
    {"$attribute_modules", 2, list_attribute_modules, BUILTIN_TEST, .results = 1},
    {0},
};
