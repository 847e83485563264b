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

/*
 * A large bag gives its pages back as it is read, so that the bag and its list never both take their full
 * size.
 */
static void discard_read_pages(char **kept, const term *read_up_to)
{
    const ptrdiff_t step = HUGE_PAGE / 4;
    for (; (const char *)read_up_to - *kept >= step; *kept += step)
        pages_discard(*kept, step);
}

/*
 * A list that has just been made is all alive, so if it is most of the heap, a collection would gain little.
 */
static void put_off_collection(struct machine *machine, const term *list_start)
{
    struct engine *engine = &machine->engine;
    ptrdiff_t size = engine->heap_top - list_start;
    if (size > 4 * (list_start - engine->heap_base) && engine->heap_top > machine->collect_at)
        machine->collect_at = engine->heap_top + size / 8;
}

static enum status bag_close(struct engine *engine, term *arguments)
{
    struct machine *machine = machine_of(engine);
    if (machine->bags.count == 0)
        return STATUS_FAILURE;
    struct bag bag = *vector_top(&machine->bags);
    term *link = &arguments[0];
    const term *list_start = engine->heap_top;
    char *kept = (char *)align_up((uintptr_t)machine->bag_cells.items + bag.start * sizeof(term), HUGE_PAGE);
    for (size_t next = bag.start; next < machine->bag_cells.count;) {
        const term *item = machine->bag_cells.items + next;
        discard_read_pages(&kept, item);
        term result = item[0];
        next++;
        if (is_header(result, HEADER_MARK)) {
            size_t size = item[ITEM_SIZE] >> MARK_CHOICE_SHIFT;
            result = block_instantiate(engine, item + ITEM_BLOCK, size, address_value(item[ITEM_ORIGIN]));
            next += ITEM_BLOCK - 1 + size;
        }
        link = append_item(engine, link, result);
    }
    *link = ATOM_NIL;
    put_off_collection(machine, list_start);
    bags_keep(machine, machine->bags.count - 1);
    return STATUS_SUCCESS;
}

const struct builtin bag_builtins[] = {
    {"$bag_open", 0, bag_open, BUILTIN_TEST},
    {"$bag_add", 1, bag_add, BUILTIN_TEST},
    {"$bag_close", 1, bag_close, BUILTIN_TEST, .results = 1},
    {0},
};
