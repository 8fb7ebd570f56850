/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Multipath detection: runs the equaliser, which is slow, only on a burst that shows intersymbol
 * interference. */
#ifndef DSC_PHY_DEMODULATION_ECHOES_H
#define DSC_PHY_DEMODULATION_ECHOES_H

#include "phy/demodulation/pilot_estimator.h"

/* Needs tracked gains, and tracks them again if it equalises. Returns the share of the power that
 * was in echoes, or 0 if it changed nothing. */
double dsc_remove_echoes(dsc_burst_in_hand *burst);

#endif
