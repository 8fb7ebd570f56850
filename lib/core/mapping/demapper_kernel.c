/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/vector_math.h"
#include "mapping/demapper.h"

#define LOG_OF_LEAST_LIKELIHOOD (-18.42F)
#define LOG_OF_NEGLIGIBLE (-50.0F)
#define LARGEST_USABLE_POWER 1e30F
#define PREFETCH_ROWS 8

/* One vector of received symbols. */
typedef struct {
    dsc_complex_vec y, h;
    dsc_vec gain_power;
    dsc_vec usable; /* 1 or 0 */
} received;

/* Those, or one axis of them, measured against every point. */
typedef struct {
    dsc_vec squared[DSC_MAX_POINTS];
    dsc_vec least;
} distances;

DSC_INLINE dsc_vec power(dsc_complex_vec z)
{
    return z.re * z.re + z.im * z.im;
}

DSC_INLINE dsc_complex_vec zero_unless(dsc_ivec keep, dsc_complex_vec z)
{
    return (dsc_complex_vec){(dsc_vec)(keep & (dsc_ivec)z.re), (dsc_vec)(keep & (dsc_ivec)z.im)};
}

DSC_INLINE received receive(const dsc_observation *observation, size_t first)
{
    const dsc_complex_vec y = dsc_load_complex(observation->symbols + first);
    dsc_complex_vec h = observation->gains ? dsc_load_complex(observation->gains + first)
                                           : (dsc_complex_vec){dsc_splat(1), dsc_splat(0)};
    const dsc_ivec usable = power(y) + power(h) < LARGEST_USABLE_POWER;
    h = zero_unless(usable, h);
    return (received){zero_unless(usable, y), h, power(h),
                      dsc_select(usable, dsc_splat(1), dsc_splat(0))};
}

DSC_INLINE void measure_points(const received *in, const dsc_complex *points, unsigned count,
                               distances *found)
{
    const dsc_complex_vec y = in->y;
    const dsc_complex_vec h = in->h;
    dsc_vec least = dsc_splat(INFINITY);
    for (unsigned i = 0; i < count; i++) {
        const dsc_complex x = points[i];
        found->squared[i] = power(
            (dsc_complex_vec){y.re - h.re * x.re + h.im * x.im, y.im - h.re * x.im - h.im * x.re});
        least = dsc_min(least, found->squared[i]);
    }
    found->least = least;
}

/* The symbol is turned until its gain is real, which parts I from Q. */
DSC_INLINE void measure_levels(const received *in, unsigned axis, const dsc_complex *levels,
                               unsigned count, distances *found)
{
    const dsc_complex_vec y = in->y;
    const dsc_complex_vec h = in->h;
    const dsc_vec gain = dsc_sqrt(in->gain_power);
    const dsc_vec turned = axis ? y.im * h.re - y.re * h.im : y.re * h.re + y.im * h.im;
    const dsc_vec part = dsc_select(gain > 0, turned / gain, axis ? y.im : y.re);
    dsc_vec least = dsc_splat(INFINITY);
    for (unsigned i = 0; i < count; i++) {
        const dsc_vec apart = part - gain * levels[i].re;
        found->squared[i] = apart * apart;
        least = dsc_min(least, found->squared[i]);
    }
    found->least = least;
}

/* `size` and `axes` are the constellation's, apart so that they can be constants. */
DSC_INLINE void measure(const received *in, const dsc_constellation *constellation, unsigned size,
                        unsigned axes, unsigned axis, distances *found)
{
    if (axes == 2)
        measure_levels(in, axis, constellation->points, size, found);
    else
        measure_points(in, constellation->points, size, found);
}

DSC_INLINE dsc_vec likelihood(const distances *found, unsigned point, float precision,
                              float least_log)
{
    const dsc_vec exponent = (found->least - found->squared[point]) * precision;
    return dsc_exp(dsc_max(exponent, dsc_splat(least_log)));
}

/* Rows are read in shuffled order, which the CPU cannot foresee. */
DSC_INLINE void prefetch_row(const dsc_observation *observation, size_t row)
{
    for (size_t i = row * DSC_LANES; i < (row + 1) * DSC_LANES; i += DSC_LANES / 2) {
        __builtin_prefetch(observation->symbols + i);
        if (observation->gains)
            __builtin_prefetch(observation->gains + i);
    }
}

DSC_INLINE dsc_power_sum demap_to(unsigned size, unsigned axes, const dsc_observation *observation,
                                  const uint32_t *order, float noise_power, dsc_row *likelihoods)
{
    const float precision = 1 / noise_power;
    dsc_vec gain_power = {0};
    dsc_vec squares = {0};
    dsc_vec usable = {0};
    for (size_t row = 0; row < observation->rows; row++) {
        if (order && row + PREFETCH_ROWS < observation->rows)
            prefetch_row(observation, order[row + PREFETCH_ROWS]);
        for (unsigned lane = 0; lane < DSC_LANES; lane += DSC_WIDTH) {
            const received in = receive(observation, (order ? order[row] : row) * DSC_LANES + lane);
            for (unsigned axis = 0; axis < axes; axis++) {
                distances found;
                measure(&in, observation->constellation, size, axes, axis, &found);
                for (unsigned i = 0; i < size; i++)
                    dsc_store(likelihoods[(row * axes + axis) * size + i].lane + lane,
                              likelihood(&found, i, precision, LOG_OF_LEAST_LIKELIHOOD));
            }
            gain_power += in.gain_power;
            squares += in.gain_power * in.gain_power;
            usable += in.usable;
        }
    }
    return (dsc_power_sum){dsc_sum_lanes(gain_power), dsc_sum_lanes(squares),
                           dsc_sum_lanes(usable)};
}

static dsc_power_sum demap(const dsc_observation *given, const uint32_t *order, float noise_power,
                           dsc_row *likelihoods)
{
    /* Copies, which the stores cannot alias. The smallest sizes are constants, so that their
     * distances stay in registers. */
    const dsc_constellation constellation = *given->constellation;
    const dsc_observation observation = {&constellation, given->symbols, given->gains, given->rows};
    if (constellation.is_by_axis)
        return demap_to(constellation.size, 2, &observation, order, noise_power, likelihoods);
    if (constellation.size == 2)
        return demap_to(2, 1, &observation, order, noise_power, likelihoods);
    if (constellation.size == 4)
        return demap_to(4, 1, &observation, order, noise_power, likelihoods);
    return demap_to(constellation.size, 1, &observation, order, noise_power, likelihoods);
}

static dsc_power_sum residual(const dsc_observation *observation, size_t stride, float noise_power)
{
    const dsc_constellation *constellation = observation->constellation;
    const unsigned axes = dsc_axes_of(constellation);
    const float precision = 1 / noise_power;
    dsc_vec expected = {0};
    dsc_vec usable = {0};
    for (size_t row = 0; row < observation->rows; row += stride) {
        for (unsigned lane = 0; lane < DSC_LANES; lane += DSC_WIDTH) {
            const received in = receive(observation, row * DSC_LANES + lane);
            for (unsigned axis = 0; axis < axes; axis++) {
                distances found;
                measure(&in, constellation, constellation->size, axes, axis, &found);
                dsc_vec weights = {0};
                dsc_vec weighted = {0};
                for (unsigned i = 0; i < constellation->size; i++) {
                    const dsc_vec weight = likelihood(&found, i, precision, LOG_OF_NEGLIGIBLE);
                    weights += weight;
                    weighted += weight * found.squared[i];
                }
                expected += weighted / weights;
            }
            usable += in.usable;
        }
    }
    return (dsc_power_sum){dsc_sum_lanes(expected), 0, dsc_sum_lanes(usable)};
}

/* Adds to the three moments. A level is real, so on axis 1 its mean is the imaginary part's. */
DSC_INLINE void add_moments(const received *in, const dsc_constellation *constellation,
                            unsigned axis, float precision, dsc_vec moments[3])
{
    distances found;
    measure(in, constellation, constellation->size, dsc_axes_of(constellation), axis, &found);
    dsc_vec weights = {0};
    dsc_vec sums[3] = {{0}, {0}, {0}};
    for (unsigned i = 0; i < constellation->size; i++) {
        const dsc_complex x = constellation->points[i];
        const dsc_vec weight = likelihood(&found, i, precision, LOG_OF_NEGLIGIBLE);
        weights += weight;
        sums[0] += weight * x.re;
        sums[1] += weight * x.im;
        sums[2] += weight * (x.re * x.re + x.im * x.im);
    }
    moments[axis] += sums[0] / weights;
    moments[1 - axis] += sums[1] / weights;
    moments[2] += sums[2] / weights;
}

static void moments(const dsc_observation *observation, float noise_power, dsc_row *rows)
{
    for (size_t row = 0; row < observation->rows; row++) {
        for (unsigned lane = 0; lane < DSC_LANES; lane += DSC_WIDTH) {
            const received in = receive(observation, row * DSC_LANES + lane);
            dsc_vec sums[3] = {{0}, {0}, {0}};
            for (unsigned axis = 0; axis < dsc_axes_of(observation->constellation); axis++)
                add_moments(&in, observation->constellation, axis, 1 / noise_power, sums);
            for (size_t i = 0; i < 3; i++)
                dsc_store(rows[3 * row + i].lane + lane, sums[i]);
        }
    }
}

const dsc_demapper_kernels DSC_KERNEL(dsc_demapper) = {demap, residual, moments};
