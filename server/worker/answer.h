/* One answer of the open query: finding it, and writing it with its pending constraints and its truth. */
#ifndef SLGD_WORKER_ANSWER_H
#define SLGD_WORKER_ANSWER_H

#include "terms/encode.h"
#include "worker/worker.h"

struct answer {
    term names;       /* [Name = Value], for every named variable of the goal */
    term constraints; /* a list of goals */
    bool is_undefined;
    size_t equation_count; /* so many of the constraints come first, and close the cycles of its terms */
    term proof;            /* NO_TERM unless it is explained */
};

struct answer_writer {
    struct encoder encoder;
    enum answer_format format;
    struct naming naming; /* for text and cells */
    struct buffer text;
};

/* Runs the innermost query on. False if it has no more answers; raises what it raises. */
bool answer_find(struct worker *worker);
/* Adds the answer just found to the reply. False if its constraints turn out to have no solution. */
bool answer_add(struct worker *worker);

/* These add to the writer's JSON: a term in its format, a list's items, and the text that it holds. */
void answer_add_value(struct answer_writer *writer, term value);
void answer_add_values(struct answer_writer *writer, term list);
void answer_add_text(struct answer_writer *writer);

static inline bool is_hidden_name(struct text name)
{
    return name.bytes[0] == '_';
}

/* In answer_text.c. Naming comes first, and raises if a term is cyclic. */

/* Names every variable as a toplevel does: by the goal, else _ if it occurs once, else _A, _B and so on. */
struct naming answer_name_variables(struct engine *engine, const struct answer *answer);
/* Names in the same way those variables of a term that have no name yet. */
void answer_name_more(struct engine *engine, struct naming *naming, term value);
/* Writes the goal of a step of a proof, which may be a conjunction or a CHR rule. */
void answer_write_step(struct engine *engine, struct buffer *text, term goal, const struct naming *naming);
/* Appends a goal, after a comma unless the text is empty. */
void answer_write_goal(struct engine *engine, struct buffer *text, term goal, const struct naming *naming);
void answer_write_text(struct engine *engine, struct buffer *text, const struct answer *answer,
                       const struct naming *naming);
/* An atom or string as write/1 prints it, and anything else as writeq/1 does. */
void answer_write_cell(struct engine *engine, struct buffer *text, term value, const struct naming *naming);

#endif
