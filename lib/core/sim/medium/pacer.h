/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Keeps a medium in step with the wall clock, which it is told. */
#ifndef DSC_SIM_MEDIUM_PACER_H
#define DSC_SIM_MEDIUM_PACER_H

#include "base/internal.h"

#include <stddef.h>

typedef struct {
    double sample_rate;
    double reached;      /* the time up to which samples have been made; 0 before the first tick */
    double next_tick;    /* when to call again */
    double lost_seconds; /* by which the medium has been slowed, because it fell behind */
} dsc_pacer;

DSC_INTERNAL dsc_pacer dsc_pacer_of(double sample_rate);
/* The samples by which the medium must now advance: none before `next_tick`. `now` is above 0. */
DSC_INTERNAL size_t dsc_pacer_tick(dsc_pacer *pacer, double now);

#endif
