/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Measures the entries of the selector's threshold table. */
#ifndef DSC_TOOLS_CALIBRATE_H
#define DSC_TOOLS_CALIBRATE_H

#include <gnuradio/dsc/core/channel.h>
#include <gnuradio/dsc/core/code.h>

#include "base/internal.h"

/* The SNR at which half of the frames fail, or DSC_NEVER_DB, from `frames` of them. */
DSC_INTERNAL dsc_status dsc_measure_threshold(const dsc_code *code, double crossover,
                                              dsc_channel_settings channel, long frames,
                                              double *snr_db);

#endif
