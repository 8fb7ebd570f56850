/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/format3/packet_code.h"

#include "base/row.h"
#include "phy/format3/symbol_order.h"

#include <string.h>

#define QPSK_PART 0.70710678F

_Static_assert(DSC_CODE_STEPS(0) == DSC_MESSAGE_TRAILER, "profiles count the code's trailer");

void dsc_packet_patterns_init(dsc_burst_patterns *patterns)
{
    dsc_beacon_shape shapes[DSC_PROFILES];
    for (size_t i = 0; i < DSC_PROFILES; i++) {
        const dsc_profile *profile = &dsc_profiles[i];
        /* Up- and down-chirps alternate, so those of similar length correlate little. */
        shapes[i] =
            (dsc_beacon_shape){profile->chirp, dsc_message_symbols(profile, DSC_PACKET_HEADER_BITS),
                               profile->beacon, i % 2, 0};
    }
    dsc_patterns_init(patterns, shapes, DSC_PROFILES);
}

dsc_burst_layout dsc_packet_layout(const dsc_packet_header *header)
{
    const dsc_profile *profile = &dsc_profiles[header->profile];
    const size_t payload = dsc_packet_payload(header);
    const size_t symbols = dsc_occupied_symbols(profile, payload);
    return (dsc_burst_layout){.payload_symbols = payload,
                              .cell = profile->cell,
                              .beacon = profile->beacon,
                              .beacons = 1,
                              .cells = dsc_divide_up(symbols, profile->cell),
                              .symbols = symbols};
}

typedef struct {
    size_t step;
    unsigned generator;
} coded_place;

/* The trellis step and generator of a coded bit, after puncturing or repetition. At rate 3/4 the
 * offset of 1 gives the standard puncturing pattern, for the bit order of these generators. */
static coded_place place_of(const dsc_profile *profile, size_t coded_bit, size_t steps)
{
    const size_t step = 3 * coded_bit / profile->coded_in_three;
    return (coded_place){step < steps ? step : steps - 1,
                         (unsigned)(coded_bit + 1) % profile->generators};
}

void dsc_encode_message(unsigned profile, const uint8_t *bits, size_t count, dsc_complex *symbols)
{
    uint8_t outputs[DSC_CODE_STEPS(DSC_LONGEST_MESSAGE)];
    dsc_convolutional_encode(bits, count, outputs);
    dsc_symbol_order order =
        dsc_symbol_order_of(dsc_message_symbols(&dsc_profiles[profile], count));
    for (size_t i = 0, place = 0; i < 2 * order.symbols; i++) {
        const coded_place at = place_of(&dsc_profiles[profile], i, DSC_CODE_STEPS(count));
        place = i % 2 ? place : dsc_next_place(&order);
        *(i % 2 ? &symbols[place].im : &symbols[place].re) =
            outputs[at.step] >> at.generator & 1 ? -QPSK_PART : QPSK_PART;
    }
}

bool dsc_decode_message(dsc_message_decoder *decoder, unsigned profile, const dsc_complex *symbols,
                        const dsc_complex *gains, size_t count)
{
    memset(decoder->ratios, 0, DSC_CODE_STEPS(count) * sizeof *decoder->ratios);
    dsc_symbol_order order =
        dsc_symbol_order_of(dsc_message_symbols(&dsc_profiles[profile], count));
    for (size_t i = 0, place = 0; i < 2 * order.symbols; i++) {
        place = i % 2 ? place : dsc_next_place(&order);
        const coded_place at = place_of(&dsc_profiles[profile], i, DSC_CODE_STEPS(count));
        decoder->ratios[at.step].of_generator[at.generator] -=
            (i % 2 ? symbols[place].im : symbols[place].re) * (gains ? gains[place].re : 1);
    }
    return dsc_viterbi_decode(decoder->ratios, count, decoder->decisions, decoder->bits);
}

void dsc_make_packet_beacon(const dsc_burst_patterns *patterns, const dsc_packet_header *header,
                            dsc_complex *symbols)
{
    uint8_t bits[DSC_PACKET_HEADER_BITS];
    dsc_fields at = dsc_fields_writing(bits, sizeof bits);
    dsc_packet_header copy = *header;
    dsc_packet_header_fields(&at, &copy);
    dsc_complex data[DSC_LONGEST_BEACON];
    dsc_encode_message(header->profile, bits, sizeof bits, data);
    dsc_fill_beacon(patterns, (int)header->profile, data, symbols);
}
