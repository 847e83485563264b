#include "program/template.h"

#include <inttypes.h>

#include "base/allocate.h"

/* A limit for each program, so that one that is often updated does not push the others' templates out. */
#define TEMPLATES_OF_A_PROGRAM_MAX 3

enum template_state {
    TEMPLATE_LOADING,
    TEMPLATE_DRAFT, /* ready, but its version is not in the store yet */
    TEMPLATE_READY,
    TEMPLATE_UNWANTED,
};

struct program_template {
    struct programs *programs;
    struct list in_programs;
    struct program_name name;
    struct version version; /* a draft's has no number */
    enum template_state state;
    uint64_t used_at;
    struct list owned; /* its session */
    struct list waiters;

    /* While it loads. */
    struct version start; /* what it is forked from; without a stamp, the library */
    bool is_forked;
    struct template_waiter for_start;
    struct errand reading;
    struct version reached; /* by the changes that have been read */
    struct chain chain;
    struct fields unapplied;
    struct task task;
    struct bytes result; /* of a draft's change */
};

bool program_names_equal(const struct program_name *left, const struct program_name *right)
{
    return strcmp(left->name, right->name) == 0 && strcmp(left->namespace, right->namespace) == 0;
}

struct fault fault_no_version(const struct program_name *name, int64_t number)
{
    if (number == 0)
        return fault_of(RPC_NOT_FOUND, "There is no program \"%s\"", name->name);
    return fault_of(RPC_NOT_FOUND, "There is no version %" PRId64 " of the program \"%s\"", number,
                    name->name);
}

struct fault fault_of_store(const struct errand *errand, const char *failure)
{
    char sentence[STORE_SENTENCE_SIZE];
    describe_failure(sentence, errand->access, failure);
    return fault_of(RPC_INTERNAL_ERROR, "%s", sentence);
}

static struct program_template *template_at(const struct list *link)
{
    return owner_of(link, struct program_template, in_programs);
}

static struct process *process_of(const struct program_template *template)
{
    const struct session *session = first_owned(&template->owned);
    return session ? session->process : NULL;
}

static bool is_usable(const struct program_template *template)
{
    return template->state == TEMPLATE_LOADING ||
           (template->state != TEMPLATE_UNWANTED && process_of(template));
}

static void note_use(struct program_template *template)
{
    template->used_at = loop_now(template->programs->sessions->loop);
    list_remove(&template->in_programs);
    list_append(&template->programs->templates, &template->in_programs);
}

static void tell_waiters(struct program_template *template, const struct fault *fault)
{
    bytes_free(&template->chain.changes);
    note_use(template);
    while (!list_is_empty(&template->waiters)) {
        struct template_waiter *waiter =
            owner_of(template->waiters.next, struct template_waiter, in_template);
        list_remove(&waiter->in_template);
        waiter->on_ready(waiter, fault ? NULL : template, fault);
    }
}

static void fail(struct program_template *template, struct fault fault)
{
    template->state = TEMPLATE_UNWANTED;
    tell_waiters(template, &fault);
    fault_free(&fault);
}

static void await(struct program_template *template, struct template_waiter *waiter)
{
    list_append(&template->waiters, &waiter->in_template);
    if (template->state != TEMPLATE_LOADING)
        tell_waiters(template, NULL);
}

static void run_task(struct program_template *template, enum packet_kind operation, struct span parameters)
{
    template->task.operation = operation;
    template->task.parameters = parameters;
    if (process_of(template))
        session_submit(first_owned(&template->owned), &template->task);
    else
        fail(template, fault_of(RPC_SESSION_DIED, "The process that was loading the program has died"));
}

static void read_on(struct program_template *template)
{
    if (template->programs->is_closed)
        fail(template, fault_stopping());
    else
        store_service_submit(template->programs->sessions->store, &template->reading);
}

static void load_on(struct program_template *template)
{
    if (template->unapplied.length > 0)
        run_task(template, OPERATION_CHANGE, fields_take(&template->unapplied));
    else if (template->reached.number < template->version.number)
        read_on(template);
    else if (template->version.number && template->reached.stamp != template->version.stamp)
        fail(template, fault_no_version(&template->name, template->version.number));
    else
        run_task(template, OPERATION_FREEZE, span_of("{}"));
}

static void on_reply(struct task *task, int64_t code, struct span json)
{
    struct program_template *template = owner_of(task, struct program_template, task);
    bool is_draft = template->version.number == 0;
    if (code != 0) {
        fail(template, fault_from_json(code, json));
    } else if (task->operation == OPERATION_FREEZE) {
        template->state = is_draft ? TEMPLATE_DRAFT : TEMPLATE_READY;
        tell_waiters(template, NULL);
    } else {
        if (is_draft)
            bytes_add(&template->result, json);
        load_on(template);
    }
}

static void on_failure(struct task *task, enum rpc_error code, const char *sentence, const char *data)
{
    fail(owner_of(task, struct program_template, task), fault_with_data(code, sentence, data));
}

struct origin template_origin(const struct program_template *template)
{
    struct origin origin = {process_as_parent(process_of(template)), .version = template->version.number};
    memcpy(origin.program, template->name.name, sizeof origin.program);
    return origin;
}

/* If it gives false, the template has failed. */
static bool fork_from(struct program_template *template, const struct program_template *parent)
{
    struct programs *programs = template->programs;
    const size_t *limits = programs->sessions->limits;
    struct session_plan plan = {
        .kind = SESSION_TEMPLATE,
        .origin = parent ? template_origin(parent) : (struct origin){0},
        .owned = &template->owned,
        .owner_name = "a published program",
        .namespace = template->name.namespace,
        .memory_mb = limits[LIMIT_MEMORY_MB],
    };
    if (programs->is_closed) {
        fail(template, fault_stopping());
    } else if (templates_count(programs) >= limits[LIMIT_TEMPLATES] + limits[LIMIT_SESSIONS]) {
        fail(template, fault_of_limit(limits, RPC_TOO_MANY, LIMIT_SESSIONS, "Too many programs are loading"));
    } else if (!session_open(programs->sessions, &plan)) {
        fail(template, fault_no_process());
    } else {
        template->is_forked = true;
        ++*(parent ? &programs->derived : &programs->loaded);
    }
    return template->is_forked;
}

static struct program_template *find_template(struct programs *programs, const struct program_name *name,
                                              int64_t stamp)
{
    list_each (link, &programs->templates) {
        struct program_template *template = template_at(link);
        if (template->version.stamp == stamp && program_names_equal(&template->name, name) &&
            is_usable(template))
            return template;
    }
    return NULL;
}

static void choose_start(struct program_template *template)
{
    template->start = (struct version){template->version.base - 1};
    list_each (link, &template->programs->templates) {
        const struct program_template *other = template_at(link);
        int64_t number = other->version.number;
        if (number > template->start.number && number < template->version.number &&
            program_names_equal(&other->name, &template->name) && is_usable(other))
            template->start = other->version;
    }
    template->reached = template->start;
    read_on(template);
}

static void on_start_ready(struct template_waiter *waiter, struct program_template *start,
                           const struct fault *fault)
{
    struct program_template *template = owner_of(waiter, struct program_template, for_start);
    if (fault)
        choose_start(template);
    else if (fork_from(template, start))
        load_on(template);
}

/*
 * Forks from the earlier version's template, if the changes that have been read really follow that version.
 * Otherwise it starts again from the base. This is why the first changes are read before the fork.
 */
static void fork_from_start(struct program_template *template)
{
    struct program_template *start =
        find_template(template->programs, &template->name, template->start.stamp);
    if (start && template->chain.state == CHAIN_SOUND) {
        await(start, &template->for_start);
        return;
    }
    template->start.number = template->version.base - 1;
    template->start.stamp = 0;
    template->reached = template->start;
    read_on(template);
}

static void read_changes(struct backend *backend, struct errand *errand)
{
    struct program_template *template = owner_of(errand, struct program_template, reading);
    bytes_free(&template->chain.changes);
    template->chain = (struct chain){template->reached};
    programs_read(backend, &template->name, template->version.number, &template->chain);
}

static void on_changes_read(struct errand *errand, const char *failure)
{
    struct program_template *template = owner_of(errand, struct program_template, reading);
    const struct chain *chain = &template->chain;
    template->reached = chain->reached;
    template->unapplied = fields_of(&chain->changes);
    if (failure)
        fail(template, fault_of_store(errand, failure));
    else if (chain->state == CHAIN_DAMAGED)
        fail(template,
             fault_of(RPC_LOAD_ERROR, "Version %" PRId64 " of the program \"%s\" is damaged in the store",
                      chain->reached.number + 1, template->name.name));
    else if (!template->is_forked && template->start.stamp)
        fork_from_start(template);
    else if (chain->state == CHAIN_BROKEN)
        fail(template, fault_no_version(&template->name, template->version.number));
    else if (template->is_forked || fork_from(template, NULL))
        load_on(template);
}

static struct program_template *create(struct programs *programs, const struct program_name *name,
                                       struct version version, struct template_waiter *waiter)
{
    static const struct task_events events = {.on_reply = on_reply, .on_failure = on_failure};
    struct program_template *template = allocate(sizeof *template);
    *template = (struct program_template){programs,
                                          .name = *name,
                                          .version = version,
                                          .for_start = {on_start_ready},
                                          .reading = {ACCESS_READ, read_changes, on_changes_read},
                                          .task = {&events}};
    list_init(&template->owned);
    list_init(&template->waiters);
    list_append(&programs->templates, &template->in_programs);
    await(template, waiter);
    return template;
}

void template_obtain(struct programs *programs, const struct program_name *name, struct version version,
                     struct template_waiter *waiter)
{
    struct program_template *template = find_template(programs, name, version.stamp);
    /* A reader may find a version in the store before its publisher has heard that the commit succeeded. */
    if (template && template->state == TEMPLATE_DRAFT)
        template->version = version;
    if (template)
        await(template, waiter);
    else
        choose_start(create(programs, name, version, waiter));
}

void template_draft(struct programs *programs, const struct program_name *name, struct version version,
                    struct program_template *parent, struct span change, struct template_waiter *waiter)
{
    struct program_template *template = create(programs, name, version, waiter);
    if (fork_from(template, parent))
        run_task(template, OPERATION_CHANGE, change);
}

struct bytes template_publish(struct program_template *draft, struct version version)
{
    struct bytes result = draft->result;
    draft->result = (struct bytes){0};
    draft->version = version;
    draft->state = TEMPLATE_READY;
    if (process_of(draft))
        spawner_restock(draft->programs->sessions->spawner, process_as_parent(process_of(draft)));
    return result;
}

void template_discard(struct program_template *draft)
{
    draft->state = TEMPLATE_UNWANTED;
}

void templates_forget(struct programs *programs, const struct program_name *name, int64_t before)
{
    list_each (link, &programs->templates) {
        struct program_template *template = template_at(link);
        if (template->state == TEMPLATE_READY && program_names_equal(&template->name, name) &&
            (!before || template->version.number < before))
            template->state = TEMPLATE_UNWANTED;
    }
}

size_t templates_count(const struct programs *programs)
{
    size_t count = 0;
    list_each (link, &programs->templates)
        count += process_of(template_at(link)) != NULL;
    return count;
}

static void free_template(struct program_template *template)
{
    sessions_end_owned(&template->owned);
    list_remove(&template->in_programs);
    bytes_free(&template->result);
    free(template);
}

static bool is_wanted(const struct program_template *template)
{
    const struct sessions *sessions = template->programs->sessions;
    if (template->state == TEMPLATE_LOADING || template->state == TEMPLATE_DRAFT)
        return true;
    size_t later = 0, later_of_program = 0;
    for (const struct list *link = template->in_programs.next; link != &template->programs->templates;
         link = link->next) {
        bool is_ready = template_at(link)->state == TEMPLATE_READY;
        later += is_ready;
        later_of_program += is_ready && program_names_equal(&template_at(link)->name, &template->name);
    }
    return is_usable(template) && later < sessions->limits[LIMIT_TEMPLATES] &&
           later_of_program < TEMPLATES_OF_A_PROGRAM_MAX &&
           !is_idle_too_long(sessions->limits, loop_now(sessions->loop) - template->used_at);
}

void templates_sweep(struct programs *programs)
{
    list_each (link, &programs->templates) {
        struct program_template *template = template_at(link);
        if (!is_wanted(template) && !(process_of(template) && process_is_forking(process_of(template))))
            free_template(template);
    }
}

void templates_free(struct programs *programs)
{
    list_each (link, &programs->templates)
        free_template(template_at(link));
}
