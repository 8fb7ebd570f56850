#include "codes/incremental/gray_mapping.h"

#include "base/bits.h"

#include <string.h>

/* Cuts are in random order, so the strong and weak bits of a label fall anywhere on the chain. */
static size_t coded_row(dsc_stretch stretch, size_t symbol_row, unsigned bit, size_t length)
{
    return (stretch.first_row + symbol_row * stretch.symbol_bits + bit) % length;
}

void dsc_label_stretch(const dsc_word *coded, size_t length, dsc_stretch stretch, uint8_t *labels)
{
    for (size_t row = 0; row < stretch.symbol_rows; row++) {
        uint64_t halves[2] = {0, 0};
        for (unsigned bit = 0; bit < stretch.symbol_bits; bit++) {
            const dsc_word word = coded[coded_row(stretch, row, bit, length)];
            halves[0] |= dsc_bits_to_bytes((uint8_t)word) << bit;
            halves[1] |= dsc_bits_to_bytes((uint8_t)(word >> 8)) << bit;
        }
        memcpy(labels + row * DSC_LANES, halves, sizeof halves);
    }
}

void dsc_soft_buffer_allocate(dsc_soft_buffer *heard, size_t variables, dsc_pool *pool)
{
    heard->odds = DSC_TAKE(pool, dsc_row, DSC_LOWEST_RATE * variables);
    heard->is_heard = DSC_TAKE(pool, bool, DSC_LOWEST_RATE *variables);
}

void dsc_soft_buffer_start(dsc_soft_buffer *heard, const dsc_incremental_graph *graph)
{
    heard->graph = graph;
    memset(heard->is_heard, 0, graph->length * sizeof *heard->is_heard);
}

void dsc_hear_stretch(const dsc_soft_buffer *heard, dsc_stretch stretch, const dsc_row *likelihoods,
                      dsc_isa isa)
{
    const unsigned points = 1U << stretch.symbol_bits;
    for (size_t row = 0; row < stretch.symbol_rows; row++) {
        for (unsigned bit = 0; bit < stretch.symbol_bits; bit++) {
            const size_t coded = coded_row(stretch, row, bit, heard->graph->length);
            for (size_t lane = 0; lane < DSC_LANES && !heard->is_heard[coded]; lane++)
                heard->odds[coded].lane[lane] = 1;
            heard->is_heard[coded] = true;
            DSC_KERNELS_FOR(dsc_hearing, isa)
                ->hear_bit(likelihoods + row * points, points, bit, &heard->odds[coded]);
        }
    }
}

double dsc_heard_information(const dsc_soft_buffer *heard, dsc_isa isa)
{
    double information = 0;
    for (size_t row = 0; row < heard->graph->length; row++)
        if (heard->is_heard[row])
            information +=
                DSC_LANES - DSC_KERNELS_FOR(dsc_hearing, isa)->entropy(&heard->odds[row]);
    return information;
}
