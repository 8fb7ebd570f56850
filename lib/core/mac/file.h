/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Content as a sender holds it: its offer, and the encoder of its frames, in each of its forms. */
#ifndef DSC_MAC_FILE_H
#define DSC_MAC_FILE_H

#include "mac/cipher.h"
#include "mac/messages.h"
#include "mac/pinned_content.h"

/* The content as it is offered first, or its fallback. */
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
    dsc_form first, fallback;
    dsc_segments segments; /* of a stream */
};

/* Call it only a few times, since the old encoder's memory is not freed. The fallback is dropped: a
 * receiver that names a scheme wants to measure that scheme. */
dsc_status dsc_file_change_scheme(dsc_file *file, dsc_link_scheme scheme);
void dsc_file_derive_keys(dsc_file *file, const dsc_key *key, dsc_session session);

/* The RV's symbols, until the next call. `nonce` is its frame's number as the receiver counts.
 * Fails if the content has changed, or cannot be read. */
dsc_status dsc_encode_rv(const dsc_file *file, const dsc_form *form, const dsc_rv *rv,
                         uint64_t nonce, const dsc_complex **symbols);

#endif
