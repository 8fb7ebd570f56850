/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The soft-in, soft-out (SISO) BCJR decoder of any finite-state machine, with extrinsics on both
 * its input and its output, as the stages of a serial concatenation need. Like the MAP decoder, it
 * works on probabilities and on 16 windows at once. */
#ifndef DSC_TRELLIS_SISO_H
#define DSC_TRELLIS_SISO_H

#include "base/cpu.h"
#include "base/pool.h"
#include "base/row.h"
#include "trellis/trellis.h"
#include "trellis/window_edges.h"

#define DSC_MAX_ALPHABET 32

typedef struct {
    uint8_t next, output;
    bool marked; /* counted by dsc_siso_decode() */
    float bias;  /* the branch's prior probability is in proportion to 1 + memory * bias */
} dsc_transition;

typedef struct {
    unsigned states, inputs, outputs;
    bool known_start;
    dsc_transition from[DSC_MAX_STATES][DSC_MAX_ALPHABET];
} dsc_machine;

/* Probabilities as [rows][alphabet], read through an interleaver unless `order` is NULL. */
typedef struct {
    const dsc_row *values;
    const dsc_origin *order;
} dsc_beliefs;

typedef struct {
    const dsc_machine *machine;
    size_t rows;
    dsc_beliefs input_prior, output_prior;
    const dsc_row *memory; /* [rows]: 1 where the biases hold and 0 where not, or NULL for none */

    dsc_row *input_extrinsic, *output_extrinsic; /* the second may be NULL */
    dsc_row *alpha_edge, *beta_edge, *trail;
} dsc_siso;

typedef struct {
    /* Returns the expected number of marked branches at steps with memory. */
    double (*sweep)(const dsc_siso *siso);
    /* P(1) - P(0) of each bit of a symbol under two independent beliefs, as [rows][bits]. */
    void (*bit_means)(dsc_beliefs a, dsc_beliefs b, size_t rows, unsigned bits, dsc_row *means);
} dsc_siso_kernels;

DSC_DECLARE_KERNELS(dsc_siso_kernels, dsc_siso);

typedef enum { DSC_INPUT_EXTRINSIC_ONLY, DSC_BOTH_EXTRINSICS } dsc_extrinsics;

/* Takes the outputs and the edges, given the machine and the rows. The caller checks the pool. */
void dsc_siso_allocate(dsc_siso *siso, dsc_extrinsics wanted, dsc_pool *pool);

/* Makes the extrinsics and the edges say nothing. */
void dsc_siso_reset(const dsc_siso *siso);

double dsc_siso_decode(const dsc_siso *siso, const dsc_siso_kernels *kernels);

/* Runs the machine from state 0 along a frame, whose step l * rows + r is at [r][l]. Its input is
 * read through `order` unless that is NULL. */
void dsc_machine_run(const dsc_machine *machine, const uint8_t *inputs, const dsc_origin *order,
                     size_t rows, uint8_t *outputs);

#endif
