"""Where a receiver finds its side information, and keeps what it is sent."""

import os
import shutil
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from .._formats.files import Draft, check_writable, open_input, printable, size_of
from .._formats.pictures import format_of
from .._formats.sample_files import (LARGEST_FILE, check_holds, decode_samples, encode_samples_as,
                                     note_on_what_is_left, read_samples, suffix_for)
from .._formats.sample_notes import blank_samples, from_notes, unpack_samples
from .._formats.samples import Samples
from .._formats.side_samples import fit_side
from .._formats.words import WordFormat
from .content import LARGEST, Reader, file_reader, memory_reader
from .ordinary import Form, decompress, ordinary_forms
from .side_report import SideReport, note_on_lengths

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
        self.samples: Samples | None = None  # unless the file is the sender's, byte for byte
        self.read: Reader = NO_SIDE
        self._stack = ExitStack()

    def close(self) -> None:
        """Removes what was not committed."""
        self._stack.close()

    def path_for(self, offer: Any) -> Path:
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

    def _side_samples(self, side: Path, like: Samples, words: WordFormat) -> Reader:
        try:
            array = read_side(side, like, self.warn)
        except ValueError as error:
            self.warn(f"The side information is not used: {error}.")
            return NO_SIDE
        return memory_reader(words.encode(array))

    def new_draft(self, path: Path, size: int) -> Draft:
        draft = Draft(self.out) if self.is_folder else Draft.of(path, self.inputs)
        if size > shutil.disk_usage(draft.path).free:
            draft.close()
            raise ValueError(f"the disk has no room for its {size} bytes")
        return draft

    def publish(self, draft: Draft, path: Path) -> None:
        (draft.add_as if self.is_folder else draft.replace)(path)

    def _new_draft(self, size: int) -> Draft:
        return self._stack.enter_context(self.new_draft(self.path, size))

    def check(self, offer: Any) -> None:
        """Refuses an offer that it has no place or no format for."""
        self.offer, self.path, self.samples = offer, self.path_for(offer), None
        if offer.is_420:
            raise ValueError("4:2:0 is for video")
        if offer.samples:
            self._words, self.samples = blank_samples(offer.notes, *offer.samples)
            check_holds(suffix_for(self.path, self.samples), self.samples)

    def open(self, offer: Any) -> None:
        self.close()
        self.check(offer)
        self._draft, self.read = self._new_draft(offer.size), NO_SIDE
        self._fallback = {} if offer.samples else from_notes(offer.notes)
        if self._fallback.get("packing") == "xz":
            size = self._fallback.get("size")
            if type(size) is not int or not 0 <= size <= LARGEST:
                raise ValueError("it would unpack to more than the limit of 4 GiB")
            self._unpacked = self._new_draft(offer.size + size)
        if self.side and self.samples:
            self.read = self._side_samples(self.side, self.samples, self._words)
        elif self.side and not self._fallback:
            self.read = self._side_bytes(self.side, offer.size)

    def write(self, data: bytes) -> None:
        self._draft.file.write(data)

    def _asks_for_another_format(self) -> bool:
        """Then a fallback is converted, as the samples would have been."""
        sent = self._fallback.get("format")
        if not isinstance(sent, str) or self._draft.file.tell() > LARGEST_FILE:
            return False
        asked = suffix_for(self.path, Samples(None, suffix=sent))
        return (format_of(asked) or asked) != (format_of(sent) or sent)

    def _write_samples(self, samples: Samples) -> None:
        self.samples, suffix = samples, suffix_for(self.path, samples)
        data = encode_samples_as(suffix, samples)
        self._draft.file.seek(0)
        self._draft.file.truncate(self._draft.file.write(data))
        if note := note_on_what_is_left(samples, suffix):
            self.warn(note)

    def commit(self) -> None:
        if self._fallback.get("packing") == "xz":
            decompress(self._draft.file, self._unpacked.file, self._fallback["size"])
            self._draft = self._unpacked
        file, converts = self._draft.file, self._asks_for_another_format()
        file.seek(0)
        if self.samples:
            self._write_samples(unpack_samples(self._words, self.samples, file.read()))
        elif converts:
            self._write_samples(decode_samples(file))
        self.publish(self._draft, self.path)

    def ordinary_forms(self) -> dict[str, Form]:
        """After commit(), and before close(), as is the next."""
        return ordinary_forms(self._draft.file, self.samples)

    def side_report(self) -> SideReport | None:
        if not self.side or self.samples or self._fallback.get("format"):
            return SideReport() if self.side else None
        return SideReport.of(self._draft.file, self.side)


def read_side(path: Path, like: Samples, warn: Callable[[str], object]) -> Any:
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
