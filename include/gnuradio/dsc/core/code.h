/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A code describes one scheme and frame length. Both ends of a link are built from it. */
#ifndef DSC_CORE_CODE_H
#define DSC_CORE_CODE_H

#include <gnuradio/dsc/core/status.h>

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define DSC_MIN_FRAME_BITS 64
#define DSC_MAX_FRAME_BITS 1000000

/* Immutable, so threads may share it. It must outlive what is created from it. */
typedef struct dsc_code dsc_code;

DSC_FUNCTION void dsc_code_destroy(dsc_code *code);

DSC_FUNCTION size_t dsc_code_frame_bits(const dsc_code *code);

/* Channel symbols in a frame, with the CRC and any padding. */
DSC_FUNCTION size_t dsc_code_frame_symbols(const dsc_code *code);
/* Bytes that the encoder makes of a frame: a label for each symbol, or for 1024QAM one for I and
 * then one for Q. */
DSC_FUNCTION size_t dsc_code_frame_labels(const dsc_code *code);
/* Bits in each of those bytes, with any that dsc_code_map() punctures. */
DSC_FUNCTION unsigned dsc_code_label_bits(const dsc_code *code);

/* "dsttcm", "incremental", "utcm", "relay", "ra" or "uncoded", and which of that scheme's codes it
 * is. */
DSC_FUNCTION const char *dsc_code_scheme(const dsc_code *code);
DSC_FUNCTION int dsc_code_mode(const dsc_code *code);
DSC_FUNCTION bool dsc_code_punctured(const dsc_code *code);
/* Whether its constellation is one of the shaped ones. */
DSC_FUNCTION bool dsc_code_shaped(const dsc_code *code);
/* For the incremental code, the number of its degrees and graph; otherwise 0. */
DSC_FUNCTION int dsc_code_design(const dsc_code *code);

/* The constellation on the air, such as "8PSK". */
DSC_FUNCTION const char *dsc_code_modulation(const dsc_code *code);

/* For people, such as "DSTTCM mode 2, 8PSK/QPSK". */
DSC_FUNCTION const char *dsc_code_name(const dsc_code *code);

/* Punctures the encoder's labels and maps them to `count` symbols of unit mean energy. A label that
 * the code does not have gives DSC_INVALID and the symbol 0; the others are still mapped. */
DSC_FUNCTION dsc_status dsc_code_map(const dsc_code *code, const uint8_t *labels, size_t count,
                                     dsc_complex *symbols);

#endif
