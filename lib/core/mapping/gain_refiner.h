/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Iterative channel estimation: improves the gains by using soft symbols as pilots. */
#ifndef DSC_MAPPING_GAIN_REFINER_H
#define DSC_MAPPING_GAIN_REFINER_H

#include "base/row.h"
#include "mapping/demapper.h"
#include "mapping/smoother.h"

typedef struct {
    size_t rows;
    const uint32_t *air_row; /* when each row of `moments` was sent; NULL for in order */
    dsc_row *moments;        /* in: [rows][3], each symbol's mean in two parts and mean energy */
    dsc_complex *gains;      /* out */
    dsc_smoother smoother;
} dsc_gain_refiner;

/* The caller checks the pool. */
void dsc_gain_refiner_allocate(dsc_gain_refiner *refiner, size_t rows, const uint32_t *air_row,
                               dsc_pool *pool);

/* Whether the gains changed enough to decode again. `gains` may be NULL, or the refiner's own. */
bool dsc_refine_gains(const dsc_gain_refiner *refiner, const dsc_complex *symbols,
                      const dsc_complex *gains, double noise_power);

/* Decision-directed, with the constellation in place of a decoder, for up to the refiner's rows.
 * Returns the gains to use. */
const dsc_complex *dsc_refine_gains_undecoded(const dsc_gain_refiner *refiner,
                                              const dsc_observation *observation,
                                              const dsc_demapper_kernels *demapper,
                                              double noise_power);

#endif
