/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Plans a request: which frames get a redundancy version (RV) in the next data burst, and what a
 * further retransmission would cost. The HARQ scheme sizes each RV from that cost. */
#include "mac/harq_receiver.h"

/* Slow start. A frame requested on a wrong estimate of its entropy wastes airtime. So only one is
 * opened at first. Then the limit on new frames is the fewest, plus two for each frame in a row
 * whose entropy was as predicted. */
#define NEW_FRAMES_FOR_A_STEADY_ONE 2
#define FEWEST_NEW_FRAMES 4

/* The first frame takes several rounds, in each of which the air idles. In a long transfer that is
 * worth a little airtime: this share of the idle time, up to so many symbols for each frame. */
#define WORTH_OF_IDLE_AIR 0.03
#define MOST_FOR_A_FRAME 8

/* A train's first burst has this share of the others' length, so that the sender starts sooner. */
#define FIRST_BURST_DIVISOR 4

static bool is_wanted(const dsc_harq_receiver *harq, uint64_t frame)
{
    const size_t process = dsc_window_process(&harq->window, frame);
    return !dsc_window_is_decoded(&harq->window, frame) && !harq->is_queued[process] &&
           !harq->is_tried[process] && !dsc_window_awaits_side(&harq->window, frame);
}

static uint64_t last_of(const dsc_harq_receiver *harq)
{
    return harq->allowed < harq->frames ? harq->allowed : harq->frames;
}

/* One past the last frame that may be requested now. */
static uint64_t horizon_of(const dsc_harq_receiver *harq)
{
    const dsc_window *window = &harq->window;
    uint64_t end = window->next + window->processes;
    if (!harq->terms.model->is_exact) {
        const uint64_t more =
            harq->frames_decoded == 0
                ? harq->frames_answered == 0
                : FEWEST_NEW_FRAMES + NEW_FRAMES_FOR_A_STEADY_ONE * window->steady_frames;
        const uint64_t trusted = window->begun + more;
        end = trusted < end ? trusted : end;
    }
    return end < last_of(harq) ? end : last_of(harq);
}

/* In symbols. While frames remain beyond the horizon, another request follows anyway, so a
 * retransmission costs only its field in that. Otherwise any one failure costs a whole round trip's
 * overhead, which is divided among the open frames. */
static double price_of_asking_again(const dsc_harq_receiver *harq, uint64_t horizon,
                                    dsc_budget budget)
{
    const dsc_window *window = &harq->window;
    if (!harq->terms.model->is_exact && horizon < last_of(harq))
        return budget.rv + (harq->frames_decoded > 0
                                ? 0
                                : fmin(WORTH_OF_IDLE_AIR * budget.idle,
                                       MOST_FOR_A_FRAME * (double)harq->frames));
    double sharing = 0;
    for (uint64_t frame = window->next; frame < horizon; frame++) {
        if (harq->terms.model->is_exact &&
            !harq->terms.model->predict(harq->predictor, frame, &(dsc_reception){0}))
            break;
        sharing += is_wanted(harq, frame);
    }
    return budget.rv + budget.exchange / fmax(sharing, 1);
}

static bool plan_rv(const dsc_harq_receiver *harq, dsc_rv_constraints constraints, dsc_rv *rv)
{
    const dsc_window *window = &harq->window;
    const dsc_source_model *model = harq->terms.model;
    dsc_reception side = {.padding = window->frame_bits - rv->bits};
    if (model->is_exact && model->predict(harq->predictor, rv->frame, &side)) {
        constraints.side = &side;
    } else if (model->is_exact) {
        if (!window->waits_for_side)
            return false;
        constraints.forecast = model->forecast(harq->predictor, rv->frame);
        if (isnan(constraints.forecast.bits))
            return false;
    } else {
        constraints.forecast = model->forecast(harq->predictor, rv->frame);
    }
    return dsc_window_plan(window, constraints, rv);
}

static dsc_forcing forcing_of(const dsc_harq_receiver *harq)
{
    const dsc_override *choice = &harq->steering->choice;
    const dsc_rate_compatible *family = harq->window.scheme->family;
    const bool has_design =
        choice->has_design && family && choice->design - family->first_design < family->designs;
    dsc_forcing forcing = {DSC_SILENT, choice->shaped, choice->symbols, has_design, choice->design};
    if (choice->mode > 0)
        (void)dsc_mode_of_label(harq->scheme, (uint64_t)choice->mode, !choice->unpunctured,
                                &forcing.mode);
    return forcing;
}

size_t dsc_plan_request(const dsc_harq_receiver *harq, dsc_budget budget, dsc_request *request)
{
    const uint64_t horizon = horizon_of(harq);
    dsc_rv_constraints constraints = {
        .forecast = {NAN, 0},
        .price = price_of_asking_again(harq, horizon, budget),
        .room = budget.burst,
        .haste = budget.haste,
        .forcing = forcing_of(harq),
        .lag = 1 + (unsigned)(harq->answered.count - harq->taken + harq->window.try_count)};
    size_t symbols = 0;
    size_t burst_end = budget.bursts > 1 ? budget.burst / FIRST_BURST_DIVISOR : budget.burst;
    unsigned bursts = 1;
    request->count = 0;
    for (uint64_t frame = harq->window.next; frame < horizon; frame++) {
        if (!is_wanted(harq, frame))
            continue;
        dsc_rv rv = {.frame = frame,
                     .bits = harq->terms.model->bits_of(&harq->terms.content, frame)};
        if (!plan_rv(harq, constraints, &rv))
            break;
        const bool begins_burst = symbols > 0 && symbols + rv.symbols > burst_end;
        if (begins_burst && bursts++ == budget.bursts)
            break;
        burst_end = begins_burst ? symbols + budget.burst : burst_end;
        request->begins_burst[request->count] = begins_burst;
        request->rvs[request->count++] = rv;
        symbols += rv.symbols;
        constraints.lag++;
    }
    return symbols;
}
