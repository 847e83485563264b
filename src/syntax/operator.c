#include "syntax/operator.h"

#include "term/engine.h"

/* An atom's three definitions share one word: | implicit: 1 | type: 3 | priority: 12 | for each fixity. */
#define DEFINITION_BITS 16
#define TYPE_SHIFT 12
#define IMPLICIT_SHIFT 15

static const struct {
    struct operator_definition definition;
    const char *names;
} standard_operators[] = {
    {{1200, OPERATOR_XFX, false}, ":- --> =>"},
    {{1200, OPERATOR_FX, false}, ":- ?-"},
    {{1150, OPERATOR_FX, false},
     "dynamic discontiguous initialization meta_predicate module_transparent multifile public table "
     "thread_initialization thread_local volatile"},
    {{1105, OPERATOR_XFY, false}, "|"},
    {{1100, OPERATOR_XFY, false}, ";"},
    {{1050, OPERATOR_XFY, false}, "-> *->"},
    {{1000, OPERATOR_XFY, false}, ","},
    {{900, OPERATOR_FY, false}, "\\+"},
    {{800, OPERATOR_XFX, false}, ":="},
    {{700, OPERATOR_XFX, false}, "< = =.. =@= \\=@= =:= =< == =\\= > >= @< @=< @> @>= \\= \\== as is >:< :<"},
    {{600, OPERATOR_XFY, false}, ":"},
    {{500, OPERATOR_YFX, false}, "+ - /\\ \\/"},
    {{400, OPERATOR_YFX, false}, "* / // mod rdiv << >> rem div xor"},
    {{200, OPERATOR_XFX, false}, "**"},
    {{200, OPERATOR_XFY, false}, "^"},
    {{200, OPERATOR_FY, false}, "- + \\"},
    {{1, OPERATOR_FX, false}, "$"},

    {{1200, OPERATOR_XFX, true}, "@"},
    {{1190, OPERATOR_XFX, true}, "pragma"},
    {{1180, OPERATOR_XFX, true}, "==> <=>"},
    {{1150, OPERATOR_FX, true},
     "chr_constraint constraints constraint chr_type handler rules table_chr chr_table import export index"},
    {{1150, OPERATOR_FX, true},
     "edb use_variant_tabling use_subsumptive_tabling use_incremental_tabling use_opaque_tabling "
     "use_incremental_dynamic"},
    {{1130, OPERATOR_XFX, true}, "--->"},
    {{1100, OPERATOR_XFX, true}, "\\ with from"},
    {{900, OPERATOR_FY, true}, "tnot"},
    {{500, OPERATOR_YFX, true}, "#"},
    {{200, OPERATOR_FY, true}, "?"},
};

const char *operator_type_name(enum operator_type type)
{
    static const char *const names[OPERATOR_TYPE_COUNT] = {"fx", "fy", "xfx", "xfy", "yfx", "xf", "yf"};
    return names[type];
}

enum fixity operator_fixity(enum operator_type type)
{
    return type <= OPERATOR_FY ? FIXITY_PREFIX : type <= OPERATOR_YFX ? FIXITY_INFIX : FIXITY_POSTFIX;
}

static uint64_t key_of(term module, term name)
{
    return module == ATOM_USER ? name : FUNCTOR(name, atom_index(module));
}

struct operator_key operator_key_read(uint64_t key)
{
    return is_atom(key) ? (struct operator_key){key, ATOM_USER}
                        : (struct operator_key){functor_name(key), MAKE_ATOM(functor_arity(key))};
}

static unsigned bits_of(const struct engine *engine, term module, term name, enum fixity fixity)
{
    const uint64_t *packed = word_map_find(&engine->operators->definitions, key_of(module, name));
    return packed ? (uint16_t)(*packed >> (fixity * DEFINITION_BITS)) : 0;
}

struct operator_definition operator_find_in(const struct engine *engine, term module, term name,
                                            enum fixity fixity)
{
    unsigned bits = bits_of(engine, module, name, fixity);
    if (unlikely(module != ATOM_USER) && bits == 0)
        bits = bits_of(engine, ATOM_USER, name, fixity);
    return (struct operator_definition){(int)(bits % (1 << TYPE_SHIFT)), (bits >> TYPE_SHIFT) & 7,
                                        bits >> IMPLICIT_SHIFT};
}

struct operator_definition operator_find(const struct engine *engine, term name, enum fixity fixity)
{
    return operator_find_in(engine, engine->operators->module, name, fixity);
}

struct operator_definition operator_find_any(const struct engine *engine, term name, enum fixity fixity)
{
    struct operator_definition definition = operator_find(engine, name, fixity);
    bool is_declared = definition.priority > 0 && !definition.implicit;
    return is_declared ? definition : operator_find_in(engine, ATOM_NIL, name, fixity);
}

struct operator_definition operator_find_declared(const struct engine *engine, term module, term name,
                                                  enum fixity fixity)
{
    struct operator_definition definition = operator_find_in(engine, module, name, fixity);
    return definition.implicit ? (struct operator_definition){0} : definition;
}

static void enter(struct engine *engine, term module, term name, struct operator_definition definition)
{
    uint64_t *packed = word_map_insert(engine, &engine->operators->definitions, key_of(module, name));
    uint64_t bits = (uint64_t)definition.priority | (uint64_t)definition.type << TYPE_SHIFT |
                    (uint64_t)definition.implicit << IMPLICIT_SHIFT;
    unsigned shift = operator_fixity(definition.type) * DEFINITION_BITS;
    *packed = (*packed & ~((uint64_t)UINT16_MAX << shift)) | bits << shift;
}

void operator_define(struct engine *engine, term module, term name, struct operator_definition definition)
{
    if (module != ATOM_USER && definition.priority > 0)
        enter(engine, ATOM_NIL, name, definition);
    /* When a module removes an operator, its entry must not be all zeros, or user's would show through. */
    definition.implicit |= module != ATOM_USER && definition.priority == 0;
    enter(engine, module, name, definition);
}

void operators_open(struct engine *engine)
{
    engine->operators = memory_allocate_zeroed(engine, sizeof *engine->operators);
    engine->operators->definitions.lasting = true;
    engine->operators->module = ATOM_USER;
    for (size_t i = 0; i < count_of(standard_operators); i++) {
        for (const char *name = standard_operators[i].names; *name; name += *name == ' ') {
            struct text text = {name, strcspn(name, " ")};
            operator_define(engine, ATOM_USER, atom_intern(engine, text), standard_operators[i].definition);
            name += text.length;
        }
    }
}

void operators_mark(struct marker *marker)
{
    const struct word_map *definitions = &marker->engine->operators->definitions;
    for (size_t i = 0; i < definitions->capacity; i++) {
        if (!definitions->entries[i].key)
            continue;
        struct operator_key key = operator_key_read(definitions->entries[i].key);
        marker_mark(marker, key.name);
        marker_mark(marker, key.module);
    }
}
