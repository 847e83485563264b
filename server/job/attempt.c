#include "job/attempt.h"

#include "base/allocate.h"
#include "job/outcome.h"
#include "program/search.h"

/*
 * A job fails after this many of its workers have died, or this many of its leases have lapsed. More lapses
 * are allowed, since they mean that a whole daemon was lost, which is seldom the job's fault.
 */
#define DEATHS_MAX 3
#define LAPSES_MAX 10
#define RENEWALS_IN_A_LEASE 3

enum attempt_phase {
    ATTEMPT_FINDING, /* its program */
    ATTEMPT_RUNNING,
    ATTEMPT_SETTLING,
};

struct attempt {
    struct jobs *jobs;
    struct list in_jobs;
    struct lease lease;
    struct parameters parameters; /* of its request */
    enum attempt_phase phase;
    bool is_stopping; /* and settlement.kind says why */
    uint64_t started_at, renew_at;
    struct search search;
    struct list owned; /* its session */
    struct task task;
    struct settlement settlement;
    bool should_pause; /* the next job would probably fare no better */

    /* An attempt has one errand at a time. While that runs, nothing else touches the members below. */
    bool has_errand;
    struct errand errand;
    int64_t spent_ms;
    bool may_yield, is_held, has_rival;
};

static struct attempt *attempt_at(const struct list *link)
{
    return owner_of(link, struct attempt, in_jobs);
}

static uint64_t now(const struct attempt *attempt)
{
    return loop_now(attempt->jobs->sessions->loop);
}

static uint64_t next_renewal(const struct attempt *attempt)
{
    return now(attempt) + attempt->jobs->lease_ms / RENEWALS_IN_A_LEASE;
}

static int64_t elapsed_ms(const struct attempt *attempt)
{
    return attempt->phase == ATTEMPT_RUNNING ? (int64_t)(now(attempt) - attempt->started_at) : 0;
}

static void submit(struct attempt *attempt, struct errand errand)
{
    attempt->has_errand = true;
    attempt->errand = errand;
    store_service_submit_to_queue(attempt->jobs->sessions->store, &attempt->errand);
}

static void free_attempt(struct attempt *attempt)
{
    list_remove(&attempt->in_jobs);
    bytes_free(&attempt->lease.request);
    bytes_free(&attempt->settlement.members);
    bytes_free(&attempt->settlement.answers);
    free(attempt);
}

static void write_settlement(struct backend *backend, struct errand *errand)
{
    struct attempt *attempt = owner_of(errand, struct attempt, errand);
    attempt->is_held = queue_settle(backend, &attempt->lease, &attempt->settlement);
}

static void on_settled(struct errand *errand, const char *failure)
{
    struct attempt *attempt = owner_of(errand, struct attempt, errand);
    struct jobs *jobs = attempt->jobs;
    enum settlement_kind kind = attempt->settlement.kind;
    attempt->has_errand = false;
    /* If settling failed, keep the result and try again at each tick, until the daemon stops. */
    if (failure && !jobs->is_draining)
        return;
    struct job_name name = attempt->lease.name;
    jobs->done += !failure && attempt->is_held && kind == SETTLE_DONE;
    jobs->failed += !failure && attempt->is_held && kind == SETTLE_FAILED;
    bool should_pause = attempt->should_pause;
    free_attempt(attempt);
    if (kind == SETTLE_DONE || kind == SETTLE_FAILED)
        jobs_note_end(jobs, span_of(name.id));
    else if (!should_pause)
        jobs_wake(jobs);
}

static void try_settling(struct attempt *attempt)
{
    if (!attempt->has_errand)
        submit(attempt, (struct errand){ACCESS_WRITE, write_settlement, on_settled});
}

/* Reports the attempt's end to the queue. The caller has set the settlement's kind and outcome. */
static void settle(struct attempt *attempt)
{
    attempt->settlement.spent_ms = attempt->lease.spent_ms + elapsed_ms(attempt);
    attempt->phase = ATTEMPT_SETTLING;
    try_settling(attempt);
    if (!attempt->should_pause)
        jobs_wake(attempt->jobs);
}

static void settle_with_reply(struct attempt *attempt, int64_t code, struct span json)
{
    outcome_from_reply(&attempt->settlement, code, json, &attempt->parameters,
                       attempt->jobs->sessions->limits);
    settle(attempt);
}

/* A fault of the daemon's returns the job to the queue. A fault of the job's own ends it. */
static void settle_with_fault(struct attempt *attempt, int64_t code, struct span json)
{
    bool is_death = code == RPC_SESSION_DIED || code == RPC_CANCELLED;
    if (attempt->is_stopping) {
        settle(attempt);
    } else if (code == RPC_INTERNAL_ERROR || code == RPC_TOO_MANY) {
        attempt->settlement.kind = SETTLE_RETURNED;
        attempt->should_pause = true;
        settle(attempt);
    } else if (is_death && attempt->lease.deaths + 1 < DEATHS_MAX) {
        attempt->settlement.kind = SETTLE_DIED;
        settle(attempt);
    } else {
        settle_with_reply(attempt, code, json);
    }
}

static void fail(struct attempt *attempt, struct fault fault)
{
    settle_with_fault(attempt, fault.code, fault_json(&fault));
    fault_free(&fault);
}

static void on_reply(struct task *task, int64_t code, struct span json)
{
    struct attempt *attempt = owner_of(task, struct attempt, task);
    (code == RPC_CANCELLED ? settle_with_fault : settle_with_reply)(attempt, code, json);
}

static void on_failure(struct task *task, enum rpc_error code, const char *sentence, const char *data)
{
    fail(owner_of(task, struct attempt, task), fault_with_data(code, sentence, data));
}

static int64_t time_left_ms(const struct attempt *attempt)
{
    size_t wanted = parameter_size(&attempt->parameters, PARAMETER_TIMEOUT_MS, SIZE_MAX);
    return (int64_t)within_limit(attempt->jobs->sessions->limits, LIMIT_JOB_MS, wanted) -
           attempt->lease.spent_ms;
}

static void run(struct attempt *attempt, struct origin origin)
{
    static const struct task_events events = {.on_reply = on_reply, .on_failure = on_failure};
    struct session_plan plan = {
        .kind = SESSION_JOB,
        .origin = origin,
        .owned = &attempt->owned,
        .owner_name = "a job",
        .namespace = attempt->lease.name.namespace,
        .memory_mb = parameter_size(&attempt->parameters, PARAMETER_MEMORY_MB, SIZE_MAX),
    };
    struct session *session = session_open(attempt->jobs->sessions, &plan);
    if (!session) {
        fail(attempt, fault_no_process());
        return;
    }
    attempt->phase = ATTEMPT_RUNNING;
    attempt->started_at = now(attempt);
    attempt->task = (struct task){&events, OPERATION_RUN, bytes_span(&attempt->lease.request),
                                  (size_t)time_left_ms(attempt)};
    session_submit(session, &attempt->task);
}

static void on_program_found(struct template_waiter *waiter, struct program_template *template,
                             const struct fault *fault)
{
    struct attempt *attempt = owner_of(waiter, struct attempt, search.waiter);
    if (fault)
        settle_with_fault(attempt, fault->code, fault_json(fault));
    else if (attempt->is_stopping)
        settle(attempt);
    else
        run(attempt, template_origin(template));
}

static void find_program(struct attempt *attempt)
{
    struct search *search = &attempt->search;
    *search = (struct search){attempt->jobs->programs, .wanted = attempt->lease.version,
                              .waiter = {on_program_found}};
    memcpy(search->name.namespace, attempt->lease.name.namespace, sizeof search->name.namespace);
    memcpy(search->name.name, attempt->lease.program, sizeof search->name.name);
    search_start(search);
}

static void give_up_on_daemons(struct attempt *attempt)
{
    struct fault fault = fault_with_data(
        RPC_SESSION_DIED, "The daemon that ran the job died or fell silent " SPELLED(LAPSES_MAX) " times",
        "{\"why\":\"its lease lapsed\"}");
    settle_with_reply(attempt, fault.code, fault_json(&fault));
    fault_free(&fault);
}

void attempt_start(struct jobs *jobs, struct lease *lease)
{
    struct attempt *attempt = allocate(sizeof *attempt);
    *attempt = (struct attempt){jobs, .lease = *lease, .is_stopping = jobs->is_draining,
                                .settlement = {SETTLE_RETURNED}};
    lease->request = (struct bytes){0};
    attempt->renew_at = next_renewal(attempt);
    list_init(&attempt->owned);
    list_append(&jobs->attempts, &attempt->in_jobs);
    if (attempt->lease.request.length == 0) {
        fail(attempt, fault_of(RPC_LOAD_ERROR, "The job is damaged in the store"));
        return;
    }
    parameters_read(&attempt->parameters, bytes_span(&attempt->lease.request));
    if (attempt->is_stopping)
        settle(attempt);
    else if (attempt->lease.lapses >= LAPSES_MAX)
        give_up_on_daemons(attempt);
    else if (time_left_ms(attempt) <= 0)
        fail(attempt, fault_with_data(RPC_TIME_LIMIT, "The job's earlier attempts used up its time", "{}"));
    else if (attempt->lease.program[0])
        find_program(attempt);
    else
        run(attempt, (struct origin){0});
}

static void stop(struct attempt *attempt, enum settlement_kind why)
{
    if (attempt->is_stopping || attempt->phase == ATTEMPT_SETTLING)
        return;
    attempt->is_stopping = true;
    attempt->settlement.kind = why;
    if (attempt->phase == ATTEMPT_RUNNING)
        session_cancel(first_owned(&attempt->owned));
    else if (search_withdraw(&attempt->search))
        settle(attempt);
}

static void write_renewal(struct backend *backend, struct errand *errand)
{
    struct attempt *attempt = owner_of(errand, struct attempt, errand);
    attempt->is_held = queue_renew(backend, &attempt->lease, attempt->spent_ms);
    attempt->has_rival = attempt->is_held && attempt->may_yield && queue_has_rival(backend, &attempt->lease);
}

static void on_renewed(struct errand *errand, const char *failure)
{
    struct attempt *attempt = owner_of(errand, struct attempt, errand);
    struct jobs *jobs = attempt->jobs;
    attempt->has_errand = false;
    if (attempt->phase == ATTEMPT_SETTLING) {
        try_settling(attempt);
    } else if (failure) {
        attempt->renew_at = 0;
    } else if (!attempt->is_held) {
        jobs->leases_lost += !attempt->is_stopping;
        stop(attempt, SETTLE_RETURNED);
    } else if (attempt->has_rival && now(attempt) >= jobs->next_yield_at) {
        /* Only one job yields at a time, since the other namespace may need just one worker. */
        jobs->next_yield_at = next_renewal(attempt);
        stop(attempt, SETTLE_YIELDED);
    }
}

/*
 * Whether a job has run long enough to be made to yield. Each turn is at least as long as all earlier ones
 * together, so even a query that must start from scratch each time finishes eventually.
 */
static bool has_had_its_turn(const struct attempt *attempt)
{
    int64_t elapsed = elapsed_ms(attempt);
    return elapsed >= attempt->lease.length_ms && elapsed >= attempt->lease.spent_ms;
}

static void renew(struct attempt *attempt)
{
    attempt->renew_at = next_renewal(attempt);
    attempt->spent_ms = attempt->lease.spent_ms + elapsed_ms(attempt);
    attempt->may_yield =
        has_had_its_turn(attempt) && attempts_at_work(attempt->jobs) >= attempt->jobs->workers;
    submit(attempt, (struct errand){ACCESS_WRITE, write_renewal, on_renewed});
}

size_t attempts_at_work(const struct jobs *jobs)
{
    size_t count = 0;
    list_each (link, &jobs->attempts)
        count += attempt_at(link)->phase != ATTEMPT_SETTLING;
    return count;
}

void attempts_tick(struct jobs *jobs)
{
    list_each (link, &jobs->attempts) {
        struct attempt *attempt = attempt_at(link);
        if (attempt->phase == ATTEMPT_SETTLING)
            try_settling(attempt);
        else if (!attempt->has_errand && now(attempt) >= attempt->renew_at)
            renew(attempt);
    }
}

void attempts_note_end(struct jobs *jobs, struct span id)
{
    list_each (link, &jobs->attempts)
        if (job_has_id(&attempt_at(link)->lease.name, id) && attempt_at(link)->phase != ATTEMPT_SETTLING)
            attempt_at(link)->renew_at = 0; /* the queue will say whether the lease still holds */
}

void attempts_stop(struct jobs *jobs)
{
    list_each (link, &jobs->attempts)
        stop(attempt_at(link), SETTLE_RETURNED);
}
