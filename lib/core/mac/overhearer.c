/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mac/overhearer.h"

#include "base/fail.h"

/* Noise passes a header's CRC now and then, so one proves nothing unless it is a hello. */
#define FEWEST_BURSTS 2

typedef dsc_receiving_end receiver;

void dsc_overhear_header(dsc_overhearer *self, const dsc_packet_header *header)
{
    self->bursts += self->bursts < FEWEST_BURSTS && (header->kind != self->latest.kind ||
                                                     header->sequence != self->latest.sequence);
    self->latest = *header;
    self->has_hello |= header->kind == DSC_HELLO;
    self->has_data |= header->kind == DSC_REQUEST || header->kind == DSC_ANSWER;
    if (dsc_is_strangers_hello(&self->receiver->end, header)) {
        self->stranger = 1 + header->connection;
        self->has_other_key = true;
        self->has_open_link |= header->key_check == 0;
    }
}

static void work(receiver *self, double now)
{
    while (dsc_reassembly_work(&self->end, now, false)) {
    }
}

/* One at a time, since the next may have been waiting for this one as its side information. */
static void give_up_before(receiver *self, uint64_t frame, double now)
{
    while (self->stage == DSC_REQUESTING && self->harq.window.next < frame) {
        dsc_end_blame(&self->end, "some frames do not decode from the symbols that were recorded");
        self->harq.gives_up_next = true;
        work(self, now);
    }
}

static void hang_up(receiver *self, const char *cause, double now)
{
    work(self, now);
    dsc_hang_up(self, cause, false);
}

static void await_reply(receiver *self, const dsc_packet_header *header, double now)
{
    self->arq.sequence = header->sequence + DSC_SEQUENCES - 1; /* opening counts it on */
    dsc_await_reply(self, header, now);
}

static bool was_accepted(const dsc_overhearer *self, unsigned connection)
{
    return self->accepted[connection / 8] >> connection % 8 & 1;
}

static bool read_accept(dsc_overhearer *self, const dsc_packet *packet, dsc_accept *accept)
{
    const bool is_open = self->receiver->end.key.is_open;
    dsc_fields at = dsc_fields_reading(packet->bits, packet->header.length);
    dsc_fields again = at;
    if (dsc_accept_fields(&at, is_open, accept))
        return 1 + accept->station_id != self->stranger;
    /* Only a link with a key has the nonce. */
    if (dsc_accept_fields(&again, !is_open, accept)) {
        self->has_other_key = true;
        self->has_open_link |= !is_open;
    }
    return false;
}

static bool follow_accept(dsc_overhearer *overhearer, double now, const dsc_packet *packet)
{
    receiver *self = overhearer->receiver;
    const unsigned connection = packet->header.connection;
    dsc_accept accept = {0};
    if (!read_accept(overhearer, packet, &accept))
        return false;
    if (self->stage == DSC_LISTENING || connection != self->end.session.connection) {
        if (self->end.report.phase == DSC_CLOSING && !dsc_is_replaceable(self))
            hang_up(self, "", now); /* the goodbye was not heard */
        if (dsc_has_ended(&self->end))
            return false;
        dsc_turn_to_caller(self, accept.station_id, connection);
        overhearer->accepted[connection / 8] |= 1 << connection % 8;
    }
    if (self->end.report.phase == DSC_CLOSING)
        return false;
    self->end.session.receiver_nonce = accept.nonce;
    if (accept.wants_fallback) {
        self->wishes.wants_fallback = true;
        work(self, now);
        self->wishes.wants_fallback = false;
        self->end.report.is_by_versions = false;
        self->end.report.fell_back = true; /* even if the first offer was not heard */
    }
    if (self->end.report.phase == DSC_CLOSING)
        return false;
    dsc_enter_stage(self, DSC_ACCEPTING, now);
    return true;
}

/* The recorded receiver knows of something that was not heard here. */
static bool lose_track(receiver *self, double now)
{
    give_up_before(self, self->harq.frames, now);
    dsc_end_blame(&self->end, "the recording lacks a burst that announced a picture");
    if (self->stage == DSC_REQUESTING)
        dsc_conclude(self, DSC_NO_PROGRESS, now);
    return false;
}

/* The recorded receiver changes between the first form and the versions without an accept. */
static bool follow_form(receiver *self, const dsc_request *request, double now)
{
    const bool is_by_versions = request->form == DSC_VERSIONS_FORM;
    const bool starts_over =
        is_by_versions && request->round == 1 && self->matcher.rounds.map.rounds > 1;
    if ((request->form != dsc_form_of(self) || starts_over) && !self->end.report.fell_back &&
        request->form != DSC_FALLBACK_FORM) {
        dsc_reopen(self, is_by_versions, now);
        work(self, now);
    }
    if (self->stage != DSC_REQUESTING || request->form != dsc_form_of(self))
        return false;
    return !is_by_versions || (dsc_follow_round(self, request) &&
                               dsc_is_of_this_round(&self->matcher.rounds, request->rvs[0].frame));
}

static bool follow_request(receiver *self, dsc_fields *at, double now)
{
    const dsc_harq_receiver *harq = &self->harq;
    dsc_request *request = memset(&self->request, 0, sizeof self->request);
    if (!dsc_request_fields(at, harq->window.scheme, request) || !follow_form(self, request, now))
        return false;
    const uint64_t last = request->rvs[request->count - 1].frame;
    if (last >= harq->frames)
        return self->sealed.offer.stream && lose_track(self, now);
    for (dsc_rv *rv = request->rvs; rv < request->rvs + request->count; rv++) {
        rv->bits = harq->terms.model->bits_of(&harq->terms.content, rv->frame);
        if (harq->window.receiving->measure(harq->window.state, rv) != DSC_OK)
            return false;
    }
    if (last - request->rvs[0].frame >= harq->window.processes || !dsc_bursts_fit(request))
        return false;
    if (last >= harq->window.processes)
        give_up_before(self, last - harq->window.processes + 1, now);
    return self->stage == DSC_REQUESTING;
}

static bool follow_poll(receiver *self, dsc_fields *at, double now)
{
    dsc_stream_follower *follower = &self->follower;
    dsc_poll poll = {0};
    if (!self->sealed.offer.stream || !dsc_poll_fields(at, &poll) || poll.unfinished > poll.segment)
        return false;
    if (poll.segment > follower->announced)
        return lose_track(self, now);
    give_up_before(self, (poll.segment - poll.unfinished) * self->harq.terms.frames, now);
    /* No picture is finished after a gap, so make room for the next. One stays open, or the stream
     * could end as if it were whole. */
    if (self->harq.has_gap)
        follower->finished = follower->announced - 1;
    return self->stage == DSC_REQUESTING && poll.segment == follower->announced;
}

/* After a recorded failure nothing is given up, so that no frame is tried that was not then. */
static bool follow_final_ack(receiver *self, dsc_fields *at, double now)
{
    dsc_final_ack recorded = {0};
    if (!dsc_final_ack_fields(at, &recorded))
        return false;
    if (self->stage == DSC_REQUESTING && recorded.outcome == DSC_EXACT)
        give_up_before(self, self->harq.frames, now);
    if (self->stage == DSC_REQUESTING)
        dsc_conclude(self, recorded.outcome == DSC_EXACT ? DSC_NO_PROGRESS : recorded.outcome, now);
    return self->stage == DSC_SENDING_FINAL_ACK;
}

static bool follow(dsc_overhearer *overhearer, double now, const dsc_packet *packet)
{
    receiver *self = overhearer->receiver;
    const dsc_packet_header *header = &packet->header;
    uint8_t bits[DSC_LONGEST_MESSAGE];
    dsc_packet plain = *packet;
    if (!dsc_unprotect(&self->end.key, &self->end.session, 0, &plain, bits))
        return false;
    work(self, now); /* an offer waits until now, when it is known that no fallback was taken */
    dsc_fields at = dsc_fields_reading(plain.bits, plain.header.length);
    if (header->kind == DSC_FINAL_ACK)
        return follow_final_ack(self, &at, now);
    return self->stage == DSC_REQUESTING &&
           (header->kind == DSC_POLL ? follow_poll : follow_request)(self, &at, now);
}

void dsc_overhear_receiver(dsc_overhearer *self, double now, const dsc_packet *packet)
{
    dsc_end *end = &self->receiver->end;
    const dsc_packet_header *header = &packet->header;
    dsc_overhear_header(self, header);
    if (dsc_has_ended(end))
        return;
    const bool is_ours = end->calls->classify(end, header) == DSC_OUR_ECHO;
    /* A lone receiver asks for nothing from an earlier sender, or from one with other content. */
    const bool is_anothers = is_ours ? self->receiver->binding.has_visitor &&
                                           self->receiver->stage == DSC_SENDING_FINAL_ACK
                                     : was_accepted(self, header->connection);
    if (header->kind == DSC_POLLING_LIST || (header->kind == DSC_REQUEST && is_anothers)) {
        self->has_several_senders = true;
        end->report.phase = DSC_FAILED;
        return;
    }
    if (!is_ours && header->kind != DSC_ACCEPT)
        return;
    self->receiver->arq.is_open &= !is_ours;
    if ((header->kind == DSC_ACCEPT ? follow_accept : follow)(self, now, packet))
        await_reply(self->receiver, header, now);
    dsc_end_count(end, header);
}

void dsc_overhear_sender(dsc_overhearer *self, double now, const dsc_packet *packet)
{
    receiver *inner = self->receiver;
    const dsc_packet_header *header = &packet->header;
    /* The recorded accept tells what came of a hello. */
    if (header->kind == DSC_HELLO || dsc_has_ended(&inner->end))
        return;
    const bool is_awaited_offer = header->kind == DSC_OFFER && inner->awaited == DSC_OFFER &&
                                  inner->arq.is_open && header->sequence == inner->arq.sequence;
    inner->end.calls->receive(&inner->end, now, packet);
    self->has_other_key |= is_awaited_offer && inner->arq.is_open;
    self->has_offer |= inner->binding.is_bound;
    if (inner->stage == DSC_REQUESTING)
        work(inner, now);
}

bool dsc_has_overheard_link(const dsc_overhearer *self)
{
    return self->has_hello || self->bursts >= FEWEST_BURSTS;
}

static const char *obstacle(const dsc_overhearer *self)
{
    if (self->has_several_senders)
        return "it has several senders at once, and an access point's decoding cannot be repeated, "
               "since each sender is side information for the others";
    if (self->has_offer)
        return NULL;
    if (self->has_other_key)
        return self->has_open_link ? "its link had no key, so give --key none"
                                   : "its link had another key: give that as --key";
    if (self->has_data)
        return "it starts after the offer, or lacks the accept or the offer, and without those no "
               "frame can be read";
    return dsc_has_overheard_link(self) ? "it has bursts of the two-way link, but no offer"
                                        : "it has no burst of the two-way link";
}

dsc_status dsc_overhearer_finish(dsc_overhearer *self, double now)
{
    receiver *inner = self->receiver;
    const char *cause = obstacle(self);
    if (cause) {
        dsc_end_fail(&inner->end, cause);
        return DSC_FAIL(DSC_INVALID, "%s", cause);
    }
    if (!dsc_has_ended(&inner->end) && inner->binding.is_bound)
        hang_up(inner, "the recording ends before the transfer does", now);
    if (!dsc_has_ended(&inner->end)) /* it keeps listening, and its store has each outcome */
        dsc_end_finish(&inner->end, "");
    return DSC_OK;
}
