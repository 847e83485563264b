#include "compile/clause.h"

#include "compile/database.h"
#include "term/error.h"
#include "term/order.h"
#include "term/walk.h"

bool is_control_construct(term goal)
{
    if (has_functor(goal, FUNCTOR(ATOM_COLON, 2)))
        return is_atom(argument_of(goal, 0));
    return is_structure(goal) && is_control_functor(functor_of(goal));
}

void require_body(struct engine *engine, term body)
{
    size_t base = engine->work.count;
    vector_push(engine, &engine->work, body);
    while (engine->work.count > base) {
        term goal = deref(vector_pop(&engine->work));
        poll_interrupt(engine);
        if (is_control_construct(goal))
            work_push_cells(engine, arguments_of(goal), arity_of(goal));
        else if (!is_variable(goal) && !is_callable(goal))
            raise_type(engine, "callable", body);
    }
}

static bool is_rule(term clause)
{
    return has_functor(clause, FUNCTOR(ATOM_NECK, 2));
}

struct clause_draft clause_draft(struct engine *engine, term clause)
{
    clause = deref(clause);
    if (is_rule(clause) && argument_of(clause, 1) == ATOM_TRUE)
        clause = argument_of(clause, 0);
    /* A flat fact is read at a fixed place in the block, so the outermost term is never left interned. */
    if (is_compound(clause) && is_interned(&engine->ground, clause))
        clause = make_compound(engine, name_of(clause), arity_of(clause), arguments_of(clause));
    bool shared;
    struct clause_draft draft = {copy_to_block(engine, clause, COPY_PLAIN, &shared), 0};
    draft.size = (size_t)(engine->heap_top - draft.block);
    if (draft.size > UINT32_MAX)
        raise_out_of_memory(engine);
    if (shared && !term_is_acyclic(engine, clause))
        raise_type(engine, "acyclic_term", clause);
    if (is_rule(clause))
        require_body(engine, argument_of(clause, 1));
    return draft;
}

static bool is_flat(term clause)
{
    if (is_pair(clause) || is_rule(clause))
        return false;
    for (size_t i = 0; i < arity_of(clause); i++)
        if (!is_immediate(arguments_of(clause)[i]))
            return false;
    return true;
}

/* One large term may be expanded into many small clauses, which must not each copy all of its text. */
static bool is_worth_keeping(struct text excerpt, struct clause_draft draft)
{
    return excerpt.length > 0 && excerpt.length <= UINT32_MAX && excerpt.length <= 1024 + 64 * draft.size;
}

static void keep_excerpt(struct clause *clause, const struct clause_origin *origin)
{
    struct clause_excerpt *excerpt = (struct clause_excerpt *)(clause->cells + clause->size);
    *excerpt = (struct clause_excerpt){(uint32_t)origin->start, (uint32_t)origin->end,
                                       (uint32_t)origin->excerpt.length};
    memcpy(excerpt->bytes, origin->excerpt.bytes, origin->excerpt.length);
}

struct clause *clause_create(struct engine *engine, struct clause_draft draft,
                             const struct clause_origin *origin)
{
    bool has_excerpt = is_worth_keeping(origin->excerpt, draft);
    size_t excerpt_bytes = has_excerpt ? sizeof(struct clause_excerpt) + origin->excerpt.length : 0;
    struct clause *clause =
        memory_allocate(engine, sizeof *clause + draft.size * sizeof(term) + excerpt_bytes);
    *clause = (struct clause){.erased = CLAUSE_LIVE,
                              .source = origin->source,
                              .is_rule = is_rule(*draft.block),
                              .is_flat = is_flat(*draft.block),
                              .has_excerpt = has_excerpt,
                              .size = (uint32_t)draft.size,
                              .line = origin->line <= UINT32_MAX ? (uint32_t)origin->line : 0};
    if (has_excerpt)
        keep_excerpt(clause, origin);
    block_relocate(clause->cells, draft.block, draft.size, draft.block);
    term head = clause_head(clause);
    clause->key = arity_of(head) > 0 ? index_key(argument_of(head, 0)) : KEY_ANY;
    if (engine->heap_top == draft.block + draft.size)
        engine->heap_top = draft.block;
    return clause;
}

void clause_release(struct engine *engine, struct clause *clause)
{
    if (--clause->sets > 0)
        return;
    code_retire(engine, clause->code);
    memory_free(engine, clause, clause_bytes(clause));
}

bool clauses_are_variants(struct engine *engine, const struct clause *left, const struct clause *right)
{
    if (left->is_flat && right->is_flat)
        return left->size == right->size && cells_equal(left->cells + 1, right->cells + 1, left->size - 1);
    term *heap_top = engine->heap_top;
    bool are_variants =
        terms_are_variants(engine, clause_instantiate(engine, left), clause_instantiate(engine, right));
    engine->heap_top = heap_top;
    return are_variants;
}
