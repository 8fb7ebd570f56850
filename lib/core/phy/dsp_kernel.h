/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The loops of dsp.h that VOLK lacks, or does slowly. */
#ifndef DSC_PHY_DSP_KERNEL_H
#define DSC_PHY_DSP_KERNEL_H

#include "base/cpu.h"
#include "phy/dsp.h"

typedef struct {
    void (*fir)(const dsc_complex *samples, const float *taps, size_t tap_count, size_t count,
                dsc_complex *filtered);
    void (*rotate)(dsc_complex *values, size_t count, double first, double step);
    void (*clip)(dsc_complex *values, size_t count, float limit);
    float (*energy)(const dsc_complex *values, size_t count);
} dsc_dsp_kernels;

DSC_DECLARE_KERNELS(dsc_dsp_kernels, dsc_dsp);

#endif
