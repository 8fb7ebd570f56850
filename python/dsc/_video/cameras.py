# SPDX-License-Identifier: GPL-3.0-or-later
"""Where a stream's pictures come from. The core decides which of them to drop."""

import os
import stat
import threading
import time
from collections import deque
from collections.abc import Callable
from typing import Any

from .. import _native
from .._formats import y4m
from .._link.content import USUAL_SCHEME

STARTED = time.monotonic()
# A camera gets ahead of the clock only by what queued up while this process was starting.
LONGEST_LEAD_SECONDS = 2.0
# A pipe is watched for this long, and for three pictures, before it is taken for a camera.
WATCHED_SECONDS = 0.4
MOST_WATCHED_BYTES = 1 << 28
QUEUED_PICTURES = 4


class Camera:
    """A stream sender's host. `read` gives each picture, and nothing at the end.

    If it `is_live`, picture n is held back until n periods after the first.
    """

    def __init__(self, name: str, header: y4m.Header, read: Callable[[], bytes], is_live: bool
                 ) -> None:
        self.name, self.header, self.is_live = name, header, is_live
        self._is_stopped = False
        self._read, self._count, self._is_paced = read, 0, is_live
        self._start: float | None = None

    def offer(self, scheme: str | None = None, frame_bits: int | None = None,
              generators: list[list[int]] | None = None, max_error: int = 0) -> Any:
        header = self.header
        offer = _native.offer(os.fsencode(self.name), header.size, scheme or USUAL_SCHEME,
                              frame_bits or 0, generators or [], header.line)
        height, width, channels = header.grid
        offer.set_samples(width, height, channels, header.sample_type, header.layout == "4:2:0")
        offer.set_stream(self.is_live)
        offer.max_error = max_error
        offer.check()
        return offer

    def complete(self, sender: Any, offer: Any, is_simulated: bool = False) -> None:
        """A stream has no fallback, and its reader checks each picture."""

    def stop(self) -> None:
        self._is_stopped = True

    def _next(self) -> bytes | None:
        return self._read()

    def capture(self, now: float) -> bytes | None:
        """None if the next picture has not come."""
        if self._is_stopped:
            return b""
        self._start = now if self._start is None else self._start
        if self._is_paced and now < self._start + self._count / self.header.rate:
            return None
        picture = self._next()
        self._count += picture is not None
        return picture


class PipeCamera(Camera):
    """Reads in a thread of its own, since the link must not wait.

    If it is live, a camera sets its own pace, and a file in the pipe is played at its rate.
    """

    def __init__(self, name: str, reader: y4m.Reader, is_live: bool) -> None:
        super().__init__(name, reader.header, reader.read, is_live)
        self._queue: deque[bytes | Exception] = deque()
        self._changed = threading.Condition()
        self._has_ended = False
        self._room = max(MOST_WATCHED_BYTES // self.header.size, 1) if is_live else 1
        threading.Thread(target=self._fill, daemon=True).start()
        self._is_paced = is_live and not self._keeps_to_the_clock()
        self._room = QUEUED_PICTURES

    def _fill(self) -> None:
        while not self._has_ended:
            item: bytes | Exception
            try:
                item = self._read()
            except (ValueError, OSError, MemoryError) as error:
                item = error
            with self._changed:
                self._queue.append(item)
                self._has_ended = not (isinstance(item, bytes) and item)
                self._changed.notify_all()
                self._changed.wait_for(lambda: len(self._queue) < self._room)

    def _keeps_to_the_clock(self) -> bool:
        """A file in a pipe comes as fast as it is read."""
        def is_ahead() -> bool:
            lead = len(self._queue) / self.header.rate - (time.monotonic() - STARTED)
            return self._has_ended or lead > LONGEST_LEAD_SECONDS or len(self._queue) >= self._room

        with self._changed:
            self._changed.wait_for(lambda: self._queue)
            watched = min(max(WATCHED_SECONDS, 3 / self.header.rate), LONGEST_LEAD_SECONDS)
            return not self._changed.wait_for(is_ahead, watched)

    def _next(self) -> bytes | None:
        if not self._queue:
            return None
        with self._changed:
            item = self._queue.popleft()
            self._changed.notify_all()
        if isinstance(item, Exception):
            raise item
        return item


def camera_of(name: str, reader: y4m.Reader, is_live: bool, in_real_time: bool = True) -> Camera:
    """Simulated time waits for a pipe."""
    if in_real_time and not stat.S_ISREG(os.fstat(reader.file.fileno()).st_mode):
        return PipeCamera(name, reader, is_live)
    return Camera(name, reader.header, reader.read, is_live)
