/*
 * Exceptions in C. A raise_ function does not return: it jumps to the nearest engine_protect, which frees
 * the scratch memory allocated since and gives STATUS_EXCEPTION. So an argument is checked in one line, and
 * no allocation is checked at all.
 *
 * Code that calls into an engine from outside must do so under engine_protect.
 */
#ifndef SLGD_TERM_ERROR_H
#define SLGD_TERM_ERROR_H

#include "term/engine.h"

/* After STATUS_EXCEPTION, engine->ball is the term raised, or NO_TERM: an interrupt, if engine->interrupt
 * is set, and otherwise a lack of memory. */
enum status engine_protect(struct engine *engine, enum status (*body)(struct engine *engine, void *data),
                           void *data);

_Noreturn void raise_ball(struct engine *engine, term ball);
_Noreturn void raise_out_of_memory(struct engine *engine);

/* These raise error(Formal, _). The machine fills in the context. */
_Noreturn void raise_error(struct engine *engine, term formal);
/* error(Formal, context(_, Message)): the message is a sentence that helps the reader. */
_Noreturn void raise_explained(struct engine *engine, term formal, const char *message);
_Noreturn void raise_instantiation(struct engine *engine);
_Noreturn void raise_type(struct engine *engine, const char *type, term culprit);
_Noreturn void raise_domain(struct engine *engine, const char *domain, term culprit);
_Noreturn void raise_existence(struct engine *engine, const char *kind, term culprit);
_Noreturn void raise_permission(struct engine *engine, const char *action, const char *kind, term culprit);
_Noreturn void raise_representation(struct engine *engine, const char *limit);
_Noreturn void raise_evaluation(struct engine *engine, const char *cause);
/* An instantiation error if the culprit is unbound, and otherwise a type error. */
_Noreturn void raise_expected(struct engine *engine, const char *type, term culprit);

/* For any loop in C that may run long. */
static inline void poll_interrupt(struct engine *engine)
{
    if (unlikely(engine->interrupt))
        raise_ball(engine, NO_TERM);
}

#endif
