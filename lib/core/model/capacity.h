/* What a Gray constellation can carry, in bits for each symbol, with the gains known. */
#ifndef DSC_MODEL_CAPACITY_H
#define DSC_MODEL_CAPACITY_H

#include <stdbool.h>

#define DSC_GAUSSIAN 0 /* in place of the bits on a symbol */
#define DSC_CURVE_LOWEST_DB (-30)
#define DSC_CURVE_HIGHEST_DB 34

/* On AWGN at each whole dB, as logarithms, which interpolate well. */
typedef struct {
    unsigned symbol_bits;
    double logarithm[DSC_CURVE_HIGHEST_DB - DSC_CURVE_LOWEST_DB + 1];
} dsc_capacity_curve;

/* `bitwise` is for a decoder that takes the bits of a label as independent. */
void dsc_capacity_curve_init(dsc_capacity_curve *curve, unsigned symbol_bits, bool bitwise);

double dsc_awgn_capacity(const dsc_capacity_curve *curve, double snr_db);
double dsc_rayleigh_capacity(const dsc_capacity_curve *curve, double snr_db);

#endif
