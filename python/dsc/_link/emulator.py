# SPDX-License-Identifier: GPL-3.0-or-later
"""Gives the core's medium a clock, and a socket on which radios join it."""

import os
import socket
import stat
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, BinaryIO

import numpy as np

from . import emulator_wire as wire

# Samples go out in pieces of this length, as from a radio's USB. It adds to the latency, and a
# shorter one costs each radio's process a tenth of a core more.
TICK_SECONDS = 0.004
LONGEST_TICK = 1 << 15  # samples, so that bursts are still taken in while it catches up
# It slows its clock rather than fall further behind, and a radio that does loses samples.
LONGEST_LAG_SECONDS = 0.25
LONGEST_BACKLOG = 1 << 24  # bytes
SAMPLE_BYTES = 8


@contextmanager
def listener(address: str) -> Iterator[socket.socket]:
    family, place = wire.parse_address(address)
    try:
        if family == socket.AF_UNIX:
            _remove_if_abandoned(place)
        server = socket.create_server(place, family=family)
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno and error.errno > 0 else error
        raise ValueError(f"cannot listen at {wire.describe(place)}: {reason}") from error
    with server:
        server.setblocking(False)
        try:
            yield server
        finally:
            if family == socket.AF_UNIX:
                os.unlink(place)


def _remove_if_abandoned(path: str) -> None:
    with suppress(FileNotFoundError), socket.socket(socket.AF_UNIX) as probe:
        if stat.S_ISSOCK(os.lstat(path).st_mode) and probe.connect_ex(path) != 0:
            os.unlink(path)


class _Guest:
    """A radio that has joined. Each method raises ConnectionError once it should be dropped."""

    def __init__(self, connection: socket.socket, greeting: bytes) -> None:
        connection.setblocking(False)
        wire.send_at_once(connection)
        self.connection = connection
        self.listens: bool | None = None  # until its call
        self.incoming = bytearray()
        self.outgoing = bytearray(greeting)

    def _has(self, size: int) -> bool:
        """Reads no further than it must, so that a radio that is ahead of the air has to wait."""
        with suppress(BlockingIOError):
            while len(self.incoming) < size:
                if not (piece := self.connection.recv(size - len(self.incoming))):
                    raise ConnectionError
                self.incoming += piece
        return len(self.incoming) >= size

    def next_burst(self) -> Any:
        """None until all of it is here. It stays the next until `incoming` is cleared."""
        if self.listens is None:
            if not self._has(wire.CALL.size):
                return None
            magic, self.listens = wire.CALL.unpack(self.incoming)
            self.incoming.clear()
            if magic != wire.MAGIC:
                raise ConnectionError
        if not self._has(wire.LENGTH.size):
            return None
        (count,) = wire.LENGTH.unpack_from(self.incoming)
        if not 0 < count <= wire.LONGEST_BURST:
            raise ConnectionError
        if not self._has(wire.LENGTH.size + count * SAMPLE_BYTES):
            return None
        return np.frombuffer(self.incoming[wire.LENGTH.size:], np.complex64)

    def hear(self, samples: Any) -> None:
        if self.listens and len(self.outgoing) < LONGEST_BACKLOG:
            self.outgoing += samples.data
        with suppress(BlockingIOError):
            del self.outgoing[:self.connection.send(self.outgoing)]


class Emulator:
    """`record` gets what one more radio would hear, while any other is there."""

    def __init__(self, medium: Any, server: socket.socket, rate: float, sps: float,
                 record: BinaryIO | None) -> None:
        self.medium, self.server, self.rate, self.record = medium, server, rate, record
        self.greeting = wire.GREETING.pack(wire.MAGIC, rate, sps)
        self.guests: dict[int, _Guest] = {}
        self.record_port: int = medium.PORTS - 1
        self.is_stopped = False
        self.next_medium: Any = medium  # another thread may set it
        self.lost_seconds = 0.0
        if record:
            medium.open(self.record_port)

    def _admit(self) -> None:
        with suppress(BlockingIOError, ConnectionError):
            connection, _ = self.server.accept()
            free = [port for port in range(self.record_port) if port not in self.guests]
            if not free:
                connection.close()
                return
            self.guests[free[0]] = _Guest(connection, self.greeting)
            self.medium.open(free[0])

    def _drop(self, port: int) -> None:
        self.guests.pop(port).connection.close()
        self.medium.close(port)

    def _take_bursts(self, port: int, guest: _Guest) -> None:
        while (burst := guest.next_burst()) is not None and self.medium.transmit(port, burst):
            guest.incoming.clear()

    def _tick(self, count: int) -> None:
        if (medium := self.next_medium) is not self.medium:
            medium.take_over(self.medium)
            self.medium = medium
        self._admit()
        for port, guest in list(self.guests.items()):
            try:
                self._take_bursts(port, guest)
            except OSError:
                self._drop(port)
        for port, guest in list(self.guests.items()):
            try:
                guest.hear(self.medium.listen(port, count))
            except OSError:
                self._drop(port)
        if self.record:
            heard = self.medium.listen(self.record_port, count)
            if self.guests:
                self.record.write(heard.data)
        self.medium.advance(count)

    def stop(self) -> None:
        self.is_stopped = True

    def run(self, seconds: float) -> None:
        try:
            self._keep_time(seconds)
        finally:
            for port in list(self.guests):
                self._drop(port)

    def _keep_time(self, seconds: float) -> None:
        start, done = time.monotonic(), 0
        while not self.is_stopped and (elapsed := time.monotonic() - start) < seconds:
            lag = elapsed - self.lost_seconds - done / self.rate
            self.lost_seconds += max(lag - LONGEST_LAG_SECONDS, 0)
            count = min(int(lag * self.rate), LONGEST_TICK)
            self._tick(count)
            done += count
            if count < LONGEST_TICK:
                time.sleep(max(start + elapsed + TICK_SECONDS - time.monotonic(), 0))
