/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Source bits to symbol labels. dsc_code_map() turns those into symbols. */
#ifndef DSC_CORE_ENCODER_H
#define DSC_CORE_ENCODER_H

#include <gnuradio/dsc/core/code.h>

typedef struct dsc_encoder dsc_encoder;

DSC_FUNCTION dsc_status dsc_encoder_create(const dsc_code *code, dsc_encoder **encoder);
DSC_FUNCTION void dsc_encoder_destroy(dsc_encoder *encoder);

/* Encodes one frame into frame_labels bytes. Each byte of `bits` gives its lowest bit. A count
 * below frame_bits is padded with zeros. */
DSC_FUNCTION dsc_status dsc_encoder_encode(dsc_encoder *encoder, const uint8_t *bits, size_t count,
                                           uint8_t *labels);

#endif
