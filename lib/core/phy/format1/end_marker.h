/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The end marker: a burst of air format 1, with no payload, that says how a stream ended.
 * dsc_burst_receive() does not return it; only dsc_burst_end_marker_of() does. */
#ifndef DSC_PHY_FORMAT1_END_MARKER_H
#define DSC_PHY_FORMAT1_END_MARKER_H

#include <gnuradio/dsc/core/burst.h>

#include "base/internal.h"

typedef enum {
    DSC_NO_END_MARKER,
    DSC_SEAL,   /* sent before the last burst, with the digest of the whole stream */
    DSC_GAVE_UP /* sent in place of the last burst: the stream is incomplete */
} dsc_end_marker_kind;

typedef struct {
    dsc_end_marker_kind kind;
    uint64_t digest;
} dsc_end_marker;

/* As dsc_burst_transmit(). */
DSC_INTERNAL size_t dsc_burst_transmit_end_marker(dsc_burst_transmitter *transmitter,
                                                  dsc_end_marker marker,
                                                  const dsc_complex **samples);

/* The latest end marker, or DSC_NO_END_MARKER if a burst with a payload has arrived since. */
DSC_INTERNAL dsc_end_marker dsc_burst_end_marker_of(const dsc_burst_receiver *receiver);

#endif
