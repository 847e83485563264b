#include "store/claims.h"

#include <string.h>

static bool are_rivals(const struct claim *left, const struct claim *right)
{
    return memcmp(left->key, right->key, CLAIM_KEY_SIZE) == 0 &&
           strcmp(left->namespace, right->namespace) == 0;
}

void claim_enter(struct claim **claims, struct claim *claim)
{
    bool has_rival = false;
    for (; *claims; claims = &(*claims)->next)
        has_rival |= are_rivals(*claims, claim);
    if (!has_rival && !claim->may_hold)
        return;
    claim->state = has_rival ? CLAIM_WAITING : CLAIM_HELD;
    claim->next = NULL;
    *claims = claim;
}

static void take_out(struct claim **link)
{
    (*link)->state = CLAIM_NONE;
    *link = (*link)->next;
}

static struct claim *find_heir(struct claim *claims, const struct claim *holder)
{
    while (claims && !(claims->may_hold && are_rivals(claims, holder)))
        claims = claims->next;
    return claims;
}

static void release_rivals(struct claim **link, const struct claim *holder)
{
    for (struct claim *claim; (claim = *link);) {
        if (are_rivals(claim, holder)) {
            take_out(link);
            claim->on_wake(claim->data);
        } else {
            link = &claim->next;
        }
    }
}

void claim_leave(struct claim **claims, struct claim *claim, bool done)
{
    if (claim->state == CLAIM_NONE)
        return;
    bool was_held = claim->state == CLAIM_HELD;
    struct claim **link = claims;
    while (*link != claim)
        link = &(*link)->next;
    take_out(link);
    if (!was_held)
        return;
    struct claim *heir = done ? NULL : find_heir(*claims, claim);
    if (heir) {
        heir->state = CLAIM_HELD;
        heir->on_wake(heir->data);
    } else {
        release_rivals(claims, claim);
    }
}
