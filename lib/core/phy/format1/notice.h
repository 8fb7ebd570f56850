/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A notice is a burst of air format 1 that says how a stream ended. It has no payload, and programs
 * that do not ask for it never see it. */
#ifndef DSC_PHY_FORMAT1_NOTICE_H
#define DSC_PHY_FORMAT1_NOTICE_H

#include <gnuradio/dsc/core/burst.h>

#include "base/internal.h"

typedef enum {
    DSC_NO_NOTICE,
    DSC_SEAL,   /* before the last burst: the frames together have this digest */
    DSC_GAVE_UP /* in place of the last burst: the stream is not whole */
} dsc_notice_kind;

typedef struct {
    dsc_notice_kind kind;
    uint64_t digest;
} dsc_notice;

/* As dsc_burst_transmit(). */
DSC_INTERNAL size_t dsc_burst_transmit_notice(dsc_burst_transmitter *transmitter, dsc_notice notice,
                                              const dsc_complex **samples);

/* The latest, unless a payload has been heard since. */
DSC_INTERNAL dsc_notice dsc_burst_notice_of(const dsc_burst_receiver *receiver);

#endif
