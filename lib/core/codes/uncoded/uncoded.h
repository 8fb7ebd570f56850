/* SPDX-License-Identifier: GPL-3.0-or-later */
/* No code at all, as a baseline: the frame and its CRC on a Gray constellation. */
#ifndef DSC_CODES_UNCODED_UNCODED_H
#define DSC_CODES_UNCODED_UNCODED_H

#include <gnuradio/dsc/core/code.h>

#include "base/internal.h"

/* `modulation` is one of the incremental code's. */
DSC_INTERNAL dsc_status dsc_uncoded_create(long frame_bits, const char *modulation,
                                           dsc_code **code);

#endif
