/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Which of a code's designs suits a source and a channel, and how near the limit it comes there. */
#ifndef DSC_CODES_BICM_EFFICIENCY_CHART_H
#define DSC_CODES_BICM_EFFICIENCY_CHART_H

#include "codes/incremental/design.h"

/* A chart has a row for each channel, and a column for each crossover of the designs' grid. */
#define DSC_EFFICIENCY_CHART_ROWS 5

typedef struct {
    unsigned design;   /* from the first of those that are charted */
    double efficiency; /* the entropy over the information with which a long frame decodes */
} dsc_chart_cell;

typedef struct {
    double capacity; /* of a coded bit */
    dsc_chart_cell cells[DSC_GRID_CROSSOVERS];
} dsc_efficiency_row;

typedef struct {
    unsigned first_design;
    dsc_efficiency_row rows[DSC_EFFICIENCY_CHART_ROWS];
} dsc_efficiency_chart;

/* Of rate-compatible DSTTCM, and of the incremental code's light designs. */
extern const dsc_efficiency_chart dsc_dsttcm_chart, dsc_light_chart;

typedef struct {
    unsigned design;
    unsigned cell; /* its number in the chart */
    double efficiency;
} dsc_charted_choice;

/* For a source of that entropy for each bit, on coded bits of that capacity. */
dsc_charted_choice dsc_look_up_design(const dsc_efficiency_chart *chart, double entropy,
                                      double capacity);

#endif
