#include "sim/codec.h"

#include "base/fail.h"

#include <string.h>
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

void dsc_codec_decode(const dsc_codec *codec, const dsc_test_bench *bench,
                      const dsc_reception *reception, dsc_tally *tally)
{
    dsc_report report;
    const double decode_start = dsc_seconds_now();
    dsc_decoder_decode(codec->decoder, reception, bench->decoded, &report);
    tally->decode_seconds += dsc_seconds_now() - decode_start;
    dsc_count_frame(bench, &report, tally);
}

void dsc_count_frame(const dsc_test_bench *bench, const dsc_report *report, dsc_tally *tally)
{
    const size_t errors = dsc_count_bit_errors(bench->bits, bench->decoded, bench->frame_bits);
    tally->frames++;
    tally->bit_errors += errors;
    for (size_t i = 0; errors > 0 && i < bench->frame_bits; i += bench->symbol_bits)
        tally->symbol_errors +=
            memcmp(bench->bits + i, bench->decoded + i, bench->symbol_bits) != 0;
    tally->frame_errors += errors > 0 || !report->crc_ok;
    tally->undetected_errors += errors > 0 && report->crc_ok;
    tally->iterations += (uint64_t)report->iterations;
}

void dsc_codec_run(const dsc_codec *codec, const dsc_test_bench *bench, uint64_t number,
                   uint64_t position, dsc_tally *tally)
{
    dsc_codec_encode(codec, bench, tally);
    const dsc_reception reception = dsc_test_bench_send(
        bench, bench->symbols, dsc_code_frame_symbols(codec->code), number, position);
    dsc_codec_decode(codec, bench, &reception, tally);
}
