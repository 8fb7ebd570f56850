/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The sender's side of the MAC. It keeps no HARQ state, since each request says in full what to
 * send. So a request may be lost or repeated, and a new receiver may start at any time. */
#include "base/fail.h"
#include "mac/camera_queue.h"
#include "mac/end.h"
#include "phy/format3/channel_interleaver.h"

/* Mean seconds between hellos. The pause grows from the first to the longest, which trades the time
 * to connect against airtime used while no receiver is there. */
#define FIRST_PAUSE 0.2
#define LONGEST_PAUSE 0.5
/* Seconds for which a receiver may be silent while it decodes. After that, hellos start again. */
#define LONGEST_SILENCE 2.0
/* A hello's contention window. It is small, so that the hello fits in the gap between another
 * link's bursts. */
#define HELLO_SLOTS 0.5
/* First hellos are staggered by this many slots per address: time for each sender to connect before
 * the next, when they start together. */
#define SLOTS_FOR_AN_ADDRESS 4
/* Seconds. While a batch's next file or a fallback is not ready,
 * the receiver is told to pause for as long as it
 * has waited so far, within these limits. */
#define SHORTEST_WAIT_FOR_A_FILE 0.01
#define LONGEST_WAIT_FOR_A_FILE 0.5
/* A train's next burst is made this long before the radio needs it, but no more than the longest
 * burst ahead. */
#define LEAD_SECONDS 0.25

typedef struct {
    dsc_end end;
    dsc_file *file;  /* NULL between the files of a batch */
    dsc_form *asked; /* the form that the latest accept or request named */
    bool takes_any_scheme;
    dsc_accept wishes;    /* the accept whose scheme it has taken, if any */
    dsc_file_batch batch; /* zeros for a lone file */
    uint32_t files_finished, files_arrived;
    dsc_complex *answer;
    dsc_feed feed; /* of a stream */
    dsc_camera_queue camera;

    unsigned address, station_id;
    bool is_connected, is_calling;
    double next_hello, pause;
    double quiet_from; /* the end of its latest reply */

    dsc_packet_header heard; /* header of the latest packet from the receiver */
    bool owes_reply;
    dsc_news excuse; /* for the offer or answer that is owed; DSC_SEGMENT_TAKEN for none */
    dsc_request request;
    unsigned bursts_sent, bursts_asked; /* of its answer */
    dsc_poll poll;
    bool may_ring; /* its latest reply said "not yet" to a poll that allows that */
    dsc_final_ack final_ack;
} sender;

static dsc_relevance classify(const dsc_end *end, const dsc_packet_header *header)
{
    const sender *self = (const sender *)end;
    const bool is_ours = self->is_connected && header->connection == self->end.session.connection;
    if (header->kind == DSC_HELLO)
        return header->connection == self->station_id ? DSC_OUR_ECHO : DSC_ANOTHER_PAIRS;
    if (header->kind == DSC_POLLING_LIST)
        return DSC_FOR_US;
    if (header->kind == DSC_ACCEPT)
        return is_ours || self->is_calling ? DSC_FOR_US : DSC_ANOTHER_PAIRS;
    return !is_ours ? DSC_ANOTHER_PAIRS : header->kind % 2 ? DSC_FOR_US : DSC_OUR_ECHO;
}

/* False if the file has no such form, or not yet. */
static bool turn_to(sender *self, dsc_form_kind form)
{
    dsc_progress_report *report = &self->end.report;
    dsc_file *file = self->file;
    if ((form == DSC_FALLBACK_FORM && !file->fallback.encoder) ||
        (form == DSC_VERSIONS_FORM && !file->first.sealed.has_versions))
        return false;
    report->fell_back = form == DSC_FALLBACK_FORM;
    report->is_by_versions = form == DSC_VERSIONS_FORM;
    self->asked = report->fell_back        ? &file->fallback
                  : report->is_by_versions ? &file->versions
                                           : &file->first;
    const dsc_offer *first = &file->first.sealed.offer;
    if (!first->stream)
        report->source_bits = 8 * (report->is_by_versions ? dsc_file_size_of(first) : first->size);
    if (!self->asked->sealed.offer.stream) {
        report->frames = self->asked->terms.frames;
        report->bytes_found = report->bytes_missing = 0;
    }
    report->scheme = self->asked->sealed.offer.scheme;
    report->packing = self->asked->sealed.offer.packing;
    report->frame_bits = self->asked->sealed.offer.frame_bits;
    return true;
}

/* From now on, a status tells the receiver of it in place of each answer. */
static void note_bad_input(sender *self)
{
    self->end.report.has_bad_input = true;
    dsc_end_blame(&self->end, dsc_error_message());
}

static bool is_stream(const sender *self)
{
    return self->file && self->file->first.terms.content.is_stream;
}

/* Fits the file to this connection, and turns to the form that is wanted. */
static bool ready_file(sender *self, bool fallback)
{
    const bool changes_scheme =
        self->wishes.wants_scheme && self->wishes.scheme != self->file->first.sealed.offer.scheme;
    if (changes_scheme && dsc_file_change_scheme(self->file, self->wishes.scheme) != DSC_OK) {
        dsc_end_fail(&self->end, dsc_error_message());
        return false;
    }
    if (changes_scheme && is_stream(self))
        dsc_feed_start_over(&self->feed);
    fallback = fallback && self->file->first.sealed.fallback_size > 0;
    bool is_ready = !fallback;
    if (fallback && dsc_file_ready_fallback(self->file, &is_ready) != DSC_OK)
        note_bad_input(self);
    self->excuse = is_ready ? DSC_SEGMENT_TAKEN : DSC_SEGMENT_PENDING;
    turn_to(self, fallback ? DSC_FALLBACK_FORM : DSC_FIRST_FORM);
    dsc_file_derive_keys(self->file, &self->end.key, self->end.session);
    return true;
}

/* `cause` is "" for a file that has arrived. */
static void finish_file(sender *self, double now, const char *cause)
{
    dsc_end *end = &self->end;
    dsc_end_finish(end, cause);
    if (self->batch.count == 0)
        return;
    self->files_arrived += end->report.phase == DSC_SUCCEEDED;
    dsc_file_destroy(self->file);
    self->file = NULL;
    self->batch.finish(self->batch.context, &end->report);
    if (++self->files_finished == self->batch.count) {
        dsc_end_finish_batch(end, self->batch.count - self->files_arrived, self->batch.count);
        return;
    }
    dsc_end_begin_transfer(end, self->is_connected ? now : NAN);
    end->report.file_index = self->files_finished;
    end->report.file_count = self->batch.count;
}

static void give_up(sender *self, const char *cause)
{
    dsc_end_fail(&self->end, cause);
    if (self->batch.count > 0 && self->file)
        self->batch.finish(self->batch.context, &self->end.report);
}

/* True once it has a file, as a lone file's sender always has. */
static bool take_file(sender *self, double now)
{
    dsc_end *end = &self->end;
    while (!self->file && !dsc_has_ended(end) &&
           self->batch.take(self->batch.context, &self->file)) {
        if (!self->file) {
            end->report.has_bad_input = true;
            finish_file(self, now, "the file is not sent");
            continue;
        }
        dsc_offer *first = &self->file->first.sealed.offer;
        first->file_index = self->files_finished;
        first->file_count = self->batch.count;
        end->waiting_since = now;
        ready_file(self, false);
    }
    return self->file && !dsc_has_ended(end);
}

/* A new nonce goes with a new receiver, whose count of a live stream's pictures may be another. */
static void begin_session(sender *self, double now, unsigned connection, unsigned receiver_nonce)
{
    dsc_end *end = &self->end;
    end->session = (dsc_session){connection, receiver_nonce, 0};
    for (int bits = 0; !end->key.is_open && bits < DSC_SENDER_NONCE_BITS; bits += 16)
        end->session.sender_nonce |= (uint64_t)dsc_rng_below(&end->csma.rng, 1 << 16) << bits;
    end->waiting_since = now;
    self->is_connected = self->feed.has_new_receiver = true;
}

static bool read_accept(sender *self, double now, const dsc_packet_header *header, dsc_fields *at)
{
    dsc_accept accept = {0};
    if (!self->file || !dsc_accept_fields(at, self->end.key.is_open, &accept) ||
        accept.station_id != self->station_id)
        return false;
    if (self->takes_any_scheme && !self->wishes.wants_scheme &&
        accept.scheme != self->file->first.sealed.offer.scheme)
        self->wishes = accept;
    if (accept.wants_scheme && accept.scheme == DSC_DSTTCM_LINK &&
        self->file->first.sealed.offer.scheme == DSC_NESTED_DSTTCM_LINK)
        self->wishes = accept;
    const dsc_session *session = &self->end.session;
    if (!self->is_connected || header->connection != session->connection ||
        accept.nonce != session->receiver_nonce)
        begin_session(self, now, header->connection, accept.nonce);
    if (!ready_file(self, accept.wants_fallback))
        return false;
    if (self->excuse == DSC_SEGMENT_PENDING)
        self->end.waiting_since = now;
    return true;
}

/* Converts a frame number from the receiver's count to the sender's. False if it is not
 * available. */
static bool find_frame(const sender *self, uint64_t *frame)
{
    if (self->end.report.is_by_versions)
        return dsc_is_of_this_round(&self->file->rounds, *frame);
    *frame += self->feed.skipped_frames;
    return is_stream(self) ? dsc_segment_of(&self->file->segments, *frame) != NULL
                           : *frame < self->asked->terms.frames;
}

/* False if it cannot answer. */
static bool turn_to_round(sender *self)
{
    dsc_progress_report *report = &self->end.report;
    const dsc_rounds *rounds = &self->file->rounds;
    bool has_it = false;
    if (dsc_file_turn_to_round(self->file, &self->request, &has_it) != DSC_OK)
        note_bad_input(self);
    report->frames = self->file->segments.frames;
    report->bytes_found = rounds->map.found_bytes;
    report->bytes_missing = rounds->map.missing_bytes;
    return has_it && !report->has_bad_input;
}

static bool read_request(sender *self, double now, dsc_fields *at)
{
    dsc_request *request = &self->request;
    memset(request, 0, sizeof *request);
    if (!self->file || !dsc_request_fields(at, self->file->scheme, request) ||
        !turn_to(self, request->form))
        return false;
    const bool is_lost = request->form == DSC_VERSIONS_FORM && !turn_to_round(self);
    self->excuse = is_lost ? DSC_SEGMENT_GONE : DSC_SEGMENT_TAKEN;
    if (is_lost)
        return true;
    const dsc_form *asked = self->asked;
    for (dsc_rv *rv = request->rvs; rv < request->rvs + request->count; rv++) {
        if (!find_frame(self, &rv->frame))
            return false;
        rv->bits = asked->terms.model->bits_of(&asked->terms.content, rv->frame);
        if (self->file->scheme->sending->measure(asked->encoder, rv) != DSC_OK)
            return false;
    }
    if (!dsc_bursts_fit(request))
        return false;
    /* Restart the timeout only if the receiver gets our bursts: it missed no reply, or has
     * advanced. */
    if (!request->follows_miss || request->rvs[0].frame > self->end.report.frames_done)
        self->end.waiting_since = now;
    if (request->follows_miss)
        dsc_end_note_miss(&self->end);
    self->end.report.phase = DSC_TRANSFERRING;
    self->end.report.frames_done = request->rvs[0].frame;
    self->bursts_asked = dsc_bursts_of(request);
    return true;
}

static bool read_message(sender *self, double now, const dsc_packet *packet)
{
    dsc_fields at = dsc_fields_reading(packet->bits, packet->header.length);
    if (packet->header.kind == DSC_ACCEPT)
        return read_accept(self, now, &packet->header, &at);
    if (packet->header.kind == DSC_REQUEST)
        return read_request(self, now, &at);
    if (packet->header.kind == DSC_POLL) {
        self->end.waiting_since = now;
        self->poll = (dsc_poll){0};
        return is_stream(self) && dsc_poll_fields(&at, &self->poll);
    }
    self->final_ack = (dsc_final_ack){0};
    return dsc_final_ack_fields(&at, &self->final_ack);
}

static bool repeats(const dsc_packet_header *header, const dsc_packet_header *before)
{
    return header->kind == before->kind && header->connection == before->connection &&
           header->sequence == before->sequence;
}

static void wait_for_the_receiver(sender *self, double from)
{
    self->next_hello = from + fmin(LONGEST_SILENCE, self->end.timeout / 4);
    self->pause = FIRST_PAUSE;
}

/* A sender on the polling list keeps waiting. One that is trying to connect sends its hello now, in
 * the contention period. */
static void receive_polling_list(sender *self, double now, const dsc_packet *packet)
{
    dsc_end *end = &self->end;
    dsc_fields at = dsc_fields_reading(packet->bits, packet->header.length);
    dsc_polling_list polling_list = {0};
    if (!dsc_polling_list_fields(&at, &polling_list))
        return;
    for (size_t i = 0; self->is_connected && i < polling_list.count; i++) {
        if (polling_list.connections[i] == self->end.session.connection) {
            self->is_calling = false;
            end->waiting_since = now;
            wait_for_the_receiver(self, now);
        }
    }
    if (self->is_calling)
        self->next_hello =
            fmin(self->next_hello, now + end->csma.slot * dsc_rng_uniform(&end->csma.rng));
}

static void receive(dsc_end *end, double now, const dsc_packet *packet)
{
    sender *self = (sender *)end;
    if (packet->header.kind == DSC_POLLING_LIST) {
        receive_polling_list(self, now, packet);
        return;
    }
    if (repeats(&packet->header, &self->heard))
        return;
    uint8_t bits[DSC_LONGEST_MESSAGE];
    dsc_packet plain = *packet;
    if (!dsc_unprotect(&end->key, &end->session, 0, &plain, bits))
        return;
    self->may_ring = false;
    self->bursts_sent = self->bursts_asked = 0;
    self->owes_reply = read_message(self, now, &plain);
    if (!self->owes_reply)
        return;
    self->heard = packet->header;
    self->is_calling = false;
    dsc_end_count(end, &packet->header);
    dsc_end_note_contact(end, now, packet);
}

/* False if the content cannot be read as it was, and from then on. */
static bool write_answer(sender *self, dsc_packet *packet)
{
    dsc_end *end = &self->end;
    const dsc_burst_load load = dsc_load_of(&self->request, self->bursts_sent++);
    dsc_channel_interleaver interleaver = dsc_channel_interleaver_for(load.symbols);
    for (size_t i = 0; i < load.count && !end->report.has_bad_input; i++) {
        const dsc_rv *rv = &load.rvs[i];
        const uint64_t receivers_number = rv->frame - self->feed.skipped_frames;
        const dsc_complex *symbols = NULL;
        if (dsc_encode_rv(self->file, self->asked, rv, receivers_number, &symbols) != DSC_OK)
            note_bad_input(self);
        for (size_t n = 0; symbols && n < rv->symbols; n++)
            self->answer[dsc_next_interleaved(&interleaver)] = symbols[n];
    }
    if (end->report.has_bad_input)
        return false;
    packet->symbols = self->answer;
    packet->header.length = load.symbols;
    dsc_end_count_rvs(end, load);
    return true;
}

static void write_status(sender *self, double now, dsc_fields *at)
{
    dsc_progress_report *report = &self->end.report;
    dsc_segment_status status = dsc_feed_status(&self->feed, &self->poll, now);
    dsc_segment_status_fields(at, &status);
    self->may_ring = !self->may_ring && self->poll.may_ring && status.news == DSC_SEGMENT_PENDING;
    report->phase = DSC_TRANSFERRING;
    report->stream.pictures = self->camera.size > 0 ? self->file->segments.count : 0;
    report->frames = self->file->segments.frames;
    report->source_bits = self->feed.source_bits;
}

static void take_final_ack(sender *self, double now)
{
    dsc_progress_report *report = &self->end.report;
    const dsc_final_ack *ack = &self->final_ack;
    const dsc_file *file = self->file;
    if (dsc_ends_the_connection(ack->outcome)) {
        give_up(self, dsc_outcome_cause(ack->outcome));
        return;
    }
    if (!file || ack->file_index != self->files_finished) /* it repeats an earlier file's */
        return;
    dsc_transfer_outcome outcome = ack->outcome;
    if (outcome == DSC_EXACT) {
        for (dsc_form_kind form = DSC_FIRST_FORM; form <= DSC_VERSIONS_FORM; form++)
            if (!dsc_digests_agree(&ack->digest, &self->asked->sealed.digest))
                turn_to(self, form);
        outcome = dsc_digests_agree(&ack->digest, &self->asked->sealed.digest) ? DSC_EXACT
                                                                               : DSC_WRONG_DIGEST;
    }
    if (outcome == DSC_EXACT) {
        report->frames_done = report->frames;
        report->bytes_missing = 0;
        report->plain_rate = ack->plain_rate;
    }
    finish_file(self, now, dsc_outcome_cause(outcome));
}

/* A status in place of an offer or an answer. */
static dsc_packet_kind write_excuse(sender *self, double now, dsc_news news, dsc_fields *at)
{
    const double pause =
        fmin(fmax(now - self->end.first_heard, SHORTEST_WAIT_FOR_A_FILE), LONGEST_WAIT_FOR_A_FILE);
    self->bursts_asked = 0;
    dsc_segment_status_fields(
        at, &(dsc_segment_status){.news = self->end.report.has_bad_input ? DSC_SOURCE_FAILED : news,
                                  .pause = news == DSC_SEGMENT_PENDING ? pause : 0});
    return DSC_STATUS;
}

/* After a final ACK comes the batch's next offer, or a status that asks for time, or goodbye. */
static dsc_packet_kind write_sequel(sender *self, double now, dsc_fields *at)
{
    take_final_ack(self, now);
    if (take_file(self, now)) {
        dsc_offer_fields(at, &self->asked->sealed);
        return DSC_OFFER;
    }
    return dsc_has_ended(&self->end) ? DSC_GOODBYE
                                     : write_excuse(self, now, DSC_SEGMENT_PENDING, at);
}

static void reply(sender *self, double now, dsc_packet *packet)
{
    dsc_end *end = &self->end;
    const double start = self->bursts_sent > 0 ? fmax(self->quiet_from, now) : now;
    *packet = (dsc_packet){
        .header = {.kind = self->heard.kind + 1,
                   .mcs = self->heard.wanted,
                   .wanted = dsc_end_wanted_mcs(end, false),
                   .connection = self->end.session.connection,
                   .sequence = (self->heard.sequence + self->bursts_sent) % DSC_SEQUENCES},
        .bits = end->message};
    dsc_fields at = dsc_fields_writing(end->message, DSC_LONGEST_PLAINTEXT);
    const bool can_comply = self->excuse == DSC_SEGMENT_TAKEN;
    if (self->heard.kind == DSC_POLL)
        write_status(self, now, &at);
    else if (self->heard.kind == DSC_FINAL_ACK)
        packet->header.kind = write_sequel(self, now, &at);
    else if (self->heard.kind == DSC_ACCEPT && can_comply)
        dsc_offer_fields(&at, &self->asked->sealed);
    else if (!can_comply || !write_answer(self, packet))
        packet->header.kind = write_excuse(self, now, self->excuse, &at);
    packet->header.length += at.used;
    dsc_protect(&end->key, end->session, packet->header.kind == DSC_STATUS ? self->poll.segment : 0,
                &packet->header, end->message);
    const double duration = dsc_end_duration(end, &packet->header);
    self->quiet_from = start + duration;
    wait_for_the_receiver(self, self->quiet_from);
    if (end->waiting_since >= now)
        end->waiting_since = self->quiet_from;
}

static bool call(sender *self, double now, dsc_packet *packet)
{
    dsc_end *end = &self->end;
    if (isnan(self->next_hello))
        self->next_hello = now + (self->address - 1) * SLOTS_FOR_AN_ADDRESS * end->csma.slot;
    if (now < self->next_hello || now < end->arriving_until ||
        !dsc_csma_is_granted(&end->csma, now, HELLO_SLOTS))
        return false;
    *packet = (dsc_packet){
        .header = {.kind = DSC_HELLO,
                   .connection = self->station_id,
                   .sequence = 2 * (self->address - 1) + (self->is_connected ? DSC_RESUMING : 0)}};
    packet->header.key_check = dsc_key_check_of(&end->key, &packet->header);
    self->is_calling = true;
    dsc_end_note_miss(end);
    /* Wait out the hello and the accept, which has the same MCS and is half as long again. */
    self->next_hello = now + 3 * dsc_end_duration(end, &packet->header) +
                       self->pause * (0.5 + dsc_rng_uniform(&end->csma.rng));
    self->pause = fmin(1.25 * self->pause, LONGEST_PAUSE);
    return true;
}

/* Replies to the latest poll again, so that what has come since need not wait for the next. */
static bool rings(sender *self, double now)
{
    const dsc_supplier *supplier = &self->feed.supplier;
    return self->may_ring && now >= self->quiet_from && now >= self->end.arriving_until &&
           supplier->watch(supplier->context, now) != DSC_SEGMENT_PENDING &&
           dsc_csma_is_granted(&self->end.csma, now, HELLO_SLOTS);
}

static bool is_next_burst_due(const sender *self, double now)
{
    const double lead = fmin(LEAD_SECONDS, DSC_LONGEST_ANSWER / self->end.symbol_rate);
    return self->bursts_sent < self->bursts_asked && now >= self->quiet_from - lead;
}

static bool transmit(dsc_end *end, double now, dsc_packet *packet)
{
    sender *self = (sender *)end;
    const bool is_reply = self->owes_reply || is_next_burst_due(self, now) || rings(self, now);
    self->owes_reply = false;
    /* Between files it waits for the receiver to ask, so that the last can end with a goodbye. */
    if (!is_reply &&
        ((!self->file && self->is_connected && now < self->next_hello) || !take_file(self, now)))
        return false;
    if (!is_reply && dsc_end_has_timed_out(end, now)) {
        give_up(self, self->is_connected ? "the receiver fell silent, or no longer hears this end"
                                         : "no receiver answered");
        return false;
    }
    if (is_reply)
        reply(self, now, packet);
    else if (!call(self, now, packet))
        return false;
    dsc_end_count(end, &packet->header);
    return true;
}

static bool work(dsc_end *end, double now, bool may_defer)
{
    (void)may_defer;
    sender *self = (sender *)end;
    if (is_stream(self) && end->report.phase != DSC_CONNECTING)
        self->feed.supplier.watch(self->feed.supplier.context, now);
    end->report.stream.dropped = self->camera.dropped;
    return false;
}

static void release(dsc_end *end)
{
    dsc_file_destroy(((sender *)end)->file);
}

static const dsc_end_calls calls = {classify, receive, transmit, work, release};

static dsc_status load_file(sender *self, const dsc_offer *offer, dsc_reader content)
{
    DSC_TRY(dsc_file_create(offer, content, &self->file));
    turn_to(self, DSC_FIRST_FORM);
    return DSC_OK;
}

static dsc_status load_stream(sender *self, const dsc_offer *offer, dsc_supplier supplier)
{
    DSC_TRY(load_file(self, offer, dsc_feed_reader(&self->feed)));
    dsc_digest *digest = &self->asked->sealed.digest;
    for (size_t i = 0; i < sizeof digest->bytes; i++)
        digest->bytes[i] = (uint8_t)dsc_rng_draw(&self->end.csma.rng);
    return dsc_feed_init(&self->feed, supplier, self->file);
}

static dsc_status load(sender *self, const dsc_offer *offer, dsc_reader content, dsc_camera camera)
{
    if (dsc_has_segments_of_any_length(offer->model))
        return DSC_FAIL(DSC_INVALID, "bits without end and packets come from an outbox");
    if (camera.capture && !offer->stream)
        return DSC_FAIL(DSC_INVALID, "a camera goes with an offer of a stream");
    if (!offer->stream)
        return load_file(self, offer, content);
    DSC_TRY(load_stream(self, offer, dsc_supplier_of_camera(&self->camera)));
    return dsc_camera_queue_init(&self->camera, camera, offer, &self->end.pool);
}

dsc_status dsc_unsent_file_of(dsc_end *end, dsc_file **file)
{
    if (end->calls != &calls || !((sender *)end)->file || end->report.bursts > 0)
        return DSC_FAIL(DSC_INVALID, "only a file's sender that has not begun takes a fallback");
    *file = ((sender *)end)->file;
    return DSC_OK;
}

static dsc_status create(const dsc_station_settings *settings, dsc_end **end)
{
    DSC_TRY(dsc_end_create(settings, &calls, sizeof(sender), end));
    sender *self = (sender *)*end;
    self->address = settings->address > 0 ? (unsigned)settings->address : 1;
    self->takes_any_scheme = settings->any_scheme;
    self->station_id = dsc_rng_below(&self->end.csma.rng, 1 << DSC_CONNECTION_BITS);
    self->is_calling = true;
    self->next_hello = NAN;
    self->pause = FIRST_PAUSE;
    self->answer = DSC_TAKE(&self->end.pool, dsc_complex, DSC_LONGEST_ANSWER);
    return dsc_pool_status(&self->end.pool);
}

dsc_status dsc_sending_end_create(const dsc_station_settings *settings, const dsc_offer *offer,
                                  dsc_reader content, dsc_camera camera, dsc_end **end)
{
    dsc_end *made = NULL;
    dsc_status status = create(settings, &made);
    if (status == DSC_OK)
        status = load((sender *)made, offer, content, camera);
    return dsc_end_hand_over(status, made, end);
}

dsc_status dsc_outbox_sending_end_create(const dsc_station_settings *settings,
                                         dsc_link_scheme scheme, dsc_outbox *outbox, dsc_end **end)
{
    const dsc_offer offer = {
        .model = dsc_model_of_outbox(outbox), .scheme = scheme, .stream = DSC_STORED_STREAM};
    dsc_end *made = NULL;
    dsc_status status = create(settings, &made);
    if (status == DSC_OK)
        status = load_stream((sender *)made, &offer, dsc_supplier_of_outbox(outbox));
    return dsc_end_hand_over(status, made, end);
}

dsc_status dsc_batch_sending_end_create(const dsc_station_settings *settings, dsc_file_batch batch,
                                        dsc_end **end)
{
    DSC_TRY(dsc_check_range("the number of files", batch.count, 1, DSC_MAX_BATCH_FILES));
    if (!batch.take || !batch.finish)
        return DSC_FAIL(DSC_INVALID, "batch must have both functions");
    dsc_end *made = NULL;
    const dsc_status status = create(settings, &made);
    if (made) {
        ((sender *)made)->batch = batch;
        made->report.file_count = batch.count;
    }
    return dsc_end_hand_over(status, made, end);
}
