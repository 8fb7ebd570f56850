/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Searches a stream for the beacons of one air format.
 *
 * It searches payloads too: after an overflow, the next burst begins inside the span that the
 * previous header claimed. */
#ifndef DSC_PHY_ACQUISITION_BEACON_SEARCH_H
#define DSC_PHY_ACQUISITION_BEACON_SEARCH_H

#include "phy/acquisition/beacon_reader.h"

/* Start from {0}. */
typedef struct {
    dsc_chirp_detector detector;
    dsc_beacon_reader reader;
    dsc_sightings pending;
    int64_t seen; /* the store's end when part of a block was last searched */
} dsc_beacon_search;

dsc_status dsc_beacon_search_init(dsc_beacon_search *search, const dsc_burst_patterns *patterns,
                                  const dsc_matched_filter *filter, dsc_pool *pool);
void dsc_beacon_search_release(const dsc_beacon_search *search);

/* Whether the store's last samples, too few for a block, are searched. */
typedef enum {
    DSC_WHOLE_BLOCKS, /* no: the result then does not depend on how the stream is cut */
    DSC_EAGERLY,      /* yes, for a link that waits for what they hold */
    DSC_TO_THE_END    /* yes, and what follows them is silence */
} dsc_search_manner;

/* The next chirp whose beacon is in the store, to be read with dsc_read_beacon(). It looks no
 * further than blocks that begin before `limit`. */
bool dsc_next_sighting(dsc_beacon_search *search, const dsc_sample_store *store, int64_t limit,
                       dsc_search_manner manner, dsc_sighting *sighting);

/* Gives back the latest sighting, whose beacon turned out to last until sample `due`. */
void dsc_postpone_sighting(dsc_beacon_search *search, dsc_sighting sighting, int64_t due);

/* No beacon that is still to be found needs samples before this one. */
int64_t dsc_search_earliest(const dsc_beacon_search *search);

/* How many more samples the store may take before the search must go on. */
size_t dsc_search_room(const dsc_beacon_search *search, const dsc_sample_store *store);

/* The most symbols that a store holds from dsc_search_earliest() on. */
#define DSC_SEARCH_SYMBOLS 8192

#endif
