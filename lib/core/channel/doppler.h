/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Rayleigh fading with Clarke's autocorrelation J0(2 pi doppler lag), as a sum of rays that reach
 * a moving receiver from all sides. */
#ifndef DSC_CHANNEL_DOPPLER_H
#define DSC_CHANNEL_DOPPLER_H

#include "base/random.h"

#define DSC_RAYS 32

typedef struct {
    double direction[DSC_RAYS]; /* cosine of the angle to the motion */
    uint32_t start[DSC_RAYS];   /* phases, where 2^32 is a turn */
    uint32_t phase[DSC_RAYS];
    uint32_t advance[DSC_RAYS]; /* per symbol */
} dsc_rays;

typedef struct {
    /* The next `count` gains. The output needs room for `count` rounded up to 16. */
    void (*sum)(dsc_rays *rays, size_t count, dsc_complex *gains);
} dsc_doppler_kernels;

DSC_DECLARE_KERNELS(dsc_doppler_kernels, dsc_doppler);

void dsc_rays_init(dsc_rays *rays, uint64_t seed);

/* The gain goes on from where it is, at the new Doppler shift. */
void dsc_rays_set_doppler(dsc_rays *rays, double doppler);

void dsc_rays_seek(dsc_rays *rays, uint64_t position);

#endif
