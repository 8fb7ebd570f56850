# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_dsc ber and plot, and the same from Python."""

import math
import os
from xml.etree import ElementTree

import numpy as np
import pytest
from gnuradio import dsc
from gnuradio.dsc._workbench import workers
from gnuradio.dsc._workbench.counts import interval
from scipy import optimize, special, stats
from support import command, correlated_bits, result_of


def bpsk_error_rate(channel, snr):
    if channel == "awgn":
        return special.erfc(np.sqrt(snr)) / 2
    return (1 - np.sqrt(snr / (1 + snr))) / 2


@pytest.mark.parametrize("channel", ["awgn", "rayleigh"])
@pytest.mark.parametrize("modulation, bits", [("bpsk", 1), ("qpsk", 2)])
def test_uncoded_links_match_their_closed_forms(modulation, bits, channel):
    found = dsc.error_rates([-5, 0, 6], "uncoded", modulation=modulation, channel=channel,
                            frames=1000)
    expected = bpsk_error_rate(channel, 10 ** (found["snr_db"] / 10) / bits)
    assert found["ber"] == pytest.approx(expected, rel=0.02)


def test_intervals_cover_the_true_rate_when_errors_cluster():
    true_rate = bpsk_error_rate("rayleigh", 100)
    runs = [dsc.error_rates(20, "uncoded", channel="block-rayleigh", frame_bits=1000, frames=300,
                            seed=seed, jobs=1)["points"][0] for seed in range(200)]
    assert np.mean([run["ber_low"] <= true_rate <= run["ber_high"] for run in runs]) >= 0.93
    assert np.median([run["ber_high"] / run["ber_low"] for run in runs]) < 20
    as_if_independent = [abs(run["ber"] - true_rate) < 2 * math.sqrt(true_rate / run["bits"])
                         for run in runs]
    assert np.mean(as_if_independent) < 0.3


@pytest.mark.parametrize("doppler, snr_db, highest", [(2e-6, 10, 30), (2e-5, 10, 8), (2e-5, 20, 50),
                                                      (2e-4, 10, 2), (5e-3, 10, 1.1)])
@pytest.mark.slow
def test_intervals_cover_the_true_rate_when_fades_outlast_frames(doppler, snr_db, highest):
    true_rate = bpsk_error_rate("rayleigh", 10 ** (snr_db / 10))
    runs = [dsc.error_rates(snr_db, "uncoded", channel="doppler", doppler=doppler, frame_bits=1000,
                            frames=500, seed=seed, jobs=1)["points"][0] for seed in range(200)]
    assert np.mean([run["ber_low"] <= true_rate <= run["ber_high"] for run in runs]) >= 0.95
    assert np.median([run["ber_high"] for run in runs]) < highest * true_rate


@pytest.mark.parametrize("errors, frames", [(0, 50), (1, 1000), (17, 40), (9, 9)])
def test_the_interval_of_frame_errors_is_clopper_and_pearsons(errors, frames):
    assert interval(frames, 1, errors, errors, 1) == pytest.approx(
        tuple(stats.binomtest(errors, frames).proportion_ci()))


def test_counts_do_not_depend_on_jobs():
    one, three = (result_of("ber", "--snr", "-1:0:0.5,1", "--frames", 60, "--frame-errors", 7,
                            "--jobs", jobs)["points"] for jobs in (1, 3))
    assert one == three
    assert [point["snr_db"] for point in one] == [-1, -0.5, 0, 1]
    assert (one[0]["frames"], one[0]["frame_errors"], one[3]["frames"]) == (7, 7, 60)


def test_a_point_stops_on_time():
    assert 0 < dsc.error_rates(3, frames=10**12, seconds=0.2)["frames"][0] < 10**6


def test_snr_for_each_source_bit():
    per_bit = dsc.error_rates(2, mode=2, frames=4, snr_unit="eso")
    per_symbol = dsc.error_rates(2 + 10 * np.log10(12000 / 6016), mode=2, frames=4)
    assert per_bit["ber"] == per_symbol["ber"] > 0
    assert per_bit["limit_db"] == pytest.approx(per_symbol["limit_db"] - 10 * math.log10(2))


def test_a_search_finds_the_closed_forms_snr():
    expected = optimize.brentq(lambda db: bpsk_error_rate("awgn", 10 ** (db / 10)) - 1e-3, 0, 10)
    found = result_of(*"ber --scheme uncoded --channel awgn --target-ber 1e-3 --frames 500".split())
    assert found["target"]["snr_db"] == pytest.approx(expected + 0.025, abs=0.05)


def test_a_search_allows_for_whole_frames_that_fade():
    found = dsc.search_snr(1e-2, "uncoded", channel="block-rayleigh", frame_bits=1000)
    assert bpsk_error_rate("rayleigh", 10 ** (found["target"]["snr_db"] / 10)) == pytest.approx(
        1e-2, rel=0.2)


def test_a_search_refuses_too_few_frames():
    with pytest.raises(ValueError, match="too few"):
        dsc.search_snr(1e-9, "uncoded", channel="awgn", frames=10)


def test_a_search_says_when_there_is_no_answer():
    finished = command(*"ber --pe 0.4 --target-fer 0.1 --frames 10".split())
    assert finished.returncode == 1 and "does not cross" in finished.stderr


@pytest.mark.parametrize("options", [
    "--snr 0.8", "--snr -1.3 --burst --channel awgn", "--snr 8 --channel doppler --doppler 1e-4",
    "--snr -7.9 --scheme relay",
])
def test_a_failed_frame_is_replayed_by_its_number(tmp_path, options):
    point = result_of("ber", *options.split(), "--frame-errors", 1, "--seed", 3)["points"][0]
    (frame,) = point["failed_frames"]
    stream = result_of("ber", *options.split(), "--seed", 3, "--replay", frame,
                       "--dump", tmp_path / "frame.npz")["streams"][0]
    arrays = np.load(tmp_path / "frame.npz")
    assert stream["wrong_bits"] == np.flatnonzero(arrays["sent"] != arrays["decoded"]).tolist()
    assert stream["bit_errors"] == point["bit_errors"] > 0


@pytest.mark.parametrize("options", [
    "incremental", "utcm", "ra --frame-bits 4000", "relay", "dsttcm --second-gain 0", "uncoded",
])
def test_every_scheme_runs_through_the_burst_modem(options):
    found = result_of(*f"ber --scheme {options} --burst --channel awgn --snr 15 --frames 3".split())
    assert found["points"][0]["fer"] == 0 and "gains" not in found["receiver_is_given"]


@pytest.mark.parametrize("snr", ["", "2:1:1", "0:1:0", "0:1", "1,,2", "0:100:1e-9", "inf", "2,1"])
def test_bad_lists_of_snrs_are_refused(snr):
    finished = command("ber", "--snr", snr)
    assert finished.returncode == 2 and "snr" in finished.stderr.splitlines()[-1].lower()


@pytest.mark.parametrize("settings, cause", [
    ({"snr_db": []}, "SNRs"), ({"frames": 0}, "frames"), ({"scheme": "ldpc"}, "ldpc"),
    ({"stay": 0.9}, "stay"), ({"pe": 0.7}, "0.7"), ({"pe": math.nan}, "finite"),
    ({"channel": "fog"}, "fog"), ({"jobs": 0}, "jobs"), ({"mode": 1.0}, "mode"),
    ({"frame_error": 3}, "no setting"), ({"doppler": 0.1}, "--channel doppler"),
])
def test_bad_settings_are_named(settings, cause):
    with pytest.raises(ValueError, match=cause):
        dsc.error_rates(**{"snr_db": 0, **settings})


def test_plots_overlay_results_and_keep_labels_as_text(tmp_path):
    files = [tmp_path / "a.json", tmp_path / "b.csv"]
    for path, pe in zip(files, (0.05, 0.1)):
        dsc.error_rates([-1, 0, 3], pe=pe, frames=np.int64(5), out=path)
    label = r"_<b> $\bad$ &"
    for name in ("both.svg", "both.pdf", "both.png"):
        finished = command("plot", *files, "--out", tmp_path / name, "--label", label,
                           "--label", "other")
        assert finished.returncode == 0, finished.stderr
    assert (tmp_path / "both.pdf").read_bytes().startswith(b"%PDF")
    assert (tmp_path / "both.png").read_bytes().startswith(b"\x89PNG")
    assert {label, "other", "Limit"} <= set(ElementTree.parse(tmp_path / "both.svg").getroot()
                                            .itertext())


def test_results_in_different_units_cannot_share_a_plot(tmp_path):
    results = [dsc.error_rates(0, frames=1, snr_unit=unit) for unit in ("es", "eso")]
    with pytest.raises(ValueError, match="units"):
        dsc.plot_error_rates(results, tmp_path / "both.png")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("code", [dsc.dsttcm_code(2, 3000), dsc.incremental_code(3000, 2000),
                                  dsc.utcm_code(2, 3000, rho_time=0)])
@pytest.mark.parametrize("soft", [False, True])
def test_arrays_are_encoded_and_decoded_without_a_flowgraph(code, soft):
    bits, side = correlated_bits(7002, 0.03)
    symbols = dsc.encode(code, bits)
    gains, noise = np.random.default_rng(0).normal(size=(2, len(symbols), 2)) @ [1, 1j] / 2**0.5
    decoded, reports = dsc.decode(code, gains * symbols + 0.1 * noise,
                                  7 * (side - 0.5) if soft else side, gains, length=len(bits))
    assert np.array_equal(decoded, bits) and reports["crc_ok"].tolist() == [True] * 3
    assert reports["noise_power"] == pytest.approx(0.01, rel=0.2)


def test_arrays_that_do_not_fit_are_refused():
    code = dsc.dsttcm_code(1, 640)
    symbols = dsc.encode(code, np.zeros(640, int))
    for cause, call in {"unpackbits": lambda: dsc.encode(code, [0, 7]),
                        "whole frames": lambda: dsc.decode(code, symbols[1:]),
                        "gains": lambda: dsc.decode(code, symbols, gains=np.tile(symbols, 2)),
                        "length": lambda: dsc.decode(code, symbols, length=641)}.items():
        with pytest.raises(ValueError, match=cause):
            call()


@pytest.mark.slow
def test_a_paper_is_reproduced(tmp_path):
    found = result_of("reproduce", "--paper", "relay", "--out", tmp_path)
    rows = [dict(zip(table["columns"], row)) for table in found["tables"] for row in table["rows"]]
    assert len(rows) == 15
    assert all(abs(row["Ours"] - row["Printed"]) < 0.7 for row in rows)
    assert all(row["Our SNR"] > row["Cut-set limit"] for row in rows)
    assert (tmp_path / "relay-curves.png").exists()
    assert "| B | 5.4 |" in (tmp_path / "report.md").read_text()


def test_cores_are_counted_without_linuxs_call(monkeypatch):
    monkeypatch.delattr(os, "sched_getaffinity")
    assert workers.cores() == os.cpu_count()
