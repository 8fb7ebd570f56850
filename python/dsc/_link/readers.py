# SPDX-License-Identifier: GPL-3.0-or-later
"""What the core reads contents and side information through."""

import os
from collections.abc import Callable
from typing import Any

Reader = Callable[[int, int], bytes]  # of an offset and a count


def file_reader(file: Any) -> Reader:
    return lambda offset, count: os.pread(file.fileno(), count, offset)


def memory_reader(data: bytes) -> Reader:
    return lambda offset, count: data[offset:offset + count]


NO_SIDE = memory_reader(b"")


def late_reader(find: Callable[[], Reader | None]) -> Reader:
    """It is empty until `find` gives a reader, which it then keeps."""
    found: Reader | None = None

    def read(offset: int, count: int) -> bytes:
        nonlocal found
        found = found or find()
        return (found or NO_SIDE)(offset, count)

    return read
