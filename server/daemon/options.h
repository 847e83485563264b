/* The daemon's settings, from its flags and its config file. A flag overrides the file. */
#ifndef SLGD_DAEMON_OPTIONS_H
#define SLGD_DAEMON_OPTIONS_H

#include "base/limits.h"
#include "base/log.h"

#define EXIT_USAGE 2
#define REPEATS_MAX 32

struct repeated {
    const char *values[REPEATS_MAX];
    size_t count;
    bool is_from_file; /* they came from the config file, so a flag replaces them */
};

/* The strings lie in the arguments or in `config_text`. Those that were not given are NULL. */
struct options {
    struct repeated listen, allowed_hosts;
    bool stdio, is_private, allows_plaintext;
    const char *config, *database, *tokens, *certificate, *key;
    size_t store_mb, drain_ms, job_workers, job_lease_ms, checkpoint_ms;
    unsigned log_level, log_format; /* enum log_level, enum log_format */
    size_t limits[LIMIT_COUNT];
    struct bytes config_text;
};

enum options_result {
    OPTIONS_READ,
    OPTIONS_ANSWERED, /* --help or --version */
    OPTIONS_REFUSED,  /* and why is on standard error */
};

enum options_result options_read(struct options *options, int count, char **arguments);
void options_free(struct options *options);

#endif
