/* SPDX-License-Identifier: GPL-3.0-or-later */
/* From a soft buffer to the likelihoods of the two trellises' branches. A row that was not sent is
 * equally likely either way. The systematic bits go to the first trellis alone, which hands them on
 * with its extrinsic as in TTCM. */
#ifndef DSC_CODES_DSTTCM_DEPUNCTURER_H
#define DSC_CODES_DSTTCM_DEPUNCTURER_H

#include "codes/bicm/gray_mapping.h"
#include "codes/dsttcm/nested_pattern.h"

typedef struct {
    /* Writes [rows][points] of `likelihoods`, or if that is NULL of `logs`. With two points, they
     * are by parity; with four, by label. */
    void (*depuncture)(const dsc_soft_buffer *heard, dsc_row_kind parity, unsigned points,
                       dsc_row *likelihoods, dsc_fixed_row *logs);
} dsc_depuncturer_kernels;

DSC_DECLARE_KERNELS(dsc_depuncturer_kernels, dsc_depuncturer);

#endif
