# SPDX-License-Identifier: GPL-3.0-or-later
"""Adaptive transfers, throughput, and threshold tables."""

import json

import numpy as np
import pytest
from gnuradio import dsc
from support import ROOT, command, result_of

TABLE = (ROOT / "lib/core/harq/selector/thresholds.json").read_text()
RELEASED_TABLE = ROOT / "tests/compat/data/1.0.0/thresholds.json"


def transfer(options):
    return f"transfer source --side side --out out {options}".split()


@pytest.mark.parametrize("options", [
    "--snr 5 --feedback-delay 40", "--snr 30 --patience 10",
    "--snr 3", "--snr 3 --policy first-try", "--snr 9 --policy paper --paper-modes",
    "--snr 8 --channel block-rayleigh --feedback-loss 0.3 --feedback-delay 8",
    "--snr 10 --channel doppler --doppler 1e-5 --frame-bits 777",
])
@pytest.mark.parametrize("route", ["--modem", "--ideal"])
def test_an_adaptive_transfer_is_exact(pair, options, route):
    result = result_of(*transfer(f"{options} {route} --no-compare"))
    assert (pair / "out").read_bytes() == (pair / "source").read_bytes()
    assert result["frames_lost"] == 0


def test_both_routes_have_one_summary_and_one_set_of_defaults(pair):
    usual, modem, ideal = (result_of(*transfer(f"--snr 6 --seed 3 {route}"))
                           for route in ("", "--modem", "--ideal"))
    assert {**usual, "wall_seconds": 0} == {**modem, "wall_seconds": 0}
    assert usual.keys() == ideal.keys()
    assert all(usual[key] == ideal[key] for key in ("scheme", "model", "channel", "frame_bits"))
    assert (usual["receiver_is_given"], ideal["receiver_is_given"]) == ([], ["gains"])
    for result in (usual, ideal):
        assert sum(result["modes"].values()) == result["frames"] + result["retransmissions"]
        assert result["saving"] == 1 - result["air_symbols"] / result["ordinary_symbols"]["as_is"]
    limit = np.log2(1 + 10**0.6) / 0.286  # the entropy at a crossover of 0.05
    assert 0.75 * limit < ideal["source_bits"] / ideal["channel_symbols"] < limit
    assert ideal["channel_symbols"] < ideal["air_symbols"] < usual["air_symbols"]


@pytest.mark.parametrize("options, modes", [
    ("--mode 2", {"2 punctured"}), ("--mode 3 --unpunctured", {"3 unpunctured"}),
    ("--policy paper --snr 15", {"4 punctured"}), ("--modulation 8psk", {"8psk"}),
    ("--paper-modes --snr -2", {f"{mode} punctured" for mode in (1, 2, 3, 4)}),
    ("--thresholds table --policy first-try", {"1 unpunctured"}),
])
def test_the_receivers_options_decide_what_is_sent(pair, options, modes):
    never = json.loads(TABLE)
    for rows in never["snr_db"].values():
        rows.update({name: [None] * 16 for name in rows if name != "1 unpunctured"})
    (pair / "table").write_text(json.dumps(never))
    assert {*result_of(*transfer(f"--snr 10 --no-compare {options}"))["modes"]} <= modes


def test_the_papers_policy_starts_at_the_top_and_steps_down(pair):
    modes = result_of(*transfer("--snr 4 --policy paper --paper-modes --no-compare"))["modes"]
    assert modes["4 punctured"] == 1
    assert modes.keys() == {"2 punctured", "3 punctured", "4 punctured"}


def test_the_incremental_code_at_a_fixed_rate(pair):
    result = result_of(*transfer("--snr 10 --frame-symbols 3200 --model bits --no-compare"))
    assert result["channel_symbols"] == pytest.approx(3200 * 8 * 15_100 / 12000, abs=16)


@pytest.mark.parametrize("options, cause", [
    ("--snr -40", "--ideal goes lower"), ("--snr -40 --ideal", "no frame decodes"),
    ("--snr 9 --feedback-loss 1", "does not hear this end")])
def test_a_dead_link_lists_what_is_missing(pair, options, cause):
    result = result_of(*transfer(options + " --patience 6 --timeout 1"), status=1)
    assert cause in result["cause"] and result["gave_up"]
    assert result["lost_frames"] == list(range(result["frames"])) != []


@pytest.mark.parametrize("options", [
    "--unpunctured", "--mode 1 --policy paper", "--save-thresholds out", "--save-thresholds side",
    "--scheme incremental --policy paper", "--ideal --modem",
])
def test_options_that_conflict_are_refused(pair, options):
    assert command(*transfer("--snr 5 " + options)).returncode == 2
    assert not (pair / "out").exists()


@pytest.mark.parametrize("options, least", [
    ("--rho 0.8 --channel awgn --snr 12.5", 3.6),
    ("--rho 0.8 --channel awgn --snr 5", 1.8),
    ("--rho 0 --channel rayleigh --snr 5", 0.9),
    ("--rho 0.8 --channel rayleigh --snr 13.2", 3),
    ("--rho 0.8 --channel doppler --snr 10", 2),
])
def test_throughput_is_near_the_oracles(options, least):
    point, = result_of("throughput", "--oracle", "--frames", 100, *options.split())["points"]
    assert point["throughput"] >= max(least, 0.9 * point["oracle"])
    assert point["undetected_errors"] == 0 and sum(point["shares"].values()) == pytest.approx(1)


def test_throughput_draws_the_share_of_each_mode(tmp_path):
    points = result_of("throughput", "--snr", "0,20", "--frames", 5, "--policy", "paper",
                       "--plot", tmp_path / "modes.svg")["points"]
    assert [point["rho"] for point in points[::2]] == [0.8, 0.6, 0.4, 0.2]
    assert "no transmission" in (tmp_path / "modes.svg").read_text()


def test_what_is_learned_is_saved_and_loaded(pair):
    hopeful = json.loads(TABLE)
    for row in hopeful["snr_db"]["rayleigh"].values():
        row[:] = [value and value - 4 for value in row]
    (pair / "table").write_text(json.dumps(hopeful), encoding="utf-16")
    learning = transfer("--snr 4 --policy first-try --thresholds table --save-thresholds table "
                        "--ideal --channel rayleigh")
    repeats = [result_of(*learning, "--no-compare")["retransmissions"] for _ in range(4)]
    assert repeats[0] >= 2 * repeats[-1]


def test_calibrate_writes_a_table(tmp_path):
    path = tmp_path / "table.json"
    assert command("calibrate", "--out", path, "--frames", 2, "--frame-bits", 200).returncode == 0
    dsc.load_thresholds(path)
    row = json.loads(path.read_text())["snr_db"]["awgn"]["1 unpunctured"]
    assert row[1] < row[-1] < 4


@pytest.mark.parametrize("text, cause", [
    (TABLE[:500], "not valid JSON"), ("[" * 100_000, "not valid JSON"), ("[]", "format"),
    (" " * 2_000_000, "limit"), (TABLE.replace('"version": 1', '"version": 2'), "version is 2"),
    (TABLE.replace("0.003", "0.4"), "crossovers must rise"),
    (TABLE.replace("null", "NaN"), "holds nan"), (TABLE.replace("null", '"x"'), "holds 'x'"),
    (TABLE.replace('"3 punctured"', '"3"'), "awgn/3 punctured"),
], ids=range(9))
@pytest.mark.parametrize("option", ["--thresholds", "--save-thresholds"])
def test_a_damaged_table_is_refused_and_left_alone(pair, text, cause, option):
    (pair / "table").write_text(text)
    finished = command(*transfer(f"--snr 5 {option} table"))
    assert finished.returncode == 2 and cause in finished.stderr
    assert (pair / "table").read_text() == text and not (pair / "out").exists()
