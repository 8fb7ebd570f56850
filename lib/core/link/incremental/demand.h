/* How much information, in bits, to ask for on the incremental link. Too much is airtime lost, and
 * too little another round of feedback. */
#ifndef DSC_LINK_INCREMENTAL_DEMAND_H
#define DSC_LINK_INCREMENTAL_DEMAND_H

#include "codes/incremental/design.h"

#include <stdbool.h>
#include <stdint.h>

/* Start from {0}. */
typedef struct {
    double extra[DSC_DESIGNS]; /* the overhead that each has needed, beyond the usual */
    double entropy, spread;    /* of recent frames: the mean logarithm, and its mean miss */
    unsigned frames;
    uint64_t steady_frames; /* since the entropy last jumped */
} dsc_demand;

/* A frame that has been tried. */
typedef struct {
    unsigned design, failures;
    double bits;
    double entropy; /* known or estimated */
    bool is_entropy_known;
    double information, failed_with; /* now, and at the last failure before */
} dsc_progress;

/* A cautious guess at the next frame's. */
double dsc_demand_entropy(const dsc_demand *demand, bool first_try);

double dsc_demand_first(const dsc_demand *demand, unsigned design, double entropy, bool first_try);
double dsc_demand_more(const dsc_demand *demand, const dsc_progress *progress);

/* What to ask for beyond either, if asking again has a `price`. */
double dsc_demand_margin(double entropy, double price);

/* What to ask for on a forecast of the entropy, or 0 if it is cheaper to wait and know. */
double dsc_demand_early(const dsc_demand *demand, unsigned design, double forecast, double price);

/* From a frame that has decoded. `share` is its length over a whole frame's. */
void dsc_demand_learn(dsc_demand *demand, const dsc_progress *progress, double share);

#endif
