# SPDX-License-Identifier: GPL-3.0-or-later
"""The source, the channel and the error meter."""

import numpy as np
import pytest
from gnuradio import blocks, dsc, gr
from support import correlated_bits, frame_tag, run_block, wait_until


def test_the_meter_gives_the_rate_of_each_window():
    a, b = correlated_bits(250_000, 0.2)
    meter = dsc.error_meter(window=100_000)
    rates, _ = run_block(meter, a, np.append(b, b), dtype=np.float32)
    wrong = a != b
    assert rates == pytest.approx([part.mean() for part in np.split(wrong, [100_000, 200_000])])
    assert (meter.bits(), meter.errors(), meter.ber()) == (250_000, wrong.sum(), wrong.mean())
    meter.reset()
    assert meter.bits() == 0 and np.isnan(meter.ber())


def test_block_fading_changes_at_frame_tags():
    tags = [frame_tag(offset, {}) for offset in (0, 10, 20_000)]
    gains, _ = run_block(dsc.fading_channel("block-rayleigh", np.inf),
                         np.ones(30_000, np.complex64), tags=tags, dtype=np.complex64)
    assert np.flatnonzero(np.diff(gains)).tolist() == [9, 19_999]


def test_snr_and_crossover_change_while_running():
    code = dsc.dsttcm_code(frame_bits=4000)
    graph = gr.top_block()
    source, channel = dsc.correlated_source(0.02), dsc.fading_channel("awgn", 10)
    decoder, meter = dsc.joint_decoder(code), dsc.error_meter()
    graph.connect(source, dsc.transmitter(code), channel, decoder, meter)
    graph.connect(source, (meter, 1))
    graph.connect((source, 1), (decoder, 1))

    def settled_ber():
        for _ in range(2):  # the first bits empty the buffers
            meter.reset()
            wait_until(lambda: meter.bits() >= 3_000_000)
        return meter.ber()

    graph.start()
    try:
        assert settled_ber() == 0
        channel.set_snr_db(-30)
        assert settled_ber() == pytest.approx(0.02, abs=0.005)
        source.set_crossover(0.3)
        assert settled_ber() == pytest.approx(0.3, abs=0.01)
    finally:
        graph.stop()
        graph.wait()


def test_a_seed_decides_the_source():
    def draw(seed):
        graph, sink = gr.top_block(), blocks.vector_sink_b()
        source = dsc.correlated_source(seed=seed, length=500)
        graph.connect(source, blocks.null_sink(1))
        graph.connect((source, 1), sink)
        graph.run()
        return sink.data()

    assert len(draw(1)) == 500
    assert draw(1) == draw(1) != draw(2)
