/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The source, the channel and the buffers that every simulation needs. */
#ifndef DSC_SIM_ERROR_RATES_TEST_BENCH_H
#define DSC_SIM_ERROR_RATES_TEST_BENCH_H

#include <gnuradio/dsc/core/channel.h>
#include <gnuradio/dsc/core/decoder.h>
#include <gnuradio/dsc/core/source.h>

#include "base/pool.h"

/* Start from {0}. */
typedef struct {
    dsc_pool pool;
    size_t frame_bits, symbol_bits;
    dsc_source *source;
    dsc_channel *channel;
    uint8_t *bits, *side, *decoded, *labels;
    dsc_complex *symbols, *gains;
} dsc_test_bench;

dsc_status dsc_test_bench_init(dsc_test_bench *bench, size_t frame_bits, size_t most_symbols,
                               double crossover, const dsc_channel_settings *channel);
dsc_status dsc_test_bench_set_symbols(dsc_test_bench *bench, int bits, double rho_time);
void dsc_test_bench_release(const dsc_test_bench *bench);

/* Fills `bits` and `side` with frame number `frame`. */
void dsc_test_bench_draw(const dsc_test_bench *bench, uint64_t frame);

/* What a receiver has of transmission number `number`, which starts at symbol `position`. */
dsc_reception dsc_test_bench_send(const dsc_test_bench *bench, const dsc_complex *symbols,
                                  size_t count, uint64_t number, uint64_t position);

/* The bench's symbols, gains and side bits. */
dsc_reception dsc_test_bench_reception(const dsc_test_bench *bench);

#endif
