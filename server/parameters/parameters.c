#include "parameters/parameters.h"

#include <stdio.h>
#include <stdlib.h>

#define QUOTED_LENGTH_MAX 80
#define ARITY_DIGITS_MAX 9

struct type {
    enum scan_kind kind;
    const char *description;
    bool (*accepts)(struct span value); /* may be NULL */
    const char *const *choices;         /* may be NULL; else it ends with NULL */
};

static bool is_count(struct span value)
{
    size_t size;
    return scan_size(value, &size) && size > 0;
}

static bool is_natural(struct span value)
{
    size_t size;
    return scan_size(value, &size);
}

static bool is_source(struct span value)
{
    struct span name, text;
    SCAN_MEMBERS(value, {"name", &name}, {"text", &text});
    return scan_kind_of(name) == SCAN_STRING && scan_kind_of(text) == SCAN_STRING;
}

static bool holds_only(struct span array, bool (*accepts)(struct span item))
{
    struct span item;
    for (const char *cursor = array.start; scan_next_item(&cursor, &item);)
        if (!accepts(item))
            return false;
    return true;
}

static bool are_sources(struct span value)
{
    return holds_only(value, is_source);
}

static bool is_file(struct span value)
{
    if (scan_kind_of(value) != SCAN_OBJECT)
        return false;
    size_t names = 0, contents = 0;
    struct span name, member;
    for (const char *cursor = value.start; scan_next_member(&cursor, &name, &member);) {
        if (scan_kind_of(member) != SCAN_STRING)
            return false;
        names += scan_equals(name, "name");
        contents += scan_equals(name, "text") || scan_equals(name, "base64");
    }
    return names == 1 && contents == 1;
}

static bool are_files(struct span value)
{
    return holds_only(value, is_file);
}

static bool is_line(struct span value)
{
    size_t line;
    return scan_size(value, &line) && line > 0 && line <= INT32_MAX;
}

static bool are_lines(struct span value)
{
    return holds_only(value, is_line);
}

static bool is_indicator(struct span value)
{
    const char *slash = memrchr(value.start, '/', value.length);
    size_t digits = slash ? (size_t)(value.start + value.length - slash) - 2 : 0;
    for (size_t i = 1; i <= digits; i++)
        if (slash[i] < '0' || slash[i] > '9')
            return false;
    return digits > 0 && digits <= ARITY_DIGITS_MAX;
}

static const struct type string = {SCAN_STRING, "a string"};
static const struct type boolean = {SCAN_BOOLEAN, "true or false"};
static const struct type array = {SCAN_ARRAY, "an array"};
static const struct type object = {SCAN_OBJECT, "an object"};
static const struct type count = {SCAN_NUMBER, "a whole number above 0", is_count};
static const struct type natural = {SCAN_NUMBER, "a whole number, 0 or more", is_natural};
static const struct type indicator = {SCAN_STRING, "a name and arity, such as \"path/2\"", is_indicator};
static const struct type sources = {SCAN_ARRAY, "an array of objects with the strings \"name\" and \"text\"",
                                    are_sources};
static const struct type files = {
    SCAN_ARRAY, "an array of objects with the strings \"name\" and either \"text\" or \"base64\"", are_files};
static const struct type lines = {SCAN_ARRAY, "an array of line numbers, from 1 to 2147483647", are_lines};
static const struct type answer_format = {SCAN_STRING, "\"terms\", \"text\" or \"cells\"", NULL,
                                          (const char *const[]){"terms", "text", "cells", NULL}};
static const struct type persistence = {SCAN_STRING, "\"readwrite\", \"read\" or \"off\"", NULL,
                                        (const char *const[]){"readwrite", "read", "off", NULL}};
static const struct type trace_step = {
    SCAN_STRING, "\"run\", \"creep\", \"skip\", \"up\", \"leap\" or \"nodebug\"", NULL,
    (const char *const[]){"run", "creep", "skip", "up", "leap", "nodebug", NULL}};
static const struct type job_state = {
    SCAN_STRING, "\"queued\", \"running\", \"done\", \"failed\" or \"cancelled\"", NULL,
    (const char *const[]){"queued", "running", "done", "failed", "cancelled", NULL}};

static const struct {
    const char *name;
    const struct type *type;
} known[PARAMETER_COUNT] = {
#define X(constant, name, type) {name, &type},
    PARAMETERS(X)
#undef X
};

const char *parameter_name(enum parameter parameter)
{
    return known[parameter].name;
}

void parameters_read(struct parameters *parameters, struct span object_text)
{
    *parameters = (struct parameters){0};
    struct span name, value;
    for (const char *cursor = object_text.start; scan_next_member(&cursor, &name, &value);) {
        enum parameter parameter = 0;
        while (parameter < PARAMETER_COUNT && !scan_equals(name, known[parameter].name))
            parameter++;
        if (parameter == PARAMETER_COUNT) {
            parameters->unknown = name;
            return;
        }
        parameters->values[parameter] = scan_kind_of(value) == SCAN_NULL ? (struct span){0} : value;
    }
}

static unsigned find_choice(const struct type *type, struct span value)
{
    unsigned index = 0;
    while (type->choices[index] && !scan_equals(value, type->choices[index]))
        index++;
    return index;
}

static bool has_type(struct span value, const struct type *type)
{
    return scan_kind_of(value) == type->kind && (!type->accepts || type->accepts(value)) &&
           (!type->choices || type->choices[find_choice(type, value)]);
}

bool parameters_check(const struct parameters *parameters, uint64_t allowed, uint64_t required,
                      char fault[PARAMETER_FAULT_SIZE])
{
    struct span unknown = parameters->unknown;
    fault[0] = '\0';
    if (unknown.start)
        snprintf(fault, PARAMETER_FAULT_SIZE, "This method takes no parameter %.*s",
                 unknown.length < QUOTED_LENGTH_MAX ? (int)unknown.length : QUOTED_LENGTH_MAX, unknown.start);
    for (enum parameter parameter = 0; parameter < PARAMETER_COUNT && !fault[0]; parameter++) {
        struct span value = parameters->values[parameter];
        const char *name = known[parameter].name;
        if (!value.start && (required >> parameter & 1))
            snprintf(fault, PARAMETER_FAULT_SIZE, "The parameter \"%s\" is missing", name);
        else if (value.start && !((allowed | required) >> parameter & 1))
            snprintf(fault, PARAMETER_FAULT_SIZE, "This method takes no parameter \"%s\"", name);
        else if (value.start && !has_type(value, known[parameter].type))
            snprintf(fault, PARAMETER_FAULT_SIZE, "The parameter \"%s\" must be %s", name,
                     known[parameter].type->description);
    }
    return !fault[0];
}

size_t parameter_size(const struct parameters *parameters, enum parameter parameter, size_t otherwise)
{
    size_t size;
    return scan_size(parameters->values[parameter], &size) ? size : otherwise;
}

int64_t parameter_integer(const struct parameters *parameters, enum parameter parameter, int64_t otherwise)
{
    const int64_t most = (int64_t)1 << 61;
    size_t size;
    if (!scan_size(parameters->values[parameter], &size))
        return otherwise;
    return size < (size_t)most ? (int64_t)size : most;
}

unsigned parameter_choice(const struct parameters *parameters, enum parameter parameter)
{
    struct span value = parameters->values[parameter];
    return value.start ? find_choice(known[parameter].type, value) : 0;
}

char *parameter_copy(const struct parameters *parameters, enum parameter parameter, size_t *length)
{
    struct span value = parameters->values[parameter];
    char *text = value.start ? malloc(value.length) : NULL;
    if (text) {
        *length = scan_unquote(value, text);
        text[*length] = '\0';
    }
    return text;
}

bool parameter_label(const struct parameters *parameters, enum parameter parameter, char *text, size_t size)
{
    size_t length = 0;
    char *copy = parameter_copy(parameters, parameter, &length);
    bool is_label = length > 0 && length < size;
    for (size_t i = 0; is_label && i < length; i++)
        is_label = (unsigned char)copy[i] >= ' ' && copy[i] != '\x7f';
    snprintf(text, size, "%s", is_label ? copy : "");
    free(copy);
    return is_label;
}

void parameters_write(const struct parameters *parameters, uint64_t set, struct bytes *json)
{
    for (enum parameter parameter = 0; parameter < PARAMETER_COUNT; parameter++) {
        if (!(set >> parameter & 1) || !parameters->values[parameter].start)
            continue;
        bytes_add_format(json, "%s\"%s\":", json->length > 1 ? "," : "", known[parameter].name);
        bytes_add(json, parameters->values[parameter]);
    }
}
