/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mac/messages.h"

#include "base/fail.h"
#include "mac/cipher.h"

/* Limits the time to check an offer, which visits every frame of a picture. The default frame
 * length never comes near it. */
#define MOST_SAMPLE_FRAMES (1 << 20)
/* The codes for a segment's last frame. Four to the octave leave it under a fifth padding. */
#define EVERY_OTHER_STEP UINT64_C(0x5555555555555555)
#define RATE_STEPS 256.0 /* the final ACK gives a rate in 1/256 bit per symbol */
#define SIZE_OF_A_USUAL_FRAME 1500
#define GENERATOR_BITS 7 /* enough for a trellis of 64 states */

bool dsc_accept_fields(dsc_fields *at, bool is_open, dsc_accept *accept)
{
    accept->station_id = (unsigned)dsc_field(at, DSC_CONNECTION_BITS, accept->station_id);
    accept->wants_fallback = dsc_field(at, 1, accept->wants_fallback);
    accept->wants_scheme = dsc_field(at, 1, accept->wants_scheme);
    if (accept->wants_scheme) {
        const uint64_t number = dsc_field(at, 4, accept->scheme);
        accept->wants_scheme = dsc_harq_of((dsc_link_scheme)number); /* ignore an unknown one */
        accept->scheme = accept->wants_scheme ? (dsc_link_scheme)number : DSC_DSTTCM_LINK;
    }
    if (!is_open)
        accept->nonce = (unsigned)dsc_field(at, DSC_RECEIVER_NONCE_BITS, accept->nonce);
    return dsc_fields_are_whole(at);
}

/* False if it holds a zero byte. */
static bool text_field(dsc_fields *at, char text[UINT8_MAX + 1])
{
    const size_t length = dsc_field(at, 8, strlen(text));
    dsc_byte_fields(at, text, length);
    return strlen(text) == length;
}

static void generator_fields(dsc_fields *at, dsc_offer *offer)
{
    for (int mode = 1; mode <= 4; mode++) {
        int *checks = offer->generators.of_mode[mode - 1];
        if (dsc_field(at, 1, checks[0] != 0))
            for (int i = 0; i <= mode; i++)
                checks[i] = (int)dsc_field(at, GENERATOR_BITS, (uint64_t)checks[i]);
    }
}

static uint32_t file_number_field(dsc_fields *at, uint32_t value)
{
    const uint64_t number = dsc_golomb_field(at, 0, value);
    at->failed = at->failed || number > DSC_MAX_BATCH_FILES;
    return at->failed ? 0 : (uint32_t)number;
}

bool dsc_can_have_versions(const dsc_offer *offer)
{
    const bool is_bits = offer->model == DSC_BITS_MODEL && offer->packing == DSC_NOT_PACKED;
    return (is_bits || offer->packing == DSC_TABLE) && dsc_harq_of(offer->scheme)->is_rateless &&
           dsc_file_size_of(offer) > 0;
}

dsc_offer dsc_offer_of_replies(const dsc_offer *first)
{
    const uint64_t size = dsc_file_size_of(first);
    const dsc_offer bits = {.size = size > SIZE_OF_A_USUAL_FRAME ? size : SIZE_OF_A_USUAL_FRAME,
                            .scheme = first->scheme};
    return (dsc_offer){.model = DSC_BIT_STREAM_MODEL,
                       .scheme = first->scheme,
                       .frame_bits = dsc_frame_bits_for(&bits),
                       .stream = DSC_STORED_STREAM};
}

static void other_form_fields(dsc_fields *at, const dsc_source_model *model,
                              dsc_sealed_offer *sealed)
{
    const uint64_t forms =
        dsc_golomb_field(at, 0, (sealed->fallback_size > 0) + 2U * sealed->has_versions);
    if (forms & 1)
        sealed->fallback_size = 1 + dsc_golomb_field(at, 16, sealed->fallback_size - 1);
    sealed->has_versions = forms & 2;
    at->failed =
        at->failed || forms > 3 || (sealed->has_versions && !dsc_can_have_versions(&sealed->offer));
    if (sealed->has_versions && sealed->offer.packing == DSC_TABLE)
        dsc_byte_fields(at, sealed->file_digest.bytes, sizeof sealed->file_digest.bytes);
    else
        sealed->file_digest = sealed->digest;
    if (forms > 0)
        dsc_sketch_fields(at, model, &sealed->sketch);
}

bool dsc_offer_fields(dsc_fields *at, dsc_sealed_offer *sealed)
{
    dsc_offer *offer = &sealed->offer;
    /* First, so that a final ACK can name even a file whose offer is not understood. */
    offer->file_count = file_number_field(at, offer->file_count);
    if (offer->file_count > 0)
        offer->file_index = file_number_field(at, offer->file_index) % offer->file_count;
    const uint64_t model_number = dsc_field(at, 4, offer->model);
    const uint64_t scheme_number = dsc_field(at, 4, offer->scheme);
    const dsc_source_model *model = dsc_source_model_of((dsc_model)model_number);
    const dsc_harq *scheme = dsc_harq_of((dsc_link_scheme)scheme_number);
    if (!model || !scheme)
        return false;
    offer->model = (dsc_model)model_number;
    offer->scheme = (dsc_link_scheme)scheme_number;
    offer->frame_bits = (long)dsc_field(at, 20, (uint64_t)offer->frame_bits);
    model->offer_fields(at, offer);
    if (model->is_exact) {
        offer->preface = dsc_field(at, 1, offer->preface > 0)
                             ? 1 + dsc_golomb_field(at, 8, offer->preface - 1)
                             : 0;
        offer->size += offer->preface;
    }
    offer->packing = (dsc_packing)dsc_field(at, 2, offer->packing);
    if (offer->packing != DSC_NOT_PACKED)
        offer->unpacked_size = dsc_golomb_field(at, 16, offer->unpacked_size);
    if (!scheme->is_rateless)
        generator_fields(at, offer);
    dsc_byte_fields(at, sealed->digest.bytes, sizeof sealed->digest.bytes);
    other_form_fields(at, model, sealed);
    return text_field(at, offer->name) && text_field(at, offer->notes) && dsc_fields_are_whole(at);
}

bool dsc_is_same_content(const dsc_sealed_offer *a, const dsc_sealed_offer *b)
{
    const dsc_offer *x = &a->offer;
    const dsc_offer *y = &b->offer;
    return (x->stream || dsc_digests_agree(&a->digest, &b->digest)) && x->stream == y->stream &&
           x->size == y->size && x->format.width == y->format.width && x->model == y->model &&
           x->max_error == y->max_error && x->packing == y->packing &&
           strcmp(x->name, y->name) == 0 && strcmp(x->notes, y->notes) == 0;
}

static dsc_status find_lengths(dsc_terms_of_offer *terms)
{
    if (terms->frames > MOST_SAMPLE_FRAMES)
        return DSC_FAIL(DSC_INVALID, "its samples would take more than %d frames: use longer ones",
                        MOST_SAMPLE_FRAMES);
    terms->bits = 0;
    for (uint64_t frame = 0; frame < terms->frames; frame++) {
        const size_t bits = terms->model->bits_of(&terms->content, frame);
        terms->lengths.steps |= UINT64_C(1) << dsc_step_for(bits);
        terms->bits += bits;
    }
    return DSC_OK;
}

dsc_status dsc_check_offer(const dsc_offer *offer, dsc_terms_of_offer *terms)
{
    const dsc_source_model *model = dsc_source_model_of(offer->model);
    if (!model)
        return DSC_FAIL(DSC_INVALID, "model is unknown");
    if (!memchr(offer->name, 0, sizeof offer->name) ||
        !memchr(offer->notes, 0, sizeof offer->notes))
        return DSC_FAIL(DSC_INVALID, "name and notes must each end in a zero byte");
    DSC_TRY(dsc_check_link_mode(offer->scheme, DSC_SILENT));
    if (offer->size > DSC_MAX_CONTENT_BYTES)
        return DSC_FAIL(DSC_INVALID, "its size of %llu bytes is past the limit of 4 GiB",
                        (unsigned long long)offer->size);
    DSC_TRY(dsc_check_range("frame_bits", (double)offer->frame_bits, DSC_MIN_FRAME_BITS,
                            DSC_MAX_OFFER_FRAME_BITS));
    DSC_TRY(dsc_check_range("stream", offer->stream, DSC_NO_STREAM, DSC_LIVE_STREAM));
    DSC_TRY(dsc_check_packing(offer));
    if (offer->stream && offer->file_count > 0)
        return DSC_FAIL(DSC_INVALID, "a batch holds no stream");
    const bool has_any_lengths = dsc_has_segments_of_any_length(offer->model);
    if (!model->is_exact &&
        (offer->max_error > 0 || offer->is_420 || (offer->stream && !has_any_lengths)))
        return DSC_FAIL(DSC_INVALID, "max_error, is_420 and stream go with the samples model");
    *terms = (dsc_terms_of_offer){offer->preface > 0 ? &dsc_prefaced_model : model,
                                  {offer->size,
                                   {offer->format, offer->is_420, offer->max_error},
                                   offer->frame_bits,
                                   .is_stream = offer->stream != DSC_NO_STREAM,
                                   .preface = offer->preface,
                                   .sample_model = model},
                                  .lengths = {offer->frame_bits, 0},
                                  .bits = 8 * offer->size};
    memcpy(terms->content.ranges, offer->ranges, sizeof offer->ranges);
    DSC_TRY(terms->model->count_frames(&terms->content, &terms->frames));
    if (has_any_lengths) {
        const uint64_t longest = UINT64_C(1) << dsc_step_for((size_t)offer->frame_bits);
        terms->lengths.steps = longest | (EVERY_OTHER_STEP & (longest - 1));
    }
    return model->is_exact ? find_lengths(terms) : DSC_OK;
}

const char *dsc_last_part_of(const char *name)
{
    for (const char *letter = name; *letter; letter++)
        name = *letter == '/' || *letter == '\\' ? letter + 1 : name;
    return name;
}

bool dsc_is_fit_name(const char *path)
{
    bool begins_part = true;
    for (const char *letter = path; *letter; letter++) {
        if ((unsigned char)*letter < ' ' || *letter == '\x7f' || *letter == '\\' ||
            (begins_part && (*letter == '.' || *letter == '/')))
            return false;
        begins_part = *letter == '/';
    }
    return !begins_part;
}

const char *dsc_offer_file_name(const dsc_offer *offer)
{
    const char *name = offer->file_count > 0 ? offer->name : dsc_last_part_of(offer->name);
    return dsc_is_fit_name(name) ? name : NULL;
}

bool dsc_polling_list_fields(dsc_fields *at, dsc_polling_list *polling_list)
{
    polling_list->count = 1 + dsc_field(at, 4, polling_list->count - 1);
    for (size_t i = 0; i < polling_list->count; i++)
        polling_list->connections[i] =
            (unsigned)dsc_field(at, DSC_CONNECTION_BITS, polling_list->connections[i]);
    return dsc_fields_are_whole(at);
}

bool dsc_poll_fields(dsc_fields *at, dsc_poll *poll)
{
    poll->segment = dsc_golomb_field(at, 7, poll->segment);
    poll->unfinished = dsc_golomb_field(at, 0, poll->unfinished);
    poll->has_room = dsc_field(at, 1, poll->has_room);
    poll->may_ring = dsc_field(at, 1, poll->may_ring);
    return dsc_fields_are_whole(at) && poll->unfinished <= poll->segment;
}

static void extent_fields(dsc_fields *at, dsc_extent *extent)
{
    if (!dsc_field(at, 1, extent->bits > 0))
        return;
    extent->bits = 1 + dsc_golomb_field(at, 12, extent->bits - 1);
    extent->number = (uint8_t)dsc_field(at, 8, extent->number);
    extent->position = dsc_golomb_field(at, 16, extent->position);
    extent->is_lone = dsc_field(at, 1, extent->is_lone);
    extent->list_bits = dsc_golomb_field(at, 6, extent->list_bits);
    at->failed = at->failed || extent->list_bits > DSC_LONGEST_PDU_LIST;
    for (size_t i = 0; !at->failed && i < extent->list_bits; i++)
        extent->list[i] = (uint8_t)dsc_field(at, 1, extent->list[i]);
}

void dsc_digest_segment(const dsc_content *content, dsc_span bytes,
                        const dsc_segment_status *status, uint8_t digest[8])
{
    const dsc_extent *extent = &status->extent;
    const uint64_t place[] = {extent->position, extent->bits};
    dsc_digester digester;
    dsc_digester_start(&digester);
    dsc_digester_add(&digester, content, bytes);
    sha256_update(&digester.hash, strlen(status->notes), (const uint8_t *)status->notes);
    if (extent->bits > 0) {
        sha256_update(&digester.hash, sizeof place, (const uint8_t *)place);
        sha256_update(&digester.hash, extent->list_bits, extent->list);
    }
    sha256_digest(&digester.hash, sizeof status->digest, digest);
}

static double milliseconds_field(dsc_fields *at, double seconds)
{
    return (double)dsc_golomb_field(at, 6, (uint64_t)fmin(fmax(1e3 * seconds + 0.5, 0), 1e9)) / 1e3;
}

bool dsc_segment_status_fields(dsc_fields *at, dsc_segment_status *status)
{
    const uint64_t news = dsc_field(at, 3, status->news);
    if (news >= DSC_KINDS_OF_NEWS)
        return false;
    status->news = (dsc_news)news;
    status->pause = milliseconds_field(at, status->pause);
    if (news == DSC_SEGMENT_TAKEN) {
        status->age = milliseconds_field(at, status->age);
        status->dropped = dsc_golomb_field(at, 0, status->dropped);
        if (dsc_field(at, 1, status->notes[0] != 0) && !text_field(at, status->notes))
            return false;
        dsc_byte_fields(at, status->digest, sizeof status->digest);
        extent_fields(at, &status->extent);
    }
    return dsc_fields_are_whole(at);
}

const char *dsc_outcome_cause(dsc_transfer_outcome outcome)
{
    static const char *const causes[DSC_OUTCOMES] = {
        [DSC_EXACT] = "",
        [DSC_WRONG_DIGEST] = "what arrived does not have the sender's digest",
        [DSC_UNUSABLE_OFFER] = "the receiver cannot use the offer",
        [DSC_REFUSED] = "the receiver refused the offer",
        [DSC_NOT_STORED] = "the receiver could not store the content",
        [DSC_NO_PROGRESS] = "no frame decodes: the channel or the side information is too poor",
        [DSC_BROKEN_SOURCE] = "the stream broke off at the sender",
        [DSC_JOINED_LATE] = "the sender no longer has the stream's first pictures: start it again",
        [DSC_NO_SUCH_ADDRESS] = "the receiver expects fewer senders than this address",
        [DSC_ADDRESS_TAKEN] = "another sender has the same address; give each its own",
        [DSC_NAME_TAKEN] = "another sender has a file of the same name; rename one",
        [DSC_OTHER_CONTENT] = "the receiver is part way through other content, and keeps to that",
        [DSC_ONE_FILE_ONLY] =
            "the receiver takes one file only; for several, give it a folder and no other senders",
        [DSC_CHANGED_SOURCE] = "the sender's file changed, or could no longer be read",
    };
    return causes[outcome];
}

bool dsc_final_ack_fields(dsc_fields *at, dsc_final_ack *final_ack)
{
    const uint64_t outcome = dsc_field(at, 4, final_ack->outcome);
    if (outcome >= DSC_OUTCOMES)
        return false;
    final_ack->outcome = (dsc_transfer_outcome)outcome;
    final_ack->file_index = file_number_field(at, final_ack->file_index);
    if (outcome == DSC_EXACT) {
        dsc_byte_fields(at, final_ack->digest.bytes, sizeof final_ack->digest.bytes);
        const unsigned steps = dsc_saturating_field(
            at, 12,
            final_ack->plain_rate > 0 ? (unsigned)lround(final_ack->plain_rate * RATE_STEPS) : 0);
        final_ack->plain_rate = steps > 0 ? steps / RATE_STEPS : NAN;
    }
    return dsc_fields_are_whole(at);
}
