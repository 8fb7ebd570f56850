/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Under Chase combining, feedback and headers name a mode, and whether the attempt is partial. */
#include "base/fail.h"
#include "broadcast/framing.h"
#include "harq/chase/mode_set.h"

static uint8_t request(size_t frame_bits, const dsc_rv *wanted)
{
    (void)frame_bits;
    const dsc_attempt attempt = wanted ? wanted->form.attempt : (dsc_attempt){.mode = DSC_SILENT};
    return (uint8_t)(attempt.mode + attempt.partial * DSC_PARTIAL_MODE);
}

static dsc_amc_command command(size_t frame_bits, const dsc_rv *wanted)
{
    return (dsc_amc_command){.mode = request(frame_bits, wanted)};
}

static dsc_status check(const dsc_harq *scheme, const dsc_feedback *feedback)
{
    for (size_t i = 0; i < DSC_MAX_WINDOW; i++) {
        const int asked = feedback->requests[i];
        const int mode = asked > DSC_PARTIAL_MODE ? asked - DSC_PARTIAL_MODE : asked;
        if (mode >= scheme->mode_count && asked != DSC_FRAME_RECEIVED)
            return DSC_FAIL(DSC_INVALID, "it asks for the unknown mode %d", asked);
    }
    return DSC_OK;
}

static void choose(size_t frame_bits, dsc_amc_command asked, dsc_held_frame *frame, dsc_rv *rv,
                   dsc_header *header)
{
    (void)frame_bits;
    frame->has_design = false;
    const bool as_requested = frame->request != 0 && !asked.forced;
    rv->form.attempt = dsc_attempt_requested(as_requested ? frame->request : asked.mode);
    header->mode = rv->form.attempt.mode;
    header->partial = rv->form.attempt.partial;
}

static dsc_status read_header(size_t frame_bits, const dsc_header *header, dsc_rv *rv)
{
    (void)frame_bits;
    rv->form.attempt = (dsc_attempt){header->mode, header->partial, header->lag};
    return DSC_OK;
}

static dsc_rv longest(const dsc_harq *scheme, size_t frame_bits)
{
    (void)scheme;
    return (dsc_rv){.bits = frame_bits, .form.attempt.mode = 1};
}

const dsc_framing dsc_attempt_framing = {{0},    command,     request, check,
                                         choose, read_header, longest};
