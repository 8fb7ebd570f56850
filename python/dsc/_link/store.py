"""Where a receiver finds its side information, and keeps what it is sent."""

import os
import shutil
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from .._formats.files import Draft, check_writable, open_input, printable, size_of
from .._formats.sample_files import (Samples, check_holds, encode_samples_as, read_samples,
                                     suffix_for)
from .._formats.sample_notes import blank_samples
from .content import Reader, file_reader, memory_reader

NO_SIDE = memory_reader(b"")


class MemoryStore:
    """The core calls open(), then read() and write(), and commit() once the digest is right."""

    def __init__(self, side: bytes = b"") -> None:
        self.read: Reader = memory_reader(side)
        self.data = bytearray()

    def open(self, offer: Any) -> None:
        self.data.clear()

    def write(self, data: bytes) -> None:
        self.data += data

    def commit(self) -> None:
        """It is all in `data`."""


class FileStore:
    """As a MemoryStore, but into a file, or into a folder under the sender's name for it."""

    def __init__(self, out: str, side: Path | None, warn: Callable[[str], object],
                 inputs: tuple[Path, ...] = ()) -> None:
        self.out, self.side, self.warn = Path(out), side, warn
        self.inputs = (*inputs, *filter(None, [side]))
        self.is_folder = self.out.is_dir()
        if not out or (out.endswith(os.sep) and not self.is_folder):
            raise ValueError(f"cannot write into {out!r}: there is no such folder")
        if self.is_folder:
            Draft(self.out).close()
        else:
            check_writable(self.out, self.inputs)
        if side:
            open_input(side).close()
        self.offer: Any = None
        self.path = self.out
        self.samples: Samples | None = None
        self.read: Reader = NO_SIDE
        self._stack = ExitStack()

    def close(self) -> None:
        """Removes what was not committed."""
        self._stack.close()

    def _path_for(self, offer: Any) -> Path:
        if not self.is_folder:
            return self.out
        if offer.file_name is None:
            raise ValueError(f"the name '{printable(os.fsdecode(offer.name))}' is not fit for a "
                             "file in a folder; give --out a file's name")
        path = self.out / os.fsdecode(offer.file_name)
        if os.path.lexists(path):
            raise ValueError(f"{printable(str(path))} exists; to replace it, give it as --out")
        return path

    def _side_bytes(self, side: Path, size: int) -> Reader:
        file = self._stack.enter_context(open_input(side))
        if note := note_on_lengths(size, size_of(file)):
            self.warn(note)
        return file_reader(file)

    def _side_samples(self, side: Path, like: Samples) -> Reader:
        raw = (like.array.dtype.name, like.array.shape) if like.is_raw else ()
        try:
            samples = read_samples(side, *raw)
            if samples.is_like(like):
                return memory_reader(samples.array.tobytes())
            cause = f"{side} is {samples.describe()}, but the source is {like.array.shape}"
        except ValueError as error:
            cause = str(error)
        self.warn(f"The side information is not used: {cause}.")
        return NO_SIDE

    def check(self, offer: Any) -> None:
        """Refuses an offer that it has no place or no format for."""
        self.offer, self.path = offer, self._path_for(offer)
        self.samples = blank_samples(offer.notes, *offer.samples) if offer.samples else None
        if self.samples:
            check_holds(suffix_for(self.path, self.samples), self.samples)

    def open(self, offer: Any) -> None:
        self.close()
        self.check(offer)
        self._draft = self._stack.enter_context(
            Draft(self.out) if self.is_folder else Draft.of(self.path, self.inputs))
        if offer.size > shutil.disk_usage(self._draft.path).free:
            raise ValueError(f"the disk has no room for its {offer.size} bytes")
        if self.side:
            self.read = (self._side_samples(self.side, self.samples) if self.samples else
                         self._side_bytes(self.side, offer.size))

    def write(self, data: bytes) -> None:
        self._draft.file.write(data)

    def _encode(self, like: Samples) -> None:
        file = self._draft.file
        file.seek(0)
        array = np.frombuffer(file.read(), like.array.dtype).reshape(like.array.shape)
        self.samples = replace(like, array=array)
        data = encode_samples_as(suffix_for(self.path, like), self.samples)
        file.seek(0)
        file.truncate(file.write(data))

    def commit(self) -> None:
        if self.samples:
            self._encode(self.samples)
        if self.is_folder:
            self._draft.add_as(self.path)
        else:
            self._draft.replace(self.path)
        self.close()


def note_on_lengths(source_bytes: int, side_bytes: int) -> str | None:
    if side_bytes == source_bytes:
        return None
    rest = "is not used" if side_bytes > source_bytes else "of the source is decoded without it"
    return (f"The side information has {side_bytes} bytes and the source {source_bytes}: "
            f"the rest {rest}.")
