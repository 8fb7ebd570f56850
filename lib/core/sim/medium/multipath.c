/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/medium/multipath.h"

#include "base/fail.h"

#include <string.h>

#define ECHO_SYMBOLS 1.5

typedef struct {
    const char *name;
    struct {
        double nanoseconds, db;
    } taps[DSC_MOST_PATHS];
    size_t count;
} delay_profile;

/* 3GPP TS 36.104, annex B.2: extended pedestrian A, vehicular A and typical urban. */
static const delay_profile profiles[] = {
    {"epa", {{0, 0}, {30, -1}, {70, -2}, {90, -3}, {110, -8}, {190, -17.2}, {410, -20.8}}, 7},
    {"eva",
     {{0, 0},
      {30, -1.5},
      {150, -1.4},
      {310, -3.6},
      {370, -0.6},
      {710, -9.1},
      {1090, -7},
      {1730, -12},
      {2510, -16.9}},
     9},
    {"etu",
     {{0, -1},
      {50, -1},
      {120, -1},
      {200, 0},
      {230, 0},
      {500, 0},
      {1600, -3},
      {2300, -5},
      {5000, -7}},
     9},
};

static dsc_status take_profile(dsc_multipath *multipath, const dsc_medium_settings *settings)
{
    const delay_profile *profile = profiles;
    while (strcmp(profile->name, settings->profile) != 0)
        if (++profile == profiles + sizeof profiles / sizeof *profiles)
            return DSC_FAIL(DSC_INVALID, "profile must be epa, eva or etu");
    if (settings->echo_db > -INFINITY)
        return DSC_FAIL(DSC_INVALID, "a profile has its own echoes");
    for (size_t i = 0; i < profile->count; i++)
        multipath->paths[multipath->count++] =
            (dsc_ray){1e-9 * profile->taps[i].nanoseconds * settings->sample_rate,
                      {(float)pow(10, profile->taps[i].db / 20), 0}};
    multipath->are_independent = true;
    return DSC_OK;
}

static void take_echo(dsc_multipath *multipath, const dsc_medium_settings *settings)
{
    multipath->paths[multipath->count++] = (dsc_ray){0, {1, 0}};
    if (settings->echo_db > -INFINITY)
        multipath->paths[multipath->count++] =
            (dsc_ray){ECHO_SYMBOLS * settings->sps, {0, (float)pow(10, settings->echo_db / 20)}};
}

dsc_status dsc_multipath_init(dsc_multipath *multipath, const dsc_medium_settings *settings,
                              dsc_pool *pool)
{
    if (settings->profile)
        DSC_TRY(take_profile(multipath, settings));
    else
        take_echo(multipath, settings);
    const double longest = multipath->paths[multipath->count - 1].delay;
    DSC_TRY(dsc_check_range("the longest echo, in samples,", longest, 0, DSC_LONGEST_DELAY));
    multipath->reach = DSC_MULTIPATH_SPAN / 2 + (size_t)ceil(longest);
    dsc_interpolator_init(&multipath->interpolator, 1, DSC_MULTIPATH_SPAN, pool);

    float power = 0;
    for (size_t i = 0; i < multipath->count; i++)
        power += dsc_power(multipath->paths[i].size);
    dsc_channel_settings *fading = &multipath->fading;
    *fading = settings->channel;
    if (settings->profile && fading->fading == DSC_AWGN)
        fading->fading = DSC_RAYLEIGH;
    for (size_t i = 0; i < multipath->count; i++) {
        multipath->paths[i].size = dsc_scaled(multipath->paths[i].size, 1 / sqrtf(power));
        DSC_TRY(dsc_channel_create(fading, &multipath->gains[i]));
    }
    fading->snr_db = INFINITY;
    fading->doppler /= settings->sps;
    fading->k_factor = fading->fading == DSC_RICIAN ? fading->k_factor : 0;
    if (fading->fading == DSC_RAYLEIGH || fading->fading == DSC_RICIAN)
        fading->fading = DSC_DOPPLER;
    return dsc_pool_status(pool);
}

void dsc_multipath_release(const dsc_multipath *multipath)
{
    for (size_t i = 0; i < multipath->count; i++)
        dsc_channel_destroy(multipath->gains[i]);
}

void dsc_multipath_seek(const dsc_multipath *multipath, uint64_t seed, uint64_t burst,
                        uint64_t sample)
{
    dsc_channel_settings fading = multipath->fading;
    for (size_t i = 0; i < multipath->count; i++) {
        fading.seed = seed + (multipath->are_independent ? (uint64_t)i << 48 : 0);
        dsc_channel_configure(multipath->gains[i], &fading);
        dsc_channel_seek(multipath->gains[i], burst, sample);
    }
}

/* Of independent paths, only the first has a line of sight. */
static void fade(const dsc_multipath *multipath, size_t path, dsc_complex *samples, size_t count)
{
    const double k_factor = path > 0 && multipath->are_independent ? 0 : multipath->fading.k_factor;
    const float scatter = (float)sqrt(1 / (k_factor + 1));
    const float line_of_sight = sqrtf(1 - scatter * scatter);
    dsc_complex scattered[DSC_MULTIPATH_STRETCH];
    dsc_channel_apply(multipath->gains[path], samples, count, scattered, NULL);
    for (size_t i = 0; i < count; i++)
        samples[i] =
            dsc_plus(dsc_scaled(samples[i], line_of_sight), dsc_scaled(scattered[i], scatter));
}

void dsc_multipath_carry(const dsc_multipath *multipath, const dsc_complex *sent, double first,
                         double sample_step, size_t count, dsc_complex *heard)
{
    memset(heard, 0, count * sizeof *heard);
    for (size_t path = 0; path < multipath->count; path++) {
        const dsc_ray *ray = &multipath->paths[path];
        dsc_complex samples[DSC_MULTIPATH_STRETCH];
        dsc_interpolate(&multipath->interpolator, sent, first - ray->delay, sample_step, count,
                        samples);
        if (multipath->fading.fading != DSC_AWGN)
            fade(multipath, path, samples, count);
        for (size_t i = 0; i < count; i++)
            heard[i] = dsc_plus(heard[i], dsc_times(ray->size, samples[i]));
    }
}
