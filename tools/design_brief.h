/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What each design is asked to do. */
#ifndef DSC_TOOLS_DESIGN_BRIEF_H
#define DSC_TOOLS_DESIGN_BRIEF_H

#include "codes/incremental/design.h"

#define DSC_MOST_AIMS 4

/* An operating point. */
typedef struct {
    double crossover, capacity;
    double slack;    /* the efficiency that is asked for here, over that at the first point */
    double bad_luck; /* as in dsc_operating_point */
} dsc_aim;

typedef struct {
    dsc_aim aims[DSC_MOST_AIMS];
    int count;
    /* In iterations. It keeps the decoder's path wide, which a short frame needs, and makes it
     * fast. */
    double budget;
    int most_of_degree_3; /* in thousandths */
    int most_mean_degree;
    dsc_design_family family;
} dsc_design_brief;

dsc_design_brief dsc_brief_of(unsigned design);

#endif
