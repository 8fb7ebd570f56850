/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Turns a column's cells into patterns and series. The usual form of its numbers is chosen from a
 * sample of its rows. */
#include "base/fail.h"
#include "sources/table/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* In bits: what each decimal of a value costs, and how much more a cell costs if it must be spelled
 * out as a pattern of its own. */
#define DECIMAL_BITS 3.3
#define SPELLED_BITS 40
/* A value that lies so many times the usual spread outside it, such as a total or a code for "no
 * reading", is spelled out too. It would otherwise widen every sample of its signal. */
#define FURTHEST_SPREADS 8
#define UNUSUAL_SHARE 0.01

/* The sampled cells that have the column's usual count of numerals. */
typedef struct {
    dsc_numeral numerals[DSC_SAMPLED_ROWS][DSC_MOST_SERIES];
    size_t count;
} sample;

/* How a series is usually written, and the values that it usually has. */
typedef struct {
    dsc_style style;
    double least, most;
} habit;

static size_t draw_sample(const dsc_cell *cells, size_t rows, sample *drawn)
{
    size_t votes[DSC_MOST_SERIES + 1] = {0};
    size_t usual = 0;
    for (size_t i = 0; i < dsc_sample_size(rows); i++) {
        const size_t count = dsc_find_numerals(cells[dsc_sampled_row(i, rows)].text,
                                               drawn->numerals[0], DSC_MOST_SERIES);
        if (count > 0 && ++votes[count] > votes[usual])
            usual = count;
    }
    for (size_t i = 0; usual > 0 && i < dsc_sample_size(rows); i++)
        drawn->count += dsc_find_numerals(cells[dsc_sampled_row(i, rows)].text,
                                          drawn->numerals[drawn->count], usual) == usual;
    return usual;
}

static int cheapest_scale(const sample *drawn, size_t series)
{
    enum { REACH = DSC_LONGEST_NUMERAL };
    double counts[2 * REACH + 1] = {0};
    for (size_t i = 0; i < drawn->count; i++)
        counts[REACH + drawn->numerals[i][series].scale]++;
    int best = 0;
    double least = INFINITY;
    for (int scale = -REACH; scale <= REACH; scale++) {
        double cost = 0;
        for (int own = -REACH; own <= REACH; own++)
            cost += counts[REACH + own] *
                    (own > scale ? DECIMAL_BITS * own + SPELLED_BITS : DECIMAL_BITS * scale);
        if (counts[REACH + scale] > 0 && cost < least) {
            least = cost;
            best = scale;
        }
    }
    return best;
}

static uint8_t most_voted(const size_t votes[DSC_LONGEST_NUMERAL + 1])
{
    uint8_t best = 0;
    for (uint8_t each = 0; each <= DSC_LONGEST_NUMERAL; each++)
        best = votes[each] > votes[best] ? each : best;
    return best;
}

/* A style's four traits hold apart from each other, so each numeral votes on each. */
static dsc_style usual_style(const sample *drawn, size_t series)
{
    size_t votes[sizeof(dsc_style)][DSC_LONGEST_NUMERAL + 1] = {{0}};
    for (size_t i = 0; i < drawn->count; i++) {
        const dsc_numeral *numeral = &drawn->numerals[i][series];
        const dsc_style least = dsc_loosest_style(numeral);
        votes[0][least.has_plus] += !numeral->is_negative;
        votes[1][least.has_comma] += numeral->written.decimals > 0;
        for (size_t digits = least.digits; digits <= numeral->written.digits; digits++)
            votes[2][digits]++;
        for (size_t decimals = least.decimals; decimals <= numeral->written.decimals; decimals++)
            votes[3][decimals]++;
    }
    return (dsc_style){most_voted(votes[0]), most_voted(votes[1]), most_voted(votes[2]),
                       most_voted(votes[3])};
}

static int by_value(const void *a, const void *b)
{
    return (*(const int64_t *)a > *(const int64_t *)b) -
           (*(const int64_t *)a < *(const int64_t *)b);
}

static habit habit_of(const sample *drawn, size_t series, int scale)
{
    int64_t values[DSC_SAMPLED_ROWS];
    size_t count = 0;
    for (size_t i = 0; i < drawn->count; i++)
        count += dsc_value_of(&drawn->numerals[i][series], scale, &values[count]);
    const size_t unusual = 2 + (size_t)(UNUSUAL_SHARE * (double)count);
    if (count <= 4 * unusual)
        return (habit){usual_style(drawn, series), -INFINITY, INFINITY};
    qsort(values, count, sizeof *values, by_value);
    const double low = (double)values[unusual];
    const double high = (double)values[count - 1 - unusual];
    const double reach = FURTHEST_SPREADS * (high - low + 1);
    return (habit){usual_style(drawn, series), low - reach, high + reach};
}

static char *append(char *to, const void *bytes, size_t count)
{
    return (char *)memcpy(to, bytes, count) + count;
}

/* Stores the cell's values, and writes its pattern at `letters`. */
static dsc_text read_cell(dsc_cell given, dsc_edge edge, const dsc_column *column,
                          const habit *habits, size_t row, char *letters)
{
    char *end = letters;
    dsc_padding padding;
    if (dsc_unpad(&given, edge, &padding)) {
        *end++ = DSC_STYLE_MARK;
        end = append(end, &padding, sizeof padding);
    }
    const dsc_text cell = given.text;
    dsc_numeral numerals[DSC_MOST_SERIES];
    const size_t count = column->series_count;
    bool fits = dsc_find_numerals(cell, numerals, count) == count;
    for (size_t i = 0; fits && i < count; i++) {
        int64_t *value = &column->series[i].values[row];
        fits = dsc_value_of(&numerals[i], column->series[i].scale, value) &&
               (double)*value >= habits[i].least && (double)*value <= habits[i].most;
    }
    const char *rest = cell.at;
    for (size_t i = 0; i < count; i++) {
        if (!fits) {
            column->series[i].values[row] = DSC_GAP;
            continue;
        }
        const dsc_numeral *numeral = &numerals[i];
        const dsc_style style = dsc_is_written_by(numeral, habits[i].style)
                                    ? habits[i].style
                                    : dsc_loosest_style(numeral);
        const bool is_negative_zero = numeral->is_negative && numeral->length == 0;
        end = append(end, rest, (size_t)(numeral->text.at - rest) + is_negative_zero);
        *end++ = DSC_STYLE_MARK;
        end = append(end, &style, sizeof style);
        rest = numeral->text.at + numeral->text.size;
    }
    end = append(end, rest, (size_t)(cell.at + cell.size - rest));
    return (dsc_text){letters, (size_t)(end - letters)};
}

/* Returns the pattern's number, and keeps the pattern if it is new. */
static uint32_t number_of(dsc_text pattern, dsc_column *column, dsc_pattern_room *room)
{
    const uint64_t hash = dsc_hash_more(DSC_FIRST_HASH, pattern.at, pattern.size);
    size_t slot = (size_t)((hash >> 32) * room->slot_count >> 32);
    for (; room->slots[slot] > 0; slot = (slot + 1) % room->slot_count) {
        const dsc_text known = column->patterns[room->slots[slot] - 1];
        if (known.size == pattern.size && memcmp(known.at, pattern.at, known.size) == 0)
            return room->slots[slot] - 1;
    }
    room->letters += pattern.size;
    *room->patterns++ = pattern;
    room->slots[slot] = (uint32_t)++column->pattern_count;
    return room->slots[slot] - 1;
}

dsc_status dsc_read_column(dsc_table *table, const dsc_cell *cells, dsc_pattern_room *room,
                           dsc_column *column)
{
    dsc_pool scratch = {0};
    sample *drawn = DSC_TAKE(&scratch, sample, 1);
    DSC_TRY(dsc_pool_status(&scratch));
    habit habits[DSC_MOST_SERIES];
    column->series_count = draw_sample(cells, table->rows, drawn);
    for (size_t i = 0; i < column->series_count; i++) {
        column->series[i].scale = cheapest_scale(drawn, i);
        habits[i] = habit_of(drawn, i, column->series[i].scale);
        column->series[i].values = DSC_TAKE(&table->pool, int64_t, table->rows);
    }
    dsc_pool_release(scratch);
    column->choices = DSC_TAKE(&table->pool, uint32_t, table->rows);
    DSC_TRY(dsc_pool_status(&table->pool));
    if (!dsc_can_hold_arrays(table, room->arrays += 1 + column->series_count))
        return DSC_FAIL(DSC_INVALID, "most of its cells are empty");

    const dsc_edge edge = dsc_aligned_edge(cells, table->rows);
    column->patterns = room->patterns;
    memset(room->slots, 0, room->slot_count * sizeof *room->slots);
    for (size_t row = 0; row < table->rows; row++)
        column->choices[row] = number_of(
            read_cell(cells[row], edge, column, habits, row, room->letters), column, room);
    for (size_t i = 0; i < column->series_count; i++)
        dsc_fill_gaps(column->series[i].values, table->rows);
    return DSC_OK;
}

void dsc_fill_gaps(int64_t *values, size_t count)
{
    size_t last = 0; /* that is known */
    while (last < count && values[last] == DSC_GAP)
        last++;
    const int64_t first = last < count ? values[last] : 0;
    int64_t step = 0;
    for (size_t i = last; i < count && step != 1; i++) {
        /* Euclid's algorithm. */
        for (int64_t other = values[i] == DSC_GAP ? 0 : llabs(values[i] - first); other > 0;) {
            const int64_t rest = step % other;
            step = other;
            other = rest;
        }
    }
    for (size_t i = 0; i < last; i++)
        values[i] = first;
    for (size_t next = last + 1; next <= count; next++) {
        if (next < count && values[next] == DSC_GAP)
            continue;
        for (size_t i = last + 1; i < next; i++) {
            const int64_t steps =
                next < count && step > 0 ? (values[next] - values[last]) / step : 0;
            values[i] = values[last] +
                        step * llround((double)steps * (double)(i - last) / (double)(next - last));
        }
        last = next;
    }
}
