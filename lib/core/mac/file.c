/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mac/file.h"

#include "base/fail.h"

/* The sketch is sent at about half the rate of the content, so this adds 3% to a fallback. */
#define FALLBACK_BITS_FOR_ONE_OF_SKETCH 64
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

dsc_status dsc_file_add_fallback(dsc_file *file, const char *notes, uint64_t size,
                                 uint64_t unpacked_size, dsc_reader content)
{
    dsc_form *first = &file->first;
    if (file->fallback.encoder || first->sealed.offer.stream)
        return DSC_FAIL(DSC_INVALID,
                        "a file has at most one fallback, and a stream has no fallback");
    DSC_TRY(dsc_check_range("a fallback's size", (double)size, 1, DSC_MAX_CONTENT_BYTES));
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
    dsc_sketch_draw(first->terms.model, &first->terms.content, first->reader,
                    8 * size / FALLBACK_BITS_FOR_ONE_OF_SKETCH, &first->sealed.sketch);
    first->sealed.fallback_size = size;
    if (!fits_a_message(&first->sealed)) /* as with many channels, a long name and a rough sketch */
        first->sealed.fallback_size = 0;
    return DSC_OK;
}

static void release_encoders(dsc_file *file)
{
    if (file->first.encoder)
        file->scheme->sending->release(file->first.encoder);
    if (file->fallback.encoder)
        file->scheme->sending->release(file->fallback.encoder);
    file->first.encoder = file->fallback.encoder = NULL;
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
    derive_key(&file->first, key, session);
    if (file->first.sealed.fallback_size > 0)
        derive_key(&file->fallback, key, session);
}

dsc_status dsc_encode_rv(const dsc_file *file, const dsc_form *form, const dsc_rv *rv,
                         uint64_t nonce, const dsc_complex **symbols)
{
    const dsc_status status = form->terms.model->split(form->splitter, rv->frame, form->frame);
    if (status != DSC_OK && form->pinned && dsc_pinned_content_has_changed(form->pinned))
        return DSC_FAIL(DSC_INVALID, "the file changed while it was sent");
    DSC_TRY(status);
    dsc_xor_keystream(&form->key, nonce, form->frame, rv->bits);
    *symbols = file->scheme->sending->encode(form->encoder, rv, form->frame);
    return DSC_OK;
}
