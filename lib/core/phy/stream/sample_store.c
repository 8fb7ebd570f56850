/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/stream/sample_store.h"

#include <string.h>

/* A sample of this power or more is corrupt, and could overflow a float in sums of powers. */
#define LARGEST_POWER 1e30F
/* What remains below this share of the DC offset's power is rounding error, and counts as
 * silence. */
#define ROUNDING_NOISE 1e-12
/* Samples in each segment of the DC estimate. Shorter ones fit in smaller gaps between bursts, but
 * have noisier weights. */
#define STRETCH 128
/* A floor on a variance, as a share of the power: single precision cannot resolve less. */
#define LEAST_VARIANCE 1e-6

/* A span is clipped if over one sample in SAMPLES_FOR_A_FLAT_TOP reaches FLAT_TOP of its peak. An
 * unclipped signal seldom repeats its peak so closely, least of all in noise. */
#define FLAT_TOP 0.9999F
#define SAMPLES_FOR_A_FLAT_TOP 25
/* Peaks below this fraction of full scale are not clipping. A weak signal repeats its peak too,
 * because an 8-bit ADC has so few levels. */
#define LEAST_CLIPPED_PEAK 0.25
/* The peak-to-RMS ratio that must fit below full scale: 64QAM's I or Q peaks 9 dB above its RMS. */
#define HEADROOM 2.8

dsc_status dsc_store_init(dsc_sample_store *store, double sps, size_t symbols, dsc_pool *pool)
{
    const int working_sps = dsc_working_sps(sps);
    store->sample_step = sps / working_sps;
    if (store->sample_step != 1)
        dsc_resampler_init(&store->resampler, store->sample_step, pool);
    /* Doubled, because old samples are dropped only once they are half of those held. */
    store->capacity = 2 * symbols * (size_t)working_sps;
    store->samples = DSC_TAKE(pool, dsc_complex, store->capacity);
    return dsc_tones_init(&store->tones, working_sps, store->capacity / 2, pool);
}

void dsc_store_release(const dsc_sample_store *store)
{
    dsc_fft_release(&store->tones.fft);
}

typedef struct {
    const dsc_complex *samples;
    size_t count;
    size_t skipped, before; /* span samples, and buffered samples, before the overlap */
} overlap;

static overlap overlap_of(const dsc_sample_store *store, int64_t first, size_t count)
{
    const int64_t from = first > store->first ? first : store->first;
    const int64_t to = first + (int64_t)count < store->end ? first + (int64_t)count : store->end;
    if (to <= from)
        return (overlap){store->samples, 0, 0, 0};
    const size_t before = (size_t)(from - store->first);
    return (overlap){store->samples + before, (size_t)(to - from), (size_t)(from - first), before};
}

/* The DC offset, as a mean of segments weighted by inverse variance, so that gaps between bursts
 * count most. Segments of zeros, which stand for lost samples, are ignored. */
static dsc_complex offset_of(const dsc_complex *samples, size_t count)
{
    double re = 0;
    double im = 0;
    double weights = 0;
    for (size_t i = 0; i + STRETCH <= count; i += STRETCH) {
        const dsc_complex mean = dsc_scaled(dsc_sum(samples + i, STRETCH), 1.0F / STRETCH);
        const double power = dsc_mean_power(samples + i, STRETCH);
        const double weight =
            power > 0 ? 1 / fmax(power - dsc_power(mean), LEAST_VARIANCE * power) : 0;
        re += weight * mean.re;
        im += weight * mean.im;
        weights += weight;
    }
    return weights > 0 ? (dsc_complex){(float)(re / weights), (float)(im / weights)}
                       : (dsc_complex){0, 0};
}

static bool normalise(dsc_complex *samples, size_t count, double least_power)
{
    const double power = count > 0 ? dsc_mean_power(samples, count) : 0;
    const bool is_heard = power > least_power && isfinite(power);
    const float scale = is_heard ? (float)(1 / sqrt(power)) : 0;
    for (size_t i = 0; i < count; i++)
        samples[i] = dsc_scaled(samples[i], scale);
    return is_heard;
}

static bool fetch_with_tones(overlap held, size_t count, dsc_complex *span)
{
    dsc_complex *copy = span + held.skipped;
    memset(span, 0, held.skipped * sizeof *span);
    memset(copy + held.count, 0, (count - held.skipped - held.count) * sizeof *span);
    const size_t lead = held.before < DSC_OFFSET_LEAD ? held.before : DSC_OFFSET_LEAD;
    const dsc_complex mean = offset_of(held.samples - lead, lead + held.count);
    for (size_t i = 0; i < held.count; i++)
        copy[i] = dsc_minus(held.samples[i], mean);
    return normalise(copy, held.count, ROUNDING_NOISE * dsc_power(mean));
}

bool dsc_store_fetch(const dsc_sample_store *store, int64_t first, size_t count, dsc_complex *span)
{
    const overlap held = overlap_of(store, first, count);
    const bool is_heard = fetch_with_tones(held, count, span);
    if (!is_heard || store->tones.count == 0)
        return is_heard;
    dsc_cancel_tones(&store->tones, span + held.skipped, held.count);
    return normalise(span + held.skipped, held.count, ROUNDING_NOISE);
}

static void copy_usable(dsc_sample_store *store, const dsc_complex *samples, size_t count,
                        dsc_complex *copy)
{
    uint64_t bad = 0;
    for (size_t i = 0; i < count; i++) {
        const bool usable = dsc_power(samples[i]) < LARGEST_POWER;
        copy[i] = usable ? samples[i] : (dsc_complex){0, 0};
        bad += !usable;
    }
    store->bad_samples += bad;
}

static size_t space_left(const dsc_sample_store *store)
{
    return store->capacity - (size_t)(store->end - store->first);
}

size_t dsc_store_push(dsc_sample_store *store, const dsc_complex *samples, size_t count,
                      size_t room)
{
    dsc_complex *added = store->samples + (store->end - store->first);
    size_t written = room < space_left(store) ? room : space_left(store);
    size_t taken = count < written ? count : written;
    if (store->sample_step == 1) {
        copy_usable(store, samples, written = taken, added);
    } else {
        taken = dsc_resample(&store->resampler, samples, count, added, &written);
        copy_usable(store, added, written, added);
    }
    store->end += (int64_t)written;

    dsc_tones *tones = &store->tones;
    while (tones->next + (int64_t)tones->size <= store->end)
        dsc_examine_block(tones, !fetch_with_tones(overlap_of(store, tones->next, tones->size),
                                                   tones->size, tones->fft.in));
    return taken;
}

void dsc_store_close(dsc_sample_store *store)
{
    static const dsc_complex silence[STRETCH];
    size_t left = store->sample_step != 1 ? store->resampler.interpolator.taps / 2 : 0;
    for (size_t taken = 1; left > 0 && taken > 0; left -= taken)
        taken = dsc_store_push(store, silence, left < STRETCH ? left : STRETCH, SIZE_MAX);
}

void dsc_store_forget_before(dsc_sample_store *store, int64_t sample)
{
    int64_t first = sample < store->end ? sample : store->end;
    first = first < store->tones.next ? first : store->tones.next;
    /* Compact only when at least as much is dropped as kept, so that the amortised cost is
     * constant. */
    if (first - store->first < store->end - first)
        return;
    memmove(store->samples, store->samples + (first - store->first),
            (size_t)(store->end - first) * sizeof(dsc_complex));
    store->first = first;
}

bool dsc_store_is_clipped(const dsc_sample_store *store, int64_t first, size_t count,
                          double full_scale)
{
    const overlap held = overlap_of(store, first, count);
    const float peak = dsc_largest_part(held.samples, held.count);
    if (peak <= LEAST_CLIPPED_PEAK * full_scale)
        return false;
    return (full_scale > 0 &&
            HEADROOM * sqrt(dsc_mean_power(held.samples, held.count) / 2) > full_scale) ||
           dsc_count_reaching(held.samples, held.count, FLAT_TOP * peak) * SAMPLES_FOR_A_FLAT_TOP >
               held.count + 2 * SAMPLES_FOR_A_FLAT_TOP;
}
