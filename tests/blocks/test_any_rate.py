# SPDX-License-Identifier: GPL-3.0-or-later
"""DSTTCM's rate-compatible form, as a code and on the link."""

import math

import numpy as np
import pmt
import pytest
from gnuradio import blocks, dsc, gr
from support import correlated_bits, result_of, run_block, transmit


def entropy(p):
    return -p * math.log2(p) - (1 - p) * math.log2(1 - p) if p < 0.5 else 1


def test_a_longer_frame_extends_a_shorter_one():
    bits = correlated_bits(2000, 0)[0]
    short, long = (dsc.encode(dsc.dsttcm_code(frame_bits=2000, frame_symbols=symbols,
                                              modulation="16qam", crossover=0.1), bits).ravel()
                   for symbols in (400, 432))
    assert np.array_equal(short, long[:400])
    assert np.mean(abs(long) ** 2) == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("crossover, modulation, snr_db, share, generators", [
    (0.1, "qpsk", 0, 0.68, None), (0.1, "shaped-256qam", 20, 0.68, None),
    (0.01, "16qam", 10, 0.5, None), (0.04, "8psk", 7, 0.55, None),
    (0.5, "shaped-64qam", 10, 0.76, None), (0.1, "16qam", 10, 0.6, [0o31, 0o27])])
def test_it_decodes_at_a_share_of_the_limit_and_not_past_it(crossover, modulation, snr_db, share,
                                                            generators):
    size, rng = 24000, np.random.default_rng(1)
    bits, side = correlated_bits(2 * size, crossover)
    least = size * entropy(crossover) / math.log2(1 + 10 ** (snr_db / 10))
    for symbols, passes in ((least / share, True), (0.97 * least, False)):
        code = dsc.dsttcm_code(frame_bits=size, generators=generators, frame_symbols=int(symbols),
                               modulation=modulation, crossover=crossover)
        sent = transmit(code, bits)[0]
        noise = rng.normal(size=(len(sent), 2)) @ [1, 1j] * math.sqrt(10 ** (-snr_db / 10) / 2)
        got, reports = run_block(dsc.joint_decoder(code), (sent + noise).astype(np.complex64), side)
        assert [each["crc_ok"] for each in reports] == [passes] * 2
        assert np.array_equal(got, bits) == passes


def test_ber_and_exit_take_it(pair):
    code = "--scheme dsttcm --modulation 16qam --frame-symbols 2400 --channel awgn".split()
    low, high = result_of("ber", *code, "--snr", "6,12", "--frames", "4")["points"]
    assert low["frame_errors"] == 4 and high["frame_errors"] == 0
    assert 7 < result_of("exit", *code)["threshold_db"] < 10


def test_the_link_takes_it_unless_the_papers_modes_are_called_for(pair):
    def transfer(*words):
        result = result_of("transfer", "source", "--side", "side", "--out", "out", "--snr", "20",
                           "--scheme", "dsttcm", "--no-compare", *words)
        assert result["scheme"] == "dsttcm"
        assert (pair / "out").read_bytes() == (pair / "source").read_bytes()
        return result["source_bits"] / result["channel_symbols"]

    assert transfer() > 12 and 3.5 < transfer("--policy", "paper") <= 4


def adaptive_run(crossover, snr_db, forced=None, **selection):
    """The sender's counters, after 30 frames have arrived exactly."""
    bits, side = correlated_bits(30 * 12000, crossover)
    graph, sink = gr.top_block(), blocks.vector_sink_b()
    sender, receiver = dsc.adaptive_transmitter(in_flight=1), dsc.adaptive_receiver(**selection)
    if forced:
        sender.to_basic_block()._post(pmt.intern("mode"), pmt.to_pmt({"mode": forced}))
    graph.connect(blocks.vector_source_b(bits), sender, dsc.fading_channel("awgn", snr_db=snr_db),
                  receiver, sink)
    graph.connect(blocks.vector_source_b(side), (receiver, 1))
    graph.msg_connect(receiver, "feedback", sender, "feedback")
    graph.run()
    assert np.array_equal(sink.data(), bits)
    return sender.counters()


@pytest.mark.parametrize("crossover, snr_db, share", [(0.1, 0, 0.65), (0.1, 20, 0.6),
                                                      (0.01, 5, 0.4)])
def test_the_adaptive_blocks_take_it(crossover, snr_db, share):
    least = 30 * 12000 * entropy(crossover) / math.log2(1 + 10 ** (snr_db / 10))
    assert share < least / adaptive_run(crossover, snr_db)["channel_symbols"] < 1


@pytest.mark.parametrize("choice", [{"policy": "paper"}, {"unpunctured": False}, {"forced": 4}])
def test_the_adaptive_blocks_keep_the_papers_modes_when_called_for(choice):
    counters = adaptive_run(0.1, 20, **choice)
    assert counters["punctured_4"] == counters["transmissions"] == 30


@pytest.mark.parametrize("options", ["--modulation 16qam --frame-symbols 2400 --hint 0.1",
                                     "--modulation shaped-64qam"])
def test_rx_follows_what_tx_sent_with_it(pair, options):
    sent = result_of("tx", "source", "--scheme", "dsttcm", *options.split(),
                     "--out", "a.sigmf-meta")
    assert sent["link"].startswith("DSTTCM") and options.split()[1] in sent["link"].lower()
    assert result_of("rx", "a.sigmf-meta", "--side", "side", "--out", "out")["verified"]
    assert (pair / "out").read_bytes() == (pair / "source").read_bytes()
