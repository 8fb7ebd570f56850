/* Which design, constellation and amount the incremental receiver asks for. */
#include "link/dsttcm/selector.h"
#include "link/incremental/receiving.h"
#include "model/entropy.h"

#include <math.h>

/* With nothing known of a frame, it first asks for this share of its bits. Exact side information
 * that is not ready yet may leave next to nothing to send. */
#define FIRST_SHARE (1.0 / 8)
#define FIRST_SHARE_BEFORE_SIDE (1.0 / 64)

typedef dsc_incremental_receiver receiver;

typedef struct {
    unsigned design;
    double information, entropy;
} opening;

static dsc_prospect prospect_of(const receiver *self)
{
    return dsc_outlook_prospect(&self->outlook, dsc_selector_margin(self->selector));
}

static unsigned design_for(const receiver *self, double entropy, dsc_prospect prospect)
{
    const double share = entropy / (double)self->increments.code->frame_bits;
    return dsc_design_for(isnan(share) ? NAN : dsc_crossover_of_entropy(share),
                          prospect.capacity > DSC_DENSE_CAPACITY);
}

/* A frame's first increment. `side` is exact side information, or NULL. */
static opening open_with(const receiver *self, const dsc_reception *side, dsc_prospect prospect)
{
    const bool first_try = dsc_selector_policy(self->selector) == DSC_FIRST_TRY;
    if (!side && (self->exact_side || self->demand.frames == 0)) {
        const double share = self->exact_side ? FIRST_SHARE_BEFORE_SIDE : FIRST_SHARE;
        const double information = share * (double)self->increments.code->frame_bits;
        return (opening){design_for(self, NAN, prospect), information, information};
    }
    const double entropy = side ? dsc_incremental_entropy(self, side, 1)
                                : dsc_demand_entropy(&self->demand, first_try);
    const double at_worst = side ? entropy : dsc_demand_entropy(&self->demand, true);
    const unsigned design = design_for(self, sqrt(entropy * at_worst), prospect);
    return (opening){design, dsc_demand_first(&self->demand, design, entropy, first_try), entropy};
}

static uint8_t marks_for(const receiver *self, double information, dsc_prospect prospect)
{
    const unsigned mark =
        dsc_nearest_mark(&self->increments, information / prospect.capacity / DSC_LANES);
    return (uint8_t)(mark < 1 ? 1 : mark < DSC_FRAME_RECEIVED ? mark : DSC_FRAME_RECEIVED - 1);
}

uint8_t dsc_incremental_request(const void *state, size_t place)
{
    const receiver *self = state;
    const dsc_growing_frame *frame = &self->open[place];
    if (!frame->heard.graph)
        return marks_for(self, frame->progress.entropy, prospect_of(self));
    return marks_for(self,
                     frame->awaits_side ? 0 : dsc_demand_more(&self->demand, &frame->progress),
                     prospect_of(self));
}

dsc_order dsc_incremental_order(const void *state, const dsc_reception *side)
{
    const receiver *self = state;
    const dsc_prospect prospect = prospect_of(self);
    const bool foreseen = self->exact_side && side && side->side_count > 0;
    const opening first = open_with(self, foreseen ? side : NULL, prospect);
    return (dsc_order){(int)prospect.symbol_bits, false, first.design,
                       marks_for(self, first.information, prospect)};
}

/* Sets the design, and returns the information to ask for. `price` is in bits. */
static double information_wanted(const receiver *self, const dsc_growing_frame *frame,
                                 const dsc_want *want, double price, dsc_piece *piece)
{
    const dsc_prospect prospect = prospect_of(self);
    unsigned *design = &piece->form.increment.design;
    if (frame->heard.graph) {
        *design = frame->progress.design;
        return dsc_demand_more(&self->demand, &frame->progress) +
               dsc_demand_margin(frame->progress.entropy, price);
    }
    if (self->exact_side && !want->side) {
        const double entropy = want->forecast + DSC_CRC_WORDS * DSC_LANES;
        *design = design_for(self, entropy, prospect);
        return dsc_demand_early(&self->demand, *design, entropy, price);
    }
    const opening first = open_with(self, want->side, prospect);
    const double share =
        want->side ? 1 : (double)piece->bits / (double)self->increments.code->frame_bits;
    *design = first.design;
    return share * first.information + dsc_demand_margin(share * first.entropy, price);
}

bool dsc_incremental_plan(const void *state, size_t place, const dsc_want *want, dsc_piece *piece)
{
    const receiver *self = state;
    const dsc_growing_frame *frame = &self->open[place];
    const dsc_prospect prospect = prospect_of(self);
    const double per_symbol = prospect.capacity * prospect.symbol_bits;
    const double information =
        information_wanted(self, frame, want, want->price * per_symbol, piece);
    if (!(information > 0))
        return false;
    const double most =
        fmin((double)self->increments.most_symbol_rows, (double)want->room / DSC_LANES);
    const double rows = fmax(fmin(information / per_symbol / DSC_LANES + 0.5, most), 1);
    piece->form.increment.stretch =
        (dsc_stretch){frame->heard.graph ? frame->next_row : 0, (size_t)rows, prospect.symbol_bits};
    return dsc_measure_increment(&self->increments, piece) == DSC_OK;
}
