/* The command line: one table of options, from which each command takes some groups, and its --help. */
#ifndef SLG_COMMAND_OPTIONS_H
#define SLG_COMMAND_OPTIONS_H

#include "input/data_file.h"
#include "input/support.h"

enum option_group {
    OPTIONS_QUESTION = 1 << 0,
    OPTIONS_SESSION = 1 << 1,
    OPTIONS_FACTS = 1 << 2,
    OPTIONS_DB = 1 << 3,
    OPTIONS_CONNECTION = 1 << 4,
    OPTIONS_JSON = 1 << 5,
    OPTIONS_STORE = 1 << 6,
    OPTIONS_LIMITS = 1 << 7,
    OPTIONS_FILES = 1 << 8,
    OPTIONS_PROGRAM = 1 << 9,
    OPTIONS_VERSIONS = 1 << 10,
    OPTIONS_JOB = 1 << 11,
    OPTIONS_CHECK = 1 << 12,
    OPTIONS_WATCH = 1 << 13,
    OPTIONS_ALWAYS = 1 << 14,
    OPTIONS_OBSERVE = 1 << 15,
    OPTIONS_EXPLAIN = 1 << 20,
    OPTIONS_DEPTH = 1 << 21
};

struct facts_option {
    struct span name;
    const char *path;
    struct data_format format;
};

struct texts {
    const char **items;
    size_t count;
};

/* The strings belong to argv or to the environment. What was not given is zero. */
struct options {
    const char **arguments; /* all that is not an option */
    size_t argument_count;
    const char *goal;
    size_t limit;
    size_t depth; /* plus 1, so that 0 means not given */
    bool json, csv, bare, stats, quiet, watch, help, version;
    bool trace, profile;
    const char *folded;
    double timeout;
    size_t memory_mb;
    const char *persist, *encoding;
    struct facts_option *facts;
    size_t facts_count;
    struct data_format default_format;
    const char *program; /* a published one */
    size_t at_version, before;
    size_t if_version; /* plus 1, so that 0 means not given */
    struct texts added, removed, files;
    const char *each, *key;
    bool wait;
    const char *namespace;
    bool repair;
    const char *never;
    bool dot, prints_program;
    const char *db, *token_file, *ca_file;
    const char *connect; /* or SLG_CONNECT, unless --db was given */
};

struct command {
    const char *name;
    const char *arguments; /* as the usage line shows them */
    const char *summary;
    const char *details; /* lines for --help, after the options */
    unsigned option_groups;
    enum exit_status (*run)(const struct options *options);
};

/* `words` follow the command's name, and end in NULL. Returns false after reporting a mistake. */
bool options_parse(struct options *options, const struct command *command, char **words);
void options_free(struct options *options);
void print_command_help(const struct command *command);

#endif
