/* SPDX-License-Identifier: GPL-3.0-or-later */
/* An encoder and a decoder of one code, back to back on a test bench. */
#ifndef DSC_SIM_ERROR_RATES_CODEC_H
#define DSC_SIM_ERROR_RATES_CODEC_H

#include <gnuradio/dsc/core/encoder.h>

#include "sim/error_rates/simulate.h"
#include "sim/error_rates/test_bench.h"

/* Start from {0}. */
typedef struct {
    const dsc_code *code;
    dsc_encoder *encoder;
    dsc_decoder *decoder;
} dsc_codec;

/* With no settings it only encodes. */
dsc_status dsc_codec_init(dsc_codec *codec, const dsc_code *code,
                          const dsc_decoder_settings *settings);
void dsc_codec_release(const dsc_codec *codec);

double dsc_seconds_now(void);

/* Replaces the bench's symbols by those of its bits. */
void dsc_codec_encode(const dsc_codec *codec, const dsc_test_bench *bench, dsc_tally *tally);

/* Encodes, sends as dsc_test_bench_send() does, decodes and counts. */
void dsc_codec_run(const dsc_codec *codec, const dsc_test_bench *bench, uint64_t number,
                   uint64_t position, dsc_tally *tally);

#endif
