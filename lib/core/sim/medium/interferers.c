/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/medium/interferers.h"

#include "base/fail.h"
#include "base/random.h"
#include "phy/dsp.h"

#define STRETCH 1024

static dsc_status check(const dsc_interference *settings, double sample_rate)
{
    DSC_TRY(dsc_check_range("a tone's level", settings->tone.db, -100, 100));
    DSC_TRY(dsc_check_range("a tone's frequency", settings->tone.hertz, -sample_rate / 2,
                            sample_rate / 2));
    DSC_TRY(dsc_check_range("a pulse's level", settings->pulses.db, -100, 100));
    DSC_TRY(dsc_check_range("a pulse's length", settings->pulses.seconds, 0, 1e3));
    if (settings->pulses.seconds > 0)
        DSC_TRY(dsc_check_range("the pulses' period", settings->pulses.every,
                                fmax(settings->pulses.seconds, 1 / sample_rate), 1e3));
    return dsc_check_range("a recording's level", settings->recording.db, -100, 100);
}

static double power_at(const dsc_interferers *interferers, double db)
{
    return interferers->burst_power * pow(10, db / 10);
}

static dsc_status copy_recording(dsc_interferers *interferers, dsc_pool *pool)
{
    const dsc_complex *given = interferers->settings.recording.samples;
    const size_t count = interferers->settings.recording.count;
    dsc_complex *copy = DSC_TAKE(pool, dsc_complex, count);
    DSC_TRY(dsc_pool_status(pool));
    double energy = 0;
    for (size_t i = 0; i < count; i++)
        energy += dsc_power(given[i]);
    if (!(energy > 0 && isfinite(energy)))
        return DSC_FAIL(DSC_INVALID, "the recording of interference is silent, or not finite");
    const double wanted = power_at(interferers, interferers->settings.recording.db);
    const float scale = (float)sqrt(wanted * (double)count / energy);
    for (size_t i = 0; i < count; i++)
        copy[i] = dsc_scaled(given[i], scale);
    interferers->settings.recording.samples = copy;
    return DSC_OK;
}

dsc_status dsc_interferers_init(dsc_interferers *interferers, const dsc_interference *settings,
                                double sample_rate, double sps, uint64_t seed, dsc_pool *pool)
{
    DSC_TRY(check(settings, sample_rate));
    *interferers = (dsc_interferers){*settings, sample_rate, 1 / sps, seed, NULL};
    const dsc_channel_settings unit_noise = {.seed = seed};
    DSC_TRY(dsc_channel_create(&unit_noise, &interferers->noise));
    return settings->recording.count > 0 ? copy_recording(interferers, pool) : DSC_OK;
}

void dsc_interferers_release(const dsc_interferers *interferers)
{
    dsc_channel_destroy(interferers->noise);
}

static void add_tone(const dsc_interferers *interferers, uint64_t first, size_t count,
                     dsc_complex *samples)
{
    const double turn = interferers->settings.tone.hertz / interferers->sample_rate;
    const float size = (float)sqrt(power_at(interferers, interferers->settings.tone.db));
    dsc_complex tone[STRETCH];
    for (size_t i = 0; i < count; i++)
        tone[i] = (dsc_complex){size, 0};
    dsc_rotate(tone, count, fmod(turn * (double)first, 1), turn);
    for (size_t i = 0; i < count; i++)
        samples[i] = dsc_plus(samples[i], tone[i]);
}

static void add_pulses(const dsc_interferers *interferers, uint64_t first, size_t count,
                       dsc_complex *samples)
{
    const uint64_t period =
        (uint64_t)llround(interferers->settings.pulses.every * interferers->sample_rate);
    const uint64_t length =
        (uint64_t)llround(interferers->settings.pulses.seconds * interferers->sample_rate);
    const float size = (float)sqrt(power_at(interferers, interferers->settings.pulses.db));
    for (uint64_t number = first / period; number * period < first + count; number++) {
        dsc_rng rng = dsc_rng_make(interferers->seed + number, DSC_FOR_IMPAIRMENTS);
        const uint64_t start =
            number * period + (uint64_t)((double)(period - length) * dsc_rng_uniform(&rng));
        const uint64_t from = start > first ? start : first;
        const uint64_t to = start + length < first + count ? start + length : first + count;
        if (to <= from)
            continue;
        dsc_complex noise[STRETCH] = {0};
        dsc_channel_seek(interferers->noise, 0, from);
        dsc_channel_apply(interferers->noise, noise, to - from, noise, NULL);
        for (uint64_t i = from; i < to; i++)
            samples[i - first] = dsc_plus(samples[i - first], dsc_scaled(noise[i - from], size));
    }
}

void dsc_interfere(const dsc_interferers *interferers, uint64_t first, size_t count,
                   dsc_complex *samples)
{
    const dsc_interference *settings = &interferers->settings;
    for (size_t done = 0; done < count; done += STRETCH) {
        const size_t length = count - done < STRETCH ? count - done : STRETCH;
        if (settings->tone.hertz != 0)
            add_tone(interferers, first + done, length, samples + done);
        if (settings->pulses.seconds > 0)
            add_pulses(interferers, first + done, length, samples + done);
    }
    for (size_t i = 0; settings->recording.count > 0 && i < count; i++)
        samples[i] = dsc_plus(samples[i],
                              settings->recording.samples[(first + i) % settings->recording.count]);
}
