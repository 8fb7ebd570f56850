/* SPDX-License-Identifier: GPL-3.0-or-later */
/* In place of the demapper: the likelihoods of whole labels, from the LLRs of their bits. */
#ifndef DSC_MAPPING_LABEL_LLRS_H
#define DSC_MAPPING_LABEL_LLRS_H

#include "base/cpu.h"
#include "base/row.h"

/* Rows of 16 symbols. Each has `labels` labels of `label_bits` LLRs, highest first and positive for
 * 1. NaN says nothing. */
typedef struct {
    const float *llrs;
    size_t rows;
    unsigned labels, label_bits;
    unsigned axes; /* of the constellation: a symbol's bits are shared between them, I's first */
} dsc_label_llrs;

typedef struct {
    /* Writes what the demapper would, and takes the same `order`. Returns the number of symbols of
     * which nothing was said. */
    size_t (*to_likelihoods)(const dsc_label_llrs *given, const uint32_t *order,
                             dsc_row *likelihoods);
} dsc_label_llr_kernels;

DSC_DECLARE_KERNELS(dsc_label_llr_kernels, dsc_label_llr);

#endif
