/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The burst transmitter of air format 1. */
#include "base/fail.h"
#include "phy/format1/header_fields.h"
#include "phy/modulator.h"

/* Silence after the pulse tail, to flush filters on the way that hold samples back. */
#define GUARD_SYMBOLS 10
#define MOST_SYMBOLS (DSC_MOST_PILOT_BLOCKS * DSC_PILOT_BLOCK + 2 * DSC_PULSE_REACH + GUARD_SYMBOLS)

struct dsc_burst_transmitter {
    dsc_pool pool;
    dsc_burst_patterns patterns;
    dsc_modulator modulator;
};

dsc_status dsc_burst_transmitter_create(double sps, double amplitude,
                                        dsc_burst_transmitter **transmitter)
{
    dsc_pool pool = {0};
    dsc_burst_transmitter *made = DSC_TAKE(&pool, dsc_burst_transmitter, 1);
    if (!made)
        return dsc_pool_status(&pool);
    made->pool = pool;
    dsc_burst_patterns_init(&made->patterns);
    const dsc_status status =
        dsc_modulator_init(&made->modulator, sps, amplitude, MOST_SYMBOLS, &made->pool);
    if (status == DSC_OK)
        *transmitter = made;
    else
        dsc_burst_transmitter_destroy(made);
    return status;
}

void dsc_burst_transmitter_destroy(dsc_burst_transmitter *transmitter)
{
    if (transmitter)
        dsc_pool_release(transmitter->pool);
}

static size_t transmit(const dsc_burst_transmitter *transmitter, dsc_header_word word,
                       const dsc_complex *payload, size_t payload_symbols,
                       const dsc_complex **samples)
{
    const dsc_burst_layout layout = dsc_burst_layout_of(payload_symbols);
    for (int preamble = 0; preamble < DSC_PREAMBLES; preamble++)
        dsc_make_preamble(&transmitter->patterns, preamble, &word,
                          transmitter->modulator.symbols + dsc_preamble_start(&layout, preamble));
    *samples = transmitter->modulator.samples;
    return dsc_modulate(&transmitter->modulator, &transmitter->patterns, &layout, payload,
                        DSC_PULSE_REACH, GUARD_SYMBOLS);
}

dsc_status dsc_burst_transmit(dsc_burst_transmitter *transmitter, const dsc_burst *burst,
                              const dsc_complex *payload, const dsc_complex **samples,
                              size_t *count)
{
    DSC_TRY(dsc_burst_check(burst));
    *count =
        transmit(transmitter, dsc_header_pack(burst), payload, burst->payload_symbols, samples);
    return DSC_OK;
}

size_t dsc_burst_transmit_end_marker(dsc_burst_transmitter *transmitter, dsc_end_marker marker,
                                     const dsc_complex **samples)
{
    return transmit(transmitter, dsc_end_marker_pack(marker), NULL, 0, samples);
}
