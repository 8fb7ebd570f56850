/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mapping/modulation.h"

#include "base/fail.h"

#include <math.h>
#include <strings.h>

static const struct {
    const char *name;
    unsigned bits;
} modulations[DSC_MODULATIONS] = {
    {"", 0},
    {"BPSK", 1},
    {"QPSK", 2},
    {"8PSK", 3},
    {"16QAM", 4},
    {"32QAM", 5},
    {"64QAM", 6},
    {"256QAM", 8},
    {"1024QAM", 10},
    {"shaped-16QAM", 4},
    {"shaped-64QAM", 6},
    {"shaped-256QAM", 8},
    {"shaped-1024QAM", 10},
};

static const dsc_shape shapes[DSC_MODULATIONS - DSC_SHAPED_16QAM] = {
#include "mapping/shapes.inc"
};

dsc_status dsc_modulation_from_name(const char *name, dsc_modulation *modulation)
{
    for (*modulation = DSC_BPSK; *modulation < DSC_MODULATIONS; ++*modulation)
        if (name && strcasecmp(name, modulations[*modulation].name) == 0)
            return DSC_OK;
    return DSC_FAIL(DSC_INVALID,
                    "modulation must be bpsk, qpsk, 8psk, 16qam, 32qam, 64qam, 256qam, 1024qam, or "
                    "shaped-16qam, -64qam, -256qam or -1024qam, not '%.40s'",
                    name ? name : "");
}

unsigned dsc_modulation_bits(dsc_modulation modulation)
{
    return modulations[modulation].bits;
}

static dsc_modulation first_of_size(dsc_modulation like, dsc_modulation from)
{
    for (dsc_modulation each = from; each < DSC_MODULATIONS; each++)
        if (modulations[each].bits == modulations[like].bits)
            return each;
    return DSC_NO_MODULATION;
}

dsc_modulation dsc_uniform_of(dsc_modulation modulation)
{
    return first_of_size(modulation, DSC_NO_MODULATION);
}

dsc_modulation dsc_shaped_of(dsc_modulation uniform)
{
    return first_of_size(uniform, DSC_SHAPED_16QAM);
}

/* Points that are placed freely carry about 2% more than a grid. With more than 64, demapping them
 * would cost more than decoding. */
bool dsc_is_by_axis(dsc_modulation modulation)
{
    const unsigned bits = modulations[modulation].bits;
    return bits % 2 == 0 && bits >= (dsc_is_shaped(modulation) ? 8 : 4);
}

/* Energies are summed as integers, so that every CPU finds the same points. */
static float root_mean_energy(const dsc_shape *shape, unsigned count)
{
    long squares = 0;
    for (unsigned i = 0; i < count; i++)
        squares += (long)shape->coordinates[i] * shape->coordinates[i];
    return sqrtf((float)(2 * squares) / (float)count);
}

static void place_levels(dsc_constellation *made, const dsc_shape *shape)
{
    const unsigned half = made->size / 2;
    const float scale = root_mean_energy(shape, half);
    for (unsigned i = 0; i < made->size; i++) {
        const int level =
            i < half ? -shape->coordinates[half - 1 - i] : shape->coordinates[i - half];
        made->points[i ^ i >> 1].re = (float)level / scale;
    }
}

/* The two highest bits of a label are the signs. */
static void place_points(dsc_constellation *made, const dsc_shape *shape)
{
    const unsigned quarter = made->size / 4;
    const float scale = root_mean_energy(shape, 2 * quarter);
    for (unsigned label = 0; label < made->size; label++) {
        const int *parts = &shape->coordinates[2 * (size_t)(label % quarter)];
        made->points[label] =
            (dsc_complex){(float)(label & quarter ? -parts[0] : parts[0]) / scale,
                          (float)(label & 2 * quarter ? -parts[1] : parts[1]) / scale};
    }
}

dsc_constellation dsc_constellation_with(dsc_modulation shaped, const dsc_shape *shape)
{
    const bool is_by_axis = dsc_is_by_axis(shaped);
    dsc_constellation made = {.name = modulations[shaped].name,
                              .size = 1U << (modulations[shaped].bits >> is_by_axis),
                              .is_by_axis = is_by_axis};
    (is_by_axis ? place_levels : place_points)(&made, shape);
    return made;
}

dsc_constellation dsc_constellation_of(dsc_modulation modulation)
{
    if (dsc_is_shaped(modulation))
        return dsc_constellation_with(modulation, &shapes[modulation - DSC_SHAPED_16QAM]);
    if (!dsc_is_by_axis(modulation))
        return dsc_gray(modulations[modulation].bits);
    dsc_shape odd_integers;
    for (int i = 0; i < DSC_SHAPE_COORDINATES; i++)
        odd_integers.coordinates[i] = 2 * i + 1;
    return dsc_constellation_with(modulation, &odd_integers);
}

void dsc_map_labels(dsc_modulation modulation, const uint8_t *labels, size_t count,
                    dsc_complex *symbols)
{
    const dsc_constellation constellation = dsc_constellation_of(modulation);
    const unsigned bits = modulations[modulation].bits;
    const bool is_pair = dsc_label_bytes(bits) == 2;
    for (size_t i = 0; i < count; i++) {
        const unsigned label = is_pair ? labels[2 * i] | labels[2 * i + 1] << bits / 2 : labels[i];
        const bool exists = label >> bits == 0 && (!is_pair || labels[2 * i] >> bits / 2 == 0);
        symbols[i] = exists ? dsc_point_of(&constellation, label) : (dsc_complex){0, 0};
    }
}
