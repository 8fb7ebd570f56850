/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Adaptive modulation and coding: the design, constellation and amount that the incremental
 * receiver asks for. */
#include "channel/entropy.h"
#include "codes/decoder.h"
#include "harq/incremental/receiving.h"
#include "harq/selector/selector.h"

#include <math.h>

/* A failed try takes the decoder's time, which is priced as this share of the frame's airtime. The
 * first-try policy prices it higher. */
#define SHARE_FOR_A_FAILURE 0.03
#define SHARE_FOR_A_FAILED_FIRST_TRY 0.5

/* Where the entropy is in doubt by more than this share, a graded design may suit it badly. */
#define TOO_DOUBTFUL 0.4
/* A model says which bits are in doubt, and the others hardly count. So a design for bits of this
 * entropy does as well as one for the mean, and has two thirds of the edges. */
#define DOUBTFUL_BIT 0.78
/* A model's odds misjudge a frame's cost by about this share, even once they are known. */
#define MODEL_DEVIATION 0.03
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

/* What a choice for one frame rests on. */
typedef struct {
    const receiver *receiver;
    const dsc_increments *increments;
    double bits, code_bits; /* without the padding, and with it */
    dsc_prospect prospect;
    double price; /* of asking again, in bits */
} situation;

static double bits_of_symbol(dsc_prospect prospect)
{
    return prospect.bit.capacity * dsc_modulation_bits(prospect.modulation);
}

/* `price` is in symbols. */
static situation situation_of(const receiver *self, size_t bits, double price)
{
    const dsc_increments *increments = dsc_increments_for(&self->ladder, bits);
    const dsc_prospect prospect =
        dsc_outlook_prospect(&self->outlook, dsc_selector_margin(self->selector));
    return (situation){self,         increments,
                       (double)bits, (double)increments->code->frame_bits,
                       prospect,     price * bits_of_symbol(prospect)};
}

static unsigned design_for_any_entropy(const situation *at)
{
    return dsc_design_for(NAN, at->prospect.bit.capacity > DSC_DENSE_CAPACITY);
}

static demand schedule(const situation *at, unsigned design, dsc_belief entropy, double had)
{
    const receiver *self = at->receiver;
    const bool first_try = dsc_selector_policy(self->selector) == DSC_FIRST_TRY;
    const double most = BEYOND_ITS_BITS * fmax(at->code_bits + DSC_FRAME_CRC_BITS, had);
    entropy.variance += self->exact_side ? MODEL_DEVIATION * MODEL_DEVIATION : 0;
    const dsc_next_try next = dsc_schedule_try(
        dsc_demand_need(&self->demand,
                        dsc_rated_design(self, design, exp(entropy.mean) / at->code_bits), entropy),
        had, most,
        (dsc_price){at->price, first_try ? SHARE_FOR_A_FAILED_FIRST_TRY : SHARE_FOR_A_FAILURE});
    return (demand){design, next.total - had, next.waste};
}

static demand open_with(const situation *at, dsc_belief entropy)
{
    const double of_bit = exp(entropy.mean) / at->code_bits;
    const unsigned design = at->receiver->exact_side
                                ? dsc_charted_design(fmax(of_bit, DOUBTFUL_BIT), at->prospect.bit)
                            : entropy.variance > TOO_DOUBTFUL * TOO_DOUBTFUL
                                ? design_for_any_entropy(at)
                                : dsc_charted_design(of_bit, at->prospect.bit);
    return schedule(at, design, entropy, 0);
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

static demand top_up(const situation *at, const dsc_progress *progress)
{
    return schedule(at, progress->design, entropy_of(at->receiver, progress),
                    progress->information);
}

/* In bits, of a frame of so many with that exact side information. */
static double exact_entropy(const dsc_incremental_receiver *self, const dsc_reception *side,
                            size_t bits)
{
    const dsc_reception own = dsc_fitted_reception(self, side, bits);
    dsc_decoder_side_values(dsc_decoder_for(self, bits, 0), &own, self->side);
    return DSC_KERNELS_FOR(dsc_correlation, self->isa)
        ->entropy(self->side, dsc_increments_for(&self->ladder, bits)->code->layout.slots, 1);
}

/* `side` is exact side information, or NULL. */
static dsc_belief entropy_of_new(const situation *at, const dsc_reception *side)
{
    return side ? (dsc_belief){log(exact_entropy(at->receiver, side, (size_t)at->bits)), 0}
                : dsc_expected_entropy(&at->receiver->source, at->bits);
}

/* For a frame of which nothing is buffered. No information means that it is better to wait. */
static demand first_demand(const situation *at, const dsc_want *want)
{
    if (at->receiver->exact_side && !want->side && isnan(want->forecast.bits))
        return (demand){design_for_any_entropy(at), SHARE_BEFORE_SIDE * at->code_bits, 0};
    if (want->side || isnan(want->forecast.bits))
        return open_with(at, entropy_of_new(at, want->side));
    const double entropy = log(want->forecast.bits + DSC_FRAME_CRC_BITS);
    const demand early = open_with(at, (dsc_belief){entropy, want->forecast.variance});
    if (!at->receiver->exact_side)
        return early;
    const demand later = open_with(at, (dsc_belief){entropy, 0});
    return early.waste < at->price + later.waste ? early : (demand){0};
}

/* The first piece of a frame whose length the user has fixed. */
static demand at_fixed_rate(const situation *at, demand chosen)
{
    const dsc_fixed_rate *fixed = &at->receiver->fixed;
    const double whole_frame = (double)at->receiver->ladder.longest->code->frame_bits;
    const double symbols = fixed->mode > 0 ? at->bits / fixed->mode
                                           : (double)fixed->frame_symbols * at->bits / whole_frame;
    if (fixed->hint > 0)
        chosen.design = dsc_charted_design(dsc_binary_entropy(fixed->hint), at->prospect.bit);
    if (symbols > 0)
        chosen.information = ceil(symbols / DSC_LANES) * DSC_LANES * bits_of_symbol(at->prospect);
    return chosen;
}

bool dsc_incremental_plan(const void *state, size_t place, const dsc_want *want, dsc_piece *piece)
{
    const situation at = situation_of(state, piece->bits, want->price);
    const dsc_growing_frame *frame = &at.receiver->open[place];
    const bool is_first = want->is_new || !frame->heard.graph;
    demand asked = is_first ? first_demand(&at, want) : top_up(&at, &frame->progress);
    if (!(asked.information > 0))
        return false;
    if (is_first)
        asked = at_fixed_rate(&at, asked);
    const double most =
        fmin((double)at.increments->most_symbol_rows, (double)want->room / DSC_LANES);
    const double rows =
        fmax(fmin(asked.information / bits_of_symbol(at.prospect) / DSC_LANES + 0.5, most), 1);
    piece->form.increment = (dsc_increment){
        asked.design, {is_first ? 0 : frame->next_row, (size_t)rows, at.prospect.modulation}};
    return true;
}
