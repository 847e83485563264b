/*
 * Brings a stale table up to date. For a suspect table, the tables that it read are renewed in the order of
 * reading, and it is fresh again if each comes out as it was. The check stops at the first that differs, so
 * no table is evaluated that the suspect's clauses would no longer call. A table that the store has a record
 * for is checked in the same way, by the store.
 *
 * One kind of read does not show what the clauses would call. A call may have read a more general table just
 * because that was there, and by now its evaluation may be endless. So the check of such a table, with all
 * below it, is passive: it can show that a table stands, but evaluates none.
 *
 * A run of checks is a depth-first search with a stack of its own. The dirty tables at its leaves are
 * evaluated from library/tabling/changes.pl, each as a component by itself. If one raises, or turns out to
 * depend on a table that is being checked or evaluated further out, the run is abandoned: its tables become
 * dirty, and the first is evaluated in the ordinary way, which meets that exception or dependency where the
 * program would.
 */
#include "builtin/stream.h"
#include "table/call.h"
#include "table/inputs.h"
#include "term/error.h"

struct check {
    struct table *table;
    bool is_passive;
    size_t next;               /* among its inputs */
    bool has_renewed_next;     /* that input has been renewed once, so if it is still stale the check fails */
    struct proposal *proposal; /* or NULL */
};

struct check_run {
    size_t first;                /* the place in `checks` of the table that was called */
    const struct choice *choice; /* the newest when it began */
    size_t floor;                /* the number of evaluations then */
};

static void ask_for_proposal(struct engine *engine, struct check *check)
{
    const struct table_store *store = engine->tabling->store;
    struct table *table = check->table;
    table->flags &= (uint16_t)~TABLE_UNRECORDED;
    if (!store || !store->propose || (!(table->flags & TABLE_PLACEHOLDER) && table_refill(engine, table)))
        return;
    check->proposal = store->propose(store->context, engine, table);
    table->flags |= check->proposal ? TABLE_RENEWING : 0;
    engine->tabling->counts.checked += check->proposal != NULL;
}

static void push_check(struct engine *engine, struct table *table, bool is_passive)
{
    struct changes *changes = &engine->tabling->changes;
    vector_push(engine, &changes->checks, {table, is_passive});
    struct inputs *inputs = inputs_of(engine, table);
    if (inputs) {
        inputs->state = INPUTS_CHECKING;
        engine->tabling->counts.checked += inputs->member_count;
    } else if (table->flags & TABLE_UNRECORDED) {
        ask_for_proposal(engine, vector_top(&changes->checks));
    }
}

/* Ends a check. Unless it has shown its table to be fresh, the table is dirty afterwards. */
static void give_up(struct engine *engine, struct check *check)
{
    const struct table_store *store = engine->tabling->store;
    struct inputs *inputs = inputs_of(engine, check->table);
    if (inputs && inputs->state == INPUTS_CHECKING)
        inputs_forget(engine, inputs);
    if (check->proposal) {
        store->withdraw(store->context, check->proposal);
        check->proposal = NULL;
        check->table->flags &= (uint16_t)~TABLE_RENEWING;
    }
}

static void stand(struct engine *engine, struct inputs *inputs)
{
    inputs->state = INPUTS_FRESH;
    for (size_t i = 0; i < inputs->member_count; i++)
        table_make_fresh(members_of(inputs)[i]);
    engine->tabling->counts.kept += inputs->member_count;
}

/* Gives the stale table that must be renewed first, or NULL once the check has come to an end. */
static struct table *check_inputs(struct engine *engine, struct check *check, struct inputs *inputs)
{
    for (; check->next < inputs->count; check->next++, check->has_renewed_next = false) {
        struct table *read = input_table(&inputs->items[check->next]);
        if (!read || !(read->flags & (TABLE_STALE | TABLE_RETIRED)))
            continue;
        if ((read->flags & TABLE_RETIRED) || check->has_renewed_next)
            return NULL;
        check->has_renewed_next = true;
        return read;
    }
    stand(engine, inputs);
    return NULL;
}

static bool needs_evaluation(const struct table *table)
{
    return (table->flags & (TABLE_STALE | TABLE_RETIRED)) == TABLE_STALE;
}

/*
 * Goes on until the top check's table must be evaluated. Gives false if only the run's first check is left.
 */
static bool advance(struct engine *engine)
{
    const struct table_store *store = engine->tabling->store;
    struct changes *changes = &engine->tabling->changes;
    for (;;) {
        poll_interrupt(engine);
        struct check *check = vector_top(&changes->checks);
        struct inputs *inputs = inputs_of(engine, check->table);
        struct table *needed = NULL;
        if (check->proposal && needs_evaluation(check->table))
            needed = store->pursue(store->context, engine, check->proposal);
        else if (inputs && inputs->state == INPUTS_CHECKING)
            needed = check_inputs(engine, check, inputs);
        if (needed && !is_being_renewed(engine, needed)) {
            push_check(engine, needed, check->is_passive || table_owner(needed)->is_shared);
            continue;
        }
        give_up(engine, check);
        if (changes->checks.count - 1 == vector_top(&changes->runs)->first)
            return false;
        if (needs_evaluation(check->table) && !check->is_passive)
            return true;
        changes->checks.count--;
    }
}

/* Ends the innermost run of checks, and gives the table whose call began it. */
static struct table *end_run(struct engine *engine)
{
    struct changes *changes = &engine->tabling->changes;
    size_t first = vector_pop(&changes->runs).first;
    struct table *called = first < changes->checks.count ? changes->checks.items[first].table : NULL;
    for (; changes->checks.count > first; changes->checks.count--)
        give_up(engine, vector_top(&changes->checks));
    changes->check_floor = changes->runs.count > 0 ? vector_top(&changes->runs)->floor : 0;
    return called;
}

void checks_unwind(struct engine *engine, const struct choice *kept)
{
    const struct changes *changes = &engine->tabling->changes;
    while (changes->runs.count > 0 && vector_top(&changes->runs)->choice <= kept)
        end_run(engine);
}

static _Noreturn void abandon(struct engine *engine, size_t run)
{
    raise_ball(engine,
               make_named(engine, "$abandoned", atom_named(engine, "check"), make_small((int64_t)run)));
}

_Noreturn void checks_abandon(struct engine *engine, const struct table *incomplete)
{
    size_t run = 0;
    while (engine->tabling->changes.runs.items[run].floor <= incomplete->position)
        run++;
    abandon(engine, run);
}

static _Noreturn void abandon_check_of(struct engine *engine, const struct table *table)
{
    const struct changes *changes = &engine->tabling->changes;
    size_t place = changes->checks.count - 1;
    while (changes->checks.items[place].table != table &&
           (!table->inputs || changes->checks.items[place].table->inputs != table->inputs))
        place--;
    size_t run = changes->runs.count - 1;
    while (changes->runs.items[run].first > place)
        run--;
    abandon(engine, run);
}

const code *renew_table(struct engine *engine, struct table *stale, enum purpose purpose)
{
    struct tabling *tabling = engine->tabling;
    struct changes *changes = &tabling->changes;
    if (is_being_renewed(engine, stale))
        abandon_check_of(engine, stale);
    /* Output that is being captured must come in the order in which the clauses write it. */
    if ((!stale->inputs && !(stale->flags & TABLE_UNRECORDED)) || capture_opened_at(engine) > 0)
        return call_again(engine, stale, purpose);
    vector_push(engine, &changes->runs,
                {changes->checks.count, retry_newest(engine), tabling->evaluations.count});
    changes->check_floor = tabling->evaluations.count;
    /* An attempt has a budget, which would not hold for what its check evaluated. */
    push_check(engine, stale, purpose == PURPOSE_EVALUATE);
    if (!advance(engine))
        return call_again(engine, end_run(engine), purpose);
    term columns = make_compound(engine, ATOM_TUPLE, stale->width, control_registers(engine));
    term *slots = return_push(engine, &tabling->after_checks, CHECK_FRAME_SIZE);
    slots[CHECK_COLUMNS] = columns;
    slots[CHECK_PURPOSE] = make_small(purpose);
    control_registers(engine)[0] = make_small((int64_t)changes->runs.count - 1);
    return control_call(engine, tabling->run_checks);
}

const code *after_checks(struct engine *engine, void *data)
{
    (void)data;
    const term *slots = return_slots(engine);
    enum purpose purpose = (enum purpose)small_value(slots[CHECK_PURPOSE]);
    cells_copy(control_registers(engine), arguments_of(slots[CHECK_COLUMNS]), arity_of(slots[CHECK_COLUMNS]));
    return_pop(engine);
    return call_again(engine, end_run(engine), purpose);
}

/* '$renew_next_table': evaluates the next table that the innermost run needs. Fails if it needs no more. */
static const code *renew_next_table(struct engine *engine, void *data)
{
    (void)data;
    struct changes *changes = &engine->tabling->changes;
    if (changes->runs.count == 0)
        return control_fail(engine);
    tables_refresh(engine);
    if (!advance(engine))
        return control_fail(engine);
    struct table *dirty = vector_pop(&changes->checks).table;
    for (size_t i = 0; i < dirty->width; i++)
        control_registers(engine)[i] = ATOM_NIL;
    return call_again(engine, dirty, PURPOSE_EVALUATE);
}

void checks_list_tables(struct engine *engine, address_set *in_use)
{
    vector_each (check, &engine->tabling->changes.checks)
        address_set_add(engine, in_use, check->table);
}

const struct builtin check_builtins[] = {
    {"$renew_next_table", 0, .control = renew_next_table},
    {0},
};
