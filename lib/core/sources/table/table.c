/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A table's life, and its way back to text. */
#include "sources/table/table.h"

#include "base/fail.h"

#include <string.h>

dsc_status dsc_table_create(dsc_status (*init)(dsc_table *table, const void *source),
                            const void *source, dsc_table **table)
{
    dsc_pool pool = {0};
    dsc_table *made = DSC_TAKE(&pool, dsc_table, 1);
    if (!made)
        return dsc_pool_status(&pool);
    made->pool = pool;
    const dsc_status status = init(made, source);
    if (status == DSC_OK)
        *table = made;
    else
        dsc_table_destroy(made);
    return status;
}

void dsc_table_destroy(dsc_table *table)
{
    if (table)
        dsc_pool_release(table->pool);
}

/* A preface comes from the air, so its text may be of any length. What passes `size` is dropped. */
typedef struct {
    char *text;
    size_t size, used;
} output;

static void put(output *out, const char *letters, size_t count)
{
    if (out->used + count <= out->size)
        memcpy(out->text + out->used, letters, count);
    out->used += count;
}

/* False if the pattern is malformed. */
static bool write_pattern(output *out, dsc_text pattern, const dsc_column *column, size_t row)
{
    const dsc_series *series = column->series;
    for (size_t i = 0; i < pattern.size; i++) {
        if (pattern.at[i] != DSC_STYLE_MARK) {
            put(out, &pattern.at[i], 1);
            continue;
        }
        dsc_style style;
        if (i + sizeof style >= pattern.size || series == column->series + column->series_count)
            return false;
        memcpy(&style, &pattern.at[i + 1], sizeof style);
        if (style.digits == 0 || style.digits > DSC_LONGEST_NUMERAL ||
            style.decimals > DSC_LONGEST_NUMERAL)
            return false;
        char numeral[DSC_NUMERAL_ROOM];
        put(out, numeral, dsc_write_numeral(series->values[row], series->scale, style, numeral));
        series++;
        i += sizeof style;
    }
    return out->used <= out->size;
}

/* `line` is where the row began. */
static bool write_cell(output *out, size_t line, const dsc_column *column, size_t row)
{
    dsc_text pattern = column->patterns[column->choices[row]];
    dsc_padding padding = {.zero = 1};
    if (pattern.size > sizeof padding && pattern.at[0] == DSC_STYLE_MARK)
        memcpy(&padding, pattern.at + 1, sizeof padding);
    if (padding.zero != 0)
        return write_pattern(out, pattern, column, row);
    pattern = (dsc_text){pattern.at + 1 + sizeof padding, pattern.size - 1 - sizeof padding};
    const size_t start = out->used;
    if (!write_pattern(out, pattern, column, row))
        return false;
    const size_t length = out->used - start;
    const size_t place = line + ((size_t)padding.place_high << 8 | padding.place_low);
    const size_t edge = padding.edge == DSC_TEXT_STARTS ? start : out->used;
    if (place < edge || (out->used += place - edge) > out->size)
        return false;
    const bool is_before = padding.edge != DSC_CELL_ENDS;
    if (is_before)
        memmove(out->text + out->used - length, out->text + start, length);
    memset(out->text + start + (is_before ? 0 : length), ' ', place - edge);
    return true;
}

static void take_signals(const dsc_table *table, const int32_t *signals)
{
    for (const dsc_column *column = table->columns; column < table->columns + table->column_count;
         column++) {
        for (const dsc_series *series = column->series;
             series < column->series + column->series_count; series++) {
            for (size_t row = 0; series->is_signal && row < table->rows; row++)
                series->values[row] = signals[row * table->channels];
            signals += series->is_signal;
        }
    }
}

dsc_status dsc_table_write(dsc_table *table, const int32_t *signals, void *text)
{
    take_signals(table, signals);
    output out = {text, table->text.size, 0};
    bool is_sound = true;
    for (size_t row = 0, other = 0, since = 0;
         is_sound && (row < table->rows || other < table->other_count);) {
        put(&out, &table->newline, row + other > 0);
        if (other < table->other_count &&
            (row == table->rows || since == table->others[other].rows_before)) {
            put(&out, table->others[other].text.at, table->others[other].text.size);
            other++;
            since = 0;
            continue;
        }
        const size_t line = out.used;
        for (size_t i = 0; is_sound && i < table->column_count; i++) {
            put(&out, &table->separator, i > 0);
            is_sound = write_cell(&out, line, &table->columns[i], row);
        }
        row++;
        since++;
    }
    return is_sound && out.used == out.size
               ? DSC_OK
               : DSC_FAIL(DSC_INVALID, "its table is not of the size that was offered");
}
