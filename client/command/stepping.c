#include "command/stepping.h"

#include <stdlib.h>

#include "command/causes.h"
#include "command/editor.h"
#include "command/remote.h"

#define STEP_HELP                                                    \
    "  c, space, Enter  creep: go on to the next port\n"             \
    "  s  skip: go on until this goal exits or fails\n"              \
    "  u  up: go on until the goal that called it does\n"            \
    "  l  leap: go on to the next spy point\n"                       \
    "  n  nodebug: go on, and trace no more\n"                       \
    "  g  goals: show the source line and the calls that led here\n" \
    "  a, Ctrl-C  abort the query\n"

static const struct {
    const char *keys, *name;
} choices[] = {
    {"c \r\n", "creep"}, {"s", "skip"},  {"u", "up"},    {"l", "leap"},
    {"n", "nodebug"},    {"g", "goals"}, {"h?", "help"}, {"aq\003\004", "abort"},
};

static const char *read_choice(void)
{
    for (int key; flush_output() == 0 && (key = read_key()) != EOF; putchar('\a'))
        for (size_t i = 0; i < COUNT_OF(choices); i++)
            if (key != 0 && strchr(choices[i].keys, key))
                return choices[i].name;
    return "abort";
}

const char *ask_step(struct span port)
{
    for (;;) {
        char *text = json_text(scan_member(port, "text"));
        printf("%s ? ", text);
        free(text);
        const char *choice = read_choice();
        puts(choice);
        flush_output();
        if (strcmp(choice, "goals") == 0)
            show_causes(port);
        else if (strcmp(choice, "help") == 0)
            fputs(STEP_HELP, stdout);
        else
            return strcmp(choice, "abort") == 0 ? NULL : choice;
    }
}
