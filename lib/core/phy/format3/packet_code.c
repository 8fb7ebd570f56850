/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/format3/packet_code.h"

#include "base/row.h"
#include "phy/format3/channel_interleaver.h"

#include <string.h>

#define QPSK_PART 0.70710678F

_Static_assert(DSC_CODE_STEPS(0) == DSC_MESSAGE_TRAILER, "control MCSs count the code's trailer");

void dsc_packet_patterns_init(dsc_burst_patterns *patterns)
{
    dsc_preamble_shape shapes[DSC_CONTROL_MCS_COUNT];
    for (size_t i = 0; i < DSC_CONTROL_MCS_COUNT; i++) {
        const dsc_control_mcs *mcs = &dsc_control_mcs_table[i];
        /* Up- and down-chirps alternate, so those of similar length correlate little. */
        shapes[i] = (dsc_preamble_shape){
            mcs->chirp, dsc_message_symbols(mcs, DSC_PACKET_HEADER_BITS), mcs->preamble, i % 2, 0};
    }
    dsc_patterns_init(patterns, shapes, DSC_CONTROL_MCS_COUNT);
}

dsc_burst_layout dsc_packet_layout(const dsc_packet_header *header)
{
    const dsc_control_mcs *mcs = &dsc_control_mcs_table[header->mcs];
    const size_t payload = dsc_packet_payload(header);
    const size_t symbols = dsc_occupied_symbols(mcs, payload);
    return (dsc_burst_layout){.payload_symbols = payload,
                              .pilot_block = mcs->pilot_block,
                              .preamble = mcs->preamble,
                              .preambles = 1,
                              .pilot_blocks = dsc_divide_up(symbols, mcs->pilot_block),
                              .symbols = symbols};
}

typedef struct {
    size_t step;
    unsigned generator;
} coded_place;

/* The trellis step and generator of a coded bit, after puncturing or repetition. At rate 3/4 the
 * offset of 1 gives the standard puncturing pattern, for the bit order of these generators. */
static coded_place place_of(const dsc_control_mcs *mcs, size_t coded_bit, size_t steps)
{
    const size_t step = 3 * coded_bit / mcs->coded_in_three;
    return (coded_place){step < steps ? step : steps - 1,
                         (unsigned)(coded_bit + 1) % mcs->generators};
}

void dsc_encode_message(unsigned mcs, const uint8_t *bits, size_t count, dsc_complex *symbols)
{
    uint8_t outputs[DSC_CODE_STEPS(DSC_LONGEST_MESSAGE)];
    dsc_convolutional_encode(bits, count, outputs);
    dsc_channel_interleaver interleaver =
        dsc_channel_interleaver_for(dsc_message_symbols(&dsc_control_mcs_table[mcs], count));
    for (size_t i = 0, place = 0; i < 2 * interleaver.symbols; i++) {
        const coded_place at = place_of(&dsc_control_mcs_table[mcs], i, DSC_CODE_STEPS(count));
        place = i % 2 ? place : dsc_next_interleaved(&interleaver);
        *(i % 2 ? &symbols[place].im : &symbols[place].re) =
            outputs[at.step] >> at.generator & 1 ? -QPSK_PART : QPSK_PART;
    }
}

bool dsc_decode_message(dsc_message_decoder *decoder, unsigned mcs, const dsc_complex *symbols,
                        const dsc_complex *gains, size_t count)
{
    memset(decoder->ratios, 0, DSC_CODE_STEPS(count) * sizeof *decoder->ratios);
    dsc_channel_interleaver interleaver =
        dsc_channel_interleaver_for(dsc_message_symbols(&dsc_control_mcs_table[mcs], count));
    for (size_t i = 0, place = 0; i < 2 * interleaver.symbols; i++) {
        place = i % 2 ? place : dsc_next_interleaved(&interleaver);
        const coded_place at = place_of(&dsc_control_mcs_table[mcs], i, DSC_CODE_STEPS(count));
        decoder->ratios[at.step].of_generator[at.generator] -=
            (i % 2 ? symbols[place].im : symbols[place].re) * (gains ? gains[place].re : 1);
    }
    return dsc_viterbi_decode(decoder->ratios, count, decoder->decisions, decoder->bits);
}

void dsc_make_packet_preamble(const dsc_burst_patterns *patterns, const dsc_packet_header *header,
                              dsc_complex *symbols)
{
    uint8_t bits[DSC_PACKET_HEADER_BITS];
    dsc_fields at = dsc_fields_writing(bits, sizeof bits);
    dsc_packet_header copy = *header;
    dsc_packet_header_fields(&at, &copy);
    dsc_complex data[DSC_LONGEST_PREAMBLE];
    dsc_encode_message(header->mcs, bits, sizeof bits, data);
    dsc_fill_preamble(patterns, (int)header->mcs, data, symbols);
}
