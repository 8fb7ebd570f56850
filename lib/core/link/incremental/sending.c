/* The incremental code goes on from where it left off, by as much as is asked for. */
#include "base/fail.h"
#include "link/incremental/increments.h"
#include "link/link_scheme.h"

/* Before any feedback: a coded bit for every 20 source bits, to measure the channel. */
#define FIRST_SIZE 26
#define FIRST_SYMBOL_BITS 2

typedef struct {
    dsc_increments increments;
    dsc_constellation constellations[DSC_MAX_SYMBOL_BITS + 1];
    dsc_word *plain, *slots, *coded;
    uint8_t *labels;
    dsc_complex *symbols;
} sending;

static dsc_status init(void *state, long frame_bits, dsc_pool *pool)
{
    sending *self = state;
    DSC_TRY(dsc_increments_init(&self->increments, frame_bits, pool));
    for (unsigned bits = 1; bits <= DSC_MAX_SYMBOL_BITS; bits++)
        self->constellations[bits] = dsc_gray(bits);
    const size_t slots = self->increments.code->layout.slots;
    self->plain = DSC_TAKE(pool, dsc_word, slots);
    self->slots = DSC_TAKE(pool, dsc_word, slots);
    self->coded = DSC_TAKE(pool, dsc_word, DSC_LOWEST_RATE * slots);
    self->labels = DSC_TAKE(pool, uint8_t, self->increments.most_symbol_rows * DSC_LANES);
    self->symbols = DSC_TAKE(pool, dsc_complex, self->increments.most_symbol_rows * DSC_LANES);
    return DSC_OK;
}

static void release(void *state)
{
    dsc_code_destroy(((sending *)state)->increments.code);
}

static dsc_order first_order(const void *state)
{
    (void)state;
    return (dsc_order){FIRST_SYMBOL_BITS, false, dsc_design_for(NAN, true), FIRST_SIZE};
}

static dsc_status check(const dsc_feedback *feedback)
{
    DSC_TRY(dsc_check_range("design", feedback->design, 0, DSC_DESIGNS - 1));
    return dsc_check_range("size", feedback->size, 0, DSC_MARKS - 1);
}

/* Coded rows. A frame that was never heard starts again. */
static double rows_wanted(const dsc_increments *increments, dsc_order order, dsc_held_frame *frame)
{
    if (frame->last_request != 0)
        return (double)dsc_rows_at_mark(increments, frame->last_request);
    frame->design = frame->attempts == 0 ? order.design : frame->design;
    frame->next_mark = 0;
    return (double)dsc_rows_at_mark(increments, order.size) * (double)frame->count /
           (double)increments->code->frame_bits;
}

/* It ends on a mark, or a few rows past it. */
static dsc_stretch next_stretch(const dsc_increments *increments, double rows, unsigned bits,
                                unsigned *mark)
{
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
    return (dsc_stretch){first, symbol_rows, bits};
}

static size_t encode(void *state, dsc_order order, dsc_held_frame *frame, dsc_header *header,
                     const dsc_complex **symbols)
{
    const sending *self = state;
    const dsc_increments *increments = &self->increments;
    const double rows = rows_wanted(increments, order, frame);
    header->mode = order.mode;
    header->design = frame->design;
    header->start = frame->next_mark;
    const dsc_stretch stretch =
        next_stretch(increments, rows, (unsigned)order.mode, &frame->next_mark);

    const dsc_incremental_graph *graph = &increments->graphs[frame->design];
    dsc_frame_assemble(&increments->code->layout, frame->bits, frame->count, self->plain,
                       self->slots);
    dsc_incremental_graph_encode(graph, self->slots, self->coded);
    dsc_label_stretch(self->coded, graph->length, stretch, self->labels);
    const size_t count = stretch.symbol_rows * DSC_LANES;
    for (size_t i = 0; i < count; i++)
        self->symbols[i] = self->constellations[order.mode].points[self->labels[i]];
    *symbols = self->symbols;
    return count;
}

const dsc_sending dsc_incremental_sending = {sizeof(sending), init,  release,
                                             first_order,     check, encode};
