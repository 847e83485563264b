#include "syntax/lexer.h"

#include "syntax/character.h"
#include "term/heap.h"

void lexer_fail(struct lexer *lexer, size_t offset, const char *name, const char *message)
{
    if (!lexer->error.name)
        lexer->error = (struct syntax_error){name, message, offset};
}

/* The next character, and in *after the offset that follows it. */
static inline int32_t peek_character(const struct lexer *lexer, size_t *after)
{
    int byte = lexer_peek(lexer, 0);
    *after = lexer->offset + (byte != END_OF_TEXT && byte < 0x80);
    return byte < 0x80 ? byte : text_decode(lexer->source, after);
}

/* Most text is runs of ASCII, which need no decoding. The classes are those from `first` to `last`. */
static inline void skip_ascii_run(struct lexer *lexer, enum character_class first, enum character_class last)
{
    const unsigned char *bytes = (const unsigned char *)lexer->source.bytes;
    size_t offset = lexer->offset;
    while (offset < lexer->source.length && bytes[offset] < 0x80 && classify(bytes[offset]) >= first &&
           classify(bytes[offset]) <= last)
        offset++;
    lexer->offset = offset;
}

bool lexer_skip_past(struct lexer *lexer, const char *ending)
{
    const char *start = lexer->source.bytes + lexer->offset;
    const char *found = memmem(start, lexer->source.length - lexer->offset, ending, strlen(ending));
    lexer->offset = found ? lexer->offset + (size_t)(found - start) + strlen(ending) : lexer->source.length;
    return found != NULL;
}

void lexer_skip_layout(struct lexer *lexer)
{
    for (;;) {
        skip_ascii_run(lexer, CHARACTER_LAYOUT, CHARACTER_LAYOUT);
        size_t start = lexer->offset;
        size_t after;
        int32_t character = peek_character(lexer, &after);
        if (classify(character) == CHARACTER_LAYOUT) {
            lexer->offset = after;
        } else if (character == '%') {
            lexer_skip_past(lexer, "\n");
        } else if (character == '/' && lexer_peek(lexer, 1) == '*') {
            lexer->offset += 2;
            if (!lexer_skip_past(lexer, "*/"))
                lexer_fail(lexer, start, "end_of_file_in_block_comment",
                           "this comment is never closed with */");
        } else {
            return;
        }
    }
}

/* Reads up to `most` digits, or as many as there are and an optional closing backslash if `most` is 0. */
static int32_t numeric_escape(struct lexer *lexer, int radix, size_t most)
{
    int32_t value = 0;
    size_t count = 0;
    for (; digit_value(lexer_peek(lexer, 0)) < radix && (most == 0 || count < most); count++, lexer->offset++)
        if (value <= CODE_POINT_MAX)
            value = value * radix + digit_value(lexer_peek(lexer, 0));
    if (most == 0 && lexer_peek(lexer, 0) == '\\')
        lexer->offset++;
    bool is_surrogate = value >= 0xD800 && value <= 0xDFFF;
    return count == 0 || count < most || value > CODE_POINT_MAX || is_surrogate ? ESCAPE_INVALID : value;
}

static int32_t escaped_character(struct lexer *lexer)
{
    static const char letters[] = "abefnrstv\\'\"`";
    static const char meanings[] = "\a\b\033\f\n\r \t\v\\'\"`";
    int letter = lexer_peek(lexer, 0);
    if (digit_value(letter) < 8)
        return numeric_escape(lexer, 8, 0);
    if (letter <= 0 || letter >= 0x80)
        return ESCAPE_INVALID;
    lexer->offset++;
    if (strchr(letters, letter))
        return (unsigned char)meanings[strchr(letters, letter) - letters];
    if (letter == 'x' || letter == 'u' || letter == 'U')
        return numeric_escape(lexer, 16, letter == 'x' ? 0 : letter == 'u' ? 4 : 8);
    if (letter == '\r' && lexer_peek(lexer, 0) == '\n')
        lexer->offset++;
    while (letter == 'c' && classify(lexer_peek(lexer, 0)) == CHARACTER_LAYOUT)
        lexer->offset++;
    return letter == '\n' || letter == '\r' || letter == 'c' ? ESCAPE_NOTHING : ESCAPE_INVALID;
}

int32_t lexer_escape(struct lexer *lexer)
{
    size_t backslash = lexer->offset - 1;
    int32_t character = escaped_character(lexer);
    if (character == ESCAPE_INVALID && lexer->has_lone_backslash) {
        lexer->offset = backslash + 1;
        return '\\';
    }
    if (character == ESCAPE_INVALID)
        lexer_fail(lexer, backslash, "undefined_char_escape",
                   "unknown escape sequence; write \\\\ for a backslash");
    return character;
}

/* Reads quoted text into the spelling. */
static bool read_quoted(struct lexer *lexer)
{
    size_t start = lexer->offset;
    int quote = lexer_peek(lexer, 0);
    bool valid = true;
    lexer->spelling.count = 0;
    lexer->offset++;
    for (int byte; (byte = lexer_peek(lexer, 0)) != END_OF_TEXT;) {
        lexer->offset++;
        if (byte == quote && lexer_peek(lexer, 0) != quote)
            return valid;
        if (byte == '\\') {
            int32_t character = lexer_escape(lexer);
            valid &= character != ESCAPE_INVALID;
            if (character >= 0)
                buffer_add_character(lexer->engine, &lexer->spelling, character);
        } else if (byte != '\r' || lexer_peek(lexer, 0) != '\n') {
            lexer->offset += byte == quote;
            buffer_add_byte(lexer->engine, &lexer->spelling, (char)byte);
        }
    }
    lexer_fail(lexer, start, "end_of_file_in_quoted", "this quote is never closed");
    lexer->offset = start + 1;
    return false;
}

term make_text(struct engine *engine, struct text text, term form)
{
    if (form == ATOM_CODES)
        return make_code_list(engine, text, ATOM_NIL);
    if (form == ATOM_CHARS)
        return make_character_list(engine, text, ATOM_NIL);
    return form == ATOM_ATOM ? atom_intern(engine, text) : make_string(engine, text);
}

static void quoted_token(struct lexer *lexer, struct token *token, int32_t quote)
{
    struct engine *engine = lexer->engine;
    struct text rest = {lexer->source.bytes + token->start, lexer->source.length - token->start};
    if (lexer->has_lone_backslash && rest.length > 3 && memcmp(rest.bytes, "'\\'", 3) == 0 &&
        rest.bytes[3] != '\'') {
        lexer->offset = token->start + 3;
        token->kind = TOKEN_NAME;
        token->quoted = true;
        token->value = atom_named(engine, "\\");
        return;
    }
    if (!read_quoted(lexer))
        return;
    term double_quotes = lexer->double_quotes != NO_TERM ? lexer->double_quotes : engine->flags.double_quotes;
    term form = quote == '"' ? double_quotes : quote == '`' ? engine->flags.back_quotes : ATOM_ATOM;
    token->kind = quote == '\'' ? TOKEN_NAME : TOKEN_LITERAL;
    token->quoted = true;
    token->value = make_text(engine, buffer_text(&lexer->spelling), form);
}

static void name_token(struct lexer *lexer, struct token *token, enum token_kind kind)
{
    token->kind = kind;
    token->value = atom_intern(
        lexer->engine, (struct text){lexer->source.bytes + token->start, lexer->offset - token->start});
}

static void symbol_token(struct lexer *lexer, struct token *token)
{
    size_t after;
    while (classify(peek_character(lexer, &after)) == CHARACTER_SYMBOL)
        lexer->offset = after;
    int32_t next = peek_character(lexer, &after);
    bool is_dot = lexer->offset == token->start + 1 && lexer->source.bytes[token->start] == '.';
    if (is_dot && (next == END_OF_TEXT || next == '%' || classify(next) == CHARACTER_LAYOUT))
        token->kind = TOKEN_FULL_STOP;
    else
        name_token(lexer, token, TOKEN_NAME);
}

static const char *explain_illegal(int32_t character)
{
    if (character >= 0x2018 && character <= 0x201F)
        return "a curly quote, as pasted from a PDF or a word processor; write a straight ' or \"";
    if (character == 0xA0 || character == 0x2007 || character == 0x202F)
        return "a non-breaking space, as pasted from a PDF or a web page; write an ordinary space";
    if ((character >= 0x2000 && character <= 0x200F) || character == 0x3000 || character == 0xFEFF)
        return "an unusual or invisible space; delete it, or write an ordinary space";
    if (character == 0)
        return "a NUL character; the text may be UTF-16 or not text at all";
    return "this character may only stand between quotes";
}

struct token lexer_next(struct lexer *lexer)
{
    skip_ascii_run(lexer, CHARACTER_LAYOUT, CHARACTER_LAYOUT);
    int next = lexer_peek(lexer, 0);
    if (next == '%' || next == '/' || next >= 0x80)
        lexer_skip_layout(lexer);
    struct token token = {.kind = TOKEN_ERROR, .start = lexer->offset};
    size_t after;
    int32_t first = peek_character(lexer, &after);
    enum character_class class = classify(first);
    if (first == END_OF_TEXT) {
        token.kind = TOKEN_END_OF_TEXT;
    } else if (class == CHARACTER_LOWER || class == CHARACTER_UPPER) {
        skip_ascii_run(lexer, CHARACTER_DIGIT, CHARACTER_MARK);
        while (is_name_character(peek_character(lexer, &after)))
            lexer->offset = after;
        name_token(lexer, &token, class == CHARACTER_LOWER ? TOKEN_NAME : TOKEN_VARIABLE);
    } else if (class == CHARACTER_DIGIT) {
        token.value = lexer_number(lexer);
        token.kind = token.value == NO_TERM ? TOKEN_ERROR : TOKEN_NUMBER;
    } else if (class == CHARACTER_PUNCTUATION) {
        lexer->offset = after;
        token.kind = TOKEN_PUNCTUATION;
        token.punctuation = (char)first;
    } else if (class == CHARACTER_SYMBOL) {
        symbol_token(lexer, &token);
    } else if (class == CHARACTER_QUOTE) {
        quoted_token(lexer, &token, first);
    } else if (class == CHARACTER_SOLO) {
        lexer->offset = after;
        name_token(lexer, &token, TOKEN_NAME);
    } else {
        lexer->offset = after;
        lexer_fail(lexer, token.start, "illegal_character", explain_illegal(first));
    }
    token.end = lexer->offset;
    token.opens_arguments = lexer_peek(lexer, 0) == '(';
    return token;
}
