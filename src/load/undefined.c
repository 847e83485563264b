#include "load/undefined.h"

#include "load/change.h"
#include "load/wording.h"
#include "syntax/lexer.h"
#include "term/error.h"
#include "term/walk.h"

/* Only this many warnings suggest a similar name, since each suggestion looks at every predicate. */
#define SUGGESTING_WARNINGS_MAX 100

struct closure {
    term goal;
    size_t extra; /* the arguments that it is called with */
    term module;
};

struct undefined_call {
    term functor, module;
    size_t place; /* of its clause */
};

struct survey {
    struct engine *engine;
    VECTOR(struct closure) pending;
    VECTOR(struct undefined_call) calls;
    struct word_map called;  /* from each functor in `calls` to the last module that called it */
    struct word_map created; /* the functors that some goal asserts or declares */
};

static bool creates_predicates(const struct engine *engine, term goal)
{
    static const char *const names[] = {"assert", "asserta", "assertz", "retractall", "dynamic"};
    for (size_t i = 0; i < count_of(names); i++)
        if (is_atom_named(engine, name_of(goal), names[i]))
            return arity_of(goal) > 0;
    return false;
}

/* Notes that the program creates a predicate. The item is a clause or an indicator. */
static void note_created(struct survey *survey, term item, term module)
{
    struct engine *engine = survey->engine;
    item = strip_owner(engine, item, &module);
    if (has_functor(item, FUNCTOR(ATOM_NECK, 2)))
        item = strip_owner(engine, argument_of(item, 0), &module);
    if (!is_callable(item))
        return;
    term functor = functor_of(item);
    if (functor == FUNCTOR(ATOM_SLASH, 2) && is_atom(argument_of(item, 0)) && is_small(argument_of(item, 1)))
        functor = FUNCTOR(argument_of(item, 0), small_value(argument_of(item, 1)) & HEADER_SIZE_MAX);
    word_map_insert(engine, &survey->created, functor);
    if (module == ATOM_USER && has_modules(engine) && functor_arity(functor) <= ARITY_MAX)
        predicate_ensure(engine, functor, module)->flags |= PREDICATE_ASSERTED;
}

static bool is_nonterminal(term body)
{
    return is_callable(body) && !is_pair(body) && body != ATOM_NIL && body != ATOM_CUT &&
           name_of(body) != ATOM_CURLY && !is_control_construct(body);
}

static void follow_argument(struct survey *survey, term argument, enum meta_use use, term module)
{
    while (use == META_QUANTIFIED && has_functor(argument, FUNCTOR(ATOM_CARET, 2)))
        argument = argument_of(argument, 1);
    if (use == META_QUANTIFIED)
        scratch_push(survey->engine, &survey->pending, {argument, 0, module});
    else if (use >= META_CALLED && use < META_QUANTIFIED)
        scratch_push(survey->engine, &survey->pending, {argument, use - META_CALLED, module});
    else if (use == META_GRAMMAR && is_nonterminal(argument))
        scratch_push(survey->engine, &survey->pending, {argument, 2, module});
}

/* The body of Parameters>>Body is called with the arguments that its parameters leave over. */
static void follow_lambda(struct survey *survey, term lambda, struct closure closure)
{
    term parameters = argument_of(lambda, 0);
    if (has_functor(parameters, FUNCTOR(ATOM_SLASH, 2)))
        parameters = argument_of(parameters, 1);
    size_t count;
    if (list_skip(parameters, &count) == ATOM_NIL && count <= closure.extra)
        scratch_push(survey->engine, &survey->pending,
                     {argument_of(lambda, 1), closure.extra - count, closure.module});
}

static void survey_goal(struct survey *survey, struct closure closure, size_t place)
{
    struct engine *engine = survey->engine;
    term goal = strip_modules(engine, closure.goal, &closure.module);
    if (!is_callable(goal) || has_functor(goal, FUNCTOR(ATOM_COLON, 2)))
        return;
    term functor = FUNCTOR(name_of(goal), arity_of(goal) + closure.extra);
    const struct predicate *callee = predicate_visible(engine, functor, closure.module);
    if (!callee) {
        uint64_t *caller = word_map_insert(engine, &survey->called, functor);
        if (*caller != closure.module)
            scratch_push(engine, &survey->calls, {functor, closure.module, place});
        *caller = closure.module;
        return;
    }
    if (has_functor(goal, FUNCTOR(ATOM_SHIFT_RIGHT, 2)) && (callee->flags & PREDICATE_LIBRARY))
        follow_lambda(survey, goal, closure);
    if (creates_predicates(engine, goal))
        note_created(survey, argument_of(goal, 0), closure.module);
    for (size_t i = arity_of(goal); i-- > 0;)
        follow_argument(survey, argument_of(goal, i),
                        is_control_functor(functor) ? META_CALLED : meta_use_of(callee, i), closure.module);
}

/*
 * Surveys the goals of a rule's body. Facts of the library's meta-predicates are surveyed too, since they
 * hold goals, such as the body of a CHR rule.
 */
static void survey_clause(struct survey *survey, const struct predicate *predicate,
                          const struct clause *clause, size_t place)
{
    bool holds_goals = predicate->meta_uses && (predicate->flags & PREDICATE_LIBRARY);
    if (!clause || !(clause->is_rule || holds_goals) || clause_is_erased(clause))
        return;
    term goal = clause->is_rule ? clause_body(clause) : clause_head(clause);
    scratch_push(survey->engine, &survey->pending, {goal, 0, module_of_clauses(predicate)});
    while (survey->pending.count > 0) {
        poll_interrupt(survey->engine);
        survey_goal(survey, vector_pop(&survey->pending), place);
    }
}

static void survey_program(struct survey *survey)
{
    vector_each (predicate, &survey->engine->database->predicates)
        if ((*predicate)->clauses && module_of_clauses(*predicate) != ATOM_SYSTEM)
            vector_each (member, &(*predicate)->clauses->members)
                survey_clause(survey, *predicate, *member, 0);
}

/* Where the name first stands in the clause, after its first token. */
static size_t place_of_call(struct engine *engine, const struct load *load, struct undefined_call call)
{
    const struct batch_source *source = source_at(load, call.place);
    struct lexer lexer = {
        .engine = engine, .source = source->text, .offset = call.place - source->first_place};
    struct token token = lexer_next(&lexer);
    size_t place = call.place;
    while (place == call.place && token.kind != TOKEN_FULL_STOP && token.kind != TOKEN_END_OF_TEXT) {
        token = lexer_next(&lexer);
        if (token.kind == TOKEN_NAME && token.value == functor_name(call.functor))
            place = source->first_place + token.start;
    }
    buffer_free(engine, &lexer.spelling);
    return place;
}

term take_demanded_libraries(struct engine *engine, struct load *load)
{
    uint64_t serial = engine->memory.next_serial;
    struct survey survey = {engine};
    for (; load->searched < load->placed.count; load->searched++) {
        struct placed_clause placed = load->placed.items[load->searched];
        survey_clause(&survey, placed.predicate, clause_numbered(placed.predicate, placed.number),
                      placed.place);
    }
    term libraries = ATOM_NIL;
    vector_each (call, &survey.calls) {
        term library = unread_library_with(engine, call->functor);
        if (library != NO_TERM && engine->flags.unknown == ATOM_ERROR &&
            !word_map_find(&survey.created, call->functor) &&
            !predicate_resolve(engine, call->functor, call->module))
            libraries = make_pair(engine, library, libraries);
    }
    scratch_release(engine, serial);
    return libraries;
}

void warn_of_undefined(struct engine *engine, const struct load *load)
{
    uint64_t serial = engine->memory.next_serial;
    struct survey survey = {engine};
    vector_each (placed, &load->placed)
        survey_clause(&survey, placed->predicate, clause_numbered(placed->predicate, placed->number),
                      placed->place);
    size_t count = survey.calls.count;
    /* The goal that asserts a predicate may be in a source that an earlier load read. */
    if (count > 0 || has_modules(engine))
        survey_program(&survey);
    size_t warned = 0;
    for (size_t i = 0; i < count && !diagnostics_are_full(&load->diagnostics, SEVERITY_WARNING); i++) {
        struct undefined_call call = survey.calls.items[i];
        poll_interrupt(engine);
        const struct predicate *meant = predicate_resolve(engine, call.functor, call.module);
        if (word_map_find(&survey.created, call.functor) || (meant && (meant->flags & PREDICATE_ON_DEMAND)))
            continue;
        size_t place = place_of_call(engine, load, call);
        if (meant) {
            struct predicate *name = predicate_ensure(engine, call.functor, call.module);
            name->flags |= PREDICATE_TRESPASSED;
            report(engine, SEVERITY_WARNING, place, "~", word_trespass(engine, name));
        } else if (engine->flags.unknown != ATOM_FAIL) {
            term suggestion = warned++ < SUGGESTING_WARNINGS_MAX
                                  ? explain_undefined(engine, call.functor, call.module)
                                  : make_string(engine, text_of(""));
            report(engine, SEVERITY_WARNING, place, "undefined predicate ~~",
                   qualify_if_named(engine, call.module, make_indicator(engine, call.functor)), suggestion);
        }
    }
    scratch_release(engine, serial);
}
