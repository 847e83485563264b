#include "load/wording.h"

#include <ctype.h>

#include "compile/module.h"
#include "load/load.h"
#include "syntax/writer.h"
#include "term/require.h"
#include "vm/query.h"

#define SENTENCE_BYTES_MAX 1000
#define FALLBACK_DEPTH 6
#define SUGGESTIONS_MAX 3
#define COMPARED_NAME_MAX 64
#define FAR SIZE_MAX

static void shorten(struct engine *engine, struct buffer *sentence, size_t start)
{
    if (sentence->count - start <= SENTENCE_BYTES_MAX)
        return;
    sentence->count = start + SENTENCE_BYTES_MAX;
    while (sentence->count > start && (sentence->items[sentence->count] & 0xC0) == 0x80)
        sentence->count--;
    buffer_add_text(engine, sentence, text_of("..."));
}

static void word_term(struct engine *engine, struct buffer *sentence, term value)
{
    if (is_header(value, HEADER_FUNCTOR))
        value = make_indicator(engine, value);
    write_term(engine, sentence, value,
               (struct write_options){.quoted = !is_string(value), .max_depth = FALLBACK_DEPTH});
}

void word_sentence(struct engine *engine, struct buffer *sentence, const char *format, const term *terms)
{
    size_t start = sentence->count;
    for (; *format; format++) {
        if (*format == '~')
            word_term(engine, sentence, *terms++);
        else
            buffer_add_byte(engine, sentence, *format);
    }
    shorten(engine, sentence, start);
}

static size_t least(size_t left, size_t right)
{
    return left < right ? left : right;
}

static bool same_letter(char left, char right)
{
    return tolower((unsigned char)left) == tolower((unsigned char)right);
}

/* How many bytes must be added, dropped, changed or swapped with the next. Case does not count. */
static size_t edit_distance(struct text left, struct text right)
{
    uint8_t costs[COMPARED_NAME_MAX + 1][COMPARED_NAME_MAX + 1];
    for (size_t i = 0; i <= left.length; i++) {
        for (size_t j = 0; j <= right.length; j++) {
            size_t cost = i + j;
            if (i > 0 && j > 0)
                cost = least(least(costs[i - 1][j], costs[i][j - 1]) + 1,
                             costs[i - 1][j - 1] + !same_letter(left.bytes[i - 1], right.bytes[j - 1]));
            if (i > 1 && j > 1 && left.bytes[i - 1] == right.bytes[j - 2] &&
                left.bytes[i - 2] == right.bytes[j - 1])
                cost = least(cost, costs[i - 2][j - 2] + 1U);
            costs[i][j] = (uint8_t)cost;
        }
    }
    return costs[left.length][right.length];
}

/* The edit distance, or FAR if it is too great for a typo. One slip is allowed per three bytes, up to two. */
static size_t slips_between(struct text wanted, struct text other)
{
    size_t allowed = least(wanted.length / 3, 2);
    size_t shorter = least(wanted.length, other.length);
    size_t longer = wanted.length + other.length - shorter;
    if (longer > COMPARED_NAME_MAX || longer - shorter > allowed)
        return FAR;
    size_t slips = edit_distance(wanted, other);
    return slips <= allowed ? slips : FAR;
}

/*
 * Ranks a predicate as a suggestion, lowest first. The same name with another arity beats a similar name,
 * and the program's predicates beat the library's.
 */
static size_t remoteness(const struct engine *engine, term functor, const struct predicate *other)
{
    struct text name = atom_text(engine, functor_name(other->functor));
    size_t penalty = other->flags & PREDICATE_LIBRARY ? 3 : 0;
    if (other->functor == functor || name.bytes[0] == '$')
        return FAR;
    if (functor_name(other->functor) == functor_name(functor))
        return penalty;
    if (functor_arity(other->functor) != functor_arity(functor))
        return FAR;
    size_t slips = slips_between(atom_text(engine, functor_name(functor)), name);
    return slips == FAR ? FAR : penalty + 1 + slips;
}

static size_t find_nearest(const struct engine *engine, term functor, term module,
                           term nearest[SUGGESTIONS_MAX])
{
    size_t count = 0;
    size_t best = FAR;
    vector_each (other, &engine->database->predicates) {
        size_t distance = remoteness(engine, functor, *other);
        if (distance == FAR || distance > best ||
            predicate_resolve(engine, (*other)->functor, module) != *other)
            continue;
        count = distance < best ? 0 : count;
        best = distance;
        if (count < SUGGESTIONS_MAX)
            nearest[count++] = (*other)->functor;
    }
    return count;
}

static term worded(struct engine *engine, const char *format, const term *terms)
{
    struct buffer sentence = {0};
    word_sentence(engine, &sentence, format, terms);
    term string = make_string(engine, buffer_text(&sentence));
    buffer_free(engine, &sentence);
    return string;
}

/* The libraries that the module has asked for in vain, or failing those the ones that user has. */
static size_t find_missing_libraries(struct engine *engine, term module, term libraries[SUGGESTIONS_MAX])
{
    const struct clause_set *facts = library_predicate(engine, "$missing_library", 2)->clauses;
    size_t count = 0;
    for (size_t i = 0; facts && i < facts->members.count && count < SUGGESTIONS_MAX; i++) {
        const struct clause *fact = facts->members.items[i];
        if (!clause_is_erased(fact) && argument_of(clause_head(fact), 0) == module)
            libraries[count++] = argument_of(clause_instantiate(engine, fact), 1);
    }
    return count > 0 || module == ATOM_USER ? count : find_missing_libraries(engine, ATOM_USER, libraries);
}

term explain_undefined(struct engine *engine, term functor, term module)
{
    static const char *const near_formats[SUGGESTIONS_MAX + 1] = {
        "", "; did you mean ~?", "; did you mean ~ or ~?", "; did you mean ~, ~ or ~?"};
    static const char *const library_formats[SUGGESTIONS_MAX + 1] = {
        "", "; it is likely to be in ~, which is not available",
        "; it is likely to be in ~ or ~, which are not available",
        "; it is likely to be in ~, ~ or ~, which are not available"};
    struct predicate *definer = NULL;
    if (count_definers(engine, functor, &definer) > 1)
        return worded(engine, "; several modules define it, so name or import one, such as ~",
                      &definer->module);
    term found[SUGGESTIONS_MAX] = {0};
    size_t missing = find_missing_libraries(engine, module, found);
    if (missing > 0)
        return worded(engine, library_formats[missing], found);
    return worded(engine, near_formats[find_nearest(engine, functor, module, found)], found);
}

term word_trespass(struct engine *engine, const struct predicate *name)
{
    const struct predicate *meant = predicate_resolve(engine, name->functor, name->module);
    return worded(engine,
                  "~ is not visible in module ~, so that of module ~ is used; import it, or name its module",
                  (term[]){name->functor, name->module, meant ? meant->module : name->module});
}

term take_trespass_warnings(struct engine *engine)
{
    term warnings = ATOM_NIL;
    for (predicate_vector *names = &engine->database->trespasses; names->count > 0; names->count--)
        if (predicate_resolve(engine, (*vector_top(names))->functor, (*vector_top(names))->module))
            warnings = make_pair(engine, word_trespass(engine, *vector_top(names)), warnings);
    return warnings;
}

/* '$explain_undefined'(+Indicator, -Remark) */
static enum status explain(struct engine *engine, term *arguments)
{
    term module = ATOM_USER;
    term functor = require_qualified_indicator(engine, arguments[0], &module);
    arguments[1] = explain_undefined(engine, functor, module);
    return STATUS_SUCCESS;
}

static enum status word_outcome(struct engine *engine, void *sentence)
{
    term ball = argument_of(query_kept(engine), 0);
    term wording = argument_of(query_kept(engine), 1);
    if (is_string(wording))
        word_sentence(engine, sentence, "~", &wording);
    else
        word_sentence(engine, sentence, "uncaught exception: ~", &ball);
    return STATUS_SUCCESS;
}

void describe_exception(struct engine *engine, struct buffer *sentence, term ball)
{
    if (ball == NO_TERM) {
        buffer_add_text(engine, sentence, text_of(engine->interrupt ? "interrupted" : "out of memory"));
        return;
    }
    term goal = make_named(engine, "$exception_sentence", ball, make_variable(engine));
    query_open(engine, goal, goal);
    query_next(engine);
    struct buffer wording = {0};
    enum status status = engine_protect(engine, word_outcome, &wording);
    query_close(engine);
    if (status == STATUS_EXCEPTION)
        raise_out_of_memory(engine);
    buffer_add_text(engine, sentence, buffer_text(&wording));
    buffer_free(engine, &wording);
}

const struct builtin wording_builtins[] = {
    {"$explain_undefined", 2, explain, BUILTIN_READS_PROGRAM | BUILTIN_TEST, .results = 1},
    {0},
};
