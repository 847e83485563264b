#include "daemon/flags.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include "wire/address.h"

#define AT(member) offsetof(struct options, member)

static const struct flag flags[] = {
    {"listen", FLAG_REPEATED, AT(listen), "ADDRESS", "where to listen; repeatable (" ADDRESS_DEFAULT ")"},
    {"stdio", FLAG_SWITCH, AT(stdio), "", "serve one connection on standard input and output"},
    {"private", FLAG_SWITCH, AT(is_private), "", "for one user: no time limit, and most of the memory"},
    {"config", FLAG_TEXT, AT(config), "FILE", "read lines of `flag = value` first"},
    {"db", FLAG_TEXT, AT(database), "WHERE", "an SQLite file, :memory: or a postgresql:// URI"},
    {"store-mb", FLAG_NUMBER, AT(store_mb), "N", "size at which the store evicts tables (4096)", 1, GIGABYTE},
    {"tokens", FLAG_TEXT, AT(tokens), "FILE", "require tokens; each line is `TOKEN NAMESPACE`"},
    {"tls-cert", FLAG_TEXT, AT(certificate), "FILE", "the certificate chain, in PEM"},
    {"tls-key", FLAG_TEXT, AT(key), "FILE", "its private key, in PEM"},
    {"allow-plaintext", FLAG_SWITCH, AT(allows_plaintext), "", "listen beyond loopback without TLS"},
    {"allow-host", FLAG_REPEATED, AT(allowed_hosts), "NAME", "accept this HTTP Host; repeatable"},
    {"drain-ms", FLAG_NUMBER, AT(drain_ms), "N", "time for requests to end after SIGTERM (10000)", 0,
     YEAR_MS},
    {"job-workers", FLAG_NUMBER, AT(job_workers), "N", "jobs to run at once (the cores; with --stdio, 0)", 0,
     10000},
    {"job-lease-ms", FLAG_NUMBER, AT(job_lease_ms), "N", "how long a silent daemon keeps a job (30000)", 100,
     YEAR_MS},
    {"checkpoint-ms", FLAG_NUMBER, AT(checkpoint_ms), "N", "how often a running query saves its work (60000)",
     1, YEAR_MS},
    {"log-level", FLAG_CHOICE, AT(log_level), "error|warning|info|debug", "(info; with --stdio, warning)"},
    {"log-format", FLAG_CHOICE, AT(log_format), "text|json", "(text)"},
};

#define PLAIN_FLAG_COUNT (sizeof flags / sizeof *flags)
#define FLAG_COUNT (PLAIN_FLAG_COUNT + LIMIT_COUNT)

/* The plain flags, and then one for each limit. */
static struct flag flag_at(size_t index)
{
    if (index < PLAIN_FLAG_COUNT)
        return flags[index];
    index -= PLAIN_FLAG_COUNT;
    const struct limit_description *limit = &limit_descriptions[index];
    struct flag flag = {"",           FLAG_NUMBER, AT(limits) + index * sizeof(size_t), "N", limit->meaning,
                        limit->least, limit->most};
    snprintf(flag.name, sizeof flag.name, "max-%s", limit->name);
    for (char *underscore; (underscore = strchr(flag.name, '_'));)
        *underscore = '-';
    return flag;
}

bool flag_find(struct span name, struct flag *flag)
{
    for (size_t i = 0; i < FLAG_COUNT; i++) {
        *flag = flag_at(i);
        if (strlen(flag->name) == name.length && memcmp(flag->name, name.start, name.length) == 0)
            return true;
    }
    return false;
}

/* The place of a word among those of "one|two|three". */
static bool find_word(const char *words, const char *word, unsigned *index)
{
    for (*index = 0; *words; ++*index) {
        size_t length = strcspn(words, "|");
        if (strlen(word) == length && memcmp(words, word, length) == 0)
            return true;
        words += length + (words[length] == '|');
    }
    return false;
}

/* K, M and G stand for powers of 1024. */
static bool read_number(const struct flag *flag, const char *text, size_t *number)
{
    size_t digits = strspn(text, "0123456789");
    unsigned power = 0;
    if (digits == 0 || !find_word(strstr(flag->name, "bytes") ? "|K|M|G" : "|", text + digits, &power))
        return false;
    size_t value = strtoull(text, NULL, 10);
    *number = value << (10 * power);
    return value <= flag->most >> (10 * power) && *number >= flag->least;
}

static bool add_repeated(struct repeated *repeated, const char *value)
{
    if (repeated->is_from_file)
        *repeated = (struct repeated){0};
    if (repeated->count == REPEATS_MAX)
        return false;
    repeated->values[repeated->count++] = value;
    return true;
}

bool flag_set(const struct flag *flag, struct options *options, const char *value,
              char fault[FLAG_FAULT_SIZE])
{
    void *target = (char *)options + flag->offset;
    unsigned index;
    switch (flag->type) {
    case FLAG_SWITCH:
        snprintf(fault, FLAG_FAULT_SIZE, "takes true or false");
        *(bool *)target = strcmp(value, "true") == 0;
        return find_word("false|true", value, &index);
    case FLAG_REPEATED:
        snprintf(fault, FLAG_FAULT_SIZE, "may be given at most %d times", REPEATS_MAX);
        return add_repeated(target, value);
    case FLAG_NUMBER:
        snprintf(fault, FLAG_FAULT_SIZE, "takes a number from %zu to %zu", flag->least, flag->most);
        return read_number(flag, value, target);
    case FLAG_CHOICE:
        snprintf(fault, FLAG_FAULT_SIZE, "takes one of %s", flag->placeholder);
        return find_word(flag->placeholder, value, target);
    default:
        snprintf(fault, FLAG_FAULT_SIZE, "needs a value");
        *(const char **)target = value;
        return *value != '\0';
    }
}

void flags_print_help(void)
{
    puts("Usage: slgd [FLAG]...\nA server for tabled constraint logic programming.\n\n"
         "An ADDRESS is unix:PATH, or tcp, tls, http or https with ://HOST:PORT.\n"
         "A number of bytes may end in K, M or G.\n");
    for (size_t i = 0; i < FLAG_COUNT; i++) {
        struct flag flag = flag_at(i);
        printf("  --%s %-*s %s", flag.name, 25 - (int)strlen(flag.name), flag.placeholder, flag.meaning);
        if (i >= PLAIN_FLAG_COUNT)
            printf(" (%zu%s)", limit_descriptions[i - PLAIN_FLAG_COUNT].initial,
                   flag.least == 0 ? "; 0 for none" : "");
        putchar('\n');
    }
    puts("  --help, --version");
}
