/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A systematic feedback convolutional code in Ungerboeck's form: each step takes some data bits
 * and adds one parity bit. Its label is 2 * data + parity. */
#ifndef DSC_TRELLIS_TRELLIS_H
#define DSC_TRELLIS_TRELLIS_H

#include <gnuradio/dsc/core/status.h>

#include <stddef.h>
#include <stdint.h>

#define DSC_MAX_MEMORY 6
#define DSC_MAX_STATES (1 << DSC_MAX_MEMORY)
#define DSC_MAX_DATA_BITS 4
#define DSC_MAX_INPUTS (1 << DSC_MAX_DATA_BITS)

/* Parity checks with bit 0 for D^0: h[0] on the parity, h[1 + i] on data bit i. */
typedef struct {
    unsigned data_bits;
    unsigned memory;
    unsigned h[1 + DSC_MAX_DATA_BITS];
} dsc_checks;

/* The usual code for each number of data bits. The MAP kernels are specialised for these. */
static const dsc_checks dsc_usual_checks[DSC_MAX_DATA_BITS] = {
    {1, 3, {013, 06}},
    {2, 3, {013, 02, 04}},
    {3, 4, {027, 02, 04, 010}},
    {4, 4, {037, 02, 04, 010, 020}},
};

/* The binary codes of rate-compatible DSTTCM, with 8, 16 and 32 states. They have kernels too. */
#define DSC_BINARY_TRELLISES 3
static const dsc_checks dsc_binary_checks[DSC_BINARY_TRELLISES] = {
#include "trellis/binary_checks.inc"
};

typedef struct {
    uint8_t state; /* at the branch's other end */
    uint8_t parity;
} dsc_branch;

typedef struct {
    dsc_checks checks;
    dsc_branch leaving[DSC_MAX_STATES][DSC_MAX_INPUTS];
    dsc_branch entering[DSC_MAX_STATES][DSC_MAX_INPUTS];
} dsc_trellis;

/* From data_bits + 1 parity checks, which it validates. */
dsc_status dsc_trellis_init(dsc_trellis *trellis, const int *generators, unsigned data_bits);

/* The same from a user's `count` generators, or from `usual` if there are none. */
dsc_status dsc_trellis_init_or(dsc_trellis *trellis, const int *generators, size_t count,
                               const int *usual, unsigned data_bits);

/* Without a loop, so that it folds to a constant in the specialised kernels. */
static inline __attribute__((always_inline)) unsigned dsc_data_taps(const dsc_checks *checks,
                                                                    unsigned data)
{
    return (data & 1 ? checks->h[1] : 0) ^ (data & 2 ? checks->h[2] : 0) ^
           (data & 4 ? checks->h[3] : 0) ^ (data & 8 ? checks->h[4] : 0);
}

/* The state holds the unfinished parity checks. The parity bit completes the oldest. */
static inline __attribute__((always_inline)) dsc_branch
dsc_branch_leaving(const dsc_checks *checks, unsigned state, unsigned data)
{
    const unsigned sums = state ^ dsc_data_taps(checks, data);
    const unsigned parity = sums & 1;
    return (dsc_branch){(uint8_t)((sums ^ parity * checks->h[0]) >> 1), (uint8_t)parity};
}

/* Feedback makes each step reversible: one branch enters a state for each value of the data. */
static inline __attribute__((always_inline)) dsc_branch
dsc_branch_entering(const dsc_checks *checks, unsigned state, unsigned data)
{
    const unsigned sums = state << 1 ^ dsc_data_taps(checks, data);
    const unsigned parity = sums >> checks->memory;
    return (dsc_branch){(uint8_t)(sums ^ parity * checks->h[0]), (uint8_t)parity};
}

#endif
