/* The ways in which a program has terms written, for write/1 and its kin and for format/2. */
#ifndef SLGD_BUILTIN_WRITING_H
#define SLGD_BUILTIN_WRITING_H

#include "compile/code.h"
#include "syntax/writer.h"

#define WRITE_PLAIN ((struct write_options){.numbervars = true})
#define WRITE_QUOTED ((struct write_options){.quoted = true, .numbervars = true})

void write_in_canonical_form(struct engine *engine, struct buffer *buffer, term value);
/* Takes the options of write_term/2. */
void write_with_options(struct engine *engine, struct buffer *buffer, term value, term options);
void buffer_add_repeated(struct engine *engine, struct buffer *buffer, int32_t character, size_t count);

/* Call when the program will see the text of this dereferenced term, which may depend on operators. */
void note_text_is_kept(struct engine *engine, term value);
bool program_has_portray(struct engine *engine);
/* Whether these options of write_term/2 need portray/1 to be run. */
bool options_need_portray(struct engine *engine, term options);
/* Ends a control built-in with a call to a predicate of the library. */
const code *go_library(struct engine *engine, const char *name, const term *arguments, size_t arity);

#endif
