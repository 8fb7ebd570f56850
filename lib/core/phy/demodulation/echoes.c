/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/demodulation/echoes.h"

#include <string.h>

/* Pilots in a block whose weight is below this, so with over four times the usual noise, do not
 * train the equaliser. */
#define LEAST_TRUST 0.25F

/* The echo power in a preamble: the correlation of its residual with delayed and advanced copies of
 * itself, less what noise could give. */
static double echoes_in_preamble(const dsc_burst_in_hand *burst, int preamble)
{
    const dsc_demodulator *tools = burst->tools;
    const dsc_burst_layout *layout = burst->layout;
    const size_t start = dsc_preamble_start(layout, preamble);
    const dsc_complex *known = tools->preambles[preamble];
    dsc_complex rest[DSC_LONGEST_PREAMBLE];
    for (size_t i = 0; i < layout->preamble; i++) {
        const size_t pilot_block = (start + i) / layout->pilot_block;
        rest[i] = dsc_scaled(dsc_minus(tools->symbols[start + i],
                                       dsc_times(tools->smoother.sums[pilot_block], known[i])),
                             tools->trust[pilot_block]);
    }
    double power = 0;
    for (size_t lag = 1; lag <= DSC_EQUALISER_REACH; lag++)
        power += dsc_power(dsc_correlate(rest + lag, known, layout->preamble - lag)) +
                 dsc_power(dsc_correlate(rest, known + lag, layout->preamble - lag));
    const double lags = 2 * DSC_EQUALISER_REACH;
    const double by_chance =
        (lags + DSC_SIGNIFICANT * sqrt(lags)) * dsc_mean_power(rest, layout->preamble);
    return (power / (double)layout->preamble - by_chance) / (double)layout->preamble;
}

/* The pilots' error power beyond the noise measured in the preambles. It reveals echoes that appear
 * later in the burst. */
static double echoes_in_pilots(const dsc_burst_in_hand *burst)
{
    const dsc_demodulator *tools = burst->tools;
    double misfit = 0;
    double count = 1e-9;
    for (size_t index = dsc_payload_blocks(burst); index-- > 0;) {
        const dsc_pilot at = dsc_pilot_of(burst, index);
        const float weight =
            tools->trust[at.pilot_block] * tools->trust[at.pilot_block] * dsc_power(at.value);
        misfit += weight *
                  dsc_power(dsc_minus(tools->symbols[at.place],
                                      dsc_times(tools->smoother.sums[at.pilot_block], at.value)));
        count += weight;
    }
    const double spread = sqrt(1 / count + 1 / (double)burst->layout->preamble);
    return misfit / count - burst->noise_power * (1 + DSC_SIGNIFICANT * spread);
}

static bool may_have_echoes(const dsc_burst_in_hand *burst)
{
    double echoes = echoes_in_pilots(burst);
    for (int preamble = 0; preamble < burst->preambles; preamble++)
        echoes = fmax(echoes, echoes_in_preamble(burst, preamble));
    return echoes > dsc_faintest_distortion(burst);
}

double dsc_remove_echoes(dsc_burst_in_hand *burst)
{
    if (!may_have_echoes(burst))
        return 0;
    const dsc_demodulator *tools = burst->tools;
    const size_t length = burst->layout->pilot_block;
    memset(tools->known, 0, burst->pilot_blocks * length * sizeof *tools->known);
    for (int preamble = 0; preamble < burst->preambles; preamble++)
        memcpy(tools->known + dsc_preamble_start(burst->layout, preamble),
               tools->preambles[preamble], burst->layout->preamble * sizeof *tools->known);
    for (size_t index = dsc_payload_blocks(burst); index-- > 0;)
        tools->known[dsc_pilot_of(burst, index).place] = dsc_pilot_of(burst, index).value;
    for (size_t pilot_block = 0; pilot_block < burst->pilot_blocks; pilot_block++)
        if (tools->trust[pilot_block] < LEAST_TRUST)
            memset(tools->known + pilot_block * length, 0, length * sizeof *tools->known);

    const double echoes =
        dsc_equalise(&tools->equaliser,
                     &(dsc_echoing_burst){tools->oversampled, tools->known,
                                          burst->pilot_blocks * length, burst->noise_power},
                     tools->symbols);
    if (echoes > 0)
        dsc_track_gains(burst);
    return echoes;
}
