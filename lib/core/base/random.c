/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/random.h"

uint64_t dsc_random_key(uint64_t seed, dsc_purpose purpose)
{
    uint32_t low[DSC_LANES];
    uint32_t high[DSC_LANES];
    dsc_random_portable.integers(seed, purpose, 1, low, high);
    return (uint64_t)high[0] << 32 | low[0];
}

dsc_dice dsc_dice_make(uint64_t seed, dsc_purpose purpose)
{
    return (dsc_dice){.key = dsc_random_key(seed, purpose)};
}

uint32_t dsc_dice_roll(dsc_dice *dice)
{
    if (dice->drawn % DSC_LANES == 0) {
        uint32_t unused[DSC_LANES];
        dsc_random_portable.integers(dice->key, dice->drawn, DSC_LANES, dice->batch, unused);
    }
    return dice->batch[dice->drawn++ % DSC_LANES];
}

uint32_t dsc_dice_below(dsc_dice *dice, size_t sides)
{
    return (uint32_t)((uint64_t)dsc_dice_roll(dice) * sides >> 32);
}

void dsc_dice_permutation(dsc_dice *dice, size_t count, uint32_t *order)
{
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t place = dsc_dice_below(dice, i + 1);
        order[i] = order[place];
        order[place] = i;
    }
}
