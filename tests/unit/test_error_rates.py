# SPDX-License-Identifier: GPL-3.0-or-later
"""Error rates on both sides of what is possible."""

import pytest
from support import result_of


def point(options):
    return result_of("ber", *options.split())["points"][0]


@pytest.mark.parametrize("options", [
    "--mode 1 --snr 1.5",
    "--mode 1 --snr 1.7 --estimate",
    "--mode 1 --snr -0.9 --channel awgn",
    "--mode 1 --snr 0.9 --unpunctured",
    "--mode 2 --snr 7.5",
    "--mode 2 --snr 3.9 --channel awgn --estimate",
    "--mode 3 --snr 11.3 --frame-bits 36000",
    "--mode 4 --snr 14.7 --frame-bits 48000",
])
@pytest.mark.slow
def test_each_mode_works_at_its_threshold(options):
    found = point(options + " --frames 200")
    assert found["ber"] <= 1e-5 and found["undetected_errors"] == 0


@pytest.mark.parametrize("options", ["--mode 3 --snr 11.3", "--mode 4 --snr 14.7"])
@pytest.mark.slow
def test_the_rescue_lowers_the_floor_of_the_high_modes(options):
    found = point(options + " --frames 8000")
    assert found["ber"] <= 4e-6 and found["undetected_errors"] == 0
    assert point(options + " --frames 2000 --iterations 8")["ber"] > 1e-5


@pytest.mark.parametrize("mode, published_db", [(1, 3.0), (2, 9.6), (3, 13.3)])
@pytest.mark.slow
def test_without_side_information_it_is_conventional_ttcm(mode, published_db):
    options = f"--mode {mode} --frame-bits {12000 * mode} --unpunctured --pe 0.5 --frames 60 --snr"
    assert point(f"{options} {published_db + 0.4}")["ber"] < 1e-4
    assert point(f"{options} {published_db - 1}")["ber"] > 1e-3


@pytest.mark.parametrize("mode, limit_db", [(1, -1.73), (2, 1.28), (3, 4.31), (4, 6.29)])
@pytest.mark.slow
def test_nothing_decodes_below_the_limit(mode, limit_db):
    assert point(f"--mode {mode} --snr {limit_db} --frames 20")["fer"] == 1


@pytest.mark.parametrize("options", [
    "--mode 1 --snr -0.6", "--mode 4 --snr 11", "--mode 2 --snr 5.3 --echo -8",
    "--mode 1 --snr 12 --channel doppler --doppler 1e-4",
])
@pytest.mark.slow
def test_the_burst_modem_keeps_the_coding_gain(options):
    assert point(f"--burst --estimate --channel awgn --frames 150 {options}")["fer"] < 0.015


@pytest.mark.slow
def test_bursts_are_found_at_minus_4_db():
    found = point("--burst --channel awgn --snr -4 --iterations 1 --frames 400")
    assert found["missed_bursts"] <= 4
