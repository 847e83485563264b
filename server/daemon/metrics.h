/* What the daemon counts, and its text for Prometheus. */
#ifndef SLGD_DAEMON_METRICS_H
#define SLGD_DAEMON_METRICS_H

#include <stdint.h>

#include "wire/bytes.h"

#define METRICS_METHODS_MAX 32
#define METRICS_ERROR_COUNT 14
#define METRICS_BUCKET_COUNT 8

struct daemon;

struct metrics {
    uint64_t connections, sessions, workers_lost;
    uint64_t requests[METRICS_METHODS_MAX]; /* by place in the list of methods */
    uint64_t errors[METRICS_ERROR_COUNT];
    uint64_t durations[METRICS_BUCKET_COUNT], total_ns;
};

void metrics_count_error(struct metrics *metrics, int64_t code);
void metrics_count_duration(struct metrics *metrics, uint64_t nanoseconds);
void metrics_write(const struct daemon *daemon, struct bytes *text);

#endif
