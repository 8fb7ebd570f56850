/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Symbol-rate search: runs one receiver for each candidate rate, and reports the one that receives
 * a burst with the highest SNR. */
#ifndef DSC_PHY_RATE_SEARCH_H
#define DSC_PHY_RATE_SEARCH_H

#include "phy/figures.h"

/* Enough to draw a constellation. */
#define DSC_KEPT_SYMBOLS 4000

typedef struct {
    double sps;
    /* The remaining fields are for air format 1 only. `first` is the first burst that the samples
     * completed, or zeros if they held only headers of an unknown version. */
    dsc_received_burst first; /* with up to DSC_KEPT_SYMBOLS of its symbols, and no gains */
    const dsc_path_figures *figures;
} dsc_found_rate;

typedef struct dsc_rate_search dsc_rate_search;

/* `candidates` are samples per symbol. It looks for the hello of the two-way link, or else for any
 * burst of air format 1. */
DSC_INTERNAL dsc_status dsc_rate_search_create(const double *candidates, size_t count,
                                               bool is_two_way, dsc_rate_search **search);
DSC_INTERNAL void dsc_rate_search_destroy(dsc_rate_search *search);

/* NULL unless these samples complete a burst. The result stays valid until the next call. A count
 * of 0 marks the end of the stream. */
DSC_INTERNAL const dsc_found_rate *dsc_rate_search_push(dsc_rate_search *search,
                                                        const dsc_complex *samples, size_t count);

/* Whether a receiver of air format 1 has read a header, and waits for the rest of its burst. */
DSC_INTERNAL bool dsc_rate_search_is_in_a_burst(const dsc_rate_search *search);

#endif
