/* The grammar of RFC 8259, checked in one pass with a bit for each open bracket. */
#include <stdint.h>

#include "wire/scan.h"
#include "wire/unicode.h"

struct checker {
    const char *position, *end;
    const char *fault;
    size_t depth;
    uint8_t *is_object; /* by depth */
};

static bool refuse(struct checker *checker, const char *fault)
{
    checker->fault = checker->position == checker->end ? "the text ends too soon" : fault;
    return false;
}

static int peek(const struct checker *checker)
{
    return checker->position < checker->end ? (unsigned char)*checker->position : -1;
}

static bool take(struct checker *checker, char wanted)
{
    bool is_there = peek(checker) == wanted;
    checker->position += is_there;
    return is_there;
}

static void skip_space(struct checker *checker)
{
    for (int next; (next = peek(checker)) == ' ' || next == '\t' || next == '\r' || next == '\n';)
        checker->position++;
}

static bool take_word(struct checker *checker, const char *word)
{
    while (*word && take(checker, *word))
        word++;
    return *word == '\0' || refuse(checker, "a value was expected");
}

static bool take_digits(struct checker *checker)
{
    const char *start = checker->position;
    while (peek(checker) >= '0' && peek(checker) <= '9')
        checker->position++;
    return checker->position > start;
}

static bool take_number(struct checker *checker)
{
    take(checker, '-');
    if (!take(checker, '0') && !take_digits(checker))
        return refuse(checker, "a value was expected");
    if (take(checker, '.') && !take_digits(checker))
        return refuse(checker, "a digit must follow the point");
    if (!take(checker, 'e') && !take(checker, 'E'))
        return true;
    if (!take(checker, '+'))
        take(checker, '-');
    return take_digits(checker) || refuse(checker, "the exponent has no digits");
}

static bool take_string(struct checker *checker)
{
    if (!take(checker, '"'))
        return refuse(checker, "a name in quotes was expected");
    for (int next; (next = peek(checker)) != '"';) {
        struct span rest = {checker->position, (size_t)(checker->end - checker->position)};
        if (next < ' ')
            return refuse(checker, "a control character in a string must be escaped");
        size_t length = next == '\\'  ? escape_read(rest, &(uint32_t){0})
                        : next < 0x80 ? 1
                                      : utf8_length(rest);
        if (length == 0)
            return refuse(checker, next == '\\' ? "this escape names no character" : "this is not UTF-8");
        checker->position += length;
    }
    return take(checker, '"');
}

static bool take_scalar(struct checker *checker)
{
    switch (peek(checker)) {
    case '"':
        return take_string(checker);
    case 't':
        return take_word(checker, "true");
    case 'f':
        return take_word(checker, "false");
    case 'n':
        return take_word(checker, "null");
    default:
        return take_number(checker);
    }
}

static bool is_in_object(const struct checker *checker)
{
    return checker->depth > 0 &&
           (checker->is_object[(checker->depth - 1) / 8] >> (checker->depth - 1) % 8) & 1;
}

static void take_opening(struct checker *checker)
{
    uint8_t *bits = &checker->is_object[checker->depth / 8];
    unsigned place = checker->depth++ % 8;
    unsigned outer = place == 0 ? 0 : *bits & ((1U << place) - 1);
    *bits = (uint8_t)(outer | (unsigned)(*checker->position++ == '{') << place);
}

static bool take_closing(struct checker *checker)
{
    skip_space(checker);
    bool is_closed = take(checker, is_in_object(checker) ? '}' : ']');
    checker->depth -= is_closed;
    return is_closed;
}

/* Goes to the start of the next value, past its name if it has one. */
static bool take_name(struct checker *checker)
{
    skip_space(checker);
    if (!is_in_object(checker))
        return true;
    if (!take_string(checker))
        return false;
    skip_space(checker);
    if (!take(checker, ':'))
        return refuse(checker, "a colon was expected");
    skip_space(checker);
    return true;
}

/* Goes from the end of a value to the next one. False if there is none. */
static bool take_separator(struct checker *checker)
{
    while (checker->depth > 0)
        if (!take_closing(checker))
            return take(checker, ',') || refuse(checker, "a comma or a closing bracket was expected");
    return false;
}

static void take_value(struct checker *checker, size_t depth_limit)
{
    while (take_name(checker)) {
        if (peek(checker) == '[' || peek(checker) == '{') {
            take_opening(checker);
            if (checker->depth > depth_limit) {
                checker->fault = "it is nested too deeply";
                return;
            }
            if (!take_closing(checker))
                continue;
        } else if (!take_scalar(checker)) {
            return;
        }
        if (!take_separator(checker))
            return;
    }
}

struct scan_verdict scan_check(struct span text, size_t depth_limit)
{
    uint8_t is_object[SCAN_DEPTH_MAX / 8 + 1];
    struct checker checker = {text.start, text.start + text.length, .is_object = is_object};
    if (depth_limit > SCAN_DEPTH_MAX)
        depth_limit = SCAN_DEPTH_MAX;
    skip_space(&checker);
    struct span value = {checker.position};
    take_value(&checker, depth_limit);
    value.length = (size_t)(checker.position - value.start);
    if (!checker.fault)
        skip_space(&checker);
    if (!checker.fault && checker.position < checker.end)
        refuse(&checker, "there is more after the value");
    return (struct scan_verdict){value, checker.fault, (size_t)(checker.position - text.start),
                                 checker.depth > depth_limit};
}
