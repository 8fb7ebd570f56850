/* What happens to a burst's samples between two radios. */
#ifndef DSC_SIM_ERROR_RATES_RADIO_PATH_H
#define DSC_SIM_ERROR_RATES_RADIO_PATH_H

#include "burst/dsp.h"
#include "sim/error_rates/simulate.h"

#define DSC_SINC_TAPS 16
#define DSC_SINC_PHASES 256

typedef struct {
    DSC_TAPS_ALIGNED float sinc[DSC_SINC_PHASES][DSC_SINC_TAPS];
} dsc_interpolator;

typedef struct {
    double delay; /* in samples */
    dsc_complex gain;
} dsc_echo;

void dsc_interpolator_init(dsc_interpolator *interpolator);

/* The signal and its echo at `count` instants, `pace` samples apart. It reads half of the taps to
 * either side of each. */
void dsc_resample(const dsc_interpolator *interpolator, const dsc_complex *signal, double first,
                  double pace, dsc_echo echo, size_t count, dsc_complex *samples);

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
