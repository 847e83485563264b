/* The terms and digests that records are made of. */
#include "table/stored/record.h"

#include <endian.h>

#include "table/stored/rules_digest.h"
#include "term/unify.h"

struct known_pattern {
    struct input pattern;
    struct facts_digest digest;
};

term make_item(struct engine *engine, const char *name, size_t arity, const term *arguments)
{
    return intern_compound(engine, FUNCTOR(atom_named(engine, name), arity), arguments);
}

term predicate_term(struct engine *engine, const struct predicate *predicate)
{
    term cells[] = {predicate->module, functor_name(predicate->functor),
                    make_small((int64_t)functor_arity(predicate->functor))};
    return make_item(engine, "p", count_of(cells), cells);
}

struct predicate *predicate_of_term(const struct engine *engine, term name)
{
    if (arity_of(name) != 3 || !is_atom(arguments_of(name)[1]) || !is_small(arguments_of(name)[2]) ||
        (uint64_t)small_value(arguments_of(name)[2]) > ARITY_MAX)
        return NULL;
    return predicate_find(engine, FUNCTOR(arguments_of(name)[1], small_value(arguments_of(name)[2])),
                          arguments_of(name)[0]);
}

term source_term(struct engine *engine, const struct input_source *source)
{
    term arguments[] = {predicate_term(engine, source->predicate), make_small(source->bound)};
    return make_item(engine, "facts", count_of(arguments), arguments);
}

struct input_source *source_of_term(struct engine *engine, term item)
{
    struct predicate *predicate =
        arity_of(item) == 2 ? predicate_of_term(engine, arguments_of(item)[ITEM_PREDICATE]) : NULL;
    if (!predicate || !is_small(arguments_of(item)[ITEM_BOUND]))
        return NULL;
    size_t arity = functor_arity(predicate->functor);
    uint64_t bound = (uint64_t)small_value(arguments_of(item)[ITEM_BOUND]);
    if (bound >> (arity < INDEXED_ARGUMENTS_MAX ? arity : INDEXED_ARGUMENTS_MAX) != 0)
        return NULL;
    return source_of_facts(engine, predicate, (uint32_t)bound, false);
}

static const char hexadecimal[] = "0123456789abcdef";

term digest_atom(struct engine *engine, const struct fingerprint *digest)
{
    char digits[2 * sizeof digest->bytes + 1] = "";
    for (size_t i = 0; i < sizeof digest->bytes; i++) {
        digits[2 * i] = hexadecimal[digest->bytes[i] >> 4];
        digits[2 * i + 1] = hexadecimal[digest->bytes[i] & 15];
    }
    return atom_named(engine, digits);
}

uint32_t version_number(struct stored *stored, const struct fingerprint *fingerprint)
{
    struct engine *engine = stored->engine;
    term name = digest_atom(engine, fingerprint);
    uint64_t *number = word_map_insert(engine, &stored->version_numbers, name);
    if (*number == 0) {
        vector_push(engine, &stored->versions, {name, {engine, *fingerprint}});
        *number = stored->versions.count;
    }
    return (uint32_t)*number;
}

uint32_t version_of_term(struct stored *stored, term atom)
{
    const uint64_t *number = word_map_find(&stored->version_numbers, atom);
    if (number && *number)
        return (uint32_t)*number;
    struct fingerprint fingerprint = {0};
    struct text digits = is_atom(atom) ? atom_text(stored->engine, atom) : text_of("");
    if (digits.length != 2 * sizeof fingerprint.bytes || strspn(digits.bytes, hexadecimal) != digits.length)
        return 0;
    for (size_t i = 0; i < digits.length; i++)
        fingerprint.bytes[i / 2] |=
            (uint8_t)((strchr(hexadecimal, digits.bytes[i]) - hexadecimal) << (i % 2 ? 0 : 4));
    return version_number(stored, &fingerprint);
}

static term call_of_pattern(struct engine *engine, struct input pattern)
{
    term call = make_general(engine, pattern.source->predicate->functor);
    const term *values =
        __builtin_popcount(pattern.source->bound) > 1 ? arguments_of(pattern.key) : &pattern.key;
    for (uint32_t rest = pattern.source->bound; rest != 0; rest &= rest - 1)
        arguments_of(call)[__builtin_ctz(rest)] = *values++;
    return call;
}

static bool clause_matches(struct engine *engine, const struct clause *clause, term call)
{
    term *heap_top = engine->heap_top;
    term copy = clause->is_flat ? clause_head(clause) : clause_instantiate(engine, clause);
    bool matches = can_unify(engine, call, clause->is_rule ? argument_of(copy, 0) : copy);
    engine->heap_top = heap_top;
    return matches;
}

static struct fingerprint digest_matching_clauses(struct stored *stored, struct input pattern)
{
    struct engine *engine = stored->engine;
    struct digester *digester = &stored->fingerprinter.digester;
    term *heap_top = engine->heap_top;
    term call = call_of_pattern(engine, pattern);
    struct clause_cursor cursor;
    cursor_open(engine, &cursor, pattern.source->predicate->clauses, arguments_of(call), arity_of(call));
    digester_begin(digester, "facts");
    while (cursor_has_next(&cursor)) {
        const struct clause *clause = cursor_next(&cursor);
        poll_interrupt(engine);
        if (clause_matches(engine, clause, call))
            digester_add_clause(digester, clause);
    }
    engine->heap_top = heap_top;
    return digester_end(digester);
}

struct facts_digest facts_digest_of(struct fingerprint digest)
{
    uint64_t words[2] = {0};
    for (size_t i = 0; i < sizeof words; i++)
        words[i / 8] = words[i / 8] << 8 | digest.bytes[i];
    return (struct facts_digest){
        {make_small((int64_t)(words[0] >> 4)), make_small((int64_t)(words[1] >> 4))}};
}

void digester_add_facts(struct digester *digester, struct facts_digest digest)
{
    const uint64_t words[] = {htole64((uint64_t)small_value(digest.halves[0])),
                              htole64((uint64_t)small_value(digest.halves[1]))};
    form_add(digester->engine, &digester->bytes, words, sizeof words);
}

void record_caches_clear(struct stored *stored)
{
    vector_free(stored->engine, &stored->patterns);
    word_map_free(stored->engine, &stored->pattern_places);
    word_map_free(stored->engine, &stored->comparisons);
    vector_each (state, &stored->scopes)
        (*state)->holding_member = NO_TERM;
    stored->caches_known_at = program_generation(stored->engine);
}

struct facts_digest digest_of_pattern(struct stored *stored, struct input pattern)
{
    struct engine *engine = stored->engine;
    if (stored->caches_known_at != program_generation(engine))
        record_caches_clear(stored);
    uint64_t *place = word_map_insert(engine, &stored->pattern_places,
                                      hash_mix((uintptr_t)pattern.source, pattern.key) | 1);
    if (*place == 0 || memcmp(&stored->patterns.items[*place - 1].pattern, &pattern, sizeof pattern) != 0) {
        struct fingerprint digest = pattern.source->bound
                                        ? digest_matching_clauses(stored, pattern)
                                        : digest_clauses(&stored->fingerprinter, pattern.source->predicate);
        vector_push(engine, &stored->patterns, {pattern, facts_digest_of(digest)});
        *place = stored->patterns.count;
    }
    return stored->patterns.items[*place - 1].digest;
}

static struct scope_state *state_with_rules(struct stored *stored, const struct table *table)
{
    struct scope_state *state = scope_state_of_table(stored, table);
    if (likely(state->rules_known_at == program_generation(stored->engine) + 1))
        return state;
    state->rules =
        (struct reach_digest){digest_own_rules(&stored->fingerprinter, table->scope), state->digest.parts};
    struct fingerprint fingerprint = fingerprint_of(&stored->fingerprinter, state->rules, REACH_SCOPE);
    if (memcmp(&state->records.fingerprint, &fingerprint, sizeof fingerprint) != 0) {
        state->records.fingerprint = fingerprint;
        call_index_clear(&state->records);
    }
    state->rules_known_at = program_generation(stored->engine) + 1;
    return state;
}

struct call_index *record_index(struct stored *stored, const struct table *table)
{
    return &state_with_rules(stored, table)->records;
}

term rules_term(struct stored *stored, const struct table *table, enum reach reach)
{
    const struct scope_state *state = state_with_rules(stored, table);
    struct fingerprint rules = reach == REACH_SCOPE
                                   ? state->records.fingerprint
                                   : fingerprint_of(&stored->fingerprinter, state->rules, reach);
    return digest_atom(stored->engine, &rules);
}

term use_term(struct stored *stored, struct predicate *used)
{
    struct engine *engine = stored->engine;
    struct fingerprint rules = digest_called_rules(&stored->fingerprinter, used);
    term cells[] = {predicate_term(engine, used), digest_atom(engine, &rules)};
    return intern_compound(engine, FUNCTOR(ATOM_MINUS, 2), cells);
}
