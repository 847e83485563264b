/* A load as a transaction: all of it takes effect, or none. */
#include "load/load.h"

#include "builtin/output.h"
#include "builtin/settings.h"
#include "load/clauses.h"
#include "load/determinism.h"
#include "load/files.h"
#include "load/modules.h"
#include "load/reflection.h"
#include "load/source.h"
#include "load/undefined.h"
#include "load/wording.h"
#include "syntax/operator.h"
#include "term/error.h"
#include "term/marker.h"
#include "vm/machine.h"
#include "vm/query.h"

struct transaction {
    struct load load;
    const struct source *sources;
    size_t count;
    bool unloads;           /* it removes its one source instead of reading it */
    term consulted, module; /* a kept source to read, and the module for it; or NO_TERM */
    bool has_begun;
    term diagnostics;
};

static enum status fetch_exception(struct engine *engine, void *ball)
{
    term exception = query_exception(engine);
    if (exception != NO_TERM)
        *(struct record **)ball = record_create(engine, exception, COPY_PLAIN);
    return STATUS_SUCCESS;
}

bool run_once(struct engine *engine, term goal)
{
    struct record **ball = &engine->loader->load->ball;
    query_open(engine, goal, ATOM_NIL);
    enum status status = query_next(engine);
    if (status == STATUS_EXCEPTION && !*ball)
        engine_protect(engine, fetch_exception, (void *)ball);
    query_close(engine);
    engine->loader->load->is_stopped |= status == STATUS_EXCEPTION;
    if (engine->loader->load->is_stopped)
        raise_ball(engine, NO_TERM);
    return status == STATUS_SUCCESS;
}

const struct batch_source *source_at(const struct load *load, size_t place)
{
    const struct batch_source *source = vector_top(&load->sources);
    while (source->first_place > place)
        source--;
    return source;
}

/* The text without a byte order mark, and with LF for CRLF even in quotes. It may be a scratch copy. */
static struct text plain_text(struct engine *engine, struct text text)
{
    if (text.length >= 3 && memcmp(text.bytes, "\xEF\xBB\xBF", 3) == 0)
        text = (struct text){text.bytes + 3, text.length - 3};
    if (text.length == 0 || !memchr(text.bytes, '\r', text.length))
        return text;
    char *bytes = scratch_allocate(engine, text.length);
    size_t length = 0;
    for (size_t i = 0; i < text.length; i++)
        if (text.bytes[i] != '\r' || i + 1 == text.length || text.bytes[i + 1] != '\n')
            bytes[length++] = text.bytes[i];
    return (struct text){bytes, length};
}

static struct text kept_text(const struct engine *engine, const struct loaded_source *source)
{
    return source->text != NO_TERM ? atom_text(engine, source->text) : source->library_text;
}

/* Of two sources with one name, the later takes the place of the earlier. */
static void list_sources(struct engine *engine, struct transaction *transaction)
{
    struct load *load = &transaction->load;
    struct word_map positions = {0};
    for (size_t i = 0; i < transaction->count; i++) {
        if (transaction->sources[i].is_file)
            continue;
        term name = atom_intern(engine, transaction->sources[i].name);
        uint64_t *position = word_map_insert(engine, &positions, name);
        if (*position == 0) {
            vector_push(engine, &load->sources, {.name = name});
            *position = load->sources.count;
        }
        struct batch_source *source = &load->sources.items[*position - 1];
        source->text = plain_text(engine, transaction->sources[i].text);
        source->progress = transaction->sources[i].is_on_demand ? PROGRESS_DORMANT : PROGRESS_WAITING;
    }
    vector_each (kept, &engine->loader->ownership.sources)
        if (kept_text(engine, kept).bytes && !word_map_find(&positions, kept->name))
            vector_push(engine, &load->sources,
                        {kept->name, kept_text(engine, kept), .progress = PROGRESS_DORMANT, .is_kept = true});
    word_map_free(engine, &positions);
    size_t place = 0;
    vector_each (source, &load->sources) {
        source->first_place = place;
        place += source->text.length + 1;
    }
}

/*
 * Reads the sources that were sent to be read. Then reads the on-demand ones that nothing in this load has
 * named, if an earlier version had been read: sources from earlier loads may still need them.
 */
static void read_sources(struct engine *engine, struct load *load)
{
    vector_each (source, &load->sources) {
        term earlier = source_find(engine, source->name)->module;
        if (source->progress == PROGRESS_WAITING)
            source_read(engine, load, source, earlier != NO_TERM ? earlier : ATOM_USER, READING_SENT);
    }
    vector_each (source, &load->sources) {
        term earlier = source_find(engine, source->name)->module;
        if (source->progress == PROGRESS_DORMANT && !source->is_kept && earlier != NO_TERM)
            source_read(engine, load, source, earlier, READING_NAMED);
    }
}

static void keep_unread_texts(struct engine *engine, const struct load *load)
{
    vector_each (source, &load->sources) {
        struct loaded_source *loaded = source_find(engine, source->name);
        if (loaded && !source->is_kept)
            loaded->text = source->progress == PROGRESS_DORMANT ? atom_intern(engine, source->text) : NO_TERM;
    }
}

static enum status change_program(struct engine *engine, void *data)
{
    struct transaction *transaction = data;
    struct load *load = &transaction->load;
    list_sources(engine, transaction);
    ownership_save(engine, &load->earlier);
    settings_save(engine);
    database_begin(engine);
    transaction->has_begun = true;
    notices_postpone(engine, &load->postponed);
    vector_each (source, &load->sources)
        if (!source->is_kept)
            source_reset(engine, source->name);
    for (size_t i = 0; i < transaction->count; i++)
        if (transaction->sources[i].is_file)
            file_receive(engine, &transaction->sources[i]);
    if (transaction->consulted == NO_TERM && load->sources.items[0].is_kept) { /* only files were sent */
        notices_deliver(engine, &load->postponed);
        transaction->diagnostics = ATOM_NIL;
        return STATUS_SUCCESS;
    }
    load->has_news = true;
    if (transaction->unloads)
        source_remove(engine, load->sources.items[0].name);
    else if (transaction->consulted != NO_TERM)
        source_read(engine, load, batch_source_named(load, transaction->consulted), transaction->module,
                    READING_NAMED);
    else
        read_sources(engine, load);
    keep_unread_texts(engine, load);
    notices_deliver(engine, &load->postponed);
    run_once(engine, atom_named(engine, "$finish_load"));
    if (load->diagnostics.counts[SEVERITY_ERROR] > 0)
        return STATUS_FAILURE;
    warn_of_undefined(engine, load);
    transaction->diagnostics = diagnostics_list(engine, load);
    return STATUS_SUCCESS;
}

static enum status tell_layers_undone(struct engine *engine, void *unused)
{
    (void)unused;
    query_open(engine, atom_named(engine, "$undo_load"), ATOM_NIL);
    enum status status = query_next(engine);
    query_close(engine);
    return status;
}

/*
 * Undoes a load, and tells the layers above. They must be told even if the load ended for an interrupt or a
 * lack of memory, so the interrupt is set aside and the limit lifted meanwhile.
 */
static void roll_back(struct engine *engine, struct transaction *transaction)
{
    database_rollback(engine);
    settings_restore(engine);
    ownership_restore(engine, &transaction->load.earlier);
    notices_deliver(engine, &transaction->load.postponed);
    sig_atomic_t interrupt = INTERRUPT_NONE;
    do {
        if (engine->interrupt) {
            interrupt = engine->interrupt;
            engine->interrupt = INTERRUPT_NONE;
        }
        engine->memory.unlimited = true;
        engine_protect(engine, tell_layers_undone, NULL);
        engine->memory.unlimited = false;
    } while (engine->interrupt);
    if (interrupt)
        engine_interrupt(engine, (enum interrupt)interrupt);
}

static void load_free(struct engine *engine, struct load *load)
{
    vector_free(engine, &load->sources);
    word_map_free(engine, &load->inclusions);
    vector_free(engine, &load->placed);
    word_map_free(engine, &load->scattered);
    diagnostics_free(engine, &load->diagnostics);
    ownership_free(engine, &load->earlier);
    record_free(engine, load->ball);
}

/* The rollback has moved the heap, so what a failed load gives or raises is made only now. */
static enum status explain_failure(struct engine *engine, void *data)
{
    struct transaction *transaction = data;
    if (transaction->load.ball)
        raise_ball(engine, record_instantiate(engine, transaction->load.ball));
    transaction->diagnostics = diagnostics_list(engine, &transaction->load);
    return STATUS_FAILURE;
}

static enum status transact(struct engine *engine, struct transaction *transaction, term *diagnostics)
{
    struct load *load = &transaction->load;
    uint64_t serial = engine->memory.next_serial;
    load->scattered.lasting = true;
    load->inclusions.lasting = true;
    engine->loader->load = load;
    enum status status = engine_protect(engine, change_program, transaction);
    load->current = NULL;
    source_module_set(engine, ATOM_USER);
    engine->loader->source = ATOM_NIL;
    if (status == STATUS_SUCCESS) {
        database_commit(engine);
        settings_discard(engine);
    } else if (transaction->has_begun) {
        roll_back(engine, transaction);
    }
    engine->ball = NO_TERM;
    if (status == STATUS_FAILURE || load->ball)
        status = engine_protect(engine, explain_failure, transaction);
    engine->loader->load = NULL;
    load_free(engine, load);
    scratch_release(engine, serial);
    if (status == STATUS_EXCEPTION)
        raise_ball(engine, engine->ball);
    *diagnostics = transaction->diagnostics;
    return status;
}

enum status program_load(struct engine *engine, const struct source *sources, size_t count, term *diagnostics)
{
    *diagnostics = ATOM_NIL;
    if (count == 0)
        return STATUS_SUCCESS;
    return transact(engine, &(struct transaction){.sources = sources, .count = count}, diagnostics);
}

enum status program_unload(struct engine *engine, struct text name, term *diagnostics)
{
    *diagnostics = ATOM_NIL;
    const struct loaded_source *source = source_find(engine, atom_intern(engine, name));
    if (!source || is_library_source(source))
        return status_of(file_remove(engine, name));
    struct source emptied = {name, text_of("")};
    return transact(engine, &(struct transaction){.sources = &emptied, .count = 1, .unloads = true},
                    diagnostics);
}

static term worded_with_place(struct engine *engine, term diagnostic)
{
    struct buffer text = {0};
    word_sentence(engine, &text, "~:~:~: ~",
                  (term[]){make_string(engine, atom_text(engine, argument_of(diagnostic, 1))),
                           argument_of(diagnostic, 2), argument_of(diagnostic, 3),
                           argument_of(diagnostic, 4)});
    term string = make_string(engine, buffer_text(&text));
    buffer_free(engine, &text);
    return string;
}

void load_kept_source(struct engine *engine, term name, term module)
{
    if (engine->database->journaling)
        raise_permission(engine, "load", "source_in_transaction", name);
    term diagnostics = ATOM_NIL;
    bool is_loaded = transact(engine, &(struct transaction){.consulted = name, .module = module},
                              &diagnostics) == STATUS_SUCCESS;
    for (; is_pair(diagnostics); diagnostics = argument_of(diagnostics, 1)) {
        term diagnostic = argument_of(diagnostics, 0);
        if (is_loaded)
            output_warn_once(engine, string_text(worded_with_place(engine, diagnostic)));
        else if (argument_of(diagnostic, 0) == ATOM_ERROR)
            raise_ball(engine,
                       make_term(engine, ATOM_ERROR,
                                 make_named(engine, "load_error", worded_with_place(engine, diagnostic)),
                                 make_variable(engine)));
    }
}

term take_sought_paths(struct engine *engine)
{
    struct word_map *sought = &engine->loader->sought_paths;
    term paths = ATOM_NIL;
    for (size_t i = 0; i < sought->capacity; i++)
        if (sought->entries[i].key)
            paths = make_pair(engine, sought->entries[i].key, paths);
    word_map_free(engine, sought);
    return paths;
}

bool program_adds_to_answers(const struct engine *engine)
{
    const struct clause_set *hooks = engine->loader->residual_hooks->clauses;
    return hooks && hooks->live > 0;
}

static void loader_mark(struct marker *marker)
{
    const struct loader *loader = marker->engine->loader;
    ownership_mark(marker, &loader->ownership);
    for (size_t i = 0; i < loader->sought_paths.capacity; i++)
        if (loader->sought_paths.entries[i].key)
            marker_mark(marker, loader->sought_paths.entries[i].key);
    if (!loader->load)
        return;
    ownership_mark(marker, &loader->load->earlier);
    marker_mark_record(marker, loader->load->ball);
    diagnostics_mark(marker, &loader->load->diagnostics);
    vector_each (source, &loader->load->sources)
        marker_mark(marker, source->name);
    for (const struct open_source *open = loader->load->current; open; open = open->outer)
        marker_mark(marker, open->scope.module);
}

void loader_offer_library(struct engine *engine, term module, struct text text)
{
    word_map_insert(engine, &engine->database->on_demand_modules, module);
    vector_push(engine, &engine->loader->ownership.sources, {module, module, .library_text = text});
}

void loader_open(struct engine *engine)
{
    static const struct extension extension = {.mark = loader_mark};
    engine->loader = memory_allocate_zeroed(engine, sizeof *engine->loader);
    engine->loader->source = ATOM_NIL;
    engine->loader->sought_paths.lasting = true;
    engine->loader->unit_marker = FUNCTOR(atom_named(engine, "$unit_of_tests"), 0);
    engine->loader->xsb_marker = FUNCTOR(atom_named(engine, "$xsb_module"), 0);
    engine->loader->residual_hooks = library_predicate(engine, "$residual_hook", 1);
    machine_extend(engine, &extension);
    clauses_open(engine);
    builtins_define(engine, determinism_builtins);
    builtins_define(engine, directive_builtins);
    builtins_define(engine, import_builtins);
    builtins_define(engine, reflection_builtins);
    builtins_define(engine, wording_builtins);
}
