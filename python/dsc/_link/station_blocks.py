# SPDX-License-Identifier: GPL-3.0-or-later
"""The two-way link as blocks, each between a radio's source and its sink."""

import os
import secrets
import time
import weakref
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import gr

from .. import _native
from .._formats.files import cause_of, printable
from .._lifetime import keep_while_connected
from .._video.store import Inbox
from .backlog import PAUSE_SECONDS, Backlog
from .content import open_content
from .flowgraph import NO_SAMPLES, SILENT_BURST, BurstSource
from .radios.radio import POLL_SECONDS, Port, sps_for
from .stations import make_station, progress_of
from .store import MOST_SENDERS, FileStore, Gathering
from .watch import Watch

# From a burst's leaving the block to its leaving a radio that was idle.
RADIO_LATENCY_SECONDS = 0.25


class StationBlock(gr.hier_block2):  # type: ignore[misc]
    """Samples that were heard to bursts. `host` is a sender's with its offer, or else a store."""

    def __init__(self, name: str, host: Any, offer: Any, symbol_rate: float, sending: Port,
                 listening: Port, timeout: float, amplitude: float, watch: Watch | None = None,
                 **more_settings: Any) -> None:
        samples = gr.io_signature(1, 1, gr.sizeof_gr_complex)
        super().__init__(name, samples, samples)
        assert sending.sps and listening.sps
        self._amplifier, self._gain_db, self._watch = sending.amplifier, 0.0, watch
        settings = _native.station_settings(
            listening.sps, listening.sps * symbol_rate, amplitude, timeout, secrets.randbits(64),
            sending.sps, listening.full_scale,
            max(self._amplifier.gain - self._amplifier.lowest, 0) if self._amplifier else 0,
            **more_settings)
        self._station = make_station(settings, host, offer)
        self._progress = progress_of(self._station)
        self._sample_rate = sending.sps * symbol_rate
        self._backlog = Backlog()
        self._heard, self._is_busy = NO_SAMPLES, True
        self.speaker = BurstSource(self._bursts(), sending.length_tag)
        self.speaker.on_error = self._fail
        self.connect(self, self._backlog)
        self.connect(self.speaker, self)

    def progress(self) -> dict[str, Any]:
        return dict(self._progress)

    def figures(self) -> dict[str, Any]:
        """The modem's, once the flowgraph has been stopped."""
        return dict(self._station.figures())

    def abandon(self) -> dict[str, Any]:
        """Its last progress, once the flowgraph has been stopped."""
        return progress_of(self._station)

    def _listen(self, seconds: float) -> Any:
        if self._backlog.error:
            raise self._backlog.error
        pieces = self._backlog.take_all(seconds)
        if not pieces:
            return NO_SAMPLES
        heard = np.concatenate([piece.samples for piece in pieces])
        if self._watch:
            self._watch.overflows = self._backlog.gaps
            self._watch.see(heard)
        return heard

    def _set_gain(self, gain_db: float) -> None:
        if self._amplifier and gain_db != self._gain_db:
            self._amplifier.set(self._amplifier.gain + gain_db)
            self._gain_db = gain_db

    def _next_burst(self) -> Any:
        """Or no samples after a moment. A return to the scheduler costs more than many steps."""
        deadline = time.monotonic() + POLL_SECONDS
        while (now := time.monotonic()) < deadline and not self._station.has_ended():
            if len(self._heard) == 0:
                self._heard = self._listen(0 if self._is_busy else PAUSE_SECONDS)
                now = time.monotonic()
            taken, burst, gain_db, self._is_busy = self._station.step(now, self._heard)
            self._heard = self._heard[taken:]
            if burst is not None:
                self._set_gain(gain_db)
                return burst
        return NO_SAMPLES

    def _bursts(self) -> Iterator[Any]:
        yield SILENT_BURST
        on_air_until = 0.0
        while not (progress := progress_of(self._station))["has_ended"]:
            self._progress = progress
            burst = self._next_burst()
            on_air_until = max(on_air_until, time.monotonic()) + len(burst) / self._sample_rate
            yield burst
        while time.monotonic() < on_air_until + RADIO_LATENCY_SECONDS:
            self._backlog.take_all(PAUSE_SECONDS)
            yield NO_SAMPLES
        self._close(progress)

    def _fail(self, error: Exception) -> None:
        progress = progress_of(self._station)
        self._close(progress if progress["has_ended"] else
                    {**progress, "has_ended": True, "cause": cause_of(error)})

    def _close(self, progress: dict[str, Any]) -> None:
        self._backlog.is_closed = True
        try:
            self._end(progress)
        except Exception as error:  # the transfer's outcome stands, and must still be told
            gr.logger(self.name()).error(printable(cause_of(error)))
        self._progress = progress

    def _end(self, progress: dict[str, Any]) -> None:
        """For a block that has something to release, or to say."""


def warning_in(name: str) -> Callable[[str], object]:
    log = gr.logger(name)
    return lambda text: log.warn(printable(text))


class RadioEndBlock(StationBlock):
    """As a user's flowgraph has it: told of its radio in numbers, and logging a failure."""

    def __init__(self, name: str, host: Any, offer: Any, sample_rate: float, timeout: float,
                 sps: int, amplitude: float, symbol_rate: float, length_tag: str,
                 **more_settings: Any) -> None:
        if not sps > 0:
            raise ValueError(f"sps must be from 2 to 8, not {sps}")
        ratio = sps_for(sample_rate, symbol_rate) if symbol_rate else sps
        port = Port(None, sample_rate, ratio, length_tag=length_tag)
        super().__init__(name, host, offer, sample_rate / ratio, port, port, timeout, amplitude,
                         **more_settings)
        self._host = host
        keep_while_connected(self)

    def _release_at_end(self, stack: ExitStack) -> None:
        self._release = weakref.finalize(self, stack.close)

    def _end(self, progress: dict[str, Any]) -> None:
        log = gr.logger(self.name())
        if not progress["succeeded"]:
            log.error(printable(progress["cause"]))
        for address, sender in enumerate(progress["senders"], 1):
            if not sender["succeeded"]:
                log.error(f"sender {address}: {printable(sender['cause'])}")
        for store in getattr(self._host, "stores", [self._host] * isinstance(self._host, Inbox)):
            if kept := store.keep_incomplete():
                log.error(printable(f"what came is in {kept}"))
        self._release()


class file_sender(RadioEndBlock):
    """The whole sending end. Input: what the radio hears. Output: bursts for it to send."""

    def __init__(self, file: str | os.PathLike[str], sample_rate: float = 1e6,
                 scheme: str | None = None, model: str | None = None, timeout: float = 60,
                 sps: int = 2, amplitude: float = 0.8, symbol_rate: float = 0,
                 length_tag: str = "", address: int = 1) -> None:
        if not 1 <= address <= MOST_SENDERS:
            raise ValueError(f"address must be from 1 to {MOST_SENDERS}, not {address}")
        with ExitStack() as stack:
            content = open_content(Path(file), stack, model)
            super().__init__("dsc_file_sender", content, content.offer(scheme), sample_rate,
                             timeout, sps, amplitude, symbol_rate, length_tag, address=address,
                             any_scheme=scheme is None)
            self._release_at_end(stack.pop_all())
        if content.remark:
            warning_in(self.name())(content.remark)


class file_receiver(RadioEndBlock):
    """The whole receiving end. Input: what the radio hears. Output: bursts for it to send."""

    def __init__(self, out: str | os.PathLike[str], side: str | os.PathLike[str] | None = None,
                 sample_rate: float = 1e6, timeout: float = 60, sps: int = 2,
                 amplitude: float = 0.8, symbol_rate: float = 0, length_tag: str = "",
                 fixed_point: bool = True, threads: int = 0, senders: int = 1,
                 even_airtime: bool = False) -> None:
        place = os.fspath(out), Path(side) if side else None, warning_in("dsc_file_receiver")
        store: Any = (Inbox(FileStore(*place, timeout)) if senders == 1 else
                      Gathering(*place, senders, even_airtime))
        super().__init__("dsc_file_receiver", store, None, sample_rate, timeout, sps, amplitude,
                         symbol_rate, length_tag, fixed_point=fixed_point, threads=threads)
        stack = ExitStack()
        stack.callback(store.close)
        self._release_at_end(stack)
