/* Extrinsic information transfer (EXIT) analysis, on one long simulated frame.
 *
 * An iteration is two halves that exchange beliefs. Half 0 is nearer the channel, and half 1 nearer
 * the source. Information is given as a share of what a bit or symbol holds, from 0 to 1. This is a
 * measurement, so unlike a decoder it knows the true source. */
#ifndef DSC_CORE_EXIT_H
#define DSC_CORE_EXIT_H

#include <gnuradio/dsc/core/simulate.h>

typedef struct dsc_exit dsc_exit;

typedef struct {
    const char *names[2]; /* of the halves */
    int symbol_bits;      /* in each thing that they exchange beliefs about */
} dsc_exit_description;

typedef struct {
    double extrinsic; /* for the other half */
    /* After half 1 only: about the source bits, for the other stream and in all. */
    double for_other_stream, posterior;
} dsc_exit_output;

/* One stream's turn in an iteration. */
typedef struct {
    double from_other_stream;
    dsc_exit_output halves[2];
} dsc_exit_step;

/* The channel's gains must not outlast a symbol, and there must be no radio. */
DSC_FUNCTION dsc_status dsc_exit_create(const dsc_code *code, const dsc_simulation *simulation,
                                        dsc_exit **analysis);
DSC_FUNCTION void dsc_exit_destroy(dsc_exit *analysis);

DSC_FUNCTION dsc_exit_description dsc_exit_describe(const dsc_exit *analysis);

/* What one half makes of Gaussian beliefs that hold the information `prior`. With two streams, the
 * other's beliefs about its own source bits are Gaussian too, and hold `from_other_stream`. */
DSC_FUNCTION dsc_status dsc_exit_transfer(dsc_exit *analysis, int stream, int half, double prior,
                                          double from_other_stream, dsc_exit_output *output);

/* The iterations that those transfers take to a decoded frame, or 0 if DSC_MAX_ITERATIONS do not.
 */
DSC_FUNCTION dsc_status dsc_exit_predict(dsc_exit *analysis, int *iterations);

/* Lets the halves exchange their real beliefs. `steps` has room for [iterations][streams], and
 * `done` gets the iterations that were run before the frame was decoded or progress ended. */
DSC_FUNCTION dsc_status dsc_exit_trace(dsc_exit *analysis, int iterations, dsc_exit_step *steps,
                                       int *done);

#endif
