#include "sources/planes/bit_mixer.h"

#include <math.h>

#define SUREST_RATIO 11.0F
#define FAR 1e9F

typedef struct {
    float lower, upper;
} halves;

void dsc_bit_mixer_init(dsc_bit_mixer *mixer)
{
    for (int context = 0; context < DSC_FINENESSES * DSC_STILLNESSES; context++) {
        mixer->weights[context][0] = 0.1F;
        mixer->weights[context][1] = 0.2F;
        mixer->weights[context][3] = 0.6F;
    }
}

static float bounded(float ratio)
{
    return ratio > SUREST_RATIO ? SUREST_RATIO : ratio < -SUREST_RATIO ? -SUREST_RATIO : ratio;
}

/* The mass beyond t spreads, of Student's distribution with two degrees of freedom. */
static double heavy_tail(double t)
{
    const double root = sqrt(2 + t * t);
    return t > 0 ? 1 / (root * (root + t)) : 0.5 - t / (2 * root);
}

static double light_tail(double t)
{
    return 1 / (1 + (double)expf((float)(t > 50 ? 70 : t < -50 ? -70 : 1.4 * t)));
}

/* Measured from the nearer tail, where small masses are exact. */
static inline halves halves_of(dsc_belief belief, const float edges[3], double (*tail)(double))
{
    const double side = edges[1] > belief.centre ? 1 : -1;
    double beyond[3];
    for (int i = 0; i < 3; i++)
        beyond[i] = tail(side * (edges[i] - belief.centre) / belief.spread);
    return (halves){(float)(side * (beyond[0] - beyond[1])) + 1e-25F,
                    (float)(side * (beyond[1] - beyond[2])) + 1e-25F};
}

static float ratio_of(halves masses)
{
    return bounded(logf(masses.upper / masses.lower));
}

dsc_opinions dsc_form_opinions(dsc_belief predicted, dsc_belief unchanged, int stillness,
                               unsigned low, int plane, int depth)
{
    /* The first and last levels take all that lies beyond them, as a sensor clips. */
    const unsigned half = 1U << plane;
    const float edges[3] = {low == 0 ? -FAR : (float)low - 0.5F, (float)(low + half) - 0.5F,
                            low + 2 * half == 1U << depth ? FAR : (float)(low + 2 * half) - 0.5F};
    const halves heavy = halves_of(predicted, edges, heavy_tail);
    const halves still = halves_of(unchanged, edges, heavy_tail);
    const float trust = stillness == 0 ? 0.1F : 1;
    const halves either = {heavy.lower + trust * still.lower, heavy.upper + trust * still.upper};

    int fineness = 0;
    (void)frexpf(4 * (float)half / predicted.spread, &fineness);
    fineness = fineness < 0 ? 0 : fineness < DSC_FINENESSES ? fineness : DSC_FINENESSES - 1;
    return (dsc_opinions){{ratio_of(halves_of(predicted, edges, light_tail)), ratio_of(heavy),
                           ratio_of(still), ratio_of(either)},
                          fineness * DSC_STILLNESSES + stillness};
}

float dsc_mix(const dsc_bit_mixer *mixer, const dsc_opinions *opinions)
{
    float sum = 0;
    for (int i = 0; i < DSC_OPINIONS; i++)
        sum += mixer->weights[opinions->context][i] * opinions->ratios[i];
    return bounded(sum);
}

void dsc_bit_mixer_learn(dsc_bit_mixer *mixer, const dsc_opinions *opinions, bool bit)
{
    const float error = (float)bit - 1 / (1 + expf(-dsc_mix(mixer, opinions)));
    const float rate = 0.001F + 5 / (200 + mixer->examples[opinions->context]++);
    for (int i = 0; i < DSC_OPINIONS; i++)
        mixer->weights[opinions->context][i] += rate * error * opinions->ratios[i];
}
