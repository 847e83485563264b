/*
 * The toplevel's session, with the files loaded into it: enough to bring it up to date, or to make it again.
 */
#ifndef SLG_COMMAND_WORKSPACE_H
#define SLG_COMMAND_WORKSPACE_H

#include "command/facts.h"
#include "command/files.h"
#include "input/sources.h"

/* A file that the user named, with those that it names. */
struct consulted {
    char *path;
    struct sources loaded; /* as the session has them */
    struct sources wanted; /* as read for the next load; empty if they are not in it */
};

struct workspace {
    const struct options *options;
    struct remote remote;
    struct consulted *files;
    size_t count;
    char **paths; /* of every source that has been read or missed, whether or not it loaded */
    size_t path_count;
    char **served; /* the sources that were sent because the program sought them */
    size_t served_count;
    struct sent_facts *facts;
    struct sent_files readable;
};

/* Connects, loads the options' facts, and marks their files. Close it even if that fails. */
enum exit_status workspace_open(struct workspace *workspace, const struct options *options);
void workspace_close(struct workspace *workspace);

/* Marks a file for the next workspace_load. Returns false after reporting that it cannot be read. */
bool workspace_want(struct workspace *workspace, const char *path);
/* Loads the marked files together: all of them, or none. */
enum exit_status workspace_load(struct workspace *workspace);
/*
 * Loads again each file that has changed, or that names one that has. If a --facts or --file file has
 * changed, it loads every file again.
 */
enum exit_status workspace_make(struct workspace *workspace);
/* For struct question: sends the sources that the last goal has sought. */
bool workspace_serve(void *context);
/* If the last call lost the session or the daemon, starts again on the same files. False if that fails. */
bool workspace_recover(struct workspace *workspace);

#endif
