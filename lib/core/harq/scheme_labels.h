/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The names of HARQ schemes and their modes (MCSs) in stream tags, messages and counters. */
#ifndef DSC_HARQ_SCHEME_LABELS_H
#define DSC_HARQ_SCHEME_LABELS_H

#include <gnuradio/dsc/core/burst.h>

#include "base/internal.h"
#include "codes/maker.h"

typedef struct {
    const char *name;
    int number; /* the `mode` key: bits per symbol, source bits for DSTTCM and otherwise coded */
    bool punctured;
} dsc_mode_label;

/* NULL if the scheme has no such link mode. */
DSC_INTERNAL const dsc_mode_label *dsc_label_of_mode(dsc_link_scheme scheme, dsc_link_mode mode);

/* The inverse of dsc_label_of_mode(). A scheme without puncturing ignores `punctured`. */
DSC_INTERNAL dsc_status dsc_mode_of_label(dsc_link_scheme scheme, uint64_t number, bool punctured,
                                          dsc_link_mode *mode);

/* NULL past the last scheme. They are numbered from 0 without gaps. */
DSC_INTERNAL const char *dsc_link_scheme_name(dsc_link_scheme scheme);

/* NULL unless the scheme is a code of codes/table.inc. */
DSC_INTERNAL const dsc_code_maker *dsc_maker_of(dsc_link_scheme scheme);

/* What a scheme's name means, unless the paper's modes are called for. */
static inline dsc_link_scheme dsc_usual_form_of(dsc_link_scheme named)
{
    return named == DSC_DSTTCM_LINK ? DSC_NESTED_DSTTCM_LINK : named;
}

/* Whether those settings mean anything only to DSTTCM's four modes. */
static inline bool dsc_calls_for_papers_modes(const dsc_selector_settings *selector)
{
    return selector->policy == DSC_PAPER_POLICY || selector->thresholds || !selector->unpunctured;
}

/* Tags and air format 1 tell rate-compatible DSTTCM from `named` only by the number of its design.
 */
DSC_INTERNAL dsc_link_scheme dsc_scheme_of_design(dsc_link_scheme named, unsigned design);

/* The scheme whose header format that kind of burst uses. Codes with no link use DSTTCM's. */
static inline dsc_link_scheme dsc_scheme_of_kind(dsc_burst_kind kind)
{
    return kind == DSC_INCREMENTAL_BURST ? DSC_INCREMENTAL_LINK : DSC_DSTTCM_LINK;
}

#endif
