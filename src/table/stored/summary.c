#include "table/stored/summary.h"

#include "table/stored/fact_buckets.h"
#include "table/stored/rules_digest.h"

/* A component gets a summary if a check of it would otherwise look at this many inputs or more. */
#ifdef SLGD_COLLECT_ALWAYS
#define INPUTS_SPARED_MIN 2
#else
#define INPUTS_SPARED_MIN 16
#endif
/* A summary may cover at most one bucket in this many. With more, almost any change would defeat it. */
#define BUCKET_SHARE 16
#define FACTS_PER_BUCKET 16
/* Dealing the facts must not cost a save much more than its records do. */
#define FACTS_PER_INPUT_MAX 16
#define SOURCES_MAX 64

enum standing {
    UNFIT, /* not all that lies below it is known, or that is too much */
    SMALL,
    SUMMARISED,
};

struct plan {
    enum standing standing;
    uint32_t cost;      /* the inputs that a check of it looks at */
    size_t first, size; /* its numbers, if it is summarised */
    uint64_t sources;   /* a bit for each that it reads */
};

struct summaries {
    struct stored *stored;
    size_t first_place, bucket_count;
    VECTOR(struct input_source *) sources;
    term_vector numbers;
    uint64_t is_listed[BUCKETS_MAX / 64]; /* of the summary that is being made */
    struct plan plans[];
};

struct summaries *summaries_open(struct stored *stored)
{
    struct engine *engine = stored->engine;
    const struct changes *changes = &engine->tabling->changes;
    size_t count = changes->inputs.count - changes->offered;
    size_t reads = 0;
    size_t facts = 0;
    for (size_t i = changes->offered; i < changes->inputs.count; i++)
        reads += changes->inputs.items[i]->count;
    vector_each (source, &changes->sources)
        facts += (*source)->bound && (*source)->predicate->clauses ? (*source)->predicate->clauses->live : 0;
    if (count < 2 || reads < INPUTS_SPARED_MIN || facts > reads * FACTS_PER_INPUT_MAX)
        return NULL;
    struct summaries *summaries =
        scratch_allocate_zeroed(engine, sizeof *summaries + count * sizeof(struct plan));
    *summaries = (struct summaries){stored, changes->offered, BUCKETS_MIN};
    while (summaries->bucket_count < BUCKETS_MAX && summaries->bucket_count * FACTS_PER_BUCKET < facts)
        summaries->bucket_count *= 2;
    return summaries;
}

void summaries_close(struct summaries *summaries)
{
    if (!summaries)
        return;
    struct engine *engine = summaries->stored->engine;
    scratch_free(engine, summaries->sources.items);
    scratch_free(engine, summaries->numbers.items);
    scratch_free(engine, summaries);
}

/* NULL if the table's inputs are unknown, or were offered to the store before. */
static struct plan *plan_of(struct summaries *summaries, const struct table *table)
{
    return table->inputs > summaries->first_place
               ? &summaries->plans[table->inputs - 1 - summaries->first_place]
               : NULL;
}

/* The bit that stands for a source in a plan; 0 if there are too many sources. */
static uint64_t source_bit(struct summaries *summaries, const struct input_source *read)
{
    struct engine *engine = summaries->stored->engine;
    struct input_source *source = source_of_facts(engine, read->predicate, read->bound, false);
    size_t place = 0;
    while (place < summaries->sources.count && summaries->sources.items[place] != source)
        place++;
    if (place == summaries->sources.count && place < SOURCES_MAX)
        scratch_push(engine, &summaries->sources, source);
    return place < SOURCES_MAX ? (uint64_t)1 << place : 0;
}

static bool plan_for_input(struct summaries *summaries, struct plan *plan, const struct input *input)
{
    struct table *table = input_table(input);
    plan->cost++;
    if (!table) {
        uint64_t bit = source_bit(summaries, input->source);
        plan->sources |= bit;
        return bit != 0;
    }
    const struct plan *below = plan_of(summaries, table);
    if (!below)
        return !(scope_traits(summaries->stored->engine, table->scope) & MAY_READ_INPUTS);
    plan->sources |= below->sources;
    plan->cost += below->standing == SMALL ? below->cost : 0;
    return below->standing != UNFIT;
}

static void list_bucket(struct summaries *summaries, size_t number)
{
    uint64_t bit = (uint64_t)1 << (number % 64);
    if (!(summaries->is_listed[number / 64] & bit))
        scratch_push(summaries->stored->engine, &summaries->numbers, make_small((int64_t)number));
    summaries->is_listed[number / 64] |= bit;
}

/* It recurs only into small components, so no deeper than INPUTS_SPARED_MIN. */
static void list_buckets(struct summaries *summaries, const struct inputs *inputs)
{
    for (const struct input *input = inputs->items; input < inputs->items + inputs->count; input++) {
        const struct plan *below = input_table(input) ? plan_of(summaries, input_table(input)) : NULL;
        if (input->source->bound)
            list_bucket(summaries, bucket_hash(summaries->stored, *input) & (summaries->bucket_count - 1));
        else if (below && below->standing == SMALL)
            list_buckets(summaries, inputs_of(summaries->stored->engine, input_table(input)));
        for (size_t i = 0; below && i < below->size; i++)
            list_bucket(summaries, (size_t)small_value(summaries->numbers.items[below->first + i]));
    }
}

static void summarise(struct summaries *summaries, struct plan *plan, const struct inputs *inputs)
{
    term_vector *numbers = &summaries->numbers;
    plan->first = numbers->count;
    list_buckets(summaries, inputs);
    for (size_t i = plan->first; i < numbers->count; i++)
        summaries->is_listed[small_value(numbers->items[i]) / 64] = 0;
    if (numbers->count - plan->first > summaries->bucket_count / BUCKET_SHARE)
        numbers->count = plan->first;
    else
        plan->standing = SUMMARISED;
    plan->size = numbers->count - plan->first;
}

void summaries_consider(struct summaries *summaries, struct inputs *inputs)
{
    if (!summaries)
        return;
    struct plan plan = {0};
    for (const struct input *input = inputs->items; input < inputs->items + inputs->count; input++)
        if (!plan_for_input(summaries, &plan, input))
            return;
    if (plan.cost < INPUTS_SPARED_MIN)
        plan.standing = SMALL;
    else
        summarise(summaries, &plan, inputs);
    *plan_of(summaries, members_of(inputs)[0]) = plan;
}

static term rules_below(struct stored *stored, const struct table *table)
{
    struct scope_state *state = scope_state_of(stored, table->scope);
    if (state->all_rules_known_at != program_generation(stored->engine) + 1) {
        state->all_rules = digest_all_rules(&stored->fingerprinter, table->scope);
        state->all_rules_known_at = program_generation(stored->engine) + 1;
    }
    return digest_atom(stored->engine, &state->all_rules);
}

/* Folds one source's buckets into the digest of those before it. */
static struct facts_digest add_source(struct stored *stored, struct facts_digest before,
                                      const struct input_source *source, size_t bucket_count,
                                      const term *numbers, size_t size)
{
    struct facts_digest own = digest_of_buckets(stored, source, bucket_count, numbers, size);
    struct digester *digester = &stored->fingerprinter.digester;
    digester_begin(digester, "summary");
    digester_add_facts(digester, before);
    digester_add_facts(digester, own);
    return facts_digest_of(digester_end(digester));
}

void summaries_write(struct summaries *summaries, struct inputs *inputs, term_vector *row)
{
    const struct table *leader = members_of(inputs)[0];
    const struct plan *plan = summaries ? plan_of(summaries, leader) : NULL;
    if (!plan || plan->standing != SUMMARISED)
        return;
    struct stored *stored = summaries->stored;
    struct engine *engine = stored->engine;
    const term *numbers = plan->size > 0 ? &summaries->numbers.items[plan->first] : NULL;
    struct facts_digest digest = facts_digest_of((struct fingerprint){0});
    term sources = ATOM_NIL;
    for (size_t i = summaries->sources.count; i-- > 0;)
        if ((plan->sources >> i) & 1)
            sources = make_pair(engine, source_term(engine, summaries->sources.items[i]), sources);
    for (size_t i = 0; i < summaries->sources.count; i++)
        if ((plan->sources >> i) & 1)
            digest = add_source(stored, digest, summaries->sources.items[i], summaries->bucket_count, numbers,
                                plan->size);
    term arguments[SUMMARY_ARITY] = {predicate_term(engine, table_owner(leader)->predicate),
                                     rules_below(stored, leader), intern_alone(engine, sources),
                                     make_small((int64_t)summaries->bucket_count),
                                     make_small((int64_t)plan->size)};
    scratch_push(engine, row, make_item(engine, "summary", SUMMARY_ARITY, arguments));
    for (size_t i = 0; i < DIGEST_CELLS + plan->size; i++)
        scratch_push(engine, row, i < DIGEST_CELLS ? digest.halves[i] : numbers[i - DIGEST_CELLS]);
}

static bool are_buckets(term count, const term *numbers, size_t size)
{
    if (!is_small(count) || small_value(count) < BUCKETS_MIN || small_value(count) > BUCKETS_MAX ||
        __builtin_popcountll((uint64_t)small_value(count)) != 1)
        return false;
    for (size_t i = 0; i < size; i++)
        if (!is_small(numbers[i]) || (uint64_t)small_value(numbers[i]) >= (uint64_t)small_value(count))
            return false;
    return true;
}

bool summary_holds(struct stored *stored, const struct table *table, struct item summary)
{
    const term *numbers = summary.cells + DIGEST_CELLS;
    size_t size = (size_t)(summary.next - numbers);
    if (!are_buckets(summary.arguments[SUMMARY_COUNT], numbers, size) ||
        summary.arguments[SUMMARY_RULES] != rules_below(stored, table))
        return false;
    size_t bucket_count = (size_t)small_value(summary.arguments[SUMMARY_COUNT]);
    struct facts_digest digest = facts_digest_of((struct fingerprint){0});
    for (term rest = summary.arguments[SUMMARY_SOURCES]; is_pair(rest); rest = arguments_of(rest)[1]) {
        const struct input_source *source = source_of_term(stored->engine, arguments_of(rest)[0]);
        if (!source || buckets_are_unsettled(stored, source, bucket_count))
            return false;
        digest = add_source(stored, digest, source, bucket_count, numbers, size);
    }
    return cells_equal(digest.halves, summary.cells, DIGEST_CELLS);
}
