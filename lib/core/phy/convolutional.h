/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Protects headers and messages with a CRC-16 and a 64-state convolutional code, which the Viterbi
 * algorithm decodes. Its six generators give rate 1/6, and an air format picks or repeats their
 * bits for other rates. */
#ifndef DSC_PHY_CONVOLUTIONAL_H
#define DSC_PHY_CONVOLUTIONAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { DSC_GENERATORS = 6, DSC_CRC_BITS = 16, DSC_CODE_MEMORY = 6 };

/* The encoder's steps for a message of so many bits. */
#define DSC_CODE_STEPS(bits) ((bits) + DSC_CRC_BITS + DSC_CODE_MEMORY)

/* Bit g of each step's output is generator g's. */
void dsc_convolutional_encode(const uint8_t *bits, size_t count, uint8_t *outputs);

/* Log-likelihood ratios, positive for 1, and 0 for what was not sent. */
typedef struct {
    float of_generator[DSC_GENERATORS];
} dsc_step_ratios;

/* False if the CRC fails. `decisions` and `bits` have room for each step. */
bool dsc_viterbi_decode(const dsc_step_ratios *ratios, size_t count, uint64_t *decisions,
                        uint8_t *bits);

#endif
