# SPDX-License-Identifier: GPL-3.0-or-later
"""The pictures whose samples Pillow would rescale: Netpbm of any depth, and PNG of 16 bits."""

import io
import math
import re
import zlib
from typing import Any, BinaryIO

import numpy as np

from .samples import check_count

_GAP = rb"(?:\s|#[^\r\n]*[\r\n])+"
NETPBM_HEADER = re.compile(rb"P([2356])" + (_GAP + rb"(\d{1,9})") * 3 + rb"\s")


def read_netpbm(data: bytes) -> tuple[Any, int, int, int]:
    """The first picture's samples, the value of white, and where the samples start and end."""
    if not (header := NETPBM_HEADER.match(data)):
        raise ValueError("its header is damaged")
    kind, width, height, white = map(int, header.groups())
    shape = (height, width, 3) if kind in (3, 6) else (height, width)
    count, body = math.prod(shape), data[header.end():]
    check_count(count)
    dtype = np.dtype(">u2" if white > 255 else "u1")
    if kind < 5:
        text = re.sub(rb"#[^\r\n]*", lambda comment: b" " * len(comment[0]), body)
        words = text.split(None, count)
        length = len(text[:len(text) - len(b"".join(words[count:]))].rstrip())
        array = np.array([min(int(word), 1 << 16) for word in words[:count]], np.int64)
    else:
        array = np.frombuffer(body, dtype, min(count, len(body) // dtype.itemsize))
        length = array.nbytes
    if len(array) < count:
        raise ValueError("it is shorter than its header says")
    if not 0 < white < 1 << 16 or ((array < 0) | (array > white)).any():
        raise ValueError(f"its samples are not within 0 to {white}")
    return array.astype(dtype.name).reshape(shape), white, header.end(), header.end() + length


def write_netpbm(file: BinaryIO, samples: Any, white: int | None) -> None:
    if samples.dtype.name not in ("uint8", "uint16") or samples.shape[2:] not in ((), (3,)):
        raise ValueError("PPM cannot hold these samples")
    height, width = samples.shape[:2]
    white = white or int(np.iinfo(samples.dtype).max)
    file.write(f"P{5 if samples.ndim == 2 else 6}\n{width} {height}\n{white}\n".encode())
    file.write(np.minimum(samples, white).astype(samples.dtype.newbyteorder(">")).tobytes())


def png_chunks(data: bytes) -> list[tuple[bytes, bytes]]:
    import png

    try:
        return list(png.Reader(bytes=data).chunks())
    except (png.Error, EOFError) as error:
        raise ValueError(f"it is damaged: {error}") from error


def read_deep_png(data: bytes) -> Any:
    import png

    try:
        width, height, rows, about = png.Reader(bytes=data).read()
        array = np.array([row for row, _ in zip(rows, range(height))], np.uint16)
    except (png.Error, zlib.error, EOFError) as error:
        raise ValueError(f"it is damaged: {error}") from error
    return array.reshape(height, width, about["planes"])


def write_deep_png(file: BinaryIO, samples: Any, like: bytes) -> None:
    """With the ancillary chunks of another PNG."""
    import png

    height, width, planes = samples.shape
    plain = io.BytesIO()
    writer = png.Writer(width, height, greyscale=planes < 3, alpha=planes % 2 == 0, bitdepth=16)
    writer.write_packed(plain, samples.astype(">u2").reshape(height, -1).view(np.uint8))
    header, *rest = png_chunks(plain.getvalue())
    ancillary = [chunk for chunk in png_chunks(like) if chunk[0][:1].islower()]
    png.write_chunks(file, [header, *ancillary, *rest])
