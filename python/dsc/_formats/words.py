# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples of any type as the words that the core models, and back."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .. import _native
from .samples import Samples

WORD_TYPES = ("uint8", "int8", "uint16", "int16")
PICTURE_BITS, SIGNAL_BITS = 16, 32  # the widest word of each model
TYPES = (*WORD_TYPES, "bool", "uint32", "int32", "uint64", "int64", "float16", "float32", "float64")


def _bytes_of(array: Any, sample_type: str) -> Any:
    return np.ascontiguousarray(array, sample_type).reshape(-1).view(np.uint8)


@dataclass(frozen=True)
class WordFormat:
    """The fields are those of dsc_word_format, in core/words.h."""

    grid: tuple[int, int, int]
    sample_type: str
    least: int = 0
    shift: int = 0
    bits: int = 0
    widest: int = PICTURE_BITS

    @classmethod
    def of(cls, samples: Samples, widest: int = PICTURE_BITS) -> "WordFormat":
        plain = cls(samples.grid(), samples.array.dtype.name, widest=widest)
        least, shift, bits = plain._core().fit(_bytes_of(samples.array, plain.sample_type))
        return replace(plain, least=least, shift=shift, bits=bits)

    def _core(self) -> Any:
        dtype = np.dtype(self.sample_type)
        return _native.word_format(*self.grid, dtype.kind, dtype.itemsize, self.widest, self.least,
                                   self.shift, self.bits)

    def layout(self) -> dict[str, Any]:
        """Keywords for an offer's set_samples() or set_signals()."""
        return dict(self._core().layout())

    def count(self) -> int:
        *grid, _ = self.layout().values()
        return int(math.prod(grid))

    def encode(self, array: Any) -> bytes:
        return bytes(self._core().encode(_bytes_of(array, self.sample_type)))

    def decode(self, data: bytes) -> Any:
        """The samples in one row."""
        return self._core().decode(np.frombuffer(data, np.uint8)).view(self.sample_type)
