/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/format1/scheme_fields.h"

#include "codes/dsttcm/nested_pattern.h"
#include "harq/redundancy_version.h"

#define INCREMENTAL_FEEDBACK_KIND 6
/* A request has 6 bits and a mark has 8, so requests are rounded up to multiples of 4 marks. */
#define MARKS_IN_A_REQUEST_STEP 4
/* Widths in the wide header, and in the plain one. */
#define DESIGN_BITS 7
#define MODULATION_BITS 4
#define NARROW_DESIGN_BITS 4
#define NARROW_MODE_BITS 3

_Static_assert(DSC_FIRST_DSTTCM_DESIGN + DSC_DSTTCM_DESIGNS <= 1 << DESIGN_BITS,
               "the wide header names every design");

static void request_field(dsc_fields *at, uint8_t *request,
                          unsigned (*field)(dsc_fields *at, unsigned value))
{
    const unsigned held = field(at, *request == DSC_FRAME_RECEIVED ? 0 : *request);
    if (*request != DSC_FRAME_RECEIVED)
        *request = (uint8_t)held;
}

/* Feedback has an ACK bit for each frame of the window, but room for only two requests: for the
 * oldest frame, and for the frame that it replies to. `request` codes one of them. */
static void frame_fields(dsc_fields *at, dsc_feedback *feedback,
                         unsigned (*request)(dsc_fields *at, unsigned value))
{
    const uint64_t ahead = feedback->frame - feedback->next_frame;
    for (int i = 0; i < DSC_MAX_WINDOW; i++)
        if (dsc_field(at, 1, feedback->requests[i] == DSC_FRAME_RECEIVED))
            feedback->requests[i] = DSC_FRAME_RECEIVED;
    request_field(at, &feedback->requests[0], request);
    const uint64_t answered = dsc_field(at, 5, ahead < DSC_MAX_WINDOW ? ahead : 0);
    request_field(at, &feedback->requests[answered], request);
    feedback->frame = feedback->next_frame + answered;
}

static void dsttcm_header_fields(dsc_fields *at, bool wide, uint64_t near_frame, dsc_header *header)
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

static unsigned dsttcm_request_field(dsc_fields *at, unsigned request)
{
    return (unsigned)dsc_field(at, 5, request);
}

static void dsttcm_feedback_fields(dsc_fields *at, bool wide, uint64_t near_frame,
                                   dsc_feedback *feedback)
{
    (void)wide;
    feedback->mode = (dsc_link_mode)dsc_field(at, 4, (uint64_t)feedback->mode);
    const uint64_t next_frame = dsc_counter_field(at, 18, feedback->next_frame, near_frame);
    if (at->from)
        feedback->frame = feedback->next_frame = next_frame;
    frame_fields(at, feedback, dsttcm_request_field);
}

bool dsc_needs_wide_header(const dsc_burst *burst)
{
    const dsc_feedback *feedback = &burst->feedback;
    const dsc_header *header = &burst->header;
    if (burst->kind == DSC_FEEDBACK_BURST)
        return feedback->mode > DSC_64QAM || feedback->shaped ||
               feedback->design >> NARROW_DESIGN_BITS;
    return header->mode > DSC_64QAM || header->shaped || header->design >> NARROW_DESIGN_BITS;
}

/* A constellation that this header cannot name is read as an impossible mode, and so refused. */
static void mode_field(dsc_fields *at, bool wide, dsc_link_mode *mode, bool *shaped)
{
    const uint64_t number = dsc_field(at, wide ? MODULATION_BITS : NARROW_MODE_BITS,
                                      dsc_modulation_of_mode(*mode, *shaped));
    const bool exists = wide ? number < DSC_MODULATIONS : number <= DSC_64QAM;
    *mode = exists ? (dsc_link_mode)dsc_uniform_of((dsc_modulation)number) : DSC_LINK_MODES;
    *shaped = exists && dsc_is_shaped((dsc_modulation)number);
}

static unsigned design_field(dsc_fields *at, bool wide, unsigned design)
{
    return (unsigned)dsc_field(at, wide ? DESIGN_BITS : NARROW_DESIGN_BITS, design);
}

/* The wide header finds room by taking two bits from `kind`, and two from the frame's number. */
static void incremental_header_fields(dsc_fields *at, bool wide, uint64_t near_frame,
                                      dsc_header *header)
{
    const uint64_t behind = header->frame - header->oldest;
    mode_field(at, wide, &header->mode, &header->shaped);
    header->frame = dsc_counter_field(at, wide ? 14 : 16, header->frame, near_frame);
    header->oldest = header->frame - dsc_field(at, 5, behind);
    header->design = design_field(at, wide, header->design);
    header->start = (unsigned)dsc_field(at, 8, header->start);
    header->attempt = header->start > 0;
}

static unsigned incremental_request_field(dsc_fields *at, unsigned marks)
{
    const unsigned steps = (unsigned)dsc_divide_up(marks, MARKS_IN_A_REQUEST_STEP);
    return MARKS_IN_A_REQUEST_STEP * dsc_saturating_field(at, 6, steps);
}

static void incremental_feedback_fields(dsc_fields *at, bool wide, uint64_t near_frame,
                                        dsc_feedback *feedback)
{
    mode_field(at, wide, &feedback->mode, &feedback->shaped);
    const uint64_t next_frame =
        dsc_counter_field(at, wide ? 7 : 9, feedback->next_frame, near_frame);
    if (at->from)
        feedback->frame = feedback->next_frame = next_frame;
    frame_fields(at, feedback, incremental_request_field);
    feedback->design = design_field(at, wide, feedback->design);
    feedback->size = (unsigned)dsc_field(at, 8, feedback->size);
}

const dsc_scheme_fields dsc_format_1_fields[DSC_FORMAT_1_SCHEMES] = {
    [DSC_DSTTCM_LINK] = {DSC_FEEDBACK_BURST, DSC_PAYLOAD_STEP, dsttcm_header_fields,
                         dsttcm_feedback_fields},
    [DSC_INCREMENTAL_LINK] = {INCREMENTAL_FEEDBACK_KIND, DSC_LANES, incremental_header_fields,
                              incremental_feedback_fields},
};
