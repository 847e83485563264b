/*
 * Reuses a stored table whose fingerprint has changed, by checking its records (see record.h). A proposal
 * holds a few recent records of the call whose rules and facts are unchanged. For each in turn, the tables
 * that it read are brought up to date by table/check.c and compared. The first record whose tables all agree
 * gives the rows.
 */
#include "table/stored/summary.h"

#define RECORDS_TRIED_MAX 32
#define CANDIDATES_MAX 4

struct proposal {
    struct proposal *next; /* of those that are open */
    struct table *table;
    uint64_t generation; /* of the program that the candidates fit */
    term_vector cells;   /* the candidates' rows, end to end */
    size_t ends[CANDIDATES_MAX], count, tried;
    bool is_summarised; /* its one candidate is just members, which a summary has shown to stand */
    term_vector leader; /* the item that leads to the records of its component, if it has met one */

    size_t candidate, place; /* of the item that is being pursued */
    bool has_renewed;
};

/* Makes an empty table that only names an item's call. It is in no set; tabling->unlinked holds it. */
static struct table *probe_of(struct engine *engine, struct item item)
{
    struct call call;
    item_find_table(engine, item, &call);
    return call_create_table(engine, call);
}

static bool is_same_call(const struct table *left, const struct table *right)
{
    return table_owner(left) == table_owner(right) &&
           cells_equal(left->key, right->key, table_key_size(left));
}

static bool uses_hold(struct stored *stored, struct scope *scope, term uses)
{
    for (; is_pair(uses); uses = arguments_of(uses)[1]) {
        term use = arguments_of(uses)[0];
        struct predicate *used =
            arity_of(use) == 2 ? predicate_of_term(stored->engine, arguments_of(use)[0]) : NULL;
        if (!used || !scope_covers(stored->engine, scope, used) || use_term(stored, used) != use)
            return false;
        scope_keep_use(stored->engine, scope, used);
    }
    return true;
}

static bool member_holds(struct stored *stored, const struct table *member, struct item item)
{
    struct scope_state *state = scope_state_of_table(stored, member);
    if (state->holding_member == item.cells[-1] &&
        state->member_known_at == program_generation(stored->engine) + 1)
        return true;
    term reach = item.arguments[ITEM_REACH];
    if (!is_small(reach) || (small_value(reach) & ~(int64_t)REACH_HOST) ||
        rules_term(stored, member, (enum reach)small_value(reach)) != item.arguments[ITEM_RULES] ||
        !uses_hold(stored, member->scope, item.arguments[ITEM_USES]))
        return false;
    state->holding_member = item.cells[-1];
    state->member_known_at = program_generation(stored->engine) + 1;
    return true;
}

static bool fits_program(struct stored *stored, struct item item, const struct table *wanted,
                         bool *has_wanted)
{
    struct engine *engine = stored->engine;
    if (item.kind == ITEM_FACTS)
        return cells_equal(digest_of_pattern(stored, item_pattern(engine, item)).halves, item.cells + 1, 2);
    if (item.kind == ITEM_TABLE)
        return !is_small(item.arguments[ITEM_SHARING]) ||
               item.arguments[ITEM_SHARING] ==
                   make_small(predicate_traits(engine, tabled_of(item.predicate)) & MAY_COMMIT);
    if (item.kind != ITEM_MEMBER)
        return item.kind == ITEM_SUMMARY;
    struct table *member = probe_of(engine, item);
    *has_wanted |= is_same_call(member, wanted);
    bool holds = member_holds(stored, member, item);
    table_free_unlinked(engine);
    return holds;
}

static void append(struct engine *engine, term_vector *vector, const term *cells, size_t count)
{
    vector_reserve(engine, vector, count);
    cells_copy(vector->items + vector->count, cells, count);
    vector->count += count;
}

static void add_candidate(struct engine *engine, struct proposal *proposal, const term *cells, size_t count)
{
    append(engine, &proposal->cells, cells, count);
    proposal->ends[proposal->count++] = proposal->cells.count;
}

struct gathering {
    struct stored *stored;
    struct proposal *proposal;
};

static bool consider_record(void *context, const term *row, size_t size)
{
    struct stored *stored = ((struct gathering *)context)->stored;
    struct proposal *proposal = ((struct gathering *)context)->proposal;
    struct item item = item_at(stored->engine, row, row + size);
    if (item.kind == ITEM_LEADER && proposal->leader.count == 0)
        append(stored->engine, &proposal->leader, row, size);
    bool fits = true;
    bool has_wanted = false;
    for (const term *next = row; fits && next < row + size; next = item.next) {
        item = item_at(stored->engine, next, row + size);
        if (item.kind == ITEM_SUMMARY && has_wanted && summary_holds(stored, proposal->table, item)) {
            proposal->cells.count = proposal->count = 0;
            add_candidate(stored->engine, proposal, row, (size_t)(next - row));
            return proposal->is_summarised = true;
        }
        fits = fits_program(stored, item, proposal->table, &has_wanted);
    }
    if (fits && has_wanted)
        add_candidate(stored->engine, proposal, row, size);
    return proposal->count == CANDIDATES_MAX || ++proposal->tried >= RECORDS_TRIED_MAX;
}

static void gather_from_leader(struct stored *stored, struct proposal *proposal)
{
    struct engine *engine = stored->engine;
    const term_vector *leader = &proposal->leader;
    stored->probe = probe_of(engine, item_at(engine, leader->items, leader->items + leader->count));
    engine->tabling->unlinked = NULL;
    proposal->tried = 0;
    records_find(stored, stored->probe, consider_record, &(struct gathering){stored, proposal});
}

/* Frees what an earlier proposal_make left behind, because it found nothing or raised. */
static void clear_draft(struct stored *stored)
{
    if (stored->probe)
        table_free(stored->engine, stored->probe);
    stored->probe = NULL;
    if (stored->draft)
        proposal_withdraw(stored, stored->draft);
    stored->draft = NULL;
}

struct proposal *proposal_make(void *context, struct engine *engine, struct table *table)
{
    struct stored *stored = context;
    clear_draft(stored);
    struct proposal *proposal = memory_allocate(engine, sizeof *proposal);
    *proposal = (struct proposal){stored->proposals, table, program_generation(engine)};
    stored->proposals = stored->draft = proposal;
    records_find(stored, table, consider_record, &(struct gathering){stored, proposal});
    if (proposal->leader.count > 0 && proposal->count < CANDIDATES_MAX && !proposal->is_summarised)
        gather_from_leader(stored, proposal);
    if (proposal->count == 0)
        proposal = NULL;
    else
        stored->draft = NULL;
    clear_draft(stored);
    return proposal;
}

void proposal_withdraw(void *context, struct proposal *proposal)
{
    struct stored *stored = context;
    struct proposal **link = &stored->proposals;
    while (*link != proposal)
        link = &(*link)->next;
    *link = proposal->next;
    vector_free(stored->engine, &proposal->cells);
    vector_free(stored->engine, &proposal->leader);
    memory_free(stored->engine, proposal, sizeof *proposal);
}

void proposals_mark(const struct stored *stored, struct marker *marker)
{
    for (const struct proposal *proposal = stored->proposals; proposal; proposal = proposal->next)
        marker_mark_cells(marker, proposal->cells.items, proposal->cells.count);
}

/*
 * Whether a table has the same rows as in a stored version. The result is cached, since many records may
 * name the same old version of a table that has been evaluated again.
 */
static bool agrees_with_version(struct stored *stored, struct table *table, uint32_t version)
{
    struct engine *engine = stored->engine;
    if (version == 0 || (table->effects & EFFECT_IMPURE))
        return false;
    if (table->version == version)
        return true;
    if (stored->caches_known_at != program_generation(engine))
        record_caches_clear(stored);
    uint64_t *known = word_map_insert(engine, &stored->comparisons, (uintptr_t)table);
    if (*known >> 1 != version || (table->effects & EFFECT_GROWN)) {
        struct table *old = table_create_beside(engine, table, table->key[table_owner(table)->arity]);
        old->effects = table->effects;
        *known = (uint64_t)version << 1 |
                 (reuse_version(stored, old, version) && tables_agree(engine, old, table));
        table_free_unlinked(engine);
    }
    return *known & 1;
}

static bool is_fresh(const struct table *table)
{
    return table && (table->flags & (TABLE_COMPLETE | TABLE_STALE)) == TABLE_COMPLETE;
}

/* The first cell of the candidate that is being pursued, and its end. */
static const term *candidate_first(const struct proposal *proposal)
{
    return proposal->cells.items + (proposal->candidate > 0 ? proposal->ends[proposal->candidate - 1] : 0);
}

static const term *candidate_end(const struct proposal *proposal)
{
    return proposal->cells.items + proposal->ends[proposal->candidate];
}

/* What a candidate's tables rest on, as it is found while they are taken. */
struct taking {
    VECTOR(struct input) items;
    VECTOR(struct table *) members;
    unsigned effects;
};

static void rest_on(struct engine *engine, struct taking *taking, struct table *table)
{
    scratch_push(engine, &taking->items, {&engine->tabling->changes.tables[false], make_address(table)});
    taking->effects |= table->effects;
}

/* Adds an item to the inputs. Gives false if its table has been dropped or outdated since it was checked. */
static bool take_input(struct stored *stored, struct taking *taking, struct item item)
{
    struct engine *engine = stored->engine;
    struct call call;
    if (item.kind == ITEM_FACTS) {
        scratch_push(engine, &taking->items, item_pattern(engine, item));
    } else if (item.kind == ITEM_TABLE) {
        struct table *table = item_find_table(engine, item, &call);
        if (!is_fresh(table))
            return false;
        rest_on(engine, taking, table);
    }
    return true;
}

/*
 * Takes one table of the component from the store. Once the record holds, each is right even if the others
 * cannot be taken. One that is already fresh in memory is kept, and counts as an input.
 */
static bool take_member(struct stored *stored, struct taking *taking, struct item item,
                        const struct table *wanted)
{
    struct engine *engine = stored->engine;
    struct call call;
    struct table *old = item_find_table(engine, item, &call);
    if (is_fresh(old)) {
        rest_on(engine, taking, old);
        return true;
    }
    if (old && old != wanted && (!(old->flags & TABLE_COMPLETE) || is_being_renewed(engine, old)))
        return false;
    struct table *table = call_create_table(engine, call);
    uint32_t version = version_of_term(stored, item.arguments[ITEM_VERSION]);
    if (version == 0 || !reuse_version(stored, table, version)) {
        table_free_unlinked(engine);
        return false;
    }
    table->effects =
        (uint8_t)(taking->effects | effects_of_reach((enum reach)small_value(item.arguments[ITEM_REACH])));
    scratch_push(engine, &taking->members, table_take_stored(engine, table, old));
    engine->tabling->counts.kept++;
    return true;
}

static void give_inputs(struct engine *engine, const struct taking *taking)
{
    struct inputs *inputs = inputs_create(engine, taking->items.count, taking->members.count);
    inputs->is_stored = true;
    for (size_t i = 0; i < taking->items.count; i++)
        inputs->items[i] = taking->items.items[i];
    for (size_t i = 0; i < taking->members.count; i++)
        members_of(inputs)[i] = taking->members.items[i];
    inputs_adopt(engine, inputs);
}

static void take_candidate(struct stored *stored, const struct proposal *proposal)
{
    struct engine *engine = stored->engine;
    struct taking taking = {0};
    const term *end = candidate_end(proposal);
    bool is_whole = true;
    struct item item;
    for (const term *next = candidate_first(proposal); is_whole && next < end; next = item.next)
        is_whole = take_input(stored, &taking, item = item_at(engine, next, end));
    for (const term *next = candidate_first(proposal); is_whole && next < end; next = item.next)
        if ((item = item_at(engine, next, end)).kind == ITEM_MEMBER)
            is_whole = take_member(stored, &taking, item, proposal->table);
    if (is_whole && !proposal->is_summarised)
        give_inputs(engine, &taking);
    scratch_free(engine, taking.items.items);
    scratch_free(engine, taking.members.items);
}

enum progress {
    PROGRESS_HOLDS,
    PROGRESS_FAILS,
    PROGRESS_WAITS,
};

static enum progress pursue_candidate(struct stored *stored, struct proposal *proposal, struct table **needed)
{
    struct engine *engine = stored->engine;
    for (const term *end = candidate_end(proposal); proposal->cells.items + proposal->place < end;) {
        struct item item = item_at(engine, proposal->cells.items + proposal->place, end);
        if (item.kind == ITEM_TABLE) {
            struct call call;
            struct table *table = item_find_table(engine, item, &call);
            *needed = table = table ? table : table_from_store_or_placeholder(engine, call);
            table_owner(table)->is_shared |= is_small(item.arguments[ITEM_SHARING]);
            if ((table->flags & TABLE_STALE) && !proposal->has_renewed) {
                proposal->has_renewed = true;
                return PROGRESS_WAITS;
            }
            if (!is_fresh(table) ||
                !agrees_with_version(stored, table, version_of_term(stored, item.arguments[ITEM_VERSION])))
                return PROGRESS_FAILS;
        }
        proposal->place = (size_t)(item.next - proposal->cells.items);
        proposal->has_renewed = false;
    }
    return PROGRESS_HOLDS;
}

struct table *proposal_pursue(void *context, struct engine *engine, struct proposal *proposal)
{
    for (; proposal->candidate < proposal->count && proposal->generation == program_generation(engine) &&
           (proposal->table->flags & (TABLE_STALE | TABLE_RETIRED)) == TABLE_STALE;
         proposal->candidate++) {
        struct table *needed = NULL;
        enum progress progress = pursue_candidate(context, proposal, &needed);
        if (progress == PROGRESS_WAITS)
            return needed;
        if (progress == PROGRESS_HOLDS)
            take_candidate(context, proposal);
        proposal->place = proposal->ends[proposal->candidate];
        proposal->has_renewed = false;
    }
    return NULL;
}
