#include <gnuradio/dsc/core/pair_decoder.h>
#include <gnuradio/dsc/core/simulate_pair.h>

#include "base/fail.h"
#include "sim/codec.h"

#include <string.h>

enum { FIRST, SECOND, TO_RELAY, LINKS };

typedef struct {
    dsc_test_bench bench[LINKS];
    dsc_codec codec[LINKS];
    dsc_pair_decoder *decoder;
    bool relayed;
} network;

static dsc_status init(network *self, const dsc_code *code, const dsc_simulation *simulation,
                       const dsc_pair_simulation *pair)
{
    const double gains_db[LINKS] = {0, pair->second_gain_db, pair->relay_gain_db};
    dsc_decoder_settings settings = simulation->decoder;
    settings.noise_power = DSC_ESTIMATE;
    DSC_TRY(dsc_pair_decoder_create(code, pair->second_code, &settings, &self->decoder));
    settings.iterations = 1;
    settings.memoryless = true;
    for (int link = 0; link < LINKS; link++) {
        const dsc_code *sent = link == SECOND ? pair->second_code : code;
        dsc_channel_settings channel = simulation->channel;
        channel.snr_db = fmax(channel.snr_db + gains_db[link], -100);
        channel.seed += (uint64_t)link << 56;
        DSC_TRY(dsc_test_bench_init(&self->bench[link], dsc_code_frame_bits(sent),
                                    dsc_code_frame_symbols(sent), simulation->crossover, &channel));
        DSC_TRY(dsc_codec_init(&self->codec[link], sent,
                               link == TO_RELAY && pair->relayed ? &settings : NULL));
    }
    DSC_TRY(dsc_test_bench_set_symbols(&self->bench[FIRST], simulation->symbol_bits,
                                       simulation->rho_time));
    return dsc_source_set_stays(self->bench[FIRST].source, pair->stay_0, pair->stay_1);
}

static dsc_reception send(const network *self, int link, const uint8_t *bits, uint64_t frame,
                          dsc_tally *tally)
{
    const dsc_test_bench *bench = &self->bench[link];
    const size_t symbols = dsc_code_frame_symbols(self->codec[link].code);
    memmove(bench->bits, bits, bench->frame_bits);
    dsc_codec_encode(&self->codec[link], bench, tally);
    dsc_reception reception =
        dsc_test_bench_send(bench, bench->symbols, symbols, frame, frame * symbols);
    reception.side_count = 0;
    return reception;
}

static void run_frame(const network *self, uint64_t frame, dsc_tally *tally)
{
    const dsc_test_bench *bench = self->bench;
    dsc_test_bench_draw(&bench[FIRST], frame);
    dsc_report reports[2];
    if (self->relayed) {
        const dsc_reception overheard = send(self, TO_RELAY, bench[FIRST].bits, frame, tally);
        dsc_decoder_decode(self->codec[TO_RELAY].decoder, &overheard, bench[FIRST].side, reports);
    }
    const dsc_reception receptions[2] = {send(self, FIRST, bench[FIRST].bits, frame, tally),
                                         send(self, SECOND, bench[FIRST].side, frame, tally)};
    const int wanted = self->relayed ? 1 : 2;
    const double start = dsc_seconds_now();
    dsc_pair_decode(self->decoder, receptions, wanted,
                    (uint8_t *const[]){bench[FIRST].decoded, bench[SECOND].decoded}, reports);
    tally->decode_seconds += dsc_seconds_now() - start;
    for (int link = 0; link < wanted; link++)
        dsc_count_frame(&bench[link], &reports[link], tally);
}

dsc_status dsc_simulate_pair(const dsc_code *code, const dsc_simulation *simulation,
                             const dsc_pair_simulation *pair, uint64_t first_frame, uint64_t frames,
                             dsc_tally *tally)
{
    *tally = (dsc_tally){0};
    network self = {.relayed = pair->relayed};
    const dsc_status status = init(&self, code, simulation, pair);
    for (uint64_t i = 0; i < frames && status == DSC_OK; i++)
        run_frame(&self, first_frame + i, tally);
    for (int link = 0; link < LINKS; link++) {
        dsc_codec_release(&self.codec[link]);
        dsc_test_bench_release(&self.bench[link]);
    }
    dsc_pair_decoder_destroy(self.decoder);
    return status;
}
