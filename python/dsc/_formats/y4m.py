# SPDX-License-Identifier: GPL-3.0-or-later
"""YUV4MPEG2: a line that describes the video, then each picture as planes after a line of its own.
"""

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
LAYOUTS = {"mono": "grey", "444": "4:4:4",
           **dict.fromkeys(("420", "420jpeg", "420mpeg2", "420paldv"), "4:2:0")}


class Unsupported(ValueError):
    """Of a header that the link cannot carry as video."""


@dataclass(frozen=True)
class Header:
    width: int
    height: int
    layout: str
    rate: float  # pictures in a second
    line: bytes  # as it came, without its end

    @classmethod
    def of(cls, width: int, height: int, layout: str, rate: int = int(USUAL_RATE)) -> "Header":
        colour = next(tag for tag, named in LAYOUTS.items() if named == layout)
        return parse_header(MAGIC + f"W{width} H{height} F{rate}:1 Ip A1:1 C{colour}".encode())

    @property
    def channels(self) -> int:
        return 1 if self.layout == "grey" else 3

    @property
    def size(self) -> int:
        """Of a picture, in bytes."""
        chroma = -(-self.width // 2) * -(-self.height // 2)
        pixels = self.width * self.height
        return pixels + 2 * chroma if self.layout == "4:2:0" else pixels * self.channels

    def describe(self) -> str:
        return f"{self.width} by {self.height} {self.layout}"

    def to_samples(self, planes: bytes) -> bytes:
        """The core has a pixel's channels together, unless they are subsampled."""
        if self.layout != "4:4:4":
            return planes
        return np.frombuffer(planes, np.uint8).reshape(3, -1).T.tobytes()

    def to_planes(self, samples: bytes) -> bytes:
        if self.layout != "4:4:4":
            return samples
        return np.frombuffer(samples, np.uint8).reshape(-1, 3).T.tobytes()

    def split(self, samples: bytes) -> list[Any]:
        """An array for each plane."""
        flat = np.frombuffer(self.to_planes(samples), np.uint8)
        luma, chroma = np.split(flat, [self.width * self.height])
        rows = -(-self.height // 2) if self.layout == "4:2:0" else self.height
        others = list(chroma.reshape(2, rows, -1)) if len(chroma) else []
        return [luma.reshape(self.height, -1), *others]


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
    if colour not in LAYOUTS:
        raise Unsupported(f"the Y4M colour space '{printable(colour[:20])}' is not supported: give "
                          "ffmpeg -pix_fmt gray, yuv420p or yuv444p")
    header = Header(_size_in(tags, "W", "width"), _size_in(tags, "H", "height"), LAYOUTS[colour],
                    _rate_in(tags), line)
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
        size = self.header.size
        while len(self._held) < size and self._read(size - len(self._held)):
            pass
        if len(self._held) < size:
            raise ValueError(f"the Y4M stream is cut short in picture {self.pictures + 1}, after "
                             f"{len(self._held):,} of its {size:,} bytes")
        self.pictures += 1
        picture = Picture(self.header.to_samples(self._take(size)))
        picture.tags = tags
        return picture
