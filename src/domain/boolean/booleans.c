#include "domain/boolean/booleans.h"

#include <stdlib.h>

#include "domain/boolean/forced.h"
#include "term/heap.h"
#include "term/require.h"
#include "term/word_map.h"

#define CELLS_PER_NODE 3

struct builder {
    struct forest forest;
    term_vector order;
    struct word_map levels; /* by operand */
    bdd_vector stack;
};

static _Noreturn void refuse(const struct builder *builder, term culprit)
{
    raise_domain(builder->forest.engine, "clpb_program", culprit);
}

static bdd pop(struct builder *builder)
{
    if (builder->stack.count == 0)
        refuse(builder, ATOM_NIL);
    return vector_pop(&builder->stack);
}

static size_t require_below(const struct builder *builder, term number, size_t limit)
{
    if (!is_small(number) || (uint64_t)small_value(number) >= limit)
        refuse(builder, number);
    return (size_t)small_value(number);
}

static bdd require_constant(const struct builder *builder, term number)
{
    return (bdd)require_below(builder, number, BDD_TRUE + 1);
}

static uint32_t level_of(const struct builder *builder, term operand)
{
    const uint64_t *level = word_map_find(&builder->levels, operand);
    if (!level)
        refuse(builder, operand);
    return (uint32_t)*level;
}

static bdd read_operand(struct builder *builder, term operand)
{
    return is_small(operand) ? require_constant(builder, operand)
                             : bdd_variable(&builder->forest, level_of(builder, operand));
}

static bdd read_diagram(struct builder *builder, term operand_list, term nodes)
{
    struct engine *engine = builder->forest.engine;
    if (!is_structure(nodes))
        return require_constant(builder, nodes);
    term_vector operands = require_items(engine, operand_list);
    vector_each (operand, &operands)
        *operand = read_operand(builder, *operand);
    size_t base = builder->stack.count;
    scratch_push(engine, &builder->stack, BDD_FALSE);
    scratch_push(engine, &builder->stack, BDD_TRUE);
    for (size_t i = 0; i + CELLS_PER_NODE <= arity_of(nodes); i += CELLS_PER_NODE) {
        const bdd *made = builder->stack.items + base;
        size_t count = builder->stack.count - base;
        bdd operand = (bdd)operands.items[require_below(builder, argument_of(nodes, i), operands.count)];
        bdd low = made[require_below(builder, argument_of(nodes, i + 1), count)];
        bdd high = made[require_below(builder, argument_of(nodes, i + 2), count)];
        scratch_push(engine, &builder->stack, bdd_choose(&builder->forest, operand, high, low));
    }
    bdd root = pop(builder);
    builder->stack.count = base;
    scratch_free(engine, operands.items);
    return root;
}

/* The low two bits of a truth table, as a function of one diagram. */
static bdd apply_half(struct forest *forest, size_t table, bdd diagram)
{
    return bdd_choose(forest, diagram, (table >> 1) & 1, table & 1);
}

static bdd apply_connective(struct builder *builder, size_t table)
{
    struct forest *forest = &builder->forest;
    bdd right = pop(builder), left = pop(builder);
    bdd if_true = apply_half(forest, table >> 2, right);
    return bdd_choose(forest, left, if_true, apply_half(forest, table, right));
}

static int compare_deepest_first(const void *left, const void *right)
{
    uint64_t first = *(const uint64_t *)left, second = *(const uint64_t *)right;
    return (first < second) - (first > second);
}

/*
 * The instruction count(Truths). outcomes[K] is the result if K of the diagrams not yet taken are true. They
 * are taken deepest first, so that if they are plain variables each step adds just one node.
 */
static bdd apply_count(struct builder *builder, term truths)
{
    struct forest *forest = &builder->forest;
    term_vector outcomes = require_items(forest->engine, truths);
    if (outcomes.count == 0)
        refuse(builder, truths);
    vector_each (outcome, &outcomes)
        *outcome = require_constant(builder, *outcome);
    size_t count = outcomes.count - 1;
    uint64_t *counted = scratch_allocate(forest->engine, outcomes.count * sizeof *counted);
    for (size_t i = 0; i < count; i++) {
        bdd diagram = pop(builder);
        counted[i] = (uint64_t)bdd_level(forest, diagram) << 32 | diagram;
    }
    qsort(counted, count, sizeof *counted, compare_deepest_first);
    for (size_t taken = 0; taken < count; taken++) {
        poll_interrupt(forest->engine);
        for (term *outcome = outcomes.items; outcome < outcomes.items + count - taken; outcome++)
            *outcome = bdd_choose(forest, (bdd)counted[taken], (bdd)outcome[1], (bdd)outcome[0]);
    }
    bdd result = (bdd)outcomes.items[0];
    scratch_free(forest->engine, counted);
    scratch_free(forest->engine, outcomes.items);
    return result;
}

static bool *no_levels_marked(const struct builder *builder)
{
    return scratch_allocate_zeroed(builder->forest.engine, builder->order.count + 1);
}

static bdd apply_exists(struct builder *builder, term operands)
{
    bool *is_quantified = no_levels_marked(builder);
    for (; is_pair(operands); operands = argument_of(operands, 1))
        is_quantified[level_of(builder, argument_of(operands, 0))] = true;
    bdd result = bdd_exists(&builder->forest, pop(builder), is_quantified);
    scratch_free(builder->forest.engine, is_quantified);
    return result;
}

static bdd run_instruction(struct builder *builder, term instruction)
{
    const size_t table_count = 16;
    struct engine *engine = builder->forest.engine;
    if (!is_structure(instruction) || arity_of(instruction) == 0)
        refuse(builder, instruction);
    term name = name_of(instruction), argument = argument_of(instruction, 0);
    if (arity_of(instruction) == 2)
        return read_diagram(builder, argument, argument_of(instruction, 1));
    if (is_atom_named(engine, name, "operand"))
        return read_operand(builder, argument);
    if (is_atom_named(engine, name, "connective"))
        return apply_connective(builder, require_below(builder, argument, table_count));
    require_list(engine, argument);
    return is_atom_named(engine, name, "count") ? apply_count(builder, argument)
                                                : apply_exists(builder, argument);
}

static bdd build(struct builder *builder, struct engine *engine, term program, term order)
{
    *builder = (struct builder){forest_open(engine), require_items(engine, order)};
    for (size_t level = 0; level < builder->order.count; level++)
        *word_map_insert(engine, &builder->levels, builder->order.items[level]) = level;
    require_list(engine, program);
    for (; is_pair(program); program = argument_of(program, 1))
        scratch_push(engine, &builder->stack, run_instruction(builder, argument_of(program, 0)));
    return pop(builder);
}

static void builder_close(struct builder *builder)
{
    struct engine *engine = builder->forest.engine;
    scratch_free(engine, builder->order.items);
    scratch_free(engine, builder->stack.items);
    word_map_free(engine, &builder->levels);
    forest_close(&builder->forest);
}

/* Lists the operands that the nodes test, and gives the place of each level in that list. */
static uint32_t *place_operands(struct builder *builder, const struct bdd_listing *listing, term *operands)
{
    struct engine *engine = builder->forest.engine;
    uint32_t *places = scratch_allocate_zeroed(engine, builder->order.count * sizeof *places);
    uint32_t count = 0;
    for (size_t place = BDD_TRUE + 1; place < listing->nodes.count; place++)
        count += places[bdd_level(&builder->forest, listing->nodes.items[place])]++ == 0;
    *operands = ATOM_NIL;
    for (size_t level = builder->order.count; level-- > 0;) {
        if (places[level] > 0) {
            places[level] = --count;
            *operands = make_pair(engine, builder->order.items[level], *operands);
        }
    }
    return places;
}

static term write_diagram(struct builder *builder, bdd diagram)
{
    struct forest *forest = &builder->forest;
    struct engine *engine = forest->engine;
    if (diagram <= BDD_TRUE)
        return make_named(engine, "$clpb", ATOM_NIL, make_small(diagram));
    struct bdd_listing listing = bdd_list(forest, diagram);
    size_t arity = (listing.nodes.count - 2) * CELLS_PER_NODE;
    if (arity > HEADER_SIZE_MAX)
        raise_representation(engine, "max_bdd_nodes");
    term operands;
    uint32_t *places = place_operands(builder, &listing, &operands);
    term nodes = allocate_compound(engine, FUNCTOR(ATOM_TUPLE, arity));
    term *cell = arguments_of(nodes);
    for (size_t place = BDD_TRUE + 1; place < listing.nodes.count; place++) {
        *cell++ = make_small(places[bdd_level(forest, listing.nodes.items[place])]);
        *cell++ = make_small(listed_child(forest, &listing, place, false));
        *cell++ = make_small(listed_child(forest, &listing, place, true));
    }
    scratch_free(engine, places);
    bdd_listing_free(forest, &listing);
    return make_named(engine, "$clpb", operands, nodes);
}

/* '$clpb_build'(+Program, +Order, -Diagram) */
static enum status build_diagram(struct engine *engine, term *arguments)
{
    struct builder builder;
    arguments[2] = write_diagram(&builder, build(&builder, engine, arguments[0], arguments[1]));
    builder_close(&builder);
    return STATUS_SUCCESS;
}

static bdd take_out_forced(struct builder *builder, bdd diagram, term *variables, term *values)
{
    struct forest *forest = &builder->forest;
    size_t variable_count = 0;
    while (variable_count < builder->order.count && is_variable(builder->order.items[variable_count]))
        variable_count++;
    forced_vector found = find_forced(forest, diagram, variable_count);
    bool *is_forced = no_levels_marked(builder);
    vector_each (forced, &found) {
        term value = forced->value <= BDD_TRUE ? make_small(forced->value)
                                               : builder->order.items[bdd_level(forest, forced->value)];
        *variables = make_pair(forest->engine, builder->order.items[forced->level], *variables);
        *values = make_pair(forest->engine, value, *values);
        is_forced[forced->level] = true;
    }
    bdd rest = found.count > 0 ? bdd_exists(forest, diagram, is_forced) : diagram;
    scratch_free(forest->engine, is_forced);
    scratch_free(forest->engine, found.items);
    return rest;
}

/*
 * '$clpb_settle'(+Program, +Order, -Diagram, -Variables, -Values): fails if there is no solution. These
 * variables must have these values, and the diagram is on the others.
 */
static enum status settle(struct engine *engine, term *arguments)
{
    struct builder builder;
    bdd diagram = build(&builder, engine, arguments[0], arguments[1]);
    arguments[3] = arguments[4] = ATOM_NIL;
    if (diagram != BDD_FALSE)
        arguments[2] =
            write_diagram(&builder, take_out_forced(&builder, diagram, &arguments[3], &arguments[4]));
    builder_close(&builder);
    return status_of(diagram != BDD_FALSE);
}

const struct builtin boolean_builtins[] = {
    {"$clpb_build", 3, build_diagram, BUILTIN_TEST, .results = 1},
    {"$clpb_settle", 5, settle, BUILTIN_TEST, .results = 3},
    {0},
};
