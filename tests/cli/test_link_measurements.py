# SPDX-License-Identifier: GPL-3.0-or-later
"""throughput and compare over seeds, through the modem and radios, and with a user's policy."""

import math

import numpy as np
import pytest
from gnuradio.dsc._workbench.means import summary
from scipy import stats
from support import command, finish, launch, result_of, start_command

AWGN = "--rho 0.8 --channel awgn --snr 15 --frames 20"
MODE_2 = 'def choose(report):\n    return {"mode": 2, "punctured": True}\n'


@pytest.fixture(autouse=True)
def policy(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "own.py").write_text(MODE_2)
    return tmp_path / "own.py"


def point_of(line):
    point, = result_of(*line.split())["points"]
    return point


def assert_interval(point, name):
    runs = point[f"{name}_runs"]
    assert len(set(runs)) > 1 and point[name] == pytest.approx(np.mean(runs))
    assert (point[f"{name}_low"], point[f"{name}_high"]) == pytest.approx(
        stats.t.interval(0.95, len(runs) - 1, np.mean(runs), stats.sem(runs)))


def test_the_interval_is_that_of_a_printed_table():
    assert summary("x", [1, 2, 3])["x_high"] == pytest.approx(2 + 4.303 / math.sqrt(3), abs=1e-3)
    assert summary("x", [5]) == {"x": 5, "x_low": None, "x_high": None, "x_runs": [5]}


def test_each_seed_is_the_run_that_it_gives_alone():
    line = "throughput --rho 0.8 --snr 6 --frames 5 --scheme incremental --policy goodput"
    point = point_of(f"{line} --seed 4 --seeds 3")
    assert_interval(point, "throughput")
    assert point["throughput_runs"][2] == point_of(f"{line} --seed 6")["throughput"]


def test_a_policy_forces_its_mode_through_the_modem(policy):
    policy.write_text("import numpy\nheard = []\ndef choose(report):\n"
                      "    heard.append(report['frame'])\n"
                      "    assert len(heard) <= 30, 'another run shares this list'\n"
                      "    return {'mode': numpy.int64(2)} if len(heard) == 1 else None\n")
    point = point_of(f"throughput {AWGN} --modem --policy own.py --seeds 2")
    shares = point["shares"]
    # Mode 2 carries two source bits on each of its symbols.
    assert point["throughput"] / shares["2 punctured"] == pytest.approx(2, rel=0.01)
    assert 0.02 < shares["overhead"] < 0.12 and sum(shares.values()) == pytest.approx(1)
    assert (point["frames"], point["failures"]) == (40, 0)


@pytest.mark.parametrize("body, route, words", [
    ("return report['nothing']", "--modem", "own.py raised KeyError at line 2"),
    ("return {'mode': 6}", "--modem", "'mode' must be 0 to 4"),
    ("return 2", "--modem", "must be a dictionary"),
    ("return None", "", "add --modem or --radio"),
])
def test_a_bad_policy_ends_the_run(policy, body, route, words):
    policy.write_text(f"def choose(report):\n    {body}\n")
    finished = command(*f"throughput {AWGN} {route} --policy own.py --json".split())
    assert finished.returncode == 2 and words in finished.stderr and not finished.stdout


def test_a_transfer_that_fails_counts_as_nothing():
    point = point_of("throughput --modem --rho 0.8 --snr -30 --frames 1 --timeout 0.1")
    assert (point["throughput"], point["failures"]) == (0, 1)


def test_compare_steers_one_code_over_seeds(tmp_path):
    point = point_of("compare --snr 15 --channel awgn --frames 8 --scheme incremental --seeds 2 "
                     "--policy own.py --plot both.svg")
    assert_interval(point["modem"], "incremental")
    assert point["dsttcm"] is point["modem"]["dsttcm"] is None
    # Held to QPSK, a symbol carries under two bits of the code.
    assert 1.4 < point["modem"]["without_side"] < 2.3 < point["without_side"]
    assert "95%" in (tmp_path / "both.svg").read_text()


def test_both_ends_run_on_the_emulator():
    emulator = launch(*"emulate --snr 12 --rate 250k --listen ./air".split())
    try:
        point = point_of("throughput --radio emulator:./air --rho 0.8 --frames 10 --timeout 30 "
                         "--policy own.py")
    finally:
        emulator.terminate()
        finish(emulator)
    assert point["snr_db"] == pytest.approx(12, abs=0.5) and point["frames"] == 10
    assert max(point["shares"], key=point["shares"].get) == "2 punctured"


@pytest.mark.slow
def test_both_ends_share_a_simulated_usrp_at_each_gain():
    printed, _ = finish(start_command(
        "throughput --radio uhd:type=dsc_loopback,air=.,loss=20 --freq 915M --gain-sweep 5,15 "
        "--rho 0.8 --frames 10 --timeout 30"))
    low, high = (line.split() for line in printed.splitlines()[-2:])
    assert float(high[1]) - float(low[1]) == pytest.approx(10, abs=1) and float(low[2]) > 1


@pytest.mark.slow
def test_the_papers_throughput_is_remade_through_the_modem(tmp_path):
    table, = result_of("reproduce", "--paper", "dsttcm-modem", "--out", tmp_path)["tables"]
    for row in (dict(zip(table["columns"], row)) for row in table["rows"]):
        sent, elapsed = (float(row[key].split()[0])
                         for key in ("Through the modem", "With silence"))
        assert 0 < elapsed < sent < min(row["Limit"], 4)
    assert (tmp_path / "dsttcm-modem.png").exists()
