/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/error_rates/network.h"

#include <string.h>

/* So many overflows in a row within one frame are no accident, and more tries would never end. */
#define MOST_INTERRUPTIONS 20

/* Each hop has noise and fading of its own. */
static dsc_status init_hop(dsc_hop *hop, const dsc_code *code, const dsc_simulation *simulation,
                           unsigned number, double gain_db, const dsc_decoder_settings *settings)
{
    const size_t symbols = dsc_code_frame_symbols(code);
    dsc_channel_settings channel = simulation->channel;
    if (number > 0) {
        DSC_TRY(dsc_check_range("gain_db", gain_db, -1000, 1000));
        channel.snr_db = fmax(channel.snr_db + gain_db, -100);
        channel.seed += (uint64_t)number << 56;
    }
    DSC_TRY(dsc_test_bench_init(&hop->bench, dsc_code_frame_bits(code), symbols,
                                simulation->crossover, &channel));
    DSC_TRY(dsc_test_bench_set_symbols(&hop->bench, simulation->symbol_bits, simulation->rho_time));
    if (simulation->radio)
        DSC_TRY(
            dsc_radio_hop_create(&hop->bench, symbols, simulation->radio, &channel, &hop->radio));
    return dsc_codec_init(&hop->codec, code, settings);
}

static dsc_status init_relay(dsc_network *network, const dsc_code *code,
                             const dsc_simulation *simulation)
{
    dsc_decoder_settings settings = network->settings;
    settings.iterations = 1;
    settings.memoryless = true;
    return init_hop(&network->to_relay, code, simulation, 2, simulation->second->relay_gain_db,
                    &settings);
}

dsc_status dsc_network_init(dsc_network *network, const dsc_code *code,
                            const dsc_simulation *simulation, bool decoders)
{
    const dsc_second_stream *second = simulation->second;
    network->streams = second ? 2 : 1;
    network->wanted = second && !second->relayed ? 2 : 1;
    network->link = simulation->radio ? simulation->radio->link : NULL;
    network->settings = simulation->decoder;
    if (second || simulation->radio)
        network->settings.noise_power = DSC_ESTIMATE;
    const dsc_decoder_settings *settings = decoders ? &network->settings : NULL;
    DSC_TRY(init_hop(&network->stream[0], code, simulation, 0, 0, settings));
    if (!second)
        return DSC_OK;

    if (!second->code || dsc_code_frame_bits(second->code) != dsc_code_frame_bits(code))
        return DSC_FAIL(DSC_INVALID, "the second stream needs a code of the same frame_bits");
    DSC_TRY(dsc_source_set_stays(network->stream[0].bench.source, second->stay_0, second->stay_1));
    DSC_TRY(init_hop(&network->stream[1], second->code, simulation, 1, second->gain_db, settings));
    return second->relayed ? init_relay(network, code, simulation) : DSC_OK;
}

static void release_hop(const dsc_hop *hop)
{
    dsc_radio_hop_release(hop->radio);
    dsc_codec_release(&hop->codec);
    dsc_test_bench_release(&hop->bench);
}

void dsc_network_release(const dsc_network *network)
{
    release_hop(&network->stream[0]);
    release_hop(&network->stream[1]);
    release_hop(&network->to_relay);
}

static dsc_status send(dsc_hop *hop, dsc_frame_number frame, dsc_tally *tally)
{
    const dsc_test_bench *bench = &hop->bench;
    const size_t symbols = dsc_code_frame_symbols(hop->codec.code);
    dsc_codec_encode(&hop->codec, bench, tally);
    if (hop->radio)
        return dsc_radio_hop_carry(hop->radio, frame, &hop->reception, tally);
    hop->reception =
        dsc_test_bench_send(bench, bench->symbols, symbols, frame.sent, frame.sent * symbols);
    return DSC_OK;
}

static dsc_status send_alone(dsc_hop *hop, const uint8_t *bits, dsc_frame_number frame,
                             dsc_tally *tally)
{
    memmove(hop->bench.bits, bits, hop->bench.frame_bits);
    DSC_TRY(send(hop, frame, tally));
    hop->reception.side_bits = NULL;
    hop->reception.side_count = 0;
    return DSC_OK;
}

/* Leaves in the source's side bits what the relay sends. A sender on another host cannot know what
 * the relay heard. It sends the source, and the listener puts in the relay's errors. */
static dsc_status reach_relay(dsc_network *network, dsc_frame_number frame, dsc_tally *tally)
{
    const dsc_test_bench *source = &network->stream[0].bench;
    const dsc_radios *radios = network->link ? &network->link->radios : NULL;
    dsc_hop *relay = &network->to_relay;
    DSC_TRY(send_alone(relay, source->bits, frame, tally));
    if (radios && !radios->listen) {
        memcpy(source->side, source->bits, source->frame_bits);
        return DSC_OK;
    }
    if (radios && !radios->send) {
        dsc_hop *onward = &network->stream[1];
        memcpy(onward->bench.bits, source->bits, source->frame_bits);
        dsc_codec_encode(&onward->codec, &onward->bench, tally);
        dsc_radio_hop_assume_sent(onward->radio);
    }
    dsc_report report;
    return dsc_decoder_decode(relay->codec.decoder, &relay->reception, source->side, &report);
}

static dsc_status send_frame(dsc_network *network, dsc_frame_number frame, dsc_tally *tally)
{
    const dsc_test_bench *source = &network->stream[0].bench;
    dsc_test_bench_draw(source, frame.sent);
    if (network->streams == 1)
        return send(&network->stream[0], frame, tally);
    if (network->wanted == 1)
        DSC_TRY(reach_relay(network, frame, tally));
    DSC_TRY(send_alone(&network->stream[0], source->bits, frame, tally));
    return send_alone(&network->stream[1], source->side, frame, tally);
}

dsc_status dsc_network_send(dsc_network *network, uint64_t frame, dsc_tally *tally)
{
    dsc_frame_number number = {frame, frame};
    if (!network->link)
        return send_frame(network, number, tally);
    const unsigned hops = (unsigned)(2 * network->streams - network->wanted);
    const dsc_tally before = *tally;
    for (int tries = 0; tries < MOST_INTERRUPTIONS; tries++) {
        *tally = before;
        DSC_TRY(dsc_radio_link_begin_frame(network->link, hops, &number.sent));
        DSC_TRY(send_frame(network, number, tally));
        if (!network->link->is_interrupted)
            return DSC_OK;
    }
    return DSC_FAIL(DSC_INVALID, "the radio overflows within every frame: lower the sample rate");
}
