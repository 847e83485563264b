#include "daemon/daemon.h"

#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/allocate.h"
#include "daemon/entrances.h"
#include "daemon/methods.h"
#include "daemon/metrics.h"
#include "session/call.h"
#include "store/service.h"

#define TICK_MS 250
/* Long enough for a worker that ignores its cancel to be killed, and its client told. */
#define CANCELLING_MS 2000

static const int handled_signals[] = {SIGHUP, SIGINT, SIGTERM};

enum daemon_phase {
    DAEMON_SERVING,
    DAEMON_DRAINING,   /* requests that have been taken may finish */
    DAEMON_CANCELLING, /* they have been told to stop */
    DAEMON_STOPPED,
};

struct daemon {
    struct loop loop;
    const struct options *options;
    enum daemon_phase phase;
    uint64_t phase_ends_at;
    struct log log;
    struct tokens tokens;
    struct services services;
    struct entrances entrances;
    uv_timer_t tick;
    uv_signal_t signals[sizeof handled_signals / sizeof *handled_signals];
};

static void stop(struct daemon *daemon)
{
    if (daemon->phase == DAEMON_STOPPED)
        return;
    daemon->phase = DAEMON_STOPPED;
    entrances_close(&daemon->entrances);
    if (daemon->services.store)
        jobs_close(&daemon->services.jobs);
    programs_close(&daemon->services.programs);
    sessions_end(&daemon->services.sessions);
    spawner_close(&daemon->services.spawner);
    if (daemon->services.store)
        store_service_close(daemon->services.store);
    gateway_close(&daemon->services.gateway);
    uv_close((uv_handle_t *)&daemon->tick, NULL);
    /* The signals stay handled, so that another SIGTERM does not cut the last commit short. */
    for (size_t i = 0; i < sizeof handled_signals / sizeof *handled_signals; i++)
        uv_unref((uv_handle_t *)&daemon->signals[i]);
}

static void stop_if_unneeded(struct daemon *daemon)
{
    if (daemon->services.gateway.connection_count > 0 ||
        (daemon->phase == DAEMON_SERVING && !daemon->options->stdio))
        return;
    jobs_drain(&daemon->services.jobs);
    if (!jobs_are_idle(&daemon->services.jobs))
        return;
    /* A kept session may still be running what its client asked for before it went. */
    if (!sessions_are_saving(&daemon->services.sessions))
        stop(daemon);
}

/* Takes the next step towards stopping. */
static void wind_down(struct daemon *daemon)
{
    if (daemon->phase == DAEMON_SERVING) {
        log_write(&daemon->log, LOG_INFO, "draining");
        daemon->phase = DAEMON_DRAINING;
        daemon->phase_ends_at = loop_now(&daemon->loop) + daemon->options->drain_ms;
        entrances_close(&daemon->entrances);
        gateway_drain(&daemon->services.gateway);
        jobs_drain(&daemon->services.jobs);
        stop_if_unneeded(daemon);
    } else if (daemon->phase == DAEMON_DRAINING) {
        log_write(&daemon->log, LOG_WARNING, "cancelling the requests that are left");
        daemon->phase = DAEMON_CANCELLING;
        daemon->phase_ends_at = loop_now(&daemon->loop) + CANCELLING_MS;
        sessions_cancel(&daemon->services.sessions);
    } else {
        gateway_drop_connections(&daemon->services.gateway);
    }
}

/* Loads the tokens and the certificate. If either fails to load, the old one stays in use. */
static bool load_credentials(struct daemon *daemon)
{
    const struct options *options = daemon->options;
    bool has_tokens = !options->tokens || tokens_load(&daemon->tokens, options->tokens, &daemon->log);
    return (!options->certificate || entrances_load_certificate(&daemon->entrances, options, &daemon->log)) &&
           has_tokens;
}

static void reload(struct daemon *daemon)
{
    bool is_loaded = load_credentials(daemon);
    gateway_confirm_identities(&daemon->services.gateway);
    log_write(&daemon->log, is_loaded ? LOG_INFO : LOG_WARNING,
              is_loaded ? "reloaded tokens and certificates" : "what could not be reloaded stays as it was");
}

static void on_signal(uv_signal_t *handle, int signal)
{
    if (signal == SIGHUP)
        reload(handle->loop->data);
    else
        wind_down(handle->loop->data);
}

static void on_tick(uv_timer_t *timer)
{
    struct daemon *daemon = timer->loop->data;
    gateway_tick(&daemon->services.gateway);
    sessions_tick(&daemon->services.sessions);
    programs_tick(&daemon->services.programs);
    if (daemon->phase != DAEMON_SERVING && loop_now(&daemon->loop) >= daemon->phase_ends_at)
        wind_down(daemon);
    stop_if_unneeded(daemon);
}

static void log_for_store(void *log, const char *warning)
{
    log_write(log, LOG_WARNING, "%s", warning);
}

static void open_jobs(struct daemon *daemon)
{
    const struct options *options = daemon->options;
    struct services *services = &daemon->services;
    services->jobs = (struct jobs){&services->programs, &services->sessions, options->job_workers,
                                   options->job_lease_ms, .is_watched = !options->stdio};
    jobs_open(&services->jobs);
}

static bool open_store(struct daemon *daemon)
{
    struct store_options options = {daemon->options->database, daemon->options->store_mb * MEGABYTE,
                                    log_for_store, &daemon->log,
                                    daemon->options->is_private && daemon->options->stdio};
    char refusal[STORE_SENTENCE_SIZE];
    daemon->services.store = store_service_open(&daemon->loop.uv, &options, refusal);
    daemon->services.sessions.store = daemon->services.store;
    if (daemon->services.store)
        open_jobs(daemon);
    else
        log_write(&daemon->log, LOG_ERROR, "%s", refusal);
    return daemon->services.store != NULL;
}

static void prepare_process(void)
{
    /* A log line must not go to a socket that has been given the number of a closed standard stream. */
    for (int descriptor = 0; descriptor <= STDERR_FILENO; descriptor++)
        if (fcntl(descriptor, F_GETFD) < 0)
            open("/dev/null", O_RDWR);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    /* Every session and every connection takes a descriptor. */
    struct rlimit descriptors;
    if (getrlimit(RLIMIT_NOFILE, &descriptors) == 0)
        setrlimit(RLIMIT_NOFILE, &(struct rlimit){descriptors.rlim_max, descriptors.rlim_max});
}

static void on_connection_relieved(void *owner)
{
    struct daemon *daemon = owner;
    sessions_advance(&daemon->services.sessions);
}

static void on_connection_closed(void *owner, struct connection *connection)
{
    struct daemon *daemon = owner;
    calls_forget_connection(&daemon->services.sessions, connection);
    stop_if_unneeded(daemon);
}

static void write_metrics(void *owner, struct bytes *text)
{
    const struct daemon *daemon = owner;
    metrics_write(&daemon->services, text);
}

static void open_gateway(struct daemon *daemon)
{
    static const struct gateway_events events = {on_connection_relieved, on_connection_closed, write_metrics};
    const struct options *options = daemon->options;
    daemon->services.gateway = (struct gateway){
        .loop = &daemon->loop,
        .log = &daemon->log,
        .limits = options->limits,
        .tokens = options->tokens ? &daemon->tokens : NULL,
        .allowed_hosts = options->allowed_hosts.values,
        .allowed_host_count = options->allowed_hosts.count,
        .methods = methods,
        .method_context = &daemon->services,
        .events = &events,
        .owner = daemon,
    };
    gateway_open(&daemon->services.gateway);
}

static void open_sessions(struct daemon *daemon)
{
    const struct options *options = daemon->options;
    struct services *services = &daemon->services;
    services->sessions =
        (struct sessions){&daemon->loop, &daemon->log, options->limits, .spawner = &services->spawner,
                          .checkpoint_ms = options->checkpoint_ms};
    sessions_open(&services->sessions);
    services->programs.sessions = &services->sessions;
    programs_open(&services->programs);
    /* A daemon on --stdio usually serves one session, so it does not prepare for many at first. */
    services->spawner =
        (struct spawner){&daemon->loop, &daemon->log, options->limits[LIMIT_MEMORY_MB] * MEGABYTE,
                         .expects_many = !options->stdio};
    spawner_open(&services->spawner);
}

static bool start(struct daemon *daemon)
{
    daemon->loop.uv.data = daemon;
    daemon->services.started_at = loop_now(&daemon->loop);
    uv_timer_init(&daemon->loop.uv, &daemon->tick);
    uv_timer_start(&daemon->tick, on_tick, TICK_MS, TICK_MS);
    for (size_t i = 0; i < sizeof handled_signals / sizeof *handled_signals; i++) {
        uv_signal_init(&daemon->loop.uv, &daemon->signals[i]);
        uv_signal_start(&daemon->signals[i], on_signal, handled_signals[i]);
    }
    /* Sessions are opened first, so that the template loads the library while the rest is set up. */
    open_sessions(daemon);
    open_gateway(daemon);
    return load_credentials(daemon) && open_store(daemon) &&
           entrances_open(&daemon->entrances, daemon->options, &daemon->services.gateway);
}

static void release(struct daemon *daemon)
{
    for (size_t i = 0; i < sizeof handled_signals / sizeof *handled_signals; i++)
        uv_close((uv_handle_t *)&daemon->signals[i], NULL);
    uv_run(&daemon->loop.uv, UV_RUN_DEFAULT);
    uv_loop_close(&daemon->loop.uv);
    programs_free(&daemon->services.programs);
    entrances_free(&daemon->entrances);
    tokens_free(&daemon->tokens);
    free(daemon);
}

int daemon_run(const struct options *options)
{
    prepare_process();
    struct daemon *daemon = allocate(sizeof *daemon);
    daemon->options = options;
    daemon->log = (struct log){options->log_level, options->log_format};
    int error = uv_loop_init(&daemon->loop.uv);
    if (error) {
        log_write(&daemon->log, LOG_ERROR, "cannot start: %s", uv_strerror(error));
        free(daemon);
        return EXIT_FAILURE;
    }
    bool has_started = start(daemon);
    if (!has_started)
        stop(daemon);
    uv_run(&daemon->loop.uv, UV_RUN_DEFAULT);
    if (has_started)
        log_write(&daemon->log, LOG_INFO, "stopped");
    /* A supervisor tries again after any failure but EXIT_USAGE. */
    int failure = daemon->entrances.may_come_free ? EXIT_FAILURE : EXIT_USAGE;
    release(daemon);
    return has_started ? EXIT_SUCCESS : failure;
}
