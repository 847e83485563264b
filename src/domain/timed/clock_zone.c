#include "domain/timed/clock_zone.h"

#include "domain/rational/arena.h"
#include "term/error.h"

struct clock_limits *clock_limits_create(struct engine *engine, size_t size)
{
    struct clock_limits *limits = arena_allocate(engine, size * sizeof *limits);
    limits[0] = (struct clock_limits){0, 0};
    for (size_t i = 1; i < size; i++)
        limits[i] = (struct clock_limits){NEVER_COMPARED, NEVER_COMPARED};
    return limits;
}

struct clock_zone clock_zone_create(struct engine *engine, size_t size)
{
    struct clock_zone zone = {size, arena_allocate(engine, size * size * sizeof(int64_t)),
                              clock_limits_create(engine, size)};
    for (size_t i = 0; i < size * size; i++)
        zone.cells[i] = AT_MOST_ZERO;
    return zone;
}

static int64_t *row_at(const struct clock_zone *zone, size_t row)
{
    return zone->cells + row * zone->size;
}

bool clock_zone_constrain(struct clock_zone *zone, size_t i, size_t j, int64_t bound)
{
    return bounds_tighten(zone->cells, zone->size, i, j, bound);
}

void clock_zone_assign(struct clock_zone *zone, size_t clock, size_t source, int64_t offset)
{
    for (size_t other = 0; other < zone->size; other++) {
        if (other == clock)
            continue;
        row_at(zone, clock)[other] = bound_add(row_at(zone, source)[other], bound_at_most(offset));
        row_at(zone, other)[clock] = bound_add(row_at(zone, other)[source], bound_at_most(-offset));
    }
}

void clock_zone_delay(struct clock_zone *zone)
{
    for (size_t clock = 1; clock < zone->size; clock++)
        row_at(zone, clock)[0] = UNBOUNDED;
}

void clock_zone_rewind(struct clock_zone *zone)
{
    for (size_t clock = 1; clock < zone->size; clock++) {
        zone->cells[clock] = AT_MOST_ZERO;
        for (size_t other = 1; other < zone->size; other++)
            if (row_at(zone, other)[clock] < zone->cells[clock])
                zone->cells[clock] = row_at(zone, other)[clock];
    }
}

static void join_limits(struct clock_zone *zone)
{
    for (struct clock_limits *limits = zone->limits; limits < zone->limits + zone->size; limits++)
        limits->lower = limits->upper = limits->lower > limits->upper ? limits->lower : limits->upper;
}

/* Whether all the values of a clock are above a limit, judged by the constant alone. */
static bool is_past(const struct clock_zone *zone, size_t clock, int64_t limit)
{
    return -(zone->cells[clock] >> 1) > limit;
}

/* Says whether it dropped a bound and kept another. */
static bool widen_row(struct clock_zone *zone, size_t clock)
{
    int64_t *row = row_at(zone, clock);
    int64_t lower = zone->limits[clock].lower;
    bool is_free = is_past(zone, clock, lower), has_dropped = false, has_kept = false;
    for (size_t other = 0; other < zone->size; other++) {
        if (other == clock || row[other] == UNBOUNDED)
            continue;
        if (is_free || row[other] >> 1 > lower || is_past(zone, other, zone->limits[other].upper)) {
            row[other] = UNBOUNDED;
            has_dropped = true;
        } else {
            has_kept = true;
        }
    }
    return has_dropped && has_kept;
}

/*
 * Extra+LU. A cell that is kept was as tight as could be, and paths have only grown longer. So just the rows
 * that lost some bounds and kept others need closing again.
 */
void clock_zone_extrapolate(struct engine *engine, struct clock_zone *zone)
{
    if (zone->joins_limits)
        join_limits(zone);
    size_t *open = arena_allocate(engine, zone->size * sizeof *open), count = 0;
    for (size_t clock = 1; clock < zone->size; clock++)
        if (widen_row(zone, clock))
            open[count++] = clock;
    for (size_t clock = 1; clock < zone->size; clock++) {
        int64_t upper = zone->limits[clock].upper;
        if (is_past(zone, clock, upper))
            zone->cells[clock] = upper == NEVER_COMPARED ? AT_MOST_ZERO : bound_below(-upper);
    }
    for (size_t via = 0; via < zone->size; via++) {
        poll_interrupt(engine);
        for (const size_t *from = open; from < open + count; from++)
            if (*from != via && row_at(zone, *from)[via] != UNBOUNDED)
                bounds_shorten(zone->cells, zone->size, *from, via, row_at(zone, *from)[via]);
    }
}

/*
 * A packed zone has the limits and then the cells, as integers of 1, 2, 4 or 8 bytes, whose largest value
 * stands for ALWAYS_COMPARED or UNBOUNDED. Its last word has the size, two flags and that width.
 */
enum {
    WIDTH_MASK = 15,
    URGENT_FLAG = 16,
    JOINED_FLAG = 32,
    SIZE_SHIFT = 6,
};

struct packed {
    const void *numbers;
    size_t size, width;
};

static size_t packed_words(size_t size, size_t width)
{
    return (size * (size + 2) * width + sizeof(term) - 1) / sizeof(term) + 1;
}

static int64_t largest_of_width(size_t width)
{
    return INT64_MAX >> (64 - 8 * width);
}

specialised int64_t number_at(const void *numbers, size_t width, size_t index, int64_t largest)
{
    int8_t one;
    int16_t two;
    int32_t four;
    int64_t eight;
    memcpy(width == 1   ? (void *)&one
           : width == 2 ? (void *)&two
           : width == 4 ? (void *)&four
                        : (void *)&eight,
           (const char *)numbers + index * width, width);
    int64_t number = width == 1 ? (int64_t)one : width == 2 ? two : width == 4 ? four : eight;
    return number == largest_of_width(width) ? largest : number;
}

static inline int64_t packed_number(struct packed zone, size_t index, int64_t largest)
{
    return zone.width == 1   ? number_at(zone.numbers, 1, index, largest)
           : zone.width == 2 ? number_at(zone.numbers, 2, index, largest)
           : zone.width == 4 ? number_at(zone.numbers, 4, index, largest)
                             : number_at(zone.numbers, 8, index, largest);
}

static inline struct clock_limits packed_limits(struct packed zone, size_t clock)
{
    return (struct clock_limits){packed_number(zone, 2 * clock, ALWAYS_COMPARED),
                                 packed_number(zone, 2 * clock + 1, ALWAYS_COMPARED)};
}

static inline int64_t packed_cell(struct packed zone, size_t row, size_t column)
{
    return packed_number(zone, (row + 2) * zone.size + column, UNBOUNDED);
}

static inline void put_number(void *numbers, size_t width, size_t index, int64_t number)
{
    number = number >= ALWAYS_COMPARED ? largest_of_width(width) : number;
    char *place = (char *)numbers + index * width;
    if (width == 1)
        memcpy(place, &(int8_t){(int8_t)number}, 1);
    else if (width == 2)
        memcpy(place, &(int16_t){(int16_t)number}, 2);
    else if (width == 4)
        memcpy(place, &(int32_t){(int32_t)number}, 4);
    else
        memcpy(place, &number, 8);
}

static int64_t widened(int64_t magnitude, int64_t number, int64_t largest)
{
    return magnitude | (number == largest ? 0 : number < 0 ? -number : number + 1);
}

static size_t width_needed(struct engine *engine, const struct clock_zone *zone)
{
    int64_t magnitude = 0;
    for (size_t i = 0; i < zone->size; i++)
        magnitude = widened(widened(magnitude, zone->limits[i].lower, ALWAYS_COMPARED), zone->limits[i].upper,
                            ALWAYS_COMPARED);
    for (size_t i = 0; i < zone->size * zone->size; i++)
        magnitude = widened(magnitude, zone->cells[i], UNBOUNDED);
    if (magnitude >= ALWAYS_COMPARED)
        raise_representation(engine, "max_clock_value");
    size_t width = 1;
    while (magnitude > largest_of_width(width))
        width *= 2;
    return width;
}

term clock_zone_pack(struct engine *engine, const struct clock_zone *zone)
{
    size_t size = zone->size, width = width_needed(engine, zone), words = packed_words(size, width);
    term *box = heap_allocate(engine, words + 1);
    box[0] = MAKE_HEADER(HEADER_BIG, words, 2 * words);
    box[words - 1] = 0;
    box[words] = size << SIZE_SHIFT | (zone->is_urgent ? URGENT_FLAG : 0) |
                 (zone->joins_limits ? JOINED_FLAG : 0) | width;
    for (size_t i = 0; i < size; i++) {
        put_number(box + 1, width, 2 * i, zone->limits[i].lower);
        put_number(box + 1, width, 2 * i + 1, zone->limits[i].upper);
    }
    for (size_t i = 0; i < size * size; i++)
        put_number(box + 1, width, 2 * size + i, zone->cells[i]);
    return tag_pointer(box, TAG_BOX);
}

static term last_word(term box)
{
    return cells_of(box)[box_size(box) - 1];
}

static inline struct packed require_packed(struct engine *engine, term value)
{
    if (is_box_of(value, HEADER_BIG)) {
        size_t words = box_size(value) - 1;
        struct packed zone = {cells_of(value) + 1, last_word(value) >> SIZE_SHIFT,
                              last_word(value) & WIDTH_MASK};
        if (zone.size > 0 && zone.size <= CLOCKS_MAX + 1 && zone.width > 0 &&
            (zone.width & (zone.width - 1)) == 0 && words == packed_words(zone.size, zone.width))
            return zone;
    }
    raise_expected(engine, "clock_zone", value);
}

struct clock_zone clock_zone_unpack(struct engine *engine, term packed)
{
    struct packed source = require_packed(engine, packed);
    size_t size = source.size;
    struct clock_zone zone = {size, arena_allocate(engine, size * size * sizeof(int64_t)),
                              arena_allocate(engine, size * sizeof(struct clock_limits))};
    zone.is_urgent = last_word(packed) & URGENT_FLAG;
    zone.joins_limits = last_word(packed) & JOINED_FLAG;
    for (size_t i = 0; i < size; i++) {
        zone.limits[i] = packed_limits(source, i);
        for (size_t j = 0; j < size; j++)
            zone.cells[i * size + j] = packed_cell(source, i, j);
    }
    return zone;
}

static bool have_same_limits(struct packed left, struct packed right)
{
    for (size_t i = 0; i < 2 * left.size; i++)
        if (packed_number(left, i, ALWAYS_COMPARED) != packed_number(right, i, ALWAYS_COMPARED))
            return false;
    return true;
}

/* The test of Herbreteau, Srivathsan and Walukiewicz: if some point escapes, two of its clocks show that. */
specialised bool escapes_by(struct packed outer, struct packed inner, struct packed limits, size_t x,
                            size_t y)
{
    int64_t allowed = packed_cell(outer, y, x);
    if (allowed >= packed_cell(inner, y, x))
        return false;
    int64_t upper = packed_limits(limits, x).upper, lower = packed_limits(limits, y).lower;
    int64_t least = packed_cell(inner, 0, x);
    return upper != NEVER_COMPARED && lower != NEVER_COMPARED && least >= bound_at_most(-upper) &&
           bound_add(allowed, bound_below(-lower)) < least;
}

static void remember_pair(struct telling_clocks *telling, size_t place, struct clock_pair pair)
{
    for (; place > 0; place--)
        telling->pairs[place] = telling->pairs[place - 1];
    telling->pairs[0] = pair;
}

specialised bool escapes(struct packed outer, struct packed inner, struct packed limits,
                         struct telling_clocks *telling)
{
    for (size_t place = 0; place < count_of(telling->pairs); place++) {
        struct clock_pair pair = telling->pairs[place];
        if (pair.x < outer.size && pair.y < outer.size && escapes_by(outer, inner, limits, pair.x, pair.y)) {
            remember_pair(telling, place, pair);
            return true;
        }
    }
    for (size_t y = 0; y < outer.size; y++) {
        for (size_t x = 0; x < outer.size && packed_limits(limits, y).lower != NEVER_COMPARED; x++) {
            if (escapes_by(outer, inner, limits, x, y)) {
                remember_pair(telling, count_of(telling->pairs) - 1,
                              (struct clock_pair){(uint16_t)x, (uint16_t)y});
                return true;
            }
        }
    }
    return false;
}

specialised bool escapes_at_width(struct packed outer, struct packed inner, size_t width,
                                  struct telling_clocks *telling)
{
    outer.width = inner.width = width;
    return escapes(outer, inner, outer, telling);
}

bool clock_zone_covers(struct engine *engine, term outer, term inner, struct telling_clocks *telling)
{
    struct packed large = require_packed(engine, outer), small = require_packed(engine, inner);
    if (large.size != small.size || (last_word(outer) ^ last_word(inner)) & URGENT_FLAG)
        return false;
    size_t width = large.width == small.width ? large.width : 0;
    bool has_escape = width == 1   ? escapes_at_width(large, small, 1, telling)
                      : width == 2 ? escapes_at_width(large, small, 2, telling)
                                   : escapes(large, small, large, telling);
    return !has_escape && have_same_limits(large, small);
}

/* An array of limits is laid out as the start of a packed zone of the greatest width. */
bool clock_zone_covers_under(struct engine *engine, term outer, term inner, const struct clock_limits *limits,
                             struct telling_clocks *telling)
{
    struct packed large = require_packed(engine, outer), small = require_packed(engine, inner);
    return large.size == small.size &&
           !escapes(large, small, (struct packed){limits, large.size, sizeof(int64_t)}, telling);
}

size_t clock_zone_clocks(struct engine *engine, term packed)
{
    return require_packed(engine, packed).size - 1;
}
