/* SPDX-License-Identifier: GPL-3.0-or-later */
/* How alike two files are, bit by bit. It explains a transfer afterwards, and decides nothing. */
#ifndef DSC_SOURCES_LIKENESS_H
#define DSC_SOURCES_LIKENESS_H

#include <gnuradio/dsc/core/offer.h>

#include "base/internal.h"

typedef struct {
    double crossover; /* 0.5 where the side information has ended */
    /* Much of the content is in the side information, but this many bytes earlier; or 0. */
    int64_t shift;
} dsc_likeness;

/* From a few dozen places. A shift is looked for within 64 KiB. */
DSC_INTERNAL dsc_status dsc_measure_likeness(dsc_reader content, uint64_t size, dsc_reader side,
                                             dsc_likeness *likeness);

#endif
