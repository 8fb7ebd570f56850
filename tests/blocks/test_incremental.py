# SPDX-License-Identifier: GPL-3.0-or-later
"""The incremental code at a fixed rate, on the adaptive link, and through the burst modem."""

import numpy as np
import pytest
from gnuradio import blocks, dsc, gr
from gnuradio.dsc import _tools
from support import ROOT, command, correlated_bits, result_of, source_of

# Shannon's, in bits for each symbol, with the size of constellation that comes nearest to it.
CAPACITY = {("awgn", 0, "qpsk"): 1, ("awgn", 10, "64qam"): 3.459, ("awgn", 28, "1024qam"): 9.304,
            ("rayleigh", 15, "256qam"): 4.330}
# The DSTTCM paper's Table I at one source bit for each symbol, but for 2.4 dB, where it has 5.2.
# Then its other modes, 2.5 dB above their limits.
PAPERS_TABLE = [(1, 0.07, -3.4), (1, 0.1, -2.3), (1, 0.2, 0.9), (1, 0.3, 2.4), (2, 0.1, 3.78),
                (3, 0.1, 6.81), (4, 0.1, 8.79)]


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
                       "--scheme", "incremental", "--ideal", "--model", "bits",
                       *options, status=status)
    assert status or (folder / "out").read_bytes() == source.read_bytes()
    return result


def point_at(mode, pe, snr_db, frames):
    return result_of("ber", "--scheme", "incremental", "--mode", mode, "--pe", pe, "--snr", snr_db,
                     "--frames", frames)["points"][0]


@pytest.mark.parametrize("mode, pe, snr_db", PAPERS_TABLE)
def test_most_frames_decode_at_the_papers_snrs_and_none_below_the_limit(mode, pe, snr_db):
    assert point_at(mode, pe, snr_db, 100)["fer"] <= 0.01
    assert point_at(mode, pe, snr_db - 2.6, 4)["fer"] == 1


@pytest.mark.slow
@pytest.mark.parametrize("pe, snr_db, frames", [(0.07, -3.4, 20_000), (0.1, -2.3, 60_000)])
def test_the_papers_hardest_results_hold_at_a_ber_of_1e_5(pe, snr_db, frames):
    """One frame that never starts is 5e-6 of 20,000, so the nearest result takes more."""
    found = point_at(1, pe, snr_db, frames)
    assert found["ber"] <= 1e-5 and found["undetected_errors"] == 0


@pytest.mark.parametrize("crossover", [0.05, 0.3])
@pytest.mark.parametrize("channel, snr_db, modulation", CAPACITY)
def test_feedback_comes_near_the_limit(tmp_path, channel, snr_db, modulation, crossover):
    result = transfer(tmp_path, 360_000, crossover, "--channel", channel, "--snr", snr_db)
    assert max(result["modes"], key=result["modes"].get) == modulation
    limit = CAPACITY[channel, snr_db, modulation] / entropy(crossover)
    assert 0.78 * limit < result["source_bits"] / result["channel_symbols"] < limit
    assert result["feedback_rounds"] <= 3


@pytest.mark.parametrize("crossover, options", [
    (0, ["--snr", 60]),
    (0.5, ["--snr", -12, "--frame-bits", 1000]),
    (0.1, ["--snr", 5, "--channel", "block-rayleigh", "--frame-bits", 64]),
    (0.2, ["--snr", 8, "--feedback-loss", 0.3, "--feedback-delay", 8, "--frame-bits", 500]),
    (0.1, ["--snr", 8, "--modulation", "8psk", "--policy", "first-try"]),
    (0.1, ["--snr", 9, "--mode", 3, "--hint", 0.1]),
    (0.1, ["--snr", 14, "--modulation", "shaped-256qam"]),
    (0.1, ["--snr", 28, "--frame-symbols", 1100, "--modulation", "1024qam"]),
])
def test_files_arrive_exactly(tmp_path, crossover, options):
    assert transfer(tmp_path, 25_000, crossover, *options)["frames_lost"] == 0


def test_a_dead_link_gives_up(tmp_path):
    assert transfer(tmp_path, 4000, 0.1, "--snr", -60, "--patience", 20, "--frame-bits", 1000,
                    status=1)["gave_up"]


@pytest.mark.parametrize("modulation", ["64qam", "shaped-64qam", "256qam", "shaped-1024qam"])
def test_a_recording_names_its_code(tmp_path, modulation):
    source, side = write_pair(tmp_path, 30_000, 0.05)
    air = tmp_path / "air.sigmf-meta"
    result_of("tx", source, "--scheme", "incremental", "--frame-symbols", 1500, "--modulation",
              modulation, "--hint", 0.05, "--out", air)
    result_of("rx", air, "--side", side, "--out", tmp_path / "out")
    assert (tmp_path / "out").read_bytes() == source.read_bytes()


def points_of(modulation):
    code = dsc.incremental_code(40_000, 30_000, modulation)
    return dsc.encode(code, correlated_bits(40_000, 0.1)[0])


@pytest.mark.parametrize("size, snr_db", [(16, 5), (64, 10), (256, 18), (1024, 25)])
def test_shaping_gains_at_equal_mean_power(size, snr_db):
    shaped, uniform = (np.unique(points_of(f"{kind}{size}qam")) for kind in ("shaped-", ""))
    for points in (shaped, uniform):
        assert len(points) == size and np.mean(abs(points) ** 2) == pytest.approx(1)
    assert max(shaped.real) < 1.5
    gain = (dsc.capacity(snr_db, f"shaped-{size}qam", "awgn") /
            dsc.capacity(snr_db, f"{size}qam", "awgn"))
    assert 1.005 < gain < 1.06


def test_shaped_bursts_keep_to_the_amplitude_at_no_cost():
    code = dsc.incremental_code(20_000, 20_000, "shaped-1024qam")
    bits = correlated_bits(20_000, 0.1)[0]
    air, heard, gains = (blocks.vector_sink_c() for _ in range(3))
    sender, receiver = dsc.burst_transmitter(amplitude=0.5), dsc.burst_receiver()
    graph = gr.top_block()
    graph.connect(source_of(bits), dsc.transmitter(code), sender, receiver, heard)
    graph.connect(sender, air)
    graph.connect((receiver, 1), gains)
    graph.run()
    assert np.abs(np.array(air.data(), np.complex64).view(np.float32)).max() <= 0.5
    error = np.array(heard.data()) - np.array(gains.data()) * dsc.encode(code, bits)
    assert 10 * np.log10(np.mean(abs(error) ** 2)) < -38


def test_a_long_file_gets_long_frames_unless_told(tmp_path):
    assert transfer(tmp_path, 800_000, 0.01, "--snr", 10)["frame_bits"] == 25_008
    assert transfer(tmp_path, 800_000, 0.01, "--snr", 10, "--frame-bits", 9000)["frames"] == 89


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
    (lambda: dsc.incremental_code(frame_symbols=2_000_000, modulation="1024qam"), "frame_symbols"),
    (lambda: dsc.incremental_code(modulation="128qam"), "modulation"),
    (lambda: dsc.incremental_code(crossover=0.6), "crossover"),
    (lambda: dsc.adaptive_transmitter(scheme="ra"), "scheme"),
    (lambda: dsc.adaptive_receiver(policy="paper", modulation="qpsk"), "rate-compatible"),
    (lambda: dsc.adaptive_receiver(policy="paper", scheme="incremental"), "paper"),
])
def test_bad_settings_are_named(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()


@pytest.mark.slow
def test_the_design_table_is_made(tmp_path):
    assert command("design", "--candidates", 1, "--out", tmp_path / "table").returncode == 0
    assert (tmp_path / "table").read_text().count("{{") == 95


@pytest.mark.slow
def test_the_shapes_are_the_design_tools(tmp_path):
    assert command("design", "--table", "shapes", "--out", tmp_path / "table").returncode == 0
    assert (tmp_path / "table").read_text() == (ROOT / "lib/core/mapping/shapes.inc").read_text()


@pytest.mark.slow
def test_a_row_of_the_chart_and_a_design_are_the_design_tools():
    row = ",".join(map(str, _tools.search_chart_row(13)[0]))
    chart = (ROOT / "lib/core/harq/incremental/design_chart.inc").read_text()
    assert f"{{{row}}}" in chart
    nodes = ", ".join(map(str, _tools.search_design(49, 4000, 0)[0]))
    assert f"{{{{{nodes}}}" in (ROOT / "lib/core/codes/incremental/designs.inc").read_text()


def test_the_comparison_is_drawn(tmp_path):
    point, = result_of("compare", "--snr", 10, "--frames", 10, "--channel", "awgn", "--plot",
                       tmp_path / "figure.png")["points"]
    assert point["shannon_limit"] > point["incremental"] > point["dsttcm"]
    assert point["dsttcm"] > 0.8 * point["without_side"]
    assert point["incremental"] > point["modem"]["incremental"] > point["modem"]["without_side"]
