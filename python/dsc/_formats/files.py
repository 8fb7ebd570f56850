# SPDX-License-Identifier: GPL-3.0-or-later
"""Reading and writing users' files so that none is ever lost."""

import fcntl
import hashlib
import json
import os
import shutil
import stat
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

from .streams import is_stream, open_stream


def open_input(path: Path) -> BinaryIO:
    if not stat.S_ISREG(path.stat().st_mode):
        raise ValueError(f"{path} is not a regular file")
    return path.open("rb")


def size_of(file: BinaryIO) -> int:
    return os.fstat(file.fileno()).st_size


def short_digest(file: BinaryIO) -> int:
    """The first 8 bytes of its SHA-256, which seal a stream of air format 1."""
    digest = hashlib.sha256()
    file.seek(0)
    while block := file.read(1 << 20):
        digest.update(block)
    return int.from_bytes(digest.digest()[:8], "big")


def _permissions_for(path: Path) -> int:
    if path.exists():
        return stat.S_IMODE(path.stat().st_mode)
    umask = os.umask(0)
    os.umask(umask)
    return 0o666 & ~umask


def _check_replaceable(path: Path, inputs: Iterable[Path]) -> None:
    if not path.exists():
        return
    if not path.is_file():
        raise ValueError(f"cannot write {path}: it is not a regular file")
    if not os.access(path, os.W_OK):
        raise ValueError(f"cannot write {path}: it is read-only")
    for source in inputs:
        if source.exists() and path.samefile(source):
            raise ValueError(f"the output {path} would overwrite the input {source}")


class Draft:
    """A hidden file that takes a name only once it is complete, and is otherwise removed."""

    def __init__(self, folder: Path, purpose: Path | None = None) -> None:
        try:
            descriptor, self.path = tempfile.mkstemp(prefix=".gr_dsc-", dir=folder)
        except OSError as error:
            raise ValueError(f"cannot write {purpose or folder}: {error.strerror}") from error
        self.file: BinaryIO = os.fdopen(descriptor, "w+b")

    @classmethod
    def of(cls, path: Path, inputs: Iterable[Path]) -> "Draft":
        if is_stream(path):
            return cls(Path(tempfile.gettempdir()), path)
        _check_replaceable(path, inputs)
        return cls(Path(os.path.realpath(path)).parent, path)

    def __enter__(self) -> "Draft":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        with suppress(FileNotFoundError):
            os.unlink(self.path)
        with suppress(OSError):  # of writing what is no longer wanted
            self.file.close()

    def _finish(self, path: Path) -> None:
        self.file.flush()
        os.fchmod(self.file.fileno(), _permissions_for(path))
        os.fsync(self.file.fileno())

    def replace(self, path: Path) -> None:
        """A stream, too, gets nothing until then."""
        if is_stream(path):
            self.file.seek(0)
            with open_stream(path, "wb") as stream:
                shutil.copyfileobj(self.file, stream)
            return
        self._finish(path)
        os.replace(self.path, os.path.realpath(path))

    def add_as(self, path: Path) -> None:
        """Refuses a name that has been taken, even a moment ago."""
        self._finish(path)
        try:
            os.link(self.path, path)
        except OSError as error:  # FAT has no links
            if os.path.lexists(path):
                raise ValueError(f"{printable(str(path))} exists") from error
            os.rename(self.path, path)


def check_writable(path: Path, inputs: Iterable[Path] = ()) -> None:
    """For an output that is written after a long run."""
    with Draft.of(path, inputs) as draft:
        try:
            os.write(draft.file.fileno(), b"\0")
        except OSError as error:
            raise ValueError(f"cannot write {path}: {error.strerror}") from error


@contextmanager
def sole_writer(path: Path) -> Iterator[None]:
    """Refuses a second process, where the file system has locks. They end with their process."""
    target = Path(os.path.realpath(path))
    lock = target.with_name(f".{target.name[:200]}.lock")
    with lock.open("a") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError as error:
            raise ValueError(f"another run is writing {path}") from error
        except OSError:
            pass
        try:
            yield
        finally:
            lock.unlink(missing_ok=True)


@contextmanager
def atomic_output(path: Path, inputs: Iterable[Path] = ()) -> Iterator[BinaryIO]:
    """A file that takes the name `path` only once it is complete."""
    with Draft.of(path, inputs) as draft:
        yield draft.file
        draft.replace(path)


def printable(text: str) -> str:
    """Others' text, so that a terminal shows it and does not obey it."""
    return "".join(letter if letter.isprintable() else "?" for letter in text)


def cause_of(error: BaseException) -> str:
    if isinstance(error, OSError) and error.strerror:
        where = f"{printable(str(error.filename))}: " if error.filename else ""
        return where + error.strerror
    return "out of memory" if isinstance(error, MemoryError) else str(error)


def decode_text(data: bytes) -> str:
    """In UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.

    Only ASCII keys and numbers are ever used, so a comment in a legacy code page does no harm.
    """
    return data.decode(json.detect_encoding(data), "replace")


def parse_json(data: bytes, path: Path) -> Any:
    try:
        return json.loads(decode_text(data))
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{path} is not valid JSON: {error}") from error


def read_bytes(path: Path, most_bytes: int) -> bytes:
    with open_input(path) as file:
        if size_of(file) > most_bytes:
            raise ValueError(f"{path} is larger than the limit of {most_bytes} bytes")
        return file.read()


def read_json(path: Path, most_bytes: int) -> Any:
    return parse_json(read_bytes(path, most_bytes), path)
