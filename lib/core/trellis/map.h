/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The symbol-by-symbol MAP (BCJR) decoder of one trellis. It works on probabilities, so it is
 * exact with nothing but multiplies and adds; or faster, as max-log-MAP in fixed point. */
#ifndef DSC_TRELLIS_MAP_H
#define DSC_TRELLIS_MAP_H

#include "base/cpu.h"
#include "base/pool.h"
#include "base/row.h"
#include "trellis/trellis.h"

/* No likelihood or extrinsic falls further than this below the best of its symbol, and no prior
 * bit is surer than DSC_SUREST_MEAN. Two steps of the worst disagreement then stay inside a
 * float's range. */
#define DSC_LEAST_EXTRINSIC 1e-8F
#define DSC_SUREST_MEAN (1 - 2e-6F)

/* Long windows are swept a stretch at a time, so that the forward metrics (the trail) stay in the
 * cache. */
#define DSC_STRETCH_ROWS 768
#define DSC_HALF_STRETCH_ROWS (DSC_STRETCH_ROWS / 4)

/* Sizes are in rows. "inputs" is 2^data_bits, and a "mean" is P(1) - P(0). */
typedef struct {
    const dsc_trellis *trellis;
    size_t rows; /* even */

    bool sees_odd_rows;         /* otherwise the channel was seen at even rows only */
    const dsc_row *likelihoods; /* [rows that were seen][points] */
    unsigned points;
    const unsigned *point_of_label;

    /* The prior is the other decoder's extrinsic times the side information. */
    const dsc_row *incoming;          /* [rows][inputs], in the other decoder's order */
    const dsc_origin *incoming_order; /* [rows] */
    const dsc_row *side;              /* [rows][data_bits] */
    float correlation;                /* times `side`, the mean of each bit */

    dsc_row *extrinsic; /* [rows][inputs]: the posterior without the prior */

    /* Each window and stretch starts from what its neighbours found in the previous sweep. */
    dsc_row *alpha_edge; /* [2][states]: the window's, and its second half's */
    dsc_row *beta_edges; /* [stretches + 1][states] */
    dsc_row *trail;      /* [rows of a stretch][states + inputs], scratch */

    /* Only for dsc_map_soft_symbols(). */
    const dsc_complex *constellation;
    dsc_row *soft_symbols;

    /* For max-log kernels, in place of `likelihoods` and `side`. Their extrinsics are fixed-point
     * rows in the same memory. */
    const dsc_fixed_row *log_likelihoods, *side_ratios;
    /* They sweep two halves of each window side by side, to fill a wide vector. Each has
     * this many rows, and any rest follows them. It is 0 for no halves. */
    size_t half;
} dsc_map;

typedef struct {
    /* One forward and backward pass over every window. Updates the edges. */
    void (*sweep)(const dsc_map *map);
    /* The posterior mean of each data bit, as [rows][data_bits]. */
    void (*bit_means)(const dsc_map *map, dsc_row *means);
} dsc_map_kernels;

/* One table for each of dsc_usual_checks, and for each of dsc_binary_checks seen at every row. */
typedef struct {
    dsc_map_kernels for_checks[DSC_MAX_DATA_BITS], for_binary[DSC_BINARY_TRELLISES];
} dsc_usual_map_kernels;

DSC_DECLARE_KERNELS(dsc_usual_map_kernels, dsc_map_usual);
DSC_DECLARE_KERNELS(dsc_usual_map_kernels, dsc_map_max_log);
DSC_DECLARE_KERNELS(dsc_map_kernels, dsc_map_general);

const dsc_map_kernels *dsc_map_kernels_for(const dsc_map *map, dsc_isa isa);
/* NULL unless the trellis is a usual one. */
const dsc_map_kernels *dsc_max_log_kernels_for(const dsc_map *map, dsc_isa isa);

/* Takes the extrinsic and the edges, given the trellis and the rows. Decoders that take turns
 * share their trail, so that is taken only if NULL. The caller checks the pool. */
void dsc_map_allocate(dsc_map *map, dsc_pool *pool);

/* Forgets the previous frame: state 0 at the start, and nothing known at other edges. */
void dsc_map_start_frame(dsc_map *map, bool is_max_log);

/* Sets the extrinsic to what the channel says of each symbol alone, to start the iterations. */
void dsc_map_guess_from_channel(const dsc_map *map);

/* Sweeps, and hands each window's ends to its neighbours. */
void dsc_map_decode(const dsc_map *map, const dsc_map_kernels *kernels);

/* Sweeps once more, for the posterior of each symbol that was seen: the real and imaginary parts
 * of its mean and its mean energy, as [rows / 2][3]. */
void dsc_map_soft_symbols(dsc_map map, dsc_isa isa, const dsc_complex *constellation,
                          dsc_row *soft_symbols);

#endif
