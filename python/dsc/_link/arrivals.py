# SPDX-License-Identifier: GPL-3.0-or-later
"""An offer's content while it comes: how other files are fitted to it, and how it becomes one."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from .._formats.files import Draft, open_input, size_of
from .._formats.pictures import format_of
from .._formats.sample_files import (LARGEST_FILE, check_holds, decode_samples, encode_samples_as,
                                     note_on_what_is_left, read_samples, suffix_for)
from .._formats.sample_notes import blank_samples, from_notes, unpack_samples
from .._formats.samples import Samples
from .._formats.side_samples import fit_side
from .._formats.side_tables import fit_table
from .._formats.table_content import Preface
from .._formats.tables import LARGEST_TABLE, Table, read_table
from .content import LARGEST, is_table
from .ordinary import decompress
from .readers import Reader, file_reader, memory_reader
from .side_report import note_on_lengths

Warn = Callable[[str], object]


@dataclass
class HeldFile:
    """One that the receiver has whole."""

    path: Path

    @cached_property
    def table(self) -> Table:
        with open_input(self.path) as file:
            try:
                return read_table(file.read(LARGEST_TABLE + 1))
            except ValueError as error:
                raise ValueError(f"{self.path} is no table, since {error}") from error


class Arrival:
    """Of a file's own bytes. Until `begin`, it has only been checked."""

    # Arrivals with the same one are side information for each other as they grow.
    layout: object = "bytes"
    takes_sides = is_ready_for_sides = True
    samples: Samples | None = None  # unless the file is the sender's, byte for byte
    is_compared_by_bits = True
    room: int | None = None  # in bytes, for a file that must be made from the content

    def __init__(self, offer: Any, path: Path, warn: Warn) -> None:
        self.offer, self.held, self.warn = offer, HeldFile(path), warn

    def begin(self, new_draft: Callable[[int], Draft]) -> None:
        self.content = new_draft(self.offer.size)
        self.result = self.content if self.room is None else new_draft(self.room)
        self.read = file_reader(self.content.file)

    def write(self, data: bytes) -> None:
        self.content.file.write(data)
        self.content.file.flush()

    def fit(self, side: HeldFile, stack: ExitStack, warn: Warn) -> Reader:
        file = stack.enter_context(open_input(side.path))
        if note := note_on_lengths(self.offer.size, size_of(file)):
            warn(note)
        return file_reader(file)

    def finish(self) -> None:
        """Leaves the file in `result`."""

    def _write_samples(self, samples: Samples) -> None:
        self.samples, suffix = samples, suffix_for(self.held.path, samples)
        data = encode_samples_as(suffix, samples)
        self.result.file.seek(0)
        self.result.file.truncate(self.result.file.write(data))
        if note := note_on_what_is_left(samples, suffix):
            self.warn(note)


class FallbackArrival(Arrival):
    """Of the file under xz or as it is, which the sender offers second."""

    layout, takes_sides = None, False

    def __init__(self, offer: Any, path: Path, warn: Warn) -> None:
        super().__init__(offer, path, warn)
        told = from_notes(offer.notes)
        self._format, self._size = told.get("format"), None
        self.is_compared_by_bits = not self._format
        if told.get("packing") == "xz":
            self._size = told.get("size")
            if type(self._size) is not int or not 0 <= self._size <= LARGEST:
                raise ValueError("it would unpack to more than the limit of 4 GiB")
            self.room = offer.size + self._size

    def _asks_for_another_format(self) -> bool:
        """Then it is converted, as the samples would have been."""
        if not isinstance(self._format, str) or self.result.file.tell() > LARGEST_FILE:
            return False
        asked = suffix_for(self.held.path, Samples(None, suffix=self._format))
        return (format_of(asked) or asked) != (format_of(self._format) or self._format)

    def finish(self) -> None:
        if self._size is not None:
            decompress(self.content.file, self.result.file, self._size)
        if self._asks_for_another_format():
            self.result.file.seek(0)
            self._write_samples(decode_samples(self.result.file))


class SampleArrival(Arrival):
    """Of a picture, a sound or an array."""

    is_compared_by_bits = False

    def __init__(self, offer: Any, path: Path, warn: Warn) -> None:
        super().__init__(offer, path, warn)
        if offer.preface:
            raise ValueError("its notes do not say what its preface is")
        grid, word_type = offer.samples
        self._words, self._blank = blank_samples(offer.notes, grid, word_type, offer.is_signal)
        self.layout, self.samples = self._words, self._blank
        check_holds(suffix_for(path, self._blank), self._blank)
        self.room = 2 * offer.size

    def fit(self, side: HeldFile, stack: ExitStack, warn: Warn) -> Reader:
        return memory_reader(self._words.encode(read_side(side.path, self._blank, warn)))

    def finish(self) -> None:
        self._write_samples(unpack_samples(self._words, self._blank, self.read(0, self.offer.size)))


class TableArrival(Arrival):
    layout, is_compared_by_bits, is_ready_for_sides = None, False, False

    def __init__(self, offer: Any, path: Path, warn: Warn) -> None:
        super().__init__(offer, path, warn)
        self._size: Any = from_notes(offer.notes)["table"]
        (_, self._rows, self._signals), word_type = offer.samples
        if (type(self._size) is not int or not 0 < self._size <= LARGEST_TABLE or
                word_type != "int32" or not 0 < offer.preface <= 2 * LARGEST_TABLE):
            raise ValueError("its notes do not describe a table")
        self.room = self._size

    def write(self, data: bytes) -> None:
        super().write(data)
        if not self.is_ready_for_sides and self.content.file.tell() >= self.offer.preface:
            self._preface = Preface(self.read(0, self.offer.preface), self._rows, self._signals,
                                    self._size)
            self.is_ready_for_sides = True

    def fit(self, side: HeldFile, stack: ExitStack, warn: Warn) -> Reader:
        return memory_reader(bytes(self.offer.preface) + fit_table(side.table, self._preface.table))

    def finish(self) -> None:
        samples = self.read(self.offer.preface, self.offer.size)
        self.result.file.write(self._preface.file_of(samples))
        self.held.table = self._preface.whole(samples)


def arrival_of(offer: Any, path: Path, warn: Warn) -> Arrival:
    """Refuses an offer that it has no format for."""
    if offer.is_420:
        raise ValueError("4:2:0 is for video")
    kind = (TableArrival if is_table(offer) else SampleArrival if offer.samples else
            FallbackArrival if from_notes(offer.notes) else Arrival)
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
