# SPDX-License-Identifier: GPL-3.0-or-later
"""Takes a radio's samples in a thread of its own, so that it does not overflow during decoding."""

import threading
import time
from typing import Any, NamedTuple

import numpy as np
import pmt

from .flowgraph import WORK_DONE, GuardedBlock

# Seconds of samples at the usual rate.
LONGEST_BACKLOG = 1 << 23
PAUSE_SECONDS = 0.005
# gr-uhd and gr-soapy set the first at the start and after an overflow, and the second if they can.
RESTART_TAG, TIME_TAG = pmt.intern("rx_rate"), pmt.intern("rx_time")


class Piece(NamedTuple):
    samples: Any
    arrived: float  # on the monotonic clock
    follows_gap: bool
    device_time: float | None  # of its first sample, at the start and after a gap


class Backlog(GuardedBlock):
    """When it is full it makes the radio wait, or with `drops` leaves a gap."""

    def __init__(self, drops: bool = False) -> None:
        super().__init__("dsc_backlog", in_sig=[np.complex64], out_sig=None)
        self.changed = threading.Condition()
        self.pieces: list[Piece] = []
        self.count = self.gaps = 0
        self.drops, self.has_dropped, self.is_closed = drops, False, False

    def _first_piece(self, items: Any) -> Piece:
        first = self.nitems_read(0)
        restarts = [tag.offset - first for tag in
                    self.get_tags_in_window(0, 0, len(items), RESTART_TAG)]
        times = [pmt.to_python(tag.value) for tag in
                 (self.get_tags_in_window(0, 0, 1, TIME_TAG) if 0 in restarts else ())]
        end = min((place for place in restarts if place > 0), default=len(items))
        return Piece(items[:end].copy(), time.monotonic(),
                     self.has_dropped or (first > 0 and 0 in restarts),
                     sum(times[0]) if times else None)

    def move(self, items: Any) -> int:
        with self.changed:
            if not self.changed.wait_for(lambda: self.count < LONGEST_BACKLOG or self.is_closed,
                                         0 if self.drops else PAUSE_SECONDS):
                self.has_dropped = self.drops
                return len(items) if self.drops else 0
            if self.is_closed:
                return WORK_DONE
            piece = self._first_piece(items)
            self.has_dropped = False
            self.pieces.append(piece)
            self.count += len(piece.samples)
            self.gaps += piece.follows_gap
            self.changed.notify()
        return len(piece.samples)

    def take_all(self, seconds: float) -> list[Piece]:
        with self.changed:
            self.changed.wait_for(lambda: self.pieces, seconds)
            pieces, self.pieces, self.count = self.pieces, [], 0
            self.changed.notify()
        return pieces
