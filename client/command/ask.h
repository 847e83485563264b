/* Runs a goal page by page, printing its answers as they come and, on a terminal, its progress. */
#ifndef SLG_COMMAND_ASK_H
#define SLG_COMMAND_ASK_H

#include "command/answer_changes.h"
#include "command/remote.h"

enum wish {
    WISH_STOP,
    WISH_NEXT,
    WISH_ALL
};

struct question {
    const char *goal;
    enum answer_format format;
    bool is_bare;
    size_t limit;   /* 0 for none */
    double timeout; /* in seconds; 0 for none */
    bool is_explained;
    size_t depth; /* of proofs, plus 1; 0 for the default */
    bool shows_profile;
    const char *folded_path; /* for the profile's stacks; may be NULL */
    bool is_stepped;         /* the tracer waits for a key at each port */
    bool shows_progress, shows_summary, shows_tables;
    enum wish (*ask_user)(void);    /* after each answer that may not be the last; NULL to print them all */
    struct answer_changes *changes; /* takes the answers in place of the printer; may be NULL */
    /*
     * Called with the first reply, before it is shown. If it sends sources that the goal looked for in vain,
     * it gives true, and the goal runs again.
     */
    bool (*serve)(void *context);
    void *context;
};

/* Reports any error. */
enum exit_status ask(struct remote *remote, const struct question *question);
/* Shows the session's tables, by predicate. */
void print_tables(struct remote *remote);

#endif
