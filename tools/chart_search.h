/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Fills in harq/incremental/design_chart.h's chart, and that of the light designs, from the designs
 * that are built in. */
#ifndef DSC_TOOLS_CHART_SEARCH_H
#define DSC_TOOLS_CHART_SEARCH_H

#include "base/internal.h"
#include "codes/bicm/efficiency_chart.h"
#include "harq/incremental/design_chart.h"

typedef struct {
    dsc_bit_channel channel;
    unsigned designs[DSC_CHART_COLUMNS];
} dsc_chart_row;

DSC_INTERNAL dsc_status dsc_search_chart_row(int number, dsc_chart_row *row);
DSC_INTERNAL dsc_status dsc_search_light_chart_row(int number, dsc_efficiency_row *row);

#endif
