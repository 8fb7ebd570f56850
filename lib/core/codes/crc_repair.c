/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A CRC is linear, so each flip changes its syndrome by a word of its own, and Gaussian elimination
 * tries all the sets of flips at once. */
#include "codes/crc_repair.h"

#include <math.h>

typedef struct {
    uint32_t change; /* of the syndrome */
    uint32_t flips;  /* a bit for each suspect */
} combination;

/* With the least sure first. A frame has more bits than that. */
static void find_suspects(const float *means, size_t count, size_t suspects[DSC_SUSPECT_BITS])
{
    size_t found = 0;
    for (size_t i = 0; i < count; i++) {
        size_t place = found;
        for (; place > 0 && fabsf(means[i]) < fabsf(means[suspects[place - 1]]); place--)
            if (place < DSC_SUSPECT_BITS)
                suspects[place] = suspects[place - 1];
        if (place < DSC_SUSPECT_BITS)
            suspects[place] = i;
        found += found < DSC_SUSPECT_BITS;
    }
}

static void flip(dsc_word *decided, size_t bit)
{
    decided[bit / DSC_LANES] ^= (dsc_word)(1U << bit % DSC_LANES);
}

/* Clears the highest bit of each earlier change. */
static combination reduced(combination one, const combination *earlier, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if ((one.change ^ earlier[i].change) < one.change)
            one = (combination){one.change ^ earlier[i].change, one.flips ^ earlier[i].flips};
    return one;
}

void dsc_repair_by_crc(const dsc_frame_layout *layout, dsc_row *means, dsc_word *decided,
                       dsc_word *plain)
{
    float *values = (float *)means;
    size_t suspects[DSC_SUSPECT_BITS] = {0};
    find_suspects(values, layout->slots * DSC_LANES, suspects);

    const uint32_t syndrome = dsc_frame_syndrome(layout, decided, plain);
    combination basis[DSC_SUSPECT_BITS];
    for (size_t i = 0; i < DSC_SUSPECT_BITS; i++) {
        flip(decided, suspects[i]);
        const uint32_t change = syndrome ^ dsc_frame_syndrome(layout, decided, plain);
        flip(decided, suspects[i]);
        basis[i] = reduced((combination){change, 1U << i}, basis, i);
    }
    const combination left = reduced((combination){syndrome, 0}, basis, DSC_SUSPECT_BITS);
    for (size_t i = 0; i < DSC_SUSPECT_BITS && left.change == 0; i++)
        if (left.flips >> i & 1)
            values[suspects[i]] = values[suspects[i]] > 0 ? -1 : 1;
}
