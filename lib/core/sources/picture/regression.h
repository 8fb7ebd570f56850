/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Weighted least squares that learns a batch at a time, and slowly forgets. */
#ifndef DSC_SOURCES_PICTURE_REGRESSION_H
#define DSC_SOURCES_PICTURE_REGRESSION_H

#define DSC_MOST_TERMS 43
#define DSC_PRODUCTS_WIDTH 64

/* The weighted sums of products of some examples' terms, with the target as the last term. */
typedef struct {
    float of[DSC_MOST_TERMS + 1][DSC_PRODUCTS_WIDTH];
    double examples;
} dsc_products;

/* Start from {0}, which predicts 0. */
typedef struct {
    float weights[DSC_MOST_TERMS];
    double products[DSC_MOST_TERMS + 1][DSC_MOST_TERMS + 1]; /* the lower triangle */
    double examples;
} dsc_regression;

void dsc_regression_learn(dsc_regression *regression, const dsc_products *more, int terms);

#endif
