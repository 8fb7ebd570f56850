/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Plans a request: which frames get a redundancy version (RV) in the next data burst, and what a
 * further retransmission would cost. The HARQ scheme sizes each RV from that cost. */
#include "mac/collector.h"

/* Slow start. A frame requested on a wrong estimate of its entropy wastes airtime. So only one is
 * opened at first. Then the limit on new frames is the fewest, plus two for each frame in a row
 * whose entropy was as predicted. */
#define NEW_FRAMES_FOR_A_STEADY_ONE 2
#define FEWEST_NEW_FRAMES 4

static bool is_wanted(const dsc_collector *collector, uint64_t frame)
{
    const size_t place = dsc_window_place(&collector->window, frame);
    return !dsc_window_is_decoded(&collector->window, frame) && !collector->is_queued[place] &&
           !collector->is_tried[place] && !dsc_window_awaits_side(&collector->window, frame);
}

static uint64_t last_of(const dsc_collector *collector)
{
    return collector->allowed < collector->frames ? collector->allowed : collector->frames;
}

/* One past the last frame that may be requested now. */
static uint64_t horizon_of(const dsc_collector *collector)
{
    const dsc_window *window = &collector->window;
    uint64_t end = window->next + window->places;
    if (!collector->terms.model->is_exact) {
        const uint64_t more =
            collector->frames_decoded == 0
                ? window->begun == 0
                : FEWEST_NEW_FRAMES + NEW_FRAMES_FOR_A_STEADY_ONE * window->steady_frames;
        const uint64_t trusted = window->begun + more;
        end = trusted < end ? trusted : end;
    }
    return end < last_of(collector) ? end : last_of(collector);
}

/* In symbols. While frames remain beyond the horizon, another request follows anyway, so a
 * retransmission costs only its field in that. Otherwise any one failure costs a whole round trip's
 * overhead, which is divided among the open frames. */
static double price_of_asking_again(const dsc_collector *collector, uint64_t horizon,
                                    dsc_budget budget)
{
    const dsc_window *window = &collector->window;
    if (!collector->terms.model->is_exact && horizon < last_of(collector))
        return budget.piece;
    double sharing = 0;
    for (uint64_t frame = window->next; frame < horizon; frame++) {
        if (collector->terms.model->is_exact &&
            !collector->terms.model->predict(collector->predictor, frame, &(dsc_reception){0}))
            break;
        sharing += is_wanted(collector, frame);
    }
    return budget.piece + budget.exchange / fmax(sharing, 1);
}

static bool plan_piece(const dsc_collector *collector, dsc_want want, dsc_piece *piece)
{
    const dsc_window *window = &collector->window;
    const dsc_source_model *model = collector->terms.model;
    dsc_reception side = {.padding = window->frame_bits - piece->bits};
    if (model->is_exact && model->predict(collector->predictor, piece->frame, &side)) {
        want.side = &side;
    } else if (model->is_exact) {
        if (!window->waits_for_side)
            return false;
        want.forecast = model->forecast(collector->predictor, piece->frame);
        if (isnan(want.forecast.bits))
            return false;
    } else {
        want.forecast = model->forecast(collector->predictor, piece->frame);
    }
    return dsc_window_plan(window, want, piece);
}

size_t dsc_plan_request(const dsc_collector *collector, dsc_budget budget, dsc_request *request)
{
    const uint64_t horizon = horizon_of(collector);
    dsc_want want = {.forecast = {NAN, 0},
                     .price = price_of_asking_again(collector, horizon, budget),
                     .room = budget.answer,
                     .lag = 1 + (unsigned)(collector->answered.count - collector->taken +
                                           collector->window.try_count)};
    size_t symbols = 0;
    request->count = 0;
    for (uint64_t frame = collector->window.next; frame < horizon; frame++) {
        if (!is_wanted(collector, frame))
            continue;
        dsc_piece piece = {.frame = frame,
                           .bits =
                               collector->terms.model->bits_of(&collector->terms.content, frame)};
        if (!plan_piece(collector, want, &piece) ||
            (symbols > 0 && symbols + piece.symbols > budget.answer))
            break;
        request->pieces[request->count++] = piece;
        symbols += piece.symbols;
        want.lag++;
    }
    return symbols;
}
