/* SPDX-License-Identifier: GPL-3.0-or-later */
#include <gnuradio/dsc/core/lattice.h>

#include "base/fail.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* So many samples, from all over, are enough to find the step. */
#define JUDGED 32768
#define FEWEST_SAMPLES 64
#define USUAL_SHARE 0.97
#define TOLERANCE 0.1 /* of a step */
/* In units of the floats' last place. A finer step would save too few bits. */
#define LEAST_STEP 16
#define LEVELS (2 * DSC_LATTICE_REACH + 1)

static double value_at(const dsc_lattice *lattice, const void *samples, size_t index)
{
    return lattice->bytes == 4 ? ((const float *)samples)[index] : ((const double *)samples)[index];
}

static int by_value(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* A low one among the distances of neighbouring values, but not the lowest, which a stray may set.
 */
static double first_step(const double *values, size_t count, double least, double *distances)
{
    size_t found = 0;
    for (size_t i = 1; i < count; i++)
        if (values[i] - values[i - 1] > least)
            distances[found++] = values[i] - values[i - 1];
    qsort(distances, found, sizeof *distances, by_value);
    return found > 0 ? distances[found / 32] : NAN;
}

/* Each value that lies further from the middle one gives the step more exactly. */
static double refined(const double *values, size_t count, double step)
{
    const size_t middle = count / 2;
    double furthest = 0;
    for (size_t away = 1; away < count - middle; away++) {
        for (int side = 0; side < 2; side++) {
            const double distance =
                fabs(values[side ? middle + away : middle - away] - values[middle]);
            const double steps = rint(distance / step);
            if (steps > furthest && steps <= DSC_LATTICE_REACH &&
                fabs(distance / step - steps) < TOLERANCE) {
                step = distance / steps;
                furthest = steps;
            }
        }
    }
    return step;
}

static size_t count_on(const dsc_lattice *lattice, const double *values, size_t count)
{
    size_t on = 0;
    for (size_t i = 0; i < count; i++) {
        const double level = values[i] * lattice->scale - lattice->offset;
        on += fabs(level) <= DSC_LATTICE_REACH && fabs(level - rint(level)) < TOLERANCE;
    }
    return on;
}

static bool fit_sorted(dsc_lattice *lattice, const double *values, size_t count, double *scratch)
{
    const double largest = fmax(fabs(values[count / 64]), fabs(values[count - 1 - count / 64]));
    const double last_place = largest * (lattice->bytes == 4 ? FLT_EPSILON : DBL_EPSILON);
    const double step = first_step(values, count, LEAST_STEP * last_place, scratch);
    lattice->scale = 1 / refined(values, count, step);
    lattice->offset = values[count / 2] * lattice->scale;
    /* Rounding to decimals divides one whole number by another, which then needs no correction. */
    const dsc_lattice whole = {lattice->bytes, rint(values[count / 2] * rint(lattice->scale)),
                               rint(lattice->scale)};
    const size_t on = count_on(lattice, values, count);
    if (fabs(whole.scale / lattice->scale - 1) < 1e-4 && count_on(&whole, values, count) >= on &&
        fabs(whole.offset / whole.scale - values[count / 2]) <= last_place)
        *lattice = whole;
    return isnormal(lattice->scale) && (double)on >= USUAL_SHARE * (double)count;
}

bool dsc_lattice_fit(dsc_lattice *lattice, const void *samples, size_t count)
{
    double *values = malloc(sizeof *values * 2 * JUDGED);
    size_t found = 0;
    for (size_t i = 0; values && i < count && i < JUDGED; i++) {
        values[found] = value_at(lattice, samples, i * UINT64_C(2654435761) % count);
        found += isfinite(values[found]);
    }
    if (values)
        qsort(values, found, sizeof *values, by_value);
    const bool fits =
        found >= FEWEST_SAMPLES && fit_sorted(lattice, values, found, values + JUDGED);
    free(values);
    return fits;
}

void dsc_lattice_levels(const dsc_lattice *lattice, const void *samples, size_t count,
                        int32_t *levels)
{
    int32_t latest = 0;
    for (size_t i = 0; i < count; i++) {
        const double level = rint(value_at(lattice, samples, i) * lattice->scale - lattice->offset);
        levels[i] = latest = fabs(level) <= DSC_LATTICE_REACH ? (int32_t)level : latest;
    }
}

/* A sample's bits, as a number that rises with its value. */
static int64_t key_of(const dsc_lattice *lattice, const void *sample)
{
    int32_t narrow = 0;
    int64_t wide = 0;
    memcpy(lattice->bytes == 4 ? (void *)&narrow : (void *)&wide, sample, (size_t)lattice->bytes);
    return lattice->bytes == 4 ? (narrow < 0 ? narrow ^ INT32_MAX : narrow)
                               : (wide < 0 ? wide ^ INT64_MAX : wide);
}

static void set_key(const dsc_lattice *lattice, void *sample, int64_t key)
{
    key = key_of(lattice, &key); /* which is its own inverse, on a little-endian CPU */
    memcpy(sample, &key, (size_t)lattice->bytes);
}

static uint64_t nominal_key(const dsc_lattice *lattice, int32_t level)
{
    const double wide = (level + lattice->offset) / lattice->scale;
    const float narrow = (float)wide;
    return (uint64_t)key_of(lattice, lattice->bytes == 4 ? (const void *)&narrow : &wide);
}

/* A program makes the same float of a level each time. So a level's first sample tells how far that
 * is from the nominal one, and each later sample how far it is from the first. The first samples'
 * corrections come before all others, since the others are nearly all 0. */
typedef struct {
    uint64_t error;
    uint8_t passes; /* that have met it */
} level_note;

/* Whether this pass has the sample's correction. */
static bool is_in_pass(level_note *note, int pass)
{
    const bool is_first = note->passes == pass;
    note->passes = (uint8_t)(pass + 1);
    return is_first == (pass == 0);
}

/* 0, -1, +1, -2 and so on, with seven bits in a byte. The top bit says that more follow. */
static uint8_t *put_number(uint8_t *at, uint64_t number)
{
    for (number = number << 1 ^ -(number >> 63); number > 127; number >>= 7)
        *at++ = (uint8_t)(number | 128);
    *at++ = (uint8_t)number;
    return at;
}

static bool take_number(const uint8_t **at, const uint8_t *end, uint64_t *number)
{
    uint64_t folded = 0;
    for (int shift = 0; *at < end && shift < 64; shift += 7) {
        folded |= (uint64_t)(**at & 127) << shift;
        if (*(*at)++ < 128) {
            *number = folded >> 1 ^ -(folded & 1);
            return true;
        }
    }
    return false;
}

static dsc_status make_notes(const int32_t *levels, size_t count, level_note **notes)
{
    for (size_t i = 0; i < count; i++)
        DSC_TRY(dsc_check_range("a level", levels[i], -DSC_LATTICE_REACH, DSC_LATTICE_REACH));
    *notes = calloc(LEVELS, sizeof **notes);
    return *notes ? DSC_OK : DSC_FAIL(DSC_NO_MEMORY, "out of memory");
}

dsc_status dsc_lattice_corrections(const dsc_lattice *lattice, const void *samples,
                                   const int32_t *levels, size_t count, uint8_t *corrections,
                                   size_t *size)
{
    level_note *notes = NULL;
    DSC_TRY(make_notes(levels, count, &notes));
    uint8_t *at = corrections;
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < count; i++) {
            level_note *note = &notes[levels[i] + DSC_LATTICE_REACH];
            if (!is_in_pass(note, pass))
                continue;
            const uint64_t key =
                (uint64_t)key_of(lattice, (const char *)samples + i * lattice->bytes);
            const uint64_t error = key - nominal_key(lattice, levels[i]);
            at = put_number(at, error - note->error);
            note->error = pass == 0 ? error : note->error;
        }
    }
    free(notes);
    *size = (size_t)(at - corrections);
    return DSC_OK;
}

dsc_status dsc_lattice_restore(const dsc_lattice *lattice, const int32_t *levels, size_t count,
                               const uint8_t *corrections, size_t size, void *samples)
{
    level_note *notes = NULL;
    DSC_TRY(make_notes(levels, count, &notes));
    const uint8_t *const end = corrections + size;
    bool is_sound = true;
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < count && is_sound; i++) {
            level_note *note = &notes[levels[i] + DSC_LATTICE_REACH];
            uint64_t change = 0;
            if (!is_in_pass(note, pass))
                continue;
            is_sound = take_number(&corrections, end, &change);
            set_key(lattice, (char *)samples + i * lattice->bytes,
                    (int64_t)(nominal_key(lattice, levels[i]) + note->error + change));
            note->error = pass == 0 ? change : note->error;
        }
    }
    free(notes);
    return is_sound && corrections == end
               ? DSC_OK
               : DSC_FAIL(DSC_INVALID, "its corrections do not fit its samples");
}
