/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Real radios, which carry a simulation's frames as numbered bursts of air format 1.
 *
 * On one host each burst is awaited before the next is sent. On two, the sender goes through the
 * frames at its own pace, and the listener joins wherever it is. */
#ifndef DSC_SIM_ERROR_RATES_RADIO_LINK_H
#define DSC_SIM_ERROR_RATES_RADIO_LINK_H

#include <gnuradio/dsc/core/burst.h>

#include "base/internal.h"
#include "base/pool.h"

/* A sender that is alone begins again after so many, since a header has 18 bits for the number. */
#define DSC_FRAMES_IN_A_ROUND 65536

/* Symbols that fade at the sender are this much smaller, so that few of them are clipped. */
#define DSC_FADING_BACKOFF_DB 8.0

typedef enum {
    DSC_HEARD_SAMPLES,
    DSC_HEARD_A_GAP,
    DSC_WAITED_IN_VAIN,
    DSC_RADIO_FAILED
} dsc_listen_result;

/* The host's radios. One function is NULL if the other end is on another host. */
typedef struct {
    void *context;
    bool (*send)(void *context, const dsc_complex *samples, size_t count);
    /* The samples stay until the next call. `is_new_wait` starts the host's patience afresh. */
    dsc_listen_result (*listen)(void *context, bool is_new_wait, const dsc_complex **samples,
                                size_t *count);
    double sps, amplitude;
    unsigned signature; /* of all that both hosts must agree on, below DSC_SEQUENCE_MODULUS */
} dsc_radios;

typedef struct dsc_radio_link {
    dsc_pool pool;
    dsc_radios radios;
    dsc_burst_transmitter *transmitter;
    dsc_burst_receiver *receiver;
    const dsc_complex *unread;
    size_t unread_count;
    bool may_have_more; /* bursts, in the samples that the receiver has taken */

    uint64_t number, round;  /* of the next burst, and the bursts after which that wraps */
    dsc_received_burst held; /* the latest, while it is ahead of that */
    bool is_holding;
    bool is_interrupted; /* samples were lost on this host, so the frame in hand does not count */
    double noise_power;  /* the radios' own of late, for a symbol of unit energy; 0 before any */
} dsc_radio_link;

DSC_INTERNAL dsc_status dsc_radio_link_create(const dsc_radios *radios, dsc_radio_link **link);
DSC_INTERNAL void dsc_radio_link_destroy(dsc_radio_link *link);

/* Measures the radios' own SNR afresh, over so many bursts. It is NAN if none is heard. */
DSC_INTERNAL dsc_status dsc_radio_link_probe(dsc_radio_link *link, int bursts, double *snr_db);

/* Before each frame of `hops` bursts. A listener that is alone changes `frame` to the one that is
 * on the air. */
dsc_status dsc_radio_link_begin_frame(dsc_radio_link *link, unsigned hops, uint64_t *frame);

/* `heard` is NULL if the burst was missed, or if this host only sends. */
dsc_status dsc_radio_link_carry(dsc_radio_link *link, const dsc_complex *payload, size_t symbols,
                                const dsc_received_burst **heard);

#endif
