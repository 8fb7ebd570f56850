/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What happens to a burst's samples between two radios. */
#ifndef DSC_SIM_ERROR_RATES_RADIO_PATH_H
#define DSC_SIM_ERROR_RATES_RADIO_PATH_H

#include "phy/stream/resampler.h"
#include "sim/error_rates/simulate.h"

/* Start from {0}. */
typedef struct {
    dsc_radio_path limits;
    dsc_channel_settings settings;
    dsc_channel *fading, *noise;
    dsc_interpolator interpolator;
    size_t capacity;
    dsc_complex *padded, *samples;
} dsc_path;

dsc_status dsc_path_init(dsc_path *path, const dsc_radio_path *limits,
                         const dsc_channel_settings *channel, size_t most_sent, dsc_pool *pool);
void dsc_path_release(const dsc_path *path);

/* Leaves in `samples` what is heard of burst number `number`, with noise before and after it.
 * Returns how many there are. */
size_t dsc_path_carry(const dsc_path *path, const dsc_complex *sent, size_t count, uint64_t number);

#endif
