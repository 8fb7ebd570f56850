/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Where a frame's bits go in a code's input.
 *
 * The plain frame is words of source bits, then their CRC-32, then zeros. The code sees those
 * words shuffled, turned and whitened, as "slots": real differences from the side information come
 * in bursts, which the shuffle makes look independent. */
#ifndef DSC_CODES_FRAME_LAYOUT_H
#define DSC_CODES_FRAME_LAYOUT_H

#include "base/pool.h"
#include "base/row.h"

#define DSC_CRC_WORDS 2
#define DSC_FRAME_CRC_BITS (DSC_CRC_WORDS * DSC_LANES)

typedef struct {
    size_t source_words;
    size_t slots;
    dsc_origin *origin; /* of each slot in the plain frame */
    dsc_word *whitening;
    dsc_origin *slot_of_plain; /* the same two, for the way back */
    dsc_word *plain_whitening;
} dsc_frame_layout;

static inline bool dsc_slot_holds_crc(const dsc_frame_layout *layout, size_t slot)
{
    return layout->origin[slot].row - layout->source_words < DSC_CRC_WORDS;
}

/* The fewest slots that hold a frame. */
size_t dsc_slots_needed(size_t frame_bits);

/* Unless `shuffled`, the slots are the plain frame. */
dsc_status dsc_frame_layout_init(dsc_frame_layout *layout, size_t frame_bits, size_t slots,
                                 bool shuffled, dsc_pool *pool);

/* Leaves the plain frame in `plain`. Both arrays have a word for each slot. */
void dsc_frame_assemble(const dsc_frame_layout *layout, const uint8_t *bits, size_t count,
                        dsc_word *plain, dsc_word *slots);

/* The slots that a plain frame would have with the right CRC, which it is given. */
void dsc_frame_seal(const dsc_frame_layout *layout, dsc_word *plain, dsc_word *slots);

/* Restores the plain frame, and gives its CRC XOR the one that it should have. */
uint32_t dsc_frame_syndrome(const dsc_frame_layout *layout, const dsc_word *slots, dsc_word *plain);

#endif
