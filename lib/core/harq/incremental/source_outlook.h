/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What entropy to expect of the next frame, where side bits have a crossover that is not known. */
#ifndef DSC_HARQ_INCREMENTAL_SOURCE_OUTLOOK_H
#define DSC_HARQ_INCREMENTAL_SOURCE_OUTLOOK_H

#include "harq/incremental/schedule.h"

#include <stdbool.h>
#include <stdint.h>

/* Start from {0}. */
typedef struct {
    uint64_t frames;
    double level;        /* the logarithm of the entropy of one bit */
    double unsteadiness; /* the variance of that from frame to frame, beyond chance */
} dsc_source_outlook;

/* For a frame of so many bits, with its CRC. */
dsc_belief dsc_expected_entropy(const dsc_source_outlook *outlook, double bits);

/* False if the entropy has jumped by more than chance explains. */
bool dsc_source_observe(dsc_source_outlook *outlook, double entropy, double bits);

#endif
