/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "channel/doppler.h"

#include "base/vector_math.h"

void dsc_rays_init(dsc_rays *rays, uint64_t seed)
{
    dsc_rng rng = dsc_rng_make(seed, DSC_FOR_FADING);
    /* Even spacing over half a turn gives J0 in time averages, and no two rays the same shift. */
    const double offset = 0.2 + 0.2 * dsc_rng_uniform(&rng);
    for (unsigned ray = 0; ray < DSC_RAYS; ray++) {
        rays->direction[ray] = cos(DSC_PI * (ray + offset) / DSC_RAYS);
        rays->start[ray] = rays->phase[ray] = dsc_rng_draw(&rng);
    }
}

void dsc_rays_set_doppler(dsc_rays *rays, double doppler)
{
    for (unsigned ray = 0; ray < DSC_RAYS; ray++)
        rays->advance[ray] = (uint32_t)llround(doppler * rays->direction[ray] * 0x1p32);
}

void dsc_rays_seek(dsc_rays *rays, uint64_t position)
{
    for (unsigned ray = 0; ray < DSC_RAYS; ray++)
        rays->phase[ray] = rays->start[ray] + (uint32_t)position * rays->advance[ray];
}
