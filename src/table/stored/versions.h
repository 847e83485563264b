/* The versions of the semantics. The list is in versions.c, which says how to raise one. */
#ifndef SLGD_TABLE_STORED_VERSIONS_H
#define SLGD_TABLE_STORED_VERSIONS_H

#define PARTS_MAX 128
#define FIRST_VERSION 1
#define LISTS_PER_PART 3

struct part_version {
    const char *name;
    unsigned version;
    /*
     * Words, with spaces between. A table reaches the part if it reaches a word of each list that is given.
     */
    const char *reached_by, *together_with, *and_with;
};

/* Ends with {0}. */
extern const struct part_version part_versions[];

#endif
