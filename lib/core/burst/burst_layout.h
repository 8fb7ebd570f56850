/* Where everything is in a burst.
 *
 * A burst is cells of 44 symbols. A payload cell has a pilot in its middle. Two beacons of 12 cells
 * each hold a chirp and the whole header: the first leads the burst, and the second lies far enough
 * on that a slow fade seldom takes both. */
#ifndef DSC_BURST_BURST_LAYOUT_H
#define DSC_BURST_BURST_LAYOUT_H

#include <gnuradio/dsc/core/burst.h>

#include "burst/header_code.h"

enum {
    DSC_CELL = 44,
    DSC_CELL_DATA = DSC_CELL - 1,
    DSC_PILOT_PLACE = 22,
    DSC_BEACON_CELLS = 12,
    DSC_BEACON = DSC_BEACON_CELLS * DSC_CELL,
    DSC_BEACONS = 2,
    DSC_CHIRP = 126,
    DSC_HEADER_GROUP = 6, /* after the chirp, the last symbol of each group is a pilot */
    DSC_CELLS_BETWEEN = 88,
    DSC_SCRAMBLER_PERIOD = 1 << 14,
    DSC_MOST_CELLS = DSC_MAX_PAYLOAD / DSC_CELL_DATA + 1 + DSC_BEACONS * DSC_BEACON_CELLS,
};

typedef struct {
    size_t payload_symbols;
    size_t cells;
    size_t second_beacon; /* its first cell */
} dsc_burst_layout;

dsc_burst_layout dsc_burst_layout_of(size_t payload_symbols);

size_t dsc_beacon_start(const dsc_burst_layout *layout, int beacon);

/* The burst's cell that holds cell `index` of the payload. */
size_t dsc_payload_cell(const dsc_burst_layout *layout, size_t index);

static inline size_t dsc_place_in_cell(size_t data_symbol)
{
    return data_symbol + (data_symbol >= DSC_PILOT_PLACE);
}

static inline size_t dsc_place_in_beacon(size_t coded_bit)
{
    return DSC_CHIRP + coded_bit + coded_bit / (DSC_HEADER_GROUP - 1);
}

/* The fixed sequences. */
typedef struct {
    dsc_complex scrambler[DSC_SCRAMBLER_PERIOD + DSC_CELL];
    dsc_complex known[DSC_BEACONS][DSC_BEACON]; /* chirp and pilots, with 0 for the header */
} dsc_burst_patterns;

void dsc_burst_patterns_init(dsc_burst_patterns *patterns);

/* What multiplies the symbols of a beacon after its chirp, and those of a payload cell. */
const dsc_complex *dsc_beacon_scrambler(const dsc_burst_patterns *patterns, int beacon);
const dsc_complex *dsc_cell_scrambler(const dsc_burst_patterns *patterns, size_t index);

/* All the symbols of a beacon. */
void dsc_make_beacon(const dsc_burst_patterns *patterns, int beacon, const dsc_header_word *word,
                     dsc_complex *symbols);

#endif
