/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef DSC_HARQ_FEEDBACK_FIELDS_H
#define DSC_HARQ_FEEDBACK_FIELDS_H

#include <gnuradio/dsc/core/link.h>

#include "base/fields.h"

/* The fields of dsc_feedback that tell of single frames. Besides what has been received, there is
 * room for two requests: for the oldest frame, and for the one that is answered. `request` is the
 * scheme's field for one. */
void dsc_feedback_frame_fields(dsc_fields *at, dsc_feedback *feedback,
                               unsigned (*request)(dsc_fields *at, unsigned value));

#endif
