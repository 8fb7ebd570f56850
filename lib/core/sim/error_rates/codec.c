/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/error_rates/codec.h"

#include "base/fail.h"
#include "sim/error_rates/counting.h"

#include <time.h>

dsc_status dsc_codec_init(dsc_codec *codec, const dsc_code *code,
                          const dsc_decoder_settings *settings)
{
    codec->code = code;
    DSC_TRY(dsc_encoder_create(code, &codec->encoder));
    return settings ? dsc_decoder_create(code, settings, &codec->decoder) : DSC_OK;
}

void dsc_codec_release(const dsc_codec *codec)
{
    dsc_decoder_destroy(codec->decoder);
    dsc_encoder_destroy(codec->encoder);
}

double dsc_seconds_now(void)
{
    struct timespec now;
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void dsc_codec_encode(const dsc_codec *codec, const dsc_test_bench *bench, dsc_tally *tally)
{
    const double start = dsc_seconds_now();
    dsc_encoder_encode(codec->encoder, bench->bits, bench->frame_bits, bench->labels);
    dsc_code_map(codec->code, bench->labels, dsc_code_frame_symbols(codec->code), bench->symbols);
    tally->transmit_seconds += dsc_seconds_now() - start;
}

void dsc_codec_run(const dsc_codec *codec, const dsc_test_bench *bench, uint64_t number,
                   uint64_t position, dsc_tally *tally)
{
    dsc_codec_encode(codec, bench, tally);
    const dsc_reception reception = dsc_test_bench_send(
        bench, bench->symbols, dsc_code_frame_symbols(codec->code), number, position);
    dsc_report report;
    dsc_decoder_decode(codec->decoder, &reception, bench->decoded, &report);
    dsc_count_frame(&bench, &report, 1, tally);
}
