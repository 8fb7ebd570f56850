/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The part of the selector that only the link's receiver uses. */
#ifndef DSC_HARQ_SELECTOR_SELECTOR_H
#define DSC_HARQ_SELECTOR_SELECTOR_H

#include <gnuradio/dsc/core/selector.h>

#include "harq/chase/combiner.h"

/* What a sender uses until it hears from the selector. */
#define DSC_TOP_MODE 4

/* The request, as in dsc_feedback, for a frame that has failed. */
int dsc_selector_retry(const dsc_selector *selector, const dsc_attempts *attempts);

dsc_policy dsc_selector_policy(const dsc_selector *selector);
bool dsc_selector_has_unpunctured(const dsc_selector *selector);
double dsc_selector_margin(const dsc_selector *selector);

#endif
