/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Reassembly at the receiver: it opens an offer, decodes the data, verifies its digest and stores
 * it. */
#include "base/fail.h"
#include "mac/receiving_end.h"

#include <stdio.h>

/* Data bursts with no frame decoded before it may give up. At -4 dB and with no side information,
 * the first frame takes about a dozen. */
#define MOST_FRUITLESS_ANSWERS 40

typedef dsc_receiving_end receiver;

static dsc_status read_offer(receiver *self)
{
    dsc_fields at = dsc_fields_reading(self->offer, self->offer_bits);
    memset(&self->sealed, 0, sizeof self->sealed);
    if (!dsc_offer_fields(&at, &self->sealed))
        return DSC_FAIL(DSC_INVALID, "it is malformed, or from a later release");
    dsc_harq_receiver_release(&self->harq);
    const dsc_offer *offer = &self->sealed.offer;
    DSC_TRY(dsc_harq_receiver_init(&self->harq, offer, self->decoding));
    dsc_tray *tray = dsc_tray_of(&self->store);
    if (dsc_has_segments_of_any_length(offer->model) && !tray)
        return DSC_FAIL(DSC_INVALID,
                        "it is of a link_sender's bits or packets, which need a link_receiver");
    if (tray)
        DSC_TRY(dsc_tray_begin(tray, &self->sealed));
    DSC_TRY(dsc_follower_init(&self->follower, &self->harq, offer->model, tray));
    return offer->packing == DSC_XZ ? dsc_unpacker_start(&self->unpacker, offer) : DSC_OK;
}

/* Refuses the offer, with this thread's latest error message as the cause. */
static void reject_offer(receiver *self, double now)
{
    (void)snprintf(self->end.cause, sizeof self->end.cause, "%s: %s",
                   dsc_outcome_cause(DSC_UNUSABLE_OFFER), dsc_error_message());
    dsc_conclude(self, DSC_UNUSABLE_OFFER, now);
}

/* For an xz file, the store is told the unpacked size. Its side information is dropped, since it
 * says nothing about compressed bytes. */
static bool open_store(const receiver *self, dsc_sides *sides)
{
    dsc_offer told = self->sealed.offer;
    told.size = told.packing == DSC_XZ ? told.unpacked_size : told.size;
    const bool is_open =
        self->store.open(self->store.context, &told, sides) && sides->count <= DSC_MAX_SENDERS;
    sides->count = told.packing == DSC_XZ ? 0 : sides->count;
    return is_open;
}

static bool prefers_fallback(const receiver *self, dsc_sides *sides)
{
    const dsc_sealed_offer *sealed = &self->sealed;
    const dsc_terms_of_offer *terms = &self->harq.terms;
    if (self->is_overhearing)
        return !self->end.report.fell_back && self->wishes.wants_fallback;
    return !self->end.report.fell_back && sealed->fallback_size > 0 &&
           dsc_sketch_cost(terms->model, &terms->content, &sealed->sketch, sides) >
               8 * (double)sealed->fallback_size;
}

/* A fallback is exempt from the limit: it is no side information for other senders until it is
 * complete. */
void dsc_allow_share(receiver *self, double share)
{
    const dsc_terms_of_offer *terms = &self->harq.terms;
    self->share = share;
    if (self->is_opened && terms->model->frames_for_share && !self->end.report.fell_back)
        self->harq.allowed = terms->model->frames_for_share(&terms->content, share);
}

/* Asks once for the other form of DSTTCM. What has come of a file is then void, and a stream goes
 * on from what is acknowledged. */
static bool turns_to_papers_modes(receiver *self, double now)
{
    if (!dsc_is_due_to_turn(self))
        return false;
    self->wishes = (dsc_accept){.wants_scheme = true, .scheme = DSC_DSTTCM_LINK};
    self->offer_bits = 0;
    dsc_enter_stage(self, DSC_ACCEPTING, now);
    return true;
}

static void open_resume_file(receiver *self)
{
    const dsc_store *store = &self->store;
    if (store->open_resume_file && self->harq.frames > 1)
        dsc_resume_file_open(&self->harq.resume_file, store->open_resume_file(store->context),
                             &self->sealed);
}

static void open_offer(receiver *self, double now)
{
    dsc_end *end = &self->end;
    dsc_sides sides = {0};
    const dsc_status status = read_offer(self);
    if (turns_to_papers_modes(self, now))
        return;
    if (status != DSC_OK) {
        reject_offer(self, now);
    } else if (self->sealed.offer.file_count > 0 && !self->store.finish) {
        dsc_conclude(self, DSC_ONE_FILE_ONLY, now);
    } else if (!open_store(self, &sides)) {
        dsc_conclude(self, DSC_REFUSED, now);
    } else if (prefers_fallback(self, &sides)) {
        end->report.source_bits = 8 * self->sealed.offer.size;
        end->report.fell_back = true;
        self->offer_bits = 0;
        dsc_enter_stage(self, DSC_ACCEPTING, now);
    } else {
        dsc_harq_receiver_start(&self->harq, &self->content_key, &sides, end->report.snr_db,
                                dsc_control_mcs_table[DSC_MOST_ROBUST].preamble);
        open_resume_file(self);
        self->is_opened = true;
        dsc_allow_share(self, self->share);
        dsc_digester_start(&self->digester);
        end->report.stream = (dsc_stream_report){0};
        end->report.phase = DSC_TRANSFERRING;
        if (!end->report.fell_back)
            end->report.source_bits = self->sealed.offer.stream ? 0 : 8 * self->sealed.offer.size;
        end->report.frames = self->harq.frames;
        end->report.scheme = self->sealed.offer.scheme;
        end->report.packing = self->sealed.offer.packing;
        end->report.frame_bits = self->sealed.offer.frame_bits;
        end->report.frames_done = end->report.frames_written = end->frames_begun = 0;
        self->fruitless_answers = self->fruitless_rvs = 0;
        self->stage = DSC_REQUESTING;
        /* Opening is slow, so `now` is stale. Hold the first request until the next call, so that
         * its timeout starts from the true time. */
        end->csma.not_before = fmax(end->csma.not_before, nextafter(now, INFINITY));
    }
}

static void write_to_store(receiver *self, dsc_span span, const char *notes, double now)
{
    const dsc_store *store = &self->store;
    if ((*notes && store->picture_notes && !store->picture_notes(store->context, notes)) ||
        !store->write(store->context, span.bytes, span.count))
        dsc_conclude(self, DSC_NOT_STORED, now);
}

/* A live stream continues after a picture with a wrong digest. That picture is not stored, and as
 * side information for the next it only costs airtime. */
static void keep_segment(receiver *self, dsc_span bytes, double now)
{
    dsc_progress_report *report = &self->end.report;
    dsc_stream_follower *follower = &self->follower;
    const dsc_segment_status *status = dsc_follower_status(follower);
    const dsc_segment *segment = dsc_segment_at(&self->harq.segments, follower->finished);
    if (!dsc_follower_finish(follower, bytes, now, &report->stream)) {
        if (self->sealed.offer.stream != DSC_LIVE_STREAM)
            dsc_conclude(self, DSC_WRONG_DIGEST, now);
    } else if (!follower->tray) {
        report->source_bits += 8 * bytes.count;
        write_to_store(self, bytes, status->notes, now);
    } else if (!dsc_tray_deliver(follower->tray, &status->extent, segment, &report->source_bits)) {
        dsc_conclude(self, DSC_NOT_STORED, now);
    }
}

typedef struct {
    receiver *self;
    double now;
} writing;

static bool write_unpacked(void *context, const void *bytes, size_t count)
{
    const writing *at = context;
    write_to_store(at->self, (dsc_span){bytes, count}, "", at->now);
    return at->self->stage == DSC_REQUESTING;
}

static void keep(receiver *self, dsc_span span, double now)
{
    const dsc_terms_of_offer *terms = &self->harq.terms;
    self->end.report.model_bits = terms->model->cross_entropy(self->harq.predictor);
    if (terms->content.is_stream) {
        keep_segment(self, span, now);
        return;
    }
    dsc_digester_add(&self->digester, &terms->content, span);
    const dsc_writer store = {&(writing){self, now}, write_unpacked};
    if (self->sealed.offer.packing != DSC_XZ)
        write_to_store(self, span, "", now);
    else if (dsc_unpack(&self->unpacker, span, store) != DSC_OK && self->stage == DSC_REQUESTING)
        reject_offer(self, now);
}

void dsc_release_segments(receiver *self, double now)
{
    if (!dsc_follower_release(&self->follower, now))
        return;
    self->has_new_segment = true;
    self->end.report.frames = self->harq.frames;
}

static bool has_outcome(receiver *self, dsc_transfer_outcome *outcome)
{
    if (self->sealed.offer.stream)
        return dsc_follower_has_outcome(&self->follower, outcome);
    if (!dsc_harq_receiver_is_complete(&self->harq))
        return false;
    const dsc_digest digest = dsc_digester_finish(&self->digester);
    *outcome = dsc_digests_agree(&digest, &self->sealed.digest) ? DSC_EXACT : DSC_WRONG_DIGEST;
    return true;
}

static bool is_hopeless(const receiver *self, double now)
{
    const long patience = self->decoding.adaptation.patience;
    return patience > 0 ? self->fruitless_rvs >= (uint64_t)patience
                        : self->fruitless_answers > MOST_FRUITLESS_ANSWERS &&
                              now - self->last_progress > self->end.timeout;
}

static bool collect(receiver *self, double now)
{
    dsc_harq_receiver *harq = &self->harq;
    dsc_transfer_outcome outcome = DSC_EXACT;
    dsc_release_segments(self, now);
    if (has_outcome(self, &outcome)) {
        self->final_ack.digest = self->sealed.digest;
        const bool is_lost = outcome == DSC_EXACT && !self->store.commit(self->store.context);
        dsc_conclude(self, is_lost ? DSC_NOT_STORED : outcome, now);
    } else if (dsc_harq_receiver_has_work(harq)) {
        const uint64_t before = harq->frames_decoded;
        const dsc_span span = dsc_harq_receiver_work(harq);
        self->end.report.symbols_written = harq->symbols_delivered;
        if (span.count > 0)
            keep(self, span, now);
        self->end.report.frames_resumed = harq->frames_resumed;
        self->end.report.frames_done = harq->frames_resumed + harq->frames_decoded;
        self->end.report.frames_written = harq->window.next;
        if (harq->frames_decoded > before) {
            self->fruitless_answers = self->fruitless_rvs = 0;
            self->last_progress = now;
        }
    } else if (is_hopeless(self, now)) {
        dsc_conclude(self, DSC_NO_PROGRESS, now);
    } else {
        return !self->arq.is_open && turns_to_papers_modes(self, now);
    }
    return true;
}

/* While a data burst is due there is nothing to decide, so this thread should run the modem rather
 * than wait for the decoders. */
static bool can_defer(const receiver *self, double now)
{
    return self->arq.is_open && self->awaited == DSC_ANSWER && now < self->arq.deadline &&
           dsc_harq_receiver_would_wait(&self->harq);
}

/* When waiting for the decoders would begin to hold up the link. */
static double start_of_delay(const receiver *self)
{
    const bool waits = !self->harq.has_helpers || dsc_harq_receiver_would_wait(&self->harq);
    return waits ? dsc_next_burst_due(&self->arq) : INFINITY;
}

bool dsc_reassembly_work(dsc_end *end, double now, bool may_defer)
{
    receiver *self = (receiver *)end;
    const bool is_opening = self->stage == DSC_OPENING;
    if (is_opening)
        open_offer(self, now);
    const bool collects = self->stage == DSC_REQUESTING && !(may_defer && can_defer(self, now));
    dsc_haste_note_step(&self->haste, now, self->harq.window.try_count > 0,
                        collects ? start_of_delay(self) : INFINITY);
    if (is_opening || (collects && collect(self, now))) {
        /* Accept a picture status while decoding, so that the next picture can be requested
         * meanwhile. */
        end->hears_at_work = self->arq.is_open && self->awaited == DSC_STATUS &&
                             self->harq.taken == self->harq.answered.count;
        self->working_since = isnan(self->working_since) ? now : self->working_since;
        return true;
    }
    /* The samples that came during decoding have not been searched yet, so extend the timeouts.
     * Searching is several times faster than real time, so half the time spent is enough. */
    if (now > self->working_since) {
        end->waiting_since = now;
        self->arq.deadline = fmax(self->arq.deadline, now + (now - self->working_since) / 2);
    }
    self->working_since = NAN;
    return false;
}
