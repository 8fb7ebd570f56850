/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Layered belief propagation (sum-product) for repeat-accumulate codes.
 *
 * Copies of the bits lie along a chain in each lane, and are summed as they go. The running sum is
 * heard at "cuts", so the copies between two cuts form a check. A bit keeps the total of all that
 * it has been told, and a check multiplies means, P(0) - P(1). */
#ifndef DSC_CODES_PROPAGATION_PROPAGATION_H
#define DSC_CODES_PROPAGATION_PROPAGATION_H

#include "base/cpu.h"
#include "base/pool.h"
#include "base/row.h"
#include "codes/propagation/schedule.h"

#define DSC_SUREST_MESSAGE (1 - 0x1p-20F)

/* A graph, and what the channel said of it, as likelihood ratios P(0) / P(1). */
typedef struct {
    size_t variables, checks;
    const dsc_origin *variable_of_edge;
    const uint32_t *first_edge;   /* [checks + 1] */
    const dsc_row *const *cut_lr; /* [checks]: of the running sum after each */
    const dsc_row *const *bit_lr; /* [variables], each NULL if unheard; or NULL for all */
    const dsc_row *doped_lr;      /* [checks]: of the sum of each one's own copies; or NULL */
    bool is_heavy;                /* some bits have more than 48 copies, up to 96 */
    bool has_last_schedule;       /* the graph and the kernels are as at the last start */
    bool is_in_order;             /* each check waits for the one before, which is slower */
} dsc_chain;

/* A row twice over, so that it can be read at any turn with plain loads. */
typedef struct {
    dsc_row twice[2];
} dsc_ring;

/* What the channel, and the checks on either side, say of a cut. */
typedef struct {
    dsc_row channel, from_before, from_after;
} dsc_cut;

/* The fixed-point kernels use the same memory for rows of their own. */
typedef struct {
    dsc_chain chain;
    dsc_cut *cuts;     /* number 0 is the known start */
    dsc_row *messages; /* [edges], from the checks, in the schedule's order */
    dsc_row *scratch;  /* [edges of a layer][2] */
    dsc_row *priors;   /* [variables], as they are in the totals */
    dsc_ring *totals;  /* [variables] */
    dsc_schedule schedule;
} dsc_propagation;

typedef struct {
    void (*start)(dsc_propagation *state);
    /* From side values, as channel/correlation.h defines them. */
    void (*set_priors)(const dsc_propagation *state, const dsc_row *side, float correlation);
    /* Returns the sum over all checks of how well each is met, from -1 to 1. News travels along the
     * chain only with the sweep, so go back and forth. */
    double (*sweep)(const dsc_propagation *state, bool backwards);
    void (*posterior_means)(const dsc_propagation *state, dsc_row *means);
} dsc_propagation_kernels;

DSC_DECLARE_KERNELS(dsc_propagation_kernels, dsc_propagation);
DSC_DECLARE_KERNELS(dsc_propagation_kernels, dsc_fixed_propagation);

/* With room for so many rows of each. The caller checks the pool, and sets the chain. */
dsc_propagation dsc_propagation_make(size_t variables, size_t checks, size_t edges, dsc_pool *pool);

/* The rest are for the exact kernels only. */

/* Before each sweep, where the lanes are one chain: each begins where the one before it ends. */
void dsc_join_lanes(const dsc_propagation *state);

/* What each bit has been told, without its prior, as beliefs [variables][2]. */
void dsc_propagation_extrinsics(const dsc_propagation *state, dsc_row *beliefs);

/* P(1) - P(0), from beliefs [rows][2]. */
void dsc_means_of_beliefs(const dsc_row *beliefs, size_t rows, dsc_row *means);

#endif
