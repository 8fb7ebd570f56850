/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Coded rows on the constellations of BICM: each row of symbols carries the next few. */
#ifndef DSC_CODES_BICM_GRAY_MAPPING_H
#define DSC_CODES_BICM_GRAY_MAPPING_H

#include "base/cpu.h"
#include "codes/bicm/rate_compatible.h"
#include "mapping/modulation.h"

/* What the channel has said of a frame, in all its increments. */
typedef struct dsc_soft_buffer {
    dsc_sequence sequence;
    dsc_row *lr;    /* [length] */
    bool *is_heard; /* [length]; the likelihood ratios of other rows are undefined */
} dsc_soft_buffer;

/* Some rows of symbols, as a stretch of the coded sequence. */
typedef struct {
    size_t first_row; /* coded */
    size_t symbol_rows;
    dsc_modulation modulation;
} dsc_stretch;

/* In coded rows. */
static inline size_t dsc_stretch_length(dsc_stretch stretch)
{
    return stretch.symbol_rows * dsc_modulation_bits(stretch.modulation);
}

/* Writes dsc_label_bytes() for each symbol. */
void dsc_label_stretch(const dsc_word *coded, size_t length, dsc_stretch stretch, uint8_t *labels);

/* The caller checks the pool. */
void dsc_soft_buffer_allocate(dsc_soft_buffer *heard, size_t variables, dsc_pool *pool);
void dsc_soft_buffer_start(dsc_soft_buffer *heard, dsc_sequence sequence);

/* Multiplies `lr` by what the likelihoods of one row of symbols say of label bit `bit`. */
void dsc_demap_label_bit(dsc_modulation modulation, const dsc_row *likelihoods, unsigned bit,
                         dsc_row *lr, dsc_isa isa);

/* Adds the demapper's likelihoods for the stretch to what was heard. */
void dsc_demap_stretch(const dsc_soft_buffer *heard, dsc_stretch stretch,
                       const dsc_row *likelihoods, dsc_isa isa);

/* What a fixed-rate code's whole frame of likelihoods says, in place of what was heard. */
void dsc_demap_frame(dsc_soft_buffer *heard, dsc_sequence sequence, const dsc_code *code,
                     const dsc_row *likelihoods, dsc_isa isa);

/* How many bits of information the heard rows hold. */
double dsc_heard_information(const dsc_soft_buffer *heard, dsc_isa isa);

typedef struct {
    /* As dsc_demap_label_bit(), for one axis or for a constellation that has none. */
    void (*demap_bit)(const dsc_row *likelihoods, unsigned points, unsigned bit, dsc_row *lr);
    /* The entropy, in bits, that a row of likelihood ratios leaves. */
    double (*entropy)(const dsc_row *lr);
} dsc_bit_demapper_kernels;

DSC_DECLARE_KERNELS(dsc_bit_demapper_kernels, dsc_bit_demapper);

#endif
