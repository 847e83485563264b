/* The texts of one load: the files that the user named, and every file that those name in turn. */
#ifndef SLG_INPUT_SOURCES_H
#define SLG_INPUT_SOURCES_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

struct source {
    char *name; /* its path */
    char *text;
    dev_t device;
    ino_t inode;
    bool is_on_demand; /* the user did not name it, so it is read only if the program asks for it */
};

/*
 * A directive whose file does not exist. It may stand under a false `:- if`, so the daemon has the last word.
 */
struct missing_file {
    const char *source;
    size_t line;
    char *path;
};

/* A zeroed one is empty. It owns its strings, except `encoding`. */
struct sources {
    const char *encoding;
    struct source *items; /* each file once, before the files that it names */
    size_t count;
    struct missing_file *missing;
    size_t missing_count;
};

/* Adds PATH or PATH.pl and what it names. Returns false after reporting each file that cannot be read. */
bool sources_add_file(struct sources *sources, const char *path);
/* Takes over `text`. Files that it names are looked for beside `name`. */
bool sources_add_text(struct sources *sources, const char *name, char *text);
/*
 * Adds a file that the program asks for, if it is a Prolog source under the folder of a file that the user
 * named. Says whether that added anything.
 */
bool sources_serve(struct sources *sources, const char *path);
/* Adds copies of those of `others` that it lacks. */
void sources_add_copies(struct sources *sources, const struct sources *others);
/* The path that sources_add_file would read, which the caller frees; NULL if there is no such file. */
char *sources_locate(const char *path);
const struct source *sources_find(const struct sources *sources, const char *name);
bool sources_equal(const struct sources *left, const struct sources *right);
void sources_free(struct sources *sources);

#endif
