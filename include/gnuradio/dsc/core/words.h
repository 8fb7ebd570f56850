/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Samples of any type as the whole words that the source models take, and back without loss. */
#ifndef DSC_CORE_WORDS_H
#define DSC_CORE_WORDS_H

#include <gnuradio/dsc/core/samples.h>

/* A sample that is wider than a word, or is no integer, is first mapped to an unsigned key in the
 * order of its value. The key less `least`, without the `shift` low bits that all samples share,
 * has `bits` bits. Those are cut into words of up to `widest` bits, the highest first. */
typedef struct {
    long height, width, channels;
    char kind;  /* 'u' for unsigned, 'i' for signed, 'f' for IEEE floats, or 'b' for booleans */
    int bytes;  /* in a sample: 1, 2, 4 or 8 */
    int widest; /* 16 for the model of pictures, and 32 for that of signals */
    uint64_t least;
    int shift, bits; /* with no bits, the samples are words already */
} dsc_word_format;

/* For a sender: sets the last three fields from the samples. */
DSC_FUNCTION dsc_status dsc_words_fit(dsc_word_format *format, const void *samples);

/* The format of the words, for an offer. Fails if `format` is impossible; the next two functions
 * take only one that has passed. */
DSC_FUNCTION dsc_status dsc_words_layout(const dsc_word_format *format, dsc_sample_format *layout);

/* A value beyond the format's, as side information may have, is taken as the nearest within it. */
DSC_FUNCTION void dsc_words_encode(const dsc_word_format *format, const void *samples, void *words);
DSC_FUNCTION void dsc_words_decode(const dsc_word_format *format, const void *words, void *samples);

/* A stretch of a signal in which nothing changes, such as digital silence. It is left out, since
 * even frames that hold nothing new take airtime. */
typedef struct {
    uint32_t start, length; /* of the instants that repeat the one before `start` */
} dsc_pause;

#define DSC_SHORTEST_PAUSE 256

/* Returns how many there are, or 0 if they are too little of the signal to matter. `pauses` must
 * have room for one in each DSC_SHORTEST_PAUSE instants. */
DSC_FUNCTION size_t dsc_find_pauses(const void *signal, uint32_t instants, size_t instant_bytes,
                                    dsc_pause *pauses);

#endif
