/* SPDX-License-Identifier: GPL-3.0-or-later */
#include <gnuradio/dsc/core/policy.h>

#include "base/fail.h"
#include "codes/incremental/designs.h"
#include "mac/receiving_end.h"

static dsc_receiving_end *receiver_at(const dsc_station *station, int address)
{
    dsc_end *end = dsc_end_of_station(station);
    dsc_end *member = dsc_access_point_member(end, address);
    return dsc_as_receiving_end(member ? member : address == 1 ? end : NULL);
}

dsc_status dsc_station_observe(dsc_station *station, dsc_observer observer)
{
    if (!receiver_at(station, 1))
        return DSC_FAIL(DSC_INVALID, "only a receiver tells of transmissions");
    for (int address = 1; receiver_at(station, address); address++) {
        dsc_steering *steering = &receiver_at(station, address)->steering;
        steering->observer = observer;
        steering->address = address;
    }
    return DSC_OK;
}

static dsc_status check_for(const dsc_end *end, const dsc_override *choice)
{
    if (!dsc_harq_receiver_of(end))
        return DSC_OK;
    const dsc_link_scheme scheme = end->report.scheme;
    if (!dsc_harq_of(scheme)->is_rateless &&
        (choice->shaped || choice->symbols > 0 || choice->has_design))
        return DSC_FAIL(DSC_INVALID, "shaped, symbols and design go with the incremental scheme");
    return dsc_mode_of_label(scheme, (uint64_t)choice->mode, !choice->unpunctured,
                             &(dsc_link_mode){0});
}

dsc_status dsc_station_override(dsc_station *station, int address, const dsc_override *choice)
{
    const int first = address == 0 ? 1 : address;
    const int last = address == 0 ? DSC_MAX_SENDERS : address;
    if (!receiver_at(station, first))
        return DSC_FAIL(DSC_INVALID, "it is no receiver for the sender %d", first);
    DSC_TRY(dsc_check_range("mode", choice->mode, 0, 10));
    DSC_TRY(dsc_check_range("symbols", (double)choice->symbols, 0, DSC_LONGEST_ANSWER));
    DSC_TRY(dsc_check_range("design", choice->design, 0, DSC_DESIGNS - 1));
    for (int each = first; each <= last && receiver_at(station, each); each++)
        DSC_TRY(check_for(&receiver_at(station, each)->end, choice));
    for (int each = first; each <= last && receiver_at(station, each); each++)
        receiver_at(station, each)->steering.choice = *choice;
    return DSC_OK;
}
