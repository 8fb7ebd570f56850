/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Geometric shaping: moves a constellation's points to where BICM carries the most. */
#ifndef DSC_TOOLS_SHAPE_SEARCH_H
#define DSC_TOOLS_SHAPE_SEARCH_H

#include "base/internal.h"
#include "mapping/modulation.h"

#define DSC_SHAPES (DSC_MODULATIONS - DSC_SHAPED_16QAM)

typedef struct {
    dsc_shape shape;
    size_t coordinates; /* that are used */
    const char *name;
    double snr_db;                  /* that it is made for */
    double share, share_of_uniform; /* of Shannon's capacity there */
} dsc_found_shape;

/* Shape number `number`, by at most `passes` over its coordinates with each size of step. */
DSC_INTERNAL dsc_status dsc_search_shape(int number, long passes, dsc_found_shape *found);

#endif
