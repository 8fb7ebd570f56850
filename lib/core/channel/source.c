/* SPDX-License-Identifier: GPL-3.0-or-later */
#include <gnuradio/dsc/core/source.h>

#include "base/fail.h"
#include "base/pool.h"
#include "base/random.h"

#define BATCH 512

struct dsc_source {
    dsc_pool pool;
    const dsc_random_kernels *random;
    uint64_t key;
    uint64_t position;
    uint32_t flip_below;

    unsigned symbol_bits;
    uint32_t repeat_below; /* out of 2^24 */
    bool has_stays;
    uint32_t stay_below[2]; /* the same */
    bool has_symbol;
    unsigned symbol, side_symbol;
};

dsc_status dsc_source_set_crossover(dsc_source *source, double crossover)
{
    DSC_TRY(dsc_check_range("crossover", crossover, 0, 0.5));
    source->flip_below = (uint32_t)(crossover * 0x1p32);
    return DSC_OK;
}

dsc_status dsc_source_set_symbols(dsc_source *source, int bits, double rho_time)
{
    DSC_TRY(dsc_check_range("bits", bits, 1, 4));
    DSC_TRY(dsc_check_range("rho_time", rho_time, 0, 1));
    source->symbol_bits = (unsigned)bits;
    source->repeat_below = (uint32_t)(rho_time * 0x1p24);
    return DSC_OK;
}

dsc_status dsc_source_set_stays(dsc_source *source, double stay_0, double stay_1)
{
    DSC_TRY(dsc_check_range("stay_0", stay_0, 0, 1));
    DSC_TRY(dsc_check_range("stay_1", stay_1, 0, 1));
    const bool has_stays = stay_0 != 0.5 || stay_1 != 0.5;
    if (has_stays && (source->symbol_bits > 1 || source->repeat_below > 0))
        return DSC_FAIL(DSC_INVALID, "stay_0 and stay_1 need bits of 1 and a rho_time of 0");
    source->has_stays = has_stays;
    source->stay_below[0] = (uint32_t)(stay_0 * 0x1p24);
    source->stay_below[1] = (uint32_t)(stay_1 * 0x1p24);
    return DSC_OK;
}

dsc_status dsc_source_create(double crossover, uint64_t seed, dsc_source **source)
{
    dsc_isa isa = DSC_PORTABLE;
    DSC_TRY(dsc_choose_isa(&isa));
    dsc_source made = {.random = DSC_KERNELS_FOR(dsc_random, isa),
                       .key = dsc_random_key(seed, DSC_FOR_SOURCE),
                       .symbol_bits = 1};
    DSC_TRY(dsc_source_set_crossover(&made, crossover));

    *source = DSC_TAKE(&made.pool, dsc_source, 1);
    if (*source)
        **source = made;
    return dsc_pool_status(&made.pool);
}

void dsc_source_destroy(dsc_source *source)
{
    if (source)
        dsc_pool_release(source->pool);
}

void dsc_source_seek(dsc_source *source, uint64_t position)
{
    source->position = position;
    source->has_symbol = false;
}

static void spell_symbols(dsc_source *source, uint64_t first, size_t count, const uint32_t *for_bit,
                          const uint32_t *for_flip, uint8_t *bits, uint8_t *side)
{
    unsigned place = (unsigned)(first % source->symbol_bits);
    for (size_t i = 0; i < count; i++) {
        if (place == 0) {
            if (source->has_stays && source->has_symbol)
                source->symbol ^= for_bit[i] >> 8 >= source->stay_below[source->symbol & 1];
            else if (!source->has_symbol || for_bit[i] >> 8 >= source->repeat_below)
                source->symbol = for_bit[i] & 15;
            source->side_symbol =
                for_flip[i] / 2 < source->flip_below ? for_bit[i] >> 4 & 15 : source->symbol;
            source->has_symbol = true;
        }
        bits[i] = source->symbol >> place & 1;
        side[i] = source->side_symbol >> place & 1;
        place = place + 1 < source->symbol_bits ? place + 1 : 0;
    }
}

void dsc_source_draw(dsc_source *source, size_t count, uint8_t *bits, uint8_t *side)
{
    const uint32_t flip_below = source->flip_below;
    for (size_t done = 0; done < count; done += BATCH) {
        const size_t batch = count - done < BATCH ? count - done : BATCH;
        uint32_t for_bit[BATCH];
        uint32_t for_flip[BATCH];
        source->random->integers(source->key, source->position + done, batch, for_bit, for_flip);
        if (source->symbol_bits > 1 || source->repeat_below > 0 || source->has_stays) {
            spell_symbols(source, source->position + done, batch, for_bit, for_flip, bits + done,
                          side + done);
            continue;
        }
        for (size_t i = 0; i < batch; i++) {
            const uint8_t bit = for_bit[i] & 1;
            bits[done + i] = bit;
            side[done + i] = bit ^ (for_flip[i] < flip_below);
        }
    }
    source->position += count;
}
