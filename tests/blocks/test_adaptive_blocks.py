# SPDX-License-Identifier: GPL-3.0-or-later
"""The adaptive link's blocks in flowgraphs."""

import subprocess
import sys

import numpy as np
import pmt
import pytest
from gnuradio import blocks, dsc, gr, zeromq
from support import correlated_bits, frame_tag, run_block, source_of, transmit, wait_until

K = 1000


class Link(gr.top_block):
    """`forward` blocks go before the channel, and `back` ones on the return path."""

    def __init__(self, bits, side, snr_db=8, frame_bits=K, forward=(), back=(), **settings):
        super().__init__()
        self.transmitter = dsc.adaptive_transmitter(frame_bits, **{"timeout": 0.01, **settings})
        self.channel = dsc.fading_channel("rayleigh", snr_db)
        self.receiver, self.sink = dsc.adaptive_receiver(frame_bits), blocks.vector_sink_b()
        source = source_of(bits)
        self.connect(source, self.transmitter, *forward, self.channel, self.receiver, self.sink)
        self.sources = (source, source if side is bits else source_of(side))
        self.connect(self.sources[1], (self.receiver, 1))
        self.connect((self.channel, 1), (self.receiver, 2))
        port = (self.receiver, "feedback")
        for block in back or ():
            self.msg_connect(port, (block, "in"))
            port = (block, "out")
        if back is not None:
            self.msg_connect(port, (self.transmitter, "feedback"))

    def rewind(self):
        self.sink.reset()
        for source in self.sources:
            source.rewind()

    def result(self):
        self.run()
        return self.sink.data()


@pytest.mark.parametrize("frame_bits, length", [
    (64, 5000), (K, 0), (K, 1), (K, 100_001), (300_000, 3_000_001),
])
def test_one_source_feeds_both_ends(frame_bits, length):
    bits = correlated_bits(length, 0)[0]
    assert Link(bits, bits, frame_bits=frame_bits).result() == bits.tolist()


@pytest.mark.parametrize("crossover", [0, 0.1, 0.3, 0.5])
def test_poor_feedback_loses_nothing(crossover):
    bits, side = correlated_bits(60 * K + 5, crossover)
    link = Link(bits, side, back=[dsc.feedback_channel(loss=0.3, delay=8)])
    assert link.result() == bits.tolist()
    tags = [pmt.to_python(tag.value) for tag in link.sink.tags()]
    assert [(tag["frame"], tag["crc_ok"]) for tag in tags] == [(i, True) for i in range(61)]


def test_a_block_that_holds_samples_back_does_not_stall_the_link():
    bits, side = correlated_bits(20 * K, 0.1)
    holder = [blocks.stream_to_vector(8, 1), blocks.vector_to_stream(8, 1)]
    holder[0].set_output_multiple(700)
    assert Link(bits, side, forward=holder).result() == bits.tolist()


@pytest.mark.parametrize("settings", [{"snr_db": -40}, {"back": None}])
def test_a_dead_link_ends(settings, capfd):
    link = Link(*correlated_bits(500 * K, 0.1), patience=50, probe_interval=0, **settings)
    link.run()
    counters = link.transmitter.counters()
    assert counters["gave_up"] and counters["transmissions"] < 60
    assert link.receiver.counters()["gave_up"]
    assert "giving up" in capfd.readouterr().out


def test_it_comes_back_with_the_channel():
    bits, side = correlated_bits(10 * K, 0.1)
    link = Link(bits, side, snr_db=-40, probe_interval=0.05, timeout=10)
    link.start()
    wait_until(lambda: link.transmitter.counters()["probes"] >= 6)
    link.channel.set_snr_db(10)
    link.wait()
    assert link.sink.data() == bits.tolist()


@pytest.mark.parametrize("scheme", ["dsttcm", "incremental"])
@pytest.mark.parametrize("first_frames", [1, 10])
def test_a_second_sender_is_not_taken_for_the_first(scheme, first_frames, tmp_path):
    bits, side = correlated_bits((first_frames + 25) * K, 0.05)
    receiver, sink = dsc.adaptive_receiver(K, scheme=scheme), blocks.vector_sink_b()
    forward, listening = f"ipc://{tmp_path}/f", gr.top_block()
    answers = zeromq.pub_msg_sink(f"ipc://{tmp_path}/b")
    listening.connect(zeromq.pull_source(8, 1, forward, pass_tags=True),
                      dsc.fading_channel("awgn", 10), receiver, sink)
    listening.connect(source_of(side), (receiver, 1))
    listening.msg_connect(receiver, "feedback", answers, "in")
    listening.start()
    for part in np.split(bits, [first_frames * K]):
        graph, transmitter = gr.top_block(), dsc.adaptive_transmitter(K, scheme=scheme)
        graph.connect(source_of(part), transmitter, zeromq.push_sink(8, 1, forward, pass_tags=True))
        graph.msg_connect(zeromq.sub_msg_source(answers.last_endpoint()), "out", transmitter,
                          "feedback")
        graph.start()
        wait_until(lambda: transmitter.counters()["finished"])
        graph.stop()
        graph.wait()
        assert not transmitter.counters()["gave_up"]
        del graph  # which frees its address
    wait_until(lambda: len(sink.data()) >= len(bits))
    listening.stop()
    listening.wait()
    assert sink.data() == bits.tolist() and receiver.counters()["new_senders"] == 1


def test_feedback_of_an_earlier_run_acknowledges_nothing():
    bits, side = correlated_bits(30 * K, 0.1)
    link = Link(bits, side, back=[dsc.feedback_channel(delay=4)])
    for restart in range(20):
        link.start()
        wait_until(lambda: len(link.sink.data()) > restart % 5 * K)
        link.stop()
        link.wait()
        link.rewind()
        assert link.result() == bits.tolist()
        link.rewind()


GOOD = {"sequence": 0, "next_frame": 0, "mode": 1, "requests": np.zeros(1, np.uint8)}
MALFORMED = [pmt.PMT_NIL, pmt.cons(pmt.from_long(1), pmt.from_long(2)), *map(pmt.to_pmt, [
    "text", [1, 2], {}, {**GOOD, "sequence": -1}, {**GOOD, "sequence": 10**15},
    {**GOOD, "mode": 5}, {**GOOD, "punctured": "no"}, {**GOOD, "next_frame": 1.5},
    {**GOOD, "requests": np.zeros(33, np.uint8)},
])]


def test_malformed_feedback_is_logged_and_dropped(capfd):
    bits, side = correlated_bits(5 * K, 0.1)
    link = Link(bits, side)
    for message in MALFORMED:
        link.transmitter.to_basic_block()._post(pmt.intern("feedback"), message)
    assert link.result() == bits.tolist()
    assert link.transmitter.counters()["malformed"] == len(MALFORMED)
    assert "'mode' must be 0 to 4" in capfd.readouterr().out


def test_the_receiver_follows_fixed_mode_transmitters_and_drops_bad_tags():
    bits, side = correlated_bits(4 * K, 0.05)
    pieces, tags = [], []
    for frame, mode in enumerate([1, 4, 2, 3]):
        pieces.append(transmit(dsc.dsttcm_code(mode, K), bits[frame * K:][:K])[0])
        tags.append(frame_tag(sum(map(len, pieces[:-1])),
                              {"frame": frame, "bits": K, "mode": 9 if frame == 2 else mode}))
    receiver = dsc.adaptive_receiver(K)
    received, reports = run_block(receiver, np.concatenate(pieces), side, tags=tags)
    assert [report["crc_ok"] for report in reports] == [True, True, False, True]
    assert np.array_equal(received, np.concatenate([bits[:2 * K], side[2 * K:3 * K], bits[3 * K:]]))
    counters = receiver.counters()
    assert (counters["malformed"], counters["skipped_symbols"]) == (1, len(pieces[2]))


def test_the_selector_block_reads_a_joint_decoders_reports():
    code = dsc.dsttcm_code()
    graph = gr.top_block()
    source, decoder = dsc.correlated_source(0.1), dsc.joint_decoder(code)
    selector, reader = dsc.mode_selector(), dsc.report_reader(["mode", "frame"])
    modes, frames = blocks.vector_sink_f(), blocks.vector_sink_f()
    graph.connect(source, dsc.transmitter(code), dsc.fading_channel("awgn", 8), decoder,
                  blocks.null_sink(1))
    graph.connect((source, 1), (decoder, 1))
    graph.msg_connect(decoder, "report", selector, "report")
    graph.msg_connect(selector, "mode", reader, "report")
    graph.connect(reader, modes)
    graph.connect((reader, 1), frames)
    for message in MALFORMED:
        selector.to_basic_block()._post(pmt.intern("report"), message)
    graph.start()
    wait_until(lambda: min(len(modes.data()), len(frames.data())) >= 5)
    graph.stop()
    graph.wait()
    assert (modes.data()[:5], frames.data()[:5]) == ([3] * 5, [0, 1, 2, 3, 4])
    assert selector.counters() == {"malformed": len(MALFORMED)}


def test_a_mode_message_overrides_the_receiver():
    link = Link(*correlated_bits(5 * K, 0.1), snr_db=25)
    link.transmitter.to_basic_block()._post(pmt.intern("mode"),
                                            pmt.to_pmt({"mode": 2, "punctured": False}))
    link.run()
    assert link.transmitter.counters()["unpunctured_2"] == 5


SENDER = """
import sys, time
from gnuradio import blocks, dsc, gr, zeromq
graph, source = gr.top_block(), dsc.correlated_source(0.1, length=50_000)
transmitter = dsc.adaptive_transmitter(1000)
graph.connect(source, transmitter, zeromq.push_sink(8, 1, sys.argv[1], pass_tags=True))
graph.connect((source, 1), blocks.null_sink(1))
graph.msg_connect(zeromq.pull_msg_source(sys.argv[2], bind=False), "out", transmitter, "feedback")
graph.start()
while transmitter.counters()["frames_acknowledged"] < 50:
    time.sleep(0.01)
graph.stop()
graph.wait()
"""


def test_the_link_crosses_zeromq_between_two_processes(tmp_path):
    forward, back = f"ipc://{tmp_path}/f", f"ipc://{tmp_path}/b"
    graph, source = gr.top_block(), dsc.correlated_source(0.1, length=50_000)
    receiver, meter = dsc.adaptive_receiver(1000), dsc.error_meter()
    graph.connect(zeromq.pull_source(8, 1, forward, pass_tags=True),
                  dsc.fading_channel("awgn", 5), receiver, meter)
    graph.connect(source, (meter, 1))
    graph.connect((source, 1), (receiver, 1))
    graph.connect(receiver, blocks.null_sink(1))
    graph.msg_connect(receiver, "feedback", zeromq.push_msg_sink(back, bind=True), "in")
    graph.start()
    try:
        subprocess.run([sys.executable, "-c", SENDER, forward, back], check=True, timeout=100)
        wait_until(lambda: meter.bits() == 50_000)
    finally:
        graph.stop()
        graph.wait()
    assert meter.errors() == 0


@pytest.mark.parametrize("make, settings", [
    *[(dsc.adaptive_transmitter, settings) for settings in [
        {"frame_bits": -1}, {"in_flight": 0}, {"timeout": -1}, {"probe_interval": np.nan},
        {"patience": -1},
    ]],
    *[(make, settings) for make in (dsc.adaptive_receiver, dsc.mode_selector) for settings in [
        {"frame_bits": 10**9}, {"policy": "luck"}, {"margin_db": np.nan}, {"margin_db": 99},
    ]],
    (dsc.feedback_channel, {"loss": 2}),
    (dsc.feedback_channel, {"delay": 65}),
    (dsc.report_reader, {"keys": []}),
    (dsc.picture_sink, {"width": 0}),
])
def test_bad_settings_are_named(make, settings):
    with pytest.raises(ValueError, match=next(iter(settings))):
        make(**settings)
