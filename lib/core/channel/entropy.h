/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The way back from the entropy of a biased bit. */
#ifndef DSC_CHANNEL_ENTROPY_H
#define DSC_CHANNEL_ENTROPY_H

#include "channel/limit.h"

/* From 0 to 0.5. */
double dsc_crossover_of_entropy(double entropy);

#endif
