/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The modem of air format 3: modulates packets, and finds and demodulates them in a stream. */
#ifndef DSC_PHY_FORMAT3_PACKET_MODEM_H
#define DSC_PHY_FORMAT3_PACKET_MODEM_H

#include "phy/format3/packet_code.h"
#include "phy/modulator.h"
#include "phy/receive_chain.h"

/* A burst whose header has been read. */
typedef struct {
    dsc_packet_header header;
    dsc_placed_burst place;
    int64_t end; /* the sample by which the whole burst has arrived */
} dsc_found_packet;

/* Start from {0}. */
typedef struct {
    dsc_burst_patterns patterns;
    dsc_modulator modulator;
    dsc_complex *message;

    dsc_receive_chain chain;
    dsc_message_decoder decoder;
    double latest_start,
        peer_frequency; /* the last header's first sample; the peer's carrier offset */
    double full_scale;  /* as in dsc_station_settings */
    bool has_heard_other_version;
} dsc_packet_modem;

/* The modem must be released even if this fails. */
dsc_status dsc_packet_modem_init(dsc_packet_modem *modem, double sps, double sending_sps,
                                 double amplitude, dsc_pool *pool);
void dsc_packet_modem_release(const dsc_packet_modem *modem);

/* Returns the number of samples, which stay valid until the next call. */
size_t dsc_transmit_packet(const dsc_packet_modem *modem, const dsc_packet *packet,
                           const dsc_complex **samples);

/* Buffers samples until dsc_find_packet() must run, and returns how many it took. It keeps the
 * samples of `held`, a burst that awaits demodulation, or NULL. */
size_t dsc_packet_modem_push(dsc_packet_modem *modem, const dsc_complex *samples, size_t count,
                             const dsc_found_packet *held);

/* False when there is no further header in the samples so far. */
bool dsc_find_packet(dsc_packet_modem *modem, dsc_found_packet *found);
/* Saves the search for other bursts within this one. If the radio drops samples of it, the next is
 * lost too. */
void dsc_skip_packet(dsc_packet_modem *modem, const dsc_found_packet *found);

/* Demodulates a burst, once the sample buffer has reached `found->end`, and tunes the detector to
 * that radio's carrier offset. False if its message fails the CRC. The packet's memory stays valid
 * until the next call. */
bool dsc_receive_packet(dsc_packet_modem *modem, const dsc_found_packet *found, dsc_packet *packet);

#endif
