/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/scheme.h"

#include "base/fail.h"
#include "base/random.h"

#include <string.h>

dsc_status dsc_check_frame_bits(long frame_bits)
{
    return dsc_check_range("frame_bits", (double)frame_bits, DSC_MIN_FRAME_BITS,
                           DSC_MAX_FRAME_BITS);
}

dsc_status dsc_code_init_frame(dsc_code *code, size_t frame_bits, size_t slots, size_t symbol_rows,
                               bool shuffled)
{
    code->frame_bits = frame_bits;
    code->symbol_rows = symbol_rows;
    code->air_row = DSC_TAKE(&code->pool, uint32_t, symbol_rows);
    DSC_TRY(dsc_frame_layout_init(&code->layout, frame_bits, slots, shuffled, &code->pool));

    dsc_rng rng = dsc_rng_make(symbol_rows, DSC_FOR_AIR_ORDER);
    dsc_rng_permutation(&rng, symbol_rows, code->air_row);
    return DSC_OK;
}

dsc_status dsc_code_create(const dsc_scheme *scheme, size_t size,
                           dsc_status (*init)(dsc_code *code, const void *settings),
                           const void *settings, dsc_code **code)
{
    dsc_pool pool = {0};
    dsc_code *made = dsc_pool_take(&pool, 1, size);
    if (!made)
        return dsc_pool_status(&pool);
    *made = (dsc_code){.pool = pool, .scheme = scheme, .size = size};
    const dsc_status status = init(made, settings);
    if (status == DSC_OK)
        *code = made;
    else
        dsc_code_destroy(made);
    return status;
}

const dsc_code *dsc_code_unpunctured(const dsc_code *code, dsc_pool *pool)
{
    dsc_code *whole =
        code->modulation == DSC_NO_MODULATION ? dsc_pool_take(pool, 1, code->size) : NULL;
    if (!whole)
        return code;
    memcpy(whole, code, code->size);
    whole->constellation.size = code->labels;
    for (unsigned label = 0; label < code->labels; label++) {
        whole->constellation.points[label] =
            code->constellation.points[code->point_of_label[label]];
        whole->point_of_label[label] = label;
    }
    return whole;
}

void dsc_code_use_bpsk(dsc_code *code)
{
    code->mode = 1;
    code->constellation = dsc_set_partitioned(1);
    code->labels = 2;
    code->point_of_label[1] = 1;
}

dsc_status dsc_code_use_modulation(dsc_code *code, const char *modulation)
{
    DSC_TRY(dsc_modulation_from_name(modulation, &code->modulation));
    const unsigned bits = dsc_modulation_bits(code->modulation);
    code->mode = (int)bits;
    code->constellation = dsc_constellation_of(code->modulation);
    code->labels = 1U << bits / dsc_label_bytes(bits);
    return DSC_OK;
}

void dsc_code_send_in_order(dsc_code *code)
{
    for (uint32_t row = 0; row < code->symbol_rows; row++)
        code->air_row[row] = row;
}

void dsc_code_place_rows(const dsc_code *code, const uint8_t *rows, uint8_t *labels)
{
    for (size_t row = 0; row < code->symbol_rows; row++)
        memcpy(labels + (size_t)code->air_row[row] * DSC_LANES, rows + row * DSC_LANES, DSC_LANES);
}

void dsc_code_destroy(dsc_code *code)
{
    if (code)
        dsc_pool_release(code->pool);
}

size_t dsc_code_frame_bits(const dsc_code *code)
{
    return code->frame_bits;
}

size_t dsc_code_frame_symbols(const dsc_code *code)
{
    return code->symbol_rows * DSC_LANES;
}

size_t dsc_code_frame_labels(const dsc_code *code)
{
    return dsc_code_frame_symbols(code) * dsc_label_bytes(dsc_modulation_bits(code->modulation));
}

unsigned dsc_code_label_bits(const dsc_code *code)
{
    return (unsigned)__builtin_ctz(code->labels);
}

bool dsc_code_shaped(const dsc_code *code)
{
    return dsc_is_shaped(code->modulation);
}

const char *dsc_code_name(const dsc_code *code)
{
    return code->name;
}

const char *dsc_code_scheme(const dsc_code *code)
{
    return code->scheme->name;
}

const char *dsc_code_modulation(const dsc_code *code)
{
    return code->constellation.name;
}

int dsc_code_mode(const dsc_code *code)
{
    return code->mode;
}

bool dsc_code_punctured(const dsc_code *code)
{
    return code->punctured;
}

int dsc_code_design(const dsc_code *code)
{
    return code->design;
}
