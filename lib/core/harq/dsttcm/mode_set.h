/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The code of every link mode, at one frame length. */
#ifndef DSC_HARQ_DSTTCM_MODE_SET_H
#define DSC_HARQ_DSTTCM_MODE_SET_H

#include <gnuradio/dsc/core/offer.h>

#include "harq/piece.h"

#define DSC_PARTS 4 /* a partial attempt is one of these */

/* Start from {0}. Nothing is at DSC_SILENT. */
typedef struct {
    dsc_code *code[DSC_LINK_MODES];
} dsc_mode_set;

dsc_status dsc_mode_set_init(dsc_mode_set *modes, long frame_bits,
                             const dsc_generators *generators);
void dsc_mode_set_release(const dsc_mode_set *modes);

/* From a request, as in dsc_feedback. */
static inline dsc_attempt dsc_attempt_requested(int request)
{
    return (dsc_attempt){request % DSC_PARTIAL_MODE, request > DSC_PARTIAL_MODE, 0};
}

size_t dsc_mode_symbols(const dsc_mode_set *modes, dsc_link_mode mode);
size_t dsc_attempt_symbols(const dsc_mode_set *modes, dsc_attempt attempt);
size_t dsc_most_symbols(const dsc_mode_set *modes);

#endif
