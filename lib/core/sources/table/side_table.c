/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Another table as side information: its columns matched by name, and its rows by time. */
#include "base/fail.h"
#include "sources/table/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* A row's key is made of at most so many series: enough for a date and a time in separate cells. */
#define MOST_KEY_SERIES 16

/* A series, and the side's that matches it. */
typedef struct {
    const dsc_series *own, *held;
    double factor; /* from the side's units to its own */
} match;

typedef struct {
    uint64_t key;
    size_t row;
    bool is_used;
} keyed_row;

static bool have_one_name(const dsc_column *a, const dsc_column *b)
{
    return a->name.size == b->name.size &&
           (a->name.size == 0 || strncasecmp(a->name.at, b->name.at, a->name.size) == 0);
}

static bool has_names(const dsc_table *table)
{
    for (size_t i = 0; i < table->column_count; i++)
        if (table->columns[i].name.size > 0)
            return true;
    return false;
}

/* Of several columns with one name, the n-th matches the side's n-th. If either table has no names,
 * they are matched column by column. */
static match match_of(const dsc_table *table, const dsc_column *column, size_t series,
                      const dsc_table *side, bool is_by_name)
{
    size_t earlier = 0;
    for (const dsc_column *other = table->columns; other < column; other++)
        earlier += !is_by_name || have_one_name(other, column);
    const dsc_series *own = &column->series[series];
    for (const dsc_column *held = side->columns; held < side->columns + side->column_count; held++)
        if ((!is_by_name || have_one_name(held, column)) && earlier-- == 0 &&
            series < held->series_count)
            return (match){own, &held->series[series],
                           pow(10, own->scale - held->series[series].scale)};
    return (match){own, NULL, 0};
}

static double held_value(match of, size_t row)
{
    return rint((double)of.held->values[row] * of.factor) + 0.0; /* which turns -0 into 0 */
}

static uint64_t key_of(const match *parts, size_t count, size_t row, bool of_side)
{
    uint64_t key = DSC_FIRST_HASH;
    for (size_t i = 0; i < count; i++) {
        const double value =
            of_side ? held_value(parts[i], row) : (double)parts[i].own->values[row];
        key = dsc_hash_more(key, &value, sizeof value);
    }
    return key;
}

static int by_key(const void *a, const void *b)
{
    const uint64_t first = ((const keyed_row *)a)->key;
    const uint64_t second = ((const keyed_row *)b)->key;
    return (first > second) - (first < second);
}

/* For each row, finds the side's with the same key, and interpolates where there is none. False
 * unless the keys tell most rows apart, and the side has most of them. */
static bool pair_rows(const match *parts, size_t count, size_t rows, size_t side_rows,
                      keyed_row *index, int64_t *paired)
{
    for (size_t row = 0; row < side_rows; row++)
        index[row] = (keyed_row){key_of(parts, count, row, true), row, false};
    qsort(index, side_rows, sizeof *index, by_key);
    size_t used = 0;
    for (size_t row = 0; row < rows; row++) {
        keyed_row *found = bsearch(&(keyed_row){.key = key_of(parts, count, row, false)}, index,
                                   side_rows, sizeof *index, by_key);
        paired[row] = found ? (int64_t)found->row : DSC_GAP;
        if (found && !found->is_used) {
            found->is_used = true;
            used++;
        }
    }
    dsc_fill_gaps(paired, rows);
    return 2 * used >= (rows < side_rows ? rows : side_rows);
}

static bool counts_rows(const int64_t *values, size_t rows)
{
    for (size_t row = 1; row < rows; row++)
        if ((uint64_t)values[row] - (uint64_t)values[row - 1] != 1)
            return false;
    return true;
}

typedef struct {
    match signals[DSC_MAX_SIGNALS];
    /* The regular series before the first signal. `times` leaves out any that counts the rows. */
    match leading[MOST_KEY_SERIES], times[MOST_KEY_SERIES];
    size_t signal_count, leading_count, time_count;
    bool has_any_signal;
} matches;

static void find_matches(const dsc_table *table, const dsc_table *side, matches *all)
{
    const bool is_by_name = has_names(table) && has_names(side);
    for (const dsc_column *column = table->columns; column < table->columns + table->column_count;
         column++) {
        for (size_t i = 0; i < column->series_count; i++) {
            const match found = match_of(table, column, i, side, is_by_name);
            if (found.own->is_signal) {
                all->signals[all->signal_count++] = found;
                all->has_any_signal = all->has_any_signal || found.held;
            } else if (found.held && all->signal_count == 0 &&
                       all->leading_count < MOST_KEY_SERIES) {
                all->leading[all->leading_count++] = found;
                if (!counts_rows(found.own->values, table->rows))
                    all->times[all->time_count++] = found;
            }
        }
    }
}

dsc_status dsc_table_fit(const dsc_table *table, const dsc_table *side, int32_t *signals)
{
    matches all = {0};
    find_matches(table, side, &all);
    if (all.signal_count == 0) { /* the preface has it all */
        memset(signals, 0, table->rows * sizeof *signals);
        return DSC_OK;
    }
    if (!all.has_any_signal)
        return DSC_FAIL(DSC_INVALID,
                        "it has no column of measurements with the same name as the source's");
    dsc_pool scratch = {0};
    keyed_row *index = DSC_TAKE(&scratch, keyed_row, side->rows);
    int64_t *paired = DSC_TAKE(&scratch, int64_t, table->rows);
    const dsc_status status = dsc_pool_status(&scratch);
    const bool is_keyed =
        status == DSC_OK &&
        (pair_rows(all.times, all.time_count, table->rows, side->rows, index, paired) ||
         pair_rows(all.leading, all.leading_count, table->rows, side->rows, index, paired));
    for (size_t row = 0; status == DSC_OK && row < table->rows; row++) {
        const size_t wanted = is_keyed ? (size_t)paired[row] : row;
        const size_t from = wanted < side->rows ? wanted : side->rows - 1;
        for (const match *each = all.signals; each < all.signals + all.signal_count; each++)
            *signals++ =
                each->held ? (int32_t)fmin(fmax(held_value(*each, from), INT32_MIN), INT32_MAX) : 0;
    }
    dsc_pool_release(scratch);
    return status;
}
