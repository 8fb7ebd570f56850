/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds a table in text: its line ends, its separator, its header, and the lines that are rows. */
#include "base/fail.h"
#include "sources/source_model.h"
#include "sources/table/table.h"

#include <string.h>

/* A shorter table costs less as a plain file than the model takes to learn. */
#define FEWEST_ROWS 16
/* In order of preference. The comma is late because it may be a decimal one. The newline never
 * occurs within a line, and so stands for a single column. */
#define SEPARATORS "\t;|, \n"
#define BLANKS " \t\r\n\v\f"
/* The last three are the bytes of UTF-8's byte-order mark. */
#define AROUND_A_NAME BLANKS "#\"'\xef\xbb\xbf"
/* A pattern has five bytes for a numeral or a padding, and "1 1 1" has a cell in every two. */
#define PATTERN_BYTES_FOR_ONE 6
/* Text is taken for a table, whatever its name, if so much of its start is numbers and separators.
 */
#define NUMERIC_SHARE 0.75
#define JUDGED_BYTES 65536

static dsc_text skip(dsc_text text, const char *letters)
{
    while (text.size > 0 && strchr(letters, *text.at))
        text = (dsc_text){text.at + 1, text.size - 1};
    return text;
}

/* Takes the first `size` letters off `rest`, and the separator after them. After the last part,
 * `rest` is NULL. */
static dsc_text take(dsc_text *rest, size_t size)
{
    const dsc_text part = {rest->at, size};
    *rest = size < rest->size ? (dsc_text){rest->at + size + 1, rest->size - size - 1}
                              : (dsc_text){NULL, 0};
    return part;
}

static dsc_text take_line(dsc_text *rest, char newline)
{
    const char *end = memchr(rest->at, newline, rest->size);
    return take(rest, end ? (size_t)(end - rest->at) : rest->size);
}

/* Spaces that part cells may be many. They then belong to the next cell, or to a line's last. */
static dsc_text take_cell(dsc_text *rest, char separator)
{
    size_t size = separator == ' ' ? rest->size - skip(*rest, " ").size : 0;
    for (bool is_quoted = false; size < rest->size && (is_quoted || rest->at[size] != separator);)
        is_quoted ^= rest->at[size++] == '"';
    const bool is_last =
        separator == ' ' && skip((dsc_text){rest->at + size, rest->size - size}, BLANKS).size == 0;
    return take(rest, is_last ? rest->size : size);
}

static size_t width_of(dsc_text line, char separator)
{
    size_t width = 0;
    for (; line.at; width++)
        take_cell(&line, separator);
    return width;
}

static size_t count_of(dsc_text text, char letter)
{
    size_t count = 0;
    for (size_t i = 0; i < text.size; i++)
        count += text.at[i] == letter;
    return count;
}

/* The width that most lines have with that separator, or 0. This is Boyer and Moore's vote. */
static size_t usual_width(const dsc_text *lines, size_t count, char separator)
{
    size_t widths[DSC_SAMPLED_ROWS];
    size_t usual = 0;
    for (size_t i = 0, lead = 0; i < dsc_sample_size(count); i++) {
        widths[i] = width_of(lines[dsc_sampled_row(i, count)], separator);
        usual = lead == 0 ? widths[i] : usual;
        lead = widths[i] == usual ? lead + 1 : lead - 1;
    }
    size_t votes = 0;
    for (size_t i = 0; i < dsc_sample_size(count); i++)
        votes += widths[i] == usual;
    return 2 * votes > dsc_sample_size(count) ? usual : 0;
}

/* Of a row's cells: those that are only a number, a date or a time. */
static size_t numbers_in(dsc_text row, char separator)
{
    size_t count = 0;
    while (row.at) {
        const dsc_text cell = skip(skip(take_cell(&row, separator), BLANKS "\"'"), "+-.,");
        count += cell.size > 0 && dsc_is_digit(*cell.at) &&
                 skip(skip(cell, "0123456789+-.,:/ eETZ"), BLANKS "\"'").size == 0;
    }
    return count;
}

static dsc_text name_in(dsc_text cell)
{
    cell = skip(cell, AROUND_A_NAME);
    while (cell.size > 0 && strchr(BLANKS "#\"'", cell.at[cell.size - 1]))
        cell.size--;
    return cell;
}

/* Returns how many leading rows are titles, names or units: those with under half the median count
 * of numbers. The fullest of them names the columns. */
static size_t read_header(const dsc_table *table, const dsc_text *rows, size_t count)
{
    size_t histogram[DSC_MOST_COLUMNS + 1] = {0};
    for (size_t i = 0; i < dsc_sample_size(count); i++)
        histogram[numbers_in(rows[dsc_sampled_row(i, count)], table->separator)]++;
    size_t median = 0;
    for (size_t below = histogram[0]; 2 * below <= dsc_sample_size(count);)
        below += histogram[++median];

    size_t heading = 0;
    for (size_t most = 0; 2 * numbers_in(rows[heading], table->separator) < median; heading++) {
        size_t named = 0;
        for (dsc_text rest = rows[heading]; rest.at;)
            named += name_in(take_cell(&rest, table->separator)).size > 0;
        dsc_text rest = rows[heading];
        for (size_t i = 0; named > most && i < table->column_count; i++)
            table->columns[i].name = name_in(take_cell(&rest, table->separator));
        most = named > most ? named : most;
    }
    return heading;
}

/* Leaves in `lines` those that have the usual width, and their count in the table's `rows`. */
static dsc_status find_rows(dsc_table *table, dsc_text *lines)
{
    size_t count = 0;
    for (dsc_text rest = table->text; rest.at;) {
        lines[count] = take_line(&rest, table->newline);
        count += skip(lines[count], BLANKS).size > 0;
    }
    for (const char *each = SEPARATORS; *each && table->column_count < 2; each++) {
        table->separator = *each;
        table->column_count = usual_width(lines, count, *each);
    }
    if (count < FEWEST_ROWS || table->column_count == 0)
        return DSC_FAIL(DSC_INVALID, "it has fewer than %d rows", FEWEST_ROWS);
    if (table->column_count > DSC_MOST_COLUMNS)
        return DSC_FAIL(DSC_INVALID, "it has more than the limit of %d columns", DSC_MOST_COLUMNS);
    for (size_t i = 0; i < count; i++)
        if (width_of(lines[i], table->separator) == table->column_count)
            lines[table->rows++] = lines[i];
    return DSC_OK;
}

static void find_other_lines(dsc_table *table, const dsc_text *rows)
{
    size_t row = 0;
    size_t earlier = 0;
    for (dsc_text rest = table->text; rest.at;) {
        const dsc_text line = take_line(&rest, table->newline);
        if (row < table->rows && line.at == rows[row].at) {
            row++;
        } else {
            table->others[table->other_count++] = (dsc_other_line){row - earlier, line};
            earlier = row;
        }
    }
}

/* Each column takes its cell off the front of every row. */
static dsc_status read_columns(dsc_table *table, dsc_text *rows, dsc_pool *scratch)
{
    dsc_cell *cells = DSC_TAKE(scratch, dsc_cell, table->rows);
    dsc_pattern_room room = {
        dsc_pool_reserve(&table->pool, table->text.size + 2, PATTERN_BYTES_FOR_ONE),
        DSC_TAKE(&table->pool, dsc_text, table->rows * table->column_count),
        DSC_TAKE(scratch, uint32_t, 2 * table->rows), 2 * table->rows, 0};
    DSC_TRY(dsc_pool_status(scratch));
    DSC_TRY(dsc_pool_status(&table->pool));
    for (size_t i = 0; i < table->column_count; i++) {
        for (size_t row = 0; row < table->rows; row++) {
            cells[row].indent += i > 0 ? cells[row].text.size + 1 : 0;
            cells[row].text = take_cell(&rows[row], table->separator);
        }
        DSC_TRY(dsc_read_column(table, cells, &room, &table->columns[i]));
    }
    return room.arrays > table->column_count ? DSC_OK
                                             : DSC_FAIL(DSC_INVALID, "it has no column of numbers");
}

static dsc_status parse(dsc_table *table, dsc_pool *scratch)
{
    const dsc_text text = table->text;
    table->newline = count_of(text, '\r') > 2 * count_of(text, '\n') ? '\r' : '\n';
    const size_t lines = count_of(text, table->newline) + 1;
    dsc_text *rows = DSC_TAKE(scratch, dsc_text, lines);
    DSC_TRY(dsc_pool_status(scratch));
    DSC_TRY(find_rows(table, rows));
    table->columns = DSC_TAKE(&table->pool, dsc_column, table->column_count);
    table->others = DSC_TAKE(&table->pool, dsc_other_line, lines);
    DSC_TRY(dsc_pool_status(&table->pool));
    const size_t heading = read_header(table, rows, table->rows);
    table->rows -= heading;
    find_other_lines(table, rows + heading);
    return read_columns(table, rows + heading, scratch);
}

static dsc_status init(dsc_table *table, const void *source)
{
    const dsc_text *text = source;
    if (text->size > DSC_MAX_TABLE_BYTES)
        return DSC_FAIL(DSC_INVALID, "it is past the limit of %ld MiB", DSC_MAX_TABLE_BYTES >> 20);
    if (memchr(text->at, DSC_STYLE_MARK, text->size))
        return DSC_FAIL(DSC_INVALID, "it is not text in UTF-8 or an 8-bit code page");
    char *copy = DSC_TAKE(&table->pool, char, text->size);
    DSC_TRY(dsc_pool_status(&table->pool));
    table->text = (dsc_text){memcpy(copy, text->at, text->size), text->size};
    dsc_pool scratch = {0};
    const dsc_status status = parse(table, &scratch);
    dsc_pool_release(scratch);
    return status;
}

bool dsc_looks_like_a_table(dsc_reader file)
{
    char letters[JUDGED_BYTES];
    const size_t count = dsc_read_some(file, 0, sizeof letters, letters);
    size_t numeric = 0;
    size_t digits = 0;
    for (size_t i = 0; i < count; i++) {
        digits += dsc_is_digit(letters[i]);
        numeric += letters[i] && strchr("0123456789+-.:/eE\"" SEPARATORS BLANKS, letters[i]);
    }
    return (double)numeric > NUMERIC_SHARE * (double)count && 10 * digits > count &&
           !memchr(letters, 0, count);
}

dsc_status dsc_table_read(const void *text, size_t size, dsc_table **table)
{
    return dsc_table_create(init, &(dsc_text){text, size}, table);
}
