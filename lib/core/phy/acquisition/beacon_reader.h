/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Preamble synchronisation: from a detected chirp to its beacon's timing, carrier offset and soft
 * header bits. The pilots among the header tell apart the time and frequency that the chirp alone
 * confuses. */
#ifndef DSC_PHY_ACQUISITION_BEACON_READER_H
#define DSC_PHY_ACQUISITION_BEACON_READER_H

#include "phy/acquisition/chirp_detector.h"
#include "phy/pulse.h"

/* It reads this many symbols to either side of where the beacon was sighted. */
#define DSC_BEACON_MARGIN (DSC_PULSE_REACH + DSC_LARGEST_SHIFT + 4)

typedef struct {
    int shape;
    double start; /* the sample number of its first symbol */
    dsc_tuning tuning;
    double match;  /* the share of its power that the known symbols explain */
    double centre; /* of its known symbols, where its timing holds best */
    /* The header's symbols, scaled so that those of different beacons can be added. */
    dsc_complex data[DSC_LONGEST_BEACON];
} dsc_beacon;

/* Start from {0}. */
typedef struct {
    const dsc_burst_patterns *patterns;
    const dsc_matched_filter *filter;
    dsc_fft fft;
    dsc_complex *span, *values;
} dsc_beacon_reader;

dsc_status dsc_beacon_reader_init(dsc_beacon_reader *reader, const dsc_burst_patterns *patterns,
                                  const dsc_matched_filter *filter, dsc_pool *pool);

/* In half symbols: how far the largest carrier offset moves a chirp's peak, and a little more. */
static inline int dsc_largest_lag(const dsc_beacon_shape *shape)
{
    return (int)(2 * DSC_LARGEST_OFFSET * (double)shape->chirp) + 2;
}

/* False if the sighting was a false alarm. It is quick if the carrier is near `likely`. */
bool dsc_read_beacon(const dsc_beacon_reader *reader, const dsc_sample_store *store,
                     const dsc_sighting *sighting, double likely, dsc_beacon *beacon);

#endif
