/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/stream/monitor.h"

#include "base/fail.h"
#include "phy/dsp.h"

#include <string.h>

enum {
    STRETCH = DSC_SPECTRUM_BINS,
    /* One segment of STRETCH samples in so many is examined. The shortest burst of air format 1
     * spans about nine at 2 samples per symbol, so it is not missed. */
    SPACING = 4,
    /* The histogram of segment powers, from -200 to 200 dB. */
    STEPS_IN_A_DB = 4,
    LOWEST_DB = -200,
    STEPS = -2 * LOWEST_DB * STEPS_IN_A_DB,
};

/* The fraction of full scale that counts as clipped. It is just below the largest value of an 8-bit
 * ADC, 127/128. */
#define FULL 0.98
/* The quantiles for the noise floor and the signal level. Small shares still find the gaps between
 * bursts on a busy channel, and the bursts on an idle one, but ignore a few outliers. */
#define QUIETEST_SHARE 0.05
#define LOUDEST_SHARE 0.02

struct dsc_monitor {
    dsc_pool pool;
    float full_scale;
    dsc_fft fft; /* its input collects a stretch */
    float window[STRETCH];
    uint64_t samples, stretches, clipped;
    uint64_t histogram[STEPS];
    double spectrum[STRETCH];
};

dsc_status dsc_monitor_create(double full_scale, dsc_monitor **monitor)
{
    DSC_TRY(dsc_check_range("full_scale", full_scale, 0, 1e15));
    dsc_pool pool = {0};
    dsc_monitor *made = DSC_TAKE(&pool, dsc_monitor, 1);
    if (!made)
        return dsc_pool_status(&pool);
    made->pool = pool;
    made->full_scale = (float)full_scale;
    dsc_hann_window(made->window, STRETCH);
    const dsc_status status = dsc_fft_init(&made->fft, STRETCH, true, &made->pool);
    if (status == DSC_OK)
        *monitor = made;
    else
        dsc_monitor_destroy(made);
    return status;
}

void dsc_monitor_destroy(dsc_monitor *monitor)
{
    if (!monitor)
        return;
    dsc_fft_release(&monitor->fft);
    dsc_pool_release(monitor->pool);
}

static void examine_stretch(dsc_monitor *monitor)
{
    dsc_complex *samples = monitor->fft.in;
    const size_t clipped = dsc_count_reaching(samples, STRETCH, (float)FULL * monitor->full_scale);
    const dsc_complex mean = dsc_scaled(dsc_sum(samples, STRETCH), 1.0F / STRETCH);
    for (size_t i = 0; i < STRETCH; i++)
        samples[i] = dsc_minus(samples[i], mean);
    const double step = (10 * log10(dsc_mean_power(samples, STRETCH)) - LOWEST_DB) * STEPS_IN_A_DB;
    if (!(step >= 0 && step < STEPS))
        return;
    monitor->stretches++;
    monitor->histogram[(size_t)step]++;
    monitor->clipped += monitor->full_scale > 0 ? clipped : 0;
    float powers[STRETCH];
    dsc_periodogram(&monitor->fft, monitor->window, STRETCH, powers);
    for (size_t bin = 0; bin < STRETCH; bin++)
        monitor->spectrum[bin] += powers[bin];
}

void dsc_monitor_push(dsc_monitor *monitor, const dsc_complex *samples, size_t count)
{
    const size_t period = (size_t)SPACING * STRETCH;
    for (size_t done = 0, taken = 0; done < count; done += taken, monitor->samples += taken) {
        const size_t place = monitor->samples % period;
        const size_t wanted = (place < STRETCH ? STRETCH : period) - place;
        taken = count - done < wanted ? count - done : wanted;
        if (place < STRETCH)
            memcpy(monitor->fft.in + place, samples + done, taken * sizeof *samples);
        if (place + taken == STRETCH)
            examine_stretch(monitor);
    }
}

/* The power below which this share of the segments lies. */
static double quantile_db(const dsc_monitor *monitor, double share)
{
    uint64_t below = 0;
    for (int step = 0; step < STEPS; step++)
        if ((double)(below += monitor->histogram[step]) > share * (double)monitor->stretches)
            return LOWEST_DB + (step + 0.5) / STEPS_IN_A_DB;
    return -INFINITY;
}

dsc_levels dsc_monitor_levels(const dsc_monitor *monitor)
{
    const double samples = fmax((double)monitor->stretches, 1) * STRETCH;
    dsc_levels levels = {.samples = monitor->samples,
                         .level_db = quantile_db(monitor, 1 - LOUDEST_SHARE),
                         .floor_db = quantile_db(monitor, QUIETEST_SHARE),
                         .clipped = (double)monitor->clipped / samples};
    /* Scaled so that white noise reads as its power. A Hann window's power gain is 3/8. */
    for (size_t bin = 0; bin < STRETCH; bin++)
        levels.spectrum_db[bin] =
            (float)(10 *
                    log10(monitor->spectrum[(bin + STRETCH / 2) % STRETCH] / (0.375 * samples)));
    return levels;
}
