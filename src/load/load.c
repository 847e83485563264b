#include "load/load.h"

#include "load/clauses.h"
#include "syntax/reader.h"
#include "syntax/writer.h"
#include "term/require.h"
#include "vm/query.h"

/* '$read_clause'(Text, Offset, Result, Start, End): Result is term(Term), error(Message) or end_of_file. */
static enum status read_clause(struct engine *engine, term *arguments)
{
    if (!is_string(arguments[0]))
        raise_expected(engine, "string", arguments[0]);
    struct reading reading =
        read_term(engine, string_text(arguments[0]), require_size(engine, arguments[1]), 0);
    if (reading.error.name)
        arguments[2] = make_term(engine, ATOM_ERROR, make_string(engine, text_of(reading.error.message)));
    else
        arguments[2] =
            reading.value == NO_TERM ? ATOM_END_OF_FILE : make_named(engine, "term", reading.value);
    arguments[3] = make_small((int64_t)(reading.error.name ? reading.error.offset : reading.start));
    arguments[4] = make_small((int64_t)reading.end);
    return STATUS_SUCCESS;
}

/* '$locate'(Text, Offset, Line, Column) */
static enum status locate(struct engine *engine, term *arguments)
{
    if (!is_string(arguments[0]))
        raise_expected(engine, "string", arguments[0]);
    struct text_position position =
        text_locate(string_text(arguments[0]), TEXT_START, require_size(engine, arguments[1]));
    arguments[2] = make_small((int64_t)position.line);
    arguments[3] = make_small((int64_t)position.column);
    return STATUS_SUCCESS;
}

static const struct builtin load_builtins[] = {
    {"$read_clause", 5, read_clause, BUILTIN_TEST, .results = 3},
    {"$locate", 4, locate, BUILTIN_TEST, .results = 2},
    {0},
};

void loader_open(struct engine *engine)
{
    builtins_define(engine, load_builtins);
    clauses_open(engine);
}

enum status program_load(struct engine *engine, const struct source *sources, size_t count, term *diagnostics)
{
    term list = ATOM_NIL;
    while (count-- > 0) {
        term name = atom_intern(engine, sources[count].name);
        list = make_pair(engine,
                         make_term(engine, ATOM_MINUS, name, make_string(engine, sources[count].text)), list);
    }
    term result = make_variable(engine);
    query_open(engine, make_named(engine, "$load", list, result), result);
    database_begin(engine);
    enum status status = query_next(engine);
    struct record *saved =
        status == STATUS_SUCCESS ? record_create(engine, query_kept(engine), COPY_PLAIN) : NULL;
    bool is_clean = saved && saved->cells[0] == ATOM_NIL;
    if (is_clean)
        database_commit(engine);
    else
        database_rollback(engine);
    query_close(engine);
    if (!saved)
        raise_ball(engine, query_exception(engine));
    *diagnostics = record_instantiate(engine, saved);
    record_free(engine, saved);
    return status_of(is_clean);
}

enum status program_unload(struct engine *engine, struct text name, term *diagnostics)
{
    term source = atom_intern(engine, name);
    vector_each (predicate, &engine->database->predicates)
        predicate_erase_clauses(engine, *predicate, source);
    return program_load(engine, NULL, 0, diagnostics);
}

void describe_exception(struct engine *engine, struct buffer *sentence, term ball)
{
    write_term(engine, sentence, ball, (struct write_options){.quoted = true, .max_depth = 10});
}
