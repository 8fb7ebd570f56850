/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "harq/selector/thresholds.h"

#include "base/fail.h"

#include <math.h>
#include <stdlib.h>

/* Bilinear interpolation: two crossovers by two channels. */
#define CORNERS 4

typedef struct {
    int channel, column;
    double weight;
} corner;

dsc_status dsc_thresholds_check(const dsc_thresholds *thresholds)
{
    const double *crossovers = thresholds->crossovers;
    for (int column = 0; column < DSC_TABLE_CROSSOVERS; column++) {
        const bool in_order =
            column == 0 ? crossovers[0] == 0 : crossovers[column] > crossovers[column - 1];
        if (!in_order || crossovers[DSC_TABLE_CROSSOVERS - 1] != 0.5)
            return DSC_FAIL(DSC_INVALID, "crossovers must rise from 0 to 0.5");
        for (int channel = 0; channel < DSC_TABLE_CHANNELS; channel++)
            for (int row = 0; row < DSC_LINK_MODES - 1; row++)
                DSC_TRY(dsc_check_range("a threshold", thresholds->snr_db[channel][row][column],
                                        -DSC_NEVER_DB, DSC_NEVER_DB));
    }
    return DSC_OK;
}

static void find_corners(const dsc_thresholds *table, dsc_condition condition,
                         corner corners[CORNERS])
{
    int left = 0;
    while (left < DSC_TABLE_CROSSOVERS - 2 && condition.crossover > table->crossovers[left + 1])
        left++;
    const double across = (condition.crossover - table->crossovers[left]) /
                          (table->crossovers[left + 1] - table->crossovers[left]);
    const double fading = fmin(condition.fading, 1);
    corners[0] = (corner){DSC_TABLE_AWGN, left, (1 - fading) * (1 - across)};
    corners[1] = (corner){DSC_TABLE_AWGN, left + 1, (1 - fading) * across};
    corners[2] = (corner){DSC_TABLE_RAYLEIGH, left, fading * (1 - across)};
    corners[3] = (corner){DSC_TABLE_RAYLEIGH, left + 1, fading * across};
}

double dsc_threshold_db(const dsc_thresholds *table, dsc_link_mode mode, dsc_condition condition)
{
    corner corners[CORNERS];
    find_corners(table, condition, corners);
    double threshold = 0;
    for (const corner *at = corners; at < corners + CORNERS; at++)
        threshold += at->weight * table->snr_db[at->channel][mode - 1][at->column];
    return threshold;
}

void dsc_threshold_move(dsc_thresholds *table, dsc_link_mode mode, dsc_condition condition,
                        double change_db)
{
    corner corners[CORNERS];
    find_corners(table, condition, corners);
    for (const corner *at = corners; at < corners + CORNERS; at++) {
        double *row = table->snr_db[at->channel][mode - 1];
        for (int column = 0; column < DSC_TABLE_CROSSOVERS; column++) {
            /* The change halves three columns away. */
            const double reach = 1.0 / (1 + abs(column - at->column) / 3.0);
            if (row[column] < DSC_NEVER_DB)
                row[column] =
                    fmin(fmax(row[column] + reach * at->weight * change_db, -DSC_NEVER_DB),
                         DSC_NEVER_DB);
        }
    }
}
