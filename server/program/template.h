/*
 * The template of one version of a published program: a session of the daemon's own, which applies the
 * version's changes and then freezes. It starts as a fork of the nearest earlier version that has a template,
 * so only the changes since then are read and applied. Its sessions do not need it once they are forked.
 */
#ifndef SLGD_PROGRAM_TEMPLATE_H
#define SLGD_PROGRAM_TEMPLATE_H

#include "program/programs.h"

struct program_template;

struct template_waiter {
    /* Called once, perhaps at once. Either `ready` or `fault` is NULL, and neither outlasts the call. */
    void (*on_ready)(struct template_waiter *waiter, struct program_template *ready,
                     const struct fault *fault);
    struct list in_template;
};

/* Finds or makes the template of a version that is in the store, and then calls the waiter. */
void template_obtain(struct programs *programs, const struct program_name *name, struct version version,
                     struct template_waiter *waiter);

/*
 * Makes a draft: the template of a version that is not in the store yet. `parent` is ready, or NULL, and the
 * change must outlast the wait. A draft that has become ready is kept until one of the two functions below
 * is called.
 */
void template_draft(struct programs *programs, const struct program_name *name, struct version version,
                    struct program_template *parent, struct span change, struct template_waiter *waiter);
/* Gives the worker's result for the change, which the caller must free. */
struct bytes template_publish(struct program_template *draft, struct version version);
void template_discard(struct program_template *draft);

/* The origin for a session of a ready template. Use it at once, since the template may be ended later. */
struct origin template_origin(const struct program_template *template);

/* Lets go of a program's templates for versions before `before`, or of all its templates if that is 0. */
void templates_forget(struct programs *programs, const struct program_name *name, int64_t before);
size_t templates_count(const struct programs *programs);
/* Ends the templates that are no longer wanted. As that ends sessions, never call it from a task's events. */
void templates_sweep(struct programs *programs);
void templates_free(struct programs *programs);

bool program_names_equal(const struct program_name *left, const struct program_name *right);
/* The error for a missing version or, if `number` is 0, for a missing program. */
struct fault fault_no_version(const struct program_name *name, int64_t number);
struct fault fault_of_store(const struct errand *errand, const char *failure);

#endif
