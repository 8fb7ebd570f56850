# SPDX-License-Identifier: GPL-3.0-or-later
"""zmq:OUT,IN puts a user's own channel between the ends, or a network."""

import math
import time
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from typing import Any

from ..flowgraph import NO_SAMPLES, BurstSink, SampleSource, whole_samples
from .radio import POLL_SECONDS, USUAL_SPS, Port, Radio, RadioLost, Tuning

LONGEST_MESSAGE = 1 << 28
# Of bursts that the channel has not taken. Older ones would only be stale when it comes up.
QUEUED_BURSTS = 4
LINGER_MS = 1000
# The one-way receiver looks beyond a burst before it reads it. So a stream that pauses this long is
# followed by the silence that a radio would hear.
PAUSE_SECONDS, SILENT_SYMBOLS = 2, 8192


def _pieces(socket: Any, tuning: Tuning) -> Iterator[bytes]:
    paused_at = math.inf
    while True:
        if socket.poll(1000 * POLL_SECONDS):
            yield socket.recv()
            paused_at = time.monotonic() + PAUSE_SECONDS
        elif time.monotonic() > paused_at and not tuning.is_two_way:
            paused_at = math.inf
            yield bytes(NO_SAMPLES.itemsize * SILENT_SYMBOLS *
                        math.ceil(tuning.sps_at(tuning.rate) or USUAL_SPS))
        else:
            yield b""


def _send(socket: Any, tuning: Tuning, burst: Any) -> None:
    import zmq

    if socket.poll(0 if tuning.is_two_way else 1000 * tuning.timeout, zmq.POLLOUT):
        socket.send(burst)
    elif not tuning.is_two_way:
        raise RadioLost(f"nothing takes the samples at {socket.last_endpoint.decode()}")


def connect(address: str, sending: Tuning | None, listening: Tuning | None, stack: ExitStack
            ) -> Radio:
    import zmq

    ends = address.split(",")
    if len(ends) != 2 or (sending and not ends[0]) or (listening and not ends[1]):
        raise ValueError("zmq:OUT,IN takes two ZeroMQ addresses, such as "
                         "zmq:tcp://127.0.0.1:5001,tcp://127.0.0.1:5002")
    context = stack.enter_context(zmq.Context())

    def open_socket(kind: int, end: str, **options: int) -> Any:
        socket = stack.enter_context(context.socket(kind))
        for name, value in options.items():
            setattr(socket, name, value)
        try:
            if end.startswith("@") or "://*:" in end:
                socket.bind(end.removeprefix("@"))
            else:
                socket.connect(end)
        except zmq.ZMQError as error:
            raise ValueError(f"{end!r} is not a ZeroMQ address that can be used: "
                             f"{error.strerror}") from error
        return socket

    radio = Radio(None, None)
    if sending:
        out = open_socket(zmq.PUSH, ends[0], sndhwm=QUEUED_BURSTS, linger=LINGER_MS)
        radio.sending = Port(BurstSink(partial(_send, out, sending)), sending.rate,
                             sending.sps_at(sending.rate))
    if listening:
        incoming = open_socket(zmq.PULL, ends[1], maxmsgsize=LONGEST_MESSAGE, linger=0)
        radio.listening = Port(SampleSource(whole_samples(_pieces(incoming, listening))),
                               listening.rate, listening.sps_at(listening.rate))
    return radio
