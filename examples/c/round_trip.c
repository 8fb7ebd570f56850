/* SPDX-License-Identifier: GPL-3.0-or-later */
/* cc round_trip.c $(pkg-config --cflags --libs dsc) */
#include <gnuradio/dsc/core/decoder.h>
#include <gnuradio/dsc/core/dsttcm.h>
#include <gnuradio/dsc/core/encoder.h>

#include <stdio.h>
#include <string.h>

enum { BITS = 12000, MOST_SYMBOLS = BITS };
static uint8_t source[BITS], side[BITS], decoded[BITS], labels[MOST_SYMBOLS];
static dsc_complex symbols[MOST_SYMBOLS];

int main(void)
{
    for (int i = 0; i < BITS; i++) {
        source[i] = i * i % 7 < 3;
        side[i] = source[i] ^ (i % 10 == 0); /* the receiver's copy has every tenth bit wrong */
    }
    const dsc_dsttcm_settings settings = {.mode = 2, .frame_bits = BITS, .punctured = true};
    const dsc_decoder_settings decoding = {DSC_ESTIMATE, DSC_ESTIMATE, 8, .early_stop = true};
    const dsc_reception heard = {.symbols = symbols, .side_bits = side, .side_count = BITS};
    dsc_code *code = NULL;
    dsc_encoder *encoder = NULL;
    dsc_decoder *decoder = NULL;
    dsc_report report;

    const bool failed = dsc_dsttcm_create(&settings, &code) || dsc_encoder_create(code, &encoder) ||
                        dsc_encoder_encode(encoder, source, BITS, labels) ||
                        dsc_code_map(code, labels, dsc_code_frame_symbols(code), symbols) ||
                        dsc_decoder_create(code, &decoding, &decoder) ||
                        dsc_decoder_decode(decoder, &heard, decoded, &report);
    if (failed)
        puts(dsc_error_message());
    else
        printf("%s: the CRC %s\n", dsc_code_name(code), report.crc_ok ? "passed" : "failed");
    dsc_decoder_destroy(decoder);
    dsc_encoder_destroy(encoder);
    dsc_code_destroy(code);
    return failed || memcmp(source, decoded, BITS) != 0;
}
