# SPDX-License-Identifier: GPL-3.0-or-later
"""The commands on the real SoapyHackRF and SoapyRTLSDR modules, over tools/usb_stand_in.cc."""

import json
import sys
from pathlib import Path

import pytest
from support import BUILD, arrived, finish, start_isolated

HACKRF = "--radio soapy:driver=hackrf --rate 2M --freq 915M"
RTL_SDR = "--radio soapy:driver=rtlsdr --rate 2M --freq 915M"
MODULES = [*Path(sys.prefix).glob("lib/*/SoapySDR/modules*/lib[Hr]*Support.so")]
pytestmark = pytest.mark.skipif(len(MODULES) < 2, reason="the Soapy modules are not installed")


def start(options):
    return start_isolated(BUILD / "gr_dsc", *options.split(),
                          LD_PRELOAD=str(BUILD / "tests/libusb_stand_in.so"))


@pytest.mark.parametrize("size, tuning", [(2000, ""), (15000, "--lo-offset 400k")])
def test_every_sample_of_tx_leaves_a_hackrf(pair, size, tuning):
    (pair / "source").write_bytes((pair / "source").read_bytes()[:size])
    finish(start(f"tx source --mode 2 {HACKRF} --symbol-rate 500k {tuning}"))
    heard = finish(start(f"rx {RTL_SDR} {tuning.replace('400k', '-300k')} --side side --out out "
                         "--seconds 20 --json"))
    assert arrived(pair) and json.loads(heard[0])["verified"] and "Overflows: none" in heard[1]
    filters = dict(line.split() for line in (pair / "filters").read_text().splitlines())
    assert all(1.7e6 <= int(filters[name]) <= 2.5e6 for name in ("hackrf", "rtlsdr"))


def test_a_hackrf_sends_to_an_rtl_sdr_whose_requests_cross_a_network(pair):
    receiver = start(f"receive {RTL_SDR} --side side --out out --return-radio zmq:ipc://back,")
    try:
        finish(start(f"send source {HACKRF} --symbol-rate 500k --return-radio zmq:,@ipc://back"))
    finally:
        finish(receiver)
    assert arrived(pair)


@pytest.mark.parametrize("options, cause", [
    (f"send source {HACKRF}", "--return-radio"), (f"tx source {HACKRF} --lo-offset 1M", "at most"),
    (f"send source {HACKRF} --return-radio zmq:,@ipc://back --tx-antenna X", "no antenna 'X'")])
def test_what_a_hackrf_cannot_do_is_refused_at_once(pair, options, cause):
    assert cause in finish(start(options), status=2)[1]
