/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/format3/control_mcs.h"

#include "base/row.h"

#include <math.h>

/* The guard grows by 244 ppm of the payload. Otherwise a clock offset of 100 ppm would cut the end
 * off a long burst. */
#define SYMBOLS_FOR_ONE_OF_GUARD 4096

/* The code rates are 1/18, 1/8, 1/3 and 3/4. At 1 dB below each SNR threshold, 98% of short
 * messages still arrive. Each chirp is long enough to be detected there, and each preamble is a
 * whole number of pilot blocks. */
const dsc_control_mcs dsc_control_mcs_table[DSC_CONTROL_MCS_COUNT] = {
    {-INFINITY, 168, 888, 24, 16, 54, 6},
    {-0.8, 64, 392, 28, 12, 24, 6},
    {3.5, 36, 160, 32, 8, 9, 3},
    {8.5, 20, 72, 36, 4, 4, 2},
};

unsigned dsc_control_mcs_for(double snr_db)
{
    unsigned mcs = DSC_MOST_ROBUST;
    while (mcs + 1 < DSC_CONTROL_MCS_COUNT && snr_db >= dsc_control_mcs_table[mcs + 1].least_snr_db)
        mcs++;
    return mcs;
}

size_t dsc_message_symbols(const dsc_control_mcs *mcs, size_t bits)
{
    return dsc_divide_up((bits + DSC_MESSAGE_TRAILER) * mcs->coded_in_three, 6);
}

size_t dsc_occupied_symbols(const dsc_control_mcs *mcs, size_t payload)
{
    const size_t rest = payload % (mcs->pilot_block - 1);
    const size_t pilots = payload / (mcs->pilot_block - 1) + (rest > mcs->pilot_block / 2);
    return mcs->preamble + payload + pilots;
}

size_t dsc_guard_symbols(const dsc_control_mcs *mcs, size_t payload)
{
    return mcs->guard + payload / SYMBOLS_FOR_ONE_OF_GUARD;
}

size_t dsc_burst_symbols(const dsc_control_mcs *mcs, size_t payload)
{
    return dsc_occupied_symbols(mcs, payload) + 2 * (size_t)DSC_RAMP +
           dsc_guard_symbols(mcs, payload);
}
