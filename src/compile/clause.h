/* A clause: its term, which can be read in place, and its code, which is compiled when first needed. */
#ifndef SLGD_COMPILE_CLAUSE_H
#define SLGD_COMPILE_CLAUSE_H

#include "compile/code.h"
#include "term/hash.h"
#include "term/heap.h"
#include "term/text.h"

#define CLAUSE_LIVE UINT64_MAX

struct clause {
    int64_t order;   /* the generation that added it; negated if it went in at the front */
    uint64_t erased; /* the generation that erased it, or CLAUSE_LIVE */
    term key;        /* the index_key of its first argument */
    struct code_block *code;
    term source;
    uint32_t sets; /* how many sets hold it */
    bool is_rule;
    bool is_flat; /* a fact whose arguments are atoms and small integers: they start at CLAUSE_ARGUMENTS */
    uint8_t uncompiled_runs;
    bool has_excerpt; /* a struct clause_excerpt follows the cells */
    uint32_t size;
    uint32_t line; /* in its source; 0 if it was not read from one */
    term cells[];  /* a block (see term/copy.h) */
};

/* The lines on which a rule was written, for a backtrace to find its goals in. */
struct clause_excerpt {
    uint32_t start, end; /* of the rule itself */
    uint32_t length;
    char bytes[];
};

/* Where a clause comes from. None of it enters a fingerprint. */
struct clause_origin {
    term source; /* for whoever unloads it: any atom, or [] */
    size_t line;
    struct text excerpt; /* may be empty */
    size_t start, end;
};

#define CLAUSE_ARGUMENTS 2

static inline const struct clause_excerpt *clause_excerpt(const struct clause *clause)
{
    return clause->has_excerpt ? (const struct clause_excerpt *)(clause->cells + clause->size) : NULL;
}

static inline size_t clause_bytes(const struct clause *clause)
{
    const struct clause_excerpt *excerpt = clause_excerpt(clause);
    return sizeof *clause + clause->size * sizeof(term) + (excerpt ? sizeof *excerpt + excerpt->length : 0);
}

static inline bool clause_is_erased(const struct clause *clause)
{
    return clause->erased != CLAUSE_LIVE;
}

static inline bool clause_is_visible(const struct clause *clause, uint64_t generation)
{
    return (uint64_t)(clause->order < 0 ? -clause->order : clause->order) <= generation &&
           generation < clause->erased;
}

/* The head and the body lie in the clause itself, so their variables must never be bound. */
static inline term clause_head(const struct clause *clause)
{
    return clause->is_rule ? argument_of(clause->cells[0], 0) : clause->cells[0];
}

static inline term clause_body(const struct clause *clause)
{
    return clause->is_rule ? argument_of(clause->cells[0], 1) : ATOM_TRUE;
}

/* A fresh copy on the heap: Head :- Body if it is a rule, and otherwise Head. */
static inline term clause_instantiate(struct engine *engine, const struct clause *clause)
{
    return block_instantiate(engine, clause->cells, clause->size, clause->cells);
}

#define KEY_ANY NO_TERM

/* Two dereferenced terms can unify only if their keys are equal, or one is KEY_ANY. */
static inline term index_key(term value)
{
    if (is_immediate(value))
        return value;
    if (is_compound(value))
        return functor_of(value);
    if (is_box(value))
        return hash_words(cells_of(value), box_size(value)) << 6 | MAKE_HEADER(HEADER_STRING, 0, 0);
    return KEY_ANY;
}

/* A clause that has been checked and copied to the top of the heap, ready for clause_create. */
struct clause_draft {
    term *block;
    size_t size;
};

struct clause_draft clause_draft(struct engine *engine, term clause);
struct clause *clause_create(struct engine *engine, struct clause_draft draft,
                             const struct clause_origin *origin);
/* Called when a clause set drops the clause. Once no set holds it, it is freed and its code is retired. */
void clause_release(struct engine *engine, struct clause *clause);

bool clauses_are_variants(struct engine *engine, const struct clause *left, const struct clause *right);

static inline bool is_control_functor(term functor)
{
    return functor == FUNCTOR(ATOM_COMMA, 2) || functor == FUNCTOR(ATOM_SEMICOLON, 2) ||
           functor == FUNCTOR(ATOM_BAR, 2) || functor == FUNCTOR(ATOM_ARROW, 2) ||
           functor == FUNCTOR(ATOM_SOFT_ARROW, 2) || functor == FUNCTOR(ATOM_NOT, 1);
}

/* Whether a goal has one of the control functors above, or is Module:Goal. */
bool is_control_construct(term goal);
/* Raises a type error if a goal in the body is a number or a string. */
void require_body(struct engine *engine, term body);

#endif
