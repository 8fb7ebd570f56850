"""A file as the content of an offer: its bytes, or the samples that it holds."""

import os
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .. import _native
from .._formats.files import open_input, size_of
from .._formats.sample_files import Samples, read_samples, read_whole_samples
from .._formats.sample_notes import notes_of

MODELS = ("bits", "samples")
USUAL_SCHEME = "incremental"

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
    samples: Samples | None = None

    @classmethod
    def of_bytes(cls, name: str, data: bytes) -> "Content":
        return cls(name, len(data), memory_reader(data))

    @classmethod
    def of_samples(cls, name: str, samples: Samples) -> "Content":
        data = samples.array.tobytes()
        return cls(name, len(data), memory_reader(data), samples)

    def offer(self, scheme: str | None = None, frame_bits: int | None = None,
              generators: list[list[int]] | None = None) -> Any:
        notes = notes_of(self.samples) if self.samples else b""
        offer = _native.offer(os.fsencode(self.name), self.size, scheme or USUAL_SCHEME,
                              frame_bits or 0, generators or [], notes)
        if self.samples:
            offer.set_samples(**self.samples.layout())
        return offer


def open_content(path: Path, stack: ExitStack, model: str | None = None,
                 sample_type: str | None = None, shape: tuple[int, ...] | None = None) -> Content:
    """With no model, a file goes as samples if they are the whole of it."""
    if model not in (None, *MODELS):
        raise ValueError(f"model must be bits or samples, not {model!r}")
    if model == "bits" and (sample_type or shape):
        raise ValueError("--sample-type and --shape go with --model samples")
    if model == "samples" or sample_type or shape:
        return Content.of_samples(path.name, read_samples(path, sample_type, shape))
    if model is None and (samples := read_whole_samples(path)):
        return Content.of_samples(path.name, samples)
    file = stack.enter_context(open_input(path))
    return Content(path.name, size_of(file), file_reader(file))
