/* Taking samples. */
#include <sys/time.h>
#include <time.h>

#include "chr/action.h"
#include "debug/debugger.h"
#include "debug/stack.h"

#define PERIOD_MICROSECONDS 1000 /* the kernel rounds it up to its own tick */
#define STEPS_KEPT_MAX 256       /* of one stack, not counting repeats */
#define STEPS_WALKED_MAX 4096
#define BATCH_STEPS 8192
/* After a sample, wait this many times as long as it took. That bounds the cost of sampling deep stacks. */
#define REST_FACTOR 30

/* The engine that set the timer. */
static struct engine *volatile sampled_engine;

static void on_timer(int signal)
{
    (void)signal;
    struct engine *engine = sampled_engine;
    if (!engine)
        return;
    struct profiler *profiler = &debugger_of(engine)->profiler;
    if (!profiler->is_due) {
        profiler->searched = clauses_being_searched(machine_of(engine));
        profiler->action = engine->chr->running;
    }
    profiler->is_due = true;
    engine_request_event(engine);
}

void profiler_install(void)
{
    struct sigaction action = {.sa_handler = on_timer, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaddset(&action.sa_mask, SIGPROF);
    sigaction(SIGPROF, &action, NULL);
    sigprocmask(SIG_UNBLOCK, &action.sa_mask, NULL);
}

static uint64_t processor_time(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
}

void profiler_sample(struct engine *engine, bool is_sampling)
{
    struct profiler *profiler = &debugger_of(engine)->profiler;
    is_sampling &= profiler->is_open;
    if (profiler->is_sampling == is_sampling)
        return;
    struct timeval period = {.tv_usec = is_sampling ? PERIOD_MICROSECONDS : 0};
    sampled_engine = is_sampling ? engine : NULL;
    setitimer(ITIMER_PROF, &(struct itimerval){period, period}, NULL);
    /*
     * While sampling is off, sampled_at holds the time since the last sample instead of a moment. So time
     * adds up over requests that are each too short for a sample.
     */
    profiler->sampled_at = processor_time() - profiler->sampled_at;
    profiler->next_sample_at = 0;
    profiler->is_sampling = is_sampling;
    profiler->is_due = false;
    debugger_observe(engine);
}

static uint64_t argument_states(const struct engine *engine, const struct table *table)
{
    const struct tabled_predicate *tabled = table_owner(table);
    uint64_t states = 0;
    for (size_t i = 0; i < tabled->arity && i < ARGUMENT_STATES_MAX; i++) {
        term argument = table->key[i];
        enum argument_state state = tabled->kinds[i] != ARGUMENT_INDEX || is_numbered(argument)
                                        ? ARGUMENT_OPEN
                                    : is_pattern(engine, argument) ? ARGUMENT_PARTIAL
                                                                   : ARGUMENT_GROUND;
        states |= (uint64_t)state << (ARGUMENT_STATE_BITS * i);
    }
    return states;
}

struct sampling {
    struct engine *engine;
    size_t first; /* of its steps */
    size_t walked;
    const void *last_address;
};

static bool keep_step(void *context, struct stack_step step)
{
    struct sampling *sampling = context;
    struct engine *engine = sampling->engine;
    struct profiler *profiler = &debugger_of(engine)->profiler;
    if (step.table)
        vector_push(engine, &profiler->steps,
                    {.subject = {SUBJECT_TABLE, table_owner(step.table)->predicate,
                                 argument_states(engine, step.table)}});
    else if (step.address && step.address != sampling->last_address)
        vector_push(engine, &profiler->steps, {step.address, .is_last_call = step.is_last_call});
    sampling->last_address = step.address;
    return profiler->steps.count - sampling->first < STEPS_KEPT_MAX && ++sampling->walked < STEPS_WALKED_MAX;
}

static enum status take_sample(struct engine *engine, void *nanoseconds)
{
    const struct machine *machine = machine_of(engine);
    struct profiler *profiler = &debugger_of(engine)->profiler;
    struct sampling sampling = {engine, profiler->steps.count};
    const struct action *action = profiler->action;
    if (action && action->use.constraint)
        vector_push(engine, &profiler->steps,
                    {.subject = {SUBJECT_RULE, action->use.constraint, (uint64_t)action->use.rule_order}});
    else
        keep_step(&sampling,
                  (struct stack_step){profiler->searched ? profiler->searched : machine->event_site});
    stack_walk(engine, machine->continuation, machine->frame, keep_step, &sampling);
    vector_push(engine, &profiler->steps, {.nanoseconds = *(const uint64_t *)nanoseconds});
    return STATUS_SUCCESS;
}

void profiler_digest(struct engine *engine)
{
    struct profiler *profiler = &debugger_of(engine)->profiler;
    if (profiler->steps.count > 0)
        run_aside(engine, tally_samples, NULL);
    profiler->steps.count = 0;
}

void profiler_at_event(struct engine *engine)
{
    struct profiler *profiler = &debugger_of(engine)->profiler;
    if (!profiler->is_due)
        return;
    uint64_t now = processor_time();
    if (now > profiler->sampled_at && now >= profiler->next_sample_at) {
        run_aside(engine, take_sample, &(uint64_t){now - profiler->sampled_at});
        profiler->next_sample_at = now + REST_FACTOR * (processor_time() - now);
        if (profiler->steps.count >= BATCH_STEPS)
            profiler_digest(engine);
        profiler->sampled_at = processor_time();
    }
    profiler->is_due = false;
}

void profiler_close(struct engine *engine)
{
    struct profiler *profiler = &debugger_of(engine)->profiler;
    if (!profiler->is_open)
        return;
    profiler_sample(engine, false);
    vector_free(engine, &profiler->steps);
    vector_free(engine, &profiler->tallies);
    vector_free(engine, &profiler->nodes);
    word_map_free(engine, &profiler->tally_numbers);
    word_map_free(engine, &profiler->node_numbers);
    profiler->is_open = false;
}

void profiler_open(struct engine *engine)
{
    profiler_close(engine);
    debugger_of(engine)->profiler =
        (struct profiler){.is_open = true, .tally_numbers.lasting = true, .node_numbers.lasting = true};
    vector_each (predicate, &engine->database->predicates)
        if ((*predicate)->clauses && (*predicate)->clauses->scans > 0)
            (*predicate)->clauses->scans = 0;
    profiler_sample(engine, true);
}

bool profiler_is_open(struct engine *engine)
{
    return debugger_of(engine)->profiler.is_open;
}
