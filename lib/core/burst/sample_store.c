#include "burst/sample_store.h"

#include <string.h>

#define LARGEST_POWER 1e30F
/* Below this share of the DC offset's power there is only its rounding. */
#define ROUNDING_NOISE 1e-12
#define STRETCH 128
/* A float's variance is not known below this share of the power. */
#define LEAST_VARIANCE 1e-6

void dsc_store_allocate(dsc_sample_store *store, size_t needed, dsc_pool *pool)
{
    /* Twice, because it forgets only when half of it can go. */
    store->capacity = 2 * needed;
    store->samples = DSC_TAKE(pool, dsc_complex, store->capacity);
}

size_t dsc_store_push(dsc_sample_store *store, const dsc_complex *samples, size_t count,
                      uint64_t *bad)
{
    const size_t held = (size_t)(store->end - store->first);
    const size_t taken = count < store->capacity - held ? count : store->capacity - held;
    for (size_t i = 0; i < taken; i++) {
        const bool usable = dsc_power(samples[i]) < LARGEST_POWER;
        store->samples[held + i] = usable ? samples[i] : (dsc_complex){0, 0};
        *bad += !usable;
    }
    store->end += (int64_t)taken;
    return taken;
}

void dsc_store_forget_before(dsc_sample_store *store, int64_t sample)
{
    /* Only when at least as much goes as stays, so that moving costs little for each sample. */
    const int64_t first = sample < store->end ? sample : store->end;
    if (first - store->first < store->end - first)
        return;
    memmove(store->samples, store->samples + (first - store->first),
            (size_t)(store->end - first) * sizeof(dsc_complex));
    store->first = first;
}

/* Quiet stretches count for more, since they show it best. Zeros that fill a gap do not count. */
static dsc_complex offset_of(const dsc_complex *samples, size_t count)
{
    DSC_TAPS_ALIGNED float ones[STRETCH];
    for (size_t i = 0; i < STRETCH; i++)
        ones[i] = 1;
    double re = 0;
    double im = 0;
    double weights = 0;
    for (size_t i = 0; i + STRETCH <= count; i += STRETCH) {
        const dsc_complex mean = dsc_scaled(dsc_filter(samples + i, ones, STRETCH), 1.0F / STRETCH);
        const double power = dsc_correlate(samples + i, samples + i, STRETCH).re / STRETCH;
        const double weight =
            power > 0 ? 1 / fmax(power - dsc_power(mean), LEAST_VARIANCE * power) : 0;
        re += weight * mean.re;
        im += weight * mean.im;
        weights += weight;
    }
    return weights > 0 ? (dsc_complex){(float)(re / weights), (float)(im / weights)}
                       : (dsc_complex){0, 0};
}

double dsc_store_fetch(const dsc_sample_store *store, int64_t first, size_t count,
                       dsc_complex *span)
{
    memset(span, 0, count * sizeof *span);
    const int64_t from = first > store->first ? first : store->first;
    const int64_t to = first + (int64_t)count < store->end ? first + (int64_t)count : store->end;
    if (to <= from)
        return 0;

    const size_t held = (size_t)(to - from);
    const dsc_complex *samples = store->samples + (from - store->first);
    dsc_complex *copy = span + (from - first);
    const size_t before = (size_t)(from - store->first);
    const size_t lead = before < DSC_OFFSET_LEAD ? before : DSC_OFFSET_LEAD;
    const dsc_complex mean = offset_of(samples - lead, lead + held);
    for (size_t i = 0; i < held; i++)
        copy[i] = dsc_minus(samples[i], mean);

    const double power = dsc_correlate(copy, copy, held).re / (double)held;
    const bool silent = !(power > ROUNDING_NOISE * dsc_power(mean) && isfinite(power));
    const float scale = silent ? 0 : (float)(1 / sqrt(power));
    for (size_t i = 0; i < held; i++)
        copy[i] = dsc_scaled(copy[i], scale);
    return silent ? 0 : power;
}
