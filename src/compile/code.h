/* Compiled code, and the assembler that makes it. */
#ifndef SLGD_COMPILE_CODE_H
#define SLGD_COMPILE_CODE_H

#include "compile/instructions.h"
#include "term/marker.h"
#include "term/vector.h"

#define ARITY_MAX 4096 /* of a predicate */
#define REGISTER_COUNT ((size_t)1 << 20)

typedef union code code;

/* Works on the machine's registers, and gives the next instruction. `data` is its instruction's operand. */
typedef const code *native_function(struct engine *engine, void *data);

/* The slots of a frame that hold terms still needed. The others may hold anything. */
struct frame_map {
    size_t size, count;
    size_t slots[];
};

union code {
    const void *handler;
    size_t number;
    term value;
    const code *target;
    const struct frame_map *map;
    struct predicate *predicate;
    const struct builtin *builtin;
    const struct evaluable *evaluable;
    const struct record *record;
    native_function *native;
    void *data;
};

/* A block keeps alive all that its code refers to, so it can go on running after its clause is gone. */
struct code_block {
    struct predicate *predicate; /* NULL for a goal */
    bool is_selection;           /* it jumps into the blocks of its predicate's clauses */
    uint32_t goal_mark_count;    /* they follow the words: see goal_map.h */
    int64_t clause_order;        /* of the clause or the CHR rule that it was made from, or 0 */
    VECTOR(struct record *) records;
    size_t size;
    code words[];
};

static inline bool code_block_holds(const struct code_block *block, const void *address)
{
    return (uintptr_t)address - (uintptr_t)block->words <= block->size * sizeof(code);
}

/* The caller writes the words. */
struct code_block *code_block_create(struct engine *engine, struct predicate *predicate, size_t size);
/* Takes NULL too. */
void code_block_mark(struct marker *marker, const struct code_block *block);
void code_block_free(struct engine *engine, struct code_block *block);

code instruction(const struct engine *engine, enum opcode opcode);

/*
 * Where to enter code when the first register is known to hold a pair. If the code begins with a SWITCH on
 * that register, this skips it.
 */
const code *code_for_first_pair(const struct engine *engine, const code *start);

#define NATIVE_SIZE 3

/* Writes a NATIVE instruction into memory that the caller keeps. */
const code *native_assemble(const struct engine *engine, code *words, native_function *function, void *data);

/* A native that frames return to, with the map of its frame, all of whose slots are live. */
struct native_return {
    code words[1 + NATIVE_SIZE];
    size_t map[2 + 4];
};

/* Gives the return address. `size` is at most 4. */
const code *native_return_assemble(const struct engine *engine, struct native_return *site, size_t size,
                                   native_function *function, void *data);

/* Labels are numbers. A jump to this one backtracks. */
#define LABEL_FAIL 0

struct assembler {
    struct engine *engine;
    VECTOR(code) words;
    VECTOR(struct emitted) instructions;
    VECTOR(code) maps;
    VECTOR(struct goal_mark) goal_marks;
    VECTOR(struct label_place) labels;
    VECTOR(size_t) label_uses, map_uses, record_uses; /* the words to mend at the end */
    term_vector records;                              /* blocks on the heap: start and size */
};

struct assembler assembler_open(struct engine *engine);
struct code_block *assembler_finish(struct assembler *assembler, struct predicate *predicate);

size_t label_new(struct assembler *assembler);
size_t label_external(struct assembler *assembler, const code *address);
void label_here(struct assembler *assembler, size_t label);
size_t label_offset(const struct assembler *assembler, size_t label);

void emit_words(struct assembler *assembler, enum opcode opcode, const uint64_t *operands, size_t count);
#define emit(assembler, opcode, ...)                         \
    emit_words(assembler, opcode, (uint64_t[]){__VA_ARGS__}, \
               sizeof((uint64_t[]){__VA_ARGS__}) / sizeof(uint64_t))
void emit_bare(struct assembler *assembler, enum opcode opcode);

/* These append an operand to the last instruction. */
void emit_operand(struct assembler *assembler, uint64_t operand);
void emit_label(struct assembler *assembler, size_t label);
void emit_map(struct assembler *assembler, size_t frame_size, const size_t *slots, size_t count);
/* The block must stay on the heap until the code is finished. */
void emit_record(struct assembler *assembler, const term *block, size_t size);

#endif
