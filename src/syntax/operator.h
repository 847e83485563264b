/*
 * The operator table. A module has its own definitions, which hide user's. Reading and writing follow the
 * module of the source being loaded, and otherwise user.
 */
#ifndef SLGD_SYNTAX_OPERATOR_H
#define SLGD_SYNTAX_OPERATOR_H

#include "term/marker.h"
#include "term/word_map.h"

#define PRIORITY_MAX 1200
#define PRIORITY_ARGUMENT 999

enum fixity {
    FIXITY_PREFIX,
    FIXITY_INFIX,
    FIXITY_POSTFIX,
    FIXITY_COUNT,
};

enum operator_type {
    OPERATOR_FX,
    OPERATOR_FY,
    OPERATOR_XFX,
    OPERATOR_XFY,
    OPERATOR_YFX,
    OPERATOR_XF,
    OPERATOR_YF,
    OPERATOR_TYPE_COUNT,
};

struct operator_definition {
    int priority; /* 0 if there is no such operator */
    enum operator_type type;
    /*
     * Read, but neither written nor listed: CHR's and XSB's operators, for programs that never import them.
     */
    bool implicit;
};

struct operators {
    struct word_map definitions; /* see operator_key_read */
    term module;                 /* the one in force */
};

struct operator_key {
    term name, module; /* under module [] is the latest definition from any module but user */
};

struct operator_key operator_key_read(uint64_t key);

void operators_open(struct engine *engine);
void operators_mark(struct marker *marker);

struct operator_definition operator_find(const struct engine *engine, term name, enum fixity fixity);
struct operator_definition operator_find_in(const struct engine *engine, term module, term name,
                                            enum fixity fixity);
/* As operator_find, but a name without a declared definition takes the last that any module gave it. */
struct operator_definition operator_find_any(const struct engine *engine, term name, enum fixity fixity);
/* As operator_find_in, without the implicit ones. */
struct operator_definition operator_find_declared(const struct engine *engine, term module, term name,
                                                  enum fixity fixity);
/* Priority 0 removes it. */
void operator_define(struct engine *engine, term module, term name, struct operator_definition definition);

const char *operator_type_name(enum operator_type type);
enum fixity operator_fixity(enum operator_type type);

static inline int operator_left_priority(struct operator_definition definition)
{
    return definition.priority - (definition.type != OPERATOR_YFX && definition.type != OPERATOR_YF);
}

static inline int operator_right_priority(struct operator_definition definition)
{
    return definition.priority - (definition.type != OPERATOR_XFY && definition.type != OPERATOR_FY);
}

#endif
