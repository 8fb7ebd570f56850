# SPDX-License-Identifier: GPL-3.0-or-later
"""doctor --radio and ber --radio, on the simulated USRP."""

import json
import math

import pytest
from gnuradio import dsc
from support import command, finish, result_of, start_command, wait_until

RADIO = "--freq 915M --radio uhd:type=dsc_loopback,air=.,carrier=0.3"
# A burst has a power of 0.205 and 2 samples in a symbol, and the device adds a noise of 0.0008.
OWN_SNR_DB = 27.1


def on_air(options, status=0):
    return json.loads(finish(start_command(f"{options} --json"), status)[0])


def fixes(report):
    return " ".join(finding["fix"] or "" for finding in report["findings"])


def test_the_doctor_measures_a_cable(pair):
    report = on_air(f"doctor {RADIO} --cable --seconds 2 --plot heard.png")
    at = report["radio"]
    assert at["carrier_offset_hz"] == pytest.approx(0.3e6 / (2 * math.pi), abs=20)
    assert at["snr_db"] == pytest.approx(OWN_SNR_DB, abs=0.7)
    assert at["noise_floor_db"] == pytest.approx(10 * math.log10(2 * 0.02 ** 2), abs=1)
    assert at["latency_seconds"] >= 0 and at["clipped"] == at["overflows"] == 0
    assert (pair / "heard.png").stat().st_size > 10_000


@pytest.mark.slow
def test_the_doctor_says_what_to_change(pair):
    silence = on_air(f"doctor {RADIO} --seconds 0.3", status=1)
    assert "check that the sender runs" in fixes(silence) and silence["radio"]["snr_db"] is None
    finish(start_command(f"tx source {RADIO},loss=20 --tx-gain 32"))
    loud = on_air(f"doctor {RADIO} --seconds 1")
    assert "lower the receive gain" in fixes(loud) and loud["radio"]["clipped"] > 0.01


SCHEMES = {"dsttcm": "--mode 2", "incremental": "", "utcm": "--frame-bits 4000",
           "ra": "--frame-bits 4000", "relay": "--frame-bits 4000"}


def half_way(options):
    """The SNR at which half of the simulated frames fail."""
    found = result_of("ber", *options.split(), "--frames", 60, "--target-fer", 0.5,
                      "--snr", "-12,10")
    return found["target"]["snr_db"]


@pytest.mark.slow
@pytest.mark.parametrize("scheme", SCHEMES)
def test_each_curve_is_within_half_a_decibel_of_simulation(pair, scheme):
    options = f"--scheme {scheme} {SCHEMES[scheme]}"
    middle = half_way(options)
    below, above = on_air(f"ber {options} {RADIO} --frames 30 "
                          f"--snr {middle - 0.5},{middle + 0.5}")["points"]
    assert below["fer"] > 0.5 > above["fer"] and above["missed_bursts"] == 0


@pytest.mark.slow
def test_a_run_through_a_radio_resumes_and_is_drawn_with_simulation(pair):
    options = "--scheme uncoded --channel awgn --frame-bits 8000 --snr 4"
    on_air(f"ber {options} {RADIO} --rate 2M --frames 2 --out air.csv")
    result = on_air(f"ber {options} {RADIO} --rate 2M --frames 12 --out air.csv")
    assert result["points"][0]["ber"] == pytest.approx(math.erfc(10 ** 0.2) / 2, rel=0.1)
    assert "dsc_loopback" in dsc.load_result("air.csv")["settings"]["radio"]
    assert result["receiver_is_given"] == ["correlation"]
    mixed = command("ber", *options.split(), "--out", "air.csv")
    assert mixed.returncode == 2 and "holds a run with radio" in mixed.stderr
    result_of("ber", *options.split(), "--frames", 2, "--out", "model.json")
    assert command("plot", "air.csv", "model.json", "--out", "both.svg").returncode == 0
    assert all(word in (pair / "both.svg").read_text() for word in ("dsc_loopback", "simulated"))


@pytest.mark.slow
def test_a_sweep_of_the_gain_measures_each_snr(pair):
    points = on_air(f"ber --scheme uncoded --channel awgn --frames 6 {RADIO},loss=40 "
                    "--gain-sweep 14,17")["points"]
    for point, gain in zip(points, (14, 17), strict=True):
        assert point["snr_db"] == pytest.approx(OWN_SNR_DB + gain - 40, abs=0.4)
        assert point["ber"] == pytest.approx(math.erfc(10 ** (point["snr_db"] / 20)) / 2, rel=0.2)


@pytest.mark.slow
def test_two_hosts_share_only_the_seed(pair):
    options = f"ber --scheme relay --location A --frame-bits 2000 {RADIO}"
    sender = start_command(f"{options} --only send --seed 5")
    try:
        wait_until((pair / "915000000").exists)
        poor, good = on_air(f"{options} --only receive --seed 5 --snr -6,1 --frames 8")["points"]
        stranger = finish(start_command(f"{options} --only receive --seed 6 --snr 1"), status=2)[1]
    finally:
        sender.terminate()
    assert "Sent" in finish(sender)[0]
    assert (poor["frame_errors"], good["frame_errors"], good["frames"]) == (8, 0, 8)
    assert "another seed" in stranger


@pytest.mark.parametrize("options, status, cause", [
    ("--snr 25", 2, "own noise allows this experiment only 1"),
    ("--snr 1 --only receive --timeout 0.2", 1, "only noise"),
    ("--snr 1 --gain-sweep 1,2", 2, "leave out --snr"),
])
@pytest.mark.slow
def test_what_the_radios_cannot_do_is_said(pair, options, status, cause):
    assert cause in finish(start_command(f"ber {RADIO} {options} --out x.json"), status)[1]
    assert not (pair / "x.json").exists()


@pytest.mark.slow
def test_a_radio_that_overflows_in_every_frame_ends_the_run(pair):
    radio = f"{RADIO},overflow_at=100000,overflow_every=20000"
    assert "overflows within" in finish(start_command(f"ber {radio} --snr 1"), status=2)[1]
