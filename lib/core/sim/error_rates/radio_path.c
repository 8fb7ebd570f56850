/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/error_rates/radio_path.h"

#include "base/fail.h"
#include "base/random.h"

#include <string.h>

#define SINC_SPAN 16

/* Samples of silence to either side, for the delay and for what the clock's drift may add. */
static size_t padding_for(size_t count)
{
    return 2000 + count / 1000;
}

/* Fails if no receiver could follow the channel's gains. */
static dsc_status check_trackable(const dsc_channel_settings *channel)
{
    if (channel->fading == DSC_RAYLEIGH || channel->fading == DSC_RICIAN)
        return DSC_FAIL(DSC_INVALID, "no receiver can track gains that are independent from symbol "
                                     "to symbol: use the channel awgn, block-rayleigh or doppler");
    return DSC_OK;
}

dsc_status dsc_path_init(dsc_path *path, const dsc_radio_path *limits,
                         const dsc_channel_settings *channel, size_t most_sent, dsc_pool *pool)
{
    DSC_TRY(dsc_check_range("carrier_offset", limits->carrier_offset, 0, 0.5));
    DSC_TRY(dsc_check_range("clock_ppm", limits->clock_ppm, 0, 200));
    DSC_TRY(dsc_check_range("echo_db", limits->echo_db, -INFINITY, 0));
    DSC_TRY(check_trackable(channel));
    path->limits = *limits;
    path->settings = *channel;
    dsc_channel_settings only_fading = *channel;
    only_fading.snr_db = INFINITY;
    only_fading.doppler /= limits->sps;
    dsc_channel_settings only_noise = *channel;
    only_noise.fading = DSC_AWGN;
    DSC_TRY(dsc_channel_create(&only_fading, &path->fading));
    DSC_TRY(dsc_channel_create(&only_noise, &path->noise));

    dsc_interpolator_init(&path->interpolator, 1, SINC_SPAN, pool);
    path->capacity = most_sent + 4 * padding_for(most_sent);
    path->padded = DSC_TAKE(pool, dsc_complex, path->capacity);
    path->samples = DSC_TAKE(pool, dsc_complex, path->capacity);
    return dsc_pool_status(pool);
}

void dsc_path_release(const dsc_path *path)
{
    dsc_channel_destroy(path->fading);
    dsc_channel_destroy(path->noise);
}

static double uniform(dsc_rng *rng, double low, double high)
{
    return low + (high - low) * dsc_rng_uniform(rng);
}

static void delay_and_echo(const dsc_path *path, size_t padding, size_t count, dsc_rng *rng)
{
    const dsc_radio_path *limits = &path->limits;
    const double first = uniform(rng, 0.5, 1.7) * (double)padding;
    const double sample_step = 1 + 1e-6 * uniform(rng, -limits->clock_ppm, limits->clock_ppm);
    const double echo_delay = uniform(rng, 0, 2 * limits->sps);
    const dsc_complex echo =
        dsc_scaled(dsc_turned(uniform(rng, 0, 1)), (float)pow(10, limits->echo_db / 20));
    dsc_interpolate(&path->interpolator, path->padded, first, sample_step, count, path->samples);
    for (size_t i = 0; dsc_power(echo) > 0 && i < count; i++) {
        dsc_complex late;
        dsc_interpolate(&path->interpolator, path->padded,
                        first + sample_step * (double)i - echo_delay, sample_step, 1, &late);
        path->samples[i] = dsc_plus(path->samples[i], dsc_times(echo, late));
    }
}

static void scale(dsc_complex *samples, size_t count, double factor, dsc_complex offset)
{
    for (size_t i = 0; i < count; i++)
        samples[i] = dsc_scaled(dsc_plus(samples[i], offset), (float)factor);
}

size_t dsc_path_carry(const dsc_path *path, const dsc_complex *sent, size_t count, uint64_t number)
{
    const int sps = path->limits.sps;
    const size_t padding = padding_for(count);
    const size_t heard = count + 2 * padding;
    dsc_complex *samples = path->samples;
    dsc_rng rng = dsc_rng_make(dsc_random_key(path->settings.seed, DSC_FOR_IMPAIRMENTS) + number,
                               DSC_FOR_IMPAIRMENTS);
    memset(path->padded, 0, path->capacity * sizeof *sent);
    memcpy(path->padded + 2 * padding, sent, count * sizeof *sent);
    delay_and_echo(path, padding, heard, &rng);

    /* Each symbol gets unit energy, which is what the noise is measured against. */
    const double energy = dsc_correlate(samples, samples, heard).re;
    scale(samples, heard, sqrt((double)count / sps / energy), (dsc_complex){0, 0});
    dsc_channel_seek(path->fading, number, number * count);
    dsc_channel_apply(path->fading, samples, heard, samples, NULL);
    const double offset = uniform(&rng, -1, 1) * path->limits.carrier_offset;
    dsc_rotate(samples, heard, uniform(&rng, 0, 1), offset / sps);
    dsc_channel_seek(path->noise, number, number * heard);
    dsc_channel_apply(path->noise, samples, heard, samples, NULL);

    const float dc_size = (float)uniform(&rng, 0, 1);
    const dsc_complex dc = dsc_scaled(dsc_turned(uniform(&rng, 0, 1)), dc_size);
    scale(samples, heard, pow(10, uniform(&rng, -3, 3)), dc);
    return heard;
}
