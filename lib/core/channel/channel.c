/* SPDX-License-Identifier: GPL-3.0-or-later */
#include <gnuradio/dsc/core/channel.h>

#include "base/complex.h"
#include "base/fail.h"
#include "base/pool.h"
#include "base/settings_checks.h"
#include "channel/doppler.h"

#include <math.h>
#include <string.h>

#define BATCH 256

struct dsc_channel {
    dsc_pool pool;
    dsc_channel_settings settings;
    const dsc_random_kernels *random;
    const dsc_doppler_kernels *doppler;
    dsc_rays rays;
    uint64_t noise_key, fading_key;
    float noise_amplitude;
    uint64_t frame, position;
};

static const char *const fading_names[] = {"awgn", "rayleigh", "block-rayleigh", "rician",
                                           "doppler"};

dsc_status dsc_fading_from_name(const char *name, dsc_fading *fading)
{
    for (int i = DSC_AWGN; i <= DSC_DOPPLER; i++) {
        if (strcmp(name, fading_names[i]) == 0) {
            *fading = (dsc_fading)i;
            return DSC_OK;
        }
    }
    return DSC_FAIL(DSC_INVALID,
                    "channel must be awgn, rayleigh, block-rayleigh, rician or doppler, "
                    "not '%.40s'",
                    name);
}

dsc_status dsc_check_channel_settings(const dsc_channel_settings *settings)
{
    DSC_TRY(dsc_check_range("fading", settings->fading, DSC_AWGN, DSC_DOPPLER));
    DSC_TRY(dsc_check_range("snr_db", settings->snr_db, -100, INFINITY));
    DSC_TRY(dsc_check_range("k_factor", settings->k_factor, 0, 1e9));
    DSC_TRY(dsc_check_range("doppler", settings->doppler, 0, 0.5));
    return dsc_check_range("block_symbols", (double)settings->block_symbols, 0, INFINITY);
}

static void use_seed(dsc_channel *channel, uint64_t seed)
{
    channel->noise_key = dsc_random_key(seed, DSC_FOR_NOISE);
    channel->fading_key = dsc_random_key(seed, DSC_FOR_FADING);
    dsc_rays_init(&channel->rays, seed);
}

dsc_status dsc_channel_configure(dsc_channel *channel, const dsc_channel_settings *settings)
{
    DSC_TRY(dsc_check_channel_settings(settings));
    if (settings->seed != channel->settings.seed)
        use_seed(channel, settings->seed);
    channel->settings = *settings;
    channel->noise_amplitude = (float)pow(10, -settings->snr_db / 20);
    dsc_rays_set_doppler(&channel->rays, settings->doppler);
    return DSC_OK;
}

dsc_status dsc_channel_create(const dsc_channel_settings *settings, dsc_channel **channel)
{
    dsc_isa isa = DSC_PORTABLE;
    DSC_TRY(dsc_choose_isa(&isa));
    dsc_channel made = {.random = DSC_KERNELS_FOR(dsc_random, isa),
                        .doppler = DSC_KERNELS_FOR(dsc_doppler, isa)};
    use_seed(&made, made.settings.seed);
    DSC_TRY(dsc_channel_configure(&made, settings));

    *channel = DSC_TAKE(&made.pool, dsc_channel, 1);
    if (*channel)
        **channel = made;
    return dsc_pool_status(&made.pool);
}

void dsc_channel_destroy(dsc_channel *channel)
{
    if (channel)
        dsc_pool_release(channel->pool);
}

void dsc_channel_next_frame(dsc_channel *channel)
{
    if (channel->position > 0)
        channel->frame++;
}

void dsc_channel_seek(dsc_channel *channel, uint64_t frame, uint64_t position)
{
    channel->frame = frame;
    channel->position = position;
    dsc_rays_seek(&channel->rays, position);
}

static void hold_block_gains(const dsc_channel *channel, size_t count, dsc_complex *gains)
{
    const uint64_t length = (uint64_t)channel->settings.block_symbols;
    for (size_t i = 0; i < count;) {
        const uint64_t position = channel->position + i;
        dsc_complex drawn[DSC_LANES];
        channel->random->gaussians(channel->fading_key, length ? position / length : channel->frame,
                                   1, drawn);
        for (uint64_t left = length ? length - position % length : count; left && i < count; left--)
            gains[i++] = drawn[0];
    }
}

static void add_line_of_sight(double k_factor, size_t count, dsc_complex *gains)
{
    const float direct = (float)sqrt(k_factor / (k_factor + 1));
    const float scattered = (float)sqrt(1 / (k_factor + 1));
    for (size_t i = 0; i < count; i++)
        gains[i] = (dsc_complex){direct + scattered * gains[i].re, scattered * gains[i].im};
}

static void draw_gains(dsc_channel *channel, size_t count, dsc_complex *gains)
{
    switch (channel->settings.fading) {
    case DSC_RAYLEIGH:
    case DSC_RICIAN:
        channel->random->gaussians(channel->fading_key, channel->position, count, gains);
        if (channel->settings.fading == DSC_RICIAN)
            add_line_of_sight(channel->settings.k_factor, count, gains);
        break;
    case DSC_BLOCK_RAYLEIGH:
        hold_block_gains(channel, count, gains);
        break;
    case DSC_DOPPLER:
        channel->doppler->sum(&channel->rays, count, gains);
        break;
    default:
        for (size_t i = 0; i < count; i++)
            gains[i] = (dsc_complex){1, 0};
    }
}

void dsc_channel_apply(dsc_channel *channel, const dsc_complex *sent, size_t count,
                       dsc_complex *received, dsc_complex *gains)
{
    const float amplitude = channel->noise_amplitude;
    for (size_t done = 0; done < count; done += BATCH) {
        const size_t batch = count - done < BATCH ? count - done : BATCH;
        dsc_complex h[BATCH];
        dsc_complex noise[BATCH];
        const bool has_gains = gains || channel->settings.fading != DSC_AWGN;
        if (has_gains)
            draw_gains(channel, batch, h);
        channel->random->gaussians(channel->noise_key, channel->position, batch, noise);
        for (size_t i = 0; has_gains && i < batch; i++)
            received[done + i] =
                dsc_plus(dsc_times(h[i], sent[done + i]), dsc_scaled(noise[i], amplitude));
        for (size_t i = 0; !has_gains && i < batch; i++)
            received[done + i] = dsc_plus(sent[done + i], dsc_scaled(noise[i], amplitude));
        if (gains)
            memcpy(gains + done, h, batch * sizeof *h);
        channel->position += batch;
    }
}
