/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/error_rates/test_bench.h"

#include "base/fail.h"
#include "mapping/modulation.h"

dsc_status dsc_test_bench_init(dsc_test_bench *bench, size_t frame_bits, size_t most_symbols,
                               double crossover, const dsc_channel_settings *channel)
{
    DSC_TRY(dsc_source_create(crossover, channel->seed, &bench->source));
    DSC_TRY(dsc_channel_create(channel, &bench->channel));
    bench->frame_bits = frame_bits;
    bench->symbol_bits = 1;
    bench->bits = DSC_TAKE(&bench->pool, uint8_t, frame_bits);
    bench->side = DSC_TAKE(&bench->pool, uint8_t, frame_bits);
    bench->decoded = DSC_TAKE(&bench->pool, uint8_t, frame_bits);
    bench->labels =
        DSC_TAKE(&bench->pool, uint8_t, most_symbols * dsc_label_bytes(DSC_MOST_LABEL_BITS));
    bench->symbols = DSC_TAKE(&bench->pool, dsc_complex, most_symbols);
    bench->gains = DSC_TAKE(&bench->pool, dsc_complex, most_symbols);
    return dsc_pool_status(&bench->pool);
}

dsc_status dsc_test_bench_set_symbols(dsc_test_bench *bench, int bits, double rho_time)
{
    bits = bits == 0 ? 1 : bits;
    DSC_TRY(dsc_source_set_symbols(bench->source, bits, rho_time));
    if (bench->frame_bits % (size_t)bits != 0)
        return DSC_FAIL(DSC_INVALID, "a frame must hold whole symbols of %d bits", bits);
    bench->symbol_bits = (size_t)bits;
    return DSC_OK;
}

void dsc_test_bench_release(const dsc_test_bench *bench)
{
    dsc_channel_destroy(bench->channel);
    dsc_source_destroy(bench->source);
    dsc_pool_release(bench->pool);
}

void dsc_test_bench_draw(const dsc_test_bench *bench, uint64_t frame)
{
    dsc_source_seek(bench->source, frame * bench->frame_bits);
    dsc_source_draw(bench->source, bench->frame_bits, bench->bits, bench->side);
}

dsc_reception dsc_test_bench_send(const dsc_test_bench *bench, const dsc_complex *symbols,
                                  size_t count, uint64_t number, uint64_t position)
{
    dsc_channel_seek(bench->channel, number, position);
    dsc_channel_apply(bench->channel, symbols, count, bench->symbols, bench->gains);
    return dsc_test_bench_reception(bench);
}

dsc_reception dsc_test_bench_reception(const dsc_test_bench *bench)
{
    return (dsc_reception){.symbols = bench->symbols,
                           .gains = bench->gains,
                           .side_bits = bench->side,
                           .side_count = bench->frame_bits};
}
