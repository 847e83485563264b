/*
 * What a worker and the daemon say to each other about the store, in the numbers and fields of fields.h.
 *
 * A request is a run of commands, of which only the last may have a result. A reply is the result, then a
 * warning, the warning's length, and one of enum reply. The daemon trusts none of a request.
 */
#ifndef SLGD_STORE_COMMANDS_H
#define SLGD_STORE_COMMANDS_H

/* The first three are those that read. */
enum command {
    /* fingerprint, listing, after, before -> each segment's id, digest and index; where to go on, or 0 */
    COMMAND_READ_INDEXES,
    /* fingerprint, call hash, whether to search large segments whole -> the indexes; whether it has */
    COMMAND_FIND_INDEXES,
    /* fingerprint, digest, first -> blocks; then where to go on from, or 0. No block if it is gone. */
    COMMAND_READ_BLOCKS,
    /* fingerprint, digest. The segment has its checksums right, and still makes no sense. */
    COMMAND_CONDEMN,
    /* fingerprint, predicate. Starts a segment, and forgets one that was not ended. */
    COMMAND_BEGIN,
    /* block */
    COMMAND_BLOCK,
    /* tables, answers, index */
    COMMAND_END,
    /* fingerprint, digest. The segment is of no more use. */
    COMMAND_DISCARD,
    /* -> the tables committed since the last COMMAND_COMMIT, and how many segments were lost */
    COMMAND_COMMIT,
    /* key. Waits until no other session has claimed it. */
    COMMAND_CLAIM,
    /* whether the work is done. Releases the session's claim: see claim_leave in claims.h. */
    COMMAND_RELEASE,
    /* After REPLY_LATER: goes on waiting. Any other command ends the wait. */
    COMMAND_RESUME,
};

enum listing {
    LISTING_ALL,
    LISTING_LARGE,
    LISTING_SMALL,
    LISTING_COUNT,
};

enum reply {
    REPLY_FAILED,
    REPLY_DONE,
    REPLY_LATER,
};

#endif
