/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds the trellises of rate-compatible DSTTCM, and the design that suits each source and channel.
 * A candidate is judged by decoding: by the least information with which its frames pass. */
#ifndef DSC_TOOLS_DSTTCM_SEARCH_H
#define DSC_TOOLS_DSTTCM_SEARCH_H

#ifdef __cplusplus
extern "C" {
#endif

#include "codes/dsttcm/nested_pattern.h"

typedef struct {
    dsc_checks checks;
    double crossover, efficiency; /* at which it was chosen, and what it reached there */
} dsc_found_trellis;

/* `number` counts dsc_binary_checks. */
dsc_status dsc_search_trellis(int number, uint64_t seed, dsc_found_trellis *found);

dsc_status dsc_search_dsttcm_chart_row(int number, uint64_t seed, dsc_efficiency_row *row);

#ifdef __cplusplus
}
#endif

#endif
