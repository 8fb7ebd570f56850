/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sources/signal/bit_llrs.h"

#include "base/complex.h"
#include "sources/signal/signal_order.h"

#include <math.h>
#include <pthread.h>

/* Standard deviations over the scale. Gaussian errors take the middle one, and exact repeats the
 * first. */
static const double widths[DSC_ERROR_WIDTHS] = {0.1, 0.5, 0.9, 1.25, 1.9, 3.5, 10};
static const double broad_weights[DSC_ERROR_WIDTHS] = {0.01, 0.17, 0.2, 0.25, 0.25, 0.1, 0.02};

/* The chance of a sample that owes nothing to its surroundings. It bounds what one can cost. */
#define CHANCE_OF_ANYTHING 1e-4
#define SUREST_RATIO 13.0F
#define FURTHEST_SCORE 4.5
#define STEPS_FOR_A_SCORE 64
#define TABLE_STEPS (9 * STEPS_FOR_A_SCORE) /* to that score on either side */
/* Wrapped round a period of twice its deviation, a Gaussian is flat to 1.5%. */
#define FLAT_DEVIATION 0.5
/* Of expectation-maximisation. More change no cost by a thousandth. */
#define ROUNDS 16
#define MOST_EXAMPLES 2048
/* A level's mean is taken over so many parts of it. */
#define PARTS 4

_Static_assert(DSC_WIDEST_SIGNAL_DIGIT <= 6, "a digit's values are marked in 64 bits");

static double cumulative[TABLE_STEPS + 2];

static void tabulate(void)
{
    for (int i = 0; i < TABLE_STEPS + 2; i++)
        cumulative[i] = erfc((FURTHEST_SCORE - (double)i / STEPS_FOR_A_SCORE) / sqrt(2)) / 2;
}

void dsc_bit_llrs_prepare(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, tabulate);
}

static inline double mass_below(double score)
{
    const double raised = (score + FURTHEST_SCORE) * STEPS_FOR_A_SCORE;
    const double place = raised > 0 ? raised < TABLE_STEPS ? raised : TABLE_STEPS : 0;
    const int step = (int)place;
    return cumulative[step] + (place - step) * (cumulative[step + 1] - cumulative[step]);
}

/* `sharpness` is 1 / the deviation. */
static inline double mass_of_level(double level, double top, double centre, double sharpness)
{
    return (level < top ? mass_below((level + 0.5 - centre) * sharpness) : 1) -
           (level > 0 ? mass_below((level - 0.5 - centre) * sharpness) : 0);
}

static double mass_of_anything(const dsc_error_shape *shape)
{
    return CHANCE_OF_ANYTHING / (shape->top + 1);
}

void dsc_fit_error_shape(dsc_error_shape *shape, const dsc_guess *guesses, const double *levels,
                         size_t count, double doubt)
{
    float masses[MOST_EXAMPLES][DSC_ERROR_WIDTHS];
    const size_t used = count < MOST_EXAMPLES ? count : MOST_EXAMPLES;
    for (size_t i = 0; i < used; i++) {
        const size_t at = i * count / used;
        for (int k = 0; k < DSC_ERROR_WIDTHS; k++)
            masses[i][k] = (float)mass_of_level(round(levels[at]), shape->top, guesses[at].centre,
                                                1 / (widths[k] * guesses[at].scale));
    }
    for (int k = 0; k < DSC_ERROR_WIDTHS; k++)
        shape->weights[k] = broad_weights[k];
    for (int round = 0; round < ROUNDS && used > 0; round++) {
        double shares[DSC_ERROR_WIDTHS] = {0};
        double sum = 1e-30;
        for (size_t i = 0; i < used; i++) {
            double total = mass_of_anything(shape);
            for (int k = 0; k < DSC_ERROR_WIDTHS; k++)
                total += shape->weights[k] * masses[i][k];
            for (int k = 0; k < DSC_ERROR_WIDTHS; k++)
                shares[k] += shape->weights[k] * masses[i][k] / total;
        }
        for (int k = 0; k < DSC_ERROR_WIDTHS; k++)
            sum += shares[k];
        for (int k = 0; k < DSC_ERROR_WIDTHS; k++)
            shape->weights[k] = shares[k] / sum;
    }
    for (int k = 0; k < DSC_ERROR_WIDTHS; k++)
        shape->weights[k] += doubt * (broad_weights[k] - shape->weights[k]);
}

void dsc_digit_ratios(const dsc_error_shape *shape, dsc_guess guess, uint32_t known,
                      int lowest_plane, int planes, float *ratios)
{
    const double step = (double)(UINT64_C(1) << lowest_plane);
    const double most = floor((shape->top - known) / step);
    double masses[DSC_WIDEST_SIGNAL_DIGIT][2] = {{0}};
    double of_code[1 << DSC_WIDEST_SIGNAL_DIGIT];
    uint64_t seen = 0; /* a bit for each of those that is set */
    double flat = CHANCE_OF_ANYTHING;
    for (int k = 0; k < DSC_ERROR_WIDTHS; k++) {
        const double deviation = widths[k] * guess.scale;
        if (deviation > FLAT_DEVIATION * step * (1 << planes)) {
            flat += shape->weights[k];
            continue;
        }
        /* Over the levels within reach that have the known bits. */
        const double reach = FURTHEST_SCORE * deviation + 0.5;
        const double first = ceil((guess.centre - reach - known) / step);
        const double last = floor((guess.centre + reach - known) / step);
        const double sharpness = 1 / deviation;
        const int64_t end = (int64_t)(last < most ? last : most);
        for (int64_t at = first > 0 ? (int64_t)first : 0; at <= end; at++) {
            const double mass =
                shape->weights[k] *
                mass_of_level(known + (double)at * step, shape->top, guess.centre, sharpness);
            const unsigned value = (unsigned)at & ((1U << planes) - 1);
            const unsigned gray = value ^ value >> 1;
            of_code[gray] = (seen >> gray & 1 ? of_code[gray] : 0) + mass;
            seen |= UINT64_C(1) << gray;
        }
    }
    for (; seen; seen &= seen - 1) {
        const int gray = __builtin_ctzll(seen);
        for (int bit = 0; bit < planes; bit++)
            masses[bit][gray >> bit & 1] += of_code[gray];
    }
    flat /= 2 * step;
    for (int bit = 0; bit < planes; bit++) {
        const float ratio = logf((float)((masses[bit][1] + flat) / (masses[bit][0] + flat)));
        ratios[planes - 1 - bit] = ratio > SUREST_RATIO    ? SUREST_RATIO
                                   : ratio < -SUREST_RATIO ? -SUREST_RATIO
                                                           : ratio;
    }
}

double dsc_level_bits(const dsc_error_shape *shape, dsc_guess guess, double level)
{
    double mass = mass_of_anything(shape);
    for (int k = 0; k < DSC_ERROR_WIDTHS; k++)
        mass += shape->weights[k] *
                mass_of_level(level, shape->top, guess.centre, 1 / (widths[k] * guess.scale));
    return -log2(fmin(mass, 1));
}

double dsc_mean_in_level(const dsc_error_shape *shape, dsc_guess guess, double level)
{
    double total = mass_of_anything(shape);
    double moment = 0;
    for (int part = 0; part < PARTS; part++) {
        const double middle = (part + 0.5) / PARTS - 0.5;
        for (int k = 0; k < DSC_ERROR_WIDTHS; k++) {
            const double sharpness = 1 / (widths[k] * guess.scale);
            const double off = level + middle - guess.centre;
            const double mass = shape->weights[k] * (mass_below((off + 0.5 / PARTS) * sharpness) -
                                                     mass_below((off - 0.5 / PARTS) * sharpness));
            total += mass;
            moment += mass * middle;
        }
    }
    return level + moment / total;
}

static double chance(dsc_rng *rng)
{
    return (dsc_rng_draw(rng) + 0.5) * 0x1p-32;
}

uint32_t dsc_draw_level(const dsc_error_shape *shape, dsc_guess guess, dsc_rng *rng)
{
    int k = 0;
    for (double left = chance(rng); k + 1 < DSC_ERROR_WIDTHS && left > shape->weights[k]; k++)
        left -= shape->weights[k];
    const double size = sqrt(-2 * log(chance(rng)));
    const double error = size * cos(2 * DSC_PI * chance(rng)) * widths[k] * guess.scale;
    return (uint32_t)fmin(fmax(round(guess.centre + error), 0), shape->top);
}
