#include <gnuradio/dsc/core/burst.h>

#include "base/fail.h"
#include "sim/codec.h"
#include "sim/radio_path.h"

typedef struct {
    dsc_test_bench bench;
    dsc_codec codec;
    dsc_burst_transmitter *transmitter;
    dsc_path path;
    dsc_burst burst;
} radio_link;

static dsc_status init(radio_link *link, const dsc_code *code, const dsc_simulation *simulation,
                       const dsc_radio_path *path)
{
    const size_t bits = dsc_code_frame_bits(code);
    link->burst = (dsc_burst){.kind = DSC_DSTTCM_BURST,
                              .payload_symbols = dsc_code_frame_symbols(code),
                              .header = {.mode = 1, .bits = bits}};
    DSC_TRY(dsc_test_bench_init(&link->bench, bits, link->burst.payload_symbols,
                                simulation->crossover, &simulation->channel));
    DSC_TRY(
        dsc_test_bench_set_symbols(&link->bench, simulation->symbol_bits, simulation->rho_time));
    dsc_decoder_settings settings = simulation->decoder;
    settings.noise_power = DSC_ESTIMATE;
    DSC_TRY(dsc_codec_init(&link->codec, code, &settings));
    DSC_TRY(dsc_burst_transmitter_create(path->sps, 1, &link->transmitter));

    const dsc_complex *samples = NULL;
    size_t count = 0;
    DSC_TRY(
        dsc_burst_transmit(link->transmitter, &link->burst, link->bench.symbols, &samples, &count));
    return dsc_path_init(&link->path, path, &simulation->channel, count, &link->bench.pool);
}

static bool hear(dsc_burst_receiver *receiver, const dsc_complex *samples, size_t count,
                 dsc_received_burst *received)
{
    for (size_t done = 0; done < count;) {
        done += dsc_burst_receiver_push(receiver, samples + done, count - done);
        if (dsc_burst_receive(receiver, received))
            return true;
    }
    dsc_burst_receiver_close(receiver);
    return dsc_burst_receive(receiver, received);
}

/* Each frame has a receiver of its own, so that it depends on no other. */
static dsc_status run_frame(radio_link *link, uint64_t frame, dsc_tally *tally)
{
    const dsc_test_bench *bench = &link->bench;
    const size_t symbols = link->burst.payload_symbols;
    dsc_test_bench_draw(bench, frame);
    dsc_codec_encode(&link->codec, bench, tally);
    const dsc_complex *sent = NULL;
    size_t count = 0;
    link->burst.header.sequence = frame;
    DSC_TRY(dsc_burst_transmit(link->transmitter, &link->burst, bench->symbols, &sent, &count));
    count = dsc_path_carry(&link->path, sent, count, frame);

    dsc_burst_receiver *receiver = NULL;
    DSC_TRY(dsc_burst_receiver_create(link->path.limits.sps, &receiver));
    dsc_reception reception = {bench->symbols,    NULL, bench->side, NULL,
                               bench->frame_bits, 0,    false};
    dsc_received_burst received;
    if (hear(receiver, link->path.samples, count, &received) && received.count == symbols) {
        reception.symbols = received.symbols;
        reception.gains = received.gains;
        reception.rough_gains = link->path.limits.refine;
    } else {
        tally->missed_bursts++;
        for (size_t i = 0; i < symbols; i++)
            bench->symbols[i] = (dsc_complex){NAN, NAN};
    }
    dsc_codec_decode(&link->codec, bench, &reception, tally);
    dsc_burst_receiver_destroy(receiver);
    return DSC_OK;
}

dsc_status dsc_simulate_radio(const dsc_code *code, const dsc_simulation *simulation,
                              const dsc_radio_path *path, uint64_t first_frame, uint64_t frames,
                              dsc_tally *tally)
{
    *tally = (dsc_tally){0};
    radio_link link = {0};
    dsc_status status = init(&link, code, simulation, path);
    for (uint64_t i = 0; i < frames && status == DSC_OK; i++)
        status = run_frame(&link, first_frame + i, tally);
    dsc_path_release(&link.path);
    dsc_burst_transmitter_destroy(link.transmitter);
    dsc_codec_release(&link.codec);
    dsc_test_bench_release(&link.bench);
    return status;
}
