# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples of any type as the words that the core models, and back."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from .samples import MOST_CHANNELS, Samples

WORD_TYPES = ("uint8", "int8", "uint16", "int16")
PICTURE_BITS, SIGNAL_BITS = 16, 32  # the widest word of each model
TYPES = (*WORD_TYPES, "bool", "uint32", "int32", "uint64", "int64", "float16", "float32", "float64")


def is_word(sample_type: str, widest: int) -> bool:
    dtype = np.dtype(sample_type)
    return dtype.kind in "iu" and 8 * dtype.itemsize <= widest


def _keys(array: Any) -> Any:
    """Unsigned integers in the order of the values."""
    plain = np.ascontiguousarray(array).view(f"u{array.itemsize}")
    top = plain.dtype.type(1 << 8 * array.itemsize - 1)
    if array.dtype.kind == "f":
        plain = np.where(plain & top, ~plain, plain | top)
    return (plain ^ top if array.dtype.kind == "i" else plain).astype(np.uint64)


def _values(keys: Any, dtype: Any) -> Any:
    plain = keys.astype(f"u{dtype.itemsize}")
    top = plain.dtype.type(1 << 8 * dtype.itemsize - 1)
    if dtype.kind == "f":
        plain = np.where(plain & top, plain ^ top, ~plain)
    if dtype.kind == "b":
        return plain != 0
    return (plain ^ top if dtype.kind == "i" else plain).view(dtype)


@dataclass(frozen=True)
class WordFormat:
    """A wider sample is sent as its key less `least`, without the `shift` low bits that all share.

    The `bits` that remain are cut into words of up to `widest`, the highest first. With none, the
    samples are words already.
    """

    grid: tuple[int, int, int]
    sample_type: str
    least: int = 0
    shift: int = 0
    bits: int = 0
    widest: int = PICTURE_BITS

    @classmethod
    def of(cls, samples: Samples, widest: int = PICTURE_BITS) -> "WordFormat":
        name = samples.array.dtype.name
        if is_word(name, widest):
            return cls(samples.grid(), name, widest=widest)
        keys = _keys(samples.array)
        above = keys - keys.min()
        used = int(np.bitwise_or.reduce(above, axis=None)) or 1
        shift = (used & -used).bit_length() - 1
        return cls(samples.grid(), name, int(keys.min()), shift, used.bit_length() - shift,
                   widest=widest)

    @property
    def _widths(self) -> list[int]:
        return [min(self.widest, self.bits - done)
                for done in range(0, self.bits, self.widest)] or [0]

    @property
    def _word_type(self) -> Any:
        narrowed = next(bits for bits in (8, 16, 32) if self._widths[0] <= bits)
        return np.dtype(f"uint{narrowed}" if self.bits else self.sample_type)

    @property
    def _are_channels(self) -> bool:
        return self.grid[2] * len(self._widths) <= MOST_CHANNELS

    def layout(self) -> dict[str, Any]:
        """Keywords for an offer's set_samples() or set_signals()."""
        grid = list(self.grid)
        grows = 0 if grid[0] > 1 else 1
        grid[2 if self._are_channels else grows] *= len(self._widths)
        return {"height": grid[0], "width": grid[1], "channels": grid[2],
                "sample_type": self._word_type.name}

    def count(self) -> int:
        *grid, _ = self.layout().values()
        return int(math.prod(grid))

    def _split(self, array: Any) -> Any:
        least, most = np.uint64(self.least), np.uint64((1 << self.bits) - 1)
        above = np.maximum(_keys(array), least) - least
        levels = np.minimum(above >> np.uint64(self.shift), most)
        below = self.bits - np.cumsum(self._widths)
        words = [(levels >> np.uint64(low) & np.uint64((1 << width) - 1)).astype(self._word_type)
                 for low, width in zip(below, self._widths)]
        return np.stack(words, -1 if self._are_channels else 0)

    def encode(self, array: Any) -> bytes:
        """Values beyond the source's, as side information may have, are taken as the nearest."""
        words = self._split(array.reshape(-1)) if self.bits else array
        return bytes(words.tobytes())

    def decode(self, data: bytes) -> Any:
        """The samples in one row."""
        count = len(self._widths)
        words = np.frombuffer(data, self._word_type, math.prod(self.grid) * count)
        if not self.bits:
            return words
        levels: Any = np.uint64(0)
        parts = words.reshape(-1, count).T if self._are_channels else words.reshape(count, -1)
        for part, width in zip(parts, self._widths):
            levels = levels << np.uint64(width) | part.astype(np.uint64)
        keys = (levels << np.uint64(self.shift)) + np.uint64(self.least)
        return _values(keys, np.dtype(self.sample_type))
