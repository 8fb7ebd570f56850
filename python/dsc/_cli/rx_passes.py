# SPDX-License-Identifier: GPL-3.0-or-later
"""Decodes a broadcast. If it is repeated, each frame is taken from a pass in which it is whole."""

import shutil
import tempfile
import time
from collections import Counter, deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, BinaryIO, cast

import numpy as np
from gnuradio import gr

from .. import _native as dsc
from .._formats.files import short_digest, size_of
from .._link.flowgraph import BitSink, SampleSource, bits_of, run_to_end
from .._link.readers import file_reader
from . import rx_causes
from .progress import progress_bar
from .rx_input import Sender

DROPS = {
    "cut_short": "bursts were cut short",
    "unreadable_headers": "bursts had an unreadable header",
    "impossible_headers": "headers held impossible values",
    "other_versions": "bursts were in an air format that this release does not know",
    "bad_samples": "samples were not finite",
    "malformed": "bursts did not fit the decoder; are --frame-bits and --scheme right?",
    "duplicates": "bursts repeated a frame",
    "new_senders": "times another sender began",
}
SIGNS_OF_ANOTHER_SENDER = {"malformed", "new_senders"}
EXPLAINED_FRAMES, COMPARED_FRAMES = 1000, 8
# More than a flowgraph reads past the end of a pass.
KEPT_SAMPLES = 1 << 21
# On a radio or a pipe, the next pass must begin within this time.
WAIT_SECONDS = 3.0


@dataclass
class Heard:
    frames: int = 0
    source_bits: int = 0
    lost_frames: list[int] = field(default_factory=list)
    complete: bool = False
    mixed: bool = False
    gave_up: bool = False
    verified: bool = False  # by the sender's digest of the whole
    snr_db: float | None = None  # the mean over the frames that were recovered
    drops: dict[str, int] = field(default_factory=dict)
    cause: str | None = None  # of the frames that were lost
    passes: int = 1  # that were combined
    other_transmissions: int = 0  # of other files, which were not used

    @property
    def is_whole(self) -> bool:
        return self.complete and not self.lost_frames

    def note(self, frame: dict[str, Any], frame_bits: int) -> None:
        self.frames += 1
        self.source_bits += frame["bits"]
        self.complete = frame["bits"] < frame_bits
        if not frame["crc_ok"]:
            self.lost_frames.append(frame["frame"])
            return
        mean = self.snr_db or 0
        self.snr_db = mean + (frame["snr_db"] - mean) / (self.frames - len(self.lost_frames))


class _Tape:
    """Samples that can be read again from a little way back."""

    def __init__(self, chunks: Iterator[Any]) -> None:
        self._chunks, self._kept = chunks, deque[Any]()
        self._start = self._end = 0

    def read_from(self, sample: int, goes_on: Callable[[], bool]) -> Iterator[Any]:
        skipped = sample - self._start
        for chunk in list(self._kept):
            yield chunk[max(skipped, 0):]
            skipped -= len(chunk)
        while goes_on() and (chunk := next(self._chunks, None)) is not None:
            self._kept.extend([chunk] * bool(len(chunk)))
            self._end += len(chunk)
            while self._kept and self._end - self._start - len(self._kept[0]) > KEPT_SAMPLES:
                self._start += len(self._kept.popleft())
            yield chunk

    def nearest_to(self, sample: int) -> int:
        return min(max(sample, self._start), self._end)


@dataclass
class _Pass:
    file: BinaryIO
    frame_bits: int
    heard: Heard = field(default_factory=Heard)
    digest: int | None = None
    lost: list[dict[str, Any]] = field(default_factory=list)  # the first such frames' tags

    def note(self, frame: dict[str, Any]) -> None:
        self.heard.note(frame, self.frame_bits)
        if not frame["crc_ok"] and len(self.lost) < EXPLAINED_FRAMES:
            self.lost.append(frame)

    def judge(self) -> None:
        heard = self.heard
        if self.digest is not None and not heard.lost_frames:
            heard.verified = short_digest(self.file) == self.digest
            heard.mixed = not heard.verified
        heard.complete = (heard.complete or heard.verified) and not (heard.mixed or heard.gave_up)

    def whole_frames(self) -> set[int]:
        """A last one that ends within a byte is not all in the file."""
        self.file.flush()
        is_cut = self.heard.source_bits > 8 * size_of(self.file)
        return set(range(self.heard.frames - is_cut)) - set(self.heard.lost_frames)

    def _bits_around(self, frame: int) -> tuple[int, Any, slice]:
        """The frame's first byte, the bits of its bytes, and its own among them."""
        first, skipped = divmod(frame * self.frame_bits, 8)
        data = file_reader(self.file)(first, (skipped + self.frame_bits + 7) // 8)
        return (first, np.unpackbits(np.frombuffer(data, np.uint8)),
                slice(skipped, skipped + self.frame_bits))

    def frame(self, frame: int) -> Any:
        _, bits, own = self._bits_around(frame)
        return bits[own]

    def mend_from(self, other: "_Pass") -> None:
        self.file.flush()
        whole = other.whole_frames()
        for frame in whole.intersection(self.heard.lost_frames):
            first, bits, own = self._bits_around(frame)
            given = other.frame(frame)
            bits[own][:len(given)] = given[:len(bits[own])]
            self.file.seek(first)
            self.file.write(np.packbits(bits).tobytes())
            self.file.flush()
        self.heard.lost_frames = [each for each in self.heard.lost_frames if each not in whole]
        self.lost = [tag for tag in self.lost if tag["frame"] not in whole]


def _combine(kept: _Pass, later: _Pass) -> None:
    """Into `kept`. Without a digest, only the frames that both have show that they are one file."""
    common = list(islice(kept.whole_frames() & later.whole_frames(), COMPARED_FRAMES))
    if len({kept.digest, later.digest} - {None}) > 1 or not all(
            np.array_equal(kept.frame(each), later.frame(each)) for each in common):
        kept.heard.other_transmissions += 1
        return
    before = kept.heard
    if later.heard.is_whole or (later.heard.complete, later.heard.frames) > (before.complete,
                                                                             before.frames):
        later.mend_from(kept)
        for file in (later.file, kept.file):
            file.seek(0)
        shutil.copyfileobj(later.file, kept.file)
        kept.file.truncate()
        kept.heard, kept.lost = later.heard, later.lost
    else:
        kept.mend_from(later)
    kept.digest = later.digest if kept.digest is None else kept.digest
    heard = kept.heard
    heard.drops = dict(Counter(before.drops) + Counter(later.heard.drops))
    heard.passes, heard.other_transmissions = before.passes + 1, before.other_transmissions
    heard.mixed |= kept.digest is None and not common
    kept.judge()


@dataclass
class Decoder:
    sender: Sender
    side: BinaryIO | None
    fixed_point: bool
    is_live: bool
    samples: int = 0  # that it has read
    figures: dict[str, Any] | None = None  # the modem's, of the first pass

    def _decode_pass(self, tape: _Tape, start: int, into: _Pass) -> int | None:
        """Gives the sample from which to look for another."""
        bursts = dsc.burst_receiver(self.sender.sps)
        bursts._end_at_restart()
        deadline = time.monotonic() + WAIT_SECONDS
        source = SampleSource(tape.read_from(start, lambda: not (
            start and self.is_live and time.monotonic() > deadline and
            bursts.counters()["bursts"] < 2)))  # the first may be the end of the last pass
        decoder = dsc.adaptive_receiver(into.frame_bits, scheme=self.sender.scheme,
                                        fixed_point=self.fixed_point)
        decoder.set_log_level("error")
        with progress_bar(desc="Receiving", unit=" frames") as bar:
            def on_frame(frame: dict[str, Any]) -> None:
                into.note(frame)
                bar.update()

            graph, sink = gr.top_block(), BitSink(into.file, on_frame)
            sink.on_end = source.hang_up  # which learns that nothing reads it only when it is full
            graph.connect(source, bursts, decoder, sink)
            graph.connect(bits_of(graph, self.side), (decoder, 1))
            graph.connect((bursts, 1), (decoder, 2))
            run_to_end(graph, sink, source)
        counters, heard = {**decoder.counters(), **bursts.counters()}, into.heard
        heard.drops = {name: counters[name] for name in DROPS if counters[name]}
        heard.gave_up, into.digest = counters["gave_up"] > 0, counters.get("digest")
        heard.mixed = not SIGNS_OF_ANOTHER_SENDER.isdisjoint(heard.drops)
        heard.complete |= counters["ended"] > 0
        into.judge()
        self.samples = start + bursts.nitems_read(0)
        self.figures = self.figures or bursts._figures()
        return tape.nearest_to(start + counters["sequel"]) if counters.get("sequel") else None

    def decode(self, out: BinaryIO) -> Heard:
        """It reads no further than the first pass that makes the file whole."""
        tape, kept = _Tape(self.sender.chunks), _Pass(out, self.sender.frame_bits)
        start = self._decode_pass(tape, 0, kept)
        while start and not kept.heard.is_whole:
            with tempfile.TemporaryFile() as file:
                later = _Pass(cast(BinaryIO, file), kept.frame_bits)
                start = self._decode_pass(tape, start, later)
                if later.heard.frames:
                    _combine(kept, later)
        kept.heard.mixed |= kept.heard.other_transmissions > 0 and not kept.heard.is_whole
        if kept.lost:
            kept.heard.cause = rx_causes.explain(kept.lost, kept.frame_bits, bool(self.side))
        return kept.heard
