/* The general built-ins, and the state that they keep. */
#ifndef SLGD_BUILTIN_BUILTINS_H
#define SLGD_BUILTIN_BUILTINS_H

#include "builtin/globals.h"
#include "builtin/stream.h"
#include "builtin/text_cursor.h"
#include "compile/builtin.h"
#include "term/heap.h"
#include "term/word_map.h"

struct builtin_state {
    struct streams streams;
    struct globals globals;
    struct text_cursors cursors;
    struct continuations *continuations;
    struct settings *saved_settings; /* the newest */
    struct word_map warnings_given;  /* the warnings already given, as atoms */
    double start_time;               /* of the session, on the monotonic clock */
};

void builtins_open(struct engine *engine);
void continuations_open(struct engine *engine);
/* Reseeds the random numbers and restarts the clocks, as a forked worker must. Never raises. */
void builtins_start_session(struct engine *engine, uint64_t seed);

extern const struct builtin attribute_builtins[], character_builtins[], comparison_builtins[],
    conversion_builtins[], enumeration_builtins[], file_builtins[], stream_position_builtins[],
    flag_builtins[], format_builtins[], global_builtins[], hash_builtins[], input_builtins[],
    mutation_builtins[], number_builtins[], operator_builtins[], output_builtins[], reading_builtins[],
    sorting_builtins[], stream_builtins[], sub_text_builtins[], system_builtins[], term_builtins[],
    text_builtins[], variable_builtins[], writing_builtins[], list_builtins[], dict_builtins[];

#endif
