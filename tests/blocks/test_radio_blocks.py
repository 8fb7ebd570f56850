# SPDX-License-Identifier: GPL-3.0-or-later
"""The burst modem's blocks in flowgraphs."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, dsc, gr
from support import correlated_bits, frame_tag, run_block, source_of, transmit

K = 1000
BITS, SIDE = correlated_bits(20 * K + 3, 0.05)


def test_any_code_reaches_a_joint_decoder():
    code = dsc.dsttcm_code(2, K, generators=[0o13, 0o6, 0o4])
    graph, sink = gr.top_block(), blocks.vector_sink_b()
    bursts, decoder = dsc.burst_receiver(sps=4), dsc.joint_decoder(code)
    graph.connect(source_of(BITS), dsc.transmitter(code), dsc.burst_transmitter(sps=4),
                  dsc.fading_channel("doppler", 25, doppler=1e-5), bursts, decoder, sink)
    graph.connect(source_of(SIDE), (decoder, 1))
    graph.connect((bursts, 1), (decoder, 2))
    graph.run()
    assert sink.data() == BITS.tolist()
    assert (bursts.counters()["bursts"], bursts.counters()["ended"]) == (22, 1)


def test_the_adaptive_link_with_feedback_over_the_air():
    graph, sink = gr.top_block(), blocks.vector_sink_b()
    transmitter, receiver = dsc.adaptive_transmitter(K, timeout=0.02), dsc.adaptive_receiver(K)
    forward, back, answers = dsc.burst_receiver(), dsc.burst_receiver(), dsc.feedback_transmitter()
    graph.connect(source_of(BITS), transmitter, dsc.burst_transmitter(),
                  dsc.fading_channel("awgn", 4), forward, receiver, sink)
    graph.connect(source_of(SIDE), (receiver, 1))
    graph.connect((forward, 1), (receiver, 2))
    graph.connect(answers, dsc.fading_channel("awgn", 0, seed=1), back)
    graph.msg_connect(receiver, "feedback", answers, "feedback")
    graph.msg_connect(back, "feedback", transmitter, "feedback")
    graph.run()
    assert sink.data() == BITS.tolist()
    assert transmitter.counters()["retransmissions"] > 0 == transmitter.counters()["malformed"]


def test_bursts_carry_uhds_tags():
    symbols, tags = transmit(dsc.dsttcm_code(frame_bits=K), BITS[:2 * K])
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    graph.connect(source_of(symbols, tags), dsc.burst_transmitter(start_time=5.5, period=0.25),
                  sink)
    graph.run()

    def tagged(key):
        return [tag for tag in sink.tags() if pmt.symbol_to_string(tag.key) == key]

    starts, ends = ([tag.offset for tag in tagged(key)] for key in ("tx_sob", "tx_eob"))
    assert [*starts, len(sink.data())] == [0, *(end + 1 for end in ends)]
    assert [pmt.to_python(tag.value) for tag in tagged("tx_time")] == [(5, 0.5), (5, 0.75), (6, 0)]
    assert all(sink.data()[end] == 0 for end in ends)


def test_a_timed_burst_has_a_lead_in_and_still_begins_at_its_time():
    symbols, tags = transmit(dsc.dsttcm_code(frame_bits=K), BITS[:K])
    (bare, _), (padded, values) = (
        run_block(dsc.burst_transmitter(start_time=5, sample_rate=rate), symbols, tags=tags,
                  dtype=np.complex64) for rate in (0, 2e6))
    assert not padded[:900].any() and np.array_equal(padded[900:2900], bare[:2000])
    assert [value for value in values if value is not True] == [(4, pytest.approx(1 - 450e-6))]


def test_feedback_has_a_lead_in_and_a_tail():
    def sent(rate):
        graph, sink = gr.top_block(), blocks.vector_sink_c()
        receiver, answers = dsc.adaptive_receiver(K), dsc.feedback_transmitter(sample_rate=rate)
        graph.connect(source_of(np.zeros(0, np.complex64)), receiver, blocks.null_sink(1))
        graph.connect(source_of(BITS[:0]), (receiver, 1))
        graph.connect(answers, sink)
        graph.msg_connect(receiver, "feedback", answers, "feedback")
        graph.run()
        return sink.data()

    bare = sent(0)
    assert bare and sent(1e6) == [0] * 450 + bare + [0] * 64


def test_frames_that_cannot_be_sent_are_counted(capfd):
    modem = dsc.burst_transmitter()
    tags = [frame_tag(10, {"frame": 0, "bits": 64, "mode": 1, "symbols": 7})]
    run_block(modem, np.ones(100, np.complex64), tags=tags, dtype=np.complex64)
    assert modem.counters() == {"bursts": 1, "malformed": 1, "skipped_symbols": 100}
    assert "multiple of 8" in capfd.readouterr().out


@pytest.mark.parametrize("make, settings", [
    (dsc.burst_transmitter, {"sps": 1}), (dsc.burst_transmitter, {"amplitude": 2}),
    (dsc.burst_transmitter, {"start_time": -1}), (dsc.burst_transmitter, {"period": 1}),
    (dsc.burst_receiver, {"sps": 1000}), (dsc.feedback_transmitter, {"amplitude": 0}),
])
def test_bad_settings_are_named(make, settings):
    with pytest.raises(ValueError, match=next(iter(settings))):
        make(**settings)


def test_the_modem_channel_has_the_snr_that_it_is_given():
    code, source = dsc.dsttcm_code(), dsc.correlated_source(length=120_000)
    channel = dsc.modem_channel(snr_db=5, symbol_rate=1e8)
    decoder, sink, graph = dsc.joint_decoder(code), blocks.vector_sink_b(), gr.top_block()
    graph.connect(source, dsc.transmitter(code), channel, decoder, sink)
    graph.connect((source, 1), (decoder, 1))
    graph.connect((channel, 1), (decoder, 2))
    graph.run()
    reports = [pmt.to_python(tag.value) for tag in sink.tags()]
    assert len(reports) == 10 and all(report["crc_ok"] for report in reports)
    assert np.mean([report["snr_db"] for report in reports]) == pytest.approx(5, abs=0.2)
