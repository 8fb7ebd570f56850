/* From the samples of a burst whose header is known to its payload and gains. */
#ifndef DSC_BURST_DEMODULATOR_H
#define DSC_BURST_DEMODULATOR_H

#include "burst/burst_layout.h"
#include "burst/pulse.h"
#include "burst/sample_store.h"
#include "mapping/smoother.h"

/* A burst as one of its beacons placed it. */
typedef struct {
    dsc_burst_layout layout;
    double start; /* the sample number of the burst's first symbol, at the nominal clock */
    double frequency;
    double anchor; /* the symbol at which that timing holds */
} dsc_placed_burst;

typedef struct {
    const dsc_burst_patterns *patterns;
    const dsc_matched_filter *filter;
    size_t most_symbols;
    dsc_complex beacons[2][DSC_LONGEST_BEACON]; /* the caller writes the burst's here */
    dsc_complex *span, *halves, *symbols, *scratch;
    dsc_complex *payload, *gains;
    dsc_smoother smoother;
} dsc_demodulator;

/* The caller checks the pool. */
void dsc_demodulator_allocate(dsc_demodulator *demodulator, const dsc_burst_patterns *patterns,
                              const dsc_matched_filter *filter, size_t most_symbols,
                              size_t shortest_cell, dsc_pool *pool);

/* How many symbols beyond either end of a burst it reads. */
size_t dsc_demodulator_margin(size_t symbols);
/* The first that it may read for a burst that begins at sample `start`. */
int64_t dsc_demodulator_first_sample(const dsc_demodulator *demodulator, int64_t start);

/* Uses the burst's first `cells` cells, which must hold the first beacon. Fills in all
 * of `received` but its burst. */
void dsc_demodulate(dsc_demodulator *demodulator, const dsc_sample_store *store,
                    const dsc_placed_burst *found, size_t cells, dsc_received_burst *received);

#endif
