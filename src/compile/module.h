/*
 * Calling and naming predicates across modules. database.h says what a name means in a module.
 *
 * The machine keeps no current module. A caller puts its module on each goal that it hands to a
 * meta-predicate, in compiled code and in a meta-call alike. Calls among user and the library need none.
 */
#ifndef SLGD_COMPILE_MODULE_H
#define SLGD_COMPILE_MODULE_H

#include "compile/database.h"

/* A bit for each argument on which a caller in `module` must put its name. */
static inline unsigned arguments_to_qualify(const struct predicate *callee, term module)
{
    if (likely(callee->qualified_arguments == 0) || module == ATOM_SYSTEM)
        return 0;
    return module != ATOM_USER || is_named_module(callee->module) ? callee->qualified_arguments : 0;
}

/*
 * Whether a call from `module` must go through @/2, which runs a transparent predicate on behalf of its
 * caller.
 */
static inline bool needs_context(const struct predicate *callee, term module)
{
    return unlikely(callee->meta_uses == META_TRANSPARENT) && module != callee->module &&
           module != ATOM_SYSTEM;
}

/* Whether `first` is `last`, or imports it through a chain of imports. */
static inline bool imports_lead_to(const struct predicate *first, const struct predicate *last)
{
    while (first && first != last)
        first = first->imported;
    return first != NULL;
}

/* Module:Value, unless the value names a module already. */
term qualify(struct engine *engine, term module, term value);
/* Module:Value if the module is neither user nor the library, and otherwise just the value. */
static inline term qualify_if_named(struct engine *engine, term module, term value)
{
    return is_named_module(module) ? make_term(engine, ATOM_COLON, module, value) : value;
}

/* As strip_modules, for a head or a clause: no module stands for the library, and system is user. */
term strip_owner(const struct engine *engine, term head, term *module);
/*
 * The functor of Name/Arity or Name//Arity. *module is changed if either part names one, as by strip_owner.
 */
term require_qualified_indicator(struct engine *engine, term indicator, term *module);
term predicate_indicator(struct engine *engine, const struct predicate *predicate);
/* Whether the predicate's bare name means it in this module, so that it can be shown without a qualifier. */
bool predicate_is_reached_from(const struct engine *engine, const struct predicate *predicate, term module);

/* Where a named module looks for the names that it lacks. */
term module_base(const struct engine *engine, term module);
/* Whether a module has a property, given as one of the markers in struct database. */
bool module_has(const struct engine *engine, term module, term marker);
/* The library on demand that exports a functor, if it has not been read yet; or else NO_TERM. */
term unread_library_with(const struct engine *engine, term functor);

/* Counts, up to two, the program's named modules that define a functor, and gives the last seen. */
size_t count_definers(const struct engine *engine, term functor, struct predicate **definer);
/* As predicate_resolve, for a name that is being used: it notes a trespass. */
struct predicate *predicate_reach(struct engine *engine, term functor, term module);

typedef void predicate_visitor(void *context, struct predicate *predicate);

/*
 * Visits the predicates, defined or not, that decide what a name means in a module. While none of them
 * changes, the meaning stays.
 */
void predicate_visit_candidates(struct engine *engine, term functor, term module, predicate_visitor *visit,
                                void *context);

/* As predicate_link, but for code that depends on where its calls end up, even if they are passed on. */
struct predicate *predicate_link_through(struct engine *engine, term functor, term module);
/* For an undefined predicate: has calls go straight on to `meant`, until its name means something else. */
void predicate_forward(struct engine *engine, struct predicate *predicate, struct predicate *meant);
/* The bits of qualified_arguments that follow from meta-uses. */
uint16_t arguments_qualified_by(uint64_t meta_uses);
/*
 * Sets a predicate's meta-uses. Its callers are compiled again if they must now qualify other arguments.
 * Never raises.
 */
void predicate_set_meta_uses(struct engine *engine, struct predicate *predicate, uint64_t meta_uses);

extern const struct builtin module_builtins[];

#endif
