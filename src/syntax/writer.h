/* Writes terms of any depth as text. A cyclic term is written as @(Term, Substitutions). */
#ifndef SLGD_SYNTAX_WRITER_H
#define SLGD_SYNTAX_WRITER_H

#include "term/text.h"
#include "term/word_map.h"

#define WRITE_PRIORITY_ZERO (-1)

/* A zeroed one writes as write/1 does, but for numbervars. */
struct write_options {
    bool quoted;
    bool ignore_operators;
    term module;        /* whose operators hold; NO_TERM for the one in force */
    bool all_operators; /* see operator_find_any */
    bool ignore_braces; /* {}(a) */
    term pair_name;     /* unless NO_TERM, lists are written as compound terms of this name */
    bool numbervars;
    bool portrayed;   /* '$portrayed'(String) stands for its text */
    bool spaced;      /* a space after each comma, as a toplevel writes */
    int priority;     /* of the term's place; 0 means 1200, and WRITE_PRIORITY_ZERO means 0 */
    size_t max_depth; /* 0 means none */
    const struct word_map *variable_names; /* atoms, by dereferenced variable; may be NULL */
};

void write_term(struct engine *engine, struct buffer *buffer, term value, struct write_options options);

#endif
