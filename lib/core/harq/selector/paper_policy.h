/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The AMC rule of the DSTTCM paper's Fig. 9, with a CRC in place of knowing the true source. */
#ifndef DSC_HARQ_SELECTOR_PAPER_POLICY_H
#define DSC_HARQ_SELECTOR_PAPER_POLICY_H

#include "harq/selector/airtime_model.h"

/* One step down from `used` after a failure or below its threshold, and otherwise one step up if
 * the table allows it. */
dsc_link_mode dsc_paper_policy(const dsc_airtime_model *model, dsc_link_mode used, bool failed,
                               dsc_condition condition);

#endif
