/*
 * Queries that are explained. library/explain runs the goal, and gives each answer's proof as a term. A goal
 * without answers succeeds once all the same, so that it can be asked why it has none.
 */
#ifndef SLGD_WORKER_PROOF_H
#define SLGD_WORKER_PROOF_H

#include "worker/answer.h"

/* Opens such a query, in the place of query_open. */
void explained_query_open(struct worker *worker, term goal, term names);
/* The next three look at it while it is the innermost query. */
term explained_names(struct worker *worker);
/* Whether the query is explained, and has just found that its goal has no answers. */
bool explains_failure(struct worker *worker);
/* The goal that binds `nodes` to the proof of its answer, or to its failures. Run it in a replay. */
term explanation_goal(struct worker *worker, term nodes);

/* Adds the member `proof` to the answer being written. */
void proof_add(struct answer_writer *writer, term proof);
/* Adds the member `failures` to the reply. It leaves a query and a replay open. */
void failures_add(struct worker *worker);

#endif
