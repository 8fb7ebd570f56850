#include "sources/planes/regression.h"

#include <math.h>

#define REMEMBERED_EXAMPLES 3000

/* Pulls each weight toward 0 as much as this many examples would. */
#define RIDGE_EXAMPLES 2

float dsc_regression_predict(const dsc_regression *regression, const float *features, int count)
{
    float sum = 0;
    for (int i = 0; i < count; i++)
        sum += regression->weights[i] * features[i];
    return sum;
}

void dsc_regression_add(dsc_regression *regression, const float *features, int count, float target,
                        float weight)
{
    for (int i = 0; i < count; i++) {
        const double weighted = (double)weight * features[i];
        for (int j = 0; j <= i; j++)
            regression->products[i][j] += weighted * features[j];
        regression->with_target[i] += weighted * target;
    }
    regression->new_examples++;
}

/* Cholesky's factor. */
static void factorise(const dsc_regression *regression, int count,
                      double lower[][DSC_MOST_FEATURES])
{
    const double ridge = RIDGE_EXAMPLES / regression->examples;
    for (int i = 0; i < count; i++) {
        for (int j = 0; j <= i; j++) {
            double rest = regression->products[i][j];
            for (int k = 0; k < j; k++)
                rest -= lower[i][k] * lower[j][k];
            lower[i][j] = j < i ? rest / lower[j][j]
                                : sqrt(fmax(rest, 0) + ridge * regression->products[i][i] + 1e-3);
        }
    }
}

static void forget(dsc_regression *regression, int count)
{
    const double kept = fmin(REMEMBERED_EXAMPLES / regression->examples, 1);
    regression->examples *= kept;
    for (int i = 0; i < count; i++) {
        regression->with_target[i] *= kept;
        for (int j = 0; j <= i; j++)
            regression->products[i][j] *= kept;
    }
}

void dsc_regression_solve(dsc_regression *regression, int count)
{
    if (regression->new_examples == 0)
        return;
    regression->examples += regression->new_examples;
    regression->new_examples = 0;

    double lower[DSC_MOST_FEATURES][DSC_MOST_FEATURES] = {{0}};
    double solution[DSC_MOST_FEATURES] = {0};
    factorise(regression, count, lower);
    for (int i = 0; i < count; i++) {
        solution[i] = regression->with_target[i];
        for (int k = 0; k < i; k++)
            solution[i] -= lower[i][k] * solution[k];
        solution[i] /= lower[i][i];
    }
    for (int i = count - 1; i >= 0; i--) {
        for (int k = i + 1; k < count; k++)
            solution[i] -= lower[k][i] * solution[k];
        solution[i] /= lower[i][i];
        regression->weights[i] = (float)solution[i];
    }
    forget(regression, count);
}
