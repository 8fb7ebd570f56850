/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/vector_math.h"
#include "channel/doppler.h"

static void sum(dsc_rays *rays, size_t count, dsc_complex *gains)
{
    const float scale = 1 / sqrtf(DSC_RAYS);
    for (size_t i = 0; i < count; i += DSC_WIDTH) {
        const dsc_uvec time = (uint32_t)i + dsc_lane_numbers();
        dsc_complex_vec gain = {{0}, {0}};
        for (unsigned ray = 0; ray < DSC_RAYS; ray++) {
            const dsc_complex_vec phasor = dsc_phasor(rays->phase[ray] + time * rays->advance[ray]);
            gain.re += scale * phasor.re;
            gain.im += scale * phasor.im;
        }
        dsc_store_complex(gains + i, gain);
    }
    for (unsigned ray = 0; ray < DSC_RAYS; ray++)
        rays->phase[ray] += (uint32_t)count * rays->advance[ray];
}

const dsc_doppler_kernels DSC_KERNEL(dsc_doppler) = {sum};
