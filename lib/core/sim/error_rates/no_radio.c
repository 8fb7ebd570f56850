/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Takes the place of radio_hop.c and radio_link.c in a build without the burst modem. */
#include "sim/error_rates/radio_hop.h"

#ifdef DSC_WITHOUT_RADIO

static dsc_status refuse(void)
{
    return DSC_FAIL(DSC_INVALID, "this libdsc was built without the burst modem");
}

dsc_status dsc_radio_hop_create(dsc_test_bench *bench, size_t symbols, const dsc_radio_path *path,
                                const dsc_channel_settings *channel, dsc_radio_hop **hop)
{
    (void)bench, (void)symbols, (void)path, (void)channel, (void)hop;
    return refuse();
}

void dsc_radio_hop_release(const dsc_radio_hop *hop)
{
    (void)hop;
}

void dsc_radio_hop_assume_sent(dsc_radio_hop *hop)
{
    (void)hop;
}

dsc_status dsc_radio_link_begin_frame(dsc_radio_link *link, unsigned hops, uint64_t *frame)
{
    (void)link, (void)hops, (void)frame;
    return refuse();
}

dsc_status dsc_radio_hop_carry(dsc_radio_hop *hop, dsc_frame_number number,
                               dsc_reception *reception, dsc_tally *tally)
{
    (void)hop, (void)number, (void)reception, (void)tally;
    return refuse();
}

#endif
