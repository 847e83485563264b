/*
 * How a predicate is tabled, as one ground term. Only this module knows its layout. It enters fingerprints,
 * so the layout may not change.
 *
 *   modes             for each argument: index, chr, min, max, first, last, sum, lattice(P) or po(P)
 *   encoding          suspension or goal
 *   projection        none or hook(P)
 *   canonical_form    none or hook(P)
 *   compaction        constrained, moded or ordered; for table_chr subsumption, variants or combination(P)
 *   call_abstraction  domains or depth(Depth, Name); or full, project or hook(P)
 *   properties        an ordered list, which may hold subsumptive, monotonic and the restraints of
 *                     library/tabling/restraints.pl; this part is left out if it is []
 *
 * The library reads a part with '$declared_modes'(Declaration, Modes) and its kin, and makes a declaration
 * with '$declaration'(Parts, Declaration), from a list such as [modes-[index, min], compaction-moded].
 */
#ifndef SLGD_TABLE_DECLARATION_TERM_H
#define SLGD_TABLE_DECLARATION_TERM_H

#include "compile/builtin.h"
#include "term/heap.h"

/* The parts of a declaration, each with its name and its default. */
#define DECLARATION_PARTS(PART)                         \
    PART(MODES, modes, NULL)                            \
    PART(ENCODING, encoding, "suspension")              \
    PART(PROJECTION, projection, "none")                \
    PART(CANONICAL_FORM, canonical_form, "none")        \
    PART(COMPACTION, compaction, "constrained")         \
    PART(CALL_ABSTRACTION, call_abstraction, "domains") \
    PART(PROPERTIES, properties, NULL)

enum declaration_part {
#define PART(NAME, name, fallback) DECLARED_##NAME,
    DECLARATION_PARTS(PART)
#undef PART
    DECLARATION_ARITY
};

static inline term declared(term declaration, enum declaration_part part)
{
    return part < arity_of(declaration) ? argument_of(declaration, part) : ATOM_NIL;
}

bool declared_property(const struct engine *engine, term declaration, const char *name);
/*
 * The declaration as it enters fingerprints: without `monotonic`, which does not change the answers of a
 * table's first evaluation.
 */
term declaration_for_keys(struct engine *engine, term declaration);
bool is_declaration(struct engine *engine, term candidate);
/*
 * Makes a declaration from a list of Name-Value. The first value of a name counts, and a part that is left
 * out has its default.
 */
term declaration_make(struct engine *engine, term parts);

extern const struct builtin declaration_term_builtins[];

#endif
