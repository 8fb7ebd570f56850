/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Guesses a track's samples for one pass. It first learns from the decoded part of the pass's own
 * level, or if there is none, from the level before. */
#ifndef DSC_SOURCES_SIGNAL_PASS_GUESSER_H
#define DSC_SOURCES_SIGNAL_PASS_GUESSER_H

#include "sources/signal/interpolator.h"
#include "sources/signal/signal_order.h"
#include "sources/signal/spread.h"

/* Sixty for each term. */
#define DSC_MOST_EXAMPLES 4096

/* Only room to work in. */
typedef struct {
    dsc_interpolator interpolator;
    size_t instants[DSC_MOST_EXAMPLES];
    double levels[DSC_MOST_EXAMPLES], errors[DSC_MOST_EXAMPLES];
    dsc_signs signs[DSC_MOST_EXAMPLES];
    dsc_guess guesses[DSC_MOST_EXAMPLES];
} dsc_pass_guesser;

static inline bool dsc_begins_level(dsc_instants pass)
{
    return pass.part == DSC_WHOLE_LEVEL || pass.part == DSC_RUNS;
}

/* For a pass after the seeds. Also sets the track's shape. */
void dsc_guess_pass(dsc_pass_guesser *guesser, dsc_track *track, dsc_instants pass,
                    dsc_guess *guesses);

#endif
