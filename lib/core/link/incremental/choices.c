/* Which design, constellation and amount the incremental receiver asks for. */
#include "link/dsttcm/selector.h"
#include "link/incremental/receiving.h"

#include <math.h>

/* A failed try takes the decoder's time, which is priced as this share of the frame's airtime. The
 * first-try policy prices it dearly. */
#define SHARE_FOR_A_FAILURE 0.03
#define SHARE_FOR_A_FAILED_FIRST_TRY 0.5

/* Where the entropy is in doubt by more than this share, a graded design may suit it badly. */
#define TOO_DOUBTFUL 0.4
/* A bit plane's entropy differs by about this share from that of the same plane a batch before. */
#define FORECAST_ERROR 0.15
/* Exact side information that is not ready yet may leave next to nothing to send. */
#define SHARE_BEFORE_SIDE (1.0 / 64)
/* Even without side information a frame seldom needs more than this times its bits. If it does, the
 * steps grow by at most as much. */
#define BEYOND_ITS_BITS 1.2

typedef dsc_incremental_receiver receiver;

/* What to ask for, with the information in bits. */
typedef struct {
    unsigned design;
    double information, waste;
} demand;

static dsc_prospect prospect_of(const receiver *self)
{
    return dsc_outlook_prospect(&self->outlook, dsc_selector_margin(self->selector));
}

static double frame_bits_of(const receiver *self)
{
    return (double)self->increments.code->frame_bits;
}

static unsigned design_for(const receiver *self, dsc_belief entropy, dsc_prospect prospect)
{
    if (entropy.variance > TOO_DOUBTFUL * TOO_DOUBTFUL)
        return dsc_design_for(NAN, prospect.bit.capacity > DSC_DENSE_CAPACITY);
    return dsc_charted_design(exp(entropy.mean) / frame_bits_of(self), prospect.bit);
}

/* `price` is that of asking again, in bits. */
static demand schedule(const receiver *self, unsigned design, dsc_belief entropy, double had,
                       double price)
{
    const bool first_try = dsc_selector_policy(self->selector) == DSC_FIRST_TRY;
    const double most =
        BEYOND_ITS_BITS * fmax(frame_bits_of(self) + DSC_CRC_WORDS * DSC_LANES, had);
    const dsc_next_try next = dsc_schedule_try(
        dsc_demand_need(&self->demand, design, entropy), had, most,
        (dsc_price){price, first_try ? SHARE_FOR_A_FAILED_FIRST_TRY : SHARE_FOR_A_FAILURE});
    return (demand){design, next.total - had, next.waste};
}

static demand open_with(const receiver *self, dsc_belief entropy, dsc_prospect prospect,
                        double price)
{
    return schedule(self, design_for(self, entropy, prospect), entropy, 0, price);
}

/* The decoder's estimate from a frame that failed is rough, and so is a guess from the frames
 * before. Each is taken to be as likely as the other. */
static dsc_belief entropy_of(const receiver *self, const dsc_progress *progress)
{
    const double estimate = log(progress->entropy);
    if (progress->is_entropy_known)
        return (dsc_belief){estimate, 0};
    const dsc_belief usual = dsc_expected_entropy(&self->source, progress->bits);
    return (dsc_belief){(usual.mean + estimate) / 2,
                        usual.variance / 2 + pow((usual.mean - estimate) / 2, 2)};
}

static demand top_up(const receiver *self, const dsc_progress *progress, double price)
{
    return schedule(self, progress->design, entropy_of(self, progress), progress->information,
                    price);
}

/* `side` is exact side information, or NULL. */
static dsc_belief entropy_of_new(const receiver *self, const dsc_reception *side, double bits)
{
    return side ? (dsc_belief){log(dsc_incremental_entropy(self, side, 1)), 0}
                : dsc_expected_entropy(&self->source, bits);
}

static uint8_t marks_for(const receiver *self, double information, dsc_prospect prospect)
{
    const unsigned mark =
        dsc_nearest_mark(&self->increments, information / prospect.bit.capacity / DSC_LANES);
    return (uint8_t)(mark < 1 ? 1 : mark < DSC_FRAME_RECEIVED ? mark : DSC_FRAME_RECEIVED - 1);
}

uint8_t dsc_incremental_request(const void *state, size_t place)
{
    const receiver *self = state;
    const dsc_growing_frame *frame = &self->open[place];
    if (!frame->heard.graph)
        return marks_for(self, frame->progress.entropy, prospect_of(self));
    return marks_for(self, frame->awaits_side ? 0 : top_up(self, &frame->progress, 0).information,
                     prospect_of(self));
}

dsc_order dsc_incremental_order(const void *state, const dsc_reception *side)
{
    const receiver *self = state;
    const dsc_prospect prospect = prospect_of(self);
    const bool foreseen = self->exact_side && side && side->side_count > 0;
    demand first = {dsc_design_for(NAN, prospect.bit.capacity > DSC_DENSE_CAPACITY),
                    SHARE_BEFORE_SIDE * frame_bits_of(self), 0};
    if (foreseen || !self->exact_side)
        first = open_with(self, entropy_of_new(self, foreseen ? side : NULL, frame_bits_of(self)),
                          prospect, 0);
    return (dsc_order){(dsc_link_mode)dsc_uniform_of(prospect.modulation), false, first.design,
                       marks_for(self, first.information, prospect),
                       dsc_is_shaped(prospect.modulation)};
}

/* No information means that it is better to wait. `price` is in bits. */
static demand demand_of(const receiver *self, const dsc_growing_frame *frame, const dsc_want *want,
                        double bits, double price)
{
    const dsc_prospect prospect = prospect_of(self);
    if (frame->heard.graph)
        return top_up(self, &frame->progress, price);
    if (want->side || !self->exact_side)
        return open_with(self, entropy_of_new(self, want->side, bits), prospect, price);
    const dsc_belief forecast = {log(want->forecast + DSC_CRC_WORDS * DSC_LANES),
                                 FORECAST_ERROR * FORECAST_ERROR};
    const demand early = open_with(self, forecast, prospect, price);
    const demand later = open_with(self, (dsc_belief){forecast.mean, 0}, prospect, price);
    return early.waste < price + later.waste ? early : (demand){0};
}

bool dsc_incremental_plan(const void *state, size_t place, const dsc_want *want, dsc_piece *piece)
{
    const receiver *self = state;
    const dsc_growing_frame *frame = &self->open[place];
    const dsc_prospect prospect = prospect_of(self);
    const double per_symbol = prospect.bit.capacity * dsc_modulation_bits(prospect.modulation);
    const demand asked =
        demand_of(self, frame, want, (double)piece->bits, want->price * per_symbol);
    if (!(asked.information > 0))
        return false;
    const double most =
        fmin((double)self->increments.most_symbol_rows, (double)want->room / DSC_LANES);
    const double rows = fmax(fmin(asked.information / per_symbol / DSC_LANES + 0.5, most), 1);
    piece->form.increment = (dsc_increment){
        asked.design,
        {frame->heard.graph ? frame->next_row : 0, (size_t)rows, prospect.modulation}};
    return dsc_measure_increment(&self->increments, piece) == DSC_OK;
}
