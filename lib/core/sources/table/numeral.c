/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sources/table/numeral.h"

#include <string.h>

static bool is_alphanumeric(char letter)
{
    return dsc_is_digit(letter) || ((letter | ' ') >= 'a' && (letter | ' ') <= 'z');
}

/* `zeros` counts those since the last other digit, which join the units only if one follows. */
static const char *read_digits(const char *at, const char *end, dsc_numeral *numeral, int *zeros)
{
    for (; at < end && dsc_is_digit(*at); at++) {
        *zeros += numeral->length > 0;
        if (*at == '0')
            continue;
        numeral->length += numeral->length > 0 ? *zeros : 1;
        if (numeral->length <= DSC_MOST_DIGITS_IN_A_VALUE) {
            while ((*zeros)-- > 0)
                numeral->units *= 10;
            numeral->units += *at - '0';
        }
        *zeros = 0;
    }
    return at;
}

/* A dash after a letter or a digit is no sign, as in a date. */
static dsc_numeral read_numeral(dsc_text cell, const char *digits)
{
    const char *end = cell.at + cell.size;
    const bool has_sign = digits > cell.at && (digits[-1] == '-' || digits[-1] == '+') &&
                          (digits - 1 == cell.at || !is_alphanumeric(digits[-2]));
    dsc_numeral numeral = {.is_negative = has_sign && digits[-1] == '-'};
    int zeros = 0;
    const char *point = read_digits(digits, end, &numeral, &zeros);
    const bool has_point =
        point + 1 < end && (*point == '.' || *point == ',') && dsc_is_digit(point[1]);
    const char *after = has_point ? read_digits(point + 1, end, &numeral, &zeros) : point;
    const int decimals = has_point ? (int)(after - point - 1) : 0;
    numeral.text = (dsc_text){digits - has_sign, (size_t)(after - digits) + has_sign};
    numeral.scale = numeral.length > 0 ? decimals - zeros : -DSC_MOST_DIGITS_IN_A_VALUE;
    numeral.written = (dsc_style){has_sign && !numeral.is_negative, has_point && *point == ',',
                                  (uint8_t)(point - digits), (uint8_t)decimals};
    return numeral;
}

size_t dsc_find_numerals(dsc_text cell, dsc_numeral *numerals, size_t most)
{
    size_t count = 0;
    for (const char *at = cell.at; at < cell.at + cell.size; at++) {
        if (!dsc_is_digit(*at))
            continue;
        if (count == most)
            return 0;
        const dsc_text text = (numerals[count++] = read_numeral(cell, at)).text;
        if (text.size > DSC_LONGEST_NUMERAL)
            return 0;
        at = text.at + text.size - 1;
    }
    return count;
}

bool dsc_value_of(const dsc_numeral *numeral, int scale, int64_t *value)
{
    const int shift = numeral->length > 0 ? scale - numeral->scale : 0;
    if (shift < 0 || numeral->length + shift > DSC_MOST_DIGITS_IN_A_VALUE)
        return false;
    *value = numeral->is_negative ? -numeral->units : numeral->units;
    for (int i = 0; i < shift; i++)
        *value *= 10;
    return true;
}

dsc_style dsc_loosest_style(const dsc_numeral *numeral)
{
    dsc_style style = numeral->written;
    if (numeral->length > 0 && numeral->length - numeral->scale == style.digits)
        style.digits = 1;
    if (numeral->scale == style.decimals)
        style.decimals = 0;
    return style;
}

/* No style writes a negative zero, since its value has no sign. */
bool dsc_is_written_by(const dsc_numeral *numeral, dsc_style style)
{
    const dsc_style least = dsc_loosest_style(numeral);
    const dsc_style most = numeral->written;
    return (numeral->is_negative ? numeral->length > 0 : style.has_plus == most.has_plus) &&
           (most.decimals == 0 || style.has_comma == most.has_comma) &&
           least.digits <= style.digits && style.digits <= most.digits &&
           least.decimals <= style.decimals && style.decimals <= most.decimals;
}

size_t dsc_write_numeral(int64_t value, int scale, dsc_style style, char *text)
{
    char digits[DSC_NUMERAL_ROOM];
    char *point = digits + sizeof digits - DSC_LONGEST_NUMERAL;
    memset(digits, '0', sizeof digits);
    char *last = point + scale;
    char *first = last;
    for (uint64_t rest = value < 0 ? -(uint64_t)value : (uint64_t)value; rest > 0; rest /= 10)
        *--first = (char)('0' + rest % 10);
    if (value == 0 || first > point - style.digits)
        first = point - style.digits;
    while (last > point && last[-1] == '0')
        last--;
    last = last > point + style.decimals ? last : point + style.decimals;

    size_t size = 0;
    if (value < 0 || style.has_plus)
        text[size++] = value < 0 ? '-' : '+';
    for (const char *at = first; at < last; at++) {
        if (at == point)
            text[size++] = style.has_comma ? ',' : '.';
        text[size++] = *at;
    }
    return size;
}
