/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/stream/sample_buffer.h"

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
#define NEARLY_FULL 0.98F /* just below the largest value of an 8-bit ADC */
#define SAMPLES_FOR_A_FLAT_TOP 25
/* Peaks below this fraction of full scale are not clipping. A weak signal repeats its peak too,
 * because an 8-bit ADC has so few levels. */
#define LEAST_CLIPPED_PEAK 0.25
/* The peak-to-RMS ratio that must fit below full scale: 64QAM's I or Q peaks 9 dB above its RMS. */
#define HEADROOM 2.8

dsc_status dsc_sample_buffer_init(dsc_sample_buffer *buffer, double sps, size_t symbols,
                                  dsc_pool *pool)
{
    const int working_sps = dsc_working_sps(sps);
    buffer->sample_step = sps / working_sps;
    if (buffer->sample_step != 1)
        dsc_resampler_init(&buffer->resampler, buffer->sample_step, pool);
    /* Doubled, because old samples are dropped only once they are half of those held. */
    buffer->capacity = 2 * symbols * (size_t)working_sps;
    buffer->samples = DSC_TAKE(pool, dsc_complex, buffer->capacity);
    return dsc_tone_canceller_init(&buffer->canceller, working_sps, buffer->capacity / 2, pool);
}

void dsc_sample_buffer_release(const dsc_sample_buffer *buffer)
{
    dsc_fft_release(&buffer->canceller.fft);
}

typedef struct {
    const dsc_complex *samples;
    size_t count;
    size_t skipped, before; /* span samples, and buffered samples, before the overlap */
} overlap;

static overlap overlap_of(const dsc_sample_buffer *buffer, int64_t first, size_t count)
{
    const int64_t from = first > buffer->first ? first : buffer->first;
    const int64_t to = first + (int64_t)count < buffer->end ? first + (int64_t)count : buffer->end;
    if (to <= from)
        return (overlap){buffer->samples, 0, 0, 0};
    const size_t before = (size_t)(from - buffer->first);
    return (overlap){buffer->samples + before, (size_t)(to - from), (size_t)(from - first), before};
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

bool dsc_sample_buffer_fetch(const dsc_sample_buffer *buffer, int64_t first, size_t count,
                             dsc_complex *span)
{
    const overlap held = overlap_of(buffer, first, count);
    const bool is_heard = fetch_with_tones(held, count, span);
    if (!is_heard || buffer->canceller.count == 0)
        return is_heard;
    dsc_cancel_tones(&buffer->canceller, span + held.skipped, held.count);
    return normalise(span + held.skipped, held.count, ROUNDING_NOISE);
}

static void copy_usable(dsc_sample_buffer *buffer, const dsc_complex *samples, size_t count,
                        dsc_complex *copy)
{
    uint64_t bad = 0;
    for (size_t i = 0; i < count; i++) {
        const bool usable = dsc_power(samples[i]) < LARGEST_POWER;
        copy[i] = usable ? samples[i] : (dsc_complex){0, 0};
        bad += !usable;
    }
    buffer->bad_samples += bad;
}

static size_t space_left(const dsc_sample_buffer *buffer)
{
    return buffer->capacity - (size_t)(buffer->end - buffer->first);
}

size_t dsc_sample_buffer_push(dsc_sample_buffer *buffer, const dsc_complex *samples, size_t count,
                              size_t room)
{
    dsc_complex *added = buffer->samples + (buffer->end - buffer->first);
    size_t written = room < space_left(buffer) ? room : space_left(buffer);
    size_t taken = count < written ? count : written;
    if (buffer->sample_step == 1) {
        copy_usable(buffer, samples, written = taken, added);
    } else {
        taken = dsc_resample(&buffer->resampler, samples, count, added, &written);
        copy_usable(buffer, added, written, added);
    }
    buffer->end += (int64_t)written;

    dsc_tone_canceller *tones = &buffer->canceller;
    while (tones->next + (int64_t)tones->size <= buffer->end)
        dsc_examine_block(tones, !fetch_with_tones(overlap_of(buffer, tones->next, tones->size),
                                                   tones->size, tones->fft.in));
    return taken;
}

void dsc_sample_buffer_close(dsc_sample_buffer *buffer)
{
    static const dsc_complex silence[STRETCH];
    size_t left = buffer->sample_step != 1 ? buffer->resampler.interpolator.taps / 2 : 0;
    for (size_t taken = 1; left > 0 && taken > 0; left -= taken)
        taken = dsc_sample_buffer_push(buffer, silence, left < STRETCH ? left : STRETCH, SIZE_MAX);
}

void dsc_sample_buffer_forget_before(dsc_sample_buffer *buffer, int64_t sample)
{
    int64_t first = sample < buffer->end ? sample : buffer->end;
    first = first < buffer->canceller.next ? first : buffer->canceller.next;
    /* Compact only when at least as much is dropped as kept, so that the amortised cost is
     * constant. */
    if (first - buffer->first < buffer->end - first)
        return;
    memmove(buffer->samples, buffer->samples + (first - buffer->first),
            (size_t)(buffer->end - first) * sizeof(dsc_complex));
    buffer->first = first;
}

bool dsc_sample_buffer_is_clipped(const dsc_sample_buffer *buffer, int64_t first, size_t count,
                                  double full_scale)
{
    const overlap held = overlap_of(buffer, first, count);
    const float peak = dsc_largest_part(held.samples, held.count);
    if (peak <= LEAST_CLIPPED_PEAK * full_scale)
        return false;
    return (full_scale > 0 &&
            HEADROOM * sqrt(dsc_mean_power(held.samples, held.count) / 2) > full_scale) ||
           dsc_count_reaching(held.samples, held.count, FLAT_TOP * peak) * SAMPLES_FOR_A_FLAT_TOP >
               held.count + 2 * SAMPLES_FOR_A_FLAT_TOP;
}

dsc_span_level dsc_sample_buffer_level(const dsc_sample_buffer *buffer, int64_t first, size_t count,
                                       double full_scale)
{
    const overlap held = overlap_of(buffer, first, count);
    if (held.count == 0)
        return (dsc_span_level){0, 0};
    const size_t clipped = full_scale > 0 ? dsc_count_reaching(held.samples, held.count,
                                                               NEARLY_FULL * (float)full_scale)
                                          : 0;
    return (dsc_span_level){dsc_mean_power(held.samples, held.count),
                            (double)clipped / (double)held.count};
}
