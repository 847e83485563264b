/* The common cases of library/collections/dicts.pl. Each fails for anything but a dict and a proper key. */
#include "builtin/builtins.h"
#include "syntax/dict.h"
#include "term/heap.h"
#include "term/order.h"

static bool is_key_and_dict(const struct engine *engine, term key, term dict)
{
    return is_dict_key(key) && is_structure(dict) && arity_of(dict) % 2 == 1 &&
           is_atom_named(engine, name_of(dict), "$dict");
}

struct key_place {
    size_t argument; /* counted from 0: where the key is, or would go */
    bool is_there;
};

static struct key_place find_key(struct engine *engine, term key, term dict)
{
    size_t low = 0;
    for (size_t high = arity_of(dict) / 2; low < high;) {
        size_t middle = (low + high) / 2;
        int order = term_compare(engine, key, arguments_of(dict)[1 + 2 * middle]);
        if (order == 0)
            return (struct key_place){1 + 2 * middle, true};
        if (order < 0)
            high = middle;
        else
            low = middle + 1;
    }
    return (struct key_place){1 + 2 * low, false};
}

/* '$dict_place'(+Key, +Dict, -Place): the argument that holds the key's value. */
static enum status dict_place(struct engine *engine, term *arguments)
{
    if (!is_key_and_dict(engine, arguments[0], arguments[1]))
        return STATUS_FAILURE;
    struct key_place place = find_key(engine, arguments[0], arguments[1]);
    arguments[2] = make_small((int64_t)place.argument + 2);
    return status_of(place.is_there);
}

/* '$dict_put'(+Key, +Dict, ?Value, -Changed) */
static enum status dict_put(struct engine *engine, term *arguments)
{
    term dict = arguments[1];
    if (!is_key_and_dict(engine, arguments[0], dict))
        return STATUS_FAILURE;
    struct key_place place = find_key(engine, arguments[0], dict);
    size_t rest = place.argument + (place.is_there ? 2 : 0);
    arguments[3] =
        allocate_compound(engine, FUNCTOR(name_of(dict), arity_of(dict) + (place.is_there ? 0 : 2)));
    term *cells = memcpy(arguments_of(arguments[3]), arguments_of(dict), place.argument * sizeof(term));
    cells[place.argument] = arguments[0];
    cells[place.argument + 1] = arguments[2];
    memcpy(cells + place.argument + 2, arguments_of(dict) + rest, (arity_of(dict) - rest) * sizeof(term));
    return STATUS_SUCCESS;
}

const struct builtin dict_builtins[] = {
    {"$dict_place", 3, dict_place, BUILTIN_TEST, .results = 1},
    {"$dict_put", 4, dict_put, BUILTIN_TEST, .results = 1},
    {0},
};
