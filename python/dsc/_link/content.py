# SPDX-License-Identifier: GPL-3.0-or-later
"""A file as the content of an offer: its bytes, samples or table, and perhaps a fallback."""

import os
import tempfile
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, nullcontext, suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from .. import _native
from .._formats.files import Version, open_input, size_of
from .._formats.names import suffix_by_content
from .._formats.pauses import Pauses
from .._formats.sample_files import samples_of
from .._formats.sample_notes import (LONGEST_NOTES, check_quantisable, describe, pack_samples,
                                     to_notes)
from .._formats.samples import MOST_SAMPLES, Samples
from .._formats.sound import with_length
from .._formats.streams import as_file
from .._formats.unwrapping import Unwrapped, unwrap
from .._formats.words import WordFormat
from .._formats.wrappers import pack_preface
from .readers import Reader, file_reader, memory_reader

# Makes a progress bar for a `total` of bytes, as tqdm does.
Watcher = Callable[..., Any]

MODELS = ("bits", "samples")
TABLE_SUFFIXES = (".csv", ".tsv", ".tab")
USUAL_SCHEME = "incremental"
LARGEST = 1 << 32
# A wrapper gets no help from side information. So a file of which more than this share and these
# bytes are not its samples goes byte for byte, unless the user says otherwise.
WRAPPER_SHARE, SMALL_WRAPPER = 1 / 8, 4096
# xz takes seconds for a longer file, and is seldom needed if the receiver has an older version.
LONGEST_PACKED_AHEAD = 8 << 20
ROOM_FOR_FALLBACK = 40  # bytes that a fallback adds to the notes


@dataclass(frozen=True)
class Content:
    name: str
    size: int
    read: Reader
    notes: bytes = b""
    samples: Samples | None = None
    layout: dict[str, Any] | None = None  # of their words
    remark: str | None = None  # for the user
    is_signal: bool = False
    preface: int = 0  # bytes before the words
    packing: tuple[str, int] | None = None  # "xz" or "table", and the size of the file
    lost: tuple[str, ...] = ()  # what of the file is not sent, so that its format cannot be kept
    make_fallback: Callable[[], "Content | None"] = lambda: None
    # The fallback's likely size, if it is to be made only when a receiver asks for it.
    estimate_fallback: Callable[[], int] | None = None
    read_file: Reader | None = None  # if it may go against an older version
    check: Callable[[], None] = lambda: None  # fails if the file has changed since it was opened

    @classmethod
    def of_bytes(cls, name: str, data: bytes) -> "Content":
        return cls(name, len(data), memory_reader(data))

    @classmethod
    def of_samples(cls, name: str, samples: Samples, rest: Unwrapped = Unwrapped()) -> "Content":
        pauses = Pauses.of(samples)
        sent = pauses.cut(samples) if pauses else samples
        words, notes = pack_samples(samples, sent, rest.lost)
        preface = b"".join([pauses.packed() if pauses else b"", words.corrections(sent.array),
                            pack_preface(rest.wrapper, samples.traits)])
        data = preface + words.encode(sent.array)
        return cls(name, len(data), memory_reader(data), notes, samples, words.layout(),
                   is_signal=samples.is_signal, preface=len(preface), lost=rest.lost)

    @classmethod
    def of_table(cls, name: str, text: bytes) -> "Content":
        offer = _native.offer(b"", 0, USUAL_SCHEME, 0, [], b"")
        data = _native.table(text).pack(offer)
        grid, sample_type = offer.samples
        layout = dict(zip(("height", "width", "channels"), grid), sample_type=sample_type)
        return cls(name, len(data), memory_reader(data), layout=layout, is_signal=True,
                   preface=offer.preface, packing=("table", len(text)))

    def offer(self, scheme: str | None = None, frame_bits: int | None = None,
              generators: list[list[int]] | None = None, max_error: int = 0) -> Any:
        offer = _native.offer(os.fsencode(self.name), self.size, scheme or USUAL_SCHEME,
                              frame_bits or 0, generators or [], self.notes)
        if self.layout:
            (offer.set_signals if self.is_signal else offer.set_samples)(**self.layout,
                                                                         preface=self.preface)
        if self.packing:
            offer.set_packing(*self.packing)
        offer.max_error = max_error
        offer.check()
        return offer

    def _arguments(self) -> tuple[bytes, int, int, Reader]:
        """As a fallback, for the core."""
        return self.notes, self.size, self.packing[1] if self.packing else 0, self.read

    @cached_property
    def _packing(self) -> "Future[Content | None]":
        worker = ThreadPoolExecutor(1)
        packing = worker.submit(self.make_fallback)
        worker.shutdown(wait=False)
        return packing

    def _keep_promise(self, may_wait: bool) -> tuple[bytes, int, int, Reader] | None:
        fallback = self._packing.result() if may_wait or self._packing.done() else None
        return fallback._arguments() if fallback else None

    def complete(self, sender: Any, offer: Any, is_simulated: bool = False) -> None:
        """Gives the core's sender the other forms, which are forecast only for the usual scheme."""
        if offer.scheme == USUAL_SCHEME:
            if not self.estimate_fallback and (fallback := self.make_fallback()):
                sender.add_fallback(*fallback._arguments())
            elif self.estimate_fallback and (size := self.estimate_fallback()):
                sender.promise_fallback(size, partial(self._keep_promise, is_simulated))
            if self.read_file:
                sender.offer_versions(self.read_file)
        self.check()  # by now all that is sent has its digest


class _Source:
    """An open file, and the forms in which it can be offered."""

    def __init__(self, path: Path, stack: ExitStack, watch: Watcher | None, needs_format: bool
                 ) -> None:
        self.path, self._stack, self._watch = path, stack, watch
        self.file = stack.enter_context(open_input(path))
        if size_of(self.file) > LARGEST:
            raise ValueError(f"{path} has {size_of(self.file):,} bytes, which is past the limit of "
                             "4 GiB")
        self.format = suffix_by_content(self.file)
        if needs_format and not self.format:
            raise ValueError("--max-error is for pictures, sound, arrays and video, and "
                             f"{path.name} is none; a raw file needs --sample-type")
        self.version = Version(path, self.file.fileno(), may_grow=True)
        self.size = self.version.size

    @cached_property
    def samples(self) -> Samples | None:
        """If the file is in a format of samples, and within the limits."""
        with suppress(ValueError):
            return samples_of(self.file, self.path) if self.format else None
        return None

    def _description(self) -> dict[str, Any]:
        """So that a receiver can turn its bytes into another format, or refuse that at once."""
        told = self.samples and {**describe(self.samples), "type": self.samples.array.dtype.name}
        is_short = told and len(to_notes(told)) <= LONGEST_NOTES - ROOM_FOR_FALLBACK
        return told if told and is_short else {"format": self.format}

    def as_bytes(self, remark: str | None = None) -> Content:
        told = to_notes(self._description()) if self.format else b""
        return Content(self.path.name, self.size, file_reader(self.file), told, remark=remark)

    def is_table(self) -> bool:
        """By its name, or by what it holds."""
        return self._is_named_a_table or (self.size <= _native.LARGEST_TABLE and
                                          _native.looks_like_a_table(file_reader(self.file)))

    @property
    def _is_named_a_table(self) -> bool:
        return self.path.suffix.lower() in TABLE_SUFFIXES

    def as_table(self) -> Content:
        try:
            return Content.of_table(self.path.name, file_reader(self.file)(
                0, min(self.size, _native.LARGEST_TABLE + 1)))
        except ValueError as error:
            return self.as_bytes(f"{self.path.name} goes as a plain file and not as a table, since "
                                 f"{error}." if self._is_named_a_table else None)

    def unwrapped(self, samples: Samples, max_error: int, mends: bool = False) -> Unwrapped:
        if samples.is_raw:
            return Unwrapped(is_whole=True)
        data = file_reader(self.file)(0, self.size)
        return unwrap(with_length(data) if mends else data, samples, max_error > 0)

    def as_samples(self, samples: Samples, max_error: int) -> Content:
        if max_error:
            check_quantisable(samples)
        return Content.of_samples(self.path.name, samples,
                                  self.unwrapped(samples, max_error, mends=True))

    def as_it_suits(self) -> Content:
        """As samples only if nothing of the file is then lost."""
        samples = self.samples
        if not samples or WordFormat.of(samples).count() > MOST_SAMPLES:
            return self.as_table() if self.is_table() else self.as_bytes()
        rest = self.unwrapped(samples, 0)
        if rest.is_whole and (not rest.wrapper or rest.wrapper.size <= max(
                WRAPPER_SHARE * self.size, SMALL_WRAPPER)):
            return Content.of_samples(self.path.name, samples, rest)
        return self.as_bytes(f"{self.path.name} goes byte for byte. --model samples would use side "
                             "information better, and keep every sample but not every byte.")

    def _pack(self, packed: Any) -> int:
        """The size of what xz makes of it, or 0 if that saves too little."""
        with self._watch(total=self.size) if self._watch else nullcontext() as bar:
            def read(offset: int, count: int) -> bytes:
                if bar is not None and offset == bar.n:
                    bar.update(count)
                return file_reader(self.file)(offset, count)

            size: int = _native.pack_xz(read, self.size, packed.write)
        packed.flush()
        return size

    def estimate_fallback(self) -> int:
        """Or 0, if xz would save too little."""
        size: int = _native.pack_xz(file_reader(self.file), self.size)
        return size if size < _native.WORTH_PACKING * self.size else 0

    def fallback_of(self, content: Content, is_promised: bool) -> Content | None:
        notes = to_notes({**self._description(),
                          "fallback": "samples" if content.samples else "bits"})
        packed = self._stack.enter_context(tempfile.TemporaryFile())
        if size := self._pack(packed):
            return Content(content.name, size, file_reader(packed), notes,
                           packing=("xz", self.size))
        as_it_is = Content(content.name, self.size, file_reader(self.file), notes)
        return as_it_is if content.samples or is_promised else None


def open_content(path: Path, stack: ExitStack, model: str | None = None,
                 sample_type: str | None = None, shape: tuple[int, ...] | None = None,
                 watch: Watcher | None = None, max_error: int = 0) -> Content:
    """With no model, a file goes as samples if they are the whole of it, and has a fallback."""
    if model not in (None, *MODELS):
        raise ValueError(f"model must be bits or samples, not {model!r}")
    if model == "bits" and (sample_type or shape):
        raise ValueError("--sample-type and --shape go with --model samples")
    if model == "bits" and max_error:
        raise ValueError("--max-error is for samples, not --model bits")
    is_raw, suffix = bool(sample_type or shape), path.suffix.lower()
    source = _Source(as_file(path), stack, watch, max_error > 0 and not (model or is_raw))
    if (model == "samples" and not (max_error or is_raw or source.format)
            and source.is_table()):
        content = source.as_table()
    elif model == "samples" or is_raw:
        content = source.as_samples(
            samples_of(source.file, source.path, suffix, sample_type, shape), max_error)
    elif max_error:
        content = source.as_samples(source.samples or samples_of(source.file, source.path),
                                    max_error)
    else:
        content = source.as_bytes() if model else source.as_it_suits()
    content = replace(content, check=source.version.check)
    if source.size == 0 or model or is_raw:
        return content
    is_promised = source.size > LONGEST_PACKED_AHEAD and not content.samples
    return replace(content, make_fallback=partial(source.fallback_of, content, is_promised),
                   estimate_fallback=source.estimate_fallback if is_promised else None,
                   read_file=None if content.samples else file_reader(source.file))
