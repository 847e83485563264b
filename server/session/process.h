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

/* Takes the socket. It is a spare until it is assigned. */
struct process *process_create(struct spawner *spawner, uint64_t worker, int socket);
/* Takes the store's session, which is NULL if this one does not persist. */
void process_assign(struct process *process, const struct session_settings *settings,
                    struct store_session *store, const struct process_events *events, void *owner);
/* Kills the worker, and frees the process as the loop runs on. */
void process_end(struct process *process);

/* One at a time. The time, 0 for no limit, runs from when the worker has started. */
void process_run(struct process *process, enum packet_kind operation, struct span parameters,
                 size_t timeout_ms);
void process_cancel(struct process *process);
void process_ask_progress(struct process *process);
/* As of its latest packet. */
struct usage process_usage(const struct process *process);

/* There must be one. */
struct process *processes_oldest_spare(const struct spawner *spawner);
/* With NULL, all have died. */
void processes_note_death(struct spawner *spawner, const struct obituary *obituary);

#endif
