/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The access point's scheduler. The first sender transmits its whole entropy, and each later one
 * only its entropy given the earlier ones. So each order of senders is a corner point of the
 * Slepian-Wolf region, and changing the order time-shares between corners. */
#include "mac/access_point.h"

/* The first turn waits this long after the latest offer, so that senders started together can all
 * connect before the order is chosen. */
#define SECONDS_FOR_THE_REST 3.0
/* With `evens_airtime`, each file is sent in this many turns. That keeps the senders' airtimes
 * within about one turn of each other. */
#define EVEN_TURNS 16

static bool is_waiting(const dsc_member *member)
{
    const dsc_stage stage = member->end->stage;
    return dsc_is_present(member) && (stage == DSC_OPENING || stage == DSC_REQUESTING);
}

static uint64_t spent_by(const dsc_member *member)
{
    const dsc_progress_report *report = &member->end->end.report;
    return report->forward_symbols + report->return_symbols - report->connecting_symbols;
}

/* Fewest turns first; then least airtime, if that is being evened; then highest SNR. */
static bool comes_before(const dsc_access_point *self, const dsc_member *a, const dsc_member *b)
{
    if (a->turns != b->turns)
        return a->turns < b->turns;
    if (self->evens_airtime && spent_by(a) != spent_by(b))
        return spent_by(a) < spent_by(b);
    return a->end->end.report.snr_db > b->end->end.report.snr_db;
}

static bool may_begin(const dsc_access_point *self, double now)
{
    bool are_all_here = true;
    for (const dsc_member *each = self->members; each < self->members + self->count; each++)
        are_all_here = are_all_here && (is_waiting(each) || dsc_has_ended(&each->end->end));
    return self->has_begun || are_all_here ||
           now > self->latest_arrival + fmin(SECONDS_FOR_THE_REST, self->end.timeout / 4);
}

/* A stream's share is one poll, if that is due, and the segment that it brings. */
static bool has_had_its_share(const dsc_receiving_end *end, double now)
{
    const dsc_harq_receiver *harq = &end->harq;
    if (end->stage != DSC_REQUESTING || end->arq.is_open || !isnan(end->working_since) ||
        dsc_harq_receiver_has_work(harq))
        return false;
    if (end->sealed.offer.stream)
        return dsc_harq_receiver_is_complete(harq) &&
               (end->has_polled || !dsc_follower_may_poll(&end->follower, now));
    return !dsc_harq_receiver_is_complete(harq) && harq->window.next >= harq->allowed;
}

/* A stream goes to the back of the line, so that one that joins late has no turns to catch up. */
static void end_turn(dsc_access_point *self)
{
    dsc_member *turn = self->turn;
    for (const dsc_member *each = self->members; each < self->members + self->count; each++)
        if (turn->end->sealed.offer.stream && each->turns > turn->turns)
            turn->turns = each->turns;
    turn->turns++;
}

void dsc_schedule_senders(dsc_access_point *self, double now)
{
    if (self->turn && dsc_is_present(self->turn)) {
        if (!has_had_its_share(self->turn->end, now))
            return;
        end_turn(self);
    }
    self->turn = NULL;
    if (!may_begin(self, now))
        return;
    for (dsc_member *each = self->members; each < self->members + self->count; each++)
        if (is_waiting(each) && (!self->turn || comes_before(self, each, self->turn)))
            self->turn = each;
    if (!self->turn)
        return;
    self->has_begun = true;
    self->turn->end->has_polled = false;
    dsc_allow_share(self->turn->end, self->evens_airtime
                                         ? fmin(((double)self->turn->turns + 1) / EVEN_TURNS, 1)
                                         : 1);
}
