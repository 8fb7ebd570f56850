/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A redundancy version (RV) is the unit of hybrid ARQ: one transmission's symbols of one frame. */
#ifndef DSC_HARQ_REDUNDANCY_VERSION_H
#define DSC_HARQ_REDUNDANCY_VERSION_H

#include <gnuradio/dsc/core/link.h>

#include "codes/bicm/gray_mapping.h"
#include "codes/frame_layout.h"

/* Under Chase combining: the frame's whole code word in some mode, or its first quarter. */
typedef struct {
    dsc_link_mode mode;
    bool partial;
    unsigned lag; /* as in dsc_outcome; it is not sent */
} dsc_attempt;

/* Under incremental redundancy: a range of the frame's coded bits, under one code design. */
typedef struct {
    unsigned design;
    dsc_stretch stretch;
} dsc_increment;

typedef struct {
    uint64_t frame;
    size_t bits; /* of the frame, without padding */
    size_t symbols;
    union { /* the scheme's `is_rateless` says which */
        dsc_attempt attempt;
        dsc_increment increment;
    } form;
} dsc_rv;

/* The longest increment for that frame length, in rows of DSC_LANES symbols. It must fit the 16-bit
 * field of air format 1's header. */
static inline size_t dsc_most_increment_rows(size_t frame_bits)
{
    const size_t whole = DSC_LOWEST_RATE * dsc_slots_needed(frame_bits);
    return whole < UINT16_MAX ? whole : UINT16_MAX;
}

/* Headers and feedback name a constellation by its uniform form, as their mode, and by a flag that
 * asks for the shaped form. Sizes that have no shaped form ignore the flag. */
static inline dsc_modulation dsc_modulation_of_mode(dsc_link_mode mode, bool shaped)
{
    const dsc_modulation other = shaped ? dsc_shaped_of((dsc_modulation)mode) : DSC_NO_MODULATION;
    return other ? other : (dsc_modulation)mode;
}

#endif
