# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs both ends of the two-way link on this host's radios, for a measurement."""

import time
from argparse import Namespace
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

from gnuradio import gr

from .. import _native
from .._link.flowgraph import BurstSink, run_to_end
from .._link.radios import open_radio
from .._link.radios.radio import POLL_SECONDS, USUAL_SPS, Gain, Port, Radio, sps_for
from .._link.simulated import merged
from .._link.station_blocks import StationBlock
from .._link.transceiver import running
from .._link.trial import Trial
from . import radio_options


def _open(name: str, gain: Gain | None, arguments: Namespace, stack: ExitStack
          ) -> tuple[Port, Port]:
    """The port that sends, and the one that listens."""
    sending, listening = (radio_options.tuning_from(arguments, sends, arguments.timeout, True)
                          for sends in (True, False))
    radio = open_radio(name, replace(sending, antenna=arguments.tx_antenna,
                                     gain=gain or sending.gain), listening, stack)
    assert radio.sending and radio.listening
    if gain and not radio.sending.amplifier:
        raise ValueError("--gain-sweep needs a USRP or a Soapy radio")
    return radio.sending, radio.listening


def _open_both(gain: Gain | None, arguments: Namespace, stack: ExitStack
               ) -> list[tuple[Port, Port]]:
    """The sender's ports, and the receiver's."""
    sending, listening = _open(arguments.radio, gain, arguments, stack)
    # A radio of the emulator does not hear itself, but the same name opens another.
    if arguments.tx_radio or arguments.radio.startswith("emulator"):
        return [_open(arguments.tx_radio or arguments.radio, gain, arguments, stack),
                (sending, listening)]
    shared = stack.enter_context(running(Radio(sending, None)))
    return [(replace(sending, block=BurstSink(shared.send), length_tag=""), listening)
            for _ in range(2)]


def run_trial(trial: Trial, offer: Any, gain: Gain | None, arguments: Namespace, **receiving: Any
              ) -> dict[str, Any]:
    """The progress of both ends. The radios are opened anew, so that they hold no old samples."""
    key = arguments.key or _native.user_key()  # which may fail, so before a radio is opened
    with ExitStack() as stack:
        ends = _open_both(gain, arguments, stack)
        forward = ends[0][0]
        symbol_rate = forward.rate / (forward.sps or USUAL_SPS)
        graph, stations = gr.top_block(), []
        for (sending, listening), host in zip(ends, [(trial.content, offer), (trial, None)]):
            for port in (sending, listening):
                port.sps = port.sps or sps_for(port.rate, symbol_rate)
            stations.append(StationBlock("dsc_station", *host, symbol_rate, sending, listening,
                                         arguments.timeout, arguments.amplitude, key=key,
                                         **receiving))
            graph.connect(listening.block, stations[-1], sending.block)

        def goes_on() -> bool:
            time.sleep(POLL_SECONDS)
            trial.check()
            return not all(station.progress()["has_ended"] for station in stations)

        stack.callback(graph.disconnect_all)
        run_to_end(graph, *(port.block for end in ends for port in end), goes_on=goes_on)
    return merged(*(station.progress() for station in stations))
