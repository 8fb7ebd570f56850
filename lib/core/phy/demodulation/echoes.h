/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Runs the equaliser, which is slow, only on a burst that shows intersymbol interference. */
#ifndef DSC_PHY_DEMODULATION_ECHOES_H
#define DSC_PHY_DEMODULATION_ECHOES_H

#include "phy/demodulation/known_symbols.h"

/* Before and after, the burst's gains are tracked. Returns the share of the power that was in
 * echoes. */
double dsc_remove_echoes(dsc_burst_in_hand *burst);

#endif
