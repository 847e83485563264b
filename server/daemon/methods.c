#include "daemon/methods.h"

#include "program/publication.h"

#define SETTINGS (PROGRAM_CHOICE | WITH(PERSIST) | WITH(MEMORY_MB))
#define RUNNING (WITH(TIMEOUT_MS) | WITH(PROGRESS))
#define ASKING                                                                                         \
    (WITH(SESSION) | SETTINGS | RUNNING | WITH(BINDINGS) | WITH(LIMIT) | WITH(FORMAT) | WITH(COMMIT) | \
     WITH(STEP) | WITH(PROFILE))

const struct method methods[] = {
    {"server.info", handle_info, .traits = METHOD_PUBLIC | METHOD_URGENT},
    {"rpc.discover", handle_discover, .traits = METHOD_PUBLIC},
    {"auth.login", handle_login, WITH(TOKEN), .traits = METHOD_PUBLIC},
    {"session.open", handle_open, 0, SETTINGS | RUNNING | WITH(KEEP), OPERATION_OPEN},
    {"session.close", handle_in_session, WITH(SESSION), 0, OPERATION_END},
    {"session.list", handle_list_sessions},
    {"program.load", handle_in_session, WITH(SESSION) | WITH(SOURCES), WITH(FILES) | RUNNING, OPERATION_LOAD},
    {"program.unload", handle_in_session, WITH(SESSION) | WITH(NAME), RUNNING, OPERATION_UNLOAD},
    {"program.publish", handle_publish, WITH(NAME), PUBLISHED | WITH(UPLOAD) | WITH(IF_VERSION)},
    {"program.update", handle_update, WITH(NAME), UPDATED | WITH(UPLOAD) | WITH(IF_VERSION)},
    {"program.upload", handle_upload, WITH(TEXT), WITH(UPLOAD)},
    {"program.list", handle_list_programs},
    {"program.drop", handle_drop_program, WITH(NAME), WITH(BEFORE)},
    {"facts.update", handle_in_session, WITH(SESSION),
     WITH(ADD) | WITH(REMOVE) | WITH(SOURCE) | WITH(LINES) | WITH(TIMEOUT_MS), OPERATION_UPDATE_FACTS},
    {"query.run", handle_run, WITH(GOAL), ASKING, OPERATION_RUN},
    {"query.explain", handle_run, WITH(GOAL), ASKING | WITH(DEPTH), OPERATION_EXPLAIN},
    {"query.next", handle_in_session, WITH(SESSION), RUNNING | WITH(LIMIT) | WITH(STEP), OPERATION_NEXT},
    {"query.close", handle_in_session, WITH(SESSION), 0, OPERATION_CLOSE_QUERY},
    {"query.cancel", handle_cancel, WITH(SESSION), .traits = METHOD_URGENT},
    {"tables.list", handle_in_session, WITH(SESSION), 0, OPERATION_LIST_TABLES},
    {"tables.abolish", handle_in_session, WITH(SESSION), WITH(PREDICATE), OPERATION_ABOLISH_TABLES},
    {"job.submit", handle_submit, WITH(GOAL), JOB_QUERY | WITH(KEY)},
    {"job.get", handle_get_job, WITH(JOB), WITH(WAIT_MS) | WITH(OFFSET) | WITH(LIMIT)},
    {"job.list", handle_list_jobs, 0, WITH(STATE) | WITH(OFFSET) | WITH(LIMIT)},
    {"job.cancel", handle_cancel_job, WITH(JOB)},
    {"job.drop", handle_drop_job, WITH(JOB)},
    {"store.list", handle_store_list, 0, WITH(PREDICATE)},
    {"store.drop", handle_store_drop, 0, WITH(PREDICATE)},
    {0},
};

_Static_assert(sizeof methods / sizeof *methods <= TRAFFIC_METHODS_MAX, "each method needs a counter");
