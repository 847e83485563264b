/* The graph of predicates, and how a change travels back along it. */
#include "table/evaluation.h"

struct dependency_node *dependency_node(struct engine *engine, struct predicate *predicate)
{
    if (!predicate->dependencies) {
        struct dependency_node *node = memory_allocate(engine, sizeof *node);
        *node = (struct dependency_node){.predicate = predicate, .epoch = 1, .callers.lasting = true};
        node->first = first_library_find(engine, predicate);
        predicate->dependencies = node;
    }
    return predicate->dependencies;
}

static void add_caller(struct engine *engine, struct dependency_node *callee,
                       const struct dependency_node *caller)
{
    *word_map_insert(engine, &callee->callers, (uintptr_t)caller) = caller->epoch;
}

struct dependency_node *dependency_trace(struct engine *engine, struct predicate *predicate)
{
    struct dependency_node *root = dependency_node(engine, predicate);
    if (root->is_traced)
        return root;
    VECTOR(struct dependency_node *) found = {0};
    struct word_map seen = {0};
    scratch_push(engine, &found, root);
    *word_map_insert(engine, &seen, (uintptr_t)root) = true;
    for (size_t i = 0; i < found.count; i++) {
        struct dependency_node *node = found.items[i];
        callees_read(engine, node);
        vector_each (callee, &node->callees) {
            struct dependency_node *next = dependency_node(engine, *callee);
            add_caller(engine, next, node);
            if (!next->is_traced && (*word_map_insert(engine, &seen, (uintptr_t)next))++ == 0)
                scratch_push(engine, &found, next);
        }
    }
    /* Nodes are marked traced last, so that a raise leaves no traced node with an untraced callee. */
    vector_each (node, &found) {
        (*node)->is_traced = true;
        (*node)->predicate->flags |= PREDICATE_WATCHED;
    }
    scratch_free(engine, found.items);
    word_map_free(engine, &seen);
    return root;
}

void dependency_add(struct engine *engine, struct dependency_node *caller, struct predicate *callee)
{
    add_caller(engine, dependency_trace(engine, callee), caller);
}

/* NULL for an entry that is empty, or from before the caller was last untraced. */
static struct dependency_node *caller_at(const struct dependency_node *node, size_t entry)
{
    struct dependency_node *caller = (struct dependency_node *)node->callers.entries[entry].key;
    return caller && caller->epoch == node->callers.entries[entry].value ? caller : NULL;
}

void dependency_push_callers(struct engine *engine, const struct dependency_node *node)
{
    for (size_t i = 0; i < node->callers.capacity; i++)
        if (caller_at(node, i))
            vector_push(engine, &engine->work, (term)caller_at(node, i));
}

static struct dependency_node *untrace(struct dependency_node *node, struct dependency_node *pending)
{
    node->is_traced = false;
    node->epoch++;
    node->next_untraced = pending;
    return node;
}

void dependency_untrace(struct dependency_node *node)
{
    for (struct dependency_node *pending = untrace(node, NULL); (node = pending);) {
        pending = node->next_untraced;
        for (size_t i = 0; i < node->callers.capacity; i++)
            if (caller_at(node, i))
                pending = untrace(caller_at(node, i), pending);
    }
}
