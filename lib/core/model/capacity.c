#include "model/capacity.h"

#include "base/complex.h"
#include "mapping/constellation.h"

/* The noise is summed on a grid, in units of its amplitude. Such sums converge very fast. */
#define NOISE_STEP 0.4
#define NOISE_STEPS 9

/* A square constellation is two independent real ones, which are far quicker to sum. */
typedef struct {
    dsc_constellation shape;
    unsigned bits, copies;
    bool is_real;
} alphabet;

static alphabet alphabet_of(unsigned bits)
{
    alphabet made = {dsc_gray(bits), bits, 1, bits == 1};
    if (bits % 2 == 0) {
        made = (alphabet){made.shape, bits / 2, 2, true};
        for (unsigned label = 0; label < made.shape.size; label++)
            made.shape.points[label].im = 0;
    }
    return made;
}

/* What is still unknown of label `sent`, in nats, once `received` has arrived. */
static double doubt(const alphabet *from, double amplitude, unsigned sent, dsc_complex noise,
                    bool bitwise)
{
    double all = 0;
    double agreeing[8] = {0};
    for (unsigned label = 0; label < 1U << from->bits; label++) {
        const dsc_complex apart = dsc_minus(from->shape.points[sent], from->shape.points[label]);
        const double re = amplitude * apart.re;
        const double im = amplitude * apart.im;
        const double exponent = re * (re + 2 * noise.re) + im * (im + 2 * noise.im);
        const double likelihood = exponent < 40 ? exp(-exponent) : 0;
        all += likelihood;
        for (unsigned bit = 0; bitwise && bit < from->bits; bit++)
            agreeing[bit] += (label ^ sent) >> bit & 1 ? 0 : likelihood;
    }
    double odds = bitwise ? 1 : all;
    for (unsigned bit = 0; bitwise && bit < from->bits; bit++)
        odds *= all / agreeing[bit];
    return log(odds);
}

static double capacity_at(const alphabet *from, double snr_db, bool bitwise)
{
    const double amplitude = pow(10, snr_db / 20);
    const int across = from->is_real ? 0 : NOISE_STEPS;
    double sum = 0;
    double weights = 0;
    for (int x = -NOISE_STEPS; x <= NOISE_STEPS; x++) {
        for (int y = -across; y <= across; y++) {
            const dsc_complex noise = {(float)(NOISE_STEP * x), (float)(NOISE_STEP * y)};
            const double weight = exp(-(double)dsc_power(noise));
            for (unsigned sent = 0; sent < 1U << from->bits; sent++) {
                sum += weight * doubt(from, amplitude, sent, noise, bitwise);
                weights += weight;
            }
        }
    }
    return from->copies * (from->bits - sum / weights / log(2));
}

void dsc_capacity_curve_init(dsc_capacity_curve *curve, unsigned symbol_bits, bool bitwise)
{
    curve->symbol_bits = symbol_bits;
    if (symbol_bits == DSC_GAUSSIAN)
        return;
    const alphabet from = alphabet_of(symbol_bits);
    for (int snr_db = DSC_CURVE_LOWEST_DB; snr_db <= DSC_CURVE_HIGHEST_DB; snr_db++)
        curve->logarithm[snr_db - DSC_CURVE_LOWEST_DB] = log(capacity_at(&from, snr_db, bitwise));
}

/* A cubic through four points. Below the curve, capacity is in proportion to the SNR. */
double dsc_awgn_capacity(const dsc_capacity_curve *curve, double snr_db)
{
    if (curve->symbol_bits == DSC_GAUSSIAN)
        return log1p(pow(10, snr_db / 10)) / log(2);
    const double place = fmin(snr_db, DSC_CURVE_HIGHEST_DB - 2) - DSC_CURVE_LOWEST_DB;
    if (place < 1)
        return exp(curve->logarithm[1]) * pow(10, (place - 1) / 10);
    const double *at = curve->logarithm + (int)place;
    const double t = place - floor(place);
    return exp((t + 1) * (t - 2) * ((t - 1) * at[0] - t * at[1]) / 2 +
               t * (t - 1) * ((t + 1) * at[2] - (t - 2) * at[-1]) / 6);
}

double dsc_rayleigh_capacity(const dsc_capacity_curve *curve, double snr_db)
{
    double sum = 0;
    double weights = 0;
    for (int gain_db = -80; gain_db <= 14; gain_db++) {
        const double gain = pow(10, gain_db / 10.0);
        sum += gain * exp(-gain) * dsc_awgn_capacity(curve, snr_db + gain_db);
        weights += gain * exp(-gain);
    }
    return sum / weights;
}
