/* SPDX-License-Identifier: GPL-3.0-or-later */
/* When the receiver asks for data, and how much. planner.c chooses what. */
#include "harq/selector/selector.h"
#include "mac/receiving_end.h"

/* The length of a full data burst: ten round trips of two USB radios. That keeps the channel busy,
 * and a lost burst is still cheap. */
#define BURST_SECONDS 0.15
/* In symbols. The floor keeps preambles and requests a small overhead at low symbol rates. The
 * ceiling keeps a burst in the cache, and lets the next be made or decoded while one is on the air.
 */
#define SHORTEST_FULL_BURST 16384
#define LONGEST_FULL_BURST 100000
/* In slow fading a burst is longer, by this times the spread of its capacity. Its frames then see
 * more of the fades, and so are more alike. */
#define STRETCH_IN_FADING 6
/* The air idles for a round trip after each answer, so a train of bursts lasts this many. The limit
 * is for a channel that changes. */
#define TRIPS_IN_A_TRAIN 20
#define LONGEST_TRAIN_SECONDS 2.5
/* In symbols. A longer answer is costly to lose, so it gets a safer control MCS. So does a goodbye,
 * which the sender cannot repeat. */
#define LONG_ANSWER 16000
#define BITS_PER_RV 18 /* the mean size of a redundancy version's field in a request */

typedef dsc_receiving_end receiver;

static bool is_live(const receiver *self)
{
    return self->sealed.offer.stream == DSC_LIVE_STREAM;
}

/* Others' turns and a live picture must not wait for a long answer. */
static bool may_take_long(const receiver *self)
{
    return !self->takes_turns && !is_live(self);
}

static double train_seconds(const receiver *self)
{
    const double trips = may_take_long(self) ? TRIPS_IN_A_TRAIN : 0;
    /* A longer trip is this end's own backlog. */
    const double trip = fmin(self->arq.round_trip, 2 * self->arq.shortest_trip);
    return fmin(fmax(trips * trip, BURST_SECONDS), LONGEST_TRAIN_SECONDS);
}

static dsc_budget budget_of(const receiver *self, double now, const dsc_packet_header *header)
{
    const double rate = self->end.symbol_rate;
    const double train = train_seconds(self) * rate;
    const double usual = fmin(fmax(BURST_SECONDS * rate, SHORTEST_FULL_BURST), LONGEST_FULL_BURST);
    const double stretch =
        1 + STRETCH_IN_FADING * (may_take_long(self) ? self->harq.fade_spread : 0);
    const double burst =
        fmin(fmax(usual * stretch, train / (DSC_MOST_BURSTS - 1)), DSC_LONGEST_ANSWER);
    /* Each miss in a row halves the answer, down to 1/32, so that an outage wastes little
     * airtime. */
    const double full_bursts =
        fmax(floor(train / burst), 1) / (1 << (unsigned)fmin(self->arq.misses, 5));

    const size_t tag_bits = self->end.key.is_open ? 0 : DSC_TAG_BITS;
    const dsc_packet_header request = {DSC_REQUEST, header->mcs, .length = BITS_PER_RV + tag_bits};
    const dsc_packet_header empty = {.kind = DSC_ANSWER, .mcs = header->wanted};
    const size_t exchange =
        dsc_end_symbols(&self->end, &request) + dsc_end_symbols(&self->end, &empty);
    const double idle = self->arq.shortest_trip * rate;
    const bool may_hurry = dsc_selector_policy(self->harq.selector) == DSC_GOODPUT;
    return (dsc_budget){
        .burst = (size_t)(burst * fmin(full_bursts, 1)),
        .bursts = full_bursts >= 2 ? 1 + (unsigned)fmin(full_bursts, DSC_MOST_BURSTS - 1) : 1,
        .exchange = (double)exchange + (is_live(self) ? self->follower.hurry * idle : 0),
        .rv = BITS_PER_RV * (double)dsc_control_mcs_table[header->mcs].coded_in_three / 6,
        .idle = idle,
        .haste = may_hurry ? dsc_haste_now(&self->haste, now) : 0};
}

static bool is_amount_forced(const receiver *self)
{
    const dsc_fixed_rate *fixed = &self->decoding.adaptation.fixed;
    return self->steering.choice.symbols > 0 || fixed->frame_symbols > 0 || fixed->mode > 0;
}

/* Pipelining: while the last answer is being decoded, at most one more request goes out, and only
 * for a new segment or at least a quarter of a full burst. */
bool dsc_write_request(receiver *self, double now, dsc_fields *at, dsc_packet_header *header)
{
    if (self->harq.resume_file.is_reading || dsc_is_due_to_turn(self) ||
        dsc_is_due_to_fall_back(self))
        return false;
    /* What the first frame cost may call for the fallback. */
    if (self->sealed.fallback_size > 0 && self->harq.frames_decoded > 0 &&
        self->harq.bits_delivered == 0 && dsc_harq_receiver_has_work(&self->harq))
        return false;
    const bool is_ahead = dsc_harq_receiver_has_work(&self->harq);
    const dsc_budget budget = budget_of(self, now, header);
    const size_t good_deal = self->has_new_segment ? 0 : budget.burst / 4;
    if (is_ahead && !self->has_new_segment &&
        (!self->may_ask_ahead || self->requested_symbols < good_deal))
        return false;
    self->may_ask_ahead = self->has_new_segment = false;
    dsc_request *request = &self->request;
    size_t symbols = dsc_plan_request(&self->harq, budget, request);
    if (symbols == 0 || (is_ahead && symbols < good_deal))
        return false;
    request->form = dsc_form_of(self);
    self->reply_seconds = dsc_write_round(self, request);
    request->follows_miss = self->arq.misses > 0;
    const dsc_fields empty = *at;
    while (!dsc_request_fields(at, dsc_harq_of(self->sealed.offer.scheme), request)) {
        symbols -= request->rvs[--request->count].symbols;
        *at = empty;
    }
    self->requested_symbols = symbols;
    dsc_follower_note_request(&self->follower);
    dsc_haste_note_request(&self->haste, now, self->arq.shortest_trip,
                           (double)symbols / self->end.symbol_rate, is_ahead);
    self->harq.window.is_hurried = budget.haste > 0;
    self->harq.window.may_wait = !is_amount_forced(self);
    const unsigned safe = dsc_end_wanted_mcs(&self->end, true);
    if (symbols > LONG_ANSWER)
        header->wanted = (unsigned)fmin(fmin(header->wanted, safe), DSC_CONTROL_MCS_COUNT - 2);
    return true;
}
