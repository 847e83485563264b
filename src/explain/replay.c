#include "arithmetic/evaluate.h"
#include "builtin/builtins.h"
#include "builtin/settings.h"
#include "explain/explainer.h"
#include "term/copy.h"
#include "term/error.h"
#include "term/walk.h"

_Static_assert(sizeof((struct arithmetic){0}.random_state) == sizeof(uint64_t[RANDOM_STATE_WORDS]),
               "a replay saves all of the generator");

void explain_open(struct engine *engine)
{
    struct explainer *explainer = memory_allocate_zeroed(engine, sizeof *explainer);
    engine->tabling->explainer = explainer;
    explainer->diverted_call = atom_named(engine, "$diverted_call");
    explainer->firing_log = atom_named(engine, "$firing_log");
    explainer->traits.lasting = explainer->searched.lasting = true;
    native_assemble(engine, explainer->next_clause, try_aimed_clause, NULL);
    native_assemble(engine, explainer->next_row, try_aimed_row, NULL);
    builtins_define(engine, explained_clause_builtins);
    builtins_define(engine, explained_row_builtins);
    builtins_define(engine, firing_builtins);
    builtins_define(engine, replay_builtins);
}

void replay_begin(struct engine *engine)
{
    const struct stream *output = &engine->builtins->streams.pending;
    struct before_replay *before = &explainer_of(engine)->before;
    *before = (struct before_replay){output->bytes.count,
                                     output->column,
                                     output->counted,
                                     engine->tabling->warnings.count,
                                     engine->settings_generation,
                                     engine->tabling->counts.computed,
                                     program_generation(engine)};
    memcpy(before->random_state, engine->arithmetic->random_state, sizeof before->random_state);
    settings_save(engine);
    database_begin(engine);
    engine->effects = 0;
    engine->tabling->is_replaying = true;
}

static bool rests_on_undone_effects(const struct table *table, const void *context)
{
    (void)context;
    return (table->flags & TABLE_OF_REPLAY) && (table->effects & EFFECT_IMPURE);
}

static enum status drop_tainted_tables(struct engine *engine, void *unused)
{
    (void)unused;
    vector_each (tabled, &engine->tabling->predicates)
        if ((*tabled)->effects & EFFECT_IMPURE)
            tables_drop(engine, *tabled, rests_on_undone_effects, NULL);
    return STATUS_SUCCESS;
}

void replay_end(struct engine *engine)
{
    if (!engine->tabling->is_replaying)
        return;
    struct stream *output = &engine->builtins->streams.pending;
    const struct before_replay *before = &explainer_of(engine)->before;
    database_rollback(engine);
    if (engine->tabling->counts.computed != before->tables_computed)
        engine_protect(engine, drop_tainted_tables, NULL);
    /* Restore only if something changed, since restoring replaces global variables' values with copies. */
    if ((engine->effects & (EFFECT_IMPURE | EFFECT_ASSIGNS)) ||
        engine->settings_generation != before->settings_generation)
        settings_restore(engine);
    else
        settings_discard(engine);
    memcpy(engine->arithmetic->random_state, before->random_state, sizeof before->random_state);
    output->bytes.count = before->output_length;
    output->column = before->output_column;
    output->counted = before->output_place;
    engine->tabling->warnings.count = before->warning_count;
    word_map_free(engine, &explainer_of(engine)->searched);
    explainer_of(engine)->undone_generations += program_generation(engine) - before->program_generation;
    engine->tabling->is_replaying = false;
}

/* '$variant_key'(+Term, -Number, -Holder): variants get the same number, for as long as Holder is kept. */
static enum status variant_key(struct engine *engine, term *arguments)
{
    term value = arguments[0];
    if (!term_is_ground(engine, value)) {
        term_vector variables = {0};
        value = term_copy(engine, value, COPY_PLAIN);
        term_variables(engine, value, &variables);
        for (size_t i = 0; i < variables.count; i++)
            bind_plain(engine, variables.items[i], make_named(engine, "$variable", make_small((int64_t)i)));
        scratch_free(engine, variables.items);
    }
    arguments[2] = intern_alone(engine, make_term(engine, ATOM_TUPLE, value));
    arguments[1] = make_address(cells_of(arguments[2]));
    return STATUS_SUCCESS;
}

/* '$delays_so_far'(-Delays) gives the list itself, not a copy. It is a new term after each delay. */
static enum status delays_so_far(struct engine *engine, term *arguments)
{
    arguments[0] = root_get(engine, ROOT_DELAYS);
    return STATUS_SUCCESS;
}

/* '$program_generation'(-Number): it grows with every change to the program, but for those of a replay. */
static enum status generation(struct engine *engine, term *arguments)
{
    bool is_replaying = engine->tabling->is_replaying;
    uint64_t number =
        is_replaying ? explainer_of(engine)->before.program_generation : program_generation(engine);
    arguments[0] = make_small((int64_t)(number - explainer_of(engine)->undone_generations));
    return STATUS_SUCCESS;
}

/* '$has_pending': some solver may have constraints. */
static enum status has_pending(struct engine *engine, term *arguments)
{
    (void)arguments;
    return status_of(has_constraints(engine));
}

static enum status has_chr_store(struct engine *engine, term *arguments)
{
    (void)arguments;
    return status_of(root_get(engine, ROOT_CHR) != ATOM_NIL);
}

const struct builtin replay_builtins[] = {
    {"$variant_key", 3, variant_key, .results = 2},
    {"$delays_so_far", 1, delays_so_far, BUILTIN_TEST, .results = 1},
    {"$program_generation", 1, generation, BUILTIN_TEST, .results = 1},
    {"$has_chr_store", 0, has_chr_store, BUILTIN_TEST},
    {"$has_pending", 0, has_pending, BUILTIN_TEST},
    {0},
};
