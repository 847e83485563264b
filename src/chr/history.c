#include "chr/history.h"

#define HISTORY_CAPACITY_MIN 2

struct survey {
    term youngest;
    int64_t oldest;
    bool goes_by_age;
};

static struct survey survey_firing(const term *firing, size_t size)
{
    struct survey survey = {firing[1], INT64_MAX, small_value(firing[0]) & 1};
    for (size_t i = 1; i < size; i++) {
        int64_t identifier = suspension_identifier(firing[i]);
        if (identifier > suspension_identifier(survey.youngest))
            survey.youngest = firing[i];
        if (identifier < survey.oldest)
            survey.oldest = identifier;
        survey.goes_by_age &= is_small(suspension_cells(firing[i])[SUSPENSION_STATE]);
    }
    return survey;
}

static term make_entry(struct engine *engine, const term *firing, size_t size)
{
    term entry = make_compound(engine, ATOM_TUPLE, size, firing);
    for (size_t i = 1; i < size; i++)
        arguments_of(entry)[i] = suspension_cells(firing[i])[SUSPENSION_IDENTIFIER];
    return entry;
}

static size_t capacity_of(term set)
{
    return set == ATOM_NIL ? 0 : arity_of(set) - HISTORY_SLOTS;
}

static bool entries_equal(term left, term right)
{
    for (size_t i = 0; i <= arity_of(left); i++)
        if (cells_of(left)[i] != cells_of(right)[i])
            return false;
    return true;
}

/* The slot that holds an entry, or the free one where it belongs. */
static term *find_slot(term set, term entry)
{
    term *slots = arguments_of(set) + HISTORY_SLOTS;
    size_t mask = capacity_of(set) - 1;
    size_t place = hash_words(arguments_of(entry), arity_of(entry)) & mask;
    while (slots[place] != ATOM_NIL && !entries_equal(slots[place], entry))
        place = (place + 1) & mask;
    return &slots[place];
}

static term enlarged(struct engine *engine, term old)
{
    size_t capacity = old == ATOM_NIL ? HISTORY_CAPACITY_MIN : 4 * capacity_of(old);
    term set = allocate_compound(engine, FUNCTOR(ATOM_TUPLE, HISTORY_SLOTS + capacity));
    arguments_of(set)[HISTORY_COUNT] = old == ATOM_NIL ? make_small(0) : arguments_of(old)[HISTORY_COUNT];
    for (size_t i = 0; i < capacity; i++)
        arguments_of(set)[HISTORY_SLOTS + i] = ATOM_NIL;
    for (size_t i = 0; i < capacity_of(old); i++) {
        term entry = arguments_of(old)[HISTORY_SLOTS + i];
        if (entry != ATOM_NIL)
            *find_slot(set, entry) = entry;
    }
    return set;
}

void history_add(struct engine *engine, const term *firing, size_t size)
{
    struct survey survey = survey_firing(firing, size);
    if (survey.goes_by_age)
        return;
    term *set = &suspension_cells(survey.youngest)[SUSPENSION_HISTORY];
    if (*set == ATOM_NIL ||
        4 * (size_t)(small_value(arguments_of(*set)[HISTORY_COUNT]) + 1) > 3 * capacity_of(*set))
        assign(engine, set, enlarged(engine, *set));
    term entry = make_entry(engine, firing, size);
    assign(engine, find_slot(*set, entry), entry);
    counter_add(engine, &arguments_of(*set)[HISTORY_COUNT], 1);
}

/* Compiled code builds a firing afresh for each use, so its cells may be overwritten. */
static const term *firing_cells(term firing)
{
    term *cells = arguments_of(firing);
    for (size_t i = 1; i < arity_of(firing); i++)
        cells[i] = deref(cells[i]);
    return cells;
}

static enum status is_novel(struct engine *engine, term *arguments)
{
    term active = arguments[0];
    if (active == ATOM_NIL)
        return STATUS_SUCCESS;
    const term *firing = firing_cells(arguments[1]);
    size_t size = arity_of(arguments[1]);
    struct survey survey = survey_firing(firing, size);
    if (survey.goes_by_age)
        return status_of(survey.youngest == active &&
                         survey.oldest < small_value(suspension_cells(active)[SUSPENSION_STATE]));
    term set = suspension_cells(survey.youngest)[SUSPENSION_HISTORY];
    return status_of(set == ATOM_NIL || *find_slot(set, make_entry(engine, firing, size)) == ATOM_NIL);
}

static enum status note_firing(struct engine *engine, term *arguments)
{
    history_add(engine, firing_cells(arguments[0]), arity_of(arguments[0]));
    return STATUS_SUCCESS;
}

const struct builtin chr_history_builtins[] = {
    {"chr_is_novel", 2, is_novel, BUILTIN_TEST},
    {"chr_note_firing", 1, note_firing},
    {0},
};
