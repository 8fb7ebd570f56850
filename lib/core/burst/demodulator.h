/* From the samples of a burst whose header is known to its payload and gains. */
#ifndef DSC_BURST_DEMODULATOR_H
#define DSC_BURST_DEMODULATOR_H

#include "burst/burst_layout.h"
#include "burst/pulse.h"
#include "burst/sample_store.h"
#include "mapping/smoother.h"

/* A burst as one of its beacons placed it. */
typedef struct {
    dsc_burst burst;
    dsc_header_word word;
    dsc_burst_layout layout;
    int beacon;
    double start; /* the sample number of the burst's first symbol, at the nominal clock */
    double frequency;
} dsc_found_burst;

typedef struct {
    const dsc_burst_patterns *patterns;
    const dsc_matched_filter *filter;
    dsc_complex beacons[DSC_BEACONS][DSC_BEACON];
    dsc_complex *span, *halves, *symbols, *scratch;
    dsc_complex *payload, *gains;
    dsc_smoother smoother;
} dsc_demodulator;

/* The caller checks the pool. */
void dsc_demodulator_allocate(dsc_demodulator *demodulator, const dsc_burst_patterns *patterns,
                              const dsc_matched_filter *filter, dsc_pool *pool);

/* How many symbols beyond either end of `cells` cells it reads. */
size_t dsc_demodulator_margin(size_t cells);

/* Uses the burst's first `cells` cells, which must hold the first beacon. */
void dsc_demodulate(dsc_demodulator *demodulator, const dsc_sample_store *store,
                    const dsc_found_burst *found, size_t cells, dsc_received_burst *received);

#endif
