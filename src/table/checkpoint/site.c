#include "table/checkpoint/site.h"

#include "compile/compiler.h"
#include "table/checkpoint/executable.h"
#include "table/watch.h"

enum site_kind {
    SITE_ANSWER,
    SITE_CALL_CONSTRAINTS,
    SITE_CATCH,
    SITE_WAKE,
    SITE_CLAUSE, /* the predicate and the clause's number; then the offset and the check */
    SITE_GOAL,   /* the goal's shape; the same */
    SITE_KIND_COUNT,
};

static const code *native_site(struct engine *engine, enum site_kind kind)
{
    const struct native_return *natives[] = {
        [SITE_ANSWER] = &engine->tabling->new_answer,
        [SITE_CALL_CONSTRAINTS] = &engine->tabling->after_call_constraints,
        [SITE_CATCH] = &machine_of(engine)->catch_exit,
        [SITE_WAKE] = &machine_of(engine)->after_wake,
    };
    return return_address(natives[kind]);
}

/*
 * A hash of all in a block that does not depend on the process: its instructions, labels and frame maps, and
 * most of its other numbers. A number that could be an atom is left out.
 */
static uint64_t check_of(const struct code_block *block, size_t offset)
{
    const size_t number_max = 1 << 20;
    uint64_t hash = hash_mix(HASH_SEED, offset);
    for (const code *word = block->words; word < block->words + block->size; word++) {
        size_t plain = word->number < number_max && !is_atom(word->value) ? word->number : 0;
        hash = hash_mix(hash, code_block_holds(block, word->data) ? (size_t)(word->target - block->words)
                              : is_in_executable(word->data)      ? offset_in_executable(word->data)
                                                                  : plain);
    }
    return hash & SMALL_MAX;
}

static void put_clause(struct stream_writer *stream, const struct code_block *block)
{
    size_t number = 0;
    each_live_clause (clause, block->predicate->clauses) {
        if (clause->order == block->clause_order) {
            put_number(stream, SITE_CLAUSE);
            put_predicate(stream, block->predicate);
            put_number(stream, number);
            return;
        }
        number++;
    }
    stream_refuse(stream);
}

static void describe_site(struct stream_writer *stream, struct written_sites *sites, const code *address)
{
    struct engine *engine = stream->engine;
    for (enum site_kind kind = 0; kind < SITE_CLAUSE; kind++) {
        if (address == native_site(engine, kind)) {
            put_number(stream, kind);
            return;
        }
    }
    code_map_refresh(engine, sites->map);
    const struct code_block *block = code_map_find(sites->map, address);
    if (block) {
        put_clause(stream, block);
        sites->has_library_code |= (block->predicate->flags & PREDICATE_LIBRARY) != 0;
    } else if ((block = compiled_goal_at(engine, address))) {
        put_number(stream, SITE_GOAL);
        put_cell(stream, intern_alone(engine, compiled_goal_shape(engine, block)));
    } else {
        stream_refuse(stream);
    }
    size_t offset = (size_t)(address - block->words);
    put_number(stream, offset);
    put_number(stream, check_of(block, offset));
}

void put_site(struct stream_writer *stream, struct written_sites *sites, const code *address)
{
    uint64_t *number = word_map_insert(stream->engine, &sites->numbers, (uintptr_t)address);
    bool is_new = *number == 0;
    if (is_new)
        *number = sites->numbers.count;
    put_number(stream, *number - 1);
    if (is_new)
        describe_site(stream, sites, address);
}

/* One of the first two is set. */
struct site_source {
    struct clause *clause;
    term goal;
    struct predicate *predicate;
    struct code_block *block;
};

/*
 * Compiles a site's code again. Nothing owns it, so it is retired, and lasts while something returns to it.
 */
static enum status compile_source(struct engine *engine, void *data)
{
    struct site_source *source = data;
    vector_reserve(engine, &engine->database->retired_code, 1);
    if (source->clause) {
        struct code_block *own = source->clause->code;
        compile_clause(engine, source->predicate, source->clause);
        source->block = source->clause->code;
        source->clause->code = own;
    } else {
        engine->tabling->variables.count = 0;
        source->block =
            compile_goal(engine, pattern_instantiate(engine, source->goal, &engine->tabling->variables));
    }
    code_retire(engine, source->block);
    return STATUS_SUCCESS;
}

static const struct code_block *compile_with(struct engine *engine, struct site_source *source,
                                             body_rewriter *rewrite)
{
    body_rewriter *usual = engine->database->rewrite_body;
    engine->database->rewrite_body = rewrite;
    enum status status = engine_protect(engine, compile_source, source);
    engine->database->rewrite_body = usual;
    if (status == STATUS_EXCEPTION)
        raise_ball(engine, engine->ball);
    return source->block;
}

static struct site_source take_source(struct stream_reader *stream, enum site_kind kind)
{
    if (kind == SITE_GOAL)
        return (struct site_source){.goal = take_cell(stream)};
    struct predicate *predicate = take_predicate(stream);
    expect(stream, predicate);
    clause_link link = first_live_link(predicate->clauses);
    for (size_t number = take_count(stream); link && number > 0; number--)
        link = next_live_link(predicate->clauses, link);
    expect(stream, link);
    return (struct site_source){linked_clause(predicate->clauses, link), .predicate = predicate};
}

/*
 * A return address is an instruction that follows a frame's map. So is the one after TRY_ELSE, but there the
 * map follows a label, which rules it out.
 */
static bool is_return_address(const struct code_block *block, size_t offset)
{
    const code *address = block->words + offset;
    return offset >= 2 && offset < block->size && is_in_executable(address->handler) &&
           code_block_holds(block, address[-1].data) && address[-1].target < block->words + block->size &&
           !is_in_executable(address[-1].target->handler) && !code_block_holds(block, address[-2].data);
}

/*
 * The code is compiled both without and with the checks of watch.h, since code that was already running when
 * the first watched table began has none.
 */
static const code *take_description(struct stream_reader *stream)
{
    static body_rewriter *const rewriters[] = {NULL, watched_body};
    enum site_kind kind = (enum site_kind)take_below(stream, SITE_KIND_COUNT);
    if (kind < SITE_CLAUSE)
        return native_site(stream->engine, kind);
    struct site_source source = take_source(stream, kind);
    size_t offset = take_count(stream), check = take_below(stream, SIZE_MAX);
    for (size_t i = 0; i < count_of(rewriters); i++) {
        const struct code_block *block = compile_with(stream->engine, &source, rewriters[i]);
        if (check_of(block, offset) == check) {
            expect(stream, is_return_address(block, offset));
            return block->words + offset;
        }
    }
    stream_unfit(stream);
}

const code *take_site(struct stream_reader *stream, site_vector *sites)
{
    size_t number = take_below(stream, sites->count + 1);
    if (number == sites->count)
        scratch_push(stream->engine, sites, take_description(stream));
    return sites->items[number];
}
