#include "term/attribute.h"

#include "term/heap.h"

/* The cell that leads to a module's link, or ends the chain. */
static term *find_link(term attributed, term module)
{
    term *link = &cells_of(attributed)[1];
    while (*link != ATOM_NIL && arguments_of(*link)[0] != module)
        link = &arguments_of(*link)[2];
    return link;
}

/*
 * ROOT_ATTRIBUTED holds '$tuple'(Allowance, Variables). After Allowance more variables have been added, the
 * list is cleared of those that are bound.
 */
#define ALLOWANCE_MIN 32

term attributed_variables(const struct engine *engine)
{
    term registry = root_get(engine, ROOT_ATTRIBUTED);
    return registry == ATOM_NIL ? ATOM_NIL : arguments_of(registry)[1];
}

/*
 * The list without its bound variables, and with unified ones only once. An item need not be a variable at
 * all: a waiting call is saved as a copy, in which a bound variable is replaced by its value.
 */
static term without_bound(struct engine *engine, term variables, int64_t *count)
{
    size_t forwarded = engine->forwarded.count;
    term kept = ATOM_NIL;
    term *link = &kept;
    for (; variables != ATOM_NIL; variables = cells_of(variables)[1]) {
        term variable = deref(cells_of(variables)[0]);
        if (!is_attributed(variable))
            continue;
        forward_cell(engine, cells_of(variable), ATOM_NIL);
        link = append_item(engine, link, variable);
        ++*count;
    }
    forwarding_undo(engine, forwarded);
    return kept;
}

static void remember(struct engine *engine, term variable)
{
    term registry = root_get(engine, ROOT_ATTRIBUTED);
    term variables = attributed_variables(engine);
    int64_t allowance = registry == ATOM_NIL ? ALLOWANCE_MIN : small_value(arguments_of(registry)[0]) - 1;
    if (allowance == 0) {
        allowance = ALLOWANCE_MIN;
        variables = without_bound(engine, variables, &allowance);
    }
    variables = make_pair(engine, variable, variables);
    root_set(engine, ROOT_ATTRIBUTED, make_term(engine, ATOM_TUPLE, make_small(allowance), variables));
}

void attribute_put(struct engine *engine, term variable, term module, term value)
{
    if (!is_attributed(variable)) {
        term *cells = heap_allocate(engine, 2);
        cells[0] = tag_pointer(cells, TAG_ATTRIBUTED);
        cells[1] = ATOM_NIL;
        bind_plain(engine, variable, cells[0]);
        variable = cells[0];
    }
    term *link = find_link(variable, module);
    if (*link != ATOM_NIL) {
        assign(engine, &arguments_of(*link)[1], value);
        return;
    }
    assign(engine, link, make_term(engine, ATOM_ATT, module, value, ATOM_NIL));
    if (module != ATOM_CHR)
        remember(engine, variable);
}

void attribute_unlink(struct engine *engine, term attributed, term module)
{
    term *link = find_link(attributed, module);
    if (*link != ATOM_NIL)
        assign(engine, link, arguments_of(*link)[2]);
}

void attribute_remove(struct engine *engine, term variable, term module)
{
    if (!is_attributed(variable))
        return;
    attribute_unlink(engine, variable, module);
    if (attributes_of(variable) == ATOM_NIL)
        bind_plain(engine, variable, make_variable(engine));
}
