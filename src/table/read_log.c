/* Logs what the top component reads, and keeps the cost of that in proportion. */
#include "table/growth.h"
#include "table/inputs.h"
#include "term/walk.h"

/*
 * A component logs each pattern of facts that it calls, up to a sixteenth of the predicate's facts, but
 * within these two bounds. Past that, it counts as having read the whole predicate.
 */
#define PATTERNS_MIN 256
#define PATTERNS_MAX 65536
/*
 * An argument with more compound subterms than this is logged as if unbound, unless it is interned already.
 */
#define KEY_SUBTERMS_MAX 64
/*
 * A predicate's recursive calls are no longer recorded once it has this many tables, and twice as many as it
 * reaches facts. Recording starts again if a change reaches it.
 */
#define RECURSION_RECORDED_MIN 4096
#define LOG_COMPACTED_MIN 4096

static void source_open(struct engine *engine, struct input_source *source, enum source_kind kind,
                        bool extends)
{
    *source = (struct input_source){kind, extends, .readers.lasting = true};
    vector_push(engine, &engine->tabling->changes.sources, source);
}

void read_log_open(struct engine *engine)
{
    struct changes *changes = &engine->tabling->changes;
    source_open(engine, &changes->tables[false], SOURCE_TABLES, false);
    source_open(engine, &changes->tables[true], SOURCE_TABLES, true);
    for (size_t space = 0; space < GLOBAL_SPACE_COUNT; space++) {
        source_open(engine, &changes->globals[space], SOURCE_GLOBALS, false);
        changes->globals_used[space].lasting = true;
    }
}

/*
 * Where tables far outnumber facts, as in dynamic programming, each fact reaches most of them. Recording
 * would then double the memory, and save little.
 */
static bool is_worth_recording(struct engine *engine, const struct table *leader)
{
    const struct tabling *tabling = engine->tabling;
    const struct tabled_predicate *tabled = table_owner(leader);
    if (!(scope_traits(engine, leader->scope) & (MAY_READ_INPUTS | MAY_READ_GLOBALS)))
        return false;
    if (tabled->set.tables.count < RECURSION_RECORDED_MIN || tabled->has_met_change)
        return true;
    uint32_t caller = evaluation_at(tabling, leader->position)->caller;
    return caller == NO_POSITION || table_owner(evaluation_at(tabling, caller)->table) != tabled ||
           tabled->set.tables.count < 2 * scope_fact_count(engine, leader->scope);
}

void read_log_begin(struct engine *engine, const struct table *leader)
{
    struct changes *changes = &engine->tabling->changes;
    struct component_reads *reads = &top_component(engine->tabling)->reads;
    reads->is_recorded = is_worth_recording(engine, leader);
    reads->grows = reads->is_recorded && table_owner(leader)->is_monotonic;
    reads->serial = ++changes->serial;
    if (unlikely(!changes->filter))
        changes->filter = memory_allocate_zeroed(engine, READ_FILTER_SIZE * sizeof *changes->filter);
}

void read_log_give_up(struct engine *engine, size_t position)
{
    struct component *component = top_component(engine->tabling);
    while (component->leader > position)
        component--;
    stop_recording(component);
}

static inline uint64_t input_hash(struct input input)
{
    return hash_mix((uintptr_t)input.source, input.key);
}

/* Drops the repeats that the filter let through, but for the few that share a hash with another input. */
static void compact(struct engine *engine, struct component_reads *reads)
{
    struct changes *changes = &engine->tabling->changes;
    struct input *items = changes->log.items;
    struct word_map places = {0};
    for (size_t i = reads->first; i < changes->log.count; i++)
        word_map_insert(engine, &places, input_hash(items[i]) | 1);
    size_t kept = reads->first;
    for (size_t i = reads->first; i < changes->log.count; i++) {
        uint64_t *place = word_map_find(&places, input_hash(items[i]) | 1);
        if (*place == 0 || memcmp(&items[*place - 1], &items[i], sizeof *items) != 0) {
            items[kept++] = items[i];
            *place = kept;
        }
    }
    word_map_free(engine, &places);
    changes->log.count = kept;
    reads->compacted = kept - reads->first;
}

/* Says whether it went on the log. */
static inline bool log_input(struct engine *engine, struct component_reads *reads, struct input input)
{
    struct changes *changes = &engine->tabling->changes;
    struct filtered_read *seen = &changes->filter[input_hash(input) % READ_FILTER_SIZE];
    if (seen->serial == reads->serial && seen->input.key == input.key && seen->input.source == input.source)
        return false;
    vector_push(engine, &changes->log, input);
    *seen = (struct filtered_read){input, reads->serial};
    if (unlikely(changes->log.count - reads->first > 4 * reads->compacted + LOG_COMPACTED_MIN))
        compact(engine, reads);
    return true;
}

void read_log_add(struct engine *engine, struct input_source *source, term key)
{
    struct component_reads *reads = &top_component(engine->tabling)->reads;
    engine->tabling->changes.reads++;
    if (reads->is_recorded)
        log_input(engine, reads, (struct input){source, key});
}

static struct input_source *source_create(struct engine *engine, struct predicate *predicate, uint32_t bound,
                                          bool extends)
{
    struct dependency_node *node = dependency_node(engine, predicate);
    vector_reserve(engine, &engine->tabling->changes.sources, 1);
    struct input_source *source = memory_allocate(engine, sizeof *source);
    source_open(engine, source, SOURCE_FACTS, extends);
    source->bound = bound;
    source->predicate = predicate;
    source->next = node->sources;
    return node->sources = source;
}

struct input_source *source_of_facts(struct engine *engine, struct predicate *predicate, uint32_t bound,
                                     bool extends)
{
    struct input_source *source = predicate->dependencies ? predicate->dependencies->sources : NULL;
    while (source && (source->bound != bound || source->extends != extends))
        source = source->next;
    return likely(source) ? source : source_create(engine, predicate, bound, extends);
}

static bool is_small_and_ground(const struct engine *engine, term value, size_t *budget)
{
    value = deref(value);
    if (is_atomic(value) || is_interned(&engine->ground, value))
        return true;
    if (is_variable(value) || *budget == 0)
        return false;
    --*budget;
    for (size_t i = 0; i < arity_of(value); i++)
        if (!is_small_and_ground(engine, arguments_of(value)[i], budget))
            return false;
    return true;
}

static inline uint32_t keyed_arguments(const struct engine *engine, const term *arguments, size_t arity)
{
    uint32_t bound = 0;
    for (size_t i = 0; i < arity && i < INDEXED_ARGUMENTS_MAX; i++) {
        term value = deref(arguments[i]);
        size_t budget = KEY_SUBTERMS_MAX;
        bool is_keyed =
            !is_variable(value) && (is_immediate(value) || is_small_and_ground(engine, value, &budget));
        bound |= (uint32_t)is_keyed << i;
    }
    return bound;
}

/* The bound arguments must be ground. */
static inline term key_of_arguments(struct engine *engine, const term *arguments, uint32_t bound)
{
    term cells[INDEXED_ARGUMENTS_MAX];
    size_t count = 0;
    for (; bound != 0; bound &= bound - 1) {
        term value = deref(arguments[__builtin_ctz(bound)]);
        cells[count++] = is_immediate(value) ? value : intern_alone(engine, value);
    }
    return count == 0   ? ATOM_NIL
           : count == 1 ? cells[0]
                        : intern_compound(engine, FUNCTOR(ATOM_TUPLE, count), cells);
}

term key_of_head(struct engine *engine, const struct input_source *source, term head)
{
    for (uint32_t rest = source->bound; rest != 0; rest &= rest - 1)
        if (!term_is_ground(engine, arguments_of(head)[__builtin_ctz(rest)]))
            return NO_TERM;
    return key_of_arguments(engine, arguments_of(head), source->bound);
}

static inline struct input input_of_call(struct engine *engine, struct predicate *predicate,
                                         const term *arguments, bool extends)
{
    uint32_t bound = keyed_arguments(engine, arguments, functor_arity(predicate->functor));
    return (struct input){source_of_facts(engine, predicate, bound, extends),
                          key_of_arguments(engine, arguments, bound)};
}

static inline bool may_read_pattern(const struct component_reads *reads, const struct predicate *predicate)
{
    return reads->patterns < PATTERNS_MIN || (reads->patterns < PATTERNS_MAX && predicate->clauses &&
                                              reads->patterns < predicate->clauses->live / 16);
}

__attribute__((noinline)) static void log_facts(struct engine *engine, struct component_reads *reads,
                                                struct predicate *predicate, const term *arguments,
                                                bool is_call)
{
    bool extends = unlikely(reads->grows) && is_call && growth_may_follow(predicate) &&
                   growth_await(engine, input_of_call(engine, predicate, arguments, true));
    if (arguments && may_read_pattern(reads, predicate)) {
        reads->patterns += log_input(engine, reads, input_of_call(engine, predicate, arguments, extends));
        return;
    }
    log_input(engine, reads, (struct input){source_of_facts(engine, predicate, 0, extends), ATOM_NIL});
    if (arguments && !reads->grows)
        predicate->dependencies->read_whole_by = reads->serial;
}

void read_log_facts(struct engine *engine, struct predicate *predicate, const term *arguments, bool is_call)
{
    struct component_reads *reads = &top_component(engine->tabling)->reads;
    const struct dependency_node *node = predicate->dependencies;
    engine->tabling->changes.reads++;
    if (!reads->is_recorded || (predicate->flags & PREDICATE_LIBRARY) ||
        (node && (node->read_whole_by == reads->serial || (is_call && !is_followed_by_pattern(node)))))
        return;
    log_facts(engine, reads, predicate, arguments, is_call);
}
