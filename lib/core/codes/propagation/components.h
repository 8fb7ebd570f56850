/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Belief propagation as an EXIT chart takes it: all the checks at once, and then all the bits. That
 * has the same fixed points as its own order, which gets there sooner. */
#ifndef DSC_CODES_PROPAGATION_COMPONENTS_H
#define DSC_CODES_PROPAGATION_COMPONENTS_H

#include "codes/propagation/propagation.h"
#include "codes/scheme.h"

typedef struct {
    size_t edges;
    dsc_row *from_checks, *from_bits; /* beliefs, as [edges][2] */
    /* The chain with a bit of its own at each edge: a tree, which two sweeps solve. */
    dsc_propagation apart;
    dsc_origin *own_bits;
    dsc_row *means;
} dsc_chain_components;

/* The caller checks the pool. */
dsc_components dsc_chain_components_init(dsc_chain_components *components, size_t checks,
                                         size_t edges, dsc_pool *pool);

void dsc_run_checks(dsc_chain_components *components, dsc_chain chain, bool is_one_chain,
                    dsc_isa isa);

/* The other component is the kernels' start, the first of these, their set_priors, and the second.
 */
void dsc_pass_checks_to_bits(const dsc_chain_components *components, const dsc_propagation *state);
void dsc_pass_bits_to_checks(const dsc_chain_components *components, const dsc_propagation *state);

#endif
