/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A table on the air: a preface under LZMA2 with all but its signals, and then those by row. One
 * list of fields both writes the preface and reads it. */
#include "base/fail.h"
#include "sources/source_model.h"
#include "sources/table/table.h"

#include <lzma.h>
#include <math.h>
#include <string.h>

/* A series whose steps take less than a bit each under LZMA2, such as a clock, goes in the preface.
 * So does one that repeats itself, and so takes less than this share of what its noise suggests. So
 * many rows from the table's middle are enough to tell. */
#define SHARE_OF_A_REPEATING_SERIES 0.6
#define TRIED_ROWS 8192
/* The arrays take up to 16 bytes for each of the text, and the patterns 6. */
#define ROOM_FOR(text_bytes) (24 * (size_t)(text_bytes) + 4096)
#define DICTIONARY_BYTES (1 << 20)

/* The preface before compression. What is read comes from the air, so each number has a limit. */
typedef struct {
    uint8_t *bytes;
    size_t size, used;
    bool is_reading, failed;
    dsc_pool *pool; /* for what is read */
} cursor;

static uint8_t *advance(cursor *at, size_t count)
{
    at->failed = at->failed || count > at->size - at->used;
    return at->failed ? NULL : at->bytes + (at->used += count) - count;
}

/* Seven bits to a byte, the lowest first. The top bit says that more follow. */
static size_t number_field(cursor *at, size_t value, size_t most)
{
    uint64_t held = 0;
    for (unsigned shift = 0; shift < 32; shift += 7, value >>= 7) {
        uint8_t *byte = advance(at, 1);
        if (byte && !at->is_reading)
            *byte = (uint8_t)((value & 127) | (value > 127 ? 128 : 0));
        held |= byte ? (uint64_t)(*byte & 127) << shift : 0;
        if (!byte || *byte < 128)
            break;
    }
    at->failed = at->failed || held > most;
    return at->failed ? 0 : (size_t)held;
}

static void text_field(cursor *at, dsc_text *text)
{
    text->size = number_field(at, text->size, at->size);
    uint8_t *letters = advance(at, text->size);
    if (at->is_reading)
        *text = letters ? (dsc_text){(const char *)letters, text->size} : (dsc_text){"", 0};
    else if (letters && text->size > 0)
        memcpy(letters, text->at, text->size);
}

static void *room_for(cursor *at, void *held, size_t count, size_t item_size)
{
    held = at->is_reading ? dsc_pool_take(at->pool, count, item_size) : held;
    at->failed = at->failed || !held;
    return held;
}

/* The items' width in bytes, then the lowest byte of each, then the next, and so on. Bytes of one
 * rank are alike, so they compress better together. Items that are read must start as zeros. */
static void array_field(cursor *at, uint64_t *items, size_t count)
{
    size_t width = 0;
    for (size_t i = 0; i < count; i++)
        while (width < 8 && items[i] >> 8 * width)
            width++;
    width = number_field(at, width, 8);
    uint8_t *bytes = advance(at, width * count);
    for (size_t rank = 0; bytes && rank < width; rank++, bytes += count) {
        for (size_t i = 0; i < count; i++) {
            if (at->is_reading)
                items[i] |= (uint64_t)bytes[i] << 8 * rank;
            else
                bytes[i] = (uint8_t)(items[i] >> 8 * rank);
        }
    }
}

/* Each value's step from the one before, in the order 0, -1, +1, -2 and so on. */
static void series_field(cursor *at, int64_t *values, size_t count, uint64_t *items)
{
    for (size_t i = 0; i < count; i++) {
        const uint64_t step = (uint64_t)values[i] - (i > 0 ? (uint64_t)values[i - 1] : 0);
        items[i] = step << 1 ^ -(step >> 63);
    }
    array_field(at, items, count);
    uint64_t sum = 0;
    for (size_t i = 0; at->is_reading && i < count; i++)
        values[i] = (int64_t)(sum += items[i] >> 1 ^ -(items[i] & 1));
}

/* A pattern's first row has 0, so that text which never repeats needs no numbers. */
static void choices_field(cursor *at, const dsc_column *column, size_t count, uint64_t *items)
{
    for (size_t i = 0, seen = 0; i < count; i++) {
        items[i] = at->is_reading || column->choices[i] == seen ? 0 : column->choices[i] + 1;
        seen += items[i] == 0;
    }
    array_field(at, items, count);
    for (size_t i = 0, seen = 0; at->is_reading && i < count; i++) {
        const uint64_t choice = items[i] > 0 ? items[i] - 1 : seen++;
        at->failed = at->failed || choice >= column->pattern_count;
        column->choices[i] = (uint32_t)choice;
    }
}

static void column_fields(cursor *at, size_t rows, dsc_column *column, uint64_t *items)
{
    text_field(at, &column->name);
    column->pattern_count = number_field(at, column->pattern_count, rows);
    column->patterns = room_for(at, column->patterns, column->pattern_count, sizeof(dsc_text));
    for (size_t i = 0; !at->failed && i < column->pattern_count; i++)
        text_field(at, &column->patterns[i]);
    column->choices = room_for(at, column->choices, rows, sizeof(uint32_t));
    if (!at->failed)
        choices_field(at, column, rows, items);
    column->series_count = number_field(at, column->series_count, DSC_MOST_SERIES);
    for (dsc_series *each = column->series; each < column->series + column->series_count; each++) {
        const int lowest = -DSC_LONGEST_NUMERAL;
        each->scale = lowest + (int)number_field(at, (size_t)(each->scale - lowest),
                                                 2 * (size_t)DSC_LONGEST_NUMERAL);
        each->is_signal = number_field(at, each->is_signal, 1);
        each->values = room_for(at, each->values, rows, sizeof(int64_t));
        if (!at->failed && !each->is_signal)
            series_field(at, each->values, rows, items);
    }
}

/* The table's rows, channels and size of text are in the offer. */
static bool table_fields(cursor *at, dsc_table *table, uint64_t *items)
{
    table->separator = (char)number_field(at, (size_t)table->separator, 127);
    table->newline = (char)number_field(at, (size_t)table->newline, 127);
    table->other_count = number_field(at, table->other_count, table->text.size);
    table->others = room_for(at, table->others, table->other_count, sizeof(dsc_other_line));
    for (size_t i = 0; !at->failed && i < table->other_count; i++) {
        table->others[i].rows_before = number_field(at, table->others[i].rows_before, table->rows);
        text_field(at, &table->others[i].text);
    }
    table->column_count = number_field(at, table->column_count, DSC_MOST_COLUMNS);
    table->columns = room_for(at, table->columns, table->column_count, sizeof(dsc_column));
    size_t signals = 0;
    for (size_t i = 0, arrays = 0; !at->failed && i < table->column_count; i++) {
        dsc_column *column = &table->columns[i];
        column_fields(at, table->rows, column, items);
        at->failed = at->failed || !dsc_can_hold_arrays(table, arrays += 1 + column->series_count);
        for (size_t n = 0; n < column->series_count; n++)
            signals += column->series[n].is_signal;
    }
    return !at->failed && table->column_count > 0 && table->channels == (signals > 0 ? signals : 1);
}

/* Raw LZMA2, either way. Returns the bytes that it wrote, or 0 if they do not fit in `room`. */
static size_t run_lzma(bool unpacks, const uint8_t *from, size_t size, uint8_t *to, size_t room)
{
    lzma_options_lzma options;
    lzma_lzma_preset(&options, LZMA_PRESET_DEFAULT);
    /* A smaller dictionary is quicker to set up, and the decoder need not be told of it. */
    const bool is_short = !unpacks && size < DICTIONARY_BYTES - LZMA_DICT_SIZE_MIN;
    options.dict_size = is_short ? (uint32_t)size + LZMA_DICT_SIZE_MIN : DICTIONARY_BYTES;
    options.pb = 0; /* nothing here is aligned to words */
    const lzma_filter filters[] = {{LZMA_FILTER_LZMA2, &options}, {LZMA_VLI_UNKNOWN, NULL}};
    size_t written = 0;
    const lzma_ret result =
        unpacks
            ? lzma_raw_buffer_decode(filters, NULL, from, &(size_t){0}, size, to, &written, room)
            : lzma_raw_buffer_encode(filters, NULL, from, size, to, &written, room);
    return result == LZMA_OK ? written : 0;
}

/* Roughly what it takes to tell each value from the mean of its neighbours. */
static double bits_of_noise(const int64_t *values, size_t count)
{
    double bits = 0;
    for (size_t i = 2; i < count; i++)
        bits += log2(1 + fabs((double)(values[i] - 2 * values[i - 1] + values[i - 2])));
    return bits;
}

/* `at` is empty, and is only borrowed. */
static bool suits_a_signal(int64_t *values, size_t rows, cursor at, uint64_t *items)
{
    for (size_t row = 0; row < rows; row++)
        if (values[row] != (int32_t)values[row])
            return false;
    const size_t count = rows < TRIED_ROWS ? rows : TRIED_ROWS;
    series_field(&at, values + (rows - count) / 2, count, items);
    const double bits =
        SHARE_OF_A_REPEATING_SERIES * bits_of_noise(values + (rows - count) / 2, count);
    uint8_t packed[4 * TRIED_ROWS];
    return run_lzma(false, at.bytes, at.used, packed, (size_t)fmax(bits, (double)count) / 8) == 0;
}

/* Lists their values in `signals`, which stays empty if every series is regular. */
static void choose_signals(dsc_table *table, cursor at, uint64_t *items, const int64_t **signals)
{
    size_t count = 0;
    for (dsc_column *column = table->columns; column < table->columns + table->column_count;
         column++) {
        for (dsc_series *each = column->series; each < column->series + column->series_count;
             each++) {
            each->is_signal =
                count < DSC_MAX_SIGNALS && suits_a_signal(each->values, table->rows, at, items);
            if (each->is_signal)
                signals[count++] = each->values;
        }
    }
    table->channels = count > 0 ? count : 1;
}

static dsc_status check_round_trip(const dsc_table *table, const dsc_offer *offer,
                                   const uint8_t *content, const int32_t *signals, void *text)
{
    dsc_table *copy = NULL;
    const bool is_same = dsc_table_from_preface(offer, content, &copy) == DSC_OK &&
                         dsc_table_write(copy, signals, text) == DSC_OK &&
                         memcmp(text, table->text.at, table->text.size) == 0;
    dsc_table_destroy(copy);
    return is_same ? DSC_OK : DSC_FAIL(DSC_INVALID, "it would not come back byte for byte");
}

static dsc_status pack(dsc_table *table, dsc_offer *offer, const void **content, dsc_pool *scratch)
{
    const size_t room = ROOM_FOR(table->text.size);
    cursor at = {.bytes = DSC_TAKE(scratch, uint8_t, room), .size = room};
    uint64_t *items = DSC_TAKE(scratch, uint64_t, table->rows);
    DSC_TRY(dsc_pool_status(scratch));
    const int64_t *chosen[DSC_MAX_SIGNALS] = {0};
    choose_signals(table, at, items, chosen);
    table_fields(&at, table, items);

    /* The preface lies just before the signals, so that those are aligned. */
    const size_t before = lzma_stream_buffer_bound(at.used) / sizeof(int32_t) + 1;
    const size_t count = table->rows * table->channels;
    int32_t *words = DSC_TAKE(&table->pool, int32_t, before + count);
    DSC_TRY(dsc_pool_status(&table->pool));
    int32_t *signals = words + before;
    for (size_t row = 0; row < table->rows; row++)
        for (size_t i = 0; i < table->channels && chosen[i]; i++)
            signals[row * table->channels + i] = (int32_t)chosen[i][row];
    offer->preface = run_lzma(false, at.bytes, at.used, (uint8_t *)words, before * sizeof *words);
    *content = memmove((uint8_t *)signals - offer->preface, words, offer->preface);

    offer->model = DSC_SIGNALS_MODEL;
    offer->format = (dsc_sample_format){(long)table->rows, 1, (long)table->channels, 32, true};
    offer->size = offer->preface + count * sizeof *signals;
    offer->packing = DSC_TABLE;
    offer->unpacked_size = table->text.size;
    return check_round_trip(table, offer, *content, signals, at.bytes);
}

dsc_status dsc_table_pack(dsc_table *table, dsc_offer *offer, const void **content)
{
    if (!table->text.at)
        return DSC_FAIL(DSC_INVALID, "only a table that was read from text can be packed");
    dsc_pool scratch = {0};
    const dsc_status status = pack(table, offer, content, &scratch);
    dsc_pool_release(scratch);
    return status;
}

typedef struct {
    const dsc_offer *offer;
    const uint8_t *preface;
} arrival;

static dsc_status unpack(dsc_table *table, const void *source)
{
    const dsc_offer *offer = ((const arrival *)source)->offer;
    DSC_TRY(dsc_check_packing(offer));
    if (offer->packing != DSC_TABLE)
        return DSC_FAIL(DSC_INVALID, "the offer is not of a table");
    table->text.size = (size_t)offer->unpacked_size;
    table->rows = (size_t)offer->format.width;
    table->channels = (size_t)offer->format.channels;
    const size_t room = ROOM_FOR(table->text.size);
    cursor at = {DSC_TAKE(&table->pool, uint8_t, room), 0, 0, true, false, &table->pool};
    uint64_t *items = DSC_TAKE(&table->pool, uint64_t, table->rows);
    DSC_TRY(dsc_pool_status(&table->pool));
    at.size = run_lzma(true, ((const arrival *)source)->preface, offer->preface, at.bytes, room);
    const bool is_sound = table_fields(&at, table, items);
    DSC_TRY(dsc_pool_status(&table->pool));
    return is_sound ? DSC_OK : DSC_FAIL(DSC_INVALID, "its preface does not describe a table");
}

dsc_status dsc_table_from_preface(const dsc_offer *offer, const void *preface, dsc_table **table)
{
    return dsc_table_create(unpack, &(arrival){offer, preface}, table);
}
