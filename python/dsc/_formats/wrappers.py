# SPDX-License-Identifier: GPL-3.0-or-later
"""A wrapper is all of a file but its samples. The receiver puts it back around them, so a file
keeps what it holds besides, even what nothing here understands."""

import json
import re
import struct
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import sound
from .deep_pictures import png_chunks
from .pictures import indices_in
from .sample_files import encode_samples_as
from .sample_notes import NOTED_TRAITS
from .samples import Samples

LARGEST_WRAPPER = 1 << 28
PNG_DEPTH, PNG_COLOUR, PNG_INTERLACE = 8, 9, 12  # places in the chunk IHDR
PNG_PALETTE = 3  # its colour type


def png_chunk(name: bytes, body: bytes) -> bytes:
    return struct.pack(">I", len(body)) + name + body + struct.pack(">I", zlib.crc32(name + body))


def png_palette(chunks: dict[bytes, bytes]) -> Any:
    """The colour of each index, if the picture has a palette or greys of under 8 bits."""
    depth, colour = chunks[b"IHDR"][PNG_DEPTH], chunks[b"IHDR"][PNG_COLOUR]
    if colour != PNG_PALETTE:
        return np.linspace(0, 255, 1 << depth).astype(np.uint8)[:, None] if depth < 8 else None
    colours = np.frombuffer(chunks[b"PLTE"], np.uint8).reshape(-1, 3)
    if b"tRNS" not in chunks:
        return colours
    alphas = chunks[b"tRNS"].ljust(len(colours), b"\xff")[:len(colours)]
    return np.column_stack([colours, np.frombuffer(alphas, np.uint8)])


@dataclass(frozen=True)
class Wrapper:
    """`coding` is "png", "flac", "text", or the samples' type in the file, such as ">u2".

    `order` is NumPy's, or "BGR". `row_bytes` pads each row, and is negative if the last is first.
    """

    before: bytes
    after: bytes
    coding: str
    order: str = "C"
    row_bytes: int = 0

    @property
    def size(self) -> int:
        return len(self.before) + len(self.after)

    def _png(self, array: Any) -> bytes:
        chunks = dict(png_chunks(self.before + png_chunk(b"IEND", b"")))
        if (palette := png_palette(chunks)) is None:
            plain = png_chunks(encode_samples_as(".png", Samples(array), exact=False))
            return b"".join(png_chunk(name, body) for name, body in plain if name == b"IDAT")
        depth, indices = chunks[b"IHDR"][PNG_DEPTH], indices_in(palette, np.atleast_3d(array))
        bits = np.unpackbits(indices[..., None], axis=2)[..., 8 - depth:]
        rows = np.packbits(bits.reshape(len(array), -1), axis=1)
        return png_chunk(b"IDAT", zlib.compress(np.pad(rows, ((0, 0), (1, 0))).tobytes()))

    def _stored(self, array: Any) -> bytes:
        if self.coding == "text":
            return b"\n".join(b" ".join(b"%d" % value for value in line) for line in
                              np.array_split(array.ravel(), -(-array.size // 11)))  # 70 columns
        if self.order == "BGR":
            array = array[..., [2, 1, 0, 3][:array.shape[2]]]
        if self.coding == "<i3":  # libsndfile keeps 24 bits at the top of 32
            return bytes(array.astype("<i4").reshape(-1, 1).view(np.uint8)[:, 1:].tobytes())
        data: bytes = array.astype(self.coding).tobytes("F" if self.order == "F" else "C")
        if not self.row_bytes:
            return data
        rows = np.frombuffer(data, np.uint8).reshape(len(array), -1)
        if (padding := abs(self.row_bytes) - rows.shape[1]) not in range(4):
            raise ValueError("the rows do not fit")
        return np.pad(rows, ((0, 0), (0, padding)))[::-1 if self.row_bytes < 0 else 1].tobytes()

    def around(self, samples: Samples) -> bytes:
        """The whole file."""
        try:
            if self.coding == "flac":  # `before` is its blocks, which follow the stream's format
                plain = encode_samples_as(".flac", samples, exact=False)
                ends = [end for _, _, end in sound.flac_blocks(plain)]
                return b"fLaC\0" + plain[5:ends[0]] + self.before + plain[ends[-1]:]
            return b"".join([self.before, (self._png if self.coding == "png" else self._stored)(
                samples.array), self.after])
        except (ValueError, TypeError, LookupError) as error:
            raise ValueError(f"its samples do not fit the rest of the file: {error}") from error


def pack_preface(wrapper: Wrapper | None, traits: Mapping[str, Any]) -> bytes:
    """A wrapper holds the traits already. Without either there is no preface."""
    if wrapper is None:
        traits = {name: value for name, value in traits.items() if name not in NOTED_TRAITS}
        return zlib.compress(json.dumps({"traits": traits}).encode() + b"\n", 9) if traits else b""
    fields = {"wrapper": [len(wrapper.before), wrapper.coding, wrapper.order, wrapper.row_bytes]}
    return zlib.compress(json.dumps(fields).encode() + b"\n" + wrapper.before + wrapper.after, 9)


def unpack_preface(preface: bytes) -> tuple[Wrapper | None, Any]:
    """The wrapper, or else the traits. It comes from the air."""
    try:
        unpacker = zlib.decompressobj()
        line, _, rest = unpacker.decompress(preface, LARGEST_WRAPPER + 256).partition(b"\n")
        fields = json.loads(line)
        if unpacker.eof and "wrapper" not in fields:
            return None, fields["traits"]
        cut, coding, order, row_bytes = fields["wrapper"]
        if unpacker.eof and re.fullmatch(r"png|flac|text|<i3|[<>|][biuf][1248]", coding):
            return Wrapper(rest[:cut], rest[cut:], coding, order, int(row_bytes)), {}
    except (zlib.error, ValueError, TypeError, LookupError, RecursionError, OverflowError):
        pass
    raise ValueError("its preface is damaged")
