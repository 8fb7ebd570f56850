/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sources/least_squares.h"

#include <math.h>

void dsc_project_target(dsc_least_squares *fit, const double *products, size_t width, int terms,
                        dsc_ridge ridge)
{
    fit->terms = terms;
    for (int i = 0; i <= terms; i++) {
        const double *given = products + (size_t)i * width;
        double *row = i < terms ? fit->lower[i] : fit->solution;
        for (int j = 0; j <= i && j < terms; j++) {
            double rest = given[j];
            for (int k = 0; k < j; k++)
                rest -= row[k] * fit->lower[j][k];
            row[j] = j < i ? rest / fit->lower[j][j]
                           : sqrt(fmax(rest, 0) + ridge.share * given[i] + ridge.floor);
        }
    }
}

void dsc_back_substitute(dsc_least_squares *fit)
{
    for (int i = fit->terms - 1; i >= 0; i--) {
        for (int k = i + 1; k < fit->terms; k++)
            fit->solution[i] -= fit->lower[k][i] * fit->solution[k];
        fit->solution[i] /= fit->lower[i][i];
    }
}
