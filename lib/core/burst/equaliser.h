/* A linear equaliser with two taps to a symbol, trained by least squares on the beacons.
 *
 * Each tap that is not needed adds noise, so it keeps only as many around the centre as pay for
 * themselves. Without an echo that is one, or three to correct the timing. */
#ifndef DSC_BURST_EQUALISER_H
#define DSC_BURST_EQUALISER_H

#include "burst/burst_layout.h"
#include "burst/dsp.h"

#define DSC_EQUALISER_REACH 12 /* half symbols to either side */
#define DSC_EQUALISER_TAPS (2 * DSC_EQUALISER_REACH + 1)

/* Start from {0}. Taps are in the order 0, -1, +1, -2, ... and the last row is the target's. */
typedef struct {
    dsc_complex correlation[DSC_EQUALISER_TAPS + 1][DSC_EQUALISER_TAPS + 1];
    size_t symbols;
} dsc_equaliser_training;

typedef struct {
    size_t reach;
    dsc_complex conjugate_taps[DSC_EQUALISER_TAPS];
} dsc_equaliser;

/* `halves` is the matched filter's output at every half symbol, and points at a beacon's first
 * symbol. `wanted` is the beacon times its gains. */
void dsc_equaliser_train(dsc_equaliser_training *training, const dsc_complex *halves,
                         const dsc_complex *wanted, size_t count);

dsc_equaliser dsc_equaliser_design(const dsc_equaliser_training *training);

void dsc_equalise(const dsc_equaliser *equaliser, const dsc_complex *halves, size_t count,
                  dsc_complex *symbols);

#endif
