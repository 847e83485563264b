/* The flags that there are, and what each does to the options. */
#ifndef SLGD_DAEMON_FLAGS_H
#define SLGD_DAEMON_FLAGS_H

#include "daemon/options.h"

#define FLAG_FAULT_SIZE 160

enum flag_type {
    FLAG_SWITCH,
    FLAG_TEXT,
    FLAG_REPEATED,
    FLAG_NUMBER,
    FLAG_CHOICE, /* among the words of its placeholder */
};

struct flag {
    char name[32];
    enum flag_type type;
    size_t offset; /* in struct options */
    const char *placeholder, *meaning;
    size_t least, most;
};

bool flag_find(struct span name, struct flag *flag);
/* Sets a flag. The value is not copied. If it is invalid, gives false and a phrase to put after the name. */
bool flag_set(const struct flag *flag, struct options *options, const char *value,
              char fault[FLAG_FAULT_SIZE]);
void flags_print_help(void);

#endif
