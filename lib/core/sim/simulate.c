#include <gnuradio/dsc/core/simulate.h>

#include <gnuradio/dsc/core/encoder.h>
#include <gnuradio/dsc/core/source.h>

#include "base/fail.h"
#include "base/pool.h"

#include <time.h>

typedef struct {
    dsc_pool pool;
    const dsc_code *code;
    size_t frame_bits, frame_symbols;
    dsc_source *source;
    dsc_encoder *encoder;
    dsc_channel *channel;
    dsc_decoder *decoder;
    uint8_t *bits, *side, *labels, *decoded;
    dsc_complex *symbols, *gains;
} test_link;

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

static double seconds_now(void)
{
    struct timespec now;
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static dsc_status open_link(test_link *link, const dsc_simulation *simulation)
{
    link->frame_bits = dsc_code_frame_bits(link->code);
    link->frame_symbols = dsc_code_frame_symbols(link->code);
    DSC_TRY(dsc_source_create(simulation->crossover, simulation->channel.seed, &link->source));
    DSC_TRY(dsc_encoder_create(link->code, &link->encoder));
    DSC_TRY(dsc_channel_create(&simulation->channel, &link->channel));
    DSC_TRY(dsc_decoder_create(link->code, &simulation->decoder, &link->decoder));
    link->bits = DSC_TAKE(&link->pool, uint8_t, link->frame_bits);
    link->side = DSC_TAKE(&link->pool, uint8_t, link->frame_bits);
    link->decoded = DSC_TAKE(&link->pool, uint8_t, link->frame_bits);
    link->labels = DSC_TAKE(&link->pool, uint8_t, link->frame_symbols);
    link->symbols = DSC_TAKE(&link->pool, dsc_complex, link->frame_symbols);
    link->gains = DSC_TAKE(&link->pool, dsc_complex, link->frame_symbols);
    return dsc_pool_status(&link->pool);
}

static void close_link(const test_link *link)
{
    dsc_decoder_destroy(link->decoder);
    dsc_channel_destroy(link->channel);
    dsc_encoder_destroy(link->encoder);
    dsc_source_destroy(link->source);
    dsc_pool_release(link->pool);
}

static dsc_status run_frame(const test_link *link, uint64_t frame, dsc_tally *tally)
{
    dsc_source_seek(link->source, frame * link->frame_bits);
    dsc_source_draw(link->source, link->frame_bits, link->bits, link->side);

    const double transmit_start = seconds_now();
    DSC_TRY(dsc_encoder_encode(link->encoder, link->bits, link->frame_bits, link->labels));
    DSC_TRY(dsc_code_map(link->code, link->labels, link->frame_symbols, link->symbols));
    tally->transmit_seconds += seconds_now() - transmit_start;

    dsc_channel_seek(link->channel, frame, frame * link->frame_symbols);
    dsc_channel_apply(link->channel, link->symbols, link->frame_symbols, link->symbols,
                      link->gains);

    const dsc_reception reception = {.symbols = link->symbols,
                                     .gains = link->gains,
                                     .side_bits = link->side,
                                     .side_count = link->frame_bits};
    dsc_report report;
    const double decode_start = seconds_now();
    DSC_TRY(dsc_decoder_decode(link->decoder, &reception, link->decoded, &report));
    tally->decode_seconds += seconds_now() - decode_start;

    const size_t errors = dsc_count_bit_errors(link->bits, link->decoded, link->frame_bits);
    tally->frames++;
    tally->bit_errors += errors;
    tally->frame_errors += errors > 0 || !report.crc_ok;
    tally->undetected_errors += errors > 0 && report.crc_ok;
    tally->iterations += (uint64_t)report.iterations;
    return DSC_OK;
}

dsc_status dsc_simulate(const dsc_code *code, const dsc_simulation *simulation,
                        uint64_t first_frame, uint64_t frames, dsc_tally *tally)
{
    *tally = (dsc_tally){0};
    test_link link = {.code = code};
    dsc_status status = open_link(&link, simulation);
    for (uint64_t i = 0; i < frames && status == DSC_OK; i++)
        status = run_frame(&link, first_frame + i, tally);
    close_link(&link);
    return status;
}
