/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/bicm/gray_mapping.h"

#include "base/bits.h"

#include <string.h>

/* A sequence is shuffled, so the strong and weak bits of a label fall anywhere in the code. */
static size_t coded_row(dsc_stretch stretch, size_t symbol_row, unsigned bit, size_t length)
{
    return (stretch.first_row + symbol_row * dsc_modulation_bits(stretch.modulation) + bit) %
           length;
}

void dsc_label_stretch(const dsc_word *coded, size_t length, dsc_stretch stretch, uint8_t *labels)
{
    const size_t bytes = dsc_label_bytes(dsc_modulation_bits(stretch.modulation));
    const unsigned bits = dsc_modulation_bits(stretch.modulation) / bytes;
    for (size_t row = 0; row < stretch.symbol_rows; row++) {
        uint64_t halves[2][2] = {{0, 0}, {0, 0}};
        for (unsigned bit = 0; bit < bytes * bits; bit++) {
            const dsc_word word = coded[coded_row(stretch, row, bit, length)];
            halves[bit / bits][0] |= dsc_bits_to_bytes((uint8_t)word) << bit % bits;
            halves[bit / bits][1] |= dsc_bits_to_bytes((uint8_t)(word >> 8)) << bit % bits;
        }
        uint8_t *to = labels + row * bytes * DSC_LANES;
        if (bytes == 1)
            memcpy(to, halves[0], DSC_LANES);
        for (size_t i = 0; bytes == 2 && i < 2 * (size_t)DSC_LANES; i++)
            to[i] = (uint8_t)(halves[i % 2][i / DSC_LANES] >> i / 2 % 8 * 8);
    }
}

void dsc_soft_buffer_allocate(dsc_soft_buffer *heard, size_t variables, dsc_pool *pool)
{
    heard->lr = dsc_pool_reserve(pool, DSC_LOWEST_RATE * variables, sizeof(dsc_row));
    heard->is_heard = dsc_pool_reserve(pool, DSC_LOWEST_RATE * variables, sizeof(bool));
}

void dsc_soft_buffer_start(dsc_soft_buffer *heard, dsc_sequence sequence)
{
    heard->sequence = sequence;
    memset(heard->is_heard, 0, sequence.length * sizeof *heard->is_heard);
}

static unsigned bits_of_an_axis(dsc_modulation modulation)
{
    return dsc_modulation_bits(modulation) >> dsc_is_by_axis(modulation);
}

void dsc_demap_label_bit(dsc_modulation modulation, const dsc_row *likelihoods, unsigned bit,
                         dsc_row *lr, dsc_isa isa)
{
    const unsigned bits = bits_of_an_axis(modulation);
    DSC_KERNELS_FOR(dsc_bit_demapper, isa)
        ->demap_bit(likelihoods + (bit / bits << bits), 1U << bits, bit % bits, lr);
}

void dsc_demap_stretch(const dsc_soft_buffer *heard, dsc_stretch stretch,
                       const dsc_row *likelihoods, dsc_isa isa)
{
    const dsc_modulation modulation = stretch.modulation;
    const size_t count = (size_t)1 << (bits_of_an_axis(modulation) + dsc_is_by_axis(modulation));
    for (size_t row = 0; row < stretch.symbol_rows; row++) {
        for (unsigned bit = 0; bit < dsc_modulation_bits(modulation); bit++) {
            const size_t coded = coded_row(stretch, row, bit, heard->sequence.length);
            for (size_t lane = 0; lane < DSC_LANES && !heard->is_heard[coded]; lane++)
                heard->lr[coded].lane[lane] = 1;
            heard->is_heard[coded] = true;
            dsc_demap_label_bit(modulation, likelihoods + row * count, bit, &heard->lr[coded], isa);
        }
    }
}

void dsc_demap_frame(dsc_soft_buffer *heard, dsc_sequence sequence, const dsc_code *code,
                     const dsc_row *likelihoods, dsc_isa isa)
{
    dsc_soft_buffer_start(heard, sequence);
    dsc_demap_stretch(heard, (dsc_stretch){0, code->symbol_rows, code->modulation}, likelihoods,
                      isa);
}

double dsc_heard_information(const dsc_soft_buffer *heard, dsc_isa isa)
{
    double information = 0;
    for (size_t row = 0; row < heard->sequence.length; row++)
        if (heard->is_heard[row])
            information +=
                DSC_LANES - DSC_KERNELS_FOR(dsc_bit_demapper, isa)->entropy(&heard->lr[row]);
    return information;
}
