/* The built-ins through which library/loader/loader.pl takes part in the load under way. */
#include "load/change.h"
#include "load/source.h"
#include "load/undefined.h"
#include "syntax/operator.h"
#include "term/require.h"
#include "vm/machine.h"

#define NESTING_MAX 200
#define SOUGHT_PATHS_MAX 10000
#define LOAD_STEP (BUILTIN_IMPURE | BUILTIN_TEST)

static struct load *require_load(struct engine *engine)
{
    if (!engine->loader->load)
        raise_existence(engine, "source", ATOM_NIL);
    return engine->loader->load;
}

static struct open_source *open_source(const struct engine *engine)
{
    return engine->loader->load ? engine->loader->load->current : NULL;
}

/* The source of a predicate's newest clause; [] if it has no clauses, or that clause has no source. */
static term newest_source(const struct predicate *predicate)
{
    if (!predicate->clauses || predicate->clauses->live == 0)
        return ATOM_NIL;
    struct clause **member = vector_top(&predicate->clauses->members);
    while (clause_is_erased(*member))
        member--;
    return (*member)->source;
}

/*
 * Whether the predicate is in a module that no source declares, such as sandbox. That is taken for another
 * system's module, to whose hooks any source may add clauses.
 */
static bool is_foreign_hook(const struct engine *engine, const struct predicate *predicate)
{
    return is_named_module(predicate->module) &&
           !module_has(engine, predicate->module, engine->database->module_marker);
}

/*
 * Handles a predicate that a second source defines too. The later definition replaces the earlier only if
 * one load reads both sources, in an order that the program itself chose. Otherwise it is an error, since
 * the result would depend on what the client happened to send, and when.
 */
static void redefine(struct engine *engine, struct load *load, struct predicate *predicate, term earlier)
{
    const struct batch_source *other = batch_source_named(load, earlier);
    term name = make_string(engine, atom_text(engine, earlier));
    if (!other || other->progress != PROGRESS_STARTED ||
        (source_find(engine, earlier)->is_main && source_find(engine, engine->loader->source)->is_main)) {
        report(engine, SEVERITY_ERROR, load->place,
               "~ is already defined in ~; rename one, or declare it multifile or dynamic",
               predicate->functor, name);
        return;
    }
    report(engine, SEVERITY_WARNING, load->place,
           "this definition of ~ replaces the one in ~; to keep both, declare it multifile",
           predicate->functor, name);
    predicate_erase_clauses(engine, predicate, NO_TERM);
}

/* Reports scattered clauses and redefinitions. Called when the previous clause was another predicate's. */
static void check_earlier_clauses(struct engine *engine, struct load *load, struct predicate *predicate)
{
    term earlier = newest_source(predicate);
    term source = engine->loader->source;
    if (earlier == ATOM_NIL && predicate->imported &&
        !(predicate->imported->flags & (PREDICATE_LIBRARY | PREDICATE_ON_DEMAND)))
        report(engine, SEVERITY_WARNING, load->place, "this definition of ~ hides the one imported from ~",
               predicate->functor, predicate->imported->module);
    if (earlier == ATOM_NIL || (predicate->flags & PREDICATE_MULTIFILE) || is_foreign_hook(engine, predicate))
        return;
    if (earlier == source) {
        if (load->current->scope.checks_contiguity && !(predicate->flags & PREDICATE_DISCONTIGUOUS) &&
            (*word_map_insert(engine, &load->scattered, (uintptr_t)predicate))++ == 0)
            report(engine, SEVERITY_WARNING, load->place,
                   "the clauses of ~ are not together; if that is meant, declare it discontiguous",
                   predicate->functor);
    } else if (!(predicate->flags & PREDICATE_DYNAMIC) &&
               source_unit(engine, earlier) != source_unit(engine, source)) {
        redefine(engine, load, predicate, earlier);
    }
}

/* '$add_clause'(+Clause, +Origin): Origin is text, or layer for what '$expand_source_term'/3 has made. */
static enum status add_clause(struct engine *engine, term *arguments)
{
    struct load *load = require_load(engine);
    struct clause_parts parts = clause_split(engine, arguments[0]);
    struct predicate *predicate = predicate_to_change(engine, functor_of(parts.head), parts.head_module);
    bool is_own = !(predicate->flags & PREDICATE_LIBRARY) && is_atom_named(engine, arguments[1], "text");
    if (is_own && load->current && predicate != load->current->last)
        check_earlier_clauses(engine, load, predicate);
    vector_reserve(engine, &load->placed, 1);
    struct clause_origin origin = {engine->loader->source};
    if (load->current)
        origin = source_origin(engine, load->current, parts.body != ATOM_TRUE || !is_own);
    parts.origin = &origin;
    const struct clause *clause = clause_add(engine, predicate, parts, true);
    if (is_own && load->current) {
        load->current->last = predicate;
        load->current->follows_last =
            !is_rule_or_directive(engine, parts.head) && parts.head_module == load->current->scope.module;
    }
    if (clause->is_rule || !is_own)
        vector_push(engine, &load->placed, {predicate, clause_number(clause), load->place});
    load->has_news = true;
    return STATUS_SUCCESS;
}

/* '$place_of_clause'(+Clause, -Place) fails unless this load has added the clause. */
static enum status place_of_clause(struct engine *engine, term *arguments)
{
    if (!is_callable(arguments[0]))
        return STATUS_FAILURE;
    struct clause_parts parts = clause_split(engine, arguments[0]);
    vector_each (placed, &require_load(engine)->placed) {
        if (placed->predicate->functor != functor_of(parts.head))
            continue;
        const struct clause *clause = clause_numbered(placed->predicate, placed->number);
        if (clause && clause_would_unify(engine, clause, parts)) {
            arguments[1] = make_small((int64_t)placed->place);
            return STATUS_SUCCESS;
        }
    }
    return STATUS_FAILURE;
}

/* '$report'(+Severity, +Place, +Message) */
static enum status report_message(struct engine *engine, term *arguments)
{
    require_load(engine);
    report(engine, arguments[0] == ATOM_ERROR ? SEVERITY_ERROR : SEVERITY_WARNING,
           require_size(engine, arguments[1]), "~", arguments[2]);
    return STATUS_SUCCESS;
}

/* '$report_error'(+Place, +Message, +Backtrace) */
static enum status report_error(struct engine *engine, term *arguments)
{
    struct diagnostics *diagnostics = &require_load(engine)->diagnostics;
    report(engine, SEVERITY_ERROR, require_size(engine, arguments[0]), "~", arguments[1]);
    if (arguments[2] != ATOM_NIL && !diagnostics_are_full(diagnostics, SEVERITY_ERROR))
        diagnostics_add_backtrace(engine, diagnostics, arguments[2]);
    return STATUS_SUCCESS;
}

static enum status has_errors(struct engine *engine, term *arguments)
{
    (void)arguments;
    return status_of(require_load(engine)->diagnostics.counts[SEVERITY_ERROR] > 0);
}

static enum status deliver_notices(struct engine *engine, term *arguments)
{
    (void)arguments;
    if (engine->loader->load)
        notices_deliver(engine, &engine->loader->load->postponed);
    return STATUS_SUCCESS;
}

/* '$take_news' succeeds if the load has added clauses since the last call of '$take_news'. */
static enum status take_news(struct engine *engine, term *arguments)
{
    (void)arguments;
    struct load *load = engine->loader->load;
    if (!load || !load->has_news)
        return STATUS_FAILURE;
    load->has_news = false;
    return STATUS_SUCCESS;
}

/* '$set_owner'(+Source): the clauses asserted from now on belong to Source, or to none if it is []. */
static enum status set_owner(struct engine *engine, term *arguments)
{
    require_load(engine);
    engine->loader->source = source_find(engine, arguments[0]) ? arguments[0] : ATOM_NIL;
    return STATUS_SUCCESS;
}

/* '$load_context'(-Source, -Owner, -Module, -Place) fails unless a source is being read. */
static enum status load_context(struct engine *engine, term *arguments)
{
    const struct open_source *open = open_source(engine);
    if (!open)
        return STATUS_FAILURE;
    arguments[0] = open->source->name;
    arguments[1] = open->scope.owner;
    arguments[2] = open->scope.module;
    arguments[3] = make_small((int64_t)engine->loader->load->place);
    return STATUS_SUCCESS;
}

static enum status load_line(struct engine *engine, term *arguments)
{
    struct open_source *open = open_source(engine);
    if (!open)
        return STATUS_FAILURE;
    arguments[0] = make_small((int64_t)source_line(open));
    return STATUS_SUCCESS;
}

/*
 * A module starts with the default double_quotes and back_quotes. The old values are saved, to be restored
 * at the end of its source.
 */
static void open_module(struct engine *engine, struct scope *scope)
{
    if (scope->outer_double_quotes == NO_TERM) {
        scope->outer_double_quotes = engine->flags.double_quotes;
        scope->outer_back_quotes = engine->flags.back_quotes;
    }
    engine->flags.double_quotes = ATOM_STRING;
    engine->flags.back_quotes = ATOM_CODES;
    engine->settings_generation++;
}

/* '$set_scope'(+Name, +Value): declared_module, module, singleton or discontiguous. */
static enum status set_scope(struct engine *engine, term *arguments)
{
    struct open_source *open = open_source(engine);
    if (!open)
        return STATUS_SUCCESS;
    bool is_declared = is_atom_named(engine, arguments[0], "declared_module");
    if (is_declared || is_atom_named(engine, arguments[0], "module")) {
        open->scope.module = require_atom(engine, arguments[1]) == ATOM_SYSTEM ? ATOM_USER : arguments[1];
        source_module_set(engine, open->scope.module);
    }
    if (is_declared)
        open_module(engine, &open->scope);
    else if (is_atom_named(engine, arguments[0], "singleton"))
        open->scope.checks_singletons = arguments[1] == ATOM_TRUE;
    else if (is_atom_named(engine, arguments[0], "discontiguous"))
        open->scope.checks_contiguity = arguments[1] == ATOM_TRUE;
    return STATUS_SUCCESS;
}

/* '$is_main_source' succeeds if the source being read was first loaded by the client, not by a source. */
static enum status is_main_source(struct engine *engine, term *arguments)
{
    (void)arguments;
    return status_of(open_source(engine) && source_find(engine, open_source(engine)->source->name)->is_main);
}

static enum status list_sources(struct engine *engine, term *arguments)
{
    const struct ownership *ownership = &engine->loader->ownership;
    arguments[0] = ATOM_NIL;
    for (size_t i = ownership->sources.count; i-- > 0;)
        if (!is_library_source(&ownership->sources.items[i]))
            arguments[0] = make_pair(engine, ownership->sources.items[i].name, arguments[0]);
    return STATUS_SUCCESS;
}

/* '$demanded_libraries'(-Libraries) */
static enum status list_demanded_libraries(struct engine *engine, term *arguments)
{
    arguments[0] = take_demanded_libraries(engine, require_load(engine));
    return STATUS_SUCCESS;
}

/* '$pass_over_source'(+Name) */
static enum status pass_over_source(struct engine *engine, term *arguments)
{
    struct batch_source *source = batch_source_named(require_load(engine), arguments[0]);
    if (source && source->progress != PROGRESS_STARTED && !source->is_kept)
        source->progress = PROGRESS_PASSED_OVER;
    return STATUS_SUCCESS;
}

/* '$seek_source'(+Path) */
static enum status seek_source(struct engine *engine, term *arguments)
{
    if (engine->loader->sought_paths.count < SOUGHT_PATHS_MAX)
        word_map_insert(engine, &engine->loader->sought_paths, require_atom(engine, arguments[0]));
    return STATUS_SUCCESS;
}

struct request {
    struct batch_source *source;
    term module;
    enum reading_cause cause;
};

/*
 * Whether a request must read the source now. A load reads each source once, except that an included source
 * is read once for each module that includes it.
 */
static bool is_due(const struct load *load, const struct loaded_source *loaded, struct request request)
{
    if (request.source->progress != PROGRESS_STARTED)
        return !request.source->is_kept || loaded->module == NO_TERM;
    return request.cause == READING_INCLUDED && loaded->module != request.module &&
           !word_map_find(&load->inclusions, FUNCTOR(loaded->name, atom_index(request.module)));
}

static enum status read_requested(struct engine *engine, void *data)
{
    const struct request *request = data;
    source_read(engine, engine->loader->load, request->source, request->module, request->cause);
    return STATUS_SUCCESS;
}

static void read_within_load(struct engine *engine, struct load *load, struct request request)
{
    struct open_source *outer = load->current;
    if (outer && outer->depth >= NESTING_MAX) {
        report(engine, SEVERITY_ERROR, load->place, "sources are nested more than ~ deep",
               make_small(NESTING_MAX));
        return;
    }
    if (request.cause == READING_INCLUDED)
        word_map_insert(engine, &load->inclusions, FUNCTOR(request.source->name, atom_index(request.module)));
    if (engine_protect(engine, read_requested, &request) == STATUS_EXCEPTION) {
        load->current = outer;
        load->is_stopped = true;
        raise_ball(engine, engine->ball);
    }
}

/*
 * '$read_source'(+Name, +How, +Module): How is include, ensure or consult. Outside a load, only consult
 * reads a source that has been read before. Reading runs queries of its own, nested in the calling one.
 */
static const code *read_source(struct engine *engine, void *data)
{
    (void)data;
    struct machine *machine = machine_of(engine);
    struct load *load = engine->loader->load;
    struct loaded_source *loaded = source_find(engine, deref(machine->x[0]));
    term how = deref(machine->x[1]);
    struct request request = {NULL, require_atom(engine, deref(machine->x[2])),
                              is_atom_named(engine, how, "include") ? READING_INCLUDED : READING_NAMED};
    if (!loaded)
        return go_fail(machine);
    if (load && request.cause == READING_INCLUDED)
        loaded->unit = source_unit(engine, engine->loader->source);
    request.source = load ? batch_source_named(load, loaded->name) : NULL;
    bool must_read = load ? request.source && is_due(load, loaded, request)
                          : (loaded->text != NO_TERM || is_library_source(loaded)) &&
                                (loaded->module == NO_TERM || is_atom_named(engine, how, "consult"));
    if (must_read && machine->tables.note_use)
        raise_permission(engine, "load", "source_in_table", loaded->name);
    if (must_read && load)
        read_within_load(engine, load, request);
    else if (must_read)
        load_kept_source(engine, loaded->name, request.module);
    return go_return(machine);
}

static enum status is_library_module(struct engine *engine, term *arguments)
{
    return status_of(is_atom(arguments[0]) &&
                     word_map_find(&engine->database->library_modules, arguments[0]));
}

static enum status is_on_demand_module(struct engine *engine, term *arguments)
{
    return status_of(is_atom(arguments[0]) &&
                     word_map_find(&engine->database->on_demand_modules, arguments[0]));
}

static enum status is_on_demand_export(struct engine *engine, term *arguments)
{
    return status_of(
        word_map_find(&engine->database->on_demand_exports, require_indicator(engine, arguments[0])));
}

const struct builtin directive_builtins[] = {
    {"$add_clause", 2, add_clause, LOAD_STEP},
    {"$place_of_clause", 2, place_of_clause, LOAD_STEP, .results = 1},
    {"$report", 3, report_message, LOAD_STEP},
    {"$report_error", 3, report_error, LOAD_STEP},
    {"$load_has_errors", 0, has_errors, LOAD_STEP},
    {"$deliver_notices", 0, deliver_notices, LOAD_STEP},
    {"$take_news", 0, take_news, LOAD_STEP},
    {"$set_owner", 1, set_owner, LOAD_STEP},
    {"$load_context", 4, load_context, LOAD_STEP, .results = 4},
    {"$load_line", 1, load_line, LOAD_STEP, .results = 1},
    {"$set_scope", 2, set_scope, LOAD_STEP},
    {"$is_main_source", 0, is_main_source, LOAD_STEP},
    {"$demanded_libraries", 1, list_demanded_libraries, LOAD_STEP, .results = 1},
    {"$sources", 1, list_sources, LOAD_STEP, .results = 1},
    {"$pass_over_source", 1, pass_over_source, LOAD_STEP},
    {"$seek_source", 1, seek_source, LOAD_STEP},
    {"$read_source", 3, .flags = BUILTIN_IMPURE, .control = read_source},
    {"$library_module", 1, is_library_module, BUILTIN_TEST},
    {"$on_demand_export", 1, is_on_demand_export, BUILTIN_TEST},
    {"$on_demand_module", 1, is_on_demand_module, BUILTIN_TEST},
    {0},
};
