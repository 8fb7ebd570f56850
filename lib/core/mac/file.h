/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Content as a sender holds it: its offer, and the encoder of its frames, in each of its forms. */
#ifndef DSC_MAC_FILE_H
#define DSC_MAC_FILE_H

#include "mac/cipher.h"
#include "mac/messages.h"
#include "mac/pinned_content.h"
#include "sources/versions/rounds.h"

/* The content as it is offered first, its fallback, or the replies about its versions. */
typedef struct {
    dsc_sealed_offer sealed;
    dsc_terms_of_offer terms;
    dsc_reader reader;
    dsc_pinned_content *pinned; /* behind `reader`, unless it is a stream */
    dsc_subkey key;             /* of its frames, in this session */
    void *encoder, *splitter;
    uint8_t *frame;
} dsc_form;

struct dsc_file {
    dsc_pool pool;
    const dsc_harq *scheme;
    bool chooses_frame_bits;
    dsc_form first, fallback, versions;
    dsc_promise promise;   /* of the fallback, or zeros */
    dsc_segments segments; /* of a stream, or of the rounds */
    dsc_rounds rounds;
};

/* Call it only a few times, since the old encoder's memory is not freed. Other forms are dropped: a
 * receiver that names a scheme wants to measure that scheme. */
dsc_status dsc_file_change_scheme(dsc_file *file, dsc_link_scheme scheme);
void dsc_file_derive_keys(dsc_file *file, const dsc_key *key, dsc_session session);

/* Whether the fallback can be sent now. A promised one is asked for, and this fails if that cannot
 * be made. */
dsc_status dsc_file_ready_fallback(dsc_file *file, bool *is_ready);

/* Makes the request's round the present one. `has_it` is false if that does not follow from the
 * rounds so far, as after a restart. Fails if the file has changed, or cannot be read. */
dsc_status dsc_file_turn_to_round(dsc_file *file, const dsc_request *request, bool *has_it);

/* The RV's symbols, until the next call. `nonce` is its frame's number as the receiver counts.
 * Fails if the content has changed, or cannot be read. */
dsc_status dsc_encode_rv(const dsc_file *file, const dsc_form *form, const dsc_rv *rv,
                         uint64_t nonce, const dsc_complex **symbols);

#endif
