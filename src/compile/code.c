#include "compile/code.h"

#include "compile/database.h"
#include "compile/goal_map.h"
#include "compile/sequences.h"
#include "term/error.h"

struct label_place {
    size_t offset, instruction;
    const code *external;
};

static size_t block_bytes(size_t size, size_t goal_mark_count)
{
    return sizeof(struct code_block) + size * sizeof(code) + goal_mark_count * sizeof(struct goal_mark);
}

static struct code_block *block_create(struct engine *engine, struct predicate *predicate, size_t size,
                                       size_t goal_mark_count)
{
    struct code_block *block = memory_allocate(engine, block_bytes(size, goal_mark_count));
    *block = (struct code_block){
        .predicate = predicate, .goal_mark_count = (uint32_t)goal_mark_count, .size = size};
    engine->database->code_generation++;
    return block;
}

struct code_block *code_block_create(struct engine *engine, struct predicate *predicate, size_t size)
{
    return block_create(engine, predicate, size, 0);
}

void code_block_mark(struct marker *marker, const struct code_block *block)
{
    if (!block)
        return;
    for (size_t i = 0; i < block->size; i++)
        marker_mark(marker, block->words[i].value);
    vector_each (record, &block->records)
        marker_mark_record(marker, *record);
}

void code_block_free(struct engine *engine, struct code_block *block)
{
    vector_each (record, &block->records)
        record_free(engine, *record);
    vector_free(engine, &block->records);
    memory_free(engine, block, block_bytes(block->size, block->goal_mark_count));
    engine->database->code_generation++;
}

code instruction(const struct engine *engine, enum opcode opcode)
{
    return (code){.handler = engine->database->handlers[opcode]};
}

const code *code_for_first_pair(const struct engine *engine, const code *start)
{
    bool is_switch = start->handler == instruction(engine, OP_SWITCH).handler;
    return is_switch && start[1].number == 0 ? start[3].target : start;
}

const code *native_assemble(const struct engine *engine, code *words, native_function *function, void *data)
{
    words[0] = instruction(engine, OP_NATIVE);
    words[1].native = function;
    words[2].data = data;
    return words;
}

const code *native_return_assemble(const struct engine *engine, struct native_return *site, size_t size,
                                   native_function *function, void *data)
{
    site->map[0] = site->map[1] = size;
    for (size_t i = 0; i < size; i++)
        site->map[2 + i] = i;
    site->words[0].data = site->map;
    return native_assemble(engine, &site->words[1], function, data);
}

struct assembler assembler_open(struct engine *engine)
{
    struct assembler assembler = {.engine = engine};
    label_external(&assembler, engine->database->fail);
    return assembler;
}

size_t label_external(struct assembler *assembler, const code *address)
{
    scratch_push(assembler->engine, &assembler->labels, {.external = address});
    return assembler->labels.count - 1;
}

size_t label_new(struct assembler *assembler)
{
    return label_external(assembler, NULL);
}

void label_here(struct assembler *assembler, size_t label)
{
    assembler->labels.items[label].offset = assembler->words.count;
    assembler->labels.items[label].instruction = assembler->instructions.count;
}

size_t label_offset(const struct assembler *assembler, size_t label)
{
    return assembler->labels.items[label].offset;
}

void emit_operand(struct assembler *assembler, uint64_t operand)
{
    scratch_push(assembler->engine, &assembler->words, {.value = operand});
}

void emit_bare(struct assembler *assembler, enum opcode opcode)
{
    scratch_push(assembler->engine, &assembler->instructions,
                 {opcode, assembler->words.count, .follower = assembler->instructions.count + 1});
    scratch_push(assembler->engine, &assembler->words, instruction(assembler->engine, opcode));
}

void emit_words(struct assembler *assembler, enum opcode opcode, const uint64_t *operands, size_t count)
{
    emit_bare(assembler, opcode);
    for (size_t i = 0; i < count; i++)
        emit_operand(assembler, operands[i]);
}

void emit_label(struct assembler *assembler, size_t label)
{
    scratch_push(assembler->engine, &assembler->label_uses, assembler->words.count);
    emit_operand(assembler, label);
}

void emit_map(struct assembler *assembler, size_t frame_size, const size_t *slots, size_t count)
{
    struct engine *engine = assembler->engine;
    scratch_push(engine, &assembler->map_uses, assembler->words.count);
    emit_operand(assembler, assembler->maps.count);
    scratch_push(engine, &assembler->maps, {.number = frame_size});
    scratch_push(engine, &assembler->maps, {.number = count});
    for (size_t i = 0; i < count; i++)
        scratch_push(engine, &assembler->maps, {.number = slots[i]});
}

void emit_record(struct assembler *assembler, const term *block, size_t size)
{
    scratch_push(assembler->engine, &assembler->record_uses, assembler->words.count);
    scratch_push(assembler->engine, &assembler->records, (term)block);
    emit_operand(assembler, size);
}

struct record_adoption {
    const struct assembler *assembler;
    struct code_block *block;
};

static enum status adopt_records(struct engine *engine, void *data)
{
    const struct record_adoption *adoption = data;
    struct code_block *block = adoption->block;
    vector_reserve(engine, &block->records, adoption->assembler->records.count);
    for (size_t i = 0; i < adoption->assembler->records.count; i++) {
        code *use = &block->words[adoption->assembler->record_uses.items[i]];
        struct record *record =
            record_from_block(engine, cells_of(adoption->assembler->records.items[i]), use->number);
        block->records.items[block->records.count++] = record;
        use->record = record;
    }
    return STATUS_SUCCESS;
}

static void assembler_close(struct assembler *assembler)
{
    void *parts[] = {assembler->words.items,      assembler->maps.items,         assembler->labels.items,
                     assembler->label_uses.items, assembler->map_uses.items,     assembler->record_uses.items,
                     assembler->records.items,    assembler->instructions.items, assembler->goal_marks.items};
    for (size_t i = 0; i < count_of(parts); i++)
        scratch_free(assembler->engine, parts[i]);
}

static void choose_handlers(struct assembler *assembler)
{
    code *words = assembler->words.items;
    vector_each (emitted, &assembler->instructions)
        if (emitted->opcode == OP_SKIP_UNLESS_EVENT)
            emitted->follower = assembler->labels.items[words[emitted->offset + 1].number].instruction;
    sequences_choose(assembler->instructions.items, assembler->instructions.count);
    vector_each (emitted, &assembler->instructions)
        words[emitted->offset].handler = assembler->engine->database->handlers[emitted->handler];
}

struct code_block *assembler_finish(struct assembler *assembler, struct predicate *predicate)
{
    struct engine *engine = assembler->engine;
    choose_handlers(assembler);
    struct code_block *block = block_create(engine, predicate, assembler->words.count + assembler->maps.count,
                                            assembler->goal_marks.count);
    code *maps = block->words + assembler->words.count;
    for (size_t i = 0; i < assembler->words.count; i++)
        block->words[i] = assembler->words.items[i];
    for (size_t i = 0; i < assembler->maps.count; i++)
        maps[i] = assembler->maps.items[i];
    for (size_t i = 0; i < assembler->goal_marks.count; i++)
        ((struct goal_mark *)(block->words + block->size))[i] = assembler->goal_marks.items[i];
    vector_each (use, &assembler->label_uses) {
        struct label_place place = assembler->labels.items[block->words[*use].number];
        block->words[*use].target = place.external ? place.external : block->words + place.offset;
    }
    vector_each (use, &assembler->map_uses)
        block->words[*use].data = maps + block->words[*use].number;
    struct record_adoption adoption = {assembler, block};
    if (assembler->records.count > 0 &&
        engine_protect(engine, adopt_records, &adoption) == STATUS_EXCEPTION) {
        code_block_free(engine, block);
        raise_ball(engine, engine->ball);
    }
    assembler_close(assembler);
    return block;
}
