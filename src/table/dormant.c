/* Saves the consumers of tables that grow, files them by what they wait for, and frees them. */
#include "table/dormant.h"

#define CHAINS_MIN 16

static size_t dormant_bytes(uint64_t varying)
{
    return sizeof(struct dormant) + varying_count(varying) * sizeof(term);
}

/* Makes a consumer dormant. The caller still owns it only if this raises. */
static void keep(struct engine *engine, struct consumer *consumer, struct input input, uint32_t cursor)
{
    struct growth *growth = &engine->tabling->growth;
    vector_reserve(engine, &growth->unfiled, 1);
    struct casting casting = casting_plan(engine, consumer, input.source);
    struct dormant *dormant = memory_allocate(engine, dormant_bytes(casting.varying));
    *dormant = (struct dormant){.key = input.key, .position = consumer->owner, .cursor = cursor};
    dormant->mould = casting_finish(engine, casting, consumer, input.source, dormant->values);
    growth->unfiled.items[growth->unfiled.count++] = dormant;
}

static void dormant_free(struct engine *engine, struct dormant *dormant)
{
    struct mould *mould = dormant->mould;
    memory_free(engine, dormant, dormant_bytes(mould->varying));
    mould_release(engine, mould);
}

bool growth_await(struct engine *engine, struct input input)
{
    struct growth *growth = &engine->tabling->growth;
    const struct table *table = input_table(&input);
    if (growth->unkept)
        consumer_free(engine, growth->unkept);
    growth->unkept = NULL;
    enum barrier barrier;
    size_t width = table ? table->width : functor_arity(input.source->predicate->functor);
    growth->unkept = consumer_save(engine, width, &barrier);
    if (!growth->unkept)
        return false;
    keep(engine, growth->unkept, input, table ? table->count : 0);
    growth->unkept = NULL;
    return true;
}

/*
 * If the read cannot be saved, the table is taken to be final. That would be wrong if the table depends on
 * its reader, which may grow. So in that case the reader's component is not allowed to grow.
 */
bool growth_await_rows(struct engine *engine, struct table *table, enum purpose purpose)
{
    struct tabling *tabling = engine->tabling;
    if (purpose == PURPOSE_READ && (table->flags & TABLE_GROWS) &&
        growth_await(engine, (struct input){&tabling->changes.tables[true], make_address(table)}))
        return true;
    const struct table *reader = evaluation_at(tabling, tabling->current)->table;
    if (scope_reaches(engine, table->scope, table_owner(reader)->predicate))
        top_component(tabling)->reads.grows = false;
    return false;
}

static struct evaluation *first_member(const struct tabling *tabling)
{
    return evaluation_at(tabling, top_component(tabling)->leader);
}

static struct evaluation *members_end(const struct tabling *tabling)
{
    return evaluation_at(tabling, tabling->evaluations.count);
}

/*
 * Tables with notes cannot grow, since their rows may be removed or renumbered. Nor can those that assigned
 * to a term, since a saved consumer holds a copy, which would miss the assignment.
 */
bool may_grow(struct engine *engine)
{
    const struct tabling *tabling = engine->tabling;
    const unsigned hindrances = EFFECT_IMPURE | EFFECT_READS_PROGRAM | EFFECT_LEFT_SCOPE | EFFECT_ASSIGNS;
    if (!top_component(tabling)->reads.grows || (engine->effects & hindrances) ||
        first_member(tabling)->first_atom < tabling->atoms.count)
        return false;
    for (const struct evaluation *member = first_member(tabling); member < members_end(tabling); member++)
        if (member->table->notes > 0 || is_pair(member->table->key[table_owner(member->table)->arity]))
            return false;
    return true;
}

static void make_inputs_ordinary(struct engine *engine)
{
    struct changes *changes = &engine->tabling->changes;
    for (size_t i = top_component(engine->tabling)->reads.first; i < changes->log.count; i++) {
        struct input_source **source = &changes->log.items[i].source;
        if ((*source)->extends)
            *source = (*source)->kind == SOURCE_TABLES
                          ? &changes->tables[false]
                          : source_of_facts(engine, (*source)->predicate, (*source)->bound, false);
    }
}

static struct dormant **chain_of(const struct growth *growth, term key)
{
    return &growth->chains[hash_mix(HASH_SEED, key) & (growth->chain_count - 1)];
}

static void push(struct dormant **list, struct dormant *dormant)
{
    dormant->next = *list;
    *list = dormant;
}

static struct dormant *take(struct dormant **place)
{
    struct dormant *dormant = *place;
    *place = dormant->next;
    return dormant;
}

void dormants_reserve(struct engine *engine, size_t first)
{
    struct growth *growth = &engine->tabling->growth;
    struct dormant **old = growth->chains;
    size_t old_count = growth->chain_count;
    size_t count = old ? old_count : CHAINS_MIN;
    while (count < growth->filed_count + growth->unfiled.count - first)
        count *= 2;
    if (count == old_count)
        return;
    growth->chains = memory_allocate_zeroed(engine, count * sizeof(struct dormant *));
    growth->chain_count = count;
    for (size_t i = 0; old && i < old_count; i++)
        while (old[i]) {
            struct dormant *dormant = take(&old[i]);
            push(chain_of(growth, dormant->key), dormant);
        }
    memory_free(engine, old, old_count * sizeof(struct dormant *));
}

static void set_aside(struct growth *growth, struct dormant **place)
{
    push(&growth->useless, take(place));
    growth->filed_count--;
}

struct dormant **dormants_from(struct engine *engine, struct dormant **place, struct input input)
{
    while (*place) {
        if ((*place)->key != input.key || (*place)->mould->source != input.source)
            place = &(*place)->next;
        else if (is_useless(*place))
            set_aside(&engine->tabling->growth, place);
        else
            break;
    }
    return place;
}

struct dormant **dormants_of(struct engine *engine, struct input input)
{
    dormants_reserve(engine, engine->tabling->growth.unfiled.count);
    return dormants_from(engine, chain_of(&engine->tabling->growth, input.key), input);
}

void growth_prepare(struct engine *engine)
{
    struct tabling *tabling = engine->tabling;
    struct component *component = top_component(tabling);
    component->reads.grows = may_grow(engine);
    if (!component->reads.grows) {
        make_inputs_ordinary(engine);
        return;
    }
    for (struct evaluation *member = first_member(tabling); member < members_end(tabling); member++) {
        struct table *kept = member->agrees ? member->former : member->table;
        while (member->consumers) {
            struct consumer *next = member->consumers->next;
            keep(engine, member->consumers,
                 (struct input){&tabling->changes.tables[true], make_address(kept)}, kept->count);
            member->consumers = next;
        }
    }
    dormants_reserve(engine, component->first_dormant);
}

void dormants_adopt(struct engine *engine, size_t first, struct inputs *inputs, struct table *owner)
{
    struct growth *growth = &engine->tabling->growth;
    for (size_t i = first; i < growth->unfiled.count; i++) {
        struct dormant *dormant = growth->unfiled.items[i];
        dormant->owner = owner ? owner : evaluation_at(engine->tabling, dormant->position)->table;
        dormant->inputs = inputs;
        push(chain_of(growth, dormant->key), dormant);
        growth->filed_count++;
    }
    growth->unfiled.count = first;
}

void growth_complete(struct engine *engine, const struct component *component, struct inputs *inputs)
{
    if (!component->reads.grows || !inputs) {
        growth_discard(engine, component->first_dormant);
        return;
    }
    for (size_t i = 0; i < inputs->member_count; i++)
        members_of(inputs)[i]->flags |= TABLE_GROWS;
    dormants_adopt(engine, component->first_dormant, inputs, NULL);
}

void growth_discard(struct engine *engine, size_t first_dormant)
{
    struct growth *growth = &engine->tabling->growth;
    while (growth->unfiled.count > first_dormant)
        dormant_free(engine, vector_pop(&growth->unfiled));
}

/* A useless waking is blanked and not removed, since next_waking may be the place of one under way. */
static void forget_useless_wakings(struct growth *growth)
{
    vector_each (waking, &growth->wakings)
        if (waking->dormant && is_useless(waking->dormant))
            *waking = (struct waking){NULL, ATOM_NIL};
}

void growth_reclaim(struct engine *engine)
{
    struct growth *growth = &engine->tabling->growth;
    forget_useless_wakings(growth);
    for (size_t i = 0; i < growth->chain_count; i++)
        for (struct dormant **place = &growth->chains[i]; *place;) {
            if (is_useless(*place))
                set_aside(growth, place);
            else
                place = &(*place)->next;
        }
    while (growth->useless)
        dormant_free(engine, take(&growth->useless));
    if (growth->filed_count == 0 && engine->tabling->evaluations.count == 0) {
        memory_free(engine, growth->chains, growth->chain_count * sizeof(struct dormant *));
        growth->chains = NULL;
        growth->chain_count = 0;
    }
}

typedef void dormant_visitor(void *context, const struct dormant *dormant);

static void visit_chain(const struct dormant *dormant, dormant_visitor *visit, void *context)
{
    for (; dormant; dormant = dormant->next)
        visit(context, dormant);
}

static void visit_dormants(const struct growth *growth, dormant_visitor *visit, void *context)
{
    vector_each (dormant, &growth->unfiled)
        visit(context, *dormant);
    for (size_t i = 0; i < growth->chain_count; i++)
        visit_chain(growth->chains[i], visit, context);
    visit_chain(growth->useless, visit, context);
}

struct consumer_visit {
    void (*visit)(void *context, const struct consumer *);
    void *context;
};

static void visit_consumer(void *context, const struct dormant *dormant)
{
    const struct consumer_visit *outer = context;
    outer->visit(outer->context, mould_fill(dormant->mould, dormant->values));
}

void growth_visit_consumers(struct engine *engine, void (*visit)(void *context, const struct consumer *),
                            void *context)
{
    visit_dormants(&engine->tabling->growth, visit_consumer, &(struct consumer_visit){visit, context});
}

static void mark_key(void *marker, const struct dormant *dormant)
{
    marker_mark(marker, dormant->key);
}

void growth_mark(struct marker *marker)
{
    const struct growth *growth = &marker->engine->tabling->growth;
    visit_dormants(growth, mark_key, marker);
    vector_each (waking, &growth->wakings)
        marker_mark(marker, waking->fact);
}
