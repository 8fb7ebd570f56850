/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/receive_chain.h"

#include "base/fail.h"

dsc_status dsc_chain_init(dsc_receive_chain *chain, const dsc_burst_patterns *patterns, double sps,
                          dsc_chain_limits limits, dsc_pool *pool)
{
    DSC_TRY(dsc_check_sps(sps));
    DSC_TRY(dsc_matched_filter_init(&chain->filter, dsc_working_sps(sps)));
    DSC_TRY(dsc_sample_buffer_init(
        &chain->buffer, sps, limits.longest_burst + limits.longest_wait + 2 * DSC_SEARCH_SYMBOLS,
        pool));
    DSC_TRY(dsc_demodulator_init(&chain->demodulator, patterns, &chain->filter,
                                 limits.longest_burst, limits.shortest_block, pool));
    return dsc_preamble_search_init(&chain->search, patterns, &chain->filter, pool);
}

void dsc_chain_release(const dsc_receive_chain *chain)
{
    dsc_sample_buffer_release(&chain->buffer);
    dsc_preamble_search_release(&chain->search);
    dsc_equaliser_release(&chain->demodulator.equaliser);
}

size_t dsc_chain_push(dsc_receive_chain *chain, const dsc_complex *samples, size_t count,
                      int64_t kept)
{
    const int64_t unsearched = dsc_search_earliest(&chain->search);
    dsc_sample_buffer_forget_before(
        &chain->buffer,
        dsc_demodulator_first_sample(&chain->demodulator, kept < unsearched ? kept : unsearched));
    return dsc_sample_buffer_push(&chain->buffer, samples, count,
                                  dsc_search_room(&chain->search, &chain->buffer));
}
