# SPDX-License-Identifier: GPL-3.0-or-later
"""Where `rx` gets its samples: a recording or a radio, with the sender that is in them."""

import math
import sys
import time
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import chain
from typing import Any, BinaryIO

from .. import _native, _signals
from .._formats.recording import Recording
from .._formats.recording_output import RecordingNotes, recording_output
from .._formats.streams import is_stream
from .._link.flowgraph import NO_SAMPLES
from .._link.radios.radio import USUAL_RATE, USUAL_SPS, Radio, is_usable_sps, likely_sps, sps_for
from .._link.transceiver import Piece, Transceiver, running
from . import radio_options
from .options import USUAL_FRAME_BITS

# What an RTL-SDR usually runs at, for a raw file that does not say.
RTL_SDR_RATES = (1.024e6, 2.048e6, 2.4e6)


@dataclass
class Sender:
    sps: float
    frame_bits: int
    scheme: str
    chunks: Iterator[Any]  # from before its first burst; an empty one is no samples yet


@dataclass
class TwoWaySender:
    sps: float
    chunks: Iterator[Any]  # from before its hello


@dataclass
class Input:
    watch: Any
    read: Callable[[], Iterator[Any]]
    rounds: list[list[float]]  # of samples per symbol to try; only a file has more than one
    is_repeatable: bool = False
    frame_bits: int | None = None
    notes: RecordingNotes | None = None
    may_replay: bool = False

    def find_sender(self, arguments: Namespace) -> Sender | TwoWaySender | None:
        for number, candidates in enumerate(self.rounds):
            search = _native.rate_search(candidates)
            two_way = self.may_replay and _native.rate_search(candidates, True)
            chunks = self.read() if number else map(self.watch.see, self.read())
            for chunk in chain(filter(len, chunks), [NO_SAMPLES]):
                if found := search.feed(chunk):
                    return self._sender(found, chunks, arguments)
                if two_way and (found := two_way.feed(chunk)):
                    return TwoWaySender(found["sps"], self.read() if self.is_repeatable else
                                        chain(self.watch.forget(), chunks))
                self.watch.keeps_all = search.is_in_a_burst() and not self.is_repeatable
        return None

    def _sender(self, first: dict[str, Any], rest: Iterator[Any], arguments: Namespace) -> Sender:
        sps = first["sps"]
        told = first["frame_bits"] if first["frame_bits"] >= 64 else self.frame_bits
        if not (arguments.frame_bits or told):
            print("The first burst does not say how long a frame is: taking --frame-bits "
                  f"{USUAL_FRAME_BITS}.", file=sys.stderr)
        chunks: Iterator[Any] = chain(self.watch.forget(), rest)
        if self.is_repeatable:
            self.watch = _native.watch(self.watch.rate, self.watch.full_scale, kept=0)
            chunks = map(self.watch.see, self.read())
        sender = Sender(sps, arguments.frame_bits or told or USUAL_FRAME_BITS,
                        arguments.scheme or first["scheme"], chunks)
        if self.notes:
            self.notes.sps, self.notes.frame_bits = sps, sender.frame_bits
        return sender


def from_recording(recording: Recording, arguments: Namespace) -> Input:
    """Its metadata may date from before resampling, so nothing in it is certain."""
    rate = arguments.sample_rate or recording.sample_rate
    if arguments.symbol_rate and not rate:
        raise ValueError("--symbol-rate needs --rate, since the recording does not give one")
    if arguments.symbol_rate or arguments.sps:
        rounds = [[arguments.sps or sps_for(rate or 0, arguments.symbol_rate)]]
    else:
        noted = rate / recording.symbol_rate if rate and recording.symbol_rate else recording.sps
        likely = [noted] if noted and is_usable_sps(noted) else [USUAL_SPS]
        likely += [sps for sps in likely_sps(rate)[1:] if sps not in likely]
        others = [*range(2, 9), *(USUAL_SPS * each / USUAL_RATE for each in RTL_SDR_RATES)]
        rounds = [likely, [sps for sps in others if sps not in likely]]
    is_pipe = is_stream(recording.path)
    return Input(_native.watch(rate, recording.full_scale), recording.chunks,
                 [list(chain(*rounds))] if is_pipe else rounds, not is_pipe, recording.frame_bits,
                 may_replay=True)


class _Recorder:
    def __init__(self, file: BinaryIO, notes: RecordingNotes) -> None:
        self.file, self.notes, self.count = file, notes, 0
        self.first_time: float | None = None

    def write(self, piece: Piece) -> None:
        rate = self.notes.sample_rate
        if self.count == 0:
            self.first_time = piece.device_time
        if self.count == 0 or piece.follows_gap:
            lost = None
            if piece.device_time is not None and self.first_time is not None:
                lost = max(round((piece.device_time - self.first_time) * rate) - self.count, 0)
            age = time.monotonic() - piece.arrived + len(piece.samples) / rate
            self.notes.begin_capture(self.count, lost, time.time() - age)
        self.file.write(piece.samples.data)
        self.count += len(piece.samples)


class _Listener:
    """Ctrl-C ends the stream and not the program, so that what was heard is kept."""

    def __init__(self, air: Transceiver, watch: Any, seconds: float) -> None:
        self.air, self.watch = air, watch
        self.left = seconds * (watch.rate or 0)
        self.deadline = time.monotonic() + seconds
        self.recorder: _Recorder | None = None
        _signals.end_gently(self._stop)

    def _stop(self) -> None:
        self.deadline = min(self.deadline, time.monotonic())

    def chunks(self) -> Iterator[Any]:
        while self.left >= 1:
            piece = self.air.listen()
            if (piece.arrived if piece else time.monotonic()) > self.deadline:
                return
            if piece:
                piece = piece._replace(samples=piece.samples[:int(min(self.left, 1 << 62))])
                self.left -= len(piece.samples)
                self.watch.overflows += piece.follows_gap
                if self.recorder:
                    self.recorder.write(piece)
            yield piece.samples if piece else NO_SAMPLES


def from_radio(arguments: Namespace, stack: ExitStack) -> Input:
    port = radio_options.open_one_way(arguments, stack, sends=False)
    watch = port.watch()
    notes = RecordingNotes(port.rate, port.sps, arguments.frame_bits, arguments.freq,
                           arguments.radio, port.amplifier.gain if port.amplifier else None)
    file = arguments.record and stack.enter_context(recording_output(arguments.record, notes))
    listener = _Listener(stack.enter_context(running(Radio(None, port))), watch,
                         arguments.seconds or math.inf)
    listener.recorder = _Recorder(file, notes) if file else None
    where = f"at {arguments.freq / 1e6:g} MHz" if arguments.freq else f"on {arguments.radio}"
    print(f"Listening {where}. Ctrl-C ends.", file=sys.stderr, flush=True)
    return Input(watch, listener.chunks, [[port.sps] if port.sps else likely_sps(port.rate)],
                 notes=notes)
