/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The incremental code's fields on the air. */
#include "harq/feedback_fields.h"
#include "harq/incremental/increments.h"
#include "harq/link_scheme.h"

#define FEEDBACK_KIND 6
#define MARKS_IN_A_REQUEST_STEP 4
#define DESIGN_BITS 7
#define PIECE_DESIGN_BITS 8
#define MODULATION_BITS 4

/* What air format 1 had room for when it was released. */
#define NARROW_DESIGN_BITS 4
#define NARROW_MODE_BITS 3

_Static_assert(DSC_DESIGNS <= 1 << DESIGN_BITS, "the wide header names every design");

static const dsc_mode_label modes[DSC_1024QAM + 1] = {
    {"probes", 0, false}, {"bpsk", 1, false},   {"qpsk", 2, false},
    {"8psk", 3, false},   {"16qam", 4, false},  {"32qam", 5, false},
    {"64qam", 6, false},  {"256qam", 8, false}, {"1024qam", 10, false}};

static bool is_wide(const dsc_burst *burst)
{
    const dsc_feedback *feedback = &burst->feedback;
    const dsc_header *header = &burst->header;
    if (burst->kind == DSC_FEEDBACK_BURST)
        return feedback->mode > DSC_64QAM || feedback->shaped ||
               feedback->design >> NARROW_DESIGN_BITS;
    return header->mode > DSC_64QAM || header->shaped || header->design >> NARROW_DESIGN_BITS;
}

/* A number that the fields of its header cannot have reads as a mode that does not exist. */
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

/* Wide fields take two bits from `kind`, and two from the frame's number. */
static void header_fields(dsc_fields *at, bool wide, uint64_t near_frame, dsc_header *header)
{
    const uint64_t behind = header->frame - header->oldest;
    mode_field(at, wide, &header->mode, &header->shaped);
    header->frame = dsc_counter_field(at, wide ? 14 : 16, header->frame, near_frame);
    header->oldest = header->frame - dsc_field(at, 5, behind);
    header->design = design_field(at, wide, header->design);
    header->start = (unsigned)dsc_field(at, 8, header->start);
    header->attempt = header->start > 0;
}

static unsigned request_field(dsc_fields *at, unsigned marks)
{
    const unsigned steps = (unsigned)dsc_divide_up(marks, MARKS_IN_A_REQUEST_STEP);
    return MARKS_IN_A_REQUEST_STEP * dsc_saturating_field(at, 6, steps);
}

static void feedback_fields(dsc_fields *at, bool wide, uint64_t near_frame, dsc_feedback *feedback)
{
    mode_field(at, wide, &feedback->mode, &feedback->shaped);
    const uint64_t next_frame =
        dsc_counter_field(at, wide ? 7 : 9, feedback->next_frame, near_frame);
    if (at->from)
        feedback->frame = feedback->next_frame = next_frame;
    dsc_feedback_frame_fields(at, feedback, request_field);
    feedback->design = design_field(at, wide, feedback->design);
    feedback->size = (unsigned)dsc_field(at, 8, feedback->size);
}

/* Neighbouring frames are mostly alike, so each field is told against the piece before. */
static void piece_fields(dsc_fields *at, const dsc_piece *previous, dsc_piece *piece)
{
    const dsc_increment *before = &previous->form.increment;
    dsc_increment *increment = &piece->form.increment;
    dsc_stretch *stretch = &increment->stretch;
    /* A request has one constellation, which its first piece names. */
    stretch->modulation = before->stretch.modulation
                              ? before->stretch.modulation
                              : (dsc_modulation)dsc_field(at, MODULATION_BITS, stretch->modulation);
    const bool is_alike = dsc_field(at, 1, increment->design == before->design);
    increment->design =
        is_alike ? before->design : (unsigned)dsc_field(at, PIECE_DESIGN_BITS, increment->design);

    const bool is_top_up = dsc_field(at, 1, stretch->first_row > 0);
    if (is_top_up)
        stretch->first_row = dsc_change_field(at, 4, stretch->first_row, before->stretch.first_row);
    at->failed = at->failed || (is_top_up && stretch->first_row == 0);
    const bool is_like_before = !is_top_up && before->stretch.first_row == 0;
    stretch->symbol_rows =
        is_like_before ? dsc_change_field(at, 1, stretch->symbol_rows, before->stretch.symbol_rows)
                       : dsc_golomb_field(at, 2, stretch->symbol_rows);
}

static dsc_link_mode mode_of(const dsc_piece *piece)
{
    return (dsc_link_mode)dsc_uniform_of(piece->form.increment.stretch.modulation);
}

const dsc_scheme_fields dsc_incremental_fields = {
    .modes = modes,
    .mode_count = DSC_1024QAM + 1,
    .burst_kind = DSC_INCREMENTAL_BURST,
    .feedback_kind = FEEDBACK_KIND,
    .payload_step = DSC_LANES,
    .is_wide = is_wide,
    .header = header_fields,
    .feedback = feedback_fields,
    .piece = piece_fields,
    .mode_of = mode_of,
};
