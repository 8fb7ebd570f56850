/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/fail.h"
#include "codes/scheme.h"

/* Of a trellis code, whose labels may be punctured. */
static void map_through_table(const dsc_code *code, const uint8_t *labels, size_t count,
                              dsc_complex *symbols)
{
    dsc_complex symbol_of[UINT8_MAX + 1] = {{0}};
    for (unsigned label = 0; label < code->labels; label++)
        symbol_of[label] = code->constellation.points[code->point_of_label[label]];
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++)
        symbols[i] = symbol_of[labels[i]];
}

dsc_status dsc_code_map(const dsc_code *code, const uint8_t *labels, size_t count,
                        dsc_complex *symbols)
{
    if (code->modulation == DSC_NO_MODULATION)
        map_through_table(code, labels, count, symbols);
    else
        dsc_map_labels(code->modulation, labels, count, symbols);

    const size_t bytes = dsc_label_bytes(dsc_modulation_bits(code->modulation));
    uint8_t highest = 0;
    for (size_t i = 0; i < count * bytes; i++)
        highest = labels[i] > highest ? labels[i] : highest;
    if (highest >= code->labels)
        return DSC_FAIL(DSC_INVALID, "labels of %s are 0 to %u, not %u", code->name,
                        code->labels - 1, highest);
    return DSC_OK;
}
