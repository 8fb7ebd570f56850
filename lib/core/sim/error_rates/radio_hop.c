/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/error_rates/radio_hop.h"

#include <gnuradio/dsc/core/burst.h>

#include "phy/format1/burst_receiver.h"
#include "sim/error_rates/radio_air.h"
#include "sim/error_rates/radio_path.h"

#include <string.h>

struct dsc_radio_hop {
    const dsc_test_bench *bench;
    dsc_burst_transmitter *transmitter;
    dsc_path path;
    dsc_burst burst;
    dsc_air_hop air; /* if it has a link */
};

dsc_status dsc_radio_hop_create(dsc_test_bench *bench, size_t symbols, const dsc_radio_path *path,
                                const dsc_channel_settings *channel, dsc_radio_hop **hop)
{
    dsc_radio_hop *made = *hop = DSC_TAKE(&bench->pool, dsc_radio_hop, 1);
    if (!made)
        return dsc_pool_status(&bench->pool);
    made->bench = bench;
    made->burst = (dsc_burst){.kind = DSC_DSTTCM_BURST,
                              .payload_symbols = symbols,
                              .header = {.mode = 1, .bits = bench->frame_bits}};
    if (path->link)
        return dsc_air_hop_init(&made->air, bench, symbols, path->link, channel);
    DSC_TRY(dsc_burst_transmitter_create(path->sps, 1, &made->transmitter));

    const dsc_complex *samples = NULL;
    size_t count = 0;
    DSC_TRY(dsc_burst_transmit(made->transmitter, &made->burst, bench->symbols, &samples, &count));
    return dsc_path_init(&made->path, path, channel, count, &bench->pool);
}

void dsc_radio_hop_release(const dsc_radio_hop *hop)
{
    if (!hop)
        return;
    dsc_path_release(&hop->path);
    dsc_channel_destroy(hop->air.channel);
    dsc_burst_transmitter_destroy(hop->transmitter);
}

static bool hear(dsc_burst_receiver *receiver, const dsc_complex *samples, size_t count,
                 dsc_received_burst *received)
{
    for (size_t done = 0; done < count;) {
        done += dsc_burst_receiver_push(receiver, samples + done, count - done);
        if (dsc_burst_receive(receiver, received))
            return true;
    }
    dsc_burst_receiver_close(receiver);
    return dsc_burst_receive(receiver, received);
}

/* Each frame has a receiver of its own, so that it depends on no other. */
static dsc_status simulate_path(dsc_radio_hop *hop, uint64_t frame, bool *is_heard)
{
    const dsc_test_bench *bench = hop->bench;
    const size_t symbols = hop->burst.payload_symbols;
    const dsc_complex *sent = NULL;
    size_t count = 0;
    hop->burst.header.sequence = frame;
    DSC_TRY(dsc_burst_transmit(hop->transmitter, &hop->burst, bench->symbols, &sent, &count));
    count = dsc_path_carry(&hop->path, sent, count, frame);

    dsc_burst_receiver *receiver = NULL;
    DSC_TRY(dsc_burst_receiver_create_within(hop->path.limits.sps, symbols, &receiver));
    dsc_received_burst received;
    *is_heard = hear(receiver, hop->path.samples, count, &received) && received.count == symbols;
    if (*is_heard) {
        memcpy(bench->symbols, received.symbols, symbols * sizeof *bench->symbols);
        memcpy(bench->gains, received.gains, symbols * sizeof *bench->gains);
    }
    dsc_burst_receiver_destroy(receiver);
    return DSC_OK;
}

void dsc_radio_hop_assume_sent(dsc_radio_hop *hop)
{
    memcpy(hop->air.assumed, hop->bench->symbols, hop->air.symbols * sizeof *hop->air.assumed);
    hop->air.has_assumed = true;
}

dsc_status dsc_radio_hop_carry(dsc_radio_hop *hop, dsc_frame_number number,
                               dsc_reception *reception, dsc_tally *tally)
{
    bool is_heard = false;
    DSC_TRY(hop->air.link ? dsc_air_hop_carry(&hop->air, number, &is_heard)
                          : simulate_path(hop, number.sent, &is_heard));
    *reception = dsc_test_bench_reception(hop->bench);
    reception->rough_gains = is_heard && hop->path.limits.refine;
    tally->missed_bursts += !is_heard;
    for (size_t i = 0; !is_heard && i < hop->burst.payload_symbols; i++)
        hop->bench->symbols[i] = hop->bench->gains[i] = (dsc_complex){NAN, NAN};
    return DSC_OK;
}
