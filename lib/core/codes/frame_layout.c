/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/frame_layout.h"

#include "base/bits.h"
#include "base/crc32.h"
#include "base/random.h"

#include <string.h>

size_t dsc_slots_needed(size_t frame_bits)
{
    return dsc_divide_up(frame_bits, DSC_LANES) + DSC_CRC_WORDS;
}

dsc_status dsc_frame_layout_init(dsc_frame_layout *layout, size_t frame_bits, size_t slots,
                                 bool shuffled, dsc_pool *pool)
{
    *layout =
        (dsc_frame_layout){.source_words = dsc_divide_up(frame_bits, DSC_LANES), .slots = slots};
    layout->origin = DSC_TAKE(pool, dsc_origin, slots);
    layout->whitening = DSC_TAKE(pool, dsc_word, slots);
    layout->slot_of_plain = DSC_TAKE(pool, dsc_origin, slots);
    layout->plain_whitening = DSC_TAKE(pool, dsc_word, slots);
    uint32_t *order = DSC_TAKE(pool, uint32_t, slots);
    if (pool->exhausted)
        return dsc_pool_status(pool);

    dsc_rng rng = dsc_rng_make(slots, DSC_FOR_LAYOUT);
    dsc_rng_permutation(&rng, slots, order);
    for (size_t slot = 0; slot < slots; slot++) {
        const uint32_t draw = shuffled ? dsc_rng_draw(&rng) : 0;
        order[slot] = shuffled ? order[slot] : (uint32_t)slot;
        layout->origin[slot] = (dsc_origin){order[slot], draw % DSC_LANES};
        layout->whitening[slot] = (dsc_word)(draw >> 16);

        const unsigned back = dsc_opposite_turn(draw % DSC_LANES);
        layout->slot_of_plain[order[slot]] = (dsc_origin){(uint32_t)slot, back};
        layout->plain_whitening[order[slot]] = dsc_word_turn(layout->whitening[slot], back);
    }
    return DSC_OK;
}

static uint32_t crc_of(const dsc_frame_layout *layout, const dsc_word *plain)
{
    return dsc_crc32(plain, layout->source_words * sizeof *plain);
}

static void shuffle(const dsc_word *from, const dsc_origin *order, const dsc_word *whitening,
                    size_t count, dsc_word *to)
{
    for (size_t i = 0; i < count; i++)
        to[i] = dsc_word_turn(from[order[i].row], order[i].turn) ^ whitening[i];
}

void dsc_frame_seal(const dsc_frame_layout *layout, dsc_word *plain, dsc_word *slots)
{
    const uint32_t crc = crc_of(layout, plain);
    memcpy(plain + layout->source_words, &crc, sizeof crc);
    shuffle(plain, layout->origin, layout->whitening, layout->slots, slots);
}

void dsc_frame_assemble(const dsc_frame_layout *layout, const uint8_t *bits, size_t count,
                        dsc_word *plain, dsc_word *slots)
{
    memset(plain, 0, layout->slots * sizeof *plain);
    dsc_pack_bits(bits, count, plain);
    dsc_frame_seal(layout, plain, slots);
}

uint32_t dsc_frame_syndrome(const dsc_frame_layout *layout, const dsc_word *slots, dsc_word *plain)
{
    shuffle(slots, layout->slot_of_plain, layout->plain_whitening, layout->slots, plain);
    uint32_t carried = 0;
    memcpy(&carried, plain + layout->source_words, sizeof carried);
    return carried ^ crc_of(layout, plain);
}
