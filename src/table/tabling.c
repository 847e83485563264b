#include "table/answer_batch.h"
#include "table/forwarding.h"
#include "table/growth.h"
#include "table/known_calls.h"
#include "table/merge.h"
#include "table/searching.h"
#include "table/watch.h"

static const code *fail_back(struct engine *engine, void *data)
{
    (void)data;
    return control_fail(engine);
}

void tabling_open(struct engine *engine)
{
    static const struct builtin *const topics[] = {
        call_table_builtins,
        answer_builtins,
        subsumption_builtins,
        entailment_builtins,
        merge_builtins,
        chr_answer_builtins,
        declaration_builtins,
        declaration_term_builtins,
        table_inspection_builtins,
        moded_builtins,
        negation_builtins,
        check_builtins,
        growth_builtins,
        onlooker_builtins,
        zone_covering_builtins,
        general_call_builtins,
        watch_builtins,
        restraint_builtins,
        known_calls_builtins,
        answer_listing_builtins,
    };
    struct tabling *tabling = memory_allocate_zeroed(engine, sizeof *tabling);
    engine->tabling = tabling;
    tabling->current = NO_POSITION;
    tabling->growth.indexes.lasting = true;
    tabling->changes.flags_seen = engine->flags;
    read_log_open(engine);
    tabling->run_checks = library_predicate(engine, "$run_checks", 1);
    tabling->grow_tables = library_predicate(engine, "$grow_tables", 0);
    tabling->library_kinds.lasting = tabling->row_indexes.lasting = true;
    tabling->merges.by_hash.lasting = tabling->settled.lasting = tabling->table_doubts.lasting = true;
    tabling->post_constraints = library_predicate(engine, "$post_constraints", 2);
    tabling->constrained_call = library_predicate(engine, "$constrained_call", 4);
    tabling->constrained_answer = library_predicate(engine, "$constrained_answer", 3);
    tabling->merge_row = library_predicate(engine, "$merge_row", 4);
    tabling->encode_answer = library_predicate(engine, "$encode_answer", 3);
    tabling->compare_answer = library_predicate(engine, "$compare_answer", 2);
    tabling->call_join = library_predicate(engine, "call", 4);
    tabling->join_answers = library_predicate(engine, "$join_answers", 1);
    native_assemble(engine, tabling->schedule, schedule_component, tabling);
    native_assemble(engine, tabling->next_complete, next_complete_row, tabling);
    native_assemble(engine, tabling->next_incomplete, next_incomplete_row, tabling);
    native_assemble(engine, tabling->drain_next, drain_next_answer, tabling);
    native_assemble(engine, tabling->also_provisional, add_also_provisional, tabling);
    native_return_assemble(engine, &tabling->new_answer, ANSWER_FRAME_SIZE, add_answer, tabling);
    native_return_assemble(engine, &tabling->after_answer, ANSWER_FRAME_SIZE, fail_back, tabling);
    native_return_assemble(engine, &tabling->after_call_constraints, CALL_CONSTRAINTS_FRAME_SIZE,
                           run_after_call_constraints, tabling);
    native_return_assemble(engine, &tabling->after_checks, CHECK_FRAME_SIZE, after_checks, tabling);
    native_return_assemble(engine, &tabling->after_growth, DEFERRED_FRAME_SIZE, call_after_growth, tabling);
    native_return_assemble(engine, &tabling->after_join, JOIN_FRAME_SIZE, after_join, tabling);
    for (size_t i = 0; i < count_of(topics); i++)
        builtins_define(engine, topics[i]);
    machine_extend(engine, &tabling_extension);
    *control_hooks(engine) = (struct table_hooks){.note_facts = read_log_facts,
                                                  .note_global_read = note_global_read,
                                                  .note_global_write = note_global_write,
                                                  .watch_meta_call = watch_meta_call,
                                                  .answer_return = return_address(&tabling->new_answer),
                                                  .take_facts = forward_facts};
    engine->database->is_newer = is_newer_than_first_library;
    engine->database->change_hooks = &tabling_change_hooks;
}

void tabling_start(struct engine *engine)
{
    declarations_read_library(engine);
    logical_predicates_read(engine);
}

void tables_attach_store(struct engine *engine, const struct table_store *store)
{
    engine->tabling->store = store;
    engine->tabling->may_resume = false;
}
