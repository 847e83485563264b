/*
 * The library's files share the module system. Each starts with `:- module(Name, Exports)`: a program sees
 * the exports, and the predicates whose names start with $. The other directives are `dynamic`, `multifile`,
 * `meta_predicate`, `takes_module` and `iso` (which a program may not redefine), all with a comma list, and
 * op/3, which holds until the end of the file.
 *
 * `takes_module` is written like `meta_predicate`. Its `:` arguments carry the caller's module too, but are
 * not read as goals, and it is no part of any fingerprint.
 *
 * The files under on_demand/ are different. They are ordinary sources, which the loader reads when a program
 * imports one or calls one of its exports. Only their first term is read here. One whose names are
 * too common to be claimed says `:- module(Name, Exports, [needs_import])`.
 */
#include "library/startup.h"

#include <stdio.h>

#include "builtin/builtins.h"
#include "chr/chr.h"
#include "compile/module.h"
#include "debug/debug.h"
#include "domain/domains.h"
#include "explain/explain.h"
#include "load/load.h"
#include "load/reflection.h"
#include "load/transactions.h"
#include "syntax/operator.h"
#include "syntax/reader.h"
#include "syntax/writer.h"
#include "table/tabling.h"
#include "term/require.h"
#include "vm/machine.h"

struct library_clause {
    term clause, file;
};

struct shadowed_operator {
    term name;
    struct operator_definition definition;
};

struct startup {
    struct engine *engine;
    VECTOR(struct library_clause) clauses;
    VECTOR(struct shadowed_operator) shadowed;
};

static void declare(struct engine *engine, term kind, term item)
{
    bool is_meta = is_atom_named(engine, kind, "meta_predicate");
    bool takes_module = is_atom_named(engine, kind, "takes_module");
    struct predicate *predicate = predicate_ensure(
        engine, is_meta || takes_module ? functor_of(item) : require_indicator(engine, item), ATOM_SYSTEM);
    if (is_meta)
        predicate_set_meta_uses(engine, predicate, meta_uses_declared(engine, item));
    else if (takes_module)
        predicate->qualified_arguments = arguments_qualified_by(meta_uses_declared(engine, item));
    else if (is_atom_named(engine, kind, "dynamic"))
        predicate->flags |= PREDICATE_DEFINED | PREDICATE_DYNAMIC | PREDICATE_MULTIFILE;
    else if (is_atom_named(engine, kind, "multifile"))
        predicate->flags |= PREDICATE_DEFINED | PREDICATE_MULTIFILE;
    else if (is_atom_named(engine, kind, "iso"))
        predicate->flags |= PREDICATE_PROTECTED;
    else
        raise_domain(engine, "library_directive", kind);
}

static void declare_operator(struct startup *startup, term directive)
{
    struct engine *engine = startup->engine;
    struct operator_definition definition = {(int)require_small(engine, argument_of(directive, 0))};
    while (!is_atom_named(engine, argument_of(directive, 1), operator_type_name(definition.type)))
        definition.type++;
    term name = require_atom(engine, argument_of(directive, 2));
    struct operator_definition old = operator_find(engine, name, operator_fixity(definition.type));
    if (old.priority == 0)
        old.type = definition.type;
    scratch_push(engine, &startup->shadowed, {name, old});
    operator_define(engine, ATOM_USER, name, definition);
}

static void note_exports(struct engine *engine, struct word_map *exporters, term declaration)
{
    term_vector exports = require_items(engine, argument_of(declaration, 1));
    vector_each (export, &exports)
        if (arity_of(*export) == 2) /* and not an operator */
            *word_map_insert(engine, exporters, require_indicator(engine, *export)) =
                argument_of(declaration, 0);
}

static void run_directive(struct startup *startup, term directive)
{
    struct engine *engine = startup->engine;
    term kind = name_of(require_compound(engine, directive));
    term items = argument_of(directive, 0);
    if (is_atom_named(engine, kind, "module")) {
        *word_map_insert(engine, &engine->database->library_modules, items) = true;
        note_exports(engine, &engine->database->library_exports, directive);
    } else if (is_atom_named(engine, kind, "op")) {
        declare_operator(startup, directive);
    } else {
        for (; has_functor(items, FUNCTOR(ATOM_COMMA, 2)); items = argument_of(items, 1))
            declare(engine, kind, argument_of(items, 0));
        declare(engine, kind, items);
    }
}

static void require_no_syntax_error(struct engine *engine, const struct library_file *file,
                                    struct syntax_error error)
{
    if (!error.name)
        return;
    term line = make_small((int64_t)text_locate(file->text, TEXT_START, error.offset).line);
    raise_ball(engine, make_named(engine, "syntax_error", atom_named(engine, file->name), line,
                                  atom_named(engine, error.message)));
}

static bool is_on_demand(const struct library_file *file)
{
    const char folder[] = "on_demand/";
    return strncmp(file->name, folder, strlen(folder)) == 0;
}

static void offer_file(struct engine *engine, const struct library_file *file)
{
    struct reading reading = read_term(engine, file->text, 0, 0);
    require_no_syntax_error(engine, file, reading.error);
    term declaration = argument_of(reading.value, 0);
    if (arity_of(declaration) == 2)
        note_exports(engine, &engine->database->on_demand_exports, declaration);
    loader_offer_library(engine, argument_of(declaration, 0), file->text);
}

static void read_file(struct startup *startup, const struct library_file *file)
{
    struct engine *engine = startup->engine;
    term name = atom_named(engine, file->name);
    struct reading reading = {.end = 0};
    while ((reading = read_term(engine, file->text, reading.end, 0)).value != NO_TERM) {
        if (has_functor(reading.value, FUNCTOR(ATOM_NECK, 1)))
            run_directive(startup, argument_of(reading.value, 0));
        else
            scratch_push(engine, &startup->clauses, {reading.value, name});
    }
    require_no_syntax_error(engine, file, reading.error);
    while (startup->shadowed.count > 0) {
        struct shadowed_operator shadowed = vector_pop(&startup->shadowed);
        operator_define(engine, ATOM_USER, shadowed.name, shadowed.definition);
    }
}

/*
 * A meta-call looks in the program first, so each goal that the library hands to a meta-predicate is marked
 * as its own. The recursion goes as deep as the library's text.
 */
static void qualify_goals(struct engine *engine, term *cell, size_t extra, bool is_handed_on)
{
    term goal = deref(*cell);
    if (!is_callable(goal) || goal == ATOM_CUT || has_functor(goal, FUNCTOR(ATOM_COLON, 2)))
        return;
    bool is_control = extra == 0 && is_control_construct(goal);
    const struct predicate *callee =
        predicate_find(engine, FUNCTOR(name_of(goal), arity_of(goal) + extra), ATOM_SYSTEM);
    for (size_t i = 0; i < arity_of(goal); i++) {
        enum meta_use use = callee ? meta_use_of(callee, i) : META_DATA;
        if (is_control)
            qualify_goals(engine, &arguments_of(goal)[i], 0, is_handed_on);
        else if (use >= META_CALLED && use < META_QUANTIFIED)
            qualify_goals(engine, &arguments_of(goal)[i], use - META_CALLED, true);
    }
    if (is_handed_on && !is_control)
        *cell = in_library(engine, goal);
}

static void add_clause(struct startup *startup, struct library_clause item)
{
    struct engine *engine = startup->engine;
    bool is_rule = has_functor(item.clause, FUNCTOR(ATOM_NECK, 2));
    term functor = functor_of(require_callable(engine, is_rule ? argument_of(item.clause, 0) : item.clause));
    struct predicate *predicate = predicate_ensure(engine, functor, ATOM_SYSTEM);
    bool is_elsewhere = predicate->clauses && predicate->clauses->members.items[0]->source != item.file;
    if (predicate->builtin || (is_elsewhere && !(predicate->flags & PREDICATE_MULTIFILE)))
        raise_ball(engine, make_named(engine, "defined_twice", item.file, make_indicator(engine, functor)));
    if (is_rule)
        qualify_goals(engine, &arguments_of(item.clause)[1], 0, false);
    if (atom_text(engine, functor_name(functor)).bytes[0] != '$' &&
        !word_map_find(&engine->database->library_exports, functor))
        predicate->flags |= PREDICATE_PRIVATE;
    predicate_add_clause(engine, predicate, item.clause, true, item.file);
}

static enum status populate(struct engine *engine, void *unused)
{
    (void)unused;
    builtins_open(engine);
    loader_open(engine);
    chr_open(engine);
    domains_open(engine);
    tabling_open(engine);
    debug_open(engine);
    transactions_open(engine);
    explain_open(engine);

    uint64_t serial = engine->memory.next_serial;
    term *heap_top = engine->heap_top;
    struct startup startup = {engine};
    for (const struct library_file *file = library_files; file->name; file++)
        if (is_on_demand(file))
            offer_file(engine, file);
        else
            read_file(&startup, file);
    vector_each (clause, &startup.clauses)
        add_clause(&startup, *clause);
    scratch_release(engine, serial);
    engine->heap_top = heap_top;
    heap_trim(engine);
    tabling_start(engine);
    atoms_pin(engine);
    engine->reclaimable = 0;
    memory_start_small(engine);
    return STATUS_SUCCESS;
}

/* A fault in the library is the build's, so it is reported to whoever is building. */
static enum status report_fault(struct engine *engine, void *unused)
{
    (void)unused;
    struct buffer text = {0};
    write_term(engine, &text, engine->ball, (struct write_options){.quoted = true});
    fprintf(stderr, "the library does not load: %.*s\n", (int)text.count, text.items);
    return STATUS_SUCCESS;
}

struct engine *engine_create(size_t memory_limit)
{
    struct engine *engine = machine_create(memory_limit);
    if (!engine || engine_protect(engine, populate, NULL) == STATUS_SUCCESS)
        return engine;
    if (engine->ball != NO_TERM)
        engine_protect(engine, report_fault, NULL);
    machine_destroy(engine);
    return NULL;
}

static enum status precompile(struct engine *engine, void *unused)
{
    (void)unused;
    for (size_t i = 0; i < engine->database->predicates.count; i++)
        predicate_prepare(engine, engine->database->predicates.items[i]);
    memory_start_small(engine);
    return STATUS_SUCCESS;
}

bool engine_precompile(struct engine *engine)
{
    return engine_protect(engine, precompile, NULL) == STATUS_SUCCESS;
}
