/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sources/picture/forecast.h"

#include <math.h>

/* They give a group's entropy to 2%, or 5% where it is low. */
#define DRAWN_TILES 48
/* The model's own belief in what is to come is about this far off. */
#define MODEL_DEVIATION 0.02

#define FIRST_DEVIATION 0.2
/* A frame of this entropy moves the drift halfway to its own. A smaller one varies more by chance.
 */
#define TELLING_ENTROPY 4000
#define VARIANCE_GAIN 0.05

dsc_forecaster dsc_forecaster_make(size_t frames, dsc_pool *pool)
{
    return (dsc_forecaster){DSC_TAKE(pool, float, frames), 0, FIRST_DEVIATION * FIRST_DEVIATION};
}

/* Levels as the mixture expects them, with the digits from `planes` down cleared. A low-discrepancy
 * sequence covers the quantiles more evenly than random draws would. */
static void draw_levels(const dsc_mixture *mixture, size_t tile, int planes, float top,
                        dsc_strip *levels)
{
    for (size_t i = 0; i < DSC_TILE; i++) {
        const uint32_t count = (uint32_t)(tile * DSC_TILE + i);
        const float choice = (float)(count * 0xC13FA9A9U >> 8) * 0x1p-24F;
        const float chance = ((float)(count * 0x91E10DA5U >> 9) + 0.5F) * 0x1p-23F;
        const int peak = choice >= mixture->weight[0].at[i];
        const float value = choice > 1 - mixture->unchanged.at[i]
                                ? mixture->side.at[i]
                                : mixture->centre[peak].at[i] +
                                      logf(chance / (1 - chance)) / mixture->sharpness[peak].at[i];
        const unsigned level = (unsigned)((value > top ? top : value > 0 ? value : 0) + 0.5F);
        levels->at[i] = (float)(level >> planes << planes);
    }
}

dsc_forecast dsc_forecast_group(const dsc_sample_model *model, dsc_group group)
{
    const dsc_mixture_kernels *kernels = model->learner->mixture;
    const dsc_digit digit = model->batch.digits[group.digit];
    const size_t first = group.first / DSC_TILE;
    const size_t tiles = dsc_divide_up(group.first + group.count, DSC_TILE) - first;
    const size_t drawn = tiles < DRAWN_TILES ? tiles : DRAWN_TILES;
    const unsigned long float_mode = dsc_flush_denormals();
    double sum = 0;
    double squares = 0;
    for (size_t i = 0; i < drawn; i++) {
        const size_t tile = first + (2 * i + 1) * tiles / (2 * drawn);
        dsc_strip lowest;
        dsc_strip ratios[DSC_WIDEST_DIGIT];
        draw_levels(&model->mixtures[tile], tile, digit.lowest_plane + digit.planes,
                    dsc_scale_of(model).top, &lowest);
        kernels->ratios(&model->mixtures[tile], &lowest, digit, dsc_scale_of(model), ratios);
        const double entropy = kernels->entropy(ratios, digit.planes) / DSC_TILE;
        sum += entropy;
        squares += entropy * entropy;
    }
    dsc_restore_float_mode(float_mode);
    /* Of the mean of some tiles, against that of all. */
    const double by_sampling =
        (squares / (sum * sum) - 1 / (double)drawn) * (1 - (double)drawn / (double)tiles);
    return (dsc_forecast){sum / (double)drawn * (double)group.count,
                          MODEL_DEVIATION * MODEL_DEVIATION + by_sampling};
}

dsc_forecast dsc_forecast_by_past(const dsc_forecaster *forecaster, size_t frame)
{
    const double latest = forecaster->latest[frame];
    return (dsc_forecast){latest > 0 ? latest * exp(forecaster->drift) : NAN, forecaster->variance};
}

void dsc_forecaster_observe(dsc_forecaster *forecaster, size_t frame, double entropy)
{
    const double latest = forecaster->latest[frame];
    forecaster->latest[frame] = (float)entropy;
    if (frame == 0)
        forecaster->drift = 0;
    if (!(latest > 0))
        return;
    const double weight = entropy / (entropy + TELLING_ENTROPY);
    const double change = log(entropy / latest);
    forecaster->drift += weight * (change - forecaster->drift);
    forecaster->variance += 2 * weight * VARIANCE_GAIN * (change * change - forecaster->variance);
}
