#include "burst/equaliser.h"

#include <complex.h>

enum { TAPS = DSC_EQUALISER_TAPS, TARGET = TAPS };

/* Taps half a symbol apart are nearly dependent outside the signal's band. */
#define LOADING 1e-4
/* What a tap must remove, in units of one symbol's squared error. By chance it removes 1. */
#define PRICE_OF_A_TAP 2.0

static int offset_of(int tap)
{
    return tap % 2 ? -(tap + 1) / 2 : tap / 2;
}

void dsc_equaliser_train(dsc_equaliser_training *training, const dsc_complex *halves,
                         const dsc_complex *wanted, size_t count)
{
    dsc_complex phases[2][DSC_LONGEST_BEACON + DSC_EQUALISER_REACH + 1];
    for (int i = 0; i < 2 * (int)count + 2 * DSC_EQUALISER_REACH - 1; i++)
        phases[i % 2][i / 2] = halves[i - DSC_EQUALISER_REACH];

    const dsc_complex *inputs[TAPS + 1] = {[TARGET] = wanted};
    for (int tap = 0; tap < TAPS; tap++) {
        const int first = DSC_EQUALISER_REACH + offset_of(tap);
        inputs[tap] = &phases[first % 2][first / 2];
    }
    for (int row = 0; row <= TARGET; row++) {
        for (int column = 0; column <= row; column++) {
            dsc_complex *sum = &training->correlation[row][column];
            *sum = dsc_plus(*sum, dsc_correlate(inputs[row], inputs[column], count));
        }
    }
    training->symbols += count;
}

static double squared(double complex z)
{
    return creal(z) * creal(z) + cimag(z) * cimag(z);
}

/* Cholesky's method. The target's row then holds what each further tap explains. */
static void factorise(const dsc_equaliser_training *training, double complex lower[][TAPS])
{
    const double loading = LOADING * training->correlation[0][0].re + 1e-30;
    for (int column = 0; column < TAPS; column++) {
        for (int row = column; row <= TARGET; row++) {
            const dsc_complex given = training->correlation[row][column];
            double complex rest = given.re + I * given.im;
            for (int i = 0; i < column; i++)
                rest -= lower[row][i] * conj(lower[column][i]);
            lower[row][column] = row == column ? sqrt(fmax(creal(rest), 0) + loading)
                                               : rest / creal(lower[column][column]);
        }
    }
}

static int taps_that_pay(const dsc_equaliser_training *training, const double complex *explained)
{
    const double total = training->correlation[TARGET][TARGET].re;
    double error = total;
    double least = INFINITY;
    int best = 1;
    for (int count = 1; count <= TAPS; count++) {
        error -= squared(explained[count - 1]);
        const double cost =
            (double)training->symbols * log(fmax(error, 1e-5 * total)) + PRICE_OF_A_TAP * count;
        if (count % 2 == 1 && cost < least) {
            least = cost;
            best = count;
        }
    }
    return best;
}

dsc_equaliser dsc_equaliser_design(const dsc_equaliser_training *training)
{
    double complex lower[TAPS + 1][TAPS];
    factorise(training, lower);
    const int count = taps_that_pay(training, lower[TARGET]);

    dsc_equaliser equaliser = {.reach = (size_t)count / 2};
    double complex taps[TAPS];
    for (int tap = count - 1; tap >= 0; tap--) {
        taps[tap] = lower[TARGET][tap];
        for (int later = tap + 1; later < count; later++)
            taps[tap] -= taps[later] * lower[later][tap];
        taps[tap] /= creal(lower[tap][tap]);
        equaliser.conjugate_taps[count / 2 + offset_of(tap)] =
            (dsc_complex){(float)creal(taps[tap]), (float)-cimag(taps[tap])};
    }
    return equaliser;
}

void dsc_equalise(const dsc_equaliser *equaliser, const dsc_complex *halves, size_t count,
                  dsc_complex *symbols)
{
    const size_t reach = equaliser->reach;
    for (size_t i = 0; i < count; i++)
        symbols[i] = reach == 0 ? halves[2 * i]
                                : dsc_correlate(halves + 2 * i - reach, equaliser->conjugate_taps,
                                                2 * reach + 1);
}
