/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The fields of a header that differ between the two schemes that air format 1 can name. */
#ifndef DSC_PHY_FORMAT1_SCHEME_FIELDS_H
#define DSC_PHY_FORMAT1_SCHEME_FIELDS_H

#include <gnuradio/dsc/core/burst.h>

#include "base/fields.h"

/* Each function reads or writes, as `at` is set to. A frame number is sent as its low bits, and
 * unwrapped to the value nearest to `near_frame`. */
typedef struct {
    unsigned feedback_kind; /* what the field `kind` holds in this scheme's feedback */
    size_t payload_step;    /* a payload is a multiple of so many symbols */
    void (*header)(dsc_fields *at, bool wide, uint64_t near_frame, dsc_header *header);
    void (*feedback)(dsc_fields *at, bool wide, uint64_t near_frame, dsc_feedback *feedback);
} dsc_scheme_fields;

#define DSC_FORMAT_1_SCHEMES 2

/* Indexed by dsc_link_scheme. */
extern const dsc_scheme_fields dsc_format_1_fields[DSC_FORMAT_1_SCHEMES];

/* Whether an incremental burst names a design or a constellation that needs the wide header. */
bool dsc_needs_wide_header(const dsc_burst *burst);

#endif
