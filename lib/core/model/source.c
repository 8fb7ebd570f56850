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
};

dsc_status dsc_source_set_crossover(dsc_source *source, double crossover)
{
    DSC_TRY(dsc_check_range("crossover", crossover, 0, 0.5));
    source->flip_below = (uint32_t)(crossover * 0x1p32);
    return DSC_OK;
}

dsc_status dsc_source_create(double crossover, uint64_t seed, dsc_source **source)
{
    dsc_isa isa = DSC_PORTABLE;
    DSC_TRY(dsc_choose_isa(&isa));
    dsc_source made = {.random = DSC_KERNELS_FOR(dsc_random, isa),
                       .key = dsc_random_key(seed, DSC_FOR_SOURCE)};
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
}

void dsc_source_draw(dsc_source *source, size_t count, uint8_t *bits, uint8_t *side)
{
    const uint32_t flip_below = source->flip_below;
    for (size_t done = 0; done < count; done += BATCH) {
        const size_t batch = count - done < BATCH ? count - done : BATCH;
        uint32_t for_bit[BATCH];
        uint32_t for_flip[BATCH];
        source->random->integers(source->key, source->position + done, batch, for_bit, for_flip);
        for (size_t i = 0; i < batch; i++) {
            const uint8_t bit = for_bit[i] & 1;
            bits[done + i] = bit;
            side[done + i] = bit ^ (for_flip[i] < flip_below);
        }
    }
    source->position += count;
}
