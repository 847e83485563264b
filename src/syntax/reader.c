/*
 * An operator precedence parser with its own stack. It alternates between two states: it needs an operand,
 * or it has one and looks for an operator to take it. Each construct that is still open has a frame.
 *
 * Like SWI-Prolog it is more lenient than ISO: an argument may have any priority, and so may an operator
 * that stands as an atom.
 */
#include "syntax/reader.h"

#include "syntax/character.h"
#include "syntax/dict.h"
#include "syntax/operator.h"
#include "syntax/spelling.h"
#include "term/error.h"
#include "term/heap.h"
#include "term/host.h"

enum construct {
    IN_CLAUSE,
    IN_BRACKETS,
    IN_BRACES,
    IN_ARGUMENTS,
    IN_LIST,
    IN_LIST_TAIL,
    IN_DICT,
    IN_QUOTATION, /* the Syntax of {|Syntax||Text|} */
    IN_BLOCK,     /* a list or braces that follow an operand, as a postfix operator */
    IN_OPERATOR,
};

struct open_construct {
    enum construct construct;
    bool comma_separates, bar_separates;
    int limit;    /* the highest priority that may stand inside */
    int priority; /* of the whole, once it is closed */
    term name;
    size_t base; /* where its finished parts start in the operands */
};

struct named_variable {
    term name, variable;
    size_t offset;
    bool repeated;
};

enum step {
    NEED_OPERAND,
    HAVE_OPERAND,
    FINISHED,
    FAILED,
};

struct parser {
    struct engine *engine;
    struct lexer lexer;
    struct token token; /* the next one, not yet taken */
    size_t previous_end;
    unsigned options;
    term module; /* whose operators hold */
    term operand;
    int priority;
    bool has_dots;
    term_vector operands;
    VECTOR(struct open_construct) open;
    VECTOR(struct named_variable) variables;
    struct word_map variable_numbers; /* by name, counted from 1 */
};

static void advance(struct parser *parser)
{
    parser->previous_end = parser->token.end;
    parser->token = lexer_next(&parser->lexer);
}

static bool at(const struct parser *parser, char punctuation)
{
    return parser->token.punctuation == punctuation;
}

static bool accept(struct parser *parser, char punctuation)
{
    bool found = at(parser, punctuation);
    if (found)
        advance(parser);
    return found;
}

static bool at_end(const struct parser *parser)
{
    return parser->token.kind == TOKEN_FULL_STOP || parser->token.kind == TOKEN_END_OF_TEXT;
}

static enum step fail(struct parser *parser, const char *name, const char *message)
{
    bool is_past_text = parser->token.kind == TOKEN_END_OF_TEXT;
    lexer_fail(&parser->lexer, is_past_text ? parser->previous_end : parser->token.start, name, message);
    return FAILED;
}

static enum step have(struct parser *parser, term operand, int priority)
{
    parser->operand = operand;
    parser->priority = priority;
    return HAVE_OPERAND;
}

static enum step open_bracket(struct parser *parser, enum construct construct, term name)
{
    bool comma_separates = construct == IN_ARGUMENTS || construct == IN_LIST || construct == IN_DICT;
    scratch_push(parser->engine, &parser->open,
                 {construct, comma_separates, construct == IN_LIST || construct == IN_QUOTATION, PRIORITY_MAX,
                  0, name, parser->operands.count});
    return NEED_OPERAND;
}

static enum step open_operator(struct parser *parser, term name, struct operator_definition definition)
{
    struct open_construct outer = *vector_top(&parser->open);
    /* A prefix operator whose priority is too high for its place, as in X = \+ a, is lowered to fit. */
    if (definition.priority > outer.limit)
        definition = (struct operator_definition){outer.limit, OPERATOR_FY, false};
    scratch_push(parser->engine, &parser->open,
                 {IN_OPERATOR, outer.comma_separates, outer.bar_separates,
                  operator_right_priority(definition), definition.priority, name, parser->operands.count});
    return NEED_OPERAND;
}

static term variable_named(struct parser *parser, struct token token)
{
    struct engine *engine = parser->engine;
    if (token.end == token.start + 1 && parser->lexer.source.bytes[token.start] == '_')
        return make_variable(engine);
    uint64_t *number = word_map_insert(engine, &parser->variable_numbers, token.value);
    if (*number != 0) {
        parser->variables.items[*number - 1].repeated = true;
    } else {
        scratch_push(engine, &parser->variables, {token.value, make_variable(engine), token.start, false});
        *number = parser->variables.count;
    }
    return parser->variables.items[*number - 1].variable;
}

static bool token_starts_operand(const struct token *token)
{
    if (token->kind == TOKEN_PUNCTUATION)
        return strchr("([{", token->punctuation) != NULL;
    return token->kind <= TOKEN_LITERAL;
}

static struct operator_definition find_operator(const struct parser *parser, term name, enum fixity fixity)
{
    if (unlikely(parser->options & READ_AS_XSB) && fixity == FIXITY_PREFIX) {
        if (is_atom_named(parser->engine, name, "not"))
            return (struct operator_definition){900, OPERATOR_FY, false};
        if (is_atom_named(parser->engine, name, "never_stored") ||
            is_atom_named(parser->engine, name, "parallel") || is_atom_named(parser->engine, name, "mode") ||
            is_atom_named(parser->engine, name, "local"))
            return (struct operator_definition){1150, OPERATOR_FX, true};
    }
    return parser->options & READ_ALL_OPERATORS
               ? operator_find_any(parser->engine, name, fixity)
               : operator_find_in(parser->engine, parser->module, name, fixity);
}

static bool is_operator_token(const struct parser *parser, const struct token *token, enum fixity fixity)
{
    return token->kind == TOKEN_NAME && find_operator(parser, token->value, fixity).priority > 0;
}

static struct token token_after_next(struct parser *parser)
{
    size_t offset = parser->lexer.offset;
    struct token token = lexer_next(&parser->lexer);
    parser->lexer.offset = offset;
    return token;
}

/* Whether the prefix operator just read has an operand. If not it is an atom, as the - in `- = x` is. */
static bool operand_follows(struct parser *parser, struct operator_definition prefix)
{
    const struct token *next = &parser->token;
    if (!token_starts_operand(next))
        return false;
    /* An implicit operator gives way to a declared one, since the program may know it only as an atom. */
    if (!is_operator_token(parser, next, FIXITY_INFIX))
        return !prefix.implicit || next->opens_arguments || !is_operator_token(parser, next, FIXITY_POSTFIX);
    if (!prefix.implicit && find_operator(parser, next->value, FIXITY_INFIX).implicit)
        return true;
    if (is_operator_token(parser, next, FIXITY_PREFIX))
        return !prefix.implicit;
    if (next->opens_arguments)
        return !prefix.implicit || next->start > parser->previous_end;
    struct token after = token_after_next(parser);
    if (!token_starts_operand(&after))
        return true;
    /* As in `dynamic mod/2`. */
    return is_operator_token(parser, &after, FIXITY_INFIX) && !after.opens_arguments &&
           !is_operator_token(parser, &after, FIXITY_PREFIX) &&
           classify(atom_text(parser->engine, next->value).bytes[0]) != CHARACTER_SYMBOL;
}

/* An atom, or the name of a compound term, whose last token was `token`. */
static enum step after_name(struct parser *parser, term name, struct token token)
{
    if (!token.opens_arguments)
        return have(parser, name, 0);
    advance(parser);
    if (accept(parser, ')'))
        return have(parser, make_compound(parser->engine, name, 0, NULL), 0);
    return open_bracket(parser, IN_ARGUMENTS, name);
}

static enum step close_construct(struct parser *parser);

static bool touches_previous(const struct parser *parser)
{
    return parser->token.start == parser->previous_end;
}

static bool at_symbol(const struct parser *parser, const char *symbol)
{
    return parser->token.kind == TOKEN_NAME && !parser->token.quoted &&
           is_atom_named(parser->engine, parser->token.value, symbol);
}

static enum step take_key(struct parser *parser)
{
    bool is_negative = at_symbol(parser, "-") && token_after_next(parser).kind == TOKEN_NUMBER;
    if (is_negative)
        advance(parser);
    term key = is_negative ? negate_literal(parser->engine, parser->token.value) : parser->token.value;
    if ((parser->token.kind != TOKEN_NAME && parser->token.kind != TOKEN_NUMBER) || !is_dict_key(key))
        return fail(parser, "dict", "a key of a dict is expected here: an atom or a small integer");
    advance(parser);
    if (!at_symbol(parser, ":"))
        return fail(parser, "dict", "a colon is expected after a key of a dict");
    advance(parser);
    scratch_push(parser->engine, &parser->operands, key);
    return NEED_OPERAND;
}

static bool at_dict(const struct parser *parser)
{
    return at(parser, '{') && touches_previous(parser);
}

static enum step start_dict(struct parser *parser, term tag)
{
    advance(parser);
    open_bracket(parser, IN_DICT, NO_TERM);
    scratch_push(parser->engine, &parser->operands, tag);
    return accept(parser, '}') ? close_construct(parser) : take_key(parser);
}

/* Whether a prefix operator is the tag of a dict, as in index{a:1}, and not in -{a:1} or tnot{X > 1}. */
static bool is_tag(struct parser *parser, struct token name)
{
    if (!at_dict(parser) || !is_name_character(text_last_character(atom_text(parser->engine, name.value))))
        return false;
    size_t offset = parser->lexer.offset;
    struct token first = lexer_next(&parser->lexer);
    bool is_dict = first.punctuation == '}' ||
                   (first.kind != TOKEN_VARIABLE && lexer_next(&parser->lexer).value == ATOM_COLON);
    parser->lexer.offset = offset;
    return is_dict;
}

static enum step start_name(struct parser *parser, struct token token)
{
    if (token.value == ATOM_MINUS && !token.quoted && parser->token.kind == TOKEN_NUMBER &&
        parser->token.start == token.end) {
        term number = negate_literal(parser->engine, parser->token.value);
        advance(parser);
        return have(parser, number, 0);
    }
    if (!token.opens_arguments && (!token.quoted || atom_needs_quotes(parser->engine, token.value))) {
        struct operator_definition prefix = find_operator(parser, token.value, FIXITY_PREFIX);
        if (prefix.priority > 0 && operand_follows(parser, prefix) && !is_tag(parser, token))
            return open_operator(parser, token.value, prefix);
    }
    if (at_dict(parser))
        return start_dict(parser, token.value);
    return after_name(parser, token.value, token);
}

static enum step start_bracket(struct parser *parser, char opening)
{
    if (opening == '(')
        return open_bracket(parser, IN_BRACKETS, NO_TERM);
    if (opening == '{' && touches_previous(parser) && accept(parser, '|'))
        return open_bracket(parser, IN_QUOTATION, atom_named(parser->engine, "$quotation"));
    struct token closing = parser->token;
    if (accept(parser, opening == '[' ? ']' : '}'))
        return after_name(parser, opening == '[' ? ATOM_NIL : ATOM_CURLY, closing);
    return open_bracket(parser, opening == '[' ? IN_LIST : IN_BRACES, ATOM_CURLY);
}

static enum step start_operand(struct parser *parser)
{
    struct token token = parser->token;
    if (at_end(parser))
        return fail(parser, token.kind == TOKEN_FULL_STOP ? "end_of_clause" : "end_of_file",
                    "the clause ends where a term is expected");
    if (!token_starts_operand(&token))
        return fail(parser, "cannot_start_term", "a term is expected here");
    advance(parser);
    switch (token.kind) {
    case TOKEN_NAME:
        return start_name(parser, token);
    case TOKEN_VARIABLE:
        if (token.opens_arguments)
            return fail(parser, "cannot_start_term",
                        "a variable cannot take arguments; use call/N, or a small letter");
        term variable = variable_named(parser, token);
        return at_dict(parser) ? start_dict(parser, variable) : have(parser, variable, 0);
    case TOKEN_PUNCTUATION:
        return start_bracket(parser, token.punctuation);
    default:
        return have(parser, token.value, 0);
    }
}

static term operator_ahead(const struct parser *parser)
{
    const struct open_construct *open = vector_top(&parser->open);
    term name = parser->token.value;
    if (parser->token.kind == TOKEN_NAME)
        return parser->token.quoted && (name == ATOM_BAR || (name == ATOM_COMMA && open->comma_separates))
                   ? NO_TERM
                   : name;
    if (at(parser, ','))
        return open->comma_separates ? NO_TERM : ATOM_COMMA;
    return at(parser, '|') && !open->bar_separates ? ATOM_BAR : NO_TERM;
}

static bool takes_operand(const struct parser *parser, struct operator_definition definition)
{
    return definition.priority > 0 && definition.priority <= vector_top(&parser->open)->limit &&
           parser->priority <= operator_left_priority(definition);
}

static enum step fail_after_operand(struct parser *parser, const char *unclosed)
{
    if (is_operator_token(parser, &parser->token, FIXITY_INFIX))
        return fail(parser, "operator_clash", "operator priority clash; add brackets");
    if (token_starts_operand(&parser->token))
        return fail(parser, "operator_expected", "an operator, a comma or a full stop is expected here");
    return fail(parser, parser->token.kind == TOKEN_END_OF_TEXT ? "end_of_file" : "cannot_start_term",
                unclosed);
}

static enum step close_construct(struct parser *parser)
{
    struct engine *engine = parser->engine;
    struct open_construct closed = vector_pop(&parser->open);
    const term *parts = parser->operands.items + closed.base;
    size_t count = parser->operands.count - closed.base;
    parser->operands.count = closed.base;
    switch (closed.construct) {
    case IN_BRACKETS:
        return have(parser, parts[0], 0);
    case IN_LIST:
        return have(parser, make_list(engine, parts, count, ATOM_NIL), 0);
    case IN_LIST_TAIL:
        return have(parser, make_list(engine, parts, count - 1, parts[count - 1]), 0);
    case IN_BLOCK:
        return have(parser, make_term(engine, closed.name, parts[1], parts[0]), closed.priority);
    case IN_DICT:
        if ((parser->operand = make_dict(engine, parts, count)) == NO_TERM)
            return fail(parser, "duplicate_key", "a key occurs twice in the dict that ends here");
        return have(parser, parser->operand, 0);
    default:
        return have(parser, make_compound(engine, closed.name, count, parts), closed.priority);
    }
}

static enum step close_with(struct parser *parser, char closing, const char *message)
{
    return accept(parser, closing) ? close_construct(parser) : fail_after_operand(parser, message);
}

/* The lexer has read no further than the first bar, so the text is still as it was written. */
static enum step close_quotation(struct parser *parser)
{
    if (!at(parser, '|') || lexer_peek(&parser->lexer, 0) != '|')
        return fail_after_operand(parser, "|| is expected after the syntax of a quasi-quotation");
    parser->lexer.offset++;
    size_t start = parser->lexer.offset;
    if (!lexer_skip_past(&parser->lexer, "|}"))
        return fail(parser, "end_of_file_in_quasi_quotation", "this quasi-quotation is never closed with |}");
    struct text text = {parser->lexer.source.bytes + start, parser->lexer.offset - strlen("|}") - start};
    if (!(parser->options & READ_AS_CODE))
        lexer_fail(&parser->lexer, start, "cannot_start_term",
                   "a quasi-quotation can only stand in a source or a query");
    scratch_push(parser->engine, &parser->operands, make_string(parser->engine, text));
    parser->has_dots = true;
    advance(parser);
    return close_construct(parser);
}

/* No operator takes the operand, so it belongs to the innermost open construct. */
static enum step finish_operand(struct parser *parser)
{
    struct open_construct *open = vector_top(&parser->open);
    scratch_push(parser->engine, &parser->operands, parser->operand);
    switch (open->construct) {
    case IN_OPERATOR:
    case IN_BLOCK:
        return close_construct(parser);
    case IN_QUOTATION:
        return close_quotation(parser);
    case IN_ARGUMENTS:
        return accept(parser, ',') ? NEED_OPERAND : close_with(parser, ')', "a comma or ) is expected here");
    case IN_LIST:
        if (at(parser, '|'))
            open->construct = IN_LIST_TAIL;
        return accept(parser, ',') || accept(parser, '|')
                   ? NEED_OPERAND
                   : close_with(parser, ']', "a comma, | or ] is expected here");
    case IN_LIST_TAIL:
        return close_with(parser, ']', "] is expected after the tail of a list");
    case IN_DICT:
        return accept(parser, ',') ? take_key(parser)
                                   : close_with(parser, '}', "a comma or } is expected here");
    case IN_BRACKETS:
        return close_with(parser, ')', ") is expected here");
    case IN_BRACES:
        return close_with(parser, '}', "} is expected here");
    default:
        if (parser->token.kind == TOKEN_FULL_STOP ||
            (at_end(parser) && (parser->options & READ_FULL_STOP_OPTIONAL)))
            return FINISHED;
        return fail_after_operand(parser, at_end(parser) ? "the last clause has no full stop"
                                                         : "this bracket closes nothing");
    }
}

/* Only what may be a dict takes a dot, so that a missing space after a full stop is still an error. */
static bool at_dot(const struct parser *parser)
{
    struct engine *engine = parser->engine;
    term operand = parser->operand;
    if (!touches_previous(parser) || !at_symbol(parser, ".") ||
        is_operator_token(parser, &parser->token, FIXITY_INFIX) || vector_top(&parser->open)->limit == 0)
        return false;
    return is_variable(operand) || is_dict(engine, operand) ||
           (is_structure(operand) && is_atom_named(engine, name_of(operand), "$dot"));
}

static enum step start_function(struct parser *parser)
{
    advance(parser);
    struct token token = parser->token;
    if (token.kind > TOKEN_NUMBER)
        return fail(parser, "dict", "a key or a function is expected after the dot");
    advance(parser);
    parser->has_dots = true;
    scratch_push(parser->engine, &parser->open,
                 {IN_OPERATOR, .name = atom_named(parser->engine, "$dot"), .base = parser->operands.count});
    scratch_push(parser->engine, &parser->operands, parser->operand);
    if (token.kind == TOKEN_NAME)
        return after_name(parser, token.value, token);
    return have(parser, token.kind == TOKEN_VARIABLE ? variable_named(parser, token) : token.value, 0);
}

/* With [] as a postfix operator, a[1] is []([1], a). The same goes for {}. */
static enum step start_block(struct parser *parser)
{
    term name = at(parser, '[') ? ATOM_NIL : ATOM_CURLY;
    struct operator_definition postfix = find_operator(parser, name, FIXITY_POSTFIX);
    if (!takes_operand(parser, postfix))
        return finish_operand(parser);
    scratch_push(parser->engine, &parser->open,
                 {IN_BLOCK, .priority = postfix.priority, .name = name, .base = parser->operands.count});
    scratch_push(parser->engine, &parser->operands, parser->operand);
    return NEED_OPERAND;
}

static enum step continue_operand(struct parser *parser)
{
    if (at_dot(parser))
        return start_function(parser);
    if (at(parser, '[') || at(parser, '{'))
        return start_block(parser);
    term name = operator_ahead(parser);
    if (name == NO_TERM)
        return finish_operand(parser);
    struct operator_definition infix = find_operator(parser, name, FIXITY_INFIX);
    struct operator_definition postfix = find_operator(parser, name, FIXITY_POSTFIX);
    if (!takes_operand(parser, infix) && !takes_operand(parser, postfix))
        return finish_operand(parser);
    advance(parser);
    if (takes_operand(parser, postfix) &&
        !(takes_operand(parser, infix) && token_starts_operand(&parser->token)))
        return have(parser, make_term(parser->engine, name, parser->operand), postfix.priority);
    open_operator(parser, name, infix);
    scratch_push(parser->engine, &parser->operands, parser->operand);
    return NEED_OPERAND;
}

static void list_named_variables(const struct parser *parser, struct reading *reading)
{
    struct engine *engine = parser->engine;
    for (size_t i = parser->variables.count; i-- > 0;) {
        struct named_variable named = parser->variables.items[i];
        term binding = make_term(engine, ATOM_UNIFY, named.name, named.variable);
        reading->variable_names = make_pair(engine, binding, reading->variable_names);
        if (named.repeated)
            continue;
        term singleton =
            make_named(engine, "singleton", named.name, named.variable, make_small((int64_t)named.offset));
        reading->singletons = make_pair(engine, singleton, reading->singletons);
    }
}

static enum step parse(struct parser *parser)
{
    enum step step = open_bracket(parser, IN_CLAUSE, NO_TERM);
    while (step == NEED_OPERAND || step == HAVE_OPERAND) {
        poll_interrupt(parser->engine);
        step = step == NEED_OPERAND ? start_operand(parser) : continue_operand(parser);
    }
    while (!at_end(parser))
        advance(parser);
    return step;
}

static term quotes_chosen(unsigned options)
{
    static const term forms[] = {ATOM_ATOM, ATOM_STRING, ATOM_CODES, ATOM_CHARS};
    unsigned chosen = options / READ_QUOTES_AS_ATOM % (1U << count_of(forms));
    return chosen ? forms[__builtin_ctz(chosen)] : NO_TERM;
}

struct reading read_term(struct engine *engine, struct text source, size_t offset, unsigned options)
{
    return read_term_in(engine, engine->operators->module, source, offset, options);
}

struct reading read_term_in(struct engine *engine, term module, struct text source, size_t offset,
                            unsigned options)
{
    struct parser parser = {.engine = engine,
                            .lexer = {engine, source, offset, quotes_chosen(options),
                                      .has_lone_backslash = options & READ_AS_XSB},
                            .options = options,
                            .module = module};
    advance(&parser);
    struct reading reading = {NO_TERM, ATOM_NIL, ATOM_NIL, .start = parser.token.start};
    if (parser.token.kind != TOKEN_END_OF_TEXT && parse(&parser) == FINISHED && !parser.lexer.error.name) {
        bool is_wrapped = parser.has_dots && (options & READ_AS_CODE);
        reading.value = is_wrapped ? make_named(engine, "$with_dots", parser.operand) : parser.operand;
        if (options & READ_VARIABLE_NAMES)
            list_named_variables(&parser, &reading);
    }
    reading.end = parser.token.end;
    note_text_classified(engine, (struct text){source.bytes + offset, reading.end - offset});
    reading.error = parser.lexer.error;
    buffer_free(engine, &parser.lexer.spelling);
    scratch_free(engine, parser.operands.items);
    scratch_free(engine, parser.open.items);
    scratch_free(engine, parser.variables.items);
    word_map_free(engine, &parser.variable_numbers);
    return reading;
}

struct reading read_only_term(struct engine *engine, struct text source, unsigned options)
{
    struct reading reading = read_term(engine, source, 0, options | READ_FULL_STOP_OPTIONAL);
    struct lexer rest = {engine, source, reading.end, .error = reading.error};
    lexer_skip_layout(&rest);
    if (reading.value == NO_TERM)
        lexer_fail(&rest, 0, "end_of_file", "the text is empty");
    if (rest.offset < source.length)
        lexer_fail(&rest, rest.offset, "end_of_clause_expected", "more text follows the full stop");
    reading.error = rest.error;
    if (reading.error.name)
        reading.value = NO_TERM;
    return reading;
}

struct text_position text_locate(struct text source, struct text_position from, size_t offset)
{
    struct text_position position = offset < from.offset ? TEXT_START : from;
    for (; position.offset < offset && position.offset < source.length; position.offset++) {
        char byte = source.bytes[position.offset];
        position.line += byte == '\n';
        position.column = byte == '\n' ? 1 : position.column + ((byte & 0xC0) != 0x80);
    }
    return position;
}
