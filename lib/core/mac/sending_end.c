/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The sender's side of the MAC. It keeps no HARQ state, since each request says in full what to
 * send. So a request may be lost or repeated, and a new receiver may start at any time. */
#include "base/fail.h"
#include "mac/camera_feed.h"
#include "mac/end.h"
#include "mac/messages.h"
#include "mac/pinned_content.h"
#include "phy/format3/channel_interleaver.h"

/* The sketch is sent at about half the rate of the content, so this adds 3% to a fallback. */
#define FALLBACK_BITS_FOR_ONE_OF_SKETCH 64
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

/* The content as it is offered first, or its fallback. */
typedef struct {
    dsc_sealed_offer sealed;
    dsc_terms_of_offer terms;
    dsc_reader reader;
    dsc_pinned_content *pinned; /* behind `reader`, unless it is a stream or the link is open */
    dsc_subkey key;             /* of its frames, in this session */
    void *encoder, *splitter;
    uint8_t *frame;
} form;

typedef struct {
    dsc_end end;
    const dsc_harq *scheme;
    bool takes_any_scheme, chooses_frame_bits;
    form first, fallback;
    form *asked; /* the form that the latest accept or request named */
    dsc_complex *answer;
    dsc_camera_feed feed; /* of a stream */

    unsigned address, station_id;
    bool is_connected, is_calling;
    double next_hello, pause;

    dsc_packet_header heard; /* header of the latest packet from the receiver */
    bool owes_reply;
    dsc_request request;
    uint64_t polled;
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

static void turn_to(sender *self, bool fallback)
{
    dsc_progress_report *report = &self->end.report;
    report->fell_back = fallback && self->first.sealed.fallback_size > 0;
    self->asked = report->fell_back ? &self->fallback : &self->first;
    if (!self->asked->terms.content.is_stream)
        report->frames = self->asked->terms.frames;
    report->scheme = self->asked->sealed.offer.scheme;
    report->packing = self->asked->sealed.offer.packing;
    report->frame_bits = self->asked->sealed.offer.frame_bits;
}

/* Cuts the form's content into frames, and makes the encoder for them. */
static dsc_status init_coding(sender *self, form *made)
{
    const dsc_offer *offer = &made->sealed.offer;
    const dsc_terms_of_offer *terms = &made->terms;
    dsc_pool *pool = &self->end.pool;
    DSC_TRY(dsc_check_offer(offer, &made->terms));
    self->scheme = dsc_harq_of(offer->scheme);
    made->encoder = dsc_pool_take(pool, 1, self->scheme->sending->size);
    made->splitter = dsc_pool_take(pool, 1, terms->model->splitter_size);
    made->frame = DSC_TAKE(pool, uint8_t, (size_t)offer->frame_bits);
    DSC_TRY(dsc_pool_status(pool));
    DSC_TRY(self->scheme->sending->init(
        made->encoder, &(dsc_code_choice){offer->scheme, terms->lengths, offer->generators}, pool));
    DSC_TRY(dsc_pool_status(pool));
    return terms->model->init_splitter(made->splitter, &terms->content, made->reader, pool);
}

static void release(dsc_end *end)
{
    sender *self = (sender *)end;
    if (self->first.encoder)
        self->scheme->sending->release(self->first.encoder);
    if (self->fallback.encoder)
        self->scheme->sending->release(self->fallback.encoder);
    self->first.encoder = self->fallback.encoder = NULL;
}

/* The scheme changes at most once, since the pool cannot free the old encoder's memory. The
 * fallback is dropped: a receiver that names a scheme wants to measure that scheme. */
static dsc_status change_scheme(sender *self, dsc_link_scheme scheme)
{
    dsc_offer *offer = &self->first.sealed.offer;
    if (!self->takes_any_scheme || scheme == offer->scheme)
        return DSC_OK;
    self->takes_any_scheme = false;
    release(&self->end);
    self->first.sealed.fallback_size = 0;
    offer->scheme = scheme;
    if (self->chooses_frame_bits)
        offer->frame_bits = dsc_frame_bits_for(offer);
    return init_coding(self, &self->first);
}

static bool is_stream(const sender *self)
{
    return self->first.terms.content.is_stream;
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

static void derive_key(sender *self, form *made)
{
    dsc_end *end = &self->end;
    dsc_fields at = dsc_fields_writing(end->message, DSC_LONGEST_PLAINTEXT);
    dsc_offer_fields(&at, &made->sealed);
    made->key = dsc_content_key(&end->key, end->session, is_stream(self), end->message, at.used);
}

static bool read_accept(sender *self, double now, const dsc_packet_header *header, dsc_fields *at)
{
    dsc_accept accept = {0};
    if (!dsc_accept_fields(at, self->end.key.is_open, &accept) ||
        accept.station_id != self->station_id)
        return false;
    if (accept.wants_scheme && change_scheme(self, accept.scheme) != DSC_OK) {
        dsc_end_fail(&self->end, dsc_error_message());
        return false;
    }
    turn_to(self, accept.wants_fallback);
    const dsc_session *session = &self->end.session;
    if (!self->is_connected || header->connection != session->connection ||
        accept.nonce != session->receiver_nonce)
        begin_session(self, now, header->connection, accept.nonce);
    derive_key(self, &self->first);
    if (self->first.sealed.fallback_size > 0)
        derive_key(self, &self->fallback);
    return true;
}

/* Converts a frame number from the receiver's count to the sender's. False if it is not
 * available. */
static bool find_frame(const sender *self, uint64_t *frame)
{
    const uint64_t frames = self->asked->terms.frames;
    *frame += self->feed.skipped * frames;
    return is_stream(self) ? dsc_feed_holds(&self->feed, *frame / frames) : *frame < frames;
}

static bool read_request(sender *self, double now, dsc_fields *at)
{
    dsc_request *request = &self->request;
    memset(request, 0, sizeof *request);
    if (!dsc_request_fields(at, self->scheme, request))
        return false;
    turn_to(self, request->of_fallback);
    const form *asked = self->asked;
    size_t symbols = 0;
    for (dsc_rv *rv = request->rvs; rv < request->rvs + request->count; rv++) {
        if (!find_frame(self, &rv->frame))
            return false;
        rv->bits = asked->terms.model->bits_of(&asked->terms.content, rv->frame);
        if (self->scheme->sending->measure(asked->encoder, rv) != DSC_OK)
            return false;
        symbols += rv->symbols;
    }
    if (symbols > DSC_LONGEST_ANSWER)
        return false;
    /* Restart the timeout only if the receiver gets our bursts: it missed no reply, or has
     * advanced. */
    if (!request->follows_miss || request->rvs[0].frame > self->end.report.frames_done)
        self->end.waiting_since = now;
    if (request->follows_miss)
        dsc_end_note_miss(&self->end);
    self->end.report.phase = DSC_TRANSFERRING;
    self->end.report.frames_done = request->rvs[0].frame;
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
        return is_stream(self) && dsc_poll_fields(&at, &self->polled);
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
    self->owes_reply = read_message(self, now, &plain);
    if (!self->owes_reply)
        return;
    self->heard = packet->header;
    self->is_calling = false;
    dsc_end_count(end, &packet->header);
    dsc_end_note_contact(end, now, packet);
}

static bool write_answer(sender *self, dsc_packet *packet)
{
    const form *asked = self->asked;
    packet->symbols = self->answer;
    for (size_t i = 0; i < self->request.count; i++)
        packet->header.length += self->request.rvs[i].symbols;
    dsc_channel_interleaver interleaver = dsc_channel_interleaver_for(packet->header.length);
    for (size_t i = 0; i < self->request.count; i++) {
        const dsc_rv *rv = &self->request.rvs[i];
        if (asked->terms.model->split(asked->splitter, rv->frame, asked->frame) != DSC_OK) {
            self->end.report.has_bad_input = true;
            const bool has_changed = asked->pinned && dsc_pinned_content_has_changed(asked->pinned);
            dsc_end_fail(&self->end,
                         has_changed ? "the file changed while it was sent" : dsc_error_message());
            return false;
        }
        const uint64_t receivers_number = rv->frame - self->feed.skipped * asked->terms.frames;
        dsc_xor_keystream(&asked->key, receivers_number, asked->frame, rv->bits);
        const dsc_complex *symbols =
            self->scheme->sending->encode(asked->encoder, rv, asked->frame);
        for (size_t n = 0; n < rv->symbols; n++)
            self->answer[dsc_next_interleaved(&interleaver)] = symbols[n];
    }
    dsc_end_count_rvs(&self->end, &self->request);
    return true;
}

static void write_picture_status(sender *self, double now, dsc_fields *at)
{
    dsc_progress_report *report = &self->end.report;
    dsc_picture_status status = dsc_feed_picture_status(&self->feed, self->polled, now);
    dsc_picture_status_fields(at, &status);
    report->phase = DSC_TRANSFERRING;
    report->stream.pictures = self->feed.taken;
    report->frames = self->feed.taken * self->first.terms.frames;
    report->source_bits = 8 * self->feed.taken * self->first.terms.content.size;
}

static void take_final_ack(sender *self)
{
    dsc_progress_report *report = &self->end.report;
    if (self->final_ack.outcome != DSC_EXACT) {
        dsc_end_fail(&self->end, dsc_outcome_cause(self->final_ack.outcome));
        return;
    }
    turn_to(self, !dsc_digests_agree(&self->final_ack.digest, &self->first.sealed.digest));
    if (!dsc_digests_agree(&self->final_ack.digest, &self->asked->sealed.digest)) {
        dsc_end_fail(&self->end, dsc_outcome_cause(DSC_WRONG_DIGEST));
    } else {
        report->phase = DSC_SUCCEEDED;
        report->frames_done = report->frames;
        report->plain_rate = self->final_ack.plain_rate;
    }
}

static bool reply(sender *self, double now, dsc_packet *packet)
{
    dsc_end *end = &self->end;
    *packet = (dsc_packet){.header = {.kind = self->heard.kind + 1,
                                      .mcs = self->heard.wanted,
                                      .wanted = dsc_end_wanted_mcs(end, false),
                                      .connection = self->end.session.connection,
                                      .sequence = self->heard.sequence},
                           .bits = end->message};
    dsc_fields at = dsc_fields_writing(end->message, DSC_LONGEST_PLAINTEXT);
    if (packet->header.kind == DSC_OFFER)
        dsc_offer_fields(&at, &self->asked->sealed);
    else if (packet->header.kind == DSC_PICTURE_STATUS)
        write_picture_status(self, now, &at);
    else if (packet->header.kind == DSC_GOODBYE)
        take_final_ack(self);
    else if (!write_answer(self, packet))
        return false;
    packet->header.length += at.used;
    dsc_protect(&end->key, end->session,
                packet->header.kind == DSC_PICTURE_STATUS ? self->polled : 0, &packet->header,
                end->message);
    const double duration = dsc_end_duration(end, &packet->header);
    wait_for_the_receiver(self, now + duration);
    if (end->waiting_since == now)
        end->waiting_since += duration;
    return true;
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

static bool transmit(dsc_end *end, double now, dsc_packet *packet)
{
    sender *self = (sender *)end;
    const bool is_reply = self->owes_reply;
    self->owes_reply = false;
    if (!is_reply && dsc_end_has_timed_out(end, now)) {
        dsc_end_fail(end, self->is_connected
                              ? "the receiver fell silent, or no longer hears this end"
                              : "no receiver answered");
        return false;
    }
    if (!(is_reply ? reply : call)(self, now, packet))
        return false;
    dsc_end_count(end, &packet->header);
    return true;
}

static bool work(dsc_end *end, double now, bool may_defer)
{
    (void)may_defer;
    sender *self = (sender *)end;
    if (is_stream(self) && end->report.phase != DSC_CONNECTING)
        dsc_feed_watch(&self->feed, now);
    end->report.stream.dropped = self->feed.dropped;
    return false;
}

static const dsc_end_calls calls = {classify, receive, transmit, work, release};

/* Fills in the offer's defaults, except those that depend on the content, and checks it. */
static dsc_status settle_offer(dsc_offer *offer, dsc_terms_of_offer *terms)
{
    DSC_TRY(dsc_check_link_mode(offer->scheme, DSC_SILENT));
    if (offer->frame_bits == 0)
        offer->frame_bits = dsc_frame_bits_for(offer);
    memset(offer->ranges, 0, sizeof offer->ranges);
    return dsc_check_offer(offer, terms);
}

dsc_status dsc_station_check_offer(const dsc_offer *offer)
{
    dsc_offer copy = *offer;
    dsc_terms_of_offer terms;
    return settle_offer(&copy, &terms);
}

/* The form's offer must already be set. */
static dsc_status init_form(sender *self, form *made, dsc_reader content)
{
    dsc_offer *offer = &made->sealed.offer;
    DSC_TRY(settle_offer(offer, &made->terms));
    const dsc_terms_of_offer *terms = &made->terms;
    if (!offer->stream && !self->end.key.is_open) {
        DSC_TRY(dsc_pin_content(content, offer->size, &self->end.pool, &made->pinned));
        content = dsc_pinned_reader(made->pinned);
    }
    if (terms->model->complete_offer)
        DSC_TRY(terms->model->complete_offer(offer, content));
    made->reader = content;
    DSC_TRY(init_coding(self, made));
    return offer->stream ? DSC_OK
                         : dsc_digest_content(&terms->content, content, &made->sealed.digest);
}

static dsc_status init_stream(sender *self, dsc_camera camera)
{
    dsc_sealed_offer *sealed = &self->first.sealed;
    for (size_t i = 0; i < sizeof sealed->digest.bytes; i++)
        sealed->digest.bytes[i] = (uint8_t)dsc_rng_draw(&self->end.csma.rng);
    DSC_TRY(init_form(self, &self->first, dsc_feed_reader(&self->feed)));
    return dsc_feed_init(&self->feed, camera, &self->first.terms.content,
                         sealed->offer.stream == DSC_LIVE_STREAM, &self->end.pool);
}

static bool fits_a_message(sender *self)
{
    dsc_fields at = dsc_fields_writing(self->end.message, DSC_LONGEST_PLAINTEXT);
    return dsc_offer_fields(&at, &self->first.sealed);
}

static dsc_status init(sender *self, dsc_reader content, dsc_camera camera)
{
    const dsc_offer *offer = &self->first.sealed.offer;
    if (camera.capture && !offer->stream)
        return DSC_FAIL(DSC_INVALID, "a camera goes with an offer of a stream");
    self->end.report.source_bits = offer->stream ? 0 : 8 * offer->size;
    self->station_id = dsc_rng_below(&self->end.csma.rng, 1 << DSC_CONNECTION_BITS);
    self->chooses_frame_bits = offer->frame_bits == 0;
    self->is_calling = true;
    self->next_hello = NAN;
    self->pause = FIRST_PAUSE;
    self->answer = DSC_TAKE(&self->end.pool, dsc_complex, DSC_LONGEST_ANSWER);
    DSC_TRY(offer->stream ? init_stream(self, camera) : init_form(self, &self->first, content));
    turn_to(self, false);
    if (!fits_a_message(self))
        return DSC_FAIL(DSC_INVALID, "the offer is too long for a message: shorten its name");
    return DSC_OK;
}

dsc_status dsc_sending_end_add_fallback(dsc_end *end, const char *notes, uint64_t size,
                                        uint64_t unpacked_size, dsc_reader content)
{
    sender *self = (sender *)end;
    if (end->calls != &calls || self->fallback.encoder || end->report.bursts > 0)
        return DSC_FAIL(DSC_INVALID, "only a sender that has not begun takes a fallback, once");
    if (is_stream(self))
        return DSC_FAIL(DSC_INVALID, "a stream has no fallback");
    DSC_TRY(dsc_check_range("a fallback's size", (double)size, 1, DSC_MAX_CONTENT_BYTES));
    DSC_TRY(dsc_check_range("the notes' length", (double)strlen(notes), 0, DSC_MAX_NOTES_BYTES));
    form *first = &self->first;
    dsc_offer *offer = &self->fallback.sealed.offer;
    *offer = first->sealed.offer;
    offer->model = DSC_BITS_MODEL;
    offer->size = size;
    offer->preface = 0;
    offer->packing = unpacked_size > 0 ? DSC_XZ : DSC_NOT_PACKED;
    offer->unpacked_size = unpacked_size;
    offer->frame_bits = offer->max_error = 0;
    offer->is_420 = false;
    memcpy(offer->notes, notes, strlen(notes) + 1);
    DSC_TRY(init_form(self, &self->fallback, content));
    dsc_sketch_draw(first->terms.model, &first->terms.content, first->reader,
                    8 * size / FALLBACK_BITS_FOR_ONE_OF_SKETCH, &first->sealed.sketch);
    first->sealed.fallback_size = size;
    if (!fits_a_message(self)) /* as with many channels, a long name and a rough sketch */
        first->sealed.fallback_size = 0;
    return DSC_OK;
}

dsc_status dsc_sending_end_create(const dsc_station_settings *settings, const dsc_offer *offer,
                                  dsc_reader content, dsc_camera camera, dsc_end **end)
{
    dsc_end *made = NULL;
    DSC_TRY(dsc_end_create(settings, &calls, sizeof(sender), &made));
    ((sender *)made)->first.sealed.offer = *offer;
    ((sender *)made)->address = settings->address > 0 ? (unsigned)settings->address : 1;
    ((sender *)made)->takes_any_scheme = settings->any_scheme;
    const dsc_status status = init((sender *)made, content, camera);
    if (status == DSC_OK)
        *end = made;
    else
        dsc_end_destroy(made);
    return status;
}
