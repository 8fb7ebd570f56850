# SPDX-License-Identifier: GPL-3.0-or-later
"""A running radio, as calls that send a burst and take what was heard."""

import queue
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

from gnuradio import gr

from .. import _native
from .flowgraph import NO_SAMPLES, first_error
from .radios.radio import POLL_SECONDS, Radio

# A sender waits once it is this far ahead of the air.
LEAD_SECONDS = 0.5


class Piece(NamedTuple):
    samples: Any
    arrived: float  # on the monotonic clock
    follows_gap: bool
    device_time: float | None  # of its first sample, at the start and after a gap


def _next_burst(outbox: "queue.SimpleQueue[Any]") -> Any:
    try:
        return outbox.get(timeout=POLL_SECONDS)
    except queue.Empty:
        return NO_SAMPLES


class Transceiver:
    def __init__(self, radio: Radio, drops: bool) -> None:
        self.radio, self.graph = radio, gr.top_block()
        self.on_air_until = 0.0
        self._fifo = _native.receive_fifo(drops)
        self._outbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._blocks = [port.block for port in (radio.listening, radio.sending) if port]
        if radio.listening:
            self.graph.connect(radio.listening.block, self._fifo)
        if radio.sending:
            self.graph.connect(_native.burst_source(partial(_next_burst, self._outbox),
                                                    radio.sending.length_tag), radio.sending.block)

    def _raise_any_error(self) -> None:
        if error := first_error(self._blocks):
            raise error

    def send(self, burst: Any) -> None:
        assert self.radio.sending
        while self._outbox.qsize() > 1 or self.on_air_until > time.monotonic() + LEAD_SECONDS:
            self._raise_any_error()
            time.sleep(POLL_SECONDS / 10)
        self._outbox.put(burst := self.radio.sending.padded(burst))
        self.on_air_until = (max(self.on_air_until, time.monotonic()) +
                             len(burst) / self.radio.sending.rate)

    def listen(self) -> Piece | None:
        """None if nothing came for a moment."""
        if chunk := self._fifo.pop(POLL_SECONDS):
            return Piece(*chunk)
        self._raise_any_error()
        return None


@contextmanager
def running(radio: Radio, drops: bool = False) -> Iterator[Transceiver]:
    transceiver = Transceiver(radio, drops)
    transceiver.graph.handle_sigint = False
    transceiver.graph.start()
    try:
        yield transceiver
        if radio.sending:
            radio.sending.drain()
    finally:
        transceiver.graph.stop()
        transceiver.graph.wait()
        transceiver.graph.disconnect_all()
