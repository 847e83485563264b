#include "worker/sandbox.h"

#include <errno.h>
#include <linux/futex.h>
#include <linux/seccomp.h>
#include <seccomp.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/time.h>
#include <unistd.h>

#include "term/term.h"
#include "worker/lifeline.h"

/* A sanitizer's report needs standard error, files and a child process. */
#ifdef SLGD_SANITIZE
#define IS_CONFINED false
#else
#define IS_CONFINED true
#endif

/* A call is allowed if (argument & mask) == value; with no mask, always. */
static const struct rule {
    int call;
    unsigned argument;
    uint64_t mask, value;
} rules[] = {
    {SCMP_SYS(read), 0, UINT32_MAX, DAEMON_DESCRIPTOR},
    {SCMP_SYS(writev), 0, UINT32_MAX, DAEMON_DESCRIPTOR},
    {SCMP_SYS(ppoll)},
    {SCMP_SYS(mmap), 2, PROT_EXEC, 0},
    {SCMP_SYS(madvise), 2, UINT32_MAX, MADV_DONTNEED},
    {SCMP_SYS(madvise), 2, UINT32_MAX, MADV_HUGEPAGE},
    {SCMP_SYS(munmap)},
    {SCMP_SYS(mremap)},
    {SCMP_SYS(brk)},
    {SCMP_SYS(sysinfo)},                                  /* qsort asks how much memory there is */
    {SCMP_SYS(futex), 1, UINT32_MAX, FUTEX_WAKE_PRIVATE}, /* the end of pthread_once */
    {SCMP_SYS(clock_gettime)},
    {SCMP_SYS(clock_nanosleep)},
    {SCMP_SYS(setitimer), 0, UINT32_MAX, ITIMER_REAL}, /* call_with_time_limit/2 */
    {SCMP_SYS(setitimer), 0, UINT32_MAX, ITIMER_PROF}, /* the profiler */
    {SCMP_SYS(timer_settime)},
    {SCMP_SYS(gettimeofday)},
    {SCMP_SYS(getrusage)},
    {SCMP_SYS(getrandom)},
    {SCMP_SYS(restart_syscall)},
    {SCMP_SYS(rt_sigreturn)},
    {SCMP_SYS(exit_group)},
};

static const struct rule forking_rules[] = {
    {SCMP_SYS(recvmsg), 0, UINT32_MAX, LIFELINE_DESCRIPTOR},
    {SCMP_SYS(write), 0, UINT32_MAX, LIFELINE_DESCRIPTOR},
    {SCMP_SYS(clone), 0, UINT64_MAX, LIFELINE_CLONE_FLAGS},
    {SCMP_SYS(timer_create)}, /* a child inherits no timer */
    {SCMP_SYS(close)},
    {SCMP_SYS(dup2)},
    {SCMP_SYS(dup3)},
    {SCMP_SYS(prctl), 0, UINT32_MAX, PR_SET_NAME},
    {SCMP_SYS(prctl), 0, UINT32_MAX, PR_SET_PDEATHSIG},
    {SCMP_SYS(prctl), 0, UINT32_MAX, PR_SET_SECCOMP},
};

static bool add_rules(scmp_filter_ctx context, const struct rule *added, size_t count)
{
    for (const struct rule *rule = added; rule < added + count; rule++) {
        struct scmp_arg_cmp test = {rule->argument, SCMP_CMP_MASKED_EQ, rule->mask, rule->value};
        if (seccomp_rule_add_array(context, SCMP_ACT_ALLOW, rule->call, rule->mask != 0, &test) != 0)
            return false;
    }
    return true;
}

static bool compile(scmp_filter_ctx context, struct filter *filter)
{
    int file = memfd_create("filter", 0);
    bool is_compiled = file >= 0 && seccomp_export_bpf(context, file) == 0;
    ssize_t size = is_compiled ? pread(file, filter->instructions, sizeof filter->instructions, 0) : 0;
    close(file);
    filter->count = (unsigned short)((size_t)size / sizeof *filter->instructions);
    return size > 0 && (size_t)size < sizeof filter->instructions;
}

bool sandbox_prepare(struct sandbox *sandbox)
{
    /*
     * Other calls fail instead of killing the worker, since libraries look for files that they do not need.
     */
    scmp_filter_ctx context = seccomp_init(SCMP_ACT_ERRNO(EPERM));
    bool is_prepared =
        context && add_rules(context, rules, count_of(rules)) && compile(context, &sandbox->worker) &&
        add_rules(context, forking_rules, count_of(forking_rules)) && compile(context, &sandbox->template);
    seccomp_release(context);
    return is_prepared;
}

static bool apply(const struct filter *filter)
{
    struct sock_fprog program = {filter->count, (struct sock_filter *)filter->instructions};
    return prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) == 0;
}

bool sandbox_enter(const struct sandbox *sandbox, bool may_fork)
{
    closefrom((may_fork ? LIFELINE_DESCRIPTOR : DAEMON_DESCRIPTOR) + 1);
    if (!IS_CONFINED)
        return true;
    for (int descriptor = 0; descriptor < DAEMON_DESCRIPTOR; descriptor++)
        close(descriptor);
    return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
           apply(may_fork ? &sandbox->template : &sandbox->worker);
}

bool sandbox_tighten(const struct sandbox *sandbox)
{
    return close(LIFELINE_DESCRIPTOR) == 0 && (!IS_CONFINED || apply(&sandbox->worker));
}
