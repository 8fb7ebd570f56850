/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Opens an offer at the receiver, in the form that should cost least: as it is offered, against an
 * older version, or as its fallback. It changes over if that proves wrong. */
#include "base/fail.h"
#include "mac/receiving_end.h"

#include <stdio.h>

/* The first form is judged once it has cost this share of the fallback. */
#define FAIR_TRIAL 0.04
#define SYMBOLS_OF_AN_OFFER 2000 /* with its accept */

typedef dsc_receiving_end receiver;

static dsc_status read_offer(receiver *self, dsc_terms_of_offer *terms)
{
    dsc_fields at = dsc_fields_reading(self->offer, self->offer_bits);
    memset(&self->sealed, 0, sizeof self->sealed);
    if (!dsc_offer_fields(&at, &self->sealed))
        return DSC_FAIL(DSC_INVALID, "it is malformed, or from a later release");
    return dsc_check_offer(&self->sealed.offer, terms);
}

static dsc_status init_decoding(receiver *self, const dsc_offer *offer)
{
    dsc_rounds_release(&self->matcher.rounds);
    self->matcher = (dsc_matcher){0};
    self->follower = (dsc_stream_follower){0};
    dsc_harq_receiver_release(&self->harq);
    return dsc_harq_receiver_init(&self->harq, offer, self->decoding);
}

static dsc_status init_as_offered(receiver *self)
{
    const dsc_offer *offer = &self->sealed.offer;
    DSC_TRY(init_decoding(self, offer));
    dsc_tray *tray = dsc_tray_of(&self->store);
    if (dsc_has_segments_of_any_length(offer->model) && !tray)
        return DSC_FAIL(DSC_INVALID,
                        "it is of a link_sender's bits or packets, which need a link_receiver");
    if (tray)
        DSC_TRY(dsc_tray_begin(tray, &self->sealed));
    DSC_TRY(dsc_follower_init(&self->follower, &self->harq, offer->model, tray));
    return offer->packing == DSC_XZ ? dsc_unpacker_start(&self->unpacker, offer) : DSC_OK;
}

static dsc_status init_versions(receiver *self, dsc_reader old)
{
    const dsc_offer replies = dsc_offer_of_replies(&self->sealed.offer);
    dsc_harq_receiver *harq = &self->harq;
    DSC_TRY(init_decoding(self, &replies));
    DSC_TRY(dsc_matcher_init(&self->matcher, &harq->segments, replies.frame_bits, &harq->pool));
    return dsc_matcher_start(&self->matcher, old, dsc_file_size_of(&self->sealed.offer));
}

void dsc_reject_offer(receiver *self, double now)
{
    (void)snprintf(self->end.cause, sizeof self->end.cause, "%s: %s",
                   dsc_outcome_cause(DSC_UNUSABLE_OFFER), dsc_error_message());
    dsc_conclude(self, DSC_UNUSABLE_OFFER, now);
}

/* For an xz file, the store is told the unpacked size. Its side information is dropped, since it
 * says nothing about compressed bytes. */
static bool open_store(const receiver *self, dsc_offer told, dsc_sides *sides)
{
    *sides = (dsc_sides){0};
    told.size = told.packing == DSC_XZ ? told.unpacked_size : told.size;
    const bool is_open =
        self->store.open(self->store.context, &told, sides) && sides->count <= DSC_MAX_SENDERS;
    sides->count = told.packing == DSC_XZ ? 0 : sides->count;
    return is_open;
}

static void ask_for_fallback(receiver *self, double now)
{
    self->end.report.source_bits = 8 * self->sealed.offer.size;
    self->end.report.fell_back = true;
    self->offer_bits = 0;
    dsc_enter_stage(self, DSC_ACCEPTING, now);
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

bool dsc_is_due_to_fall_back(const receiver *self)
{
    const dsc_progress_report *report = &self->end.report;
    if (dsc_form_of(self) != DSC_FIRST_FORM || self->sealed.fallback_size == 0 ||
        self->is_overhearing || self->harq.frames_resumed > 0)
        return false;
    const double fallback = 8 * (double)self->sealed.fallback_size / report->plain_rate;
    /* Frames that were asked for ahead have been paid for. */
    const double paid = (double)(report->payload_symbols - self->payload_at_open) -
                        (double)self->harq.symbols_delivered;
    return dsc_cost_to_come(&self->cost, &self->harq, FAIR_TRIAL * fallback) - paid >
           fallback + SYMBOLS_OF_AN_OFFER;
}

/* DSTTCM's other form is asked for once. What has come of a file is then void, and a stream goes on
 * from what is acknowledged. */
static bool turns_to_papers_modes(receiver *self, double now)
{
    if (!dsc_is_due_to_turn(self))
        return false;
    self->wishes = (dsc_accept){.wants_scheme = true, .scheme = DSC_DSTTCM_LINK};
    self->offer_bits = 0;
    dsc_enter_stage(self, DSC_ACCEPTING, now);
    return true;
}

bool dsc_asks_for_another_offer(receiver *self, double now)
{
    if (!dsc_is_due_to_fall_back(self))
        return turns_to_papers_modes(self, now);
    ask_for_fallback(self, now);
    return true;
}

static void begin(receiver *self, const dsc_sides *sides, double now)
{
    dsc_end *end = &self->end;
    const dsc_offer *offer = &self->sealed.offer;
    const dsc_store *store = &self->store;
    dsc_harq_receiver_start(&self->harq, &self->content_key, sides, end->report.snr_db,
                            dsc_control_mcs_table[DSC_MOST_ROBUST].preamble);
    if (store->open_resume_file && self->harq.frames > 1)
        dsc_resume_file_open(&self->harq.resume_file, store->open_resume_file(store->context),
                             &self->sealed);
    self->is_opened = true;
    self->payload_at_open = end->report.payload_symbols;
    self->cost = (dsc_cost_watch){0};
    dsc_allow_share(self, self->share);
    dsc_digester_start(&self->digester);
    end->report.stream = (dsc_stream_report){0};
    end->report.phase = DSC_TRANSFERRING;
    if (!end->report.fell_back)
        end->report.source_bits =
            offer->stream
                ? 0
                : 8 * (end->report.is_by_versions ? dsc_file_size_of(offer) : offer->size);
    end->report.bytes_found = end->report.bytes_missing = 0;
    end->report.frames = self->harq.frames;
    end->report.scheme = offer->scheme;
    end->report.packing = end->report.is_by_versions ? DSC_NOT_PACKED : offer->packing;
    end->report.frame_bits = self->harq.terms.content.frame_bits;
    end->report.frames_done = end->report.frames_written = end->frames_begun = 0;
    self->fruitless_answers = self->fruitless_rvs = 0;
    self->stage = DSC_REQUESTING;
    /* Opening is slow, so `now` is stale. Hold the first request until the next call, so that its
     * timeout starts from the true time. */
    end->csma.not_before = fmax(end->csma.not_before, nextafter(now, INFINITY));
}

/* True if the store has a file that may be an older version. An access point's sides are its other
 * senders, which line up. */
static bool finds_old_version(receiver *self, const dsc_terms_of_offer *terms, dsc_reader *old)
{
    const dsc_sealed_offer *sealed = &self->sealed;
    if (!sealed->has_versions || self->version_tries == 0 || self->takes_turns ||
        dsc_tray_of(&self->store) || (sealed->offer.file_count > 0 && !self->store.finish))
        return false;
    dsc_offer told = sealed->offer;
    told.size = told.unpacked_size = dsc_file_size_of(&told);
    told.model = DSC_BITS_MODEL;
    told.packing = DSC_NOT_PACKED;
    told.preface = 0;
    dsc_sides sides;
    if (!open_store(self, told, &sides) || dsc_size_of(sides.of[0]) < DSC_PROBE_BYTES)
        return false;
    *old = sides.of[0];
    const bool is_bits = sealed->offer.model == DSC_BITS_MODEL;
    sides.count = is_bits;
    const dsc_rivals rivals = {
        dsc_sketch_cost(terms->model, &terms->content, &sealed->sketch, &sides),
        8 * (double)(sealed->fallback_size > 0 ? sealed->fallback_size : told.size), is_bits};
    self->strategy = (dsc_strategy){.rivals = rivals};
    return self->is_overhearing || dsc_is_worth_probing(rivals);
}

void dsc_open_offer(receiver *self, double now)
{
    dsc_terms_of_offer terms;
    dsc_sides sides = {0};
    dsc_reader old = {0};
    dsc_status status = read_offer(self, &terms);
    const bool is_by_versions = status == DSC_OK && finds_old_version(self, &terms, &old);
    self->end.report.is_by_versions = is_by_versions;
    if (status == DSC_OK)
        status = is_by_versions ? init_versions(self, old) : init_as_offered(self);
    if (turns_to_papers_modes(self, now))
        return;
    if (status != DSC_OK)
        dsc_reject_offer(self, now);
    else if (self->sealed.offer.file_count > 0 && !self->store.finish)
        dsc_conclude(self, DSC_ONE_FILE_ONLY, now);
    else if (!is_by_versions && !open_store(self, self->sealed.offer, &sides))
        dsc_conclude(self, DSC_REFUSED, now);
    else if (!is_by_versions && prefers_fallback(self, &sides))
        ask_for_fallback(self, now);
    else
        begin(self, &sides, now);
}

void dsc_reopen(receiver *self, unsigned version_tries, double now)
{
    self->version_tries = version_tries;
    self->is_opened = false;
    dsc_enter_stage(self, DSC_OPENING, now);
}
