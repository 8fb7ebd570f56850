"""The incremental code at a fixed rate, on the adaptive link, and through the burst modem."""

import numpy as np
import pytest
from gnuradio import blocks, dsc, gr
from support import command, correlated_bits, result_of, source_of

# Bits for each symbol, from Ungerboeck's curves and the closed form for Rayleigh fading.
CAPACITY = {("awgn", 0, "qpsk"): 0.972, ("awgn", 10, "16qam"): 3.164,
            ("rayleigh", 15, "64qam"): 4.0}


def entropy(p):
    return -p * np.log2(p) - (1 - p) * np.log2(1 - p)


def write_pair(folder, count, crossover):
    paths = folder / "source", folder / "side"
    for path, bits in zip(paths, correlated_bits(count, crossover)):
        path.write_bytes(np.packbits(bits).tobytes())
    return paths


def transfer(folder, count, crossover, *options, status=0):
    source, side = write_pair(folder, count, crossover)
    result = result_of("transfer", source, "--side", side, "--out", folder / "out", "--no-compare",
                       "--scheme", "incremental", *options, status=status)
    assert status or (folder / "out").read_bytes() == source.read_bytes()
    return result


@pytest.mark.parametrize("mode, pe, snr_db", [(1, 0.07, -3.4), (1, 0.1, -2.3), (1, 0.2, 0.9),
                                              (1, 0.3, 2.4), (2, 0.1, 3.78), (3, 0.1, 6.81),
                                              (4, 0.1, 8.79)])
def test_the_papers_table_holds_and_the_limit_too(mode, pe, snr_db):
    options = "ber", "--scheme", "incremental", "--mode", mode, "--pe", pe, "--snr"
    assert result_of(*options, snr_db, "--frames", 100)["points"][0]["fer"] == 0
    assert result_of(*options, snr_db - 2.6, "--frames", 4)["points"][0]["fer"] == 1


@pytest.mark.parametrize("crossover", [0.05, 0.3])
@pytest.mark.parametrize("channel, snr_db, modulation", CAPACITY)
def test_feedback_comes_near_the_limit(tmp_path, channel, snr_db, modulation, crossover):
    result = transfer(tmp_path, 360_000, crossover, "--channel", channel, "--snr", snr_db)
    assert max(result["modes"], key=result["modes"].get) == modulation
    limit = CAPACITY[channel, snr_db, modulation] / entropy(crossover)
    assert 0.75 * limit < result["source_bits"] / result["channel_symbols"] < limit
    assert result["feedback_rounds"] <= 3


@pytest.mark.parametrize("crossover, options", [
    (0, ["--snr", 60]),
    (0.5, ["--snr", -12, "--frame-bits", 1000]),
    (0.1, ["--snr", 5, "--channel", "block-rayleigh", "--frame-bits", 64]),
    (0.2, ["--snr", 8, "--feedback-loss", 0.3, "--feedback-delay", 8, "--frame-bits", 500]),
    (0.1, ["--snr", 8, "--modulation", "8psk", "--policy", "first-try"]),
    (0.1, ["--snr", 9, "--mode", 3, "--hint", 0.1]),
])
def test_files_arrive_exactly(tmp_path, crossover, options):
    assert transfer(tmp_path, 25_000, crossover, *options)["frames_lost"] == 0


def test_a_dead_link_gives_up(tmp_path):
    assert transfer(tmp_path, 4000, 0.1, "--snr", -60, "--patience", 20, "--frame-bits", 1000,
                    status=1)["gave_up"]


def test_a_recording_names_its_code(tmp_path):
    source, side = write_pair(tmp_path, 30_000, 0.05)
    air = tmp_path / "air.sigmf-meta"
    result_of("tx", source, "--scheme", "incremental", "--frame-symbols", 1500, "--modulation",
              "64qam", "--hint", 0.05, "--out", air)
    result_of("rx", air, "--side", side, "--out", tmp_path / "out")
    assert (tmp_path / "out").read_bytes() == source.read_bytes()


def test_increments_and_their_feedback_cross_the_burst_modem():
    bits, side = correlated_bits(100_000, 0.1)
    sender = dsc.adaptive_transmitter(scheme="incremental", timeout=0.2)
    receiver, sink = dsc.adaptive_receiver(scheme="incremental"), blocks.vector_sink_b()
    bursts, answers, answers_heard = (dsc.burst_receiver(), dsc.feedback_transmitter(),
                                      dsc.burst_receiver())
    graph = gr.top_block()
    graph.connect(source_of(bits), sender, dsc.burst_transmitter(), blocks.rotator_cc(0.01),
                  dsc.fading_channel("awgn", 14), bursts, receiver, sink)
    graph.connect(source_of(side), (receiver, 1))
    graph.connect((bursts, 1), (receiver, 2))
    graph.msg_connect(receiver, "feedback", answers, "feedback")
    graph.connect(answers, answers_heard)
    graph.msg_connect(answers_heard, "feedback", sender, "feedback")
    graph.run()
    assert sink.data() == bits.tolist()
    assert sender.counters()["retransmissions"] > 0 == sender.counters()["malformed"]


@pytest.mark.parametrize("make, cause", [
    (lambda: dsc.incremental_code(frame_symbols=0), "frame_symbols"),
    (lambda: dsc.incremental_code(frame_symbols=2_000_000, modulation="64qam"), "frame_symbols"),
    (lambda: dsc.incremental_code(modulation="256qam"), "modulation"),
    (lambda: dsc.incremental_code(crossover=0.6), "crossover"),
    (lambda: dsc.adaptive_transmitter(scheme="ra"), "scheme"),
    (lambda: dsc.adaptive_receiver(modulation="qpsk"), "incremental"),
    (lambda: dsc.adaptive_receiver(policy="paper", scheme="incremental"), "paper"),
])
def test_bad_settings_are_named(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()


@pytest.mark.slow
def test_the_design_table_is_made(tmp_path):
    assert command("design", "--candidates", 1, "--out", tmp_path / "table").returncode == 0
    assert (tmp_path / "table").read_text().count("{{") == 16


def test_the_comparison_is_drawn(tmp_path):
    point, = result_of("compare", "--snr", 10, "--frames", 10, "--channel", "awgn", "--plot",
                       tmp_path / "figure.png")["points"]
    assert point["limit"] > point["incremental"] > point["dsttcm"] > 0.8 * point["without_side"]
    assert point["incremental"] > point["modem"]["incremental"] > point["modem"]["without_side"]
