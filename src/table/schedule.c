/* Components: merging them, feeding their consumers, completing them and giving them up. */
#include "compile/module.h"
#include "table/answer_batch.h"
#include "table/answer_trie.h"
#include "table/doubt.h"
#include "table/growth.h"
#include "table/row_index.h"
#include "table/settled.h"
#include "term/error.h"
#include "term/invariant.h"

static void append_changed(struct tabling *tabling, struct component *component, uint32_t first,
                           uint32_t last)
{
    if (first == NO_POSITION)
        return;
    if (component->first_changed == NO_POSITION)
        component->first_changed = first;
    else
        evaluation_at(tabling, component->last_changed)->next_changed = first;
    component->last_changed = last;
}

void note_first_change(struct tabling *tabling, struct evaluation *evaluation)
{
    uint32_t position = (uint32_t)evaluation->table->position;
    evaluation->is_changed = true;
    evaluation->next_changed = NO_POSITION;
    append_changed(tabling, top_component(tabling), position, position);
}

static void note_candidate(void *context, struct predicate *predicate)
{
    struct engine *engine = context;
    scope_note_use(engine, evaluation_at(engine->tabling, engine->tabling->current)->table->scope, predicate);
}

static void report_use(struct engine *engine, term functor, term module)
{
    struct predicate *own = predicate_find(engine, functor, module);
    if (predicate_is_defined(own))
        note_candidate(engine, own);
    else if (functor_arity(functor) <= ARITY_MAX)
        predicate_visit_candidates(engine, functor, module, note_candidate, engine);
}

static void set_current(struct engine *engine, uint32_t position)
{
    engine->tabling->current = position;
    control_hooks(engine)->note_use = position == NO_POSITION ? NULL : report_use;
}

void evaluation_reserve(struct engine *engine)
{
    if (engine->tabling->evaluations.count >= NO_POSITION / 2)
        raise_out_of_memory(engine);
    vector_reserve(engine, &engine->tabling->evaluations, 1);
    vector_reserve(engine, &engine->tabling->components, 1);
}

/* GCC would clear a large struct with a string instruction, which is slow to start. */
specialised void *clear(void *start, size_t size)
{
    const size_t piece = 64;
#pragma GCC unroll 4
    for (size_t done = 0; done < size; done += piece) {
        memset((char *)start + done, 0, size - done < piece ? size - done : piece);
        __asm__("");
    }
    return start;
}

void evaluation_begin(struct engine *engine, struct table *table)
{
    struct tabling *tabling = engine->tabling;
    const struct tabled_predicate *tabled = table_owner(table);
    uint32_t position = (uint32_t)tabling->evaluations.count++;
    table->position = position;
    struct evaluation *evaluation = clear(evaluation_at(tabling, position), sizeof *evaluation);
    evaluation->table = table;
    evaluation->former = tabling->former;
    evaluation->key_width =
        table->width - (uint32_t)(tabled->flags & TABLED_MODED ? tabled->abstracted_count : 0);
    evaluation->flags = (uint8_t)tabled->flags;
    evaluation->atom = NO_POSITION;
    evaluation->caller = tabling->current;
    evaluation->first_atom = tabling->atoms.count;
    struct attempt attempt =
        tabling->components.count > 0 ? top_component(tabling)->attempt : (struct attempt){UINT64_MAX};
    tabling->components.items[tabling->components.count++] = (struct component){
        .leader = position,
        .first_unjudged = position,
        .first_changed = NO_POSITION,
        .outer_effects = engine->effects,
        .pulse = tabling->pulse.count,
        .generation = program_generation(engine),
        .first_rule = tabling->rules.count,
        .generator = retry_newest(engine),
        .attempt = {attempt.work_limit, attempt.unwidened, false},
        .reads = {tabling->changes.log.count, 0, 0, 0, false, false},
        .first_dormant = tabling->growth.unfiled.count,
        /* Every member is named, so that GCC does not clear the struct first, which is slow: see `clear`. */
        .last_changed = NO_POSITION,
        .ready = {NULL, NULL},
        .negations = {NULL, NULL},
        .fallbacks = {NULL, NULL},
        .has_committed = false,
    };
    tabling->former = NULL;
    engine->effects = 0;
    set_current(engine, position);
    note_table_event(engine, TABLE_BEGUN, table);
}

void depend_on(struct engine *engine, const struct table *incomplete)
{
    struct tabling *tabling = engine->tabling;
    if (unlikely(incomplete->position < tabling->changes.check_floor))
        checks_abandon(engine, incomplete);
    while (top_component(tabling)->leader > incomplete->position) {
        struct component merged = vector_pop(&tabling->components);
        struct component *component = top_component(tabling);
        engine->effects |= merged.outer_effects;
        queue_append(&component->ready, merged.ready);
        queue_append(&component->negations, merged.negations);
        queue_append(&component->fallbacks, merged.fallbacks);
        component->has_committed |= merged.has_committed;
        component->reads.patterns += merged.reads.patterns;
        component->reads.is_recorded &= merged.reads.is_recorded;
        component->reads.grows &= merged.reads.grows;
        append_changed(tabling, component, merged.first_changed, merged.last_changed);
    }
}

void consumer_suspend(struct engine *engine, const struct table *table, bool is_negative)
{
    struct consumer *consumer = consumer_capture(engine, table, is_negative);
    note_table_event(engine, TABLE_AWAITED, table);
    struct component *component = top_component(engine->tabling);
    if (is_negative) {
        queue_add(&component->negations, consumer);
        return;
    }
    consumer_attach(engine->tabling, consumer);
    if (table->count > 0)
        queue_add(&component->ready, consumer);
}

void fallback_suspend(struct engine *engine, const struct table *table)
{
    depend_on(engine, table);
    struct consumer *consumer = consumer_capture(engine, table, false);
    queue_add(&top_component(engine->tabling)->fallbacks, consumer);
}

_Noreturn void attempt_abandon(struct engine *engine)
{
    const struct component *component = top_component(engine->tabling);
    bool has_committed = component->attempt.is_wider && component->has_committed;
    raise_ball(engine, make_named(engine, "$abandoned",
                                  atom_named(engine, has_committed ? "committed" : "over_budget")));
}

/*
 * A consumer may still be fed after its component has merged into an older one whose clauses are running.
 * That is no moment for a checkpoint, so the newest generator must be the top component's leader.
 */
void component_pause(struct engine *engine, const struct consumer *fed)
{
    struct tabling *tabling = engine->tabling;
    if (retry_find(engine, tabling->schedule) != top_component(tabling)->generator)
        return;
    uint32_t pulses = tabling->pulse.count;
    if (tabling->store && tabling->store->pause)
        tabling->store->pause(tabling->store->context, engine, fed);
    /* Pulses that came meanwhile do not make the next feeding a long one. A stop must still be seen. */
    top_component(tabling)->pulse = pulses_since_stop(engine) > 0 ? pulses : tabling->pulse.count;
    poll_interrupt(engine);
}

static void note_ended(struct tabling *tabling, size_t first, bool is_complete)
{
    if (unlikely(tabling->checkpoints_below > first))
        tabling->store->ended(tabling->store->context, first, is_complete);
}

/*
 * Feeds the next consumer that has rows waiting, in the order in which their tables changed. Or gives NULL.
 */
static const code *resume_consumer(struct engine *engine, struct component *component)
{
    struct tabling *tabling = engine->tabling;
    for (;;) {
        for (struct consumer *consumer; (consumer = queue_take(&component->ready));) {
            if (consumer->cursor < evaluation_at(tabling, consumer->producer)->table->count &&
                !evaluation_at(tabling, consumer->owner)->is_proved) {
                consumer_restore(engine, consumer);
                return feed_consumer(engine, consumer);
            }
        }
        if (component->first_changed == NO_POSITION)
            return NULL;
        struct evaluation *changed = evaluation_at(tabling, component->first_changed);
        if (has_batched_answers(changed))
            return batch_drain(engine, changed);
        component->first_changed = changed->next_changed;
        changed->is_changed = false;
        for (struct consumer *consumer = changed->consumers; consumer; consumer = consumer->next)
            queue_add(&component->ready, consumer);
    }
}

static const code *resume_fallback(struct engine *engine, struct component *component)
{
    if (!component->has_committed || !component->fallbacks.first)
        return NULL;
    consumer_restore(engine, component->fallbacks.first);
    consumer_free(engine, queue_take(&component->fallbacks));
    return control_succeed(engine);
}

/* Lets a negation go on, delayed, unless its goal has turned out true. Gives NULL if none is left. */
static const code *resume_negation(struct engine *engine, struct component *component)
{
    for (struct consumer *consumer; (consumer = component->negations.first);) {
        pause_if_due(engine, NULL);
        struct evaluation *negated = evaluation_at(engine->tabling, consumer->producer);
        bool goes_on =
            !negated->has_true_answer && !evaluation_at(engine->tabling, consumer->owner)->is_proved;
        if (goes_on && negated->atom == NO_POSITION)
            negated->atom = residual_atom_new(engine, negated->table, NO_POSITION);
        const code *judging = goes_on ? judge_next_answer(engine, negated) : NULL;
        if (judging)
            return judging;
        enum truth known = goes_on ? settled_truth(engine, negated->atom) : TRUTH_TRUE;
        if (known != TRUTH_TRUE)
            consumer_restore(engine, consumer);
        if (known == TRUTH_UNDEFINED) {
            delay_literal(engine, make_small((int64_t)negated->atom * 2 + 1));
            note_table_event(engine, TABLE_DELAYED, negated->table);
        }
        consumer_free(engine, queue_take(&component->negations));
        if (known != TRUTH_TRUE)
            return control_succeed(engine);
    }
    return NULL;
}

/* A table may have gained answers with constraints since its negation went on. */
static const code *judge_late_answers(struct engine *engine, struct component *component)
{
    struct tabling *tabling = engine->tabling;
    for (; component->first_unjudged < tabling->evaluations.count; component->first_unjudged++) {
        struct evaluation *evaluation = evaluation_at(tabling, component->first_unjudged);
        const code *judging = evaluation->atom == NO_POSITION ? NULL : judge_next_answer(engine, evaluation);
        if (judging)
            return judging;
    }
    return NULL;
}

static void evaluation_free(struct engine *engine, struct evaluation *evaluation)
{
    for (struct consumer *consumer = evaluation->consumers, *next; consumer; consumer = next) {
        next = consumer->next;
        consumer_free(engine, consumer);
    }
    if (evaluation->slots || evaluation->bitmaps)
        answer_set_free_index(engine, evaluation);
    if (evaluation->batch)
        batch_free(engine, evaluation);
    if (evaluation->table->flags & TABLE_NARROWED)
        row_indexes_free(engine, evaluation->table);
    if (evaluation->trie)
        answer_trie_free(engine, evaluation->trie);
}

static void forget_residual(struct tabling *tabling, size_t first_atom, size_t first_rule)
{
    if (first_rule < tabling->rules.count)
        tabling->literals.count = tabling->rules.items[first_rule].first_literal;
    tabling->rules.count = first_rule;
    tabling->atoms.count = first_atom;
}

/* After the outermost component, frees the stacks if a deep or wide evaluation has left them large. */
static void after_component(struct engine *engine)
{
    const size_t kept_max = 1024;
    struct tabling *tabling = engine->tabling;
    if (tabling->evaluations.count > 0)
        return;
    note_evaluation_ended(engine);
    if (tabling->evaluations.capacity + tabling->literals.capacity < kept_max &&
        tabling->changes.log.capacity < 16 * kept_max)
        return;
    vector_free(engine, &tabling->changes.log);
    vector_free(engine, &tabling->evaluations);
    vector_free(engine, &tabling->components);
    vector_free(engine, &tabling->atoms);
    vector_free(engine, &tabling->rules);
    vector_free(engine, &tabling->literals);
}

/* Does all that can raise, while the component can still be discarded whole. Gives its inputs, or NULL. */
static struct inputs *prepare_completion(struct engine *engine, struct evaluation *leader,
                                         const struct evaluation *end)
{
    struct tabling *tabling = engine->tabling;
    const struct component *component = top_component(tabling);
    if (unlikely(tabling->doubts.count > 0))
        doubts_complete(engine);
    for (struct evaluation *evaluation = leader; evaluation < end; evaluation++) {
        INVARIANT(!has_batched_answers(evaluation));
        struct table *table = evaluation->table;
        answer_set_finish(engine, evaluation);
        table->effects = (uint8_t)(engine->effects & ~EFFECT_ASSIGNS);
        if (unlikely(component->has_committed) && table_is_watched(table))
            table->flags |= TABLE_COMMITTED;
        if (unlikely(evaluation->former)) {
            vector_reserve(engine, &tabling->retired, (size_t)(end - leader));
            evaluation->agrees = tables_agree(engine, evaluation->former, table);
        }
    }
    if (unlikely(component->reads.grows || component->first_dormant < tabling->growth.unfiled.count))
        growth_prepare(engine);
    return component->reads.is_recorded ? inputs_from_log(engine, (size_t)(end - leader)) : NULL;
}

static void complete_table(struct engine *engine, struct evaluation *evaluation)
{
    struct tabling *tabling = engine->tabling;
    evaluation_free(engine, evaluation);
    note_complete(engine, evaluation->table);
    note_table_event(engine, TABLE_COMPLETED, evaluation->table);
    bool is_computed = !(evaluation->table->flags & TABLE_DERIVED);
    table_owner(evaluation->table)->computed += is_computed;
    tabling->counts.computed += is_computed;
    if (likely(!evaluation->former))
        return;
    tabling->counts.recomputed += is_computed && !(evaluation->former->flags & TABLE_PLACEHOLDER);
    evaluation->table = table_supersede(engine, evaluation->former, evaluation->table, evaluation->agrees);
}

/* Gives the leader's table, which may be the one that it was evaluated again for. */
static struct table *complete_component(struct engine *engine)
{
    struct tabling *tabling = engine->tabling;
    struct component *component = top_component(tabling);
    struct evaluation *leader = evaluation_at(tabling, component->leader);
    struct evaluation *end = evaluation_at(tabling, tabling->evaluations.count);
    struct inputs *inputs = prepare_completion(engine, leader, end);

    for (struct evaluation *evaluation = leader; evaluation < end; evaluation++) {
        complete_table(engine, evaluation);
        if (inputs)
            members_of(inputs)[evaluation - leader] = evaluation->table;
        else
            note_coarse(engine, evaluation->table);
    }
    if (inputs)
        inputs_adopt(engine, inputs);
    if (unlikely(component->reads.grows || component->first_dormant < tabling->growth.unfiled.count))
        growth_complete(engine, component, inputs);
    for (struct consumer *unneeded; (unneeded = queue_take(&component->fallbacks));)
        consumer_free(engine, unneeded);
    struct table *table = leader->table;
    tabling->changes.log.count = component->reads.first;
    engine->effects = table->effects | component->outer_effects;
    forget_residual(tabling, leader->first_atom, component->first_rule);
    set_current(engine, leader->caller);
    note_ended(tabling, component->leader, true);
    tabling->evaluations.count = component->leader;
    tabling->components.count--;
    settled_release(engine);
    after_component(engine);
    return table;
}

static void discard_from(struct engine *engine, size_t first);

/* The restarted table is for the same call, so it keeps its attempt, its stale table and its checkpoint. */
const code *generator_restart(struct engine *engine)
{
    struct tabling *tabling = engine->tabling;
    struct generator_state state = *(struct generator_state *)retry_state(engine);
    struct attempt attempt = top_component(tabling)->attempt;
    struct table *table =
        table_create_beside(engine, state.table, state.table->key[table_owner(state.table)->arity]);
    table->flags = state.table->flags & (TABLE_DERIVED | TABLE_SAVED);
    struct evaluation *leader = evaluation_at(tabling, state.table->position);
    struct table *former = leader->former;
    leader->former = NULL;
    discard_from(engine, state.table->position);
    retry_leave(engine);
    tabling->former = former;
    const code *clauses = generate_table(engine, table, state.purpose);
    top_component(tabling)->attempt = attempt;
    return clauses;
}

/*
 * Evaluates the top component again (see settled.c), keeping the effects and doubts of the first pass. The
 * second pass relies on truths from the first, so its own reads are not all that it depends on, and are not
 * recorded.
 */
static const code *evaluate_again(struct engine *engine)
{
    unsigned effects = engine->effects;
    term doubts = doubts_of_component(engine);
    const code *clauses = generator_restart(engine);
    stop_recording(top_component(engine->tabling));
    doubts_share(engine, doubts);
    engine->effects |= effects;
    return clauses;
}

const code *schedule_component(struct engine *engine, void *data)
{
    struct tabling *tabling = data;
    struct generator_state state = *(struct generator_state *)retry_state(engine);
    struct component *component = top_component(tabling);
    if (component->leader == state.table->position) {
        const code *resumed = resume_consumer(engine, component);
        if (!resumed)
            resumed = resume_fallback(engine, component);
        if (!resumed)
            resumed = resume_negation(engine, component);
        if (!resumed)
            resumed = judge_late_answers(engine, component);
        if (resumed)
            return resumed;
        if (unlikely(state.purpose == PURPOSE_GROW))
            return growth_merge(engine);
        size_t first_atom = evaluation_at(tabling, component->leader)->first_atom;
        if (first_atom < tabling->atoms.count && !residual_settle(engine, first_atom, component->first_rule))
            return evaluate_again(engine);
        state.table = complete_component(engine);
    } else {
        set_current(engine, evaluation_at(tabling, state.table->position)->caller);
    }
    retry_leave(engine);
    return resume_caller(engine, state.table, state.purpose);
}

static bool survives(const struct consumer *consumer, size_t first_discarded)
{
    return consumer->owner < first_discarded && consumer->producer < first_discarded;
}

static void drop_from_queue(struct engine *engine, struct consumer_queue *queue, size_t first_discarded)
{
    struct consumer_queue old = *queue;
    *queue = (struct consumer_queue){0};
    for (struct consumer *consumer; (consumer = queue_take(&old));) {
        if (survives(consumer, first_discarded))
            queue_add(queue, consumer);
        else
            consumer_free(engine, consumer);
    }
}

static void drop_queued(struct engine *engine, struct component *component, size_t first_discarded)
{
    drop_from_queue(engine, &component->negations, first_discarded);
    drop_from_queue(engine, &component->fallbacks, first_discarded);
}

/* The component that the discarded tables had joined forgets them, and looks at all its consumers again. */
static void mend_component(struct engine *engine, size_t first_discarded)
{
    struct tabling *tabling = engine->tabling;
    struct component *component = top_component(tabling);
    drop_queued(engine, component, first_discarded);
    component->ready = (struct consumer_queue){0};
    component->first_changed = NO_POSITION;
    for (size_t position = component->leader; position < first_discarded; position++) {
        struct evaluation *evaluation = evaluation_at(tabling, position);
        for (struct consumer **link = &evaluation->consumers, *consumer; (consumer = *link);) {
            if (survives(consumer, first_discarded)) {
                evaluation->last_consumer = consumer;
                link = &consumer->next;
            } else {
                *link = consumer->next;
                consumer_free(engine, consumer);
            }
        }
        note_first_change(tabling, evaluation);
    }
    for (size_t atom = evaluation_at(tabling, first_discarded)->first_atom; atom < tabling->atoms.count;
         atom++)
        if (tabling->atoms.items[atom].table && tabling->atoms.items[atom].table->position >= first_discarded)
            tabling->atoms.items[atom].table = NULL;
}

struct unwinding {
    const struct tabling *tabling;
    size_t first; /* the position of the oldest table whose generator is being unwound */
};

static void note_unwound(void *context, const void *generator)
{
    struct unwinding *unwinding = context;
    const struct table *table = ((const struct generator_state *)generator)->table;
    /* A raise may have come before its evaluation began, or after it was completed. */
    if (!(table->flags & TABLE_COMPLETE) && table != unwinding->tabling->unlinked)
        unwinding->first = table->position;
}

static void discard_from(struct engine *engine, size_t first)
{
    struct tabling *tabling = engine->tabling;
    doubts_discard(tabling, first);
    bool had_joined = true;
    while (tabling->components.count > 0 && top_component(tabling)->leader >= first) {
        struct component component = vector_pop(&tabling->components);
        drop_queued(engine, &component, 0);
        forget_residual(tabling, evaluation_at(tabling, component.leader)->first_atom, component.first_rule);
        engine->effects |= component.outer_effects;
        tabling->changes.log.count = component.reads.first;
        growth_discard(engine, component.first_dormant);
        had_joined = component.leader > first;
    }
    if (had_joined)
        mend_component(engine, first);
    set_current(engine, evaluation_at(tabling, first)->caller);
    while (tabling->evaluations.count > first) {
        struct evaluation *evaluation = evaluation_at(tabling, --tabling->evaluations.count);
        evaluation_free(engine, evaluation);
        table_unlink(engine, evaluation->table);
        table_free(engine, evaluation->table);
        table_restore(engine, evaluation->former);
    }
    after_component(engine);
}

void generator_discard(struct engine *engine)
{
    size_t position = ((const struct generator_state *)retry_state(engine))->table->position;
    note_ended(engine->tabling, position, false);
    discard_from(engine, position);
    retry_pop(engine);
    settled_release(engine);
}

void evaluations_discard(struct engine *engine, const struct choice *kept)
{
    struct tabling *tabling = engine->tabling;
    struct unwinding unwinding = {tabling, tabling->evaluations.count};
    if (tabling->evaluations.count > 0)
        retries_visit(engine, tabling->schedule, kept, note_unwound, &unwinding);
    if (unwinding.first < tabling->evaluations.count) {
        discard_from(engine, unwinding.first);
        /*
         * What the surviving component does next depends on the discarded tables, which cannot be among its
         * inputs. So it becomes coarse.
         */
        if (tabling->components.count > 0)
            stop_recording(top_component(tabling));
    }
    note_ended(tabling, tabling->evaluations.count, false);
    settled_release(engine);
}

void consumers_visit(struct engine *engine, void (*visit)(void *context, const struct consumer *),
                     void *context)
{
    growth_visit_consumers(engine, visit, context);
    vector_each (evaluation, &engine->tabling->evaluations)
        for (const struct consumer *consumer = evaluation->consumers; consumer; consumer = consumer->next)
            visit(context, consumer);
    vector_each (component, &engine->tabling->components) {
        for (const struct consumer *consumer = component->negations.first; consumer;
             consumer = consumer->next_ready)
            visit(context, consumer);
        for (const struct consumer *consumer = component->fallbacks.first; consumer;
             consumer = consumer->next_ready)
            visit(context, consumer);
    }
}
