# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples, with what a file says of them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

MOST_SAMPLES = 1 << 26
MOST_CHANNELS = 16


def check_count(count: int) -> None:
    if count > MOST_SAMPLES:
        raise ValueError(f"it has more than the limit of {MOST_SAMPLES} samples")


@dataclass(frozen=True)
class Samples:
    array: Any
    rate: int | None = None  # of sound
    picture: Any = None  # Pillow's, for its mode and palette
    suffix: str = ".raw"  # of the format that they came in
    # What else decides how they look or sound, as JSON can hold it.
    traits: Mapping[str, Any] = field(default_factory=dict)
    extras: tuple[str, ...] = ()  # the names of what else the file holds

    @property
    def is_raw(self) -> bool:
        return self.suffix == ".raw"

    def grid(self) -> tuple[int, int, int]:
        """Height, width and channels."""
        shape, channels = self.array.shape or (1,), 1
        is_sound = self.rate or (not self.picture and shape[0] > MOST_CHANNELS * shape[-1])
        if shape[-1] <= MOST_CHANNELS and (len(shape) > 2 or (len(shape) == 2 and is_sound)):
            *shape, channels = shape
        return math.prod(shape[:-1]), shape[-1], channels

    @property
    def is_signal(self) -> bool:
        """One row, in time."""
        return not self.picture and self.grid()[0] == 1

    def describe(self) -> str:
        shape = self.array.shape
        size = f", {shape[1]}x{shape[0]} pixels" if self.picture and len(shape) > 1 else ""
        return f"{'x'.join(map(str, shape))} {self.array.dtype.name} (shape {shape}{size})"

    def is_like(self, other: "Samples") -> bool:
        return bool((self.array.shape, self.array.dtype) == (other.array.shape, other.array.dtype))

    def equals(self, other: "Samples") -> bool:
        """Bit for bit, so that NaN equals itself."""
        return self.is_like(other) and bool(self.array.tobytes() == other.array.tobytes())
