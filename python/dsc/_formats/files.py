# SPDX-License-Identifier: GPL-3.0-or-later
"""Reading users' files, and speaking of them."""

import hashlib
import json
import os
import stat
import time
from pathlib import Path
from typing import Any, BinaryIO

from .streams import as_file, as_named

BLOCK = 1 << 20
# A file that was written this lately may still be being written.
SETTLING_SECONDS = 0.2


def open_input(path: Path) -> BinaryIO:
    if not stat.S_ISREG(path.stat().st_mode):
        raise ValueError(f"{path} is not a regular file or a pipe")
    return path.open("rb")


def size_of(file: BinaryIO) -> int:
    return os.fstat(file.fileno()).st_size


def _digest(descriptor: int, size: int) -> bytes:
    digest = hashlib.sha256()
    for offset in range(0, size, BLOCK):
        digest.update(os.pread(descriptor, min(BLOCK, size - offset), offset))
    return digest.digest()


def short_digest(file: BinaryIO) -> int:
    """The first 8 bytes of its SHA-256, which seal a stream of air format 1."""
    file.flush()
    return int.from_bytes(_digest(file.fileno(), size_of(file))[:8], "big")


class Version:
    """A source as it was when it was opened. What is read while it is being rewritten would be
    neither the old version nor the new. One that `may_grow`, as a log does, keeps its old length.
    """

    def __init__(self, path: Path, descriptor: int, may_grow: bool = False) -> None:
        self._path, self._descriptor = path, descriptor
        status = os.fstat(descriptor)
        self.size, self._written = status.st_size, status.st_mtime_ns
        age = max(time.time() - status.st_mtime, 0)
        self._settled = time.monotonic() + SETTLING_SECONDS - age
        self._digest = _digest(descriptor, self.size) if may_grow else None

    def check(self) -> None:
        """Fails unless all that has been read so far is of that version."""
        time.sleep(max(self._settled - time.monotonic(), 0))
        status = os.fstat(self._descriptor)
        if (status.st_size, status.st_mtime_ns) == (self.size, self._written):
            return
        if not (self._digest and status.st_size > self.size and
                self._digest == _digest(self._descriptor, self.size)):
            raise ValueError(f"{self._path} changed while it was being read; send a copy of it")


def printable(text: str) -> str:
    """Others' text, so that a terminal shows it and does not obey it."""
    return "".join(letter if letter.isprintable() else "?" for letter in text)


def cause_of(error: BaseException) -> str:
    if isinstance(error, OSError) and error.strerror:
        text = (f"{error.filename}: " if error.filename else "") + error.strerror
    else:
        text = "out of memory" if isinstance(error, MemoryError) else str(error) or repr(error)
    return as_named(text)


def decode_text(data: bytes) -> str:
    """In whatever encoding an editor has saved it."""
    from charset_normalizer import from_bytes  # slow to import

    return str(from_bytes(data).best() or "")


def parse_json(data: bytes, path: Path) -> Any:
    try:
        return json.loads(decode_text(data))
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{path} is not valid JSON: {error}") from error


def read_bytes(path: Path, most_bytes: int) -> bytes:
    with open_input(as_file(path)) as file:
        if size_of(file) > most_bytes:
            raise ValueError(f"{path} is larger than the limit of {most_bytes} bytes")
        return file.read()


def read_json(path: Path, most_bytes: int) -> Any:
    return parse_json(read_bytes(path, most_bytes), path)
