#include "burst/beacon_reader.h"

#include "base/fail.h"

#define LARGEST_OFFSET 0.04
/* In half symbols: that offset moves the chirp's peak by 0.04 * 126 symbols. */
#define LARGEST_LAG 12
#define FFT_SIZE 2048
#define KNOWN_SYMBOLS (DSC_BEACON - DSC_BEACON_BITS)
/* A beacon at -4 dB reaches 55. */
#define THRESHOLD 23
#define SPAN_SYMBOLS (DSC_BEACON + 2 * DSC_BEACON_MARGIN)

typedef struct {
    double power, frequency;
} peak;

dsc_status dsc_beacon_reader_init(dsc_beacon_reader *reader, const dsc_burst_patterns *patterns,
                                  const dsc_matched_filter *filter, dsc_pool *pool)
{
    reader->patterns = patterns;
    reader->filter = filter;
    reader->span = DSC_TAKE(pool, dsc_complex, (size_t)SPAN_SYMBOLS * filter->sps);
    reader->values = DSC_TAKE(pool, dsc_complex, 2 * (DSC_BEACON + LARGEST_LAG));
    return dsc_fft_init(&reader->fft, FFT_SIZE, true, pool);
}

static double bin_power(const dsc_beacon_reader *reader, int bin)
{
    return dsc_power(reader->fft.out[(bin + FFT_SIZE) % FFT_SIZE]);
}

/* The frequency at which every `stride`-th of `values` best matches the known symbols. */
static peak best_frequency(const dsc_beacon_reader *reader, const dsc_complex *known,
                           const dsc_complex *values, size_t stride, double range)
{
    for (size_t i = 0; i < DSC_BEACON; i++)
        reader->fft.in[i] = dsc_times(values[i * stride], dsc_conjugate(known[i]));
    dsc_fft_run(&reader->fft);

    const int reach = (int)(range * FFT_SIZE);
    int best = -reach;
    for (int bin = -reach; bin <= reach; bin++)
        best = bin_power(reader, bin) > bin_power(reader, best) ? bin : best;
    const double between = dsc_peak_between(bin_power(reader, best - 1), bin_power(reader, best),
                                            bin_power(reader, best + 1));
    return (peak){bin_power(reader, best), (best + between) / FFT_SIZE};
}

static double mean_power(const dsc_complex *values, size_t count)
{
    return dsc_correlate(values, values, count).re / (double)count;
}

/* Leaves the symbols at `start` in `values`. */
static dsc_complex match_at(const dsc_beacon_reader *reader, const dsc_complex *known, double start)
{
    dsc_matched_filter_run(reader->filter, reader->span, start, reader->filter->sps, DSC_BEACON,
                           reader->values);
    return dsc_correlate(reader->values, known, DSC_BEACON);
}

static double refine_timing(const dsc_beacon_reader *reader, const dsc_complex *known, double start)
{
    const double step = 0.35 * reader->filter->sps;
    double sizes[3];
    for (int i = 0; i < 3; i++)
        sizes[i] = sqrtf(dsc_power(match_at(reader, known, start + (i - 1) * step)));
    return start + step * dsc_peak_between(sizes[0], sizes[1], sizes[2]);
}

static void read_ratios(const dsc_beacon_reader *reader, const dsc_complex *known,
                        dsc_beacon *beacon)
{
    const dsc_complex gain =
        dsc_scaled(dsc_correlate(reader->values, known, DSC_BEACON), 1.0F / KNOWN_SYMBOLS);
    const double total = mean_power(reader->values, DSC_BEACON);
    const float scale = (float)(-4 / fmax(total - dsc_power(gain), 0.05 * total));
    const dsc_complex *scrambler = dsc_beacon_scrambler(reader->patterns, beacon->beacon);
    for (size_t bit = 0; bit < DSC_BEACON_BITS; bit++) {
        const size_t place = dsc_place_in_beacon(bit);
        const dsc_complex zero = dsc_times(gain, scrambler[place]);
        beacon->ratios[bit] = scale * dsc_times(reader->values[place], dsc_conjugate(zero)).re;
    }
}

bool dsc_read_beacon(const dsc_beacon_reader *reader, const dsc_sample_store *store,
                     const dsc_sighting *sighting, dsc_beacon *beacon)
{
    const int sps = reader->filter->sps;
    const dsc_complex *known = reader->patterns->known[sighting->beacon];
    const int64_t first = sighting->sample - DSC_BEACON_MARGIN * sps;
    const size_t span = (size_t)SPAN_SYMBOLS * sps;
    const size_t halves = 2 * (DSC_BEACON + LARGEST_LAG);
    const double earliest = (DSC_BEACON_MARGIN - LARGEST_LAG / 2.0) * sps;
    dsc_store_fetch(store, first, span, reader->span);
    dsc_matched_filter_run(reader->filter, reader->span, earliest, sps / 2.0, halves,
                           reader->values);

    peak best = {0, 0};
    double start = 0;
    for (int lag = 0; lag <= 2 * LARGEST_LAG; lag++) {
        const peak found = best_frequency(reader, known, reader->values + lag, 2, LARGEST_OFFSET);
        if (found.power > best.power) {
            best = found;
            start = earliest + lag * sps / 2.0;
        }
    }
    if (!(best.power > THRESHOLD * KNOWN_SYMBOLS * mean_power(reader->values, halves)))
        return false;

    dsc_rotate(reader->span, span, 0, -best.frequency / sps);
    start = refine_timing(reader, known, start);
    match_at(reader, known, start);
    const double rest = best_frequency(reader, known, reader->values, 1, 1e-3).frequency;
    dsc_rotate(reader->values, DSC_BEACON, 0, -rest);

    beacon->beacon = sighting->beacon;
    beacon->start = (double)first + start;
    beacon->frequency = best.frequency + rest;
    read_ratios(reader, known, beacon);
    return true;
}
