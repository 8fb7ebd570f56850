#include "base/vector_math.h"
#include "mapping/demapper.h"

#define LOG_OF_LEAST_LIKELIHOOD (-18.42F)
#define LOG_OF_NEGLIGIBLE (-50.0F)
#define LARGEST_USABLE_POWER 1e30F
#define PREFETCH_ROWS 8

/* One vector of received symbols, measured against every point. */
typedef struct {
    dsc_vec squared[DSC_MAX_POINTS];
    dsc_vec least;
    dsc_vec gain_power;
    dsc_vec usable; /* 1 or 0 */
} distances;

DSC_INLINE dsc_vec power(dsc_complex_vec z)
{
    return z.re * z.re + z.im * z.im;
}

DSC_INLINE dsc_complex_vec zero_unless(dsc_ivec keep, dsc_complex_vec z)
{
    return (dsc_complex_vec){(dsc_vec)(keep & (dsc_ivec)z.re), (dsc_vec)(keep & (dsc_ivec)z.im)};
}

DSC_INLINE void measure(const dsc_observation *observation, unsigned points, size_t first,
                        distances *found)
{
    dsc_complex_vec y = dsc_load_complex(observation->symbols + first);
    dsc_complex_vec h = observation->gains ? dsc_load_complex(observation->gains + first)
                                           : (dsc_complex_vec){dsc_splat(1), dsc_splat(0)};
    const dsc_ivec usable = power(y) + power(h) < LARGEST_USABLE_POWER;
    y = zero_unless(usable, y);
    h = zero_unless(usable, h);

    found->usable = dsc_select(usable, dsc_splat(1), dsc_splat(0));
    found->gain_power = power(h);
    dsc_vec least = dsc_splat(INFINITY);
    for (unsigned i = 0; i < points; i++) {
        const dsc_complex x = observation->constellation->points[i];
        found->squared[i] = power(
            (dsc_complex_vec){y.re - h.re * x.re + h.im * x.im, y.im - h.re * x.im - h.im * x.re});
        least = dsc_min(least, found->squared[i]);
    }
    found->least = least;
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

DSC_INLINE dsc_power_sum demap_to(unsigned points, const dsc_observation *observation,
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
            distances found;
            measure(observation, points, (order ? order[row] : row) * DSC_LANES + lane, &found);
            for (unsigned i = 0; i < points; i++)
                dsc_store(likelihoods[row * points + i].lane + lane,
                          likelihood(&found, i, precision, LOG_OF_LEAST_LIKELIHOOD));
            gain_power += found.gain_power;
            squares += found.gain_power * found.gain_power;
            usable += found.usable;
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
    if (constellation.size == 2)
        return demap_to(2, &observation, order, noise_power, likelihoods);
    if (constellation.size == 4)
        return demap_to(4, &observation, order, noise_power, likelihoods);
    return demap_to(constellation.size, &observation, order, noise_power, likelihoods);
}

static dsc_power_sum residual(const dsc_observation *observation, size_t stride, float noise_power)
{
    const float precision = 1 / noise_power;
    dsc_vec expected = {0};
    dsc_vec usable = {0};
    for (size_t row = 0; row < observation->rows; row += stride) {
        for (unsigned lane = 0; lane < DSC_LANES; lane += DSC_WIDTH) {
            distances found;
            measure(observation, observation->constellation->size, row * DSC_LANES + lane, &found);
            dsc_vec weights = {0};
            dsc_vec weighted = {0};
            for (unsigned i = 0; i < observation->constellation->size; i++) {
                const dsc_vec weight = likelihood(&found, i, precision, LOG_OF_NEGLIGIBLE);
                weights += weight;
                weighted += weight * found.squared[i];
            }
            expected += weighted / weights;
            usable += found.usable;
        }
    }
    return (dsc_power_sum){dsc_sum_lanes(expected), 0, dsc_sum_lanes(usable)};
}

static void moments(const dsc_observation *observation, float noise_power, dsc_row *rows)
{
    const float precision = 1 / noise_power;
    for (size_t row = 0; row < observation->rows; row++) {
        for (unsigned lane = 0; lane < DSC_LANES; lane += DSC_WIDTH) {
            distances found;
            measure(observation, observation->constellation->size, row * DSC_LANES + lane, &found);
            dsc_vec weights = {0};
            dsc_vec sums[3] = {{0}, {0}, {0}};
            for (unsigned i = 0; i < observation->constellation->size; i++) {
                const dsc_complex x = observation->constellation->points[i];
                const dsc_vec weight = likelihood(&found, i, precision, LOG_OF_NEGLIGIBLE);
                weights += weight;
                sums[0] += weight * x.re;
                sums[1] += weight * x.im;
                sums[2] += weight * (x.re * x.re + x.im * x.im);
            }
            for (size_t i = 0; i < 3; i++)
                dsc_store(rows[3 * row + i].lane + lane, sums[i] / weights);
        }
    }
}

const dsc_demapper_kernels DSC_KERNEL(dsc_demapper) = {demap, residual, moments};
