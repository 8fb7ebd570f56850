/* How fast a burst's symbol clock runs, from all of its symbols and without decisions.
 *
 * After the matched filter, power peaks once in each symbol (Oerder and Meyr). The phase of that
 * rhythm, taken stretch by stretch, turns at the clock's offset. It needs no carrier phase, and a
 * fade only weakens its own stretch. */
#ifndef DSC_BURST_CLOCK_RECOVERY_H
#define DSC_BURST_CLOCK_RECOVERY_H

#include "burst/pulse.h"

#define DSC_LARGEST_DRIFT 100e-6
#define DSC_CLOCK_STRETCH 256

/* How much longer than nominal a symbol lasts, as a fraction. The burst begins at `start` of
 * `samples`. `scratch` has two values for each stretch. */
double dsc_estimate_drift(const dsc_matched_filter *filter, const dsc_complex *samples,
                          double start, size_t symbols, dsc_complex *scratch);

#endif
