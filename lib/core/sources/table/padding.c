/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Columns that are aligned with spaces. The spaces follow from the length of what they pad, so they
 * need not be sent. */
#include "sources/table/table.h"

#define USUAL_SHARE 0.8

static size_t spaces_at(dsc_text text, dsc_edge edge)
{
    size_t count = 0;
    while (count < text.size &&
           text.at[edge == DSC_CELL_ENDS ? text.size - 1 - count : count] == ' ')
        count++;
    return count;
}

static size_t place_of(const dsc_cell *cell, dsc_edge edge)
{
    return cell->indent + (edge == DSC_TEXT_STARTS ? spaces_at(cell->text, edge) : cell->text.size);
}

dsc_edge dsc_aligned_edge(const dsc_cell *cells, size_t rows)
{
    dsc_edge best = DSC_EDGES;
    size_t most_saved = 0;
    for (dsc_edge edge = 0; edge < DSC_EDGES; edge++) {
        size_t aligned = 0;
        size_t padded_alike = 0;
        for (size_t i = 0; i < dsc_sample_size(rows); i++) {
            const dsc_cell *a = &cells[dsc_sampled_row(i, rows)];
            const dsc_cell *b = &cells[dsc_sampled_row(i + 1, rows)];
            aligned += place_of(a, edge) == place_of(b, edge);
            padded_alike += spaces_at(a->text, edge) == spaces_at(b->text, edge);
        }
        if ((double)aligned >= USUAL_SHARE * (double)dsc_sample_size(rows) &&
            aligned > padded_alike + most_saved) {
            best = edge;
            most_saved = aligned - padded_alike;
        }
    }
    return best;
}

bool dsc_unpad(dsc_cell *cell, dsc_edge edge, dsc_padding *padding)
{
    if (edge == DSC_EDGES || place_of(cell, edge) > UINT16_MAX)
        return false;
    const size_t place = place_of(cell, edge);
    const size_t spaces = spaces_at(cell->text, edge);
    *padding = (dsc_padding){(uint8_t)edge, (uint8_t)(place >> 8), 0, (uint8_t)place};
    cell->text.at += edge == DSC_CELL_ENDS ? 0 : spaces;
    cell->text.size -= spaces;
    return true;
}
