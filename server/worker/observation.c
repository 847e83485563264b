#include "worker/observation.h"

#include "debug/debug.h"
#include "worker/report.h"

void observation_begin(struct worker *worker)
{
    tracer_begin_query(worker->engine);
    if (scan_is_true(worker->parameters.values[PARAMETER_PROFILE]))
        profiler_open(worker->engine);
}

/* `commit` holds for one request only, and an explanation keeps state of its own, so neither may pause. */
void observation_continue(struct worker *worker)
{
    const struct span *values = worker->parameters.values;
    profiler_sample(worker->engine, true);
    if (values[PARAMETER_STEP].start && worker->query.state == QUERY_OPEN && !worker->query.is_explained &&
        !scan_is_true(values[PARAMETER_COMMIT]))
        tracer_step(worker->engine, (enum trace_step)parameter_choice(&worker->parameters, PARAMETER_STEP));
}

void observation_report(struct worker *worker)
{
    struct engine *engine = worker->engine;
    term port = tracer_port_report(engine);
    if (port != NO_TERM)
        reply_add_report(&worker->reply, "port", port);
    if (profiler_is_open(engine) && worker->query.state != QUERY_OPEN) {
        reply_add_report(&worker->reply, "profile", profiler_report(engine));
        profiler_close(engine);
    }
}
