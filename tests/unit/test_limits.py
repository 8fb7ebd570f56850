# SPDX-License-Identifier: GPL-3.0-or-later
"""Capacities and entropies, against closed forms and numerical integration."""

import itertools

import numpy as np
import pytest
from gnuradio import dsc
from scipy import special
from support import command, result_of


def binary_entropy(p):
    return float((special.entr(p) + special.entr(1 - p)) / np.log(2))


def test_gaussian_input_has_its_closed_forms():
    snr_db = np.array([-20, -3, 0, 10, 30])
    snr = 10 ** (snr_db / 10)
    assert dsc.capacity(snr_db, channel="awgn") == pytest.approx(np.log2(1 + snr), rel=1e-4)
    assert dsc.capacity(snr_db, channel="rayleigh") == pytest.approx(
        np.exp(1 / snr) * special.exp1(1 / snr) / np.log(2), rel=1e-3)


@pytest.mark.parametrize("channel", ["awgn", "rayleigh"])
@pytest.mark.parametrize("modulation, bits", [("bpsk", 1), ("qpsk", 2), ("8psk", 3), ("16qam", 4),
                                              ("32qam", 5), ("64qam", 6), ("256qam", 8)])
def test_capacities_agree_with_monte_carlo(modulation, bits, channel):
    if bits <= 3:
        points = np.exp(2j * np.pi * np.arange(2**bits) / 2**bits)
    else:
        edge = {4: 3, 5: 5, 6: 7, 8: 15}[bits]
        grid = [complex(*pair) for pair in itertools.product(range(-edge, edge + 1, 2), repeat=2)]
        points = np.array(sorted(grid, key=abs)[:2**bits])
        points /= np.sqrt(np.mean(abs(points) ** 2))
    random, count = np.random.default_rng(0), 100_000 if bits < 8 else 25_000
    noise, gains = random.normal(size=(2, count, 1, 2)) @ [1, 1j] / 2**0.5
    amplitude = 10 ** (dsc.limit_snr(0.6 * bits, modulation, channel) / 20)
    apart = amplitude * (gains if channel == "rayleigh" else 1) * (
        random.choice(points, (count, 1)) - points)
    doubt = special.logsumexp(abs(noise) ** 2 - abs(apart + noise) ** 2, axis=1) / np.log(2)
    assert abs(bits - doubt.mean() - 0.6 * bits) < 4 * doubt.std() / count**0.5


@pytest.mark.parametrize("options, expected", [
    ("--modulation bpsk --channel awgn --bits 0.5", 0.187 - 3.010),
    ("--modulation bpsk --pe 0.07", -3.64), ("--modulation bpsk --pe 0.3", 7.68),
    ("--modulation qpsk --pe 0.1", -3.47), ("--modulation 8psk --pe 0.1 --rate 3", 4.31),
    ("--modulation 16qam --channel awgn --pe 0.1 --rate 4", 4.57),
])
def test_the_combined_limit(options, expected):
    assert result_of("limit", *options.split())["snr_db"] == pytest.approx(expected, abs=0.03)


@pytest.mark.parametrize("bits, modulation, printed_db, true_db", [
    (1, "qpsk", -6.73, -8.75), (2, "8psk", -7.09, -9.89), (3, "16qam", -7.56, -11.08)])
def test_markov_sources_have_both_bounds(bits, modulation, printed_db, true_db):
    found = result_of("limit", "--modulation", modulation, "--source-bits", bits,
                      "--rho-space", 0.8, "--rho-time", 0.8)
    assert (found["paper_eso_db"], found["eso_db"]) == pytest.approx((printed_db, true_db),
                                                                     abs=0.03)


def test_the_entropy_rate_agrees_with_counting_every_sequence():
    def side_entropy(length):
        ending_in = np.full((1, 2), 0.5)
        for _ in range(length):
            ahead = ending_in @ [[0.9, 0.1], [0.1, 0.9]]
            ending_in = np.vstack([ahead * [0.8, 0.2], ahead * [0.2, 0.8]])
        return special.entr(ending_in.sum(axis=1)).sum() / np.log(2)

    rates = dsc.slepian_wolf(0.2, rho_time=0.8)
    assert rates["side"] == pytest.approx(side_entropy(16) - side_entropy(15), abs=1e-3)
    assert rates["joint"] == pytest.approx(binary_entropy(0.1) + binary_entropy(0.2))


def test_limits_are_tabulated_and_drawn(tmp_path):
    found = result_of("limit", "--pe", 0.1, "--snr", "0,60", "--plot", tmp_path / "limit.png")
    assert found["slepian_wolf"]["joint"] == pytest.approx(1 + binary_entropy(0.1))
    assert found["capacities"][1]["64qam"] == pytest.approx(6, abs=0.01)
    assert (tmp_path / "limit.png").exists()


def test_more_bits_than_a_constellation_holds_are_refused():
    finished = command(*"limit --modulation qpsk --bits 2".split())
    assert finished.returncode == 2 and "bits" in finished.stderr
