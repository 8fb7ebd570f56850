/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Adaptive modulation and coding under incremental redundancy: the code design, constellation and
 * size of the next redundancy version (RV). */
#include "channel/entropy.h"
#include "codes/decoder.h"
#include "codes/dsttcm/nested_pattern.h"
#include "codes/incremental/designs.h"
#include "harq/incremental/receiving.h"
#include "harq/selector/selector.h"

#include <math.h>

/* A failed decoding costs CPU time, which is priced as this fraction of the frame's airtime. The
 * first-try policy prices it high enough to make failures rare. */
#define SHARE_FOR_A_FAILURE 0.03
#define SHARE_FOR_A_FAILED_FIRST_TRY 0.5

/* If the entropy's relative deviation exceeds this, a design tuned to one entropy may fit badly, so
 * a general one is used. */
#define TOO_DOUBTFUL 0.4
/* With a source model, the uncertain bits are known and the rest hardly count. A design for this
 * entropy per bit then does as well as one for the mean, with two thirds of the edges. */
#define DOUBTFUL_BIT 0.78
/* DSTTCM's design for this entropy per bit has many states and no systematic bits, which suits
 * most. */
#define DSTTCM_FOR_ANY 0.2
/* The relative error of the entropy computed from a model's likelihood ratios. */
#define MODEL_DEVIATION 0.03
/* The first RV, as a fraction of the frame, when neither the side information nor a forecast is
 * ready. It is small, since the frame may turn out to need almost nothing. */
#define SHARE_BEFORE_SIDE (1.0 / 64)
/* Even without side information, a frame seldom needs more than this times its length. Past that,
 * each increment raises the total by at most this factor. */
#define BEYOND_ITS_BITS 1.2
/* In deviations below its likely need, at which a frame is not worth a try. */
#define HOPELESS 1.0
/* DSTTCM has the paper's mode of no transmission, for a source bit that would take more. */
#define PAUSE_SYMBOLS 5

/* Haste first adds a margin, which halves the decoder's work. From LIGHT_HASTE on it takes a light
 * design and a smaller constellation, and adds the margin anew, for a sixth of the work. Unlucky
 * frames are the slow ones, so the margin grows with the deviation of a frame's entropy. */
#define HASTY_MARGIN(deviation) (0.05 + 2 * fmin(deviation, 0.03))
#define LIGHT_HASTE 0.5
/* On weaker coded bits the light designs lose too much, so the margin grows on instead. */
#define LEAST_LIGHT_CAPACITY 0.5
/* A larger constellation must raise the capacity by this factor to be worth its slower demapping
 * and its further coded bits. */
#define LEAST_GAIN 1.003
#define LEAST_GAIN_IN_HASTE 1.08

typedef dsc_incremental_receiver receiver;

/* What to ask for, with the information in bits. */
typedef struct {
    unsigned design;
    double information, waste;
} rv_choice;

/* The inputs to the choice for one frame. */
typedef struct {
    const receiver *receiver;
    const dsc_increments *increments;
    double bits, code_bits; /* without the padding, and with it */
    dsc_mcs_choice mcs;
    double price; /* of another round of feedback, in bits */
    bool is_light;
    double margins; /* how many times HASTY_MARGIN() is added */
} situation;

static double bits_of_symbol(dsc_mcs_choice mcs)
{
    return mcs.bit.capacity * dsc_modulation_bits(mcs.modulation);
}

static situation situation_of(const receiver *self, size_t bits,
                              const dsc_rv_constraints *constraints)
{
    const dsc_forcing *forcing = &constraints->forcing;
    const dsc_modulation fixed = forcing->mode != DSC_SILENT
                                     ? dsc_modulation_of_mode(forcing->mode, forcing->shaped)
                                     : self->modulation;
    const dsc_increments *increments = dsc_increments_for(&self->ladder, bits);
    const bool is_hurried = constraints->haste >= LIGHT_HASTE;
    const dsc_mcs_choice mcs =
        dsc_cqi_choose_mcs(&self->cqi, fixed, dsc_selector_margin(self->selector),
                           is_hurried ? LEAST_GAIN_IN_HASTE : LEAST_GAIN);
    const bool is_light = is_hurried && mcs.bit.capacity > LEAST_LIGHT_CAPACITY;
    return (situation){self,         increments,
                       (double)bits, (double)increments->code->frame_bits,
                       mcs,          constraints->price * bits_of_symbol(mcs),
                       is_light,     constraints->haste / LIGHT_HASTE - is_light};
}

static bool is_dsttcm(const receiver *self)
{
    return self->ladder.family == &dsc_dsttcm_designs;
}

/* `entropy` is for each bit, or NAN for a design that suits any. */
static unsigned design_for(const situation *at, double entropy)
{
    if (is_dsttcm(at->receiver))
        return dsc_look_up_design(&dsc_dsttcm_chart, isnan(entropy) ? DSTTCM_FOR_ANY : entropy,
                                  at->mcs.bit.capacity)
            .design;
    if (at->is_light && !isnan(entropy))
        return dsc_look_up_design(&dsc_light_chart, entropy, at->mcs.bit.capacity).design;
    return isnan(entropy) ? dsc_design_for(NAN, at->mcs.bit.capacity > DSC_DENSE_CAPACITY)
                          : dsc_charted_design(entropy, at->mcs.bit);
}

/* With exact side information one design serves most entropies, so frames are told apart by their
 * entropy, at a mid-range channel. */
dsc_rating dsc_rating_of(const receiver *self, unsigned design, double entropy, double capacity)
{
    if (is_dsttcm(self)) {
        const dsc_charted_choice cell = dsc_look_up_design(&dsc_dsttcm_chart, entropy, capacity);
        return (dsc_rating){cell.cell, cell.efficiency};
    }
    if (dsc_family_of(design) == DSC_LIGHT) {
        const dsc_charted_choice cell = dsc_look_up_design(&dsc_light_chart, entropy, capacity);
        return (dsc_rating){cell.design, cell.efficiency};
    }
    const unsigned kind =
        self->exact_side ? dsc_charted_design(entropy, (dsc_bit_channel){0.55, false}) : design;
    return (dsc_rating){kind, dsc_designs[kind].efficiency};
}

/* The frame has failed with the information `failed`, and now `has` some. */
static rv_choice schedule(const situation *at, unsigned design, dsc_belief entropy, double failed,
                          double has)
{
    const receiver *self = at->receiver;
    const bool first_try = dsc_selector_policy(self->selector) == DSC_FIRST_TRY;
    const double most = BEYOND_ITS_BITS * fmax(at->code_bits + DSC_FRAME_CRC_BITS, has);
    entropy.variance += self->exact_side ? MODEL_DEVIATION * MODEL_DEVIATION : 0;
    const dsc_belief need = dsc_rate_model_need(
        &self->rate_model,
        dsc_rating_of(self, design, exp(entropy.mean) / at->code_bits, at->mcs.bit.capacity),
        entropy);
    const dsc_next_try next = dsc_schedule_try(
        need, failed, most,
        (dsc_price){at->price, first_try ? SHARE_FOR_A_FAILED_FIRST_TRY : SHARE_FOR_A_FAILURE});
    const double margin = at->margins * HASTY_MARGIN(sqrt(entropy.variance));
    const double lack = fmax((1 + margin) * next.total - has, 1);
    return (rv_choice){design,
                       first_try ? lack : dsc_ask_in_fading(&self->cqi.fades, lack, at->price),
                       next.waste};
}

static rv_choice open_with(const situation *at, dsc_belief entropy)
{
    const double of_bit = exp(entropy.mean) / at->code_bits;
    const unsigned design =
        at->receiver->exact_side
            ? design_for(at, is_dsttcm(at->receiver) ? of_bit : fmax(of_bit, DOUBTFUL_BIT))
        : entropy.variance > TOO_DOUBTFUL * TOO_DOUBTFUL ? design_for(at, NAN)
                                                         : design_for(at, of_bit);
    return schedule(at, design, entropy, 0, 0);
}

/* The entropy of a frame that failed. The decoder's estimate and the prediction from earlier frames
 * are both rough, so they are mixed with equal weight. */
static dsc_belief entropy_of(const receiver *self, const dsc_progress *progress,
                             dsc_forecast forecast)
{
    const double estimate = log(progress->entropy);
    if (progress->is_entropy_known)
        return (dsc_belief){estimate, 0};
    const dsc_belief usual =
        self->exact_side || isnan(forecast.bits)
            ? dsc_expected_entropy(&self->source, progress->bits)
            : (dsc_belief){log(forecast.bits + DSC_FRAME_CRC_BITS),
                           fmax(forecast.variance, TOO_DOUBTFUL * TOO_DOUBTFUL)};
    if (progress->entropy == 0) /* it has not been tried */
        return usual;
    return (dsc_belief){(usual.mean + estimate) / 2,
                        usual.variance / 2 + pow((usual.mean - estimate) / 2, 2)};
}

static rv_choice top_up(const situation *at, const dsc_progress *progress, dsc_forecast forecast)
{
    return schedule(at, progress->design, entropy_of(at->receiver, progress, forecast),
                    progress->failed_with, progress->information);
}

bool dsc_is_too_short(const receiver *self, const dsc_progress *progress)
{
    if (self->cqi.fades.spread == 0)
        return false;
    const dsc_belief entropy = entropy_of(self, progress, (dsc_forecast){NAN, 0});
    const dsc_rating rating =
        dsc_rating_of(self, progress->design, exp(entropy.mean) / progress->bits,
                      progress->information / progress->coded_bits);
    const dsc_belief need = dsc_rate_model_need(&self->rate_model, rating, entropy);
    return log(progress->information) < need.mean - HOPELESS * sqrt(need.variance);
}

/* The conditional entropy, in bits, of a frame of `bits` with that exact side information. */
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

/* The first RV of a frame. Zero information means that it is better to wait for side
 * information. */
static rv_choice choose_first_rv(const situation *at, const dsc_rv_constraints *constraints)
{
    if (at->receiver->exact_side && !constraints->side && isnan(constraints->forecast.bits))
        return (rv_choice){design_for(at, NAN), SHARE_BEFORE_SIDE * at->code_bits, 0};
    if (constraints->side || isnan(constraints->forecast.bits))
        return open_with(at, entropy_of_new(at, constraints->side));
    const double entropy = log(constraints->forecast.bits + DSC_FRAME_CRC_BITS);
    const rv_choice early = open_with(at, (dsc_belief){entropy, constraints->forecast.variance});
    if (!at->receiver->exact_side)
        return early;
    const rv_choice later = open_with(at, (dsc_belief){entropy, 0});
    return early.waste < at->price + later.waste ? early : (rv_choice){0};
}

/* Overrides the first RV's size and design where the user has fixed them. */
static rv_choice at_fixed_rate(const situation *at, const dsc_forcing *forcing, rv_choice chosen)
{
    const dsc_fixed_rate *fixed = &at->receiver->fixed;
    const double whole_frame = (double)at->receiver->ladder.longest->code->frame_bits;
    const long frame_symbols = forcing->symbols > 0 ? forcing->symbols : fixed->frame_symbols;
    const double symbols = frame_symbols == 0 && fixed->mode > 0
                               ? at->bits / fixed->mode
                               : (double)frame_symbols * at->bits / whole_frame;
    if (forcing->has_design)
        chosen.design = forcing->design;
    else if (fixed->hint > 0)
        chosen.design = design_for(at, dsc_binary_entropy(fixed->hint));
    if (symbols > 0)
        chosen.information = ceil(symbols / DSC_LANES) * DSC_LANES * bits_of_symbol(at->mcs);
    return chosen;
}

bool dsc_incremental_plan(const void *state, size_t process, const dsc_rv_constraints *constraints,
                          dsc_rv *rv)
{
    const situation at = situation_of(state, rv->bits, constraints);
    const dsc_growing_frame *frame = &at.receiver->open[process];
    const bool is_first = constraints->is_new || !frame->heard.sequence.structure;
    rv_choice asked = is_first ? choose_first_rv(&at, constraints)
                               : top_up(&at, &frame->progress, constraints->forecast);
    if (!(asked.information > 0))
        return false;
    const bool is_too_dear = asked.information > PAUSE_SYMBOLS * at.bits * bits_of_symbol(at.mcs);
    if (is_first && is_too_dear && constraints->may_pause && is_dsttcm(at.receiver))
        return false;
    if (is_first)
        asked = at_fixed_rate(&at, &constraints->forcing, asked);
    const double most =
        fmin((double)at.increments->most_symbol_rows, (double)constraints->room / DSC_LANES);
    const double rows =
        fmax(fmin(asked.information / bits_of_symbol(at.mcs) / DSC_LANES + 0.5, most), 1);
    rv->form.increment = (dsc_increment){
        asked.design, {is_first ? 0 : frame->next_row, (size_t)rows, at.mcs.modulation}};
    return true;
}
