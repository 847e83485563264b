/*
 * The daemon's end of a worker: its packets, its time limit, and its exchanges with the store. A worker runs
 * untrusted programs, so nothing that it sends is believed: one that breaks the rules is killed.
 */
#ifndef SLGD_SESSION_PROCESS_H
#define SLGD_SESSION_PROCESS_H

#include "session/spawner.h"
#include "wire/bytes.h"
#include "worker/packet.h"

struct store_session;

/* None is called from within a function below, nor after process_end. */
struct process_events {
    void (*on_reply)(void *owner, int64_t code, struct span json);
    void (*on_progress)(void *owner);
    /* The owner must end the process. `why` is a phrase that follows "it". */
    void (*on_death)(void *owner, const char *why);
};

/* Makes the process for a worker whose fork has been ordered. Takes over the socket. */
struct process *process_create(struct spawner *spawner, const struct order *order, int socket);
/* Takes the store's session, which is NULL if this one does not persist. */
void process_assign(struct process *process, const struct session_settings *settings,
                    struct store_session *store, const struct process_events *events, void *owner);
/* Kills the worker, and frees the process as the loop runs on. */
void process_end(struct process *process);
/* Like process_end, but a worker that is busy is first cancelled, and given the time to save its work. */
void process_dismiss(struct process *process);

/*
 * Starts an operation; only one may run at a time. The parameters, a JSON object, must stay valid until the
 * worker replies, dies or is ended. The timeout, 0 for none, counts from when the worker has started.
 */
void process_run(struct process *process, enum packet_kind operation, struct span parameters,
                 size_t timeout_ms);
void process_cancel(struct process *process);
void process_ask_progress(struct process *process);
/* As of its latest packet. */
struct usage process_usage(const struct process *process);

/* For a process that has been through OPERATION_FREEZE. It lasts until the process is ended. */
struct parent *process_as_parent(struct process *process);
/* Whether a session waits for it to fork, and would be lost if it were ended now. */
bool process_is_forking(const struct process *process);

void parent_keep_spare(struct parent *parent, struct process *spare);
/* NULL if it has none. */
struct process *parent_take_spare(struct parent *parent);
void parent_end_spares(struct parent *parent);

bool processes_are_saving(const struct spawner *spawner);
/* Tells a process that its worker has died. With NULL for the obituary, all workers have died. */
void processes_note_death(struct spawner *spawner, const struct obituary *obituary);

#endif
