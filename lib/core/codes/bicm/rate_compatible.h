/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A rate-compatible code has one long sequence of coded rows, of which any first part is a good
 * code. Each of its designs is another such sequence for the same frame. */
#ifndef DSC_CODES_BICM_RATE_COMPATIBLE_H
#define DSC_CODES_BICM_RATE_COMPATIBLE_H

#include "codes/scheme.h"

/* The most coded rows for each row of the source. After them the sequence repeats. */
#define DSC_LOWEST_RATE 8

typedef struct {
    const void *structure; /* the code's own, such as a graph; NULL for none */
    size_t length;         /* in rows */
} dsc_sequence;

/* For a link, on which each frame may have another design. */
typedef struct {
    unsigned first_design, designs;
    /* A code that serves only these functions, and decoders of soft buffers. */
    dsc_status (*create)(long frame_bits, dsc_code **code);
    /* It is built on first use. */
    dsc_sequence (*sequence)(dsc_code *code, unsigned design);
    /* `scratch` has three words for each slot. */
    void (*encode)(const dsc_code *code, dsc_sequence sequence, const dsc_word *slots,
                   dsc_word *scratch, dsc_word *coded);
} dsc_rate_compatible;

extern const dsc_rate_compatible dsc_incremental_designs, dsc_dsttcm_designs;

dsc_status dsc_check_design(const dsc_rate_compatible *family, unsigned design);

/* Sets a code's constellation and layout, for `frame_symbols` rounded up to whole rows. */
dsc_status dsc_code_init_bicm(dsc_code *code, long frame_bits, size_t slots, long frame_symbols,
                              const char *modulation);

#endif
