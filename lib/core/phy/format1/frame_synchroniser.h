/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The frame synchroniser of air format 1: finds bursts in a stream, and decodes their headers. */
#ifndef DSC_PHY_FORMAT1_FRAME_SYNCHRONISER_H
#define DSC_PHY_FORMAT1_FRAME_SYNCHRONISER_H

#include "phy/format1/header_fields.h"
#include "phy/receive_chain.h"

typedef struct {
    dsc_burst burst;
    dsc_header_word word;
    int preamble; /* the preamble that gave its timing: 0 or 1 */
    dsc_placed_burst place;
} dsc_found_burst;

/* Start from {0}, and set `chain`. */
typedef struct {
    dsc_receive_chain *chain;
    bool is_mirrored; /* the latest header came with I and Q exchanged */

    dsc_preamble unread; /* a first preamble that failed to decode, kept for combining */
    bool has_unread;
    dsc_found_burst latest;
    bool has_latest;
    dsc_header_word refused; /* the last rejected header, so that it is counted once */
    dsc_end_marker marker;
    uint64_t near_frame; /* truncated frame numbers are unwrapped to lie nearest to this */
} dsc_frame_synchroniser;

/* The next burst in the sample buffer, or NULL. Only detector blocks that begin before sample
 * `limit` are searched. `closed` means that the stream has ended, and is padded with silence. */
const dsc_found_burst *dsc_find_burst(dsc_frame_synchroniser *synchroniser, int64_t limit,
                                      bool closed, dsc_burst_counts *counts);

/* No burst that is still to be found begins before this sample. */
int64_t dsc_synchroniser_earliest(const dsc_frame_synchroniser *synchroniser);

#endif
