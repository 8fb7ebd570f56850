/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A table in memory. Each cell is a pattern, which is its text with a style in place of each
 * number, and a value for each of those. A cell that does not fit its column, such as NA, is all
 * pattern. */
#ifndef DSC_SOURCES_TABLE_TABLE_H
#define DSC_SOURCES_TABLE_TABLE_H

#include <gnuradio/dsc/core/table.h>

#include "base/pool.h"
#include "sources/table/numeral.h"

#define DSC_MOST_COLUMNS 1024
/* Numbers in one cell: enough for a date, a time and a zone. */
#define DSC_MOST_SERIES 8
/* In a pattern, this byte is followed by a dsc_style. No text holds it. */
#define DSC_STYLE_MARK '\0'
/* A pattern may begin with a mark that is followed by this. Its 0 is where a style has its digits.
 * The cell is then filled with spaces, so that its edge lies so far into its line. */
typedef enum { DSC_TEXT_STARTS, DSC_TEXT_ENDS, DSC_CELL_ENDS, DSC_EDGES } dsc_edge;
typedef struct {
    uint8_t edge, place_high, zero, place_low;
} dsc_padding;
/* In place of a value, until dsc_fill_gaps(). */
#define DSC_GAP INT64_MIN

/* The numbers at one position in a column's cells. */
typedef struct {
    int scale;       /* the values count units of this decimal */
    bool is_signal;  /* it goes through the signals model, and not in the preface */
    int64_t *values; /* [rows] */
} dsc_series;

typedef struct {
    dsc_text name;
    size_t pattern_count, series_count;
    dsc_text *patterns; /* in the order in which they first appear */
    uint32_t *choices;  /* [rows]: each cell's pattern */
    dsc_series series[DSC_MOST_SERIES];
} dsc_column;

/* A title, a header, a blank line or a row of another width. */
typedef struct {
    size_t rows_before; /* since the previous such line */
    dsc_text text;
} dsc_other_line;

struct dsc_table {
    dsc_pool pool;
    dsc_text text; /* only its size, unless the table was read from it */
    char separator, newline;
    size_t rows, column_count, other_count;
    size_t channels; /* of its signals: at least 1, even if no series is one */
    dsc_column *columns;
    dsc_other_line *others;
};

/* Makes an empty table, and has `init` fill it in from `source`. */
dsc_status dsc_table_create(dsc_status (*init)(dsc_table *table, const void *source),
                            const void *source, dsc_table **table);

/* Whether the table may have so many arrays with an item for each row. In real text each stands for
 * about a byte of every row or more, so this bounds memory by the text's size. */
static inline bool dsc_can_hold_arrays(const dsc_table *table, size_t arrays)
{
    return arrays * table->rows <= 2 * table->text.size;
}

/* Interpolates each DSC_GAP between its neighbours, in the largest step that the others share. */
void dsc_fill_gaps(int64_t *values, size_t count);

/* FNV-1a, which begins with DSC_FIRST_HASH. */
#define DSC_FIRST_HASH UINT64_C(0xcbf29ce484222325)
static inline uint64_t dsc_hash_more(uint64_t hash, const void *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        hash = (hash ^ ((const uint8_t *)bytes)[i]) * UINT64_C(0x100000001b3);
    return hash;
}

/* For judging a table by some of its rows. The stride is prime, so it misses no periodic pattern.
 */
#define DSC_SAMPLED_ROWS 2000
static inline size_t dsc_sample_size(size_t rows)
{
    return rows < DSC_SAMPLED_ROWS ? rows : DSC_SAMPLED_ROWS;
}

static inline size_t dsc_sampled_row(size_t number, size_t rows)
{
    return (size_t)(number * UINT64_C(2654435761) % rows);
}

typedef struct {
    dsc_text text;
    size_t indent; /* the bytes of its line before it */
} dsc_cell;

/* padding.c: the edge at which a column's cells are aligned by spaces, or DSC_EDGES for none. */
dsc_edge dsc_aligned_edge(const dsc_cell *cells, size_t rows);
/* Takes those spaces off the cell. False if it leaves the cell as it is. */
bool dsc_unpad(dsc_cell *cell, dsc_edge edge, dsc_padding *padding);

/* column.c: reads a column from its cell in each row. `room` is memory for all columns' patterns,
 * which it advances. */
typedef struct {
    char *letters;
    dsc_text *patterns;
    uint32_t *slots; /* of a hash table */
    size_t slot_count, arrays;
} dsc_pattern_room;

dsc_status dsc_read_column(dsc_table *table, const dsc_cell *cells, dsc_pattern_room *room,
                           dsc_column *column);

#endif
