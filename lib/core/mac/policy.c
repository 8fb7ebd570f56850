/* SPDX-License-Identifier: GPL-3.0-or-later */
#include <gnuradio/dsc/core/policy.h>

#include "base/fail.h"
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

static bool is_only_a_mode(const dsc_override *choice)
{
    return choice->mode > 0 && !choice->shaped && choice->symbols == 0 && !choice->has_design;
}

bool dsc_wants_papers_modes(const dsc_receiving_end *self)
{
    const dsc_adaptation *adaptation = &self->decoding.adaptation;
    return dsc_calls_for_papers_modes(&self->selector) ||
           (adaptation->fixed.mode > 0 && !adaptation->modulation && adaptation->fixed.hint == 0) ||
           is_only_a_mode(&self->steering.choice);
}

bool dsc_is_due_to_turn(const dsc_receiving_end *self)
{
    const bool has_asked = self->wishes.wants_scheme && self->wishes.scheme == DSC_DSTTCM_LINK;
    return self->sealed.offer.scheme == DSC_NESTED_DSTTCM_LINK && !has_asked &&
           self->end.report.stream.pictures == 0 && dsc_wants_papers_modes(self);
}

static dsc_status check_for(const dsc_end *end, const dsc_override *choice)
{
    if (!dsc_harq_receiver_of(end))
        return DSC_OK;
    const bool turns_to_the_paper =
        end->report.scheme == DSC_NESTED_DSTTCM_LINK && is_only_a_mode(choice);
    const dsc_link_scheme scheme = turns_to_the_paper ? DSC_DSTTCM_LINK : end->report.scheme;
    const dsc_rate_compatible *family = dsc_harq_of(scheme)->family;
    if (family && choice->has_design)
        DSC_TRY(dsc_check_design(family, choice->design));
    if (!dsc_harq_of(scheme)->is_rateless &&
        (choice->shaped || choice->symbols > 0 || choice->has_design))
        return DSC_FAIL(DSC_INVALID, "shaped, symbols and design do not go with the paper's modes");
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
    for (int each = first; each <= last && receiver_at(station, each); each++)
        DSC_TRY(check_for(&receiver_at(station, each)->end, choice));
    for (int each = first; each <= last && receiver_at(station, each); each++)
        receiver_at(station, each)->steering.choice = *choice;
    return DSC_OK;
}
