/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The mode selector: from decoders' reports to the mode for the frames to come. */
#ifndef DSC_CORE_SELECTOR_H
#define DSC_CORE_SELECTOR_H

#include <gnuradio/dsc/core/decoder.h>
#include <gnuradio/dsc/core/modes.h>

typedef enum {
    DSC_LEAST_AIRTIME, /* "airtime": may send a mode that is too fast, and top it up */
    DSC_FIRST_TRY,     /* "first-try": the fastest mode that should need no retransmission */
    DSC_PAPER_POLICY,  /* "paper": starts at the top, and steps down on failure */
    DSC_GOODPUT /* "goodput": as "airtime", but a link spends some while its decoder is too slow */
} dsc_policy;

typedef struct {
    dsc_policy policy;
    double margin_db; /* added to every threshold; NAN gives 1 for the paper's policy, else 0 */
    bool unpunctured; /* false leaves the paper's five choices */
    bool learn;       /* move the thresholds by CRC results */
    const dsc_thresholds *thresholds; /* copied; NULL for the shipped table */
} dsc_selector_settings;

/* What became of one transmission. */
typedef struct {
    dsc_link_mode mode; /* DSC_SILENT for a probe */
    bool combined;      /* with earlier attempts */
    unsigned lag;       /* transmissions since the one whose feedback chose the mode; 1 at best */
    dsc_report report;
} dsc_outcome;

typedef struct dsc_selector dsc_selector;

DSC_FUNCTION dsc_selector_settings dsc_selector_defaults(void);
DSC_FUNCTION dsc_status dsc_policy_from_name(const char *name, dsc_policy *policy);

DSC_FUNCTION dsc_status dsc_selector_create(const dsc_selector_settings *settings, long frame_bits,
                                            dsc_selector **selector);
DSC_FUNCTION void dsc_selector_destroy(dsc_selector *selector);
DSC_FUNCTION dsc_status dsc_selector_set_margin(dsc_selector *selector, double margin_db);

DSC_FUNCTION dsc_status dsc_selector_observe(dsc_selector *selector, const dsc_outcome *outcome);
DSC_FUNCTION dsc_link_mode dsc_selector_choice(const dsc_selector *selector);

/* The table with what has been learned. */
DSC_FUNCTION const dsc_thresholds *dsc_selector_thresholds(const dsc_selector *selector);

#endif
