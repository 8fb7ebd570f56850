/* Weighted least squares that learns a batch at a time, and slowly forgets. */
#ifndef DSC_SOURCES_PLANES_REGRESSION_H
#define DSC_SOURCES_PLANES_REGRESSION_H

#define DSC_MOST_FEATURES 36

/* Start from {0}, which predicts 0. */
typedef struct {
    float weights[DSC_MOST_FEATURES];
    double products[DSC_MOST_FEATURES][DSC_MOST_FEATURES]; /* the lower triangle */
    double with_target[DSC_MOST_FEATURES];
    double examples, new_examples;
} dsc_regression;

float dsc_regression_predict(const dsc_regression *regression, const float *features, int count);
void dsc_regression_add(dsc_regression *regression, const float *features, int count, float target,
                        float weight);

/* Renews the weights, if there are new examples. */
void dsc_regression_solve(dsc_regression *regression, int count);

#endif
