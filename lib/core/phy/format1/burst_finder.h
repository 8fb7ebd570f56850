/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds the bursts of air format 1 in a stream, and reads their headers. */
#ifndef DSC_PHY_FORMAT1_BURST_FINDER_H
#define DSC_PHY_FORMAT1_BURST_FINDER_H

#include "phy/format1/header_fields.h"
#include "phy/receive_chain.h"

typedef struct {
    dsc_burst burst;
    dsc_header_word word;
    int beacon; /* the one that placed it */
    dsc_placed_burst place;
} dsc_found_burst;

/* Start from {0}, with its chain. */
typedef struct {
    dsc_receive_chain *chain;
    bool is_mirrored; /* the latest header was */

    dsc_beacon unread; /* a first beacon that needs the second's help */
    bool has_unread;
    dsc_found_burst latest;
    bool has_latest;
    dsc_header_word refused;
    dsc_notice notice;
    uint64_t near_frame; /* where its owner expects frame numbers */
} dsc_burst_finder;

/* The next burst in the store, or NULL. It looks no further than blocks that begin before `limit`.
 * With `closed` it takes what follows the store's samples as silence. */
const dsc_found_burst *dsc_find_burst(dsc_burst_finder *finder, int64_t limit, bool closed,
                                      dsc_burst_counts *counts);

/* No burst that is still to be found begins before this sample. */
int64_t dsc_finder_earliest(const dsc_burst_finder *finder);

#endif
