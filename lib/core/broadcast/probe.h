/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Channel sounding. A probe is a short run of known symbols. It measures the channel and asks for
 * feedback. */
#ifndef DSC_BROADCAST_PROBE_H
#define DSC_BROADCAST_PROBE_H

#include <gnuradio/dsc/core/decoder.h>

/* Enough to measure the SNR to about 0.3 dB. */
#define DSC_PROBE_SYMBOLS 256

void dsc_probe_symbols(dsc_complex *symbols);

/* Measures the channel from a received probe, as a decoder's report would. The crossover is NaN. */
dsc_report dsc_probe_measure(const dsc_reception *reception);

#endif
