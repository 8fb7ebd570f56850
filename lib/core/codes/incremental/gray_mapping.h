/* Coded rows on Gray constellations: each row of symbols carries the next few. */
#ifndef DSC_CODES_INCREMENTAL_GRAY_MAPPING_H
#define DSC_CODES_INCREMENTAL_GRAY_MAPPING_H

#include "codes/incremental/propagation.h"

/* Some rows of symbols, as a stretch of the coded sequence. */
typedef struct {
    size_t first_row; /* coded */
    size_t symbol_rows;
    unsigned symbol_bits;
} dsc_stretch;

void dsc_label_stretch(const dsc_word *coded, size_t length, dsc_stretch stretch, uint8_t *labels);

/* The caller checks the pool. */
void dsc_soft_buffer_allocate(dsc_soft_buffer *heard, size_t variables, dsc_pool *pool);
void dsc_soft_buffer_start(dsc_soft_buffer *heard, const dsc_incremental_graph *graph);

/* Adds the demapper's likelihoods for the stretch to what was heard. */
void dsc_hear_stretch(const dsc_soft_buffer *heard, dsc_stretch stretch, const dsc_row *likelihoods,
                      dsc_isa isa);

/* How many bits of information the heard rows hold. */
double dsc_heard_information(const dsc_soft_buffer *heard, dsc_isa isa);

#endif
