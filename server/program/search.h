/* Finds a version of a published program in the store, and then its template. */
#ifndef SLGD_PROGRAM_SEARCH_H
#define SLGD_PROGRAM_SEARCH_H

#include "program/template.h"
#include "rpc/request.h"

struct search {
    /* The owner sets these, and the waiter's function. */
    struct programs *programs;
    struct program_name name;
    struct version wanted; /* a number of 0 means the latest; a stamp of 0 means any */
    struct template_waiter waiter;

    struct errand errand;
    struct version found;
};

void search_start(struct search *search);
/* Cancels a search, so that its waiter is not called. False if it cannot, as the store is being asked. */
bool search_withdraw(struct search *search);

/*
 * Reads a program's name from a parameter, in the client's namespace. If the name is invalid, it answers the
 * request with an error and gives false.
 */
bool request_program_name(struct request *request, enum parameter parameter, struct program_name *name);
/* Like call_new_session, on the request's "program" and "version". */
void call_new_session_of_program(struct programs *programs, enum session_kind kind, struct request *request);

#endif
