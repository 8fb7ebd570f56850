/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Preamble synchronisation: from a detected chirp to the preamble's timing, carrier offset and soft
 * header symbols. A chirp cannot tell a delay from a frequency offset, so the pilots among the
 * header resolve that ambiguity. */
#ifndef DSC_PHY_ACQUISITION_PREAMBLE_READER_H
#define DSC_PHY_ACQUISITION_PREAMBLE_READER_H

#include "phy/acquisition/chirp_detector.h"
#include "phy/pulse.h"

/* Symbols read to either side of a detected preamble: the matched filter's reach, the largest shift
 * of the chirp's peak, and some slack for the timing search. */
#define DSC_PREAMBLE_MARGIN (DSC_PULSE_REACH + DSC_LARGEST_SHIFT + 4)

typedef struct {
    int shape;
    double start; /* the sample number of its first symbol */
    dsc_tuning tuning;
    double match;  /* the share of its power that the chirp and pilots explain */
    double centre; /* of the chirp and pilots, in symbols: the timing is most exact there */
    /* The header's symbols, weighted by gain over noise power for maximal-ratio combining with
     * those of another preamble. */
    dsc_complex data[DSC_LONGEST_PREAMBLE];
} dsc_preamble;

/* Start from {0}. */
typedef struct {
    const dsc_burst_patterns *patterns;
    const dsc_matched_filter *filter;
    dsc_fft fft;
    dsc_complex *span, *values;
} dsc_preamble_reader;

dsc_status dsc_preamble_reader_init(dsc_preamble_reader *reader, const dsc_burst_patterns *patterns,
                                    const dsc_matched_filter *filter, dsc_pool *pool);

/* How far the largest carrier offset moves a chirp's peak, in half symbols, plus one symbol of
 * slack. */
static inline int dsc_largest_lag(const dsc_preamble_shape *shape)
{
    return (int)(2 * DSC_LARGEST_OFFSET * (double)shape->chirp) + 2;
}

/* False if the detection was a false alarm. Carrier offsets near `likely`, in cycles per symbol,
 * are tried first, which usually saves the full search. */
bool dsc_read_preamble(const dsc_preamble_reader *reader, const dsc_sample_buffer *buffer,
                       const dsc_detection *detection, double likely, dsc_preamble *preamble);

#endif
