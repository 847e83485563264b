/* Sends programs to the session, and reports what goes wrong. */
#ifndef SLG_COMMAND_LOAD_H
#define SLG_COMMAND_LOAD_H

#include "command/remote.h"
#include "input/sources.h"

/* What the program writes meanwhile goes to `output`. */
enum exit_status load_sources(struct remote *remote, struct sources *sources, FILE *output);
void send_sources(struct remote *remote, const struct sources *sources);
/* As load_sources, but shows nothing. Both add to `sources` the files that the program turns out to need. */
void send_with_sought(struct remote *remote, struct sources *sources);
/* Adds the files that the last request looked for in vain, where it may. Says whether to try again. */
bool serve_sought(const struct remote *remote, struct sources *sources);
/* Reports, as load_sources does, on any call that has just loaded these sources. */
enum exit_status report_load(const struct remote *remote, const struct sources *sources, FILE *output);
void add_sources_member(struct bytes *members, const struct sources *sources);

#endif
