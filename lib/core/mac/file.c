/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mac/file.h"

#include "base/fail.h"

/* The sketch is sent at about half the rate of the content, so this adds 3% to a fallback. */
#define FALLBACK_BITS_FOR_ONE_OF_SKETCH 64
/* A sketch of bits only counts differences, so past this many it grows more slowly. */
#define ROUGH_SKETCH 128
#define FALLBACK_BITS_FOR_A_FURTHER_BIT 1024
/* An offer's place in a batch is set later, and takes at most this many bits. */
#define BITS_OF_A_PLACE 80

/* Fills in the offer's defaults, except those that depend on the content, and checks it. */
static dsc_status settle_offer(dsc_offer *offer, dsc_terms_of_offer *terms)
{
    DSC_TRY(dsc_check_link_mode(offer->scheme, DSC_SILENT));
    if (offer->frame_bits == 0)
        offer->frame_bits = dsc_frame_bits_for(offer);
    memset(offer->ranges, 0, sizeof offer->ranges);
    offer->file_index = offer->file_count = 0;
    return dsc_check_offer(offer, terms);
}

dsc_status dsc_station_check_offer(const dsc_offer *offer)
{
    dsc_offer copy = *offer;
    dsc_terms_of_offer terms;
    return settle_offer(&copy, &terms);
}

/* Cuts the form's content into frames, and makes the encoder for them. */
static dsc_status init_coding(dsc_file *file, dsc_form *form)
{
    const dsc_offer *offer = &form->sealed.offer;
    const dsc_terms_of_offer *terms = &form->terms;
    dsc_pool *pool = &file->pool;
    DSC_TRY(dsc_check_offer(offer, &form->terms));
    form->terms.content.segments = &file->segments;
    file->scheme = dsc_harq_of(offer->scheme);
    form->encoder = dsc_pool_take(pool, 1, file->scheme->sending->size);
    form->splitter = dsc_pool_take(pool, 1, terms->model->splitter_size);
    form->frame = DSC_TAKE(pool, uint8_t, (size_t)offer->frame_bits);
    DSC_TRY(dsc_pool_status(pool));
    DSC_TRY(file->scheme->sending->init(
        form->encoder, &(dsc_code_choice){offer->scheme, terms->lengths, offer->generators}, pool));
    DSC_TRY(dsc_pool_status(pool));
    return terms->model->init_splitter(form->splitter, &terms->content, form->reader, pool);
}

/* The form's offer must already be set. */
static dsc_status init_form(dsc_file *file, dsc_form *form, dsc_reader content)
{
    dsc_offer *offer = &form->sealed.offer;
    DSC_TRY(settle_offer(offer, &form->terms));
    const dsc_terms_of_offer *terms = &form->terms;
    if (!offer->stream) {
        DSC_TRY(dsc_pin_content(content, offer->size, &file->pool, &form->pinned));
        content = dsc_pinned_reader(form->pinned);
    }
    if (terms->model->complete_offer)
        DSC_TRY(terms->model->complete_offer(offer, content));
    form->reader = content;
    DSC_TRY(init_coding(file, form));
    return offer->stream ? DSC_OK
                         : dsc_digest_content(&terms->content, content, &form->sealed.digest);
}

static bool fits_a_message(dsc_sealed_offer *sealed)
{
    uint8_t bits[DSC_LONGEST_PLAINTEXT - BITS_OF_A_PLACE];
    dsc_fields at = dsc_fields_writing(bits, sizeof bits);
    return dsc_offer_fields(&at, sealed);
}

dsc_status dsc_file_create(const dsc_offer *offer, dsc_reader content, dsc_file **file)
{
    dsc_pool pool = {0};
    dsc_file *made = DSC_TAKE(&pool, dsc_file, 1);
    if (!made)
        return dsc_pool_status(&pool);
    made->pool = pool;
    made->first.sealed.offer = *offer;
    made->chooses_frame_bits = offer->frame_bits == 0;
    dsc_status status = init_form(made, &made->first, content);
    if (status == DSC_OK && !fits_a_message(&made->first.sealed))
        status = DSC_FAIL(DSC_INVALID, "the offer is too long for a message: shorten its name");
    if (status == DSC_OK)
        *file = made;
    else
        dsc_file_destroy(made);
    return status;
}

/* Gives the first offer its sketch, for other forms of about that size. They are left out if it is
 * then too long, as with many channels and a long name. */
static void announce_forms(dsc_form *first, uint64_t size)
{
    uint64_t bits = 8 * size / FALLBACK_BITS_FOR_ONE_OF_SKETCH;
    if (first->sealed.offer.model == DSC_BITS_MODEL && bits > ROUGH_SKETCH)
        bits = ROUGH_SKETCH + 8 * size / FALLBACK_BITS_FOR_A_FURTHER_BIT;
    dsc_sketch_draw(first->terms.model, &first->terms.content, first->reader, bits,
                    &first->sealed.sketch);
    if (!fits_a_message(&first->sealed)) {
        first->sealed.fallback_size = 0;
        first->sealed.has_versions = false;
    }
}

static dsc_status check_fallback(const dsc_file *file, uint64_t size)
{
    if (file->fallback.encoder || file->first.sealed.offer.stream)
        return DSC_FAIL(DSC_INVALID,
                        "a file has at most one fallback, and a stream has no fallback");
    return dsc_check_range("a fallback's size", (double)size, 1, DSC_MAX_CONTENT_BYTES);
}

dsc_status dsc_file_promise_fallback(dsc_file *file, dsc_promise promise)
{
    DSC_TRY(check_fallback(file, promise.size));
    if (!promise.keep)
        return DSC_FAIL(DSC_INVALID, "a promise must have its function");
    file->promise = promise;
    file->first.sealed.fallback_size = promise.size;
    announce_forms(&file->first, promise.size);
    return DSC_OK;
}

dsc_status dsc_file_ready_fallback(dsc_file *file, bool *is_ready)
{
    if (!file->fallback.encoder && !file->promise.keep(file->promise.context, file))
        return DSC_FAIL(DSC_INVALID, "the file could not be compressed");
    *is_ready = file->fallback.encoder;
    file->fallback.sealed.offer.file_index = file->first.sealed.offer.file_index;
    file->fallback.sealed.offer.file_count = file->first.sealed.offer.file_count;
    return DSC_OK;
}

dsc_status dsc_file_offer_versions(dsc_file *file, dsc_reader text)
{
    dsc_sealed_offer *sealed = &file->first.sealed;
    dsc_form *versions = &file->versions;
    if (!dsc_can_have_versions(&sealed->offer))
        return DSC_FAIL(DSC_INVALID, "versions are for bits or a table, with a rateless scheme");
    const dsc_content bytes = {.size = dsc_file_size_of(&sealed->offer)};
    *versions = (dsc_form){
        .sealed = {.offer = dsc_offer_of_replies(&sealed->offer), .digest = sealed->digest},
        .reader = file->first.reader,
        .pinned = file->first.pinned};
    if (sealed->offer.packing == DSC_TABLE) {
        DSC_TRY(dsc_pin_content(text, bytes.size, &file->pool, &versions->pinned));
        versions->reader = dsc_pinned_reader(versions->pinned);
        DSC_TRY(dsc_digest_content(&bytes, versions->reader, &versions->sealed.digest));
    }
    sealed->has_versions = true;
    sealed->file_digest = versions->sealed.digest;
    announce_forms(&file->first, sealed->fallback_size > 0 ? sealed->fallback_size : bytes.size);
    return DSC_OK;
}

static dsc_status blame_any_change(const dsc_form *form, dsc_status status)
{
    if (status != DSC_OK && form->pinned && dsc_pinned_content_has_changed(form->pinned))
        return DSC_FAIL(DSC_INVALID, "the file changed while it was sent");
    return status;
}

/* Its memory is taken only now, since most receivers have no older version. */
static dsc_status start_rounds(dsc_file *file)
{
    dsc_form *form = &file->versions;
    if (!form->encoder) {
        DSC_TRY(init_coding(file, form));
        DSC_TRY(dsc_rounds_init(&file->rounds, &file->segments, form->sealed.offer.frame_bits,
                                &file->pool));
    }
    form->key = file->first.key;
    return dsc_rounds_start(&file->rounds, form->reader,
                            dsc_file_size_of(&file->first.sealed.offer));
}

dsc_status dsc_file_turn_to_round(dsc_file *file, const dsc_request *request, bool *has_it)
{
    dsc_rounds *rounds = &file->rounds;
    const dsc_query_bits *query = &request->query;
    const bool is_repeated = query->count == rounds->query.count &&
                             memcmp(query->bits, rounds->query.bits, query->count) == 0;
    *has_it = request->round == rounds->map.rounds && (query->count == 0 || is_repeated);
    if (*has_it || query->count == 0 ||
        (request->round != 1 && request->round != rounds->map.rounds + 1))
        return DSC_OK;
    if (request->round == 1)
        DSC_TRY(start_rounds(file));
    *has_it = dsc_rounds_apply(rounds, query) == DSC_OK;
    const dsc_status status = *has_it ? dsc_rounds_reply(rounds) : DSC_OK;
    file->versions.key = dsc_round_key(&file->versions.key, query->bits, query->count);
    if (!*has_it || status != DSC_OK)
        dsc_rounds_release(rounds);
    return blame_any_change(&file->versions, status);
}

dsc_status dsc_file_add_fallback(dsc_file *file, const char *notes, uint64_t size,
                                 uint64_t unpacked_size, dsc_reader content)
{
    dsc_form *first = &file->first;
    DSC_TRY(check_fallback(file, size));
    DSC_TRY(dsc_check_range("the notes' length", (double)strlen(notes), 0, DSC_MAX_NOTES_BYTES));
    dsc_offer *offer = &file->fallback.sealed.offer;
    *offer = first->sealed.offer;
    offer->model = DSC_BITS_MODEL;
    offer->size = size;
    offer->preface = 0;
    offer->packing = unpacked_size > 0 ? DSC_XZ : DSC_NOT_PACKED;
    offer->unpacked_size = unpacked_size;
    offer->frame_bits = offer->max_error = 0;
    offer->is_420 = false;
    memcpy(offer->notes, notes, strlen(notes) + 1);
    DSC_TRY(init_form(file, &file->fallback, content));
    if (!file->promise.keep) { /* or else the first offer may have gone, and must stay as it is */
        first->sealed.fallback_size = size;
        announce_forms(first, size);
    }
    return DSC_OK;
}

static void release_encoders(dsc_file *file)
{
    dsc_form *const forms[] = {&file->first, &file->fallback, &file->versions};
    for (size_t i = 0; i < sizeof forms / sizeof(dsc_form *); i++) {
        if (forms[i]->encoder)
            file->scheme->sending->release(forms[i]->encoder);
        forms[i]->encoder = NULL;
    }
    dsc_rounds_release(&file->rounds);
}

void dsc_file_destroy(dsc_file *file)
{
    if (!file)
        return;
    release_encoders(file);
    dsc_pool_release(file->pool);
}

dsc_status dsc_file_change_scheme(dsc_file *file, dsc_link_scheme scheme)
{
    dsc_offer *offer = &file->first.sealed.offer;
    release_encoders(file);
    file->first.sealed.fallback_size = 0;
    file->first.sealed.has_versions = false;
    offer->scheme = scheme;
    if (file->chooses_frame_bits)
        offer->frame_bits = dsc_frame_bits_for(offer);
    return init_coding(file, &file->first);
}

static void derive_key(dsc_form *form, const dsc_key *key, dsc_session session)
{
    uint8_t offer[DSC_LONGEST_PLAINTEXT];
    dsc_fields at = dsc_fields_writing(offer, sizeof offer);
    dsc_offer_fields(&at, &form->sealed);
    form->key = dsc_content_key(key, session, form->sealed.offer.stream, offer, at.used);
}

void dsc_file_derive_keys(dsc_file *file, const dsc_key *key, dsc_session session)
{
    const dsc_subkey before = file->first.key;
    derive_key(&file->first, key, session);
    if (memcmp(before.bytes, file->first.key.bytes, sizeof before.bytes) != 0)
        dsc_rounds_release(&file->rounds);
    if (file->fallback.encoder)
        derive_key(&file->fallback, key, session);
}

dsc_status dsc_encode_rv(const dsc_file *file, const dsc_form *form, const dsc_rv *rv,
                         uint64_t nonce, const dsc_complex **symbols)
{
    DSC_TRY(
        blame_any_change(form, form->terms.model->split(form->splitter, rv->frame, form->frame)));
    dsc_xor_keystream(&form->key, nonce, form->frame, rv->bits);
    *symbols = file->scheme->sending->encode(form->encoder, rv, form->frame);
    return DSC_OK;
}
