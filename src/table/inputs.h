/*
 * What a complete component read, so that a change costs only the tables that it touches.
 *
 * While a component is evaluated, each call of facts and each read of a complete table goes on a log. When it
 * completes, that part of the log becomes its inputs. The rules that it ran are not logged: dependency.h
 * follows those, by predicate.
 *
 * A complete table is in one of four states.
 *
 *   state     stale   inputs
 *   fresh     no      yes      All that it read is as it was.
 *   coarse    no      none     The same, but its reads are not known, so any change within its
 *                              reach makes it stale.
 *   suspect   yes     yes      A table that it read is stale. If that one comes out the same, this
 *                              one is fresh again: see check.c.
 *   dirty     yes     none     Something that it read has changed. Its rows are kept only to be
 *                              compared with the new ones.
 *
 * A table's address stands for its answers: a table that is evaluated again keeps its address only if the
 * answers are the same. A fresh table reads no stale one. Inputs that name a retired table are forgotten
 * before it is freed, and before the next change is followed.
 */
#ifndef SLGD_TABLE_INPUTS_H
#define SLGD_TABLE_INPUTS_H

#include "table/evaluation.h"

enum inputs_state {
    INPUTS_FRESH,
    INPUTS_SUSPECT,
    INPUTS_CHECKING,
    INPUTS_FORGOTTEN,
};

struct inputs {
    /* For the reads of an increment (see growth.h), the inputs that they add to; or NULL. */
    struct inputs *base;
    uint32_t count, member_count;
    uint32_t next_marked;
    uint8_t state;
    bool is_tainted, has_grown;
    bool is_stored;       /* they came from the store */
    struct input items[]; /* oldest first, and followed by the component's tables */
};

static inline struct table **members_of(struct inputs *inputs)
{
    return (struct table **)(inputs->items + inputs->count);
}

/* NULL if it is coarse or dirty. */
static inline struct inputs *inputs_of(const struct engine *engine, const struct table *table)
{
    return table->inputs ? engine->tabling->changes.inputs.items[table->inputs - 1] : NULL;
}

/* NULL for an input that is not a table. */
static inline struct table *input_table(const struct input *input)
{
    return input->source->kind == SOURCE_TABLES ? address_value(input->key) : NULL;
}

static inline bool is_being_renewed(const struct engine *engine, const struct table *table)
{
    return (table->flags & TABLE_RENEWING) ||
           (table->inputs && inputs_of(engine, table)->state == INPUTS_CHECKING);
}

static inline void stop_recording(struct component *component)
{
    component->reads.is_recorded = component->reads.grows = false;
}

/* read_log.c */
void read_log_open(struct engine *engine);
/* Decides whether a new component, the top one, will be recorded. */
void read_log_begin(struct engine *engine, const struct table *leader);
/*
 * Stops recording the reads of this evaluation's component, which will be coarse. This is for when some of
 * them would be logged as another component's.
 */
void read_log_give_up(struct engine *engine, size_t position);
void read_log_add(struct engine *engine, struct input_source *source, term key);
/* The machine's hooks. */
void read_log_facts(struct engine *engine, struct predicate *predicate, const term *arguments, bool is_call);
void note_global_read(struct engine *engine, unsigned space, term key);
struct input_source *source_of_facts(struct engine *engine, struct predicate *predicate, uint32_t bound,
                                     bool extends);
/*
 * The key under which the calls that match this fact are logged. NO_TERM if the head is not ground in the
 * source's bound arguments, so that calls with any key may match.
 */
term key_of_head(struct engine *engine, const struct input_source *source, term head);

/* inputs.c */
/* The caller fills in the items and members. After this, inputs_adopt cannot raise. */
struct inputs *inputs_create(struct engine *engine, size_t count, size_t member_count);
/* Makes the top component's inputs from the log. NULL if it is not recorded. */
struct inputs *inputs_from_log(struct engine *engine, size_t member_count);
/* Gives the inputs to their members, which are all filled in. */
void inputs_adopt(struct engine *engine, struct inputs *inputs);
/* Gives up a component's inputs. Its tables become coarse, or dirty if they were suspect. */
void inputs_forget(struct engine *engine, struct inputs *inputs);
/* Forgets all inputs that name a retired table. */
void inputs_sweep(struct engine *engine);
/* Frees the inputs that have been forgotten. */
void inputs_reclaim(struct engine *engine);
void inputs_mark(struct marker *marker);
/* Whether a new table is so like the stale one that the stale one's readers need not be evaluated again. */
bool tables_agree(struct engine *engine, struct table *old, struct table *new);
/*
 * Chooses between a stale table, already unlinked, and the complete one that replaces it. If they agree the
 * old one is kept. Retires the other, for which there must be room, and gives the one that is kept.
 */
struct table *table_supersede(struct engine *engine, struct table *old, struct table *new, bool agree);

/* outdate.c: each of these makes the readers of what it outdates suspect, and theirs. */
enum origin {
    FROM_OUTSIDE = 1,
    FROM_INSIDE = 2, /* made during tabled evaluation or a replay; outdates no tainted table */
};

static inline enum origin origin_now(const struct engine *engine)
{
    return engine->tabling->evaluations.count > 0 || engine->tabling->is_replaying ? FROM_INSIDE
                                                                                   : FROM_OUTSIDE;
}

/* Makes dirty the tables that read this key of a source or, with NO_TERM, any key of it. */
void outdate_readers(struct engine *engine, struct input_source *source, term key, enum origin origin);
void outdate_table(struct engine *engine, struct table *table, enum origin origin);
void readers_free(struct engine *engine);

/* refresh.c: the database's and the machine's hooks. */
extern const struct change_hooks tabling_change_hooks;
void clearings_list_sets(struct engine *engine, address_set *in_use);
void note_global_write(struct engine *engine, unsigned space, term key);
/*
 * Call when the last evaluation has ended, so that what it changed is not taken to be changed from outside.
 */
void note_evaluation_ended(struct engine *engine);
/* Outdates the coarse tables that may have read other tables or facts, or else those that are tainted. */
void outdate_coarse_tables(struct engine *engine, bool only_tainted);

/* check.c */
extern const struct builtin check_builtins[];
native_function after_checks;
/* Brings a stale table up to date, and goes on as resume_caller does. */
const code *renew_table(struct engine *engine, struct table *stale, enum purpose purpose);
/*
 * Raises, to abandon a run of checks in which an evaluation needs a table that was already incomplete when
 * the run began.
 */
_Noreturn void checks_abandon(struct engine *engine, const struct table *incomplete);
void checks_unwind(struct engine *engine, const struct choice *kept);
void checks_list_tables(struct engine *engine, address_set *in_use);

#endif
