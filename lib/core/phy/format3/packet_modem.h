/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Packets to samples, and samples to packets. */
#ifndef DSC_PHY_FORMAT3_PACKET_MODEM_H
#define DSC_PHY_FORMAT3_PACKET_MODEM_H

#include "phy/format3/packet_code.h"
#include "phy/modulator.h"
#include "phy/receive_chain.h"

/* A burst whose header has been read. */
typedef struct {
    dsc_packet_header header;
    dsc_placed_burst place;
    int64_t end; /* the sample by which all that it carries is in */
} dsc_found_packet;

/* Start from {0}. */
typedef struct {
    dsc_burst_patterns patterns;
    dsc_modulator modulator;
    dsc_complex *message;

    dsc_receive_chain chain;
    dsc_message_decoder decoder;
    double latest_start, peer_frequency;
    double full_scale; /* as in dsc_station_settings */
    bool has_heard_other_version;
} dsc_packet_modem;

/* Even one that failed must be released. */
dsc_status dsc_packet_modem_init(dsc_packet_modem *modem, double sps, double sending_sps,
                                 double amplitude, dsc_pool *pool);
void dsc_packet_modem_release(const dsc_packet_modem *modem);

/* The samples stay where they are until the next call. Returns how many there are. */
size_t dsc_transmit_packet(const dsc_packet_modem *modem, const dsc_packet *packet,
                           const dsc_complex **samples);

/* Takes samples until it needs searching, and returns how many. It keeps those of `held`, which may
 * be NULL. */
size_t dsc_packet_modem_push(dsc_packet_modem *modem, const dsc_complex *samples, size_t count,
                             const dsc_found_packet *held);

/* False when there is no further header in the samples so far. */
bool dsc_find_packet(dsc_packet_modem *modem, dsc_found_packet *found);

/* Once the store has reached its end. It then listens best for more from the same radio. False if
 * its message fails the CRC. The packet's memory stays as it is until the next call. */
bool dsc_receive_packet(dsc_packet_modem *modem, const dsc_found_packet *found, dsc_packet *packet);

#endif
