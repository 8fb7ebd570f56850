# SPDX-License-Identifier: GPL-3.0-or-later
"""Threads change no result, and fixed point costs no frame and hardly any airtime."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from gnuradio import blocks, dsc, gr
from gnuradio.dsc import _native
from gnuradio.dsc._cli.adaptation import for_simulation
from gnuradio.dsc._cli.main import _parser
from gnuradio.dsc._link.content import Content
from gnuradio.dsc._link.simulated import Air, simulate
from gnuradio.dsc._link.store import MemoryStore
from support import ROOT, result_of


def file_pair(size):
    random = np.random.default_rng(0)
    source = random.integers(0, 256, size, np.uint8)
    return source.tobytes(), (source ^ np.packbits(random.random(8 * size) < 0.1)).tobytes()


def through_the_block(**settings):
    """At an SNR where frames take unequal times: some pass at once, and some fail twice."""
    code, graph = dsc.dsttcm_code(1, 1200), gr.top_block()
    source = dsc.correlated_source(0.1, length=60 * 1200 + 500)
    channel, sink = dsc.fading_channel("rayleigh", 1.2), blocks.vector_sink_b()
    decoder = dsc.joint_decoder(code, **settings)
    graph.connect(source, dsc.transmitter(code), channel, decoder, sink)
    graph.connect((source, 1), (decoder, 1))
    graph.connect((channel, 1), (decoder, 2))
    graph.run()
    return sink.data(), [gr.tag_to_python(tag).value for tag in sink.tags()]


def test_frames_leave_the_block_in_order_and_alike_on_any_threads():
    bits, reports = through_the_block(threads=1)
    assert [report["frame"] for report in reports] == list(range(61))
    assert {report["fixed_point"] for report in reports} == {True, False}
    assert through_the_block(threads=5) == (bits, reports)
    exact = through_the_block(fixed_point=False)[1]
    assert not any(report["fixed_point"] for report in exact)
    assert all(ours["crc_ok"] >= theirs["crc_ok"] for ours, theirs in zip(reports, exact))


@pytest.mark.parametrize("threads", [-1, 65])
def test_an_impossible_number_of_threads_is_refused(threads):
    with pytest.raises(ValueError, match="threads"):
        dsc.joint_decoder(dsc.dsttcm_code(), threads=threads)


@pytest.mark.parametrize("scheme", ["incremental", "dsttcm"])
def test_a_transfer_is_the_same_on_any_threads(scheme):
    source, side = file_pair(20000)
    content = Content.of_bytes("x", source)
    air = Air({"channel": "awgn", "snr_db": 8}, sample_rate=2e5, loss=0.1)
    one, three = (simulate(content, content.offer(scheme, 1200), MemoryStore(side), air,
                           threads=threads) for threads in (1, 3))
    assert one["succeeded"] and one["missed"] > 0
    assert one == three


def test_results_say_which_decoder_ran():
    usual, exact = (dsc.error_rates(1.2, frame_bits=1200, frames=40, fixed_point=fixed_point)
                    for fixed_point in (True, False))
    assert usual["settings"]["fixed_point"] and not exact["settings"]["fixed_point"]
    assert 0 == exact["fixed_point_frames"] < usual["fixed_point_frames"] < 40
    code = dsc.dsttcm_code(1, 1200, punctured=False)
    symbols = dsc.encode(code, np.zeros(1200, np.uint8))
    assert len(dsc.decode(code, symbols)[1][0]) == 4  # as released
    assert dsc.decode(code, symbols, fixed_point=True)[1]["fixed_point"]
    assert not dsc.decode(code, symbols, fixed_point=False)[1]["fixed_point"]


def test_a_released_result_is_the_exact_decoders_and_goes_on_so(pair):
    shutil.copy(ROOT / "tests/compat/data/1.0.0/result.json", "old.json")
    old = dsc.load_result("old.json")
    assert not old["settings"]["fixed_point"] and not old["fixed_point_frames"].any()
    usual = {**old["settings"], "fixed_point": True}
    dsc.error_rates(10, frames=3, out="old.json", **usual)
    now = dsc.load_result("old.json")
    assert now["settings"] == old["settings"] and not now["fixed_point_frames"].any()
    assert dsc.error_rates(10, frames=3, out="new.json", **usual)["fixed_point_frames"] == 3
    with pytest.raises(ValueError, match="fixed_point"):
        dsc.error_rates(10, frames=3, out="new.json", **old["settings"])


@pytest.mark.parametrize("code, snr_db", [
    (dsc.incremental_code(1200, 1200, "qpsk"), -2.2), (dsc.dsttcm_code(1, 1200), 1)])
def test_without_feedback_fixed_point_loses_no_frame(code, snr_db):
    def passed(fixed_point):
        graph, sink = gr.top_block(), blocks.vector_sink_b()
        source = dsc.correlated_source(0.1, length=150 * 1200)
        channel = dsc.fading_channel("rayleigh", snr_db)
        receiver = dsc.adaptive_receiver(1200, scheme=code.scheme(), fixed_point=fixed_point)
        graph.connect(source, dsc.transmitter(code), channel, receiver, sink)
        graph.connect((source, 1), (receiver, 1))
        graph.connect((channel, 1), (receiver, 2))
        graph.run()
        return sum(gr.tag_to_python(tag).value["crc_ok"] for tag in sink.tags())

    assert 150 > passed(True) >= passed(False) > 30


@pytest.mark.slow
@pytest.mark.parametrize("words", ["", "--mode 1", "--ideal"])
def test_transfer_takes_the_exact_decoder(pair, words):
    for name, data in zip("ab", file_pair(5000)):
        Path(name).write_bytes(data)
    line = f"transfer a --side b --out c --snr 8 --no-compare {words}".split()
    assert result_of(*line)["fixed_point"]
    assert not result_of(*line, "--exact-decoder")["fixed_point"]


@pytest.mark.slow
@pytest.mark.parametrize("scheme, channel, crossover, snr_db, options, most", [
    ("incremental", "rayleigh", 0.1, 10, [], 1.01), ("incremental", "awgn", 0.01, 10, [], 1.01),
    ("dsttcm", "awgn", 0.1, 10, [], 1.05), ("dsttcm", "rayleigh", 0.01, 5, [], 1.05),
    # The oracle keeps to the paper's modes.
    ("dsttcm", "awgn", 0.1, 10, ["--oracle"], 1.01),
    ("dsttcm", "rayleigh", 0.1, 3, ["--oracle"], 1.01)])
def test_fixed_point_takes_little_more_airtime(scheme, channel, crossover, snr_db, options, most):
    link = for_simulation(_parser().parse_args(["throughput", *options]))
    usual, exact = (
        sum(_native.simulate_link(_native.channel_settings(channel, snr_db), crossover, 600, False,
                                  scheme=scheme, modulation=None, fixed_point=fixed_point,
                                  **link).symbols) for fixed_point in (True, False))
    assert usual < most * exact
