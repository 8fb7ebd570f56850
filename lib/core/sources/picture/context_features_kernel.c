/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sources/picture/neighbourhood.h"

/* Keeps units and logarithms of differences finite. In levels. */
#define LEAST_SPREAD 0.125F

enum { MISS, DETAIL, CHANGE };

/* One vector of a patch. */
typedef struct {
    dsc_vec around[DSC_NEIGHBOURS];
} ring;

/* One vector of a tile, on its way from what was seen to the features. */
typedef struct {
    const dsc_neighbourhood *seen;
    int v;
    ring value, moved, change; /* the first two less their means, and value less moved */
    dsc_vec base, moved_detail, blur, memory_offset;
    dsc_vec per_unit, log_unit;
    dsc_strip *next; /* feature */
} feature_part;

#define AT(strip) DSC_PART(strip, part->v)

DSC_INLINE dsc_vec mean_of_nearest(const feature_part *part, const dsc_strip *strips)
{
    return (AT(strips[0]) + AT(strips[1]) + AT(strips[2]) + AT(strips[3])) * 0.25F;
}

DSC_INLINE ring ring_of(const feature_part *part, const dsc_patch *patch, dsc_vec less)
{
    ring made;
    for (int n = 0; n < DSC_NEIGHBOURS; n++)
        made.around[n] = AT(patch->around[n]) - less;
    return made;
}

DSC_INLINE ring difference_of(const feature_part *part, const dsc_patch *a, const dsc_patch *b)
{
    ring made;
    for (int n = 0; n < DSC_NEIGHBOURS; n++)
        made.around[n] = AT(a->around[n]) - AT(b->around[n]);
    return made;
}

DSC_INLINE dsc_vec mean_size(const dsc_vec *values, int count)
{
    dsc_vec sum = {0};
    for (int n = 0; n < count; n++)
        sum += dsc_abs(values[n]);
    return sum * (1.0F / (float)count);
}

DSC_INLINE dsc_vec weigh(const ring *terms, const float *weights)
{
    dsc_vec sum = {0};
    for (int n = 0; n < DSC_NEIGHBOURS; n++)
        sum += weights[n] * terms->around[n];
    return sum;
}

/* Straight between the powers of two, which is all that a network needs. */
DSC_INLINE dsc_vec rough_log2(dsc_vec value)
{
    return __builtin_convertvector((dsc_ivec)value - (127 << 23), dsc_vec) * 0x1p-23F;
}

/* Features are about 1 in size, and do not depend on the samples' scale. */
DSC_INLINE void note(feature_part *part, dsc_vec feature)
{
    AT(*part->next++) = feature;
}

DSC_INLINE void note_size(feature_part *part, dsc_vec size)
{
    note(part, 0.5F * (rough_log2(dsc_abs(size) + LEAST_SPREAD) - part->log_unit));
}

DSC_INLINE void note_signed(feature_part *part, dsc_vec difference)
{
    const dsc_vec units = difference * part->per_unit;
    note(part, 3 * units / (4 + dsc_abs(units)));
}

DSC_INLINE void interpolate(feature_part *part, const dsc_linear_model *linear, dsc_terms *terms)
{
    const dsc_neighbourhood *seen = part->seen;
    const dsc_vec mean = AT(terms->mean) = mean_of_nearest(part, seen->value.around);
    const dsc_vec moved_mean = mean_of_nearest(part, seen->moved.around);
    part->value = ring_of(part, &seen->value, mean);
    part->moved = ring_of(part, &seen->moved, moved_mean);
    part->change = difference_of(part, &seen->value, &seen->moved);
    for (int n = 0; n < DSC_NEIGHBOURS; n++)
        AT(terms->spatial[n]) = part->value.around[n];
    AT(terms->roughness) = mean_size(part->value.around, DSC_NEIGHBOURS);
    part->base = mean + weigh(&part->value, linear->spatial.weights);
    part->moved_detail =
        AT(seen->moved.here) - moved_mean - weigh(&part->moved, linear->spatial.weights);
    part->blur = mean_of_nearest(part, seen->moved_beside) - AT(seen->moved.here);
    part->memory_offset = mean - mean_of_nearest(part, seen->memory.around);
}

DSC_INLINE dsc_vec predict_jointly(const feature_part *part, const dsc_linear_model *linear,
                                   dsc_terms *terms)
{
    const dsc_neighbourhood *seen = part->seen;
    dsc_strip *term = terms->joint;
    for (int n = 0; n < DSC_NEIGHBOURS; n++) {
        AT(*term++) = part->value.around[n];
        AT(*term++) = part->change.around[n];
    }
    AT(*term++) = part->moved_detail;
    AT(*term++) = part->blur;
    AT(*term++) = AT(seen->side.here) - part->base;
    AT(*term++) = AT(seen->memory.here) - AT(seen->moved.here);
    AT(*term++) = part->memory_offset;
    for (int i = 0; i < DSC_EARLIER_CHANNELS; i++)
        for (int kind = MISS; kind <= CHANGE; kind++)
            AT(*term++) = AT(seen->earlier[i][kind]);
    dsc_vec sum = {0};
    for (int i = 0; i < DSC_JOINT_TERMS; i++)
        sum += linear->joint.weights[i] * AT(terms->joint[i]);
    return sum;
}

DSC_INLINE void guess(const feature_part *part, dsc_vec joint, dsc_surroundings *found)
{
    const dsc_neighbourhood *seen = part->seen;
    const dsc_vec base = part->base;
    const dsc_vec memory = AT(seen->memory.here) - base;
    const dsc_vec guesses[DSC_GUESSES] = {dsc_splat(0),
                                          joint,
                                          part->moved_detail,
                                          AT(seen->side.here) - base,
                                          AT(seen->moved.here) - base,
                                          memory,
                                          memory + part->memory_offset};
    const dsc_vec *value = part->value.around;
    const dsc_vec hints[DSC_HINTS] = {AT(found->unit),
                                      (value[0] + value[1] - value[2] - value[3]) * 0.25F,
                                      mean_of_nearest(part, seen->value.around) - base,
                                      part->blur,
                                      AT(seen->earlier[0][MISS]),
                                      AT(seen->earlier[1][MISS])};
    for (int i = 0; i < DSC_GUESSES; i++)
        AT(found->guesses[i]) = guesses[i];
    for (int i = 0; i < DSC_HINTS; i++)
        AT(found->hints[i]) = hints[i];
    AT(found->base) = base;
    AT(found->side) = AT(seen->side.here);
}

/* 10 features: how far off the neighbours' predictions were. Sets the unit. */
DSC_INLINE void note_misses(feature_part *part, const dsc_pass *pass, dsc_surroundings *found)
{
    const ring misses = ring_of(part, &part->seen->miss, dsc_splat(0));
    const dsc_vec nearest = mean_size(misses.around, 4);
    const dsc_vec middle = mean_size(misses.around + 4, 8);
    const dsc_vec last = mean_size(misses.around + 12, 4);
    dsc_vec unit = 0.4F * (nearest + middle) + 0.2F * last;
    /* Side information that fits is seen at once, while the misses would shrink pass by pass. */
    if (pass->kind != DSC_COARSEST)
        unit = dsc_min(unit, 2 * mean_size(part->change.around, DSC_NEIGHBOURS));
    AT(found->unit) = unit += LEAST_SPREAD;
    part->per_unit = 1 / unit;
    part->log_unit = rough_log2(unit);
    note(part, 0.5F * part->log_unit);
    note_size(part, nearest);
    note_size(part, last);
    note_size(part, AT(part->seen->miss.here));
    for (int n = 0; n < DSC_NEAREST; n++)
        note_signed(part, misses.around[n]);
    note_size(part, AT(part->seen->earlier[0][MISS]));
    note_size(part, AT(part->seen->earlier[1][MISS]));
}

/* 19 features: the picture's own texture. */
DSC_INLINE void note_texture(feature_part *part, const dsc_terms *terms)
{
    const dsc_vec *value = part->value.around;
    for (int n = 1; n < DSC_NEIGHBOURS; n++)
        note_signed(part, value[n]);
    note_size(part, mean_size(value, DSC_NEAREST));
    note_size(part, AT(terms->roughness));
    note_size(part, value[0] - value[1]);
    note_size(part, value[2] - value[3]);
}

DSC_INLINE dsc_vec share_unchanged(const dsc_vec *changes, int count)
{
    dsc_ivec sum = {0};
    for (int n = 0; n < count; n++)
        sum -= dsc_abs(changes[n]) < 0.5F;
    return __builtin_convertvector(sum, dsc_vec) * (2.0F / (float)count) - 1;
}

/* 16 features: how well each earlier picture fits the neighbours. */
DSC_INLINE void note_fit(feature_part *part)
{
    const dsc_neighbourhood *seen = part->seen;
    const ring still = difference_of(part, &seen->value, &seen->side);
    note_size(part, mean_size(still.around, DSC_NEAREST));
    note_size(part, mean_size(still.around, DSC_NEIGHBOURS));
    note(part, share_unchanged(still.around, DSC_NEAREST));
    note(part, share_unchanged(still.around, DSC_NEIGHBOURS));

    ring unlike;
    dsc_vec together = {0};
    dsc_vec power = dsc_splat(LEAST_SPREAD);
    for (int n = 0; n < DSC_NEIGHBOURS; n++) {
        const dsc_vec value = part->value.around[n];
        const dsc_vec moved = part->moved.around[n];
        unlike.around[n] = value - moved;
        together += value * moved;
        power += value * value + moved * moved;
    }
    note(part, 4 * together / power - 1);
    note_size(part, mean_size(unlike.around, DSC_NEAREST));
    note_size(part, mean_size(unlike.around, DSC_NEIGHBOURS));
    note_size(part, mean_size(part->change.around, DSC_NEAREST));
    note_size(part, mean_size(part->change.around, DSC_NEIGHBOURS));
    note_size(part, mean_size(part->moved.around, DSC_NEAREST));
    dsc_vec forgotten[DSC_NEAREST];
    for (int n = 0; n < DSC_NEAREST; n++) {
        note_signed(part, part->change.around[n]);
        forgotten[n] = AT(seen->value.around[n]) - AT(seen->memory.around[n]);
    }
    note_size(part, mean_size(forgotten, DSC_NEAREST));
    note_size(part, AT(seen->earlier[0][CHANGE]));
}

/* 11 features: how far the guesses lie apart. */
DSC_INLINE void note_guesses(feature_part *part, const dsc_surroundings *found)
{
    for (int i = 1; i <= 4; i++)
        note_signed(part, AT(found->guesses[i]));
    note_signed(part, AT(found->guesses[5]) - AT(found->guesses[4]));
    note_signed(part, part->blur);
    note_signed(part, AT(part->seen->earlier[0][MISS]));
    note_size(part, part->moved_detail);
    note_size(part, AT(found->guesses[3]) - AT(found->guesses[1]));
    note_size(part, AT(found->guesses[5]) - AT(found->guesses[4]));
    note_size(part, AT(found->guesses[4]) - AT(found->guesses[1]));
}

/* 8 features: where in the picture's order and range the sample lies. The last is the bias. */
DSC_INLINE void note_setting(feature_part *part, const dsc_view *view)
{
    const dsc_pass *pass = &view->batch->pass;
    const dsc_picture_shape *shape = &view->canvas->shape;
    note(part, dsc_clamp(part->base * (2.0F / (float)dsc_top_level(shape)) - 1, 1));
    const float setting[] = {pass->kind == DSC_COARSEST,
                             pass->kind == DSC_CENTRES ? -1.0F : pass->kind == DSC_ALONG_COLUMNS,
                             (float)(dsc_is_subsampled(shape, view->batch->channel) ? 4 : 2) /
                                 (float)(pass->stride + (pass->kind == DSC_COARSEST) * 16),
                             view->batch->channel > 0,
                             shape->format.height == 1 ? -1.0F : view->canvas->has_memory,
                             shape->max_error > 0,
                             1};
    for (size_t i = 0; i < sizeof setting / sizeof *setting; i++)
        note(part, dsc_splat(setting[i]));
}

static void extract(const dsc_view *view, const uint32_t indices[DSC_TILE], dsc_terms *terms,
                    dsc_surroundings *found)
{
    dsc_neighbourhood seen;
    dsc_gather_neighbourhood(view, indices, &seen);
    for (int v = 0; v < DSC_STRIP_VECTORS; v++) {
        feature_part part;
        part.seen = &seen;
        part.v = v;
        part.next = found->features;
        interpolate(&part, view->linear, terms);
        note_misses(&part, &view->batch->pass, found);
        guess(&part, predict_jointly(&part, view->linear, terms), found);
        note_texture(&part, terms);
        note_fit(&part);
        note_guesses(&part, found);
        note_setting(&part, view);
    }
}

/* `strips` has `count` terms and their target, and is a multiple of 4 long. */
DSC_INLINE void add_products(dsc_strip *strips, int count, const dsc_strip *weights,
                             dsc_products *products)
{
    const int rows = (count + 4) / 4 * 4;
    float by_sample[DSC_TILE * DSC_PRODUCTS_WIDTH] = {0};
    for (int i = 0; i < rows; i++)
        for (int v = 0; v < DSC_STRIP_VECTORS; v++)
            DSC_PART(strips[i], v) =
                i <= count ? DSC_PART(strips[i], v) * DSC_PART(*weights, v) : dsc_splat(0);
    dsc_transpose(strips, count + 1, DSC_PRODUCTS_WIDTH, by_sample);
    dsc_multiply((dsc_matrix){strips->at, DSC_TILE, 1}, by_sample, rows, DSC_TILE,
                 DSC_PRODUCTS_WIDTH, true, products->of[0]);
    products->examples += DSC_TILE;
}

/* An example counts for less where errors are usually large, and where its own is. */
DSC_INLINE dsc_vec root_of_weight(dsc_vec usual, dsc_vec error)
{
    return 1 / dsc_sqrt(usual * (usual + dsc_abs(error)));
}

static void add_examples(dsc_terms *terms, const dsc_surroundings *found, const dsc_strip *values,
                         dsc_products *spatial, dsc_products *joint)
{
    dsc_strip weights[2];
    for (int v = 0; v < DSC_STRIP_VECTORS; v++) {
        const dsc_vec detail = DSC_PART(*values, v) - DSC_PART(found->base, v);
        DSC_PART(terms->spatial[DSC_NEIGHBOURS], v) =
            DSC_PART(*values, v) - DSC_PART(terms->mean, v);
        DSC_PART(terms->joint[DSC_JOINT_TERMS], v) = detail;
        DSC_PART(weights[0], v) = root_of_weight(1 + 0.25F * DSC_PART(terms->roughness, v), detail);
        DSC_PART(weights[1], v) = root_of_weight(0.5F + DSC_PART(found->unit, v),
                                                 detail - DSC_PART(found->guesses[1], v));
    }
    add_products(terms->spatial, DSC_NEIGHBOURS, &weights[0], spatial);
    if (joint)
        add_products(terms->joint, DSC_JOINT_TERMS, &weights[1], joint);
}

const dsc_context_features_kernels DSC_KERNEL(dsc_context_features) = {extract, add_examples};
