/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mapping/constellation.h"

#include <math.h>

enum { NO = -1 };

/* Labels as they lie in the plane, with the lowest imaginary part first. */
// clang-format off
static const int square_16[4 * 4] = {
     0,  3, 12, 15,
     1,  2, 13, 14,
     4,  7,  8, 11,
     5,  6,  9, 10,
};
static const int cross_32[6 * 6] = {
    NO,  3, 12, 15, 16, NO,
     1,  2, 13, 14, 25, 26,
     4,  7,  8, 27, 20, 23,
     5,  6,  9, 18, 21, 22,
     0, 11, 28, 31, 24, 19,
    NO, 10, 29, 30, 17, NO,
};
static const int gray_16[4 * 4] = {
     0,  1,  3,  2,
     4,  5,  7,  6,
    12, 13, 15, 14,
     8,  9, 11, 10,
};
/* A Gray rectangle of 8 by 4, with its outer columns folded onto the top and bottom. */
static const int gray_32[6 * 6] = {
    NO,  0,  8, 12,  4, NO,
     1,  3,  2,  6,  7,  5,
     9, 11, 10, 14, 15, 13,
    25, 27, 26, 30, 31, 29,
    17, 19, 18, 22, 23, 21,
    NO, 16, 24, 28, 20, NO,
};
// clang-format on

/* Labels count anticlockwise from `first_eighth` eighths of a turn. */
static dsc_constellation psk(const char *name, unsigned size, unsigned first_eighth)
{
    const float diagonal = sqrtf(0.5F);
    const float cosines[8] = {1, diagonal, 0, -diagonal, -1, -diagonal, 0, diagonal};
    dsc_constellation made = {.name = name, .size = size};
    for (unsigned label = 0; label < size; label++) {
        const unsigned eighth = first_eighth + label * 8 / size;
        made.points[label] = (dsc_complex){cosines[eighth], cosines[(eighth + 6) % 8]};
    }
    return made;
}

/* `energy` is the mean on a grid of odd integers. */
static dsc_constellation qam(const char *name, const int *labels, int side, float energy)
{
    dsc_constellation made = {.name = name};
    for (int y = 0; y < side; y++) {
        for (int x = 0; x < side; x++) {
            if (labels[y * side + x] == NO)
                continue;
            made.points[labels[y * side + x]] = (dsc_complex){
                (float)(2 * x + 1 - side) / sqrtf(energy),
                (float)(2 * y + 1 - side) / sqrtf(energy),
            };
            made.size++;
        }
    }
    return made;
}

dsc_constellation dsc_set_partitioned(unsigned bits)
{
    switch (bits) {
    case 1:
        return psk("BPSK", 2, 0);
    case 2:
        return psk("QPSK", 4, 1);
    case 3:
        return psk("8PSK", 8, 0);
    case 4:
        return qam("16QAM", square_16, 4, 10);
    default:
        return qam("32QAM", cross_32, 6, 20);
    }
}

dsc_constellation dsc_gray(unsigned bits)
{
    if (bits > 3)
        return bits == 4 ? qam("16QAM", gray_16, 4, 10) : qam("32QAM", gray_32, 6, 20);
    const dsc_constellation in_order = dsc_set_partitioned(bits);
    dsc_constellation made = in_order;
    for (unsigned i = 0; i < made.size; i++)
        made.points[i ^ i >> 1] = in_order.points[i];
    return made;
}
