# SPDX-License-Identifier: GPL-3.0-or-later
"""Blocks outlive their names, tell of what goes wrong, and keep the manual's promises."""

import gc
import subprocess
import weakref

import numpy as np
import pmt
import pytest
from gnuradio import blocks, dsc, gr
from support import BUILD, arrived, correlated_bits, python, source_of, wait_until

NAMELESS = """
import gc, os, time
from gnuradio import blocks, dsc, gr

def build():
    graph, air = gr.top_block(), dsc.air_emulator(15)
    graph.connect((air, 0), dsc.file_sender("source"), (air, 0))
    graph.connect((air, 1), dsc.file_receiver("out", "side"), (air, 1))
    graph.connect(blocks.null_source(1), blocks.head(1, 9999), dsc.picture_sink())
    return graph

graph = build()
gc.collect()
graph.start()
while not os.path.exists("out"):
    time.sleep(0.1)
    gc.collect()
graph.stop()
graph.wait()
"""


def test_a_flowgraph_keeps_blocks_whose_names_have_gone(pair):
    python("-c", NAMELESS, home=pair)
    assert arrived(pair)


EXITS_MIDWAY = """
import random, time
from gnuradio import dsc, gr

with open("long", "wb") as file:
    file.write(random.Random(0).randbytes(1_000_000))
graph, air = gr.top_block(), dsc.air_emulator(15)
receiver = dsc.file_receiver("out")
graph.connect((air, 0), dsc.file_sender("long"), (air, 0))
graph.connect((air, 1), receiver, (air, 1))
graph.start()
while not receiver.progress()["frames_done"]:
    time.sleep(0.01)
"""


def test_a_program_may_exit_while_its_flowgraph_runs(pair):
    for _ in range(3):
        python("-c", EXITS_MIDWAY, home=pair)
    assert not list(pair.glob("*out*"))


def test_they_go_with_the_flowgraph(pair):
    graph, air, sender = gr.top_block(), dsc.air_emulator(), dsc.file_sender("source")
    gc.collect()  # before it is connected
    graph.connect((air, 0), sender, (air, 0))
    sender, station = weakref.ref(sender), weakref.ref(sender._station)
    gc.collect()
    assert sender()
    del graph
    for _ in range(3):
        gc.collect()
    assert not sender() and not station()


def test_an_exception_at_the_end_is_logged_and_the_block_still_ends(pair, capfd):
    def fail(*_):
        raise RuntimeError("a fault")

    graph, receiver = gr.top_block(), dsc.file_receiver("out", timeout=0.1)
    receiver._end = fail
    graph.connect(blocks.null_source(8), receiver, blocks.null_sink(8))
    graph.run()
    progress = receiver.progress()
    assert (progress["has_ended"], progress["succeeded"]) == (True, False)
    assert progress["cause"] and "a fault" in capfd.readouterr().out


def test_a_cpp_flowgraph_runs_the_link():
    told = subprocess.check_output([BUILD / "tests/link_example"], text=True, timeout=60).split()
    # At 12 dB a symbol carries 4.07 bits at most, so 800,000 alone would take 196,000 symbols.
    assert told[:2] == ["exact:", "800000"] and int(told[4]) < 120_000


def run_link(bits, side, snr_db=8, **options):
    """The transmitter's counters, and the receiver's reports."""
    graph, sink, reports = gr.top_block(), blocks.vector_sink_b(), blocks.message_debug()
    sender = dsc.adaptive_transmitter(in_flight=1, timeout=60,
                                      scheme=options.get("scheme", "dsttcm"))
    receiver = dsc.adaptive_receiver(**options)
    graph.connect(source_of(bits), sender, dsc.fading_channel("awgn", snr_db), receiver, sink)
    graph.connect(source_of(side), (receiver, 1))
    graph.msg_connect(receiver, "feedback", sender, "feedback")
    graph.msg_connect(receiver, "report", reports, "store")
    graph.run()
    assert sink.data() == bits.tolist()
    return sender.counters(), [pmt.to_python(reports.get_message(i))
                               for i in range(reports.num_messages())]


@pytest.mark.parametrize("policy", ["airtime", "first-try", "paper"])
@pytest.mark.parametrize("crossover, snr_db", [(0.1, 8), (0.2, 5)])
def test_soft_side_information_does_as_well_as_its_bits(policy, crossover, snr_db):
    bits, side = correlated_bits(40 * 12000, crossover)
    ratios = ((2.0 * side - 1) * np.log((1 - crossover) / crossover)).astype(np.float32)
    hard = run_link(bits, side, snr_db, policy=policy)[0]
    soft, reports = run_link(bits, ratios, snr_db, policy=policy, soft_side=True)
    assert soft["channel_symbols"] < 1.04 * hard["channel_symbols"]
    entropy = -crossover * np.log2(crossover) - (1 - crossover) * np.log2(1 - crossover)
    assert np.median([each["entropy"] for each in reports]) == pytest.approx(entropy, abs=0.02)


@pytest.mark.parametrize("scheme", ["dsttcm", "incremental"])
def test_a_report_has_the_keys_of_the_tag_and_of_the_decoder(scheme):
    bits, side = correlated_bits(60_000, 0.1)
    counters, reports = run_link(bits, side[:18_000], scheme=scheme)
    assert reports[0].keys() >= {
        "sequence", "frame", "oldest", "mode", "punctured", "partial", "bits", "padded", "symbols",
        "attempt", "lag", "run", "scheme", "design", "crc_ok", "fixed_point", "iterations",
        "crossover", "entropy", "noise_power", "snr_db", "fading", "side_bits", "erased_symbols",
        "throughput"}
    assert {each["frame"]: each["side_bits"] for each in reports if each["frame"] < 3} == {
        0: 12000, 1: 6000, 2: 0}
    assert 0.7 < sum(each["symbols"] for each in reports) / counters["channel_symbols"] <= 1


@pytest.mark.parametrize("message, cause", [({"mode": 2, "puncture": False}, "'puncture'"),
                                            ({"mode": 2, "scheme": "incremental"}, "'scheme'")])
def test_the_mode_port_names_what_it_would_not_obey(capfd, message, cause):
    graph, sender = gr.top_block(), dsc.adaptive_transmitter(patience=0)
    graph.connect(blocks.null_source(1), sender, blocks.null_sink(8))
    graph.start()
    sender.to_basic_block()._post(pmt.intern("mode"), pmt.to_pmt(message))
    wait_until(lambda: sender.counters()["malformed"])
    graph.stop()
    graph.wait()
    assert cause in capfd.readouterr().out and sender.counters()["punctured_2"] == 0
