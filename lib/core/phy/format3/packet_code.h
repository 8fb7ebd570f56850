/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Burst layout and control-channel coding of air format 3. The control MCS sets the shape of the
 * one preamble, and the rate at which headers and messages are convolutionally coded on QPSK. */
#ifndef DSC_PHY_FORMAT3_PACKET_CODE_H
#define DSC_PHY_FORMAT3_PACKET_CODE_H

#include "phy/burst_layout.h"
#include "phy/convolutional.h"
#include "phy/format3/packet.h"

/* A bound on a burst's symbols. The extra sixteenth covers the preamble and pilots, and no coded
 * message is longer than the longest answer. */
#define DSC_LONGEST_PACKET (DSC_LONGEST_ANSWER + DSC_LONGEST_ANSWER / 16)

typedef struct {
    dsc_step_ratios ratios[DSC_CODE_STEPS(DSC_LONGEST_MESSAGE)];
    uint64_t decisions[DSC_CODE_STEPS(DSC_LONGEST_MESSAGE)];
    uint8_t bits[DSC_CODE_STEPS(DSC_LONGEST_MESSAGE)];
} dsc_message_decoder;

void dsc_packet_patterns_init(dsc_burst_patterns *patterns);
dsc_burst_layout dsc_packet_layout(const dsc_packet_header *header);

void dsc_encode_message(unsigned mcs, const uint8_t *bits, size_t count, dsc_complex *symbols);

/* Leaves the message in the decoder's bits. The gains are real, or NULL for 1. False if the CRC
 * fails. */
bool dsc_decode_message(dsc_message_decoder *decoder, unsigned mcs, const dsc_complex *symbols,
                        const dsc_complex *gains, size_t count);

void dsc_make_packet_preamble(const dsc_burst_patterns *patterns, const dsc_packet_header *header,
                              dsc_complex *symbols);

#endif
