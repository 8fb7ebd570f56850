# SPDX-License-Identifier: GPL-3.0-or-later
"""The transmitter and the joint decoder in flowgraphs."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, dsc, gr
from support import correlated_bits, frame_tag, run_block, source_of, transmit, wait_until

K = 1000
CODE = dsc.dsttcm_code(frame_bits=K)
S = CODE.frame_symbols()
BITS, SIDE = correlated_bits(4 * K, 0.05)
SYMBOLS, TAGS = transmit(CODE, BITS)


def decode(*inputs, tags=(), **settings):
    return run_block(dsc.joint_decoder(CODE, **settings), *inputs, tags=tags)


def passed(reports):
    return [report["crc_ok"] for report in reports]


@pytest.mark.parametrize("frame_bits, length", [
    (64, 64), (64, 6401), (65, 1), (12000, 12000), (12000, 0), (12001, 100_000),
    (100_000, 250_000), (1_000_000, 2_000_005),
])
def test_one_source_feeds_transmitter_side_port_and_meter(frame_bits, length):
    code = dsc.dsttcm_code(mode=2, frame_bits=frame_bits)
    graph = gr.top_block()
    source = source_of(correlated_bits(length, 0)[0])
    channel = dsc.fading_channel("rayleigh", snr_db=12)
    decoder, meter = dsc.joint_decoder(code), dsc.error_meter()
    graph.connect(source, dsc.transmitter(code), channel, decoder, meter)
    graph.connect(source, (decoder, 1))
    graph.connect(source, (meter, 1))
    graph.connect((channel, 1), (decoder, 2))
    graph.run()
    assert (meter.bits(), meter.errors()) == (length, 0)


def test_the_transmitter_is_the_encoder_and_the_mapper():
    labels, tags = run_block(dsc.encoder(CODE), BITS[:-7])
    symbols, _ = run_block(dsc.punctured_mapper(CODE), labels, dtype=np.complex64)
    assert np.array_equal(symbols, transmit(CODE, BITS[:-7])[0])
    assert np.array_equal(symbols, 1 - 2.0 * (labels % 2))
    assert tags == [{"frame": i, "bits": bits, "mode": 1, "punctured": True, "symbols": S,
                     "padded": bits < K, "design": 0, "scheme": "dsttcm"}
                    for i, bits in enumerate([K, K, K, K - 7])]


@pytest.mark.parametrize("tags", [(), TAGS, TAGS[:1], [frame_tag(S, "not a dictionary")]])
def test_tags_are_optional(tags):
    bits, reports = decode(SYMBOLS, SIDE, tags=tags)
    assert np.array_equal(bits, BITS)
    assert [report["frame"] for report in reports] == [0, 1, 2, 3]


def test_each_frame_is_reported_by_message():
    graph = gr.top_block()
    channel = dsc.fading_channel("awgn", snr_db=3)
    decoder, store = dsc.joint_decoder(CODE), blocks.message_debug()
    graph.connect(source_of(SYMBOLS), channel, decoder, blocks.null_sink(1))
    graph.connect(source_of(SIDE), (decoder, 1))
    graph.msg_connect(decoder, "report", store, "store")
    graph.run()
    report = pmt.to_python(store.get_message(0))
    assert report["crc_ok"] and 1 <= report["iterations"] < 8
    assert report["crossover"] == pytest.approx(np.mean(BITS[:K] != SIDE[:K]))
    assert report["snr_db"] == pytest.approx(3, abs=0.6)


def test_soft_side_information():
    bits, _ = decode(SYMBOLS, 3 * (2.0 * SIDE - 1), soft_side=True)
    assert np.array_equal(bits, BITS)


@pytest.mark.parametrize("poison", [np.nan, np.inf, 1e38])
@pytest.mark.parametrize("port", [0, 1])
def test_bad_values_harm_only_their_frame(poison, port):
    streams = [SYMBOLS.copy(), np.ones_like(SYMBOLS)]
    streams[port][S:2 * S] = poison
    bits, reports = decode(streams[0], SIDE, streams[1])
    assert passed(reports) == [True, False, True, True]
    assert np.array_equal(bits, np.concatenate([BITS[:K], SIDE[K:2 * K], BITS[2 * K:]]))


def test_lost_and_cut_frames_keep_the_side_information_aligned():
    kept = np.concatenate([np.ones(17, np.complex64), SYMBOLS[:S + 100], SYMBOLS[3 * S:]])
    tags = [frame_tag(17 + at, {"frame": n}) for at, n in [(0, 0), (S, 1), (S + 100, 3)]]
    bits, reports = decode(kept, SIDE, tags=tags)
    assert passed(reports) == [True, False, False, True]
    assert [report["erased_symbols"] for report in reports] == [0, S - 100, S, 0]
    assert np.array_equal(bits[3 * K:], BITS[3 * K:])


def test_a_wild_frame_number_starts_a_new_count(capfd):
    tags = [frame_tag(i * S, {"frame": n}) for i, n in enumerate([10**9, 10**9 + 1, 0, 1])]
    bits, _ = decode(SYMBOLS, SIDE, tags=tags)
    assert np.array_equal(bits, BITS)
    assert capfd.readouterr().out.count("out of sequence") == 2


def test_a_stream_that_is_cut_short_still_gives_its_last_frame():
    bits, reports = decode(SYMBOLS[:3 * S + 50], SIDE)
    assert len(bits) == 4 * K
    assert passed(reports) == [True, True, True, False]


def test_a_filters_tail_is_not_a_frame(capfd):
    bits, _ = decode(np.append(SYMBOLS, SYMBOLS[:9]), SIDE, tags=TAGS)
    assert np.array_equal(bits, BITS)
    assert "9 untagged symbols" in capfd.readouterr().out


def test_short_side_information_is_not_taken_for_padding():
    code = dsc.dsttcm_code(1, 6000, punctured=False)
    bits, side = correlated_bits(6000, 0.1)
    symbols, tags = transmit(code, bits)
    symbols += (np.random.default_rng(0).normal(0, 0.9, (len(symbols), 2)) @ [1, 1j])
    tagged, untagged = (run_block(dsc.joint_decoder(code), symbols, side[:4000], tags=given)[0]
                        for given in (tags, ()))
    assert np.array_equal(tagged, untagged) and not np.array_equal(tagged, bits)


def test_an_untagged_partial_frame_decodes():
    bits, reports = decode(transmit(CODE, BITS[:K + 10])[0], SIDE[:K + 10])
    assert passed(reports) == [True, True]
    assert np.array_equal(bits[:K + 10], BITS[:K + 10])


@pytest.mark.parametrize("length, warning", [
    (0, "shorter"), (2500, "shorter"), (3990, None), (3991, "longer"), (3_000_000, "longer"),
])
def test_side_information_of_another_length_is_reported(length, warning, capfd):
    code = dsc.dsttcm_code(frame_bits=K, punctured=False)
    symbols, tags = transmit(code, BITS[:3990])
    bits, reports = run_block(dsc.joint_decoder(code), symbols, np.resize(SIDE, length), tags=tags)
    assert np.array_equal(bits, BITS[:3990])
    assert sum(report["side_bits"] for report in reports) == min(length, 3990)
    logged = capfd.readouterr().out
    assert warning in logged if warning else not logged


def test_gains_that_end_early_are_reported(capfd):
    _, reports = decode(SYMBOLS, SIDE, np.ones(2 * S, np.complex64))
    assert passed(reports) == [True, True, False, False]
    assert "gains end" in capfd.readouterr().out


@pytest.mark.parametrize("make", [lambda: dsc.transmitter(CODE), dsc.adaptive_transmitter])
def test_packed_bytes_are_refused(capfd, make):
    assert len(run_block(make(), np.packbits(BITS), dtype=np.complex64)[0]) == 0
    assert "Unpack K Bits" in capfd.readouterr().out


def shared_source_link(source, *on_the_way):
    graph = gr.top_block()
    decoder, meter = dsc.joint_decoder(CODE), dsc.error_meter()
    graph.connect(source, dsc.transmitter(CODE), *on_the_way, decoder, meter)
    graph.connect(source, (meter, 1))
    graph.connect((source, 1), (decoder, 1))
    return graph, meter


def test_a_flowgraph_can_be_stopped_and_started_again():
    graph, meter = shared_source_link(dsc.correlated_source(0.05))
    for _ in range(3):
        graph.start()
        wait_until(lambda: meter.bits() > 100 * K)
        graph.stop()
        graph.wait()
        assert meter.errors() == 0
        meter.reset()


def test_a_finite_source_can_be_run_again():
    graph, meter = shared_source_link(dsc.correlated_source(0.05, length=2500))
    graph.run()
    graph.run()
    assert (meter.bits(), meter.errors()) == (5000, 0)


def test_a_long_gap_does_not_stall_a_shared_source():
    graph, meter = shared_source_link(dsc.correlated_source(0, length=600 * K),
                                      blocks.skiphead(8, 500 * S))
    graph.run()
    assert (meter.bits(), meter.errors()) == (600 * K, 0)


def test_another_reader_that_ends_does_not_cut_frames_short():
    source, throttle = dsc.correlated_source(0.05, length=20 * K), blocks.throttle(8, 100_000)
    throttle.set_max_noutput_items(300)
    graph, meter = shared_source_link(source, throttle)
    graph.connect(throttle, blocks.head(8, 10), blocks.null_sink(8))
    graph.run()
    assert meter.bits() > 0 and meter.errors() == 0


def test_setters_apply():
    decoder = dsc.joint_decoder(CODE, early_stop=False)
    decoder.set_iterations(3)
    decoder.set_noise_power(0.25)
    decoder.set_crossover(None)
    _, reports = run_block(decoder, SYMBOLS, SIDE)
    assert (reports[0]["iterations"], reports[0]["noise_power"]) == (3, 0.25)


@pytest.mark.parametrize("make, settings", [
    *[(dsc.dsttcm_code, settings) for settings in [
        {"mode": 0}, {"mode": 5}, {"frame_bits": 63}, {"frame_bits": 1_000_001},
        {"generators": [0o13]}, {"generators": [0o12, 0o6]}, {"generators": [0o213, 0o6]},
        {"generators": [0o13, 0o26]}, {"generators": [0o13, 0]}, {"generators": [0o13, -1]},
    ]],
    *[(lambda **settings: dsc.joint_decoder(CODE, **settings), settings) for settings in [
        {"crossover": 0.6}, {"crossover": np.nan}, {"noise_power": -1}, {"noise_power": np.inf},
        {"iterations": 0},
    ]],
    *[(make, {"code": None}) for make in (dsc.joint_decoder, dsc.transmitter)],
    *[(dsc.fading_channel, settings) for settings in [
        {"channel": "foggy"}, {"snr_db": np.nan}, {"k_factor": -1}, {"doppler": 0.6},
        {"block_symbols": -1},
    ]],
    (dsc.correlated_source, {"crossover": -0.1}),
    (dsc.correlated_source, {"length": -1}),
    (dsc.error_meter, {"window": 0}),
])
def test_bad_settings_are_named(make, settings):
    with pytest.raises(ValueError, match=next(iter(settings))):
        make(**settings)


@pytest.mark.parametrize("seed", range(12))
def test_any_mode_length_and_chunking_round_trips(seed):
    random = np.random.default_rng(seed)
    code = dsc.dsttcm_code(1 + seed % 4, int(2 ** random.uniform(6, 13)), seed < 8)
    bits, side = correlated_bits(random.integers(1, 4 * code.frame_bits()), 0.01, seed)
    encoder, mapper = dsc.encoder(code), dsc.punctured_mapper(code)
    channel, decoder = dsc.fading_channel("rician", 35), dsc.joint_decoder(code)
    sources, sink = [source_of(bits), source_of(side)], blocks.vector_sink_b()
    for block in (*sources, encoder, mapper, channel, decoder):
        block.set_max_noutput_items(int(2 ** random.uniform(0, 12)))
    graph = gr.top_block()
    graph.connect(sources[0], encoder, mapper, channel, decoder, sink)
    graph.connect(sources[1], (decoder, 1))
    graph.connect((channel, 1), (decoder, 2))
    graph.run()
    assert sink.data() == bits.tolist()
