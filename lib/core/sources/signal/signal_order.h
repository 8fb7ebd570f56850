/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The order in which the bits of signals are sent: coarse to fine in time, so that each sample has
 * decoded ones on both sides, and from the lowest bit up. The low bits are then nearly plain data,
 * which the code carries best, and they leave little doubt about the high ones.
 *
 * A block is a stretch of time. It goes group by group of channels, then pass by pass, then digit
 * by digit. A digit is a few bit planes, Gray-coded, and is shared evenly among its frames. */
#ifndef DSC_SOURCES_SIGNAL_SIGNAL_ORDER_H
#define DSC_SOURCES_SIGNAL_SIGNAL_ORDER_H

#include "sources/source_model.h"

#define DSC_WIDEST_SIGNAL_DIGIT 6

/* The seeds are the multiples of the stride. A level is its odd multiples, and a large one is sent
 * in three parts: short runs to learn from, then the rest of its even members, then of its odd. */
typedef enum { DSC_SEEDS, DSC_WHOLE_LEVEL, DSC_RUNS, DSC_EVEN_REST, DSC_ODD_REST } dsc_level_part;

#define DSC_RUN_LENGTH 4
#define DSC_RUN_SPACING 32

typedef struct {
    size_t stride;
    dsc_level_part part;
} dsc_instants;

/* Of those that lie within `length`. */
size_t dsc_count_instants(dsc_instants instants, size_t length);

static inline size_t dsc_instant_at(dsc_instants instants, size_t index)
{
    enum { REST = (DSC_RUN_SPACING - DSC_RUN_LENGTH) / 2 };
    if (instants.part == DSC_SEEDS)
        return index * instants.stride;
    if (instants.part == DSC_RUNS)
        index = index / DSC_RUN_LENGTH * DSC_RUN_SPACING + index % DSC_RUN_LENGTH;
    else if (instants.part != DSC_WHOLE_LEVEL)
        index = index / REST * DSC_RUN_SPACING + DSC_RUN_LENGTH + 2 * (index % REST) +
                (instants.part == DSC_ODD_REST);
    return (2 * index + 1) * instants.stride;
}

typedef struct {
    size_t start, length; /* of its block, in instants */
    long group, groups;   /* its channels are `group`, and every `groups`-th after that */
    dsc_instants pass;
    size_t instants;
    int lowest_plane, planes;
    /* Its bits lie channel by channel, then instant by instant, with each sample's highest first.
     */
    size_t bits;
    uint64_t first_frame, frames;
} dsc_signal_digit;

/* Fails if the content is impossible. */
dsc_status dsc_count_signal_frames(const dsc_content *content, uint64_t *frames);
size_t dsc_longest_signal_block(const dsc_content *content);

dsc_signal_digit dsc_signal_digit_of(const dsc_content *content, uint64_t frame);
/* False, and the digit is spoiled, if it was the last of its block. */
bool dsc_next_signal_digit(const dsc_content *content, dsc_signal_digit *digit);

/* The frames that complete every block that begins within this share of the samples. */
uint64_t dsc_signal_frames_for(const dsc_content *content, double share);

/* A channel of small range has fewer, or none. */
static inline int dsc_planes_in(const dsc_content *content, const dsc_signal_digit *digit,
                                long channel)
{
    const int left = dsc_range_bits(content->ranges[channel]) - digit->lowest_plane;
    return left < 0 ? 0 : left < digit->planes ? left : digit->planes;
}

static inline size_t dsc_digit_bits_before(const dsc_signal_digit *digit, uint64_t frame)
{
    return (size_t)(digit->bits * (frame - digit->first_frame) / digit->frames);
}

#endif
