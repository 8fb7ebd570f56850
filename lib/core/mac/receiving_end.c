/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The receiver's state machine: it listens for a hello, accepts it, requests data, and sends the
 * final ACK. For a stream it also polls for each segment between requests. */
#include "mac/receiving_end.h"

#include "base/fail.h"
#include "harq/incremental/cqi_predictor.h"
#include "mapping/modulation.h"

#include <stdio.h>

/* The retry limit. After this many unanswered accepts it listens again, and after this many
 * unanswered final ACKs it closes. */
#define MOST_TRIES 12
/* A lower limit for final ACKs on a link that had lost nothing. Most likely the goodbye was lost,
 * and the sender has exited. */
#define FINAL_ACKS_ON_CLEAR_AIR 4
/* Another sender may take over only after this many of its hellos and this many missed replies. The
 * hellos show that the channel works, so the current sender has gone. */
#define PROOFS_OF_ABSENCE 4

typedef dsc_receiving_end receiver;

static dsc_relevance classify(const dsc_end *end, const dsc_packet_header *header)
{
    const receiver *self = (const receiver *)end;
    if (header->kind == DSC_HELLO)
        return dsc_is_strangers_hello(end, header) ? DSC_ANOTHER_PAIRS : DSC_FOR_US;
    if (self->stage == DSC_LISTENING || header->connection != self->end.session.connection)
        return DSC_ANOTHER_PAIRS;
    return header->kind % 2 ? DSC_OUR_ECHO : DSC_FOR_US;
}

static bool is_the_holder(const receiver *self, unsigned station_id)
{
    return self->binding.is_bound && station_id == self->binding.station_id;
}

static void turn_to(receiver *self, unsigned station_id, unsigned connection)
{
    self->binding.has_visitor = self->binding.is_bound && !is_the_holder(self, station_id);
    self->station_id = station_id;
    self->end.session.connection = connection;
    /* Bound to a file, it keeps its nonce, and so the keystream, for a sender that restarts. */
    if ((!self->binding.is_bound || self->binding.first.offer.stream) && !self->end.key.is_open)
        self->end.session.receiver_nonce =
            dsc_rng_below(&self->end.csma.rng, 1 << DSC_RECEIVER_NONCE_BITS);
    self->arq.misses = self->other_hellos = 0;
    self->end.report.snr_db = NAN;
}

void dsc_turn_to_caller(receiver *self, unsigned station_id, unsigned connection)
{
    if (dsc_is_replaceable(self))
        dsc_hang_up(self, "the sender fell silent, and another has called", true);
    turn_to(self, station_id, connection);
}

static void end_visit(receiver *self, double now)
{
    turn_to(self, self->binding.station_id, self->binding.session.connection);
    self->end.session = self->binding.session;
    self->sender_wants = DSC_MOST_ROBUST;
    dsc_enter_stage(self, DSC_ACCEPTING, now);
}

/* Restarts the timeout. A visitor's packets do not, so they cannot hide the loss of the bound
 * sender. */
static void note_life(receiver *self, double now)
{
    if (!self->binding.has_visitor)
        self->end.waiting_since = now;
}

static bool may_take_over(receiver *self, const dsc_packet_header *hello)
{
    if (self->stage == DSC_LISTENING || is_the_holder(self, hello->connection))
        return true;
    /* A station that is resuming a transfer belongs to another receiver, unless we cut it off. */
    const dsc_binding *binding = &self->binding;
    const bool was_ours = binding->has_cut_a_visit && hello->connection == binding->visitor_id;
    if (binding->is_bound && hello->sequence & DSC_RESUMING && !was_ours)
        return false;
    return ++self->other_hellos >= PROOFS_OF_ABSENCE && self->arq.misses >= PROOFS_OF_ABSENCE;
}

static void receive_hello(receiver *self, double now, const dsc_packet *packet)
{
    dsc_end *end = &self->end;
    const bool is_known = !isnan(end->first_heard) && packet->header.connection == self->station_id;
    if (self->stage == DSC_SENDING_FINAL_ACK && (is_known || !dsc_is_replaceable(self)))
        return;
    if (!is_known && !may_take_over(self, &packet->header)) {
        /* Defer in case another receiver answers the hello, but only at first: deferring to every
         * hello would delay finding out whether our sender has gone. */
        if (self->other_hellos < PROOFS_OF_ABSENCE)
            dsc_csma_sense_other(&end->csma, now, true);
        return;
    }
    if (!is_known) {
        self->binding.has_cut_a_visit = self->binding.has_visitor;
        self->binding.visitor_id = self->station_id;
        dsc_turn_to_caller(self, packet->header.connection,
                           dsc_rng_below(&end->csma.rng, 1 << DSC_CONNECTION_BITS));
        self->is_caller_resuming = packet->header.sequence & DSC_RESUMING;
        note_life(self, now);
    }
    dsc_end_count(end, &packet->header);
    dsc_end_note_contact(end, now, packet);
    /* Ignore a hello that was sent before our latest packet could arrive. */
    if (is_known && self->arq.is_open && self->arq.misses == 0)
        return;
    self->sender_wants = DSC_MOST_ROBUST;
    self->arq.misses = self->stage == DSC_LISTENING ? 0 : self->arq.misses;
    dsc_enter_stage(self, DSC_ACCEPTING, now);
}

/* A stored video cannot resume part way, so a new sender may take it over only before the first
 * picture. */
static bool may_go_on_with(const receiver *self, const dsc_sealed_offer *offered)
{
    return dsc_is_same_content(&self->binding.first, offered) &&
           (offered->offer.stream != DSC_STORED_STREAM || self->end.report.stream.pictures == 0);
}

/* Binds to the first offer, or checks a visitor's against it. False if this offer is not to be
 * opened. */
static bool vet_offer(receiver *self, double now, const dsc_packet *packet)
{
    dsc_binding *binding = &self->binding;
    const bool is_visitors = binding->has_visitor;
    dsc_sealed_offer offered = {0};
    dsc_fields at = dsc_fields_reading(packet->bits, packet->header.length);
    const bool is_readable = dsc_offer_fields(&at, &offered);
    if (self->stage == DSC_SENDING_FINAL_ACK) {
        const dsc_offer *before = &binding->first.offer;
        if (offered.offer.file_count != before->file_count ||
            offered.offer.file_index <= before->file_index)
            return false;
        dsc_go_on_to(self, &offered, now);
    }
    if (is_visitors && !(is_readable && may_go_on_with(self, &offered))) {
        dsc_enter_stage(self, DSC_SENDING_FINAL_ACK, now);
        return false;
    }
    if (!binding->is_bound)
        dsc_bind(self, &offered);
    dsc_hold_sender(self);
    note_life(self, now);
    if (!is_visitors || !self->end.report.fell_back)
        return true;
    /* A restarted sender that still has the fallback is asked for it again. */
    self->end.report.fell_back = offered.fallback_size > 0;
    dsc_enter_stage(self, DSC_ACCEPTING, now);
    return !self->end.report.fell_back;
}

/* A repeat of the open offer, even from a restarted sender, resumes the transfer where it was. */
static void receive_offer(receiver *self, double now, const dsc_packet *packet)
{
    if (!vet_offer(self, now, packet))
        return;
    const size_t bits = packet->header.length;
    const dsc_subkey key = dsc_content_key(&self->end.key, self->end.session,
                                           self->binding.first.offer.stream, packet->bits, bits);
    const bool is_same =
        bits > 0 && bits == self->offer_bits && memcmp(self->offer, packet->bits, bits) == 0 &&
        (key.is_open || memcmp(key.bytes, self->content_key.bytes, sizeof key.bytes) == 0);
    self->content_key = key;
    if (bits > 0)
        memcpy(self->offer, packet->bits, bits);
    self->offer_bits = bits;
    self->last_progress = now;
    self->is_opened = self->is_opened && is_same;
    if (!is_same) /* an overhearer takes that form only when the recorded receiver does */
        self->version_tries = self->is_overhearing ? 0 : DSC_VERSION_TRIES;
    dsc_enter_stage(self, self->is_opened ? DSC_REQUESTING : DSC_OPENING, now);
}

static void receive_answer(receiver *self, double now, const dsc_packet *packet, unsigned burst)
{
    const dsc_burst_load load = dsc_load_of(&self->request, burst);
    dsc_harq_receiver_queue(&self->harq, load, packet);
    dsc_plain_rate_add(&self->plain_rate, packet->snr_db, packet->header.length);
    self->end.report.plain_rate = dsc_plain_rate_of(&self->plain_rate);
    self->may_ask_ahead = true;
    self->fruitless_answers++;
    self->fruitless_rvs += load.count;
    dsc_end_count_rvs(&self->end, load);
    if (!self->arq.is_open)
        dsc_enter_stage(self, DSC_REQUESTING, now);
}

static void receive_status(receiver *self, double now, const dsc_packet *packet)
{
    dsc_fields at = dsc_fields_reading(packet->bits, packet->header.length);
    dsc_segment_status status = {0};
    const bool is_readable = dsc_segment_status_fields(&at, &status);
    if (status.news == DSC_SEGMENT_GONE && self->end.report.is_by_versions &&
        self->awaited == DSC_ANSWER) {
        dsc_reopen(self, self->version_tries - 1, now); /* the sender has lost the rounds */
        return;
    }
    if (self->awaited == DSC_ANSWER ||
        (self->awaited == DSC_OFFER && status.news == DSC_SOURCE_FAILED)) {
        dsc_conclude(self, DSC_CHANGED_SOURCE, now);
        return;
    }
    if (self->awaited != DSC_STATUS) {
        self->end.csma.not_before = now + fmin(status.pause, DSC_LONGEST_PAUSE);
        return;
    }
    if (is_readable)
        dsc_follower_receive(&self->follower, &status, now);
    self->has_polled = self->takes_turns;
    dsc_release_segments(self, now);
    dsc_enter_stage(self, DSC_REQUESTING, now);
}

static void leave(receiver *self, double now)
{
    if (self->binding.has_visitor)
        end_visit(self, now);
    else
        dsc_hang_up(self, "", false);
}

static bool is_the_reply(const receiver *self, const dsc_packet_header *header, unsigned burst)
{
    if (header->kind == self->awaited)
        return header->kind != DSC_ANSWER ||
               header->length == dsc_load_of(&self->request, burst).symbols;
    if (self->awaited == DSC_ANSWER)
        return header->kind == DSC_STATUS && !self->sealed.offer.stream;
    if (self->awaited == DSC_OFFER)
        return header->kind == DSC_STATUS && self->end.report.fell_back;
    return self->awaited == DSC_GOODBYE && dsc_expects_another_file(self) &&
           (header->kind == DSC_OFFER || header->kind == DSC_STATUS);
}

/* A second reply to the latest poll, from a sender that had nothing then and has news now. */
static bool is_ring(const receiver *self, const dsc_packet *packet)
{
    const dsc_packet_header *header = &packet->header;
    if (header->kind != DSC_STATUS || self->awaited != DSC_STATUS || self->arq.is_open ||
        header->sequence != self->arq.sequence || !isnan(self->arq.due[header->sequence]) ||
        self->stage != DSC_REQUESTING || self->follower.news != DSC_SEGMENT_PENDING)
        return false;
    dsc_fields at = dsc_fields_reading(packet->bits, header->length);
    dsc_segment_status status = {0};
    return dsc_segment_status_fields(&at, &status) && status.news != DSC_SEGMENT_PENDING;
}

static void receive(dsc_end *end, double now, const dsc_packet *packet)
{
    receiver *self = (receiver *)end;
    const dsc_packet_header *header = &packet->header;
    if (header->kind == DSC_HELLO) {
        receive_hello(self, now, packet);
        return;
    }
    if (header->kind != DSC_ANSWER)
        dsc_end_count(end, header);
    uint8_t bits[DSC_LONGEST_MESSAGE];
    dsc_packet plain = *packet;
    dsc_session session = end->session;
    const uint64_t subject = header->kind == DSC_STATUS ? self->follower.announced : 0;
    if (!dsc_unprotect(&end->key, &session, subject, &plain, bits))
        return;
    const int burst = dsc_awaited_burst(&self->arq, header->sequence);
    if ((burst >= 0 && !is_the_reply(self, header, (unsigned)burst)) ||
        !(is_ring(self, &plain) || dsc_stop_and_wait_close(&self->arq, now, header->sequence)))
        return;
    end->session = session;
    dsc_end_note_contact(end, now, packet);
    note_life(self, now);
    /* The CSMA slot is the least round trip, but no shorter than about one hello. */
    end->csma.slot = fmax(self->arq.shortest_trip, 1000 / end->symbol_rate);
    self->sender_wants = header->wanted;
    self->other_hellos = 0;
    if (header->kind == DSC_OFFER)
        receive_offer(self, now, &plain);
    else if (header->kind == DSC_ANSWER)
        receive_answer(self, now, packet, (unsigned)burst);
    else if (header->kind == DSC_STATUS)
        receive_status(self, now, &plain);
    else
        leave(self, now);
}

static dsc_packet_kind next_kind(const receiver *self, double now)
{
    if (self->stage != DSC_REQUESTING)
        return self->stage == DSC_ACCEPTING ? DSC_ACCEPT : DSC_FINAL_ACK;
    const bool polls = self->sealed.offer.stream && !self->has_polled &&
                       dsc_follower_may_poll(&self->follower, now);
    return polls ? DSC_POLL : DSC_REQUEST;
}

static void write_accept(const receiver *self, dsc_fields *at)
{
    dsc_accept accept = self->wishes;
    accept.station_id = self->station_id;
    accept.wants_fallback = self->end.report.fell_back && !self->binding.has_visitor;
    accept.nonce = self->end.session.receiver_nonce;
    dsc_accept_fields(at, self->end.key.is_open, &accept);
}

static void write_poll(receiver *self, dsc_fields *at)
{
    dsc_poll poll = dsc_follower_poll(&self->follower, !self->takes_turns);
    dsc_poll_fields(at, &poll);
}

unsigned dsc_await_reply(receiver *self, const dsc_packet_header *header, double now)
{
    dsc_end *end = &self->end;
    const bool is_request = header->kind == DSC_REQUEST;
    dsc_packet_header reply = {.kind = header->kind + 1, .mcs = header->wanted};
    unsigned sequence = 0;
    for (unsigned burst = 0; burst < (is_request ? dsc_bursts_of(&self->request) : 1); burst++) {
        if (is_request) {
            reply.length = dsc_load_of(&self->request, burst).symbols;
            dsc_end_count(end, &reply);
        }
        const double airtime = dsc_end_duration(end, &reply);
        if (burst == 0)
            sequence =
                dsc_stop_and_wait_open(&self->arq, now, dsc_end_duration(end, header) + airtime);
        else
            dsc_stop_and_wait_extend(&self->arq, airtime);
    }
    self->arq.deadline += is_request ? self->reply_seconds : 0;
    self->awaited = reply.kind;
    return sequence;
}

static bool write_packet(receiver *self, double now, dsc_packet *packet)
{
    dsc_end *end = &self->end;
    const dsc_stop_and_wait *arq = &self->arq;
    dsc_packet_header header = {
        .kind = next_kind(self, now),
        .mcs = dsc_stop_and_wait_mcs(arq, self->sender_wants),
        .wanted = dsc_stop_and_wait_mcs(
            arq, dsc_end_wanted_mcs(end, self->stage == DSC_SENDING_FINAL_ACK)),
        .connection = self->end.session.connection};
    dsc_fields at = dsc_fields_writing(end->message, DSC_LONGEST_PLAINTEXT);
    if (header.kind == DSC_ACCEPT)
        write_accept(self, &at);
    else if (header.kind == DSC_FINAL_ACK)
        dsc_final_ack_fields(&at, self->binding.has_visitor
                                      ? &(dsc_final_ack){.outcome = DSC_OTHER_CONTENT}
                                      : &self->final_ack);
    else if (header.kind == DSC_POLL)
        write_poll(self, &at);
    else if (!dsc_write_request(self, now, &at, &header))
        return false;
    header.length = at.used;

    end->hears_at_work = false;
    header.sequence = dsc_await_reply(self, &header, now);
    dsc_protect(&end->key, end->session, 0, &header, end->message);
    dsc_end_count(end, &header);
    *packet = (dsc_packet){.header = header, .bits = end->message};
    return true;
}

static const char *cause_of_silence(const receiver *self)
{
    if (isnan(self->end.first_heard))
        return "no sender was heard";
    return self->binding.is_bound ? "the sender fell silent, or no longer hears this end"
                                  : "a sender calls, but does not hear this end";
}

/* A bound sender is kept until the timeout. */
static void give_up_on_caller(receiver *self, double now)
{
    if (self->binding.has_visitor)
        end_visit(self, now);
    else if (!self->binding.is_bound && self->keeps_listening)
        dsc_hang_up(self, cause_of_silence(self), false);
    else if (!self->binding.is_bound)
        self->stage = DSC_LISTENING;
}

void dsc_keep_time(receiver *self, double now)
{
    dsc_end *end = &self->end;
    if (!isnan(self->working_since))
        return;
    if (dsc_stop_and_wait_expire(&self->arq, now, end->arriving_until)) {
        end->report.missed++;
        dsc_end_note_miss(end);
        dsc_csma_contend(&end->csma, now, self->arq.misses);
    }
    const bool has_timed_out = dsc_end_has_timed_out(end, now) && now > end->arriving_until;
    if (self->stage == DSC_SENDING_FINAL_ACK) {
        const bool was_clear = end->report.missed == self->arq.misses;
        const bool is_unheard =
            self->arq.misses >= (was_clear ? FINAL_ACKS_ON_CLEAR_AIR : MOST_TRIES);
        if (has_timed_out || (is_unheard && !dsc_expects_another_file(self)))
            leave(self, now);
    } else if (has_timed_out) {
        if (self->stage != DSC_LISTENING || !self->keeps_listening)
            dsc_hang_up(self, cause_of_silence(self), false);
    } else if (self->arq.misses >= MOST_TRIES) {
        give_up_on_caller(self, now);
    }
}

static bool transmit(dsc_end *end, double now, dsc_packet *packet)
{
    receiver *self = (receiver *)end;
    dsc_keep_time(self, now);
    if (dsc_has_ended(end) || self->stage == DSC_LISTENING || self->stage == DSC_OPENING ||
        self->arq.is_open || !dsc_csma_is_granted(&end->csma, now, DSC_CONTENTION_SLOTS))
        return false;
    return write_packet(self, now, packet);
}

void dsc_receiving_end_listen(receiver *self)
{
    dsc_end *end = &self->end;
    if (dsc_has_ended(end)) {
        end->report.phase = DSC_CONNECTING;
        end->cause[0] = 0;
        end->report.fell_back = false;
        self->binding = (dsc_binding){0};
        self->offer_bits = 0;
        self->working_since = NAN;
    }
    self->final_ack = (dsc_final_ack){0};
    self->arq.is_open = false;
    self->arq.misses = 0;
    self->stage = DSC_LISTENING;
}

static void release(dsc_end *end)
{
    dsc_rounds_release(&((receiver *)end)->matcher.rounds);
    dsc_harq_receiver_release(&((receiver *)end)->harq);
    dsc_unpacker_release(&((receiver *)end)->unpacker);
}

static const dsc_end_calls calls = {classify, receive, transmit, dsc_reassembly_work, release};

dsc_receiving_end *dsc_as_receiving_end(dsc_end *end)
{
    return end && end->calls == &calls ? (receiver *)end : NULL;
}

const dsc_harq_receiver *dsc_harq_receiver_of(const dsc_end *end)
{
    const receiver *self = (const receiver *)end;
    return end->calls == &calls && end->report.phase != DSC_CONNECTING && self->harq.predictor
               ? &self->harq
               : NULL;
}

static dsc_status check_adaptation(const dsc_adaptation *given, dsc_accept *wishes)
{
    DSC_TRY(dsc_check_range("mode", given->fixed.mode, 0, 4));
    DSC_TRY(dsc_check_range("frame_symbols", (double)given->fixed.frame_symbols, 0,
                            given->fixed.mode > 0 ? 0 : DSC_LONGEST_ANSWER));
    DSC_TRY(dsc_check_range("hint", given->fixed.hint, 0, 0.5));
    DSC_TRY(dsc_check_range("patience", (double)given->patience, 0, INFINITY));
    if (given->modulation)
        DSC_TRY(dsc_modulation_from_name(given->modulation, &(dsc_modulation){0}));
    if (given->selector) {
        dsc_selector *trial = NULL;
        DSC_TRY(dsc_selector_create(given->selector, DSC_MIN_FRAME_BITS, &trial));
        dsc_selector_destroy(trial);
    }
    wishes->wants_scheme = given->scheme;
    return given->scheme ? dsc_link_scheme_from_name(given->scheme, &wishes->scheme) : DSC_OK;
}

static dsc_adaptation copy_adaptation(receiver *self, dsc_adaptation given)
{
    self->selector = given.selector ? *given.selector : dsc_selector_defaults();
    if (self->selector.thresholds) {
        self->thresholds = *self->selector.thresholds;
        self->selector.thresholds = &self->thresholds;
    }
    if (given.modulation)
        (void)snprintf(self->modulation, sizeof self->modulation, "%s", given.modulation);
    return (dsc_adaptation){NULL, &self->selector, given.modulation ? self->modulation : NULL,
                            given.fixed, given.patience};
}

dsc_status dsc_receiving_end_create(const dsc_station_settings *settings, dsc_store store,
                                    dsc_end **end)
{
    if (!store.open || !store.write || !store.commit)
        return DSC_FAIL(DSC_INVALID, "store must have all three functions");
    if (settings->keeps_listening && !store.finish)
        return DSC_FAIL(DSC_INVALID, "store must have finish() if the receiver keeps listening");
    dsc_accept wishes = {0};
    DSC_TRY(check_adaptation(&settings->adaptation, &wishes));
    DSC_TRY(dsc_end_create(settings, &calls, sizeof(receiver), end));
    receiver *self = (receiver *)*end;
    self->store = store;
    self->decoding = (dsc_decoding){settings->threads, settings->fixed_point,
                                    copy_adaptation(self, settings->adaptation), &self->steering};
    self->wishes = wishes;
    if (!dsc_wants_papers_modes(self))
        self->wishes.scheme = dsc_usual_form_of(wishes.scheme);
    self->keeps_listening = settings->keeps_listening;
    self->working_since = NAN;
    self->share = 1;
    dsc_stop_and_wait_init(&self->arq);
    dsc_cqi_prepare(); /* now, while no sender waits for it */
    return DSC_OK;
}
