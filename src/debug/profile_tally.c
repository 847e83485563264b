/* Turning raw samples into the times of predicates, tables and rules, and a tree of stacks. */
#include "chr/chr.h"
#include "compile/goal_map.h"
#include "debug/debugger.h"

#define PATH_MAX_LENGTH 64
#define NODES_MAX 20000

struct tallying {
    struct engine *engine;
    struct profiler *profiler;
    struct word_map by_stub; /* predicates; the address of a stub may have been read too early to be one */
    VECTOR(uint32_t) path;   /* the tallies of one sample, innermost first */
    bool is_in_library;      /* the last of them is the library's */
};

static bool subjects_equal(struct subject left, struct subject right)
{
    return left.kind == right.kind && left.predicate == right.predicate && left.detail == right.detail;
}

static uint32_t tally_number(struct tallying *tallying, struct subject subject)
{
    struct profiler *profiler = tallying->profiler;
    uint64_t key =
        hash_mix(hash_mix(HASH_SEED + subject.kind, (uintptr_t)subject.predicate), subject.detail) | 1;
    for (;; key += 2) {
        uint64_t *number = word_map_insert(tallying->engine, &profiler->tally_numbers, key);
        if (*number == 0) {
            vector_push(tallying->engine, &profiler->tallies, {subject});
            *number = profiler->tallies.count;
        }
        if (subjects_equal(profiler->tallies.items[*number - 1].subject, subject))
            return (uint32_t)*number;
    }
}

static void add_subject(struct tallying *tallying, struct subject subject)
{
    scratch_push(tallying->engine, &tallying->path, tally_number(tallying, subject));
    tallying->is_in_library = false;
}

/*
 * Nested calls within the library count as one: as the outermost predicate or, if that is private, as the
 * file that defines it.
 */
static void add_library(struct tallying *tallying, const struct predicate *predicate)
{
    bool is_private = (predicate->flags & PREDICATE_PRIVATE) ||
                      atom_text(tallying->engine, functor_name(predicate->functor)).bytes[0] == '$';
    if (is_private && (!predicate->clauses || predicate->clauses->members.count == 0))
        return;
    tallying->path.count -= tallying->is_in_library;
    add_subject(tallying, is_private ? (struct subject){SUBJECT_PREDICATE, NULL,
                                                        predicate->clauses->members.items[0]->source}
                                     : (struct subject){SUBJECT_PREDICATE, predicate});
    tallying->is_in_library = true;
}

static void add_within(struct tallying *tallying, struct subject subject)
{
    const struct predicate *predicate = subject.predicate;
    const struct profiler *profiler = tallying->profiler;
    /*
     * A CHR rule has one tally for all its constraints, and is shown as called by the active one. A table is
     * shown as the caller of its predicate's clauses.
     */
    if (subject.kind == SUBJECT_RULE)
        add_subject(tallying, (struct subject){SUBJECT_RULE, NULL, subject.detail});
    if (tallying->path.count == 0 ||
        profiler->tallies.items[*vector_top(&tallying->path) - 1].subject.predicate != predicate ||
        subject.kind == SUBJECT_RULE)
        add_subject(tallying, (struct subject){SUBJECT_PREDICATE, predicate});
    if (subject.kind == SUBJECT_TABLE)
        add_subject(tallying, subject);
}

/* Charges time in the library to the predicate that the program called, instead of to one of its helpers. */
static void name_library_as_called(struct tallying *tallying, const struct code_block *block,
                                   const code *address)
{
    const struct goal_mark *mark = block ? goal_mark_at(block, address) : NULL;
    const struct predicate *callee =
        mark && mark->functor != NO_TERM
            ? predicate_resolve(tallying->engine, mark->functor, module_of_clauses(block->predicate))
            : NULL;
    if (callee && (callee->flags & PREDICATE_LIBRARY))
        add_library(tallying, callee);
}

static void add_step(struct tallying *tallying, const struct raw_step *step)
{
    struct engine *engine = tallying->engine;
    if (!step->address) {
        add_within(tallying, step->subject);
        return;
    }
    if (step->is_last_call && tallying->path.count > 0 && !tallying->is_in_library)
        return;
    const struct code_block *block = code_map_find(&debugger_of(engine)->code_map, step->address);
    const uint64_t *stub_owner = word_map_find(&tallying->by_stub, (uintptr_t)step->address);
    const struct predicate *predicate = block        ? block->predicate
                                        : stub_owner ? (const struct predicate *)*stub_owner
                                                     : NULL;
    if (!predicate)
        return;
    if (tallying->is_in_library)
        name_library_as_called(tallying, block, step->address);
    if (predicate->flags & PREDICATE_LIBRARY)
        add_library(tallying, predicate);
    else if (block && block->clause_order != 0 && chr_is_constraint(engine, predicate))
        add_within(tallying, (struct subject){SUBJECT_RULE, predicate, (uint64_t)block->clause_order});
    else
        add_within(tallying, (struct subject){SUBJECT_PREDICATE, predicate});
}

static void add_times(struct tallying *tallying, uint64_t nanoseconds)
{
    struct profiler *profiler = tallying->profiler;
    bool has_innermost[SUBJECT_KIND_COUNT] = {false};
    profiler->samples++;
    profiler->nanoseconds += nanoseconds;
    vector_each (number, &tallying->path) {
        struct tally *tally = &profiler->tallies.items[*number - 1];
        tally->self += has_innermost[tally->subject.kind] ? 0 : nanoseconds;
        tally->total += tally->last_sample == profiler->samples ? 0 : nanoseconds;
        tally->last_sample = profiler->samples;
        has_innermost[tally->subject.kind] = true;
    }
}

/* A recursive call goes back to the node of the outer one, so that a stack names nothing twice. */
static uint32_t child_node(struct tallying *tallying, uint32_t parent, uint32_t tally)
{
    struct profiler *profiler = tallying->profiler;
    size_t length = 0;
    for (uint32_t node = parent; node != 0; node = profiler->nodes.items[node - 1].parent, length++)
        if (profiler->nodes.items[node - 1].tally == tally)
            return node;
    uint64_t key = (uint64_t)parent << 32 | tally;
    const uint64_t *known = word_map_find(&profiler->node_numbers, key);
    if (known)
        return (uint32_t)*known;
    if (parent != 0 && (length == PATH_MAX_LENGTH || profiler->nodes.count >= NODES_MAX))
        return parent;
    vector_push(tallying->engine, &profiler->nodes, {parent, tally});
    return (uint32_t)(*word_map_insert(tallying->engine, &profiler->node_numbers, key) =
                          profiler->nodes.count);
}

static void end_sample(struct tallying *tallying, uint64_t nanoseconds)
{
    if (tallying->path.count == 0)
        add_subject(tallying, (struct subject){SUBJECT_PREDICATE});
    add_times(tallying, nanoseconds);
    uint32_t node = 0;
    while (tallying->path.count > 0)
        node = child_node(tallying, node, vector_pop(&tallying->path));
    tallying->profiler->nodes.items[node - 1].nanoseconds += nanoseconds;
    tallying->is_in_library = false;
}

enum status tally_samples(struct engine *engine, void *unused)
{
    (void)unused;
    struct debugger *debugger = debugger_of(engine);
    struct tallying tallying = {engine, &debugger->profiler};
    code_map_refresh(engine, &debugger->code_map);
    vector_each (predicate, &engine->database->predicates)
        if ((*predicate)->clauses && module_of_clauses(*predicate) != ATOM_SYSTEM)
            *word_map_insert(engine, &tallying.by_stub, (uintptr_t)(*predicate)->stub) =
                (uintptr_t)*predicate;
    vector_each (step, &debugger->profiler.steps) {
        if (step->nanoseconds > 0)
            end_sample(&tallying, step->nanoseconds);
        else
            add_step(&tallying, step);
    }
    return STATUS_SUCCESS;
}
