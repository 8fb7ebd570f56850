/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The 64-state convolutional code, with a CRC-16 and a Viterbi decoder, that protects headers and
 * control messages. Its six generators give rate 1/6, which an air format punctures or repeats for
 * other rates. */
#ifndef DSC_PHY_CONVOLUTIONAL_H
#define DSC_PHY_CONVOLUTIONAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { DSC_GENERATORS = 6, DSC_CRC_BITS = 16, DSC_CODE_MEMORY = 6 };

/* Trellis steps for a message of `bits`, with its CRC and tail. */
#define DSC_CODE_STEPS(bits) ((bits) + DSC_CRC_BITS + DSC_CODE_MEMORY)

/* Appends the CRC and tail, and writes one byte for each step. Its bit g is generator g's
 * output. */
void dsc_convolutional_encode(const uint8_t *bits, size_t count, uint8_t *outputs);

/* One step's log-likelihood ratios: positive for a 1, and 0 for a punctured bit. */
typedef struct {
    float of_generator[DSC_GENERATORS];
} dsc_step_ratios;

/* Decodes a message of `count` bits. False if the CRC fails. `ratios`, `bits` and the scratch
 * `decisions` each have DSC_CODE_STEPS(count) entries. */
bool dsc_viterbi_decode(const dsc_step_ratios *ratios, size_t count, uint64_t *decisions,
                        uint8_t *bits);

#endif
