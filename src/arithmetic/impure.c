#include "arithmetic/impure.h"

#include "arithmetic/operations.h"
#include "term/hash.h"

void random_seed(struct engine *engine, uint64_t seed)
{
    uint64_t *state = engine->arithmetic->random_state;
    for (size_t i = 0; i < count_of(engine->arithmetic->random_state); i++)
        state[i] = hash_words((uint64_t[]){seed, i}, 2);
}

static uint64_t rotate_left(uint64_t word, int distance)
{
    return word << distance | word >> (64 - distance);
}

/* Blackman and Vigna's xoshiro256**. */
static uint64_t random_word(struct engine *engine)
{
    uint64_t *state = engine->arithmetic->random_state;
    uint64_t word = rotate_left(state[1] * 5, 7) * 9;
    uint64_t shifted = state[1] << 17;
    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= shifted;
    state[3] = rotate_left(state[3], 45);
    engine->effects |= EFFECT_IMPURE;
    return word;
}

/* Draws as many bits as the bound has, until they fall below it: no value is favoured. */
static term random_integer(struct engine *engine, const term *operands)
{
    struct number_view view;
    mpz_srcptr bound = view_at_least(engine, operands[0], 1, &view);
    mp_size_t size = (mp_size_t)mpz_size(bound);
    int unused_bits = __builtin_clzll(mpz_getlimbn(bound, size - 1));
    mp_limb_t *limbs = scratch_allocate(engine, (size_t)size * sizeof *limbs);
    do {
        for (mp_size_t i = 0; i < size; i++)
            limbs[i] = random_word(engine);
        limbs[size - 1] >>= unused_bits;
    } while (mpn_cmp(limbs, mpz_limbs_read(bound), size) >= 0);
    mpz_t drawn;
    term value = make_from_mpz(engine, mpz_roinit_n(drawn, limbs, size));
    scratch_free(engine, limbs);
    return value;
}

/* Neither 0 nor 1. */
static term random_float(struct engine *engine, const term *operands)
{
    (void)operands;
    return make_float(engine, ((double)(random_word(engine) >> 12) + 0.5) * 0x1p-52);
}

double clock_seconds(clockid_t clock)
{
    struct timespec now = {0};
    clock_gettime(clock, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static term processor_time(struct engine *engine, const term *operands)
{
    (void)operands;
    engine->effects |= EFFECT_IMPURE;
    return make_float(engine, clock_seconds(CLOCK_PROCESS_CPUTIME_ID));
}

static term real_time(struct engine *engine, const term *operands)
{
    (void)operands;
    engine->effects |= EFFECT_IMPURE;
    return make_small((int64_t)clock_seconds(CLOCK_REALTIME));
}

const struct evaluable impure_evaluables[] = {
    {"random", 1, random_integer},
    {"random_float", 0, random_float},
    {"cputime", 0, processor_time},
    {"realtime", 0, real_time},
    {0},
};
