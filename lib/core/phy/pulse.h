/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The root-raised-cosine pulse, and its matched filter at any instant between samples. */
#ifndef DSC_PHY_PULSE_H
#define DSC_PHY_PULSE_H

#include <gnuradio/dsc/core/burst.h>

#include "base/cpu.h"
#include "phy/dsp.h"

#define DSC_ROLL_OFF 0.35
#define DSC_PULSE_REACH 8 /* symbols to either side */
#define DSC_PULSE_PHASES 64

/* `time` is in symbols from the peak. The pulse has unit energy. */
double dsc_pulse(double time);
/* The spectrum of the pulse after its matched filter, at a frequency over the symbol rate. */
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
    /* Each twice, for the two parts of a sample. */
    alignas(64) float taps[DSC_PULSE_PHASES][4 * DSC_PULSE_REACH * DSC_MAX_SPS];
};

dsc_status dsc_matched_filter_init(dsc_matched_filter *filter, int sps);

/* At `count` instants, in samples. It reads DSC_PULSE_REACH symbols to either side of each. */
void dsc_matched_filter_run(const dsc_matched_filter *filter, const dsc_complex *samples,
                            double first, double step, size_t count, dsc_complex *values);

#endif
