# SPDX-License-Identifier: GPL-3.0-or-later
"""A file as the content of an offer: its bytes, samples or table, and perhaps a fallback."""

import os
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from .. import _native
from .._formats.files import open_input, printable, size_of
from .._formats.sample_files import (are_the_whole_file, note_on_what_is_left, read_samples,
                                     samples_in)
from .._formats.sample_notes import from_notes, pack_samples, quantisable, to_notes
from .._formats.samples import MOST_SAMPLES, Samples
from .._formats.table_content import pack_table
from .._formats.tables import LARGEST_TABLE, TABLE_SUFFIXES
from .._formats.words import WordFormat
from .ordinary import Watcher, compressed_copy
from .readers import Reader, file_reader, memory_reader

MODELS = ("bits", "samples")
USUAL_SCHEME = "incremental"
LARGEST = 1 << 32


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
    is_signal: bool = False
    preface: int = 0  # bytes before the words

    @classmethod
    def of_bytes(cls, name: str, data: bytes) -> "Content":
        return cls(name, len(data), memory_reader(data))

    @classmethod
    def of_samples(cls, name: str, samples: Samples, max_error: int = 0) -> "Content":
        samples = quantisable(samples) if max_error else samples
        words, data, notes = pack_samples(samples)
        return cls(name, len(data), memory_reader(data), notes, samples, words.layout(),
                   remark=note_on_what_is_left(samples, None), is_signal=samples.is_signal)

    @classmethod
    def of_table(cls, name: str, text: bytes) -> "Content":
        preface, signals = pack_table(text)
        data = preface + signals.tobytes()
        layout = {"height": 1, "width": len(signals), "channels": signals.shape[1],
                  "sample_type": "int32"}
        return cls(name, len(data), memory_reader(data), to_notes({"table": len(text)}),
                   layout=layout, is_signal=True, preface=len(preface))

    def offer(self, scheme: str | None = None, frame_bits: int | None = None,
              generators: list[list[int]] | None = None, max_error: int = 0) -> Any:
        offer = _native.offer(os.fsencode(self.name), self.size, scheme or USUAL_SCHEME,
                              frame_bits or 0, generators or [], self.notes)
        if self.layout and self.is_signal:
            offer.set_signals(**self.layout, preface=self.preface)
        elif self.layout:
            offer.set_samples(**self.layout)
        offer.max_error = max_error
        return offer


def is_table(offer: Any) -> bool:
    return bool(offer.is_signal and "table" in from_notes(offer.notes))


def _as_table(plain: Content) -> Content:
    try:
        return Content.of_table(plain.name, plain.read(0, LARGEST_TABLE + 1))
    except ValueError as error:
        return replace(plain, remark=f"{printable(plain.name)} goes as a plain file and not as a "
                                     f"table, since {error}.")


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
    if not samples and path.suffix.lower() in TABLE_SUFFIXES:
        return replace(_as_table(plain), fallback=fallback if packed else None)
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
    is_text = path.suffix.lower() in TABLE_SUFFIXES and not max_error
    if (model == "samples" and not is_text) or sample_type or shape:
        return Content.of_samples(path.name, read_samples(path, sample_type, shape), max_error)
    file = stack.enter_context(open_input(path))
    plain = Content(path.name, size_of(file), file_reader(file))
    if model == "samples":
        return _as_table(plain)
    if not max_error and (model or not 0 < plain.size <= LARGEST):
        return plain
    return _choose(path, plain, compressed_copy(file, stack, watch), max_error)
