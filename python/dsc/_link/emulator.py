# SPDX-License-Identifier: GPL-3.0-or-later
"""Gives the core's medium a clock, and a ZeroMQ ROUTER at which radios join it.

A radio sends [MAGIC, whether it listens] and gets a GREETING, then what it hears as cf32. On a
second socket it sends [the first's routing id, a cf32 burst], which is answered once on the air.
"""

import math
import os
import socket
import struct
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import zmq

from .. import _native
from .._formats.live_recording import LiveRecording

USUAL_HOST, USUAL_PORT = "127.0.0.1", 52400
MAGIC = b"gr-dsc emulator 3"
GREETING = struct.Struct(f"<{len(MAGIC)}sdd")  # MAGIC, the sample rate, and samples per symbol
LONGEST_BURST: int = _native.LONGEST_BURST
LONGEST_BACKLOG = 512  # ticks, or 2 s, after which a radio that does not read loses samples
MOST_MESSAGES = 64  # between two ticks, so that a flood cannot stop the clock
SAMPLE_BYTES = 8


def parse_address(text: str) -> str:
    """A path with a slash, or [HOST:]PORT with its defaults filled in."""
    text = text.removeprefix("tcp://")
    if "/" in text:
        return text
    host, _, port = text.rpartition(":")
    if text and not (port.isdecimal() and int(port) < 1 << 16):
        raise ValueError(f"the emulator's address is [HOST:]PORT or a path, not {text!r}")
    host = host.strip("[]") or USUAL_HOST
    return (f"[{host}]" if ":" in host else host) + f":{int(port or USUAL_PORT)}"


def endpoint(place: str) -> str:
    # ZeroMQ gives a meaning of its own to a path that begins with @ or *.
    return f"ipc://{os.path.join('.', place)}" if "/" in place else f"tcp://{place}"


@contextmanager
def listener(address: str) -> Iterator[Any]:
    place = parse_address(address)
    with zmq.Context() as context, context.socket(zmq.ROUTER) as server, ExitStack() as stack:
        server.router_mandatory, server.linger, server.ipv6 = True, 0, place.startswith("[")
        server.sndhwm, server.rcvhwm = LONGEST_BACKLOG, 2
        server.maxmsgsize = LONGEST_BURST * SAMPLE_BYTES
        try:
            if "/" in place:
                _refuse_if_taken(Path(place))
                server.bind(endpoint(place))
                stack.callback(Path(place).unlink, missing_ok=True)
            else:  # ZeroMQ does not look up a name that it binds
                host, _, port = place.rpartition(":")
                server.bind(f"tcp://{host if server.ipv6 else socket.gethostbyname(host)}:{port}")
        except (OSError, zmq.ZMQError) as error:
            hint = "; is an emulator running already?" * (error.errno == zmq.EADDRINUSE)
            raise ValueError(f"cannot listen at {place}: {error.strerror or error}{hint}"
                             ) from error
        yield server


def _refuse_if_taken(path: Path) -> None:
    """ZeroMQ deletes whatever is there, which is right only for an abandoned socket."""
    with socket.socket(socket.AF_UNIX) as probe:
        if os.path.lexists(path) and (not path.is_socket() or probe.connect_ex(str(path)) == 0):
            raise OSError("Address already in use")


class Emulator:
    """`record` gets what one more radio would hear, while any other is there."""

    def __init__(self, medium: Any, server: Any, rate: float, sps: float,
                 record: LiveRecording | None) -> None:
        self.medium, self.server, self.record = medium, server, record
        self.greeting = GREETING.pack(MAGIC, rate, sps)
        self.guests: dict[bytes, tuple[int, bool]] = {}  # by routing id: port, and if it listens
        self.waiting: dict[bytes, tuple[bytes, Any]] = {}  # the same: whom to answer, and a burst
        self.record_port: int = medium.PORTS - 1
        self.is_stopped = False
        self.pacer = _native.pacer(rate)
        if record:
            medium.open(self.record_port)

    def _send(self, to: bytes, data: Any) -> bool:
        """False if the radio has left. One that has stalled loses the message."""
        try:
            self.server.send_multipart([to, data], zmq.NOBLOCK)
        except zmq.ZMQError as error:
            return error.errno != zmq.EHOSTUNREACH
        return True

    def _admit(self, name: bytes, listens: bool) -> None:
        free = set(range(self.record_port)) - {port for port, _ in self.guests.values()}
        if self._send(name, self.greeting if free else b"") and free:
            self.guests[name] = min(free), listens
            self.medium.open(min(free))

    def _transmit(self, name: bytes) -> None:
        """A radio that is too far ahead of the air gets no answer yet, and so has to wait."""
        sender, burst = self.waiting[name]
        port = self.guests[name][0]
        if self.medium.transmit(port, burst):
            if self.record:
                start = self.record.count + self.medium.sending_for(port) - len(burst)
                self.record.annotate(start, len(burst), f"radio {port}", {"dsc:radio": port})
            del self.waiting[name]
            self._send(sender, b"")

    def _serve(self, until: float) -> None:
        for _ in range(MOST_MESSAGES):
            if not self.server.poll(max(math.ceil(1000 * (until - time.monotonic())), 0)):
                return
            sender, *frames = self.server.recv_multipart()
            head, body = frames if len(frames) == 2 else (b"", b"")
            if head == MAGIC and sender not in self.guests:
                self._admit(sender, any(body))
            elif head in self.guests and body and len(body) % SAMPLE_BYTES == 0:
                self.waiting[head] = sender, np.frombuffer(body, np.complex64)
                self._transmit(head)

    def _tick(self, count: int) -> None:
        for name in list(self.waiting):
            self._transmit(name)
        for name, (port, listens) in list(self.guests.items()):
            heard = self.medium.listen(port, count)
            # Only sending shows that a radio has left, so each gets a message.
            if not self._send(name, heard if listens else b""):
                del self.guests[name]
                self.waiting.pop(name, None)
                self.medium.close(port)
        if self.record:
            heard = self.medium.listen(self.record_port, count)
            if self.guests:
                self.record.write(heard)
        self.medium.advance(count)

    def stop(self) -> None:
        self.is_stopped = True

    def run(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        while not self.is_stopped and (now := time.monotonic()) < end:
            if now >= self.pacer.next_tick:
                self._tick(self.pacer.tick(now))
            self._serve(self.pacer.next_tick)
