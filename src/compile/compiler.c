#include "compile/steps.h"

void term_visit_variables(term value, variable_visitor *visit, void *context)
{
    if (value == NO_TERM)
        return;
    value = deref(value);
    if (is_numbered(value))
        visit(context, variable_number(value));
    for (size_t i = 0; i < arity_of(value); i++)
        term_visit_variables(arguments_of(value)[i], visit, context);
}

void step_visit_variables(const struct step *step, variable_visitor *visit, void *context)
{
    term_visit_variables(step->left, visit, context);
    term_visit_variables(step->right, visit, context);
    for (size_t i = 0; step->kind == STEP_RECORD && i < step->number; i++) {
        if (is_numbered(step->block[i]))
            visit(context, variable_number(step->block[i]));
        else if (is_box_header(step->block[i]))
            i += header_size(step->block[i]);
    }
}

struct code_block *compile_body(struct engine *engine, const term *arguments, size_t arity, term body,
                                term module, struct predicate *owner)
{
    uint64_t serial = engine->memory.next_serial;
    struct clause_steps steps = {.engine = engine};
    flatten(&steps, arguments, arity, body, module);
    analyse_liveness(&steps);
    struct code_block *block = generate(&steps, owner);
    scratch_release(engine, serial);
    return block;
}

term body_to_compile(struct engine *engine, term body, term module)
{
    body_rewriter *rewrite = engine->database->rewrite_body;
    return rewrite && module != ATOM_SYSTEM ? rewrite(engine, body, module) : body;
}

void compile_clause(struct engine *engine, struct predicate *predicate, struct clause *clause)
{
    term *heap_top = engine->heap_top;
    term copy = clause_instantiate(engine, clause);
    term head = clause->is_rule ? argument_of(copy, 0) : copy;
    term body = clause->is_rule ? body_to_compile(engine, argument_of(copy, 1), module_of_clauses(predicate))
                                : ATOM_TRUE;
    clause->code = compile_body(engine, arguments_of(head), arity_of(head), body,
                                module_of_clauses(predicate), predicate);
    clause->code->clause_order = clause->order;
    engine->heap_top = heap_top;
}
