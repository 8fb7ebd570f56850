/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The encoding of a request. Neighbouring frames mostly get similar redundancy versions (RVs), so
 * each is coded as a difference from the one before. */
#include "mac/messages.h"
#include "phy/format3/packet.h"

#define MODULATION_BITS 4
#define DESIGN_BITS 8

static void attempt_fields(dsc_fields *at, const dsc_rv *previous, dsc_rv *rv)
{
    const dsc_attempt *before = &previous->form.attempt;
    dsc_attempt *attempt = &rv->form.attempt;
    const bool is_alike = dsc_field(at, 1, attempt->mode == before->mode);
    attempt->mode =
        is_alike ? before->mode : (dsc_link_mode)dsc_field(at, 4, (uint64_t)attempt->mode);
    attempt->partial = dsc_field(at, 1, attempt->partial);
}

static void increment_fields(dsc_fields *at, const dsc_rv *previous, dsc_rv *rv)
{
    const dsc_increment *before = &previous->form.increment;
    dsc_increment *increment = &rv->form.increment;
    dsc_stretch *stretch = &increment->stretch;
    /* A request has one constellation, which only its first RV names. */
    stretch->modulation = before->stretch.modulation
                              ? before->stretch.modulation
                              : (dsc_modulation)dsc_field(at, MODULATION_BITS, stretch->modulation);
    const bool is_alike = dsc_field(at, 1, increment->design == before->design);
    increment->design =
        is_alike ? before->design : (unsigned)dsc_field(at, DESIGN_BITS, increment->design);

    const bool is_top_up = dsc_field(at, 1, stretch->first_row > 0);
    if (is_top_up)
        stretch->first_row = dsc_change_field(at, 4, stretch->first_row, before->stretch.first_row);
    at->failed = at->failed || (is_top_up && stretch->first_row == 0);
    const bool is_like_before = !is_top_up && before->stretch.first_row == 0;
    stretch->symbol_rows =
        is_like_before ? dsc_change_field(at, 1, stretch->symbol_rows, before->stretch.symbol_rows)
                       : dsc_golomb_field(at, 2, stretch->symbol_rows);
}

static void round_fields(dsc_fields *at, dsc_request *request)
{
    dsc_query_bits *query = &request->query;
    request->round = 1 + dsc_golomb_field(at, 2, request->round - 1);
    const uint64_t count = dsc_golomb_field(at, 5, query->count);
    at->failed = at->failed || count > DSC_LONGEST_QUERY;
    query->count = at->failed ? 0 : count;
    for (size_t i = 0; i < query->count; i++)
        query->bits[i] = (uint8_t)dsc_field(at, 1, query->bits[i]);
}

bool dsc_request_fields(dsc_fields *at, const dsc_harq *scheme, dsc_request *request)
{
    static const dsc_rv zeros;
    request->follows_miss = dsc_field(at, 1, request->follows_miss);
    const uint64_t form = dsc_golomb_field(at, 0, request->form);
    if (form > DSC_VERSIONS_FORM)
        return false;
    request->form = (dsc_form_kind)form;
    if (form == DSC_VERSIONS_FORM)
        round_fields(at, request);
    const uint64_t count = 1 + dsc_golomb_field(at, 1, request->count - 1);
    if (count > DSC_MOST_RVS)
        return false;
    request->count = count;
    const bool is_train = count > 1 && dsc_field(at, 1, dsc_bursts_of(request) > 1);
    for (size_t i = 0; i < count && !at->failed; i++) {
        dsc_rv *rv = &request->rvs[i];
        const uint64_t least = i > 0 ? rv[-1].frame + 1 : 0;
        request->begins_burst[i] = is_train && i > 0 && dsc_field(at, 1, request->begins_burst[i]);
        rv->frame = least + dsc_golomb_field(at, i > 0 ? 0 : 7, rv->frame - least);
        (scheme->is_rateless ? increment_fields : attempt_fields)(at, i > 0 ? rv - 1 : &zeros, rv);
    }
    return dsc_fields_are_whole(at) && dsc_bursts_of(request) <= DSC_MOST_BURSTS;
}

unsigned dsc_bursts_of(const dsc_request *request)
{
    unsigned bursts = 1;
    for (size_t i = 0; i < request->count; i++)
        bursts += request->begins_burst[i];
    return bursts;
}

dsc_burst_load dsc_load_of(const dsc_request *request, unsigned burst)
{
    dsc_burst_load load = {request->rvs, 0, 0};
    for (size_t i = 0, number = 0; i < request->count; i++) {
        number += request->begins_burst[i];
        load.rvs += number < burst;
        load.count += number == burst;
        load.symbols += number == burst ? request->rvs[i].symbols : 0;
    }
    return load;
}

bool dsc_bursts_fit(const dsc_request *request)
{
    for (unsigned burst = dsc_bursts_of(request); burst-- > 0;)
        if (dsc_load_of(request, burst).symbols > DSC_LONGEST_ANSWER)
            return false;
    return true;
}
