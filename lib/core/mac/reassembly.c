/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Reassembly at the receiver: it decodes the data, verifies its digest and stores it. */
#include "mac/receiving_end.h"

/* Data bursts with no frame decoded before it may give up. At -4 dB and with no side information,
 * the first frame takes about a dozen. */
#define MOST_FRUITLESS_ANSWERS 40

typedef dsc_receiving_end receiver;

/* A fallback is exempt from the limit: it is no side information for other senders until it is
 * complete. */
void dsc_allow_share(receiver *self, double share)
{
    const dsc_terms_of_offer *terms = &self->harq.terms;
    self->share = share;
    if (self->is_opened && terms->model->frames_for_share && !self->end.report.fell_back)
        self->harq.allowed = terms->model->frames_for_share(&terms->content, share);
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
    if (self->sealed.offer.stream) {
        keep_segment(self, span, now);
        return;
    }
    dsc_digester_add(&self->digester, &terms->content, span);
    const dsc_writer store = {&(writing){self, now}, write_unpacked};
    if (self->sealed.offer.packing != DSC_XZ)
        write_to_store(self, span, "", now);
    else if (dsc_unpack(&self->unpacker, span, store) != DSC_OK && self->stage == DSC_REQUESTING)
        dsc_reject_offer(self, now);
}

void dsc_release_segments(receiver *self, double now)
{
    if (!dsc_follower_release(&self->follower, now))
        return;
    self->has_new_segment = true;
    self->end.report.frames = self->harq.frames;
}

static const dsc_digest *due_digest(const receiver *self)
{
    return self->end.report.is_by_versions ? &self->sealed.file_digest : &self->sealed.digest;
}

static bool has_outcome(receiver *self, dsc_transfer_outcome *outcome)
{
    if (self->sealed.offer.stream)
        return dsc_follower_has_outcome(&self->follower, outcome);
    const bool is_by_versions = self->end.report.is_by_versions;
    if (is_by_versions ? self->matcher.written < dsc_file_size_of(&self->sealed.offer)
                       : !dsc_harq_receiver_is_complete(&self->harq))
        return false;
    const dsc_digest digest = dsc_digester_finish(&self->digester);
    *outcome = dsc_digests_agree(&digest, due_digest(self)) ? DSC_EXACT : DSC_WRONG_DIGEST;
    return true;
}

static bool is_hopeless(const receiver *self, double now)
{
    const long patience = self->decoding.adaptation.patience;
    return patience > 0 ? self->fruitless_rvs >= (uint64_t)patience
                        : self->fruitless_answers > MOST_FRUITLESS_ANSWERS &&
                              now - self->last_progress > self->end.timeout;
}

/* The older version may have changed meanwhile, and another form does not rest on it. */
static void finish(receiver *self, dsc_transfer_outcome outcome, double now)
{
    if (outcome == DSC_WRONG_DIGEST && self->end.report.is_by_versions && !self->is_overhearing) {
        dsc_reopen(self, 0, now);
        return;
    }
    self->final_ack.digest = *due_digest(self);
    self->end.report.bytes_missing *= outcome != DSC_EXACT;
    const bool is_lost = outcome == DSC_EXACT && !self->store.commit(self->store.context);
    dsc_conclude(self, is_lost ? DSC_NOT_STORED : outcome, now);
}

static bool collect(receiver *self, double now)
{
    dsc_harq_receiver *harq = &self->harq;
    dsc_transfer_outcome outcome = DSC_EXACT;
    dsc_span rebuilt = {0};
    dsc_release_segments(self, now);
    if (has_outcome(self, &outcome)) {
        finish(self, outcome, now);
    } else if (dsc_harq_receiver_has_work(harq)) {
        const uint64_t before = harq->frames_decoded;
        const dsc_span span = dsc_harq_receiver_work(harq);
        dsc_watch_cost(&self->cost, harq);
        self->end.report.symbols_written = harq->symbols_delivered;
        if (span.count > 0)
            self->end.report.model_bits = harq->terms.model->cross_entropy(harq->predictor);
        if (span.count > 0 && !self->end.report.is_by_versions)
            keep(self, span, now);
        self->end.report.frames_resumed = harq->frames_resumed;
        self->end.report.frames_done = harq->frames_resumed + harq->frames_decoded;
        self->end.report.frames_written = harq->window.next;
        if (harq->frames_decoded > before) {
            self->fruitless_answers = self->fruitless_rvs = 0;
            self->last_progress = now;
        }
    } else if (dsc_versions_work(self, now, &rebuilt)) {
        if (rebuilt.count > 0)
            keep(self, rebuilt, now);
    } else if (is_hopeless(self, now)) {
        dsc_conclude(self, DSC_NO_PROGRESS, now);
    } else {
        return !self->arq.is_open && dsc_asks_for_another_offer(self, now);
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
        dsc_open_offer(self, now);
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
