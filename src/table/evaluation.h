/*
 * The state of tabled evaluation, shared by the files of the table layer.
 *
 * Scheduling is local. The first call of a table is its generator: it runs the clauses under a choice point,
 * adding each answer and failing. Incomplete tables lie on a stack, oldest first, divided into components:
 * a call to an incomplete table merges all the components from that table's upwards. So the code that is
 * running always belongs to the top component.
 *
 * A call to an incomplete table saves its continuation as a consumer, and fails. When the oldest generator of
 * the top component, its leader, has run out of clauses, it feeds answers to consumers until none is left,
 * completes the component, and only then returns answers. Any other generator that runs out of clauses makes
 * its own caller a consumer.
 *
 * tnot/1 on an incomplete table is a consumer too. Once nothing else can run, it goes on with the negation
 * delayed, and answers derived so are conditional. Completion settles them: see residual.c.
 */
#ifndef SLGD_TABLE_EVALUATION_H
#define SLGD_TABLE_EVALUATION_H

#include "table/changes.h"
#include "table/dependency.h"
#include "table/pulse.h"
#include "table/rows.h"
#include "table/tabling.h"
#include "term/attribute.h"
#include "vm/control.h"

#define NO_POSITION UINT32_MAX

/* In an incomplete table, NOTE_CONDITIONS is [], a residual atom as a small integer, or this. */
#define ANSWER_REMOVED ((term)ATOM_FALSE)
/* The NOTE_CONSTRAINTS of a moded table's row that holds conditional values. No complete table has one. */
#define ROW_PROVISIONAL ((term)ATOM_TNOT)

struct consumer {
    struct consumer *next;       /* of the same table, if it is positive */
    struct consumer *next_ready; /* in its component */
    uint32_t producer, owner;    /* positions: of the table it reads, and of the one it derives answers for */
    uint32_t cursor;             /* the next row to feed it */
    bool is_negative;
    uint32_t frame_count;
    uint32_t number; /* 0 until a checkpoint has it */
    size_t size;
    /*
     * A block (see term/copy.h) that holds the columns, the roots up to the last that is in use, and each
     * frame's live slots, innermost first. Then the frames' return addresses.
     */
    term cells[];
};

static inline const code **consumer_addresses(const struct consumer *consumer)
{
    return (const code **)(consumer->cells + consumer->size);
}

struct evaluation {
    struct table *table;
    struct table *former; /* the stale table of the same call, out of its set meanwhile; or NULL */
    /* At most one of these is an index of the rows: see answer_set.h. */
    struct row_bitmaps *bitmaps;
    uint32_t *slots;
    uint32_t slot_count;
    uint32_t key_width; /* the columns that tell answers apart */
    uint32_t fed;       /* no consumer has seen a row from this one on */
    uint32_t atom;      /* the residual atom for "it has an answer", or NO_POSITION */
    uint32_t judged;    /* negation.c has looked at the rows before this one */
    uint32_t next_changed;
    uint32_t caller; /* the position that was current when it was called */
    uint8_t flags;   /* the low bits of its predicate's flags, copied for speed */
    bool is_changed; /* it has rows that its consumers have not been told of */
    bool has_constrained;
    bool agrees;          /* it has the same answers as `former`; set at completion */
    bool has_true_answer; /* one without constraints, or one whose constraints were found satisfiable */
    bool is_proved;       /* nothing more runs for it: it has no variables and is true, or is restrained */
    bool is_cut_short;    /* it has passed over a conditional value: see moded.c */
    struct consumer *consumers, *last_consumer;
    struct answer_trie *trie;
    struct answer_batch *batch;
    size_t first_atom; /* residual atoms before this one are older than it */
    /* A moded table's first conditional answer, interned, for error messages; or NO_TERM. */
    term first_conditional;
};

struct consumer_queue {
    struct consumer *first, *last;
};

static inline void queue_append(struct consumer_queue *queue, struct consumer_queue more)
{
    if (!more.first)
        return;
    *(queue->first ? &queue->last->next_ready : &queue->first) = more.first;
    queue->last = more.last;
}

static inline struct consumer *queue_take(struct consumer_queue *queue)
{
    struct consumer *consumer = queue->first;
    if (consumer)
        queue->first = consumer->next_ready;
    return consumer;
}

static inline void queue_add(struct consumer_queue *queue, struct consumer *consumer)
{
    consumer->next_ready = NULL;
    queue_append(queue, (struct consumer_queue){consumer, consumer});
}

/* An evaluation that is given up if it takes too much work: see library/tabling/widening.pl. */
struct attempt {
    uint64_t work_limit;
    const struct tabled_predicate *unwidened; /* whose calls are not widened within it; may be NULL */
    bool is_wider;                            /* it is also given up if it commits */
};

/* How a component's reads are being logged: see inputs.h. */
struct component_reads {
    size_t first; /* on the log */
    uint64_t serial;
    uint32_t patterns;  /* of facts, so far */
    uint32_t compacted; /* how many there were when repeats were last dropped */
    bool is_recorded;
    bool grows; /* so far: see growth.h */
};

struct component {
    uint32_t leader;
    uint32_t first_changed, last_changed;
    uint32_t first_unjudged; /* once nothing else can run: see judge_late_answers */
    unsigned outer_effects;  /* of the component below, while engine->effects gathers this one's */
    uint32_t pulse;          /* the count when it began, or last paused: see pulse.h */
    uint64_t generation;     /* of the program, when it began */
    size_t first_rule;
    struct consumer_queue ready, negations;
    struct consumer_queue fallbacks; /* callers that need tables of their own if it commits */
    bool has_committed;              /* see watch.h */
    const struct choice *generator;  /* its leader's */
    struct attempt attempt;
    struct component_reads reads;
    size_t first_dormant;
};

/*
 * A proposition of the residual program: that a conditional row holds or, if `row` is NO_POSITION, that the
 * table has some answer.
 */
struct residual_atom {
    struct table *table; /* NULL if that was discarded */
    uint32_t row;
    bool is_true;
};

/*
 * A delayed literal is a small integer, atom * 2 + is_negative, or else a goal already known to be
 * undefined.
 */
struct residual_rule {
    uint32_t head;
    size_t first_literal; /* they run up to the next rule's first */
    term delays;          /* if a literal has variables, the whole list, interned; otherwise [] */
};

/* A doubt of an unfinished component: see doubt.h. */
struct open_doubt {
    term doubt;
    uint32_t leader; /* of the top component when the doubt was noted */
};

/* What a caller wants of a table. */
enum purpose {
    PURPOSE_READ,
    PURPOSE_NEGATE,
    PURPOSE_EVALUATE, /* complete it, but read no answer */
    PURPOSE_GROW,     /* merge its rows into a growing table: see growth.h */
};

/* The state of a generator's choice point, whose arguments are the caller's columns. */
struct generator_state {
    struct table *table;
    enum purpose purpose;
};

/* The slots of the frame under a generator's clauses. */
enum {
    ANSWER_FRAME_COLUMNS,
    ANSWER_FRAME_SIZE,
};

/* The slots of the frame under the constraints of a call, while they are posted. */
enum {
    CALL_CONSTRAINTS_GOAL,
    CALL_CONSTRAINTS_FRAME_SIZE,
};

/* The slots of the frame under a run of checks. */
enum {
    CHECK_COLUMNS,
    CHECK_PURPOSE,
    CHECK_FRAME_SIZE,
};

/* The slots of the frame of a call that waits while tables grow. */
enum {
    DEFERRED_CELLS, /* its key and its columns */
    DEFERRED_PREDICATE,
    DEFERRED_PURPOSE,
    DEFERRED_FLAGS,
    DEFERRED_FRAME_SIZE,
};

/* The slots of the frame under a lattice's join. */
enum {
    JOIN_ROW,
    JOIN_COLUMNS,
    JOIN_MARK,
    JOIN_READS,
    JOIN_FRAME_SIZE,
};

/* The merge that is under way: see merge.c. */
struct open_merge {
    size_t entry; /* NO_MERGE if there is none, or its outcome is not wanted */
    int64_t serial;
    uint64_t reads, work; /* these three are as they were when it began */
    const struct choice *choice;
};

/* See merge.h. */
struct merges {
    term_vector entries;
    struct word_map by_hash;
    struct open_merge open;
    uint64_t reads_compared; /* changes.reads when the last comparison of two answers began */
};

/* What a tracer is told of. */
enum table_event {
    TABLE_BEGUN,
    TABLE_AWAITED, /* a call of it has become a consumer */
    TABLE_RESUMED, /* such a consumer is given its new answers */
    TABLE_DELAYED, /* its negation goes on, undecided */
    TABLE_COMPLETED,
    TABLE_REUSED,
};

struct tabling {
    VECTOR(struct evaluation) evaluations;
    VECTOR(struct component) components;
    uint32_t current;      /* the table that the running code derives answers for, or NO_POSITION */
    term_vector cells;     /* a key or a row being made */
    term_vector variables; /* for pattern_instantiate */
    struct table_counts counts;
    uint64_t work; /* calls and answers so far, roughly, for attempts to be measured by */

    struct pulse pulse;
    struct changes changes;
    struct growth growth;

    VECTOR(struct residual_atom) atoms;
    VECTOR(struct residual_rule) rules;
    term_vector literals;
    struct word_map settled; /* see settled.c */
    uint32_t settled_for;    /* the position of the oldest table that is being evaluated again */

    VECTOR(struct open_doubt) doubts;
    struct word_map table_doubts;
    term_vector warnings; /* the doubts of the query */
    size_t warnings_taken;

    VECTOR(struct tabled_predicate *) predicates;
    struct clause_progress declarations_read;
    VECTOR(struct table *) retired;
    struct table *unlinked; /* one that the store is filling */
    struct table *former;   /* the stale table that `unlinked` is about to be evaluated for */
    struct merges merges;
    struct absorption *absorptions; /* see absorption.h; NULL until they are needed */
    struct word_map library_kinds;  /* see watched_code.c */
    struct word_map row_indexes;    /* by table: see row_index.c */
    const struct table_store *store;
    /* NULL unless a tracer is on. It must not raise. */
    void (*note_event)(struct engine *engine, enum table_event event, const struct table *table);
    bool may_resume;          /* the store has seen that there are checkpoints */
    size_t checkpoints_below; /* the store is told when an evaluation before this position ends */

    struct explainer *explainer; /* these three belong to src/explain */
    bool is_replaying;
    /* Takes the place of feed_rows for calls from outside any table. NULL until something is explained. */
    const code *(*divert)(struct engine *engine, struct table *table);

    struct predicate *post_constraints, *constrained_call, *constrained_answer, *call_join, *join_answers,
        *run_checks, *grow_tables, *merge_row, *encode_answer, *compare_answer;
    code schedule[NATIVE_SIZE], next_complete[NATIVE_SIZE], next_incomplete[NATIVE_SIZE],
        drain_next[NATIVE_SIZE], also_provisional[NATIVE_SIZE];
    /*
     * A tabled clause returns to new_answer, which adds the answer. If that must run Prolog, such as a join,
     * the frame is first redirected to after_answer. That only fails, so the answer is not added twice.
     */
    struct native_return new_answer, after_call_constraints, after_join, after_answer, after_checks,
        after_growth;
};

static inline struct evaluation *evaluation_at(const struct tabling *tabling, size_t position)
{
    return &tabling->evaluations.items[position];
}

static inline void note_table_event(struct engine *engine, enum table_event event, const struct table *table)
{
    if (unlikely(engine->tabling->note_event != NULL))
        engine->tabling->note_event(engine, event, table);
}

static inline struct component *top_component(const struct tabling *tabling)
{
    return vector_top(&tabling->components);
}

/* Makes a positive consumer the last of its producer's. */
static inline void consumer_attach(const struct tabling *tabling, struct consumer *consumer)
{
    struct evaluation *evaluation = evaluation_at(tabling, consumer->producer);
    *(evaluation->consumers ? &evaluation->last_consumer->next : &evaluation->consumers) = consumer;
    evaluation->last_consumer = consumer;
}

static inline struct tabled_predicate *table_owner(const struct table *table)
{
    return table->scope->tabled;
}

/* A cell for each argument, and one for the call's constraints. */
static inline size_t table_key_size(const struct table *table)
{
    return table_owner(table)->arity + 1;
}

static inline term row_state(const struct table *table, size_t row)
{
    return table_note(table, row, NOTE_CONDITIONS);
}

/*
 * Whether a table whose clauses might commit is watched (see watch.h). If the call of such a table has
 * constraints at all, a watch is among them.
 */
static inline bool table_is_watched(const struct table *table)
{
    return table->key[table_owner(table)->arity] != ATOM_NIL;
}

static inline uint64_t program_generation(const struct engine *engine)
{
    return engine->database->generation + engine->settings_generation;
}

/* Whether a variable has attributes other than CHR's. */
static inline bool has_other_attributes(term variable)
{
    if (!has_attributes(variable))
        return false;
    term chain = attributes_of(variable);
    return arguments_of(chain)[0] != ATOM_CHR || arguments_of(chain)[2] != ATOM_NIL;
}

static inline bool has_constraints(const struct engine *engine)
{
    return (root_get(engine, ROOT_CHR) ^ ATOM_NIL) | (root_get(engine, ROOT_ATTRIBUTED) ^ ATOM_NIL);
}

static inline void roots_set_aside(struct engine *engine)
{
#pragma GCC unroll 8
    for (enum root root = 0; root < ROOT_TABLED_COUNT; root++)
        if (unlikely(root_get(engine, root) != ATOM_NIL))
            root_set(engine, root, ATOM_NIL);
}

/* A table from the store may be read lazily. This reads on until the given row is in memory. */
static inline void table_read_through(struct engine *engine, struct table *table, size_t row)
{
    while (unlikely(row >= table->capacity))
        engine->tabling->store->read_more(engine->tabling->store->context, engine, table);
}

/* The table being evaluated, for a built-in that only the library calls. Raises if there is none. */
struct evaluation *require_evaluation(struct engine *engine);

/* call.c */
native_function call_tabled, run_after_call_constraints, call_after_growth;
extern const struct builtin call_table_builtins[];
/* The table of a goal's variant, without constraints, or NULL. */
struct table *table_of_goal(struct engine *engine, struct tabled_predicate *tabled, term goal);
/* Begins the evaluation of tabling->unlinked, in empty stores, and leaves what to run to the caller. */
void generator_push(struct engine *engine, struct table *table, enum purpose purpose);
/* Starts to evaluate tabling->unlinked. The caller's columns are in the registers. */
const code *generate_table(struct engine *engine, struct table *table, enum purpose purpose);
/* Goes on from a generator whose choice point has just been popped; its columns are in the registers. */
const code *resume_caller(struct engine *engine, struct table *table, enum purpose purpose);
/*
 * Whether reusing this complete table would lose output: its clauses wrote something, but before the current
 * capture of output began.
 */
bool hides_output(struct engine *engine, const struct table *table);

/* general_call.c */
extern const struct builtin general_call_builtins[];
/* Adds an interned outline to a predicate's, unless it is there already. */
void outline_add(struct engine *engine, struct tabled_predicate *tabled, term outline);

/* feed.c: the columns of the call are in the first registers. */
native_function next_complete_row, next_incomplete_row;
/* Gives a complete table's rows, from `first` on. */
const code *feed_rows(struct engine *engine, struct table *table, size_t first);
const code *feed_consumer(struct engine *engine, struct consumer *consumer);
void delay_literal(struct engine *engine, term literal);

/* negation.c */
extern const struct builtin negation_builtins[];
/* Negates a complete table. */
const code *feed_negation(struct engine *engine, struct table *table);
/*
 * Takes the next answer with constraints of an incomplete table that is being negated, and calls the library
 * to see whether they have a solution. That call then fails. Gives NULL if no answer that could matter is
 * left. The table must have its residual atom.
 */
const code *judge_next_answer(struct engine *engine, struct evaluation *negated);

/* consumer.c */
/* The caller writes its cells and its addresses. */
struct consumer *consumer_create(struct engine *engine, size_t size, size_t frame_count);
/* Saves the caller and its first `width` registers; or gives NULL, and why it cannot. */
struct consumer *consumer_save(struct engine *engine, size_t width, enum barrier *barrier);
struct consumer *consumer_capture(struct engine *engine, const struct table *table, bool is_negative);
/* Rebuilds the frames and the roots, and leaves the columns in the first registers. */
void consumer_restore(struct engine *engine, const struct consumer *consumer);
/*
 * The same for a consumer that need not wait for an incomplete table, such as a dormant one. An error names
 * the table `blamed`.
 */
void consumer_resume(struct engine *engine, const struct consumer *consumer, size_t width,
                     const struct table *blamed);
void consumer_free(struct engine *engine, struct consumer *consumer);
void consumer_list_code(struct engine *engine, const struct consumer *consumer, address_set *in_use);

/* schedule.c */
native_function schedule_component;
/* After this, evaluation_begin cannot raise. */
void evaluation_reserve(struct engine *engine);
void evaluation_begin(struct engine *engine, struct table *table);
void depend_on(struct engine *engine, const struct table *incomplete);
void consumer_suspend(struct engine *engine, const struct table *table, bool is_negative);
/* Saves the caller, to go on if the table's component commits. */
void fallback_suspend(struct engine *engine, const struct table *table);
_Noreturn void attempt_abandon(struct engine *engine);
void note_first_change(struct tabling *tabling, struct evaluation *evaluation);
/* Lets the store take a checkpoint, if the top component is between two feedings. */
void component_pause(struct engine *engine, const struct consumer *fed);
/*
 * Throws away the top component, whose leader's choice point is the newest, and runs that one's clauses
 * anew.
 */
const code *generator_restart(struct engine *engine);
/* Gives up the newest generator, whose choice point is the newest too. */
void generator_discard(struct engine *engine);
void evaluations_discard(struct engine *engine, const struct choice *kept);
void consumers_visit(struct engine *engine, void (*visit)(void *context, const struct consumer *),
                     void *context);

/* Counts work, and raises if that ends the attempt under way. */
static inline void attempt_spend(struct engine *engine, uint64_t work)
{
    struct tabling *tabling = engine->tabling;
    const struct component *component = tabling->components.count > 0 ? top_component(tabling) : NULL;
    tabling->work += work;
    if (component && unlikely(tabling->work > component->attempt.work_limit ||
                              (component->attempt.is_wider && component->has_committed)))
        attempt_abandon(engine);
}

static inline void pause_if_due(struct engine *engine, const struct consumer *fed)
{
    if (unlikely(top_component(engine->tabling)->pulse != engine->tabling->pulse.count))
        component_pause(engine, fed);
}

static inline void note_new_row(struct tabling *tabling, struct evaluation *evaluation)
{
    if (!evaluation->is_changed && evaluation->consumers)
        note_first_change(tabling, evaluation);
}

/* moded.c */
native_function after_join, add_also_provisional;
extern const struct builtin moded_builtins[];
/*
 * Adds an answer to a moded table. `cells` are its columns interned, and `columns` the same on the heap. Its
 * frame must be the current one.
 */
const code *add_moded_answer(struct engine *engine, struct evaluation *evaluation, const term *cells,
                             const term *columns);

/* residual.c */
uint32_t residual_atom_new(struct engine *engine, struct table *table, uint32_t row);
void residual_add_rule(struct engine *engine, uint32_t head, term delays);
/* Makes the caller, whose columns have just been unified with a conditional row, rest on it. */
void delay_answer(struct engine *engine, const struct table *table, size_t row, const term *columns);
/* Adds the answer's columns to a list of delays, so that the variables which they share stay shared. */
term delays_under_head(struct engine *engine, term delays, const term *columns, size_t width);
/* The literal in a member of such a list, or NO_TERM if it holds none. */
term delayed_literal(term delay);
/* The goal that a member of such a list stands for. The member must hold a literal. */
term residual_goal(struct engine *engine, term delay);
/*
 * Makes each conditional answer of the top component true, removed or undefined. Or else gives false: the
 * component must be evaluated again.
 */
bool residual_settle(struct engine *engine, size_t first_atom, size_t first_rule);

/* subsumption.c */
enum rivalry {
    RIVALS_COVERING, /* true answers that the new one may entail */
    RIVALS_COVERED,  /* answers that may entail the new one */
    RIVALS_ALIKE,    /* true answers with the same head, or with the same key under a partial order */
};

/* Proposes the row in tabling->cells, and gives its number, or NO_ROW if the table has seen it. */
size_t row_propose(struct engine *engine, struct evaluation *evaluation, bool revives);
/* Pushes the numbers of a row's rivals on the work stack, oldest first. */
void rivals_push(struct engine *engine, struct evaluation *evaluation, size_t row, enum rivalry rivalry);
/* The list of the modules, but for chr, of all attributes in this computation and in a term. */
term attribute_modules(struct engine *engine, term value);
size_t require_row(struct engine *engine, const struct evaluation *evaluation, term number);
extern const struct builtin subsumption_builtins[];

/* restraint.c */
extern const struct builtin restraint_builtins[];

/* declaration.c */
extern const struct builtin declaration_builtins[];
void declarations_read_library(struct engine *engine);

/* lifetime.c */
extern const struct extension tabling_extension;
typedef bool table_filter(const struct table *table, const void *context);
/* Drops the complete tables that the filter picks; all of them, if it is NULL. Readers go on reading. */
void tables_drop(struct engine *engine, struct tabled_predicate *tabled, table_filter *filter,
                 const void *context);
/* Drops one complete table. */
void table_drop(struct engine *engine, struct table *table);
void table_link(struct engine *engine, struct table *table);
void table_unlink(struct engine *engine, struct table *table);
/* Queues an unlinked table to be freed once nothing reads it. Reserve room in tabling->retired first. */
void table_retire(struct engine *engine, struct table *table);
void note_complete(struct engine *engine, struct table *table);
/* Puts back a stale table whose evaluation has been given up. Takes NULL too. */
void table_restore(struct engine *engine, struct table *former);
void note_coarse(struct engine *engine, const struct table *table);
void table_make_stale(struct table *table);
void table_make_fresh(struct table *table);

/* inspection.c */
extern const struct builtin table_inspection_builtins[], answer_listing_builtins[];
/* NULL unless the goal calls a tabled predicate. Takes the modules off the goal, which must be callable. */
struct tabled_predicate *tabled_called(struct engine *engine, term *goal);
/* The table of a goal's variant under a call's constraints, or NULL. */
struct table *variant_table(struct engine *engine, term goal, term constraints);
/*
 * Summarises one predicate's tables. Unlike tabling_summarise it refreshes nothing, so it is safe at any
 * point of an evaluation.
 */
struct table_summary tabled_summarise(const struct engine *engine, const struct tabled_predicate *tabled);

#endif
