/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Decimal numbers in text, as whole numbers and a style that writes them exactly as they were. */
#ifndef DSC_SOURCES_TABLE_NUMERAL_H
#define DSC_SOURCES_TABLE_NUMERAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* An int64_t holds a number of so many digits, and the difference of two. */
#define DSC_MOST_DIGITS_IN_A_VALUE 18
/* In characters, with any zeros at its ends. No scale or style passes this either. */
#define DSC_LONGEST_NUMERAL 36
#define DSC_NUMERAL_ROOM (3 * DSC_LONGEST_NUMERAL + 24)

typedef struct {
    const char *at;
    size_t size;
} dsc_text;

/* Zeros at either end are written only to reach so many digits and decimals. */
typedef struct {
    uint8_t has_plus, has_comma, digits, decimals;
} dsc_style;

typedef struct {
    dsc_text text;
    int64_t units; /* of its last digit that is not 0 */
    int scale;     /* that digit is so many places after the point */
    int length;    /* of `units`, in digits */
    bool is_negative;
    dsc_style written; /* with every digit and decimal that it has */
} dsc_numeral;

static inline bool dsc_is_digit(char letter)
{
    return letter >= '0' && letter <= '9';
}

/* Returns how many there are, or 0 if they are more than `most` or one is too long. */
size_t dsc_find_numerals(dsc_text cell, dsc_numeral *numerals, size_t most);

/* In units of the `scale`-th decimal. False if that is not whole, or is too large. */
bool dsc_value_of(const dsc_numeral *numeral, int scale, int64_t *value);

/* The style that pads least, and still writes the numeral. */
dsc_style dsc_loosest_style(const dsc_numeral *numeral);
bool dsc_is_written_by(const dsc_numeral *numeral, dsc_style style);

/* Writes up to DSC_NUMERAL_ROOM characters, and returns how many. */
size_t dsc_write_numeral(int64_t value, int scale, dsc_style style, char *text);

#endif
