#include "burst/burst_layout.h"

#include "base/complex.h"
#include "base/random.h"

#include <string.h>

dsc_burst_layout dsc_burst_layout_of(size_t payload_symbols)
{
    const size_t payload_cells = dsc_divide_up(payload_symbols, DSC_CELL_DATA);
    const size_t between = payload_cells >= DSC_CELLS_BETWEEN ? DSC_CELLS_BETWEEN : 0;
    return (dsc_burst_layout){payload_symbols, payload_cells + DSC_BEACONS * DSC_BEACON_CELLS,
                              DSC_BEACON_CELLS + between};
}

size_t dsc_beacon_start(const dsc_burst_layout *layout, int beacon)
{
    return beacon == 0 ? 0 : layout->second_beacon * DSC_CELL;
}

size_t dsc_payload_cell(const dsc_burst_layout *layout, size_t index)
{
    const size_t cell = DSC_BEACON_CELLS + index;
    return cell < layout->second_beacon ? cell : cell + DSC_BEACON_CELLS;
}

void dsc_burst_patterns_init(dsc_burst_patterns *patterns)
{
    static const dsc_complex quarter_turns[4] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    dsc_dice dice = dsc_dice_make(0, DSC_FOR_SCRAMBLER);
    for (size_t i = 0; i < DSC_SCRAMBLER_PERIOD; i++)
        patterns->scrambler[i] = quarter_turns[dsc_dice_roll(&dice) % 4];
    memcpy(patterns->scrambler + DSC_SCRAMBLER_PERIOD, patterns->scrambler,
           DSC_CELL * sizeof(dsc_complex));

    memset(patterns->known, 0, sizeof patterns->known);
    for (int beacon = 0; beacon < DSC_BEACONS; beacon++) {
        for (int i = 0; i < DSC_CHIRP; i++) {
            const double from_middle = i - DSC_CHIRP / 2.0;
            const double turns = from_middle * from_middle / (2 * DSC_CHIRP);
            patterns->known[beacon][i] = dsc_turned(beacon == 0 ? turns : -turns);
        }
        for (int i = DSC_CHIRP + DSC_HEADER_GROUP - 1; i < DSC_BEACON; i += DSC_HEADER_GROUP)
            patterns->known[beacon][i] = dsc_beacon_scrambler(patterns, beacon)[i];
    }
}

const dsc_complex *dsc_beacon_scrambler(const dsc_burst_patterns *patterns, int beacon)
{
    return patterns->scrambler + beacon * DSC_BEACON;
}

const dsc_complex *dsc_cell_scrambler(const dsc_burst_patterns *patterns, size_t index)
{
    return patterns->scrambler +
           (DSC_BEACONS * DSC_BEACON + index * DSC_CELL) % DSC_SCRAMBLER_PERIOD;
}

void dsc_make_beacon(const dsc_burst_patterns *patterns, int beacon, const dsc_header_word *word,
                     dsc_complex *symbols)
{
    uint8_t coded[DSC_BEACON_BITS];
    dsc_header_encode(word, beacon, coded);
    memcpy(symbols, patterns->known[beacon], sizeof patterns->known[beacon]);
    for (size_t bit = 0; bit < DSC_BEACON_BITS; bit++) {
        const size_t place = dsc_place_in_beacon(bit);
        symbols[place] =
            dsc_scaled(dsc_beacon_scrambler(patterns, beacon)[place], coded[bit] ? -1 : 1);
    }
}
