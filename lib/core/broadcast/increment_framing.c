/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Under incremental redundancy, feedback and headers name a design and a constellation. They give
 * lengths and positions in the coded sequence as marks: a logarithmic scale that fits one byte. */
#include "base/fail.h"
#include "broadcast/framing.h"
#include "codes/incremental/designs.h"

/* The unit of a mark is 1/512 of a coded bit per source bit. */
#define STEPS_PER_SOURCE 512
/* The size before any feedback: one coded bit per 20 source bits, enough to measure the channel. */
#define FIRST_SIZE 26
/* The usable fraction of the longest increment. The rest leaves room to round up to a mark, which
 * adds up to 3%. */
#define LONGEST_SHARE 0.9

/* Marks are linear up to 64, and then have 32 steps to the octave. */
static size_t rows_at(size_t frame_bits, unsigned mark)
{
    const size_t steps = mark < 64 ? mark : (size_t)(32 + mark % 32) << (mark / 32 - 1);
    return dsc_divide_up(steps * dsc_slots_needed(frame_bits), STEPS_PER_SOURCE);
}

static unsigned nearest_mark(size_t frame_bits, double rows)
{
    unsigned mark = 0;
    while (mark < DSC_MARKS &&
           (double)(rows_at(frame_bits, mark) + rows_at(frame_bits, mark + 1)) < 2 * rows)
        mark++;
    return mark;
}

/* Feedback cannot ask for a size of 0, so a frame that should wait gets the smallest. */
static uint8_t request(size_t frame_bits, const dsc_rv *wanted)
{
    const size_t rows = wanted ? dsc_stretch_length(wanted->form.increment.stretch) : 0;
    const unsigned mark = nearest_mark(frame_bits, (double)rows);
    return (uint8_t)(mark < 1 ? 1 : mark < DSC_FRAME_RECEIVED ? mark : DSC_FRAME_RECEIVED - 1);
}

static dsc_amc_command command(size_t frame_bits, const dsc_rv *wanted)
{
    if (!wanted)
        return (dsc_amc_command){.mode = DSC_SILENT};
    const dsc_increment *first = &wanted->form.increment;
    return (dsc_amc_command){(dsc_link_mode)dsc_uniform_of(first->stretch.modulation), false,
                             first->design, request(frame_bits, wanted),
                             dsc_is_shaped(first->stretch.modulation)};
}

static dsc_status check(const dsc_harq *scheme, const dsc_feedback *feedback)
{
    DSC_TRY(dsc_check_design(scheme->family, feedback->design));
    return dsc_check_range("size", feedback->size, 0, DSC_MARKS - 1);
}

/* In coded rows. A frame with no request is new, or its first transmission was lost, so it starts
 * from the beginning. */
static double rows_wanted(size_t frame_bits, dsc_amc_command asked, dsc_held_frame *frame)
{
    if (frame->last_request != 0 && frame->has_design)
        return (double)rows_at(frame_bits, frame->last_request);
    frame->design = frame->has_design ? frame->design : asked.design;
    frame->has_design = true;
    frame->next_mark = 0;
    return (double)rows_at(frame_bits, asked.size) * (double)frame->count / (double)frame_bits;
}

/* The increment that starts at `mark`. It advances `mark` to the last one that the increment
 * reaches. */
static dsc_stretch next_stretch(size_t frame_bits, double rows, dsc_modulation modulation,
                                unsigned *mark)
{
    const unsigned bits = dsc_modulation_bits(modulation);
    const size_t first = rows_at(frame_bits, *mark);
    const double most = LONGEST_SHARE * (double)(dsc_most_increment_rows(frame_bits) * bits);
    unsigned end = nearest_mark(frame_bits, (double)first + fmin(fmax(rows, bits), most));
    while (rows_at(frame_bits, end) <= first)
        end++;
    const size_t symbol_rows = dsc_divide_up(rows_at(frame_bits, end) - first, bits);
    while (end < DSC_MARKS && rows_at(frame_bits, end + 1) <= first + symbol_rows * bits)
        end++;
    *mark = rows_at(frame_bits, end) < rows_at(frame_bits, DSC_MARKS) ? end : 0;
    return (dsc_stretch){first, symbol_rows, modulation};
}

static void choose(size_t frame_bits, dsc_amc_command asked, dsc_held_frame *frame, dsc_rv *rv,
                   dsc_header *header)
{
    const double rows = rows_wanted(frame_bits, asked, frame);
    const dsc_modulation modulation =
        dsc_modulation_of_mode(asked.mode, asked.shaped && !asked.forced);
    header->mode = asked.mode;
    header->shaped = dsc_is_shaped(modulation);
    header->design = frame->design;
    header->start = frame->next_mark;
    rv->form.increment = (dsc_increment){
        frame->design, next_stretch(frame_bits, rows, modulation, &frame->next_mark)};
}

static dsc_status read_header(size_t frame_bits, const dsc_header *header, dsc_rv *rv)
{
    DSC_TRY(dsc_check_range("start", header->start, 0, DSC_MARKS - 1));
    if (header->symbols % DSC_LANES != 0)
        return DSC_FAIL(DSC_INVALID, "symbols must be a multiple of %d", DSC_LANES);
    rv->form.increment =
        (dsc_increment){header->design,
                        {rows_at(frame_bits, header->start), header->symbols / DSC_LANES,
                         dsc_modulation_of_mode(header->mode, header->shaped)}};
    return DSC_OK;
}

static dsc_rv longest(const dsc_harq *scheme, size_t frame_bits)
{
    return (dsc_rv){.bits = frame_bits,
                    .form.increment = {scheme->family->first_design,
                                       {0, dsc_most_increment_rows(frame_bits), DSC_BPSK}}};
}

const dsc_framing dsc_increment_framing = {{.design = DSC_FIRST_DENSE_DESIGN, .size = FIRST_SIZE},
                                           command,
                                           request,
                                           check,
                                           choose,
                                           read_header,
                                           longest};
