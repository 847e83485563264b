/* Puts the checks of watch.c into a program's clauses, just before they are compiled. */
#include "chr/chr.h"
#include "table/watch.h"
#include "term/require.h"

/* What library/tabling/logical.pl says of a predicate. */
enum kind {
    KIND_UNKNOWN,
    KIND_LOGICAL,
    KIND_WRITER,
    KIND_SILENT,
    KIND_TYPE_TEST,
    KIND_MATCH,
    KIND_LAMBDA,
};

void logical_predicates_read(struct engine *engine)
{
    static const char *const names[] = {"", "logical", "writer", "silent", "type_test", "match", "lambda"};
    vector_each (clause, &library_predicate(engine, "$library_kind", 2)->clauses->members) {
        term fact = clause_head(*clause);
        enum kind kind = KIND_LOGICAL;
        while (!is_atom_named(engine, argument_of(fact, 0), names[kind]))
            kind++;
        for (term list = argument_of(fact, 1); is_pair(list); list = argument_of(list, 1)) {
            term item = argument_of(list, 0);
            term key = is_atom(item) ? item : require_indicator(engine, item);
            *word_map_insert(engine, &engine->tabling->library_kinds, key) = kind;
        }
    }
}

static enum kind kind_of(const struct engine *engine, const struct predicate *callee)
{
    if (module_of_clauses(callee) != ATOM_SYSTEM)
        return KIND_LOGICAL;
    const uint64_t *kind = word_map_find(&engine->tabling->library_kinds, callee->functor);
    if (!kind)
        kind = word_map_find(&engine->tabling->library_kinds, functor_name(callee->functor));
    return kind ? (enum kind) * kind : KIND_UNKNOWN;
}

size_t arguments_inspected(const struct engine *engine, const struct predicate *callee)
{
    switch (kind_of(engine, callee)) {
    case KIND_LOGICAL:
    case KIND_WRITER:
        return 0;
    case KIND_MATCH:
        return 1;
    case KIND_LAMBDA:
        return 2;
    default:
        return functor_arity(callee->functor);
    }
}

unsigned library_traits(const struct engine *engine, const struct predicate *callee)
{
    switch (kind_of(engine, callee)) {
    case KIND_LOGICAL:
        return 0;
    case KIND_WRITER:
        return MAY_WRITE;
    case KIND_UNKNOWN:
    case KIND_LAMBDA:
        return MAY_COMMIT | MAY_WRITE | MAY_READ_GLOBALS;
    default:
        return MAY_COMMIT;
    }
}

/* A cell of the new body, which still holds the goal as it was written. */
struct hole {
    term *cell;
    term module;
};

struct rewriter {
    struct engine *engine;
    VECTOR(struct hole) holes;
};

static term check_at_mark(struct engine *engine, const char *name)
{
    return in_library(engine, make_term(engine, ATOM_CALL_WITH_MARK, atom_named(engine, name)));
}

static term conjunction(struct engine *engine, term first, term second)
{
    return make_term(engine, ATOM_COMMA, first, second);
}

static void plan(struct rewriter *rewriter, term *cell, term module)
{
    scratch_push(rewriter->engine, &rewriter->holes, {cell, module});
}

/* A goal whose solution is committed to, followed by the check of what it has changed. */
static term condition(struct rewriter *rewriter, term goal, term module)
{
    term checked = conjunction(rewriter->engine, goal, check_at_mark(rewriter->engine, "$after_condition"));
    plan(rewriter, arguments_of(checked), module);
    return checked;
}

static term rewrite_simple_goal(struct engine *engine, term goal, const struct predicate *callee)
{
    if (chr_is_constraint(engine, callee))
        return conjunction(engine, library_goal(engine, "$before_constraint", goal), goal);
    size_t count = arguments_inspected(engine, callee);
    if (count == 0)
        return goal;
    if (kind_of(engine, callee) == KIND_TYPE_TEST)
        return conjunction(engine, library_goal(engine, "$before_type_test", goal), goal);
    term inspected = make_compound(engine, name_of(goal), count, arguments_of(goal));
    return conjunction(engine, library_goal(engine, "$before_inspection", inspected), goal);
}

/* These are the constructs that compile/flatten.c puts in line. */
static term rewrite_goal(struct rewriter *rewriter, term goal, term module)
{
    struct engine *engine = rewriter->engine;
    if (goal == ATOM_CUT)
        return conjunction(engine, check_at_mark(engine, "$before_cut"), goal);
    if (!is_compound(goal))
        return goal;
    term copy = make_compound(engine, name_of(goal), arity_of(goal), arguments_of(goal));
    term *parts = arguments_of(copy);
    switch (functor_of(goal)) {
    case FUNCTOR(ATOM_COMMA, 2):
    case FUNCTOR(ATOM_SEMICOLON, 2):
    case FUNCTOR(ATOM_BAR, 2):
        plan(rewriter, &parts[0], module);
        plan(rewriter, &parts[1], module);
        return copy;
    case FUNCTOR(ATOM_ARROW, 2):
    case FUNCTOR(ATOM_SOFT_ARROW, 2):
        parts[0] = condition(rewriter, parts[0], module);
        plan(rewriter, &parts[1], module);
        return copy;
    case FUNCTOR(ATOM_NOT, 1):
    case FUNCTOR(ATOM_ONCE, 1):
        parts[0] = condition(rewriter, parts[0], module);
        return copy;
    case FUNCTOR(ATOM_FINDALL, 3):
        parts[1] =
            conjunction(engine, condition(rewriter, parts[1], module),
                        library_goal(engine, "$before_inspection", make_term(engine, ATOM_TUPLE, parts[0])));
        return copy;
    default:
        return rewrite_simple_goal(engine, goal, predicate_link_through(engine, functor_of(goal), module));
    }
}

static void fill(struct rewriter *rewriter, struct hole hole)
{
    struct engine *engine = rewriter->engine;
    term goal = deref(*hole.cell);
    term module = hole.module;
    term bare = strip_modules(engine, goal, &module);
    term rewritten = rewrite_goal(rewriter, bare, module);
    *hole.cell = bare == goal ? rewritten : make_term(engine, ATOM_COLON, module, rewritten);
}

term watched_body(struct engine *engine, term body, term module)
{
    struct rewriter rewriter = {engine};
    term *root = heap_allocate(engine, 1);
    *root = body;
    for (plan(&rewriter, root, module); rewriter.holes.count > 0;) {
        poll_interrupt(engine);
        fill(&rewriter, vector_pop(&rewriter.holes));
    }
    scratch_free(engine, rewriter.holes.items);
    return *root;
}
