/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The root-raised-cosine pulse, and a polyphase matched filter that also interpolates between
 * samples. */
#ifndef DSC_PHY_PULSE_H
#define DSC_PHY_PULSE_H

#include <gnuradio/dsc/core/burst.h>

#include "base/cpu.h"
#include "phy/dsp.h"

/* The air formats fix the roll-off and the truncation. */
#define DSC_ROLL_OFF 0.35
#define DSC_PULSE_REACH 8 /* symbols to either side */
/* Filter phases per sample, which keep the timing error within 1/128 of a sample. */
#define DSC_PULSE_PHASES 64

/* `time` is in symbols from the peak. The pulse has unit energy. */
double dsc_pulse(double time);
/* The spectrum of the pulse after its matched filter. `frequency` is in cycles per symbol. */
double dsc_raised_cosine(double frequency);

typedef struct dsc_matched_filter dsc_matched_filter;

typedef struct {
    void (*run)(const dsc_matched_filter *filter, const dsc_complex *samples, double first,
                double step, size_t count, dsc_complex *values);
} dsc_pulse_kernels;

DSC_DECLARE_KERNELS(dsc_pulse_kernels, dsc_pulse);

struct dsc_matched_filter {
    int sps;
    const dsc_pulse_kernels *kernels;
    /* Each tap is stored twice, to multiply interleaved I and Q. */
    alignas(64) float taps[DSC_PULSE_PHASES][4 * DSC_PULSE_REACH * DSC_MAX_SPS];
};

dsc_status dsc_matched_filter_init(dsc_matched_filter *filter, int sps);

/* The output at the `count` instants first + i * step, in samples. It reads DSC_PULSE_REACH symbols
 * to either side of each. */
void dsc_matched_filter_run(const dsc_matched_filter *filter, const dsc_complex *samples,
                            double first, double step, size_t count, dsc_complex *values);

#endif
