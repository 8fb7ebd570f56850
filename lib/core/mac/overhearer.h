/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Keeps an ordinary receiving end in step with another receiver's packets, as if it had sent them
 * itself. It is never asked to transmit, and so runs no timeouts. */
#ifndef DSC_MAC_OVERHEARER_H
#define DSC_MAC_OVERHEARER_H

#include "mac/receiving_end.h"

/* Start from {0}, and set `receiver`. */
typedef struct {
    dsc_receiving_end *receiver;
    uint8_t accepted[(1 << DSC_CONNECTION_BITS) / 8]; /* a bit for each connection so far */
    unsigned stranger; /* 1 + the station ID of the latest sender with another key, or 0 */

    /* What has been seen, to tell why nothing could be followed. */
    dsc_packet_header latest;
    unsigned bursts; /* that differed from the one before */
    bool has_hello, has_data, has_offer, has_other_key, has_open_link, has_several_senders;
} dsc_overhearer;

/* Notes any header that is found, at least once. */
void dsc_overhear_header(dsc_overhearer *self, const dsc_packet_header *header);
/* Both do all the decoding that the packet allows before they return. */
void dsc_overhear_sender(dsc_overhearer *self, double now, const dsc_packet *packet);
void dsc_overhear_receiver(dsc_overhearer *self, double now, const dsc_packet *packet);

bool dsc_has_overheard_link(const dsc_overhearer *self);
/* As dsc_replay_finish(). */
dsc_status dsc_overhearer_finish(dsc_overhearer *self, double now);

#endif
