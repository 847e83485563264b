#include "table/stored/rules_digest.h"

#include "table/evaluation.h"

struct search {
    struct fingerprinter *fingerprinter;
    predicate_vector found;
    struct word_map seen;
    digest_vector digests;
};

static void add(struct search *search, struct predicate *predicate)
{
    struct engine *engine = search->fingerprinter->digester.engine;
    if ((*word_map_insert(engine, &search->seen, (uintptr_t)predicate))++ == 0)
        scratch_push(engine, &search->found, predicate);
}

/* Which of the tabled predicates that a search finds have their rules digested. */
enum tabled_rules {
    OF_NONE,
    OF_FIRST,
    OF_ALL,
};

/* Leaves the digester open, with the digests of all that was found in it. */
static void search_from(struct search *search, enum tabled_rules taken)
{
    struct digester *digester = &search->fingerprinter->digester;
    struct engine *engine = digester->engine;
    for (size_t i = 0; i < search->found.count; i++) {
        struct predicate *predicate = search->found.items[i];
        const struct dependency_node *node = dependency_trace(engine, predicate);
        bool is_run = taken == OF_ALL || (taken == OF_FIRST && i == 0) || !tabled_of(predicate);
        bool has_rules = is_run && (node->has_rules || (predicate->flags & PREDICATE_LIBRARY));
        scratch_push(engine, &search->digests, digest_predicate(search->fingerprinter, predicate, has_rules));
        for (size_t callee = 0; is_run && callee < node->callees.count; callee++)
            add(search, node->callees.items[callee]);
    }
    digester_begin(digester, "own rules");
    digester_add_digest_set(digester, &search->digests);
    scratch_free(engine, search->digests.items);
    scratch_free(engine, search->found.items);
    word_map_free(engine, &search->seen);
}

static struct fingerprint digest_rules(struct fingerprinter *fingerprinter, const struct scope *scope,
                                       enum tabled_rules taken)
{
    struct search search = {fingerprinter};
    add(&search, scope->tabled->predicate);
    for (size_t i = 0; i < scope->closure_count; i++)
        add(&search, scope->closures[i]);
    search_from(&search, taken);
    digester_add_call_context(&fingerprinter->digester, scope->tabled->predicate);
    return digester_end(&fingerprinter->digester);
}

struct fingerprint digest_own_rules(struct fingerprinter *fingerprinter, const struct scope *scope)
{
    return digest_rules(fingerprinter, scope, OF_FIRST);
}

struct fingerprint digest_all_rules(struct fingerprinter *fingerprinter, const struct scope *scope)
{
    return digest_rules(fingerprinter, scope, OF_ALL);
}

struct fingerprint digest_called_rules(struct fingerprinter *fingerprinter, struct predicate *predicate)
{
    struct search search = {fingerprinter};
    add(&search, predicate);
    search_from(&search, OF_NONE);
    return digester_end(&fingerprinter->digester);
}
