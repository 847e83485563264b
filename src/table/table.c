#include "compile/module.h"
#include "table/growth.h"
#include "table/row_index.h"
#include "term/error.h"

static size_t header_bytes(size_t arity, size_t width)
{
    return sizeof(struct table) + (arity + 1 + width) * sizeof(term);
}

struct table *table_create(struct engine *engine, struct scope *scope, const term *key, size_t width)
{
    size_t arity = scope->tabled->arity;
    struct table *table = memory_allocate(engine, header_bytes(arity, width));
    *table = (struct table){
        .scope = scope, .wide_rows = table_inline_row(table, arity), .capacity = 1, .width = (uint32_t)width};
    cells_copy(table->key, key, arity + 1);
    return table;
}

struct table *table_create_beside(struct engine *engine, const struct table *other, term constraints)
{
    struct tabled_predicate *tabled = table_owner(other);
    struct scope *scope = scope_of_call(engine, tabled, other->key);
    table_set_reserve(engine, &tabled->set);
    struct table *table = engine->tabling->unlinked = table_create(engine, scope, other->key, other->width);
    table->key[tabled->arity] = constraints;
    return table;
}

void table_free_unlinked(struct engine *engine)
{
    if (engine->tabling->unlinked)
        table_free(engine, engine->tabling->unlinked);
    engine->tabling->unlinked = NULL;
}

void table_free(struct engine *engine, struct table *table)
{
    const struct table_store *store = engine->tabling->store;
    if ((table->flags & TABLE_PARTLY_READ) && store && store->forget)
        store->forget(store->context, engine, table);
    if (table->flags & TABLE_HAS_INDEX)
        growth_free_index(engine, table);
    if (table->flags & TABLE_NARROWED)
        row_indexes_free(engine, table);
    table_free_rows(engine, table);
    memory_free(engine, table, header_bytes(table_owner(table)->arity, table->width));
}

size_t table_bytes(const struct table *table)
{
    return header_bytes(table_owner(table)->arity, table->width) + table_row_bytes(table);
}

void table_mark(struct marker *marker, const struct table *table)
{
    marker_mark_cells(marker, table->key, table_key_size(table));
    table_mark_rows(marker, table);
}

void table_note_saved(struct table *table)
{
    table_owner(table)->unsaved -= table_is_unsaved(table);
    table->flags |= TABLE_SAVED;
}

void key_instantiate(struct engine *engine, const struct tabled_predicate *tabled, const term *key,
                     term *arguments, term_vector *variables, term *constraints)
{
    variables->count = 0;
    for (size_t i = 0, arity = tabled->arity; i < arity; i++) {
        if (is_immediate(key[i]))
            arguments[i] = key[i];
        else if (key[i] == make_numbered(variables->count))
            vector_push(engine, variables, arguments[i] = make_variable(engine));
        else
            arguments[i] = pattern_instantiate(engine, key[i], variables);
    }
    for (size_t i = 0; tabled->abstracted_count > 0 && i < tabled->arity; i++)
        if (tabled->kinds[i] != ARGUMENT_INDEX)
            vector_push(engine, variables, arguments[i] = make_variable(engine));
    if (constraints)
        *constraints = pattern_instantiate(engine, key[tabled->arity], variables);
}

void table_instantiate_call(struct engine *engine, const struct table *table, term *arguments,
                            term_vector *variables, term *constraints)
{
    key_instantiate(engine, table_owner(table), table->key, arguments, variables, constraints);
}

term table_goal(struct engine *engine, const struct table *table, const term *columns)
{
    const struct predicate *predicate = table_owner(table)->predicate;
    term functor = predicate->functor;
    if (functor_arity(functor) == 0)
        return qualify_if_named(engine, predicate->module, functor_name(functor));
    term_vector *variables = &engine->tabling->variables;
    term goal = allocate_compound(engine, functor);
    table_instantiate_call(engine, table, arguments_of(goal), variables, NULL);
    for (size_t i = 0; columns && i < table->width; i++)
        *cells_of(variables->items[i]) = columns[i];
    return qualify_if_named(engine, predicate->module, goal);
}
