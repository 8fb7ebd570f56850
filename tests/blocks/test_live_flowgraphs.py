# SPDX-License-Identifier: GPL-3.0-or-later
"""What Companion users do to a flowgraph while it runs."""

import pickle
import time

import numpy as np
import pmt
import pytest
from gnuradio import blocks, dsc, gr
from support import correlated_bits, run_block, source_of, wait_until

K = 1024


def adaptive_graph(*after, **settings):
    graph, source = gr.top_block(), dsc.correlated_source(0.1)
    transmitter, receiver = dsc.adaptive_transmitter(K, **settings), dsc.adaptive_receiver(K)
    graph.connect(source, transmitter, dsc.fading_channel("awgn", 8), receiver, *after)
    graph.connect((source, 1), (receiver, 1))
    graph.msg_connect(receiver, "feedback", transmitter, "feedback")
    return graph, transmitter, receiver


def test_the_link_goes_on_when_plots_are_added_and_removed(capfd):
    graph, _, receiver = adaptive_graph(blocks.null_sink(1))
    plot = blocks.null_sink(1)
    graph.start()
    for change in [graph.connect, graph.disconnect] * 15:
        graph.lock()
        change(receiver, plot)
        graph.unlock()
        before = receiver.counters()["frames_delivered"]
        wait_until(lambda: receiver.counters()["frames_delivered"] > before + 5)
    graph.stop()
    graph.wait()
    assert receiver.counters()["frames_lost"] == 0
    assert "under way are skipped" in capfd.readouterr().out


def test_a_head_block_ends_the_link_without_a_timeout():
    sink = blocks.vector_sink_b()
    graph, transmitter, _ = adaptive_graph(blocks.head(1, 10 * K), sink, timeout=30)
    graph.run()
    assert len(sink.data()) == 10 * K and transmitter.counters()["timeouts"] == 0


def test_every_setter_takes_what_a_slider_gives():
    made = [dsc.joint_decoder(dsc.dsttcm_code(frame_bits=K), iterations=8.0), dsc.fading_channel(),
            dsc.correlated_source(), dsc.adaptive_receiver(K), dsc.mode_selector(K),
            dsc.burst_transmitter()]
    fractions = ("set_crossover", "set_doppler", "set_rho_time")
    called = 0
    for block in made:
        for name in {name for name in vars(type(block)) if name.startswith("set_")} - {
                "set_channel", "set_digest"}:
            for value in (0, 0.25, np.float64(0.5)) if name in fractions else (3, 7.0, 6.999999):
                getattr(block, name)(value)
            called += 1
    assert called == 11
    with pytest.raises(ValueError, match="iterations"):
        made[0].set_iterations(float("nan"))


def test_a_setting_is_taken_during_a_long_frame_and_applies_to_the_next():
    code, sink = dsc.dsttcm_code(frame_bits=200_000), blocks.vector_sink_b()
    graph, decoder = gr.top_block(), dsc.joint_decoder(code, iterations=300, early_stop=False)
    graph.connect(source_of(np.ones(2 * code.frame_symbols(), np.complex64)), decoder, sink)
    graph.connect(blocks.vector_source_b([]), (decoder, 1))
    graph.start()
    wait_until(lambda: decoder.nitems_read(0) >= code.frame_symbols())
    time.sleep(0.1)
    decoder.set_iterations(1)
    was_decoding = decoder.nitems_written(0) == 0
    graph.wait()
    assert was_decoding and pmt.to_python(sink.tags()[1].value)["iterations"] == 1


def test_bits_as_floats_are_warned_of():
    code = dsc.dsttcm_code(frame_bits=K)
    bits, side = correlated_bits(K, 0.1)
    with pytest.warns(UserWarning, match="log-likelihood"):
        dsc.decode(code, dsc.encode(code, bits), side.astype(float))


def drawn_side_by_side(make, seeds):
    graph, sinks = gr.top_block(), [blocks.vector_sink_c() for _ in seeds]
    head = blocks.head(8, 100)
    graph.connect(blocks.null_source(8), head)
    for seed, sink in zip(seeds, sinks):
        graph.connect(head, make(graph, seed), sink)
    graph.run()
    return [tuple(sink.data()) for sink in sinks]


def channel(graph, seed):
    return dsc.fading_channel(seed=seed)


def source(graph, seed):
    bits, numbers, adder = dsc.correlated_source(seed=seed), blocks.char_to_float(), blocks.add_cc()
    graph.connect(bits, numbers, blocks.float_to_complex(), (adder, 1))
    graph.connect((bits, 1), blocks.null_sink(1))
    return adder


@pytest.mark.parametrize("make", [channel, source])
def test_blocks_without_a_seed_draw_differently_and_alike_in_each_run(make):
    drawn = drawn_side_by_side(make, [None, 1, None])
    assert len({*drawn}) == 3 and drawn == drawn_side_by_side(make, [0, 1, 2])


@pytest.mark.parametrize("length", [K // 2, 3 * K, 3 * K + 100])
@pytest.mark.parametrize("is_adaptive", [False, True])
def test_a_capture_in_a_loop_decodes_every_time(length, is_adaptive):
    code = dsc.dsttcm_code(frame_bits=K)
    bits, side = correlated_bits(length, 0.05)
    graph, capture = gr.top_block(), blocks.vector_sink_c()
    graph.connect(source_of(bits), dsc.transmitter(code), dsc.burst_transmitter(), capture)
    graph.run()

    graph, sink = gr.top_block(), blocks.vector_sink_b()
    bursts = dsc.burst_receiver(stop_at_end=False)
    decoder = dsc.adaptive_receiver(K) if is_adaptive else dsc.joint_decoder(code)
    graph.connect(blocks.vector_source_c(capture.data() * 4), bursts, decoder, sink)
    graph.connect(source_of(np.tile(side, 4)), (decoder, 1))
    graph.connect((bursts, 1), (decoder, 2))
    graph.run()
    assert sink.data() == bits.tolist() * 4


@pytest.mark.parametrize("make", [
    lambda: dsc.dsttcm_code(2, K, generators=[0o13, 0o6, 0o4]), lambda: dsc.utcm_code(1, K),
    lambda: dsc.incremental_code(K, 700, "16qam", 0.1), lambda: dsc.relay_code(K, at_relay=True),
    lambda: dsc.ra_code(frame_bits=K, variable_degrees={3: 1.0}),
])
def test_a_code_is_pickled(make):
    bits, code = correlated_bits(K, 0)[0], make()
    copy = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(code))))
    assert np.array_equal(dsc.encode(copy, bits), run_block(dsc.transmitter(code), bits,
                                                            dtype=np.complex64)[0])
