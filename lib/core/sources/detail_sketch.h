/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What sketches of samples share. A sample's detail is how far it lies from the mean of its
 * neighbours. Where the side information has the same detail, it predicts well; where there is
 * none, the neighbours do. */
#ifndef DSC_SOURCES_DETAIL_SKETCH_H
#define DSC_SOURCES_DETAIL_SKETCH_H

#include "base/fields.h"

#define DSC_LARGEST_DETAIL UINT16_MAX

void dsc_detail_fields(dsc_fields *at, int32_t *values, size_t count);

/* In bits for a sample, with the side's detail or without, whichever is less. It errs on the high
 * side by its standard error. */
double dsc_detail_entropy(const int32_t *source, const int32_t *side, size_t count);

#endif
