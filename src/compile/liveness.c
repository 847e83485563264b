/* One pass backwards over the steps finds where each variable is needed, and which call comes next. */
#include "compile/steps.h"
#include "term/bits.h"

struct liveness {
    struct clause_steps *clause;
    uint64_t *needed;
    size_t words;
};

static void need(void *context, size_t variable)
{
    struct liveness *liveness = context;
    if (bit_claim(liveness->needed, variable))
        scratch_push(liveness->clause->engine, &liveness->clause->dying, variable);
}

static void need_all(struct liveness *liveness, const uint64_t *variables)
{
    for (size_t word = 0; word < liveness->words; word++)
        for (uint64_t bits = variables[word] & ~liveness->needed[word]; bits != 0; bits &= bits - 1)
            need(liveness, word * 64 + (size_t)__builtin_ctzll(bits));
}

/* Leaves in `needed` what is needed after the step. Gives the next call from there. */
static size_t follow_control(struct liveness *liveness, const struct step *step, size_t next_call)
{
    struct step_label *label = &liveness->clause->labels.items[step->label];
    size_t bytes = liveness->words * sizeof(uint64_t);
    if (step->kind == STEP_LABEL) {
        label->needed = memcpy(scratch_allocate(liveness->clause->engine, bytes), liveness->needed, bytes);
        label->next_call = next_call;
    } else if (step->kind == STEP_JOIN) {
        memcpy(liveness->needed, label->needed, bytes);
        return label->next_call;
    } else if (step->kind == STEP_FAIL || step->kind == STEP_PROCEED || step->is_last) {
        memset(liveness->needed, 0, bytes);
        return NO_STEP;
    }
    return next_call;
}

static bool may_go_to_label(const struct step *step)
{
    return step->label != LABEL_FAIL && step->kind != STEP_LABEL && step->kind != STEP_FORK;
}

void analyse_liveness(struct clause_steps *steps)
{
    struct liveness liveness = {steps, NULL, bit_words(steps->first_steps.count)};
    liveness.needed = scratch_allocate_zeroed(steps->engine, liveness.words * sizeof(uint64_t));
    size_t next_call = NO_STEP;
    for (size_t i = steps->steps.count; i-- > 0;) {
        struct step *step = &steps->steps.items[i];
        next_call = follow_control(&liveness, step, next_call);
        if (step->kind == STEP_CALL)
            next_call = i;
        step->next_call = next_call;
        step->dying = steps->dying.count;
        if (may_go_to_label(step))
            need_all(&liveness, steps->labels.items[step->label].needed);
        step_visit_variables(step, need, &liveness);
        step->dying_count = steps->dying.count - step->dying;
    }
    steps->labels.items[LABEL_FAIL].needed = liveness.needed;
}
