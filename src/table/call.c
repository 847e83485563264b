/* What happens when a tabled predicate is called, or negated. */
#include "table/call.h"

#include "builtin/stream.h"
#include "table/doubt.h"
#include "table/feed.h"
#include "table/growth.h"
#include "table/watch.h"
#include "term/require.h"
#include "term/walk.h"

/* The most variables that a tabled call may have. They must all fit in the registers. */
#define COLUMNS_MAX (REGISTER_COUNT / 2)
#define FLAT_ARITY_MAX 16

/* An abstracted variable is numbered as its column, so that the call's constraints can name it. */
static void number_abstracted(struct engine *engine, term argument, size_t column)
{
    term value = deref(argument);
    term *cell = is_variable(value) ? cells_of(value) : cells_of(make_variable(engine));
    forward_cell(engine, cell, make_numbered(column));
}

/*
 * Interns a call as a key in tabling->cells. The caller's term for each column
 * follows the key there.
 */
static struct call intern_call(struct engine *engine, struct tabled_predicate *tabled, const term *arguments,
                               term constraints)
{
    term_vector *cells = &engine->tabling->cells;
    size_t arity = tabled->arity;
    struct call call = {tabled};
    struct numbering numbering = numbering_begin(engine);
    vector_reserve(engine, cells, arity + 1);
    for (size_t i = 0; i < arity; i++)
        cells->items[i] =
            tabled->kinds[i] == ARGUMENT_INDEX ? intern(engine, &numbering, arguments[i]) : ATOM_NIL;
    size_t variables = numbering_count(engine, &numbering);
    if (unlikely(variables > COLUMNS_MAX))
        raise_representation(engine, "max_table_variables");
    vector_reserve(engine, cells, arity + 1 + variables + tabled->abstracted_count);
    term *columns = cells->items + arity + 1;
    for (; call.width < variables; call.width++)
        columns[call.width] = numbering_variable(engine, &numbering, call.width);
    for (size_t i = 0; call.width < variables + tabled->abstracted_count; i++) {
        if (tabled->kinds[i] == ARGUMENT_INDEX)
            continue;
        if (constraints != ATOM_NIL)
            number_abstracted(engine, arguments[i], call.width);
        columns[call.width++] = arguments[i];
    }
    cells->items[arity] = intern(engine, &numbering, constraints);
    numbering_end(engine, &numbering);
    for (size_t i = 0; numbering.met_attributed && i < variables; i++)
        call.has_attributes |= has_other_attributes(columns[i]);
    return call;
}

/*
 * The same for a call without constraints that is flat: each argument is a plain variable, or needs no
 * interning. That takes no numbering. Says whether the call is one.
 */
specialised bool intern_flat_call(struct engine *engine, struct call *call, const term *arguments,
                                  size_t arity)
{
    const struct tabled_predicate *tabled = call->tabled;
    vector_reserve(engine, &engine->tabling->cells, 2 * arity + 1);
    term *key = engine->tabling->cells.items, *columns = key + arity + 1;
    bool has_abstracted = tabled->abstracted_count > 0;
    size_t width = 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < arity; i++) {
        term value =
            unlikely(has_abstracted) && tabled->kinds[i] != ARGUMENT_INDEX ? ATOM_NIL : deref(arguments[i]);
        if (tag_of(value) == TAG_VARIABLE) {
            size_t column = 0;
            for (columns[width] = value; columns[column] != value;)
                column++;
            width += column == width;
            value = make_numbered(column);
        } else if (is_pointer(value) && !is_interned(&engine->ground, value)) {
            return false;
        }
        key[i] = value;
    }
    key[arity] = ATOM_NIL;
    for (size_t i = 0; unlikely(has_abstracted) && i < arity; i++)
        if (tabled->kinds[i] != ARGUMENT_INDEX)
            columns[width++] = arguments[i];
    call->width = (uint32_t)width;
    return true;
}

specialised struct table *find_by_arity(const struct table_set *set, const term *key, size_t arity)
{
    struct table_probe probe = table_probe_open(set, key, arity);
    struct table *table;
    do
        table = table_probe_next(set, &probe, key, arity);
    while (table && table->key[arity] != key[arity]);
    return table;
}

static struct table *find_table(const struct tabled_predicate *tabled, const term *key)
{
    return find_by_arity(&tabled->set, key, tabled->arity);
}

const code *run_after_call_constraints(struct engine *engine, void *data)
{
    struct tabling *tabling = data;
    term goal = return_slots(engine)[CALL_CONSTRAINTS_GOAL];
    return_pop(engine);
    for (size_t i = 0; i < arity_of(goal); i++)
        control_registers(engine)[i] = arguments_of(goal)[i];
    const struct table *table = evaluation_at(tabling, tabling->current)->table;
    return table->flags & TABLE_DERIVED ? control_succeed(engine)
                                        : control_run_clauses(engine, table_owner(table)->predicate);
}

static const code *post_call_constraints(struct engine *engine, const struct table *table, term constraints)
{
    term goal = make_goal(engine, ATOM_TUPLE, table_owner(table)->arity, control_registers(engine));
    return_push(engine, &engine->tabling->after_call_constraints,
                CALL_CONSTRAINTS_FRAME_SIZE)[CALL_CONSTRAINTS_GOAL] = goal;
    control_registers(engine)[0] = constraints;
    control_registers(engine)[1] = ATOM_NIL;
    return control_call(engine, engine->tabling->post_constraints);
}

/* The caller's constraints are set aside by trailed assignments, so backtracking brings them back. */
void generator_push(struct engine *engine, struct table *table, enum purpose purpose)
{
    struct tabling *tabling = engine->tabling;
    attempt_spend(engine, 1);
    evaluation_reserve(engine);
    struct generator_state *state = retry_push(engine, tabling->schedule, table->width, sizeof *state);
    *state = (struct generator_state){table, purpose};
    table_link(engine, table);
    evaluation_begin(engine, table);
    read_log_begin(engine, table);
    roots_set_aside(engine);
}

/* The clauses run on a copy of the call. */
const code *generate_table(struct engine *engine, struct table *table, enum purpose purpose)
{
    struct tabling *tabling = engine->tabling;
    generator_push(engine, table, purpose);
    term constraints;
    table_instantiate_call(engine, table, control_registers(engine), &tabling->variables, &constraints);
    term columns = make_compound(engine, ATOM_TUPLE, table->width, tabling->variables.items);
    return_push(engine, &tabling->new_answer, ANSWER_FRAME_SIZE)[ANSWER_FRAME_COLUMNS] = columns;
    return constraints == ATOM_NIL ? control_run_clauses(engine, table_owner(table)->predicate)
                                   : post_call_constraints(engine, table, constraints);
}

static inline void note_table_read(struct engine *engine, struct table *table, enum purpose purpose)
{
    struct tabling *tabling = engine->tabling;
    const struct component_reads *reads = &top_component(tabling)->reads;
    tabling->changes.reads++;
    if (reads->is_recorded) {
        bool extends = unlikely(reads->grows) && growth_await_rows(engine, table, purpose);
        read_log_add(engine, &tabling->changes.tables[extends], make_address(table));
    }
}

static const code *wait_for_table(struct engine *engine, struct table *table, bool is_negative)
{
    depend_on(engine, table);
    engine->tabling->changes.reads++;
    bool is_true = evaluation_at(engine->tabling, table->position)->has_true_answer;
    /* A call without variables that is simply true can gain nothing by waiting. */
    if (is_true && !is_negative && table->width == 0 && table->notes == 0)
        return control_succeed(engine);
    if (!is_true || !is_negative)
        consumer_suspend(engine, table, is_negative);
    return control_fail(engine);
}

specialised const code *take_answers(struct engine *engine, struct table *table, enum purpose purpose)
{
    if (unlikely(purpose == PURPOSE_EVALUATE))
        return control_succeed(engine);
    if (unlikely(is_watching(engine)))
        watch_table_read(engine, table);
    bool is_negative = purpose == PURPOSE_NEGATE;
    if (!(table->flags & TABLE_COMPLETE))
        return wait_for_table(engine, table, is_negative);
    table->last_use = ++engine->clock;
    engine->effects |= table->effects;
    if (unlikely(table->flags & TABLE_DOUBTFUL))
        doubts_inherit(engine, table);
    if (engine->tabling->current != NO_POSITION)
        note_table_read(engine, table, purpose);
    else if (unlikely(engine->tabling->divert) && !is_negative)
        return engine->tabling->divert(engine, table);
    return is_negative ? feed_negation(engine, table) : feed_table(engine, table);
}

const code *resume_caller(struct engine *engine, struct table *table, enum purpose purpose)
{
    return take_answers(engine, table, purpose);
}

static void note_closures(struct engine *engine, const struct scope *scope)
{
    const struct tabling *tabling = engine->tabling;
    for (size_t i = 0; i < scope->closure_count && tabling->current != NO_POSITION; i++)
        scope_note_use(engine, evaluation_at(tabling, tabling->current)->table->scope, scope->closures[i]);
}

struct table *call_create_table(struct engine *engine, struct call call)
{
    struct tabling *tabling = engine->tabling;
    struct scope *scope = scope_of_call(engine, call.tabled, tabling->cells.items);
    table_set_reserve(engine, &call.tabled->set);
    return tabling->unlinked = table_create(engine, scope, tabling->cells.items, call.width);
}

static void take_out(struct engine *engine, struct table *stale)
{
    if (stale->inputs)
        inputs_forget(engine, inputs_of(engine, stale));
    table_unlink(engine, stale);
}

struct table *table_take_stored(struct engine *engine, struct table *table, struct table *stale)
{
    /*
     * The store does not record whether a table wrote output, so assume that it did if it could have. A
     * last_use of 0, below, dates that output before any capture.
     */
    if (scope_traits(engine, table->scope) & MAY_WRITE)
        table->effects |= EFFECT_WRITES;
    table->flags |= TABLE_SAVED;
    bool agree = stale && tables_agree(engine, stale, table);
    if (stale) {
        vector_reserve(engine, &engine->tabling->retired, 1);
        take_out(engine, stale);
    }
    table_link(engine, table);
    note_complete(engine, table);
    if (stale)
        table = table_supersede(engine, stale, table, agree);
    note_coarse(engine, table);
    table->last_use = 0;
    engine->tabling->counts.reused++;
    table_owner(table)->reused++;
    return table;
}

static inline bool store_fills(struct engine *engine, struct table *table)
{
    const struct table_store *store = engine->tabling->store;
    return store && !(table->flags & TABLE_DERIVED) && store->fill(store->context, engine, table);
}

static struct table *create_successor(struct engine *engine, const struct table *old)
{
    struct table *table = table_create_beside(engine, old, old->key[table_owner(old)->arity]);
    table->flags = old->flags & TABLE_DERIVED ? TABLE_DERIVED | TABLE_SAVED : 0;
    return table;
}

bool table_refill(struct engine *engine, struct table *stale)
{
    struct table *table = create_successor(engine, stale);
    bool is_filled = store_fills(engine, table);
    if (is_filled)
        table_take_stored(engine, table, stale);
    table_free_unlinked(engine);
    return is_filled;
}

static struct table *link_placeholder(struct engine *engine, struct table *table)
{
    table->flags |= TABLE_COMPLETE | TABLE_STALE | TABLE_UNRECORDED | TABLE_PLACEHOLDER;
    table_link(engine, table);
    return table;
}

struct table *table_from_store_or_placeholder(struct engine *engine, struct call call)
{
    struct table *table = call_create_table(engine, call);
    return store_fills(engine, table) ? table_take_stored(engine, table, NULL)
                                      : link_placeholder(engine, table);
}

/* A tainted table is never evaluated again for its output, since its answers might then differ. */
bool hides_output(struct engine *engine, const struct table *table)
{
    return (table->effects & (EFFECT_WRITES | EFFECT_IMPURE)) == EFFECT_WRITES &&
           table->last_use < capture_opened_at(engine);
}

static const code *generate_for_output(struct engine *engine, struct table *old, enum purpose purpose)
{
    struct table *table = create_successor(engine, old);
    table->flags |= old->flags & TABLE_SAVED;
    table_drop(engine, old);
    return generate_table(engine, table, purpose);
}

/* Reads a table that is not stale. */
specialised const code *read_table(struct engine *engine, struct table *table, enum purpose purpose)
{
    if (unlikely(table->effects & EFFECT_WRITES) && hides_output(engine, table))
        return generate_for_output(engine, table, purpose);
    note_table_event(engine, TABLE_REUSED, table);
    return take_answers(engine, table, purpose);
}

static inline void refresh_if_changed(struct engine *engine)
{
    if (unlikely(engine->tabling->changes.fresh_at != program_generation(engine)))
        tables_refresh(engine);
}

static inline const code *resume_or_generate(struct engine *engine, struct table *table, enum purpose purpose)
{
    const struct table_store *store = engine->tabling->store;
    if (likely(!engine->tabling->may_resume) || (table->flags & TABLE_DERIVED) ||
        !store->has_checkpoint(store->context, table))
        return generate_table(engine, table, purpose);
    generator_push(engine, table, purpose);
    const code *next = store->resume(store->context, engine);
    if (next)
        return next;
    /* The caller's constraints were set aside, and the next generator must find them to bring them back. */
    retry_undo(engine);
    return generator_restart(engine);
}

/* Takes a stale table out of its set, to be compared with the next evaluation, which is of the same call. */
static void begin_renewing(struct engine *engine, struct table *stale)
{
    take_out(engine, stale);
    stale->flags |= TABLE_RENEWING;
    engine->tabling->former = stale;
}

bool call_join_component(struct engine *engine, struct call call)
{
    struct tabling *tabling = engine->tabling;
    struct table *found = call_find(engine, call);
    if (found && (!(found->flags & TABLE_STALE) || is_being_renewed(engine, found)))
        return false;
    const struct table *leader = evaluation_at(tabling, top_component(tabling)->leader)->table;
    evaluation_reserve(engine);
    scope_traits(engine, scope_of_call(engine, call.tabled, tabling->cells.items));
    struct table *table = call_create_table(engine, call);
    if (found)
        begin_renewing(engine, found);
    table_link(engine, table);
    evaluation_begin(engine, table);
    depend_on(engine, leader);
    return true;
}

const code *call_again(struct engine *engine, const struct table *earlier, enum purpose purpose)
{
    refresh_if_changed(engine);
    struct table *found = find_table(table_owner(earlier), earlier->key);
    if (found && !(found->flags & TABLE_STALE))
        return read_table(engine, found, purpose);
    if (found && is_being_renewed(engine, found))
        return renew_table(engine, found, purpose);
    struct table *table = create_successor(engine, earlier);
    if (!(earlier->flags & TABLE_PLACEHOLDER) && store_fills(engine, table))
        return read_table(engine, table_take_stored(engine, table, found), purpose);
    if (found)
        begin_renewing(engine, found);
    return resume_or_generate(engine, table, purpose);
}

static const code *enter_new_table(struct engine *engine, struct table *table, enum purpose purpose)
{
    const struct table_store *store = engine->tabling->store;
    if (store_fills(engine, table))
        return read_table(engine, table_take_stored(engine, table, NULL), purpose);
    if (store && store->may_propose && !(table->flags & TABLE_DERIVED) &&
        store->may_propose(store->context, table))
        return renew_table(engine, link_placeholder(engine, table), purpose);
    return resume_or_generate(engine, table, purpose);
}

static const code *grow_first(struct engine *engine, struct call call, enum purpose purpose, unsigned flags)
{
    struct tabling *tabling = engine->tabling;
    term cells = make_compound(engine, ATOM_TUPLE, call.tabled->arity + 1 + call.width, tabling->cells.items);
    term *slots = return_push(engine, &tabling->after_growth, DEFERRED_FRAME_SIZE);
    slots[DEFERRED_CELLS] = cells;
    slots[DEFERRED_PREDICATE] = make_address(call.tabled);
    slots[DEFERRED_PURPOSE] = make_small(purpose);
    slots[DEFERRED_FLAGS] = make_small(flags);
    return control_call(engine, tabling->grow_tables);
}

/* `flags` are for the table. */
__attribute__((noinline)) static const code *enter_missing_table(struct engine *engine, struct call call,
                                                                 enum purpose purpose, unsigned flags)
{
    struct table *table = call_create_table(engine, call);
    table->flags = (uint16_t)flags;
    if (unlikely(table->scope->closure_count > 0))
        note_closures(engine, table->scope);
    return enter_new_table(engine, table, purpose);
}

/* `table` is the call's table, or NULL if it has none yet. */
specialised const code *enter_found_table(struct engine *engine, struct call call, struct table *table,
                                          enum purpose purpose, unsigned flags)
{
    cells_copy(control_registers(engine), call_columns(engine, call), call.width);
    if (!table)
        return enter_missing_table(engine, call, purpose, flags);
    if (unlikely(table->scope->closure_count > 0))
        note_closures(engine, table->scope);
    return unlikely(table->flags & TABLE_STALE) ? renew_table(engine, table, purpose)
                                                : read_table(engine, table, purpose);
}

/* `flags` are for the table, if it is new. */
static const code *enter_table(struct engine *engine, struct call call, enum purpose purpose, unsigned flags)
{
    if (unlikely(engine->tabling->growth.is_due) && engine->tabling->current == NO_POSITION)
        return grow_first(engine, call, purpose, flags);
    return enter_found_table(engine, call, call_find(engine, call), purpose, flags);
}

specialised bool find_flat_call(struct engine *engine, struct call *call, const term *arguments, size_t arity,
                                struct table **table)
{
    if (!intern_flat_call(engine, call, arguments, arity))
        return false;
    *table = find_by_arity(&call->tabled->set, engine->tabling->cells.items, arity);
    return true;
}

/*
 * The short way to a table, with straight code for the usual arities. Gives NULL if the call cannot take it.
 */
specialised const code *enter_flat_call(struct engine *engine, struct tabled_predicate *tabled,
                                        const term *arguments, enum purpose purpose)
{
    if (unlikely((tabled->flags & (TABLED_ABSTRACTS_CALLS | TABLED_SUBSUMPTIVE)) ||
                 engine->tabling->growth.is_due))
        return NULL;
    struct call call = {tabled};
    struct table *table;
    size_t arity = tabled->arity;
    bool is_flat = arity == 1   ? find_flat_call(engine, &call, arguments, 1, &table)
                   : arity == 2 ? find_flat_call(engine, &call, arguments, 2, &table)
                   : arity == 3
                       ? find_flat_call(engine, &call, arguments, 3, &table)
                       : arity <= FLAT_ARITY_MAX && find_flat_call(engine, &call, arguments, arity, &table);
    return is_flat ? enter_found_table(engine, call, table, purpose, 0) : NULL;
}

const code *call_after_growth(struct engine *engine, void *data)
{
    struct tabling *tabling = data;
    const term *slots = return_slots(engine);
    size_t count = arity_of(slots[DEFERRED_CELLS]);
    struct call call = {address_value(slots[DEFERRED_PREDICATE])};
    call.width = (uint32_t)(count - call.tabled->arity - 1);
    refresh_if_changed(engine);
    vector_reserve(engine, &tabling->cells, count);
    cells_copy(tabling->cells.items, arguments_of(slots[DEFERRED_CELLS]), count);
    return_pop(engine);
    return enter_table(engine, call, (enum purpose)small_value(slots[DEFERRED_PURPOSE]),
                       (unsigned)small_value(slots[DEFERRED_FLAGS]));
}

static const code *call_through_library(struct engine *engine, struct call call)
{
    term arguments = make_list(engine, control_registers(engine), call.tabled->arity, ATOM_NIL);
    control_registers(engine)[0] = call.tabled->declaration;
    control_registers(engine)[1] = make_small((int64_t)call.tabled->number);
    control_registers(engine)[2] = arguments;
    control_registers(engine)[3] = make_list(engine, call_columns(engine, call), call.width, ATOM_NIL);
    return control_call(engine, engine->tabling->constrained_call);
}

static inline bool needs_library(struct engine *engine, struct call call)
{
    unsigned flags = call.tabled->flags;
    if (likely(!call.has_attributes && !(flags & (TABLED_ABSTRACTS_CALLS | TABLED_SUBSUMPTIVE))))
        return false;
    return (flags & TABLED_ABSTRACTS_CALLS) ||
           (call.has_attributes ? (flags & TABLED_PROJECTS_CALLS) : !call_find(engine, call));
}

const code *call_tabled(struct engine *engine, void *data)
{
    struct tabled_predicate *tabled = data;
    control_blame_caller(engine);
    refresh_if_changed(engine);
    const code *next = enter_flat_call(engine, tabled, control_registers(engine), PURPOSE_READ);
    if (next)
        return next;
    struct call call = intern_call(engine, tabled, control_registers(engine), ATOM_NIL);
    if (unlikely(needs_library(engine, call)))
        return call_through_library(engine, call);
    return enter_table(engine, call, PURPOSE_READ, 0);
}

struct call call_make(struct engine *engine, struct tabled_predicate *tabled, const term *arguments,
                      term constraints)
{
    refresh_if_changed(engine);
    return intern_call(engine, tabled, arguments, constraints);
}

struct table *call_find(struct engine *engine, struct call call)
{
    return find_table(call.tabled, engine->tabling->cells.items);
}

const code *call_enter(struct engine *engine, struct call call)
{
    return enter_table(engine, call, PURPOSE_READ, 0);
}

const code *call_derive(struct engine *engine, struct call call)
{
    return enter_table(engine, call, PURPOSE_READ, TABLE_DERIVED | TABLE_SAVED);
}

const code *call_attempt(struct engine *engine, struct call call, struct attempt attempt)
{
    struct tabling *tabling = engine->tabling;
    size_t outer = tabling->components.count;
    const code *next = enter_table(engine, call, PURPOSE_EVALUATE, 0);
    if (tabling->components.count > outer) {
        struct attempt *own = &top_component(tabling)->attempt;
        if (own->work_limit < attempt.work_limit)
            attempt.work_limit = own->work_limit;
        *own = attempt;
    }
    return next;
}

static bool has_only_watch(const struct engine *engine, const struct table *table)
{
    term constraints = table->key[table_owner(table)->arity];
    return is_pair(constraints) &&
           is_atom_named(engine, argument_of(argument_of(constraints, 0), 0), "watch");
}

struct table *table_of_goal(struct engine *engine, struct tabled_predicate *tabled, term goal)
{
    struct table *table = call_find(engine, call_make(engine, tabled, arguments_of(goal), ATOM_NIL));
    const term *key = engine->tabling->cells.items;
    struct table_probe probe = table_probe_open(&tabled->set, key, tabled->arity);
    for (struct table *other; !table && (other = table_probe_next(&tabled->set, &probe, key, tabled->arity));)
        table = has_only_watch(engine, other) ? other : NULL;
    return table;
}

/* Most arguments are atomic or interned, and need no walk. */
static bool has_ground_arguments(struct engine *engine, term goal)
{
    for (size_t i = 0; i < arity_of(goal); i++)
        if (is_pointer(argument_of(goal, i)) && !is_interned(&engine->ground, argument_of(goal, i)))
            return term_is_ground(engine, goal);
    return true;
}

static struct tabled_predicate *require_negatable(struct engine *engine, term goal, term module)
{
    note_use(engine, functor_of(require_callable(engine, goal)), module);
    const struct predicate *predicate = predicate_resolve(engine, functor_of(goal), module);
    if (!predicate)
        raise_existence(engine, "procedure", make_indicator(engine, functor_of(goal)));
    struct tabled_predicate *tabled = tabled_of(predicate);
    if (!tabled)
        raise_explained(
            engine,
            make_named(engine, "permission_error", ATOM_TNOT, atom_named(engine, "non_tabled_procedure"),
                       make_indicator(engine, functor_of(goal))),
            "tnot/1 needs a tabled predicate; declare it with table/1, or use \\+ or not_exists/1");
    if (!has_ground_arguments(engine, goal))
        raise_explained(engine, atom_named(engine, "instantiation_error"),
                        "tnot/1 needs a ground goal; not_exists/1 takes any goal");
    return tabled;
}

/* '$negate_call'(Goal): tabled_call(Goal) has no answer. */
static const code *negate_call(struct engine *engine, void *data)
{
    (void)data;
    struct predicate *tabled_call = library_predicate(engine, "tabled_call", 1);
    note_use(engine, tabled_call->functor, ATOM_SYSTEM);
    refresh_if_changed(engine);
    return enter_table(engine,
                       intern_call(engine, tabled_of(tabled_call), control_registers(engine), ATOM_NIL),
                       PURPOSE_NEGATE, 0);
}

static const code *negate(struct engine *engine, void *data)
{
    term module = ATOM_USER;
    term goal = strip_modules(engine, control_registers(engine)[0], &module);
    struct tabled_predicate *tabled = require_negatable(engine, goal, module);
    /*
     * Two kinds of goal are negated through tabled_call/1. A table with abstracted arguments also has
     * answers for other values of them, and a call whose size is restrained must first be measured.
     */
    if (tabled->abstracted_count > 0 || ((tabled->flags & TABLED_RESTRAINED) &&
                                         declared_property(engine, tabled->declaration, "subgoal_size")))
        return negate_call(engine, data);
    refresh_if_changed(engine);
    const code *next = enter_flat_call(engine, tabled, arguments_of(goal), PURPOSE_NEGATE);
    if (next)
        return next;
    return enter_table(engine, intern_call(engine, tabled, arguments_of(goal), ATOM_NIL), PURPOSE_NEGATE, 0);
}

const struct builtin call_table_builtins[] = {
    {"tnot", 1, .control = negate},
    {"$negate_call", 1, .control = negate_call},
    {0},
};
