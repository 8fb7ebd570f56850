#include "burst/beacon_reader.h"

#include "base/fail.h"

#include <string.h>

#define FFT_SIZE 2048
/* Noise passes at one lag and frequency with probability exp(-RARITY). Format 1's beacon at -4 dB
 * reaches 55. */
#define RARITY 22
#define LONGEST_SPAN (DSC_LONGEST_BEACON + 2 * DSC_BEACON_MARGIN)

/* One shape of beacon, and the reader's memory. */
typedef struct {
    const dsc_beacon_reader *reader;
    const dsc_complex *known;
    size_t length;
} reading;

typedef struct {
    double power, frequency;
} peak;

dsc_status dsc_beacon_reader_init(dsc_beacon_reader *reader, const dsc_burst_patterns *patterns,
                                  const dsc_matched_filter *filter, dsc_pool *pool)
{
    reader->patterns = patterns;
    reader->filter = filter;
    reader->span = DSC_TAKE(pool, dsc_complex, (size_t)LONGEST_SPAN * filter->sps);
    reader->values = DSC_TAKE(pool, dsc_complex, 2 * (size_t)LONGEST_SPAN);
    return dsc_fft_init(&reader->fft, FFT_SIZE, true, pool);
}

static double bin_power(const dsc_beacon_reader *reader, int bin)
{
    return dsc_power(reader->fft.out[(bin + FFT_SIZE) % FFT_SIZE]);
}

/* The frequency at which every `stride`-th of `values` best matches the known symbols. */
static peak best_frequency(const reading *of, const dsc_complex *values, size_t stride,
                           double range)
{
    const dsc_beacon_reader *reader = of->reader;
    for (size_t i = 0; i < of->length; i++)
        reader->fft.in[i] = dsc_times(values[i * stride], dsc_conjugate(of->known[i]));
    memset(reader->fft.in + of->length, 0, (FFT_SIZE - of->length) * sizeof(dsc_complex));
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
static dsc_complex match_at(const reading *of, double start)
{
    const dsc_beacon_reader *reader = of->reader;
    dsc_matched_filter_run(reader->filter, reader->span, start, reader->filter->sps, of->length,
                           reader->values);
    return dsc_correlate(reader->values, of->known, of->length);
}

static double refine_timing(const reading *of, double start)
{
    const double step = 0.35 * of->reader->filter->sps;
    double sizes[3];
    for (int i = 0; i < 3; i++)
        sizes[i] = sqrtf(dsc_power(match_at(of, start + (i - 1) * step)));
    return start + step * dsc_peak_between(sizes[0], sizes[1], sizes[2]);
}

static void read_data(const reading *of, size_t known_symbols, dsc_beacon *beacon)
{
    const dsc_complex *values = of->reader->values;
    const dsc_complex gain =
        dsc_scaled(dsc_correlate(values, of->known, of->length), 1 / (float)known_symbols);
    const double total = mean_power(values, of->length);
    const float precision = (float)(1 / fmax(total - dsc_power(gain), 0.05 * total));
    dsc_beacon_data(of->reader->patterns, beacon->shape, values,
                    dsc_scaled(dsc_conjugate(gain), precision), beacon->data);
}

static double centre_of(const dsc_beacon_shape *shape)
{
    const size_t known_symbols = shape->length - shape->data;
    const size_t pilots = known_symbols - shape->chirp;
    return (double)(shape->chirp * shape->chirp + pilots * (shape->chirp + shape->length)) /
           (double)(2 * known_symbols);
}

bool dsc_read_beacon(const dsc_beacon_reader *reader, const dsc_sample_store *store,
                     const dsc_sighting *sighting, dsc_beacon *beacon)
{
    const int sps = reader->filter->sps;
    const dsc_beacon_shape *shape = &reader->patterns->shapes[sighting->shape];
    const reading of = {reader, reader->patterns->known[sighting->shape], shape->length};
    const int largest_lag = dsc_largest_lag(shape);
    const int64_t first = sighting->sample - DSC_BEACON_MARGIN * sps;
    const size_t span = (shape->length + 2 * DSC_BEACON_MARGIN) * sps;
    const size_t halves = 2 * (shape->length + largest_lag);
    const double earliest = (DSC_BEACON_MARGIN - largest_lag / 2.0) * sps;
    dsc_store_fetch(store, first, span, reader->span);
    dsc_matched_filter_run(reader->filter, reader->span, earliest, sps / 2.0, halves,
                           reader->values);

    peak best = {0, 0};
    double start = 0;
    for (int lag = 0; lag <= 2 * largest_lag; lag++) {
        const peak found = best_frequency(&of, reader->values + lag, 2, DSC_LARGEST_OFFSET);
        if (found.power > best.power) {
            best = found;
            start = earliest + lag * sps / 2.0;
        }
    }
    const size_t known_symbols = shape->length - shape->data;
    if (!(best.power > dsc_correlation_threshold(known_symbols, RARITY) * (double)known_symbols *
                           mean_power(reader->values, halves)))
        return false;

    dsc_rotate(reader->span, span, 0, -best.frequency / sps);
    start = refine_timing(&of, start);
    match_at(&of, start);
    /* What is left lies within the main lobe. */
    const double lobe = 0.55 / (double)shape->length;
    const double rest = best_frequency(&of, reader->values, 1, lobe).frequency;
    dsc_rotate(reader->values, shape->length, 0, -rest);

    beacon->shape = sighting->shape;
    beacon->start = (double)first + start;
    beacon->frequency = best.frequency + rest;
    beacon->centre = centre_of(shape);
    read_data(&of, known_symbols, beacon);
    return true;
}
