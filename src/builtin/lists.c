/* The inner loops of library/collections/lists.pl. They go only as far as the list is known. */
#include "builtin/builtins.h"
#include "term/require.h"
#include "term/unify.h"

/* '$drop'(+Count, ?List, -Dropped, -Rest): drops Count items, or as many as there are. */
static enum status drop_items(struct engine *engine, term *arguments)
{
    term list = arguments[1];
    size_t dropped = 0;
    for (size_t count = require_size(engine, arguments[0]); dropped < count && is_pair(list); dropped++) {
        poll_interrupt(engine);
        list = deref(cells_of(list)[1]);
    }
    arguments[2] = make_small((int64_t)dropped);
    arguments[3] = list;
    return STATUS_SUCCESS;
}

static bool clashes(struct engine *engine, term left, term right)
{
    if (left == right || is_variable(left) || is_variable(right))
        return false;
    if (is_immediate(left) || tag_of(left) != tag_of(right))
        return true;
    return !can_unify(engine, left, right);
}

/* '$drop_clashing'(?Item, ?List, -Rest): drops the items in front that cannot unify with Item. */
static enum status drop_clashing(struct engine *engine, term *arguments)
{
    term list = arguments[1];
    for (; is_pair(list) && clashes(engine, arguments[0], deref(cells_of(list)[0]));
         list = deref(cells_of(list)[1]))
        poll_interrupt(engine);
    arguments[2] = list;
    return STATUS_SUCCESS;
}

/* '$fresh_list'(+Length, -List) */
static enum status make_fresh_list(struct engine *engine, term *arguments)
{
    size_t length = require_size(engine, arguments[0]);
    term *link = &arguments[1];
    for (term *pair = heap_allocate(engine, 2 * length); length > 0; length--, pair += 2) {
        *link = tag_pointer(pair, TAG_LIST);
        reset_variable(&pair[0]);
        link = &pair[1];
    }
    *link = ATOM_NIL;
    return STATUS_SUCCESS;
}

const struct builtin list_builtins[] = {
    {"$drop", 4, drop_items, BUILTIN_TEST, .results = 2},
    {"$drop_clashing", 3, drop_clashing, BUILTIN_TEST, .results = 1},
    {"$fresh_list", 2, make_fresh_list, BUILTIN_TEST, .results = 1},
    {0},
};
