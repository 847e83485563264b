#include "daemon/options.h"

#include <limits.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <uv.h>

#include "base/text_file.h"
#include "daemon/cgroup.h"
#include "daemon/flags.h"
#include "wire/address.h"

#define UNSET_LIMIT SIZE_MAX
#define UNSET_LEVEL UINT_MAX
#define DEFAULT_DRAIN_MS 10000
#define DEFAULT_JOB_LEASE_MS 30000
#define DEFAULT_CHECKPOINT_MS 60000

__attribute__((format(printf, 1, 2))) static bool refuse(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fputs("slgd: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    return false;
}

static bool read_flags(struct options *options, char **arguments)
{
    for (const char *argument; (argument = *arguments++);) {
        struct span name = {argument + strspn(argument, "-")};
        name.length = strcspn(name.start, "=");
        struct flag flag;
        if (name.start != argument + 2 || !flag_find(name, &flag))
            return refuse("there is no flag %.*s; see --help", (int)strcspn(argument, "="), argument);
        const char *value = name.start[name.length] == '=' ? name.start + name.length + 1
                            : flag.type == FLAG_SWITCH     ? "true"
                                                           : *arguments++;
        char fault[FLAG_FAULT_SIZE] = "needs a value";
        if (!value || !flag_set(&flag, options, value, fault))
            return refuse("--%s %s", flag.name, fault);
    }
    return true;
}

static bool read_setting(struct options *options, const char *path, size_t number, const char *line)
{
    struct span name = {line, strcspn(line, BLANKS "=")};
    const char *sign = line + name.length + strspn(line + name.length, BLANKS);
    struct flag flag;
    if (!flag_find(name, &flag) || strcmp(flag.name, "config") == 0)
        return refuse("%s:%zu: there is no setting %.*s", path, number, (int)name.length, name.start);
    if (*sign != '=')
        return refuse("%s:%zu: = must follow %s", path, number, flag.name);
    char fault[FLAG_FAULT_SIZE];
    return flag_set(&flag, options, sign + 1 + strspn(sign + 1, BLANKS), fault) ||
           refuse("%s:%zu: %s %s", path, number, flag.name, fault);
}

static bool read_config(struct options *options, const char *path)
{
    const char *fault = text_file_read(path, &options->config_text);
    if (fault)
        return refuse("cannot read %s: %s", path, fault);
    struct text_lines lines = {options->config_text.start};
    for (const char *line; (line = text_next_line(&lines));)
        if (!read_setting(options, path, lines.number, line))
            return false;
    options->listen.is_from_file = options->allowed_hosts.is_from_file = true;
    return true;
}

static size_t private_memory_mb(void)
{
    uint64_t total = uv_get_total_memory(), allowed = cgroup_memory_limit(CGROUP_MEMBERSHIP, CGROUP_MOUNT);
    size_t share = (allowed < total ? allowed : total) / MEGABYTE / 5 * 4;
    size_t least = limit_descriptions[LIMIT_MEMORY_MB].least;
    return share > least ? share : least;
}

static size_t private_limit(enum limit limit)
{
    switch (limit) {
    case LIMIT_MEMORY_MB:
        return private_memory_mb();
    case LIMIT_MESSAGE_BYTES:
    case LIMIT_PAGE_BYTES:
    case LIMIT_OUTPUT_BYTES:
        return GIGABYTE;
    case LIMIT_IDLE_MS:
    case LIMIT_TIMEOUT_MS:
    case LIMIT_JOB_MS:
        return 0;
    default:
        return limit_descriptions[limit].initial;
    }
}

static bool complete(struct options *options)
{
    for (enum limit limit = 0; limit < LIMIT_COUNT; limit++)
        if (options->limits[limit] == UNSET_LIMIT)
            options->limits[limit] =
                options->is_private ? private_limit(limit) : limit_descriptions[limit].initial;
    if (options->job_workers == UNSET_LIMIT)
        options->job_workers = options->stdio ? 0 : uv_available_parallelism();
    if (options->log_level == UNSET_LEVEL)
        options->log_level = options->stdio ? LOG_WARNING : LOG_INFO;
    if (options->stdio && options->listen.count > 0 && !options->listen.is_from_file)
        return refuse("--stdio listens nowhere else, so it cannot go with --listen");
    if (options->stdio || options->listen.count == 0)
        options->listen = (struct repeated){{ADDRESS_DEFAULT}, !options->stdio};
    return !options->certificate == !options->key || refuse("--tls-cert and --tls-key go together");
}

static void clear(struct options *options)
{
    *options = (struct options){.drain_ms = DEFAULT_DRAIN_MS,
                                .job_workers = UNSET_LIMIT,
                                .job_lease_ms = DEFAULT_JOB_LEASE_MS,
                                .checkpoint_ms = DEFAULT_CHECKPOINT_MS,
                                .log_level = UNSET_LEVEL};
    for (enum limit limit = 0; limit < LIMIT_COUNT; limit++)
        options->limits[limit] = UNSET_LIMIT;
}

enum options_result options_read(struct options *options, int count, char **arguments)
{
    clear(options);
    for (int i = 1; i < count; i++) {
        if (strcmp(arguments[i], "--help") == 0 || strcmp(arguments[i], "-h") == 0)
            flags_print_help();
        else if (strcmp(arguments[i], "--version") == 0)
            puts("slgd " SLGD_VERSION);
        else
            continue;
        return OPTIONS_ANSWERED;
    }
    bool is_read = read_flags(options, arguments + 1);
    const char *config = options->config;
    if (is_read && config) {
        clear(options);
        is_read = read_config(options, config) && read_flags(options, arguments + 1);
    }
    return is_read && complete(options) ? OPTIONS_READ : OPTIONS_REFUSED;
}

void options_free(struct options *options)
{
    bytes_free(&options->config_text);
}
