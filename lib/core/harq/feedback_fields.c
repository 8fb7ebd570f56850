/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "harq/feedback_fields.h"

static void request_field(dsc_fields *at, uint8_t *request,
                          unsigned (*field)(dsc_fields *at, unsigned value))
{
    const unsigned held = field(at, *request == DSC_FRAME_RECEIVED ? 0 : *request);
    if (*request != DSC_FRAME_RECEIVED)
        *request = (uint8_t)held;
}

void dsc_feedback_frame_fields(dsc_fields *at, dsc_feedback *feedback,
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
