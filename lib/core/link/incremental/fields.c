/* The incremental code's fields on the air. Its link mode is the coded bits on a symbol. */
#include "link/link_scheme.h"

#define FEEDBACK_KIND 6
#define MARKS_IN_A_REQUEST_STEP 4

static const dsc_mode_label modes[DSC_MAX_SYMBOL_BITS + 1] = {
    {"probes", 0, false}, {"bpsk", 1, false},  {"qpsk", 2, false}, {"8psk", 3, false},
    {"16qam", 4, false},  {"32qam", 5, false}, {"64qam", 6, false}};

static void header_fields(dsc_fields *at, uint64_t near_frame, dsc_header *header)
{
    const uint64_t behind = header->frame - header->oldest;
    header->mode = (dsc_link_mode)dsc_field(at, 3, (uint64_t)header->mode);
    header->frame = dsc_counter_field(at, 16, header->frame, near_frame);
    header->oldest = header->frame - dsc_field(at, 5, behind);
    header->design = (unsigned)dsc_field(at, 4, header->design);
    header->start = (unsigned)dsc_field(at, 8, header->start);
    header->attempt = header->start > 0;
}

static unsigned request_field(dsc_fields *at, unsigned marks)
{
    const unsigned steps = (unsigned)dsc_divide_up(marks, MARKS_IN_A_REQUEST_STEP);
    return MARKS_IN_A_REQUEST_STEP * dsc_saturating_field(at, 6, steps);
}

static void feedback_fields(dsc_fields *at, uint64_t near_frame, dsc_feedback *feedback)
{
    feedback->mode = (dsc_link_mode)dsc_field(at, 3, (uint64_t)feedback->mode);
    const uint64_t next_frame = dsc_counter_field(at, 9, feedback->next_frame, near_frame);
    if (at->from)
        feedback->frame = feedback->next_frame = next_frame;
    dsc_feedback_frame_fields(at, feedback, request_field);
    feedback->design = (unsigned)dsc_field(at, 4, feedback->design);
    feedback->size = (unsigned)dsc_field(at, 8, feedback->size);
}

/* Neighbouring frames are mostly alike, so each field is told against the piece before. */
static void piece_fields(dsc_fields *at, const dsc_piece *previous, dsc_piece *piece)
{
    const dsc_increment *before = &previous->form.increment;
    dsc_increment *increment = &piece->form.increment;
    dsc_stretch *stretch = &increment->stretch;
    /* A request has one constellation, which its first piece names. */
    stretch->symbol_bits = before->stretch.symbol_bits
                               ? before->stretch.symbol_bits
                               : (unsigned)dsc_field(at, 4, stretch->symbol_bits);
    const bool is_alike = dsc_field(at, 1, increment->design == before->design);
    increment->design = is_alike ? before->design : (unsigned)dsc_field(at, 4, increment->design);

    const bool is_top_up = dsc_field(at, 1, stretch->first_row > 0);
    if (is_top_up)
        stretch->first_row = dsc_change_field(at, 4, stretch->first_row, before->stretch.first_row);
    at->failed = at->failed || (is_top_up && stretch->first_row == 0);
    const bool is_like_before = !is_top_up && before->stretch.first_row == 0;
    stretch->symbol_rows =
        is_like_before ? dsc_change_field(at, 1, stretch->symbol_rows, before->stretch.symbol_rows)
                       : dsc_golomb_field(at, 2, stretch->symbol_rows);
}

const dsc_scheme_fields dsc_incremental_fields = {
    .modes = modes,
    .mode_count = DSC_MAX_SYMBOL_BITS + 1,
    .burst_kind = DSC_INCREMENTAL_BURST,
    .feedback_kind = FEEDBACK_KIND,
    .payload_step = DSC_LANES,
    .header = header_fields,
    .feedback = feedback_fields,
    .piece = piece_fields,
};
