/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Packs and unpacks the header of air format 1. docs/reference/air-format.md lists its fields. */
#ifndef DSC_PHY_FORMAT1_HEADER_FIELDS_H
#define DSC_PHY_FORMAT1_HEADER_FIELDS_H

#include <gnuradio/dsc/core/burst.h>

#include "phy/format1/end_marker.h"
#include "phy/format1/preambles.h"

typedef enum { DSC_HEADER_GOOD, DSC_HEADER_IMPOSSIBLE, DSC_HEADER_OTHER_VERSION } dsc_header_status;

dsc_header_word dsc_header_pack(const dsc_burst *burst);

/* Truncated frame numbers are unwrapped to the values nearest to `near_frame`. */
dsc_header_status dsc_header_unpack(const dsc_header_word *word, uint64_t near_frame,
                                    dsc_burst *burst);

dsc_header_word dsc_end_marker_pack(dsc_end_marker marker);
/* False, changing nothing, unless the header is an end marker of a known kind. */
bool dsc_end_marker_unpack(const dsc_header_word *word, dsc_end_marker *marker);

#endif
