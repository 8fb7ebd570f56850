/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Telling apart stations that take turns on one frequency, each sending frames of a fixed code.
 *
 * Such a station sends each frame once, so its header's sequence would only repeat the frame's
 * number. It adds its own number to the sequence, and a lone transmitter is therefore station 0. */
#ifndef DSC_BROADCAST_TIME_SLOTS_H
#define DSC_BROADCAST_TIME_SLOTS_H

#include <gnuradio/dsc/core/link.h>

#include "base/internal.h"

#define DSC_SLOT_STATIONS 16
#define DSC_MAX_SLOT_LAG 64

DSC_INTERNAL dsc_status dsc_check_station(int station);
/* Leaves station 0's header as it is, so that an adaptive link keeps its own sequence. */
DSC_INTERNAL void dsc_mark_station(dsc_header *header, int station);

typedef struct {
    uint64_t station, max_lag;
    uint64_t heard_until;   /* one past the station's last frame that was heard */
    uint64_t settled_until; /* one past the last that was passed or given up */
} dsc_station_filter;

typedef enum {
    DSC_SKIP_BURST,
    DSC_PASS_BURST,
    DSC_GIVE_UP_FRAMES /* skip it, and take the station's frames before `settled_until` as lost */
} dsc_filter_action;

DSC_INTERNAL dsc_status dsc_station_filter_init(dsc_station_filter *filter, int station,
                                                int max_lag);
/* Call it for each burst that is heard, from any station. */
DSC_INTERNAL dsc_filter_action dsc_station_filter_hear(dsc_station_filter *filter, uint64_t frame,
                                                       uint64_t sequence);

#endif
