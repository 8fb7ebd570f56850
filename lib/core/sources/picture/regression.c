/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sources/picture/regression.h"

#include "sources/least_squares.h"

#include <math.h>

#define REMEMBERED_EXAMPLES 1000

/* Pulls each weight toward 0 as much as this many examples would. */
#define RIDGE_EXAMPLES 2

static void solve(dsc_regression *regression, int terms)
{
    /* The sums were made in floats, and terms that repeat each other would amplify their error. */
    const dsc_ridge ridge = {fmax(RIDGE_EXAMPLES / regression->examples, 1e-5), 1e-3};
    dsc_least_squares fit;
    dsc_project_target(&fit, (const double *)regression->products, DSC_MOST_TERMS + 1, terms,
                       ridge);
    dsc_back_substitute(&fit);
    for (int i = 0; i < terms; i++)
        regression->weights[i] = (float)fit.solution[i];
}

void dsc_regression_learn(dsc_regression *regression, const dsc_products *more, int terms)
{
    if (more->examples == 0)
        return;
    const double kept = REMEMBERED_EXAMPLES / fmax(regression->examples, REMEMBERED_EXAMPLES);
    regression->examples = kept * regression->examples + more->examples;
    for (int i = 0; i <= terms; i++)
        for (int j = 0; j <= i; j++)
            regression->products[i][j] = kept * regression->products[i][j] + more->of[i][j];
    solve(regression, terms);
}
