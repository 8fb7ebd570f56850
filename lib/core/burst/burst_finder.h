/* Searches a stream for bursts, and reads their headers.
 *
 * It searches the payloads too: after an overflow, the next burst begins inside the span that the
 * previous header claimed. */
#ifndef DSC_BURST_BURST_FINDER_H
#define DSC_BURST_BURST_FINDER_H

#include "burst/beacon_reader.h"
#include "burst/demodulator.h"

/* Start from {0}. */
typedef struct {
    int sps;
    dsc_chirp_detector detector;
    dsc_beacon_reader reader;

    int64_t searched; /* where the next block begins */
    dsc_sighting sightings[DSC_MOST_SIGHTINGS];
    size_t sighted, examined;

    dsc_beacon unread; /* a first beacon that needs the second's help */
    bool has_unread;
    dsc_found_burst latest;
    bool has_latest;
    dsc_header_word refused;
    uint64_t near_frame; /* where its owner expects frame numbers */
} dsc_burst_finder;

dsc_status dsc_burst_finder_init(dsc_burst_finder *finder, const dsc_burst_patterns *patterns,
                                 const dsc_matched_filter *filter, dsc_pool *pool);
void dsc_burst_finder_release(const dsc_burst_finder *finder);

/* The next burst in the store, or NULL. It looks no further than blocks that begin before `limit`.
 * With `closed` it takes what follows the store's samples as silence. */
const dsc_found_burst *dsc_find_burst(dsc_burst_finder *finder, const dsc_sample_store *store,
                                      int64_t limit, bool closed, dsc_burst_counts *counts);

/* No burst that is still to be found begins before this sample. */
int64_t dsc_finder_earliest(const dsc_burst_finder *finder);

#endif
