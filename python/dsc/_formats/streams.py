# SPDX-License-Identifier: GPL-3.0-or-later
"""Pipes, open descriptors and /dev/null, in place of files."""

import atexit
import errno
import io
import math
import os
import re
import select
import stat
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, BinaryIO

from .._signals import INTERRUPTED

STANDARD_INPUT = ("-", "/dev/stdin")
STANDARD_OUTPUT = ("-", "/dev/stdout")
LONGEST_PIPE = 1 << 32
POLL_SECONDS = 0.05
# Files under /proc claim to be empty, and those under /sys to fill a page.
LARGEST_PAGE = 1 << 16

SPOOLS = ExitStack()
atexit.register(SPOOLS.close)
_ORIGINS: dict[str, str] = {}  # what the user calls each copy in SPOOLS
_OPENED: set[Path] = set()  # the named pipes that have been written to


def _descriptor(path: Path) -> int | None:
    number = re.fullmatch(r"/dev/fd/(\d{1,6})", str(path))
    return int(number[1]) if number else None


def is_stream(path: Path) -> bool:
    return str(path) == os.devnull or _descriptor(path) is not None or path.is_fifo()


def name_of(path: Path) -> str:
    """For a summary, in which a descriptor's number or a temporary copy would mean nothing."""
    return "the output stream" if _descriptor(path) is not None else as_named(str(path))


def as_named(text: str) -> str:
    """With the user's names in place of those of temporary copies."""
    for copy, origin in _ORIGINS.items():
        text = text.replace(copy, origin)
    return text


class Stream(io.RawIOBase):
    """It never waits in the kernel, so Ctrl-C ends it in any thread, and so does `patience`: the
    seconds for which a reader may take nothing."""

    def __init__(self, path: Path, is_output: bool, patience: float = math.inf) -> None:
        self._path, self._is_output, self.patience = path, is_output, patience
        self._descriptor, self._poll = -1, select.poll()
        try:
            self._wait(self._open)
        except OSError as error:
            raise ValueError(f"cannot use {path}: {error.strerror}") from error
        self._poll.register(self._descriptor, select.POLLOUT if is_output else select.POLLIN)

    def _open(self) -> bool:
        if (number := _descriptor(self._path)) is not None:
            self._descriptor = os.dup(number)
            return True
        try:
            self._descriptor = os.open(
                self._path, os.O_NONBLOCK | (os.O_WRONLY if self._is_output else os.O_RDONLY))
        except OSError as error:
            if error.errno != errno.ENXIO:  # which is a named pipe that has no reader yet
                raise
            time.sleep(POLL_SECONDS)
            return False
        os.set_blocking(self._descriptor, True)
        _OPENED.add(self._path)
        return True

    def _wait(self, is_ready: Callable[[], object]) -> None:
        deadline = time.monotonic() + self.patience
        while not is_ready():
            if INTERRUPTED.is_set():
                raise ValueError("interrupted")
            if time.monotonic() > deadline:
                raise ValueError(f"nothing has read {name_of(self._path)} for {self.patience:g} s")

    def _is_ready(self) -> bool:
        return bool(self._poll.poll(1e3 * POLL_SECONDS))

    def fileno(self) -> int:
        return self._descriptor

    def readable(self) -> bool:
        return not self._is_output

    def isatty(self) -> bool:
        return os.isatty(self._descriptor)

    def readinto(self, buffer: Any) -> int:
        self._wait(self._is_ready)
        return os.readv(self._descriptor, [buffer])

    def write(self, data: Any) -> int:
        """All of it. A pipe that is ready has room for PIPE_BUF bytes, and perhaps no more."""
        rest = memoryview(data)
        while rest:
            self._wait(self._is_ready)
            rest = rest[os.write(self._descriptor, rest[:select.PIPE_BUF]):]
        return len(data)

    def close(self) -> None:
        if not self.closed and self._descriptor >= 0:
            os.close(self._descriptor)
        super().close()


def open_stream(path: Path) -> BinaryIO:
    """For reading in whole blocks."""
    return io.BufferedReader(Stream(path, is_output=False))


def hang_up(path: Path) -> None:
    """A reader of a named pipe that was never opened would otherwise wait for ever."""
    if path not in _OPENED and _descriptor(path) is None and path.is_fifo():
        with suppress(OSError):
            os.close(os.open(path, os.O_WRONLY | os.O_NONBLOCK))


def input_stream(name: str) -> Path:
    return Path("/dev/fd/0" if name in STANDARD_INPUT else name)


def take_standard_output() -> Path:
    """For data. What would have been printed there goes to standard error from now on."""
    sys.stdout.flush()
    kept = os.dup(1)
    os.dup2(2, 1)
    return Path(f"/dev/fd/{kept}")


def spool(path: Path, stream: Any, head: bytes = b"") -> Path:
    """A file with `head` and the rest of the stream, which lasts until the process ends."""
    if stream.isatty():
        raise ValueError("the input is a terminal: pipe a file into it, or name one")
    has_name = _descriptor(path) is None
    copy = Path(SPOOLS.enter_context(tempfile.TemporaryDirectory(prefix="gr_dsc-spool-")),
                path.name if has_name else "stdin")
    _ORIGINS[str(copy)] = str(path) if has_name else "the input stream"
    with copy.open("wb") as file:
        file.write(head)
        while block := stream.read(1 << 20):
            file.write(block)
            if file.tell() > LONGEST_PIPE:
                raise ValueError(f"{name_of(copy)} is past the limit of 4 GiB")
    return copy


def _may_hide_its_size(path: Path) -> bool:
    status = path.stat()
    return stat.S_ISREG(status.st_mode) and (
        status.st_size == 0 or (status.st_blocks == 0 and status.st_size <= LARGEST_PAGE))


def as_file(path: Path) -> Path:
    """The link needs an input's size, and reads it many times. So what cannot give both is copied.
    """
    if str(path) in _ORIGINS or not (is_stream(path) or path.exists() and _may_hide_its_size(path)):
        return path
    with Stream(path, is_output=False) as stream:
        if is_stream(path):
            return spool(path, stream)
        head = stream.read(LARGEST_PAGE)
        return spool(path, stream, head) if head else path
