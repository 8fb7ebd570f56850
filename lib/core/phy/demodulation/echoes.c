/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/demodulation/echoes.h"

#include <string.h>

/* Pilots in a block whose weight is below this, so with over four times the usual noise, do not
 * train the equaliser. */
#define LEAST_TRUST 0.25F

/* The echo power in a preamble: the correlation of its residual with delayed and advanced copies of
 * itself, less what noise could give. */
static double echoes_in_beacon(const dsc_burst_in_hand *burst, int beacon)
{
    const dsc_demodulator *tools = burst->tools;
    const dsc_burst_layout *layout = burst->layout;
    const size_t start = dsc_beacon_start(layout, beacon);
    const dsc_complex *known = tools->beacons[beacon];
    dsc_complex rest[DSC_LONGEST_BEACON];
    for (size_t i = 0; i < layout->beacon; i++) {
        const size_t cell = (start + i) / layout->cell;
        rest[i] = dsc_scaled(
            dsc_minus(tools->symbols[start + i], dsc_times(tools->smoother.sums[cell], known[i])),
            tools->trust[cell]);
    }
    double power = 0;
    for (size_t lag = 1; lag <= DSC_EQUALISER_REACH; lag++)
        power += dsc_power(dsc_correlate(rest + lag, known, layout->beacon - lag)) +
                 dsc_power(dsc_correlate(rest, known + lag, layout->beacon - lag));
    const double lags = 2 * DSC_EQUALISER_REACH;
    const double by_chance =
        (lags + DSC_SIGNIFICANT * sqrt(lags)) * dsc_mean_power(rest, layout->beacon);
    return (power / (double)layout->beacon - by_chance) / (double)layout->beacon;
}

/* The pilots' error power beyond the noise measured in the preambles. It reveals echoes that appear
 * later in the burst. */
static double echoes_in_pilots(const dsc_burst_in_hand *burst)
{
    const dsc_demodulator *tools = burst->tools;
    double misfit = 0;
    double count = 1e-9;
    for (size_t index = dsc_payload_cells(burst); index-- > 0;) {
        const dsc_pilot at = dsc_pilot_of(burst, index);
        const float weight = tools->trust[at.cell] * tools->trust[at.cell] * dsc_power(at.value);
        misfit += weight * dsc_power(dsc_minus(tools->symbols[at.place],
                                               dsc_times(tools->smoother.sums[at.cell], at.value)));
        count += weight;
    }
    const double spread = sqrt(1 / count + 1 / (double)burst->layout->beacon);
    return misfit / count - burst->noise_power * (1 + DSC_SIGNIFICANT * spread);
}

static bool may_have_echoes(const dsc_burst_in_hand *burst)
{
    double echoes = echoes_in_pilots(burst);
    for (int beacon = 0; beacon < burst->beacons; beacon++)
        echoes = fmax(echoes, echoes_in_beacon(burst, beacon));
    return echoes > dsc_faintest_distortion(burst);
}

double dsc_remove_echoes(dsc_burst_in_hand *burst)
{
    if (!may_have_echoes(burst))
        return 0;
    const dsc_demodulator *tools = burst->tools;
    const size_t length = burst->layout->cell;
    memset(tools->known, 0, burst->cells * length * sizeof *tools->known);
    for (int beacon = 0; beacon < burst->beacons; beacon++)
        memcpy(tools->known + dsc_beacon_start(burst->layout, beacon), tools->beacons[beacon],
               burst->layout->beacon * sizeof *tools->known);
    for (size_t index = dsc_payload_cells(burst); index-- > 0;)
        tools->known[dsc_pilot_of(burst, index).place] = dsc_pilot_of(burst, index).value;
    for (size_t cell = 0; cell < burst->cells; cell++)
        if (tools->trust[cell] < LEAST_TRUST)
            memset(tools->known + cell * length, 0, length * sizeof *tools->known);

    const double echoes =
        dsc_equalise(&tools->equaliser,
                     &(dsc_echoing_burst){tools->halves, tools->known, burst->cells * length,
                                          burst->noise_power},
                     tools->symbols);
    if (echoes > 0)
        dsc_track_gains(burst);
    return echoes;
}
