/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A piece is the unit of hybrid ARQ: some symbols of one frame, like a redundancy version in LTE.
 * Each scheme says in its own terms which. A burst of air format 1 carries one piece, and an answer
 * of format 3 many. */
#ifndef DSC_HARQ_PIECE_H
#define DSC_HARQ_PIECE_H

#include <gnuradio/dsc/core/link.h>

#include "codes/incremental/gray_mapping.h"

typedef struct {
    dsc_link_mode mode;
    bool partial;
    unsigned lag; /* as in dsc_outcome; it is not sent */
} dsc_attempt;

typedef struct {
    unsigned design;
    dsc_stretch stretch;
} dsc_increment;

typedef struct {
    uint64_t frame;
    size_t bits; /* of the frame, without padding */
    size_t symbols;
    union {
        dsc_attempt attempt;     /* DSTTCM's */
        dsc_increment increment; /* the incremental code's */
    } form;
} dsc_piece;

#endif
