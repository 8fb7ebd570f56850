/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Incremental redundancy: the rateless code goes on from where it left off, by as much as is asked
 * for. */
#include "base/fail.h"
#include "harq/incremental/increments.h"
#include "harq/link_scheme.h"

/* Before any feedback: a coded bit for every 20 source bits, to measure the channel. */
#define FIRST_SIZE 26

/* How far a sender that leads has got with a frame. */
typedef struct {
    unsigned design, next_mark;
} bookmark;

typedef struct {
    dsc_code_ladder ladder;
    dsc_word *plain, *slots, *coded;
    uint8_t *labels;
    dsc_complex *symbols;
    bookmark bookmarks[DSC_MAX_WINDOW];
} sending;

static dsc_status init(void *state, dsc_frame_lengths lengths, const dsc_generators *generators,
                       dsc_pool *pool)
{
    (void)generators;
    sending *self = state;
    DSC_TRY(dsc_ladder_init(&self->ladder, lengths, pool));
    const size_t slots = self->ladder.longest->code->layout.slots;
    self->plain = DSC_TAKE(pool, dsc_word, slots);
    self->slots = DSC_TAKE(pool, dsc_word, slots);
    self->coded = DSC_TAKE(pool, dsc_word, DSC_LOWEST_RATE * slots);
    const size_t most_symbols = self->ladder.longest->most_symbol_rows * DSC_LANES;
    self->labels = DSC_TAKE(pool, uint8_t, most_symbols * dsc_label_bytes(DSC_MOST_LABEL_BITS));
    self->symbols = DSC_TAKE(pool, dsc_complex, most_symbols);
    return DSC_OK;
}

static void release(void *state)
{
    dsc_ladder_release(&((sending *)state)->ladder);
}

static dsc_status measure(const void *state, dsc_piece *piece)
{
    const sending *self = state;
    return dsc_measure_increment(dsc_increments_for(&self->ladder, piece->bits), piece);
}

static const dsc_complex *encode(void *state, const dsc_piece *piece, const uint8_t *bits)
{
    sending *self = state;
    const dsc_increment *increment = &piece->form.increment;
    dsc_increments *increments = dsc_increments_for(&self->ladder, piece->bits);
    const dsc_incremental_graph *graph = dsc_graph_of_design(increments, increment->design);
    dsc_frame_assemble(&increments->code->layout, bits, piece->bits, self->plain, self->slots);
    dsc_incremental_graph_encode(graph, self->slots, self->coded);
    dsc_label_stretch(self->coded, graph->length, increment->stretch, self->labels);
    dsc_map_labels(increment->stretch.modulation, self->labels, piece->symbols, self->symbols);
    return self->symbols;
}

static dsc_status check(const dsc_feedback *feedback)
{
    DSC_TRY(dsc_check_range("design", feedback->design, 0, DSC_DESIGNS - 1));
    return dsc_check_range("size", feedback->size, 0, DSC_MARKS - 1);
}

/* Coded rows. A frame that was never heard starts again. */
static double rows_wanted(const dsc_increments *increments, dsc_order order,
                          const dsc_held_frame *frame, bookmark *reached)
{
    if (frame->last_request != 0)
        return (double)dsc_rows_at_mark(increments, frame->last_request);
    *reached = (bookmark){frame->attempts == 0 ? order.design : reached->design, 0};
    return (double)dsc_rows_at_mark(increments, order.size) * (double)frame->count /
           (double)increments->code->frame_bits;
}

/* It ends on a mark, or a few rows past it. */
static dsc_stretch next_stretch(const dsc_increments *increments, double rows,
                                dsc_modulation modulation, unsigned *mark)
{
    const unsigned bits = dsc_modulation_bits(modulation);
    const size_t first = dsc_rows_at_mark(increments, *mark);
    const double most = 0.9 * (double)(increments->most_symbol_rows * bits);
    const double wanted = (double)first + fmin(fmax(rows, bits), most);
    unsigned end = dsc_nearest_mark(increments, wanted);
    while (dsc_rows_at_mark(increments, end) <= first)
        end++;
    const size_t symbol_rows = dsc_divide_up(dsc_rows_at_mark(increments, end) - first, bits);
    while (end < DSC_MARKS && dsc_rows_at_mark(increments, end + 1) <= first + symbol_rows * bits)
        end++;
    *mark = dsc_rows_at_mark(increments, end) < dsc_rows_at_mark(increments, DSC_MARKS) ? end : 0;
    return (dsc_stretch){first, symbol_rows, modulation};
}

static void choose(void *state, dsc_order order, const dsc_held_frame *frame, dsc_piece *piece,
                   dsc_header *header)
{
    sending *self = state;
    bookmark *reached = &self->bookmarks[piece->frame % DSC_MAX_WINDOW];
    const double rows = rows_wanted(self->ladder.longest, order, frame, reached);
    const dsc_modulation modulation =
        dsc_modulation_of_mode(order.mode, order.shaped && !order.forced);
    header->mode = order.mode;
    header->shaped = dsc_is_shaped(modulation);
    header->design = reached->design;
    header->start = reached->next_mark;
    piece->form.increment = (dsc_increment){
        reached->design, next_stretch(self->ladder.longest, rows, modulation, &reached->next_mark)};
}

const dsc_sending dsc_incremental_sending = {
    .size = sizeof(sending),
    .init = init,
    .release = release,
    .measure = measure,
    .encode = encode,
    .first_order = {DSC_QPSK, false, DSC_FIRST_DENSE_DESIGN, FIRST_SIZE, false},
    .check = check,
    .choose = choose,
};
