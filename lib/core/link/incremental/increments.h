/* What both ends of an incremental link hold: a graph for every design, and a scale of "marks" that
 * names places and amounts in the coded sequence with one byte. */
#ifndef DSC_LINK_INCREMENTAL_INCREMENTS_H
#define DSC_LINK_INCREMENTAL_INCREMENTS_H

#include "codes/incremental/incremental.h"
#include "link/piece.h"

/* Start from {0}. */
typedef struct {
    dsc_code *code; /* gives the frame's layout, and decoders with room for every graph */
    dsc_incremental_graph graphs[DSC_DESIGNS];
    size_t most_symbol_rows; /* in one transmission */
} dsc_increments;

dsc_status dsc_increments_init(dsc_increments *increments, long frame_bits, dsc_pool *pool);

/* Sets the piece's symbols, or fails if its increment is impossible. */
dsc_status dsc_measure_increment(const dsc_increments *increments, dsc_piece *piece);

/* Marks rise evenly to an eighth of a coded bit for each source bit, and then by 32 to the octave.
 * DSC_MARKS is the end of the sequence. */
size_t dsc_rows_at_mark(const dsc_increments *increments, unsigned mark);
unsigned dsc_nearest_mark(const dsc_increments *increments, double rows);

#endif
