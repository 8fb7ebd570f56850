# SPDX-License-Identifier: GPL-3.0-or-later
"""The commands and examples on the real gr-soapy blocks, with the device of tools/soapy_device.cc.
"""

import json

import pytest
from support import arrived, compile_example, finish, run_examples, start_command

RADIO = "--freq 915M --radio soapy:driver=dsc_loopback,air=."


def test_a_receiver_at_its_own_rate_finds_the_usual_sender(pair):
    listener = start_command(f"rx {RADIO},mute=1 --rate 2.048M --side side --out out --json")
    finish(start_command(f"tx source --mode 2 {RADIO} --rate 2.048M --symbol-rate 500k"))
    heard = json.loads(finish(listener)[0])
    assert arrived(pair) and heard["verified"] and heard["radio"]["symbol_rate"] == 500_000


@pytest.mark.slow
def test_requests_cross_a_network_from_a_radio_that_cannot_send(pair):
    receiver = start_command(f"receive --side side --out out {RADIO},mute=1 --rate 2.4M "
                             "--return-radio zmq:ipc://back,")
    try:
        finish(start_command(f"send source {RADIO},deaf=1 --rate 2.4M --symbol-rate 500k "
                             "--return-radio zmq:,@ipc://back"))
    finally:
        finish(receiver)
    assert arrived(pair)


@pytest.mark.parametrize("options, cause", [
    ("rx --out out --freq 1G --radio soapy:driver=absent", "no Soapy device was found"),
    (f"receive --out out {RADIO},mute=1", "--return-radio"),
    (f"rx --out out {RADIO} --rate 100M", "Unsupported sample rate"),
])
def test_a_device_that_cannot_be_used_gets_a_plain_message(pair, options, cause):
    told = finish(start_command(options), status=2)[1]
    assert cause in told and "Traceback" not in told


@pytest.mark.slow
def test_the_soapy_examples(pair):
    sender, receiver = (compile_example(f"soapy_broadcast_{end}", pair)
                        for end in ("transmitter", "receiver"))
    run_examples(sender, receiver, "--driver dsc_loopback --address air=. --freq 915M "
                                   "--rate 2.4M".split())
    assert arrived(pair)
