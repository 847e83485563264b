#include "chr/history.h"

#include "chr/action.h"
#include "term/hash_table.h"

#define HISTORY_CAPACITY_MIN 2

static size_t capacity_of(term set)
{
    return set == ATOM_NIL ? 0 : functor_arity(*cells_of(set)) - HISTORY_SLOTS;
}

static size_t entry_size(term entry)
{
    return functor_arity(*cells_of(entry));
}

static uint64_t hash_of_entry(uint64_t entry)
{
    return hash_words(cells_of(entry) + 1, entry_size(entry));
}

/* The slots are cells of the heap, which cannot be 0. */
static inline struct hash_table slots_of(term set)
{
    return (struct hash_table){cells_of(set) + 1 + HISTORY_SLOTS, sizeof(term), capacity_of(set),
                               hash_of_entry, ATOM_NIL};
}

static inline bool is_same_entry(const void *wanted, uint64_t entry)
{
    const term *cells = wanted;
    return *cells_of(entry) == *cells && cells_equal(cells_of(entry) + 1, cells + 1, functor_arity(*cells));
}

/* The slot that holds an equal entry, or the free one where it belongs. */
static term *find_slot(term set, term entry)
{
    return hash_find(slots_of(set), hash_of_entry(entry), is_same_entry, cells_of(entry));
}

static term enlarged(struct engine *engine, term old)
{
    size_t capacity = old == ATOM_NIL ? HISTORY_CAPACITY_MIN : 4 * capacity_of(old);
    term set = allocate_compound(engine, FUNCTOR(ATOM_TUPLE, HISTORY_SLOTS + capacity));
    arguments_of(set)[HISTORY_COUNT] = old == ATOM_NIL ? make_small(0) : arguments_of(old)[HISTORY_COUNT];
    for (size_t i = 0; i < capacity; i++)
        arguments_of(set)[HISTORY_SLOTS + i] = ATOM_NIL;
    if (old != ATOM_NIL)
        hash_add_all(slots_of(set), slots_of(old));
    return set;
}

struct survey {
    term youngest;
    int64_t oldest;
    bool goes_by_age;
};

/* Also turns the cells of the firing into those of its entry. */
static inline struct survey survey_firing(term *firing, size_t size)
{
    struct survey survey = {firing[1], INT64_MAX, small_value(firing[0]) & 1};
    for (size_t i = 1; i < size; i++) {
        int64_t identifier = suspension_identifier(firing[i]);
        if (identifier > suspension_identifier(survey.youngest))
            survey.youngest = firing[i];
        if (identifier < survey.oldest)
            survey.oldest = identifier;
        survey.goes_by_age &= is_small(suspension_cells(firing[i])[SUSPENSION_STATE]);
        firing[i] = make_small(identifier);
    }
    return survey;
}

void history_add(struct engine *engine, term firing)
{
    struct survey survey = survey_firing(cells_of(firing) + 1, entry_size(firing));
    if (survey.goes_by_age) {
        engine->heap_top = cells_of(firing);
        return;
    }
    term *set = &suspension_cells(survey.youngest)[SUSPENSION_HISTORY];
    if (*set == ATOM_NIL ||
        4 * (size_t)(small_value(arguments_of(*set)[HISTORY_COUNT]) + 1) > 3 * capacity_of(*set))
        assign(engine, set, enlarged(engine, *set));
    assign(engine, find_slot(*set, firing), firing);
    counter_add(engine, &arguments_of(*set)[HISTORY_COUNT], 1);
}

static inline term make_firing(struct engine *engine, const struct action *action)
{
    size_t size = action->operand_count - FIRING_RULE;
    term *cells = heap_allocate(engine, 1 + size);
    cells[0] = FUNCTOR(ATOM_TUPLE, size);
    for (size_t i = 0; i < size; i++)
        cells[1 + i] = *action->operands[FIRING_RULE + i].cell;
    return tag_pointer(cells, TAG_STRUCTURE);
}

static bool is_novel(term active, term firing)
{
    struct survey survey = survey_firing(cells_of(firing) + 1, entry_size(firing));
    if (survey.goes_by_age)
        return survey.youngest == active &&
               survey.oldest < small_value(suspension_cells(active)[SUSPENSION_STATE]);
    term set = suspension_cells(survey.youngest)[SUSPENSION_HISTORY];
    return set == ATOM_NIL || *find_slot(set, firing) == ATOM_NIL;
}

const struct action *run_is_novel(struct engine *engine, const struct action *action)
{
    term active = operand_value(action, FIRING_ACTIVE);
    if (active == ATOM_NIL)
        return action->next;
    term firing = make_firing(engine, action);
    bool passes = is_novel(active, firing);
    engine->heap_top = cells_of(firing);
    return action_outcome(action, passes);
}

const struct action *run_note_firing(struct engine *engine, const struct action *action)
{
    history_add(engine, make_firing(engine, action));
    return action->next;
}
