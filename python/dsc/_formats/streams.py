# SPDX-License-Identifier: GPL-3.0-or-later
"""Standard input and output, other open descriptors and /dev/null, in place of files."""

import atexit
import os
import re
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import BinaryIO

STANDARD_INPUT = ("-", "/dev/stdin")
STANDARD_OUTPUT = ("-", "/dev/stdout")
LONGEST_PIPE = 1 << 32
SPOOL_PREFIX = "gr_dsc-spool-"

SPOOLS = ExitStack()
atexit.register(SPOOLS.close)


def _descriptor(path: Path) -> int | None:
    number = re.fullmatch(r"/dev/fd/(\d{1,6})", str(path))
    return int(number[1]) if number else None


def is_stream(path: Path) -> bool:
    return str(path) == os.devnull or _descriptor(path) is not None


def name_of(path: Path) -> str:
    """For a summary, in which a descriptor's number or a temporary copy would mean nothing."""
    if _descriptor(path) is not None:
        return "the output stream"
    return "the input stream" if path.parent.name.startswith(SPOOL_PREFIX) else str(path)


def open_stream(path: Path, mode: str) -> BinaryIO:
    number = _descriptor(path)
    try:
        stream: BinaryIO = open(path if number is None else os.dup(number), mode)  # type: ignore
    except OSError as error:
        raise ValueError(f"cannot use {path}: {error.strerror}") from error
    return stream


def input_stream(name: str) -> Path:
    return Path("/dev/fd/0" if name in STANDARD_INPUT else name)


def take_standard_output() -> Path:
    """For data. What would have been printed there goes to standard error from now on."""
    sys.stdout.flush()
    kept = os.dup(1)
    os.dup2(2, 1)
    return Path(f"/dev/fd/{kept}")


def spooled(path: Path, head: bytes = b"") -> Path:
    """A file with all that a stream holds, until the process ends. The link reads it many times.

    `head` has been read from the stream already.
    """
    if not is_stream(path):
        return path
    with open_stream(path, "rb") as stream:
        if stream.isatty():
            raise ValueError("the input is a terminal: pipe a file into it, or name one")
        copy = Path(SPOOLS.enter_context(tempfile.TemporaryDirectory(prefix=SPOOL_PREFIX)), "stdin")
        with copy.open("wb") as file:
            file.write(head)
            while block := stream.read(1 << 20):
                file.write(block)
                if file.tell() > LONGEST_PIPE:
                    raise ValueError("the input is past the limit of 4 GiB")
    return copy
