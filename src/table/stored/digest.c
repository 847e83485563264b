#include "table/stored/digest.h"

/*
 * Use OpenSSL's older interface. The newer one loads providers and reads files, which takes milliseconds,
 * and a worker may not open files.
 */
#define OPENSSL_API_COMPAT 10101
#include <openssl/sha.h>
#include <stdlib.h>
#define XXH_INLINE_ALL
#include <xxhash.h>

#include "table/stored/constants.h"
#include "term/error.h"
#include "term/intern.h"
#include "term/invariant.h"
#include "term/word_map.h"

#define RUN_LENGTH_USUAL 256
#define RUN_LENGTH_MAX 4096
/*
 * After this many compound subterms, one that is met again is digested as a reference and not walked again.
 * A term of size n that shares subterms could otherwise take 2^n steps.
 */
#define UNSHARED_COMPOUNDS_MAX 4096

enum mark {
    MARK_INTEGER,
    MARK_VARIABLE,
    MARK_ATOMIC,
    MARK_COMPOUND,
    MARK_MET_BEFORE,
    MARK_NUMBERED,
    MARK_VERSION,
};

struct clause_run {
    clause_link first, last;
    size_t count; /* of live clauses */
    struct fingerprint digest;
};

void digester_begin(struct digester *digester, const char *purpose)
{
    digester->bytes.count = 0;
    form_add(digester->engine, &digester->bytes, purpose, strlen(purpose) + 1);
}

void digester_add_number(struct digester *digester, uint64_t number)
{
    form_add_varint(digester->engine, &digester->bytes, number);
}

void digester_add_digest(struct digester *digester, const struct fingerprint *digest)
{
    form_add(digester->engine, &digester->bytes, digest->bytes, sizeof digest->bytes);
}

static int compare_digests(const void *left, const void *right)
{
    return memcmp(left, right, sizeof(struct fingerprint));
}

void digester_add_digest_set(struct digester *digester, digest_vector *digests)
{
    if (digests->count > 1)
        qsort(digests->items, digests->count, sizeof *digests->items, compare_digests);
    for (size_t i = 0; i < digests->count; i++)
        if (i == 0 || compare_digests(&digests->items[i - 1], &digests->items[i]) != 0)
            digester_add_digest(digester, &digests->items[i]);
}

struct fingerprint digester_end(struct digester *digester)
{
    struct fingerprint digest;
    SHA256_CTX context;
    SHA256_Init(&context);
    SHA256_Update(&context, digester->bytes.items, digester->bytes.count);
    SHA256_Final(digest.bytes, &context);
    if (digester->bytes.capacity > BLOCK_SIZE * 4)
        vector_free(digester->engine, &digester->bytes);
    return digest;
}

struct digest_streams {
    size_t count;
    struct {
        SHA256_CTX context;
        bool is_begun;
    } items[];
};

struct digest_streams *digest_streams_open(struct engine *engine, size_t count)
{
    struct digest_streams *streams =
        scratch_allocate_zeroed(engine, sizeof *streams + count * sizeof *streams->items);
    streams->count = count;
    return streams;
}

void digest_streams_add(struct digest_streams *streams, size_t number, const struct digester *digester)
{
    INVARIANT(number < streams->count);
    if (!streams->items[number].is_begun)
        SHA256_Init(&streams->items[number].context);
    streams->items[number].is_begun = true;
    SHA256_Update(&streams->items[number].context, digester->bytes.items, digester->bytes.count);
}

struct fingerprint digest_streams_end(struct digest_streams *streams, size_t number)
{
    struct fingerprint digest = {0};
    if (streams->items[number].is_begun)
        SHA256_Final(digest.bytes, &streams->items[number].context);
    return digest;
}

static inline void add_marked(struct digester *digester, enum mark mark, uint64_t number)
{
    uint8_t *next = form_reserve(digester->engine, &digester->bytes, 1 + VARINT_SIZE_MAX);
    *next = (uint8_t)mark;
    form_end_at(&digester->bytes, put_varint(next + 1, number));
}

/* Gives each distinct term a number, from 1, in the order in which they are met. */
static uint64_t number_of(struct engine *engine, struct word_map *met, term value)
{
    uint64_t *number = word_map_insert(engine, met, value);
    if (*number == 0)
        *number = met->count;
    return *number;
}

static void add_version_of(struct digester *digester, term value)
{
    unsigned version = constant_version(digester->engine, value);
    if (version != FIRST_VERSION)
        add_marked(digester, MARK_VERSION, version);
}

static inline void add_leaf(struct digester *digester, struct word_map *met, term value)
{
    if (is_small(value)) {
        add_marked(digester, MARK_INTEGER, integer_cell(value));
    } else if (is_variable(value)) {
        add_marked(digester, MARK_VARIABLE, number_of(digester->engine, met, value));
    } else if (is_numbered(value)) {
        add_marked(digester, MARK_NUMBERED, header_size(value));
    } else {
        add_version_of(digester, value);
        digester_add_number(digester, MARK_ATOMIC);
        form_add_atomic(digester->engine, &digester->bytes, value);
    }
}

static bool add_if_met_before(struct digester *digester, struct word_map *met, term compound)
{
    size_t count = met->count;
    uint64_t number = number_of(digester->engine, met, compound);
    poll_interrupt(digester->engine);
    if (met->count == count)
        add_marked(digester, MARK_MET_BEFORE, number);
    return met->count == count;
}

void digester_add_term(struct digester *digester, term value)
{
    struct engine *engine = digester->engine;
    struct word_map met = {0};
    size_t base = engine->work.count;
    size_t compounds = 0;
    vector_push(engine, &engine->work, value);
    while (engine->work.count > base) {
        value = deref(vector_pop(&engine->work));
        if (!is_compound(value)) {
            add_leaf(digester, &met, value);
        } else if (++compounds <= UNSHARED_COMPOUNDS_MAX || !add_if_met_before(digester, &met, value)) {
            if (is_pair(value))
                add_version_of(digester, value);
            add_marked(digester, MARK_COMPOUND, arity_of(value));
            form_add_atomic(engine, &digester->bytes, name_of(value));
            for (size_t i = arity_of(value); i-- > 0;)
                vector_push(engine, &engine->work, arguments_of(value)[i]);
        }
    }
    if (met.count > 0)
        word_map_free(engine, &met);
}

void digester_add_leaf(struct digester *digester, term value)
{
    add_leaf(digester, &(struct word_map){0}, value);
}

void digester_add_clause(struct digester *digester, const struct clause *clause)
{
    term head = clause->cells[0];
    digester_add_number(digester, clause->is_rule);
    if (!clause->is_flat || !is_compound(head)) {
        digester_add_term(digester, head);
        return;
    }
    add_marked(digester, MARK_COMPOUND, arity_of(head));
    form_add_atomic(digester->engine, &digester->bytes, name_of(head));
    for (size_t i = 0; i < arity_of(head); i++)
        digester_add_leaf(digester, arguments_of(head)[i]);
}

/* Hashes the run that starts at a link. The run's `last` is 0 if the clauses ended before it did. */
static struct clause_run hash_run(struct digester *digester, const struct clause_set *set, clause_link link)
{
    struct clause_run run = {link};
    digester_begin(digester, "clauses");
    for (; link && !run.last; link = next_live_link(set, link)) {
        size_t start = digester->bytes.count;
        digester_add_clause(digester, linked_clause(set, link));
        uint64_t hash = XXH3_64bits(digester->bytes.items + start, digester->bytes.count - start);
        if (++run.count == RUN_LENGTH_MAX || hash % RUN_LENGTH_USUAL == 0)
            run.last = link;
    }
    run.digest = digester_end(digester);
    return run;
}

/*
 * Counting the live clauses is enough: within one set, a clause is never inserted between two others, and an
 * erased one never comes back.
 */
static bool is_untouched(const struct clause_set *set, const struct clause_run *run)
{
    size_t live = 0;
    clause_link end = link_after(&set->successors, run->last);
    for (clause_link link = run->first; link && link != end; link = link_after(&set->successors, link))
        live += !clause_is_erased(linked_clause(set, link));
    return live == run->count;
}

static bool was_only_appended_to(const struct clause_set *set, const struct clause_progress *progress)
{
    if (!clause_set_only_grew(set, progress))
        return false;
    for (size_t i = progress->members; set && i < set->members.count; i++)
        if (set->members.items[i]->order < 0)
            return false;
    return true;
}

/*
 * Brings the closed runs up to date, trusting the first `kept` without a check. Gives the digest of the open
 * one.
 */
static struct fingerprint update_runs(struct digester *digester, struct clause_digest *state,
                                      const struct clause_set *set, size_t kept)
{
    struct engine *engine = digester->engine;
    VECTOR(struct clause_run) fresh = {0};
    const struct clause_run *runs = state->runs.items;
    struct clause_run run;
    clause_link link = kept ? next_live_link(set, runs[kept - 1].last) : first_live_link(set);
    for (size_t old = kept;; link = next_live_link(set, run.last)) {
        poll_interrupt(engine);
        while (link && old < state->runs.count &&
               linked_clause(set, runs[old].first)->order < linked_clause(set, link)->order)
            old++;
        bool is_same = old < state->runs.count && runs[old].first == link && is_untouched(set, &runs[old]);
        run = is_same ? runs[old] : hash_run(digester, set, link);
        if (!run.last)
            break;
        scratch_push(engine, &fresh, run);
    }
    state->runs.count = kept;
    vector_reserve(engine, &state->runs, fresh.count);
    vector_each (closed, &fresh)
        vector_push(engine, &state->runs, *closed);
    scratch_free(engine, fresh.items);
    return run.digest;
}

void clause_digest_update(struct digester *digester, struct clause_digest *state,
                          const struct clause_set *set)
{
    struct clause_progress progress = clause_set_progress(set);
    if (state->is_known && memcmp(&progress, &state->progress, sizeof progress) == 0)
        return;
    state->is_known = false;
    if (progress.serial != state->progress.serial) {
        state->runs.count = 0;
        state->progress = (struct clause_progress){0};
    }
    size_t kept = was_only_appended_to(set, &state->progress) ? state->runs.count : 0;
    struct fingerprint open_run = update_runs(digester, state, set, kept);
    state->progress = progress;
    digester_begin(digester, "runs");
    vector_each (run, &state->runs)
        digester_add_digest(digester, &run->digest);
    digester_add_digest(digester, &open_run);
    state->digest = digester_end(digester);
    state->is_known = true;
}
