/*
 * A command's link to its daemon, with at most one session. Replies are JSON text, read with wire/scan.h and
 * the helpers here; each lasts until the next call.
 */
#ifndef SLG_COMMAND_REMOTE_H
#define SLG_COMMAND_REMOTE_H

#include "command/options.h"
#include "library/slg.h"
#include "wire/protocol.h"
#include "wire/scan.h"

struct remote {
    struct slg *client;
    char *session;     /* as JSON; NULL if none is open */
    int code;          /* of the last call */
    struct span reply; /* its result, or its error's data */
};

/* Connects as the options say, or starts a private daemon. Reports a failure. Close it in either case. */
enum exit_status remote_open(struct remote *remote, const struct options *options);
void remote_close(struct remote *remote);
/* Reports a failure. From then on, Ctrl-C cancels the call under way instead of ending slg. */
enum exit_status remote_open_session(struct remote *remote, const struct options *options);

/* Adds what the options say of the program, the time and the memory, each after a comma. */
void add_session_members(struct bytes *members, const struct options *options);

/* `members` is the JSON between the braces of the parameters, or "". The session's id is added to them. */
bool remote_call(struct remote *remote, const char *method, const char *members);
/* Reports why the last call failed, and gives the exit status for that. */
enum exit_status remote_report(const struct remote *remote);
/* Whether the last call ended at a limit, or was cancelled. */
bool remote_was_stopped(const struct remote *remote);

/* Whether Ctrl-C was pressed since forget_interrupt. */
bool was_interrupted(void);
void forget_interrupt(void);

/* The caller frees these two results. What is not a string gives empty text. */
char *json_quote(const char *text);
char *json_text(struct span string);
void json_add_text(struct bytes *text, struct span string);
void json_add_string(struct bytes *json, struct span text);
/* What is not a number gives 0. */
double json_number(struct span number);

/* Walks `item`, a struct span, over an array, which may be absent. */
#define json_each(item, array)                     \
    for (struct span item##_array = (array), item; \
         item##_array.start && scan_next_item(&item##_array.start, &item);)

#endif
