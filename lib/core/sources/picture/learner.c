/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sources/picture/learner.h"

static const int16_t trained[DSC_WEIGHTS] = {
#include "sources/picture/trained_weights.inc"
};

dsc_learner *dsc_learner_make(size_t room, dsc_isa isa, dsc_pool *pool)
{
    dsc_learner *learner = DSC_TAKE(pool, dsc_learner, 1);
    dsc_example *examples = DSC_TAKE(pool, dsc_example, room);
    if (!learner || !examples)
        return NULL;
    for (int i = 0; i < DSC_WEIGHTS; i++)
        learner->weights.at[i] = (float)trained[i] / DSC_WEIGHT_STEPS;
    learner->network = DSC_KERNELS_FOR(dsc_network, isa);
    learner->mixture = DSC_KERNELS_FOR(dsc_mixture, isa);
    learner->rng = dsc_rng_make(0, DSC_FOR_LEARNING);
    learner->examples = examples;
    learner->room = room;
    return learner;
}

dsc_example *dsc_learner_new_example(dsc_learner *learner)
{
    return &learner->examples[learner->added++ % learner->room];
}

static void study(dsc_learner *learner, const dsc_example *example)
{
    dsc_activity activity;
    dsc_judgement by_outputs;
    learner->network->run(&learner->weights, example->found.features, &activity);
    learner->mixture->criticise(&example->found, &activity.outputs, &example->levels,
                                example->scale, &by_outputs);
    learner->network->blame(&learner->weights, example->found.features, &activity, &by_outputs,
                            &learner->adam.gradient);
}

void dsc_learner_train(dsc_learner *learner, dsc_lesson lesson)
{
    const size_t held = learner->added < learner->room ? learner->added : learner->room;
    const unsigned long float_mode = dsc_flush_denormals();
    for (size_t step = 0; step < lesson.steps && held > 0; step++) {
        for (size_t i = 0; i < lesson.tiles_in_a_step; i++)
            study(learner, &learner->examples[dsc_rng_below(&learner->rng, held)]);
        const double done = (double)step / (double)lesson.steps;
        learner->network->descend(
            &learner->weights, &learner->adam,
            (float)(lesson.first_rate + done * (lesson.last_rate - lesson.first_rate)));
    }
    dsc_restore_float_mode(float_mode);
}
