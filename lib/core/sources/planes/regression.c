#include "sources/planes/regression.h"

#include <math.h>

#define REMEMBERED_EXAMPLES 1000

/* Pulls each weight toward 0 as much as this many examples would. */
#define RIDGE_EXAMPLES 2

/* Cholesky's factor. */
static void factorise(const dsc_regression *regression, int terms, double lower[][DSC_MOST_TERMS])
{
    /* The sums were made in floats, and terms that repeat each other would amplify their error. */
    const double ridge = fmax(RIDGE_EXAMPLES / regression->examples, 1e-5);
    for (int i = 0; i < terms; i++) {
        for (int j = 0; j <= i; j++) {
            double rest = regression->products[i][j];
            for (int k = 0; k < j; k++)
                rest -= lower[i][k] * lower[j][k];
            lower[i][j] = j < i ? rest / lower[j][j]
                                : sqrt(fmax(rest, 0) + ridge * regression->products[i][i] + 1e-3);
        }
    }
}

static void solve(dsc_regression *regression, int terms)
{
    double lower[DSC_MOST_TERMS][DSC_MOST_TERMS] = {{0}};
    double solution[DSC_MOST_TERMS] = {0};
    factorise(regression, terms, lower);
    for (int i = 0; i < terms; i++) {
        solution[i] = regression->products[terms][i];
        for (int k = 0; k < i; k++)
            solution[i] -= lower[i][k] * solution[k];
        solution[i] /= lower[i][i];
    }
    for (int i = terms - 1; i >= 0; i--) {
        for (int k = i + 1; k < terms; k++)
            solution[i] -= lower[k][i] * solution[k];
        solution[i] /= lower[i][i];
        regression->weights[i] = (float)solution[i];
    }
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
