/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The receiver's choice of each query, by what it should cost in bits on the air. None of this is
 * part of the air format. */
#ifndef DSC_SOURCES_VERSIONS_STRATEGY_H
#define DSC_SOURCES_VERSIONS_STRATEGY_H

#include "sources/versions/matcher.h"

/* The other ways in which the file can come. */
typedef struct {
    double first_form, fallback; /* in bits; the second is the file as it is, if there is none */
    bool is_first_form_bits;
} dsc_rivals;

/* Start from zeros and the rivals. */
typedef struct {
    dsc_rivals rivals;
    /* The part that is being split, in a file with many edits. The gaps before it are final. */
    uint64_t section_start, section_end;
    double yield;     /* the share of the last split's blocks that were found */
    double hope;      /* the same lately, for small blocks in the middle of gaps; or 0 */
    uint64_t sampled; /* the bytes that were placed at the last sample */
    bool needs_long_sample;
    bool prefers_code; /* by that, placed gaps are decoded and not split further */
    unsigned searches; /* of the whole old version */
} dsc_strategy;

/* False if the first round alone would cost a good part of the cheaper rival. */
bool dsc_is_worth_probing(dsc_rivals rivals);

/* Applies the matcher's verdict, and begins the next round. False if a rival would be cheaper. */
bool dsc_begin_next_round(dsc_strategy *strategy, dsc_matcher *matcher);

#endif
