/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A sketch is a few values from random places of a content. Set beside the same of its side
 * information, it tells a receiver what the content would cost, before any of it is sent. */
#ifndef DSC_SOURCES_SKETCH_H
#define DSC_SOURCES_SKETCH_H

#include "sources/source_model.h"

#define DSC_LONGEST_SKETCH 1024

typedef struct {
    size_t count;
    int32_t values[DSC_LONGEST_SKETCH];
} dsc_sketch;

/* It takes about `bits` on the air, or fewer. */
void dsc_sketch_draw(const dsc_source_model *model, const dsc_content *content, dsc_reader source,
                     uint64_t bits, dsc_sketch *sketch);

void dsc_sketch_fields(dsc_fields *at, const dsc_source_model *model, dsc_sketch *sketch);

/* The size in bits of a content without side information that would take the same airtime. It errs
 * on the high side, and the more so for a short sketch. It moves the best of the sides to the
 * front. */
double dsc_sketch_cost(const dsc_source_model *model, const dsc_content *content,
                       const dsc_sketch *sketch, dsc_sides *sides);

#endif
