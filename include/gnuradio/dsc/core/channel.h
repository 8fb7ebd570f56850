/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Flat fading with Gaussian noise: received = gain * sent + noise, with E|gain|^2 = 1. */
#ifndef DSC_CORE_CHANNEL_H
#define DSC_CORE_CHANNEL_H

#include <gnuradio/dsc/core/status.h>

#include <stddef.h>
#include <stdint.h>

typedef enum {
    DSC_AWGN,           /* "awgn": no fading */
    DSC_RAYLEIGH,       /* "rayleigh": independent from symbol to symbol */
    DSC_BLOCK_RAYLEIGH, /* "block-rayleigh": one gain for each frame */
    DSC_RICIAN,         /* "rician": as rayleigh, plus a line of sight */
    DSC_DOPPLER         /* "doppler": Rayleigh with Clarke's correlation in time */
} dsc_fading;

typedef struct {
    dsc_fading fading;
    double snr_db;      /* Es/N0 for symbols of unit energy; INFINITY for no noise */
    double k_factor;    /* rician: power of the line of sight over that of the scatter */
    double doppler;     /* doppler: the largest shift over the symbol rate, 0 to 0.5 */
    long block_symbols; /* block-rayleigh: symbols per gain, or 0 to follow the frames */
    uint64_t seed;
} dsc_channel_settings;

typedef struct dsc_channel dsc_channel;

DSC_FUNCTION dsc_status dsc_fading_from_name(const char *name, dsc_fading *fading);

DSC_FUNCTION dsc_status dsc_channel_create(const dsc_channel_settings *settings,
                                           dsc_channel **channel);
DSC_FUNCTION void dsc_channel_destroy(dsc_channel *channel);

/* Changes the settings without losing the place in the stream. */
DSC_FUNCTION dsc_status dsc_channel_configure(dsc_channel *channel,
                                              const dsc_channel_settings *settings);

/* Marks the start of a frame, where block fading draws a new gain. */
DSC_FUNCTION void dsc_channel_next_frame(dsc_channel *channel);

/* Jumps to the start of frame number `frame`, which is symbol number `position`. */
DSC_FUNCTION void dsc_channel_seek(dsc_channel *channel, uint64_t frame, uint64_t position);

/* `gains` may be NULL, and `received` may be `sent`. The result does not depend on how the stream
 * is cut into calls. */
DSC_FUNCTION void dsc_channel_apply(dsc_channel *channel, const dsc_complex *sent, size_t count,
                                    dsc_complex *received, dsc_complex *gains);

#endif
