#include "load/source.h"
#include "load/library_advice.h"

#include "syntax/operator.h"
#include "term/atom_prefetch.h"
#include "term/error.h"

/* A clause's excerpt has no more than so many bytes of its lines before it, and after it. */
#define EXCERPT_MARGIN_MAX 400

enum branch {
    BRANCH_TAKEN,
    BRANCH_AWAITED, /* no branch has been taken yet */
    BRANCH_PAST,    /* an earlier one was, or the whole conditional is left out */
};

struct conditional {
    enum branch branch;
    bool has_else;
    size_t place;
};

static bool is_skipping(const struct open_source *open)
{
    return open->conditionals.count > 0 && vector_top(&open->conditionals)->branch != BRANCH_TAKEN;
}

static bool is_named(const struct engine *engine, term goal, const char *name, size_t arity)
{
    return is_callable(goal) && arity_of(goal) == arity && is_atom_named(engine, name_of(goal), name);
}

static enum branch choose_branch(struct engine *engine, term directive)
{
    bool holds = arity_of(directive) == 0 ||
                 run_once(engine, make_named(engine, "$load_condition", argument_of(directive, 0)));
    return holds ? BRANCH_TAKEN : BRANCH_AWAITED;
}

/* Takes elif(Goal), else or endif. */
static void continue_conditional(struct engine *engine, struct load *load, term directive)
{
    struct open_source *open = load->current;
    if (open->conditionals.count == 0) {
        report(engine, SEVERITY_ERROR, load->place, "this ~ belongs to no :- if", name_of(directive));
        return;
    }
    struct conditional *conditional = vector_top(&open->conditionals);
    if (is_named(engine, directive, "endif", 0)) {
        open->conditionals.count--;
        return;
    }
    if (conditional->has_else)
        report(engine, SEVERITY_ERROR, load->place, "this ~ comes after the :- else", name_of(directive));
    conditional->has_else |= is_atom(directive);
    conditional->branch =
        conditional->branch == BRANCH_AWAITED ? choose_branch(engine, directive) : BRANCH_PAST;
}

/* False if the term is no directive of conditional compilation. */
static bool follow_conditional(struct engine *engine, struct load *load, term value)
{
    if (!has_functor(value, FUNCTOR(ATOM_NECK, 1)))
        return false;
    term directive = argument_of(value, 0);
    if (is_named(engine, directive, "if", 1)) {
        enum branch branch = is_skipping(load->current) ? BRANCH_PAST : choose_branch(engine, directive);
        scratch_push(engine, &load->current->conditionals, {branch, false, load->place});
        return true;
    }
    if (!is_named(engine, directive, "elif", 1) && !is_named(engine, directive, "else", 0) &&
        !is_named(engine, directive, "endif", 0))
        return false;
    continue_conditional(engine, load, directive);
    return true;
}

static void warn_of_singletons(struct engine *engine, const struct open_source *open, term singletons)
{
    for (; open->scope.checks_singletons && is_pair(singletons); singletons = argument_of(singletons, 1)) {
        term singleton = argument_of(singletons, 0);
        struct text name = atom_text(engine, argument_of(singleton, 0));
        size_t offset = (size_t)small_value(argument_of(singleton, 2));
        if (name.bytes[0] != '_')
            report(engine, SEVERITY_WARNING, open->source->first_place + offset, "singleton variable ~",
                   make_string(engine, name));
    }
}

/* The functors of the hooks that may rewrite a term, which is their first argument. */
struct expanders {
    term functors[2];
};

static struct expanders find_expanders(struct engine *engine)
{
    term name = atom_named(engine, "term_expansion");
    return (struct expanders){{FUNCTOR(name, 2), FUNCTOR(name, 4)}};
}

static bool may_match(struct engine *engine, const struct predicate *hook, term value)
{
    struct clause_cursor cursor;
    cursor_open(engine, &cursor, hook->clauses, &value, 1);
    return cursor_has_next(&cursor);
}

static bool may_be_expanded(struct engine *engine, const struct expanders *expanders, term value)
{
    for (size_t i = 0; i < count_of(expanders->functors); i++) {
        const struct predicate *shared = predicate_find(engine, expanders->functors[i], ATOM_SYSTEM);
        const struct predicate *own =
            has_modules(engine) ? predicate_visible(engine, shared->functor, engine->operators->module)
                                : shared;
        if (may_match(engine, shared, value) || (own != shared && may_match(engine, own, value)))
            return true;
    }
    return false;
}

size_t source_line(struct open_source *open)
{
    const char *text = open->source->text.bytes;
    while (open->counted < open->term_start) {
        const char *line_end = memchr(text + open->counted, '\n', open->term_start - open->counted);
        open->counted = line_end ? (size_t)(line_end - text) + 1 : open->term_start;
        open->line += line_end != NULL;
    }
    return open->line;
}

struct clause_origin source_origin(const struct engine *engine, struct open_source *open, bool wants_excerpt)
{
    struct clause_origin origin = {engine->loader->source, source_line(open)};
    struct text text = open->source->text;
    if (!wants_excerpt || open->term_start == open->term_end)
        return origin;
    size_t first = open->term_start;
    for (; first > 0 && text.bytes[first - 1] != '\n'; first--)
        if (open->term_start - first == EXCERPT_MARGIN_MAX)
            return origin;
    size_t last = open->term_end;
    while (last < text.length && text.bytes[last] != '\n' && last - open->term_end < EXCERPT_MARGIN_MAX)
        last++;
    if (last - open->term_end == EXCERPT_MARGIN_MAX)
        last = open->term_end;
    origin.excerpt = (struct text){text.bytes + first, last - first};
    origin.start = open->term_start - first;
    origin.end = open->term_end - first;
    return origin;
}

/* One more fact of the predicate that had the last clause needs no checks, and no query. */
static bool add_plain_fact(struct engine *engine, struct load *load, const struct expanders *expanders,
                           term value)
{
    struct predicate *last = load->current->last;
    if (!load->current->follows_last || !is_callable(value) || functor_of(value) != last->functor ||
        may_be_expanded(engine, expanders, value))
        return false;
    struct clause_origin origin = {engine->loader->source, source_line(load->current)};
    predicate_add_clause_from(engine, last, value, true, &origin);
    load->has_news = true;
    return true;
}

static void run_step(struct engine *engine, struct load *load, term goal)
{
    load->current->follows_last = false;
    run_once(engine, goal);
}

/* Says whether it ran a query, which may have moved the heap. */
static bool load_term(struct engine *engine, struct load *load, const struct expanders *expanders,
                      const struct reading *reading)
{
    term value = reading->value;
    if (follow_conditional(engine, load, value))
        return true;
    if (is_skipping(load->current)) {
        run_step(engine, load, make_named(engine, "$pass_over", value));
        return true;
    }
    warn_of_singletons(engine, load->current, reading->singletons);
    if (add_plain_fact(engine, load, expanders, value))
        return false;
    run_step(engine, load, make_named(engine, "$load_term", value, reading->variable_names));
    return true;
}

static size_t skip_interpreter_line(struct text text)
{
    if (text.length < 2 || memcmp(text.bytes, "#!", 2) != 0)
        return 0;
    const char *end = memchr(text.bytes, '\n', text.length);
    return end ? (size_t)(end - text.bytes) : text.length;
}

static bool is_for_xsb(const struct engine *engine, const struct batch_source *source)
{
    struct text name = atom_text(engine, source->name);
    return name.length > 2 && name.bytes[name.length - 2] == '.' && strchr("PH", name.bytes[name.length - 1]);
}

/* XSB has no strings, so in a source written for it, double quotes give codes. */
static unsigned read_options(const struct engine *engine, const struct batch_source *source)
{
    bool wants_codes = is_for_xsb(engine, source) && engine->flags.double_quotes == ATOM_STRING;
    return READ_VARIABLE_NAMES | READ_AS_CODE | (wants_codes ? READ_QUOTES_AS_CODES : 0);
}

/* A term that reads only with the operators of another module gets a warning. */
static struct reading read_next(struct engine *engine, struct load *load, size_t offset)
{
    const struct batch_source *source = load->current->source;
    struct reading reading = read_term(engine, source->text, offset, read_options(engine, source));
    if (!reading.error.name || is_skipping(load->current))
        return reading;
    /* XSB's syntax is only a second try, so that a term which reads the usual way keeps its meaning. */
    if (is_for_xsb(engine, source)) {
        struct reading as_xsb =
            read_term(engine, source->text, offset, read_options(engine, source) | READ_AS_XSB);
        if (!as_xsb.error.name)
            return as_xsb;
    }
    struct reading lenient =
        read_term(engine, source->text, offset, read_options(engine, source) | READ_ALL_OPERATORS);
    if (lenient.error.name)
        return reading;
    report_terms(engine, SEVERITY_WARNING, source->first_place + reading.error.offset,
                 "this needs an operator of another module, which is not imported here", NULL);
    return lenient;
}

static void read_terms(struct engine *engine, struct load *load)
{
    struct text text = load->current->source->text;
    size_t first_place = load->current->source->first_place;
    struct expanders expanders = find_expanders(engine);
    struct reading reading = {.end = skip_interpreter_line(text)};
    size_t prefetched = 0;
    while (!diagnostics_are_full(&load->diagnostics, SEVERITY_ERROR)) {
        if (prefetched <= reading.end)
            prefetched = atoms_prefetch(engine, text, reading.end);
        term *heap_top = engine->heap_top;
        reading = read_next(engine, load, reading.end);
        load->current->term_start = reading.start;
        load->current->term_end = reading.end;
        if (!reading.error.name && (reading.value == NO_TERM || reading.value == ATOM_END_OF_FILE))
            break;
        load->place = first_place + reading.start;
        if (reading.error.name && !is_skipping(load->current))
            report(engine, SEVERITY_ERROR, first_place + reading.error.offset, "syntax error: ~",
                   explain_syntax_error(engine, text, reading.error));
        if (reading.error.name || !load_term(engine, load, &expanders, &reading))
            engine->heap_top = heap_top;
    }
    vector_each (conditional, &load->current->conditionals)
        report_terms(engine, SEVERITY_ERROR, conditional->place, "this :- if has no :- endif", NULL);
    load->place = first_place + reading.start;
}

struct batch_source *batch_source_named(const struct load *load, term name)
{
    vector_each (source, &load->sources)
        if (source->name == name)
            return source;
    return NULL;
}

void source_module_set(struct engine *engine, term module)
{
    engine->settings_generation += engine->operators->module != module;
    engine->operators->module = module;
}

/*
 * Ends a source. The outer module and quote flags are restored before the goals that waited for the end are
 * run, so that those run as a query would.
 */
static void finish_source(struct engine *engine, struct load *load, enum reading_cause cause,
                          term outer_module)
{
    const struct scope *scope = &load->current->scope;
    run_step(engine, load, atom_named(engine, "$end_of_source"));
    if (scope->outer_double_quotes != NO_TERM) {
        engine->flags.double_quotes = scope->outer_double_quotes;
        engine->flags.back_quotes = scope->outer_back_quotes;
        engine->settings_generation++;
    }
    source_module_set(engine, outer_module);
    run_step(
        engine, load,
        make_named(engine, "$finish_source", scope->owner, cause == READING_SENT ? ATOM_TRUE : ATOM_FALSE));
}

void source_read(struct engine *engine, struct load *load, struct batch_source *source, term module,
                 enum reading_cause cause)
{
    struct open_source *outer = load->current;
    struct open_source open = {
        source, outer, outer ? outer->depth + 1 : 1, {source->name, module, true, true}, .line = 1};
    bool is_included = outer && cause == READING_INCLUDED;
    size_t outer_place = load->place;
    term outer_owner = engine->loader->source;
    term outer_module = engine->operators->module;
    if (is_included)
        open.scope = outer->scope;
    if (source->is_kept && source->progress != PROGRESS_STARTED)
        source_reset(engine, source->name);
    struct loaded_source *loaded = source_find(engine, source->name);
    if (loaded->module == NO_TERM)
        loaded->is_main = !outer;
    loaded->module = open.scope.module;
    source->progress = PROGRESS_STARTED;
    load->current = &open;
    engine->loader->source = source->name;
    source_module_set(engine, open.scope.module);
    load->place = source->first_place;
    if (is_for_xsb(engine, source))
        run_step(engine, load, make_named(engine, "$include_header", source->name));
    read_terms(engine, load);
    if (is_included)
        outer->scope = open.scope;
    else
        finish_source(engine, load, cause, outer_module);
    scratch_free(engine, open.conditionals.items);
    if (outer)
        outer->follows_last = false;
    load->current = outer;
    load->place = outer_place;
    engine->loader->source = outer_owner;
}
