/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Fills in link/incremental/design_chart.h's chart, from the designs that are built in. */
#ifndef DSC_SIM_DESIGN_CHART_SEARCH_H
#define DSC_SIM_DESIGN_CHART_SEARCH_H

#include "link/incremental/design_chart.h"

typedef struct {
    dsc_bit_channel channel;
    unsigned designs[DSC_CHART_COLUMNS];
} dsc_chart_row;

DSC_INTERNAL dsc_status dsc_search_chart_row(int number, dsc_chart_row *row);

#endif
