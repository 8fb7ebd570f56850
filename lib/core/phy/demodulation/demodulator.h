/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The burst demodulator: timing recovery, carrier and gain tracking, equalisation and impulse
 * blanking. It takes a burst whose header is decoded, and gives the payload symbols with a channel
 * gain for each. */
#ifndef DSC_PHY_DEMODULATION_DEMODULATOR_H
#define DSC_PHY_DEMODULATION_DEMODULATOR_H

#include "mapping/smoother.h"
#include "phy/burst_layout.h"
#include "phy/demodulation/equaliser.h"
#include "phy/figures.h"
#include "phy/pulse.h"
#include "phy/stream/sample_buffer.h"

/* A burst's layout, timing and carrier offset, as estimated from one of its preambles. */
typedef struct {
    dsc_burst_layout layout;
    double start; /* the sample number of the burst's first symbol, at the nominal clock */
    dsc_tuning tuning;
    double anchor; /* the symbol of the burst at which that timing was measured */
} dsc_placed_burst;

/* Start from {0}. */
typedef struct {
    const dsc_burst_patterns *patterns;
    const dsc_matched_filter *filter;
    size_t most_symbols;
    dsc_complex preambles[2][DSC_LONGEST_PREAMBLE]; /* the caller writes the preambles as sent */
    /* The burst's samples; the matched filter's output at two samples per symbol, and at one; the
     * equaliser's training symbols; and working space. */
    dsc_complex *span, *oversampled, *symbols, *known, *scratch;
    dsc_complex *payload, *gains;
    float *levels, *trust; /* of each pilot block: see dsc_impulse_blanker */
    dsc_smoother smoother;
    dsc_equaliser equaliser;
    dsc_path_figures figures;
} dsc_demodulator;

/* Its equaliser must be released, even if this fails. */
dsc_status dsc_demodulator_init(dsc_demodulator *demodulator, const dsc_burst_patterns *patterns,
                                const dsc_matched_filter *filter, size_t most_symbols,
                                size_t shortest_block, dsc_pool *pool);

/* How many symbols beyond either end of a burst it reads. */
size_t dsc_demodulator_margin(size_t symbols);
/* The first sample that it may read for a burst that begins at sample `start`. */
int64_t dsc_demodulator_first_sample(const dsc_demodulator *demodulator, int64_t start);

/* The SNR before equalisation, at which headers are decoded: the burst's mean, and that of its
 * weakest pilot block. */
typedef struct {
    double mean_db, weakest_db;
} dsc_header_snr;

/* Demodulates the burst's first `pilot_blocks` pilot blocks, which must include the first preamble.
 * Fills in all of `received` except its `burst`. */
dsc_header_snr dsc_demodulate(dsc_demodulator *demodulator, const dsc_sample_buffer *buffer,
                              const dsc_placed_burst *found, size_t pilot_blocks,
                              dsc_received_burst *received);

#endif
