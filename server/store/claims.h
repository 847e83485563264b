/* Who computes what. The first session to claim a key holds it, and later ones wait behind it in order. */
#ifndef SLGD_STORE_CLAIMS_H
#define SLGD_STORE_CLAIMS_H

#include <stdbool.h>
#include <stdint.h>

#define CLAIM_KEY_SIZE 16

/* A session has only one claim, so it cannot wait for one key while it holds another, and cannot deadlock. */
struct claim {
    enum {
        CLAIM_NONE,
        CLAIM_HELD,
        CLAIM_WAITING
    } state;
    const char *namespace;
    char key[CLAIM_KEY_SIZE];
    bool may_hold;               /* false for a session that would store nothing for the others */
    void (*on_wake)(void *data); /* it no longer waits; must not use the claims */
    void *data;
    struct claim *next;
};

/* `claims` is the head of a list of all that are held or waiting. */
void claim_enter(struct claim **claims, struct claim *claim);
/* If the work is `done`, all who wait go on. Otherwise one of them takes it over. */
void claim_leave(struct claim **claims, struct claim *claim, bool done);

#endif
