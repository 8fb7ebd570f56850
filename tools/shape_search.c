/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "tools/shape_search.h"

#include "base/complex.h"
#include "base/fail.h"
#include "channel/capacity.h"

#define UNIT 1000 /* of a coordinate, for points of about unit energy */
#define FIRST_STEP 64
#define LEAST_GAIN 1e-6 /* in bits: less is rounding */

/* The middle of the range in which each is the best of all, on AWGN. */
static const double snrs_db[DSC_SHAPES] = {5.5, 11.5, 18, 24.5};

static unsigned gray(unsigned number)
{
    return number ^ number >> 1;
}

/* Rings at the quantiles of a Gaussian's magnitude, with Gray labels for ring and for phase. */
static void start_with_rings(dsc_shape *shape, unsigned rings)
{
    for (unsigned ring = 0; ring < rings; ring++) {
        const double radius = UNIT * sqrt(-log(1 - (ring + 0.5) / rings));
        for (unsigned spoke = 0; spoke < rings; spoke++) {
            const double angle = DSC_PI / 2 * (spoke + 0.5) / rings;
            int *parts = &shape->coordinates[2 * (size_t)(gray(ring) * rings + gray(spoke))];
            parts[0] = (int)lround(radius * cos(angle));
            parts[1] = (int)lround(radius * sin(angle));
        }
    }
}

static void start_evenly(dsc_shape *shape, size_t levels)
{
    for (size_t i = 0; i < levels; i++)
        shape->coordinates[i] = (int)(UNIT * (2 * i + 1) / (2 * levels));
}

static double capacity_of(dsc_modulation modulation, const dsc_found_shape *found)
{
    const dsc_constellation made = dsc_constellation_with(modulation, &found->shape);
    return dsc_capacity_at(&made, found->snr_db, true);
}

/* Tries each coordinate a step either way. False if none was better there. */
static bool improve(dsc_modulation modulation, int step, dsc_found_shape *found, double *best)
{
    const double before = *best;
    for (size_t trial = 0; trial < 2 * found->coordinates; trial++) {
        int *coordinate = &found->shape.coordinates[trial / 2];
        const int was = *coordinate;
        *coordinate += trial % 2 ? step : -step;
        const double capacity = *coordinate > 0 ? capacity_of(modulation, found) : 0;
        if (capacity > *best + LEAST_GAIN)
            *best = capacity;
        else
            *coordinate = was;
    }
    return *best > before;
}

dsc_status dsc_search_shape(int number, long passes, dsc_found_shape *found)
{
    DSC_TRY(dsc_check_range("number", number, 0, DSC_SHAPES - 1));
    const dsc_modulation modulation = DSC_SHAPED_16QAM + number;
    const unsigned half_a_side = 1U << (dsc_modulation_bits(modulation) / 2 - 1);
    *found = (dsc_found_shape){.snr_db = snrs_db[number]};
    if (dsc_is_by_axis(modulation)) {
        found->coordinates = half_a_side;
        start_evenly(&found->shape, half_a_side);
    } else {
        found->coordinates = 2 * (size_t)half_a_side * half_a_side;
        start_with_rings(&found->shape, half_a_side);
    }
    double best = capacity_of(modulation, found);
    for (int step = FIRST_STEP; step > 0; step /= 2)
        for (long pass = 0; pass < passes && improve(modulation, step, found, &best); pass++) {
        }

    const dsc_constellation uniform = dsc_constellation_of(dsc_uniform_of(modulation));
    const double shannon = log2(1 + pow(10, found->snr_db / 10));
    found->name = dsc_constellation_with(modulation, &found->shape).name;
    found->share = best / shannon;
    found->share_of_uniform = dsc_capacity_at(&uniform, found->snr_db, true) / shannon;
    return DSC_OK;
}
