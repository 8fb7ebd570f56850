/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/rows.h"

void dsc_rows_from_stream(const float *stream, size_t count, dsc_row *rows)
{
    for (size_t row = 0; row < count; row++)
        for (size_t lane = 0; lane < DSC_LANES; lane++)
            rows[row].lane[lane] = stream[lane * count + row];
}

void dsc_rows_to_stream(const dsc_row *rows, size_t count, float *stream)
{
    for (size_t row = 0; row < count; row++)
        for (size_t lane = 0; lane < DSC_LANES; lane++)
            stream[lane * count + row] = rows[row].lane[lane];
}
