#include "table/stored/constants.h"

#include <math.h>

#include "term/number.h"
#include "term/text.h"

/* Raised by the correction that made max/2 and min/2 ignore a NaN. */
#define NAN_VERSION 2

/* The format directive ~@ runs a goal, which may reach any part. So its version rises with every part's. */
static unsigned goal_directive_version(void)
{
    unsigned sum = 0;
    for (const struct part_version *part = part_versions; part->name; part++)
        sum += part->version;
    return sum;
}

/* Text that stops in the middle of a directive may be joined to the rest, so it counts too. */
static bool has_goal_directive(struct text text)
{
    bool is_in_directive = false;
    for (size_t i = 0; i < text.length; i++) {
        char letter = text.bytes[i];
        if (is_in_directive && letter == '@')
            return true;
        bool is_parameter = letter == '*' || letter == ':' || (letter >= '0' && letter <= '9');
        is_in_directive = is_in_directive ? is_parameter : letter == '~';
    }
    return is_in_directive;
}

static bool begins_with_code(term list, char code)
{
    return is_pair(list) && argument_of(list, 0) == make_small(code);
}

unsigned constant_version(const struct engine *engine, term value)
{
    if (is_float(value))
        return isnan(float_value(value)) ? NAN_VERSION : FIRST_VERSION;
    if (begins_with_code(value, '~') && begins_with_code(argument_of(value, 1), '@'))
        return goal_directive_version();
    if (!is_string(value) && !is_atom(value))
        return FIRST_VERSION;
    struct text text = is_atom(value) ? atom_text(engine, value) : string_text(value);
    if (text.length == strlen("nan") && memcmp(text.bytes, "nan", text.length) == 0)
        return NAN_VERSION;
    return has_goal_directive(text) ? goal_directive_version() : FIRST_VERSION;
}
