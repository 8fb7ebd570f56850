"""The two-way link as blocks, each between a radio's source and its sink."""

import os
import secrets
import threading
import time
import weakref
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import gr

from .. import _native
from .content import make_station, open_content
from .flowgraph import NO_SAMPLES, WORK_DONE, BurstSource, GuardedBlock
from .progress import progress_of
from .store import FileStore

# Seconds of samples at the usual rate, for those that come while the station decodes.
LONGEST_BACKLOG = 1 << 23
# How often the station is told the time when no samples come.
PAUSE_SECONDS = 0.005
# From a burst's leaving the block to its leaving a radio that was idle.
RADIO_LATENCY_SECONDS = 0.25
# A USRP Sink keys its transmitter when it starts, and only the end of a burst lets it go.
SILENT_BURST = np.zeros(16, np.complex64)


class _Backlog(GuardedBlock):
    """Takes samples in a thread of its own, so that a radio does not overflow during decoding."""

    def __init__(self) -> None:
        super().__init__("dsc_backlog", in_sig=[np.complex64], out_sig=None)
        self.changed = threading.Condition()
        self.chunks: list[Any] = []
        self.count = 0
        self.is_closed = False

    def move(self, items: Any) -> int:
        with self.changed:
            if not self.changed.wait_for(lambda: self.count < LONGEST_BACKLOG or self.is_closed,
                                         PAUSE_SECONDS):
                return 0
            if self.is_closed:
                return WORK_DONE
            self.chunks.append(items.copy())
            self.count += len(items)
            self.changed.notify()
        return len(items)

    def take_all(self, seconds: float) -> Any:
        with self.changed:
            self.changed.wait_for(lambda: self.chunks, seconds)
            chunks, self.chunks, self.count = self.chunks, [], 0
            self.changed.notify()
        return np.concatenate([NO_SAMPLES, *chunks])


class StationBlock(gr.hier_block2):  # type: ignore[misc]
    """Samples that were heard to bursts. `host` is a Content with its offer, or else a store."""

    def __init__(self, name: str, host: Any, offer: Any, sample_rate: float, timeout: float,
                 sps: int, amplitude: float) -> None:
        samples = gr.io_signature(1, 1, gr.sizeof_gr_complex)
        super().__init__(name, samples, samples)
        settings = _native.station_settings(sps, sample_rate, amplitude, timeout,
                                            secrets.randbits(64))
        self._station = make_station(settings, host, offer)
        self._progress = progress_of(self._station)
        self._sample_rate = sample_rate
        self._backlog = _Backlog()
        self.speaker = BurstSource(self._bursts())
        self.connect(self, self._backlog)
        self.connect(self.speaker, self)

    def progress(self) -> dict[str, Any]:
        return dict(self._progress)

    def abandon(self) -> dict[str, Any]:
        """Its last progress, once the flowgraph has been stopped."""
        return progress_of(self._station)

    def _bursts(self) -> Iterator[Any]:
        yield SILENT_BURST
        heard, is_busy, on_air_until = NO_SAMPLES, True, 0.0
        while not (progress := progress_of(self._station))["has_ended"]:
            self._progress = progress
            if len(heard) == 0:
                heard = self._backlog.take_all(0 if is_busy else PAUSE_SECONDS)
            taken, burst, is_busy = self._station.step(time.monotonic(), heard)
            heard = heard[taken:]
            if burst is not None:
                on_air_until = max(on_air_until, time.monotonic()) + len(burst) / self._sample_rate
            yield NO_SAMPLES if burst is None else burst
        while time.monotonic() < on_air_until + RADIO_LATENCY_SECONDS:
            self._backlog.take_all(PAUSE_SECONDS)
            yield NO_SAMPLES
        self._end(progress)
        self._progress = progress
        self._backlog.is_closed = True

    def _end(self, progress: dict[str, Any]) -> None:
        """For a block that has something to release, or to say."""


class _FileBlock(StationBlock):
    def _release_at_end(self, stack: ExitStack) -> None:
        self._release = weakref.finalize(self, stack.close)

    def _end(self, progress: dict[str, Any]) -> None:
        self._release()
        if not progress["succeeded"]:
            gr.logger(self.name()).error(progress["cause"])


class file_sender(_FileBlock):
    """The whole sending end. Input: what the radio hears. Output: bursts for it to send."""

    def __init__(self, file: str | os.PathLike[str], sample_rate: float = 1e6,
                 scheme: str | None = None, model: str | None = None, timeout: float = 60,
                 sps: int = 2, amplitude: float = 0.8) -> None:
        with ExitStack() as stack:
            content = open_content(Path(file), stack, model)
            super().__init__("dsc_file_sender", content, content.offer(scheme), sample_rate,
                             timeout, sps, amplitude)
            self._release_at_end(stack.pop_all())
        if content.remark:
            gr.logger(self.name()).warn(content.remark)


class file_receiver(_FileBlock):
    """The whole receiving end. Input: what the radio hears. Output: bursts for it to send."""

    def __init__(self, out: str | os.PathLike[str], side: str | os.PathLike[str] | None = None,
                 sample_rate: float = 1e6, timeout: float = 60, sps: int = 2,
                 amplitude: float = 0.8) -> None:
        store = FileStore(os.fspath(out), Path(side) if side else None,
                          gr.logger("dsc_file_receiver").warn)
        super().__init__("dsc_file_receiver", store, None, sample_rate, timeout, sps, amplitude)
        stack = ExitStack()
        stack.callback(store.close)
        self._release_at_end(stack)
