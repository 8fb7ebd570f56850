/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The access point's packet handling: it lets one member transmit at a time. It also broadcasts a
 * periodic polling list. That keeps waiting senders from timing out, and is followed by a
 * contention period in which missing senders can send a hello. */
#include "mac/access_point.h"
#include "base/fail.h"

#include <stdio.h>

/* The polling list's period. A sender starts to send hellos after two seconds of silence, so this
 * allows for one lost list and a data burst that delays the next. */
#define POLLING_LIST_SECONDS 0.6
/* The contention period, in CSMA slots: a round trip, and a hello's random backoff. */
#define SLOTS_FOR_CALLERS 3
/* Seconds without a reply before a sender counts as absent. Otherwise one with a long estimated
 * round trip, and so long timeouts, would stall all the others. */
#define LONGEST_HOLD_UP 2.0
/* A connection ID modulo this is its member's index, so IDs are unique and need no lookup. */
#define PLACES 32

static dsc_member *end_of_members(dsc_access_point *self)
{
    return self->members + self->count + 1;
}

static dsc_relevance classify(const dsc_end *end, const dsc_packet_header *header)
{
    const dsc_access_point *self = (const dsc_access_point *)end;
    if (dsc_is_strangers_hello(end, header))
        return DSC_ANOTHER_PAIRS;
    if (header->kind == DSC_HELLO || header->kind == DSC_POLLING_LIST)
        return header->kind == DSC_HELLO ? DSC_FOR_US : DSC_OUR_ECHO;
    if (header->connection % PLACES > (unsigned)self->count)
        return DSC_ANOTHER_PAIRS;
    const dsc_end *member = &self->members[header->connection % PLACES].end->end;
    return member->calls->classify(member, header);
}

/* Copies the shared radio's state to a member, and returns its end. The members also share one
 * timeout, which any sender's packet restarts. */
static dsc_end *briefed(dsc_access_point *self, const dsc_member *member)
{
    dsc_end *own = &self->end;
    dsc_end *end = &member->end->end;
    end->waiting_since = own->waiting_since = fmax(own->waiting_since, end->waiting_since);
    end->has_no_modem = own->has_no_modem;
    end->has_heard_other_version = own->has_heard_other_version;
    end->report.has_heard_stranger = own->report.has_heard_stranger;
    end->arriving_until = own->arriving_until;
    end->csma.busy_until = own->csma.busy_until;
    end->csma.shared_until = own->csma.shared_until;
    return end;
}

static void add_counts(dsc_progress_report *total, const dsc_progress_report *part)
{
    total->source_bits += part->source_bits;
    total->frames += part->frames;
    total->frames_done += part->frames_done;
    total->forward_symbols += part->forward_symbols;
    total->return_symbols += part->return_symbols;
    total->bursts += part->bursts;
    total->connecting_symbols += part->connecting_symbols;
    total->missed += part->missed;
    total->model_bits += part->model_bits;
    total->frames_written += part->frames_written;
    total->symbols_written += part->symbols_written;
    total->payload_symbols += part->payload_symbols;
    total->retransmissions += part->retransmissions;
}

static void name_the_missing(dsc_access_point *self)
{
    char addresses[4 * DSC_MAX_SENDERS + 1] = "";
    int missing = 0;
    for (int i = 0; i < self->count; i++) {
        const size_t used = strlen(addresses);
        if (self->members[i].end->end.report.phase == DSC_FAILED)
            (void)snprintf(addresses + used, sizeof addresses - used, missing++ ? ", %d" : "%d",
                           i + 1);
    }
    self->end.report.phase = missing > 0 ? DSC_FAILED : DSC_SUCCEEDED;
    if (missing > 0)
        (void)snprintf(self->end.cause, sizeof self->end.cause,
                       "nothing whole came from sender%s %s", missing > 1 ? "s" : "", addresses);
}

static void sum_up(dsc_access_point *self)
{
    dsc_progress_report *report = &self->end.report;
    dsc_progress_report total = self->polling_lists;
    bool have_all_ended = !dsc_is_present(&self->members[self->count]);
    for (dsc_member *each = self->members; each < end_of_members(self); each++) {
        const dsc_end *end = briefed(self, each);
        add_counts(&total, &end->report);
        if (dsc_has_ended(end) && each->end->harq.predictor)
            dsc_harq_receiver_release(&each->end->harq);
        if (each < self->members + self->count)
            have_all_ended = have_all_ended && dsc_has_ended(end);
    }
    total.phase = self->has_begun ? DSC_TRANSFERRING : DSC_CONNECTING;
    total.cause = report->cause;
    total.seconds = report->seconds;
    total.snr_db = self->turn ? self->turn->end->end.report.snr_db : report->snr_db;
    total.plain_rate = NAN;
    total.backoff_db = report->backoff_db;
    total.rivals = report->rivals;
    total.has_heard_stranger = report->has_heard_stranger;
    *report = total;
    if (have_all_ended)
        name_the_missing(self);
}

static void receive(dsc_end *end, double now, const dsc_packet *packet)
{
    dsc_access_point *self = (dsc_access_point *)end;
    const dsc_packet_header *header = &packet->header;
    dsc_member *member = header->kind == DSC_HELLO ? dsc_direct_caller(self, now, header)
                                                   : &self->members[header->connection % PLACES];
    if (!member || dsc_has_ended(&member->end->end))
        return;
    dsc_receiving_end *receiver = member->end;
    const bool was_waiting = receiver->arq.is_open;
    receiver->end.calls->receive(briefed(self, member), now, packet);
    unsigned *connection = &receiver->end.session.connection;
    *connection = *connection / PLACES * PLACES + (unsigned)(member - self->members);
    if (header->kind != DSC_HELLO && was_waiting && !receiver->arq.is_open) {
        member->replies++;
        dsc_trust_again(member);
        end->csma.slot = receiver->end.csma.slot;
    }
    if (isnan(end->first_heard)) {
        end->first_heard = now;
        self->next_polling_list = now + POLLING_LIST_SECONDS;
    }
    end->report.seconds = now - end->first_heard;
    sum_up(self);
}

static bool has_gone(const dsc_member *member, double now)
{
    const dsc_receiving_end *receiver = member->end;
    return (receiver->arq.misses >= member->most_misses ||
            now > member->unanswered_since + LONGEST_HOLD_UP) &&
           receiver->arq.misses > 0 && !receiver->arq.is_open &&
           receiver->stage != DSC_SENDING_FINAL_ACK && isnan(receiver->working_since) &&
           !dsc_harq_receiver_has_work(&receiver->harq);
}

/* Runs every member's timeouts. True if any still awaits a reply. */
static bool keep_time(dsc_access_point *self, double now)
{
    bool is_any_open = false;
    for (dsc_member *each = self->members; each < end_of_members(self); each++) {
        dsc_receiving_end *receiver = each->end;
        if (dsc_has_ended(briefed(self, each)))
            continue;
        dsc_keep_time(receiver, now);
        is_any_open = is_any_open || (receiver->arq.is_open && !dsc_has_ended(&receiver->end));
        each->is_absent = each->is_absent || has_gone(each, now);
    }
    return is_any_open;
}

static bool send_polling_list(dsc_access_point *self, double now, dsc_packet *packet)
{
    dsc_end *end = &self->end;
    dsc_polling_list polling_list = {0};
    unsigned mcs =
        DSC_CONTROL_MCS_COUNT - 2; /* a step more robust, since it is not repeated if lost */
    bool is_any_missing = false;
    bool is_any_waiting = false;
    double backoff_db = INFINITY;
    for (const dsc_member *each = self->members; each < self->members + self->count; each++) {
        const dsc_receiving_end *receiver = each->end;
        if (dsc_is_present(each)) {
            polling_list.connections[polling_list.count++] = receiver->end.session.connection;
            const unsigned suited = dsc_stop_and_wait_mcs(&receiver->arq, receiver->sender_wants);
            mcs = suited > mcs ? mcs : suited > 0 ? suited - 1 : DSC_MOST_ROBUST;
            is_any_waiting = is_any_waiting || each != self->turn;
            backoff_db = fmin(backoff_db, receiver->end.report.backoff_db);
        } else if (!dsc_has_ended(&receiver->end)) {
            is_any_missing = true;
        }
    }
    self->next_polling_list = now + POLLING_LIST_SECONDS;
    if (polling_list.count == 0 || !(is_any_missing || is_any_waiting))
        return false;
    dsc_fields at = dsc_fields_writing(end->message, sizeof end->message);
    dsc_polling_list_fields(&at, &polling_list);
    *packet = (dsc_packet){.header = {.kind = DSC_POLLING_LIST,
                                      .mcs = is_any_missing ? DSC_MOST_ROBUST : mcs,
                                      .length = at.used},
                           .bits = end->message};
    self->quiet_until =
        now + dsc_end_duration(end, &packet->header) +
        (is_any_missing ? fmin(SLOTS_FOR_CALLERS * end->csma.slot, POLLING_LIST_SECONDS) : 0);
    self->next_polling_list = self->quiet_until + POLLING_LIST_SECONDS;
    self->polling_lists.return_symbols += dsc_end_symbols(end, &packet->header);
    self->polling_lists.bursts++;
    end->hears_clipping = false;
    end->report.backoff_db = backoff_db;
    return true;
}

/* An accept or a final ACK is short, so it goes before the scheduled sender's next request. */
static dsc_member *next_speaker(dsc_access_point *self)
{
    for (dsc_member *each = self->members; each < end_of_members(self); each++)
        if (dsc_is_present(each) &&
            (each->end->stage == DSC_ACCEPTING || each->end->stage == DSC_SENDING_FINAL_ACK))
            return each;
    return self->turn && dsc_is_present(self->turn) ? self->turn : NULL;
}

static bool transmit_next(dsc_access_point *self, double now, dsc_packet *packet)
{
    dsc_end *own = &self->end;
    if (keep_time(self, now) || now < self->quiet_until)
        return false;
    if (now >= self->next_polling_list && now >= own->csma.busy_until &&
        send_polling_list(self, now, packet))
        return true;
    dsc_member *speaker = next_speaker(self);
    if (!speaker)
        return false;
    dsc_end *end = briefed(self, speaker);
    own->hears_clipping = end->hears_clipping;
    own->report.backoff_db = end->report.backoff_db;
    if (!end->calls->transmit(end, now, packet))
        return false;
    speaker->unanswered_since = fmin(speaker->unanswered_since, now);
    return true;
}

static bool transmit(dsc_end *end, double now, dsc_packet *packet)
{
    dsc_access_point *self = (dsc_access_point *)end;
    const bool transmits = transmit_next(self, now, packet);
    sum_up(self);
    return transmits;
}

static bool work(dsc_end *end, double now, bool may_defer)
{
    dsc_access_point *self = (dsc_access_point *)end;
    dsc_check_offers(self, now);
    dsc_schedule_senders(self, now);
    if (!self->turn)
        return false;
    dsc_end *member = briefed(self, self->turn);
    const bool has_worked = member->calls->work(member, now, may_defer);
    end->hears_at_work = member->hears_at_work;
    /* Time spent decoding does not count towards any member's timeout. */
    end->waiting_since = has_worked ? now : end->waiting_since;
    return has_worked;
}

static void release(dsc_end *end)
{
    dsc_access_point *self = (dsc_access_point *)end;
    for (dsc_member *each = self->members; each < end_of_members(self); each++)
        dsc_end_destroy((dsc_end *)each->end);
}

static const dsc_end_calls calls = {classify, receive, transmit, work, release};

dsc_end *dsc_access_point_member(const dsc_end *end, int address)
{
    const dsc_access_point *self = (const dsc_access_point *)end;
    return end->calls == &calls && address >= 1 && address <= self->count
               ? &self->members[address - 1].end->end
               : NULL;
}

static dsc_status init(dsc_access_point *self, dsc_station_settings settings,
                       const dsc_store *stores)
{
    self->latest_arrival = self->next_polling_list = INFINITY;
    self->quiet_until = -INFINITY;
    for (int i = 0; i <= self->count; i++) {
        dsc_end *made = NULL;
        settings.seed = (uint64_t)dsc_rng_draw(&self->end.csma.rng) << 5 | (uint64_t)i;
        /* The refuser never opens its store. */
        dsc_store store = stores[i % self->count];
        store.finish = NULL; /* each address has one file */
        DSC_TRY(dsc_receiving_end_create(&settings, store, &made));
        self->members[i].end = (dsc_receiving_end *)made;
        self->members[i].end->takes_turns = true;
        dsc_trust_again(&self->members[i]);
    }
    return DSC_OK;
}

dsc_status dsc_access_point_create(const dsc_station_settings *settings, const dsc_store *stores,
                                   int senders, bool evens_airtime, dsc_end **end)
{
    DSC_TRY(dsc_check_range("senders", senders, 1, DSC_MAX_SENDERS));
    if (settings->keeps_listening)
        return DSC_FAIL(DSC_INVALID, "a receiver that keeps listening takes one sender at a time");
    dsc_end *made = NULL;
    DSC_TRY(dsc_end_create(settings, &calls, sizeof(dsc_access_point), &made));
    dsc_access_point *self = (dsc_access_point *)made;
    self->count = senders;
    self->evens_airtime = evens_airtime;
    return dsc_end_hand_over(init(self, *settings, stores), made, end);
}
