/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sources/sketch.h"

#include "base/random.h"

#include <math.h>

static void draw_values(const dsc_source_model *model, const dsc_content *content,
                        dsc_reader reader, dsc_sketch *sketch)
{
    dsc_rng rng = dsc_rng_make(content->size, DSC_FOR_SKETCH);
    /* One from each of so many equal stretches, which leaves less to luck. */
    for (size_t i = 0; i < sketch->count; i++)
        sketch->values[i] = model->sketching->value_at(
            content, reader, ((double)i + dsc_rng_uniform(&rng)) / (double)sketch->count);
}

void dsc_sketch_draw(const dsc_source_model *model, const dsc_content *content, dsc_reader source,
                     uint64_t bits, dsc_sketch *sketch)
{
    bits /= content->shape.format.depth > 8 ? content->shape.format.depth / 8 : 1;
    bits = bits < DSC_LONGEST_SKETCH ? bits : DSC_LONGEST_SKETCH;
    sketch->count = content->size > 0 ? (size_t)bits / model->sketching->usual_bits : 0;
    draw_values(model, content, source, sketch);
}

void dsc_sketch_fields(dsc_fields *at, const dsc_source_model *model, dsc_sketch *sketch)
{
    const uint64_t count = dsc_golomb_field(at, 6, sketch->count);
    at->failed = at->failed || count > DSC_LONGEST_SKETCH;
    sketch->count = at->failed ? 0 : count;
    model->sketching->fields(at, sketch->values, sketch->count);
}

double dsc_sketch_cost(const dsc_source_model *model, const dsc_content *content,
                       const dsc_sketch *sketch, dsc_sides *sides)
{
    if (sketch->count == 0 || content->size == 0)
        return INFINITY;
    double least = INFINITY;
    for (size_t i = 0; i < sides->count || i == 0; i++) {
        const dsc_reader side = i < sides->count ? sides->of[i] : (dsc_reader){0};
        dsc_sketch own = {.count = sketch->count};
        draw_values(model, content, side, &own);
        const double cost = model->sketching->cost(content, sketch->values, own.values, own.count);
        if (cost < least) {
            least = cost;
            sides->of[i] = sides->of[0];
            sides->of[0] = side;
        }
    }
    return least;
}
