"""A file as the content of an offer: its bytes or its samples, and perhaps a fallback."""

import os
import weakref
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from .. import _native
from .._formats.files import open_input, size_of
from .._formats.sample_files import (are_the_whole_file, note_on_what_is_left, read_samples,
                                     samples_in)
from .._formats.sample_notes import pack_samples, quantisable, to_notes
from .._formats.samples import MOST_SAMPLES, Samples
from .._formats.words import WordFormat
from .ordinary import Watcher, compressed_copy

MODELS = ("bits", "samples")
USUAL_SCHEME = "incremental"
LARGEST = 1 << 32

Reader = Callable[[int, int], bytes]  # of an offset and a count


def file_reader(file: Any) -> Reader:
    return lambda offset, count: os.pread(file.fileno(), count, offset)


def memory_reader(data: bytes) -> Reader:
    return lambda offset, count: data[offset:offset + count]


@dataclass(frozen=True)
class Content:
    name: str
    size: int
    read: Reader
    notes: bytes = b""
    samples: Samples | None = None
    layout: dict[str, Any] | None = None  # of their words
    fallback: "Content | None" = None  # the file as it is, or with xz
    remark: str | None = None  # for the user

    @classmethod
    def of_bytes(cls, name: str, data: bytes) -> "Content":
        return cls(name, len(data), memory_reader(data))

    @classmethod
    def of_samples(cls, name: str, samples: Samples, max_error: int = 0) -> "Content":
        samples = quantisable(samples) if max_error else samples
        words, data, notes = pack_samples(samples)
        return cls(name, len(data), memory_reader(data), notes, samples, words.layout(),
                   remark=note_on_what_is_left(samples, None))

    def read_fallback(self, offset: int, count: int) -> bytes:
        return self.fallback.read(offset, count) if self.fallback else b""

    def offer(self, scheme: str | None = None, frame_bits: int | None = None,
              generators: list[list[int]] | None = None, max_error: int = 0) -> Any:
        offer = _native.offer(os.fsencode(self.name), self.size, scheme or USUAL_SCHEME,
                              frame_bits or 0, generators or [], self.notes)
        if self.layout:
            offer.set_samples(**self.layout)
        offer.max_error = max_error
        return offer


def make_station(settings: Any, host: Any, offer: Any = None) -> Any:
    """A sender's host is a Content or a Camera. Fallbacks are forecast for the usual scheme."""
    station = _native.station(settings, host, offer)
    if not offer:
        host.station = weakref.proxy(station)
    if offer and host.fallback and offer.scheme == USUAL_SCHEME:
        station.add_fallback(host.fallback.notes, host.fallback.size)
    return station


def _choose(path: Path, plain: Content, packed: Any, max_error: int) -> Content:
    samples = samples_in(path)
    if samples and WordFormat.of(samples).count() > MOST_SAMPLES:
        samples = None
    if max_error and not samples:
        raise ValueError(f"--max-error is for pictures, sound, arrays and video, and {path.name} "
                         "is none; a raw file needs --sample-type")
    whole = samples if samples and (max_error or are_the_whole_file(samples, path)) else None
    notes = {"packing": "xz" if packed else "as_is", "size": plain.size,
             "format": whole.suffix if whole else None}
    smallest = Content(plain.name, size_of(packed), file_reader(packed)) if packed else plain
    fallback = replace(smallest, notes=to_notes(notes))
    if whole:
        return replace(Content.of_samples(path.name, whole, max_error), fallback=fallback)
    remark = samples and (f"{path.name} holds more than its samples, so it goes byte for byte. "
                          "--model samples would use side information better.")
    return replace(plain, fallback=fallback if packed else None, remark=remark)


def open_content(path: Path, stack: ExitStack, model: str | None = None,
                 sample_type: str | None = None, shape: tuple[int, ...] | None = None,
                 watch: Watcher = lambda done, size: None, max_error: int = 0) -> Content:
    """With no model, a file goes as samples if they are the whole of it, and has a fallback."""
    if model not in (None, *MODELS):
        raise ValueError(f"model must be bits or samples, not {model!r}")
    if model == "bits" and (sample_type or shape):
        raise ValueError("--sample-type and --shape go with --model samples")
    if model == "bits" and max_error:
        raise ValueError("--max-error is for samples, not --model bits")
    if model == "samples" or sample_type or shape:
        return Content.of_samples(path.name, read_samples(path, sample_type, shape), max_error)
    file = stack.enter_context(open_input(path))
    plain = Content(path.name, size_of(file), file_reader(file))
    if not max_error and (model or not 0 < plain.size <= LARGEST):
        return plain
    return _choose(path, plain, compressed_copy(file, stack, watch), max_error)
