# SPDX-License-Identifier: GPL-3.0-or-later
"""A running radio, as calls that send a burst and take what was heard."""

import queue
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from gnuradio import gr

from .backlog import Backlog, Piece
from .flowgraph import NO_SAMPLES, SILENT_BURST, BurstSource, first_error
from .radios.radio import POLL_SECONDS, Radio

# Pieces are joined up to this length, since each costs a call into the core.
JOINED_SAMPLES = 1 << 16
# A sender waits once it is this far ahead of the air.
LEAD_SECONDS = 0.5


class Transceiver:
    def __init__(self, radio: Radio, drops: bool) -> None:
        self.radio, self.graph = radio, gr.top_block()
        self.backlog = Backlog(drops)
        self.on_air_until = 0.0
        self._unread: deque[Piece] = deque()
        self._outbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._blocks: list[Any] = [self.backlog]
        if radio.listening:
            self._blocks.append(radio.listening.block)
            self.graph.connect(radio.listening.block, self.backlog)
        if radio.sending:
            self._blocks += [BurstSource(self._bursts(), radio.sending.length_tag),
                             radio.sending.block]
            self.graph.connect(*self._blocks[-2:])

    def _bursts(self) -> Iterator[Any]:
        yield SILENT_BURST
        while True:
            try:
                yield self._outbox.get(timeout=POLL_SECONDS)
            except queue.Empty:
                yield NO_SAMPLES

    def _raise_any_error(self) -> None:
        if error := first_error(self._blocks):
            raise error

    def send(self, burst: Any) -> None:
        assert self.radio.sending
        while self._outbox.qsize() > 1 or self.on_air_until > time.monotonic() + LEAD_SECONDS:
            self._raise_any_error()
            time.sleep(POLL_SECONDS / 10)
        self._outbox.put(burst)
        self.on_air_until = (max(self.on_air_until, time.monotonic()) +
                             len(burst) / self.radio.sending.rate)

    def listen(self) -> Piece | None:
        """None if nothing came for a moment."""
        if not self._unread:
            self._unread.extend(self.backlog.take_all(POLL_SECONDS))
        if not self._unread:
            self._raise_any_error()
            return None
        run = [self._unread.popleft()]
        count = len(run[0].samples)
        while self._unread and not self._unread[0].follows_gap and count < JOINED_SAMPLES:
            run.append(self._unread.popleft())
            count += len(run[-1].samples)
        return run[0]._replace(samples=np.concatenate([piece.samples for piece in run]),
                               arrived=run[-1].arrived)


@contextmanager
def running(radio: Radio, drops: bool = False) -> Iterator[Transceiver]:
    transceiver = Transceiver(radio, drops)
    transceiver.graph.handle_sigint = False
    transceiver.graph.start()
    try:
        yield transceiver
    finally:
        transceiver.graph.stop()
        transceiver.graph.wait()
        transceiver.graph.disconnect_all()
