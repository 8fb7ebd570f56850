/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "broadcast/time_slots.h"

#include "base/fail.h"

dsc_status dsc_check_station(int station)
{
    return dsc_check_range("station", station, 0, DSC_SLOT_STATIONS - 1);
}

void dsc_mark_station(dsc_header *header, int station)
{
    if (station > 0)
        header->sequence = header->frame + (uint64_t)station;
}

dsc_status dsc_station_filter_init(dsc_station_filter *filter, int station, int max_lag)
{
    DSC_TRY(dsc_check_station(station));
    DSC_TRY(dsc_check_range("max_lag", max_lag, 1, DSC_MAX_SLOT_LAG));
    *filter = (dsc_station_filter){.station = (uint64_t)station, .max_lag = (uint64_t)max_lag};
    return DSC_OK;
}

dsc_filter_action dsc_station_filter_hear(dsc_station_filter *filter, uint64_t frame,
                                          uint64_t sequence)
{
    if ((sequence - frame) % DSC_SEQUENCE_MODULUS != filter->station) {
        /* A joint decoder waits for every station, so a silent one must not hold up the rest. */
        if (frame < filter->settled_until + filter->max_lag)
            return DSC_SKIP_BURST;
        filter->settled_until = frame - filter->max_lag + 1;
        return DSC_GIVE_UP_FRAMES;
    }
    const bool has_restarted = frame < filter->heard_until;
    filter->heard_until = frame + 1;
    if (frame < filter->settled_until && !has_restarted)
        return DSC_SKIP_BURST;
    filter->settled_until = frame + 1;
    return DSC_PASS_BURST;
}
