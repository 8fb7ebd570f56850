/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The receive chain that both air formats share: sample buffer, preamble search and demodulator,
 * with their common matched filter. */
#ifndef DSC_PHY_RECEIVE_CHAIN_H
#define DSC_PHY_RECEIVE_CHAIN_H

#include "phy/acquisition/preamble_search.h"
#include "phy/demodulation/demodulator.h"

/* Start from {0}, and do not move it: its parts point to each other. */
typedef struct {
    dsc_matched_filter filter;
    dsc_sample_buffer buffer;
    dsc_preamble_search search;
    dsc_demodulator demodulator;
} dsc_receive_chain;

/* What the buffers are sized for, in symbols. */
typedef struct {
    size_t longest_burst, shortest_block;
    size_t longest_wait; /* from a burst's end until it is demodulated */
} dsc_chain_limits;

/* The chain must be released even if this fails. */
dsc_status dsc_chain_init(dsc_receive_chain *chain, const dsc_burst_patterns *patterns, double sps,
                          dsc_chain_limits limits, dsc_pool *pool);
void dsc_chain_release(const dsc_receive_chain *chain);

/* Buffers samples until the preamble search must run, and returns how many it took. It keeps the
 * samples needed by any burst that begins at sample `kept` or later. */
size_t dsc_chain_push(dsc_receive_chain *chain, const dsc_complex *samples, size_t count,
                      int64_t kept);

#endif
