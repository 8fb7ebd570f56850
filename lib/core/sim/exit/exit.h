/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Extrinsic information transfer (EXIT) analysis, on one long simulated frame.
 *
 * An iteration is two component decoders that exchange beliefs. Component 0 is nearer the channel,
 * and component 1 nearer the source. Information is given as a share of what a bit or symbol holds,
 * from 0 to 1. This is a measurement, so unlike a decoder it knows the true source. */
#ifndef DSC_SIM_EXIT_EXIT_H
#define DSC_SIM_EXIT_EXIT_H

#include "base/internal.h"
#include "sim/error_rates/simulate.h"

typedef struct dsc_exit dsc_exit;

typedef struct {
    const char *names[2]; /* of the component decoders */
    int symbol_bits;      /* in each thing that they exchange beliefs about */
} dsc_exit_description;

/* One stream's turn in an iteration. */
typedef struct {
    double from_other_stream; /* about that stream's source bits */
    double prior;             /* into component 0 */
    double inner;             /* from component 0 into component 1 */
    double outer;             /* out of component 1 */
    double for_other_stream;  /* about this stream's source bits, without what the other said */
    double posterior;         /* about them in all */
} dsc_exit_step;

/* The channel's gains must not outlast a symbol, and there must be no radio. */
DSC_INTERNAL dsc_status dsc_exit_create(const dsc_code *code, const dsc_simulation *simulation,
                                        dsc_exit **analysis);
DSC_INTERNAL void dsc_exit_destroy(dsc_exit *analysis);

DSC_INTERNAL dsc_exit_description dsc_exit_describe(const dsc_exit *analysis);

/* One point of each component's transfer curve. Gaussian beliefs that hold `lead` go into component
 * 1, and its output is the prior: so each component gets beliefs of the shape that it meets in
 * decoding. A lead of 0 gives no prior at all. The other stream's beliefs, if there is one, are
 * Gaussian. */
DSC_INTERNAL dsc_status dsc_exit_transfer(dsc_exit *analysis, int stream, double lead,
                                          double from_other_stream, dsc_exit_step *step);

/* The iterations that those transfers take to a decoded frame, or 0 if DSC_MAX_ITERATIONS do not.
 */
DSC_INTERNAL dsc_status dsc_exit_predict(dsc_exit *analysis, int *iterations);

/* Lets the component decoders exchange their real beliefs. `steps` has room for
 * [iterations][streams], and `done` gets the iterations that were run before the frame was decoded
 * or progress ended. */
DSC_INTERNAL dsc_status dsc_exit_trace(dsc_exit *analysis, int iterations, dsc_exit_step *steps,
                                       int *done);

#endif
