/*
 * An atom or an interned term stands for itself. Anything else is a number * 8, plus a tag:
 *
 *     a pointer's tag   the number is the offset of the cell that it points to
 *     TAG_SMALL         the number is the integer
 *     TAG_HEADER        the number is a functor's arity, and its name follows
 *     TAG_ATOM          the number is 0, and an integer follows that was too large for the above;
 *                       or it is 1, and a box follows, whose header and words are next in the block
 */
#include "table/checkpoint/block.h"

#include "term/error.h"
#include "term/number.h"

#define ESCAPE_INTEGER (0 << 3 | TAG_ATOM)
#define ESCAPE_BOX (1 << 3 | TAG_ATOM)
/* Far more variables in a row, or modules on one variable, than a copy has. A longer chain is a cycle. */
#define CHAIN_MAX 256

static void put_pointer(struct stream_writer *stream, const term *block, size_t size, term pointer)
{
    size_t offset = ((uintptr_t)cells_of(pointer) - (uintptr_t)block) / sizeof(term);
    if (offset < size)
        put_number(stream, offset << 3 | tag_of(pointer));
    else if (is_interned(&stream->engine->ground, pointer))
        put_cell(stream, pointer);
    else
        stream_refuse(stream);
}

void put_block(struct stream_writer *stream, const term *block, size_t size)
{
    for (const term *cell = block; cell < block + size; cell++) {
        if (is_pointer(*cell)) {
            put_pointer(stream, block, size, *cell);
        } else if (is_atom(*cell)) {
            put_cell(stream, *cell);
        } else if (is_small(*cell) && fits_small((int64_t)*cell)) {
            put_number(stream, *cell);
        } else if (is_small(*cell)) {
            put_number(stream, ESCAPE_INTEGER);
            put_cell(stream, *cell);
        } else if (is_header(*cell, HEADER_FUNCTOR)) {
            put_number(stream, functor_arity(*cell) << 3 | TAG_HEADER);
            put_cell(stream, functor_name(*cell));
        } else if (is_box_header(*cell)) {
            put_number(stream, ESCAPE_BOX);
            put_cell(stream, intern_alone(stream->engine, tag_pointer(cell, TAG_BOX)));
            cell += header_size(*cell);
        } else {
            stream_refuse(stream);
        }
    }
}

enum cell_role {
    ROLE_TERM,
    ROLE_FUNCTOR,
    ROLE_BOX,
    ROLE_RAW,
};

struct block_reader {
    struct stream_reader *stream;
    term *cells;
    uint8_t *roles; /* with a last one that stands for the end */
    size_t size;
};

static size_t take_box(const struct block_reader *reader, size_t place)
{
    term box = take_cell(reader->stream);
    expect(reader->stream, is_box(box) && box_size(box) <= reader->size - place);
    memcpy(reader->cells + place, cells_of(box), box_size(box) * sizeof(term));
    memset(reader->roles + place, ROLE_RAW, box_size(box));
    reader->roles[place] = ROLE_BOX;
    return box_size(box);
}

/* Gives how many cells it has filled. */
static size_t take_next(const struct block_reader *reader, size_t place)
{
    struct stream_reader *stream = reader->stream;
    term *cell = &reader->cells[place];
    term taken = take_cell(stream);
    term coded = (term)small_value(taken);
    if (!is_small(taken)) {
        expect(stream, !is_pattern(stream->engine, taken));
        *cell = taken;
    } else if (is_small(coded)) {
        *cell = coded;
    } else if (is_pointer(coded)) {
        expect(stream, coded >> 3 < reader->size);
        *cell = tag_pointer(reader->cells + (coded >> 3), tag_of(coded));
    } else if (coded == ESCAPE_INTEGER) {
        expect(stream, is_small(*cell = take_cell(stream)));
    } else if (coded == ESCAPE_BOX) {
        return take_box(reader, place);
    } else {
        term name = take_cell(stream);
        expect(stream, tag_of(coded) == TAG_HEADER && is_atom(name) && coded >> 3 <= HEADER_SIZE_MAX);
        *cell = FUNCTOR(name, coded >> 3);
        reader->roles[place] = ROLE_FUNCTOR;
    }
    return 1;
}

static bool are_terms(const struct block_reader *reader, size_t first, size_t count)
{
    while (count > 0 && reader->roles[first++] == ROLE_TERM)
        count--;
    return count == 0;
}

static bool points_rightly(const struct block_reader *reader, term pointer)
{
    size_t target = (size_t)(cells_of(pointer) - reader->cells);
    switch (tag_of(pointer)) {
    case TAG_STRUCTURE:
        return reader->roles[target] == ROLE_FUNCTOR;
    case TAG_BOX:
        return reader->roles[target] == ROLE_BOX;
    case TAG_LIST:
        return are_terms(reader, target, 2);
    case TAG_ATTRIBUTED:
        return are_terms(reader, target, 2) && *cells_of(pointer) == pointer;
    default:
        return are_terms(reader, target, 1);
    }
}

static bool is_well_placed(const struct block_reader *reader, size_t place)
{
    term cell = reader->cells[place];
    if (reader->roles[place] == ROLE_FUNCTOR)
        return are_terms(reader, place + 1, functor_arity(cell));
    return reader->roles[place] != ROLE_TERM || !is_pointer(cell) ||
           is_interned(&reader->stream->engine->ground, cell) || points_rightly(reader, cell);
}

static bool has_sound_attributes(const struct engine *engine, term chain)
{
    for (size_t length = 0; chain != ATOM_NIL; chain = arguments_of(chain)[2])
        if (++length > CHAIN_MAX || !has_functor(chain, FUNCTOR(ATOM_ATT, 3)) ||
            is_interned(&engine->ground, chain) || !is_atom(arguments_of(chain)[0]))
            return false;
    return true;
}

static bool is_sound_variable(const struct engine *engine, term variable)
{
    for (size_t length = 0; is_variable(variable) && *cells_of(variable) != variable; length++) {
        if (length == CHAIN_MAX)
            return false;
        variable = *cells_of(variable);
    }
    return !is_attributed(variable) || has_sound_attributes(engine, cells_of(variable)[1]);
}

void take_block(struct stream_reader *stream, term *block, size_t size)
{
    struct block_reader reader = {stream, block, scratch_allocate_zeroed(stream->engine, size + 1), size};
    reader.roles[size] = ROLE_RAW;
    for (size_t place = 0; place < size;)
        place += take_next(&reader, place);
    for (size_t place = 0; place < size; place++)
        expect(stream, is_well_placed(&reader, place));
    for (size_t place = 0; place < size; place++)
        if (reader.roles[place] == ROLE_TERM && is_variable(block[place]))
            expect(stream, is_sound_variable(stream->engine, block[place]));
    expect(stream, reader.roles[0] == ROLE_TERM);
    scratch_free(stream->engine, reader.roles);
}
