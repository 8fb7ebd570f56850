#include "burst/demodulator.h"

#include "burst/clock_recovery.h"
#include "burst/equaliser.h"

#include <string.h>

/* Turns per symbol that a beacon's estimate may be off: by fading, or by turns over its length. */
#define LARGEST_RESIDUAL 8e-4
#define LARGEST_TURN 0.15
/* The smoother follows what little is left after this many cells. */
#define CELLS_FOR_FREQUENCY 1024

typedef struct {
    dsc_demodulator *tools;
    const dsc_burst_layout *layout;
    size_t cells;
    int beacons; /* that lie within those cells */
} burst_in_hand;

size_t dsc_demodulator_margin(size_t symbols)
{
    return DSC_PULSE_REACH + DSC_EQUALISER_REACH / 2 + 3 +
           (size_t)(2 * DSC_LARGEST_DRIFT * (double)symbols);
}

int64_t dsc_demodulator_first_sample(const dsc_demodulator *demodulator, int64_t start)
{
    const size_t margin = dsc_demodulator_margin(demodulator->most_symbols);
    return start - 1 - (int64_t)margin * demodulator->filter->sps - DSC_OFFSET_LEAD;
}

void dsc_demodulator_allocate(dsc_demodulator *demodulator, const dsc_burst_patterns *patterns,
                              const dsc_matched_filter *filter, size_t most_symbols,
                              size_t shortest_cell, dsc_pool *pool)
{
    const size_t symbols = most_symbols + 2 * dsc_demodulator_margin(most_symbols);
    const size_t most_cells = most_symbols / shortest_cell + 1;
    demodulator->most_symbols = most_symbols;
    demodulator->patterns = patterns;
    demodulator->filter = filter;
    demodulator->span = DSC_TAKE(pool, dsc_complex, symbols * filter->sps);
    demodulator->halves = DSC_TAKE(pool, dsc_complex, 2 * symbols);
    demodulator->symbols = DSC_TAKE(pool, dsc_complex, symbols);
    demodulator->scratch = DSC_TAKE(pool, dsc_complex, most_cells);
    demodulator->payload = DSC_TAKE(pool, dsc_complex, symbols);
    demodulator->gains = DSC_TAKE(pool, dsc_complex, symbols);
    dsc_smoother_allocate(&demodulator->smoother, most_cells, pool);
}

/* Fills `halves` with the matched filter's output, from DSC_EQUALISER_REACH before the burst. */
static void recover_clock(dsc_demodulator *tools, const dsc_sample_store *store,
                          const dsc_placed_burst *found, size_t cells, dsc_received_burst *received)
{
    const int sps = tools->filter->sps;
    const size_t symbols = cells * found->layout.cell;
    const size_t margin = dsc_demodulator_margin(found->layout.symbols);
    const int64_t first = (int64_t)floor(found->start) - (int64_t)margin * sps;
    const size_t span = (symbols + 2 * margin) * sps;
    dsc_store_fetch(store, first, span, tools->span);
    dsc_rotate(tools->span, span, 0, -found->frequency / sps);

    double start = found->start - (double)first;
    const double drift =
        dsc_estimate_drift(tools->filter, tools->span, start, symbols, tools->scratch);
    start -= drift * sps * found->anchor;
    const double half = sps * (1 + drift) / 2;
    dsc_matched_filter_run(tools->filter, tools->span, start - DSC_EQUALISER_REACH * half, half,
                           2 * (symbols + DSC_EQUALISER_REACH), tools->halves);
    received->start = (double)first + start;
    received->clock_ppm = 1e6 * drift;
}

static size_t payload_cells(const burst_in_hand *burst)
{
    size_t count = burst->layout->cells - burst->layout->beacons * dsc_beacon_cells(burst->layout);
    while (count > 0 && dsc_payload_cell(burst->layout, count - 1) >= burst->cells)
        count--;
    return count;
}

/* Gives the smoother what the known symbols say of each cell. Returns the noise power, from what
 * a constant gain in each cell of the beacons leaves over. */
static double measure_cells(const burst_in_hand *burst)
{
    const dsc_demodulator *tools = burst->tools;
    const dsc_smoother *smoother = &tools->smoother;
    const dsc_burst_layout *layout = burst->layout;
    const size_t length = layout->cell;
    memset(smoother->sums, 0, burst->cells * sizeof *smoother->sums);
    memset(smoother->weights, 0, burst->cells * sizeof *smoother->weights);
    for (size_t index = payload_cells(burst); index-- > 0;) {
        const size_t cell = dsc_payload_cell(burst->layout, index);
        const size_t place = cell * length + dsc_pilot_place(layout);
        if (place >= layout->symbols)
            continue;
        const dsc_complex pilot =
            dsc_cell_scrambler(tools->patterns, index * length)[dsc_pilot_place(layout)];
        smoother->sums[cell] = dsc_times(tools->symbols[place], dsc_conjugate(pilot));
        smoother->weights[cell] = 1;
    }

    double unexplained = 0;
    for (int beacon = 0; beacon < burst->beacons; beacon++) {
        const size_t start = dsc_beacon_start(layout, beacon);
        for (size_t i = 0; i < layout->beacon; i += length) {
            const dsc_complex *symbols = tools->symbols + start + i;
            const dsc_complex sum = dsc_correlate(symbols, tools->beacons[beacon] + i, length);
            smoother->sums[(start + i) / length] = sum;
            smoother->weights[(start + i) / length] = (float)length;
            unexplained +=
                dsc_correlate(symbols, symbols, length).re - dsc_power(sum) / (float)length;
        }
    }
    return unexplained / (double)(burst->beacons * dsc_beacon_cells(layout) * (length - 1));
}

static double track_gains(const burst_in_hand *burst, const dsc_equaliser *equaliser)
{
    const dsc_demodulator *tools = burst->tools;
    dsc_equalise(equaliser, tools->halves + DSC_EQUALISER_REACH, burst->cells * burst->layout->cell,
                 tools->symbols);
    const double noise_power = measure_cells(burst);
    dsc_smooth(&tools->smoother, burst->cells, noise_power);
    return noise_power;
}

static double remove_residual_frequency(const burst_in_hand *burst)
{
    const dsc_demodulator *tools = burst->tools;
    const size_t symbols = burst->cells * burst->layout->cell;
    dsc_equalise(&(dsc_equaliser){0}, tools->halves + DSC_EQUALISER_REACH, symbols, tools->symbols);
    measure_cells(burst);
    const size_t cells = burst->cells < CELLS_FOR_FREQUENCY ? burst->cells : CELLS_FOR_FREQUENCY;
    const double length = (double)burst->layout->cell;
    const double range = fmax(LARGEST_RESIDUAL, LARGEST_TURN / (double)burst->layout->beacon);
    const double residual =
        dsc_strongest_tone(tools->smoother.sums, cells, range * length, 0, tools->scratch) / length;
    dsc_rotate(tools->halves, 2 * (symbols + DSC_EQUALISER_REACH), 0, -residual / 2);
    return residual;
}

static dsc_equaliser train_equaliser(const burst_in_hand *burst)
{
    const dsc_demodulator *tools = burst->tools;
    const dsc_burst_layout *layout = burst->layout;
    dsc_equaliser_training training = {0};
    for (int beacon = 0; beacon < burst->beacons; beacon++) {
        const size_t start = dsc_beacon_start(layout, beacon);
        dsc_complex wanted[DSC_LONGEST_BEACON];
        for (size_t i = 0; i < layout->beacon; i += layout->cell)
            dsc_smoother_gains(&tools->smoother, burst->cells, (start + i) / layout->cell,
                               layout->cell, wanted + i);
        dsc_multiply(wanted, tools->beacons[beacon], layout->beacon, wanted);
        dsc_equaliser_train(&training, tools->halves + DSC_EQUALISER_REACH + 2 * start, wanted,
                            layout->beacon);
    }
    return dsc_equaliser_design(&training);
}

static double mean_gain_power(const burst_in_hand *burst)
{
    const dsc_complex *gains = burst->tools->smoother.sums;
    return dsc_correlate(gains, gains, burst->cells).re / (double)burst->cells + 1e-30;
}

/* Each symbol is turned so that its gain is real. */
static size_t extract_payload(const burst_in_hand *burst)
{
    const dsc_demodulator *tools = burst->tools;
    const float scale = (float)(1 / sqrt(mean_gain_power(burst)));
    const size_t cells = payload_cells(burst);
    const size_t length = burst->layout->cell;
    for (size_t index = 0; index < cells; index++) {
        const size_t cell = dsc_payload_cell(burst->layout, index);
        const dsc_complex *scrambler = dsc_cell_scrambler(tools->patterns, index * length);
        dsc_complex gains[DSC_LONGEST_CELL];
        dsc_smoother_gains(&tools->smoother, burst->cells, cell, length, gains);
        for (size_t i = 0, out = index * (length - 1); i < length - 1; i++, out++) {
            const size_t place = dsc_place_in_cell(burst->layout, i);
            const float size = sqrtf(dsc_power(gains[place])) + 1e-20F;
            const dsc_complex undo = dsc_conjugate(dsc_times(gains[place], scrambler[place]));
            tools->payload[out] =
                dsc_scaled(dsc_times(tools->symbols[cell * length + place], undo), scale / size);
            tools->gains[out] = (dsc_complex){scale * size, 0};
        }
    }
    const size_t held = cells * (length - 1);
    return held < burst->layout->payload_symbols ? held : burst->layout->payload_symbols;
}

void dsc_demodulate(dsc_demodulator *demodulator, const dsc_sample_store *store,
                    const dsc_placed_burst *found, size_t cells, dsc_received_burst *received)
{
    const dsc_burst_layout *layout = &found->layout;
    const bool has_both =
        layout->beacons == 2 && layout->second_beacon + dsc_beacon_cells(layout) <= cells;
    const burst_in_hand burst = {demodulator, layout, cells, has_both ? 2 : 1};
    recover_clock(demodulator, store, found, cells, received);
    received->carrier_offset = found->frequency + remove_residual_frequency(&burst);
    double noise_power = track_gains(&burst, &(dsc_equaliser){0});
    const dsc_equaliser equaliser = train_equaliser(&burst);
    if (equaliser.reach > 0)
        noise_power = track_gains(&burst, &equaliser);

    received->symbols = demodulator->payload;
    received->gains = demodulator->gains;
    received->count = extract_payload(&burst);
    received->snr_db = -10 * log10(fmax(noise_power / mean_gain_power(&burst), 1e-10));
}
