#include "base/fail.h"
#include "burst/burst_layout.h"
#include "burst/header_fields.h"
#include "burst/pulse.h"

#include <string.h>

#define PULSE_SYMBOLS (2 * DSC_PULSE_REACH)
/* Silence after the pulse has died away, for filters on the way that hold samples back. */
#define GUARD_SYMBOLS 10
#define MOST_SYMBOLS (DSC_MOST_CELLS * DSC_CELL + 2 * PULSE_SYMBOLS + GUARD_SYMBOLS)
/* The outer points of 32QAM, in either part. */
#define LARGEST_PART 1.12F

struct dsc_burst_transmitter {
    dsc_pool pool;
    size_t sps;
    DSC_TAPS_ALIGNED float taps[DSC_MAX_SPS][PULSE_SYMBOLS];
    dsc_burst_patterns patterns;
    dsc_complex *symbols; /* the burst begins after PULSE_SYMBOLS zeros */
    dsc_complex *samples;
};

static void design_taps(dsc_burst_transmitter *transmitter, double amplitude)
{
    double worst_gain = 0;
    for (size_t phase = 0; phase < transmitter->sps; phase++) {
        double gain = 0;
        for (int i = 0; i < PULSE_SYMBOLS; i++) {
            const double time = DSC_PULSE_REACH - 1 - i + (double)phase / (double)transmitter->sps;
            transmitter->taps[phase][i] = (float)dsc_pulse(time);
            gain += fabs(dsc_pulse(time));
        }
        worst_gain = fmax(worst_gain, gain);
    }
    for (size_t phase = 0; phase < transmitter->sps; phase++)
        for (int i = 0; i < PULSE_SYMBOLS; i++)
            transmitter->taps[phase][i] *= (float)(amplitude / worst_gain / LARGEST_PART);
}

dsc_status dsc_burst_transmitter_create(int sps, double amplitude,
                                        dsc_burst_transmitter **transmitter)
{
    DSC_TRY(dsc_check_range("sps", sps, DSC_MIN_SPS, DSC_MAX_SPS));
    DSC_TRY(dsc_check_range("amplitude", amplitude, 1e-6, 1));
    dsc_pool pool = {0};
    dsc_burst_transmitter *made = DSC_TAKE(&pool, dsc_burst_transmitter, 1);
    dsc_complex *symbols = DSC_TAKE(&pool, dsc_complex, MOST_SYMBOLS);
    dsc_complex *samples = DSC_TAKE(&pool, dsc_complex, (size_t)MOST_SYMBOLS * sps);
    if (pool.exhausted) {
        dsc_pool_release(pool);
        return dsc_pool_status(&pool);
    }
    made->pool = pool;
    made->sps = (size_t)sps;
    made->symbols = symbols;
    made->samples = samples;
    design_taps(made, amplitude);
    dsc_burst_patterns_init(&made->patterns);
    *transmitter = made;
    return DSC_OK;
}

void dsc_burst_transmitter_destroy(dsc_burst_transmitter *transmitter)
{
    if (transmitter)
        dsc_pool_release(transmitter->pool);
}

static float limited(float part)
{
    return fabsf(part) <= LARGEST_PART ? part : isnan(part) ? 0 : copysignf(LARGEST_PART, part);
}

static void place_payload(const dsc_burst_patterns *patterns, const dsc_burst_layout *layout,
                          const dsc_complex *payload, dsc_complex *symbols)
{
    for (size_t first = 0; first < layout->payload_symbols; first += DSC_CELL_DATA) {
        const size_t index = first / DSC_CELL_DATA;
        dsc_complex *cell = symbols + dsc_payload_cell(layout, index) * DSC_CELL;
        memcpy(cell, dsc_cell_scrambler(patterns, index), DSC_CELL * sizeof *cell);
        for (size_t i = 0; i < DSC_CELL_DATA && first + i < layout->payload_symbols; i++) {
            const dsc_complex data = {limited(payload[first + i].re),
                                      limited(payload[first + i].im)};
            cell[dsc_place_in_cell(i)] = dsc_times(cell[dsc_place_in_cell(i)], data);
        }
    }
}

dsc_status dsc_burst_transmit(dsc_burst_transmitter *transmitter, const dsc_burst *burst,
                              const dsc_complex *payload, const dsc_complex **samples,
                              size_t *count)
{
    DSC_TRY(dsc_burst_check(burst));
    const dsc_burst_layout layout = dsc_burst_layout_of(burst->payload_symbols);
    const dsc_header_word word = dsc_header_pack(burst);
    const size_t length = layout.cells * DSC_CELL;
    dsc_complex *symbols = transmitter->symbols + PULSE_SYMBOLS;
    for (int beacon = 0; beacon < DSC_BEACONS; beacon++)
        dsc_make_beacon(&transmitter->patterns, beacon, &word,
                        symbols + dsc_beacon_start(&layout, beacon));
    place_payload(&transmitter->patterns, &layout, payload, symbols);
    memset(symbols + length, 0, (PULSE_SYMBOLS + GUARD_SYMBOLS) * sizeof *symbols);

    *samples = transmitter->samples;
    *count = 0;
    for (size_t i = 1; i <= length + PULSE_SYMBOLS + GUARD_SYMBOLS; i++)
        for (size_t phase = 0; phase < transmitter->sps; phase++)
            transmitter->samples[(*count)++] =
                dsc_filter(transmitter->symbols + i, transmitter->taps[phase], PULSE_SYMBOLS);
    return DSC_OK;
}
