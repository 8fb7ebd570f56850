/* SPDX-License-Identifier: GPL-3.0-or-later */
/* DSTTCM's fields on the air. */
#include "harq/feedback_fields.h"
#include "harq/link_scheme.h"

#define GENERATOR_BITS 7 /* for 64 states */

static const dsc_mode_label modes[DSC_LINK_MODES] = {
    {"probes", 0, true},         {"punctured_1", 1, true},    {"punctured_2", 2, true},
    {"punctured_3", 3, true},    {"punctured_4", 4, true},    {"unpunctured_1", 1, false},
    {"unpunctured_2", 2, false}, {"unpunctured_3", 3, false}, {"unpunctured_4", 4, false}};

static void header_fields(dsc_fields *at, bool wide, uint64_t near_frame, dsc_header *header)
{
    (void)wide;
    const uint64_t behind = header->frame - header->oldest;
    header->mode = (dsc_link_mode)dsc_field(at, 4, (uint64_t)header->mode);
    header->frame = dsc_counter_field(at, 18, header->frame, near_frame);
    header->oldest = header->frame - dsc_field(at, 5, behind);
    header->partial = dsc_field(at, 1, header->partial);
    header->attempt = dsc_saturating_field(at, 3, header->attempt);
    header->lag = dsc_saturating_field(at, 4, header->lag);
}

static unsigned request_field(dsc_fields *at, unsigned request)
{
    return (unsigned)dsc_field(at, 5, request);
}

static void feedback_fields(dsc_fields *at, bool wide, uint64_t near_frame, dsc_feedback *feedback)
{
    (void)wide;
    feedback->mode = (dsc_link_mode)dsc_field(at, 4, (uint64_t)feedback->mode);
    const uint64_t next_frame = dsc_counter_field(at, 18, feedback->next_frame, near_frame);
    if (at->from)
        feedback->frame = feedback->next_frame = next_frame;
    dsc_feedback_frame_fields(at, feedback, request_field);
}

static void offer_fields(dsc_fields *at, dsc_offer *offer)
{
    for (int mode = 1; mode <= 4; mode++) {
        int *checks = offer->generators.of_mode[mode - 1];
        if (dsc_field(at, 1, checks[0] != 0))
            for (int i = 0; i <= mode; i++)
                checks[i] = (int)dsc_field(at, GENERATOR_BITS, (uint64_t)checks[i]);
    }
}

static void piece_fields(dsc_fields *at, const dsc_piece *previous, dsc_piece *piece)
{
    const dsc_attempt *before = &previous->form.attempt;
    dsc_attempt *attempt = &piece->form.attempt;
    const bool is_alike = dsc_field(at, 1, attempt->mode == before->mode);
    attempt->mode =
        is_alike ? before->mode : (dsc_link_mode)dsc_field(at, 4, (uint64_t)attempt->mode);
    attempt->partial = dsc_field(at, 1, attempt->partial);
}

static dsc_link_mode mode_of(const dsc_piece *piece)
{
    return piece->form.attempt.mode;
}

const dsc_scheme_fields dsc_dsttcm_fields = {
    .modes = modes,
    .mode_count = DSC_LINK_MODES,
    .burst_kind = DSC_DSTTCM_BURST,
    .feedback_kind = DSC_FEEDBACK_BURST,
    .payload_step = DSC_PAYLOAD_STEP,
    .header = header_fields,
    .feedback = feedback_fields,
    .offer = offer_fields,
    .piece = piece_fields,
    .mode_of = mode_of,
};
