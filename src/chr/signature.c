#include "chr/signature.h"

#include "chr/history.h"
#include "term/attribute.h"
#include "term/walk.h"

#define POSITION_BITS 5
#define SUSPENSIONS_MAX (1 << POSITION_BITS)
/* The positions of a firing's heads share one small integer. */
#define HEADS_MAX 10
#define HISTORY_SLOTS_MAX 128

static void add_leaf(struct engine *engine, struct signature *signature, term value)
{
    if (has_attributes(value)) {
        const term *link = arguments_of(attributes_of(value));
        signature->is_void |= link[0] != ATOM_CHR || link[2] != ATOM_NIL;
    }
    signature_add_word(signature, intern(engine, &signature->numbering, value));
}

static bool is_leaf(const struct engine *engine, term value)
{
    return !is_compound(value) || is_interned(&engine->ground, value);
}

/* The limit on words also ends the walk round a cyclic term. */
static void add_compound(struct engine *engine, struct signature *signature, term compound)
{
    size_t base = engine->work.count;
    vector_push(engine, &engine->work, compound);
    while (engine->work.count > base && !signature->is_void) {
        term value = deref(vector_pop(&engine->work));
        if (is_leaf(engine, value)) {
            add_leaf(engine, signature, value);
        } else if (arity_of(value) < SIGNATURE_WORDS_MAX) {
            signature_add_word(signature, functor_of(value));
            work_push_cells(engine, arguments_of(value), arity_of(value));
        } else {
            signature->is_void = true;
        }
    }
    engine->work.count = base;
}

void signature_add_terms(struct engine *engine, struct signature *signature, const term *terms, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        term value = deref(terms[i]);
        if (!is_pointer(value))
            signature_add_word(signature, value);
        else if (is_leaf(engine, value))
            add_leaf(engine, signature, value);
        else
            add_compound(engine, signature, value);
    }
}

/* The living suspensions, oldest first. */
struct roll {
    size_t count;
    term suspensions[SUSPENSIONS_MAX];
};

static size_t count_older(const struct roll *roll, int64_t identifier)
{
    size_t count = 0;
    while (count < roll->count && suspension_identifier(roll->suspensions[count]) < identifier)
        count++;
    return count;
}

static bool enrol(struct roll *roll, term list)
{
    for (; list != ATOM_NIL; list = cells_of(list)[1]) {
        term suspension = cells_of(list)[0];
        if (!suspension_is_alive(suspension))
            continue;
        if (roll->count == SUSPENSIONS_MAX)
            return false;
        size_t place = roll->count++;
        for (; place > 0 &&
               suspension_identifier(roll->suspensions[place - 1]) > suspension_identifier(suspension);
             place--)
            roll->suspensions[place] = roll->suspensions[place - 1];
        roll->suspensions[place] = suspension;
    }
    return true;
}

/* The positions of an entry's suspensions as one word, or NO_TERM if one of them has gone. */
static term positions_of(const struct roll *roll, term entry)
{
    int64_t positions = 1;
    for (size_t i = 1; i < arity_of(entry); i++) {
        int64_t identifier = small_value(arguments_of(entry)[i]);
        size_t position = count_older(roll, identifier);
        if (position == roll->count || suspension_identifier(roll->suspensions[position]) != identifier)
            return NO_TERM;
        positions = positions << POSITION_BITS | (int64_t)position;
    }
    return make_small(positions);
}

/* Moves the last two words back to their place among the pairs of words that begin at `first`. */
static void sort_last_pair(struct signature *signature, size_t first)
{
    for (term *pair = signature->words + signature->count - 2;
         pair > signature->words + first && memcmp(pair - 2, pair, 2 * sizeof(term)) > 0; pair -= 2) {
        term swapped[] = {pair[0], pair[1], pair[-2], pair[-1]};
        memcpy(pair - 2, swapped, sizeof swapped);
    }
}

/* The entries are sorted, since their order in a hash set depends on identifiers. */
static void add_history(struct signature *signature, const struct roll *roll, term set)
{
    size_t first = signature->count, end = arity_of(set);
    signature->is_void |= end > HISTORY_SLOTS + HISTORY_SLOTS_MAX;
    for (size_t slot = HISTORY_SLOTS; slot < end && !signature->is_void; slot++) {
        term entry = arguments_of(set)[slot];
        if (entry == ATOM_NIL)
            continue;
        signature->is_void |= arity_of(entry) > 1 + HEADS_MAX;
        term positions = signature->is_void ? NO_TERM : positions_of(roll, entry);
        if (positions == NO_TERM)
            continue;
        signature_add_word(signature, arguments_of(entry)[0]);
        signature_add_word(signature, positions);
        if (!signature->is_void)
            sort_last_pair(signature, first);
    }
    signature_add_word(signature, ATOM_NIL);
}

static void add_suspension(struct engine *engine, struct signature *signature, const struct roll *roll,
                           term suspension)
{
    const term *cells = suspension_cells(suspension);
    term state = cells[SUSPENSION_STATE];
    signature_add_word(signature, cells[SUSPENSION_NUMBER]);
    signature_add_word(signature,
                       is_small(state) ? make_small((int64_t)count_older(roll, small_value(state))) : state);
    signature_add_terms(engine, signature, suspension_arguments(suspension),
                        arity_of(suspension) - SUSPENSION_ARGUMENTS);
    add_history(signature, roll, cells[SUSPENSION_HISTORY]);
}

static bool is_in_ordinary_use(const struct engine *engine)
{
    const term *store = chr_store_cells(engine);
    return store[CHR_STORE_GENERATION] == make_small(engine->chr->generation) &&
           store[CHR_STORE_LIMIT] == ATOM_NIL && store[CHR_STORE_RESTORING] == ATOM_NIL;
}

void signature_add_store(struct engine *engine, struct signature *signature)
{
    bool exists = root_get(engine, ROOT_CHR) != ATOM_NIL;
    signature->is_void |= engine->chr->tracers || (exists && !is_in_ordinary_use(engine));
    struct roll roll;
    roll.count = 0;
    for (size_t number = 0, count = chr_store_group_count(engine); number < count; number++) {
        const term *group = chr_store_group(engine, number);
        /*
         * A group with indexes gets no signature: if a body binds a key during a search, the result can
         * depend on which list the search is following.
         */
        signature->is_void |= group && (group[GROUP_INDEXES] != ATOM_NIL || !enrol(&roll, group[GROUP_ALL]));
    }
    signature_add_word(signature, exists ? make_small((int64_t)roll.count) : ATOM_NIL);
    for (size_t i = 0; i < roll.count && !signature->is_void; i++)
        add_suspension(engine, signature, &roll, roll.suspensions[i]);
}

/*
 * Adds each variable's rank by age, which rules can see through the standard order, and whether it is
 * attributed: a variable becomes the youngest when it gains its first attribute.
 */
static void add_ages(const struct engine *engine, struct signature *signature)
{
    size_t count = numbering_count(engine, &signature->numbering);
    for (size_t i = 0; i < count && !signature->is_void; i++) {
        term variable = numbering_variable(engine, &signature->numbering, i);
        int64_t older = 0;
        for (size_t j = 0; j < count; j++)
            older += cells_of(numbering_variable(engine, &signature->numbering, j)) < cells_of(variable);
        signature_add_word(signature, make_small(2 * older + is_attributed(variable)));
    }
}

bool signature_close(struct engine *engine, struct signature *signature)
{
    add_ages(engine, signature);
    numbering_end(engine, &signature->numbering);
    return !signature->is_void;
}
