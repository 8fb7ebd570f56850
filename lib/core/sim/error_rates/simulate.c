/* SPDX-License-Identifier: GPL-3.0-or-later */
#include <gnuradio/dsc/core/pair_decoder.h>

#include "sim/error_rates/counting.h"
#include "sim/error_rates/network.h"
#include "sim/error_rates/simulate.h"

struct dsc_simulator {
    dsc_pool pool;
    dsc_network network;
    dsc_pair_decoder *pair_decoder;
    dsc_report reports[2];
};

dsc_status dsc_simulator_create(const dsc_code *code, const dsc_simulation *simulation,
                                dsc_simulator **simulator)
{
    dsc_pool pool = {0};
    dsc_simulator *made = DSC_TAKE(&pool, dsc_simulator, 1);
    if (!made)
        return dsc_pool_status(&pool);
    made->pool = pool;
    dsc_status status = dsc_network_init(&made->network, code, simulation, !simulation->second);
    if (status == DSC_OK && simulation->second)
        status = dsc_pair_decoder_create(code, simulation->second->code, &made->network.settings,
                                         &made->pair_decoder);
    if (status == DSC_OK)
        *simulator = made;
    else
        dsc_simulator_destroy(made);
    return status;
}

void dsc_simulator_destroy(dsc_simulator *simulator)
{
    if (!simulator)
        return;
    dsc_pair_decoder_destroy(simulator->pair_decoder);
    dsc_network_release(&simulator->network);
    dsc_pool_release(simulator->pool);
}

static dsc_status decode(dsc_simulator *simulator)
{
    const dsc_hop *hops = simulator->network.stream;
    if (!simulator->pair_decoder)
        return dsc_decoder_decode(hops->codec.decoder, &hops->reception, hops->bench.decoded,
                                  simulator->reports);
    return dsc_pair_decoder_decode(
        simulator->pair_decoder, (dsc_reception[]){hops[0].reception, hops[1].reception},
        simulator->network.wanted, (uint8_t *const[]){hops[0].bench.decoded, hops[1].bench.decoded},
        simulator->reports);
}

static dsc_status add_frame(dsc_simulator *simulator, uint64_t frame, dsc_tally *tally)
{
    dsc_network *network = &simulator->network;
    DSC_TRY(dsc_network_send(network, frame, tally));
    if (network->link && !network->link->radios.listen)
        return DSC_OK;
    const double start = dsc_seconds_now();
    DSC_TRY(decode(simulator));
    tally->decode_seconds += dsc_seconds_now() - start;
    const dsc_test_bench *benches[] = {&network->stream[0].bench, &network->stream[1].bench};
    dsc_count_frame(benches, simulator->reports, network->wanted, tally);
    return DSC_OK;
}

dsc_status dsc_simulator_run(dsc_simulator *simulator, uint64_t first_frame, size_t frames,
                             dsc_tally *tallies)
{
    for (size_t i = 0; i < frames; i++) {
        tallies[i] = (dsc_tally){0};
        DSC_TRY(add_frame(simulator, first_frame + i, &tallies[i]));
    }
    return DSC_OK;
}

dsc_status dsc_simulator_stream(const dsc_simulator *simulator, int stream,
                                dsc_simulated_stream *view)
{
    DSC_TRY(dsc_check_range("stream", stream, 0, simulator->network.streams - 1));
    const dsc_hop *hop = &simulator->network.stream[stream];
    if (!hop->reception.symbols)
        return DSC_FAIL(DSC_INVALID, "no frame has been run");
    *view = (dsc_simulated_stream){hop->bench.frame_bits, dsc_code_frame_symbols(hop->codec.code),
                                   hop->bench.bits,       hop->bench.decoded,
                                   hop->reception,        simulator->reports[stream]};
    return DSC_OK;
}

dsc_status dsc_simulate(const dsc_code *code, const dsc_simulation *simulation,
                        uint64_t first_frame, uint64_t frames, dsc_tally *tally)
{
    *tally = (dsc_tally){0};
    dsc_simulator *simulator = NULL;
    dsc_status status = dsc_simulator_create(code, simulation, &simulator);
    for (uint64_t i = 0; i < frames && simulator && status == DSC_OK; i++)
        status = add_frame(simulator, first_frame + i, tally);
    dsc_simulator_destroy(simulator);
    return status;
}
