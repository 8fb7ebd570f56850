/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "channel/limit.h"

#include "base/fail.h"
#include "base/pool.h"
#include "channel/capacity.h"

#include <math.h>
#include <strings.h>

#define WIDEST_DB 100

struct dsc_limit {
    dsc_pool pool;
    dsc_capacity_curve curve;
    double k_factor;
};

dsc_status dsc_limit_create(const char *modulation, const dsc_channel_settings *channel,
                            dsc_limit **limit)
{
    dsc_modulation named = DSC_GAUSSIAN;
    if (!modulation || strcasecmp(modulation, "gaussian") != 0)
        DSC_TRY(dsc_modulation_from_name(modulation, &named));
    DSC_TRY(dsc_check_range("k_factor", channel->k_factor, 0, 1e9));
    dsc_limit made = {.k_factor = channel->fading == DSC_AWGN     ? INFINITY
                                  : channel->fading == DSC_RICIAN ? channel->k_factor
                                                                  : 0};
    dsc_capacity_curve_init(&made.curve, named, false);
    *limit = DSC_TAKE(&made.pool, dsc_limit, 1);
    if (*limit)
        **limit = made;
    return dsc_pool_status(&made.pool);
}

void dsc_limit_destroy(dsc_limit *limit)
{
    if (limit)
        dsc_pool_release(limit->pool);
}

static double rician_capacity(const dsc_limit *limit, double snr_db)
{
    double sum = 0;
    double weights = 0;
    for (int x = -32; x <= 32; x++) {
        for (int y = 0; y < 32; y++) {
            const double re = x / 8.0;
            const double im = (y + 0.5) / 8;
            const double gain =
                (pow(sqrt(limit->k_factor) + re, 2) + im * im) / (limit->k_factor + 1);
            const double weight = exp(-re * re - im * im);
            sum += weight * dsc_awgn_capacity(&limit->curve, snr_db + 10 * log10(gain));
            weights += weight;
        }
    }
    return sum / weights;
}

double dsc_limit_capacity(const dsc_limit *limit, double snr_db)
{
    if (isnan(snr_db))
        return NAN;
    if (isinf(limit->k_factor))
        return dsc_awgn_capacity(&limit->curve, snr_db);
    return limit->k_factor > 0 ? rician_capacity(limit, snr_db)
                               : dsc_rayleigh_capacity(&limit->curve, snr_db);
}

static double carried(const dsc_share *shares, size_t count, double snr_db)
{
    double bits = 0;
    for (size_t i = 0; i < count; i++)
        bits += shares[i].symbols * dsc_limit_capacity(shares[i].limit, snr_db + shares[i].gain_db);
    return bits;
}

dsc_status dsc_shared_limit_snr_db(const dsc_share *shares, size_t count, double bits,
                                   double *snr_db)
{
    const double most = carried(shares, count, WIDEST_DB);
    if (!(bits > carried(shares, count, -WIDEST_DB) && bits < most * (1 - 1e-6)))
        return DSC_FAIL(DSC_INVALID,
                        "bits must be above 0 and below %.4g with this modulation, not %g", most,
                        bits);
    *snr_db = 0;
    for (int halvings = 1; halvings < 30; halvings++)
        *snr_db +=
            ldexp(carried(shares, count, *snr_db) < bits ? WIDEST_DB : -WIDEST_DB, -halvings);
    return DSC_OK;
}

dsc_status dsc_limit_snr_db(const dsc_limit *limit, double bits, double *snr_db)
{
    return dsc_shared_limit_snr_db(&(dsc_share){limit, 1, 0}, 1, bits, snr_db);
}
