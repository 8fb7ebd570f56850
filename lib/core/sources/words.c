/* SPDX-License-Identifier: GPL-3.0-or-later */
#include <gnuradio/dsc/core/words.h>

#include "base/fail.h"

#include <string.h>

/* Where a sample's words lie. They are more channels of its pixel if the model allows so many, and
 * otherwise each rank of word is a whole picture after the last. */
typedef struct {
    size_t samples;
    int count, bytes; /* of a sample's words, and in each */
    bool are_channels;
} placing;

static placing placing_of(const dsc_word_format *format)
{
    const int count = format->bits > 0 ? (format->bits + format->widest - 1) / format->widest : 1;
    const int first = format->bits < format->widest ? format->bits : format->widest;
    const int narrowed = first <= 8 ? 1 : first <= 16 ? 2 : 4;
    return (placing){(size_t)format->height * (size_t)format->width * (size_t)format->channels,
                     count, format->bits > 0 ? narrowed : format->bytes,
                     format->channels * count <= DSC_MAX_CHANNELS};
}

static size_t index_of(placing at, size_t sample, int word)
{
    return at.are_channels ? sample * (size_t)at.count + (size_t)word
                           : (size_t)word * at.samples + sample;
}

/* Both rest on the CPU being little-endian. */
static uint64_t load(const void *items, size_t index, int bytes)
{
    uint64_t item = 0;
    memcpy(&item, (const char *)items + index * (size_t)bytes, (size_t)bytes);
    return item;
}

static void store(void *items, size_t index, int bytes, uint64_t item)
{
    memcpy((char *)items + index * (size_t)bytes, &item, (size_t)bytes);
}

static uint64_t ones(int count)
{
    return count < 64 ? (UINT64_C(1) << count) - 1 : UINT64_MAX;
}

static uint64_t sign_bit(const dsc_word_format *format)
{
    return ones(8 * format->bytes) / 2 + 1;
}

/* Negative floats fall as their bits rise, so those are inverted. */
static uint64_t key_at(const dsc_word_format *format, const void *samples, size_t index)
{
    const uint64_t plain = load(samples, index, format->bytes);
    if (format->kind == 'f' && plain & sign_bit(format))
        return plain ^ ones(8 * format->bytes);
    return format->kind == 'f' || format->kind == 'i' ? plain ^ sign_bit(format) : plain;
}

static uint64_t sample_of(const dsc_word_format *format, uint64_t key)
{
    if (format->kind == 'f' && !(key & sign_bit(format)))
        return ~key;
    if (format->kind == 'b')
        return key != 0;
    return format->kind == 'u' ? key : key ^ sign_bit(format);
}

static bool is_a_word(const dsc_word_format *format)
{
    return (format->kind == 'u' || format->kind == 'i') && 8 * format->bytes <= format->widest;
}

static dsc_status check_type(const dsc_word_format *format)
{
    const int bytes = format->bytes;
    if (!format->kind || !strchr("uifb", format->kind) || bytes < 1 || bytes > 8 ||
        bytes & (bytes - 1) || (format->widest != 16 && format->widest != 32))
        return DSC_FAIL(DSC_INVALID, "kind, bytes or widest is impossible");
    return dsc_check_range("the number of samples",
                           format->height > 0 && format->width > 0
                               ? (double)format->height * (double)format->width *
                                     (double)format->channels
                               : 0,
                           1, 0x1p40);
}

dsc_status dsc_words_fit(dsc_word_format *format, const void *samples)
{
    DSC_TRY(check_type(format));
    format->least = format->shift = format->bits = 0;
    if (is_a_word(format))
        return DSC_OK;
    const size_t count = placing_of(format).samples;
    format->least = UINT64_MAX;
    for (size_t i = 0; i < count; i++) {
        const uint64_t key = key_at(format, samples, i);
        format->least = key < format->least ? key : format->least;
    }
    uint64_t used = 0;
    for (size_t i = 0; i < count; i++)
        used |= key_at(format, samples, i) - format->least;
    format->shift = used > 0 ? __builtin_ctzll(used) : 0;
    format->bits = used > 0 ? 64 - __builtin_clzll(used) - format->shift : 1;
    return DSC_OK;
}

dsc_status dsc_words_layout(const dsc_word_format *format, dsc_sample_format *layout)
{
    DSC_TRY(check_type(format));
    DSC_TRY(dsc_check_range("shift", format->shift, 0, 63));
    DSC_TRY(dsc_check_range("bits", format->bits, !is_a_word(format), is_a_word(format) ? 0 : 64));
    const placing at = placing_of(format);
    *layout = (dsc_sample_format){format->width, format->height, format->channels, 8 * at.bytes,
                                  format->bits == 0 && format->kind == 'i'};
    *(at.are_channels      ? &layout->channels
      : format->height > 1 ? &layout->height
                           : &layout->width) *= at.count;
    return DSC_OK;
}

/* Only a sample's last word may be narrower than the widest. */
static int width_of(const dsc_word_format *format, int word)
{
    const int left = format->bits - word * format->widest;
    return left < format->widest ? left : format->widest;
}

void dsc_words_encode(const dsc_word_format *format, const void *samples, void *words)
{
    const placing at = placing_of(format);
    if (format->bits == 0)
        memcpy(words, samples, at.samples * (size_t)at.bytes);
    for (size_t i = 0; format->bits > 0 && i < at.samples; i++) {
        const uint64_t key = key_at(format, samples, i);
        uint64_t level = key > format->least ? (key - format->least) >> format->shift : 0;
        level = level < ones(format->bits) ? level : ones(format->bits);
        for (int word = at.count; word-- > 0; level >>= width_of(format, word))
            store(words, index_of(at, i, word), at.bytes, level & ones(width_of(format, word)));
    }
}

void dsc_words_decode(const dsc_word_format *format, const void *words, void *samples)
{
    const placing at = placing_of(format);
    if (format->bits == 0)
        memcpy(samples, words, at.samples * (size_t)at.bytes);
    for (size_t i = 0; format->bits > 0 && i < at.samples; i++) {
        uint64_t level = 0;
        for (int word = 0; word < at.count; word++)
            level = level << width_of(format, word) | load(words, index_of(at, i, word), at.bytes);
        store(samples, i, format->bytes,
              sample_of(format, (level << format->shift) + format->least));
    }
}
