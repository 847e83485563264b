/* Sends the --facts files to the session. Each function reports what goes wrong. */
#ifndef SLG_COMMAND_FACTS_H
#define SLG_COMMAND_FACTS_H

#include <stdint.h>

#include "command/remote.h"
#include "input/sources.h"

/* What the session has of one file. */
struct sent_facts {
    size_t arity;  /* 0 if it has nothing */
    uint64_t hash; /* of the file's bytes */
};

/* The predicate must exist even if the file has only its header. The caller frees the name and the text. */
struct source facts_declaration(struct span name, size_t arity);

/*
 * Call it before loading the program, whose directives may then use the facts. `sent` has a place for each
 * file, or is NULL if they will not be loaded again.
 */
enum exit_status facts_load(struct remote *remote, const struct options *options, struct sent_facts *sent);
/*
 * Replaces all the facts of each predicate that has a changed file, and then sets *has_changed. A predicate
 * with a file that cannot be used stays as it is.
 */
enum exit_status facts_reload(struct remote *remote, const struct options *options, struct sent_facts *sent,
                              bool *has_changed);

#endif
