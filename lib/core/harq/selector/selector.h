/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Adaptive modulation and coding (AMC) under Chase combining: the mode selector's internal
 * functions. The rest are in the public selector.h. */
#ifndef DSC_HARQ_SELECTOR_SELECTOR_H
#define DSC_HARQ_SELECTOR_SELECTOR_H

#include <gnuradio/dsc/core/selector.h>

#include "harq/chase/combiner.h"

/* The fastest mode, which a sender uses until its first feedback. */
#define DSC_TOP_MODE 4

/* The retransmission to ask for, coded as a request of dsc_feedback, for a frame that has
 * failed. */
int dsc_selector_retry(const dsc_selector *selector, const dsc_attempts *attempts);

dsc_policy dsc_selector_policy(const dsc_selector *selector);
bool dsc_selector_has_unpunctured(const dsc_selector *selector);
double dsc_selector_margin(const dsc_selector *selector);

#endif
