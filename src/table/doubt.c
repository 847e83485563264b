/* A doubt is the interned term '$tuple'(Kind, Name, Arity). */
#include "table/doubt.h"

#include "syntax/writer.h"

#define WARNINGS_MAX 32
/* How far out \+ or findall/3 is looked for. Without a bound, a deep recursion would take quadratic time. */
#define FRAMES_SEARCHED 256

static void add_to_query(struct engine *engine, term doubt)
{
    term_vector *warnings = &engine->tabling->warnings;
    vector_each (known, warnings)
        if (*known == doubt)
            return;
    if (warnings->count < WARNINGS_MAX)
        vector_push(engine, warnings, doubt);
}

/* The place of `wanted` among the top component's doubts or, if it is not there, where those begin. */
static size_t first_open(const struct tabling *tabling, term wanted)
{
    size_t first = tabling->doubts.count;
    while (first > 0 && tabling->doubts.items[first - 1].leader >= vector_top(&tabling->components)->leader)
        if (tabling->doubts.items[--first].doubt == wanted)
            break;
    return first;
}

static void add(struct engine *engine, term doubt)
{
    struct tabling *tabling = engine->tabling;
    if (tabling->components.count == 0) {
        add_to_query(engine, doubt);
        return;
    }
    size_t place = first_open(tabling, doubt);
    if (place == tabling->doubts.count || tabling->doubts.items[place].doubt != doubt)
        vector_push(engine, &tabling->doubts, {doubt, vector_top(&tabling->components)->leader});
}

/* The predicate that a warning names. For the library's table behind not_exists/1, it is that of the goal. */
static term functor_to_name(const struct table *table)
{
    const struct predicate *predicate = table_owner(table)->predicate;
    bool wraps_goal = (predicate->flags & PREDICATE_LIBRARY) && is_callable(table->key[0]) &&
                      table_owner(table)->arity == 1;
    return wraps_goal ? functor_of(table->key[0]) : predicate->functor;
}

void doubt_note(struct engine *engine, enum doubt_kind kind, const struct table *table)
{
    term functor = functor_to_name(table);
    term parts[] = {make_small(kind), functor_name(functor), make_small((int64_t)functor_arity(functor))};
    add(engine, intern_compound(engine, FUNCTOR(ATOM_TUPLE, 3), parts));
}

static bool drops_conditions(term slot)
{
    return is_header(slot, HEADER_MARK) &&
           (mark_barrier(slot) == BARRIER_NEGATION || mark_barrier(slot) == BARRIER_FINDALL);
}

/* call_delays/2 and call_tv/2 keep '$outer_delays'/1 in their frames. */
static bool takes_conditions(const struct engine *engine, term slot)
{
    slot = deref(slot);
    return drops_conditions(slot) ||
           (is_structure(slot) && is_atom_named(engine, name_of(slot), "$outer_delays"));
}

void doubt_if_truth_is_lost(struct engine *engine, const struct table *table)
{
    const struct tabling *tabling = engine->tabling;
    if (drops_conditions(frames_find_slot(engine, &tabling->new_answer, FRAMES_SEARCHED, takes_conditions)))
        doubt_note(engine, DOUBT_UNDEFINED_AS_TRUE, table);
}

term doubts_of(const struct engine *engine, const struct table *table)
{
    return *word_map_find(&engine->tabling->table_doubts, (uintptr_t)table);
}

bool is_doubt_list(const struct engine *engine, term doubts)
{
    for (; is_pair(doubts) && !is_pattern(engine, doubts); doubts = argument_of(doubts, 1)) {
        term doubt = argument_of(doubts, 0);
        if (!has_functor(doubt, FUNCTOR(ATOM_TUPLE, 3)) || !is_small(argument_of(doubt, 0)) ||
            (uint64_t)small_value(argument_of(doubt, 0)) >= DOUBT_KIND_COUNT)
            return false;
    }
    return doubts == ATOM_NIL;
}

/*
 * The map's entry is not removed when the table is freed. A later doubtful table at that address overwrites
 * it.
 */
void doubts_attach(struct engine *engine, struct table *table, term doubts)
{
    *word_map_insert(engine, &engine->tabling->table_doubts, (uintptr_t)table) = doubts;
    table->flags |= TABLE_DOUBTFUL;
}

void doubts_share(struct engine *engine, term doubts)
{
    for (; doubts != ATOM_NIL; doubts = argument_of(doubts, 1))
        add(engine, argument_of(doubts, 0));
}

void doubts_inherit(struct engine *engine, const struct table *table)
{
    doubts_share(engine, doubts_of(engine, table));
}

static bool is_listed(term doubt, term doubts)
{
    while (doubts != ATOM_NIL && argument_of(doubts, 0) != doubt)
        doubts = argument_of(doubts, 1);
    return doubts != ATOM_NIL;
}

term doubts_of_component(struct engine *engine)
{
    const struct tabling *tabling = engine->tabling;
    term doubts = ATOM_NIL;
    for (size_t first = first_open(tabling, NO_TERM), i = tabling->doubts.count; i-- > first;)
        if (!is_listed(tabling->doubts.items[i].doubt, doubts))
            doubts = intern_compound(engine, FUNCTOR_LIST, (term[]){tabling->doubts.items[i].doubt, doubts});
    return doubts;
}

void doubts_complete(struct engine *engine)
{
    struct tabling *tabling = engine->tabling;
    size_t leader = vector_top(&tabling->components)->leader;
    term doubts = doubts_of_component(engine);
    for (size_t position = leader; doubts != ATOM_NIL && position < tabling->evaluations.count; position++)
        doubts_attach(engine, evaluation_at(tabling, position)->table, doubts);
    doubts_discard(tabling, leader);
}

void doubts_discard(struct tabling *tabling, size_t position)
{
    while (tabling->doubts.count > 0 && vector_top(&tabling->doubts)->leader >= position)
        tabling->doubts.count--;
}

void doubts_mark(struct marker *marker)
{
    const struct tabling *tabling = marker->engine->tabling;
    marker_mark_cells(marker, tabling->warnings.items, tabling->warnings.count);
    vector_each (open, &tabling->doubts)
        marker_mark(marker, open->doubt);
    for (size_t i = 0; i < tabling->table_doubts.capacity; i++)
        if (tabling->table_doubts.entries[i].key)
            marker_mark(marker, tabling->table_doubts.entries[i].value);
}

void tabling_forget_warnings(struct engine *engine)
{
    engine->tabling->warnings.count = engine->tabling->warnings_taken = 0;
}

bool tabling_take_warning(struct engine *engine, struct buffer *sentence)
{
    static const char *const around_name[DOUBT_KIND_COUNT][2] = {
        [DOUBT_UNDEFINED_AS_TRUE] = {"\\+, forall/2 or an aggregate took an undefined answer of ",
                                     " for a true one; use tnot/1, or look at its truth with call_tv/2"},
        [DOUBT_PARTIAL_SUM] = {"the table ",
                               " fed a partial sum to its own recursion, which may count it more "
                               "than once; table it plainly, and sum with aggregate_all/3"},
        [DOUBT_CUT_SHORT] =
            {"the table ",
             " kept improving under an undecided negation, and was not followed to the end; "
             "a goal that needs a still better value may be undefined, though it was taken to be false"},
    };
    struct tabling *tabling = engine->tabling;
    if (tabling->warnings_taken == tabling->warnings.count)
        return false;
    const term *parts = arguments_of(tabling->warnings.items[tabling->warnings_taken++]);
    const char *const *words = around_name[small_value(parts[0])];
    buffer_add_format(engine, sentence, "%s", words[0]);
    write_term(engine, sentence, make_term(engine, ATOM_SLASH, parts[1], parts[2]),
               (struct write_options){.quoted = true});
    buffer_add_format(engine, sentence, "%s", words[1]);
    return true;
}
