/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the measurements of exit_analysis.c and the prediction of exit_prediction.c share. */
#ifndef DSC_SIM_EXIT_EXIT_ANALYSIS_H
#define DSC_SIM_EXIT_EXIT_ANALYSIS_H

#include "channel/capacity.h"
#include "channel/correlation.h"
#include "codes/scheme.h"
#include "sim/error_rates/network.h"
#include "sim/exit/exit.h"
#include "sim/exit/exit_beliefs.h"

typedef struct {
    dsc_decoder *decoder;
    const dsc_scheme *scheme;
    void *state;
    dsc_components components;
    dsc_row *truth[2];       /* the signs of the bits that each component's extrinsic is about */
    dsc_row *source;         /* and of the source bits, as side values */
    dsc_row *side, *outcome; /* in the plain frame: from the other stream, and for it */
    dsc_row *means;          /* scratch, the size of a truth */
} dsc_exit_stream;

struct dsc_exit {
    dsc_pool pool;
    dsc_network network;
    dsc_isa isa;
    const dsc_exit_kernels *beliefs;
    const dsc_correlation_kernels *bits;
    dsc_capacity_curve bpsk;
    size_t frame_bits, plain_rows;
    float correlation;
    dsc_exit_stream stream[2];
};

#endif
