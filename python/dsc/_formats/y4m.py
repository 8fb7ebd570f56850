# SPDX-License-Identifier: GPL-3.0-or-later
"""YUV4MPEG2: a line that describes the video, then each picture as planes after a line of its own.
"""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .files import printable
from .samples import MOST_SAMPLES

MAGIC = b"YUV4MPEG2 "
MARK = b"FRAME"
TAGS = re.compile(rb"( [^\n\0]*|\r)?")  # what may follow it on its line
LONGEST_LINE = 256  # with its end; an offer's notes and a picture's have no room for more
USUAL_RATE = 25.0  # where the header leaves it unknown
LAYOUTS = {"mono": "grey", "444": "4:4:4", "422": "4:2:2", "411": "4:1:1",
           "444alpha": "4:4:4 with alpha",
           **dict.fromkeys(("420", "420jpeg", "420mpeg2", "420paldv"), "4:2:0")}
# A colour space with its depth, or one without.
COLOUR = re.compile(r"(mono|4[24][024](?=p[0-9]))p?(9|1[0-6])|(.*)", re.S)
# The core has no such layouts. So their two planes of chroma go side by side below the luma, as one
# grey picture. The numbers are the pixels of a row for each sample of chroma.
STACKED = {"4:2:2": 2, "4:1:1": 4}
CHANNELS = {"grey": 1, "4:2:0": 3, "4:4:4": 3, "4:4:4 with alpha": 4}


class Unsupported(ValueError):
    """Of a header that the link cannot carry as video."""


@dataclass(frozen=True)
class Header:
    width: int
    height: int
    layout: str
    rate: float  # pictures in a second
    line: bytes  # as it came, without its end
    depth: int = 8

    @classmethod
    def of(cls, width: int, height: int, layout: str, rate: int = int(USUAL_RATE)) -> "Header":
        colour = next(tag for tag, named in LAYOUTS.items() if named == layout)
        return parse_header(MAGIC + f"W{width} H{height} F{rate}:1 Ip A1:1 C{colour}".encode())

    @property
    def sample_type(self) -> str:
        return "uint8" if self.depth == 8 else "uint16"

    @property
    def _planes(self) -> list[tuple[int, int]]:
        """The height and width of each."""
        luma = self.height, self.width
        if self.layout == "4:2:0":
            return [luma, *[(-(-self.height // 2), -(-self.width // 2))] * 2]
        if self.layout in STACKED:
            return [luma, *[(self.height, -(-self.width // STACKED[self.layout]))] * 2]
        return [luma] * CHANNELS[self.layout]

    @property
    def grid(self) -> tuple[int, int, int]:
        """Height, width and channels, as the core has a picture."""
        if self.layout in STACKED:
            return 2 * self.height, max(self.width, 2 * self._planes[1][1]), 1
        return self.height, self.width, CHANNELS[self.layout]

    @property
    def channels(self) -> int:
        return len(self._planes)

    @property
    def stored_size(self) -> int:
        """Of a picture in the file, in bytes."""
        return sum(map(math.prod, self._planes)) * np.dtype(self.sample_type).itemsize

    @property
    def size(self) -> int:
        """The same in the core."""
        return (math.prod(self.grid) * np.dtype(self.sample_type).itemsize
                if self.layout in STACKED else self.stored_size)

    def describe(self) -> str:
        return f"{self.width} by {self.height} {self.layout}" + f" at {self.depth} bits" * (
            self.depth > 8)

    def _cut(self, planes: bytes) -> list[Any]:
        ends = np.cumsum([*map(math.prod, self._planes)])
        parts = np.split(np.frombuffer(planes, self.sample_type), ends[:-1])
        return [part.reshape(shape) for part, shape in zip(parts, self._planes)]

    def to_samples(self, planes: bytes) -> bytes:
        """The core has a pixel's channels together, unless they are subsampled."""
        if self.layout in ("grey", "4:2:0"):
            return planes
        parts = self._cut(planes)
        if self.layout not in STACKED:
            return bytes(np.stack(parts, 2).tobytes())
        return np.vstack([np.pad(half, ((0, 0), (0, self.grid[1] - half.shape[1])))
                          for half in (parts[0], np.hstack(parts[1:]))]).tobytes()

    def split(self, samples: bytes) -> list[Any]:
        """An array for each plane."""
        if self.layout in ("grey", "4:2:0"):
            return self._cut(samples)
        whole = np.frombuffer(samples, self.sample_type).reshape(self.grid)
        if self.layout not in STACKED:
            return list(np.moveaxis(whole, 2, 0))
        luma, chroma = np.split(whole[..., 0], 2)
        return [luma[:, :self.width], *np.hsplit(chroma[:, :2 * self._planes[1][1]], 2)]

    def clipped(self, samples: bytes) -> bytes:
        """A quantiser's last bin may reach past the depth."""
        return np.minimum(np.frombuffer(samples, self.sample_type), (1 << self.depth) - 1).tobytes()

    def to_planes(self, samples: bytes) -> bytes:
        return b"".join(plane.tobytes() for plane in self.split(samples))


def _size_in(tags: dict[str, str], key: str, name: str) -> int:
    if not re.fullmatch(r"[0-9]{1,30}", tags.get(key, "")) or int(tags[key]) == 0:
        raise ValueError(f"the Y4M header has no {name} of 1 or more")
    return int(tags[key])


def _rate_in(tags: dict[str, str]) -> float:
    ratio = re.fullmatch(r"([0-9]{1,10}):([0-9]{1,10})", tags.get("F", "0:0"))
    if not ratio:
        raise ValueError("the Y4M header's rate must be like F25:1")
    pictures, seconds = map(int, ratio.groups())
    return pictures / seconds if pictures and seconds else USUAL_RATE


def parse_header(line: bytes) -> Header:
    if not line.startswith(MAGIC) or re.search(rb"[\x00-\x1f]", line.removesuffix(b"\r")):
        raise ValueError("it does not begin with a Y4M header")
    line = line.removesuffix(b"\r")
    tags = {word[0]: word[1:] for word in line[len(MAGIC):].decode("latin-1").split()}
    colour = tags.get("C", "420jpeg")
    deep, depth, plain = COLOUR.fullmatch(colour).groups()  # type: ignore[union-attr]
    if (deep or plain) not in LAYOUTS:
        raise Unsupported(f"the Y4M colour space '{printable(colour[:20])}' is not supported: give "
                          "ffmpeg -pix_fmt gray, yuv420p or yuv444p")
    header = Header(_size_in(tags, "W", "width"), _size_in(tags, "H", "height"),
                    LAYOUTS[deep or plain], _rate_in(tags), line, int(depth or 8))
    if header.width * header.height * header.channels > MOST_SAMPLES:
        raise Unsupported(f"a picture of {header.describe()} is past the limit of "
                          f"{MOST_SAMPLES:,} samples")
    return header


class Picture(bytes):
    """Its samples, with the rest of its own line, such as its field order."""

    tags = b""


class Reader:
    """Of an unbuffered file, from which `head` has been read already. `check` is called after each
    read, and may refuse it."""

    def __init__(self, file: Any, head: bytes = b"", check: Callable[[], None] = lambda: None
                 ) -> None:
        self.file, self._check, self._held, self.pictures = file, check, bytearray(head), 0
        line = self._line()
        if not line.endswith(b"\n") and line.startswith(MAGIC):
            raise Unsupported(f"the Y4M header does not end within {len(line)} bytes")
        self.header = parse_header(line[:-1])

    def _read(self, count: int) -> bool:
        more = self.file.read(count)
        self._check()
        self._held += more
        return bool(more)

    def _take(self, count: int) -> bytes:
        taken = bytes(self._held[:count])
        del self._held[:count]
        return taken

    def _line(self) -> bytes:
        while b"\n" not in self._held and len(self._held) < LONGEST_LINE:
            if not self._read(LONGEST_LINE):
                break
        return self._take(self._held.find(b"\n", 0, LONGEST_LINE) + 1 or LONGEST_LINE)

    def read(self) -> bytes:
        """The next picture's samples, or nothing at the end."""
        line = self._line()
        if line.isspace():  # as an editor or a script may leave at the end
            self._read(LONGEST_LINE)
            line = line if self._held.strip() or len(self._held) >= LONGEST_LINE else b""
        if not line:
            return b""
        tags = line[len(MARK):].removesuffix(b"\n")
        if len(line) == LONGEST_LINE and line.startswith(MARK + b" ") and not line.endswith(b"\n"):
            raise ValueError(f"the line of picture {self.pictures + 1} of the Y4M stream is past "
                             f"the limit of {LONGEST_LINE} bytes")
        if not (MARK.startswith(line[:len(MARK)]) and TAGS.fullmatch(tags)):
            raise ValueError(f"picture {self.pictures + 1} of the Y4M stream does not begin with "
                             "FRAME; is its header's size right?")
        size = self.header.stored_size
        while len(self._held) < size and self._read(size - len(self._held)):
            pass
        if len(self._held) < size:
            raise ValueError(f"the Y4M stream is cut short in picture {self.pictures + 1}, after "
                             f"{len(self._held):,} of its {size:,} bytes")
        self.pictures += 1
        picture = Picture(self.header.to_samples(self._take(size)))
        picture.tags = tags
        return picture
