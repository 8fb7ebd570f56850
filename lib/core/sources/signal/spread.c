/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sources/signal/spread.h"

#include <math.h>

/* In levels. An exact repeat then costs nothing to speak of. */
#define LEAST_SPREAD 0.02
/* Of multiplicative updates, which keep the weights positive. More change no cost by a thousandth.
 */
#define ROUNDS 24
#define WIDE 8 /* instants to either side */

/* Of `each_way` values on both sides, the nearest `near` away and the rest `step` apart. */
static float mean_size(const float *values, size_t length, size_t at, size_t near, size_t step,
                       int each_way)
{
    float sum = 0;
    int count = 0;
    for (size_t off = near; off < near + (size_t)each_way * step; off += step) {
        if (off <= at) {
            sum += fabsf(values[at - off]);
            count++;
        }
        if (at + off < length) {
            sum += fabsf(values[at + off]);
            count++;
        }
    }
    return count > 0 ? sum / (float)count : 0;
}

/* What cubic interpolation leaves. */
static double fine_detail(const double *levels, size_t length, size_t at, size_t stride)
{
    const double outer =
        levels[at] -
        (dsc_tap(levels, length, at, -3, stride) + dsc_tap(levels, length, at, 3, stride)) / 2;
    return (9 * dsc_detail(levels, length, at, stride) - outer) / 8;
}

dsc_level_view dsc_view_level(dsc_track *track, size_t stride, size_t gap)
{
    for (size_t at = stride; at < track->length; at += 2 * stride) {
        double sum = 0;
        for (int i = 0; i < track->neighbour_count; i++)
            sum += fabs(fine_detail(track->neighbours[i].levels, track->length, at, stride));
        track->activity[at] = (float)sum;
    }
    double sum = 0;
    double count = 0;
    for (size_t at = 2 * stride; at < track->length; at += 4 * stride, count++)
        sum += fabsf(track->misses[at]);
    return (dsc_level_view){stride, gap, sum / fmax(count, 1)};
}

dsc_signs dsc_signs_at(const dsc_track *track, const dsc_level_view *view, size_t at, double centre)
{
    const size_t length = track->length;
    const size_t stride = view->stride;
    const size_t gap = view->gap;
    /* Midway between two instants of the coarser level. */
    const size_t between = (at + 2 * stride) / (4 * stride) * (4 * stride);
    const double before = track->levels[at - stride];
    const double after = dsc_tap(track->levels, length, at, 1, stride);
    return (dsc_signs){{
        (float)view->usual_miss,
        mean_size(track->misses, length, between, 2 * stride, 4 * stride, 1),
        mean_size(track->misses, length, between, 2 * stride, 4 * stride, WIDE),
        gap > 0 ? mean_size(track->misses, length, at, gap, 4 * stride, 2) : 0,
        gap > 0 ? mean_size(track->misses, length, at, gap, 4 * stride, WIDE) : 0,
        mean_size(track->activity, length, at, 0, 2 * stride, 2),
        mean_size(track->activity, length, at, 0, 2 * stride, WIDE),
        (float)fabs(centre - (before + after) / 2),
        (float)fabs(after - before),
    }};
}

double dsc_spread_of(const dsc_signs *weights, const dsc_signs *signs)
{
    double spread = LEAST_SPREAD;
    for (int i = 0; i < DSC_SIGNS; i++)
        spread += weights->of[i] * signs->of[i];
    return spread;
}

dsc_signs dsc_weigh_signs(const dsc_signs *signs, const double *errors, size_t count)
{
    double totals[DSC_SIGNS] = {0};
    double error = 0;
    for (size_t n = 0; n < count; n++) {
        error += errors[n];
        for (int i = 0; i < DSC_SIGNS; i++)
            totals[i] += signs[n].of[i];
    }
    dsc_signs weights;
    for (int i = 0; i < DSC_SIGNS; i++)
        weights.of[i] = totals[i] > 1e-6 ? (float)(error / totals[i] / DSC_SIGNS) : 0;
    for (int round = 0; round < ROUNDS; round++) {
        double seen[DSC_SIGNS] = {0};
        double expected[DSC_SIGNS] = {0};
        for (size_t n = 0; n < count; n++) {
            const double inverse = 1 / dsc_spread_of(&weights, &signs[n]);
            for (int i = 0; i < DSC_SIGNS; i++) {
                seen[i] += signs[n].of[i] * inverse * inverse * errors[n];
                expected[i] += signs[n].of[i] * inverse;
            }
        }
        for (int i = 0; i < DSC_SIGNS; i++)
            weights.of[i] *= (float)(seen[i] / (expected[i] + 1e-30));
    }
    return weights;
}
