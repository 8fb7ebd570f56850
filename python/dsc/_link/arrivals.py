# SPDX-License-Identifier: GPL-3.0-or-later
"""An offer's content while it comes: how other files are fitted to it, and how it becomes one."""

import io
import math
import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from .. import _native
from .._formats.conversion import Warn, convert, convert_in_place, overwrite
from .._formats.files import open_input
from .._formats.names import asks_for_another_format, format_named
from .._formats.outputs import Draft
from .._formats.pauses import Pauses
from .._formats.sample_files import check_holds, decode_samples, read_samples
from .._formats.sample_notes import blank_of_file, blank_samples, from_notes, unpack_samples
from .._formats.samples import Samples
from .._formats.side_samples import fit_side
from .._formats.streams import name_of
from .._formats.wrappers import LARGEST_WRAPPER, unpack_preface
from .readers import Reader, file_reader, memory_reader


@dataclass
class HeldFile:
    """One that the receiver has whole."""

    path: Path

    @cached_property
    def table(self) -> Any:
        with open_input(self.path) as file:
            try:
                return _native.table(file.read(_native.LARGEST_TABLE + 1))
            except ValueError as error:
                raise ValueError(f"{self.path} is no table, since {error}") from error


class Arrival:
    """Of a file's own bytes. Until `begin`, it has only been checked: an output that could not be
    written in the format that its name asks for is refused before any airtime is spent."""

    # Arrivals with the same one are side information for each other as they grow.
    layout: object = "bytes"
    takes_sides = is_ready_for_sides = True
    samples: Samples | None = None  # unless the file is the sender's, byte for byte
    is_compared_by_bits = is_the_file_itself = True
    room: int | None = None  # in bytes, for a file that must be made from the content

    def __init__(self, offer: Any, path: Path, warn: Warn) -> None:
        self.offer, self.held, self.warn = offer, HeldFile(path), warn
        self._told, self._name = from_notes(offer.notes), os.fsdecode(offer.name)
        own = self._told.get("format")
        self._is_converted = asks_for_another_format(path, self._name,
                                                     own if isinstance(own, str) else None)
        with self._blaming_the_output():
            self._check_format()

    @contextmanager
    def _blaming_the_output(self) -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            raise ValueError(f"cannot write {name_of(self.held.path)}: {error}") from error

    def _check_holds(self, suffix: str, like: Samples) -> None:
        check_holds(suffix, like, self._told.get("mode") == "P" and not self.offer.max_error)

    def _check_format(self) -> None:
        if not self._is_converted:
            return
        if not (like := blank_of_file(self._told)):
            raise ValueError(f"{self._name} is not in that format, and has no samples that can be "
                             "turned into it; give --out another ending")
        self._check_holds(self.held.path.suffix.lower(), like)

    def begin(self, new_draft: Callable[[int], Draft]) -> None:
        self.content = new_draft(self.offer.size)
        self.result = self.content if self.room is None else new_draft(self.room)
        self.read = file_reader(self.content.file)

    def write(self, data: bytes) -> None:
        self.content.file.write(data)
        self.content.file.flush()

    def fit(self, side: HeldFile, stack: ExitStack, warn: Warn) -> Reader:
        return file_reader(stack.enter_context(open_input(side.path)))

    def finish(self) -> None:
        """Leaves the file in `result`."""
        if self._is_converted:
            with self._blaming_the_output():
                self.samples = convert_in_place(self.result.file, self.held.path, self.warn)


class FallbackArrival(Arrival):
    """Of the file's own bytes, where side information would not help."""

    layout, takes_sides = None, False

    def __init__(self, offer: Any, path: Path, warn: Warn) -> None:
        super().__init__(offer, path, warn)
        self.is_compared_by_bits = self._told["fallback"] == "bits"


class SampleArrival(Arrival):
    """Of a picture, a sound or an array, after a preface with the rest of its file."""

    is_compared_by_bits = is_the_file_itself = False

    def __init__(self, offer: Any, path: Path, warn: Warn) -> None:
        if offer.preface > 2 * LARGEST_WRAPPER:
            raise ValueError("its preface is past the limit")
        grid, word_type = offer.samples
        self._words, self._blank = blank_samples(offer.notes, grid, word_type, offer.is_signal)
        self.layout, self.samples, self.room = self._words, self._blank, 2 * offer.size
        self._has_pauses = self._blank.array.size != math.prod(self._words.grid)
        if self._has_pauses:
            self.layout, self.is_ready_for_sides = None, False
            self.room += self._blank.array.nbytes
        super().__init__(offer, path, warn)

    def write(self, data: bytes) -> None:
        super().write(data)
        self.is_ready_for_sides |= self.content.file.tell() >= self.offer.preface

    def _pauses(self) -> tuple[Pauses | None, bytes]:
        """With the rest of the preface."""
        preface = self.read(0, self.offer.preface)
        if not self._has_pauses:
            return None, preface
        return Pauses.from_preface(preface, self._blank, self._words.grid[1])

    def _check_format(self) -> None:
        asked, own = self.held.path.suffix.lower(), self._blank.suffix
        self._lost = str(self._told.get("lost") or "")
        self._is_converted = self._is_converted or (
            format_named(own) == "JPEG" and format_named(asked) is not None)
        self._suffix = (asked if self._is_converted else ".png" if format_named(own) == "JPEG" else
                        own if format_named(own) else ".npy")
        if self._lost and not self._is_converted:
            raise ValueError(f"the samples of {self._name} would leave behind {self._lost}. Send "
                             "it without --max-error or --model samples, or give --out the ending "
                             "of another format")
        if self._suffix != own or not self.offer.preface and self.offer.max_error:
            self._check_holds(self._suffix, self._blank)

    def fit(self, side: HeldFile, stack: ExitStack, warn: Warn) -> Reader:
        held = replace(self._blank, array=read_side(side.path, self._blank, warn))
        pauses, _ = self._pauses()
        words = self._words.encode((pauses.cut(held) if pauses else held).array)
        return memory_reader(bytes(self.offer.preface) + words)

    def _file_of(self, content: bytes) -> bytes:
        pauses, preface = self._pauses()
        array, preface = self._words.decode(content, preface)
        array = pauses.restore(array) if pauses else array
        wrapper, traits = unpack_preface(preface) if preface else (None, {})
        self.samples = unpack_samples(array, self._blank, traits)
        if not wrapper:
            return convert(self.samples, self._suffix, self.warn, [self._lost])
        data = wrapper.around(self.samples)
        whole = decode_samples(io.BytesIO(data))
        if not whole.equals(self.samples):
            raise ValueError("its samples do not fit the rest of the file")
        return convert(whole, self._suffix, self.warn, [self._lost]) if self._is_converted else data

    def finish(self) -> None:
        with self._blaming_the_output():
            content = self.read(self.offer.preface, self.offer.size)
            overwrite(self.result.file, self._file_of(content))


class TableArrival(Arrival):
    layout = None
    is_compared_by_bits = is_the_file_itself = is_ready_for_sides = False

    def __init__(self, offer: Any, path: Path, warn: Warn) -> None:
        super().__init__(offer, path, warn)
        self.room = offer.unpacked_size

    def write(self, data: bytes) -> None:
        super().write(data)
        if not self.is_ready_for_sides and self.content.file.tell() >= self.offer.preface:
            self._table = _native.table(self.offer, self.read(0, self.offer.preface))
            self.is_ready_for_sides = True

    def fit(self, side: HeldFile, stack: ExitStack, warn: Warn) -> Reader:
        return memory_reader(bytes(self.offer.preface) + self._table.fit(side.table))

    def finish(self) -> None:
        self.result.file.write(self._table.text(self.read(self.offer.preface, self.offer.size)))
        self.held.table = self._table


def arrival_of(offer: Any, path: Path, warn: Warn) -> Arrival:
    """Refuses an offer that it has no format for."""
    if offer.is_420:
        raise ValueError("4:2:0 is for video")
    kind = (TableArrival if offer.is_table else SampleArrival if offer.samples else
            FallbackArrival if "fallback" in from_notes(offer.notes) else Arrival)
    return kind(offer, path, warn)


def read_side(path: Path, like: Samples, warn: Warn) -> Any:
    """An array of the source's shape and type."""
    is_row = like.array.ndim == 1
    raw = (like.array.dtype.name, None if is_row else like.array.shape) if like.is_raw else ()
    side = read_samples(path, *raw)
    try:
        array = fit_side(side, like)
    except ValueError as error:
        raise ValueError(f"the side information {path} {error}") from error
    if not side.is_like(like):
        warn(f"The side information is {side.describe()}, and is fitted to {like.describe()}.")
    return array
