/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Preamble search: runs the chirp detector over the sample buffer, and queues each detection until
 * its whole preamble has arrived.
 *
 * Payloads are searched too, unless the caller skips them: after a radio overflow drops samples,
 * the next burst begins inside the span that the previous header announced. */
#ifndef DSC_PHY_ACQUISITION_PREAMBLE_SEARCH_H
#define DSC_PHY_ACQUISITION_PREAMBLE_SEARCH_H

#include "phy/acquisition/preamble_reader.h"

/* Start from {0}. */
typedef struct {
    dsc_chirp_detector detector;
    dsc_preamble_reader reader;
    dsc_detections pending;
    int64_t seen; /* the sample buffer's end when a partial block was last searched */
} dsc_preamble_search;

dsc_status dsc_preamble_search_init(dsc_preamble_search *search, const dsc_burst_patterns *patterns,
                                    const dsc_matched_filter *filter, dsc_pool *pool);
void dsc_preamble_search_release(const dsc_preamble_search *search);

/* Whether to search the newest samples while they are too few for a whole detector block. */
typedef enum {
    DSC_WHOLE_BLOCKS, /* no, so results do not depend on how the input is split */
    DSC_EAGERLY,      /* yes, for low latency on the two-way link */
    DSC_TO_THE_END    /* yes, padded with silence, at the end of a stream */
} dsc_search_manner;

/* The next detection whose preamble is in the sample buffer, to be read with dsc_read_preamble().
 * False if there is none. Only blocks that begin before sample `limit` are searched. */
bool dsc_next_detection(dsc_preamble_search *search, const dsc_sample_buffer *buffer, int64_t limit,
                        dsc_search_manner manner, dsc_detection *detection);

/* Requeues the detection just taken, whose preamble is not complete until sample `due`. */
void dsc_postpone_detection(dsc_preamble_search *search, dsc_detection detection, int64_t due);

/* No preamble that begins before that sample is looked for. */
void dsc_skip_search(dsc_preamble_search *search, int64_t until);

/* The earliest sample that a preamble not yet returned may need. */
int64_t dsc_search_earliest(const dsc_preamble_search *search);

/* How many more samples the sample buffer may take before the search must run again. */
size_t dsc_search_room(const dsc_preamble_search *search, const dsc_sample_buffer *buffer);

/* A bound on the symbols buffered from dsc_search_earliest() on. It covers the detector's backlog,
 * a pending preamble and their margins. */
#define DSC_SEARCH_SYMBOLS 8192

#endif
