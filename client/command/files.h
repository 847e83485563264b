/* --file: the files that a program may read. */
#ifndef SLG_COMMAND_FILES_H
#define SLG_COMMAND_FILES_H

#include "command/remote.h"

/* The files that a session has, as they were on disk. A zeroed one is empty. */
struct sent_files {
    struct sent_file *items;
    size_t count;
};

/*
 * Brings the session's files up to date with those that the options name, and sets *has_changed if any differ
 * from `sent`. After a failure, the next call sends them all.
 */
enum exit_status files_send(struct remote *remote, const struct options *options, struct sent_files *sent,
                            bool *has_changed);
void sent_files_free(struct sent_files *sent);
/* Adds a comma and the member "files", for a program or a job. False after reporting what cannot be read. */
bool add_files_member(struct bytes *members, const struct options *options);

#endif
