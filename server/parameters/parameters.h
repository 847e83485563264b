/* The named parameters of all methods. A name means the same wherever it is taken. */
#ifndef SLGD_PARAMETERS_PARAMETERS_H
#define SLGD_PARAMETERS_PARAMETERS_H

#include <stdint.h>

#include "wire/scan.h"

#define PARAMETERS(X)                    \
    X(ADD, "add", array)                 \
    X(BEFORE, "before", count)           \
    X(BINDINGS, "bindings", object)      \
    X(COMMIT, "commit", boolean)         \
    X(DEPTH, "depth", natural)           \
    X(FILES, "files", files)             \
    X(FORMAT, "format", answer_format)   \
    X(GOAL, "goal", string)              \
    X(IF_VERSION, "if_version", natural) \
    X(JOB, "job", string)                \
    X(KEEP, "keep", boolean)             \
    X(KEY, "key", string)                \
    X(LIMIT, "limit", count)             \
    X(LINES, "lines", lines)             \
    X(MEMORY_MB, "memory_mb", count)     \
    X(NAME, "name", string)              \
    X(OFFSET, "offset", natural)         \
    X(PERSIST, "persist", persistence)   \
    X(PREDICATE, "predicate", indicator) \
    X(PROFILE, "profile", boolean)       \
    X(PROGRAM, "program", string)        \
    X(PROGRESS, "progress", boolean)     \
    X(REMOVE, "remove", array)           \
    X(SESSION, "session", string)        \
    X(SOURCE, "source", string)          \
    X(SOURCES, "sources", sources)       \
    X(STATE, "state", job_state)         \
    X(STEP, "step", trace_step)          \
    X(TEXT, "text", string)              \
    X(TIMEOUT_MS, "timeout_ms", count)   \
    X(TOKEN, "token", string)            \
    X(UPLOAD, "upload", string)          \
    X(VERSION, "version", count)         \
    X(WAIT_MS, "wait_ms", natural)

enum parameter {
#define X(constant, name, type) PARAMETER_##constant,
    PARAMETERS(X)
#undef X
    PARAMETER_COUNT
};

/* A set of parameters has a bit for each: WITH(SESSION) | WITH(GOAL). */
#define WITH(constant) ((uint64_t)1 << PARAMETER_##constant)

enum answer_format {
    FORMAT_TERMS,
    FORMAT_TEXT,
    FORMAT_CELLS,
};

/* Views into a request's text. A parameter that is null counts as absent. */
struct parameters {
    struct span values[PARAMETER_COUNT];
    struct span unknown; /* the first name that is no parameter */
};

#define PARAMETER_FAULT_SIZE 256

/* Takes an object that has passed scan_check. */
void parameters_read(struct parameters *parameters, struct span object);
/*
 * Checks that the parameters are all allowed, have the right types, and include those required. If not,
 * gives false and a sentence in `fault`.
 */
bool parameters_check(const struct parameters *parameters, uint64_t allowed, uint64_t required,
                      char fault[PARAMETER_FAULT_SIZE]);

const char *parameter_name(enum parameter parameter);
size_t parameter_size(const struct parameters *parameters, enum parameter parameter, size_t otherwise);
/* The same, held within what a database can store. */
int64_t parameter_integer(const struct parameters *parameters, enum parameter parameter, int64_t otherwise);
/* For "format", "persist" and "step", the member of its enum; the first, if absent. */
unsigned parameter_choice(const struct parameters *parameters, enum parameter parameter);
/* A string parameter's text, terminated, from malloc. NULL if it is absent or there is not the memory. */
char *parameter_copy(const struct parameters *parameters, enum parameter parameter, size_t *length);
/* Copies a string parameter, with a NUL. False if it does not fit, is empty, or has a control character. */
bool parameter_label(const struct parameters *parameters, enum parameter parameter, char *text, size_t size);
/*
 * Adds `"name":value` for each of a set that is present, with commas, to a JSON object that has been begun.
 */
void parameters_write(const struct parameters *parameters, uint64_t set, struct bytes *json);

#endif
