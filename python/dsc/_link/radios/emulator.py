# SPDX-License-Identifier: GPL-3.0-or-later
"""emulator[:ADDRESS] is a radio on the medium of `gr_dsc emulate`."""

import select
import socket
import time
from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any

from .. import emulator_wire as wire
from ..flowgraph import BurstSink, SampleSource, whole_samples
from .radio import POLL_SECONDS, USUAL_RATE, Port, Radio, RadioLost, Tuning, tell_if_changed

GONE = "the emulator has ended"


def _reach(address: str, timeout: float) -> socket.socket:
    """The emulator may be started second."""
    family, place = wire.parse_address(address)
    deadline = time.monotonic() + timeout
    while True:
        connection = socket.socket(family)
        connection.settimeout(max(timeout, 1))
        try:
            connection.connect(place)
            return connection
        except OSError as error:
            connection.close()
            if time.monotonic() > deadline:
                raise RadioLost(f"no emulator answers at {wire.describe(place)}; start one with "
                                "gr_dsc emulate") from error
        time.sleep(POLL_SECONDS)


def _greet(connection: socket.socket, tuning: Tuning, listens: bool) -> tuple[float, float]:
    """The sample rate, and the samples per symbol."""
    try:
        connection.sendall(wire.CALL.pack(wire.MAGIC, listens))
        with connection.makefile("rb", buffering=0) as stream:
            greeting = b""
            while piece := stream.read(wire.GREETING.size - len(greeting)):
                greeting += piece
    except OSError:
        greeting = b""
    if len(greeting) < wire.GREETING.size or not greeting.startswith(wire.MAGIC):
        raise RadioLost("what answers there is not this release's emulator, or is full")
    _, rate, sps = wire.GREETING.unpack(greeting)
    if abs((tuning.sps_at(rate) or sps) - sps) > 1e-6:
        raise ValueError(f"the emulator's SNR is for --sps {sps:g}, not {tuning.sps_at(rate):g}")
    if tuning.rate != USUAL_RATE:
        tell_if_changed("sample rate", tuning.rate, rate, 0, "Hz")
    return rate, sps


def _pieces(connection: socket.socket) -> Iterator[bytes]:
    try:
        while True:
            if not select.select([connection], [], [], POLL_SECONDS)[0]:
                yield b""
            elif piece := connection.recv(1 << 20):
                yield piece
            else:
                raise RadioLost(GONE)
    except ConnectionError as error:
        raise RadioLost(GONE) from error


def connect(address: str, sending: Tuning | None, listening: Tuning | None, stack: ExitStack
            ) -> Radio:
    tuning = next(each for each in (sending, listening) if each)
    connection = stack.enter_context(_reach(address, tuning.timeout))
    wire.send_at_once(connection)
    rates = _greet(connection, tuning, listening is not None)

    def send(burst: Any) -> None:
        if len(burst) > wire.LONGEST_BURST:
            raise ValueError(f"the emulator takes bursts of at most {wire.LONGEST_BURST} samples")
        try:
            connection.sendall(wire.LENGTH.pack(len(burst)) + burst.tobytes())
        except OSError as error:
            raise RadioLost(GONE) from error

    source = SampleSource(whole_samples(_pieces(connection))) if listening else None
    return Radio(Port(BurstSink(send), *rates) if sending else None,
                 Port(source, *rates) if listening else None)
