/*
 * The results of the findall/3 calls under way, on one stack. A result that is not on the heap takes one
 * cell. Any other is a mark with its size, the address it was copied for, and its block.
 */
#include "vm/internal.h"

/* A larger stack is freed when it empties. */
#define KEPT_CELLS_MAX 4096

enum {
    ITEM_SIZE,
    ITEM_ORIGIN,
    ITEM_BLOCK,
};

void bags_keep(struct machine *machine, size_t count)
{
    if (count >= machine->bags.count)
        return;
    machine->bag_cells.count = machine->bags.items[count].start;
    machine->bags.count = count;
    if (count == 0 && machine->bag_cells.capacity > KEPT_CELLS_MAX)
        vector_free(&machine->engine, &machine->bag_cells);
}

static enum status bag_open(struct engine *engine, term *arguments)
{
    (void)arguments;
    struct machine *machine = machine_of(engine);
    vector_push(engine, &machine->bags, {machine->bag_cells.count, 0});
    return STATUS_SUCCESS;
}

static enum status bag_add(struct engine *engine, term *arguments)
{
    struct machine *machine = machine_of(engine);
    term_vector *cells = &machine->bag_cells;
    if (machine->bags.count == 0)
        return STATUS_FAILURE;
    if (is_pointer(arguments[0]) && is_on_heap(engine, arguments[0])) {
        term *block = copy_to_block(engine, arguments[0], COPY_ATTRIBUTES, NULL);
        size_t size = (size_t)(engine->heap_top - block);
        vector_reserve(engine, cells, ITEM_BLOCK + size);
        term *item = cells->items + cells->count;
        item[ITEM_SIZE] = (term)size << MARK_CHOICE_SHIFT | MAKE_HEADER(HEADER_MARK, 0, 0);
        item[ITEM_ORIGIN] = make_address(block);
        memcpy(item + ITEM_BLOCK, block, size * sizeof(term));
        cells->count += ITEM_BLOCK + size;
        engine->heap_top = block;
    } else {
        vector_push(engine, cells, arguments[0]);
    }
    vector_top(&machine->bags)->count++;
    return STATUS_SUCCESS;
}

static enum status bag_close(struct engine *engine, term *arguments)
{
    struct machine *machine = machine_of(engine);
    if (machine->bags.count == 0)
        return STATUS_FAILURE;
    struct bag bag = *vector_top(&machine->bags);
    term *link = &arguments[0];
    for (size_t next = bag.start; next < machine->bag_cells.count;) {
        const term *item = machine->bag_cells.items + next;
        term result = item[0];
        next++;
        if (is_header(result, HEADER_MARK)) {
            size_t size = item[ITEM_SIZE] >> MARK_CHOICE_SHIFT;
            result = block_instantiate(engine, item + ITEM_BLOCK, size, address_value(item[ITEM_ORIGIN]));
            next += ITEM_BLOCK - 1 + size;
        }
        *link = make_pair(engine, result, ATOM_NIL);
        link = &cells_of(*link)[1];
    }
    *link = ATOM_NIL;
    bags_keep(machine, machine->bags.count - 1);
    return STATUS_SUCCESS;
}

const struct builtin bag_builtins[] = {
    {"$bag_open", 0, bag_open, BUILTIN_TEST},
    {"$bag_add", 1, bag_add, BUILTIN_TEST},
    {"$bag_close", 1, bag_close, BUILTIN_TEST, .results = 1},
    {0},
};
