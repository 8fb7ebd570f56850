/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Decodes two correlated frames together, each from its own channel and in any code. */
#ifndef DSC_CORE_PAIR_DECODER_H
#define DSC_CORE_PAIR_DECODER_H

#include <gnuradio/dsc/core/decoder.h>

typedef struct dsc_pair_decoder dsc_pair_decoder;

/* The crossover is between the two frames. It always stops early. */
DSC_FUNCTION dsc_status dsc_pair_decoder_create(const dsc_code *first, const dsc_code *second,
                                                const dsc_decoder_settings *settings,
                                                dsc_pair_decoder **decoder);
DSC_FUNCTION void dsc_pair_decoder_destroy(dsc_pair_decoder *decoder);

/* Stops when the first `wanted` frames, 1 or 2, have passed their CRC. The receptions' side
 * information is not used, and rough gains are not refined. */
DSC_FUNCTION dsc_status dsc_pair_decoder_decode(dsc_pair_decoder *decoder,
                                                const dsc_reception receptions[2], int wanted,
                                                uint8_t *const bits[2], dsc_report reports[2]);

#endif
