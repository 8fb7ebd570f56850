#include <gnuradio/dsc/core/simulate.h>

#include "sim/codec.h"

size_t dsc_count_bit_errors(const uint8_t *a, const uint8_t *b, size_t count)
{
    size_t errors = 0;
    /* In stretches short enough to count in a byte, which vectorises well. */
    for (size_t start = 0; start < count; start += 240) {
        const size_t end = count - start < 240 ? count : start + 240;
        uint8_t in_stretch = 0;
        for (size_t i = start; i < end; i++)
            in_stretch += (a[i] ^ b[i]) & 1;
        errors += in_stretch;
    }
    return errors;
}

dsc_status dsc_simulate(const dsc_code *code, const dsc_simulation *simulation,
                        uint64_t first_frame, uint64_t frames, dsc_tally *tally)
{
    *tally = (dsc_tally){0};
    const size_t symbols = dsc_code_frame_symbols(code);
    dsc_test_bench bench = {0};
    dsc_codec codec = {0};
    dsc_status status = dsc_test_bench_init(&bench, dsc_code_frame_bits(code), symbols,
                                            simulation->crossover, &simulation->channel);
    if (status == DSC_OK)
        status = dsc_test_bench_set_symbols(&bench, simulation->symbol_bits, simulation->rho_time);
    if (status == DSC_OK)
        status = dsc_codec_init(&codec, code, &simulation->decoder);
    for (uint64_t frame = first_frame; status == DSC_OK && tally->frames < frames; frame++) {
        dsc_test_bench_draw(&bench, frame);
        dsc_codec_run(&codec, &bench, frame, frame * symbols, tally);
    }
    dsc_codec_release(&codec);
    dsc_test_bench_release(&bench);
    return status;
}
