/* Attributed variables. A variable's attributes are a chain att(Module, Value, Rest) that ends in []. */
#ifndef SLGD_TERM_ATTRIBUTE_H
#define SLGD_TERM_ATTRIBUTE_H

#include "term/term.h"

static inline term attributes_of(term attributed)
{
    return cells_of(attributed)[1];
}

/* Takes any dereferenced term. A variable whose chain is empty counts as plain. */
static inline bool has_attributes(term value)
{
    return is_attributed(value) && attributes_of(value) != ATOM_NIL;
}

/* The cell that holds a module's value in a chain, or NULL. */
static inline term *attribute_cell(term chain, term module)
{
    for (; chain != ATOM_NIL; chain = arguments_of(chain)[2])
        if (arguments_of(chain)[0] == module)
            return &arguments_of(chain)[1];
    return NULL;
}

/* The dereferenced value on any dereferenced term, or NO_TERM. */
static inline term attribute_get(term value, term module)
{
    const term *cell = is_attributed(value) ? attribute_cell(attributes_of(value), module) : NULL;
    return cell ? deref(*cell) : NO_TERM;
}

/* Both take a dereferenced variable, which may need dereferencing again afterwards. */
void attribute_put(struct engine *engine, term variable, term module, term value);
void attribute_remove(struct engine *engine, term variable, term module);
/*
 * Removes an attribute, but keeps the variable an attributed one even if its chain is now empty. Use it when
 * the attribute may soon come back: each change between plain and attributed adds a reference to follow.
 */
void attribute_unlink(struct engine *engine, term attributed, term module);

/*
 * A list, newest first, of the variables that this computation has given an attribute other than CHR's,
 * whether or not anything else reaches them. Some may be bound by now, or be there twice.
 */
term attributed_variables(const struct engine *engine);

#endif
