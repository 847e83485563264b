#include "builtin/radix_sort.h"

#include "term/error.h"

#define DIGIT_BITS 8
#define DIGIT_VALUES (1 << DIGIT_BITS)

static void distribute(const struct ranked_term *source, struct ranked_term *target, size_t count,
                       unsigned shift)
{
    size_t places[DIGIT_VALUES + 1] = {0};
    for (size_t i = 0; i < count; i++)
        places[(source[i].rank >> shift) % DIGIT_VALUES + 1]++;
    for (size_t digit = 1; digit < DIGIT_VALUES; digit++)
        places[digit] += places[digit - 1];
    for (size_t i = 0; i < count; i++)
        target[places[(source[i].rank >> shift) % DIGIT_VALUES]++] = source[i];
}

/* The lowest digit first, leaving out those in which all the ranks agree. */
void radix_sort(struct engine *engine, struct ranked_term *items, size_t count)
{
    uint64_t differing = 0;
    bool is_sorted = true;
    for (size_t i = 1; i < count; i++) {
        differing |= items[i].rank ^ items[0].rank;
        is_sorted &= items[i - 1].rank <= items[i].rank;
    }
    if (is_sorted)
        return;
    struct ranked_term *copies[] = {items, scratch_allocate(engine, count * sizeof *items)};
    size_t current = 0;
    for (unsigned shift = 0; shift < 64; shift += DIGIT_BITS) {
        if ((differing >> shift) % DIGIT_VALUES == 0)
            continue;
        poll_interrupt(engine);
        distribute(copies[current], copies[!current], count, shift);
        current = !current;
    }
    if (current == 1)
        memcpy(items, copies[1], count * sizeof *items);
    scratch_free(engine, copies[1]);
}
