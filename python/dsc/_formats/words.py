# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples of any type as the words that the core models, and back."""

import math
import zlib
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .. import _native
from .samples import Samples

WORD_TYPES = ("uint8", "int8", "uint16", "int16")
PICTURE_BITS, SIGNAL_BITS = 16, 32  # the widest word of each model
TYPES = (*WORD_TYPES, "bool", "uint32", "int32", "uint64", "int64", "float16", "float32", "float64")
LATTICE_TYPES, LEVEL_TYPE = ("float32", "float64"), "int32"


def _bytes_of(array: Any, sample_type: str) -> Any:
    return np.ascontiguousarray(array, sample_type).reshape(-1).view(np.uint8)


@dataclass(frozen=True)
class Lattice:
    """As dsc_lattice, in core/lattice.h."""

    float_type: str
    offset: float = 0
    scale: float = 1

    @classmethod
    def of(cls, array: Any) -> "Lattice | None":
        name = array.dtype.name
        found = name in LATTICE_TYPES and cls(name)._core().fit(_bytes_of(array, name))
        return cls(name, *found) if found else None

    def _core(self) -> Any:
        return _native.lattice(self.float_type == "float64", self.offset, self.scale)

    def levels(self, array: Any) -> Any:
        return self._core().levels(_bytes_of(array, self.float_type))

    def corrections(self, array: Any) -> bytes:
        return zlib.compress(
            self._core().corrections(_bytes_of(array, self.float_type), self.levels(array)), 9)

    def restore(self, levels: Any, preface: bytes) -> tuple[Any, bytes]:
        """The floats, and what follows the corrections in the preface."""
        unpacker = zlib.decompressobj()
        try:
            corrections = unpacker.decompress(preface,
                                              len(levels) * _native.MOST_CORRECTION_BYTES + 1)
        except zlib.error as error:
            raise ValueError("its preface is damaged") from error
        return self._core().restore(levels, corrections).view(self.float_type), unpacker.unused_data


@dataclass(frozen=True)
class WordFormat:
    """The fields are those of dsc_word_format, in core/words.h. With a lattice, they describe its
    levels."""

    grid: tuple[int, int, int]
    sample_type: str
    least: int = 0
    shift: int = 0
    bits: int = 0
    widest: int = PICTURE_BITS
    lattice: Lattice | None = None

    @classmethod
    def of(cls, samples: Samples, widest: int = PICTURE_BITS) -> "WordFormat":
        lattice = Lattice.of(samples.array)
        plain = cls(samples.grid(), LEVEL_TYPE if lattice else samples.array.dtype.name,
                    widest=widest, lattice=lattice)
        least, shift, bits = plain._core().fit(plain._plain_bytes(samples.array))
        return replace(plain, least=least, shift=shift, bits=bits)

    def _core(self) -> Any:
        dtype = np.dtype(self.sample_type)
        return _native.word_format(*self.grid, dtype.kind, dtype.itemsize, self.widest, self.least,
                                   self.shift, self.bits)

    def _plain_bytes(self, array: Any) -> Any:
        return _bytes_of(self.lattice.levels(array) if self.lattice else array, self.sample_type)

    @property
    def own_type(self) -> str:
        """Of the samples in their file."""
        return self.lattice.float_type if self.lattice else self.sample_type

    def layout(self) -> dict[str, Any]:
        """Keywords for an offer's set_samples() or set_signals()."""
        return dict(self._core().layout())

    def count(self) -> int:
        *grid, _ = self.layout().values()
        return int(math.prod(grid))

    def encode(self, array: Any) -> bytes:
        return bytes(self._core().encode(self._plain_bytes(array)))

    def corrections(self, array: Any) -> bytes:
        """What the words leave out. A preface begins with this."""
        return self.lattice.corrections(array) if self.lattice else b""

    def decode(self, data: bytes, preface: bytes = b"") -> tuple[Any, bytes]:
        """The samples in one row, and the rest of the preface."""
        row = self._core().decode(np.frombuffer(data, np.uint8)).view(self.sample_type)
        return self.lattice.restore(row, preface) if self.lattice else (row, preface)
