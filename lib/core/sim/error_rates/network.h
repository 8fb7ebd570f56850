/* SPDX-License-Identifier: GPL-3.0-or-later */
/* All of a simulation before the destination's decoder: the senders, any relay, and the paths. */
#ifndef DSC_SIM_ERROR_RATES_NETWORK_H
#define DSC_SIM_ERROR_RATES_NETWORK_H

#include "sim/error_rates/codec.h"
#include "sim/error_rates/radio_hop.h"

typedef struct {
    dsc_test_bench bench;
    dsc_codec codec;
    dsc_radio_hop *radio;
    dsc_reception reception; /* of the latest frame */
} dsc_hop;

/* Start from {0}, and do not move it. */
typedef struct {
    int streams; /* that reach the destination */
    int wanted;  /* the first so many carry sources of their own */
    dsc_hop stream[2], to_relay;
    dsc_radio_link *link;          /* real radios, or NULL */
    dsc_decoder_settings settings; /* for the destination */
} dsc_network;

/* With `decoders`, each stream's codec has one of its own. */
dsc_status dsc_network_init(dsc_network *network, const dsc_code *code,
                            const dsc_simulation *simulation, bool decoders);
void dsc_network_release(const dsc_network *network);

/* Leaves each stream's bits in its bench, and what arrived in its reception. */
dsc_status dsc_network_send(dsc_network *network, uint64_t frame, dsc_tally *tally);

#endif
